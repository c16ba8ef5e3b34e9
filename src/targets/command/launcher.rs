//! What every transport needs: the text of a program, a compiler's version of it, a new process, and a time-out.

use std::sync::Arc;
use std::time::Duration;

use bigstep_spec::{Error, Expr};

use super::decode::refusal_words;
use super::ending::Ending;
use super::launch::{Launch, Mode};
use super::lingering::Lingering;
use super::process::{Arrival, Process, WaitLimits};
use super::program_shape::ProgramShape;
use super::raw::Transcript;
use super::transport::Marker;
use crate::dialect::{Style, Writer};
use crate::interrupt::Deadline;

/// More bytes of output than this for one program count as endless.
const MOST_OUTPUT: usize = 1 << 20;
/// The same for the compiler of `--through`, which may add a run-time library of its own.
const MOST_COMPILED: usize = 64 << 20;
/// Systems limit the length of an argument, so a longer program is not sent as one.
const LONGEST_ARGUMENT: usize = 100_000;

/// Starts the processes of one copy of a command.
pub(super) struct Launcher {
    pub launch: Launch,
    pub writer: Writer,
    /// The program that prints the number of a sentinel.
    pub sentinel: Option<Expr>,
    /// What stands in for that where there is none.
    pub marker: Option<Marker>,
    /// How long the plainest program takes in a new process, once that is known.
    pub startup: Option<Duration>,
    /// A shorter time-out than the user's, for programs whose time-outs prove nothing.
    pub short_timeout: Option<Duration>,
    /// How long to wait for the children of a process. The copies of a command share this.
    pub lingering: Arc<Lingering>,
    /// When the run has to end.
    pub deadline: Deadline,
    /// The temporary folder for the files of programs and drivers.
    scratch: tempfile::TempDir,
}

impl Launcher {
    pub fn new(launch: Launch, writer: Writer) -> Result<Launcher, Error> {
        let scratch = tempfile::Builder::new().prefix("bigstep-").tempdir();
        let scratch =
            scratch.map_err(|cause| Error::new(format!("cannot make a temporary folder: {cause}")))?;
        Ok(Launcher {
            launch,
            writer,
            sentinel: None,
            marker: None,
            startup: None,
            short_timeout: None,
            lingering: Arc::default(),
            deadline: Deadline::default(),
            scratch,
        })
    }

    pub fn shape(&self) -> ProgramShape {
        ProgramShape::of(self.writer.dialect.language())
    }

    /// Whether each program is one line of the target's input.
    pub fn takes_lines(&self) -> bool {
        self.launch.mode == Mode::Lines && self.launch.driver.is_none()
    }

    /// `None` if `program` cannot be written, or cannot be sent in this mode.
    pub fn text(&self, program: &Expr, style: Style) -> Option<String> {
        self.finished(self.writer.write(program, style)?, style)
    }

    /// `text` with what has to stand around it, if it can be sent in this mode.
    pub fn finished(&self, text: String, style: Style) -> Option<String> {
        let Launcher { launch, writer, .. } = self;
        let is_line = self.takes_lines();
        // Only a language with its own syntax has a base syntax. The wrapper is the text that a dialect puts
        // around programs in a file. `lines` mode has no file, so there a program is sent bare.
        let text = match (launch.mode, writer.dialect.base_syntax()) {
            (Mode::Lines, Some(syntax)) if is_line => syntax.on_one_line(&text)?,
            (Mode::Lines, _) => writer.dialect.bare(text, style),
            (Mode::Jsonl, _) if writer.dialect.has_wrapper() => writer.dialect.wrap(&[&text], style),
            _ => text,
        };
        let text = text + launch.after.trim_end_matches('\n');
        // As an argument, `-3` looks like an option.
        let is_bad_argument = text.starts_with('-') || text.len() > LONGEST_ARGUMENT;
        if (is_bad_argument && launch.mentions("{program}")) || (is_line && text.contains('\n')) {
            return None;
        }
        Some(text)
    }

    /// The file, or the standard input, that holds `texts`.
    pub fn file(&self, texts: &[&str], style: Style) -> String {
        let is_lines = self.launch.mode == Mode::Lines;
        if !is_lines && self.writer.dialect.has_wrapper() {
            return self.writer.dialect.wrap(texts, style);
        }
        let end = if is_lines { "\n" } else { self.shape().separator() };
        // `concat` reserves the whole length at once, and a group may have megabytes.
        texts.iter().flat_map(|text| [*text, end]).collect::<Vec<_>>().concat()
    }

    /// How to wait for a process that is running already.
    pub fn wait_limits(&self) -> WaitLimits {
        let timeout = self.launch.timeout.min(self.short_timeout.unwrap_or(Duration::MAX));
        WaitLimits {
            first: timeout,
            next: timeout,
            bytes: self.launch.most_output.unwrap_or(MOST_OUTPUT),
            grace: Duration::from_secs(1) + self.startup.unwrap_or_default(),
            run_deadline: self.deadline,
            ends_with_run: self.startup.is_none(),
            linger: self.lingering.wait(),
        }
    }

    /// How to wait for a process that has yet to start up. It gets three times the start that was measured, or the
    /// user's limit if none has been.
    pub fn wait_limits_at_start(&self) -> WaitLimits {
        let usual = self.wait_limits();
        let startup = self.startup.map_or(self.launch.startup_timeout, |startup| startup * 3);
        WaitLimits { first: usual.first + startup, ..usual }
    }

    fn spawn(&self, launch: &Launch, input: String) -> Result<Process, Error> {
        let (process, rest) = launch.start(input, self.scratch.path(), &self.writer.dialect.extension)?;
        process.send(rest.unwrap_or_default());
        Ok(process)
    }

    pub fn start(&self, input: String) -> Result<Process, Error> {
        self.spawn(&self.launch, input)
    }

    /// The `running` process or else a new one, with how to wait for it.
    pub fn resume(&self, running: Option<Process>) -> Result<(Process, WaitLimits), Box<Transcript>> {
        match running {
            Some(process) => Ok((process, self.wait_limits())),
            None => {
                let process = self.start(String::new()).map_err(Transcript::unstarted)?;
                Ok((process, self.wait_limits_at_start()))
            }
        }
    }

    /// Starts a process whose whole input is `file`, or what the compiler makes of that, which is given back too.
    pub fn start_on(&self, file: String) -> Result<(Process, Option<String>), Box<Transcript>> {
        let compiled = self.compile(&file)?;
        let mut process = self.start(compiled.clone().unwrap_or(file)).map_err(Transcript::unstarted)?;
        process.close_input();
        Ok((process, compiled))
    }

    /// What the compiler makes of `input`, if there is a compiler. An error holds all that came of it instead.
    pub fn compile(&self, input: &str) -> Result<Option<String>, Box<Transcript>> {
        let out = self.scratch.path().join(format!("compiled.{}", self.writer.dialect.extension));
        let Some(compiler) = self.launch.compiler(&out.to_string_lossy()) else { return Ok(None) };
        // An old file must not pass for the new one.
        let _ = std::fs::remove_file(&out);
        let mut process = self.spawn(&compiler, input.into()).map_err(Transcript::unstarted)?;
        process.close_input();
        // A compiler is not hurried: it takes its time even for a program that would run at once.
        let first = self.launch.timeout + self.launch.startup_timeout;
        let wait_limits = WaitLimits { first, bytes: MOST_COMPILED, ..self.wait_limits() };
        let ending = process.listen(wait_limits, |_| Arrival::Nothing);
        // This notes whether children have written after the exit. `false` says that no error was due.
        self.lingering.learn(process.aftermath, false);
        let said = Transcript::of(&mut process.output, ending);
        let made = match self.launch.compiles_to_file() {
            true => std::fs::read(&out).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
            false => Some(said.stdout.clone()),
        };
        match (&said.ending, made) {
            (Ending::Exit(0), Some(text)) => Ok(Some(text)),
            (Ending::Exit(status), _) => {
                let message = if said.stderr.is_empty() { &said.stdout } else { &said.stderr };
                let ending = Ending::Refusal(*status, refusal_words(message, input));
                Err(Box::new(Transcript { ending, ..said }))
            }
            _ => Err(Box::new(said)),
        }
    }

    /// Takes the name of the temporary folder out of `transcript`, since it differs from one copy and run to the next.
    pub fn hide_scratch(&self, transcript: &mut Transcript) {
        let folder = self.scratch.path().to_string_lossy();
        for stream in [&mut transcript.stdout, &mut transcript.stderr] {
            if stream.contains(&*folder) {
                *stream = stream.replace(&*folder, ".");
            }
        }
    }
}
