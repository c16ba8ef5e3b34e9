//! Standard output, standard error, and the progress of a run.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use bigstep_spec::Error;
use indicatif::{ProgressBar, ProgressStyle};

use crate::campaign::Report;
use crate::report::text::{Paint, RED};
use crate::wording::{count, inline, plural};

/// Writes to standard output. Gives false if the reader has closed the pipe, as `head` does, which is no
/// error.
pub(super) fn say(text: &str) -> Result<bool, Error> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::new(format!("cannot write to standard output: {cause}"))),
    }
}

/// What a program printed, ready for standard output. A pipe gets it as it is, and a terminal gets control
/// characters spelled out.
pub(super) fn for_stdout(text: String) -> String {
    if std::io::stdout().is_terminal() { bigstep_spec::text::printable(&text) } else { text }
}

/// Writes to standard error.
pub(super) fn remark(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Prints an error. Azure Pipelines and GitHub take `##[` in a log for the start of a command, so that is broken up.
pub(super) fn complain(error: &dyn std::fmt::Display) {
    let label = paint(&std::io::stderr()).with(RED, "error:");
    remark(&format!("{label} {}\n", error.to_string().replace("##[", "## [")));
}

/// Colour on a terminal, unless NO_COLOR or its kin say otherwise.
pub(super) fn paint<S: anstream::stream::RawStream>(stream: &S) -> Paint {
    Paint(anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never)
}

/// The width of the terminal in characters, or 120 if there is none. `COLUMNS` overrides it.
pub(super) fn columns() -> usize {
    let given = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    given.or_else(|| terminal_size::terminal_size().map(|(width, _)| width.0.into())).unwrap_or(120)
}

/// A bar on a terminal, and a plain line now and then in a log.
pub(super) struct Progress {
    bar: Option<ProgressBar>,
    /// When the progress was last shown.
    shown: Instant,
    began: Instant,
    /// The causes of the findings that were printed early.
    told: Vec<String>,
}

/// Findings are printed early only once a run has taken this long. In a shorter run, the report comes soon
/// enough.
const LONG_RUN: Duration = Duration::from_secs(1);
const PROVISIONAL: &str =
    "The run goes on. Its final report may join these early findings, and show other rules and programs.\n\n";

impl Progress {
    /// `places` is the number of programs in the plan, if it has an end.
    pub fn new(places: Option<u64>) -> Progress {
        let bar = std::io::stderr().is_terminal().then(|| {
            let template =
                if places.is_some() { "{bar:24} {eta} left, {wide_msg}" } else { "{spinner} {wide_msg}" };
            let style =
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(places.unwrap_or(0)).with_style(style).with_message("starting");
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
        Progress { bar, shown: Instant::now(), began: Instant::now(), told: Vec::new() }
    }

    fn tell_findings(&mut self, report: &Report) {
        if self.began.elapsed() < LONG_RUN {
            return;
        }
        for finding in report.new_findings() {
            if !self.told.contains(&finding.cause) {
                let preface = if self.told.is_empty() { PROVISIONAL } else { "" };
                let text = preface.to_owned() + &finding.notice(paint(&std::io::stderr()));
                self.told.push(finding.cause.clone());
                self.bar.as_ref().map_or_else(|| remark(&text), |bar| bar.suspend(|| remark(&text)));
            }
        }
    }

    pub fn show(&mut self, report: &Report) {
        self.tell_findings(report);
        // A bar is redrawn at most ten times a second, and a log gets a line every ten seconds.
        if self.shown.elapsed() < Duration::from_millis(if self.bar.is_some() { 100 } else { 10_000 }) {
            return;
        }
        self.shown = Instant::now();
        let rate = count((report.ledger.programs as f64 / report.seconds.max(0.001)) as u64);
        let line = format!(
            "{}, {rate} a second, {}",
            plural(report.ledger.programs, "program"),
            plural(report.findings.len() as u64, "finding")
        );
        match &self.bar {
            Some(bar) => {
                bar.set_position(report.run.done);
                bar.set_message(line);
            }
            None => remark(&format!("running {}: {line}\n", inline(&report.target, 100))),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
