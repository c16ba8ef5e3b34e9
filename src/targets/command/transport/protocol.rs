//! Chooses the transport, once for all the copies of a command.

use std::time::{Duration, Instant};

use super::batch::Batch;
use super::driver::DriverTransport;
use super::each::Each;
use super::interface::Transport;
use super::jsonl::Jsonl;
use super::sentinel::Sentinels;
use super::stream::Stream;
use crate::targets::command::launch::Mode;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, WaitLimits};
use crate::targets::command::program_shape::ProgramShape;
use crate::targets::command::raw::{Request, Transcript};
use crate::targets::interface::Pace;

/// A target that has not answered this long after its usual start is waiting for the end of its input.
const TIME_TO_FLUSH: Duration = Duration::from_millis(300);

/// How programs reach a command.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::targets::command) enum Protocol {
    /// A process for each program.
    Each,
    /// One process that answers each line at once, with sentinels between the programs. The number says on
    /// how many lines the target shows each sentinel: two if it echoes its input.
    Stream(usize),
    /// A process for each group of programs, with sentinels as for `Stream`.
    Batch(usize),
    /// One process, and a line of JSON each way.
    Jsonl,
    /// One of bigstep's scripts loads the user's file, and calls a function in it.
    Driver,
}

/// What was sent to a target that has not answered two sentinels, and what came back.
pub(in crate::targets::command) struct Unanswered {
    pub input: String,
    pub transcript: Box<Transcript>,
}

impl Protocol {
    /// The protocol as far as the settings decide it.
    pub fn of(launcher: &Launcher) -> Protocol {
        match launcher.launch.mode {
            _ if launcher.launch.driver.is_some() => Protocol::Driver,
            Mode::Each => Protocol::Each,
            Mode::Jsonl => Protocol::Jsonl,
            // Programs that print share a file in packs instead, and each pack is one program.
            Mode::Batch if launcher.shape() == ProgramShape::Script => Protocol::Each,
            // This is a first guess. `settle` counts the lines of a sentinel, and may choose `Stream`.
            Mode::Batch | Mode::Lines => Protocol::Batch(1),
        }
    }

    /// Finds out how the target shows a sentinel, and whether it answers before its input ends. `first` is the
    /// plainest program.
    pub fn settle(launcher: &Launcher, first: &Request) -> Result<Protocol, Unanswered> {
        let guess = Protocol::of(launcher);
        if guess != Protocol::Batch(1) {
            return Ok(guess);
        }
        let began = Instant::now();
        let lines_each = count_sentinel_lines(launcher, first)?;
        let wait = began.elapsed() * 2 + TIME_TO_FLUSH;
        let mut sentinels = Sentinels::new(lines_each);
        // A new process (`true`) gets one sentinel in style 0 and no program, and its input stays open. If the
        // sentinel comes back, which makes `greeting` present, the target answers each line at once.
        if launcher.launch.mode == Mode::Lines
            && let Some((input, script)) = sentinels.script(launcher, &[], 0, true)
            && let Ok(mut process) = launcher.start(input)
            && script
                .listen(&mut process, WaitLimits { first: wait, ..launcher.wait_limits() })
                .greeting
                .is_some()
        {
            return Ok(Protocol::Stream(lines_each));
        }
        Ok(Protocol::Batch(lines_each))
    }

    /// The protocol for a target whose messages may come late. Only the end of a process shows that all have come.
    pub fn for_late_stderr(self) -> Protocol {
        match self {
            Protocol::Stream(lines_each) => Protocol::Batch(lines_each),
            other => other,
        }
    }

    pub fn transport(self) -> Box<dyn Transport> {
        match self {
            Protocol::Each => Box::new(Each),
            Protocol::Stream(lines_each) => Box::new(Stream::new(Sentinels::new(lines_each))),
            Protocol::Batch(lines_each) => Box::new(Batch(Sentinels::new(lines_each))),
            Protocol::Jsonl => Box::new(Jsonl::default()),
            Protocol::Driver => Box::new(DriverTransport::default()),
        }
    }

    pub fn pace(self) -> Pace {
        match self {
            Protocol::Each => Pace::Each,
            Protocol::Batch(_) => Pace::Batch,
            Protocol::Stream(_) | Protocol::Jsonl | Protocol::Driver => Pace::Stream,
        }
    }

    pub fn has_sentinels(self) -> bool {
        matches!(self, Protocol::Stream(_) | Protocol::Batch(_))
    }
}

/// On how many lines the target shows one sentinel.
fn count_sentinel_lines(launcher: &Launcher, first: &Request) -> Result<usize, Unanswered> {
    // A new process (`true`) gets a sentinel, the program `first` and another sentinel, in style 0.
    let Some((input, script)) = Sentinels::new(1).script(launcher, std::slice::from_ref(first), 0, true)
    else {
        return Err(Unanswered { input: String::new(), transcript: Transcript::unsent().into() });
    };
    let unanswered = |transcript| Unanswered { input: input.clone(), transcript };
    let (mut process, _) = launcher.start_on(input.clone()).map_err(unanswered)?;
    let wait_limits = launcher.wait_limits_at_start();
    let ending =
        process.listen(wait_limits, |output| Arrival::enough_if(script.count_lines(output).is_some()));
    let count = script.count_lines(&process.output).filter(|count| *count > 0);
    count.ok_or_else(|| unanswered(Transcript::of(&mut process.output, ending).into()))
}
