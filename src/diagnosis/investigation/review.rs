//! Looks into the failures that have no known cause.

use bigstep_spec::Expr;

use super::state::{Investigation, Known, MOST_CAUSES, Origin, Polish, Witness, budget};
use crate::diagnosis::exhibit::Shown;
use crate::diagnosis::group::{Needs, properties};
use crate::diagnosis::rank::wrong_step;
use crate::diagnosis::reproduce::{
    Steadiness, Symptom, affordable_neighbours, ask_neighbours, examine, misreading,
};
use crate::interrupt;
use crate::judge::{Effort, Examiner, Observation, Shrunk, Trial};

/// The failures that one review looks into.
const MOST_ROUNDS: usize = 2 * MOST_CAUSES;
/// Once a target is known to be unsteady, so many failures are confirmed at most.
const MOST_UNSTEADY_TRIES: usize = 30;

impl Investigation<'_> {
    pub fn review(&mut self, examiner: &mut Examiner, known: &Known) {
        let contract = self.options.contract;
        self.witnesses.retain(|witness| known.naming.leaves_open(contract, &witness.smallest.seen));
        let failures: Vec<&Observation> =
            known.evidence.failures.iter().filter(|seen| known.naming.leaves_open(contract, seen)).collect();
        if self.witnesses.is_empty() && failures.is_empty() {
            self.causes.clear();
            self.blames.clear();
            return;
        }
        self.run = self.sample(known.evidence.passes.iter().chain(failures.iter().copied()));
        self.regroup();
        self.look_into_uncovered(examiner, known, &failures);
        if self.unsteady.is_none() {
            self.shrink_odd_failures(examiner, known, &failures);
            self.take_second_looks(examiner, known, &failures);
            self.test_kinship(examiner, known);
            self.polish(examiner, known);
            self.look_into_uncovered(examiner, known, &failures);
            self.test_kinship(examiner, known);
        }
        self.blames = (0..self.causes.len()).map(|cause| self.blame(cause)).collect();
        (0..self.causes.len()).for_each(|cause| self.find_clearest(examiner, known, cause));
    }

    fn look_into_uncovered(&mut self, examiner: &mut Examiner, known: &Known, failures: &[&Observation]) {
        for _ in 0..MOST_ROUNDS {
            let is_uncovered =
                |seen: &&&Observation| !self.tried.contains(&seen.program) && self.cause_of(seen).is_none();
            let may_refine = budget(examiner).left_for_refinement() > 0 && !self.options.first;
            let candidates =
                failures.iter().filter(is_uncovered).map(|seen| (self.resembles_known(seen), seen));
            // What the run itself met comes before what the diagnosis happened on.
            let next = candidates
                .filter(|(resembles, _)| may_refine || !resembles)
                .min_by_key(|(resembles, seen)| (*resembles, seen.place.is_none()));
            let Some((_, seen)) = next.filter(|(_, seen)| self.may_look_into(examiner, known, seen)) else {
                return;
            };
            self.look_into(examiner, known, seen);
        }
    }

    fn may_look_into(&self, examiner: &Examiner, known: &Known, seen: &Observation) -> bool {
        if !known.has_findings && !self.has_findings() {
            return true;
        }
        let is_wanted = !self.options.first || seen.place.is_some();
        // Each further program like one that hangs would cost a time-out.
        let is_affordable = !known.run_goes_on || seen.reply.is_hang() || budget(examiner).allows_new_cause();
        is_wanted
            && is_affordable
            && self.causes.len() < MOST_CAUSES + known.recalled.len()
            && !interrupt::requested()
    }

    /// Confirms `seen`, and shrinks it without the needs of the causes that it is clear of.
    pub(super) fn look_into(&mut self, examiner: &mut Examiner, known: &Known, seen: &Observation) {
        self.tried.insert(seen.program.clone());
        // Of a target that is known to hang, only the smallest program is waited for.
        let hangs_again = seen.reply.is_hang()
            && self.witnesses.iter().any(|witness| witness.smallest.seen.reply.is_hang());
        let confirmed = if hangs_again { None } else { self.confirm(examiner, seen, Origin::Run) };
        let start = match &confirmed {
            Some(shown) => &shown.seen,
            None if hangs_again => seen,
            None => return,
        };
        let is_recalled = known.recalled.iter().any(|other| other.program == seen.program);
        let shrunk = examiner.isolated(self.unsteady.is_some(), |examiner| {
            let mut shrunk = self.shrink(examiner, known, start, Effort::Quick, &Needs::default());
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
            smallest.filter(|shown| known.naming.leaves_open(self.options.contract, &shown.seen))
        {
            let witness = self.study(examiner, known, smallest, shrunk.passes);
            let polish = if is_recalled { Polish::Waived } else { witness.polish };
            self.witnesses.push(Witness { polish, ..witness });
            self.regroup();
        }
    }

    /// Makes the experiments around a failure that is shrunk. `passes` are those that the shrinker has met.
    pub(super) fn study(
        &self,
        examiner: &mut Examiner,
        known: &Known,
        smallest: Shown,
        passes: Vec<Observation>,
    ) -> Witness {
        let seen = &smallest.seen;
        let avoided = self.needs_absent_from(seen);
        let most = affordable_neighbours(examiner, seen, self.options.first);
        let mut neighbours = ask_neighbours(examiner, seen, most, &|properties| {
            !avoided.iter().any(|needs| needs.are_in(properties))
        });
        neighbours.retain(|other| other.passed || self.is_like(known, seen, other));
        // An error hides what came before it, so a pass speaks only if it ends as the witness should.
        neighbours
            .extend(passes.into_iter().filter(|pass| pass.expected.is_error() == seen.expected.is_error()));
        Witness {
            nearby: self.sample(neighbours.iter().chain([seen])),
            step: wrong_step(examiner, seen),
            misread: misreading(examiner, seen),
            lookalike: known.naming.lookalike(self.options.contract, seen),
            polish: if examiner.is_slow() || seen.reply.is_hang() { Polish::Waived } else { Polish::Due },
            clearest: None,
            freely_shrunk: None,
            neighbours,
            smallest,
        }
    }

    /// Shrinks through programs that have the `kept` needs. They get no needs of a cause that `seen` is clear of, or else
    /// shrinking would slip into that cause, and the new one would be lost.
    pub(super) fn shrink(
        &self,
        examiner: &mut Examiner,
        known: &Known,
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
        // Most edits break a program. Where each costs a process, a correct one is shrunk through correct ones only.
        let keeps_valid = examiner.is_slow() && seen.trial().is_valid() && contract.language().has_core();
        let is_wanted = |trial: &Trial| (!keeps_valid || trial.is_valid()) && keeps_its_cause(&trial.program);
        examiner.shrink(seen, effort, &is_wanted, &|other| self.is_like(known, seen, other))
    }

    pub(super) fn is_like(&self, known: &Known, seen: &Observation, other: &Observation) -> bool {
        let contract = self.options.contract;
        !other.passed
            && Symptom::of(contract, other).is_like(&Symptom::of(contract, seen))
            && known.naming.leaves_open(contract, other)
    }

    /// The failure as a fresh process shows it. One that is unsteady is noted as such, and so is one of the run that was
    /// not the target's doing.
    pub(super) fn confirm(
        &mut self,
        examiner: &mut Examiner,
        seen: &Observation,
        origin: Origin,
    ) -> Option<Shown> {
        if self.unsteady.is_some()
            && (self.tried.len() > MOST_UNSTEADY_TRIES || examiner.fresh(seen).0.passed)
        {
            return None;
        }
        match examine(examiner, self.options.plan, seen) {
            Steadiness::Solid(shown) => return Some(*shown),
            Steadiness::Unsteady(unsteady) => _ = self.unsteady.get_or_insert(unsteady),
            other if origin == Origin::Run => {
                self.withdrawn.push((seen.clone(), matches!(other, Steadiness::Vanished)))
            }
            _ => {}
        }
        None
    }
}
