//! A run: programs from a plan go to the oracle and the target, and what differs goes to the diagnosis.

pub(crate) mod judge;
pub(crate) mod plan;
pub(crate) mod pool;
mod schedule;
pub(crate) mod setup;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Error, Expr};

use crate::bounds::Names;
use crate::contract::Contract;
use crate::diagnosis::Triage;
use crate::interrupt;
use crate::report::{Report, Verdict};
use crate::target::{Pace, Style};
use judge::{Bench, RUNS_AWAY, Stretch};
use plan::Plan;
use pool::Pool;
pub(crate) use schedule::STACK;

pub(crate) struct Run<'r, 't> {
    pub contract: &'r Contract,
    pub plan: &'r Plan,
    pub pool: &'r Pool<'t>,
    /// The user's own mistakes, beside those built in.
    pub mistakes: &'r [Arc<RuleFile>],
    pub time: Option<Duration>,
    pub first: bool,
    /// Programs that failed in an earlier run. They are asked first, and not counted.
    pub recalled: Vec<(Expr, Style)>,
}

/// Hears of a run while it goes on.
pub(crate) trait Watcher {
    fn progress(&mut self, _report: &Report) {}
    fn wants_checkpoints(&self) -> bool {
        false
    }
    /// Called when the findings have changed, and every few seconds. An error ends the run.
    fn checkpoint(&mut self, _report: &Report) -> Result<(), Error> {
        Ok(())
    }
}

impl Watcher for () {}

/// After this many time-outs a run ends, since each costs seconds.
const MOST_HANGS: usize = 3;
/// Likewise for other programs that get no answer, each of which costs a few restarts.
const MOST_DEATHS: usize = 50;
const CHECKPOINT: Duration = Duration::from_secs(5);

impl Run<'_, '_> {
    /// Goes on from `report`, which is empty but for a run that is resumed. An error is one of the set-up.
    pub fn go(&self, report: &mut Report, watcher: &mut dyn Watcher) -> Result<(), Error> {
        let (began, earlier_seconds) = (Instant::now(), report.seconds);
        (report.rules, report.features) = (self.contract.rules.name(), self.contract.features.to_string());
        let mut setup = self.pool.alone(|target| setup::examine(self.contract, target))?;
        if self.plan.random == Some(0) {
            // A few chosen programs are not held to features that they do not use.
            setup.missing.retain(|(feature, _)| self.plan.listed.iter().any(|e| e.features().has(*feature)));
        }
        for worker in 1..self.pool.jobs() {
            self.pool.take(worker).calibrate()?;
        }
        if let Some(names) =
            setup.names.filter(|names| (0..self.pool.jobs()).all(|i| self.pool.take(i).narrow(*names)))
        {
            report.note(match names {
                Names::OneLetter => "The target refuses longer names, so only names of one letter were sent.",
                Names::Letters => "The target refuses some names, so only names of small letters were sent.",
                _ => "The target refuses names that start with a capital, so none were sent.",
            });
        }
        if setup.spares_functions {
            report.note(
                "The target's functions cannot be read as such, so no program whose value is one was sent. \
                 A `function` pattern in a target file can say how they look.",
            );
        }
        let bench = Bench {
            contract: self.contract,
            plan: self.plan,
            pool: self.pool,
            pace: self.pool.take(0).pace(),
            working: setup.working,
            start: report.run.done,
            stop: false.into(),
            hang: u64::MAX.into(),
            explanation: None.into(),
        };
        let mut triage =
            Triage::new(self.contract, self.plan, self.mistakes, setup, self.first, &report.findings);
        if triage.is_due(0) || !self.recalled.is_empty() {
            self.pool.alone(|target| triage.recall(target, &self.recalled));
            bench.learn(triage.hypothesis());
            triage.fill(report);
            watcher.checkpoint(report)?;
        }
        let (mut saved, mut result, judging) = (Instant::now(), Ok(()), Instant::now());
        if !(self.first && triage.has_findings()) {
            schedule::in_order(&bench, |stretch| {
                let (arrived, known) = (stretch.is_some(), triage.investigations());
                let mut flow = stretch
                    .map_or(ControlFlow::Continue(()), |s| self.absorb(s, &bench, &mut triage, report));
                report.seconds = earlier_seconds + began.elapsed().as_secs_f64();
                if triage.investigations() > known
                    || (watcher.wants_checkpoints() && saved.elapsed() > CHECKPOINT)
                {
                    triage.fill(report);
                    (result, saved) = (watcher.checkpoint(report), Instant::now());
                }
                watcher.progress(report);
                if interrupt::requested() || self.time.is_some_and(|time| judging.elapsed() >= time) {
                    // The stretch that is under way ends early, and what it has seen still counts.
                    bench.stop.store(true, Relaxed);
                    flow = if arrived { ControlFlow::Break(()) } else { flow };
                }
                if result.is_err() { ControlFlow::Break(()) } else { flow }
            });
        }
        self.pool.alone(|target| triage.conclude(target, report.programs, bench.start..report.run.done));
        triage.fill(report);
        report.seconds = earlier_seconds + began.elapsed().as_secs_f64();
        report.run.complete = !interrupt::requested() && result.is_ok();
        if interrupt::requested() {
            report.note("The run was interrupted.");
        } else if report.programs == 0 && report.verdict == Verdict::Pass && self.plan.shard.1 == 1 {
            let reasons: Vec<&str> = report.skipped.keys().map(String::as_str).collect();
            let reasons = if reasons.is_empty() { "none was asked for".into() } else { reasons.join(", ") };
            return Err(Error::new(format!("no program was judged: {reasons}")));
        }
        result
    }

    /// Takes the observations one by one, so that nothing depends on where a stretch happens to end.
    fn absorb(
        &self,
        stretch: Stretch,
        bench: &Bench,
        triage: &mut Triage,
        report: &mut Report,
    ) -> ControlFlow<()> {
        let (before, mut flow, mut dropped) = (report.programs, ControlFlow::Continue(()), 0);
        (report.programs, report.run.done) = (before + stretch.judged, stretch.end);
        for mut seen in stretch.observations {
            // It was sent before the workers knew, and the counts should not depend on that.
            if bench.runs_away(&seen.program) {
                (report.programs, dropped) = (report.programs - 1, dropped + 1);
                *report.skipped.entry(RUNS_AWAY.into()).or_default() += 1;
                continue;
            }
            seen.after = seen.after + before - dropped;
            let (after, place) = (seen.after, seen.place.unwrap_or(0));
            report.failures += u64::from(!seen.passed);
            triage.observe(seen);
            if triage.is_due(after) {
                self.pool.alone(|target| triage.investigate(target, after));
                bench.learn(triage.hypothesis());
            }
            let (hangs, deaths) = triage.stoppages();
            let too_many = if bench.pace == Pace::InProcess {
                hangs >= MOST_DEATHS
            } else {
                hangs >= MOST_HANGS || deaths >= MOST_DEATHS
            };
            if too_many && triage.has_findings() {
                report
                    .note(&format!("The run ended early, after {} programs with no answer.", hangs + deaths));
            }
            if (too_many || self.first) && triage.has_findings() {
                (report.programs, report.run.done, flow) = (after, place + 1, ControlFlow::Break(()));
                break;
            }
        }
        let _ = bench.hang.fetch_update(Relaxed, Relaxed, |place| (place < stretch.end).then_some(u64::MAX));
        for (_, why) in stretch.skipped.into_iter().filter(|(place, _)| *place < report.run.done) {
            *report.skipped.entry(why.to_owned()).or_default() += 1;
        }
        flow
    }
}
