//! Turns the transcript of one program (both streams, and how the program ended) into a reply. The decoder looks
//! for a time-out or a crash, and then has the lines read as the language's kind of reply.

use std::time::Duration;

use bigstep_spec::{Failure, Language, Limits, Outcome, Rules, Spellings, TypeCheck};
use rustc_hash::FxHashSet;

use super::answer_form::{AnswerForm, Reading};
use super::conventions::{Conventions, Traces};
use super::crashes::{certain_crash, host_trace, stack_overflow};
use super::leaves::may_spell;
use super::reply_kind::{ReplyKind, Streams, reply_kind};
use super::roles::{Line, LineClassifier, LineRole, MessageSign};
use super::text::words;
use super::values::ValueReader;
use crate::answer::{Answer, Reply, Trouble, names_error};
use crate::targets::command::ending::Ending;
use crate::targets::command::launch::{Driver, Launch};
use crate::targets::command::patterns::{Patterns, matches};
use crate::targets::command::raw::{Frame, Request, Transcript};
use crate::targets::noise::Noise;
use crate::wording::inline;

/// Reads the transcripts of one target.
#[derive(Clone)]
pub(in crate::targets::command) struct Decoder {
    /// What the controls have shown of the target's output.
    pub conventions: Conventions,
    /// What the target file says of that output.
    pub(super) patterns: Patterns,
    pub(super) language: &'static Language,
    pub(super) kind: &'static dyn ReplyKind,
    /// How the language writes its own values.
    spellings: Spellings,
    /// The words in the values that the language prints, and in the strings of its rules.
    vocabulary: FxHashSet<String>,
    pub(super) driver: Option<Driver>,
    /// The form of its answers, if those hold types, with what is compared of them.
    pub typed: Option<(AnswerForm, Option<TypeCheck>)>,
    timeout: Duration,
}

/// A reply, and what a report shows of how it was read.
pub(in crate::targets::command) struct Decoded {
    pub reply: Reply,
    /// The lines that were no part of the reply, each with the reason.
    pub passed_over: Vec<(Noise, String)>,
    /// If a line is all that shows an error, a sentence on why it was taken for one.
    pub why_error: Option<String>,
}

impl From<Reply> for Decoded {
    fn from(reply: Reply) -> Decoded {
        Decoded { reply, passed_over: Vec::new(), why_error: None }
    }
}

fn vocabulary(rules: &Rules) -> FxHashSet<String> {
    let samples = rules.language().samples.spellings.iter();
    let runs = samples.filter_map(|(_, program)| rules.run(program, &Limits::DEFAULT).ok());
    let values: Vec<String> = runs.map(|run| run.outcome.to_string()).collect();
    let texts = values.iter().map(String::as_str).chain(rules.iter().flat_map(|rule| rule.texts()));
    texts.flat_map(words).filter(|word| !names_error(word)).map(String::from).collect()
}

pub(super) fn texts<'l>(lines: impl IntoIterator<Item = &'l Line>) -> Vec<&'l str> {
    lines.into_iter().map(Line::text).collect()
}

/// Those of `lines` that are passed over, each with the reason.
pub(super) fn noise<'l>(lines: impl IntoIterator<Item = &'l Line>) -> impl Iterator<Item = (Noise, String)> {
    lines.into_iter().filter_map(|line| match line.role {
        // What a warning quotes says nothing by itself.
        LineRole::Noise(Noise::Warning) if line.text().starts_with(char::is_whitespace) => None,
        LineRole::Noise(noise) => Some((noise, line.text().to_owned())),
        _ => None,
    })
}

impl Decoder {
    /// A decoder that knows no conventions yet.
    pub fn new(launch: &Launch, rules: &Rules) -> Decoder {
        Decoder {
            conventions: Conventions::default(),
            patterns: launch.patterns.clone(),
            language: rules.language(),
            kind: reply_kind(rules.language()),
            spellings: rules.spellings().clone(),
            vocabulary: vocabulary(rules),
            driver: launch.driver.as_ref().map(|(driver, ..)| *driver),
            typed: None,
            timeout: launch.timeout,
        }
    }

    /// What gives each line of the reply to `request` its role: output, message or noise.
    pub(super) fn classifier<'r>(&'r self, request: &'r Request, ending: &Ending) -> LineClassifier<'r> {
        let printed = request.expected.and_then(|outcome| self.language.output_of(outcome));
        LineClassifier {
            conventions: &self.conventions,
            patterns: &self.patterns,
            vocabulary: &self.vocabulary,
            kind: self.kind,
            program: &request.text,
            expected: printed.iter().flat_map(|observed| observed.lines()).collect(),
            must_fail: request.must_fail(),
            has_failed: !matches!(ending, Ending::Done | Ending::Exit(0)),
            program_words: Default::default(),
        }
    }

    /// Standard output, with the value of a driver's call as its last line where that counts.
    pub(super) fn stdout_of(&self, transcript: &Transcript) -> String {
        let mut stdout = transcript.stdout.clone();
        let value =
            transcript.value.as_ref().and_then(|value| self.kind.call_value(value, &self.conventions));
        let Some(value) = value else { return stdout };
        end_line(&mut stdout);
        stdout.push_str(&value);
        end_line(&mut stdout);
        stdout
    }

    /// As `stdout_of`. An empty string from a driver's call may mean no output, or one blank line. It is read as a
    /// blank line if the expected output ends with one.
    fn stdout_with_blank_value(&self, classifier: &LineClassifier, transcript: &Transcript) -> String {
        let is_blank_line = self.conventions.gives_value
            && transcript.value.as_deref() == Some("")
            && classifier.expected.last() == Some(&"");
        self.stdout_of(transcript) + if is_blank_line { "\n" } else { "" }
    }

    /// Whether a right reply may have any number of lines with any text.
    pub fn reads_free_text(&self) -> bool {
        self.kind.is_free_text() && self.typed.as_ref().is_none_or(|(form, _)| form.has_value())
    }

    pub(super) fn value_reader(&self) -> ValueReader<'_> {
        ValueReader { conventions: &self.conventions, patterns: &self.patterns, spellings: &self.spellings }
    }

    pub fn decode(&self, request: &Request, transcript: &Transcript) -> Decoded {
        if let Some(reply) = self.trouble(&transcript.ending) {
            return reply.into();
        }
        let classifier = self.classifier(request, &transcript.ending);
        let stderr = classifier.stderr(&transcript.stderr);
        let stdout = classifier.stdout(&self.stdout_with_blank_value(&classifier, transcript));
        if let Some(what) = self.crash(request, transcript, &classifier.unusual(&stdout, &stderr)) {
            return Reply::Trouble(Trouble::Crash, format!("a crash, with {what}")).into();
        }
        if let Some(reply) = self.decode_typed(request, transcript, &stdout, &stderr) {
            return reply.into();
        }
        let decoded = match &transcript.frame {
            Some(frame) => self.decode_frame(request, frame, transcript),
            None => self.decode_streams(&classifier, transcript, &stdout, &stderr),
        };
        match self.respelled_value(request, &stdout) {
            Some(value) if !decoded.reply.is_error() => {
                Decoded { reply: Reply::Answer(Answer::Value(value.into())), ..decoded }
            }
            _ => decoded,
        }
    }

    /// Whether a value that is neither an integer nor a function may be printed in any way.
    fn takes_any_spelling(&self) -> bool {
        self.language.implementations.has_any_spelling && !self.kind.is_free_text()
    }

    /// The value that is due, if the last line of output is the target's own way to print it.
    fn respelled_value<'r>(&self, request: &'r Request, stdout: &[Line]) -> Option<&'r str> {
        let value = request.expected?.observed()?.ending().ok()?;
        let last =
            stdout.iter().rfind(|line| line.role == LineRole::Output && !line.text().trim().is_empty())?;
        (self.takes_any_spelling() && may_spell(last.text(), value)).then_some(value)
    }

    /// The reply of a target that prints types. `None` for any other target, and if the ending or a pattern of the
    /// target file shows an error.
    fn decode_typed(
        &self,
        request: &Request,
        transcript: &Transcript,
        stdout: &[Line],
        stderr: &[Line],
    ) -> Option<Reply> {
        let (form, check) = self.typed.as_ref()?;
        let reading = Reading {
            program: &request.text,
            expected: request.expected,
            check: check.as_ref(),
            values: self.value_reader(),
            is_free_text: self.kind.is_free_text(),
            takes_any_spelling: self.takes_any_spelling(),
        };
        let is_error =
            stdout.iter().chain(stderr).any(|line| line.role == LineRole::Message(MessageSign::Pattern));
        let output = if is_error { None } else { self.accepted_output(transcript) };
        match output.map(|output| form.reply(&reading, &output, stderr.iter().any(Line::is_message))) {
            Some(reply) if !reply.is_error() => Some(reply),
            refusal => form.late_failure(&reading, &transcript.stdout).or(refusal),
        }
    }

    /// All that the target has printed or given for a program that has ended well, but for the lines that the target
    /// file says to ignore. `None` if the program has not ended well.
    pub fn accepted_output(&self, transcript: &Transcript) -> Option<String> {
        let output = match (&transcript.frame, &transcript.ending) {
            (Some(Frame::Ran { output, error: None }), _) => output.clone(),
            (None, Ending::Done | Ending::Exit(0)) => {
                // Racket prints a symbol or a list with a quote before it.
                let value = transcript.value.as_deref().unwrap_or("");
                let is_quoted = self.driver == Some(Driver::Racket);
                [
                    transcript.stdout.as_str(),
                    "\n",
                    if is_quoted { value.trim_start_matches('\'') } else { value },
                ]
                .concat()
            }
            _ => return None,
        };
        Some(
            output
                .lines()
                .filter(|line| !matches(&self.patterns.stdout.ignore, line))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }

    /// Whether `stderr` could change the reply to one of the programs that have shared it.
    pub fn is_significant(&self, stderr: &str) -> bool {
        // The lines belong to no one program, so they are read as the reply to an empty request.
        let request = Request::new(String::new(), 0, None);
        let classifier = self.classifier(&request, &Ending::Done);
        let lines = classifier.stderr(stderr);
        let unusual = classifier.unusual(&[], &lines);
        lines.iter().any(Line::is_message)
            || certain_crash(&unusual).or_else(|| host_trace(&unusual)).is_some()
    }

    /// What is passed over of `stderr`, which several programs have shared.
    pub fn shared_noise(&self, stderr: &str) -> Vec<(Noise, String)> {
        let request = Request::new(String::new(), 0, None);
        noise(&self.classifier(&request, &Ending::Done).stderr(stderr)).collect()
    }

    /// The reply for an ending that leaves nothing to read.
    fn trouble(&self, ending: &Ending) -> Option<Reply> {
        let (trouble, what) = match ending {
            Ending::Done | Ending::Exit(_) | Ending::Raised(_) => return None,
            Ending::Interrupted => return Some(Reply::Unsent),
            Ending::Refusal(_, words) => (Trouble::Refusal, words.clone()),
            Ending::Crash(_) => (Trouble::Crash, ending.to_string()),
            Ending::Killed(_) => (Trouble::Killed, ending.to_string()),
            Ending::TimeOut(_) => {
                (Trouble::Hang, format!("a time-out after {} s", self.timeout.as_secs_f64()))
            }
            Ending::Flood => (Trouble::Flood, "endless output".into()),
        };
        Some(Reply::Trouble(trouble, what))
    }

    /// The name of the host language's report of an exception, if the program has ended in one.
    pub(super) fn trace(&self, transcript: &Transcript, unusual: &[&str]) -> Option<&'static str> {
        match transcript.ending {
            _ if transcript.frame.is_some() => None,
            // Racket's `error` is how its users report an error of their own.
            Ending::Raised(_) if self.driver != Some(Driver::Racket) => Some("an uncaught exception"),
            _ => host_trace(unusual),
        }
    }

    /// What shows that the target has crashed, and not reported an error of the language. `unusual` has the
    /// lines that it does not write for every program.
    fn crash(&self, request: &Request, transcript: &Transcript, unusual: &[&str]) -> Option<&'static str> {
        if let Some(what) = certain_crash(unusual) {
            return Some(what);
        }
        // No checker refuses a program by running out of stack. One with no occurs check often ends so.
        if request.expected.is_some_and(Outcome::is_ill_typed)
            && let Some(what) = stack_overflow(unusual)
        {
            return Some(what);
        }
        let trace = self.trace(transcript, unusual)?;
        let reports = &self.conventions.reports;
        // The error in which the rules say that the program ends, if there is one.
        let failure =
            request.expected.and_then(Outcome::observed).and_then(|observed| observed.ending().err());
        // Even the language's reference implementation shows a trace for some kinds of error.
        let is_left_to_host = failure.is_some_and(|failure| {
            self.language
                .implementations
                .host_errors
                .iter()
                .any(|kind| failure.to_string() == format!("error: {kind}"))
        });
        let traces = match failure {
            Some(Failure::Static(_)) if reports.static_traces != Traces::Unknown => reports.static_traces,
            _ => reports.runtime_traces,
        };
        // Whether a trace is how this target reports such an error.
        let is_its_way = match traces {
            Traces::Unknown | Traces::Usual => true,
            // A target that prints a trace and goes on has caught the exception.
            Traces::Rare => matches!(transcript.ending, Ending::Done | Ending::Exit(0)),
            Traces::Never => false,
        };
        (!is_its_way && !is_left_to_host).then_some(trace)
    }

    /// Reads a frame, which is the line of JSON with which a `jsonl` target answers. A frame is taken at its word:
    /// no line of its output is noise or a message, unless the target file says so.
    fn decode_frame(&self, request: &Request, frame: &Frame, transcript: &Transcript) -> Decoded {
        let outside = transcript.stdout.lines().map(|line| (Noise::OutsideAnswers, line.to_owned()));
        let remarks = transcript.stderr.lines().map(|line| (Noise::StandardError, line.to_owned()));
        let mut passed_over: Vec<(Noise, String)> = outside.chain(remarks).collect();
        let reply = match frame {
            Frame::Skipped { why } => Reply::Declined(why.clone()),
            Frame::Malformed { key, line } => Reply::Trouble(
                Trouble::Unreadable,
                format!("a reply whose `{key}` is no string: {}", inline(line, 150)),
            ),
            Frame::Ran { output, error } => {
                let mut lines = self.classifier(request, &Ending::Done).lines(output);
                self.apply_patterns(&mut lines);
                self.kind.read_frame(self, &request.text, &lines, error.as_deref(), &mut passed_over)
            }
        };
        Decoded { reply, passed_over, why_error: None }
    }

    fn apply_patterns(&self, lines: &mut [Line]) {
        for line in lines {
            if matches(&self.patterns.stdout.ignore, line.text()) {
                line.role = LineRole::Noise(Noise::Ignored);
            } else if matches(&self.patterns.stdout.error, line.text()) {
                line.role = LineRole::Message(MessageSign::Pattern);
            }
        }
    }

    fn decode_streams(
        &self,
        classifier: &LineClassifier,
        transcript: &Transcript,
        stdout: &[Line],
        stderr: &[Line],
    ) -> Decoded {
        let mut passed_over: Vec<(Noise, String)> = noise(stdout.iter().chain(stderr)).collect();
        let first_message = stdout.iter().chain(stderr).find_map(|line| match line.role {
            LineRole::Message(sign) if sign != MessageSign::Beside => Some((line.text(), sign)),
            _ => None,
        });
        let streams = Streams { classifier, transcript, stdout, stderr, first_message };
        // A target may report an error, and then wrongly carry on to a value.
        if let Some(reply) = self.kind.read_after_message(self, &streams) {
            return Decoded { reply, passed_over, why_error: None };
        }
        let why_error = match first_message {
            Some((text, sign)) if !classifier.has_failed => Some(format!(
                "`{}` is read as an error message, as {}.",
                inline(text.trim(), 100),
                sign.reason()
            )),
            _ => None,
        };
        Decoded { reply: self.kind.read_streams(self, &streams, &mut passed_over), passed_over, why_error }
    }
}

fn end_line(text: &mut String) {
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
}
