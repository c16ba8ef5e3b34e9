//! What the harness holds of one copy of a command.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bigstep_spec::{Error, Expr};

use super::globals::Globals;
use super::launch::{Launch, Mode};
use super::memory::Memory;
use super::process::Process;
use crate::answer::{Answer, Reply};
use crate::dialect::{Style, Writer};

/// The literal that follows each group of programs.
pub(super) const SENTINEL: i32 = 94;

/// What calibration found out.
#[derive(Clone)]
pub(super) struct Habits {
    pub startup: Duration,
    /// Lines before the first answer.
    pub banner: usize,
    pub flushes: bool,
    /// Whether some answers take several lines, or no line that a pattern reads, so that each needs its own sentinel.
    pub is_wordy: bool,
    /// The reply to the sentinel.
    pub sentinel: Reply,
    /// What it prints for a plain literal.
    pub usual: Vec<String>,
    /// At a prompt: its text, and the blank lines before and after every answer.
    pub prompt: String,
    pub padding: [usize; 2],
    /// Whether a driver's call gives the value that a program is to print at its end.
    pub gives_value: bool,
    /// Why it does not get its dialect's second style.
    pub unsent_style: Option<String>,
}

pub(crate) struct Command {
    pub(super) launch: Launch,
    pub(super) writer: Writer,
    /// A call of `bigstep check` on this target, which repeats what a driver did.
    pub(super) again: String,
    /// Shared by the copies that run side by side.
    pub(super) habits: Arc<OnceLock<Habits>>,
    /// The process that is kept, if the target answers without waiting for the end of its input.
    pub(super) live: Option<Process>,
    pub(super) globals: Globals,
    /// How many programs a prompt gets at once, if it answers only at the end of its input.
    pub(super) at_once: usize,
    /// How many texts of the next group that process has been sent already.
    pub(super) sent_ahead: usize,
    /// How often an error has been seen to end the target at once. `None` after a counterexample.
    pub(super) exits_on_error: Option<u32>,
    pub(super) hurried: bool,
    pub(super) isolated: bool,
    /// How many processes it may run at once, and the copies that run those beside its own.
    pub(super) width: usize,
    pub(super) helpers: Vec<Command>,
    pub(super) memory: Arc<Memory>,
    /// Last, so that it goes after the process that uses it.
    pub(super) scratch: tempfile::TempDir,
}

impl Command {
    pub fn new(launch: Launch, writer: Writer, again: String) -> Result<Command, Error> {
        launch.check()?;
        let scratch = tempfile::Builder::new().prefix("bigstep-").tempdir();
        let scratch =
            scratch.map_err(|cause| Error::new(format!("cannot make a temporary folder: {cause}")))?;
        Ok(Command {
            launch,
            writer,
            again,
            habits: Arc::default(),
            live: None,
            globals: Globals::default(),
            at_once: 16,
            sent_ahead: 0,
            exits_on_error: Some(0),
            hurried: false,
            isolated: false,
            width: 1,
            helpers: Vec::new(),
            memory: Arc::default(),
            scratch,
        })
    }

    /// Another copy, for another job.
    pub fn twin(&self) -> Result<Command, Error> {
        let twin = Command::new(self.launch.clone(), self.writer.clone(), self.again.clone())?;
        Ok(Command { habits: self.habits.clone(), memory: self.memory.clone(), ..twin })
    }

    /// Takes other settings. The process is kept unless it would be started or read in another way.
    pub fn retune(&mut self, launch: Launch, writer: Writer) -> Result<(), Error> {
        launch.check()?;
        let same_start = (&launch.command, launch.mode, &launch.after)
            == (&self.launch.command, self.launch.mode, &self.launch.after);
        if !(same_start && (launch.driver.is_some() || launch.reader.has_settings_of(&self.launch.reader))) {
            (self.live, self.habits) = Default::default();
        }
        (self.launch, self.writer, self.memory) = (launch, writer, Arc::default());
        Ok(())
    }

    pub(super) fn habits(&self) -> Habits {
        self.habits.get().cloned().unwrap_or_else(|| Habits {
            startup: Duration::ZERO,
            banner: 0,
            flushes: false,
            is_wordy: false,
            sentinel: Reply::Answer(Answer::from(SENTINEL)),
            usual: Vec::new(),
            prompt: String::new(),
            padding: [0; 2],
            gives_value: false,
            unsent_style: None,
        })
    }

    /// Whether the process that is kept gets one program at a time.
    pub(super) fn goes_in_step(&self) -> bool {
        !self.launch.reader.stderr.is_empty() || self.habits.get().is_some_and(|habits| habits.is_wordy)
    }

    /// A program that any target can run.
    pub(super) fn plainest(&self) -> Option<Expr> {
        self.launch.printing.as_ref().map_or(Some(Expr::num(SENTINEL)), |own| Some(own.greeting.clone()?.0))
    }

    pub(super) fn sentinel(&self, style: Style) -> Option<String> {
        self.text(&Expr::num(SENTINEL), style)
    }

    pub(super) fn text(&self, program: &Expr, style: Style) -> Option<String> {
        self.finished(self.writer.write(program, style)?, style)
    }

    /// `text` with what has to stand around it, if it can be sent in this mode.
    pub(super) fn finished(&self, text: String, style: Style) -> Option<String> {
        let is_line = self.launch.mode == Mode::Lines;
        let dialect = &self.writer.dialect;
        let text = match self.launch.mode {
            Mode::Lines if self.launch.is_prompt() => match &dialect.language().concrete {
                Some(own) => own.on_one_line(&text)?,
                None => text,
            },
            Mode::Lines => dialect.bare(text, style),
            Mode::Jsonl if dialect.has_wrapper() => dialect.wrap(&[&text], style),
            _ => text,
        };
        let text = text + self.launch.after.trim_end_matches('\n');
        // As an argument, `-3` looks like an option, and no system takes one of any length.
        let unfit_argument =
            || self.launch.mentions("{program}") && (text.starts_with('-') || text.len() > 100_000);
        let unfit_line = is_line && self.launch.driver.is_none() && text.contains('\n');
        (!unfit_line && !unfit_argument()).then_some(text)
    }
}
