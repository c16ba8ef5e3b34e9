//! One conversation with a prompt. Each program is one line, and its answer is all that stands between two answers to a
//! sentinel.

use std::ops::Range;

use bigstep_spec::Error;

use super::ending::Ending;
use super::process::{Heard, Patience, Process};
use super::session::Transcript;
use super::state::Command;

/// What the sentinel prints. No generated program has it.
pub(super) const NUMBER: &str = "29173";
/// This follows the sentinel, and so tells an echo of it from its answer.
const SPACES: &str = "   ";
/// A prompt that says this much after its last answer is going round at the end of its input.
const MOST_AFTERWARDS: usize = 4096;

/// The lines that answer the sentinel, each with whether an echo of it comes first, which is then part of the range.
fn marks(stdout: &[u8]) -> Vec<(Range<usize>, bool)> {
    let (mut all, mut start, mut echo) = (Vec::new(), 0, None);
    for line in stdout.split_inclusive(|byte| *byte == b'\n').filter(|line| line.ends_with(b"\n")) {
        match String::from_utf8_lossy(line).split_once(NUMBER) {
            Some((_, after)) if after.starts_with(SPACES) => echo = Some(start),
            Some(_) => all.push((echo.unwrap_or(start)..start + line.len(), echo.take().is_some())),
            None => {}
        }
        start += line.len();
    }
    all
}

/// `said` without its first and last lines, where those are as blank as they are for every program.
fn unpadded(said: &[u8], [before, after]: [usize; 2], is_blank: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let all: Vec<&[u8]> = said.split_inclusive(|byte| *byte == b'\n').collect();
    let start = all.iter().take(before).take_while(|line| is_blank(line)).count();
    let end = all[start..].iter().rev().take(after).take_while(|line| is_blank(line)).count();
    all[start..all.len() - end].concat()
}

impl Command {
    /// The plainest program, with another number.
    fn sentinel_line(&self) -> Option<String> {
        let (text, number) = self.greeting(self.launch.printing.as_ref()?)?;
        Some(format!("{}{SPACES}\n", text.replace(number, NUMBER)))
    }

    pub(super) fn is_blank(&self, line: &[u8]) -> bool {
        self.launch.reader.own_lines(line).iter().all(|own| own.trim().is_empty())
    }

    /// Runs `texts` and tells of each that it has come to, the last with all of standard error. The answer to a sentinel
    /// stays at the start of the process's output, or else is asked for first, and so a banner is no part of an answer.
    pub(super) fn turns(
        &self,
        process: &mut Process,
        texts: &[&str],
        patience: Patience,
        flushes: bool,
    ) -> Vec<Transcript> {
        let sentinel = self.sentinel_line().unwrap_or_default();
        let opening = if process.stdout.is_empty() { sentinel.as_str() } else { "" };
        process.send(texts.iter().fold(opening.to_owned(), |all, text| all + text + "\n" + &sentinel));
        if !flushes {
            process.close_input();
        }
        let ending = process.listen(patience, |stdout, _| match marks(stdout).get(texts.len()) {
            Some((last, _)) if flushes || stdout.len() > last.end + MOST_AFTERWARDS => Heard::Enough,
            _ => Heard::Nothing,
        });
        if ending == Ending::Done {
            process.catch_up(patience);
        }
        let (marks, padding) = (marks(&process.stdout), self.habits().padding);
        let own = |index: usize| {
            let (start, has_echo) = marks.get(index).map_or((0, false), |(own, echo)| (own.end, *echo));
            let end = marks.get(index + 1).map(|(own, _)| own.start);
            let said = &process.stdout[start..end.unwrap_or(process.stdout.len())];
            let echo = said
                .split_inclusive(|byte| *byte == b'\n')
                .next()
                .filter(|_| has_echo)
                .map_or(0, <[u8]>::len);
            let stdout = unpadded(&said[echo..], padding, |line| self.is_blank(line));
            // How it takes the end of its input says nothing of a program.
            let ending = if end.is_some() { Ending::Done } else { ending.clone() };
            Transcript { replies: Vec::new(), ending, stdout, stderr: Vec::new(), compiled: None }
        };
        let mut earlier: Vec<Transcript> = (0..marks.len().clamp(1, texts.len()) - 1).map(own).collect();
        let last = own(earlier.len());
        earlier.push(Transcript { stderr: std::mem::take(&mut process.stderr), ..last });
        process.stdout.drain(..marks.get(texts.len()).map_or(0, |(own, _)| own.start));
        earlier
    }

    /// As `turns`, for the last alone.
    pub(super) fn turn(
        &self,
        process: &mut Process,
        texts: &[&str],
        patience: Patience,
        flushes: bool,
    ) -> Transcript {
        let last = self.turns(process, texts, patience, flushes).pop();
        last.unwrap_or_else(|| *Transcript::unstarted(Error::new("no program was given")))
    }

    /// Runs `texts` in a new process, and tells of the last that it has come to.
    pub(super) fn at_new_prompt(&self, texts: &[&str]) -> Transcript {
        match self.start(String::new()) {
            Ok(mut process) => {
                self.turn(&mut process, texts, self.patience(texts.len(), true), self.habits().flushes)
            }
            Err(cause) => *Transcript::unstarted(cause),
        }
    }
}
