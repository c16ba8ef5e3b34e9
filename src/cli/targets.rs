//! From flags to targets that are ready to run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_impls::faulty::Faulty;
use bigstep_impls::{INTERPRETERS, Interpreter};
use bigstep_spec::{Error, Expr, Features, Outcome};
use clap::Args;

use super::options::{Language, seconds};
use crate::answer::{Reply, Trouble};
use crate::command::Command;
use crate::command::file::Description;
use crate::command::launch::{Driver, Mode, quote};
use crate::contract::{Contract, Terms};
use crate::dialect::{Dialect, Writer};
use crate::run::pool::Pool;
use crate::target::{InProcess, Target};

#[derive(Args, Clone)]
#[command(next_help_heading = "Target")]
pub(super) struct Targets {
    /// A built-in interpreter: substitution, environment, lexical, dynamic, self-call, mixed, bytecode, or faulty:FAULT
    #[arg(long = "impl", value_name = "NAME")]
    impls: Vec<String>,
    /// Target files; `bigstep init` writes one
    #[arg(long, value_name = "FILE", num_args = 1..)]
    target: Vec<PathBuf>,
    /// Racket files to load, and make the --call in
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "call")]
    racket: Vec<PathBuf>,
    /// Python files to load, and make the --call in
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "call")]
    python: Vec<PathBuf>,
    /// The expression that runs a program, with the word PROGRAM in its place
    #[arg(long, value_name = "EXPRESSION")]
    call: Option<String>,
    /// simpl, plai, abt, json, a built-in dialect or a dialect file [default: simpl, or plai with --racket]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    /// How programs reach the command [default: each]
    #[arg(long)]
    mode: Option<Mode>,
    /// The time for one program [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The time for starting up [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    startup_timeout: Option<Duration>,
    /// Cap the memory of each process
    #[arg(long, value_name = "MB")]
    memory: Option<u64>,
    /// Copies of the target to run at once [default: 1, or one a core for a built-in interpreter]
    #[arg(long, short, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// A command, run without a shell. `{}` stands for a file with the program, `{program}` for its text
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// A target as the user named it. Nothing has been read yet, so that one bad file cannot stop the others.
pub(super) enum Choice<'t> {
    BuiltIn(&'t str),
    File(&'t Path),
    Driven(Driver, &'t Path),
    Command,
}

pub(super) struct Ready {
    pub name: String,
    pub contract: Contract,
    pub pool: Pool<'static>,
    pub is_batch: bool,
}

impl Targets {
    pub fn choices(&self) -> Result<Vec<(String, Choice<'_>)>, Error> {
        let mut all: Vec<(String, Choice)> =
            self.impls.iter().map(|name| (name.clone(), Choice::BuiltIn(name))).collect();
        all.extend(self.target.iter().map(|path| (path.display().to_string(), Choice::File(path))));
        for (driver, paths) in [(Driver::Racket, &self.racket), (Driver::Python, &self.python)] {
            all.extend(paths.iter().map(|path| (path.display().to_string(), Choice::Driven(driver, path))));
        }
        all.extend((!self.command.is_empty()).then(|| (self.command.join(" "), Choice::Command)));
        if all.is_empty() {
            return Err(Error::new(
                "name a target: --impl NAME, --target FILE, --racket or --python FILE, or `-- COMMAND`",
            ));
        } else if self.call.is_some() && self.racket.is_empty() && self.python.is_empty() {
            return Err(Error::new("--call goes with --racket or --python"));
        }
        Ok(all)
    }

    pub fn only(&self, command: &str) -> Result<Choice<'_>, Error> {
        let mut all = self.choices()?;
        all.pop()
            .filter(|_| all.is_empty())
            .map(|(_, choice)| choice)
            .ok_or_else(|| Error::new(format!("{command} takes one target")))
    }

    /// `adjust` has the last word on the terms.
    pub fn prepare(
        &self,
        choice: &Choice,
        language: &Language,
        adjust: impl FnOnce(&mut Terms),
    ) -> Result<Ready, Error> {
        let syntax = self.syntax.as_ref().map(|name| Dialect::load(name, Path::new(""))).transpose()?;
        let path = |path: &Path| quote(&path.to_string_lossy());
        let call = self.call.as_deref().unwrap_or("");
        let (mut description, named) = match choice {
            Choice::BuiltIn(name) => {
                let mut terms = language.over(&Terms::default());
                adjust(&mut terms);
                return self.built_in(
                    name,
                    &terms,
                    syntax.map_or(Features::ALL, |dialect| dialect.features()),
                );
            }
            Choice::File(file) => (Description::open(file)?, format!(" --target {}", path(file))),
            Choice::Driven(driver, file) => {
                let flag = if *driver == Driver::Racket { "racket" } else { "python" };
                (
                    Description::of_driver(*driver, file, call)?,
                    format!(" --{flag} {} --call {}", path(file), quote(call)),
                )
            }
            Choice::Command => (Description::of_command(self.command.clone())?, String::new()),
        };
        let launch = &mut description.launch;
        launch.mode = self.mode.unwrap_or(launch.mode);
        launch.timeout = self.timeout.unwrap_or(launch.timeout);
        launch.startup_timeout = self.startup_timeout.unwrap_or(launch.startup_timeout);
        launch.memory_megabytes = self.memory.or(launch.memory_megabytes);
        let dialect = syntax.unwrap_or(description.dialect);
        let mut terms = language.over(&description.terms);
        terms.bounds = terms.bounds.over(&dialect.bounds);
        adjust(&mut terms);
        let contract = Contract::new(&terms, dialect.features())?;
        let is_batch = description.launch.mode == Mode::Batch;
        let first = Command::new(
            description.launch,
            Writer::new(dialect, &terms.bounds),
            self.again(choice, named, &terms),
        )?;
        let twins = (1..self.jobs.unwrap_or(1)).map(|_| first.twin()).collect::<Result<Vec<_>, _>>()?;
        let pool =
            Pool::new([first].into_iter().chain(twins).map(|command| Box::new(command) as Box<dyn Target>));
        Ok(Ready { name: description.name, contract, pool, is_batch })
    }

    /// The words of a `check` with the same target and rules: those before `-e`, and those after it.
    fn again(&self, choice: &Choice, named: String, terms: &Terms) -> (String, String) {
        let flags = [
            ("syntax", self.syntax.clone()),
            ("mode", self.mode.map(|mode| format!("{mode:?}").to_lowercase())),
            ("rules", terms.rules.clone()),
            ("timeout", self.timeout.map(|time| time.as_secs_f64().to_string())),
            ("memory", self.memory.map(|memory| memory.to_string())),
        ];
        let flags: String = flags
            .iter()
            .filter_map(|(flag, value)| Some(format!(" --{flag} {}", quote(value.as_ref()?))))
            .collect();
        let switches = [(" --strict-errors", terms.strict_errors), (" --stress", terms.stress)];
        let switches: String = switches.iter().filter(|(_, on)| *on).map(|(switch, _)| *switch).collect();
        let words: Vec<String> = self.command.iter().map(|word| quote(word)).collect();
        let command = if matches!(choice, Choice::Command) {
            format!(" -- {}", words.join(" "))
        } else {
            String::new()
        };
        (format!("bigstep check{named}{flags}{switches}"), command)
    }

    fn built_in(&self, name: &str, terms: &Terms, writable: Features) -> Result<Ready, Error> {
        let jobs = self
            .jobs
            .map(usize::from)
            .or(std::thread::available_parallelism().ok().map(usize::from))
            .unwrap_or(1);
        let (features, pool) = if let Some(faults) = name.strip_prefix("faulty:") {
            let faulty = Faulty::named(faults)?;
            (faulty.features(), copies(jobs, move |program| faulty.run(program)))
        } else {
            let known = INTERPRETERS.iter().map(|interpreter| interpreter.name).chain(["faulty:FAULT"]);
            let interpreter =
                Interpreter::named(name).ok_or_else(|| Error::unknown("interpreter", name, known))?;
            (interpreter.features(), copies(jobs, interpreter.run))
        };
        Ok(Ready {
            name: name.into(),
            contract: Contract::new(terms, features.intersection(writable))?,
            pool,
            is_batch: false,
        })
    }
}

pub(super) fn reply(outcome: Option<Outcome>) -> Reply {
    outcome.map_or_else(
        || Reply::Trouble(Trouble::Hang, "no end".into()),
        |outcome| Reply::Answer(outcome.into()),
    )
}

fn copies(jobs: usize, run: impl Fn(&Expr) -> Option<Outcome> + Clone + Send + 'static) -> Pool<'static> {
    Pool::new(
        vec![run; jobs]
            .into_iter()
            .map(|run| Box::new(InProcess(move |e: &Expr| reply(run(e)))) as Box<dyn Target>),
    )
}
