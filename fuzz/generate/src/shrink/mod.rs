//! Makes a failing program as small as it can be.
//!
//! Greedy edits reach a local minimum. To get past it, the shrinker tries all the tiniest programs, and
//! then wanders among failing programs of about the same size, descending again from each.

mod edits;
mod mutate;
mod polish;
mod tree;

use bigstep_spec::binding::{free_variables, names};
use bigstep_spec::{Expr, Feature, Features, Form, Int, Rules};
use rustc_hash::FxHashSet;

use crate::Enumeration;

/// Says which programs still show the failure.
pub trait Judge {
    /// The index of the first of `candidates` that fails. Whatever the target cannot be held to does not.
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize>;
    /// How many more programs it is willing to run.
    fn budget(&self) -> usize;
}

/// Orders programs by how hard they are to read: by size, and then by names, constructs and digits.
pub fn complexity(e: &Expr) -> (usize, usize, Int, usize) {
    let (mut clutter, mut magnitude) = (2 * free_variables(e).len(), Int::ZERO);
    for node in e.nodes() {
        clutter += match node.form() {
            Form::Num(n) => {
                magnitude += n * n.signum() * 2u8 + u8::from(*n < Int::ZERO);
                0
            }
            Form::Binary(op, ..) => 1 + *op as usize,
            Form::Letrec(bindings, _) => 2 + 2 * bindings.len(),
            _ => 1 + 2 * node.binders().len(),
        };
    }
    let spelling = names(e).into_iter().enumerate().map(|(index, name)| polish::oddness(index, name)).sum();
    (e.size(), clutter, magnitude, spelling)
}

/// The programs that one edit of `e` gives and that are simpler, smallest first.
pub(crate) fn simpler(e: &Expr, rules: &Rules) -> Vec<Expr> {
    let mut candidates = edits::smaller(e, rules);
    candidates.retain(|candidate| candidate.size() < e.size());
    candidates.sort_by_key(Expr::size);
    let own = complexity(e);
    candidates.extend(polish::plainer(e).into_iter().filter(|candidate| complexity(candidate) < own));
    candidates
}

/// Programs that differ a little from `e`, at random.
pub fn mutants(e: &Expr, seed: u64) -> impl Iterator<Item = Expr> {
    let mut random = oorandom::Rand32::new(seed);
    std::iter::repeat_with(move || mutate::mutant(e, &mut random)).filter(tree::is_readable)
}

pub struct Shrinker<'s> {
    rules: &'s Rules,
    features: Features,
    judge: &'s mut dyn Judge,
    /// Programs that were seen not to fail.
    passed: FxHashSet<Expr>,
}

/// Candidates in one call of the judge, which may send them to a target together.
const BATCH: usize = 64;

impl<'s> Shrinker<'s> {
    pub fn new(rules: &'s Rules, features: Features, judge: &'s mut dyn Judge) -> Shrinker<'s> {
        Shrinker { rules, features, judge, passed: FxHashSet::default() }
    }

    /// The simplest failing program that the judge's budget lets it find, given that `program` fails.
    pub fn minimise(&mut self, program: &Expr) -> Expr {
        let mut best = self.descend(program.clone());
        let literals = tree::literals(&best).into_iter().chain([Int::ZERO, Int::ONE]).take(2);
        let features =
            best.features().enable(Feature::Let).enable(Feature::MultiArg).intersection(self.features);
        let tiniest = Enumeration::new(self.rules.language(), features, literals)
            .smallest((best.size() - 1).min(5), self.judge.budget() / 4);
        if let Some(tiny) = self.first_failure(tiniest) {
            best = self.descend(tiny);
        }
        self.wander(best)
    }

    /// Takes the first edit that still fails, until none does.
    pub fn descend(&mut self, mut best: Expr) -> Expr {
        while let Some(next) = self.first_failure(simpler(&best, self.rules)) {
            best = next;
        }
        best
    }

    fn wander(&mut self, mut best: Expr) -> Expr {
        let mut random = oorandom::Rand32::new(best.size() as u64);
        let (mut crowd, mut seen) = (vec![best.clone()], FxHashSet::from_iter([best.clone()]));
        // Few programs are as small as a tiny one, so the search for a better one soon ends.
        let patience =
            |best: &Expr| if best.size() > 40 { 0 } else { 12 * best.size().saturating_sub(2).min(8).pow(2) };
        let mut idle = 0;
        while idle < patience(&best) && self.judge.budget() > 0 {
            idle += 1;
            let from = &crowd[random.rand_range(0..crowd.len() as u32) as usize];
            let mut mutants: Vec<Expr> = (0..BATCH).map(|_| mutate::mutant(from, &mut random)).collect();
            mutants.retain(|mutant| mutant.size() <= best.size() + 2 && !seen.contains(mutant));
            mutants.sort_by_key(Expr::size);
            let Some(mut found) = self.first_failure(mutants) else { continue };
            seen.insert(found.clone());
            while let Some(next) = self.first_failure(edits::nearby(&found, self.rules, &seen)) {
                seen.insert(next.clone());
                found = next;
            }
            if found.size() < best.size() {
                (idle, best) = (0, self.descend(found.clone()));
                crowd.retain(|member| member.size() <= best.size() + 1);
            } else if complexity(&found) < complexity(&best) {
                best = found.clone();
            }
            crowd.push(found);
        }
        self.descend(best)
    }

    fn first_failure(&mut self, candidates: Vec<Expr>) -> Option<Expr> {
        let mut candidates = candidates.into_iter().filter(|e| self.features.allows(e.features()));
        while self.judge.budget() > 0 {
            let fresh = candidates.by_ref().filter(|e| tree::is_readable(e) && self.passed.insert(e.clone()));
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
    struct Offline<'a>(&'a dyn Fn(&Expr) -> bool, usize);
    impl Judge for Offline<'_> {
        fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
            let found = candidates.iter().position(self.0);
            self.1 = self.1.saturating_sub(found.map_or(candidates.len(), |index| index + 1));
            found
        }

        fn budget(&self) -> usize {
            self.1
        }
    }
    Shrinker::new(rules, features, &mut Offline(shows, budget)).minimise(program)
}
