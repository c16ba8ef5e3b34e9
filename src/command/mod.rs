//! A target that is another program.

mod calibration;
pub(crate) mod file;
mod groups;
pub(crate) mod launch;
mod process;
pub(crate) mod reading;
mod session;

use std::sync::{Arc, OnceLock};

use bigstep_spec::{Error, Expr};

use crate::answer::Reply;
use crate::bounds::Names;
use crate::dialect::Writer;
use crate::target::{Exchange, Pace, Style, Target};
use calibration::Habits;
use launch::{Launch, Mode, quote};
use process::Process;

pub(crate) struct Command {
    launch: Launch,
    writer: Writer,
    /// A call of `bigstep check` on this target, in two parts around the program. It repeats what a shell line cannot.
    again: (String, String),
    /// Shared by the copies that run side by side.
    habits: Arc<OnceLock<Habits>>,
    /// The process that is kept, if the target answers without waiting for the end of its input.
    live: Option<Process>,
    /// How many texts of the next group that process has been sent already.
    sent_ahead: usize,
    /// How often an error has been seen to end the target at once. `None` after a counterexample.
    exits_on_error: Option<u32>,
    hurried: bool,
    isolated: bool,
    /// Last, so that it goes after the process that uses it.
    scratch: tempfile::TempDir,
}

impl Command {
    pub fn new(launch: Launch, writer: Writer, again: (String, String)) -> Result<Command, Error> {
        launch.check()?;
        let scratch = tempfile::Builder::new().prefix("bigstep-").tempdir();
        let scratch =
            scratch.map_err(|cause| Error::new(format!("cannot make a temporary folder: {cause}")))?;
        let habits = Arc::default();
        Ok(Command {
            launch,
            writer,
            again,
            habits,
            live: None,
            sent_ahead: 0,
            exits_on_error: Some(0),
            hurried: false,
            isolated: false,
            scratch,
        })
    }

    /// Another copy, for another job.
    pub fn twin(&self) -> Result<Command, Error> {
        let twin = Command::new(self.launch.clone(), self.writer.clone(), self.again.clone())?;
        Ok(Command { habits: self.habits.clone(), ..twin })
    }

    fn text(&self, program: &Expr, style: Style) -> Option<String> {
        let text = self.writer.write(program, style)? + self.launch.after.trim_end_matches('\n');
        // As an argument, `-3` looks like an option, and no system takes one of any length.
        let unfit_argument =
            || self.launch.mentions("{program}") && (text.starts_with('-') || text.len() > 100_000);
        let unfit_line = self.launch.mode == Mode::Lines && text.contains('\n');
        (!unfit_line && !unfit_argument()).then_some(text)
    }

    /// An error if the command cannot be started at all.
    pub fn starts(&self) -> Result<(), Error> {
        self.start(String::new()).map(drop)
    }

    /// The replies to texts that are not programs of the dialect. `init` looks for the call in this way.
    pub fn ask_texts(&mut self, texts: &[String]) -> Vec<Reply> {
        self.group(&texts.iter().map(String::as_str).collect::<Vec<_>>(), 0)
    }
}

impl Target for Command {
    fn pace(&self) -> Pace {
        match self.launch.mode {
            _ if self.isolated => Pace::Each,
            Mode::Each => Pace::Each,
            Mode::Lines if self.habits().flushes => Pace::Stream,
            _ => Pace::Batch,
        }
    }

    fn styles(&self) -> usize {
        self.writer.styles(self.launch.mode == Mode::Lines)
    }

    fn ask(&mut self, programs: &[Expr], style: Style) -> Vec<Reply> {
        let programs = if self.pace() == Pace::Each { &programs[..1] } else { programs };
        let streams = self.pace() == Pace::Stream && self.launch.reader.stderr.is_empty();
        let mut texts: Vec<Option<String>> = Vec::with_capacity(programs.len());
        for block in programs.chunks(32) {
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
            [only] if self.pace() == Pace::Each => vec![self.single(only, style).reply],
            _ => self.group(&sent, style),
        }
        .into_iter();
        texts
            .iter()
            .map_while(|text| if text.is_some() { replies.next() } else { Some(Reply::Unsent) })
            .collect()
    }

    fn fresh(&mut self, earlier: &[Expr], program: &Expr, style: Style) -> Exchange {
        let Some(text) = self.text(program, style) else { return Reply::Unsent.into() };
        let earlier: Vec<String> = earlier.iter().filter_map(|program| self.text(program, style)).collect();
        let all: Vec<&str> = earlier.iter().chain([&text]).map(String::as_str).collect();
        let exchange = if earlier.is_empty() { self.single(&text, style) } else { self.last_of(&all, style) };
        let by_hand = self.launch.repeat(&self.input(&all, style), &self.writer.dialect.extension);
        let by_bigstep = || {
            let (options, command) = &self.again;
            earlier.is_empty().then(|| format!("{options} -e {}{command}", quote(&program.to_string())))
        };
        Exchange { repeat: by_hand.or_else(by_bigstep), ..exchange }
    }

    fn calibrate(&mut self) -> Result<(), Error> {
        if self.habits.get().is_none() {
            let habits = self.observe_habits()?;
            self.habits.get_or_init(|| habits);
        }
        Ok(())
    }

    fn hurry(&mut self, on: bool) {
        self.hurried = on;
    }

    fn isolate(&mut self, on: bool) {
        self.isolated = on;
    }

    fn narrow(&mut self, names: Names) -> bool {
        self.writer.names = Some(self.writer.names.map_or(names, |own| own.min(names)));
        true
    }

    fn bracketed(&mut self, program: &Expr) -> Option<Reply> {
        let text = self.writer.bracketed()?.write(program, 0)? + self.launch.after.trim_end_matches('\n');
        Some(self.single(&text, 0).reply)
    }

    fn is_unquoted(&self) -> bool {
        let quoted = |call: &str| {
            ["'PROGRAM", "\"PROGRAM", "`PROGRAM", "quote PROGRAM"].iter().any(|form| call.contains(form))
        };
        self.writer.dialect.looks_like_code()
            && self.launch.driver.as_ref().is_some_and(|(.., call)| !quoted(call))
    }

    fn advice(&self) -> &'static str {
        match self.launch.driver {
            Some(_) => "Check --call and --syntax. `bigstep init`, with the same file, tries the usual ones.",
            None => "Check the command, --syntax and --mode. `bigstep init -- COMMAND` tries the usual ones.",
        }
    }
}
