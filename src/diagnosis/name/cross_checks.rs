//! Checks against a hypothesis that fits the answers, but only by accident.
//!
//! In this file, `whole` is the hypothesis under test, and `rest` is the same without its newest member. An
//! objection is an answer that contradicts `whole` on a program for which that member matters. A `NamedFault` is one
//! member with its witnesses, and a `Claim` says whether `whole` is to explain every answer or only some failures.

use std::ops::Range;

use bigstep_spec::{ErrorKind, Expr, Feature, Limits, Name, Outcome, Rules};
use rustc_hash::FxHashSet;

use super::explanation::NamedFault;
use super::hypothesis::Hypothesis;
use super::questions::Claim;
use crate::answer::{Answer, Reply};
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Contract, Effort, Examiner, Observation, Trial, probes};
use crate::targets::{ErrorWords, Pace};

/// The number in a plain program, whose reply shows what a target prints when nothing is wrong. Its value has no
/// meaning.
const HARMLESS_NUMBER: u32 = 61;
/// This many objections among the failures, and as many among the passes, are sent again to fresh processes.
/// If one of them then fits the hypothesis, up to `MOST_OBJECTIONS_KEPT` are.
const OBJECTIONS_SAMPLED: usize = 2;
const MOST_OBJECTIONS_KEPT: usize = 10;

/// Whether the witness of `named` is more than a parser's refusal. Any error is accepted where an error is
/// predicted, so a parser that refuses a program fits every mistake that predicts an error for it. The words
/// of the target's messages tell the two apart.
pub(super) fn is_more_than_refusal(
    examiner: &mut Examiner,
    evidence: &Evidence,
    whole: &Hypothesis,
    named: &NamedFault,
    claim: Claim,
) -> bool {
    let contract = examiner.contract;
    if !Tactics::of(contract.language()).refusal_looks_like_error {
        return true;
    }
    let witness = &named.smallest.seen;
    let said = ErrorWords::of(&named.smallest.exchange);
    if let Outcome::Error(kind) = witness.expected {
        // A target that reports the error and goes on has not skipped the code that raises it.
        let usual = contract
            .language()
            .samples
            .number(HARMLESS_NUMBER)
            .and_then(|plain| examiner.send_program(&plain))
            .as_ref()
            .map(ErrorWords::of);
        let reports =
            usual.zip(error_words(examiner, kind)).is_some_and(|(usual, error)| said.holds(&error, &usual));
        return examiner.pace() == Pace::InProcess || !reports;
    }
    let mut failures =
        evidence.wrong_answers().chain(named.clearest.iter().map(|shown| &shown.seen)).chain([witness]);
    // A wrong value that the member predicts cannot be a refusal.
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
    let Some(predicted) = error_words(examiner, kind) else { return fits_all };
    // Texts that no parser takes are sent, in style 0, to learn the target's words for a refusal. The witness's message
    // must then be more like the predicted error than like any refusal. `likeness` goes from 0 to 1.
    let texts = probes::malformed(examiner.writer());
    let refusals =
        texts.iter().filter_map(|text| examiner.send(text, 0)).map(|exchange| ErrorWords::of(&exchange));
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
fn error_words(examiner: &mut Examiner, kind: ErrorKind) -> Option<ErrorWords> {
    let contract = examiner.contract;
    // The samples are judged by the language's plain rules, since a variant may give some of them a value.
    let plain_rules = Rules::chosen(contract.language(), "").ok()?;
    let raises_it = |program: &&Expr| {
        plain_rules.run(program, &Limits::DEFAULT).is_ok_and(|run| run.outcome == Outcome::Error(kind))
    };
    let program = contract.language().samples.failures.iter().find(raises_it)?;
    if !contract.working.allows(program.features()) {
        return None;
    }
    let exchange = examiner.send_program(program)?;
    exchange.reply.is_error().then(|| ErrorWords::of(&exchange))
}

/// The objections among `answers`, smallest first.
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

/// Cleaned evidence, if objections vanish in a fresh process. A fault that lets variables outlive their
/// program changes the answers to the very questions that would confirm it, so only answers that fit, or that
/// were given alone, are kept.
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

/// Whether the objections are the work of some other fault. For that, they must shrink to programs on which
/// the newest member makes no difference.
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

/// Whether no other fault shows in a part of `witness`. If one does, the witness may fail for that fault
/// alone.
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
