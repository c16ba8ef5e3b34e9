//! Proves that a mutant is equivalent: its change to the rules of one form alters no outcome that is
//! specified. The benchmark of mutants leaves those out, since no program could show them.
//!
//! The old rules and the new ones are run side by side on unknown values, along every path through their tests.
//! A premise is either followed into its rules or left closed, which gives it an unknown result. A closed one
//! comes out the same on both sides, by induction on the derivation by the old rules. A proof that fails shows
//! nothing.
//!
//! The prover trusts the rules in three ways: a form with `mark guard` only decides whether a program is
//! unspecified, a form with `mark static` comes to an end on any tree, and what is used as an environment is
//! one.

mod effects;
mod path;
mod symbolic;
#[cfg(test)]
mod tests;

pub(crate) use self::effects::Claims;
use self::effects::EffectTable;
use self::path::{Ending, SymbolicRun, Unfolding};
use super::compile::Compiled;
use super::constructors::Tag;

/// How many judgments deep the rules are followed, in the attempts at a proof.
const DEPTHS: [usize; 4] = [0, 1, 2, 4];
/// An attempt with more paths is given up.
const MOST_PATHS: usize = 20_000;

/// Compares mutants with one set of rules.
pub(crate) struct Prover<'c> {
    old: &'c Compiled,
    form_effects: EffectTable,
}

impl<'c> Prover<'c> {
    pub fn new(old: &'c Compiled, claims: Claims) -> Prover<'c> {
        Prover { old, form_effects: EffectTable::of(old, claims) }
    }

    /// Whether `new`, which differs only in the rules for `form`, is shown to agree with the old rules.
    pub fn agrees(&self, new: &Compiled, form: Tag) -> bool {
        let unfoldings = DEPTHS
            .into_iter()
            .flat_map(|depth| [false, true].map(|into_checks| Unfolding { depth, into_checks }));
        unfoldings.into_iter().any(|unfolding| self.agrees_at(new, form, unfolding))
    }

    /// One attempt. `choices` names a path by the results of its tests, and each round goes on to the next
    /// path.
    fn agrees_at(&self, new: &Compiled, form: Tag, unfolding: Unfolding) -> bool {
        let mut choices = Vec::new();
        for _ in 0..MOST_PATHS {
            let mut path = SymbolicRun::new(&self.form_effects, choices, unfolding);
            let (ending, effects) = path.run(self.old, form);
            if ending != Ending::Unspecified {
                path.allow_nothing_new();
                let (other, other_effects) = path.run(new, form);
                let is_alike = match (ending, other) {
                    // The kinds of two errors may differ, but both must be static or neither. An error that
                    // nothing catches ends the run, so of the effects only the output matters.
                    (Ending::Error(a), Ending::Error(b)) => {
                        a == b && effects.output() == other_effects.output()
                    }
                    (Ending::Value(a), Ending::Value(b)) => {
                        effects == other_effects
                            && (!self.form_effects[form].is_result_used || path.is_same(a, b))
                    }
                    (Ending::Signal(a), Ending::Signal(b)) => effects == other_effects && path.is_same(a, b),
                    _ => false,
                };
                // A step that only the new rules take might get stuck or never end.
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
