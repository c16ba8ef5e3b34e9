//! The interpreter under test, as the harness sees it.

use std::time::Duration;

use bigstep_spec::binding::free_variables;
use bigstep_spec::types::Pattern;
use bigstep_spec::{Error, Expr, Outcome};

use super::exchange::Exchange;
use super::noise::PassedOver;
use crate::answer::Reply;
use crate::bounds::NameClass;
use crate::dialect::{Style, Writer};
use crate::interrupt::Deadline;

/// A program that may be sent, and what the rules say of it.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub program: Expr,
    pub expected: Outcome,
}

impl Trial {
    /// Whether a person would call it a correct program: it has no free variable and gives an integer, or it prints
    /// something and ends well.
    pub fn is_valid(&self) -> bool {
        match &self.expected {
            Outcome::Int(_) => free_variables(&self.program).is_empty(),
            other => other.ends_well() && other.observed().is_some_and(|seen| seen.lines().next().is_some()),
        }
    }
}

/// The number that the first control prints. Where one process runs many programs, that control follows each
/// program with a slightly larger number, to mark where the program's output ends.
pub(crate) const SENTINEL: u32 = 29173;

/// The controls: programs so plain that any target has them. How the target prints values, prompts and errors
/// is learned from its replies.
#[derive(Clone, Default)]
pub(crate) struct Controls {
    /// The plainest program that prints `SENTINEL`.
    pub sentinel: Option<Expr>,
    /// Where no program prints a number, two programs with different answers, to mark the end of a reply instead.
    pub marker: Option<[Trial; 2]>,
    /// Programs that print numbers, with the plainest first. Where there are none, these are the `marker`.
    pub numbers: Vec<Trial>,
    /// Programs that print one value of another kind.
    pub values: Vec<Trial>,
    /// Programs that end in an error.
    pub failures: Vec<Trial>,
    /// A program that ends well, and that has statements if the dialect's second style is used.
    pub sequence: Option<Trial>,
}

/// A well-typed program, from whose answer it is learned how a target prints types.
#[derive(Clone)]
pub(crate) struct TypeControl {
    /// Whether the target is known to have its features. If not, the reply may be a message.
    pub is_certain: bool,
    pub program: Expr,
    /// It is no variable, and its parts have no parts.
    pub ty: Pattern,
    /// `None` for a function, and for a program that is not evaluated.
    pub value: Option<String>,
}

pub(crate) struct TypeControls {
    /// A few programs that have no type, whose replies show what a refusal looks like.
    pub ill_typed: Vec<Expr>,
    /// Up to three programs of one type with no parts, and of different values. The first computes its value if any can,
    /// and the others are the plainest.
    pub constants: Vec<TypeControl>,
    /// Examples of each kind of type, with those that have no parts first.
    pub examples: Vec<TypeControl>,
}

/// What it costs to ask a target, which sets how much is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It is a function in this process.
    InProcess,
    /// One process answers for as long as it is asked.
    Stream,
    /// A process for each group of programs.
    Batch,
    /// A process for each program.
    Each,
}

/// One copy of the interpreter under test. A run has a copy for each job, which is one of its workers. The
/// default methods suit a target within this process.
pub(crate) trait Target: Send {
    fn pace(&self) -> Pace;

    /// How its programs are written, and so how its findings are shown.
    fn writer(&self) -> &Writer;

    /// When the run that asks it has to end.
    fn deadline(&self) -> Deadline;

    /// From now on, a program that is under way is given up soon after `deadline`.
    fn set_deadline(&mut self, deadline: Deadline);

    /// In how many of its dialect's styles it gets programs.
    fn styles(&self) -> usize {
        1
    }

    /// Why the target is not sent its dialect's second style, the statements. `None` if nothing prevents that.
    fn unsent_style(&self) -> Option<String> {
        None
    }

    /// The replies, in order. After a time-out it may leave the rest for the next call.
    fn ask(&mut self, trials: &[Trial], style: Style) -> Vec<Reply>;

    /// Runs `earlier` and then `trial` in a fresh process, and gives all that came of `trial`.
    fn fresh(&mut self, earlier: &[Expr], trial: &Trial, style: Style) -> Exchange;

    /// Sends a text that need not be a program, to the process that is kept running if there is one. `None` if the
    /// target takes no text, or not this one.
    fn send(&mut self, _text: &str, _expected: Option<&Outcome>, _style: Style) -> Option<Exchange> {
        None
    }

    /// Finds out how the target behaves before anything is judged. An error says what is wrong with the set-up.
    fn calibrate(&mut self, _controls: &Controls) -> Result<(), Error> {
        Ok(())
    }

    /// The lines that it and its copies have written so far, and that were no part of any reply.
    fn passed_over(&self) -> PassedOver {
        PassedOver::default()
    }

    /// Whether a reply can say which exit status a program has ended with.
    fn has_exit_statuses(&self) -> bool {
        true
    }

    /// Whether a sentinel follows each program, in the same file or at the same prompt.
    fn has_sentinels(&self) -> bool {
        false
    }

    /// Whether it gets each program as one line of its input.
    fn takes_lines(&self) -> bool {
        false
    }

    /// Sets a shorter time-out than the user's, or ends that. It keeps shrinking quick, but such a time-out proves
    /// nothing.
    fn hurry(&mut self, _timeout: Option<Duration>) {}

    /// While this is on, each program gets a process of its own.
    fn isolate(&mut self, _on: bool) {}

    /// Sets how many processes the target may run at once while `hurry` is on.
    fn widen(&mut self, _jobs: usize) {}

    /// Whether it answers while the other copies have their processes running.
    fn starts_beside_others(&mut self, _controls: &Controls) -> bool {
        true
    }

    /// Ends the process that it keeps.
    fn end_process(&mut self) {}

    /// Whether starting a process for a program takes far longer than running the program.
    fn is_slow_to_start(&self) -> bool {
        false
    }

    /// How long one program may take.
    fn timeout(&self) -> Duration {
        Duration::ZERO
    }

    /// Whether each program like `program` would cost a new process, although the pace promises a shared one. That
    /// is so if the program leaves globals behind that cannot be renamed.
    fn restarts_for(&self, _program: &Expr) -> bool {
        false
    }

    /// From now on, programs are written only with names of this class, such as names of one letter.
    fn narrow(&mut self, _names: NameClass) {}

    /// Whether programs are spliced into a call as code of the target's host language.
    fn is_unquoted(&self) -> bool {
        false
    }

    /// What to try if the very first programs fail.
    fn advice(&self) -> &'static str {
        "Check the syntax in which the interpreter gets its programs."
    }
}
