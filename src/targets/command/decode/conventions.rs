//! What a target writes besides the output of programs, and how it reports errors. `learning` finds these out
//! from the controls. The outline of a line is the line with all its numbers made the same.

use regex::Regex;
use rustc_hash::FxHashSet;

/// A line that the target writes in the same place for every program.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Routine {
    /// It is always the same but for its numbers, and has this outline.
    Fixed(String),
    /// It differs with the program, as the type of a value does.
    Varying,
}

/// One part of a prompt, such as `[1] user>` or `=>`.
#[derive(Clone, Debug)]
pub(super) struct PromptPart {
    /// The part as it was seen once. `pattern` matches it with any numbers in place of these.
    pub example: String,
    pub pattern: Regex,
}

/// Whether the target's errors of one kind, static or at run time, are stack traces of its host language.
/// Where they usually are not, a trace is a crash.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Traces {
    /// No error has been seen, so a trace may be its way.
    #[default]
    Unknown,
    /// At least half of the errors are traces.
    Usual,
    /// Some are, but most are in the target's own words.
    Rare,
    Never,
}

/// How the target reports errors.
#[derive(Clone, Debug, Default)]
pub(super) struct Reports {
    /// Whether the target writes messages to standard output.
    pub on_stdout: bool,
    /// Whether it may write to standard error, and go on or exit as if all was well.
    pub on_stderr_alone: bool,
    /// Whether some error has come with an exit status.
    pub have_statuses: bool,
    /// Whether its messages quote lines of the program.
    pub quote_source: bool,
    /// Whether a number may follow a message, as a part of it or as a stand-in for the value.
    pub end_in_numbers: bool,
    /// The words that it writes for errors only.
    pub words: FxHashSet<String>,
    /// The outlines of its messages on standard output.
    pub outlines: FxHashSet<String>,
    pub static_traces: Traces,
    pub runtime_traces: Traces,
}

/// All that has been learned of one target's output.
#[derive(Clone, Debug, Default)]
pub(in crate::targets::command) struct Conventions {
    pub(super) prompt: Vec<PromptPart>,
    /// Whether the target writes each line of a program back.
    pub(super) echoes: bool,
    /// The lines before and after the output of a program, in order.
    pub(super) head: Vec<Routine>,
    pub(super) tail: Vec<Routine>,
    /// The outlines of the lines that the target writes anywhere among the output of every program.
    pub(super) chatter: FxHashSet<String>,
    /// The first words of such lines, where the rest of the line varies.
    pub(super) chatter_openings: FxHashSet<String>,
    /// The outlines of what it writes to standard error when all is well.
    pub(super) usual_stderr: FxHashSet<String>,
    /// Whether it writes other lines when all is well, which differ from one program to the next.
    pub(super) has_unknown_stdout: bool,
    pub(super) has_unknown_stderr: bool,
    /// The words and the outlines with which it prints values.
    pub(super) value_words: FxHashSet<String>,
    pub(super) value_outlines: FxHashSet<String>,
    /// Whether a driver's call returns the last line of a program's output, and does not print it.
    pub(super) gives_value: bool,
    pub(super) reports: Reports,
}

impl Conventions {
    /// Whether standard error may be all that shows an error.
    pub fn fails_on_stderr_alone(&self) -> bool {
        self.reports.on_stderr_alone
    }

    pub fn fails_with_statuses(&self) -> bool {
        self.reports.have_statuses
    }

    /// `line`, and then what is left of it as each prompt at its start is taken off.
    pub(super) fn forms<'l>(&self, line: &'l str) -> impl Iterator<Item = &'l str> {
        std::iter::successors(Some(line), |line| {
            self.prompt.iter().find_map(|part| part.pattern.find(line)).map(|found| &line[found.end()..])
        })
    }

    pub(super) fn without_prompt<'l>(&self, line: &'l str) -> &'l str {
        self.forms(line).last().unwrap_or(line)
    }
}
