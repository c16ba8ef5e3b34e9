//! Reads an integer strictly. The parser of `Int` would also take a plus sign and underscores.

use crate::Int;

/// The integer that `text` spells in decimal digits, with or without a minus.
pub fn integer(text: &str) -> Option<Int> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.bytes().all(|b| b.is_ascii_digit()) { text.parse().ok() } else { None }
}
