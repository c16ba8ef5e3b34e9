//! Lets the shrinker ask a target, or a test that needs none, whether a program still fails.

use std::time::{Duration, Instant};

use bigstep_generate::{Judge, Shrinker, shrink_by};
use bigstep_spec::Expr;

use super::contract::{Contract, Room};
use super::examiner::Examiner;
use super::observation::{Observation, Trial};
use crate::interrupt;
use crate::target::Pace;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// To a local minimum.
    Quick,
    Thorough,
}

/// A failure made smaller, and some of the answers met on the way.
pub(crate) struct Shrunk {
    pub smallest: Observation,
    pub nearby: Vec<Observation>,
}

/// The passes near a failure that are kept, as evidence for blame.
const MOST_NEARBY: usize = 1000;
/// Time-outs that may be met while something else is shrunk.
const MOST_HANGS: usize = 10;

impl Examiner<'_> {
    /// Shrinks `seen` through programs that are `wanted` and whose answers still show the failure.
    pub fn shrink(
        &mut self,
        seen: &Observation,
        effort: Effort,
        wanted: &dyn Fn(&Trial) -> bool,
        shows: &dyn Fn(&Observation) -> bool,
    ) -> Shrunk {
        // Counts keep the result the same from run to run. The deadline is for a target that is slow or hangs.
        let (budget, overhead) = match self.pace() {
            Pace::InProcess => (30_000, 0),
            Pace::Stream => (10_000, 4),
            Pace::Batch => (6000, 40),
            Pace::Each => (300, 0),
        };
        let deadline = Instant::now() + Duration::from_secs(if seen.reply.is_hang() { 8 } else { 40 });
        let (contract, room) = (self.contract, self.contract.room_for(&seen.program));
        let (shown, nearby, is_slow) = (vec![seen.clone()], Vec::new(), self.is_slow());
        let mut asking = Asking {
            examiner: self,
            room,
            wanted,
            shows,
            budget,
            overhead,
            deadline,
            hangs: 0,
            shown,
            nearby,
        };
        let mut shrinker = Shrinker::new(&contract.rules, contract.working, &mut asking);
        let program = match effort {
            Effort::Thorough if !is_slow => shrinker.minimise(&seen.program),
            // The search beyond a local minimum takes hundreds of programs, and mostly gains a node or none.
            _ => shrinker.descend(seen.program.clone()),
        };
        let Asking { shown, mut nearby, .. } = asking;
        let smallest = shown.iter().rfind(|other| other.program == program).unwrap_or(seen).clone();
        nearby.extend(shown);
        Shrunk { smallest: Observation { place: seen.place, after: seen.after, ..smallest }, nearby }
    }
}

struct Asking<'a, 'e> {
    examiner: &'a mut Examiner<'e>,
    room: Room,
    wanted: &'a dyn Fn(&Trial) -> bool,
    shows: &'a dyn Fn(&Observation) -> bool,
    budget: usize,
    /// What one call of the target costs, in programs.
    overhead: usize,
    deadline: Instant,
    hangs: usize,
    shown: Vec<Observation>,
    nearby: Vec<Observation>,
}

impl Judge for Asking<'_, '_> {
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
        let (style, seeks_hang) = (self.shown[0].style, self.shown[0].reply.is_hang());
        let together = if self.examiner.pace() == Pace::InProcess { 1 } else { candidates.len() };
        for (index, group) in candidates.chunks(together).enumerate() {
            if self.budget() == 0 {
                break;
            }
            let trial = |program: &Expr| {
                let expected = self.examiner.contract.admit_within(program, &self.room).ok()?;
                Some(Trial { program: program.clone(), expected })
            };
            let trials: Vec<Trial> = group.iter().filter_map(trial).filter(self.wanted).collect();
            if trials.is_empty() {
                continue;
            }
            let (count, is_slow) = (trials.len(), self.examiner.is_slow());
            let is_spent =
                |all: &[Observation]| is_slow && (all.len() >= self.budget || Instant::now() > self.deadline);
            let hangs = |all: &[Observation]| {
                all.iter().filter(|seen| seen.reply.is_hang()).count() > if is_slow { MOST_HANGS } else { 0 }
            };
            let enough = |all: &[Observation]| {
                is_spent(all) || hangs(all) || all.iter().any(|seen| (self.shows)(seen))
            };
            let answers = self.examiner.ask_until(trials, style, &enough);
            self.budget =
                self.budget.saturating_sub(if is_slow { answers.len() } else { count + self.overhead });
            for seen in answers {
                if (self.shows)(&seen) {
                    let position = group.iter().position(|e| e.is(&seen.program))?;
                    self.shown.push(seen);
                    return Some(index * together + position);
                } else if seen.passed && self.nearby.len() < MOST_NEARBY {
                    self.nearby.push(seen);
                } else if seen.reply.is_hang() && !seeks_hang {
                    self.hangs += 1;
                }
            }
        }
        None
    }

    fn budget(&self) -> usize {
        let is_over = interrupt::requested() || self.hangs > MOST_HANGS || Instant::now() > self.deadline;
        if is_over { 0 } else { self.budget }
    }
}

/// Shrinks by a test that needs no target.
pub(crate) fn shrink_offline(
    contract: &Contract,
    program: &Expr,
    budget: usize,
    shows: &dyn Fn(&Expr) -> bool,
) -> Expr {
    shrink_by(&contract.rules, contract.working, program, budget, shows)
}
