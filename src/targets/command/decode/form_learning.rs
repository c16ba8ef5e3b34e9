//! Learns the form of a target's answers from controls whose types and values are known.
//!
//! The value is the word that differs between two programs of one type. The type is the word that names it, or else
//! one that changes with the type. A form counts only if it also fits the answer to a function or another type with parts.

use std::ops::Range;

use bigstep_spec::concrete::TypeNotation;
use regex::Regex;
use rustc_hash::FxHashSet;

use super::answer_form::{AnswerForm, Fields, opening};
use super::text::{bare_lines, outline, pattern};
use crate::answer::names_error;
use crate::targets::interface::TypeControl;

/// A control, with its text and the output of a target that has ended well.
pub(in crate::targets::command) struct Answered<'a> {
    pub control: &'a TypeControl,
    pub text: String,
    pub output: String,
}

/// A stretch of one line of a control's output.
#[derive(Clone)]
struct Field {
    line: usize,
    bytes: Range<usize>,
}

fn words(line: &str) -> Vec<regex::Match<'_>> {
    pattern!(r"[-~#]?[\w']+").find_iter(line).collect()
}

impl Answered<'_> {
    /// Its lines, with an empty one for each echo of the program.
    fn lines(&self) -> Vec<String> {
        let is_echo = |line: &str| self.control.program.size() > 1 && line.contains(self.text.trim());
        bare_lines(&self.output)
            .into_iter()
            .map(|line| if is_echo(&line) { String::new() } else { line })
            .collect()
    }

    fn count(&self, word: &str) -> usize {
        self.lines().iter().flat_map(|line| words(line)).filter(|found| found.as_str() == word).count()
    }
}

/// Where `first` has its value: in a line that is the same as in `second` but for that.
fn value_field(first: &Answered, second: &Answered) -> Option<Field> {
    let (lines, others) = (first.lines(), second.lines());
    let value = first.control.value.as_ref()?;
    let is_number = value.parse::<f64>().is_ok();
    let in_line = |(line, (this, that)): (usize, (&String, &String))| {
        let (these, those) = (words(this), words(that));
        let mut changed = these.iter().zip(&those).filter(|(this, that)| this.as_str() != that.as_str());
        // A counter or a time may change too.
        let (word, _) = changed.rfind(|(word, _)| {
            if is_number { word.as_str() == value } else { word.as_str().parse::<f64>().is_err() }
        })?;
        (these.len() == those.len()).then(|| Field { line, bytes: word.range() })
    };
    lines.iter().zip(&others).enumerate().rev().find_map(in_line)
}

/// Where `first` may have its type, the likeliest place first. `name` is what the language calls that type.
fn type_fields(first: &Answered, name: &str, examples: &[Answered], value: Option<&Field>) -> Vec<Field> {
    let other = examples.iter().find(|example| example.control.ty != first.control.ty);
    let mut all = Vec::new();
    for (index, line) in first.lines().iter().enumerate() {
        for word in words(line).into_iter().filter(|word| word.as_str().contains(char::is_alphabetic)) {
            let names_type = word.as_str().to_lowercase().contains(&name.to_lowercase());
            let changes = other.is_some_and(|other| other.count(word.as_str()) != first.count(word.as_str()));
            let bytes = chunk(line, word.range());
            let holds_value =
                value.is_some_and(|value| value.line == index && bytes.contains(&value.bytes.start));
            if (names_type || changes) && !holds_value {
                all.push((names_type, Field { line: index, bytes }));
            }
        }
    }
    all.sort_by_key(|(names_type, _)| *names_type);
    all.into_iter().rev().map(|(_, field)| field).collect()
}

/// `word` with all that touches it in `line`, as in `TCon("Int")`, but for a label before it and a full stop after it.
fn chunk(line: &str, word: Range<usize>) -> Range<usize> {
    let ends = |c: char| c.is_whitespace() || ":=".contains(c);
    let start = word.start
        - line[..word.start].chars().rev().take_while(|c| !ends(*c)).map(char::len_utf8).sum::<usize>();
    let rest = line[word.end..].split(ends).next().unwrap_or("");
    start..word.end + rest.trim_end_matches(['.', ',', ';']).len()
}

/// The pattern for `text`, in which any number may be another, and a space may be a line end or nothing.
fn loose(text: &str) -> String {
    let word = |word: &str| pattern!(r"\d+").replace_all(&regex::escape(word), r"\d+").into_owned();
    let line = |line: &str| line.split_whitespace().map(word).collect::<Vec<_>>().join(r"\s*");
    text.split('\n').map(line).collect::<Vec<_>>().join(r"\s*\n\s*")
}

impl AnswerForm {
    /// The form of the answers to `first`, to `second`, which has the same type and another value, and to the
    /// `examples` of each kind of type. `refusals` has its output for some ill-typed programs.
    /// `None` if the target prints values and no types.
    pub(in crate::targets::command) fn learn(
        first: &Answered,
        second: Option<&Answered>,
        examples: &[Answered],
        refusals: &[String],
        notation: &TypeNotation,
    ) -> Option<AnswerForm> {
        let value = second.and_then(|second| value_field(first, second));
        let name = notation.show(&first.control.ty);
        let others: Vec<&Answered> =
            second.into_iter().chain(examples).filter(|other| other.control.is_certain).collect();
        let with_type = |field: Field| {
            let mut form = AnswerForm::around(first, Some(&field), value.as_ref(), &others, notation)?;
            let refused: Vec<String> =
                refusals.iter().flat_map(|output| form.fields_in(output, "")).map(|found| found.ty).collect();
            let finds_types = form.learn_notation(first, examples, &refused);
            form.labels_refusals = refused.iter().any(|text| form.read_type(text).is_none());
            finds_types.then_some(form)
        };
        let form = type_fields(first, &name, examples, value.as_ref()).into_iter().find_map(with_type);
        form.or_else(|| {
            if value.is_some() { None } else { AnswerForm::around(first, None, None, &others, notation) }
        })
    }

    /// The form in which `first` has these fields. `others` show which of its other lines are routine.
    fn around(
        first: &Answered,
        ty: Option<&Field>,
        value: Option<&Field>,
        others: &[&Answered],
        notation: &TypeNotation,
    ) -> Option<AnswerForm> {
        let lines = bare_lines(&first.output);
        let mut fields: Vec<&Field> = ty.into_iter().chain(value).collect();
        fields.sort_by_key(|field| (field.line, field.bytes.start));
        let before = fields.first().map_or("", |field| &lines[field.line][..field.bytes.start]);
        let after = fields.last().map_or("", |field| &lines[field.line][field.bytes.end..]);
        let between = match fields[..] {
            [left, right] if left.line == right.line => {
                lines[left.line][left.bytes.end..right.bytes.start].to_owned()
            }
            [left, right] => {
                [&lines[left.line][left.bytes.end..], &lines[right.line][..right.bytes.start]].join("\n")
            }
            _ => String::new(),
        };
        let mut routine = FxHashSet::default();
        let mut openings = FxHashSet::default();
        let is_answer = |index: usize| fields.iter().any(|field| field.line == index);
        for (_, line) in lines.iter().enumerate().filter(|(index, _)| !is_answer(*index)) {
            let is_in_all = |same: &dyn Fn(&String) -> bool| {
                others.iter().all(|other| bare_lines(&other.output).iter().any(same))
            };
            let opens_answer = fields.iter().any(|field| opening(&lines[field.line]) == opening(line));
            if is_in_all(&|other| outline(other) == outline(line)) {
                routine.insert(outline(line));
            } else if !opens_answer && is_in_all(&|other| opening(other) == opening(line)) {
                openings.insert(opening(line).to_owned());
            }
        }
        Some(AnswerForm {
            fields: match (ty, value) {
                (None, _) => Fields::Nothing,
                (_, None) => Fields::Type,
                (Some(ty), _) if std::ptr::eq(ty, fields[0]) => Fields::TypeThenValue,
                _ => Fields::ValueThenType,
            },
            before: Regex::new(&format!(r"^{}\s*", loose(before))).ok()?,
            between: Regex::new(&if between.trim_matches(' ').is_empty() {
                r"\s+".into()
            } else {
                loose(&between)
            })
            .ok()?,
            after: Regex::new(&format!(r"\s*{}$", loose(after))).ok()?,
            is_labelled: !before.trim().is_empty(),
            labels_refusals: false,
            routine,
            openings,
            notation: notation.clone(),
        })
    }

    /// Learns how the target writes each kind of type that cannot be read yet. `refused` has what stands in the place
    /// of the type in refusals. Gives whether this form finds types: a word that is the same for all functions is none.
    fn learn_notation(&mut self, first: &Answered, examples: &[Answered], refused: &[String]) -> bool {
        let of_first: Vec<String> =
            self.fields_in(&first.output, &first.text).into_iter().map(|found| found.ty).collect();
        let mut has_compound = false;
        let mut reads_compound = false;
        for Answered { control, text, output } in [first].into_iter().chain(examples) {
            let all = self.fields_in(output, text);
            // A type that can be read is never learned from, even if it is the wrong one, as that would hide a fault.
            let is_read = |found: &String| {
                // No control has a type variable, so a short word that is read as one is the name of a type.
                self.read_type(found)
                    .is_some_and(|ty| ty.head().is_some() || !found.trim().chars().all(char::is_alphabetic))
            };
            let texts: Vec<String> = all.into_iter().map(|found| found.ty).collect();
            let is_compound = !control.ty.parts().is_empty();
            // A target that lacks a construct of the control answers with a message.
            let may_be_type = |text: &&String| {
                !names_error(text)
                    && (control.is_certain || !refused.contains(text))
                    && (is_compound || !text.trim().contains(char::is_whitespace))
            };
            let is_known = texts.iter().any(is_read)
                || texts.iter().filter(may_be_type).any(|text| self.notation.learn(&control.ty, text));
            has_compound |= is_compound && control.is_certain;
            reads_compound |= is_compound && is_known && texts != of_first;
        }
        reads_compound || !has_compound
    }
}
