//! What every transport can do. A transport carries programs to a process, and gives back a transcript for each:
//! both streams, and how the program ended.

use crate::dialect::Style;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::raw::{Delivery, Request, Transcript};

pub(in crate::targets::command) trait Transport: Send {
    /// Runs the first few `requests`, and at least one. They all have the same style.
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery;

    /// Lets a waiting process start on `requests` while more are written. The next `run` has to begin with the same
    /// requests.
    fn send_ahead(&mut self, _launcher: &Launcher, _requests: &[Request]) {}

    /// Runs `requests` in a process of their own, and gives the transcript of the last.
    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript;

    /// Whether a process that is kept can end `request` before the message of its error has been written.
    fn overtakes_stderr(&self, _launcher: &Launcher, _request: &Request) -> bool {
        false
    }

    /// What a person would give the command to run `texts`.
    fn input(&self, launcher: &Launcher, texts: &[&str], style: Style) -> String {
        launcher.file(texts, style)
    }

    /// Whether the next program would go to a process that has run others.
    fn has_process(&self) -> bool {
        false
    }

    /// Ends the process that it keeps.
    fn end_process(&mut self) {}
}

/// The transcript for the last of `count` programs, given the `transcripts` of those that one process has
/// come to.
pub(super) fn last_of(mut transcripts: Vec<Transcript>, count: usize) -> Transcript {
    let is_whole = transcripts.len() == count;
    match transcripts.pop() {
        Some(last) if is_whole => last,
        // A process that dies after many programs may die a little earlier than it did before.
        Some(last) if last.ending.is_death() => Transcript { stdout: String::new(), ..last },
        _ => Transcript::unsent(),
    }
}

/// `run_fresh` for a driver or `jsonl`, which need no sentinels. Only the last program goes through the compiler of
/// `--through`, if there is one. `fresh` has no process yet.
pub(super) fn run_framed(mut fresh: impl Transport, launcher: &Launcher, requests: &[Request]) -> Transcript {
    let mut requests = requests.to_vec();
    let Some(last) = requests.last_mut() else { return Transcript::unsent() };
    let compiled = match launcher.compile(&last.text) {
        Ok(compiled) => compiled,
        Err(failure) => return *failure,
    };
    if let Some(text) = &compiled {
        last.text.clone_from(text);
    }
    Transcript { compiled, ..last_of(fresh.run(launcher, &requests).transcripts, requests.len()) }
}
