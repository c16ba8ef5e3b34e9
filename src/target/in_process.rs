//! A target that is a function in this process.

use bigstep_spec::Expr;

use super::exchange::Exchange;
use super::interface::{Pace, Target};
use crate::answer::Reply;
use crate::dialect::{Style, Writer};

pub(crate) struct InProcess<F> {
    pub run: F,
    pub writer: Writer,
}

impl<F: FnMut(&Expr) -> Reply + Send> Target for InProcess<F> {
    fn pace(&self) -> Pace {
        Pace::InProcess
    }

    fn writer(&self) -> &Writer {
        &self.writer
    }

    fn ask(&mut self, programs: &[Expr], _: Style) -> Vec<Reply> {
        programs.iter().map(&mut self.run).collect()
    }

    fn fresh(&mut self, earlier: &[Expr], program: &Expr, _: Style) -> Exchange {
        self.ask(earlier, 0);
        (self.run)(program).into()
    }
}
