//! Tests by experiment whether two causes are really one.
//!
//! A failure is shrunk in a way that keeps clear of the needs of known causes, so that a new fault is not
//! lost. If the fault is a known one after all, that gives a witness which is unlike the first. Such a
//! witness shrinks further once it may take on those needs.

use super::state::{Investigation, ReviewContext, budget};
use crate::answer::Trouble;
use crate::judge::{Effort, Examiner, Observation};

impl Investigation<'_> {
    /// Shrinks the first witness of each cause freely. If the result belongs to another cause and still has
    /// the first need of its own, it is added to the witness's failing neighbours. What the two causes do not
    /// share is then no longer essential, since a neighbour fails without it, so the grouping joins them.
    pub(super) fn merge_disguised_causes(&mut self, examiner: &mut Examiner, context: &ReviewContext) {
        // With `first`, only one finding is wanted, so there is nothing to merge.
        if self.options.first || (context.run_goes_on && !budget(examiner).allows_new_cause()) {
            return;
        }
        let mut cause = 0;
        while self.causes.len() > 1 && cause < self.causes.len() && !examiner.must_end() {
            let Some(relative) = self.relative_in_other_cause(examiner, context, cause) else {
                cause += 1;
                continue;
            };
            let lead = self.causes[cause].members[0];
            self.witnesses[lead].neighbours.push(relative);
            let witness = &self.witnesses[lead];
            self.witnesses[lead].nearby =
                self.sample(witness.neighbours.iter().chain([&witness.smallest.seen]));
            self.regroup();
            // Grouping anew has renumbered the causes.
            cause = 0;
        }
    }

    /// The result of shrinking the first witness of `cause` freely, if that is a new neighbour which belongs
    /// to another cause.
    fn relative_in_other_cause(
        &mut self,
        examiner: &mut Examiner,
        context: &ReviewContext,
        cause: usize,
    ) -> Option<Observation> {
        let contract = self.options.contract;
        let main_need = *self.causes[cause].needs.0.first()?;
        let witness = &mut self.witnesses[self.causes[cause].members[0]];
        let reply = &witness.smallest.seen.reply;
        // Each step of shrinking would cost a time-out or a flood of output. A compiler's refusals are told
        // apart by their words instead.
        if !matches!(reply.trouble(), None | Some(Trouble::Crash | Trouble::Killed)) {
            return None;
        }
        let fails_alike = |seen: &Observation| {
            !seen.passed
                && seen.reply.trouble() == reply.trouble()
                && context.naming.leaves_open(contract, seen)
        };
        let shrink =
            || examiner.shrink(&witness.smallest.seen, Effort::Quick, &|_| true, &fails_alike).smallest;
        let relative = witness.freely_shrunk.get_or_insert_with(shrink).clone();
        let is_new = witness
            .neighbours
            .iter()
            .chain([&witness.smallest.seen])
            .all(|seen| seen.program != relative.program);
        let properties = self.cache.of(contract, &relative.program);
        // Crashes at different places in the target's source are different faults.
        let may_be_same = |other: usize| other != cause && self.crash_site(other) == self.crash_site(cause);
        let has_other_cause = self.covering(&relative, &properties).any(may_be_same);
        (is_new && has_other_cause && properties.contains(&main_need)).then_some(relative)
    }
}
