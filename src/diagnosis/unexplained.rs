//! Turns the failures that no name explains into witnesses.

use bigstep_spec::Expr;

use super::Triage;
use super::blame::Clues;
use super::clusters::{Witness, group};
use super::hints::misreading;
use super::probe::{Effort, Prober, Shrunk};
use super::steadiness::{Steadiness, examine};
use crate::answer::Trouble;
use crate::interrupt;
use crate::run::judge::Observation;
use crate::run::plan::Trial;
use crate::target::Pace;

const MOST_CLUSTERS: usize = 10;

impl Triage<'_> {
    pub(super) fn look_into_the_rest(&mut self, prober: &mut Prober) {
        let witnesses = std::mem::take(&mut self.witnesses);
        self.witnesses = witnesses.into_iter().filter(|witness| !self.is_expected(&witness.seen)).collect();
        self.clusters.clear();
        if self.witnesses.is_empty() && self.evidence.failures.iter().all(|seen| self.is_expected(seen)) {
            return;
        }
        let passes = self.suspects.spectrum(&self.evidence.passes);
        // A failure that involves a blamed rule may still have another cause, so a few are shrunk all the same.
        let mut samples =
            if self.first || matches!(prober.target.pace(), Pace::Each | Pace::Batch) { 0 } else { 2 };
        for _ in 0..2 * MOST_CLUSTERS {
            let failures: Vec<&Observation> =
                self.evidence.failures.iter().filter(|seen| !self.is_expected(seen)).collect();
            self.clusters = group(&self.suspects, &self.witnesses, &failures, &passes);
            let mut untried = failures.iter().filter(|seen| !self.tried.contains(&seen.program));
            let uncovered: Vec<_> = untried.clone().filter(|seen| !self.is_covered(seen)).collect();
            // What the run itself met comes before what the diagnosis happened on.
            let next = uncovered.iter().find(|seen| seen.place.is_some()).or(uncovered.first()).copied();
            let answered = |seen: &Observation| seen.place.is_some() && self.first;
            let enough = self.clusters.len() >= MOST_CLUSTERS + self.recalled.len()
                || (self.first && self.has_findings() && !next.is_some_and(|seen| answered(seen)))
                || (interrupt::requested() && self.has_findings());
            let (seen, effort) = match (next, untried.next()) {
                _ if enough => return,
                (Some(seen), _) => ((*seen).clone(), Effort::Thorough),
                (None, Some(_)) if samples > 0 && self.unsteady.is_none() => {
                    samples -= 1;
                    let rest: Vec<_> = failures
                        .iter()
                        .filter(|s| !self.tried.contains(&s.program) && s.reply.trouble().is_none())
                        .collect();
                    let Some(seen) = rest.get(samples * rest.len() / 2) else { return };
                    ((**seen).clone(), Effort::Quick)
                }
                _ => return,
            };
            self.tried.insert(seen.program.clone());
            self.look_into(prober, &seen, effort);
        }
        let failures: Vec<&Observation> =
            self.evidence.failures.iter().filter(|seen| !self.is_expected(seen)).collect();
        self.clusters = group(&self.suspects, &self.witnesses, &failures, &passes);
    }

    fn look_into(&mut self, prober: &mut Prober, seen: &Observation, effort: Effort) {
        let hangs = seen.reply.trouble() == Some(Trouble::Hang);
        // A sample is cheap until it proves new, and the target itself has run a hanging program alone.
        let start = if effort == Effort::Quick || hangs {
            Some((seen.clone(), None))
        } else {
            self.confirm(prober, seen)
        };
        let Some((start, first_exchange)) = start else { return };
        let is_recalled = self.recalled.iter().any(|other| other.program == seen.program);
        prober.target.isolate(self.unsteady.is_some());
        let mut shrunk = self.shrink(prober, &start, if is_recalled { None } else { Some(effort) });
        let smallest_size =
            self.witnesses.iter().map(|witness| witness.seen.program.size()).min().unwrap_or(0);
        if effort == Effort::Quick
            && shrunk.smallest.program.size() <= smallest_size + 2
            && self.witnesses.len() < 4
        {
            let Shrunk { smallest, nearby } = self.shrink(prober, &shrunk.smallest, Some(Effort::Thorough));
            shrunk = Shrunk { smallest, nearby: [shrunk.nearby, nearby].concat() };
        }
        prober.target.isolate(false);
        if self.witnesses.iter().any(|witness| witness.seen.program == shrunk.smallest.program) {
            return;
        }
        let unshrunk = first_exchange.map(|exchange| (start.clone(), Some(exchange)));
        let confirmed = match unshrunk {
            Some(unshrunk) if shrunk.smallest.program == start.program => Some(unshrunk),
            unshrunk => self.confirm(prober, &shrunk.smallest).or(unshrunk),
        };
        let confirmed = confirmed.or_else(|| {
            (hangs && shrunk.smallest.program != start.program).then(|| self.confirm(prober, &start))?
        });
        if let Some((seen, Some(exchange))) = confirmed.filter(|(seen, _)| !self.is_expected(seen)) {
            let avoids = self.avoidance(&seen);
            let shows = |other: &Observation| self.is_like(&seen, other) && avoids(&other.program);
            let clues = Clues::gather(prober, &self.suspects, &seen, &shrunk.nearby, &shows);
            drop(avoids);
            let misread = misreading(prober, &seen);
            self.witnesses.push(Witness { seen, exchange, clues, misread });
        }
    }

    /// With no `effort` the program stays as it is.
    fn shrink(&self, prober: &mut Prober, seen: &Observation, effort: Option<Effort>) -> Shrunk {
        let avoids = self.avoidance(seen);
        let wanted = |trial: &Trial| effort.is_some() && avoids(&trial.program);
        prober.shrink(seen, effort.unwrap_or(Effort::Quick), &wanted, &|other| self.is_like(seen, other))
    }

    fn is_like(&self, seen: &Observation, other: &Observation) -> bool {
        !other.passed && other.reply.trouble() == seen.reply.trouble() && !self.is_expected(other)
    }

    /// A test for programs that keep clear of the blamed rules that `seen` is clear of. Without it, shrinking
    /// would slip into a cause that is known, and the new one would be lost.
    fn avoidance(&self, seen: &Observation) -> impl Fn(&Expr) -> bool + use<'_> {
        let involved = self.suspects.involved(&seen.program);
        let avoided: Vec<usize> =
            self.clusters.iter().filter_map(|cluster| cluster.suspect).filter(|s| !involved[*s]).collect();
        move |program| {
            let involved = if avoided.is_empty() { return true } else { self.suspects.involved(program) };
            avoided.iter().all(|suspect| !involved[*suspect])
        }
    }

    /// The failure as a fresh process shows it. One that is unsteady is noted as such.
    fn confirm(
        &mut self,
        prober: &mut Prober,
        seen: &Observation,
    ) -> Option<(Observation, Option<crate::target::Exchange>)> {
        if self.unsteady.is_some() && (self.tried.len() > 30 || prober.fresh(&[], seen).0.passed) {
            return None;
        }
        match examine(prober, self.plan, seen) {
            Steadiness::Solid(seen, exchange) => return Some((seen, Some(*exchange))),
            Steadiness::Unsteady(unsteady) => _ = self.unsteady.get_or_insert(unsteady),
            Steadiness::Vanished => {}
        }
        None
    }
}
