//! Words the error for a text that `reading.rs` cannot parse.

use super::layout::layout_description;
use super::tokens::{END, Layout};
use crate::text::clip;

/// A longer list of what could have stood at a place would not help.
const MOST_OPTIONS: usize = 4;
const LONGEST_QUOTATION: usize = 30;

/// The furthest token at which reading has failed, which is where an error is reported.
#[derive(Default)]
pub(super) struct Furthest {
    pub at: usize,
    /// What could have stood there.
    pub options: Vec<String>,
}

impl Furthest {
    /// Notes that reading has come as far as the token `at`.
    pub fn reach(&mut self, at: usize) {
        if at > self.at {
            *self = Furthest { at, options: Vec::new() };
        }
    }

    /// The error's message, if `token` is what stands there.
    pub fn message(&self, token: &str, layout: Layout) -> String {
        let mut options = self.options.clone();
        options.sort();
        options.dedup();
        let found = match token {
            "" => "the end of the text".to_owned(),
            "\"" => "a string that is never closed".to_owned(),
            _ => describe(token, layout),
        };
        match options.len() {
            1..=MOST_OPTIONS => format!("expected {}, found {found}", options.join(" or ")),
            _ => format!("{found} cannot stand here"),
        }
    }
}

/// `token` as a message names it.
pub(super) fn describe(token: &str, layout: Layout) -> String {
    let quoted = clip(token, LONGEST_QUOTATION);
    match layout_description(token) {
        Some(words) => words.into(),
        None if token == END && layout == Layout::Indented => "the end of the line".into(),
        // These look like plain spaces and quotes in the line that is shown.
        None if token == "\u{a0}" => "a non-breaking space, as in text that is copied from a web page".into(),
        None => match token.chars().next().filter(|c| !c.is_ascii_graphic() && !c.is_alphanumeric()) {
            Some(c) => format!("the character `{quoted}` (U+{:04X})", c as u32),
            None => format!("`{quoted}`"),
        },
    }
}
