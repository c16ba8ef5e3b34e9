//! Turns a target as the user has named it into one that is ready to run, with its contract and a copy for
//! each job.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_impls::lox;
use bigstep_spec::{Error, Language};

use super::built_in::{built_in, cores};
use crate::dialect::{Dialect, Writer};
use crate::judge::{Contract, IdleOption, Plan, learn_type_answers};
use crate::settings::Settings;
use crate::targets::command::Command;
use crate::targets::command::file::{Description, split};
use crate::targets::command::launch::{Driver, Launch, Mode};
use crate::targets::command::shell::quote;
use crate::targets::{Pool, Target};

/// The target file that is used if no target is named.
pub(crate) const USUAL_FILE: &str = "bigstep.toml";

/// The copies of a command that run at once unless the user says otherwise. Each may take much memory.
const MOST_JOBS: usize = 8;

/// A target as the user named it. Nothing has been read yet, so that one bad file cannot stop the others.
pub(crate) enum Choice {
    /// The name after `--impl`.
    BuiltIn(String),
    /// A target file.
    File(PathBuf),
    /// A source file that a driver loads, with the call that runs a program.
    Driven(Driver, PathBuf, String),
    /// The words after `--`.
    Command(Vec<String>),
}

/// How the flags say that a command is to be run, over what its file says.
#[derive(Clone, Default)]
pub(crate) struct LaunchFlags {
    pub syntax: Option<String>,
    pub mode: Option<Mode>,
    /// The command line of a compiler that each program goes through first.
    pub through: Option<String>,
    pub timeout: Option<Duration>,
    pub startup_timeout: Option<Duration>,
    /// The most megabytes for each process.
    pub memory: Option<u64>,
    pub jobs: Option<usize>,
}

impl LaunchFlags {
    /// Those of the flags that a built-in interpreter has no use for.
    fn for_commands(&self) -> Vec<IdleOption> {
        let flags = [
            ("--mode", self.mode.is_some()),
            ("--timeout", self.timeout.is_some()),
            ("--startup-timeout", self.startup_timeout.is_some()),
            ("--memory", self.memory.is_some()),
        ];
        let given = flags.into_iter().filter(|(_, is_given)| *is_given);
        given.map(|(flag, _)| IdleOption::new(flag, "a built-in interpreter is no process")).collect()
    }
}

/// A target with its contract. It has not been calibrated yet.
pub(crate) struct Ready {
    pub name: String,
    pub contract: Contract,
    pub pool: Pool<'static>,
    /// The command that each program goes through first.
    pub compiler: Option<String>,
    /// The flags for running a command that this target has no use for.
    pub idle_options: Vec<IdleOption>,
    is_batch: bool,
}

impl Ready {
    /// How many generated programs `check` sends unless it is told.
    pub fn usual_count(&self) -> u64 {
        Plan::usual_count(&self.contract, self.pool.take(0).pace(), self.is_batch)
    }
}

impl Choice {
    pub fn name(&self) -> String {
        match self {
            Choice::BuiltIn(name) => name.clone(),
            Choice::File(path) | Choice::Driven(_, path, _) => path.display().to_string(),
            Choice::Command(words) => words.join(" "),
        }
    }

    /// `flags` are the settings on the command line, which beat those of a target file.
    pub fn prepare(&self, launch_flags: &LaunchFlags, flags: &Settings) -> Result<Ready, Error> {
        // Loads the dialect of `--syntax`, if there is one. The empty path makes a file's name relative to
        // the current folder.
        let load = |language| {
            launch_flags.syntax.as_ref().map(|name| Dialect::load(name, Path::new(""), language)).transpose()
        };
        let Description { name, launch, dialect, settings } = match self {
            Choice::BuiltIn(_) if launch_flags.through.is_some() => {
                return Err(Error::new("--through needs a command that runs what the compiler makes"));
            }
            Choice::BuiltIn(name) => {
                // `--impl lox` implies `--language lox`.
                let implied = ([lox::NAME, lox::MACHINE_NAME].contains(&name.as_str())
                    && flags.language.is_none())
                .then(|| Language::open(lox::NAME, Path::new("")))
                .transpose()?;
                let settings = Settings { language: implied.or(flags.language), ..flags.clone() };
                let (contract, pool) =
                    built_in(name, &settings, load(settings.language())?, launch_flags.jobs)?;
                return Ok(Ready {
                    name: name.clone(),
                    contract,
                    pool,
                    compiler: None,
                    idle_options: launch_flags.for_commands(),
                    is_batch: false,
                });
            }
            Choice::File(file) => Description::open(file, flags.language)?,
            Choice::Driven(driver, file, call) => {
                Description::of_driver(*driver, file, call, flags.language())?
            }
            Choice::Command(words) => Description::of_command(words.clone(), flags.language())?,
        };
        let through = launch_flags
            .through
            .as_deref()
            .map(split)
            .transpose()
            .map_err(|why| Error::new(why).within("--through"))?;
        let launch = Launch {
            through: through.or(launch.through),
            mode: launch_flags.mode.unwrap_or(launch.mode),
            timeout: launch_flags.timeout.unwrap_or(launch.timeout),
            startup_timeout: launch_flags.startup_timeout.unwrap_or(launch.startup_timeout),
            memory_megabytes: launch_flags.memory.or(launch.memory_megabytes),
            ..launch
        };
        let dialect = load(dialect.language())?.unwrap_or(dialect);
        // The flags beat the target file, and the dialect supplies the limits that both leave open.
        let mut settings = flags.over(&settings)?.within(&dialect.bounds);
        // A compiler may optimise an error away, so by default no program with an error is sent through one.
        if launch.through.is_some() && settings.language().implementations.compilers_drop_errors {
            settings.bounds.no_errors.get_or_insert(true);
        }
        let contract = Contract::new(&settings, &dialect.capabilities())?;
        let is_batch = launch.mode == Mode::Batch;
        let compiler = launch.compiler_line();
        let mut first = Command::new(
            launch,
            Writer::new(dialect, &settings.bounds),
            &contract.rules,
            self.again(launch_flags, flags),
        )?;
        let contract = learn_type_answers(contract, &mut first)?;
        let twins = (1..launch_flags.jobs.unwrap_or_else(|| cores().min(MOST_JOBS)))
            .map(|_| first.twin())
            .collect::<Result<Vec<_>, _>>()?;
        let pool =
            Pool::new([first].into_iter().chain(twins).map(|command| Box::new(command) as Box<dyn Target>));
        Ok(Ready { name, contract, pool, compiler, idle_options: Vec::new(), is_batch })
    }

    /// The start of a `bigstep check` command with the same driver and rules, by which a finding can be
    /// repeated.
    fn again(&self, launch_flags: &LaunchFlags, flags: &Settings) -> String {
        let mut options = match self {
            Choice::Driven(driver, _, call) => {
                vec![(driver.key(), Some(self.name())), ("call", Some(call.clone()))]
            }
            _ => vec![("target", Some(self.name()))],
        };
        options.extend([
            ("language", flags.language.map(|language| language.name.clone())),
            ("syntax", launch_flags.syntax.clone()),
            ("through", launch_flags.through.clone()),
            ("level", flags.level.clone()),
            ("with", Some(flags.with.join(",")).filter(|list| !list.is_empty())),
            ("rules", flags.rules.clone()),
            ("timeout", launch_flags.timeout.map(|time| time.as_secs_f64().to_string())),
            ("memory", launch_flags.memory.map(|memory| memory.to_string())),
        ]);
        let options =
            options.iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", quote(value.as_ref()?))));
        let strict = if flags.strict_errors { " --strict-errors" } else { "" };
        let types = if flags.types { " --types" } else { "" };
        format!("bigstep check{}{strict}{types}", options.collect::<String>())
    }
}
