//! From bytes or a seed to a program, by the generator that suits the language.

use arbitrary::Unstructured;
use bigstep_spec::{Expr, Features};

use crate::choices::Choices;
use crate::profile::Profile;
use crate::{productions, random};

/// The most nodes to expect of a program that is meant to be large.
const MOST_NODES: usize = 1500;

/// The share of the tuned generator where it cannot write all that is wanted: declared constructs, or type errors.
const TUNED_PERCENT: usize = 20;

impl Profile {
    /// The program that `bytes` stand for. It comes from productions, or from the generator that is tuned for the core.
    pub fn generate(&self, bytes: &mut Unstructured) -> Expr {
        let mut choose = Choices::new(bytes);
        let needs_productions = self.checks_types || !Features::ALL.allows(self.features);
        if self.language.has_core() && (!needs_productions || choose.percent(TUNED_PERCENT)) {
            random::program(self, choose)
        } else {
            productions::program(self, choose)
        }
    }

    /// Program number `index` of `seed`. It depends on nothing else but this profile.
    pub fn numbered(&self, seed: u64, index: u64) -> Expr {
        let nodes = if self.stress { MOST_NODES } else { self.size.map_or(220, |size| size * 3 / 2) };
        self.generate(&mut Unstructured::new(&bytes(seed, index, nodes.max(self.size.unwrap_or(0)))))
    }

    /// As `numbered`, but a folded program that holds the enlarger with this index among the language's productions.
    /// `None` if the program has no place for it.
    pub fn enlarged(&self, enlarger: usize, seed: u64, index: u64) -> Option<Expr> {
        let bytes = bytes(seed, index, MOST_NODES);
        productions::enlarged(self, enlarger, Choices::new(&mut Unstructured::new(&bytes)))
    }
}

/// Random bytes for a program of at most so many `nodes`. Eight for each are enough, with 128 more for the choices that
/// hold for the whole program. A program whose bytes run out only ends sooner.
fn bytes(seed: u64, index: u64, nodes: usize) -> Vec<u8> {
    let mut random = oorandom::Rand64::new(u128::from(seed) << 64 | u128::from(index));
    let mut bytes = vec![0; 128 + 8 * nodes];
    bytes.chunks_exact_mut(8).for_each(|chunk| chunk.copy_from_slice(&random.rand_u64().to_le_bytes()));
    bytes
}
