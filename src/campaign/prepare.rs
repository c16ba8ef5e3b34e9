//! From a target as the user named it to one that is ready to run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_impls::lox;
use bigstep_spec::{Error, Language};

use super::built_in::{built_in, cores};
use crate::dialect::{Dialect, Writer};
use crate::judge::{Contract, IdleOption, Plan};
use crate::targets::command::Command;
use crate::targets::command::file::{Description, split};
use crate::targets::command::launch::{Driver, Launch, Mode};
use crate::targets::command::shell::quote;
use crate::targets::{Pool, Target};
use crate::terms::Terms;

/// The target file that is used if no target is named.
pub(crate) const USUAL_FILE: &str = "bigstep.toml";

/// The copies of a command that run at once unless the user says otherwise. Each may take much memory.
const MOST_JOBS: usize = 8;

/// A target as the user named it. Nothing has been read yet, so that one bad file cannot stop the others.
pub(crate) enum Choice {
    BuiltIn(String),
    File(PathBuf),
    /// With the call.
    Driven(Driver, PathBuf, String),
    Command(Vec<String>),
}

/// How the flags say that a command is to be run, over what its file says.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub syntax: Option<String>,
    pub mode: Option<Mode>,
    pub through: Option<String>,
    pub timeout: Option<Duration>,
    pub startup_timeout: Option<Duration>,
    pub memory: Option<u64>,
    pub jobs: Option<usize>,
}

impl Settings {
    /// Those that are given, and that say how a process is run.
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

pub(crate) struct Ready {
    pub name: String,
    pub contract: Contract,
    pub pool: Pool<'static>,
    /// The command that each program goes through first.
    pub compiler: Option<String>,
    /// The flags for running a command that this target has no use for.
    pub idle_settings: Vec<IdleOption>,
    is_batch: bool,
}

impl Ready {
    /// How many generated programs `check` sends unless it is told.
    pub fn usual_count(&self) -> u64 {
        Plan::usual_count(self.pool.take(0).pace(), self.is_batch)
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

    /// `flags` are the terms on the command line.
    pub fn prepare(&self, settings: &Settings, flags: &Terms) -> Result<Ready, Error> {
        let load = |language| {
            settings.syntax.as_ref().map(|name| Dialect::load(name, Path::new(""), language)).transpose()
        };
        let Description { name, launch, dialect, terms } = match self {
            Choice::BuiltIn(_) if settings.through.is_some() => {
                return Err(Error::new("--through needs a command that runs what the compiler makes"));
            }
            Choice::BuiltIn(name) => {
                // An interpreter that is called as a language is for that language.
                let implied = (name == lox::NAME && flags.language.is_none())
                    .then(|| Language::open(name, Path::new("")))
                    .transpose()?;
                let terms = Terms { language: implied.or(flags.language), ..flags.clone() };
                let (contract, pool) = built_in(name, &terms, load(terms.language())?, settings.jobs)?;
                return Ok(Ready {
                    name: name.clone(),
                    contract,
                    pool,
                    compiler: None,
                    idle_settings: settings.for_commands(),
                    is_batch: false,
                });
            }
            Choice::File(file) => Description::open(file, flags.language)?,
            Choice::Driven(driver, file, call) => {
                Description::of_driver(*driver, file, call, flags.language())?
            }
            Choice::Command(words) => Description::of_command(words.clone(), flags.language())?,
        };
        let through = settings
            .through
            .as_deref()
            .map(split)
            .transpose()
            .map_err(|why| Error::new(why).within("--through"))?;
        let launch = Launch {
            through: through.or(launch.through),
            mode: settings.mode.unwrap_or(launch.mode),
            timeout: settings.timeout.unwrap_or(launch.timeout),
            startup_timeout: settings.startup_timeout.unwrap_or(launch.startup_timeout),
            memory_megabytes: settings.memory.or(launch.memory_megabytes),
            ..launch
        };
        let dialect = load(dialect.language())?.unwrap_or(dialect);
        let mut terms = flags.over(&terms)?.within(&dialect.bounds);
        if launch.through.is_some() && terms.language().compilers_drop_errors {
            terms.bounds.no_errors.get_or_insert(true);
        }
        let contract = Contract::new(&terms, &dialect.reach())?;
        let is_batch = launch.mode == Mode::Batch;
        let compiler = launch.compiler_line();
        let first = Command::new(
            launch,
            Writer::new(dialect, &terms.bounds),
            &contract.rules,
            self.again(settings, flags),
        )?;
        let twins = (1..settings.jobs.unwrap_or_else(|| cores().min(MOST_JOBS)))
            .map(|_| first.twin())
            .collect::<Result<Vec<_>, _>>()?;
        let pool =
            Pool::new([first].into_iter().chain(twins).map(|command| Box::new(command) as Box<dyn Target>));
        Ok(Ready { name, contract, pool, compiler, idle_settings: Vec::new(), is_batch })
    }

    /// The words of a `check` with the same driver and rules.
    fn again(&self, settings: &Settings, flags: &Terms) -> String {
        let mut options = match self {
            Choice::Driven(driver, _, call) => {
                vec![(driver.key(), Some(self.name())), ("call", Some(call.clone()))]
            }
            _ => vec![("target", Some(self.name()))],
        };
        options.extend([
            ("language", flags.language.map(|language| language.name.clone())),
            ("syntax", settings.syntax.clone()),
            ("through", settings.through.clone()),
            ("level", flags.level.clone()),
            ("with", Some(flags.with.join(",")).filter(|list| !list.is_empty())),
            ("rules", flags.rules.clone()),
            ("timeout", settings.timeout.map(|time| time.as_secs_f64().to_string())),
            ("memory", settings.memory.map(|memory| memory.to_string())),
        ]);
        let options =
            options.iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", quote(value.as_ref()?))));
        let strict = if flags.strict_errors { " --strict-errors" } else { "" };
        format!("bigstep check{}{strict}", options.collect::<String>())
    }
}
