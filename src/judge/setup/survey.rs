//! Asks the first programs, and narrows the contract to what the target can be held to.

use bigstep_spec::{Error, Expr, Feature, Features, Op};

use super::features::{Probed, probe};
use super::functions::shows_functions;
use super::names::narrower_names;
use super::rules::try_rules;
use super::spellings;
use crate::answer::{Trouble, echoes};
use crate::bounds::Names;
use crate::judge::contract::Contract;
use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;
use crate::judge::output::Spelling;
use crate::judge::probes::program;
use crate::targets::{Exchange, Pace, Target};
use crate::wording::inline;

pub(crate) struct Setup {
    /// The contract, without what the target was seen to refuse.
    pub contract: Contract,
    /// Each feature for which all probes were refused, with the first of them.
    pub missing: Vec<(Feature, Observation)>,
    /// The features for which all probes got wrong values.
    pub wrong: Features,
    /// The names to keep to, if the parser takes fewer than all.
    pub names: Option<Names>,
    /// The kinds of value that the target prints in its own way, each with an answer that shows it.
    pub spellings: Vec<(Spelling, Observation)>,
}

/// An error says that the rules or the set-up are wrong.
pub(crate) fn examine(contract: &Contract, target: &mut dyn Target) -> Result<Setup, Error> {
    try_rules(contract)?;
    let controls = contract.controls();
    target.calibrate(&controls)?;
    let is_statement = |sentinel: &Expr| contract.together([sentinel, sentinel].into_iter()).is_some();
    let language = contract.language();
    let spellings = spellings::learn(&mut Examiner::new(contract, target, 0));
    refuse_prompt(&spellings)?;
    let contract = &Contract {
        spellings: spellings.iter().map(|(spelling, _)| spelling.clone()).collect(),
        compares_statuses: contract.compares_statuses && target.has_exit_statuses(),
        follower: controls.sentinel.filter(|sentinel| target.has_sentinels() && is_statement(sentinel)),
        ..contract.clone()
    };
    let untouched = || Setup {
        contract: contract.clone(),
        missing: Vec::new(),
        wrong: Features::NONE,
        names: None,
        spellings: spellings.clone(),
    };
    let all_work = all_work_together(&mut Examiner::new(contract, target, 0));
    let plainest = language.in_order(contract.features).into_iter().next().filter(|_| !language.has_core());
    let first =
        plainest.map_or_else(|| ["1", "0", "25"].map(program).into(), |feature| language.probes(feature));
    if let Probed::Fails(failures) =
        probe(&mut Examiner::new(contract, target, 0), if all_work { &[] } else { &first })
    {
        return blame_setup(contract, &failures[0], target).map(|()| untouched());
    }
    let mut setup = untouched();
    let mut first_failure = None;
    let mut any_works = false;
    for feature in language.in_order(contract.features).into_iter().filter(|_| !all_work) {
        let mut failures =
            match probe(&mut Examiner::new(&setup.contract, target, 0), &contract.language().probes(feature))
            {
                Probed::Fails(failures) => failures,
                other => {
                    any_works |= matches!(other, Probed::Works) && feature != Feature::Negative;
                    continue;
                }
            };
        first_failure = first_failure.or_else(|| Some(failures[0].clone()));
        // What cannot be read is an answer of some kind, so the feature is there.
        let is_answer =
            |seen: &Observation| seen.reply.is_value() || seen.reply.trouble() == Some(Trouble::Unreadable);
        if failures.iter().any(is_answer) {
            setup.wrong = setup.wrong.with(feature);
        } else {
            setup.contract.working = setup.contract.working.disable(feature);
            setup
                .missing
                .extend((!contract.reach.doubtful.has(feature)).then(|| (feature, failures.swap_remove(0))));
        }
    }
    if let Some(failure) = first_failure
        && !any_works
        && contract.features.iter().count() > 1
    {
        return blame_setup(contract, &failure, target).map(|()| untouched());
    }
    // The host language does the arithmetic of an unquoted program itself, and fails at its first binder.
    let binder = setup.missing.iter().find(|(feature, _)| matches!(feature, Feature::Let | Feature::Fun));
    if let Some((_, failure)) = binder
        && !setup.contract.working.has(Feature::Let)
        && target.is_unquoted()
    {
        return Err(Error::new(format!(
            "the set-up is the likely cause: the call has PROGRAM with no quote, so the host language runs it.\n\
             {}Write 'PROGRAM or \"PROGRAM\" in --call.",
            target.fresh(&[], &failure.trial(), failure.style).to_text()
        )));
    }
    let mut examiner = Examiner::new(&setup.contract, target, 0);
    setup.names = (examiner.pace() != Pace::InProcess).then(|| narrower_names(&mut examiner)).flatten();
    setup.contract.shows_functions = shows_functions(&mut examiner);
    Ok(setup)
}

/// A prompt that is taken for output would fail nearly every program.
fn refuse_prompt(spellings: &[(Spelling, Observation)]) -> Result<(), Error> {
    let follows_prompt = |spelling: &&Spelling| {
        spelling.of_target.starts_with('>') && echoes(&spelling.of_target, &spelling.usual)
    };
    match spellings.iter().map(|(spelling, _)| spelling).find(follows_prompt) {
        Some(spelling) => Err(Error::new(format!(
            "the set-up is the likely cause: the target prints `{}`, which starts with a prompt.\n\
             If it can run a file, put {{}} in its command for that file. Otherwise `bigstep init -- COMMAND` learns the prompt.",
            inline(&spelling.of_target, 60)
        ))),
        None => Ok(()),
    }
}

/// One program can hold a probe for each feature, as its statements or as the terms of a sum. That saves many starts.
fn all_work_together(examiner: &mut Examiner) -> bool {
    let contract = examiner.contract;
    let language = examiner.contract.language();
    let join = |probes: &[Expr]| match language.has_core() {
        true => probes.iter().cloned().reduce(|sum, probe| Expr::binary(Op::Add, sum, probe)),
        false => contract.together(probes.iter()),
    };
    let can_join = |probe: &Expr| {
        join(std::slice::from_ref(probe)).is_some()
            && contract.trial(probe).is_some_and(|trial| trial.is_valid())
    };
    let probes =
        contract.features.iter().filter_map(|feature| language.probes(feature).into_iter().find(can_join));
    let all = join(&probes.collect::<Vec<_>>()).filter(|_| examiner.is_slow());
    all.and_then(|all| examiner.ask_one(&all)).is_some_and(|seen| seen.passed && seen.expected.ends_well())
}

/// Gives the error that shows the exchange, unless the answer changes from run to run: that is a finding.
fn blame_setup(contract: &Contract, failure: &Observation, target: &mut dyn Target) -> Result<(), Error> {
    let shown = target.writer().show(&failure.program, failure.style);
    let advice = target.advice();
    let exchange = if failure.reply.is_hang() {
        failure.reply.clone().into()
    } else {
        Examiner::new(contract, target, 0).fresh(failure).1
    };
    if failure.reply.is_integer() && exchange.reply.is_integer() && exchange.reply != failure.reply {
        return Ok(());
    }
    let exchange = if exchange.sent.is_empty() { Exchange { sent: shown, ..exchange } } else { exchange };
    Err(Error::new(format!(
        "the very first programs fail, so the set-up is the likely cause.\n{}  {:9}   {}, and read {}\n{advice}",
        exchange.to_text(),
        "expected:",
        inline(&failure.expected.to_string(), 200),
        inline(&failure.reply.to_string(), 200),
    )))
}
