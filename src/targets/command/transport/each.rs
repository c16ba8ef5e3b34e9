//! The transport for `each` mode, which starts a process for each program.

use super::interface::Transport;
use crate::targets::command::decode::before_loop;
use crate::targets::command::ending::Ending;
use crate::targets::command::launch::LONGEST_PLAIN_ANSWER;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, WaitLimits};
use crate::targets::command::raw::{Delivery, Request, Transcript};

pub(super) struct Each;

impl Transport for Each {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        self.run_fresh(launcher, &requests[..1]).into()
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        // No process runs two programs, so the earlier requests could not affect the last.
        requests.last().map_or_else(Transcript::unsent, |request| run_alone(launcher, request, usize::MAX))
    }
}

/// What a prompt prints if `request` is all its input. Many crash or loop once that runs out, so the ending says
/// nothing of the program, and is given as a good one.
pub(in crate::targets::command) fn run_at_prompt(launcher: &Launcher, request: &Request) -> Transcript {
    let mut transcript = run_alone(launcher, request, LONGEST_PLAIN_ANSWER);
    if matches!(transcript.ending, Ending::Flood | Ending::TimeOut(_)) {
        transcript.stdout = before_loop(&transcript.stdout).to_owned();
    }
    Transcript { ending: Ending::Done, ..transcript }
}

fn run_alone(launcher: &Launcher, request: &Request, most_bytes: usize) -> Transcript {
    let usual = launcher.wait_limits_at_start();
    let wait_limits = WaitLimits { bytes: usual.bytes.min(most_bytes), ..usual };
    match launcher.start_on(launcher.file(&[&request.text], request.style)) {
        Ok((mut process, compiled)) => {
            // The listener never has enough, so this waits until the process ends or reaches a limit.
            let ending = process.listen(wait_limits, |_| Arrival::Nothing);
            // This notes whether children have written after the exit, which sets how long later waits are.
            launcher.lingering.learn(process.aftermath, request.must_fail());
            Transcript { compiled, ..Transcript::of(&mut process.output, ending) }
        }
        Err(failure) => *failure,
    }
}
