//! The passes that shrink a failing program.
//!
//! To descend is to take edits greedily, up to a local minimum: a program that no single edit can simplify
//! while it still fails. To get past that, the shrinker tries all the tiniest programs, and then wanders among
//! failing programs of about the same size, descending again from each.

use bigstep_spec::{Expr, Feature, Features, Int, Rules};
use rustc_hash::FxHashSet;

use super::declared_edits::Cut;
use super::editor::{Editor, complexity};
use super::tree;
use crate::Enumeration;

/// Says which programs still show the failure. The caller supplies it; it is not the harness's module `judge`.
pub trait Judge {
    /// The index of the first of `candidates` that fails. A program that may not be sent to the target counts
    /// as passing.
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize>;
    /// How many more programs it is willing to run.
    fn budget(&self) -> usize;
}

/// One way to make a failing program simpler.
#[derive(Clone, Copy)]
pub enum Pass {
    /// Takes items out of lists. It goes first, since each statement that is dropped saves all the edits
    /// inside it.
    DropItems,
    /// Goes through the nodes once, and shrinks each as far as it will go.
    ShrinkNodes,
    /// Takes the first edit that still fails, until none does.
    Simplify,
    /// Tries all the tiniest programs.
    TryTiniest,
    /// Moves among failing programs of about the same size, and descends from each.
    Wander,
}

impl Pass {
    /// These reach a local minimum.
    pub const DESCENT: [Pass; 3] = [Pass::DropItems, Pass::ShrinkNodes, Pass::Simplify];
    /// These go on from a local minimum. They take far more programs, and mostly gain a node or none.
    pub const EXPLORATION: [Pass; 2] = [Pass::TryTiniest, Pass::Wander];
}

/// Shrinks programs, and remembers which candidates it has asked about.
pub struct Shrinker<'s> {
    rules: &'s Rules,
    editor: Editor<'s>,
    /// No candidate may need more than these.
    features: Features,
    judge: &'s mut dyn Judge,
    /// Programs that were seen not to fail.
    passed: FxHashSet<Expr>,
}

/// Candidates in one call of the judge, which may send them to a target together.
const BATCH: usize = 64;
/// The most nodes of the programs that are all tried.
const LARGEST_TINY: usize = 5;
/// From a larger program, wandering is too unlikely to gain anything.
const LARGEST_TO_WANDER_FROM: usize = 40;

/// How many rounds of wandering may pass with no smaller program. The smaller `best` is, the fewer programs
/// could beat it, so the rounds fall from 768 at ten nodes to none at two.
fn most_idle_rounds(best: &Expr) -> usize {
    if best.size() > LARGEST_TO_WANDER_FROM { 0 } else { 12 * best.size().saturating_sub(2).min(8).pow(2) }
}

impl<'s> Shrinker<'s> {
    pub fn new(rules: &'s Rules, features: Features, judge: &'s mut dyn Judge) -> Shrinker<'s> {
        Shrinker {
            rules,
            editor: Editor::new(rules, features),
            features,
            judge,
            passed: FxHashSet::default(),
        }
    }

    /// The simplest failing program that `passes` find within the judge's budget, given that `program` fails.
    pub fn run(&mut self, passes: &[Pass], program: &Expr) -> Expr {
        passes.iter().fold(program.clone(), |best, pass| match pass {
            Pass::DropItems => self.sweep(best, Cut::Items),
            Pass::ShrinkNodes => self.sweep(best, Cut::Any),
            Pass::Simplify => self.simplify(best),
            Pass::TryTiniest => self.try_tiniest(best),
            Pass::Wander => self.wander(best),
        })
    }

    fn descend(&mut self, program: Expr) -> Expr {
        self.run(&Pass::DESCENT, &program)
    }

    fn try_tiniest(&mut self, best: Expr) -> Expr {
        // The listing grows quickly, so it gets only two literals, and the features of `best` with `let` and
        // functions.
        let literals = tree::literals(&best).into_iter().chain([Int::ZERO, Int::ONE]).take(2);
        let features =
            best.features().enable(Feature::Let).enable(Feature::MultiArg).intersection(self.features);
        // A program of statements needs more nodes than can be listed.
        let largest = if self.rules.language().has_core() { (best.size() - 1).min(LARGEST_TINY) } else { 0 };
        let tiniest = Enumeration::new(self.rules.language(), features, literals)
            .smallest(largest, self.judge.budget() / 4);
        self.first_failure(tiniest).map_or(best, |tiny| self.descend(tiny))
    }

    fn simplify(&mut self, mut best: Expr) -> Expr {
        while let Some(next) = self.first_failure(self.editor.simpler(&best)) {
            best = next;
        }
        best
    }

    /// Goes through the nodes once. Starting again after each edit would repeat, for a long list of
    /// statements, all the edits that have failed.
    fn sweep(&mut self, mut best: Expr, cut: Cut) -> Expr {
        let mut position = 0;
        while let Some(options) = self.editor.smaller_at(&best, position, cut)
            && self.judge.budget() > 0
        {
            match self.first_failure(options) {
                Some(next) => best = next,
                None => position += 1,
            }
        }
        best
    }

    /// The smaller programs that one edit makes of `e`, but for those that wandering has `seen`.
    fn nearby(&self, e: &Expr, seen: &FxHashSet<Expr>) -> Vec<Expr> {
        self.editor.smaller(e).into_iter().filter(|candidate| !seen.contains(candidate)).collect()
    }

    fn wander(&mut self, mut best: Expr) -> Expr {
        let mut random = oorandom::Rand32::new(best.size() as u64);
        // `failing` has the programs from which a round may start, and `seen` the failing programs that the
        // rounds have found.
        let mut failing = vec![best.clone()];
        let mut seen = FxHashSet::from_iter([best.clone()]);

        let mut idle = 0;
        while idle < most_idle_rounds(&best) && self.judge.budget() > 0 {
            idle += 1;
            let from = &failing[random.rand_range(0..failing.len() as u32) as usize];
            let mut neighbours: Vec<Expr> =
                (0..BATCH).map(|_| self.editor.neighbour(from, &mut random)).collect();
            neighbours.retain(|neighbour| neighbour.size() <= best.size() + 2 && !seen.contains(neighbour));
            neighbours.sort_by_key(Expr::size);
            let Some(mut found) = self.first_failure(neighbours) else { continue };
            seen.insert(found.clone());
            while let Some(next) = self.first_failure(self.nearby(&found, &seen)) {
                seen.insert(next.clone());
                found = next;
            }
            if found.size() < best.size() {
                idle = 0;
                best = self.descend(found.clone());
                failing.retain(|member| member.size() <= best.size() + 1);
            } else if complexity(&found) < complexity(&best) {
                best = found.clone();
            }
            failing.push(found);
        }
        self.descend(best)
    }

    /// The first of `candidates` that fails. Each is noted as passed when it goes into a batch, and taken out
    /// again if the judge has not come to it.
    fn first_failure(&mut self, candidates: Vec<Expr>) -> Option<Expr> {
        let mut candidates = candidates.into_iter().filter(|e| self.features.allows(e.features()));
        while self.judge.budget() > 0 {
            let fresh =
                candidates.by_ref().filter(|e| self.editor.is_readable(e) && self.passed.insert(e.clone()));
            let batch: Vec<Expr> = fresh.take(BATCH).collect();
            if batch.is_empty() {
                break;
            } else if let Some(index) = self.judge.first_failure(&batch) {
                for untried in &batch[index..] {
                    self.passed.remove(untried);
                }
                return Some(batch[index].clone());
            }
        }
        None
    }
}

/// Shrinks `program` by a test that is cheap, and that is tried at most about `budget` times.
pub fn shrink_by(
    rules: &Rules,
    features: Features,
    program: &Expr,
    budget: usize,
    shows: &dyn Fn(&Expr) -> bool,
) -> Expr {
    struct ByTest<'t> {
        shows: &'t dyn Fn(&Expr) -> bool,
        budget: usize,
    }

    impl Judge for ByTest<'_> {
        fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
            let found = candidates.iter().position(self.shows);
            self.budget = self.budget.saturating_sub(found.map_or(candidates.len(), |index| index + 1));
            found
        }

        fn budget(&self) -> usize {
            self.budget
        }
    }
    let passes = [&Pass::DESCENT[..], &Pass::EXPLORATION].concat();
    Shrinker::new(rules, features, &mut ByTest { shows, budget }).run(&passes, program)
}
