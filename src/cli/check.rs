//! `check`, `fuzz` and `shrink`: each makes a plan, and runs it against its targets.

use std::path::PathBuf;
use std::time::Duration;

use bigstep_spec::{Error, Expr, Limits};
use clap::Args;

use super::Status;
use super::campaign::{Campaign, Steering};
use super::options::{Language, Mistakes, load_cases, seconds, select, size};
use super::outputs::Outputs;
use super::programs::Input;
use super::targets::{Ready, Targets};
use crate::corpus::{self, Case};
use crate::run::plan::Plan;

#[derive(Args)]
pub(super) struct Check {
    /// How many generated programs follow the corpus [default: 400 to 20000, by the mode]
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Add the cases in a folder
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Run only the cases with this in their names
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Run only this program, in the `simpl` syntax
    #[arg(short, value_name = "PROGRAM", allow_hyphen_values = true, conflicts_with_all = ["programs", "corpus", "filter"])]
    e: Option<String>,
    #[command(flatten)]
    steering: Steering,
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    outputs: Outputs,
}

/// The cases, and then `count` generated programs.
pub(super) fn conformance(ready: &Ready, cases: &[Case], count: Option<u64>, seed: u64) -> Plan {
    let count = count.unwrap_or_else(|| Plan::usual_count(ready.pool.take(0).pace(), ready.is_batch));
    let programs = cases.iter().map(|case| case.program.clone()).collect();
    Plan::random(&ready.contract, Some(count), seed, None).with_cases(&ready.contract, programs)
}

fn only(ready: &Ready, program: &Expr) -> Result<Plan, Error> {
    let refuse = |why| Error::new(format!("the target cannot be held to this program: {why}"));
    ready.contract.admit(program).map_err(refuse)?;
    Ok(Plan { listed: vec![program.clone()], ..Plan::random(&ready.contract, Some(0), 0, None) })
}

impl Check {
    pub fn run(self) -> Result<Status, Error> {
        let program: Option<Expr> = self.e.as_deref().map(str::parse).transpose()?;
        let own = load_cases(&self.corpus)?;
        let cases = select([own.clone(), corpus::built_in()].concat(), &self.filter)?;
        let count = self.programs.or((!self.filter.is_empty()).then_some(0));
        let campaign = Campaign::new("check", &self.steering, &self.targets, &self.language, &self.outputs);
        campaign.run(&|ready| {
            own.iter().try_for_each(|case| case.agrees_with(&ready.contract.rules))?;
            program.as_ref().map_or_else(
                || Ok(conformance(ready, &cases, count, self.steering.seed)),
                |program| only(ready, program),
            )
        })
    }
}

#[derive(Args)]
pub(super) struct Fuzz {
    /// Stop after this many programs, over all shards
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Stop after this time [default: 10, unless --programs is given]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The mean size of a program, in nodes [default: a mix of sizes]
    #[arg(long, value_parser = size)]
    size: Option<usize>,
    #[command(flatten)]
    steering: Steering,
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    outputs: Outputs,
}

impl Fuzz {
    pub fn run(self) -> Result<Status, Error> {
        let time = self.time.or(self.programs.is_none().then_some(Duration::from_secs(10)));
        let campaign = Campaign::new("fuzz", &self.steering, &self.targets, &self.language, &self.outputs);
        Campaign { time, ..campaign }
            .run(&|ready| Ok(Plan::random(&ready.contract, self.programs, self.steering.seed, self.size)))
    }
}

#[derive(Args)]
pub(super) struct Shrink {
    #[command(flatten)]
    input: Input,
    /// The syntax of the program [default: by the file's extension]
    #[arg(long, value_name = "SYNTAX")]
    from: Option<String>,
    #[command(flatten)]
    mistakes: Mistakes,
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    outputs: Outputs,
}

impl Shrink {
    pub fn run(self) -> Result<Status, Error> {
        let program = self.input.read(self.from.as_deref(), &Limits::DEFAULT)?.program;
        // The user's own program may be beyond what is sent unasked.
        let ready = self.targets.prepare(&self.targets.only("shrink")?, &self.language, |_| {})?;
        let stress = ready.contract.admit(&program).is_err();
        let steering = Steering::first(self.mistakes);
        let campaign = Campaign::new("shrink", &steering, &self.targets, &self.language, &self.outputs);
        Campaign { stress, ..campaign }.run(&|ready| only(ready, &program))
    }
}
