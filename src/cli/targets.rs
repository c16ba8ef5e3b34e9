//! The flags that name targets and say how they are run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_spec::Error;
use clap::Args;

use super::options::seconds;
use crate::campaign::prepare::{Choice, LaunchFlags, USUAL_FILE};
use crate::targets::command::launch::{Driver, Mode};

#[derive(Args, Clone)]
#[command(next_help_heading = "Target")]
pub(super) struct TargetFlags {
    /// A built-in interpreter: substitution, environment, lexical, dynamic, self-call, mixed, bytecode, lox, lox-machine, faulty:FAULT,
    /// or rules:NAME for a variant or a mistake
    #[arg(long = "impl", value_name = "NAME")]
    impls: Vec<String>,
    /// Target files; `bigstep init` writes one [default: bigstep.toml]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    target: Vec<PathBuf>,
    /// Racket files to load, and make the --call in
    #[arg(long, value_name = "FILE", num_args = 1..)]
    racket: Vec<PathBuf>,
    /// Python files to load, and make the --call in
    #[arg(long, value_name = "FILE", num_args = 1..)]
    python: Vec<PathBuf>,
    /// JavaScript files to load in Node, and make the --call in
    #[arg(long, value_name = "FILE", num_args = 1..)]
    node: Vec<PathBuf>,
    /// The expression that runs a program, with the word PROGRAM in its place
    #[arg(long, value_name = "EXPRESSION")]
    call: Option<String>,
    /// simpl, plai, abt, json, a built-in dialect or a dialect file [default: simpl, or plai with --racket]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    #[command(flatten)]
    process_flags: ProcessFlags,
    /// Copies of the target to run at once [default: one a core, and at most 8 for a command]
    #[arg(long, short, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// A command, run without a shell. `{}` stands for a file with the program, `{program}` for its text
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

#[derive(Args, Clone)]
pub(super) struct ProcessFlags {
    /// How programs reach the command [default: each]
    #[arg(long)]
    pub mode: Option<Mode>,
    /// A compiler or minifier that each program goes through first. It reads `{}` or standard input, and writes `{out}` or
    /// standard output
    #[arg(long, value_name = "COMMAND")]
    pub through: Option<String>,
    /// The time for one program [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The time for starting up [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub startup_timeout: Option<Duration>,
    /// Cap the memory of each process
    #[arg(long, value_name = "MB")]
    pub memory: Option<u64>,
}

impl TargetFlags {
    pub fn launch_flags(&self) -> LaunchFlags {
        let ProcessFlags { mode, through, timeout, startup_timeout, memory } = self.process_flags.clone();
        LaunchFlags {
            syntax: self.syntax.clone(),
            mode,
            through,
            timeout,
            startup_timeout,
            memory,
            jobs: self.jobs.map(usize::from),
        }
    }

    /// Each target that the flags name, or else the target file in the current folder.
    pub fn choices(&self) -> Result<Vec<Choice>, Error> {
        let mut all: Vec<Choice> = self.impls.iter().cloned().map(Choice::BuiltIn).collect();
        all.extend(self.target.iter().cloned().map(Choice::File));
        for (driver, paths) in
            [(Driver::Racket, &self.racket), (Driver::Python, &self.python), (Driver::Node, &self.node)]
        {
            all.extend(
                paths
                    .iter()
                    .map(|path| Choice::Driven(driver, path.clone(), self.call.clone().unwrap_or_default())),
            );
        }
        if !self.command.is_empty() {
            all.push(Choice::Command(self.command.clone()));
        }
        if all.is_empty() && Path::new(USUAL_FILE).exists() {
            all.push(Choice::File(USUAL_FILE.into()));
        }
        if all.is_empty() {
            return Err(Error::new(format!(
                "there is no {USUAL_FILE} here, which `bigstep init` writes; \
                 or name a target: --impl NAME, --target FILE, --racket, --python or --node FILE, or `-- COMMAND`"
            )));
        }
        match (all.iter().any(|choice| matches!(choice, Choice::Driven(..))), &self.call) {
            (false, Some(_)) => Err(Error::new("--call goes with --racket, --python or --node")),
            (true, None) => Err(Error::new(
                "--racket, --python and --node need --call, such as --call 'run(\"PROGRAM\")'; \
                 `bigstep init` with the same file finds the call",
            )),
            _ => Ok(all),
        }
    }

    /// The target of a subcommand that takes only one. `command` is its name, for the error.
    pub fn only(&self, command: &str) -> Result<Choice, Error> {
        let [only] =
            self.choices()?.try_into().map_err(|_| Error::new(format!("{command} takes one target")))?;
        Ok(only)
    }
}
