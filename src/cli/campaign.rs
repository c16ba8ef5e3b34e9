//! Runs a plan against each target in turn, and keeps the reports on disk up to date.

use std::path::PathBuf;
use std::time::Duration;

use bigstep_spec::{Error, Expr};
use clap::Args;

use super::Status;
use super::options::{Language, Mistakes};
use super::outputs::{Outputs, Sink};
use super::resume::{resume, same_run};
use super::targets::{Choice, Ready, Targets};
use super::terminal::Progress;
use crate::answer::Reply;
use crate::diagnosis::findings::{example, finding};
use crate::diagnosis::probe::{Effort, Prober};
use crate::report::baseline::{self, Baseline};
use crate::report::text::plural;
use crate::report::{Finding, Kind, Report, Verdict, json};
use crate::run::judge::Observation;
use crate::run::plan::Plan;
use crate::run::{Run, Watcher};
use crate::{interrupt, stored};

#[derive(Args, Default)]
pub(super) struct Steering {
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
    resume: Option<PathBuf>,
    /// Let the failures in this file pass, for as long as they fail
    #[arg(long, value_name = "FILE", conflicts_with = "first")]
    baseline: Option<PathBuf>,
    /// Write the failures found to this file, and pass
    #[arg(long, value_name = "FILE", conflicts_with_all = ["first", "shard", "resume"])]
    write_baseline: Option<PathBuf>,
    #[command(flatten)]
    mistakes: Mistakes,
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let valid = numbers.filter(|(index, count)| (1..=*count).contains(index) && *count <= 1_000_000);
    valid.ok_or("a shard is I/N, with I from 1 to N, such as 2/4".into())
}

impl Steering {
    pub fn first(mistakes: Mistakes) -> Steering {
        Steering { first: true, mistakes, ..Steering::default() }
    }
}

type Planner<'p> = &'p dyn Fn(&Ready) -> Result<Plan, Error>;

pub(super) struct Campaign<'c> {
    pub command: &'static str,
    pub steering: &'c Steering,
    pub targets: &'c Targets,
    pub language: &'c Language,
    pub outputs: &'c Outputs,
    pub time: Option<Duration>,
    pub stress: bool,
}

struct Keeper<'k> {
    sink: &'k mut Sink,
    baseline: Option<&'k Baseline>,
    progress: Progress,
}

impl Watcher for Keeper<'_> {
    fn progress(&mut self, report: &Report) {
        self.progress.show(report);
    }

    fn wants_checkpoints(&self) -> bool {
        self.sink.has_files()
    }

    fn checkpoint(&mut self, report: &Report) -> Result<(), Error> {
        let mut report = report.clone();
        self.baseline.inspect(|baseline| baseline.apply(&mut report));
        withhold_pass(&mut report);
        self.sink.checkpoint(report)
    }
}

/// Half a check is no pass. A fuzzer has no end of its own, so stopping it is no failure.
fn withhold_pass(report: &mut Report) {
    if !report.run.complete && report.verdict == Verdict::Pass && report.run.command != "fuzz" {
        let error = format!(
            "the check was stopped after {}, so there is no verdict",
            plural(report.programs, "program")
        );
        (report.error, report.verdict, report.explained_by) = (Some(error), Verdict::Fail, None);
    }
}

impl<'c> Campaign<'c> {
    pub fn new(
        command: &'static str,
        steering: &'c Steering,
        targets: &'c Targets,
        language: &'c Language,
        outputs: &'c Outputs,
    ) -> Self {
        Campaign { command, steering, targets, language, outputs, time: None, stress: false }
    }

    pub fn run(&self, planner: Planner) -> Result<Status, Error> {
        let (steering, choices) = (self.steering, self.targets.choices()?);
        if choices.len() > 1
            && (steering.baseline.is_some() || steering.write_baseline.is_some() || steering.resume.is_some())
        {
            return Err(Error::new(
                "a baseline, or a report to resume, belongs to one target; run each on its own",
            ));
        }
        steering.write_baseline.as_deref().map(stored::check_writable).transpose()?;
        let baseline = steering
            .baseline
            .as_deref()
            .filter(|_| steering.write_baseline.is_none())
            .map(Baseline::open)
            .transpose()?;
        let earlier = steering.resume.as_deref().filter(|path| path.exists()).map(json::open).transpose()?;
        let earlier = earlier.and_then(|reports| reports.into_iter().next());
        let (mistakes, mut sink) =
            (steering.mistakes.load()?, self.outputs.open(steering.resume.as_deref())?);
        interrupt::listen();
        for (name, choice) in &choices {
            let mut report = Report::new(name);
            let result = if interrupt::requested() {
                Err(Error::new("interrupted before this target's turn"))
            } else {
                self.judge(
                    choice,
                    planner,
                    &mut report,
                    earlier.as_ref(),
                    baseline.as_ref(),
                    &mistakes,
                    &mut sink,
                )
            };
            match result {
                // The report to resume holds results, which a mistake in the call must not cost.
                Err(error) if earlier.is_some() => return Err(error),
                Err(error) => {
                    (report.error, report.verdict, report.explained_by) =
                        (Some(error.to_string()), Verdict::Fail, None)
                }
                Ok(()) => self.record(&mut report)?,
            }
            withhold_pass(&mut report);
            sink.add(report, choices.len() > 1)?;
        }
        sink.finish()
    }

    fn record(&self, report: &mut Report) -> Result<(), Error> {
        if let Some(path) = self.steering.write_baseline.as_ref().filter(|_| report.run.complete) {
            stored::write(path, &baseline::render(report))?;
            report.findings.iter_mut().for_each(|finding| finding.known = true);
            report.verdict = Verdict::Pass;
            report.note(&format!("The baseline is written to {}.", path.display()));
        }
        Ok(())
    }

    #[expect(clippy::too_many_arguments, reason = "each is loaded once, for all targets")]
    fn judge(
        &self,
        choice: &Choice,
        planner: Planner,
        report: &mut Report,
        earlier: Option<&Report>,
        baseline: Option<&Baseline>,
        mistakes: &[std::sync::Arc<bigstep_spec::rules::RuleFile>],
        sink: &mut Sink,
    ) -> Result<(), Error> {
        let ready = self.targets.prepare(choice, self.language, |terms| terms.stress |= self.stress)?;
        let (index, count) = self.steering.shard.unwrap_or((1, 1));
        let plan = Plan { shard: (index - 1, count), ..planner(&ready)? };
        report.target = ready.name.clone();
        report.run = describe(self.command, &ready, &plan);
        let mut recalled = baseline.map(Baseline::recalled).unwrap_or_default();
        // A check that has ended is run again, since the target may have changed.
        let is_spent = |earlier: &Report| {
            self.command == "check" && earlier.run.complete && earlier.run.done >= plan.places()
        };
        if let Some(earlier) = earlier {
            same_run(report, earlier)?;
            if !is_spent(earlier) {
                recalled.extend(resume(report, earlier, &ready)?);
            }
        }
        let run = Run {
            contract: &ready.contract,
            plan: &plan,
            pool: &ready.pool,
            mistakes,
            time: self.time,
            first: self.steering.first,
            recalled,
        };
        let progress = Progress::new(plan.random.map(|_| plan.places()));
        run.go(report, &mut Keeper { sink, baseline, progress })?;
        if let Some(baseline) = baseline {
            baseline.apply(report);
            if let Some(finding) = (report.verdict == Verdict::Pass)
                .then(|| beside_known(&ready, &plan, baseline, report))
                .flatten()
            {
                report.findings.push(finding);
                report.verdict = Verdict::Fail;
            }
        }
        Ok(())
    }
}

pub(super) fn describe(command: &str, ready: &Ready, plan: &Plan) -> crate::report::Progress {
    let contract = &ready.contract;
    let rules: Vec<&str> = contract.rules.iter().map(|rule| &*rule.text).collect();
    let first =
        (0..32).filter_map(|index| plan.draw(index, contract).filter(|_| index == 0 || !plan.is_composite()));
    let programs: Vec<Expr> = plan.listed.iter().cloned().chain(first).collect();
    let version = env!("CARGO_PKG_VERSION");
    let all = format!(
        "{version} {rules:?} {:?} {:?} {} {programs:?}",
        plan.profile, contract.bounds, contract.strict_errors
    );
    crate::report::Progress {
        command: command.into(),
        seed: plan.seed,
        fingerprint: stored::digest(&all),
        planned: plan.random,
        shard: (plan.shard.0 + 1, plan.shard.1),
        done: 0,
        complete: false,
    }
}

/// A failure that is blamed on the same rule as a known one, but whose program passed before.
fn beside_known(ready: &Ready, plan: &Plan, baseline: &Baseline, report: &Report) -> Option<Finding> {
    let contract = &ready.contract;
    let trials = baseline
        .newly_failing(report)
        .into_iter()
        .filter_map(|place| plan.trial(plan.number(place), contract, |_| {}));
    let trial = trials.min_by_key(|trial| trial.program.size())?;
    ready.pool.alone(|target| {
        let styles = target.styles();
        let mut prober = Prober { contract, target, working: contract.features, after: report.programs };
        let mut unasked =
            (0..styles).map(|style| Observation::new(contract, trial.clone(), Reply::Unsent, style));
        let seen =
            unasked.find_map(|unasked| Some(prober.fresh(&[], &unasked).0).filter(|seen| !seen.passed))?;
        let is_alike = |other: &Observation| !other.passed && other.reply.trouble() == seen.reply.trouble();
        let smaller =
            prober.shrink(&seen, Effort::Quick, &|trial| !baseline.lists(&trial.program), &is_alike).smallest;
        let (smaller, exchange) = prober.fresh(&[], &smaller);
        let mut new =
            Some(finding(Kind::WrongAnswer, "new", &smaller, &exchange)).filter(|_| !smaller.passed)?;
        // Shrinking can slip into the known fault, so the program that is sure to be new is shown too.
        new.others.extend((smaller.program != seen.program).then(|| example(&seen)));
        new.found_after = report.programs;
        new.sentence = "A program fails that passed when the baseline was written.".into();
        Some(new)
    })
}
