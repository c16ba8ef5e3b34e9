//! The search for the least count and the smallest folded tree with which an enlarged program still fails.
//!
//! Any failure will do, and not only a like one. A fault of memory or of an encoding may give a wrong answer, a crash
//! or an endless loop, by what happens to lie in the way.

use std::time::{Duration, Instant};

use bigstep_generate::{Judge, Pass, Shrinker};
use bigstep_spec::Expr;

use crate::judge::{Capacity, Examiner, Folded, HURRIED, Observation};

/// The most programs that shrinking the tree may send, to a target that is quick to start and to one that is slow.
const MOST_REQUESTS: usize = 800;
const MOST_REQUESTS_WHEN_SLOW: usize = 120;
/// These two limits are only for a target that is very slow, or that often hangs.
const MOST_TIME: Duration = Duration::from_secs(40);
const MOST_HANGS: usize = 10;

pub(super) struct Search<'s, 'e> {
    pub examiner: &'s mut Examiner<'e>,
    capacity: &'s Capacity,
    /// The best failing program so far, and what the target has said of it.
    pub best: Folded,
    pub seen: Observation,
    requests_left: usize,
    hangs: usize,
    deadline: Instant,
}

impl<'s, 'e> Search<'s, 'e> {
    pub fn new(
        examiner: &'s mut Examiner<'e>,
        capacity: &'s Capacity,
        best: Folded,
        seen: Observation,
    ) -> Self {
        let requests_left = if examiner.is_slow_to_start() { MOST_REQUESTS_WHEN_SLOW } else { MOST_REQUESTS };
        Search {
            examiner,
            capacity,
            best,
            seen,
            requests_left,
            hangs: 0,
            deadline: Instant::now() + MOST_TIME,
        }
    }

    /// What the target says of `folded` in a process of its own. `None` if that program cannot be sent.
    pub fn ask(&mut self, folded: &Folded, short_timeout: Option<Duration>) -> Option<Observation> {
        let trial = folded.trial(self.examiner.contract, self.capacity)?;
        let (seen, _) = self.examiner.ask_alone(trial, self.seen.style, short_timeout)?;
        Some(Observation { place: self.seen.place, after: self.seen.after, ..seen })
    }

    fn ask_briefly(&mut self, folded: &Folded) -> Option<Observation> {
        let seen = self.ask(folded, Some(HURRIED + self.capacity.ample_time))?;
        self.requests_left = self.requests_left.saturating_sub(1);
        self.hangs += usize::from(seen.reply.is_hang());
        Some(seen)
    }

    /// Makes the best program fail with `count`, if it does.
    fn try_count(&mut self, count: usize) -> bool {
        let folded = self.best.with_count(count);
        let Some(seen) = self.ask_briefly(&folded).filter(|seen| !seen.passed) else { return false };
        self.best = folded;
        self.seen = seen;
        true
    }

    /// Halves the range between a count that passes and the best one, until they are neighbours. The miniature must
    /// be known to pass.
    pub fn lower_count(&mut self) {
        let mut passing = Folded::MINIATURE;
        while passing + 1 < self.best.count && !self.examiner.must_end() {
            let middle = passing.midpoint(self.best.count);
            if !self.try_count(middle) {
                passing = middle;
            }
        }
    }

    /// Shrinks the tree with a count a little above the least, since a smaller tree may need a little more. The count
    /// goes no higher than `most`.
    pub fn shrink_tree(&mut self, most: usize) {
        let roomy = (self.best.count + self.best.count / 4 + Folded::MINIATURE).min(most);
        self.try_count(roomy);
        self.hangs = 0;
        let contract = self.examiner.contract;
        let tree = self.best.tree.clone();
        // Each failure that the shrinker is told of has become the best program already.
        Shrinker::new(&contract.rules, contract.working, self).run(&Pass::DESCENT, &tree);
    }

    /// Makes `tree` that of the best program, if it fails and still needs its size for that.
    fn try_tree(&mut self, tree: &Expr, most_steps: u64) -> bool {
        let folded = Folded { tree: tree.clone(), ..self.best.clone() };
        // An edit that makes each turn do more would make the count stand for more than its measure says.
        if folded.steps_of_miniature(self.examiner.contract).is_none_or(|steps| steps > most_steps) {
            return false;
        }
        let Some(seen) = self.ask_briefly(&folded).filter(|seen| !seen.passed) else { return false };
        // A time-out would make each further step slow.
        let starts_hanging = seen.reply.is_hang() && !self.seen.reply.is_hang();
        if starts_hanging
            || !self.ask_briefly(&folded.with_count(Folded::MINIATURE)).is_some_and(|small| small.passed)
        {
            return false;
        }
        self.best = folded;
        self.seen = seen;
        true
    }
}

impl Judge for Search<'_, '_> {
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
        let most_steps = self.best.steps_of_miniature(self.examiner.contract)?;
        candidates.iter().position(|tree| self.budget() > 0 && self.try_tree(tree, most_steps))
    }

    fn budget(&self) -> usize {
        let is_over = self.examiner.must_end() || self.hangs > MOST_HANGS || Instant::now() > self.deadline;
        if is_over { 0 } else { self.requests_left }
    }
}
