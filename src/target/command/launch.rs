//! How a command is started and given its programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use bigstep_spec::{Error, Features, Rules};
use serde::Deserialize;

use super::ceiling::kernel_limit;
use super::printing::Printing;
use super::process::Process;
use super::reading::Reader;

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

/// A script that loads a source file once, and then makes a call in it for each line that it reads.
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

    pub fn usual_syntax(self) -> &'static str {
        if self == Driver::Racket { "plai" } else { "simpl" }
    }
}

/// What a driver is sent: two JSON strings, each on a line. Racket reads those as they are, and so is spared its
/// JSON library, which takes as long to load as Racket itself.
pub(super) fn request(call: &str, program: &str) -> String {
    format!("{}\n{}\n", serde_json::json!(call), serde_json::json!(program))
}

/// Whether a driver's `call` takes the program as data, and not as code of its own language.
pub(crate) fn is_quoted(call: &str) -> bool {
    ["'PROGRAM", "\"PROGRAM", "`PROGRAM", "quote PROGRAM"].iter().any(|form| call.contains(form))
}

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
    pub reader: Reader,
    /// Only a language that prints has this.
    pub printing: Option<Arc<Printing>>,
    pub timeout: Duration,
    pub startup_timeout: Duration,
    pub memory_megabytes: Option<u64>,
}

impl Launch {
    /// This launch, with the answers that these rules and features can give.
    pub fn reading(mut self, rules: &Rules, features: Features) -> Launch {
        self.reader.spellings = rules.spellings().clone();
        self.printing = rules.language().prints.then(|| Printing::new(rules, features).into());
        self
    }

    /// Whether each answer is a line of JSON, and so needs no sentinel.
    pub fn is_framed(&self) -> bool {
        self.driver.is_some() || self.mode == Mode::Jsonl
    }

    /// Whether it takes one program a line in a language that prints, so that an answer has any number of lines.
    pub fn is_prompt(&self) -> bool {
        self.mode == Mode::Lines && self.driver.is_none() && self.printing.is_some()
    }

    pub fn mentions(&self, placeholder: &str) -> bool {
        self.command.iter().skip(1).any(|word| word.contains(placeholder)) || self.command[0] == placeholder
    }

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

    /// Starts the command with `input` as its file or its argument, if it has a place for one.
    /// Gives back the input if it has still to go to standard input.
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
        if let Some(directory) =
            self.directory.as_ref().filter(|_| words[0].contains(std::path::is_separator))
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
        let process = Process::start(command, self.is_prompt(), self.memory_megabytes).map_err(|cause| {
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
