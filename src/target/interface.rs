//! The interpreter under test, as the harness sees it.

use std::time::Duration;

use bigstep_spec::{Error, Expr};

use super::exchange::Exchange;
use crate::answer::Reply;
use crate::bounds::Names;
use crate::dialect::{Style, Writer};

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

pub(crate) trait Target: Send {
    fn pace(&self) -> Pace;

    /// How its programs are written, and so how its findings are shown.
    fn writer(&self) -> &Writer;

    /// In how many of its dialect's styles it gets programs.
    fn styles(&self) -> usize {
        1
    }

    /// Why it does not get its dialect's second style.
    fn unsent_style(&self) -> Option<String> {
        None
    }

    /// The replies, in order. After a time-out it may leave the rest for the next call.
    fn ask(&mut self, programs: &[Expr], style: Style) -> Vec<Reply>;

    /// Runs `earlier` and then `program` in a fresh process, and tells of the last.
    fn fresh(&mut self, earlier: &[Expr], program: &Expr, style: Style) -> Exchange;

    /// Sends a text that need be no program, in the process that is kept if there is one.
    fn send(&mut self, _text: &str, _style: Style) -> Option<Exchange> {
        None
    }

    /// Finds out how the target behaves before anything is judged. An error says what is wrong with the set-up.
    fn calibrate(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// While this is on, time-outs are short, and prove nothing.
    fn hurry(&mut self, _on: bool) {}

    /// While this is on, each program gets a process of its own.
    fn isolate(&mut self, _on: bool) {}

    /// How many processes it may run at once while it hurries.
    fn widen(&mut self, _jobs: usize) {}

    /// Whether it answers while the other copies have their processes running.
    fn starts_beside_others(&mut self) -> bool {
        true
    }

    /// Ends the process that it keeps.
    fn rest(&mut self) {}

    /// Whether starting a process for a program takes far longer than running the program.
    fn is_slow_to_start(&self) -> bool {
        false
    }

    /// How long one program may take.
    fn timeout(&self) -> Duration {
        Duration::ZERO
    }

    /// Whether each program like `program` would cost a new process, although its pace is quicker.
    fn restarts_for(&self, _program: &Expr) -> bool {
        false
    }

    /// Keeps to these names from now on.
    fn narrow(&mut self, _names: Names) {}

    /// Whether programs are spliced into a call as code of the target's host language.
    fn is_unquoted(&self) -> bool {
        false
    }

    /// What to try if the very first programs fail.
    fn advice(&self) -> &'static str {
        "Check the syntax in which the interpreter gets its programs."
    }
}
