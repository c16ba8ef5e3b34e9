//! A run: programs from a plan go to the oracle and the target, and what differs goes to the diagnosis.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use bigstep_spec::{Error, Expr};

use super::ledger::Unresolved;
use super::packing::Packer;
use super::record::{Report, Verdict};
use super::schedule;
use super::scope::{Aspect, RunScope};
use super::tally::Tally;
use super::workers::WorkerContext;
use crate::diagnosis::check_mistakes;
use crate::diagnosis::{DiagnosisOptions, Finding, Inquiry};
use crate::dialect::{Style, Writer};
use crate::interrupt;
use crate::judge::setup::{self, Setup};
use crate::judge::{Contract, Examiner, IdleOption, Memory, Observation, Plan};
use crate::targets::Pool;
use crate::wording::plural;

pub(crate) struct Run<'r, 't> {
    pub options: DiagnosisOptions<'r>,
    pub pool: &'r Pool<'t>,
    pub time: Option<Duration>,
    /// Programs that failed in an earlier run. They are asked first, and not counted.
    pub recalled: Vec<(Expr, Style)>,
    /// The flags for running a command that this target has no use for.
    pub idle_settings: &'r [IdleOption],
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

const CHECKPOINT: Duration = Duration::from_secs(5);

impl<'r, 't> Run<'r, 't> {
    pub fn new(contract: &'r Contract, plan: &'r Plan, pool: &'r Pool<'t>) -> Run<'r, 't> {
        let options = DiagnosisOptions { contract, plan, mistakes: &[], first: false, exhaustive: false };
        Run { options, pool, time: None, recalled: Vec::new(), idle_settings: &[] }
    }

    /// Goes on from `report`, which is empty but for a run that is resumed. It gives the contract as the set-up has
    /// narrowed it. An error is one of the set-up or of the rules.
    pub fn go(&self, report: &mut Report, watcher: &mut dyn Watcher) -> Result<Contract, Error> {
        let began = Instant::now();
        interrupt::within(self.time, || {
            let setup = self.set_up(report).map_err(|error| self.late().unwrap_or(error))?;
            let before = report.clone();
            if !self.judge(&setup, began, report, watcher)? {
                self.judge_with_one_copy(&setup, began, before, report, watcher)?;
            }
            if interrupt::by_user() {
                report.note("The run was interrupted.");
            } else if let Some(late) = self.late()
                && report.ledger.is_empty()
                && report.findings.is_empty()
            {
                return Err(late);
            }
            Ok(setup.contract.clone())
        })
    }

    /// Starts again from `before`, since copies of the target may have disturbed each other in the run of `report`.
    fn judge_with_one_copy(
        &self,
        setup: &Setup,
        began: Instant,
        before: Report,
        report: &mut Report,
        watcher: &mut dyn Watcher,
    ) -> Result<(), Error> {
        const CHANGED: &str = "An answer changed while copies of the target ran side by side";
        self.pool.keep_to_one();
        let crowded = std::mem::replace(report, before);
        report.note(&format!("{CHANGED}, so the run was made again with one."));
        self.judge(setup, began, report, watcher)?;
        // Those findings were confirmed while no other copy ran.
        let has_lost_findings = report.findings.len() < crowded.findings.len();
        if interrupt::requested() && (has_lost_findings || report.ledger.is_empty()) {
            *report = Report { seconds: report.seconds, is_late: report.is_late, ..crowded };
            report.run.complete = false;
            report.note(&format!("{CHANGED}, and the run ended before that was looked into. Try --jobs 1."));
        }
        Ok(())
    }

    /// The error for a run whose time is up before it has judged anything.
    fn late(&self) -> Option<Error> {
        let time = self.time.filter(|_| interrupt::requested() && !interrupt::by_user())?.as_secs_f64();
        Some(Error::new(format!(
            "the time of {time} s ran out during start-up, before any program was judged; raise --time, \
             or lower --timeout if the target hangs"
        )))
    }

    /// Gives false if copies of the target may have disturbed each other, so that nothing of it can be trusted.
    fn judge(
        &self,
        setup: &Setup,
        began: Instant,
        report: &mut Report,
        watcher: &mut dyn Watcher,
    ) -> Result<bool, Error> {
        let earlier_seconds = report.seconds;
        let inherited = report.findings.clone();
        let contract = &setup.contract;
        let plan = self.options.plan;
        let start = report.run.done;
        let (pace, writer, styles, is_slow) = self.pool.alone(|target| {
            (target.pace(), target.writer().clone(), target.styles(), target.is_slow_to_start())
        });
        // A baseline has to know of every program whether it fails, and does not depend on the speed of a machine.
        let packer = (is_slow && contract.language().prints && !self.options.exhaustive)
            .then(|| Packer::new(contract, plan));
        let memory = &Memory::default();
        let mut inquiry = self.pool.alone(|target| {
            let mut examiner = Examiner::new(contract, target, report.ledger.programs).remembering(memory);
            let mut inquiry = Inquiry::open(
                DiagnosisOptions { contract, ..self.options },
                setup,
                &self.recalled,
                memory,
                &mut examiner,
            );
            inquiry.recheck(&mut examiner, 0..start);
            inquiry
        });
        let stop = false.into();
        let hang = u64::MAX.into();
        let avoidance = inquiry.avoidance(packer.is_some()).into();
        let context = WorkerContext {
            contract,
            plan,
            pool: self.pool,
            pace,
            styles,
            start,
            stop,
            hang,
            avoidance,
            packer,
        };
        let mut tally = Tally {
            first: self.options.first,
            exhaustive: self.options.exhaustive,
            memory,
            half_time: self.time.map(|time| began + time / 2),
            hangs: 0,
            deaths: 0,
        };
        let fill = |inquiry: &Inquiry, report: &mut Report| self.fill(inquiry, &writer, &inherited, report);
        if inquiry.has_findings() {
            fill(&inquiry, report);
            watcher.checkpoint(report)?;
        }
        let mut saved = Instant::now();
        let mut result = Ok(());
        let mut late_failures = Vec::new();
        if !(self.options.first && inquiry.has_findings()) {
            let under_way = schedule::in_order(&context, |mut stretch| {
                late_failures.extend(stretch.iter_mut().flat_map(|stretch| stretch.late_failures.drain(..)));
                let arrived = stretch.is_some();
                let reviews = inquiry.reviews();
                if let Some(program) = stretch.as_ref().and_then(|stretch| stretch.stuck.as_ref()) {
                    result = Err(setup::gap(contract, program));
                    return ControlFlow::Break(());
                }
                let mut flow = stretch.map_or(ControlFlow::Continue(()), |stretch| {
                    tally.absorb(stretch, &context, &mut inquiry, report)
                });
                report.seconds = earlier_seconds + began.elapsed().as_secs_f64();
                if context.is_crowded(&inquiry) {
                    return ControlFlow::Break(());
                } else if inquiry.reviews() > reviews
                    || (watcher.wants_checkpoints() && saved.elapsed() > CHECKPOINT)
                {
                    fill(&inquiry, report);
                    result = watcher.checkpoint(report);
                    saved = Instant::now();
                }
                watcher.progress(report);
                if interrupt::requested() {
                    // The stretch that is under way ends early, and what it has seen still counts.
                    context.stop.store(true, Relaxed);
                    flow = if arrived { ControlFlow::Break(()) } else { flow };
                }
                if result.is_err() { ControlFlow::Break(()) } else { flow }
            });
            let observations =
                under_way.into_iter().flat_map(|stretch| [stretch.observations, stretch.late_failures]);
            late_failures.extend(observations.flatten().filter(|seen| !seen.passed));
        }
        // What was under way when the time ran out has no place in the order, but a failure in it must not be lost.
        for seen in late_failures.into_iter().filter(|_| interrupt::requested() && !interrupt::by_user()) {
            report.ledger.add_failure();
            inquiry.observe(Observation { after: report.ledger.programs, ..seen });
        }
        if !context.is_crowded(&inquiry) {
            self.pool.alone(|target| {
                inquiry.conclude(
                    &mut Examiner::new(contract, target, report.ledger.programs).remembering(memory),
                    start..report.run.done,
                )
            });
        }
        if context.is_crowded(&inquiry) {
            return Ok(false);
        }
        fill(&inquiry, report);
        settle_failures(&inquiry, &writer, report);
        if let Some(note) = context.packer.as_ref().and_then(Packer::note) {
            report.note(&note);
        }
        report.seconds = earlier_seconds + began.elapsed().as_secs_f64();
        // A run with no list to get through is as long as its time.
        let is_cut =
            interrupt::requested() && !plan.listed.programs.is_empty() && report.run.done < plan.places();
        report.run.complete = !interrupt::by_user() && !is_cut && result.is_ok();
        report.is_late = interrupt::requested() && !interrupt::by_user();
        if report.is_late && report.verdict == Verdict::Fail {
            report.note("The time ran out, so a finding may have a smaller program than the one shown.");
        }
        result.map(|()| true)
    }

    /// Asks the first programs, and writes into `report` what they leave out.
    fn set_up(&self, report: &mut Report) -> Result<Setup, Error> {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        report.rules = contract.rules.name();
        report.features = contract.features.to_string();
        report.language = Some(contract.language())
            .filter(|language| !language.is_core())
            .map(|language| language.name.clone());
        check_mistakes(contract.language(), self.options.mistakes)?;
        let mut setup = self.pool.alone(|target| setup::examine(contract, target))?;
        if plan.random == Some(0) {
            // A few chosen programs are not held to features that they do not use.
            setup
                .missing
                .retain(|(feature, _)| plan.listed.programs.iter().any(|e| e.features().has(*feature)));
        }
        setup.spellings.retain(|(spelling, _)| {
            !contract.language().has_any_spelling
                && contract.terms.spellings.get(&spelling.kind) != Some(&spelling.of_target)
        });
        if plan.listed.is_verbatim {
            setup.spellings.clear();
            setup.names = None;
        }
        let controls = contract.controls();
        for worker in 0..self.pool.jobs() {
            let mut target = self.pool.take(worker);
            target.calibrate(&controls)?;
            setup.names.inspect(|names| target.narrow(*names));
        }
        if !(1..self.pool.jobs()).all(|worker| self.pool.take(worker).starts_beside_others(&controls)) {
            self.pool.keep_to_one();
            report.note("The target does not start beside a copy of itself, so only one ran.");
        }
        let target = self.pool.take(0);
        let mut scope = RunScope::of(&setup.contract, setup.names, &target.writer().dialect.bounds);
        scope.no_effect.extend(self.idle_settings.iter().cloned());
        let styles = target.writer().dialect.styles();
        scope.styles = styles[..target.styles()].iter().map(|style| style.to_string()).collect();
        if let Some(why) = target.unsent_style() {
            scope.omit(Aspect::Styles, &format!("programs written as {}", styles[1]), &why);
        }
        for (name, why) in &plan.listed.left_out {
            scope.omit(Aspect::Cases, &format!("the case `{name}`"), why);
        }
        scope.add_used("", &report.features);
        if report.ledger.programs > 0 {
            scope.join(&report.scope, &report.features);
        }
        report.scope = scope;
        Ok(setup)
    }

    /// `inherited` holds the findings of the run that this one resumes.
    fn fill(&self, inquiry: &Inquiry, writer: &Writer, inherited: &[Finding], report: &mut Report) {
        for (noise, line) in self.pool.take(0).passed_over().iter() {
            report.scope.pass_over(line, noise.reason());
        }
        let mut findings = inquiry.findings(writer);
        for old in inherited {
            // These cannot be found again by asking about their programs.
            let is_unsteady = old.kind.is_unsteady() && !findings.iter().any(|new| new.kind.is_unsteady());
            if is_unsteady || old.is_beside_known() {
                findings.push(old.clone());
            } else if let Some(new) =
                findings.iter_mut().find(|new| new.kind == old.kind && new.shares_program_with(old))
            {
                new.found_after = old.found_after;
            }
        }
        if self.options.first {
            findings.sort_by_key(|finding| finding.found_after);
            findings.truncate(1);
        }
        (report.explained_by, report.rules_that_fit) =
            inquiry.fitting(&findings).map(|fit| (fit.names, fit.rules)).unzip();
        report.verdict = if findings.is_empty() { Verdict::Pass } else { Verdict::Fail };
        report.findings = findings;
        report.also_fit = inquiry.rivals();
        report.coverage = inquiry.coverage();
        report.recalled = inquiry.recalled(writer);
        report.failed_places = inquiry.failed_places();
    }
}

/// Corrects the ledger for failures that were not the target's doing, or that nobody has looked into.
fn settle_failures(inquiry: &Inquiry, writer: &Writer, report: &mut Report) {
    let vanished = inquiry.withdrawn().filter(|(_, has_passed)| *has_passed).count() as u64;
    if vanished > 0 {
        report.ledger.failures = report.ledger.failures.saturating_sub(vanished);
        report.note(&format!(
            "Asked again after a time-out or a kill, {} passed.",
            plural(vanished, "program")
        ));
    }
    let mut unresolved: Vec<&Observation> = inquiry.unresolved().collect();
    unresolved.sort_by_key(|seen| seen.place);
    for seen in &unresolved {
        let program = writer.show(&seen.program, seen.style);
        let actual = seen.reply.to_string();
        report.ledger.reopen(Unresolved { program, actual });
    }
    // A run that goes on from this one has to ask again from the first of them.
    if let Some((first, place)) = unresolved.first().and_then(|seen| Some((seen, seen.place?)))
        && place < report.run.done
        && interrupt::requested()
    {
        report.run.done = place;
        report.ledger.programs = first.after.saturating_sub(1);
        report.ledger.failures = report.ledger.failures.min(report.ledger.programs);
    }
}
