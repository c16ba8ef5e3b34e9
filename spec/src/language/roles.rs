//! The constructs that the generator and the shrinker have to know by what they do.
//!
//! A construct file declares them, with a `mark` or a `printer` line. A construct that holds only a variable needs no
//! mark if it is the only one. A user's file of format 1 or 2 could not declare them,
//! so in a language with such a file they are guessed: the first construct that holds only a variable reads it,
//! and the first probe starts with a statement that prints.

use std::sync::Arc;

use super::samples::Samples;
use crate::rules::{Mark, RuleFile};
use crate::signature::{Kind, Signature};
use crate::{Error, Expr, Grammar};

/// Each is `None` in a language that has no such construct.
pub struct Roles {
    /// The construct that reads a variable: `mark read: variable`.
    pub variable: Option<&'static Signature>,
    /// The plainest statement that prints: `printer print 1;`. Its last node is the literal that it prints.
    pub printer: Option<Expr>,
}

impl Roles {
    pub(super) fn of(files: &[Arc<RuleFile>], grammar: &Grammar, samples: &Samples) -> Result<Roles, Error> {
        let may_guess = files.iter().any(|file| file.is_older());
        let mut variable = marked_variable(files, grammar)?;
        let mut printing_program = samples.printer.as_ref();
        let candidates = || grammar.iter().filter(|signature| holds_only_variable(signature));
        if may_guess || grammar.has_core() || candidates().count() == 1 {
            variable = variable.or_else(|| candidates().next());
        }
        if may_guess {
            printing_program = printing_program.or(samples.probes.first().map(|(_, program)| program));
        }
        Ok(Roles { variable, printer: printing_program.and_then(first_statement) })
    }
}

pub(super) fn holds_only_variable(signature: &Signature) -> bool {
    matches!(&signature.parts[..], [only] if only.kind == Kind::Variable)
}

fn marked_variable(files: &[Arc<RuleFile>], grammar: &Grammar) -> Result<Option<&'static Signature>, Error> {
    for file in files {
        for (_, name, span) in file.marks.iter().filter(|(mark, ..)| *mark == Mark::Read) {
            match grammar.find(name) {
                Some(signature) if holds_only_variable(signature) => return Ok(Some(signature)),
                Some(_) => {
                    return Err(file.source.error(
                        span.clone(),
                        "the construct that reads a variable has one part, which is a `variable`",
                    ));
                }
                // The language lacks it, or the name is wrong, which the check of all marks reports.
                None => {}
            }
        }
    }
    Ok(None)
}

/// The first item of `program`, if that is a list of statements.
fn first_statement(program: &Expr) -> Option<Expr> {
    let construct = program.construct()?;
    let list = construct.signature().parts.iter().position(|part| part.is_plural)?;
    construct.parts()[list].first()?.tree().cloned()
}
