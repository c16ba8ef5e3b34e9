//! Writes the one error that some programs get. Most kinds fill a hole with something of the wrong type, which breaks
//! one premise of a typing rule and leaves the rest of the program as it would have been.

use bigstep_spec::Expr;
use bigstep_spec::types::{Type, WORDS};

use super::extras::PlantedError;
use super::generator::Generator;
use super::search::{any_of, backward, chain, fill};

/// How often the search for a part of a type to change goes one level further in.
const DEEPER_PERCENT: usize = 85;
/// How often a list of types gets another length.
const RESIZED_PERCENT: usize = 25;

/// Writes the program's planted error, if that is due and fits here.
pub(super) fn planted_error(
    generator: &mut Generator,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let table = generator.table;
    let head = generator.unifier.head(goal)?;
    let planted_error = generator.extras.take()?;
    let written = match planted_error {
        PlantedError::Error => backward(generator, goal, size, true, out),
        PlantedError::AnyError => {
            let errors: Vec<usize> =
                table.making(head).iter().copied().filter(|index| table.all[*index].fails).collect();
            any_of(generator, &errors, goal, size, out)
        }
        _ if !table.is_expression(head) || head == generator.program => None,
        PlantedError::OtherType => {
            let other = generator.unifier.open(1);
            any_of(generator, &table.values, other, size, out)
        }
        PlantedError::NearType => {
            near_type(generator, goal).and_then(|near| fill(generator, near, size, out))
        }
        PlantedError::AnyName => {
            let name = generator.choose.one_of(generator.pool);
            generator.read(name).map(|variable| out.push(variable))
        }
        PlantedError::OtherInstance => other_instance(generator, goal, size, out),
    };
    if written.is_none() {
        generator.extras.put_off(planted_error);
    }
    written
}

/// A type that differs from `ty` in one place, which only a checker that compares all parts of a type notices.
fn near_type(generator: &mut Generator, ty: Type) -> Option<Type> {
    let head = generator.unifier.head(ty);
    let mut parts = generator.unifier.parts(ty).to_vec();
    let is_list = head == Some(WORDS.cons) || head == Some(WORDS.nil);
    if is_list && (parts.is_empty() || generator.choose.percent(RESIZED_PERCENT)) {
        let item = generator.unifier.open(1);
        let longer = generator.unifier.apply(WORDS.cons, &[item, ty]);
        return Some(if parts.is_empty() || generator.choose.percent(50) { longer } else { parts[1] });
    }
    if !parts.is_empty() && (is_list || generator.choose.percent(DEEPER_PERCENT)) {
        let index = generator.choose.below(parts.len());
        parts[index] = near_type(generator, parts[index])?;
        return Some(generator.unifier.apply(head?, &parts));
    }
    // An open part would fit anything, so it is decided first.
    generator.draw(ty)?;
    (0..4).find_map(|_| {
        let other = generator.unifier.open(1);
        generator.draw(other)?;
        (generator.unifier.head(other) != generator.unifier.head(ty)).then_some(other)
    })
}

/// Uses a variable as if it had a type of the same kind with other parts. That is right exactly where the variable is
/// polymorphic, which the rules then decide.
fn other_instance(generator: &mut Generator, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let index = generator.entry_weights().take(&mut generator.choose)?;
    let usual = generator.scope.entries[index].ty?;
    generator.scope.entries[index].ty = Some(loosened(generator, usual));
    let written = chain(generator, index, goal, size, out);
    generator.scope.entries[index].ty = Some(usual);
    written
}

/// `ty` with a new open type for each of its types that has no parts.
fn loosened(generator: &mut Generator, ty: Type) -> Type {
    let parts = generator.unifier.parts(ty).to_vec();
    match generator.unifier.head(ty) {
        Some(head) if !parts.is_empty() || head == WORDS.nil => {
            let parts: Vec<Type> = parts.into_iter().map(|part| loosened(generator, part)).collect();
            generator.unifier.apply(head, &parts)
        }
        _ => {
            let open = generator.unifier.open(1);
            generator.draw(open);
            open
        }
    }
}
