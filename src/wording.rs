//! Small pieces of English, for every layer that words a message.

use bigstep_spec::text::{clip, printable};

/// Text from a target, on one line and cut after `most` characters. `##[` is broken up, since GitHub Actions obeys
/// it as a command wherever it stands in a log.
pub(crate) fn inline(text: &str, most: usize) -> String {
    clip(&printable(text).replace('\n', "\\n"), most).replace("##[", "## [")
}

/// `1,234,567`
pub(crate) fn count(n: u64) -> String {
    let digits = n.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 program`, `2,000 programs`
pub(crate) fn plural(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(n), if n == 1 { "" } else { "s" })
}

/// `sentence` with a small first letter, as it stands after a colon.
pub(crate) fn continuing(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().map_or(String::new(), |first| first.to_lowercase().chain(letters).collect())
}
