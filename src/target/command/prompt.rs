//! Gives the programs of a language that prints to a prompt, in as few processes as keep them apart.

use bigstep_spec::Expr;

use super::ending::Ending;
use super::globals::{Apart, Globals};
use super::session::Transcript;
use super::state::Command;
use super::turns::NUMBER;
use crate::answer::Reply;
use crate::interrupt;
use crate::target::exchange::Exchange;
use crate::target::interface::{Pace, Target};

impl Command {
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
            let apart = (!globals.spoil(language, program)).then(|| globals.admit(language, program))?;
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
        if self.live.is_none() || self.globals.spoil(self.writer.dialect.language(), program) {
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
            if globals.spoil(self.writer.dialect.language(), program) {
                (globals, all) = Default::default();
            }
            all.push(globals.admit(self.writer.dialect.language(), program).program);
        }
        all
    }
}
