//! Finds the smallest program that shows one member of a hypothesis. It shrinks by the rules alone, which costs the target
//! nothing, and then has the target confirm the result.
//!
//! A plain answer is an integer, or output with no error, which a person reads most easily. The pool is the stock of
//! programs, from the corpus and the generator, on which hypotheses are tested.

use bigstep_spec::Expr;

use super::explanation::NamedFault;
use super::hypothesis::Hypothesis;
use crate::answer::Reply;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::diagnosis::reproduce::clarify;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Contract, Effort, Examiner, Observation, Trial, shrink_offline};

/// How many programs the shrinker may run under the rules, to find a plain witness beside the smallest.
const TRIES_FOR_PLAIN: usize = 4000;

/// This many programs of the pool are searched for one that shows the member by a plain answer, such as a
/// wrong number.
const SEARCHED_FOR_PLAIN: usize = 1000;

/// One member of a hypothesis, seen as the difference that it makes.
pub(super) struct Difference<'d> {
    pub contract: &'d Contract,
    /// The hypothesis with the member.
    pub whole: &'d Hypothesis,
    pub member: usize,
    /// The hypothesis without the member.
    pub rest: Hypothesis,
}

impl Difference<'_> {
    /// Whether the member makes the target fail on `program`, if the hypothesis is true.
    fn shows_in(&self, program: &Expr) -> bool {
        let contract = self.contract;
        let Ok(expected) = contract.admit(program) else { return false };
        let Some(predicted) = self.whole.predict(contract, program) else { return false };
        contract.tells_apart(program, &expected, &predicted)
            && self
                .rest
                .predict(contract, program)
                .is_none_or(|other| contract.tells_apart(program, &other, &predicted))
    }

    pub fn is_confirmed_by(&self, seen: &Observation) -> bool {
        !seen.passed && self.whole.predicts(self.contract, seen)
    }

    /// Whether `program` is correct, and gives a plain answer under the hypothesis too.
    fn is_plain(&self, program: &Expr) -> bool {
        self.contract.trial(program).is_some_and(|trial| trial.is_valid())
            && self
                .whole
                .predict(self.contract, program)
                .is_some_and(|outcome| Reply::Answer(outcome.into()).is_plain())
    }

    /// The member with its witnesses. `None` if no failure shows it, or the target does not do as predicted.
    pub fn exhibit(
        &self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        pool: &[Trial],
    ) -> Option<NamedFault> {
        let is_start = |seen: &&Observation| self.shows_in(&seen.program) && self.is_confirmed_by(seen);
        let start = evidence.wrong_answers().find(is_start)?.clone();
        let (trial, plainer) = self.smallest_and_plainer(&start.program, pool)?;
        let unasked = Observation { program: trial.program, expected: trial.expected, ..start.clone() };
        let mut smallest = ConfirmedFailure::from(examiner.fresh(&unasked));
        if smallest.seen.reply.is_void() {
            // The target cannot be sent that program, so it has to take part in the shrinking.
            let is_wanted = |trial: &Trial| self.shows_in(&trial.program);
            let sendable =
                examiner.shrink(&start, Effort::Quick, &is_wanted, &|seen| self.is_confirmed_by(seen));
            smallest = examiner.fresh(&sendable.smallest).into();
        }
        if !self.is_confirmed_by(&smallest.seen) {
            // The answer goes against the prediction, so it is kept as evidence for the next search.
            evidence.learn(Some(smallest.seen).filter(|seen| !seen.reply.is_void()));
            return None;
        }
        let plainest = plainer.as_ref().map_or(&smallest.seen.program, |trial| &trial.program);
        let clearest = self.clarified(examiner, plainest, &smallest.seen);
        Some(NamedFault { member: self.member, rest: self.rest.clone(), smallest, clearest })
    }

    /// `program` with names and numbers that are easy to tell apart, unless that is the `smallest` witness again.
    fn clarified(
        &self,
        examiner: &mut Examiner,
        program: &Expr,
        smallest: &Observation,
    ) -> Option<ConfirmedFailure> {
        let was_plain = self.is_plain(program);
        let clear = clarify(program, &self.contract.language().predefined, &mut |clearer| {
            self.shows_in(clearer) && self.is_plain(clearer) == was_plain
        });
        let trial = self.contract.trial(&clear).filter(|trial| trial.program != smallest.program)?;
        let shown = ConfirmedFailure::from(examiner.fresh(&Observation::unasked(trial, smallest.style)));
        self.is_confirmed_by(&shown.seen).then_some(shown)
    }

    /// The smallest program that shows the difference. If that ends in an error on either side, also the smallest that
    /// is plain, which says more to a person.
    fn smallest_and_plainer(&self, start: &Expr, pool: &[Trial]) -> Option<(Trial, Option<Trial>)> {
        let shrink = |start: &Expr, tries: usize, shows: &dyn Fn(&Expr) -> bool| {
            self.contract.trial(&shrink_offline(self.contract, start, tries, shows))
        };
        let shows_plainly = |program: &Expr| self.shows_in(program) && self.is_plain(program);
        let tries = Tactics::of(self.contract.language()).offline_tries;
        let smallest = shrink(start, tries, &|program| self.shows_in(program))?;
        if shows_plainly(&smallest.program) {
            return Some((smallest, None));
        }
        let plain = pool.iter().take(SEARCHED_FOR_PLAIN).find(|trial| shows_plainly(&trial.program));
        Some(match plain.and_then(|trial| shrink(&trial.program, TRIES_FOR_PLAIN, &shows_plainly)) {
            Some(plain) if plain.program.size() <= smallest.program.size() => (plain, None),
            plainer => (smallest, plainer),
        })
    }
}
