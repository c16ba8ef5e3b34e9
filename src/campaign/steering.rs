//! One target's run, with what steers it: a shard, a report to resume, a baseline to read or to write.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bigstep_spec::Error;
use bigstep_spec::rules::RuleFile;

use super::baseline::{self, Baseline};
use super::fingerprint::Fingerprint;
use super::prepare::Ready;
use super::record::{Progress, Report, Verdict};
use super::resume::resume;
use super::run::{Run, Watcher};
use super::second_fault;
use crate::diagnosis::DiagnosisOptions;
use crate::judge::{Contract, Examiner, Plan};
use crate::wording::plural;
use crate::{interrupt, stored};

/// The subcommand that a run is for. The order of the variants is that of the names in `name`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Command {
    #[default]
    Check,
    /// It has no end of its own, so stopping it is no failure.
    Fuzz,
    Shrink,
    Identify,
}

impl Command {
    pub fn name(self) -> &'static str {
        ["check", "fuzz", "shrink", "identify"][self as usize]
    }
}

/// Makes the plan for a target, once that is ready.
pub(crate) type Planner<'p> = &'p dyn Fn(&Ready) -> Result<Plan, Error>;

/// The flags that steer a run, and that are the same for each target.
#[derive(Default)]
pub(crate) struct Campaign {
    pub command: Command,
    /// The user's own mistakes, which the diagnosis looks for too.
    pub mistakes: Vec<Arc<RuleFile>>,
    /// Whether the run ends at its first finding.
    pub first: bool,
    pub time: Option<Duration>,
    /// Part I of N, counting from 1.
    pub shard: Option<(u64, u64)>,
    /// The report to go on from.
    pub earlier: Option<Report>,
    pub baseline: Option<PathBuf>,
    pub write_baseline: Option<PathBuf>,
}

/// Passes each checkpoint, which is an unfinished report, on to `watcher`, with the verdict that it would
/// have if the run ended there.
struct Settling<'s> {
    campaign: &'s Campaign,
    baseline: Option<&'s Baseline>,
    watcher: &'s mut dyn Watcher,
}

impl Watcher for Settling<'_> {
    fn progress(&mut self, report: &Report) {
        if self.baseline.is_some() && !report.findings.is_empty() {
            // These findings may all be known, so they are not shown as news.
            self.watcher.progress(&Report { findings: Vec::new(), ..report.clone() });
        } else {
            self.watcher.progress(report);
        }
    }

    fn wants_checkpoints(&self) -> bool {
        self.watcher.wants_checkpoints()
    }

    fn checkpoint(&mut self, report: &Report) -> Result<(), Error> {
        let mut report = report.clone();
        self.baseline.inspect(|baseline| baseline.apply(&mut report));
        self.campaign.withhold_pass(&mut report);
        self.watcher.checkpoint(&report)
    }
}

impl Campaign {
    /// The report on one target. What goes wrong with that target is in the report, so that it does not stop the
    /// others. `watch` hears of the plan, and gives the watcher for its run.
    pub fn report<W: Watcher>(
        &self,
        name: &str,
        ready: Result<Ready, Error>,
        planner: Planner,
        watch: impl FnOnce(&Plan) -> W,
    ) -> Result<Report, Error> {
        let mut report = Report::new(name);
        let result = ready.and_then(|ready| {
            if interrupt::by_user() {
                return Err(Error::new("interrupted before this target's turn"));
            }
            let plan = planner(&ready)?;
            let order = plan.order.clone();
            self.run(&ready, &mut report, &mut watch(&plan), plan).map(|_| order)
        });
        match result {
            // A report with the error would overwrite the results in the report to resume, so none is made.
            Err(error) if self.earlier.is_some() => return Err(error),
            Err(error) => report.void(error.to_string()),
            Ok(order) => self.write_new_baseline(&mut report, &order)?,
        }
        self.withhold_pass(&mut report);
        Ok(report)
    }

    /// Runs `plan`, and holds the result against the baseline. Gives the contract as the set-up has narrowed
    /// it.
    pub(super) fn run(
        &self,
        ready: &Ready,
        report: &mut Report,
        watcher: &mut dyn Watcher,
        plan: Plan,
    ) -> Result<Contract, Error> {
        let (index, count) = self.shard.unwrap_or((1, 1));
        // A plan counts shards from 0, and the user from 1.
        let plan = plan.for_shard(index - 1, count);
        report.target = ready.name.clone();
        report.through = ready.compiler.clone();
        report.run = Progress {
            command: self.command.name().into(),
            seed: plan.seed,
            fingerprint: Fingerprint::of(&ready.contract, &plan).to_string(),
            planned: plan.random,
            shard: (index, count),
            done: 0,
            complete: false,
        };
        let baseline =
            self.baseline.as_ref().map(|path| Baseline::open(path, ready.contract.language())).transpose()?;
        // The programs that have failed before, which are asked again first.
        let mut recalled = baseline.as_ref().map(Baseline::recalled).unwrap_or_default();
        if let Some(earlier) = &self.earlier {
            recalled.extend(resume(report, earlier, ready, &plan)?);
        }
        let was_resumed = report.run.done > 0;
        let run = Run {
            options: DiagnosisOptions {
                contract: &ready.contract,
                plan: &plan,
                mistakes: &self.mistakes,
                first: self.first,
                exhaustive: self.baseline.is_some() || self.write_baseline.is_some(),
            },
            pool: &ready.pool,
            time: self.time,
            recalled,
            idle_options: &ready.idle_options,
        };
        let contract =
            run.run_plan(report, &mut Settling { campaign: self, baseline: baseline.as_ref(), watcher })?;
        if let Some(baseline) = &baseline {
            baseline.apply(report);
            ready.pool.alone(|target| {
                second_fault::look(
                    &mut Examiner::new(&contract, target, report.ledger.programs),
                    &plan,
                    baseline,
                    was_resumed,
                    report,
                );
            });
        }
        Ok(contract)
    }

    /// Writes the file of `--write-baseline` if the run is complete, and then lets the run pass. `order` has
    /// the numbers of the run's first programs, by their places, since a baseline lists numbers.
    fn write_new_baseline(&self, report: &mut Report, order: &[u64]) -> Result<(), Error> {
        if let Some(path) = self.write_baseline.as_ref()
            && report.run.complete
            && !report.ledger.is_empty()
        {
            stored::write(path, &baseline::render(report, order))?;
            report.findings.iter_mut().for_each(|finding| finding.known = true);
            report.verdict = Verdict::Pass;
            report.note(&format!("The baseline is written to {}.", path.display()));
        }
        Ok(())
    }

    /// Takes a pass back if the check was cut short, or if its ledger leaves a doubt.
    fn withhold_pass(&self, report: &mut Report) {
        let programs = plural(report.ledger.programs, "program");
        let passes = report.verdict == Verdict::Pass;
        if passes && report.gave_up {
            report.void(format!(
                "the run gave up after {programs}, as too many timed out, so there is no verdict"
            ));
        } else if passes && !report.run.complete && self.command != Command::Fuzz {
            report.void(format!("the check was stopped after {programs}, so there is no verdict"));
        } else if let Some(doubt) = report.ledger.doubt(report.judged_before)
            && passes
        {
            // A shard that had nothing to send may pass. `merge` then checks that the whole run has judged something.
            let is_idle_shard = report.run.shard.1 > 1
                && report.run.complete
                && report.ledger.unresolved.is_empty()
                && !report.is_late;
            if !is_idle_shard {
                report.void(doubt + if report.is_late { "\nRaise --time." } else { "" });
            }
        }
    }
}
