//! `identify`: a profile of a target, and the rules that fit it.

use bigstep_spec::Error;
use clap::Args;

use super::Status;
use super::campaign::describe;
use super::check::conformance;
use super::options::{Language, Mistakes};
use super::outputs::Outputs;
use super::targets::Targets;
use super::terminal::Progress;
use crate::diagnosis::probe::Prober;
use crate::diagnosis::profile::profile;
use crate::report::text::{Paint, inline, plural};
use crate::report::{Kind, Report};
use crate::run::{Run, Watcher};
use crate::target::Pace;
use crate::{corpus, interrupt};

#[derive(Args)]
pub(super) struct Identify {
    #[command(flatten)]
    mistakes: Mistakes,
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    outputs: Outputs,
}

impl Watcher for Progress {
    fn progress(&mut self, report: &Report) {
        self.show(report);
    }
}

impl Identify {
    /// The status says whether any rules fit.
    pub fn run(self) -> Result<Status, Error> {
        let (mistakes, mut sink) = (self.mistakes.load()?, self.outputs.open(None)?);
        let ready = self.targets.prepare(&self.targets.only("identify")?, &self.language, |_| {})?;
        interrupt::listen();
        let count = if ready.pool.take(0).pace() == Pace::Each { 50 } else { 2000 };
        let (contract, plan) = (&ready.contract, conformance(&ready, &corpus::built_in(), Some(count), 0));
        let mut report = Report { run: describe("identify", &ready, &plan), ..Report::new(&ready.name) };
        let run = Run {
            contract,
            plan: &plan,
            pool: &ready.pool,
            mistakes: &mistakes,
            time: None,
            first: false,
            recalled: Vec::new(),
        };
        run.go(&mut report, &mut Progress::new(Some(plan.places())))?;
        let lacks = |name| {
            report
                .findings
                .iter()
                .any(|finding| finding.kind == Kind::MissingFeature && finding.cause == name)
        };
        let working = contract
            .features
            .iter()
            .filter(|feature| lacks(feature.name()))
            .fold(contract.features, |all, f| all.disable(f));
        let named = report.findings.iter().filter(|finding| finding.instead.is_some());
        let known: Vec<&str> = match &report.rules_that_fit {
            Some(rules) => rules.split(',').collect(),
            None => named.map(|finding| finding.cause.as_str()).collect(),
        };
        report.profile =
            ready.pool.alone(|target| profile(&mut Prober { contract, target, working, after: 0 }, &known));
        sink.tell(|paint| to_text(&report, paint))?;
        let status = match report.rules_that_fit {
            _ if !report.run.complete => Status::Wrong,
            Some(_) => Status::Conforms,
            None => Status::Diverges,
        };
        sink.keep(report);
        sink.finish().map(|_| status)
    }
}

fn to_text(report: &Report, paint: Paint) -> String {
    let mut out = String::new();
    for line in &report.profile {
        out += &match (&line.finding, &line.program, &line.answer) {
            (Some(finding), Some(program), Some(answer)) => {
                format!("{:11}{finding}\n{:13}{program}  gives {}\n", line.topic, "", inline(answer, 100))
            }
            _ => format!("{:11}cannot tell at this level, or within the target's limits\n", line.topic),
        };
    }
    out.push('\n');
    for finding in &report.findings {
        out += &match &finding.instead {
            Some(instead) => format!("{}: {}\n", inline(&finding.cause, 100), inline(&instead.says, 300)),
            None if finding.kind == Kind::MissingFeature => {
                format!("`{0}` is missing: --without {0}\n", finding.cause)
            }
            None => finding.to_text(report, paint),
        };
    }
    out.extend(
        report.remarks().iter().filter(|line| !line.starts_with("Together")).map(|line| format!("{line}\n")),
    );
    match &report.rules_that_fit {
        Some(rules) => {
            out + &format!(
                "The answers to {} fit: --rules {}\n",
                plural(report.programs, "program"),
                inline(rules, 300)
            )
        }
        None => out + "No known rules fit every answer.\n",
    }
}
