//! The step of `init` that finds out whether a target checks types, once its features are known.

use bigstep_generate::small_programs;
use bigstep_spec::binding::free_variables;
use bigstep_spec::text::printable;
use bigstep_spec::{Error, Expr, Features};

use super::account;
use super::session::Session;
use crate::targets::command::decode::AnswerForm;

/// A target checks types if it refuses so many programs that have no type, and yet would run well.
const REFUSALS: usize = 3;

/// Holds the target to the typing rules if it checks types, and gives a sentence on that. `right` has the features
/// that work.
pub(super) fn learn(session: &mut Session, right: Features) -> Result<Option<String>, Error> {
    let mut draft = session.draft.clone();
    let why = match session.form.as_ref().map(AnswerForm::has_value) {
        Some(false) => "It checks types and runs nothing",
        Some(true) => "It prints a type with each value",
        None if draft.settings.checks_types() => return Ok(None),
        None if follows_language(session) && refuses_ill_typed(session, right)? => {
            "It refuses ill-typed programs that would run well"
        }
        None => return Ok(None),
    };
    draft.settings.types = true;
    // The spellings and the features that are now known may show more of how it writes types.
    session.adopt_with_form(draft, right)?;
    Ok(Some(format!("{why}, so it is held to the typing rules.")))
}

/// An error if the form that has been learned for the target's answers does not fit its answer to `first`, by which it
/// was taken for a checker of this language.
pub(super) fn confirm_reading(session: &mut Session, first: &Expr) -> Result<(), Error> {
    if session.form.is_none() || session.reply(first).is_none_or(|reply| reply.is_value()) {
        return Ok(());
    }
    Err(Error::new(printable(&format!(
        "the target seems to check types, but its answer to the first program cannot be read.\n{}\n\
         Make it print the type alone, or describe its other lines by `ignore` under [stdout] in a target file. \
         If it has a syntax of its own, write a dialect and pass that with --syntax.",
        account::exchange(session, first).trim_end()
    ))))
}

/// Whether a checker of this syntax can be expected to have the language's typing rules. A real language in which
/// `simpl` is written has its own.
fn follows_language(session: &Session) -> bool {
    let language = session.contract.language();
    language.has_types() && (!language.has_core() || session.contract.capabilities.has_annotations)
}

fn refuses_ill_typed(session: &mut Session, features: Features) -> Result<bool, Error> {
    let rules = session.contract.evaluating_rules()?;
    let limits = session.contract.allowance.limits;
    let is_telling = |program: &Expr| {
        rules.is_excused(program)
            && free_variables(program).is_empty()
            && rules.ends_well_unchecked(program, &limits)
    };
    let programs: Vec<Expr> = small_programs(rules.language(), features)
        .iter()
        .filter(|program| is_telling(program))
        .take(REFUSALS)
        .cloned()
        .collect();
    Ok(!programs.is_empty()
        && programs.iter().all(|program| session.reply(program).is_some_and(|reply| reply.is_error())))
}
