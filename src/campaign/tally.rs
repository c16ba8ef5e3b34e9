//! Takes what the workers have found into the report and the diagnosis. It goes one observation at a time, so
//! that nothing depends on where a chunk happens to end.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::record::Report;
use super::scope::Aspect;
use super::sizes::Size;
use super::workers::{ChunkResult, WorkerContext};
use crate::answer::Trouble;
use crate::diagnosis::Diagnoser;
use crate::judge::{Examiner, Observation, ReplyCache, Skip, packs};
use crate::targets::Pace;

/// After this many time-outs a run with a finding ends, since each costs seconds.
const MOST_HANGS: usize = 3;
/// The limit on time-outs where programs like one that hangs are avoided. Each cause then costs only one
/// time-out, so more are affordable.
const MOST_HANGING_CAUSES: usize = 10;
/// After this many crashes and the like, a run with a finding ends, since each costs a few restarts. It is
/// also the limit on time-outs for a target within this process, where they are cheap.
const MOST_DEATHS: usize = 50;
/// The time-outs that a run sits through when its findings may all be known ones.
const MOST_KNOWN_HANGS: usize = 30;

/// Decides when the diagnosis looks at the failures so far, and when the run has seen enough.
pub(super) struct Tally<'t> {
    /// Whether the run ends at its first finding.
    pub first: bool,
    /// Whether the run has a baseline. Its findings may then be known ones, so the verdict depends on the
    /// programs after them.
    pub exhaustive: bool,
    pub cache: &'t ReplyCache,
    /// When half of the run's time is gone.
    pub half_time: Option<Instant>,
    pub hangs: usize,
    /// Other programs that brought the target down.
    pub deaths: usize,
}

impl Tally<'_> {
    /// Whether so many programs have got no answer that a run with a finding should give up.
    fn is_too_costly(&self, context: &WorkerContext) -> bool {
        match (context.pace, self.exhaustive) {
            // With a process for each program, a crash costs nothing more than an answer. `are_possible`
            // holds for a language that prints.
            (Pace::Each, false) if packs::are_possible(context.contract.language()) => {
                self.hangs >= MOST_HANGING_CAUSES
            }
            (Pace::InProcess, true) => false,
            (Pace::InProcess, false) => self.hangs >= MOST_DEATHS,
            (_, true) => self.hangs >= MOST_KNOWN_HANGS,
            (_, false) => self.hangs >= MOST_HANGS || self.deaths >= MOST_DEATHS,
        }
    }

    /// Takes in the next chunk. `Break` says that the run is to end.
    pub fn absorb(
        &mut self,
        chunk: ChunkResult,
        context: &WorkerContext,
        diagnoser: &mut Diagnoser,
        report: &mut Report,
    ) -> ControlFlow<()> {
        let ChunkResult { judged, used, end, observations, mut skipped, mut unsent, declined, .. } = chunk;
        let judged_before = report.ledger.programs;
        report.ledger.programs += judged;
        report.run.done = end;
        if !report.scope.covers(used) {
            report.scope.add_used(&used.to_string(), &report.features);
        }
        for why in &declined {
            report.scope.omit_declined(why);
        }

        let mut flow = ControlFlow::Continue(());
        let mut avoided = 0;
        for seen in observations {
            let place = seen.place.unwrap_or(0);
            // This program was sent before the workers knew to avoid its like. It counts as skipped, so that
            // the counts do not depend on timing.
            if let Some(why) = context.avoids(place, &seen.program, seen.folded.as_ref()) {
                report.ledger.programs -= 1;
                avoided += 1;
                skipped.push((place, why));
                unsent.push(place);
                continue;
            }
            // `seen.after` counts the programs judged from the start of the chunk, and `after` from the start
            // of the run.
            let after = judged_before + seen.after - avoided;
            report.ledger.failures += u64::from(!seen.passed);
            if let Some(folded) = &seen.folded
                && !seen.reply.is_hang()
            {
                report.scope.add_size(Size::of(folded));
            }
            self.observe(Observation { after, ..seen }, place, context, diagnoser);
            if context.is_crowded(diagnoser) {
                return ControlFlow::Break(());
            }
            report.gave_up = self.is_too_costly(context) && diagnoser.has_findings();
            if report.gave_up || (self.first && diagnoser.has_findings()) {
                self.end_early(place, after, context, report);
                flow = ControlFlow::Break(());
                break;
            }
        }
        // Any time-out in this chunk has been looked into, so the workers may go beyond it. `u64::MAX` means
        // that none is waiting.
        let _ = context.hang.fetch_update(Relaxed, Relaxed, |place| (place < end).then_some(u64::MAX));
        count_unsent(unsent, skipped, context, report);
        flow
    }

    /// Hands `seen` to the diagnosis, and lets that work if it is due.
    fn observe(&mut self, seen: Observation, place: u64, context: &WorkerContext, diagnoser: &mut Diagnoser) {
        let after = seen.after;
        let hangs = seen.reply.is_hang();
        let has_died = matches!(
            seen.reply.trouble(),
            Some(Trouble::Crash | Trouble::Killed | Trouble::Flood | Trouble::Silence)
        );
        self.hangs += usize::from(hangs);
        self.deaths += usize::from(has_died);
        diagnoser.observe(seen);
        let has_enlarged_failure = diagnoser.has_enlarged_failure();
        if has_enlarged_failure {
            context.pool.alone(|target| {
                diagnoser.look_into_enlarged(&mut Examiner::new(context.contract, target, after))
            });
        }
        let is_due = diagnoser.is_due(place, after, self.half_time);
        if is_due {
            context.pool.alone(|target| {
                diagnoser.review(&mut Examiner::new(context.contract, target, after).remembering(self.cache))
            });
        }
        let has_news = is_due || has_enlarged_failure || (hangs && context.pace != Pace::InProcess);
        if has_news && !context.is_crowded(diagnoser) {
            // Tells the workers which programs are no longer worth sending.
            context.learn(diagnoser.avoidance(context.packer.is_some()));
        }
    }

    /// Ends the run at `place`, after `programs` have been judged.
    fn end_early(&self, place: u64, programs: u64, context: &WorkerContext, report: &mut Report) {
        report.ledger.programs = programs;
        report.run.done = place + 1;
        if report.run.done < context.plan.places() {
            let why = match report.gave_up {
                true => {
                    format!("the run ended early, after {} programs with no answer", self.hangs + self.deaths)
                }
                false => "the run ended at its first finding".into(),
            };
            report.scope.omit(Aspect::Programs, "the rest of the programs", &why);
        }
    }
}

/// Enters the places with no program, and the programs that were skipped, as far as the run has come.
fn count_unsent(unsent: Vec<u64>, skipped: Vec<(u64, Skip)>, context: &WorkerContext, report: &mut Report) {
    let done = report.run.done;
    report.ledger.not_sent += unsent.into_iter().filter(|place| *place < done).count() as u64;
    for (place, why) in skipped.into_iter().filter(|(place, _)| *place < done) {
        report.ledger.skip(why);
        if let Some(name) = context.plan.given(place) {
            report.scope.omit(Aspect::Cases, &format!("the case `{name}`"), why.reason());
        }
        report.scope.omit_skipped(why);
    }
}
