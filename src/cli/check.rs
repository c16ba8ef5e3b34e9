//! `check`, `fuzz`, `shrink` and `identify`: each makes a plan, and runs it against its targets.

use std::path::PathBuf;
use std::time::Duration;

use bigstep_spec::{Error, Limits};
use clap::Args;

use super::options::{MistakeFlags, seconds, size};
use super::outputs::Status;
use super::programs::Input;
use super::run_flags::{CampaignFlags, RunFlags};
use crate::campaign::identify::identify;
use crate::campaign::{Campaign, Command};
use crate::corpus::Seeds;
use crate::judge::Plan;
use crate::report::profile;
use crate::{corpus, interrupt};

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
    /// Run only this program, in the language's own syntax; for simpl, also in `plai` or `json`
    #[arg(short, value_name = "PROGRAM", allow_hyphen_values = true, conflicts_with_all = ["programs", "corpus", "filter"])]
    e: Option<String>,
    /// Stop after this time. A check that has found nothing by then has no verdict
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    #[command(flatten)]
    campaign_flags: CampaignFlags,
    #[command(flatten)]
    run_flags: RunFlags,
}

impl Check {
    pub fn run(self) -> Result<Status, Error> {
        // A filter asks for certain cases, so no generated programs follow unless they are asked for too.
        let count = self.programs.or((!self.filter.is_empty()).then_some(0));
        self.run_flags.run(
            &Campaign { time: self.time, ..self.campaign_flags.campaign(Command::Check)? },
            self.campaign_flags.resume.as_ref(),
            &|ready| {
                let contract = &ready.contract;
                let count = count.unwrap_or_else(|| ready.usual_count());
                let language = contract.language();
                // A program after `-e` keeps its spacing and comments, and errors in it call it "-e". Any
                // other plan is the cases and then generated programs.
                match &self.e {
                    Some(text) => Plan::only(
                        contract,
                        &language.read_exactly(&language.source("-e", text), &Limits::DEFAULT)?,
                    ),
                    None => Plan::conformance(
                        contract,
                        &corpus::load_all(&self.corpus, language)?,
                        &self.filter,
                        count,
                        self.campaign_flags.seed,
                    )
                    .map(|plan| plan.enlarged(contract)),
                }
            },
        )
    }
}

#[derive(Args)]
pub(super) struct Fuzz {
    /// Stop after this many programs, over all shards
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Stop after this time, start-up and shrinking included [default: 10, unless --programs is given]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The mean size of a program, in nodes [default: a mix of sizes]
    #[arg(long, value_parser = size)]
    size: Option<usize>,
    /// Vary the programs in a folder, and splice them with each other and with generated ones [default: the corpus]
    #[arg(long, value_name = "DIR")]
    seeds: Vec<PathBuf>,
    #[command(flatten)]
    campaign_flags: CampaignFlags,
    #[command(flatten)]
    run_flags: RunFlags,
}

impl Fuzz {
    pub fn run(self) -> Result<Status, Error> {
        let time = self.time.or(self.programs.is_none().then_some(Duration::from_secs(10)));
        let campaign = Campaign { time, ..self.campaign_flags.campaign(Command::Fuzz)? };
        self.run_flags.run(&campaign, self.campaign_flags.resume.as_ref(), &|ready| {
            let contract = &ready.contract;
            let seeds = Seeds::load(&self.seeds, contract.language())?;
            let plan = Plan::random(contract, self.programs, self.campaign_flags.seed, self.size);
            Ok(plan.varied(contract, seeds).enlarged(contract))
        })
    }
}

#[derive(Args)]
pub(super) struct Shrink {
    #[command(flatten)]
    input: Input,
    /// The syntax of the program [default: by the file's extension]
    #[arg(long, value_name = "SYNTAX")]
    from: Option<String>,
    /// Stop after this time, with the smallest program so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    #[command(flatten)]
    mistakes: MistakeFlags,
    #[command(flatten)]
    run_flags: RunFlags,
}

impl Shrink {
    pub fn run(self) -> Result<Status, Error> {
        // This refuses a call with more than one target.
        self.run_flags.targets.only("shrink")?;
        let campaign = Campaign {
            command: Command::Shrink,
            mistakes: self.mistakes.load()?,
            first: true,
            time: self.time,
            ..Campaign::default()
        };
        // Shrinking is a run of one program with no report to resume. The diagnosis shrinks the program if it fails.
        self.run_flags.run(&campaign, None, &|ready| {
            Plan::only(
                &ready.contract,
                &self.input.read_exactly(ready.contract.language(), self.from.as_deref())?,
            )
        })
    }
}

#[derive(Args)]
pub(super) struct Identify {
    #[command(flatten)]
    mistakes: MistakeFlags,
    #[command(flatten)]
    run_flags: RunFlags,
}

impl Identify {
    /// The exit status is 0 if some known rules fit every answer, and 1 if none do.
    pub fn run(self) -> Result<Status, Error> {
        let RunFlags { targets, language, outputs } = &self.run_flags;
        let campaign =
            Campaign { command: Command::Identify, mistakes: self.mistakes.load()?, ..Campaign::default() };
        // The sink delivers the report to the terminal and the files. There is no report to resume.
        let mut sink = outputs.open(None)?;
        let ready = targets.only("identify")?.prepare(&targets.launch_flags(), &language.settings()?)?;
        // From here on, Ctrl-C ends the run with a report.
        interrupt::listen();
        let report = identify(&campaign, &ready, |plan| sink.watch(plan))?;
        let status = match report.rules_that_fit {
            _ if !report.run.complete => Status::Wrong,
            Some(_) => Status::Conforms,
            None => Status::Diverges,
        };
        sink.tell(|paint| profile::to_text(&report, paint, sink.detail))?;
        sink.keep(report)?;
        sink.finish().map(|_| status)
    }
}
