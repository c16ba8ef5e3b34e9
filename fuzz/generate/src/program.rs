//! `Program`, the public type that gives generated programs to property tests and fuzzers.

use std::fmt;

use arbitrary::Unstructured;
use bigstep_spec::{Expr, Limits, Rules};

use crate::Profile;

/// A well-typed program of the core with no free variables. It may use any feature, and it ends soon, with a
/// value or by dividing by zero.
///
/// It implements `arbitrary::Arbitrary`, and with the feature `quickcheck` also `quickcheck::Arbitrary`.
#[derive(Clone, PartialEq, Eq)]
pub struct Program(Expr);

impl Program {
    /// Its syntax tree.
    pub fn expr(&self) -> &Expr {
        &self.0
    }

    /// Keeps `e` only if it runs quickly. Nested calls can make even a small program take very long.
    fn if_quick(e: Expr) -> Option<Program> {
        let limits = Limits { steps: 20_000, depth: 200, integer_bits: 1024, ..Limits::DEFAULT };
        // These are the default rules of `simpl`. A run gives `Err` at a limit, and `Ok` for a program's own error.
        Rules::lexical().run(&e, &limits).is_ok().then_some(Program(e))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'a> arbitrary::Arbitrary<'a> for Program {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Program> {
        Program::if_quick(Profile::default().generate(bytes)).ok_or(arbitrary::Error::IncorrectFormat)
    }
}

#[cfg(feature = "quickcheck")]
impl quickcheck::Arbitrary for Program {
    fn arbitrary(g: &mut quickcheck::Gen) -> Program {
        let profile = Profile { size: Some(g.size().min(100)), ..Profile::default() };
        loop {
            // Each try takes the first program of a new random seed.
            if let Some(program) = Program::if_quick(profile.numbered(u64::arbitrary(g), 0)) {
                return program;
            }
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Program>> {
        let simpler =
            crate::shrink::Editor::new(Rules::lexical(), bigstep_spec::Features::ALL).simpler(&self.0);
        Box::new(
            simpler
                .into_iter()
                .filter(|e| bigstep_spec::Language::core().typing.is_well_typed(e))
                .filter_map(Program::if_quick),
        )
    }
}
