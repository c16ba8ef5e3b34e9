//! Learns the form of a target's answers from controls whose types and values are known.
//!
//! The value is the word that differs between two programs of one type. The type is the word that names it, or else
//! one that changes with the type. A form counts only if it also fits the answer to a function or another type with parts.

use std::ops::Range;

use bigstep_spec::concrete::TypeNotation;
use regex::Regex;
use rustc_hash::FxHashSet;

use super::answer_form::{AnswerForm, Fields, Start, opening, with_bare_variables};
use super::text::{bare_lines, outline, pattern};
use crate::answer::{names_error, numerals};
use crate::targets::interface::TypeControl;

/// A control, with its text and the output of a target that has ended well.
pub(in crate::targets::command) struct Answered<'a> {
    pub control: &'a TypeControl,
    pub text: String,
    pub output: String,
}

/// What a target has printed for the `TypeControls` of the same names.
pub(in crate::targets::command) struct Answers<'a> {
    pub constants: Vec<Answered<'a>>,
    pub examples: Vec<Answered<'a>>,
    /// The text of each ill-typed program, with the output for it.
    pub refusals: Vec<(String, String)>,
}

/// Where one control has its type and its value.
struct Layout<'l> {
    model: &'l Answered<'l>,
    ty: Option<&'l Field>,
    value: Option<&'l Field>,
    /// Whether a copy of the program stands before them in their line.
    follows_echo: bool,
}

/// A stretch of one line of a control's output.
#[derive(Clone, PartialEq)]
struct Field {
    line: usize,
    bytes: Range<usize>,
}

fn words(line: &str) -> Vec<regex::Match<'_>> {
    pattern!(r"[-~#]?[\w']+").find_iter(line).collect()
}

impl Answered<'_> {
    fn lines(&self) -> Vec<String> {
        bare_lines(&self.output)
    }

    fn count(&self, word: &str) -> usize {
        self.lines().iter().flat_map(|line| words(line)).filter(|found| found.as_str() == word).count()
    }

    /// Whether the output seems to hold a copy of the program.
    fn has_echo(&self) -> bool {
        let mut numbers = numerals(&self.text).peekable();
        self.output.contains(self.text.trim())
            || (numbers.peek().is_some() && numbers.all(|number| self.count(number) > 0))
    }
}

impl Answers<'_> {
    /// The controls whose answers may be the model of all others, each with the place of its value. The likeliest is first.
    fn models(&self) -> Vec<(&Answered<'_>, Option<Field>)> {
        let [first, second, others @ ..] = &self.constants[..] else {
            return self.constants.iter().map(|only| (only, None)).collect();
        };
        if let Some(value) = value_field(first, second) {
            return vec![(first, Some(value))];
        }
        // The first may have hit a fault, and the others are plainer. Their values are in their texts, though, so what
        // looks like a value may be part of an echo or a trace.
        let third = if first.has_echo() { None } else { others.first() };
        match third.and_then(|third| value_field(second, third)) {
            Some(value) => vec![(second, Some(value)), (second, None)],
            None => vec![(second, None)],
        }
    }

    /// Whether a control has been refused, as a fault may cause. The last of the constants is too plain for that.
    fn is_refused(&self, answered: &Answered) -> bool {
        let Some(plainest) = self.constants.last() else { return false };
        let is_like_refusal = self.refusals.iter().any(|(_, output)| *output == answered.output);
        (is_like_refusal && answered.output != plainest.output)
            || (names_error(&answered.output) && !names_error(&plainest.output))
    }

    /// The accepted controls that have only features which the target is known to have.
    fn certain(&self) -> impl Iterator<Item = &Answered<'_>> {
        let all = self.constants.iter().chain(&self.examples);
        all.filter(|answered| answered.control.is_certain && !self.is_refused(answered))
    }

    /// Whether `test` holds of most of those. Some may have hit a fault.
    fn mostly(&self, test: impl Fn(&Answered) -> bool) -> bool {
        2 * self.certain().filter(|answered| test(answered)).count() > self.certain().count()
    }
}

/// Where `first` has its value: in a line that is the same as in `second` but for that.
fn value_field(first: &Answered, second: &Answered) -> Option<Field> {
    let (lines, others) = (first.lines(), second.lines());
    let value = first.control.value.as_ref()?;
    let is_number = value.parse::<f64>().is_ok();
    let in_line = |(line, (this, that)): (usize, (&String, &String))| {
        if first.control.program.size() > 1 && this.contains(first.text.trim()) && first.text.contains(value)
        {
            return None;
        }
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
            // In `{"type":"int"}` only the word itself is the type. The later of the two is tried first.
            for bytes in [word.range(), chunk(line, word.range())] {
                let holds_value =
                    value.is_some_and(|value| value.line == index && bytes.contains(&value.bytes.start));
                if (names_type || changes) && !holds_value {
                    all.push((names_type, Field { line: index, bytes }));
                }
            }
        }
    }
    all.dedup();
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

/// The pattern for what stands before the first field, if that is `text` for `program`, and holds a copy of the program.
/// Only what follows the copy stays the same, such as the colon in `Add(1, 2) : int`.
fn after_echo(text: &str, program: &str) -> Option<String> {
    let last_word = words(program).pop()?;
    let (_, rest) = text.rsplit_once(last_word.as_str())?;
    let rest = rest.trim_start_matches([')', ']', '}']).trim();
    (!rest.is_empty()).then(|| format!(r"^.*{}\s*", loose(rest)))
}

impl AnswerForm {
    /// The form of the `answers`. `None` if the target prints values and no types.
    pub(in crate::targets::command) fn learn(
        answers: &Answers,
        notation: &TypeNotation,
    ) -> Option<AnswerForm> {
        let models = answers.models();
        let with_type = |(model, value): &(&Answered, Option<Field>), follows_echo| {
            let value = value.as_ref();
            let fields = type_fields(model, &notation.show(&model.control.ty), &answers.examples, value);
            fields.iter().find_map(|field| {
                let layout = Layout { model, ty: Some(field), value, follows_echo };
                AnswerForm::around(&layout, answers, notation)?.finding_types(model, answers)
            })
        };
        let form = models.iter().find_map(|model| with_type(model, false).or_else(|| with_type(model, true)));
        match (form, models.first()?) {
            (None, (model, None)) => {
                let layout = Layout { model, ty: None, value: None, follows_echo: false };
                AnswerForm::around(&layout, answers, notation)
            }
            (form, _) => form,
        }
    }

    /// This form with what the controls show of types and of refusals, if it finds their types.
    fn finding_types(mut self, model: &Answered, answers: &Answers) -> Option<AnswerForm> {
        let refused = answers.refusals.iter().flat_map(|(text, output)| self.fields_in(output, text));
        let refused: Vec<String> = refused.map(|found| found.ty).collect();
        let fits = answers.mostly(|answered| !self.fields_in(&answered.output, &answered.text).is_empty());
        if !fits || !self.learn_notation(model, answers, &refused) {
            return None;
        }
        self.labels_refusals = refused.iter().any(|text| self.read_type(text).is_none());
        Some(self)
    }

    /// The form with this `layout`. The `answers` show which of the model's other lines are routine.
    fn around(layout: &Layout, answers: &Answers, notation: &TypeNotation) -> Option<AnswerForm> {
        let Layout { model, ty, value, follows_echo } = *layout;
        let lines = model.lines();
        let mut fields: Vec<&Field> = ty.into_iter().chain(value).collect();
        fields.sort_by_key(|field| (field.line, field.bytes.start));
        let before = fields.first().map_or("", |field| &lines[field.line][..field.bytes.start]);
        let after = fields.last().map_or("", |field| &lines[field.line][field.bytes.end..]);
        let between = match fields[..] {
            [left, right] if left.line == right.line => {
                lines[left.line].get(left.bytes.end..right.bytes.start)?.to_owned()
            }
            [left, right] => {
                [&lines[left.line][left.bytes.end..], &lines[right.line][..right.bytes.start]].join("\n")
            }
            _ => String::new(),
        };
        let between = if between.trim_matches(' ').is_empty() { r"\s+".into() } else { loose(&between) };
        let start =
            if follows_echo { after_echo(before, &model.text)? } else { format!(r"^{}\s*", loose(before)) };
        let mut form = AnswerForm {
            fields: match (ty, value) {
                (None, _) => Fields::Nothing,
                (_, None) => Fields::Type,
                (Some(ty), _) if ty == fields[0] => Fields::TypeThenValue,
                _ => Fields::ValueThenType,
            },
            before: Regex::new(&start).ok()?,
            between: Regex::new(&between).ok()?,
            after: Regex::new(&format!(r"\s*{}$", loose(after))).ok()?,
            start: Start::First,
            labels_refusals: false,
            routine: FxHashSet::default(),
            openings: FxHashSet::default(),
            notation: notation.clone(),
        };
        form.learn_routine(&lines, &fields, answers);
        let is_on_one_line = fields.iter().all(|field| field.line == fields[0].line);
        let has_trace = is_on_one_line
            && answers
                .certain()
                .any(|answered| form.telling_lines(&answered.output, &answered.text).len() > 1);
        form.start = match before.trim() {
            _ if follows_echo => Start::AfterEcho,
            "" if has_trace => Start::Last,
            "" => Start::First,
            _ => Start::Labelled,
        };
        Some(form)
    }

    /// Learns which of the model's `lines`, apart from those with the `fields`, the target writes for every program.
    fn learn_routine(&mut self, lines: &[String], fields: &[&Field], answers: &Answers) {
        let is_answer = |index: usize| fields.iter().any(|field| field.line == index);
        for (_, line) in lines.iter().enumerate().filter(|(index, _)| !is_answer(*index)) {
            let is_usual =
                |same: &dyn Fn(&String) -> bool| answers.mostly(|other| other.lines().iter().any(same));
            let opens_answer = fields.iter().any(|field| opening(&lines[field.line]) == opening(line));
            if is_usual(&|other| outline(other) == outline(line)) {
                self.routine.insert(outline(line));
            } else if !opens_answer && is_usual(&|other| opening(other) == opening(line)) {
                self.openings.insert(opening(line).to_owned());
            }
        }
    }

    /// Learns how the target writes each kind of type that cannot be read yet. `refused` has what stands in the place
    /// of the type in refusals. Gives whether this form finds types: a word that is the same for all functions is none.
    fn learn_notation(&mut self, first: &Answered, answers: &Answers, refused: &[String]) -> bool {
        let examples = answers.examples.iter().filter(|example| !answers.is_refused(example));
        let mut has_compound = false;
        let mut reads_compound = false;
        for Answered { control, text, output } in [first].into_iter().chain(examples) {
            let all = self.fields_in(output, text);
            // A type that can be read is never learned from, even if it is the wrong one, as that would hide a fault.
            let is_read = |found: &String| {
                // The type of no control is a variable, so a short word that is read as one is the name of a type.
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
            if !texts.iter().any(is_read) {
                for text in texts.iter().filter(may_be_type) {
                    if self.notation.learn(&control.ty, &with_bare_variables(text)) {
                        break;
                    }
                }
            }
            let has_its_kind =
                |text: &String| self.read_type(text).is_some_and(|ty| ty.head() == control.ty.head());
            has_compound |= is_compound && control.is_certain;
            reads_compound |= is_compound && texts.iter().any(has_its_kind);
        }
        reads_compound || !has_compound
    }
}
