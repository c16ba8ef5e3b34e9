//! A command as a target: which conversation each question takes.

use std::time::Duration;

use bigstep_spec::{Error, Expr, Syntax};

use super::globals::leaves_word;
use super::launch::{Mode, is_quoted};
use super::shell::quote;
use super::state::{Command, Habits};
use crate::answer::Reply;
use crate::bounds::Names;
use crate::dialect::{Style, Writer};
use crate::target::exchange::Exchange;
use crate::target::interface::{Pace, Target};

/// Programs that are written before the target gets the first of them.
const WRITTEN_AHEAD: usize = 32;
/// A hundred programs run in about this time.
const SLOW_START: Duration = Duration::from_millis(60);

impl Command {
    /// An error if the command cannot be started at all.
    pub fn starts(&self) -> Result<(), Error> {
        self.start(String::new()).map(drop)
    }

    /// `check -e` reads `plai` and `json` as they are, and all else as `simpl`.
    fn by_bigstep(&self, program: &Expr) -> String {
        let syntax =
            self.writer.dialect.native.filter(|syntax| *syntax != Syntax::Abt).unwrap_or(Syntax::Simpl);
        let (language, program) =
            (self.writer.dialect.language(), self.writer.respelled(program).unwrap_or(program.clone()));
        let text = if language.has_core() { syntax.write(&program) } else { language.store(&program) };
        format!("{} -e {}", self.again, quote(&text))
    }
}

impl Target for Command {
    fn pace(&self) -> Pace {
        match self.launch.mode {
            _ if self.isolated => Pace::Each,
            Mode::Each => Pace::Each,
            _ if self.launch.is_framed() && self.launch.through.is_some() => Pace::Each,
            Mode::Jsonl => Pace::Stream,
            Mode::Lines if self.habits.get().is_some_and(|habits| habits.flushes) => Pace::Stream,
            _ => Pace::Batch,
        }
    }

    fn writer(&self) -> &Writer {
        &self.writer
    }

    fn styles(&self) -> usize {
        if self.unsent_style().is_some() { 1 } else { self.writer.dialect.styles().len() }
    }

    fn unsent_style(&self) -> Option<String> {
        self.habits.get()?.unsent_style.clone()
    }

    fn ask(&mut self, programs: &[Expr], style: Style) -> Vec<Reply> {
        if self.launch.is_prompt() && self.pace() != Pace::Each {
            return self.prompted(programs);
        }
        let programs =
            if self.pace() == Pace::Each { &programs[..programs.len().min(self.width)] } else { programs };
        let streams = self.pace() == Pace::Stream && (self.launch.is_framed() || !self.goes_in_step());
        let mut texts: Vec<Option<String>> = Vec::with_capacity(programs.len());
        for block in programs.chunks(WRITTEN_AHEAD) {
            texts.extend(block.iter().map(|program| self.text(program, style)));
            // The target starts on these while the rest are written.
            if let Some(process) = self.live.as_ref().filter(|_| streams) {
                let new: Vec<&str> =
                    texts[texts.len() - block.len()..].iter().flatten().map(String::as_str).collect();
                process.send(self.input(&new, style));
                self.sent_ahead += new.len();
            }
        }
        let sent: Vec<&str> = texts.iter().flatten().map(String::as_str).collect();
        let mut replies = match sent[..] {
            [] => Vec::new(),
            _ if self.pace() == Pace::Each => self.singles(&sent, style),
            _ if self.launch.is_framed() => self.drive_group(&sent),
            _ => self.group(&sent, style),
        }
        .into_iter();
        texts
            .iter()
            .map_while(|text| if text.is_some() { replies.next() } else { Some(Reply::Unsent) })
            .collect()
    }

    fn fresh(&mut self, earlier: &[Expr], program: &Expr, style: Style) -> Exchange {
        let apart = if self.launch.is_prompt() { self.kept_apart(earlier, program) } else { Vec::new() };
        let (program, earlier) = apart.split_last().unwrap_or((program, earlier));
        let Some(text) = self.text(program, style) else { return Reply::Unsent.into() };
        let earlier: Vec<String> = earlier.iter().filter_map(|program| self.text(program, style)).collect();
        let all: Vec<&str> = earlier.iter().chain([&text]).map(String::as_str).collect();
        let repeat = match self.launch.driver {
            Some(_) => earlier.is_empty().then(|| self.by_bigstep(program)),
            None => self.launch.repeat(&self.input(&all, style), &self.writer.dialect.extension),
        };
        let exchange = Exchange { repeat, ..self.alone(&all, style) };
        self.beside_uncompiled(exchange, &all, style)
    }

    fn send(&mut self, text: &str, style: Style) -> Option<Exchange> {
        let text = self.finished(text.to_owned(), style)?;
        Some(match self.pace() {
            _ if self.launch.through.is_some() => self.alone(&[&text], style),
            _ if self.launch.is_framed() => self.drive_one(&text),
            Pace::Stream if self.launch.is_prompt() => self.send_to_prompt(&text)?,
            Pace::Stream => self.in_step(&text, style),
            _ => self.single(&text, style),
        })
    }

    fn calibrate(&mut self) -> Result<(), Error> {
        if self.habits.get().is_none() {
            self.observe_habits()?;
        }
        let Habits { usual, prompt, .. } = self.habits();
        self.launch.reader.learn_usual(&usual);
        if self.launch.is_prompt() {
            self.launch.reader.prompt = prompt;
        }
        Ok(())
    }

    fn hurry(&mut self, on: bool) {
        self.hurried = on;
    }

    fn isolate(&mut self, on: bool) {
        self.isolated = on;
    }

    fn widen(&mut self, jobs: usize) {
        self.width = jobs;
    }

    fn starts_beside_others(&mut self) -> bool {
        self.pace() != Pace::Stream
            || self.plainest().is_none_or(|plain| {
                self.ask(&[plain], 0).iter().all(|reply| reply.is_value() || reply.is_void())
            })
    }

    fn rest(&mut self) {
        self.live = None;
        self.memory.forget();
    }

    fn is_slow_to_start(&self) -> bool {
        self.pace() == Pace::Each && (self.habits().startup >= SLOW_START || self.launch.through.is_some())
    }

    fn timeout(&self) -> Duration {
        self.launch.timeout
    }

    fn restarts_for(&self, program: &Expr) -> bool {
        self.launch.is_prompt() && leaves_word(self.writer.dialect.language(), program)
    }

    fn narrow(&mut self, names: Names) {
        self.writer.narrow(names);
    }

    fn is_unquoted(&self) -> bool {
        self.writer.dialect.looks_like_code()
            && self.launch.driver.as_ref().is_some_and(|(.., call)| !is_quoted(call))
    }

    fn advice(&self) -> &'static str {
        self.launch.advice()
    }
}
