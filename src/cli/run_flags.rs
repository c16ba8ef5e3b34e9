//! What the commands that run targets share: their flags, and the loop over the targets.

use std::path::PathBuf;

use bigstep_spec::Error;
use clap::Args;

use super::options::{MistakeFlags, SettingFlags, note_unread_language};
use super::outputs::{OutputFlags, Status};
use super::targets::TargetFlags;
use crate::campaign::prepare::Choice;
use crate::campaign::{Campaign, Command, Planner};
use crate::report::json;
use crate::{interrupt, stored};

#[derive(Args)]
pub(super) struct CampaignFlags {
    /// Chooses the random programs
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Stop at the first finding
    #[arg(long)]
    first: bool,
    /// Run part I of N, counting from 1; `bigstep merge` joins the parts
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Go on from this JSON report, and keep it up to date
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
    /// Let the failures in this file pass, for as long as they fail
    #[arg(long, value_name = "FILE", conflicts_with = "first")]
    baseline: Option<PathBuf>,
    /// Write the failures found to this file, and pass
    #[arg(long, value_name = "FILE", conflicts_with_all = ["first", "shard", "resume"])]
    write_baseline: Option<PathBuf>,
    #[command(flatten)]
    mistakes: MistakeFlags,
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let valid = numbers.filter(|(index, count)| (1..=*count).contains(index) && *count <= 1_000_000);
    valid.ok_or("a shard is I/N, with I from 1 to N, such as 2/4".into())
}

impl CampaignFlags {
    pub fn campaign(&self, command: Command) -> Result<Campaign, Error> {
        self.write_baseline.as_deref().map(stored::check_writable).transpose()?;
        // A run that writes a new baseline does not read the old one.
        let baseline = if self.write_baseline.is_some() { None } else { self.baseline.as_deref() };
        // A report to resume need not exist yet, so that the same command can start a run and go on with it.
        let earlier = self.resume.as_deref().filter(|path| path.exists()).map(json::open).transpose()?;
        Ok(Campaign {
            command,
            mistakes: self.mistakes.load()?,
            first: self.first,
            time: None,
            shard: self.shard,
            // A file may hold reports on several targets, but a resumed run has only one.
            earlier: earlier.and_then(|reports| reports.into_iter().next()),
            baseline: baseline.map(PathBuf::from),
            write_baseline: self.write_baseline.clone(),
        })
    }
}

#[derive(Args)]
pub(super) struct RunFlags {
    #[command(flatten)]
    pub targets: TargetFlags,
    #[command(flatten)]
    pub language: SettingFlags,
    #[command(flatten)]
    pub outputs: OutputFlags,
}

impl RunFlags {
    /// Runs `campaign` against each target in turn, with the plan that `planner` makes for it. `resumed` is
    /// the report of `--resume`, which is kept up to date.
    pub fn run(
        &self,
        campaign: &Campaign,
        resumed: Option<&PathBuf>,
        planner: Planner,
    ) -> Result<Status, Error> {
        let choices = self.targets.choices()?;
        let settings = self.language.settings()?;
        // A target that is named on the command line takes no language from `bigstep.toml`, and the user is told so.
        if settings.language.is_none()
            && choices.iter().any(|choice| matches!(choice, Choice::Command(_) | Choice::Driven(..)))
        {
            note_unread_language();
        }
        if choices.len() > 1
            && (campaign.baseline.is_some() || campaign.write_baseline.is_some() || resumed.is_some())
        {
            return Err(Error::new(
                "a baseline, or a report to resume, belongs to one target; run each on its own",
            ));
        }
        let mut sink = self.outputs.open(resumed.map(PathBuf::as_path))?;
        // From here on, Ctrl-C ends a run with its report.
        interrupt::listen();
        for choice in &choices {
            let ready = choice.prepare(&self.targets.launch_flags(), &settings);
            let report = campaign.report(&choice.name(), ready, planner, |plan| sink.watch(plan))?;
            sink.add(report, choices.len() > 1)?;
        }
        sink.finish()
    }
}
