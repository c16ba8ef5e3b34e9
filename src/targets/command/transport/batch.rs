//! A process for each group of programs, which it gets as one file or as all of its input.
//!
//! Output may wait in a buffer until the process ends, and a compiler refuses a whole file for one program. So the place
//! where the output stops need not be the program that stopped it.

use std::time::Duration;

use super::interface::{Transport, last_of};
use super::sentinel::{ScriptResult, Sentinels};

use crate::targets::command::ending::Ending;
use crate::targets::command::launch::Mode;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, WaitLimits, take_text};
use crate::targets::command::raw::{Delivery, Request, Transcript};

/// A group that has stopped is split into so many parts. Each level of splitting can cost a time-out, so it
/// is wide.
const PARTS: usize = 16;
/// A target that writes this many bytes after its last answer is looping at the end of its input.
const MOST_AFTERWARDS: usize = 4096;
const MOST_TIME_TO_EXIT: Duration = Duration::from_secs(1);

pub(super) struct Batch(pub Sentinels);

impl Batch {
    /// Runs `requests` in one new process.
    fn turn(&self, launcher: &Launcher, requests: &[Request]) -> ScriptResult {
        let mut sentinels = self.0;
        // The script lists the sentinels in `input`. `true` puts one before the first program, as the process is new.
        let Some((input, script)) = sentinels.script(launcher, requests, requests[0].style, true) else {
            return ScriptResult::failed(Transcript::unsent());
        };
        let (mut process, compiled) = match launcher.start_on(input) {
            Ok(started) => started,
            Err(failure) => return ScriptResult::failed(*failure),
        };
        let wait_limits = launcher.wait_limits_at_start();
        let mut turn = script.listen(&mut process, wait_limits);
        if turn.outputs.len() == requests.len() {
            // Standard error is whole only once the process has ended.
            let to_exit = WaitLimits { first: MOST_TIME_TO_EXIT, bytes: MOST_AFTERWARDS, ..wait_limits };
            process.listen(to_exit, |_| Arrival::Nothing);
        }
        launcher.lingering.learn(process.aftermath, requests.iter().any(Request::must_fail));
        turn.rest.stderr = take_text(&mut process.output.stderr);
        turn.rest.compiled = compiled;
        turn
    }

    /// Runs `requests` in smaller groups, up to the first time-out.
    fn run_in_parts(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let mut all = Delivery::default();
        let size = requests.len().div_ceil(PARTS);
        let stops = |last: &Transcript| matches!(last.ending, Ending::TimeOut(_) | Ending::Interrupted);
        while all.transcripts.len() < requests.len() && !all.transcripts.last().is_some_and(stops) {
            let rest = &requests[all.transcripts.len()..];
            let part = self.run(launcher, &rest[..size.min(rest.len())]);
            all.transcripts.extend(part.transcripts);
            all.shared_stderr += &part.shared_stderr;
            if launcher.deadline.must_end() {
                break;
            }
        }
        all
    }
}

impl Transport for Batch {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let turn = self.turn(launcher, requests);
        // The suspect is the first program with no answer.
        let suspect = match requests.get(turn.outputs.len()) {
            Some(suspect) if requests.len() > 1 => suspect,
            _ => return turn.into_delivery(requests.len()),
        };
        // The greeting is there once the first sentinel has come back. An exit after that is believed if the suspect
        // had to fail. Any other stop but an interruption is checked by running the suspect alone.
        let has_begun = turn.greeting.is_some();
        let exits_as_due = has_begun && suspect.must_fail() && matches!(turn.rest.ending, Ending::Exit(_));
        let mut delivery = turn.into_delivery(requests.len());
        let Some(stop) =
            delivery.transcripts.pop_if(|last| !exits_as_due && last.ending != Ending::Interrupted)
        else {
            return delivery;
        };
        let alone = self.run_fresh(launcher, std::slice::from_ref(suspect));
        if alone.ending != Ending::Done {
            delivery.transcripts.push(alone);
            return delivery;
        }
        let later = self.run_in_parts(launcher, &requests[delivery.transcripts.len() + 1..]);
        // If no smaller group stops a process, then the target dies of having run many programs. That does
        // not count in `batch` mode, where the large file is the harness's doing.
        let is_worn_out = launcher.launch.mode == Mode::Lines
            && (stop.ending.is_death() || matches!(stop.ending, Ending::Exit(_)))
            && later.transcripts.iter().all(|transcript| transcript.ending == Ending::Done)
            && !launcher.deadline.must_end();
        delivery.transcripts.push(if is_worn_out { stop } else { alone });
        delivery.transcripts.extend(later.transcripts);
        Delivery { shared_stderr: later.shared_stderr, ..delivery }
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        last_of(self.turn(launcher, requests).into_delivery(requests.len()).transcripts, requests.len())
    }
}
