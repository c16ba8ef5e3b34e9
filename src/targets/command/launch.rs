//! How a command is started and given its programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use bigstep_spec::Error;
use serde::Deserialize;

use super::memory_limit::kernel_limit;
use super::patterns::Patterns;
use super::process::Process;
use super::shell::quote;

/// In a compiler's command: the file that it writes.
pub(super) const OUT: &str = "{out}";
/// No reply to a plain program has more bytes than this, so a prompt that loops can be stopped there.
pub(crate) const LONGEST_PLAIN_ANSWER: usize = 32 << 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mode {
    /// One process for each program
    #[default]
    Each,
    /// One program a line on standard input, one answer a line back
    Lines,
    /// Many programs in one file, one answer a line back
    Batch,
    /// One line of JSON each way, so that a program and its output may span lines
    Jsonl,
}

/// A script that loads a source file once, and then makes a call in it for each line that it reads. The order of
/// the variants is that of the names in `key`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Driver {
    Racket,
    Python,
    Node,
}

impl Driver {
    /// Its flag, and its key in a target file.
    pub fn key(self) -> &'static str {
        ["racket", "python", "node"][self as usize]
    }

    /// `call` as a person would type it, with `text` for the word PROGRAM. Where that word is a string, `text` is
    /// written as one. In Racket `'PROGRAM` is quoted data, so single quotes make no string there.
    pub(super) fn filled(self, call: &str, text: &str) -> String {
        let quoted = serde_json::json!(text).to_string();
        let call =
            if self == Driver::Racket { call.to_owned() } else { call.replace("'PROGRAM'", "\"PROGRAM\"") };
        call.split("\"PROGRAM\"").map(|part| part.replace("PROGRAM", text)).collect::<Vec<_>>().join(&quoted)
    }

    pub fn usual_syntax(self) -> &'static str {
        if self == Driver::Racket { "plai" } else { "simpl" }
    }
}

/// Whether a driver's `call` takes the program as data, and not as code of its own language.
pub(crate) fn is_quoted(call: &str) -> bool {
    ["'PROGRAM", "\"PROGRAM", "`PROGRAM", "quote PROGRAM"].iter().any(|form| call.contains(form))
}

/// All that is needed to start a target's processes. In `command`, `{}` stands for a file with the program,
/// and `{program}` for its text.
#[derive(Clone, Default)]
pub(crate) struct Launch {
    pub command: Vec<String>,
    /// With a driver, `command` is the interpreter that runs it, and these are the file and the call.
    pub driver: Option<(Driver, PathBuf, String)>,
    /// The command of a compiler that each program goes through first.
    pub through: Option<Vec<String>>,
    pub directory: Option<PathBuf>,
    pub environment: BTreeMap<String, String>,
    pub mode: Mode,
    /// Text after each program.
    pub after: String,
    pub patterns: Patterns,
    pub timeout: Duration,
    pub startup_timeout: Duration,
    pub memory_megabytes: Option<u64>,
    /// More bytes than this for one program count as endless, if there is reason to stop sooner than usual.
    pub most_output: Option<usize>,
}

impl Launch {
    /// Whether the protocol itself shows where each answer ends, so that no sentinel is needed.
    pub fn is_framed(&self) -> bool {
        self.driver.is_some() || self.mode == Mode::Jsonl
    }

    /// Whether the command has `placeholder`, such as `{}`, inside an argument or as the whole of its first word.
    pub fn mentions(&self, placeholder: &str) -> bool {
        self.command.iter().skip(1).any(|word| word.contains(placeholder)) || self.command[0] == placeholder
    }

    /// Refuses settings that do not go together, and a folder or a driver's file that is not there.
    pub fn check(&self) -> Result<(), Error> {
        Err(Error::new(match (&self.driver, &self.directory) {
            _ if self.command.is_empty() => "the command is empty".to_owned(),
            _ if self.through.as_ref().is_some_and(Vec::is_empty) => {
                "the compiler's command is empty".to_owned()
            }
            (None, _) if self.through.is_some() && self.mode == Mode::Lines => {
                "a compiler's output need not be one line, so --through does not go with `lines` mode".into()
            }
            (_, Some(directory)) if !directory.is_dir() => {
                format!("there is no folder {}", directory.display())
            }
            (Some((_, file, _)), _) if !file.is_file() => format!("there is no file {}", file.display()),
            (Some((.., call)), _) if !call.contains("PROGRAM") => {
                "the call must have the word PROGRAM where the program goes".into()
            }
            (Some(_), _) if self.mode != Mode::Lines => "a driver works in `lines` mode only".into(),
            _ if self.mode == Mode::Lines && self.mentions("{}") => {
                "in `lines` mode there is no file for `{}`; try --mode batch".into()
            }
            _ if self.mode == Mode::Jsonl && self.mentions("{}") => {
                "in `jsonl` mode there is no file for `{}`".into()
            }
            _ if self.mode != Mode::Each && self.mentions("{program}") => {
                "`{program}` takes one program, so it needs --mode each".into()
            }
            _ => return Ok(()),
        }))
    }

    /// What to try if the very first programs fail.
    pub fn advice(&self) -> &'static str {
        match self.driver {
            Some(_) => "Check --call and --syntax. `bigstep init`, with the same file, tries the usual ones.",
            None if self.mode == Mode::Jsonl => {
                "For each line {\"program\":…} the command has to print and flush a line {\"output\":…}."
            }
            None => {
                "Check the command, --language, --syntax and --mode. `bigstep init -- COMMAND` tries the usual ones."
            }
        }
    }

    /// How the compiler is started, so that it writes to `out` if it writes a file.
    pub(super) fn compiler(&self, out: &str) -> Option<Launch> {
        let command = self.through.as_ref()?.iter().map(|word| word.replace(OUT, out)).collect();
        Some(Launch { command, driver: None, mode: Mode::Each, through: None, ..self.clone() })
    }

    pub(super) fn compiles_to_file(&self) -> bool {
        self.through.iter().flatten().any(|word| word.contains(OUT))
    }

    /// The compiler's command, as a person would type it.
    pub fn compiler_line(&self) -> Option<String> {
        let quoted = |word: &String| if word.contains('{') { word.clone() } else { quote(word) };
        Some(self.through.as_ref()?.iter().map(quoted).collect::<Vec<_>>().join(" "))
    }

    /// Starts the command with `input` as its file or its argument, if it has a place for one. Otherwise the
    /// input is given back, to go to standard input. Files are written into the folder `scratch`.
    pub fn start(
        &self,
        input: String,
        scratch: &Path,
        extension: &str,
    ) -> Result<(Process, Option<String>), Error> {
        let write = |name: String, text: &str| {
            let path = scratch.join(name);
            std::fs::write(&path, text)
                .map_err(|cause| Error::new(format!("cannot write {}: {cause}", path.display())))?;
            Ok::<_, Error>(path.to_string_lossy().into_owned())
        };
        let file =
            if self.mentions("{}") { write(format!("program.{extension}"), &input)? } else { String::new() };
        let mut words = self.words(&file, input.trim_end());
        if let Some((driver, source, _)) = &self.driver {
            let script = match driver {
                Driver::Racket => write("driver.rkt".into(), include_str!("drivers/driver.rkt"))?,
                Driver::Python => write("driver.py".into(), include_str!("drivers/driver.py"))?,
                Driver::Node => write("driver.cjs".into(), include_str!("drivers/driver.cjs"))?,
            };
            words.extend([script, absolute(source).to_string_lossy().into_owned()]);
        }
        // Systems differ in which folder a relative path to the program starts from, so it is made absolute.
        if let Some(directory) = self.directory.as_ref()
            && words[0].contains(std::path::is_separator)
        {
            words[0] = absolute(&directory.join(&words[0])).to_string_lossy().into_owned();
        }
        if let Some(limit) = self.memory_megabytes.and_then(kernel_limit) {
            // Only the child itself can lower its limit before it runs. Its words pass through untouched.
            words.splice(
                0..0,
                ["/bin/sh".into(), "-c".into(), format!("{limit} && exec \"$@\""), "sh".into()],
            );
        }
        // Windows by itself finds only an `.exe`, and npm installs each tool as a `.cmd`.
        #[cfg(windows)]
        if let Ok(found) = which::which(&words[0]) {
            words[0] = found.to_string_lossy().into_owned();
        }
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).envs(&self.environment);
        if let Some(directory) = &self.directory {
            command.current_dir(directory);
        }
        // In a process that runs many programs, the harness writes a mark into the pipe of standard error, to
        // learn when it has read all of that. A driver writes such marks itself.
        let can_mark_stderr = matches!(self.mode, Mode::Lines | Mode::Jsonl) && self.driver.is_none();
        let process = Process::start(command, can_mark_stderr, self.memory_megabytes).map_err(|cause| {
            let hint = if self.command[0].contains(' ') {
                "; commands run without a shell, so give each word apart"
            } else {
                ""
            };
            Error::new(format!("cannot start `{}`: {cause}{hint}", self.command[0]))
        })?;
        Ok((process, (file.is_empty() && !self.mentions("{program}")).then_some(input)))
    }

    /// The command, with its places filled. A program may hold `{}` itself, so it goes in last.
    pub(super) fn words(&self, file: &str, program: &str) -> Vec<String> {
        self.command.iter().map(|word| word.replace("{}", file).replace("{program}", program)).collect()
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
