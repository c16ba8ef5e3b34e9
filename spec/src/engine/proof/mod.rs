//! Proves that a change to the rules of one form alters no outcome that is specified.
//!
//! The old rules and the new ones are run side by side on unknown values, along every path through their tests. A
//! judgment is either followed into its rules or left closed. One that is closed comes out the same on both sides, by
//! induction on the derivation by the old rules. A proof that fails shows nothing.
//!
//! It takes the rules at their word in three ways: a guard only decides whether a program is unspecified, a static
//! check comes to an end on any tree, and what is used as an environment is one.

mod effects;
mod path;
mod symbolic;
#[cfg(test)]
mod tests;

pub(crate) use self::effects::Claims;
use self::effects::Survey;
use self::path::{Ending, Path, Sight};
use super::compile::Compiled;
use super::constructors::Tag;

/// How many judgments deep the rules are followed, in the attempts at a proof.
const DEPTHS: [usize; 4] = [0, 1, 2, 4];
const MOST_PATHS: usize = 20_000;

pub(crate) struct Prover<'c> {
    old: &'c Compiled,
    survey: Survey,
}

impl<'c> Prover<'c> {
    pub fn new(old: &'c Compiled, claims: Claims) -> Prover<'c> {
        Prover { old, survey: Survey::of(old, claims) }
    }

    /// Whether `new`, which differs only in the rules for `form`, is shown to agree with the old rules.
    pub fn agrees(&self, new: &Compiled, form: Tag) -> bool {
        let sights = DEPTHS
            .into_iter()
            .flat_map(|depth| [false, true].map(|into_checks| Sight { depth, into_checks }));
        sights.into_iter().any(|sight| self.agrees_at(new, form, sight))
    }

    fn agrees_at(&self, new: &Compiled, form: Tag, sight: Sight) -> bool {
        let mut choices = Vec::new();
        for _ in 0..MOST_PATHS {
            let mut path = Path::new(&self.survey, choices, sight);
            let (ending, effects) = path.run(self.old, form);
            if ending != Ending::Open {
                path.allow_nothing_new();
                let (other, other_effects) = path.run(new, form);
                let is_alike = match (ending, other) {
                    // Any error meets any other, and after one that nothing catches only the output is left.
                    (Ending::Error(a), Ending::Error(b)) => {
                        a == b && effects.output() == other_effects.output()
                    }
                    (Ending::Value(a), Ending::Value(b)) => {
                        effects == other_effects && (!self.survey[form].is_result_used || path.is_same(a, b))
                    }
                    (Ending::Signal(a), Ending::Signal(b)) => effects == other_effects && path.is_same(a, b),
                    _ => false,
                };
                if !is_alike || path.has_done_more() {
                    return false;
                }
            }
            match path.next_choices() {
                Some(next) => choices = next,
                None => return true,
            }
        }
        false
    }
}
