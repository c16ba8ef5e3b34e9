//! A program, what the rules say of it, and what the target said.

use bigstep_spec::{Expr, Outcome};

use super::contract::Contract;
use super::folded::Folded;
use crate::answer::Reply;
use crate::dialect::Style;
use crate::targets::Trial;

/// One program that has been put to a target, and the verdict on its reply.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub program: Expr,
    pub expected: Outcome,
    pub reply: Reply,
    /// The dialect's style in which it was written.
    pub style: Style,
    pub passed: bool,
    /// The index of the first line of output that is wrong.
    pub wrong_line: Option<usize>,
    /// Its place in the run's plan. `None` if the diagnosis has asked for it.
    pub place: Option<u64>,
    /// How many programs the run had judged when this one was asked.
    pub after: u64,
    /// For an enlarged program of the plan, what it was unfolded from.
    pub folded: Option<Folded>,
}

impl Observation {
    pub fn new(contract: &Contract, trial: Trial, reply: Reply, style: Style) -> Observation {
        let Trial { program, expected } = trial;
        let passed = contract.accepts(&program, &expected, &reply);
        let wrong_line = if passed { None } else { contract.wrong_line(&program, &expected, &reply) };
        Observation {
            program,
            expected,
            reply,
            style,
            passed,
            wrong_line,
            place: None,
            after: 0,
            folded: None,
        }
    }

    /// An observation whose program has yet to be put to the target.
    pub fn unasked(trial: Trial, style: Style) -> Observation {
        let Trial { program, expected } = trial;
        Observation {
            program,
            expected,
            reply: Reply::Unsent,
            style,
            passed: true,
            wrong_line: None,
            place: None,
            after: 0,
            folded: None,
        }
    }

    pub fn trial(&self) -> Trial {
        Trial { program: self.program.clone(), expected: self.expected.clone() }
    }

    /// Whether it is the plainest kind of failure: a program with no error that gives the wrong number, or the
    /// wrong output.
    pub fn is_plainly_wrong(&self) -> bool {
        !self.passed && self.reply.is_plain() && self.trial().is_valid()
    }
}
