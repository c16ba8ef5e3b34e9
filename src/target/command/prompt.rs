//! A prompt for a language that prints. Each program is one line, and its answer is all that stands between two
//! answers to a sentinel.

use std::ops::Range;
use std::time::{Duration, Instant};

use bigstep_spec::{Error, Expr};

use super::globals::{Apart, Globals};
use super::printing::{Printing, banner, lines};
use super::process::{Ending, Heard, Patience, Process};
use super::session::Transcript;
use super::state::{Command, Habits};
use crate::answer::{Reply, echoes};
use crate::interrupt;
use crate::target::exchange::Exchange;
use crate::target::interface::{Pace, Target};

/// What the sentinel prints. No generated program has it.
const NUMBER: &str = "29173";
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
        let (program, lines) = self.launch.printing.as_ref()?.greeting.as_ref()?;
        Some(format!("{}{SPACES}\n", self.text(program, 0)?.replace(&lines[0], NUMBER)))
    }

    fn is_blank(&self, line: &[u8]) -> bool {
        self.launch.reader.own_lines(line).iter().all(|own| own.trim().is_empty())
    }

    /// Runs `texts` and tells of each that it has come to, the last with all of standard error. The answer to a sentinel stays at the start of the process's output, or
    /// else is asked for first, and so a banner is no part of an answer.
    fn turns(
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

    fn turn(&self, process: &mut Process, texts: &[&str], patience: Patience, flushes: bool) -> Transcript {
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

    /// What has come of `program`, which was sent as `apart`.
    fn heard_apart(&self, program: &Expr, apart: &Apart, transcript: Transcript) -> Option<Exchange> {
        let (stdout, stderr) = (apart.restored(&transcript.stdout), apart.restored(&transcript.stderr));
        Some(self.told_by(&self.line(program)?, 0, &Transcript { stdout, stderr, ..transcript }))
    }

    fn line(&self, program: &Expr) -> Option<String> {
        self.text(program, 0).filter(|text| !text.contains(NUMBER))
    }

    /// The replies to some of the first of `programs`, from a process that answers only at the end of its input.
    fn at_once(&mut self, programs: &[Expr]) -> Vec<Reply> {
        let (language, mut globals) = (self.writer.dialect.language(), Globals::default());
        let next = |program: &Expr| {
            let apart = (!globals.spoil(language, program, self.hurried))
                .then(|| globals.admit(language, program))?;
            Some((self.line(&apart.program)?, apart))
        };
        let (texts, aparts): (Vec<String>, Vec<Apart>) =
            programs.iter().take(self.at_once).map_while(next).unzip();
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let Some(mut process) = (!texts.is_empty()).then(|| self.start(String::new()).ok()).flatten() else {
            return vec![Reply::Unsent];
        };
        let mut all = self.turns(&mut process, &texts, self.patience(texts.len(), true), false);
        // Nothing says which program has written to standard error, or whether the last output was lost in a buffer.
        let remarked = all.last().is_some_and(|own| !self.launch.reader.remarks(&own.stderr).is_empty());
        let has_ended = texts.len() > 1 && all.pop_if(|own| own.ending != Ending::Done).is_some();
        if all.is_empty() || (texts.len() > 1 && remarked && (!has_ended || self.fails_quietly())) {
            self.at_once = if all.is_empty() { 1 } else { texts.len().div_ceil(4) };
            return self.at_once(programs);
        }
        self.at_once = (4 * texts.len()).max(self.at_once);
        let heard = programs
            .iter()
            .zip(&aparts)
            .zip(all)
            .map(|((program, apart), own)| self.heard_apart(program, apart, own));
        heard.map(|own| own.map_or(Reply::Unsent, |own| own.reply)).collect()
    }

    /// Runs `program` in the process that is kept. One that has died or stopped answering is not used again.
    pub(super) fn at_kept_prompt(&mut self, program: &Expr) -> Option<Exchange> {
        if self.live.is_none() || self.globals.spoil(self.writer.dialect.language(), program, self.hurried) {
            (self.live, self.globals) = Default::default();
        }
        let (apart, starting) =
            (self.globals.admit(self.writer.dialect.language(), program), self.live.is_none());
        let sent = self.line(&apart.program)?;
        let mut process = self.live.take().or_else(|| self.start(String::new()).ok())?;
        let transcript = self.turn(&mut process, &[&sent], self.patience(1, starting), true);
        self.live = (transcript.ending == Ending::Done).then_some(process);
        self.heard_apart(program, &apart, transcript)
    }

    /// As `at_kept_prompt`, if `text` is a program as it would be sent. The names of any other text are not known.
    pub(super) fn send_to_prompt(&mut self, text: &str) -> Option<Exchange> {
        let program = self.writer.dialect.language().parse(text).ok();
        match program.filter(|own| self.text(own, 0).is_some_and(|own| own == text)) {
            Some(program) => self.at_kept_prompt(&program),
            None => Some(self.single(text, 0)),
        }
    }

    /// The replies to some of the first of `programs`, and at most up to the first time-out.
    pub(super) fn prompted(&mut self, programs: &[Expr]) -> Vec<Reply> {
        if self.pace() == Pace::Batch {
            return self.at_once(programs);
        }
        let mut replies: Vec<Reply> = Vec::new();
        for program in programs {
            replies.push(self.at_kept_prompt(program).map_or(Reply::Unsent, |own| own.reply));
            if replies.last().is_some_and(Reply::is_hang) || interrupt::requested() {
                break;
            }
        }
        replies
    }

    /// Those of `earlier` that one process can run before `last`, and then that, each with names of its own.
    pub(super) fn kept_apart(&self, earlier: &[Expr], last: &Expr) -> Vec<Expr> {
        let (mut globals, mut all) = (Globals::default(), Vec::new());
        for program in earlier.iter().chain([last]) {
            if globals.spoil(self.writer.dialect.language(), program, false) {
                (globals, all) = Default::default();
            }
            all.push(globals.admit(self.writer.dialect.language(), program).program);
        }
        all
    }

    /// Learns its prompt, what it prints around every answer, and whether it answers before its input ends.
    pub(super) fn observe_prompt(&mut self, printing: &Printing) -> Result<Habits, Error> {
        let greeting =
            printing.greeting.as_ref().and_then(|(program, lines)| Some((self.text(program, 0)?, &lines[0])));
        let (text, expected) =
            greeting.ok_or_else(|| Error::new("in `lines` mode a program must fit on one line"))?;
        let (began, mut process) = (Instant::now(), self.start(String::new())?);
        let patience = self.patience(1, true);
        let mut transcript = self.turn(&mut process, &[&text], patience, false);
        if transcript.ending != Ending::Done {
            let why =
                transcript.failure_to_start().unwrap_or("it does not answer one line after another".into());
            return Err(self.refusal(&[&text], &transcript, &why));
        }
        let startup = began.elapsed();
        if self.launch.reader.prompt.is_empty() {
            let answer = lines(&process.stdout).into_iter().next().unwrap_or_default();
            let before = answer.split(NUMBER).next().unwrap_or("");
            // A word or a bracket right before the number belongs to the value.
            let own = before.trim_end_matches(|c: char| c.is_alphanumeric() || "([{_".contains(c));
            self.launch.reader.prompt = own.trim().to_owned();
        }
        let own: Vec<&[u8]> = transcript.stdout.split_inclusive(|byte| *byte == b'\n').collect();
        let padding = [
            own.iter().take_while(|line| self.is_blank(line)).count(),
            own.iter().rev().take_while(|line| self.is_blank(line)).count(),
        ];
        transcript.stdout = self.launch.reader.own_lines(&transcript.stdout).join("\n").into();
        let usual = transcript
            .said(&text)
            .map(|said| banner(&said, |line| echoes(line, expected)))
            .unwrap_or_default();
        let patience = Patience { first: startup * 2 + Duration::from_millis(300), ..patience };
        let flushes =
            self.turn(&mut self.start(String::new())?, &[&text], patience, true).ending == Ending::Done;
        Ok(Habits {
            startup,
            flushes,
            usual,
            padding,
            prompt: self.launch.reader.prompt.clone(),
            ..self.habits()
        })
    }
}
