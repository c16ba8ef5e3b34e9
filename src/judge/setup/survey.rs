//! Sends the first programs to a target, and narrows the contract to what the target can be held to. If even
//! the plainest of them fail, the error blames the set-up and not the interpreter.

use bigstep_spec::{Error, Expr, Feature, Features, Sample, fill};

use super::features::{Probed, probe};
use super::functions::shows_functions;
use super::names::narrower_names;
use super::rules::try_rules;
use super::spellings;
use crate::answer::{Trouble, echoes};
use crate::bounds::NameClass;
use crate::judge::contract::{Contract, Learned};
use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;
use crate::judge::output::Spelling;
use crate::judge::{controls, packs};
use crate::targets::{Exchange, Pace, Target};
use crate::wording::inline;

/// What the first programs have shown.
#[derive(Clone)]
pub(crate) struct Setup {
    /// The contract, without what the target was seen to refuse.
    pub contract: Contract,
    /// Each feature for which all probes were refused, with the first of them.
    pub missing: Vec<(Feature, Observation)>,
    /// The features for which all probes got wrong values.
    pub wrong: Features,
    /// The names to keep to, if the parser takes fewer than all.
    pub names: Option<NameClass>,
    /// The kinds of value that the target prints in its own way, each with an answer that shows it.
    pub spellings: Vec<(Spelling, Observation)>,
}

/// Sets up `target` for a run. An error says that the rules are wrong, or the set-up: the command, its mode or its
/// syntax.
pub(crate) fn examine(contract: &Contract, target: &mut dyn Target) -> Result<Setup, Error> {
    try_rules(contract)?;
    let whole = learn_conventions(contract, target)?;
    let contract = &whole.contract;
    let mut setup = whole.clone();
    // The 0 that each examiner gets in this file is the number of programs that the run has judged so far.
    if !all_work_together(&mut Examiner::new(contract, target, 0)) {
        let failure = match probe(&mut Examiner::new(contract, target, 0), &plainest_programs(contract)) {
            Probed::Fails(mut failures) => Some(failures.swap_remove(0)),
            _ => setup.probe_features(target),
        };
        if let Some(failure) = failure {
            blame_setup(contract, &failure, target)?;
            // No error came, so the answer changes from run to run. The run goes on with all features, to report that.
            return Ok(whole);
        }
    }
    setup.refuse_unquoted_call(target)?;
    let mut examiner = Examiner::new(&setup.contract, target, 0);
    if examiner.pace() != Pace::InProcess {
        setup.names = narrower_names(&mut examiner);
    }
    setup.contract.learned.shows_functions = shows_functions(&mut examiner);
    Ok(setup)
}

/// Runs the controls, and learns how the target spells values. The result still has all the features.
fn learn_conventions(contract: &Contract, target: &mut dyn Target) -> Result<Setup, Error> {
    let controls = controls(contract);
    target.calibrate(&controls)?;
    let spellings = spellings::learn(&mut Examiner::new(contract, target, 0));
    refuse_prompt(&spellings)?;
    // A sentinel that can be joined to another program is a statement, which that program could keep from running.
    let is_statement =
        |sentinel: &Expr| packs::together(contract, [sentinel, sentinel].into_iter()).is_some();
    let learned = Learned {
        spellings: spellings.iter().map(|(spelling, _)| spelling.clone()).collect(),
        compares_statuses: contract.learned.compares_statuses && target.has_exit_statuses(),
        follower: controls.sentinel.filter(|sentinel| target.has_sentinels() && is_statement(sentinel)),
        ..contract.learned.clone()
    };
    Ok(Setup {
        contract: Contract { learned, ..contract.clone() },
        missing: Vec::new(),
        wrong: Features::NONE,
        names: None,
        spellings,
    })
}

/// The programs that any target has to pass: those that the language declares so, or else the probes of its first
/// feature.
fn plainest_programs(contract: &Contract) -> Vec<Expr> {
    let language = contract.language();
    let declared: Vec<Expr> = language.samples.of(Sample::First).cloned().collect();
    match language.in_order(contract.features).first() {
        Some(feature) if declared.is_empty() => language.probes(*feature),
        _ => declared,
    }
}

impl Setup {
    /// Sends the probes of each feature, and notes those that never work. If there are several and none works, it
    /// gives the first failure.
    fn probe_features(&mut self, target: &mut dyn Target) -> Option<Observation> {
        let language = self.contract.language();
        let mut first_failure = None;
        let mut any_works = false;
        for feature in language.in_order(self.contract.features) {
            match probe(&mut Examiner::new(&self.contract, target, 0), &language.probes(feature)) {
                Probed::Untried => {}
                // A target that only echoes its input passes the probe for negative numbers.
                Probed::Works => any_works |= feature != Feature::Negative,
                Probed::Fails(failures) => {
                    first_failure.get_or_insert_with(|| failures[0].clone());
                    self.note_failing(feature, failures);
                }
            }
        }
        if any_works || self.contract.features.iter().count() <= 1 { None } else { first_failure }
    }

    fn note_failing(&mut self, feature: Feature, mut failures: Vec<Observation>) {
        // What cannot be read is an answer of some kind, so the feature is there.
        let is_answer =
            |seen: &Observation| seen.reply.is_value() || seen.reply.trouble() == Some(Trouble::Unreadable);
        if failures.iter().any(is_answer) {
            self.wrong = self.wrong.with(feature);
            return;
        }
        self.contract.working = self.contract.working.disable(feature);
        // A feature is doubtful if the dialect has removed its template for expressions. The language may well lack it.
        if !self.contract.capabilities.doubtful.has(feature) {
            self.missing.push((feature, failures.swap_remove(0)));
        }
    }

    /// An error if a driver's call seems to lack the quotes around PROGRAM, the word that stands for the program.
    /// The driver's own language then does the arithmetic itself, and fails at the first `let` or function.
    fn refuse_unquoted_call(&self, target: &mut dyn Target) -> Result<(), Error> {
        let binder = self.missing.iter().find(|(feature, _)| matches!(feature, Feature::Let | Feature::Fun));
        match binder {
            Some((_, failure)) if !self.contract.working.has(Feature::Let) && target.is_unquoted() => {
                Err(Error::new(format!(
                    "the set-up is the likely cause: the call has PROGRAM with no quote, so the host language runs it.\n\
             {}Write 'PROGRAM or \"PROGRAM\" in --call.",
                    target.fresh(&[], &failure.trial(), failure.style).to_text()
                )))
            }
            _ => Ok(()),
        }
    }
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

/// Whether one program that holds a probe for each feature passes. For a target that needs a process for each
/// program, that saves many starts.
fn all_work_together(examiner: &mut Examiner) -> bool {
    let contract = examiner.contract;
    let language = examiner.contract.language();
    if !examiner.is_slow() {
        return false;
    }
    let join = |probes: &[Expr]| match language.samples.of(Sample::Join).next() {
        Some(sample) => {
            probes.iter().cloned().reduce(|all, probe| fill(sample, &[("LEFT", &all), ("RIGHT", &probe)]))
        }
        None => packs::together(contract, probes.iter()),
    };
    let can_join = |probe: &Expr| {
        join(std::slice::from_ref(probe)).is_some()
            && contract.trial(probe).is_some_and(|trial| trial.is_valid())
    };
    let probes =
        contract.features.iter().filter_map(|feature| language.probes(feature).into_iter().find(can_join));
    let all = join(&probes.collect::<Vec<_>>());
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
