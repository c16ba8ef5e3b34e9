//! Asks the target about programs that could prove a hypothesis wrong. Such a program is a question.

use bigstep_generate::{Profile, neighbours};
use bigstep_spec::Outcome;
use rustc_hash::FxHashSet;

use super::hypothesis::Hypothesis;
use crate::corpus;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Contract, Examiner, Observation, Trial, packs};
use crate::targets::Pace;

/// An arbitrary seed. It is fixed, so that the pool of questions is the same in every run.
const POOL_SEED: u64 = 0x0d1a_6005;

/// The questions include relatives, which are small random changes, of this many failures. Each failure has
/// at most `RELATIVES` of them, and fewer than `LARGEST_RELATED` nodes.
const RELATED_FAILURES: u64 = 6;
const RELATIVES: usize = 250;
const LARGEST_RELATED: usize = 100;
/// A wrong hypothesis mostly falls at its first few questions. So a third of the questions, and at most this
/// many, are asked before the rest.
const MOST_FIRST_QUESTIONS: usize = 8;
/// The share of answers that contradict a hypothesis is counted out of at least this many, so that the first
/// few do not decide it.
const FEWEST_FOR_A_SHARE: usize = 16;
/// How many questions are asked in each round against a rival hypothesis, for as long as it stands.
const ROUNDS_FOR_A_RIVAL: [usize; 3] = [2, 4, 16];

/// How much of the target a hypothesis claims to explain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    /// Every answer.
    Whole,
    /// Some failures. Other faults may then change up to half of the answers to its questions.
    Part,
}

/// How many answers it takes to confirm a member of a hypothesis. The dearer a request, the fewer.
fn quota(examiner: &Examiner) -> usize {
    match examiner.pace() {
        Pace::Each => 14,
        Pace::Stream | Pace::Batch => 40,
        Pace::InProcess => 200,
    }
}

/// Programs to choose questions from: the corpus, and then generated ones.
pub(super) fn pool(contract: &Contract) -> Vec<Trial> {
    // Questions have no huge programs (`stress`), and no feature that the target was seen to refuse.
    let profile = Profile { stress: false, features: contract.working, ..contract.profile.clone() };
    let count = Tactics::of(contract.language()).pool_size;
    let generated = (0..count).map(|number| profile.numbered(POOL_SEED, number));
    let cases = corpus::built_in(contract.language()).into_iter().map(|case| case.program);
    cases.chain(generated).filter_map(|program| contract.trial(&program)).collect()
}

struct Question {
    trial: Trial,
    /// The outcome under the hypothesis.
    predicted: Outcome,
}

/// The programs on which one hypothesis can be put to the test.
pub(super) struct Questions<'h> {
    hypothesis: &'h Hypothesis,
    all: Vec<Question>,
}

impl<'h> Questions<'h> {
    /// The questions for `hypothesis`. Relatives of the failures are mixed in with the `pool`, since they
    /// tell a narrow fault from a wide one.
    pub fn new(contract: &Contract, pool: &[Trial], evidence: &Evidence, hypothesis: &'h Hypothesis) -> Self {
        let small_failures = evidence.wrong_answers().filter(|seen| seen.program.size() < LARGEST_RELATED);
        let mut relatives = (0..RELATED_FAILURES)
            .zip(small_failures)
            .flat_map(|(seed, seen)| neighbours(&contract.rules, &seen.program, seed).take(RELATIVES))
            .filter_map(|program| contract.trial(&program));
        let mut mixed = Vec::new();
        for (index, trial) in pool.iter().enumerate() {
            mixed.push(trial.clone());
            // One relative follows every second program of the pool.
            if index % 2 == 0 {
                mixed.extend(relatives.next());
            }
        }
        let mut taken = FxHashSet::default();
        mixed.retain(|trial| taken.insert(trial.program.clone()));
        let question =
            |trial: Trial| Some(Question { predicted: hypothesis.predict(contract, &trial.program)?, trial });
        Questions { hypothesis, all: mixed.into_iter().filter_map(question).collect() }
    }

    /// Whether the hypothesis holds on programs for which `simpler`, which lacks one of its members, predicts otherwise.
    pub fn confirm(
        &self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        simpler: &Hypothesis,
        claim: Claim,
    ) -> bool {
        let contract = examiner.contract;
        let quota = quota(examiner);
        let is_telling = |Question { trial, predicted }: &&Question| {
            let otherwise = simpler.predict(contract, &trial.program);
            otherwise.is_some_and(|otherwise| contract.tells_apart(&trial.program, &otherwise, predicted))
        };
        let mut telling: Vec<&Question> = self.all.iter().filter(is_telling).collect();
        if claim == Claim::Part {
            // The target has other faults too, and small programs keep clear of those.
            telling.sort_by_key(|question| question.trial.program.size());
            telling.truncate(3 * quota);
        }
        let spread = telling.iter().copied().step_by(telling.len() / quota + 1);
        let mut unasked: Vec<&Question> =
            spread.filter(|question| !evidence.asked.contains(&question.trial.program)).collect();
        let mut answered =
            if examiner.is_slow() { self.settle_in_one_file(examiner, &mut unasked) } else { 0 };
        let (first, rest) = unasked.split_at(unasked.len().min(quota / 3).min(MOST_FIRST_QUESTIONS));
        let mut against = 0;
        for round in [first, rest] {
            let answers =
                ask(examiner, evidence, round.iter().map(|question| question.trial.clone()).collect());
            answered += answers.len();
            against +=
                answers.iter().filter(|seen| self.hypothesis.is_contradicted_by(contract, seen)).count();
            let most_against = match claim {
                Claim::Whole => 0,
                Claim::Part => answered.max(quota.min(FEWEST_FOR_A_SHARE)) / 2,
            };
            // A target that hangs on the questions has confirmed nothing.
            let is_silent = answered < first.len() / 4;
            if against > most_against || is_silent || examiner.must_end() {
                return false;
            }
        }
        true
    }

    /// Joins as many of `questions` as it can into a pack, and asks that in style 0. If the answer is the predicted
    /// one, those questions are taken out, and their number is given.
    fn settle_in_one_file(&self, examiner: &mut Examiner, questions: &mut Vec<&Question>) -> usize {
        let contract = examiner.contract;
        // After an error the other programs would not run.
        let can_join = |question: &Question| {
            question.predicted.ends_well() && packs::can_join(contract, &question.trial)
        };
        let joinable = questions.iter().enumerate().filter(|(_, question)| can_join(question));
        let chosen = packs::choose_members(
            contract,
            joinable.map(|(index, question)| (index, &question.trial)),
            questions.len(),
        );
        if chosen.len() < 2 {
            return 0;
        }
        let members: Vec<&Trial> = chosen.iter().map(|index| &questions[*index].trial).collect();
        let answer = packs::pack(contract, &members).and_then(|pack| examiner.ask(vec![pack.whole], 0).pop());
        if !answer.is_some_and(|seen| seen.reply.is_value() && self.hypothesis.predicts(contract, &seen)) {
            return 0;
        }
        for index in chosen.iter().rev() {
            questions.remove(*index);
        }
        chosen.len()
    }

    /// Asks about programs for which the hypothesis and a rival predict different answers. Gives the rivals
    /// that still stand, or `None` if the hypothesis itself is refuted.
    pub fn outlast(
        &self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        mut rivals: Vec<Hypothesis>,
    ) -> Option<Vec<Hypothesis>> {
        let contract = examiner.contract;
        let is_refuted = |hypothesis: &Hypothesis, answers: &[Observation]| {
            answers.iter().any(|seen| hypothesis.is_contradicted_by(contract, seen))
        };
        let mut answers = Vec::new();
        for rival in &rivals {
            let differs = |Question { trial: Trial { program, .. }, predicted }: &&Question| {
                rival.predict(contract, program).is_some_and(|other| {
                    contract.tells_apart(program, predicted, &other)
                        || contract.tells_apart(program, &other, predicted)
                })
            };
            let mut differing = self.all.iter().filter(differs).map(|question| &question.trial);
            for count in ROUNDS_FOR_A_RIVAL {
                if is_refuted(rival, &answers) {
                    break;
                }
                let unasked = differing.by_ref().filter(|trial| !evidence.asked.contains(&trial.program));
                let trials = unasked.take(count).cloned().collect();
                answers.extend(ask(examiner, evidence, trials));
                if is_refuted(self.hypothesis, &answers) {
                    return None;
                }
            }
        }
        rivals.retain(|rival| !is_refuted(rival, &answers));
        Some(rivals)
    }
}

/// Asks in the dialect's style in which the target has failed, and adds the answers to the evidence. Gives
/// the answers that are not crashes or time-outs.
fn ask(examiner: &mut Examiner, evidence: &mut Evidence, trials: Vec<Trial>) -> Vec<Observation> {
    let style = evidence.wrong_answers().next().map_or(0, |seen| seen.style);
    let mut answers = examiner.ask(trials, style);
    evidence.learn(answers.iter().cloned());
    answers.retain(|seen| seen.reply.trouble().is_none());
    answers
}
