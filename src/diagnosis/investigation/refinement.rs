//! Spends the rest of the budget on refinements: smaller and clearer witnesses, and the search for further
//! causes among failures that seem known. A review, which is one round of the diagnosis, calls these steps.
//!
//! The budget counts requests, which are programs put to the target. `options.first` says that only one finding is
//! wanted, and `examiner.is_slow()` that each program costs a process.

use bigstep_generate::reductions;

use super::state::{Investigation, MOST_CAUSES, Origin, ReviewContext, ThoroughShrink, Witness, budget};
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::diagnosis::group::{Needs, properties};
use crate::diagnosis::reproduce::clarify;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Effort, Examiner, Observation, Trial};
use crate::targets::Pace;

/// A witness that is easier to read may have this many more nodes than the smallest.
const CLEARER_BY: usize = 12;
/// The thorough search for a smaller witness gives up after this many requests with no gain. If there is only
/// one cause, it may go on for up to `MOST_PATIENCE`.
const LEAST_PATIENCE: u64 = 200;
const MOST_PATIENCE: u64 = 800;
/// In one review, at most this many failures that seem known are tried again without the needs of their
/// cause.
const MOST_SECOND_LOOKS: usize = 25;
/// In one review, at most this many failures that seem known are shrunk. Each has at most `LARGEST_SAMPLE`
/// nodes.
const MOST_SAMPLES: usize = 8;
const LARGEST_SAMPLE: usize = 25;
/// The search among failures that seem known ends once so many witnesses have turned out to have known causes.
const MOST_REPEATS: usize = 5;
/// This many reductions of a failing program are searched for one that has the needs of no known cause. A reduction
/// is a smaller program that one edit makes.
const MOST_REDUCTIONS: usize = 100;

impl Investigation<'_> {
    /// Searches thoroughly for a smaller first witness of each cause, as far as the budget goes. If there is
    /// only one cause, it gets that search even when the budget is spent, since most targets have one fault
    /// at a time.
    pub(super) fn shrink_thoroughly(&mut self, examiner: &mut Examiner, context: &ReviewContext) {
        while let Some(cause) =
            (0..self.causes.len()).find(|cause| self.lead(*cause).thorough_shrink == ThoroughShrink::Due)
        {
            let left = budget(examiner).left_for_refinement();
            let is_lone = self.causes.len() == 1;
            let is_last_chance = !context.run_goes_on
                && self.witnesses.iter().all(|witness| witness.thorough_shrink != ThoroughShrink::Done);
            let patience = match examiner.pace() {
                Pace::InProcess => usize::MAX,
                _ if is_lone && is_last_chance => MOST_PATIENCE as usize,
                _ if left < LEAST_PATIENCE => return,
                _ if is_lone => left.min(MOST_PATIENCE) as usize,
                _ => LEAST_PATIENCE as usize,
            };
            let lead = self.causes[cause].members[0];
            self.witnesses[lead].thorough_shrink = ThoroughShrink::Done;
            // Where there are several causes, the witness must keep its needs, or it could slip into another cause.
            let kept =
                if self.causes.len() > 1 { self.causes[cause].needs.clone() } else { Needs::default() };
            let old = self.witnesses[lead].smallest.seen.clone();
            let shrunk = self.shrink(examiner, context, &old, Effort::Thorough { patience }, &kept);
            if shrunk.smallest.program != old.program
                && let Some(smallest) = self.confirm(examiner, &shrunk.smallest, Origin::Shrinking)
            {
                self.witnesses[lead] = Witness {
                    thorough_shrink: ThoroughShrink::Done,
                    ..self.make_witness(examiner, context, smallest, shrunk.passes)
                };
                self.regroup();
            }
        }
    }

    /// Shrinks the small failures that are least like the witnesses of the causes that they are put down to. Needs are
    /// guesses, and broad ones take in the failures of a rarer fault.
    pub(super) fn shrink_odd_failures(
        &mut self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        failures: &[&Observation],
    ) {
        if self.options.first || examiner.is_slow() {
            return;
        }
        for _ in 0..MOST_SAMPLES {
            let is_odd = |seen: &&&Observation| {
                seen.program.size() <= LARGEST_SAMPLE
                    && seen.reply.trouble().is_none()
                    && !self.tried.contains(&seen.program)
                    && !self.resembles_known(seen)
            };
            let odd = failures.iter().filter(is_odd).map(|seen| (self.resemblance(seen), seen));
            match odd.min_by(|(a, _), (b, _)| a.total_cmp(b)) {
                Some((_, seen)) if self.may_refine(examiner) => self.look_into(examiner, context, seen),
                _ => return,
            }
        }
    }

    fn may_refine(&self, examiner: &Examiner) -> bool {
        !examiner.must_end()
            && self.causes.len() < MOST_CAUSES
            && self.witnesses.len() < self.causes.len() + MOST_REPEATS
            && budget(examiner).left_for_refinement() > 0
    }

    /// Removes from some failing programs what the known causes need. A program that still fails has a cause
    /// of its own.
    pub(super) fn take_second_looks(
        &mut self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        failures: &[&Observation],
    ) {
        let contract = self.options.contract;
        if self.options.first || examiner.is_slow() {
            return;
        }
        let is_due = |seen: &&&Observation| {
            seen.reply.trouble().is_none() && !self.had_second_look.contains(&seen.program)
        };
        let due: Vec<&Observation> = failures.iter().filter(is_due).copied().collect();
        for seen in due.iter().step_by(due.len() / MOST_SECOND_LOOKS + 1) {
            if !self.may_refine(examiner) {
                return;
            }
            self.had_second_look.insert(seen.program.clone());
            let is_clear = |trial: &Trial| {
                let properties = properties(contract, &trial.program);
                !self.causes.iter().any(|cause| cause.needs.are_in(&properties))
            };
            let largest_first =
                reductions(&contract.rules, &seen.program).into_iter().rev().take(MOST_REDUCTIONS);
            let cleared = largest_first.filter_map(|program| contract.trial(&program)).find(is_clear);
            let answer = examiner.ask(cleared.into_iter().collect(), seen.style).pop();
            if let Some(failure) = answer
                .filter(|answer| self.is_like(context, seen, answer) && !self.tried.contains(&answer.program))
            {
                self.look_into(examiner, context, &Observation { after: seen.after, ..failure });
            }
        }
    }

    /// Looks for a correct program that gives a wrong number for the same cause, and makes that or the smallest
    /// witness easy to read.
    pub(super) fn find_clearest(&mut self, examiner: &mut Examiner, context: &ReviewContext, cause: usize) {
        let contract = self.options.contract;
        // A witness that is `misread` is put down to the parser, and is shown as it is.
        let Witness { smallest: ConfirmedFailure { seen: smallest, .. }, clearest, misread, .. } =
            self.lead(cause);
        let is_steady = self.unsteady.is_none() && !smallest.reply.may_be_chance();
        if !is_steady
            || misread.is_some()
            || clearest.as_ref().is_some_and(|clear| clear.seen.is_plainly_wrong())
        {
            return;
        }
        // A program that another cause covers too may fail for that one.
        let covering = |seen: &Observation| {
            self.covering(seen, &properties(contract, &seen.program)).collect::<Vec<_>>()
        };
        let allowed = covering(smallest);
        let belongs = |seen: &Observation| {
            if !self.is_like(context, smallest, seen) {
                return false;
            }
            let causes = covering(seen);
            causes.contains(&cause) && causes.iter().all(|other| allowed.contains(other))
        };
        // A failure is plainly wrong if a correct program gives a wrong number or wrong output, with no error.
        let is_plain = |seen: &Observation| seen.is_plainly_wrong() && belongs(seen);
        // The search for a smaller witness may have taken the whole budget of a lone cause.
        let is_affordable = self.causes.len() == 1 || budget(examiner).left_for_refinement() > 0;
        // A second program is worth no requests where the first is plain already, or shows the first wrong line.
        let is_clear_enough = Tactics::of(contract.language()).shows_wrong_line;
        let wants_second_program = !smallest.is_plainly_wrong()
            && (examiner.pace() == Pace::InProcess || (is_affordable && !is_clear_enough));
        let mut plain = None;
        if wants_second_program {
            let failures = self.failures(cause, context.evidence, context.naming);
            let found = failures.into_iter().find(|seen| is_plain(seen));
            plain =
                found.map(|seen| examiner.shrink(seen, Effort::Quick, &Trial::is_valid, &is_plain).smallest);
        }
        let start = match plain.filter(|seen| seen.program.size() <= smallest.program.size() + CLEARER_BY) {
            Some(plain) => plain,
            None if clearest.is_some() => return,
            None => smallest.clone(),
        };
        let is_same_kind = |seen: &Observation| {
            belongs(seen)
                && seen.is_plainly_wrong() == start.is_plainly_wrong()
                && seen.trial().is_valid() == start.trial().is_valid()
        };
        let clear = clarify(&start.program, &contract.language().predefined, &mut |program| {
            examiner.ask(contract.trial(program).into_iter().collect(), start.style).iter().any(is_same_kind)
        });
        let trial = contract.trial(&clear).filter(|trial| trial.program != smallest.program);
        let shown = trial
            .map(|trial| ConfirmedFailure::from(examiner.fresh(&Observation::unasked(trial, start.style))));
        let shown = shown.filter(|shown| !shown.seen.reply.is_void() && is_same_kind(&shown.seen));
        self.witnesses[self.causes[cause].members[0]].clearest = shown;
    }
}
