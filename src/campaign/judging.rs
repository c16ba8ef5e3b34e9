//! One pass over the plan of a run: the workers judge its programs, and the diagnosis looks into their
//! failures.
//!
//! A recalled program is one that failed in an earlier run, as a baseline or a resumed report says. It is
//! sent before the plan. A failure is unsteady if it does not come every time, and it is withdrawn if it does
//! not come again in a fresh process.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use bigstep_spec::Error;

use super::ledger::Unresolved;
use super::packing::Packer;
use super::record::{Report, Verdict};
use super::run::{Clock, Run, Watcher};
use super::schedule;
use super::scope::Aspect;
use super::tally::Tally;
use super::workers::{ChunkResult, WorkerContext};
use crate::diagnosis::{Diagnoser, DiagnosisOptions, Finding};
use crate::dialect::Writer;
use crate::interrupt;
use crate::judge::setup::{self, Setup};
use crate::judge::{Examiner, Observation, ReplyCache, Skip, packs};
use crate::wording::plural;

/// A watcher that wants checkpoints, which are copies of the unfinished report, gets one this often.
const BETWEEN_CHECKPOINTS: Duration = Duration::from_secs(5);

/// How a pass has ended.
#[derive(PartialEq)]
pub(super) enum Judged {
    Reliably,
    /// An answer has changed while copies of the target ran side by side. They may have disturbed each other, so
    /// nothing of this pass can be trusted.
    WhileCrowded,
}

/// The state of one pass, apart from what the workers share.
struct Judging<'j> {
    diagnoser: Diagnoser<'j>,
    tally: Tally<'j>,
    writer: Writer,
    clock: Clock,
    /// The findings and the seconds of the report that is resumed.
    inherited: Vec<Finding>,
    earlier_seconds: f64,
    last_checkpoint: Instant,
    /// Failures that workers met beyond the place to which the tally had come. They count only if the time runs out.
    late_failures: Vec<Observation>,
    /// What has ended the run early: a program to which no rule applies, or a checkpoint that could not be written.
    error: Option<Error>,
}

/// Judges the programs of the plan from where `report` has stopped, and writes the result into `report`.
pub(super) fn judge(
    run: &Run,
    setup: &Setup,
    clock: Clock,
    report: &mut Report,
    watcher: &mut dyn Watcher,
) -> Result<Judged, Error> {
    let contract = &setup.contract;
    let options = DiagnosisOptions { contract, ..run.options };
    let start = report.run.done;
    let cache = &ReplyCache::default();
    let (pace, writer, styles, is_slow_to_start) = run
        .pool
        .alone(|target| (target.pace(), target.writer().clone(), target.styles(), target.is_slow_to_start()));
    let diagnoser = run.pool.alone(|target| {
        let mut examiner = Examiner::new(contract, target, report.ledger.programs).remembering(cache);
        let mut diagnoser = Diagnoser::open(options, setup, &run.recalled, cache, &mut examiner);
        // A resumed run asks a sample of its earlier places again, as the target may have changed.
        diagnoser.recheck(&mut examiner, 0..start);
        diagnoser
    });
    // A run with a baseline (`exhaustive`) uses no packs. It has to know of every program whether it fails,
    // and must not depend on the speed of a machine.
    let uses_packs = is_slow_to_start && packs::are_possible(contract.language()) && !options.exhaustive;
    let context = WorkerContext {
        contract,
        plan: options.plan,
        pool: run.pool,
        pace,
        styles,
        start,
        deadline: clock.deadline,
        stop: false.into(),
        // No time-out is waiting to be looked into.
        hang: u64::MAX.into(),
        avoidance: diagnoser.avoidance(uses_packs).into(),
        packer: uses_packs.then(|| Packer::new(contract, options.plan, clock.deadline)),
    };
    let half_time = run.time.map(|time| clock.began + time / 2);
    let mut judging = Judging {
        diagnoser,
        tally: Tally {
            first: options.first,
            exhaustive: options.exhaustive,
            cache,
            half_time,
            hangs: 0,
            deaths: 0,
        },
        writer,
        clock,
        inherited: report.findings.clone(),
        earlier_seconds: report.seconds,
        last_checkpoint: Instant::now(),
        late_failures: Vec::new(),
        error: None,
    };
    if judging.diagnoser.has_findings() {
        judging.checkpoint(&context, report, watcher)?;
    }
    // `first` ends a run at its first finding, which the set-up or a recalled program may have given already.
    if !(options.first && judging.diagnoser.has_findings()) {
        let under_way = schedule::in_order(&context, |chunk| judging.take(chunk, &context, report, watcher));
        let observations = under_way.into_iter().flat_map(|chunk| [chunk.observations, chunk.late_failures]);
        judging.late_failures.extend(observations.flatten().filter(|seen| !seen.passed));
    }
    judging.conclude(&context, report)
}

impl Judging<'_> {
    /// Takes in the result of the next chunk, or with `None` only passes the time. `Break` ends the run.
    fn take(
        &mut self,
        chunk: Option<ChunkResult>,
        context: &WorkerContext,
        report: &mut Report,
        watcher: &mut dyn Watcher,
    ) -> ControlFlow<()> {
        let has_arrived = chunk.is_some();
        // In a review the diagnosis works on the failures so far, so the findings may change.
        let reviews_before = self.diagnoser.reviews();
        let mut flow = ControlFlow::Continue(());
        if let Some(mut chunk) = chunk {
            self.late_failures.append(&mut chunk.late_failures);
            if let Some(program) = &chunk.stuck {
                self.error = Some(setup::gap(context.contract, program));
                return ControlFlow::Break(());
            }
            flow = self.tally.absorb(chunk, context, &mut self.diagnoser, report);
        }
        report.seconds = self.seconds();
        if context.is_crowded(&self.diagnoser) {
            return ControlFlow::Break(());
        }
        let is_checkpoint_due =
            watcher.wants_checkpoints() && self.last_checkpoint.elapsed() > BETWEEN_CHECKPOINTS;
        if self.diagnoser.reviews() > reviews_before || is_checkpoint_due {
            self.error = self.checkpoint(context, report, watcher).err();
        }
        watcher.progress(report);
        let must_end = self.clock.deadline.must_end();
        if must_end {
            // The chunk that is under way ends early, and is waited for, since what it has seen still counts.
            context.stop.store(true, Relaxed);
        }
        if self.error.is_some() || (must_end && has_arrived) { ControlFlow::Break(()) } else { flow }
    }

    fn seconds(&self) -> f64 {
        self.earlier_seconds + self.clock.began.elapsed().as_secs_f64()
    }

    fn checkpoint(
        &mut self,
        context: &WorkerContext,
        report: &mut Report,
        watcher: &mut dyn Watcher,
    ) -> Result<(), Error> {
        self.write_findings(context, report);
        let result = watcher.checkpoint(report);
        self.last_checkpoint = Instant::now();
        result
    }

    /// Lets the diagnosis finish, and completes `report`.
    fn conclude(mut self, context: &WorkerContext, report: &mut Report) -> Result<Judged, Error> {
        let deadline = self.clock.deadline;
        if deadline.is_out_of_time() {
            for seen in std::mem::take(&mut self.late_failures) {
                report.ledger.add_failure();
                self.diagnoser.observe(Observation { after: report.ledger.programs, ..seen });
            }
        }
        if !context.is_crowded(&self.diagnoser) {
            context.pool.alone(|target| {
                let mut examiner = Examiner::new(context.contract, target, report.ledger.programs)
                    .remembering(self.tally.cache);
                self.diagnoser.conclude(&mut examiner, context.start..report.run.done)
            });
        }
        // The diagnosis itself may just have seen an answer change.
        if context.is_crowded(&self.diagnoser) {
            return Ok(Judged::WhileCrowded);
        }
        self.write_findings(context, report);
        self.correct_ledger(report);
        if let Some(note) = context.packer.as_ref().and_then(Packer::note) {
            report.note(&note);
        }
        report.seconds = self.seconds();
        // A run with only random programs, as for `fuzz`, is as long as its time, and so is never cut short.
        let is_cut = deadline.must_end()
            && !context.plan.listed.programs.is_empty()
            && report.run.done < context.plan.places();
        report.run.complete = !interrupt::by_user() && !is_cut && self.error.is_none();
        report.is_late = deadline.is_out_of_time();
        if report.is_late && report.verdict == Verdict::Fail {
            report.note("The time ran out, so a finding may have a smaller program than the one shown.");
        }
        self.error.map_or(Ok(Judged::Reliably), Err)
    }

    /// Writes into `report` all that the diagnosis knows so far.
    fn write_findings(&self, context: &WorkerContext, report: &mut Report) {
        // The report names the lines of the target that were no part of any reply. Copy 0 knows those of all copies.
        for (noise, line) in context.pool.take(0).passed_over().iter() {
            report.scope.pass_over(line, noise.reason());
        }
        for (what, why) in context.plan.enlargement.capacity().omissions() {
            report.scope.omit(Aspect::Sizes, &what, why);
        }
        let mut findings = self.diagnoser.findings(&self.writer);
        for old in &self.inherited {
            // An old finding is kept as it is if asking about its program would not find it again. That holds
            // for an unsteady one, and for one that `second_fault.rs` has told from a known one.
            let is_unsteady = old.kind.is_unsteady() && !findings.iter().any(|new| new.kind.is_unsteady());
            if is_unsteady || old.is_beside_known() {
                findings.push(old.clone());
            } else if let Some(new) =
                findings.iter_mut().find(|new| new.threshold.is_some() && new.cause == old.cause)
            {
                // Only the old finding knows its count, and how its program is folded.
                *new = old.clone();
            } else if let Some(new) =
                findings.iter_mut().find(|new| new.kind == old.kind && new.shares_program_with(old))
            {
                new.found_after = old.found_after;
            }
        }
        if self.tally.first {
            findings.sort_by_key(|finding| finding.found_after);
            findings.truncate(1);
        }
        (report.explained_by, report.rules_that_fit) =
            self.diagnoser.fitting(&findings).map(|fit| (fit.names, fit.rules)).unzip();
        report.verdict = if findings.is_empty() { Verdict::Pass } else { Verdict::Fail };
        report.findings = findings;
        report.also_fit = self.diagnoser.rivals();
        report.coverage = self.diagnoser.coverage();
        report.recalled = self.diagnoser.recalled(&self.writer);
        report.failed_places = self.diagnoser.failed_places();
    }

    /// Corrects the ledger for failures that were not the target's doing, or that nobody has looked into.
    fn correct_ledger(&self, report: &mut Report) {
        let vanished =
            self.diagnoser.withdrawn().filter(|withdrawn| withdrawn.has_passed_since).count() as u64;
        if vanished > 0 {
            report.ledger.failures = report.ledger.failures.saturating_sub(vanished);
            report.note(&format!(
                "Asked again after a time-out or a kill, {} passed.",
                plural(vanished, "program")
            ));
        }
        for _ in 0..self.diagnoser.too_slow() {
            report.ledger.take_back_failure(Skip::TooSlow);
            report.scope.omit_skipped(Skip::TooSlow);
        }
        let mut unresolved: Vec<&Observation> = self.diagnoser.unresolved().collect();
        unresolved.sort_by_key(|seen| seen.place);
        for seen in &unresolved {
            let program = self.writer.show(&seen.program, seen.style);
            report.ledger.reopen(Unresolved { program, actual: seen.reply.to_string() });
        }
        // A run that goes on from this one has to ask again from the first unresolved program. Its `after`
        // counts the programs judged up to and including it.
        if let Some(first) = unresolved.first()
            && let Some(place) = first.place
            && place < report.run.done
            && self.clock.deadline.must_end()
        {
            report.run.done = place;
            report.ledger.programs = first.after.saturating_sub(1);
            report.ledger.failures = report.ledger.failures.min(report.ledger.programs);
        }
    }
}
