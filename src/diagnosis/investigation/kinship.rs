//! Tests by experiment whether one cause is only another in disguise.
//!
//! A failure is shrunk without the needs of known causes, so that a new fault is not lost. A known fault then ends in a
//! witness that is unlike its first. Such a witness shrinks further once it may take on those needs.

use super::state::{Investigation, Known, budget};
use crate::answer::Trouble;
use crate::interrupt;
use crate::judge::{Effort, Examiner, Observation};

impl Investigation<'_> {
    /// Where a lead shrinks into another cause and keeps its own main need, the result counts among its failing
    /// neighbours. What the two do not share is then no longer essential.
    pub(super) fn test_kinship(&mut self, examiner: &mut Examiner, known: &Known) {
        if self.options.first || (known.run_goes_on && !budget(examiner).allows_new_cause()) {
            return;
        }
        let mut cause = 0;
        while self.causes.len() > 1 && cause < self.causes.len() && !interrupt::requested() {
            let Some(relative) = self.relative_in_other_cause(examiner, known, cause) else {
                cause += 1;
                continue;
            };
            let lead = self.causes[cause].members[0];
            self.witnesses[lead].neighbours.push(relative);
            let witness = &self.witnesses[lead];
            self.witnesses[lead].nearby =
                self.sample(witness.neighbours.iter().chain([&witness.smallest.seen]));
            self.regroup();
            cause = 0;
        }
    }

    /// `None` also if the lead has that neighbour already.
    fn relative_in_other_cause(
        &mut self,
        examiner: &mut Examiner,
        known: &Known,
        cause: usize,
    ) -> Option<Observation> {
        let contract = self.options.contract;
        let main_need = *self.causes[cause].needs.0.first()?;
        let witness = &mut self.witnesses[self.causes[cause].members[0]];
        let reply = &witness.smallest.seen.reply;
        // Each step would cost a time-out or a flood, and refusals are told apart by their words.
        if !matches!(reply.trouble(), None | Some(Trouble::Crash | Trouble::Killed)) {
            return None;
        }
        let fails_alike = |seen: &Observation| {
            !seen.passed
                && seen.reply.trouble() == reply.trouble()
                && known.naming.leaves_open(contract, seen)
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
        let may_be_same = |other: usize| other != cause && self.crash_site(other) == self.crash_site(cause);
        let has_other_cause = self.covering(&relative, &properties).any(may_be_same);
        (is_new && has_other_cause && properties.contains(&main_need)).then_some(relative)
    }
}
