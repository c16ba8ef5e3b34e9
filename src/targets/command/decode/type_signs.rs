//! Recognises the answer of a type checker before anything is known of its form. `init` goes by this.

use super::text::{pattern, plain_lines, without_prompt};
use crate::answer::names_error;

/// Whether `line` has a word with which checkers refuse programs. A field such as `"error": null` is none.
fn complains(line: &str) -> bool {
    let line = pattern!(r#"(?i)"errors?":\s*(null|false|""|\[\])"#).replace(line, "");
    let complaint = pattern!(r"(?i)\b(expect|unexpect|invalid|unknown|cannot|usage|not an?\b|fail|mismatch)");
    names_error(&line) || complaint.is_match(&line)
}

/// The line of `output` that names the type of a number. No complaint may come before it, unless the line has nothing
/// but that name, as the end of a trace does. A later complaint may be about the end of the input.
pub(crate) fn line_with_type_of_numbers(output: &str) -> Option<String> {
    let name =
        pattern!(r"(?i)\b(t|ty|type)?(int|integer|num|number|nat)(t|ty|type)?\b|^\W*(ok|well.typed)\b");
    let is_only_name = |line: &str| name.find(line).is_some_and(|found| found.len() == line.len());
    let before_complaints = plain_lines(output).take_while(|line| !complains(line));
    let named = before_complaints.filter(|line| name.is_match(line)).last();
    named.or_else(|| plain_lines(output).find(|line| is_only_name(without_prompt(line)))).map(String::from)
}
