//! The lines that a target writes and that no verdict rests on. A report shows them, so that nothing is hidden.

use std::collections::BTreeMap;

/// Why a line is passed over. `PassedOver` gives its lines in the order of these variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Noise {
    /// It stands before or after the output of every program.
    Routine,
    /// It stands among the output of every program.
    Chatter,
    /// In a language whose programs give one value, it is output other than that value.
    BeforeValue,
    /// The target file's pattern `ignore` matches it.
    Ignored,
    /// It is a warning on standard error, or an indented line below one.
    Warning,
    /// It is any other line of standard error that is no message of an error.
    StandardError,
    /// A process wrote it before its first program, or between two.
    OutsideAnswers,
    Echo,
    Prompt,
}

impl Noise {
    pub fn reason(self) -> &'static str {
        match self {
            Noise::Routine => "printed for every program",
            Noise::Chatter => "printed among the output of every program",
            Noise::BeforeValue => "not the line with the value",
            Noise::Ignored => "matched by `ignore`",
            Noise::Warning => "a warning",
            Noise::StandardError => "on standard error",
            Noise::OutsideAnswers => "outside the answers",
            Noise::Echo => "an echo of the input",
            Noise::Prompt => "a prompt",
        }
    }
}

/// For each reason, the first few different lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct PassedOver(BTreeMap<Noise, Vec<String>>);

impl PassedOver {
    pub fn add(&mut self, noise: Noise, line: &str) {
        // Lines that differ only in their numbers are alike, and so are all echoes.
        let most = if noise == Noise::Echo { 1 } else { 3 };
        let letters = |line: &'_ str| line.chars().filter(|c| !c.is_ascii_digit()).collect::<String>();
        let line = line.trim();
        if line.is_empty() {
            return;
        }
        let known = self.0.entry(noise).or_default();
        if known.len() < most && known.iter().all(|other| letters(other) != letters(line)) {
            known.push(line.to_owned());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Noise, &str)> {
        self.0.iter().flat_map(|(noise, lines)| lines.iter().map(|line| (*noise, line.as_str())))
    }
}
