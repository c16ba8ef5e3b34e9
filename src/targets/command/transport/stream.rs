//! The transport for one lasting process that answers each line of its input at once. A turn is one group of programs
//! sent to it, and a script is the list of the sentinels among them.

use std::time::Duration;

use super::interface::{Transport, last_of};
use super::sentinel::{Script, ScriptResult, Sentinels};
use crate::targets::command::ending::Ending;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Process, WaitLimits, take_text};
use crate::targets::command::raw::{Delivery, Request, Transcript};

/// How long to wait for a reply while standard error is blocked. Beyond its start, a target takes far less
/// than this for a control.
const TIME_TO_OVERTAKE: Duration = Duration::from_millis(100);

pub(super) struct Stream {
    sentinels: Sentinels,
    process: Option<Process>,
    /// The start of the next turn, which the process has been sent already.
    sent_ahead: Option<Script>,
}

impl Stream {
    pub fn new(sentinels: Sentinels) -> Stream {
        Stream { sentinels, process: None, sent_ahead: None }
    }

    /// Sends `requests` to the process, starting one if there is none. The process is kept only if it answers
    /// them all.
    fn turn(&mut self, launcher: &Launcher, requests: &[Request]) -> ScriptResult {
        let is_new = self.process.is_none();
        let sent_ahead = self.sent_ahead.take();
        let unsent = &requests[sent_ahead.as_ref().map_or(0, Script::programs)..];
        let Some((input, mut script)) = self.sentinels.script(launcher, unsent, requests[0].style, is_new)
        else {
            return ScriptResult::failed(Transcript::unsent());
        };
        let mut process = match self.process.take().map_or_else(|| launcher.start(String::new()), Ok) {
            Ok(process) => process,
            Err(cause) => return ScriptResult::failed(*Transcript::unstarted(cause)),
        };
        let wait_limits = if is_new { launcher.wait_limits_at_start() } else { launcher.wait_limits() };
        process.send(input);
        if let Some(earlier) = sent_ahead {
            script = earlier.followed_by(script);
        }
        let mut turn = script.listen(&mut process, wait_limits);
        let is_whole = turn.outputs.len() == requests.len();
        if is_whole {
            // Standard error may arrive later than the answers, so this waits for the rest of it.
            process.catch_up(wait_limits);
        }
        // This notes whether children have written after an exit, which sets how long later waits are.
        launcher.lingering.learn(process.aftermath, requests.iter().any(Request::must_fail));
        turn.rest.stderr = take_text(&mut process.output.stderr);
        self.process = is_whole.then_some(process);
        turn
    }
}

impl Transport for Stream {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let mut turn = self.turn(launcher, requests);
        let under_way = turn.outputs.len();
        if under_way < requests.len() && turn.rest.ending == Ending::Done {
            // A sentinel is lost, so the output may be that of two programs.
            turn.rest = self.run_fresh(launcher, &requests[under_way..=under_way]);
        }
        turn.into_delivery(requests.len())
    }

    fn send_ahead(&mut self, launcher: &Launcher, requests: &[Request]) {
        // `false` says that the process is not new, and so needs no sentinel before the first program.
        if let Some(process) = &self.process
            && let Some((input, script)) = self.sentinels.script(launcher, requests, requests[0].style, false)
        {
            process.send(input);
            self.sent_ahead = Some(script);
        }
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        let Some((last, earlier)) = requests.split_last() else { return Transcript::unsent() };
        let mut fresh = Stream::new(self.sentinels);
        // The last program has a turn of its own, so that what comes on standard error is known to be its.
        if !earlier.is_empty() {
            let transcripts = fresh.turn(launcher, earlier).into_delivery(earlier.len()).transcripts;
            if !fresh.has_process() {
                return last_of(transcripts, requests.len());
            }
        }
        last_of(fresh.turn(launcher, std::slice::from_ref(last)).into_delivery(1).transcripts, 1)
    }

    /// Blocks standard error in a new process, and sees whether `request` is still answered. A target that writes
    /// there itself has to wait. One whose messages go through another process, such as `tee`, goes on.
    fn overtakes_stderr(&self, launcher: &Launcher, request: &Request) -> bool {
        let mut sentinels = self.sentinels;
        let script = sentinels.script(launcher, std::slice::from_ref(request), request.style, true);
        let (Some((input, script)), Ok(mut process)) = (script, launcher.start(String::new())) else {
            return false;
        };
        process.block_stderr();
        process.send(input);
        let wait = launcher.startup.unwrap_or_default() * 2 + TIME_TO_OVERTAKE;
        let wait_limits = WaitLimits { first: wait, next: wait, ..launcher.wait_limits() };
        !script.listen(&mut process, wait_limits).outputs.is_empty()
    }

    fn has_process(&self) -> bool {
        self.process.is_some()
    }

    fn end_process(&mut self) {
        self.process = None;
        self.sent_ahead = None;
    }
}
