//! Chooses the controls: programs so plain that any target has them. The target's replies to them show how it
//! prints values, prompts and errors. `targets/command/calibration.rs` sends them.

use std::cell::LazyCell;
use std::mem::{Discriminant, discriminant};

use bigstep_generate::small_programs;
use bigstep_spec::types::Inferred;
use bigstep_spec::{Expr, Form, Limits, Name, Outcome, Sample};
use rustc_hash::FxHashSet;

use super::contract::Contract;
use super::{packs, probes};
use crate::answer::numerals;
use crate::targets::{Controls, SENTINEL, Trial};

/// A second number to print, of another length than the sentinel's.
const OTHER: u32 = 407;
/// This many further controls each bring in another construct. Some targets print a disassembly of each program,
/// and that shows only when the controls differ in their constructs.
const VARIED: usize = 3;

fn lines(trial: &Trial) -> Vec<String> {
    trial.expected.lines().lines().map(String::from).collect()
}

fn prints_numbers(trial: &Trial) -> bool {
    !lines(trial).is_empty() && lines(trial).iter().all(|line| line.parse::<u32>().is_ok())
}

/// The kinds of node in `trial`. A form of the core is told by its variant of `Form`, and a declared one by its name.
fn constructs(trial: &Trial) -> FxHashSet<(Discriminant<Form>, Option<Name>)> {
    let name = |node: &Expr| node.construct().map(|construct| construct.signature().name);
    trial.program.nodes().map(|node| (discriminant(node.form()), name(node))).collect()
}

/// The first few of `trials` that print numbers, each with a construct that neither `simplest` nor one before it has.
fn varied(simplest: &[Trial], trials: &[Trial]) -> Vec<Trial> {
    let mut seen: FxHashSet<_> = simplest.iter().flat_map(constructs).collect();
    let mut chosen = Vec::new();
    for trial in trials.iter().filter(|trial| prints_numbers(trial)) {
        if chosen.len() < VARIED && !constructs(trial).is_subset(&seen) {
            seen.extend(constructs(trial));
            chosen.push(trial.clone());
        }
    }
    chosen
}

/// The controls for a target with this `contract`.
pub(crate) fn controls(contract: &Contract) -> Controls {
    let language = contract.language();
    let samples = &language.samples;
    let admit = |program: &Expr| contract.trial(program);
    // These samples each print one kind of value.
    let spellings: Vec<Trial> = samples.spellings.iter().filter_map(|(_, program)| admit(program)).collect();
    let probes =
        language.in_order(contract.features).into_iter().flat_map(|feature| language.probes(feature));
    let plain: Vec<Trial> =
        samples.signs.iter().cloned().chain(probes).filter_map(|program| admit(&program)).collect();

    // A language with no sample for numbers gets them from another program that prints one number.
    let mut models: Vec<&Trial> = plain.iter().collect();
    models.sort_by_key(|model| model.program.size());
    let [sentinel, other] = [SENTINEL, OTHER].map(|number| {
        let trial = match samples.number(number) {
            Some(sample) => contract.ruled(sample),
            None => spellings
                .iter()
                .chain(models.iter().copied())
                .find_map(|model| with_number(contract, model, number)),
        };
        trial.filter(|trial| shows_number(contract, trial, number))
    });
    // These are the language's own small programs, which are searched only if its samples are not enough.
    let small = LazyCell::new(|| small_programs(language, contract.features));
    let small_trials = || small.iter().filter_map(admit);
    let marker = if sentinel.is_none() { two_answers(contract, small_trials()) } else { None };
    let mut numbers: Vec<Trial> =
        sentinel.iter().chain(&other).chain(marker.iter().flatten()).cloned().collect();
    let mut failures: Vec<Trial> = samples.failures.iter().filter_map(admit).collect();
    if contract.settings.checks_types() {
        let ill_typed = small_trials().filter(|trial| trial.expected.is_ill_typed());
        failures.extend(one_for_each_rule(contract, ill_typed, |trial| &trial.program));
    }
    // Noise, the lines that are no part of a reply, may depend on the length of a program or on the number of lines
    // that it prints. So one control prints both numbers.
    let both = packs::together(contract, numbers.iter().map(|trial| &trial.program));
    numbers.extend(varied(&numbers, &plain));
    numbers.extend(both.as_ref().and_then(admit));

    let function = probes::functions(contract).first().and_then(admit);
    Controls {
        sentinel: sentinel.map(|trial| trial.program),
        numbers,
        values: function
            .into_iter()
            .chain(spellings.into_iter().filter(|trial| !prints_numbers(trial)))
            .collect(),
        failures,
        marker,
        sequence: samples.of(Sample::Sequence).next().and_then(|sample| contract.ruled(sample.clone())),
    }
}

/// `model`, with `number` in place of the one number that it prints.
fn with_number(contract: &Contract, model: &Trial, number: u32) -> Option<Trial> {
    let [printed] = &lines(model)[..] else { return None };
    let printed = numerals(printed).next()?;
    let text = contract.language().store(&model.program).replace(printed, &number.to_string());
    contract
        .ruled(contract.language().parse(&text).ok()?)
        .filter(|trial| shows_number(contract, trial, number))
}

/// Whether the answer to `trial` is one line with `number`, perhaps with its type.
fn shows_number(contract: &Contract, trial: &Trial, number: u32) -> bool {
    let check = contract.rules.type_check();
    let is_number = |line: &str| check.map_or(line, |check| check.value_in(line)) == number.to_string();
    trial.expected.ends_well() && matches!(&lines(trial)[..], [only] if is_number(only))
}

/// The first two of `trials` whose answers have one line, and differ in more than numbers. Neither has a type variable,
/// whose name may change from one answer to the next.
fn two_answers(contract: &Contract, trials: impl Iterator<Item = Trial>) -> Option<[Trial; 2]> {
    let has_type_variable = |trial: &Trial| {
        let inferred = contract.rules.typing().infer(&trial.program, &contract.allowance.limits);
        matches!(inferred, Ok(Inferred::Type(ty)) if ty.has_variables())
    };
    let is_plain = |trial: &Trial| {
        trial.expected.ends_well() && trial.expected != Outcome::Function && lines(trial).len() == 1
    };
    let mut plain = trials.filter(|trial| is_plain(trial) && !has_type_variable(trial));
    let first = plain.next()?;
    let shape =
        |trial: &Trial| trial.expected.to_string().replace(|c: char| c.is_ascii_digit() || c == '-', "");
    let second = plain.find(|other| shape(other) != shape(&first))?;
    Some([first, second])
}

/// The first of the `ill_typed` that breaks each typing rule, for the first few rules.
pub(super) fn one_for_each_rule<T>(
    contract: &Contract,
    ill_typed: impl Iterator<Item = T>,
    program: impl Fn(&T) -> &Expr,
) -> Vec<T> {
    let notation = &contract.capabilities.type_notation;
    let mut broken = FxHashSet::default();
    let breaks_new_rule = |item: &T| {
        let premise = contract.rules.typing().broken_premise(program(item), notation);
        premise.is_some_and(|premise| broken.insert(premise.rule))
    };
    ill_typed.filter(breaks_new_rule).take(VARIED).collect()
}

impl Contract {
    /// `program` with what the rules say of it, whether or not the target is held to that.
    pub fn ruled(&self, program: Expr) -> Option<Trial> {
        let expected = self
            .rules
            .run(&program, &Limits { steps: self.allowance.limits.steps, ..Limits::DEFAULT })
            .ok()?
            .outcome;
        Some(Trial { program, expected })
    }
}
