//! Reads the answer of a target that prints types, or that only says whether a program has one.
//!
//! Such an answer has a form, such as `- : TYPE = VALUE`, which `form_learning.rs` finds. Output of that form accepts
//! the program, and any other output refuses it.

use std::borrow::Cow;

use bigstep_spec::concrete::TypeNotation;
use bigstep_spec::text::{clip, integer};
use bigstep_spec::types::Pattern;
use bigstep_spec::{Outcome, TypeCheck};
use regex::Regex;
use rustc_hash::FxHashSet;

use super::leaves::may_spell;
use super::text::{bare_lines, outline, pattern};
use super::values::ValueReader;
use crate::answer::{Answer, Reply, names_error};

/// What stands for the value of an ill-typed program that has been accepted, and has then failed.
const LATE_ERROR: &str = "an error at run time";

/// What an answer holds, in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fields {
    Nothing,
    Type,
    TypeThenValue,
    ValueThenType,
}

/// The line at which an answer may start, among those that tell something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Start {
    First,
    /// Any line with the answer's label, such as `- :`.
    Labelled,
    /// The answer follows a trace.
    Last,
    /// The last line, in which a copy of the program stands before the answer.
    AfterEcho,
}

/// How one target answers a well-typed program.
#[derive(Clone)]
pub(crate) struct AnswerForm {
    pub(super) fields: Fields,
    /// What stands before the first field, between the two, and after the last.
    pub(super) before: Regex,
    pub(super) between: Regex,
    pub(super) after: Regex,
    pub(super) start: Start,
    /// The outlines of the other lines that every control has got, and the first words of those that vary.
    pub(super) routine: FxHashSet<String>,
    pub(super) openings: FxHashSet<String>,
    /// Whether its refusals have the form of an answer too, as `Type: error` has.
    pub(super) labels_refusals: bool,
    /// How the target writes types.
    pub notation: TypeNotation,
}

/// The fields of one answer.
pub(super) struct Found {
    pub ty: String,
    pub value: Option<String>,
}

/// Whether `text` may be a copy of `program`, which a target may print in a syntax of its own. It then has at least half
/// of the program's words.
fn may_echo(text: &str, program: &str) -> bool {
    let tokens = |text: &str| -> FxHashSet<String> {
        pattern!(r"\w+").find_iter(text).map(|token| token.as_str().to_lowercase()).collect()
    };
    let wanted = tokens(program);
    2 * wanted.intersection(&tokens(text)).count() >= wanted.len()
}

/// The text of a type, with `'v0` for a variable that is wrapped, as in `TVar 0`.
pub(super) fn with_bare_variables(text: &str) -> Cow<'_, str> {
    pattern!(r#"(?i)\b(?:t|ty|type)?_?var(?:iable)?(?: +"?(\w+)"?|\("?(\w+)"?\))"#)
        .replace_all(text, "'v$1$2")
}

pub(super) fn opening(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

impl AnswerForm {
    pub fn has_type(&self) -> bool {
        self.fields != Fields::Nothing
    }

    pub fn has_value(&self) -> bool {
        matches!(self.fields, Fields::TypeThenValue | Fields::ValueThenType)
    }

    /// The lines of `output` that the target does not write for every program. An echo of the `program` is left out
    /// too, unless it is all that there is.
    pub(super) fn telling_lines(&self, output: &str, program: &str) -> Vec<String> {
        let mut lines = bare_lines(output);
        lines.retain(|line| !self.routine.contains(&outline(line)) && !self.openings.contains(opening(line)));
        lines.retain(|line| !pattern!(r"(?i)^warning\b").is_match(line));
        let needed = if self.between.as_str().contains(r"\n") { 2 } else { usize::from(self.has_type()) };
        if lines.len() > needed && lines[0] == program.trim() {
            lines.remove(0);
        }
        lines
    }

    /// Each way to find the fields in `output`, the likeliest first.
    pub(super) fn fields_in(&self, output: &str, program: &str) -> Vec<Found> {
        let lines = self.telling_lines(output, program);
        let starts = match self.start {
            Start::First => 0..lines.len().min(1),
            Start::Labelled => 0..lines.len(),
            // A trace may go on after a message.
            Start::Last if lines.iter().any(|line| names_error(line)) => 0..0,
            Start::Last | Start::AfterEcho => lines.len().saturating_sub(1)..lines.len(),
        };
        let mut all = Vec::new();
        for start in starts.rev().filter(|start| self.before.is_match(&lines[*start])) {
            // A long answer may go on over several lines.
            let text = lines[start..].join("\n");
            let (Some(before), Some(after)) = (self.before.find(&text), self.after.find(&text)) else {
                continue;
            };
            if self.start == Start::AfterEcho
                && (names_error(before.as_str()) || !may_echo(before.as_str(), program))
            {
                continue;
            }
            let Some(inside) = text.get(before.end()..after.start()) else { continue };
            if !self.has_value() {
                all.push(Found { ty: inside.to_owned(), value: None });
                continue;
            }
            for between in self.between.find_iter(inside) {
                let (first, second) =
                    (inside[..between.start()].to_owned(), inside[between.end()..].to_owned());
                let (ty, value) =
                    if self.fields == Fields::TypeThenValue { (first, second) } else { (second, first) };
                all.push(Found { ty, value: Some(value) });
            }
        }
        all
    }

    /// The reply in the `output` for `program`, of a target that has ended well. `has_stderr_message` says that it has
    /// written a message to standard error.
    pub(super) fn reply(&self, reading: &Reading, output: &str, has_stderr_message: bool) -> Reply {
        let refusal = Reply::Answer(Answer::Error(None));
        if !self.has_type() {
            let outlines: FxHashSet<String> = bare_lines(output).iter().map(|line| outline(line)).collect();
            let is_as_usual =
                self.routine.is_subset(&outlines) && self.telling_lines(output, reading.program).is_empty();
            return match reading.check {
                Some(check) if is_as_usual && !has_stderr_message => {
                    Reply::Answer(Answer::Value(check.answer(None, None)))
                }
                _ => refusal,
            };
        }
        let all = self.fields_in(output, reading.program);
        if let Some((ty, found)) = all.iter().find_map(|found| Some((self.read_type(&found.ty)?, found))) {
            return reading.answer(&ty, found.value.as_deref());
        }
        // A label that no refusal has shows that the program is accepted, although its type cannot be read.
        let shows_acceptance = |found: &&Found| {
            let has_message = names_error(&found.ty) || found.value.as_deref().is_some_and(names_error);
            let has_label = self.start == Start::Labelled && !self.labels_refusals;
            (has_label || self.is_recursive_type(&found.ty)) && !has_stderr_message && !has_message
        };
        match (all.first().filter(shows_acceptance), reading.check) {
            (Some(Found { value: Some(value), .. }), None) => reading.value(value),
            (Some(found), _) => {
                Reply::Answer(Answer::Value(format!("the type {}", clip(found.ty.trim(), 200))))
            }
            (None, _) => refusal,
        }
    }

    /// Whether `text` is a type that contains itself, such as `'a -> 'b as 'a`. The rules have no such type.
    fn is_recursive_type(&self, text: &str) -> bool {
        let sign = pattern!(r"\b(as|rec|mu)\b|μ|\.\.\.|…");
        let rest = sign.replace_all(text, " ");
        let mut tokens = pattern!(r"[\w']+").find_iter(&rest).map(|token| token.as_str()).peekable();
        sign.is_match(text)
            && tokens.peek().is_some()
            && tokens.all(|token| self.notation.has_word(token) || self.notation.read(token).is_some())
    }

    /// The type that `text` spells. A lone word such as `no` is a refusal.
    pub(super) fn read_type(&self, text: &str) -> Option<Pattern> {
        let ty = self.notation.read(&with_bare_variables(text))?;
        let is_word = text.trim().len() > 1 && text.trim().chars().all(char::is_alphabetic);
        (ty.head().is_some() || !is_word).then_some(ty)
    }

    /// The reply of a target that has printed a type for an ill-typed program, and has then failed to run it. So its
    /// checker has accepted the program.
    pub(super) fn late_failure(&self, reading: &Reading, output: &str) -> Option<Reply> {
        let check = reading.check?;
        if self.fields != Fields::TypeThenValue || !reading.expected?.is_ill_typed() {
            return None;
        }
        let announced = |line: &String| {
            let rest = &line[self.before.find(line)?.end()..];
            self.read_type(rest.trim_end_matches(['=', '.', ' ']))
        };
        let ty = self
            .telling_lines(output, reading.program)
            .iter()
            .filter(|line| *line != reading.program.trim())
            .find_map(announced)?;
        Some(Reply::Answer(Answer::Value(check.answer(Some(&ty), Some(LATE_ERROR)))))
    }
}

/// What the answer to one program is read with.
pub(super) struct Reading<'r> {
    pub program: &'r str,
    pub expected: Option<&'r Outcome>,
    /// What is compared. It is `None` if the target is not held to the typing rules, and then only values are.
    pub check: Option<&'r TypeCheck>,
    pub values: ValueReader<'r>,
    /// Whether the language's programs print, so that any text may be a value.
    pub is_free_text: bool,
    pub takes_any_spelling: bool,
}

impl Reading<'_> {
    fn answer(&self, ty: &Pattern, value: Option<&str>) -> Reply {
        let value = value.map(|text| self.value(text));
        let is_ill_typed = self.expected.is_some_and(Outcome::is_ill_typed);
        match (self.check, value) {
            // An error after the type has come at run time, so the checker has accepted the program.
            (Some(check), Some(value)) if value.is_error() && is_ill_typed => {
                Reply::Answer(Answer::Value(check.answer(Some(ty), Some(LATE_ERROR))))
            }
            (None, Some(value)) => value,
            (Some(_), Some(value)) if value.is_error() => value,
            (Some(check), value) => {
                let text = if check.shows_value { value.map(|value| value.to_string()) } else { None };
                Reply::Answer(Answer::Value(check.answer(Some(ty), text.as_deref())))
            }
            (None, None) => Reply::Foreign("no value".into()),
        }
    }

    fn value(&self, text: &str) -> Reply {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let whole =
            self.expected.filter(|expected| expected.ends_well()).map(Outcome::to_string).unwrap_or_default();
        let due = self.check.map_or(&*whole, |check| check.value_in(&whole));
        let is_plain = due.is_empty() || integer(due).is_some();
        match self.values.spelled(&text) {
            reply if reply.is_error() && self.expected.is_none_or(Outcome::is_error) => reply,
            _ if self.is_free_text => Reply::Answer(Answer::Value(text)),
            // The type has shown that it is a function, however that is printed.
            _ if due == Outcome::Function.to_string() => Reply::Answer(Answer::Function),
            _ if TypeCheck::is_any_value(due) => Reply::Answer(Answer::Value(due.into())),
            _ if self.takes_any_spelling && !is_plain && may_spell(&text, due) => {
                Reply::Answer(Answer::Value(due.into()))
            }
            Reply::Answer(answer) => Reply::Answer(answer),
            _ => match self.values.spelled(&text.to_lowercase()) {
                declared @ Reply::Answer(Answer::Value(_)) => declared,
                _ => Reply::Foreign(clip(&text, 200)),
            },
        }
    }
}
