//! Learns a target's conventions from controls: programs whose outcome is known, and so plain that any target has them.
//!
//! The outline of a line is the line with all its numbers made the same. Routine lines stand before (`head`) or after
//! (`tail`) the output of every program, and chatter stands anywhere among it. A foreign word is one that neither the
//! program nor a value could have put there.

use bigstep_spec::Outcome;
use regex::Regex;
use rustc_hash::FxHashSet;

use super::conventions::{Conventions, PromptPart, Reports, Routine, Traces};
use super::decoder::{Decoder, texts};
use super::roles::{Line, LineRole, MessageSign};
use super::text::{outline, pattern, plain_lines, words};
use crate::answer::{echoes, names_error, numerals};
use crate::targets::command::ending::Ending;
use crate::targets::command::patterns::matches;
use crate::targets::command::raw::{Frame, Request, Transcript};
use crate::targets::noise::Noise;

/// In bytes. A longer start of a line is not taken for a prompt.
const LONGEST_PROMPT: usize = 40;
/// In bytes. A message that holds a shorter program may only name what is wrong, and so does not show that the
/// target quotes its source.
const SHORTEST_QUOTATION: usize = 3;

/// One control, with what came of it.
pub(in crate::targets::command) struct ControlRun<'h> {
    pub request: Request<'h>,
    pub transcript: Transcript,
}

#[derive(Default)]
pub(in crate::targets::command) struct ControlRuns<'h> {
    /// The controls that print numbers. A number can be found in the output, however the target spells it.
    pub numbers: Vec<ControlRun<'h>>,
    /// Those that print one value of another kind.
    pub values: Vec<ControlRun<'h>>,
    /// Those that have to end in an error.
    pub failures: Vec<ControlRun<'h>>,
}

impl ControlRun<'_> {
    fn ends_well(&self) -> bool {
        matches!(self.transcript.ending, Ending::Done | Ending::Exit(0))
    }

    fn has_status(&self) -> bool {
        matches!(self.transcript.ending, Ending::Exit(status) if status != 0)
    }

    fn has_raised(&self) -> bool {
        matches!(self.transcript.ending, Ending::Raised(_))
    }

    fn expected_lines(&self) -> Vec<String> {
        let text = self.request.expected.map(Outcome::lines).unwrap_or_default();
        text.lines().map(String::from).collect()
    }
}

/// The standard output of a control, cut at the lines that hold its numbers.
#[derive(Default)]
struct OutputLayout {
    /// The other lines: before the first number, between numbers, and after the last.
    before: Vec<String>,
    among: Vec<String>,
    after: Vec<String>,
    /// The lines with the numbers.
    answers: Vec<String>,
    /// What stands before the number on the first of them.
    prefix: String,
}

impl OutputLayout {
    /// `None` if a number is missing.
    fn of(lines: &[&str], numbers: &[String]) -> Option<OutputLayout> {
        let mut layout = OutputLayout::default();
        let mut rest = lines;
        // The search goes from the end, since an echo or a trace may have the number too and comes earlier.
        for number in numbers.iter().rev() {
            // A line that is the number fits best, then one that ends with it, and then one that has it
            // anywhere.
            let fit = |line: &str| {
                (
                    line.trim() == number,
                    line.trim_end().ends_with(number),
                    numerals(line).any(|n| n == number),
                )
            };
            let best =
                (0..rest.len()).max_by_key(|index| fit(rest[*index])).filter(|index| fit(rest[*index]).2)?;
            let others = if layout.answers.is_empty() { &mut layout.after } else { &mut layout.among };
            others.extend(rest[best + 1..].iter().map(|line| line.to_string()));
            layout.prefix =
                rest[best].rsplit_once(number.as_str()).map_or("", |(prefix, _)| prefix).to_owned();
            layout.answers.push(rest[best].to_owned());
            rest = &rest[..best];
        }
        layout.before = rest.iter().map(|line| line.to_string()).collect();
        Some(layout)
    }

    fn others(&self) -> impl Iterator<Item = &String> {
        self.before.iter().chain(&self.among).chain(&self.after)
    }
}

/// The parts of a prompt in what stands before a number. A bracket that is still open there belongs to the value, and so
/// does a word that touches the number.
fn prompt_parts(prefix: &str) -> Vec<PromptPart> {
    let is_open = |text: &str| text.matches(['(', '[', '{']).count() > text.matches([')', ']', '}']).count();
    let mut prompt = prefix;
    while is_open(prompt) || prompt.ends_with(|c: char| c.is_alphanumeric() || "_-+~".contains(c)) {
        prompt = prompt.trim_end().rsplit_once(' ').map_or("", |(start, _)| &prompt[..=start.len()]);
    }
    // A prompt may hold a counter, so its pattern takes any digits where the example has some.
    let part = |example: &str| {
        let loose = pattern!(r"\d+").replace_all(&regex::escape(example), r"\d+").into_owned();
        Some(PromptPart { example: example.to_owned(), pattern: Regex::new(&format!("^{loose} ?")).ok()? })
    };
    prompt.split_inclusive("> ").map(str::trim).filter(|text| !text.is_empty()).filter_map(part).collect()
}

/// A number alone is never taken for noise, since a program could have printed it.
fn can_be_noise(line: &str) -> bool {
    line.trim().parse::<f64>().is_err()
}

/// The lines that all of `lists` start with. If the lists are equally long, lines that differ count too.
fn common_start(lists: &[Vec<&String>]) -> Vec<Routine> {
    let shortest = lists.iter().map(Vec::len).min().unwrap_or(0);
    let are_equally_long = lists.iter().all(|list| list.len() == shortest);
    let routine = |index: usize| {
        let first = outline(lists[0][index]);
        match lists.iter().all(|list| outline(list[index]) == first) {
            true => can_be_noise(lists[0][index]).then_some(Routine::Fixed(first)),
            false => are_equally_long.then_some(Routine::Varying),
        }
    };
    (0..shortest).map_while(routine).collect()
}

impl Decoder {
    /// `has_prompt` says that the target takes its programs a line at a time. An error holds the index of a control
    /// whose output cannot be told from the other lines around it.
    pub fn learn(&mut self, controls: &ControlRuns, has_prompt: bool) -> Result<(), usize> {
        self.conventions = Conventions::default();
        let numbers: Vec<&ControlRun> =
            controls.numbers.iter().filter(|control| control.ends_well()).collect();
        self.conventions.gives_value = numbers.iter().any(|control| gives_value(control));
        self.learn_stderr(&numbers);
        self.conventions.echoes = self.shows_echo(&numbers);
        // A target that prompts while it reads a file of printing programs runs it line by line, and that changes
        // what a program means. Such a prompt is a fault, and so is not learned. Free text means printed lines.
        if has_prompt || !self.kind.is_free_text() || self.labels_output(&numbers) {
            self.learn_prompt(&numbers);
        }
        let layouts: Vec<OutputLayout> = numbers.iter().filter_map(|control| self.layout(control)).collect();
        self.learn_routine(&layouts);
        self.learn_chatter(&layouts);
        let values: Vec<&ControlRun> = controls.values.iter().filter(|control| control.ends_well()).collect();
        values.iter().for_each(|control| self.loosen_routine(control));
        self.learn_value_words(&numbers);
        self.conventions.reports = self.reports(controls);
        self.learn_value_words(&values);
        if self.conventions.has_unknown_stdout && self.kind.is_free_text() {
            return Err(controls
                .numbers
                .iter()
                .position(|control| self.layout(control).is_some())
                .unwrap_or(0));
        }
        Ok(())
    }

    /// Whether `control` has what the rules say and nothing else, so that other controls would teach nothing.
    pub fn is_bare(&self, control: &ControlRun) -> bool {
        let Transcript { stdout, stderr, value, .. } = &control.transcript;
        let said = stdout.lines().chain(value.iter().flat_map(|value| value.lines()));
        control.ends_well() && stderr.is_empty() && said.eq(control.expected_lines())
    }

    /// The prompts that have been learned, as examples.
    pub fn prompts(&self) -> impl Iterator<Item = &str> {
        self.conventions.prompt.iter().map(|part| part.example.as_str())
    }

    pub fn reports_on_stdout(&self) -> bool {
        self.conventions.reports.on_stdout
    }

    /// The lines of standard output, without an echo.
    fn lines_of(&self, control: &ControlRun) -> Vec<Line> {
        let classifier = self.classifier(&control.request, &control.transcript.ending);
        let mut lines = classifier.lines(&self.stdout_of(&control.transcript));
        if self.conventions.echoes {
            classifier.mark_echoes(&mut lines);
        }
        lines.retain(|line| {
            line.role == LineRole::Output && !matches(&self.patterns.stdout.ignore, line.text())
        });
        lines
    }

    fn layout(&self, control: &ControlRun) -> Option<OutputLayout> {
        OutputLayout::of(&texts(&self.lines_of(control)), &control.expected_lines())
    }

    /// Whether the target writes each program back. Only a program that is more than its own output can show
    /// that.
    fn shows_echo(&self, numbers: &[&ControlRun]) -> bool {
        let is_echoed = |control: &&ControlRun| {
            let mut lines = self.lines_of(control);
            let is_found = self.classifier(&control.request, &Ending::Done).mark_echoes(&mut lines);
            lines.retain(|line| line.role == LineRole::Output);
            is_found && OutputLayout::of(&texts(&lines), &control.expected_lines()).is_some()
        };
        !numbers.is_empty() && numbers.iter().all(is_echoed)
    }

    fn learn_stderr(&mut self, numbers: &[&ControlRun]) {
        let outlines = |control: &&ControlRun| -> FxHashSet<String> {
            plain_lines(&control.transcript.stderr).map(|line| outline(&line)).collect()
        };
        let each: Vec<FxHashSet<String>> = numbers.iter().map(outlines).collect();
        self.conventions.has_unknown_stderr = each.iter().any(|set| !set.is_subset(&each[0]));
        self.conventions.usual_stderr = each.into_iter().flatten().collect();
    }

    /// Whether the same text stands before each printed number and before no other line. A prompt would follow the lines
    /// that are read, and stand at the end of the input too.
    fn labels_output(&self, numbers: &[&ControlRun]) -> bool {
        let layouts: Vec<OutputLayout> = numbers.iter().filter_map(|control| self.layout(control)).collect();
        let Some(label) = layouts.first().map(|layout| layout.prefix.trim_end()) else { return false };
        let is_labelled =
            |answer: &String| answer.strip_prefix(label).is_some_and(|rest| !can_be_noise(rest));
        layouts.iter().all(|layout| {
            layout.answers.iter().all(is_labelled) && !layout.others().any(|line| line.starts_with(label))
        })
    }

    fn learn_prompt(&mut self, numbers: &[&ControlRun]) {
        let parts_of = |layout: OutputLayout| {
            // The prompt stands before the first line, and that need not be the answer.
            let first_part = |line: &String| Some(line[..line.find("> ")? + "> ".len()].to_owned());
            let before =
                layout.before.iter().filter_map(first_part).filter(|part| part.len() <= LONGEST_PROMPT);
            before.chain([layout.prefix.clone()]).flat_map(|prefix| prompt_parts(&prefix)).collect()
        };
        let each: Vec<Vec<PromptPart>> =
            numbers.iter().filter_map(|control| self.layout(control)).map(parts_of).collect();
        for part in each.iter().take(1).flatten() {
            let is_in = |parts: &Vec<PromptPart>| {
                parts.iter().any(|other| other.pattern.as_str() == part.pattern.as_str())
            };
            if each.iter().all(is_in) && !is_in(&self.conventions.prompt) {
                self.conventions.prompt.push(part.clone());
            }
        }
    }

    /// Learns the lines that stand before and after the output of every program.
    fn learn_routine(&mut self, layouts: &[OutputLayout]) {
        let before: Vec<Vec<&String>> = layouts.iter().map(|layout| layout.before.iter().collect()).collect();
        let after: Vec<Vec<&String>> =
            layouts.iter().map(|layout| layout.after.iter().rev().collect()).collect();
        self.conventions.head = common_start(&before);
        self.conventions.tail = common_start(&after).into_iter().rev().collect();
    }

    /// Learns the lines whose place or number changes with the program.
    fn learn_chatter(&mut self, layouts: &[OutputLayout]) {
        let Conventions { head, tail, chatter, chatter_openings, has_unknown_stdout, .. } =
            &mut self.conventions;
        let opening = |line: &str| line.split_whitespace().next().unwrap_or("").to_owned();
        let is_in_all = |key: &dyn Fn(&str) -> String, line: &str| {
            key(line).contains(char::is_alphabetic)
                && layouts.iter().all(|layout| layout.others().any(|other| key(other) == key(line)))
        };
        let mut unknown_counts = Vec::new();
        for layout in layouts {
            let before = &layout.before[head.len()..];
            let after = &layout.after[..layout.after.len() - tail.len()];
            let mut unknown = 0;
            for line in before.iter().chain(&layout.among).chain(after).filter(|line| can_be_noise(line)) {
                if is_in_all(&outline, line) {
                    chatter.insert(outline(line));
                } else if is_in_all(&opening, line) {
                    chatter_openings.insert(opening(line));
                } else {
                    unknown += usize::from(!line.trim().is_empty());
                }
            }
            unknown_counts.push(unknown);
        }
        // In one control alone, more lines may be a fault like any other.
        *has_unknown_stdout = unknown_counts.iter().filter(|count| **count > 0).count() > 1;
    }

    /// A line that has been the same for all numbers may differ for another kind of value, as its type does.
    fn loosen_routine(&mut self, control: &ControlRun) {
        let lines = self.lines_of(control);
        let Conventions { head, tail, .. } = &mut self.conventions;
        if lines.len() != head.len() + 1 + tail.len() || names_error(lines[head.len()].text()) {
            return;
        }
        let around = lines[..head.len()].iter().chain(&lines[head.len() + 1..]);
        let differs =
            |(routine, line): &(&mut Routine, &Line)| **routine != Routine::Fixed(outline(line.text()));
        let changed: Vec<(&mut Routine, &Line)> =
            head.iter_mut().chain(tail).zip(around).filter(differs).collect();
        // A message has taken the place of a line. A greeting that always speaks of errors is no message.
        if !changed.iter().any(|(_, line)| names_error(line.text())) {
            changed.into_iter().for_each(|(routine, _)| *routine = Routine::Varying);
        }
    }

    /// Learns the words with which the target prints the values of `controls`, so that they are not taken for
    /// a message.
    fn learn_value_words(&mut self, controls: &[&ControlRun]) {
        for control in controls {
            let lines =
                self.classifier(&control.request, &Ending::Done).stdout(&self.stdout_of(&control.transcript));
            let is_value =
                |line: &&Line| matches!(line.role, LineRole::Output | LineRole::Message(MessageSign::Prose));
            let is_number = control.expected_lines().iter().all(|line| line.parse::<f64>().is_ok());
            let Conventions { value_words, value_outlines, reports, .. } = &mut self.conventions;
            // Where a reply is one value, only numbers are learned from, since a printed closure could hold any word.
            if !is_number && !self.kind.is_free_text() {
                continue;
            }
            for line in lines.iter().filter(is_value) {
                value_words.extend(
                    words(&line.written).filter(|word| !reports.words.contains(*word)).map(String::from),
                );
                value_outlines.extend([outline(line.text()), outline(&line.written)]);
            }
        }
    }

    /// The lines of standard output that a failing control was not to print. A message may stand in the place of a
    /// routine line that varies. It is then known by having none of the `usual` words, those of controls that end well.
    fn surplus(&self, control: &ControlRun, usual: &FxHashSet<&str>) -> Vec<Line> {
        let classifier = self.classifier(&control.request, &Ending::Done);
        let mut lines = classifier.stdout(&self.stdout_of(&control.transcript));
        let mut expected = classifier.expected.iter().peekable();
        lines.retain(|line| {
            let is_new =
                || classifier.is_prose(line.text()) && words(line.text()).all(|word| !usual.contains(word));
            let is_noise = match line.role {
                LineRole::Noise(Noise::Routine) => !is_new(),
                role => matches!(role, LineRole::Noise(_)),
            };
            !is_noise && expected.next_if(|wanted| echoes(line.text(), wanted)).is_none()
        });
        lines
    }

    /// The words with which `control` reports its error on standard output. A faulty target prints a value instead, and
    /// that must not be learned as a message. One word alone counts only if it is among the `repeated` ones.
    fn message_words(
        &self,
        control: &ControlRun,
        surplus: &[Line],
        repeated: &dyn Fn(&str) -> bool,
    ) -> Vec<String> {
        let classifier = self.classifier(&control.request, &Ending::Done);
        let is_message = |line: &&Line| {
            let text = line.text().trim();
            let foreign = classifier.foreign_words(line.text());
            let is_value = self.kind.is_value(self, text);
            let is_sentence =
                !text.starts_with(['<', '{', '(', '[']) && text.contains(' ') && words(text).count() > 1;
            let is_telling =
                |word: &&str| is_sentence || (repeated(word) && !text.contains(['<', '(', '[', '{']));
            line.is_message() || (!is_value && (classifier.is_prose(text) || foreign.iter().any(is_telling)))
        };
        let messages = surplus.iter().filter(is_message);
        messages.flat_map(|line| classifier.foreign_words(line.text())).map(String::from).collect()
    }

    /// How the target reports errors, as the failing controls show it.
    fn reports(&self, ControlRuns { numbers, failures, .. }: &ControlRuns) -> Reports {
        let usual: FxHashSet<&str> =
            numbers.iter().flat_map(|control| words(&control.transcript.stdout)).collect();
        // A word is repeated if two failing controls have it, or the only one does.
        let repeated = |word: &str| {
            let has_word = |control: &&ControlRun| {
                words(&self.stdout_of(&control.transcript)).any(|other| other == word)
            };
            failures.iter().filter(has_word).count() >= failures.len().min(2)
        };
        let mut reports = Reports::default();
        let usual_openings: FxHashSet<&str> = numbers
            .iter()
            .flat_map(|control| control.transcript.stderr.lines().filter_map(|line| words(line).next()))
            .collect();
        let mut failed = Vec::new();
        for control in failures {
            let classifier = self.classifier(&control.request, &Ending::Done);
            let stderr = classifier.stderr(&control.transcript.stderr);
            let is_remark = |line: &&Line| {
                let is_usual = words(line.text()).next().is_some_and(|word| usual_openings.contains(word));
                line.is_message() || (line.role == LineRole::Noise(Noise::StandardError) && !is_usual)
            };
            let remarks = texts(stderr.iter().filter(is_remark));
            let surplus = self.surplus(control, &usual);
            let message_words = self.message_words(control, &surplus, &repeated);
            let has_message = !(message_words.is_empty() && remarks.is_empty());
            if control.has_status() || control.has_raised() || (control.ends_well() && has_message) {
                reports
                    .words
                    .extend(remarks.iter().flat_map(|line| classifier.foreign_words(line)).map(String::from));
                self.learn_report(control, &surplus, message_words, &mut reports);
                failed.push(control);
            }
        }
        self.learn_traces(&failed, &mut reports);
        reports
    }

    /// Adds to `reports` how `control` has failed. `message_words` are those of its `surplus` lines on standard output.
    fn learn_report(
        &self,
        control: &ControlRun,
        surplus: &[Line],
        message_words: Vec<String>,
        reports: &mut Reports,
    ) {
        let classifier = self.classifier(&control.request, &Ending::Done);
        let is_on_stdout = !message_words.is_empty();
        reports.have_statuses |= control.has_status();
        reports.on_stderr_alone |= control.ends_well() && !is_on_stdout;
        reports.on_stdout |= is_on_stdout;
        reports.end_in_numbers |=
            surplus.last().is_some_and(|line| self.value_reader().integer(line).is_some());
        if (is_on_stdout || control.has_status()) && control.request.text.trim().len() >= SHORTEST_QUOTATION {
            reports.quote_source |= surplus.iter().any(|line| classifier.quotes_source(line.text()));
        }
        if is_on_stdout {
            let has_words = |line: &&Line| !classifier.foreign_words(line.text()).is_empty();
            reports.outlines.extend(surplus.iter().filter(has_words).map(|line| outline(line.text())));
        }
        reports.words.extend(message_words);
    }

    /// Learns how many of the errors of the `failed` controls are stack traces.
    fn learn_traces(&self, failed: &[&ControlRun], reports: &mut Reports) {
        let mut static_traces = Vec::new();
        let mut runtime_traces = Vec::new();
        for ControlRun { request, transcript } in failed {
            let is_static = request.expected.is_some_and(Outcome::is_static_error);
            let traces = if is_static { &mut static_traces } else { &mut runtime_traces };
            let classifier = self.classifier(request, &Ending::Done);
            let stdout = classifier.stdout(&transcript.stdout);
            let stderr = classifier.stderr(&transcript.stderr);
            traces.push(self.trace(transcript, &classifier.unusual(&stdout, &stderr)).is_some());
        }
        reports.static_traces = how_often(&static_traces);
        reports.runtime_traces = how_often(&runtime_traces);
    }

    /// Learning for the `jsonl` protocol, whose frames (the lines of JSON that answer) need no conventions. All there
    /// is to learn is for which errors the target sends a frame, so that a stack trace in its place is a crash.
    pub fn learn_from_frames(&mut self, failures: &[ControlRun]) {
        self.conventions = Conventions::default();
        let reports = &mut self.conventions.reports;
        for ControlRun { request, transcript } in failures {
            let is_static = request.expected.is_some_and(Outcome::is_static_error);
            let traces = if is_static { &mut reports.static_traces } else { &mut reports.runtime_traces };
            if matches!(transcript.frame, Some(Frame::Ran { error: Some(_), .. })) {
                *traces = Traces::Never;
            } else if *traces == Traces::Unknown {
                *traces = Traces::Usual;
            }
        }
    }
}

/// Whether a driver's call has given the number that the control was to print, and has not printed it.
fn gives_value(control: &ControlRun) -> bool {
    let Some(last) = control.expected_lines().pop() else { return false };
    let holds = |text: &str| text.lines().any(|line| echoes(line, &last));
    !holds(&control.transcript.stdout) && control.transcript.value.as_deref().is_some_and(holds)
}

/// `are_traces` says of each error whether it was a stack trace.
fn how_often(are_traces: &[bool]) -> Traces {
    match are_traces.iter().filter(|is_trace| **is_trace).count() {
        _ if are_traces.is_empty() => Traces::Unknown,
        0 => Traces::Never,
        count if 2 * count >= are_traces.len() => Traces::Usual,
        _ => Traces::Rare,
    }
}
