//! Connects the shrinker of `bigstep-generate` to a target: it sends the candidates, which are the simpler programs
//! that the shrinker proposes, keeps to a budget, and collects the passing programs on the way.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bigstep_generate::{Judge, Pass, Shrinker, shrink_by};
use bigstep_spec::Expr;

use super::allowance::Allowance;
use super::contract::Contract;
use super::examiner::Examiner;
use super::observation::Observation;
use super::packs;

use crate::targets::{Pace, Trial};

/// How far a failure is shrunk.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// To a local minimum, where no single edit gives a simpler program that still fails.
    Quick,
    /// On from a local minimum, until about `patience` requests in a row have found no smaller program.
    Thorough { patience: usize },
}

/// A failure made smaller, and some of the passing programs that were met on the way.
pub(crate) struct Shrunk {
    pub smallest: Observation,
    pub passes: Vec<Observation>,
}

/// So many passing programs near a failure are kept, as evidence for which rule is to blame.
const MOST_NEARBY: usize = 300;
/// A quick shrinking stops once so many requests in a row have found no smaller program. A larger program has more
/// edits to try, and gets more requests for each node.
const PATIENCE: usize = 80;
const PATIENCE_PER_NODE: usize = 12;
/// Shrinking stops after more time-outs than this, unless the failure itself is a time-out.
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
        if self.restarts_for(&seen.program) {
            let slowly = self.isolated(true, |examiner| examiner.shrink(seen, effort, wanted, shows));
            // A program costs a new process if it leaves a global behind that cannot be renamed. If shrinking has
            // removed that global, it goes on in a shared process.
            return if self.restarts_for(&slowly.smallest.program) {
                slowly
            } else {
                self.shrink(&slowly.smallest, effort, wanted, shows)
            };
        }
        // The budget is a count of programs, which keeps the result the same from run to run. The time limit
        // is only for a target that is slow or hangs.
        let (budget, overhead) = match self.pace() {
            Pace::InProcess => (30_000, 0),
            Pace::Stream => (10_000, 0),
            Pace::Batch => (6000, 40),
            Pace::Each => (300, 0),
        };
        let time = match seen.reply.is_hang() {
            true => Duration::from_secs(8),
            false => Duration::from_secs(40).max(8 * self.timeout()),
        };
        let deadline = Instant::now() + time;
        let contract = self.contract;
        let allowance = self.contract.allowance_for(&seen.program);
        let (passes, patience): (&[Pass], usize) = match effort {
            Effort::Quick if self.pace() == Pace::InProcess => (&Pass::DESCENT, usize::MAX),
            Effort::Quick => (&Pass::DESCENT, PATIENCE),
            Effort::Thorough { patience } => (&Pass::EXPLORATION, patience),
        };
        let mut judge = TargetJudge {
            examiner: self,
            allowance,
            wanted,
            shows,
            budget,
            overhead,
            deadline,
            hangs: 0,
            patience,
            without_gain: 0,
            shown: vec![seen.clone()],
            nearby: VecDeque::new(),
            screens: false,
        };
        judge.screens = judge.shows_in_pack(seen);
        let program = Shrinker::new(&contract.rules, contract.working, &mut judge).run(passes, &seen.program);
        let smallest = judge.shown.iter().rfind(|other| other.program == program).unwrap_or(seen).clone();
        Shrunk {
            smallest: Observation { place: seen.place, after: seen.after, ..smallest },
            passes: judge.nearby.into(),
        }
    }
}

/// Tells the shrinker which candidates still fail, by asking the target.
struct TargetJudge<'a, 'e> {
    examiner: &'a mut Examiner<'e>,
    allowance: Allowance,
    /// Whether a candidate is worth sending.
    wanted: &'a dyn Fn(&Trial) -> bool,
    /// Whether a reply shows the failure that is being shrunk.
    shows: &'a dyn Fn(&Observation) -> bool,
    /// How many more programs may be sent.
    budget: usize,
    /// What one call of the target costs, in programs.
    overhead: usize,
    deadline: Instant,
    hangs: usize,
    /// How many requests in a row may find no smaller program, and how many have found none so far.
    patience: usize,
    without_gain: usize,
    /// The failures so far, starting with the first.
    shown: Vec<Observation>,
    /// The latest passing programs.
    nearby: VecDeque<Observation>,
    /// Whether candidates are tried in packs first.
    screens: bool,
}

impl TargetJudge<'_, '_> {
    /// Sends the first few of `trials` as one pack. Gives how many of them have passed in it, and whether the one
    /// after those is suspected of making the pack fail. `None` if there is no pack, or its reply points to no
    /// trial.
    fn screen(&mut self, trials: &[Trial]) -> Option<(usize, bool)> {
        let contract = self.examiner.contract;
        let candidates = trials.iter().enumerate().take_while(|(_, trial)| packs::can_join(contract, trial));
        let chosen = packs::choose_members(contract, candidates, trials.len());
        let in_a_row = chosen.into_iter().enumerate().take_while(|(position, index)| position == index);
        let members: Vec<&Trial> = in_a_row.map(|(_, index)| &trials[index]).collect();
        let pack = packs::pack(contract, &members)?;
        self.budget = self.budget.saturating_sub(1);
        // Only programs that print are packed, and the pack is written in style 0.
        let seen = self.examiner.ask(vec![pack.whole.clone()], 0).pop()?;
        if seen.passed {
            return Some((members.len(), false));
        }
        packs::first_wrong(contract, &pack, &seen.reply).map(|count| (count, true))
    }

    /// Whether packs would save time, and the failure of `seen` shows in one too.
    fn shows_in_pack(&mut self, seen: &Observation) -> bool {
        self.examiner.is_slow_to_start() && self.screen(&[seen.trial()]) == Some((0, true))
    }

    /// The answers to `trials`, up to one that shows the failure. Those that pass in a pack have none.
    fn answers(&mut self, trials: Vec<Trial>) -> Vec<Observation> {
        let mut rest = &trials[..];
        let mut all = Vec::new();
        let mut width = trials.len();
        while self.screens && rest.len() > 1 && width > 1 && self.budget() > 0 {
            let screened = self.screen(&rest[..width.min(rest.len())]);
            // Where a pack says little, as when it does not compile, a smaller one says more.
            width = if screened.is_some_and(|(count, _)| count > 0) { width } else { width / 2 };
            // If the pack has told nothing, the first trial is sent alone.
            let (passed, is_suspect) = screened.unwrap_or((0, true));
            let (suspects, later) = rest[passed..].split_at(usize::from(is_suspect));
            all.extend(self.each_alone(suspects.to_vec()));
            if all.last().is_some_and(self.shows) {
                return all;
            }
            rest = later;
        }
        all.extend(self.each_alone(rest.to_vec()));
        all
    }

    fn each_alone(&mut self, trials: Vec<Trial>) -> Vec<Observation> {
        let style = self.shown[0].style;
        let count = trials.len();
        let is_slow = self.examiner.is_slow();
        let is_spent =
            |all: &[Observation]| is_slow && (all.len() >= self.budget || Instant::now() > self.deadline);
        let hangs = |all: &[Observation]| {
            all.iter().filter(|seen| seen.reply.is_hang()).count() > if is_slow { MOST_HANGS } else { 0 }
        };
        let enough =
            |all: &[Observation]| is_spent(all) || hangs(all) || all.iter().any(|seen| (self.shows)(seen));
        let answers = self.examiner.ask_until(trials, style, &enough);
        self.without_gain += answers.len();
        // With a process for each program, only those that ran are paid for. Otherwise the whole group and the call
        // are.
        self.budget = self.budget.saturating_sub(if is_slow { answers.len() } else { count + self.overhead });
        answers
    }
}

impl Judge for TargetJudge<'_, '_> {
    /// The index of the first of `candidates` that still shows the failure.
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
        let seeks_hang = self.shown[0].reply.is_hang();
        // Whatever is sent beyond the first failure is wasted, so programs go together only where that saves starts.
        let together = match self.examiner.pace() {
            Pace::InProcess | Pace::Stream => 1,
            Pace::Batch | Pace::Each => candidates.len(),
        };
        for (index, group) in candidates.chunks(together).enumerate() {
            if self.budget() == 0 {
                break;
            }
            let trial = |program: &Expr| {
                let expected = self.examiner.contract.admit_within(program, &self.allowance).ok()?;
                Some(Trial { program: program.clone(), expected })
            };
            let trials: Vec<Trial> = group.iter().filter_map(trial).filter(self.wanted).collect();
            if trials.is_empty() {
                continue;
            }
            for seen in self.answers(trials) {
                if (self.shows)(&seen) {
                    let position = group.iter().position(|e| e.is(&seen.program))?;
                    if self.shown.iter().all(|earlier| seen.program.size() < earlier.program.size()) {
                        self.without_gain = 0;
                    }
                    self.shown.push(seen);
                    return Some(index * together + position);
                } else if seen.passed {
                    if self.nearby.len() == MOST_NEARBY {
                        self.nearby.pop_front();
                    }
                    self.nearby.push_back(seen);
                } else if seen.reply.is_hang() && !seeks_hang {
                    self.hangs += 1;
                }
            }
        }
        None
    }

    fn budget(&self) -> usize {
        let is_over = self.examiner.must_end() || self.hangs > MOST_HANGS || Instant::now() > self.deadline;
        let size = self.shown.last().map_or(0, |best| best.program.size());
        let patience = self.patience.saturating_add(PATIENCE_PER_NODE * size);
        if is_over { 0 } else { self.budget.min(patience.saturating_sub(self.without_gain)) }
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
