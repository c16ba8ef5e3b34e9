//! A process for each group of programs, which it gets as one file or as all of its input.
//!
//! Output may wait in a buffer until the process ends, and a compiler refuses a whole file for one program. So the place
//! where the output stops need not be the program that stopped it.

use std::time::Duration;

use super::interface::{Transport, last_of};
use super::sentinel::{Sentinels, Turn};
use crate::interrupt;
use crate::targets::command::ending::Ending;
use crate::targets::command::launch::Mode;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, WaitLimits, take_text};
use crate::targets::command::raw::{Delivery, Request, Transcript};

/// Each level of splitting can cost a time-out, so there are few levels.
const PARTS: usize = 16;
/// A prompt that says this much after its last answer is looping at the end of its input.
const MOST_AFTERWARDS: usize = 4096;
const MOST_TIME_TO_EXIT: Duration = Duration::from_secs(1);

pub(super) struct Batch(pub Sentinels);

impl Batch {
    fn turn(&self, launcher: &Launcher, requests: &[Request]) -> Turn {
        let mut sentinels = self.0;
        let Some((input, script)) = sentinels.script(launcher, requests, requests[0].style, true) else {
            return Turn::failed(Transcript::unsent());
        };
        let (mut process, compiled) = match launcher.start_on(input) {
            Ok(started) => started,
            Err(failure) => return Turn::failed(*failure),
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
            if interrupt::requested() {
                break;
            }
        }
        all
    }
}

impl Transport for Batch {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let turn = self.turn(launcher, requests);
        let Some(suspect) = requests.get(turn.outputs.len()).filter(|_| requests.len() > 1) else {
            return turn.into_delivery(requests.len());
        };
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
        // If no part stops a process, earlier programs are to blame. A large file, though, is the harness's doing.
        let is_worn_out = launcher.launch.mode == Mode::Lines
            && (stop.ending.is_death() || matches!(stop.ending, Ending::Exit(_)))
            && later.transcripts.iter().all(|transcript| transcript.ending == Ending::Done)
            && !interrupt::requested();
        delivery.transcripts.push(if is_worn_out { stop } else { alone });
        delivery.transcripts.extend(later.transcripts);
        Delivery { shared_stderr: later.shared_stderr, ..delivery }
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        last_of(self.turn(launcher, requests).into_delivery(requests.len()).transcripts, requests.len())
    }
}
