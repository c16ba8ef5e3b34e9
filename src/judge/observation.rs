//! A program, what the rules say of it, and what the target said.

use bigstep_spec::binding::free_variables;
use bigstep_spec::{Expr, Outcome};

use super::contract::Contract;
use crate::answer::Reply;
use crate::dialect::Style;

/// A program that may be sent, and what the rules say of it.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub program: Expr,
    pub expected: Outcome,
}

impl Trial {
    /// Whether a person would call it a correct program.
    pub fn is_valid(&self) -> bool {
        matches!(self.expected, Outcome::Int(_)) && free_variables(&self.program).is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub program: Expr,
    pub expected: Outcome,
    pub reply: Reply,
    pub style: Style,
    pub passed: bool,
    /// Its place in the plan, unless the diagnosis asked for it.
    pub place: Option<u64>,
    /// How many programs had been judged by then.
    pub after: u64,
}

impl Observation {
    pub fn new(contract: &Contract, trial: Trial, reply: Reply, style: Style) -> Observation {
        let Trial { program, expected } = trial;
        let passed = contract.accepts(&program, &expected, &reply);
        Observation { program, expected, reply, style, passed, place: None, after: 0 }
    }

    /// One that has yet to be put to the target.
    pub fn unasked(trial: Trial, style: Style) -> Observation {
        let Trial { program, expected } = trial;
        Observation { program, expected, reply: Reply::Unsent, style, passed: true, place: None, after: 0 }
    }

    pub fn trial(&self) -> Trial {
        Trial { program: self.program.clone(), expected: self.expected.clone() }
    }

    /// Whether it is the plainest kind of failure: a correct program that gives the wrong number.
    pub fn is_wrong_number(&self) -> bool {
        !self.passed && self.reply.is_integer() && self.trial().is_valid()
    }
}
