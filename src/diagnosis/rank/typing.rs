//! Tells whether a failure of a target that checks types is about the type of a program, or about its value.

use bigstep_spec::types::BrokenPremise;

use crate::judge::{Contract, Observation};

/// Which rules a failure can be put down to.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::diagnosis) enum AtFault {
    Typing,
    Evaluation,
    /// An error for a right program may come from the checker or from the evaluator.
    Either,
}

impl AtFault {
    pub fn of(contract: &Contract, seen: &Observation) -> AtFault {
        let Some(check) = contract.rules.type_check() else { return AtFault::Evaluation };
        let (expected, actual) = (seen.expected.to_string(), seen.reply.to_string());
        if seen.expected.is_ill_typed() || !check.shows_value {
            AtFault::Typing
        } else if !seen.reply.is_value() {
            AtFault::Either
        } else if seen.expected.ends_well() && check.type_in(&expected) != check.type_in(&actual) {
            AtFault::Typing
        } else {
            AtFault::Evaluation
        }
    }

    pub fn includes(self, is_typing_rule: bool) -> bool {
        self == AtFault::Either || (self == AtFault::Typing) == is_typing_rule
    }
}

/// The premise that the program of `seen` breaks, if it is one that the target had to refuse as ill typed.
pub(in crate::diagnosis) fn broken_premise(contract: &Contract, seen: &Observation) -> Option<BrokenPremise> {
    let check = contract.rules.type_check()?;
    contract.rules.typing().broken_premise(&seen.program, &check.notation)
}
