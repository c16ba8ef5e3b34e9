//! The flags that name report files, and the `Sink` that delivers each report to those files, the terminal
//! and GitHub. `merge` is here too, since it only writes reports.

use std::io::Write;
use std::path::{Path, PathBuf};

use bigstep_spec::Error;
use clap::Args;

use super::terminal::{Progress, complain, paint, remark, say};
use crate::campaign::{Report, Verdict, Watcher, merge};
use crate::judge::Plan;
use crate::report::files::{Files, Paths};
use crate::report::text::{Paint, table};
use crate::report::{Detail, github, json};
use crate::wording::inline;

/// The exit status of a command: 0, 1 and 2, in this order. A later one is worse, and the worst of several
/// targets counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Conforms,
    Diverges,
    /// The call, the input or the set-up is wrong, so there is no verdict.
    Wrong,
}

#[derive(Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct OutputFlags {
    /// Write a JSON report; `-` is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write each finding to this folder as a corpus case
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Name every feature that was checked, and everything that was not
    #[arg(long)]
    verbose: bool,
}

impl OutputFlags {
    /// Opens the sink, and refuses a path that cannot be written. `resumed` is the report of `--resume`,
    /// which is kept up to date too.
    pub fn open(&self, resumed: Option<&Path>) -> Result<Sink, Error> {
        let [json, junit, html, save] =
            [&self.json, &self.junit, &self.html, &self.save].map(Option::as_deref);
        let files = Files::open(&Paths { json, resumed, junit, html, save })?;
        Ok(Sink { files, detail: if self.verbose { Detail::Full } else { Detail::Short }, annotates: false })
    }
}

/// Takes the report of each target as its run ends.
pub(super) struct Sink {
    files: Files,
    pub detail: Detail,
    /// Whether the reports are verdicts, which GitHub is to show. Those of `identify` are not.
    annotates: bool,
}

/// Shows the progress of one run, and writes its unfinished report to the files now and then.
pub(super) struct Watching<'w> {
    files: &'w mut Files,
    progress: Progress,
}

impl Watcher for Watching<'_> {
    fn progress(&mut self, report: &Report) {
        self.progress.show(report);
    }

    fn wants_checkpoints(&self) -> bool {
        !self.files.is_empty()
    }

    fn checkpoint(&mut self, report: &Report) -> Result<(), Error> {
        self.files.checkpoint(report)
    }
}

impl Sink {
    pub fn watch(&mut self, plan: &Plan) -> Watching<'_> {
        // A plan with no end to its random programs gets a spinner, and no bar.
        Watching { files: &mut self.files, progress: Progress::new(plan.random.map(|_| plan.places())) }
    }

    /// Prints for a person: to standard error if a report has taken standard output. `text` is told whether
    /// to use colour.
    pub fn tell(&self, text: impl FnOnce(Paint) -> String) -> Result<(), Error> {
        if self.files.takes_stdout() {
            remark(&text(paint(&std::io::stderr())));
            return Ok(());
        }
        say(&text(paint(&std::io::stdout()))).map(drop)
    }

    /// Writes `report` to the files, without printing it.
    pub fn keep(&mut self, report: Report) -> Result<(), Error> {
        self.files.reports.push(report);
        self.files.write()
    }

    /// Writes `report` to the files, and then prints it. The files come first, since the terminal may have
    /// been closed during the run.
    pub fn add(&mut self, report: Report, one_of_many: bool) -> Result<(), Error> {
        let kept = self.keep(report.clone());
        if one_of_many {
            self.tell(|_| format!("== {}\n", inline(&report.target, 200)))?;
        }
        if report.error.is_none() || !report.findings.is_empty() {
            self.tell(|paint| report.to_text(paint, self.detail) + if one_of_many { "\n" } else { "" })?;
        }
        report.error.iter().for_each(|error| complain(error));
        self.annotates = true;
        kept
    }

    /// Prints what comes after the last target, and gives the worst status of all.
    pub fn finish(self) -> Result<Status, Error> {
        let reports = &self.files.reports;
        if reports.len() > 1 {
            self.tell(|paint| table(reports, paint))?;
        }
        if self.annotates && std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true") {
            self.tell(|_| github::annotations(reports))?;
        }
        // A pipe or a device cannot be rewritten, so it gets its report only now.
        self.files.write_streams()?;
        if let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
            let file = std::fs::File::options().append(true).create(true).open(&path);
            if let Err(cause) = file.and_then(|mut file| file.write_all(github::summary(reports).as_bytes()))
            {
                remark(&format!("cannot write the step summary: {cause}\n"));
            }
        }
        let status = |report: &Report| match report.verdict {
            _ if report.error.is_some() => Status::Wrong,
            Verdict::Fail => Status::Diverges,
            Verdict::Pass => Status::Conforms,
        };
        Ok(reports.iter().map(status).max().unwrap_or(Status::Wrong))
    }
}

#[derive(Args)]
pub(super) struct Merge {
    /// The JSON report of each shard
    #[arg(required = true, value_name = "FILE")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    outputs: OutputFlags,
}

impl Merge {
    pub fn run(self) -> Result<Status, Error> {
        let mut sink = self.outputs.open(None)?;
        let files = self.shards.iter().map(|path| Ok((path.display().to_string(), json::open(path)?)));
        let merged = merge::merge(files.collect::<Result<_, Error>>()?)?;
        let several = merged.len() > 1;
        merged.into_iter().try_for_each(|report| sink.add(report, several))?;
        sink.finish()
    }
}
