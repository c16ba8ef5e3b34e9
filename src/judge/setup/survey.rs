//! Asks the first programs, and narrows the contract to what the target can be held to.

use bigstep_spec::{Error, Feature, Features};

use super::features::{Probed, probe};
use super::functions::shows_functions;
use super::names::narrower_names;
use super::rules::try_rules;
use crate::answer::Trouble;
use crate::bounds::Names;
use crate::judge::contract::Contract;
use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;
use crate::judge::probes::program;
use crate::target::{Exchange, Pace, Target};

pub(crate) struct Setup {
    /// The contract, without what the target was seen to refuse.
    pub contract: Contract,
    /// Each feature for which all probes were refused, with the first of them.
    pub missing: Vec<(Feature, Observation)>,
    /// The features for which all probes got wrong values.
    pub wrong: Features,
    /// The names to keep to, if the parser takes fewer than all.
    pub names: Option<Names>,
}

/// An error says that the rules or the set-up are wrong.
pub(crate) fn examine(contract: &Contract, target: &mut dyn Target) -> Result<Setup, Error> {
    try_rules(contract)?;
    target.calibrate()?;
    let untouched =
        || Setup { contract: contract.clone(), missing: Vec::new(), wrong: Features::NONE, names: None };
    if let Probed::Fails(failures) =
        probe(&mut Examiner::new(contract, target, 0), &["1", "0", "25"].map(program))
    {
        return blame_setup(contract, &failures[0], target).map(|()| untouched());
    }
    let (mut setup, mut first_failure, mut any_works) = (untouched(), None, false);
    for feature in contract.features.iter() {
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
    if let Some(failure) = first_failure.filter(|_| !any_works && contract.features.iter().count() > 1) {
        return blame_setup(contract, &failure, target).map(|()| untouched());
    }
    // The host language does the arithmetic of an unquoted program itself, and fails at its first binder.
    let binder = setup.missing.iter().find(|(feature, _)| matches!(feature, Feature::Let | Feature::Fun));
    if let Some((_, failure)) =
        binder.filter(|_| !setup.contract.working.has(Feature::Let) && target.is_unquoted())
    {
        return Err(Error::new(format!(
            "the set-up is the likely cause: the call has PROGRAM with no quote, so the host language runs it.\n\
             {}Write 'PROGRAM or \"PROGRAM\" in --call.",
            target.fresh(&[], &failure.program, failure.style).to_text()
        )));
    }
    let mut examiner = Examiner::new(&setup.contract, target, 0);
    setup.names = (examiner.pace() != Pace::InProcess).then(|| narrower_names(&mut examiner)).flatten();
    setup.contract.shows_functions = shows_functions(&mut examiner);
    Ok(setup)
}

/// Gives the error that shows the exchange, unless the answer changes from run to run: that is a finding.
fn blame_setup(contract: &Contract, failure: &Observation, target: &mut dyn Target) -> Result<(), Error> {
    let (shown, advice) = (target.writer().show(&failure.program, failure.style), target.advice());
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
        failure.expected,
        failure.reply,
    )))
}
