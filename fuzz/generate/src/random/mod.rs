//! Random programs that are closed, well typed and terminating by construction.
//!
//! Generation follows types: asked for a type and a size, the builder picks a row of `shapes::SHAPES`.
//! Each binding is a debt that a later expression pays by reading it, so that values reach the result.

mod arithmetic;
mod binders;
mod builder;
mod calls;
mod choices;
mod coincidence;
mod mistakes;
mod names;
mod recursion;
mod scale;
mod scope;
mod shapes;

use arbitrary::Unstructured;
use bigstep_spec::{Expr, Features};

/// The share of programs with a planted error, where errors are wanted.
pub const ERROR_PERCENT: usize = 15;

/// What kind of programs to make.
#[derive(Clone, Debug)]
pub struct Profile {
    pub features: Features,
    /// The mean size. With `None`, sizes range from tiny to some hundred nodes.
    pub size: Option<usize>,
    /// Of a hundred programs, how many get one planted error.
    pub error_percent: usize,
    /// Whether programs may be ill typed: by a planted error, or by passing a function to itself.
    pub untyped: bool,
    /// Literals fit this width in two's complement.
    pub integer_bits: Option<u32>,
    pub exact_division: bool,
    /// Whether some programs have hundreds of variables, deep recursion or huge numbers.
    pub stress: bool,
    /// Whether the rules let a function read its caller's variables.
    pub caller_variables: bool,
    /// Whether the rules let a function that a plain `let` binds call itself.
    pub let_recursion: bool,
}

impl Default for Profile {
    fn default() -> Profile {
        Profile {
            features: Features::ALL,
            size: None,
            error_percent: 0,
            untyped: false,
            integer_bits: None,
            exact_division: false,
            stress: false,
            caller_variables: false,
            let_recursion: false,
        }
    }
}

impl Profile {
    /// The program that `bytes` stand for.
    pub fn generate(&self, bytes: &mut Unstructured) -> Expr {
        builder::program(self, choices::Choices(bytes))
    }

    /// Program number `index` of `seed`. It depends on nothing else but this profile.
    pub fn numbered(&self, seed: u64, index: u64) -> Expr {
        let mut random = oorandom::Rand64::new(u128::from(seed) << 64 | u128::from(index));
        let nodes = if self.stress { 1500 } else { self.size.map_or(220, |size| size * 3 / 2) };
        let mut bytes = vec![0; 128 + 8 * nodes.max(self.size.unwrap_or(0))];
        bytes.chunks_exact_mut(8).for_each(|chunk| chunk.copy_from_slice(&random.rand_u64().to_le_bytes()));
        self.generate(&mut Unstructured::new(&bytes))
    }
}
