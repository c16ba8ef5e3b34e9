//! The interpreter under test, as the harness sees it.

use bigstep_spec::Expr;

use crate::answer::Reply;
use crate::bounds::Names;

/// What it costs to ask a target, which sets how much is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    InProcess,
    /// One process answers for as long as it is asked.
    Stream,
    /// A process for each group of programs.
    Batch,
    /// A process for each program.
    Each,
}

/// One program put to a fresh process, with all that a person would want to see of it.
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    pub reply: Reply,
    /// The program in the target's syntax.
    pub sent: String,
    pub stdout: String,
    pub stderr: String,
    /// How the process ended, in words.
    pub ending: String,
    /// A shell command that does the same.
    pub repeat: Option<String>,
}

impl From<Reply> for Exchange {
    fn from(reply: Reply) -> Exchange {
        let [sent, stdout, stderr, ending] = Default::default();
        Exchange { reply, sent, stdout, stderr, ending, repeat: None }
    }
}

/// One of the ways in which a dialect can write a program, as an index into `Target::styles`.
pub(crate) type Style = usize;

pub(crate) trait Target: Send {
    fn pace(&self) -> Pace;

    fn styles(&self) -> usize {
        1
    }

    /// The replies, in order. After a time-out it may leave the rest for the next call.
    fn ask(&mut self, programs: &[Expr], style: Style) -> Vec<Reply>;

    /// Runs `earlier` and then `program` in a fresh process, and tells of the last.
    fn fresh(&mut self, earlier: &[Expr], program: &Expr, style: Style) -> Exchange;

    /// Finds out how the target behaves before anything is judged. An error says what is wrong with the set-up.
    fn calibrate(&mut self) -> Result<(), bigstep_spec::Error> {
        Ok(())
    }

    /// While this is on, time-outs are short, and prove nothing.
    fn hurry(&mut self, _on: bool) {}

    /// While this is on, each program gets a process of its own.
    fn isolate(&mut self, _on: bool) {}

    /// Keeps to these names from now on. Gives false if it cannot.
    fn narrow(&mut self, _names: Names) -> bool {
        false
    }

    /// The reply to `program` with every part in brackets, if its syntax has precedence.
    fn bracketed(&mut self, _program: &Expr) -> Option<Reply> {
        None
    }

    /// Whether programs are spliced into a call as code of the target's host language.
    fn is_unquoted(&self) -> bool {
        false
    }

    /// What to try if the very first programs fail.
    fn advice(&self) -> &'static str {
        "Check the syntax in which the interpreter gets its programs."
    }
}

/// A function in this process.
pub(crate) struct InProcess<F>(pub F);

impl<F: FnMut(&Expr) -> Reply + Send> Target for InProcess<F> {
    fn pace(&self) -> Pace {
        Pace::InProcess
    }

    fn ask(&mut self, programs: &[Expr], _: Style) -> Vec<Reply> {
        programs.iter().map(&mut self.0).collect()
    }

    fn fresh(&mut self, earlier: &[Expr], program: &Expr, _: Style) -> Exchange {
        self.ask(earlier, 0);
        self.0(program).into()
    }
}
