//! Asks a target that may print types what its answers hold: the type, the value, both or neither.

use bigstep_generate::small_programs;
use bigstep_spec::types::{Inferred, Pattern};
use bigstep_spec::{Error, Expr, Features, Outcome, Rules, TypeCheck};

use super::contract::Contract;
use super::controls::one_for_each_rule;
use crate::targets::command::Command;
use crate::targets::command::decode::AnswerForm;
use crate::targets::{TypeControl, TypeControls};

/// So many programs that give a function show whether types are printed. One alone could hit a fault.
const COMPOUND_CONTROLS: usize = 2;
const CONSTANT_CONTROLS: usize = 3;
/// A larger program is likelier to hit a fault, and is taken only if no other has such a type.
const LARGEST_EXAMPLE: usize = 6;

/// `contract`, for what `command` turns out to print. From then on the command reads its answers in that way.
pub(crate) fn learn_type_answers(contract: Contract, command: &mut Command) -> Result<Contract, Error> {
    let form = answer_form(&contract, command, contract.features)?;
    if form.as_ref().is_some_and(|form| !form.has_value()) && !contract.settings.checks_types() {
        return Err(Error::new(
            "the set-up is the likely cause: the target prints no values; if it is a type checker, pass --types",
        ));
    }
    reading_answers(contract, command, form)
}

/// The form of the answers of `command`, unless those are bare values, or it has no reason to print types. It is taken
/// to have the features that are `certain`, and may lack the others.
pub(crate) fn answer_form(
    contract: &Contract,
    command: &mut Command,
    certain: Features,
) -> Result<Option<AnswerForm>, Error> {
    if !contract.settings.checks_types() && !contract.language().is_typed {
        return Ok(None);
    }
    Ok(command
        .learn_answer_form(&type_controls(contract, certain)?, contract.capabilities.type_notation.clone()))
}

/// `contract`, for a `command` whose answers have this `form`. From then on the command reads them so.
pub(crate) fn reading_answers(
    contract: Contract,
    command: &mut Command,
    form: Option<AnswerForm>,
) -> Result<Contract, Error> {
    let language = contract.language();
    let has_annotations = contract.capabilities.has_annotations;
    let Some(form) = form else {
        let notation = contract.capabilities.type_notation.clone();
        let check = TypeCheck { shows_type: false, runs: true, shows_value: true, has_annotations, notation };
        let is_checked = contract.settings.checks_types();
        return if is_checked {
            Contract::checking(&contract.settings, &contract.capabilities, check)
        } else {
            Ok(contract)
        };
    };
    let check = TypeCheck {
        shows_type: form.has_type(),
        runs: form.has_value(),
        // Beside a type, nothing tells free text in a target's own spelling from a wrong value.
        shows_value: form.has_value() && !(language.implementations.has_any_spelling && language.prints),
        has_annotations,
        notation: form.notation.clone(),
    };
    let contract = Contract::checking(&contract.settings, &contract.capabilities, check)?;
    command.read_answers_as(form, contract.rules.type_check().cloned());
    Ok(contract)
}

fn type_controls(contract: &Contract, certain: Features) -> Result<TypeControls, Error> {
    let rules = contract.evaluating_rules()?;
    let controls = |features| {
        let programs = small_programs(contract.language(), features);
        programs.iter().filter_map(|program| control(contract, &rules, program, certain)).collect::<Vec<_>>()
    };
    let plainest = controls(certain);
    let mut uncertain = if certain == contract.features { Vec::new() } else { controls(contract.features) };
    uncertain.retain(|control| !control.is_certain);
    let small = small_programs(contract.language(), certain);
    let ill_typed = small.iter().filter(|program| rules.is_excused(program));
    Ok(TypeControls {
        ill_typed: one_for_each_rule(contract, ill_typed, |program| program).into_iter().cloned().collect(),
        constants: constants(contract, &plainest),
        examples: examples([plainest, uncertain].concat()),
    })
}

/// `program` as a control, if it ends well and has a type that is plain enough.
fn control(contract: &Contract, rules: &Rules, program: &Expr, certain: Features) -> Option<TypeControl> {
    let limits = &contract.allowance.limits;
    let Ok(Inferred::Type(mut ty)) = rules.typing().infer(program, limits) else { return None };
    if contract.capabilities.has_annotations {
        ty = ty.with_default(rules.typing().default_type);
    }
    if ty.head().is_none() || ty.flat_parts().iter().any(|part| !part.parts().is_empty()) {
        return None;
    }
    let outcome = rules.run(program, limits).ok()?.outcome;
    if outcome.is_error() || contract.admit(program).is_err() {
        return None;
    }
    let is_plain = contract.language().is_run && outcome.ends_well() && outcome != Outcome::Function;
    let value = is_plain.then(|| outcome.to_string()).filter(|text| text.lines().count() == 1);
    Some(TypeControl { is_certain: certain.allows(program.features()), program: program.clone(), ty, value })
}

/// The `constants` of `TypeControls`, out of `all`, which come smallest first.
fn constants(contract: &Contract, all: &[TypeControl]) -> Vec<TypeControl> {
    // A value is found in the answer as one word, which a list such as `[3]` is not.
    let has_word = |control: &TypeControl| {
        control.value.as_ref().is_some_and(|value| value.chars().all(char::is_alphanumeric))
    };
    // A value that is in the text of its program could be an echo.
    let is_computed = |control: &TypeControl| {
        let text = contract.language().store(&control.program);
        control.value.as_ref().is_some_and(|value| !text.contains(value))
    };
    // A number is known when it is seen, where any other word has to be guessed.
    let has_number =
        |control: &TypeControl| control.value.as_ref().is_some_and(|value| value.parse::<u64>().is_ok());
    let rank = |control: &&TypeControl| {
        let is_literal = control.program.size() == 1;
        (!has_number(control), !has_word(control), control.value.is_none(), !is_computed(control), is_literal)
    };
    let first = all.iter().filter(|control| control.ty.parts().is_empty()).min_by_key(rank);
    let mut chosen: Vec<TypeControl> = first.into_iter().cloned().collect();
    for control in all.iter().filter(|control| has_word(control)) {
        let differs = |other: &TypeControl| other.ty == control.ty && other.value != control.value;
        if chosen.len() < CONSTANT_CONTROLS && !chosen.is_empty() && chosen.iter().all(differs) {
            chosen.push(control.clone());
        }
    }
    chosen
}

/// The `examples` of `TypeControls`, out of `all`.
fn examples(mut all: Vec<TypeControl>) -> Vec<TypeControl> {
    // An example with parts of different types shows their order.
    let repeats_part = |ty: &Pattern| ty.flat_parts().windows(2).any(|pair| pair[0] == pair[1]);
    let is_large = |control: &TypeControl| control.program.size() > LARGEST_EXAMPLE;
    all.sort_by_key(|control| {
        let TypeControl { is_certain, ty, .. } = control;
        (!ty.parts().is_empty(), !is_certain, ty.has_variables(), is_large(control), repeats_part(ty))
    });
    let kind = |control: &TypeControl| (control.ty.head(), control.ty.flat_parts().len());
    let mut examples: Vec<TypeControl> = Vec::new();
    for control in all {
        let is_first_compound =
            examples.iter().all(|other| other.ty.parts().is_empty() || kind(other) == kind(&control));
        let most = if is_first_compound && !control.ty.parts().is_empty() { COMPOUND_CONTROLS } else { 1 };
        if examples.iter().filter(|other| kind(other) == kind(&control)).count() < most {
            examples.push(control);
        }
    }
    examples
}
