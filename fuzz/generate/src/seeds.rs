//! From bytes or a seed to a program, by the generator that suits the language.

use arbitrary::Unstructured;
use bigstep_spec::Expr;

use crate::choices::Choices;
use crate::profile::Profile;
use crate::{productions, random};

impl Profile {
    /// The program that `bytes` stand for. The core has a generator of its own, and any other language has
    /// productions.
    pub fn generate(&self, bytes: &mut Unstructured) -> Expr {
        let program = if self.language.has_core() { random::program } else { productions::program };
        program(self, Choices::new(bytes))
    }

    /// Program number `index` of `seed`. It depends on nothing else but this profile.
    pub fn numbered(&self, seed: u64, index: u64) -> Expr {
        let mut random = oorandom::Rand64::new(u128::from(seed) << 64 | u128::from(index));
        // The most nodes to expect. Eight bytes for each are enough, with 128 more for the choices that hold
        // for the whole program. A program whose bytes run out only ends sooner.
        let nodes = if self.stress { 1500 } else { self.size.map_or(220, |size| size * 3 / 2) };
        let mut bytes = vec![0; 128 + 8 * nodes.max(self.size.unwrap_or(0))];
        bytes.chunks_exact_mut(8).for_each(|chunk| chunk.copy_from_slice(&random.rand_u64().to_le_bytes()));
        self.generate(&mut Unstructured::new(&bytes))
    }
}
