//! Looks into the failures that have no known cause. A review is one round of that, over the evidence, which is the
//! answers that the run has kept.
//!
//! A failure is left open if no known variant or mistake accounts for it. A cause covers a failure that has its needs.
//! A target is unsteady once some failure has needed earlier programs, or has come and gone. `options.first` says
//! that only one finding is wanted.

use bigstep_spec::Expr;

use super::state::{
    Investigation, MOST_CAUSES, Origin, ReviewContext, ThoroughShrink, Withdrawn, Witness, budget,
};
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::diagnosis::group::{Needs, properties};
use crate::diagnosis::rank::wrong_step;
use crate::diagnosis::reproduce::{
    Steadiness, Symptom, affordable_neighbours, ask_neighbours, examine, misreading,
};
use crate::judge::{Effort, Examiner, Observation, Shrunk, Sizing, Trial};

/// One review looks into at most this many failures that no cause covers.
const MOST_ROUNDS: usize = 2 * MOST_CAUSES;
/// Once a target is known to be unsteady, no more failures are confirmed after this many have been tried.
const MOST_UNSTEADY_TRIES: usize = 30;

impl Investigation<'_> {
    /// Brings the witnesses, their causes and the blamed rules up to date with the evidence.
    pub fn review(&mut self, examiner: &mut Examiner, context: &ReviewContext) {
        let contract = self.options.contract;
        self.witnesses.retain(|witness| context.naming.leaves_open(contract, &witness.smallest.seen));
        let failures: Vec<&Observation> = context
            .evidence
            .failures
            .iter()
            .filter(|seen| context.naming.leaves_open(contract, seen))
            .collect();
        if self.witnesses.is_empty() && failures.is_empty() {
            self.causes.clear();
            self.blames.clear();
            return;
        }
        // The run's programs, indexed by their properties.
        self.run = self.sample(context.evidence.passes.iter().chain(failures.iter().copied()));
        self.regroup();
        self.look_into_uncovered(examiner, context, &failures);
        if self.unsteady.is_none() {
            // These steps look for further causes among the failures that seem known, join causes that turn
            // out to be one, and make witnesses smaller. Smaller witnesses change the needs, so the last two
            // steps are then repeated.
            self.shrink_odd_failures(examiner, context, &failures);
            self.take_second_looks(examiner, context, &failures);
            self.merge_disguised_causes(examiner, context);
            self.shrink_thoroughly(examiner, context);
            self.look_into_uncovered(examiner, context, &failures);
            self.merge_disguised_causes(examiner, context);
        }
        self.blames = (0..self.causes.len()).map(|cause| self.blame(cause)).collect();
        // Each cause also gets the witness that is easiest to read.
        (0..self.causes.len()).for_each(|cause| self.find_clearest(examiner, context, cause));
    }

    /// Makes witnesses of the `failures` that no known cause covers, one at a time, since each may cover the
    /// next.
    fn look_into_uncovered(
        &mut self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        failures: &[&Observation],
    ) {
        for _ in 0..MOST_ROUNDS {
            let is_uncovered =
                |seen: &&&Observation| !self.tried.contains(&seen.program) && self.cause_of(seen).is_none();
            // A failure resembles a cause if it has most of the properties that the cause's witnesses share.
            // It is probably nothing new, so it is looked into only with the budget that is left for
            // refinements.
            let may_refine = budget(examiner).left_for_refinement() > 0 && !self.options.first;
            let candidates =
                failures.iter().filter(is_uncovered).map(|seen| (self.resembles_known(seen), seen));
            // What the run itself met comes before what the diagnosis happened on.
            let next = candidates
                .filter(|(resembles, _)| may_refine || !resembles)
                .min_by_key(|(resembles, seen)| (*resembles, seen.place.is_none()));
            let Some((_, seen)) = next.filter(|(_, seen)| self.may_look_into(examiner, context, seen)) else {
                return;
            };
            self.look_into(examiner, context, seen);
        }
    }

    /// Whether `seen` is worth its requests. Until there is a finding, every failure is.
    fn may_look_into(&self, examiner: &Examiner, context: &ReviewContext, seen: &Observation) -> bool {
        // With no named fault and no cause of its own so far, the first failure is always looked into.
        if !context.has_findings && !self.has_findings() {
            return true;
        }
        let is_wanted = !self.options.first || seen.place.is_some();
        // A time-out is looked into whatever the budget, since only then can programs like it be avoided.
        let is_affordable =
            !context.run_goes_on || seen.reply.is_hang() || budget(examiner).allows_new_cause();
        is_wanted
            && is_affordable
            && self.causes.len() < MOST_CAUSES + context.recalled.len()
            && !examiner.must_end()
    }

    /// Confirms `seen`, shrinks it, and adds the result to the witnesses.
    pub(super) fn look_into(&mut self, examiner: &mut Examiner, context: &ReviewContext, seen: &Observation) {
        self.tried.insert(seen.program.clone());
        // If the target is known to hang, the full time limit is spent only on the shrunk program.
        let hangs_again = seen.reply.is_hang()
            && self.witnesses.iter().any(|witness| witness.smallest.seen.reply.is_hang());
        let confirmed = if hangs_again { None } else { self.confirm(examiner, seen, Origin::Run) };
        let start = match &confirmed {
            Some(shown) => &shown.seen,
            None if hangs_again => seen,
            None => return,
        };
        // A failure from an earlier run is shrunk already. It is kept as it is, and the shrinker only gathers passes.
        let is_recalled = context.recalled.iter().any(|other| other.program == seen.program);
        // An unsteady target gets a process for each program, so that one program cannot change the next answer.
        let shrunk = examiner.isolated(self.unsteady.is_some(), |examiner| {
            let mut shrunk = self.shrink(examiner, context, start, Effort::Quick, &Needs::default());
            if is_recalled {
                shrunk.smallest = start.clone();
            }
            shrunk
        });
        if self.witnesses.iter().any(|witness| witness.smallest.seen.program == shrunk.smallest.program) {
            return;
        }
        let mut smallest = match confirmed {
            Some(shown) if shown.seen.program == shrunk.smallest.program => Some(shown),
            unshrunk => self.confirm(examiner, &shrunk.smallest, Origin::Shrinking).or(unshrunk),
        };
        if smallest.is_none() && hangs_again {
            // The shrunk program does not hang alone, so the first has to be waited for after all.
            smallest = self.confirm(examiner, seen, Origin::Run);
        }
        if let Some(smallest) =
            smallest.filter(|shown| context.naming.leaves_open(self.options.contract, &shown.seen))
        {
            let witness = self.make_witness(examiner, context, smallest, shrunk.passes);
            let thorough_shrink = if is_recalled { ThoroughShrink::Waived } else { witness.thorough_shrink };
            self.witnesses.push(Witness { thorough_shrink, ..witness });
            self.regroup();
        }
    }

    /// Makes a witness of a shrunk failure, by the experiments that grouping and ranking need. `passes` are
    /// the passing programs that the shrinker has met.
    pub(super) fn make_witness(
        &self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        smallest: ConfirmedFailure,
        passes: Vec<Observation>,
    ) -> Witness {
        let seen = &smallest.seen;
        let avoided = self.needs_absent_from(seen);
        let most = affordable_neighbours(examiner, seen, self.options.first);
        let mut neighbours = ask_neighbours(examiner, seen, most, &|properties| {
            !avoided.iter().any(|needs| needs.are_in(properties))
        });
        neighbours.retain(|other| other.passed || self.is_like(context, seen, other));
        // A program that ends in an error may pass although a value before that was wrong. So a pass counts
        // only if it ends in an error just when the witness should.
        neighbours
            .extend(passes.into_iter().filter(|pass| pass.expected.is_error() == seen.expected.is_error()));
        Witness {
            nearby: self.sample(neighbours.iter().chain([seen])),
            // Where in the derivation the target goes wrong, whether its parser is at fault, and which
            // mistake nearly fits.
            step: wrong_step(examiner, seen),
            misread: misreading(examiner, seen),
            lookalike: context.naming.lookalike(self.options.contract, seen),
            thorough_shrink: if examiner.is_slow() || seen.reply.is_hang() {
                ThoroughShrink::Waived
            } else {
                ThoroughShrink::Due
            },
            clearest: None,
            freely_shrunk: None,
            neighbours,
            smallest,
        }
    }

    /// Shrinks `seen` through programs that have the `kept` needs. They must not gain the needs of another
    /// cause, or else shrinking would slip into that cause, and the new one would be lost.
    pub(super) fn shrink(
        &self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        seen: &Observation,
        effort: Effort,
        kept: &Needs,
    ) -> Shrunk {
        let contract = self.options.contract;
        let avoided = self.needs_absent_from(seen);
        let keeps_its_cause = |program: &Expr| {
            let properties = std::cell::LazyCell::new(|| properties(contract, program));
            (kept.0.is_empty() || kept.are_in(&properties))
                && !avoided.iter().any(|needs| needs.are_in(&properties))
        };
        // Most edits give a program that ends in an error. Where each costs a process, a valid program, which
        // has none, is shrunk through valid ones only.
        let keeps_valid = examiner.is_slow()
            && seen.trial().is_valid()
            && Sizing::of(contract.language()).follows_typing_rules;
        let is_wanted = |trial: &Trial| (!keeps_valid || trial.is_valid()) && keeps_its_cause(&trial.program);
        examiner.shrink(seen, effort, &is_wanted, &|other| self.is_like(context, seen, other))
    }

    /// Whether `other` fails in the same way as `seen`, and no named fault explains that.
    pub(super) fn is_like(&self, context: &ReviewContext, seen: &Observation, other: &Observation) -> bool {
        let contract = self.options.contract;
        !other.passed
            && Symptom::of(contract, other).is_like(&Symptom::of(contract, seen))
            && context.naming.leaves_open(contract, other)
    }

    /// Sends the program of `seen` to a fresh process, and gives the failure if it comes again. Otherwise the
    /// failure is noted as unsteady, or is withdrawn if it came from the run.
    pub(super) fn confirm(
        &mut self,
        examiner: &mut Examiner,
        seen: &Observation,
        origin: Origin,
    ) -> Option<ConfirmedFailure> {
        if self.unsteady.is_some()
            && (self.tried.len() > MOST_UNSTEADY_TRIES || examiner.fresh(seen).0.passed)
        {
            return None;
        }
        let has_passed_since = match examine(examiner, self.options.plan, seen) {
            Steadiness::Solid(confirmed) => return Some(*confirmed),
            Steadiness::Unsteady(unsteady) => {
                self.unsteady.get_or_insert(unsteady);
                return None;
            }
            Steadiness::Vanished => true,
            // The run was stopped before the program could be sent again.
            Steadiness::Unconfirmed => false,
        };
        if origin == Origin::Run {
            self.withdrawn.push(Withdrawn { failure: seen.clone(), has_passed_since });
        }
        None
    }
}
