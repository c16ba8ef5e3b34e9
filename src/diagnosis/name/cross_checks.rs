//! Checks that a name which fits the answers does not fit them for another reason.

use std::ops::Range;

use bigstep_spec::{ErrorKind, Expr, Feature, Name, Outcome};
use rustc_hash::FxHashSet;

use super::explanation::Named;
use super::hypothesis::Hypothesis;
use super::questions::Claim;
use crate::answer::{Answer, Reply};
use crate::diagnosis::evidence::Evidence;
use crate::judge::{Contract, Effort, Examiner, Observation, Trial, probes};
use crate::targets::{Complaint, Pace};

/// A program that no target has anything to say about.
const HARMLESS_NUMBER: u32 = 61;
/// So many of the failures that go against a name, and of the passes, are asked again, each in a process of its own. If one
/// of them then fits the name, more are asked, since those that do not are all that is left to speak against it.
const OBJECTIONS_SAMPLED: usize = 2;
const MOST_OBJECTIONS_KEPT: usize = 10;

/// Whether more than an error speaks for `named`. Any error meets an expected one, so a parser that refuses a program fits
/// every mistake that predicts an error for it. The target's own words tell those apart.
pub(super) fn is_grounded(
    examiner: &mut Examiner,
    evidence: &Evidence,
    whole: &Hypothesis,
    named: &Named,
    claim: Claim,
) -> bool {
    let contract = examiner.contract;
    if contract.language().prints {
        // Output tells a refusal from an error, as each program that a mistake changes has to print what it predicts.
        return true;
    }
    let witness = &named.smallest.seen;
    let said = Complaint::of(&named.smallest.exchange);
    if let Outcome::Error(kind) = witness.expected {
        // A target that reports the error and goes on has not skipped the code that raises it.
        let usual = examiner.hear(&Expr::num(HARMLESS_NUMBER)).as_ref().map(Complaint::of);
        let reports =
            usual.zip(complaint(examiner, kind)).is_some_and(|(usual, error)| said.holds(&error, &usual));
        return examiner.pace() == Pace::InProcess || !reports;
    }
    let mut failures =
        evidence.wrong_answers().chain(named.clearest.iter().map(|shown| &shown.seen)).chain([witness]);
    if failures.any(|seen| {
        seen.reply.is_value() && whole.predicts(contract, seen) && named.accounts_for(contract, whole, seen)
    }) {
        return true;
    }
    let Some(Outcome::Error(kind)) = whole.predict(contract, &witness.program) else { return true };
    let fits_all = claim == Claim::Whole;
    if let Reply::Answer(Answer::Error(Some(reported))) = witness.reply {
        return reported == kind || fits_all;
    }
    let Some(predicted) = complaint(examiner, kind) else { return fits_all };
    let texts = probes::malformed(examiner.writer());
    let refusals =
        texts.iter().filter_map(|text| examiner.send(text, 0)).map(|exchange| Complaint::of(&exchange));
    // A refusal in the very words of the predicted error tells nothing.
    let rivals =
        refusals.filter(|refusal| refusal.likeness(&predicted) < 1.0).map(|refusal| said.likeness(&refusal));
    match rivals.reduce(f64::max) {
        Some(rival) if fits_all => said.likeness(&predicted) >= rival,
        Some(rival) => said.likeness(&predicted) > rival,
        None => fits_all,
    }
}

/// The target's words for an error of this kind.
fn complaint(examiner: &mut Examiner, kind: ErrorKind) -> Option<Complaint> {
    let (_, program) = probes::errors().into_iter().find(|(raised, _)| *raised == kind)?;
    if !examiner.contract.working.allows(program.features()) {
        return None;
    }
    let exchange = examiner.hear(&program)?;
    exchange.reply.is_error().then(|| Complaint::of(&exchange))
}

/// Those of `answers` that go against `whole` where its newest member, which `rest` lacks, matters. Smallest first.
fn objections<'a>(
    contract: &Contract,
    answers: &'a [Observation],
    whole: &Hypothesis,
    rest: &Hypothesis,
) -> Vec<&'a Observation> {
    let objects = |seen: &&Observation| {
        goes_against(contract, whole, seen) && differ_on(contract, whole, rest, &seen.program)
    };
    let mut objections: Vec<&Observation> = answers.iter().filter(objects).collect();
    objections.sort_by_key(|seen| seen.program.size());
    objections
}

fn goes_against(contract: &Contract, hypothesis: &Hypothesis, seen: &Observation) -> bool {
    seen.reply.trouble().is_none() && hypothesis.is_contradicted_by(contract, seen)
}

fn differ_on(contract: &Contract, one: &Hypothesis, other: &Hypothesis, program: &Expr) -> bool {
    one.predict(contract, program) != other.predict(contract, program)
}

/// The evidence without what earlier programs have left in the process, if that is why some answer goes against `whole`. A
/// fault that lets names leak changes the answers to the very questions that would confirm it.
pub(super) fn without_leftovers(
    examiner: &mut Examiner,
    evidence: &Evidence,
    whole: &Hypothesis,
    rest: &Hypothesis,
) -> Option<Evidence> {
    if !examiner.shares_process() {
        return None;
    }
    let contract = examiner.contract;
    let by_verdict =
        [&evidence.failures, &evidence.passes].map(|answers| objections(contract, answers, whole, rest));
    let mut ask_alone = |ranks: Range<usize>| -> Vec<Observation> {
        let chosen =
            by_verdict.iter().flat_map(|objections| objections.iter().take(ranks.end).skip(ranks.start));
        chosen.map(|seen| examiner.fresh(seen).0).filter(|alone| !alone.reply.is_void()).collect()
    };
    let mut alone = ask_alone(0..OBJECTIONS_SAMPLED);
    if !alone.iter().any(|seen| whole.predicts(contract, seen)) {
        return None;
    }
    alone.extend(ask_alone(OBJECTIONS_SAMPLED..MOST_OBJECTIONS_KEPT));
    let mut cleaned = evidence.filtered(|seen| whole.predicts(contract, seen));
    cleaned.learn(alone);
    Some(cleaned)
}

/// Whether the answers that go against `whole` are the work of some other fault. Shrunk, they must come to programs for
/// which `rest`, which lacks its newest member, predicts the same.
pub(super) fn objections_have_other_causes(
    examiner: &mut Examiner,
    evidence: &Evidence,
    whole: &Hypothesis,
    rest: &Hypothesis,
) -> bool {
    let contract = examiner.contract;
    let shrunk_of_each_kind = if examiner.is_slow() { 1 } else { 2 };
    [&evidence.passes, &evidence.failures].into_iter().all(|answers| {
        objections(contract, answers, whole, rest).into_iter().take(shrunk_of_each_kind).all(|seen| {
            let shrunk = examiner
                .shrink(seen, Effort::Quick, &|_| true, &|other| goes_against(contract, whole, other));
            !differ_on(contract, whole, rest, &shrunk.smallest.program)
        })
    })
}

fn constructs(program: &Expr) -> FxHashSet<Name> {
    program.nodes().filter_map(Expr::construct).map(|construct| construct.signature().name).collect()
}

/// Whether no other fault shows in a part of `witness`. If one does, that may be all there is to it.
pub(super) fn stands_alone(examiner: &mut Examiner, hypothesis: &Hypothesis, witness: &Observation) -> bool {
    let contract = examiner.contract;
    let is_other_fault = |seen: &Observation| !seen.passed && hypothesis.is_contradicted_by(contract, seen);
    let features = witness.program.features().union(Feature::Let.into());
    let in_witness = constructs(&witness.program);
    let is_part = |trial: &Trial| {
        trial.program.size() < witness.program.size()
            && features.allows(trial.program.features())
            && constructs(&trial.program).is_subset(&in_witness)
    };
    examiner.shrink(witness, Effort::Quick, &is_part, &is_other_fault).smallest.program == witness.program
}
