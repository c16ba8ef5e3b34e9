//! The transport for `each` mode, which starts a process for each program.

use super::interface::Transport;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::Arrival;
use crate::targets::command::raw::{Delivery, Request, Transcript};

pub(super) struct Each;

impl Transport for Each {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        self.run_fresh(launcher, &requests[..1]).into()
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        // No process runs two programs, so the earlier requests could not affect the last.
        let Some(request) = requests.last() else { return Transcript::unsent() };
        match launcher.start_on(launcher.file(&[&request.text], request.style)) {
            Ok((mut process, compiled)) => {
                // The listener never has enough, so this waits until the process ends or reaches a limit.
                let ending = process.listen(launcher.wait_limits_at_start(), |_| Arrival::Nothing);
                // This notes whether children have written after the exit, which sets how long later waits are.
                launcher.lingering.learn(process.aftermath, request.must_fail());
                Transcript { compiled, ..Transcript::of(&mut process.output, ending) }
            }
            Err(failure) => *failure,
        }
    }
}
