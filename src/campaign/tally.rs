//! Takes what the workers found into the report and the diagnosis, one observation at a time, so that nothing depends
//! on where a stretch happens to end.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::record::Report;
use super::scope::Aspect;
use super::workers::{Stretch, WorkerContext};
use crate::answer::Trouble;
use crate::diagnosis::Inquiry;
use crate::judge::{Examiner, Memory};
use crate::targets::Pace;

/// After this many time-outs a run with a finding ends, since each costs seconds.
const MOST_HANGS: usize = 3;
const MOST_HANGING_CAUSES: usize = 10;
/// Likewise for other programs that get no answer, each of which costs a few restarts.
const MOST_DEATHS: usize = 50;
/// The time-outs that a run sits through when its findings may all be known ones.
const MOST_KNOWN_HANGS: usize = 30;

pub(super) struct Tally<'t> {
    /// Whether the run ends at its first finding.
    pub first: bool,
    /// Whether its findings may be known ones, so that the verdict depends on the programs after them.
    pub exhaustive: bool,
    pub memory: &'t Memory,
    /// When half of the run's time is gone.
    pub half_time: Option<Instant>,
    pub hangs: usize,
    /// Other programs that brought the target down.
    pub deaths: usize,
}

impl Tally<'_> {
    fn is_too_costly(&self, context: &WorkerContext) -> bool {
        match (context.pace, self.exhaustive) {
            // Here each cause of time-outs costs only one, and a crash costs nothing more than an answer.
            (Pace::Each, false) if context.contract.language().prints => self.hangs >= MOST_HANGING_CAUSES,
            (Pace::InProcess, true) => false,
            (Pace::InProcess, false) => self.hangs >= MOST_DEATHS,
            (_, true) => self.hangs >= MOST_KNOWN_HANGS,
            (_, false) => self.hangs >= MOST_HANGS || self.deaths >= MOST_DEATHS,
        }
    }

    pub fn absorb(
        &mut self,
        stretch: Stretch,
        context: &WorkerContext,
        inquiry: &mut Inquiry,
        report: &mut Report,
    ) -> ControlFlow<()> {
        let before = report.ledger.programs;
        let mut flow = ControlFlow::Continue(());
        let mut skipped = stretch.skipped;
        let mut unsent = stretch.unsent;
        let mut dropped = 0;
        report.ledger.programs = before + stretch.judged;
        report.run.done = stretch.end;
        if !report.scope.covers(stretch.used) {
            report.scope.add_used(&stretch.used.to_string(), &report.features);
        }
        for why in &stretch.declined {
            report.scope.omit_declined(why);
        }
        for mut seen in stretch.observations {
            let place = seen.place.unwrap_or(0);
            // It was sent before the workers knew, and the counts should not depend on that.
            if let Some(why) = context.avoids(place, &seen.program) {
                report.ledger.programs -= 1;
                dropped += 1;
                skipped.push((place, why));
                unsent.push(place);
                continue;
            }
            seen.after = seen.after + before - dropped;
            let after = seen.after;
            let hangs = seen.reply.is_hang();
            report.ledger.failures += u64::from(!seen.passed);
            self.hangs += usize::from(hangs);
            self.deaths += usize::from(!matches!(
                seen.reply.trouble(),
                None | Some(Trouble::Unreadable | Trouble::Hang | Trouble::Refusal)
            ));
            inquiry.observe(seen);
            let is_due = inquiry.is_due(place, after, self.half_time);
            if is_due {
                context.pool.alone(|target| {
                    inquiry
                        .review(&mut Examiner::new(context.contract, target, after).remembering(self.memory))
                });
            }
            if context.is_crowded(inquiry) {
                return ControlFlow::Break(());
            }
            if is_due || (hangs && context.pace != Pace::InProcess) {
                context.learn(inquiry.avoidance(context.packer.is_some()));
            }
            report.gave_up = self.is_too_costly(context) && inquiry.has_findings();
            if report.gave_up || (self.first && inquiry.has_findings()) {
                report.ledger.programs = after;
                report.run.done = place + 1;
                flow = ControlFlow::Break(());
                let why = match report.gave_up {
                    true => format!(
                        "the run ended early, after {} programs with no answer",
                        self.hangs + self.deaths
                    ),
                    false => "the run ended at its first finding".into(),
                };
                if place + 1 < context.plan.places() {
                    report.scope.omit(Aspect::Programs, "the rest of the programs", &why);
                }
                break;
            }
        }
        let _ =
            context.hang.fetch_update(Relaxed, Relaxed, |place| (place < stretch.end).then_some(u64::MAX));
        report.ledger.not_sent += unsent.into_iter().filter(|place| *place < report.run.done).count() as u64;
        for (place, why) in skipped.into_iter().filter(|(place, _)| *place < report.run.done) {
            report.ledger.skip(why);
            if let Some(name) = context.plan.given(place) {
                report.scope.omit(Aspect::Cases, &format!("the case `{name}`"), why.reason());
            }
            report.scope.omit_skipped(why);
        }
        flow
    }
}
