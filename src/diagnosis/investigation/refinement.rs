//! What is done with the rest of the budget: smaller and clearer witnesses, and second causes among known failures.

use bigstep_generate::reductions;

use super::state::{Investigation, Known, MOST_CAUSES, Origin, Polish, Witness, budget};
use crate::diagnosis::exhibit::Shown;
use crate::diagnosis::group::{Needs, properties};
use crate::diagnosis::reproduce::clarify;
use crate::interrupt;
use crate::judge::{Effort, Examiner, Observation, Trial};
use crate::targets::Pace;

/// A witness that is easier to read may have this many more nodes than the smallest.
const CLEARER_BY: usize = 12;
/// The search for a smaller witness than the shrinker's ends after some requests with no gain. Only a lone cause
/// gets more than the least.
const LEAST_PATIENCE: u64 = 200;
const MOST_PATIENCE: u64 = 800;
/// In one review, so many failures that seem known are tried without what their cause needs.
const MOST_SECOND_LOOKS: usize = 25;
/// In one review, so many small failures that seem known are shrunk, and one with more nodes than this is not small.
const MOST_SAMPLES: usize = 8;
const LARGEST_SAMPLE: usize = 25;
/// The search among failures that seem known ends once so many witnesses have turned out to have known causes.
const MOST_REPEATS: usize = 5;
/// So many smaller programs are searched for one without those needs.
const MOST_REDUCTIONS: usize = 100;

impl Investigation<'_> {
    /// Searches beyond the shrinker's result for a smaller lead of each cause, as far as the budget goes. A lone cause
    /// gets that search even if the budget is spent, since most targets have one fault at a time.
    pub(super) fn polish(&mut self, examiner: &mut Examiner, known: &Known) {
        while let Some(cause) = (0..self.causes.len()).find(|cause| self.lead(*cause).polish == Polish::Due) {
            let left = budget(examiner).left_for_refinement();
            let is_lone = self.causes.len() == 1;
            let is_last_chance =
                !known.run_goes_on && self.witnesses.iter().all(|witness| witness.polish != Polish::Done);
            let patience = match examiner.pace() {
                Pace::InProcess => usize::MAX,
                _ if is_lone && is_last_chance => MOST_PATIENCE as usize,
                _ if left < LEAST_PATIENCE => return,
                _ if is_lone => left.min(MOST_PATIENCE) as usize,
                _ => LEAST_PATIENCE as usize,
            };
            let lead = self.causes[cause].members[0];
            self.witnesses[lead].polish = Polish::Done;
            let kept =
                if self.causes.len() > 1 { self.causes[cause].needs.clone() } else { Needs::default() };
            let old = self.witnesses[lead].smallest.seen.clone();
            let shrunk = self.shrink(examiner, known, &old, Effort::Thorough { patience }, &kept);
            if shrunk.smallest.program != old.program
                && let Some(smallest) = self.confirm(examiner, &shrunk.smallest, Origin::Shrinking)
            {
                self.witnesses[lead] =
                    Witness { polish: Polish::Done, ..self.study(examiner, known, smallest, shrunk.passes) };
                self.regroup();
            }
        }
    }

    /// Shrinks the small failures that are least like the witnesses of the causes that they are put down to. Needs are
    /// guesses, and broad ones take in the failures of a rarer fault.
    pub(super) fn shrink_odd_failures(
        &mut self,
        examiner: &mut Examiner,
        known: &Known,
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
                Some((_, seen)) if self.may_refine(examiner) => self.look_into(examiner, known, seen),
                _ => return,
            }
        }
    }

    fn may_refine(&self, examiner: &Examiner) -> bool {
        !interrupt::requested()
            && self.causes.len() < MOST_CAUSES
            && self.witnesses.len() < self.causes.len() + MOST_REPEATS
            && budget(examiner).left_for_refinement() > 0
    }

    /// Takes out of some failures what their known causes need. One that still fails has a cause of its own.
    pub(super) fn take_second_looks(
        &mut self,
        examiner: &mut Examiner,
        known: &Known,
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
                .filter(|answer| self.is_like(known, seen, answer) && !self.tried.contains(&answer.program))
            {
                self.look_into(examiner, known, &Observation { after: seen.after, ..failure });
            }
        }
    }

    /// Looks for a correct program that gives a wrong number for the same cause, and makes that or the smallest
    /// witness easy to read.
    pub(super) fn find_clearest(&mut self, examiner: &mut Examiner, known: &Known, cause: usize) {
        let contract = self.options.contract;
        let Witness { smallest: Shown { seen: smallest, .. }, clearest, misread, .. } = self.lead(cause);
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
            if !self.is_like(known, smallest, seen) {
                return false;
            }
            let causes = covering(seen);
            causes.contains(&cause) && causes.iter().all(|other| allowed.contains(other))
        };
        let is_plain = |seen: &Observation| seen.is_plainly_wrong() && belongs(seen);
        // The search for a smaller witness may have taken the whole budget of a lone cause.
        let is_affordable = self.causes.len() == 1 || budget(examiner).left_for_refinement() > 0;
        // A second program is worth no requests where the first is plain already, or shows the first wrong line.
        let is_enough = smallest.is_plainly_wrong()
            || (examiner.pace() != Pace::InProcess && (contract.language().prints || !is_affordable));
        let failures =
            if is_enough { Vec::new() } else { self.failures(cause, known.evidence, known.naming) };
        let plain = failures.into_iter().find(|seen| is_plain(seen));
        let plain =
            plain.map(|seen| examiner.shrink(seen, Effort::Quick, &Trial::is_valid, &is_plain).smallest);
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
        let shown = trial.map(|trial| Shown::from(examiner.fresh(&Observation::unasked(trial, start.style))));
        let shown = shown.filter(|shown| !shown.seen.reply.is_void() && is_same_kind(&shown.seen));
        self.witnesses[self.causes[cause].members[0]].clearest = shown;
    }
}
