//! What a target file says of the target's output. This takes precedence over what is learned from the controls.

use regex::Regex;

/// The user's patterns for one stream.
#[derive(Clone, Default)]
pub(crate) struct StreamPatterns {
    /// A line with the program's value. The first group of the pattern is that value.
    pub value: Option<Regex>,
    /// A line that says that the value is a function.
    pub function: Option<Regex>,
    /// A line that reports an error.
    pub error: Option<Regex>,
    /// The lines that are no part of a program's output.
    pub ignore: Option<Regex>,
}

/// The key `prompt`, and the tables `[stdout]` and `[stderr]`, of a target file.
#[derive(Clone, Default)]
pub(crate) struct Patterns {
    pub prompt: String,
    pub stdout: StreamPatterns,
    pub stderr: StreamPatterns,
}

pub(super) fn matches(pattern: &Option<Regex>, line: &str) -> bool {
    pattern.as_ref().is_some_and(|pattern| pattern.is_match(line))
}

impl Patterns {
    /// `line` without the prompts at its start, each with the space after it.
    pub fn without_prompt<'l>(&self, mut line: &'l str) -> &'l str {
        let prompt = self.prompt.trim();
        // The last word of a prompt may stand before a value by itself.
        let last_word = prompt.rsplit(' ').next().unwrap_or(prompt);
        if prompt.is_empty() {
            return line;
        }
        while let Some(rest) = line
            .strip_prefix(prompt)
            .or_else(|| line.strip_prefix(last_word).filter(|rest| rest.starts_with(' ')))
        {
            line = rest.strip_prefix(' ').unwrap_or(rest);
        }
        line
    }
}
