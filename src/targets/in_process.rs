//! A target that is a function in this process: a built-in interpreter, or one that is checked through the library.
//! The function gets trees and not text, so the style does not matter.

use bigstep_spec::Expr;

use super::exchange::Exchange;
use super::interface::{Pace, Target, Trial};
use crate::answer::Reply;
use crate::dialect::{Style, Writer};
use crate::interrupt::Deadline;

pub(crate) struct InProcess<F> {
    run: F,
    writer: Writer,
    deadline: Deadline,
}

impl<F> InProcess<F> {
    /// `writer` is only for showing programs in reports.
    pub fn new(run: F, writer: Writer) -> InProcess<F> {
        InProcess { run, writer, deadline: Deadline::default() }
    }
}

impl<F: FnMut(&Expr) -> Reply + Send> Target for InProcess<F> {
    fn pace(&self) -> Pace {
        Pace::InProcess
    }

    fn writer(&self) -> &Writer {
        &self.writer
    }

    fn deadline(&self) -> Deadline {
        self.deadline
    }

    fn set_deadline(&mut self, deadline: Deadline) {
        self.deadline = deadline;
    }

    fn ask(&mut self, trials: &[Trial], _: Style) -> Vec<Reply> {
        trials.iter().map(|trial| (self.run)(&trial.program)).collect()
    }

    fn fresh(&mut self, earlier: &[Expr], trial: &Trial, _: Style) -> Exchange {
        for program in earlier {
            (self.run)(program);
        }
        (self.run)(&trial.program).into()
    }
}
