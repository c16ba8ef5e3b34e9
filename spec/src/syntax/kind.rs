//! The four syntaxes of the core that bigstep can read as well as write, and the variables that each can
//! spell.

use std::path::Path;

use super::atoms;
use crate::Error;

const SIMPL_KEYWORDS: [&str; 9] = ["if", "then", "else", "end", "let", "letrec", "and", "in", "fun"];

/// The order of the variants is that of the names in `name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `let x = 1 in x + x end`
    Simpl,
    /// `{with {x 1} {+ x x}}`
    Plai,
    /// `let(num(1), x.plus(x, x))`
    Abt,
    /// One JSON object for each node.
    Json,
}

impl Syntax {
    pub const ALL: [Syntax; 4] = [Syntax::Simpl, Syntax::Plai, Syntax::Abt, Syntax::Json];

    pub fn name(self) -> &'static str {
        ["simpl", "plai", "abt", "json"][self as usize]
    }

    pub fn named(name: &str) -> Result<Syntax, Error> {
        let known = Syntax::ALL.into_iter().find(|syntax| syntax.name() == name);
        known.ok_or_else(|| Error::unknown("readable syntax", name, Syntax::ALL.map(Syntax::name)))
    }

    /// The syntax that a file's extension stands for, in any case of letters.
    pub fn of_path(path: &Path) -> Option<Syntax> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            // PLAI's programs are kept in Racket files.
            "rkt" => Some(Syntax::Plai),
            other => Syntax::named(other).ok(),
        }
    }

    /// Guesses the syntax from the start of a text, for when there is no file extension to tell it.
    pub fn of_text(text: &str) -> Syntax {
        let text = text.trim_start();
        match text.strip_prefix('{') {
            Some(rest) if rest.trim_start().starts_with('"') => Syntax::Json,
            Some(_) => Syntax::Plai,
            None if ["#lang", ";", "'"].iter().any(|start| text.starts_with(start)) => Syntax::Plai,
            None => Syntax::Simpl,
        }
    }

    /// Whether `name` can be a variable in this syntax.
    pub fn spells(self, name: &str) -> bool {
        let word = || name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(in_word);
        match self {
            Syntax::Simpl => word() && !SIMPL_KEYWORDS.contains(&name),
            Syntax::Abt => word(),
            Syntax::Plai => atoms::is_name(name),
            // Names that start with `#` are kept for those that `binding::alpha_equivalent` makes up.
            Syntax::Json => !name.is_empty() && !name.starts_with('#'),
        }
    }
}

pub(super) fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}
