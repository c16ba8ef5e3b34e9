//! The words of the `plai` syntax. That is the S-expression syntax of the textbook PLAI, so its words are
//! Racket's atoms.

use crate::Op;

/// The words that cannot name a variable. The last four are operators that people expect, and are reserved
/// for a clear error.
pub(super) const KEYWORDS: [&str; 11] =
    ["with", "with*", "fun", "if0", "rec", "set", "seqn", "==", "<=", ">=", "!="];

pub(super) fn symbol(op: Op) -> &'static str {
    if op == Op::Eq { "=" } else { op.symbol() }
}

/// The operator that `word` spells. Both `=` and `==` stand for equality.
pub(super) fn operator(word: &str) -> Option<Op> {
    Op::ALL.into_iter().find(|op| word == symbol(*op) || word == op.symbol())
}

/// Whether `c` can be part of a word.
pub(super) fn in_atom(c: char) -> bool {
    !c.is_whitespace() && !c.is_control() && !"(){}[];'`,\"|\\".contains(c)
}

/// Whether `word` is meant for a number, well formed or not.
pub(super) fn is_number(word: &str) -> bool {
    word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

pub(super) fn is_name(word: &str) -> bool {
    // In Racket, a lone `.` makes a pair, and `#` starts a literal such as `#t`.
    let reserved = KEYWORDS.contains(&word) || operator(word).is_some() || matches!(word, "" | ".");
    !reserved && !is_number(word) && !word.starts_with('#') && word.chars().all(in_atom)
}
