//! Names what a target does instead, and only after trying hard to prove the name wrong.

use std::sync::Arc;

use bigstep_generate::mutants;
use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Expr, Feature, Outcome};
use rustc_hash::FxHashSet;

use super::catalogue::{Catalogue, Fit, Hypothesis};
use super::explanation::{Explanation, Named};
use super::grounds::is_grounded;
use super::search::{Search, promising};
use crate::answer::Reply;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::exhibit::Shown;
use crate::diagnosis::reproduce::clarify;
use crate::judge::{Contract, Effort, Examiner, Observation, Trial, probes, shrink_offline};
use crate::target::Pace;
use crate::{corpus, interrupt};

pub(in crate::diagnosis) struct Explainer {
    pub catalogue: Catalogue,
    search: Search,
    /// Programs to choose questions from.
    stock: Vec<Trial>,
    /// Candidates that are known not to be even a part of the story.
    rejected: FxHashSet<usize>,
    /// Rules with a fault that no name explains. A name for another fault in one of them may be for a part of that.
    pub contested: Vec<usize>,
    shown: Vec<Named>,
    /// The sure part of the story is kept, and so are the failures that were offered for it.
    sure: Option<Explanation>,
    offered: FxHashSet<Expr>,
}

/// The most members of a partial explanation.
const MOST_SURE: usize = 12;
/// So many sets that fit every answer are put to the test in one review.
const MOST_GUESSES: usize = 24;

/// How many programs confirm a name.
fn questions(examiner: &Examiner) -> usize {
    match examiner.pace() {
        Pace::Each => 14,
        Pace::Stream | Pace::Batch => 40,
        Pace::InProcess => 200,
    }
}

impl Explainer {
    pub fn new(examiner: &mut Examiner, own: &[Arc<RuleFile>]) -> Explainer {
        let contract = examiner.contract;
        let open = probes::unreached(&probes::program("q"));
        let may_refuse_open =
            open.iter().find_map(|probe| examiner.ask_one(probe)).is_none_or(|seen| !seen.reply.is_value());
        let profile = bigstep_generate::Profile {
            stress: false,
            features: contract.working,
            ..contract.profile.clone()
        };
        let random = (0..if contract.language().prints { 1500 } else { 4000 })
            .map(|number| profile.numbered(0x0d1a_6005, number));
        let programs =
            corpus::built_in(contract.language()).into_iter().map(|case| case.program).chain(random);
        Explainer {
            catalogue: Catalogue::new(contract, own, may_refuse_open),
            search: Search::default(),
            stock: programs.filter_map(|program| contract.trial(&program)).collect(),
            rejected: FxHashSet::default(),
            contested: Vec::new(),
            shown: Vec::new(),
            sure: None,
            offered: FxHashSet::default(),
        }
    }

    /// A candidate that was seen to be wrong as a whole, and that yet predicts `seen`.
    pub fn lookalike(&self, contract: &Contract, seen: &Observation) -> Option<&Hypothesis> {
        let mut all =
            self.catalogue.singles.iter().enumerate().filter(|(member, _)| self.rejected.contains(member));
        all.find(|(_, single)| single.fit(contract, seen) == Fit::Predicted).map(|(_, single)| single)
    }

    pub fn forget_sure_part(&mut self) {
        self.sure = None;
        self.offered.clear();
    }

    /// A set that fits every answer, or else one that is a sure part of the story.
    pub fn explain(&mut self, examiner: &mut Examiner, evidence: &mut Evidence) -> Option<Explanation> {
        for _ in 0..MOST_GUESSES {
            let mut fits =
                self.search.smallest_fits(examiner.contract, &self.catalogue, evidence).into_iter();
            let Some(leader) = fits.next().filter(|_| !interrupt::requested()) else { break };
            let stock = self.questions(examiner, evidence, &leader);
            let Some(rivals) = tell_apart(examiner, evidence, &stock, &leader, fits.collect()) else {
                continue;
            };
            if self.confirm(examiner, evidence, &stock, &leader, &leader.members, 0) {
                let named = self.witnesses(examiner, evidence, &leader);
                match named
                    .filter(|all| all.iter().all(|own| is_grounded(examiner, evidence, &leader, own, true)))
                {
                    Some(named) => {
                        self.forget_sure_part();
                        return Some(Explanation { hypothesis: leader, named, rivals });
                    }
                    None => self.search.refute(&leader),
                }
            }
        }
        self.explain_partly(examiner, evidence)
    }

    fn explain_partly(&mut self, examiner: &mut Examiner, evidence: &mut Evidence) -> Option<Explanation> {
        let (contract, mut best) = (examiner.contract, self.sure.take());
        let is_fresh = |seen: &Observation| {
            !self.offered.contains(&seen.program)
                && best.as_ref().is_none_or(|own| own.hypothesis.fit(contract, seen) == Fit::Contradicted)
        };
        let mut promises = promising(contract, &self.catalogue, evidence, &is_fresh);
        self.offered.extend(evidence.wrong_answers().map(|seen| seen.program.clone()));
        promises.retain(|promise| !self.rejected.contains(&promise.member));
        for member in promises.into_iter().map(|promise| promise.member).take(6) {
            let members =
                [best.as_ref().map_or(&[][..], |best| &best.hypothesis.members), &[member]].concat();
            let Some(wider) = self.catalogue.compose(&members).filter(|_| members.len() <= MOST_SURE) else {
                continue;
            };
            let is_new = |seen: &&Observation| {
                best.as_ref().is_none_or(|b| b.hypothesis.fit(contract, seen) == Fit::Contradicted)
            };
            if interrupt::requested()
                || !evidence
                    .wrong_answers()
                    .filter(is_new)
                    .any(|seen| wider.fit(contract, seen) == Fit::Predicted)
            {
                continue;
            }
            let stock = self.questions(examiner, evidence, &wider);
            let sure = self.confirm(examiner, evidence, &stock, &wider, &[member], 50)
                && self.is_excused(examiner, evidence, &wider, member);
            let named = sure.then(|| self.witnesses(examiner, evidence, &wider)).flatten();
            let mut holds = |new: &Named| {
                !new.changes(&contract.rules, &wider).iter().any(|rule| self.contested.contains(rule))
                    && is_grounded(examiner, evidence, &wider, new, false)
                    && stands_alone(examiner, &wider, &new.smallest.seen)
            };
            match named.filter(|named| named.last().is_some_and(&mut holds)) {
                Some(named) => best = Some(Explanation { hypothesis: wider, named, rivals: Vec::new() }),
                None => _ = self.rejected.insert(member),
            }
        }
        self.sure = best.clone();
        best
    }

    /// Programs with what `hypothesis` predicts. Near relatives of the failures come mixed in with the stock,
    /// since they tell a narrow fault from a wide one.
    fn questions(
        &self,
        examiner: &Examiner,
        evidence: &Evidence,
        hypothesis: &Hypothesis,
    ) -> Vec<(Trial, Outcome)> {
        let mut relatives = Vec::new();
        for (seed, seen) in (0..6).zip(evidence.wrong_answers().filter(|seen| seen.program.size() < 100)) {
            relatives.extend(
                mutants(&examiner.contract.rules, &seen.program, seed)
                    .take(250)
                    .filter_map(|e| examiner.contract.trial(&e)),
            );
        }
        let (mut relatives, mut seen) = (relatives.into_iter(), FxHashSet::default());
        let mixed = self.stock.iter().enumerate().flat_map(|(index, trial)| {
            [Some(trial.clone()), if index % 2 == 0 { relatives.next() } else { None }]
        });
        let distinct = mixed.flatten().filter(|trial| seen.insert(trial.program.clone()));
        distinct
            .filter_map(|trial| hypothesis.predict(examiner.contract, &trial.program).map(|own| (trial, own)))
            .collect()
    }

    /// Asks about programs on which each of `members` makes a difference. At most `percent` may go against it.
    fn confirm(
        &self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        stock: &[(Trial, Outcome)],
        hypothesis: &Hypothesis,
        members: &[usize],
        percent: usize,
    ) -> bool {
        let (contract, quota) = (examiner.contract, questions(examiner));
        members.iter().all(|member| {
            let Some(rest) = self.catalogue.without(hypothesis, *member) else { return false };
            let telling = stock.iter().filter(|(trial, own)| {
                rest.predict(contract, &trial.program)
                    .is_some_and(|other| contract.tells_apart(&trial.program, &other, own))
            });
            let mut telling: Vec<&Trial> = telling.map(|(trial, _)| trial).collect();
            if percent > 0 {
                // The target has other faults too, and small programs keep clear of those.
                telling.sort_by_key(|trial| trial.program.size());
                telling.truncate(3 * quota);
            }
            let spread = telling.iter().step_by(telling.len() / quota + 1).map(|trial| (*trial).clone());
            let fresh: Vec<Trial> = spread.filter(|trial| !evidence.asked.contains(&trial.program)).collect();
            // A wrong guess is mostly gone after the first few.
            let (few, others) = fresh.split_at(fresh.len().min(quota / 3).min(8));
            let (mut asked, mut against) = (0, 0);
            [few, others].iter().all(|trials| {
                let answers = ask(examiner, evidence, trials.to_vec());
                asked += answers.len();
                against +=
                    answers.iter().filter(|seen| hypothesis.fit(contract, seen) == Fit::Contradicted).count();
                // A target that hangs on the questions has confirmed nothing.
                against * 100 <= percent * asked.max(quota.min(16))
                    && asked >= few.len() / 4
                    && !interrupt::requested()
            })
        })
    }

    /// Whether the answers that go against `member` are the work of some other fault: shrunk, they must
    /// come to programs on which `member` makes no difference.
    fn is_excused(
        &self,
        examiner: &mut Examiner,
        evidence: &Evidence,
        hypothesis: &Hypothesis,
        member: usize,
    ) -> bool {
        let (contract, Some(rest)) = (examiner.contract, self.catalogue.without(hypothesis, member)) else {
            return false;
        };
        let matters = |e: &Expr| hypothesis.predict(contract, e) != rest.predict(contract, e);
        let against = |seen: &Observation| {
            seen.reply.trouble().is_none() && hypothesis.fit(contract, seen) == Fit::Contradicted
        };
        let each = if examiner.is_slow() { 1 } else { 2 };
        let suspects = |all: &[Observation]| {
            let mut found: Vec<Observation> =
                all.iter().filter(|seen| against(seen) && matters(&seen.program)).cloned().collect();
            found.sort_by_key(|seen| seen.program.size());
            found.into_iter().take(each)
        };
        let mut all = suspects(&evidence.passes).chain(suspects(&evidence.failures));
        all.all(|seen| !matters(&examiner.shrink(&seen, Effort::Quick, &|_| true, &against).smallest.program))
    }

    /// Shrinks by the rules alone, which costs the target nothing, and then has it confirm the result.
    fn witnesses(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        hypothesis: &Hypothesis,
    ) -> Option<Vec<Named>> {
        let (contract, mut all) = (examiner.contract, Vec::new());
        for &member in &hypothesis.members {
            let rest = self.catalogue.without(hypothesis, member)?;
            let shows = |e: &Expr| {
                let (Ok(expected), Some(own)) = (contract.admit(e), hypothesis.predict(contract, e)) else {
                    return false;
                };
                let needs_member =
                    || rest.predict(contract, e).is_none_or(|other| contract.tells_apart(e, &other, &own));
                contract.tells_apart(e, &expected, &own) && needs_member()
            };
            let confirmed =
                |seen: &Observation| !seen.passed && hypothesis.fit(contract, seen) == Fit::Predicted;
            if let Some(known) =
                self.shown.iter().find(|named| named.member == member && confirmed(&named.smallest.seen))
            {
                all.push(Named { rest: rest.clone(), ..known.clone() });
                continue;
            }
            let start =
                evidence.wrong_answers().find(|seen| shows(&seen.program) && confirmed(seen))?.clone();
            let (trial, plainer) = self.smallest(contract, hypothesis, &start.program, &shows)?;
            let tiny = Observation { program: trial.program, expected: trial.expected, ..start.clone() };
            let (mut witness, mut exchange) = examiner.fresh(&tiny);
            if witness.reply.is_void() {
                // The target cannot be sent that program, so it has to take part in the shrinking.
                let sendable = examiner
                    .shrink(&start, Effort::Quick, &|trial| shows(&trial.program), &confirmed)
                    .smallest;
                (witness, exchange) = examiner.fresh(&sendable);
            }
            if !confirmed(&witness) {
                evidence.learn(Some(witness).filter(|seen| !seen.reply.is_void()));
                return None;
            }
            let plain = plainer.map_or(witness.program.clone(), |trial| trial.program);
            let as_plain = is_plain(contract, hypothesis, &plain);
            let clear = clarify(&plain, &contract.language().predefined, &mut |e| {
                shows(e) && is_plain(contract, hypothesis, e) == as_plain
            });
            let clear = contract.trial(&clear).filter(|trial| trial.program != witness.program);
            let clearest =
                clear.map(|trial| Shown::from(examiner.fresh(&Observation::unasked(trial, witness.style))));
            let (smallest, clearest) =
                (Shown { seen: witness, exchange }, clearest.filter(|own| confirmed(&own.seen)));
            all.push(Named { member, rest: rest.clone(), smallest, clearest });
            self.shown.extend(all.last().cloned());
        }
        Some(all)
    }

    /// The smallest program that `shows` a difference, and if that ends in an error on either side, the
    /// smallest for which both give integers: that one says more to a person.
    fn smallest(
        &self,
        contract: &Contract,
        hypothesis: &Hypothesis,
        start: &Expr,
        shows: &dyn Fn(&Expr) -> bool,
    ) -> Option<(Trial, Option<Trial>)> {
        let shrink = |start: &Expr, budget, shows: &dyn Fn(&Expr) -> bool| {
            contract.trial(&shrink_offline(contract, start, budget, shows))
        };
        let is_plain = |e: &Expr| shows(e) && is_plain(contract, hypothesis, e);
        let smallest = shrink(start, if contract.language().prints { 4000 } else { 30_000 }, shows)?;
        let other = self
            .stock
            .iter()
            .take(if is_plain(&smallest.program) { 0 } else { 1000 })
            .find(|trial| is_plain(&trial.program));
        Some(match other.and_then(|trial| shrink(&trial.program, 4000, &is_plain)) {
            Some(plain) if plain.program.size() <= smallest.program.size() => (plain, None),
            plain => (smallest, plain),
        })
    }
}

/// Whether no other fault shows in a part of `witness`. If one does, that may be all there is to it.
fn stands_alone(examiner: &mut Examiner, hypothesis: &Hypothesis, witness: &Observation) -> bool {
    let contract = examiner.contract;
    let against = |seen: &Observation| !seen.passed && hypothesis.fit(contract, seen) == Fit::Contradicted;
    let features = witness.program.features().union(Feature::Let.into());
    let constructs = |e: &Expr| {
        e.nodes().filter_map(Expr::construct).map(|own| own.signature().name).collect::<FxHashSet<_>>()
    };
    let own = constructs(&witness.program);
    let part = |trial: &Trial| {
        trial.program.size() < witness.program.size()
            && features.allows(trial.program.features())
            && constructs(&trial.program).is_subset(&own)
    };
    examiner.shrink(witness, Effort::Quick, &part, &against).smallest.program == witness.program
}

/// Whether `program` is correct, and gives a plain answer under `hypothesis` too.
fn is_plain(contract: &Contract, hypothesis: &Hypothesis, program: &Expr) -> bool {
    contract.trial(program).is_some_and(|trial| trial.is_valid())
        && hypothesis.predict(contract, program).is_some_and(|own| Reply::Answer(own.into()).is_plain())
}

/// Asks in the style that has failed, and adds the answers to the evidence.
fn ask(examiner: &mut Examiner, evidence: &mut Evidence, trials: Vec<Trial>) -> Vec<Observation> {
    let style = evidence.wrong_answers().next().map_or(0, |seen| seen.style);
    let mut answers = examiner.ask(trials, style);
    evidence.learn(answers.iter().cloned());
    answers.retain(|seen| seen.reply.trouble().is_none());
    answers
}

/// Asks about programs on which `leader` and each rival part. Gives the rivals left, unless the leader falls.
fn tell_apart(
    examiner: &mut Examiner,
    evidence: &mut Evidence,
    stock: &[(Trial, Outcome)],
    leader: &Hypothesis,
    rivals: Vec<Hypothesis>,
) -> Option<Vec<Hypothesis>> {
    let (contract, mut answers, mut left) = (examiner.contract, Vec::new(), Vec::new());
    let refuted = |h: &Hypothesis, answers: &[Observation]| {
        answers.iter().any(|seen| h.fit(contract, seen) == Fit::Contradicted)
    };
    for rival in rivals {
        let mut parting = stock.iter().filter(|(Trial { program, .. }, own)| {
            let other = rival.predict(contract, program);
            other.is_some_and(|other| {
                contract.tells_apart(program, own, &other) || contract.tells_apart(program, &other, own)
            })
        });
        for count in [2, 4, 16] {
            if refuted(&rival, &answers) {
                break;
            }
            let fresh = parting
                .by_ref()
                .map(|(trial, _)| trial)
                .filter(|trial| !evidence.asked.contains(&trial.program));
            let trials = fresh.take(count).cloned().collect();
            answers.extend(ask(examiner, evidence, trials));
            if refuted(leader, &answers) {
                return None;
            }
        }
        left.push(rival);
    }
    left.retain(|rival| !refuted(rival, &answers));
    Some(left)
}
