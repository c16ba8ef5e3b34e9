//! Where reports go.

use std::io::Write;
use std::path::{Path, PathBuf};

use bigstep_spec::Error;
use clap::Args;

use super::Status;
use super::terminal::{complain, paint, remark, say};
use crate::report::saved::Saved;
use crate::report::text::{Paint, inline};
use crate::report::{Report, Verdict, github, html, json, junit, merge};
use crate::stored;

#[derive(Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct Outputs {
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
}

type Render = fn(&[Report]) -> String;

pub(super) struct Sink {
    files: Vec<(PathBuf, Render)>,
    saved: Option<Saved>,
    reports: Vec<Report>,
}

impl Outputs {
    /// Refuses a path that cannot be written. `resumed` is one more place for the JSON report.
    pub fn open(&self, resumed: Option<&Path>) -> Result<Sink, Error> {
        let saved = self.save.as_deref().map(Saved::new).transpose()?;
        let resumed = resumed.filter(|path| Some(*path) != self.json.as_deref()).map(Path::to_owned);
        let all: [(_, Render); 4] = [
            (&self.json, json::render),
            (&resumed, json::render),
            (&self.junit, junit::render),
            (&self.html, html::render),
        ];
        let files: Vec<(PathBuf, Render)> =
            all.into_iter().filter_map(|(path, render)| Some((path.clone()?, render))).collect();
        for (index, (path, _)) in files.iter().enumerate() {
            stored::check_writable(path)?;
            if files[..index].iter().any(|(other, _)| other == path && path != Path::new("/dev/null")) {
                return Err(Error::new(format!("two reports would go to {}", path.display())));
            }
        }
        Ok(Sink { files, saved, reports: Vec::new() })
    }
}

impl Sink {
    pub fn has_files(&self) -> bool {
        self.saved.is_some() || !self.files.is_empty()
    }

    /// One file that cannot be written does not cost the others.
    fn write(&mut self, streams_too: bool) -> Result<(), Error> {
        let saved = self.saved.as_mut().map_or(Ok(()), |saved| saved.update(&self.reports));
        let files = self.files.iter().filter(|(path, _)| streams_too || !stored::is_stream(path));
        files.map(|(path, render)| stored::write(path, &render(&self.reports))).fold(saved, Result::and)
    }

    /// Writes the files with the report of the run that is under way.
    pub fn checkpoint(&mut self, report: Report) -> Result<(), Error> {
        self.reports.push(report);
        let result = self.write(false);
        self.reports.pop();
        result
    }

    /// Prints for a person: to standard error if a report has taken standard output.
    pub fn tell(&self, text: impl FnOnce(Paint) -> String) -> Result<(), Error> {
        if self.files.iter().any(|(path, _)| path == Path::new("-") || path == Path::new("/dev/stdout")) {
            remark(&text(paint(&std::io::stderr())));
            return Ok(());
        }
        say(&text(paint(&std::io::stdout()))).map(drop)
    }

    pub fn add(&mut self, report: Report, one_of_many: bool) -> Result<(), Error> {
        if one_of_many {
            self.tell(|_| format!("== {}\n", inline(&report.target, 200)))?;
        }
        if report.error.is_none() || !report.findings.is_empty() {
            self.tell(|paint| report.to_text(paint) + if one_of_many { "\n" } else { "" })?;
        }
        report.error.iter().for_each(|error| complain(error));
        if in_actions() {
            self.tell(|_| github::annotations(&report))?;
        }
        self.keep(report);
        if one_of_many { self.write(false) } else { Ok(()) }
    }

    pub fn keep(&mut self, report: Report) {
        self.reports.push(report);
    }

    pub fn finish(mut self) -> Result<Status, Error> {
        if self.reports.len() > 1 {
            self.tell(|paint| crate::report::text::table(&self.reports, paint))?;
        }
        self.write(true)?;
        if let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
            let file = std::fs::File::options().append(true).create(true).open(&path);
            if let Err(cause) =
                file.and_then(|mut file| file.write_all(github::summary(&self.reports).as_bytes()))
            {
                remark(&format!("cannot write the step summary: {cause}\n"));
            }
        }
        let status = |report: &Report| match report.verdict {
            _ if report.error.is_some() => Status::Wrong,
            Verdict::Fail => Status::Diverges,
            Verdict::Pass => Status::Conforms,
        };
        Ok(self.reports.iter().map(status).max().unwrap_or(Status::Wrong))
    }
}

fn in_actions() -> bool {
    std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

#[derive(Args)]
pub(super) struct Merge {
    /// The JSON report of each shard
    #[arg(required = true, value_name = "FILE")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

impl Merge {
    pub fn run(self) -> Result<Status, Error> {
        let mut sink = self.outputs.open(None)?;
        // Each file has a report for each target, in the same order.
        let mut by_target: Vec<Vec<(String, Report)>> = Vec::new();
        for path in &self.shards {
            let reports = json::open(path)?;
            if reports.is_empty() || (!by_target.is_empty() && by_target.len() != reports.len()) {
                return Err(Error::new(format!(
                    "{} is not of the same targets as the other shards",
                    path.display()
                )));
            }
            by_target.resize_with(reports.len(), Vec::new);
            by_target
                .iter_mut()
                .zip(reports)
                .for_each(|(shards, report)| shards.push((path.display().to_string(), report)));
        }
        let merged = by_target.into_iter().map(merge::merge).collect::<Result<Vec<_>, _>>()?;
        let several = merged.len() > 1;
        merged.into_iter().try_for_each(|report| sink.add(report, several))?;
        sink.finish()
    }
}
