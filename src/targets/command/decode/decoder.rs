//! From a transcript to a reply.

use std::time::Duration;

use bigstep_spec::{Failure, Language, Limits, Outcome, Rules, Spellings};
use rustc_hash::FxHashSet;

use super::conventions::{Conventions, Traces};
use super::crashes::{certain_crash, host_trace};
use super::roles::{Line, Reading, Role, Sign};
use super::text::{gist, message_in, words};
use super::values::{self, ValueReader};
use crate::answer::{Answer, Finish, Reply, Trouble, names_error};
use crate::targets::command::ending::Ending;
use crate::targets::command::launch::{Driver, Launch};
use crate::targets::command::patterns::{Patterns, matches};
use crate::targets::command::raw::{Frame, Request, Transcript};
use crate::targets::noise::Noise;
use crate::wording::inline;

#[derive(Clone)]
pub(in crate::targets::command) struct Decoder {
    pub conventions: Conventions,
    pub(super) patterns: Patterns,
    pub(super) language: &'static Language,
    /// How the language writes its own values.
    spellings: Spellings,
    /// The words in the values that the language prints, and in the strings of its rules.
    vocabulary: FxHashSet<String>,
    driver: Option<Driver>,
    timeout: Duration,
}

pub(in crate::targets::command) struct Decoded {
    pub reply: Reply,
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

fn noise<'l>(lines: impl IntoIterator<Item = &'l Line>) -> impl Iterator<Item = (Noise, String)> {
    lines.into_iter().filter_map(|line| match line.role {
        // What a warning quotes says nothing by itself.
        Role::Noise(Noise::Warning) if line.text().starts_with(char::is_whitespace) => None,
        Role::Noise(noise) => Some((noise, line.text().to_owned())),
        _ => None,
    })
}

impl Decoder {
    /// It knows no conventions yet.
    pub fn new(launch: &Launch, rules: &Rules) -> Decoder {
        Decoder {
            conventions: Conventions::default(),
            patterns: launch.patterns.clone(),
            language: rules.language(),
            spellings: rules.spellings().clone(),
            vocabulary: vocabulary(rules),
            driver: launch.driver.as_ref().map(|(driver, ..)| *driver),
            timeout: launch.timeout,
        }
    }

    pub(super) fn reading<'r>(&'r self, request: &'r Request, ending: &Ending) -> Reading<'r> {
        let printed = request.expected.and_then(Outcome::observed).filter(|_| self.language.prints);
        Reading {
            conventions: &self.conventions,
            patterns: &self.patterns,
            vocabulary: &self.vocabulary,
            prints: self.language.prints,
            program: &request.text,
            expected: printed.iter().flat_map(|observed| observed.lines()).collect(),
            must_fail: request.must_fail(),
            has_failed: !matches!(ending, Ending::Done | Ending::Exit(0)),
            program_words: Default::default(),
        }
    }

    /// Standard output, with the value of a driver's call as its last line where that counts.
    pub(super) fn stdout_of(&self, transcript: &Transcript) -> String {
        let counts = !self.language.prints || self.conventions.gives_value;
        let mut stdout = transcript.stdout.clone();
        let Some(value) = transcript.value.as_ref().filter(|_| counts) else { return stdout };
        let value = if self.language.prints { value.clone() } else { on_one_line(value) };
        end_line(&mut stdout);
        stdout.push_str(&value);
        end_line(&mut stdout);
        stdout
    }

    /// An empty string from a call may be all of no output, or one blank line. It is read as the one that is due.
    fn stdout_with_blank_value(&self, reading: &Reading, transcript: &Transcript) -> String {
        let is_blank_line = self.conventions.gives_value
            && transcript.value.as_deref() == Some("")
            && reading.expected.last() == Some(&"");
        self.stdout_of(transcript) + if is_blank_line { "\n" } else { "" }
    }

    pub(super) fn value_reader(&self) -> ValueReader<'_> {
        ValueReader { conventions: &self.conventions, patterns: &self.patterns, spellings: &self.spellings }
    }

    pub fn decode(&self, request: &Request, transcript: &Transcript) -> Decoded {
        if let Some(reply) = self.trouble(&transcript.ending) {
            return reply.into();
        }
        let reading = self.reading(request, &transcript.ending);
        let stderr = reading.stderr(&transcript.stderr);
        let stdout = reading.stdout(&self.stdout_with_blank_value(&reading, transcript));
        if let Some(what) = self.crash(request, transcript, &reading.unusual(&stdout, &stderr)) {
            return Reply::Trouble(Trouble::Crash, format!("a crash, with {what}")).into();
        }
        match &transcript.frame {
            Some(frame) => self.decode_frame(request, frame, transcript),
            None => self.decode_streams(&reading, transcript, stdout, &stderr),
        }
    }

    /// Whether `stderr` could change the reply to one of the programs that have shared it.
    pub fn minds(&self, stderr: &str) -> bool {
        let request = Request::new(String::new(), 0, None);
        let reading = self.reading(&request, &Ending::Done);
        let lines = reading.stderr(stderr);
        let unusual = reading.unusual(&[], &lines);
        lines.iter().any(Line::is_message)
            || certain_crash(&unusual).or_else(|| host_trace(&unusual)).is_some()
    }

    /// What is passed over of `stderr`, which several programs have shared.
    pub fn shared_noise(&self, stderr: &str) -> Vec<(Noise, String)> {
        let request = Request::new(String::new(), 0, None);
        noise(&self.reading(&request, &Ending::Done).stderr(stderr)).collect()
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

    /// What shows that the target has crashed, and not reported an error of the language.
    fn crash(&self, request: &Request, transcript: &Transcript, unusual: &[&str]) -> Option<&'static str> {
        if let Some(what) = certain_crash(unusual) {
            return Some(what);
        }
        let trace = self.trace(transcript, unusual)?;
        let reports = &self.conventions.reports;
        let failure =
            request.expected.and_then(Outcome::observed).and_then(|observed| observed.ending().err());
        let is_left_to_host = failure.is_some_and(|failure| {
            self.language.host_errors.iter().any(|kind| failure.to_string() == format!("error: {kind}"))
        });
        let traces = match failure {
            Some(Failure::Static(_)) if reports.static_traces != Traces::Unknown => reports.static_traces,
            _ => reports.runtime_traces,
        };
        let is_its_way = match traces {
            Traces::Unknown | Traces::Usual => true,
            // A target that prints a trace and goes on has caught the exception.
            Traces::Rare => matches!(transcript.ending, Ending::Done | Ending::Exit(0)),
            Traces::Never => false,
        };
        (!is_its_way && !is_left_to_host).then_some(trace)
    }

    /// A frame is taken at its word: no line of its output is noise or a message, unless the target file says so.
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
            Frame::Ran { error: Some(message), .. } if !self.language.prints => values::error(message),
            Frame::Ran { output, error } => {
                let mut lines = self.reading(request, &Ending::Done).lines(output);
                self.apply_patterns(&mut lines);
                passed_over.extend(noise(&lines));
                let message =
                    lines.iter().find(|line| line.is_message()).map(Line::text).or(error.as_deref());
                match self.language.prints {
                    true => printed(&lines, message.map(|message| (Finish::Error, message)), &request.text),
                    false => self.value_reader().read(&lines, &[], &mut passed_over).unwrap_or_else(no_value),
                }
            }
        };
        Decoded { reply, passed_over, why_error: None }
    }

    fn apply_patterns(&self, lines: &mut [Line]) {
        for line in lines {
            if matches(&self.patterns.stdout.ignore, line.text()) {
                line.role = Role::Noise(Noise::Ignored);
            } else if matches(&self.patterns.stdout.error, line.text()) {
                line.role = Role::Message(Sign::Pattern);
            }
        }
    }

    fn decode_streams(
        &self,
        reading: &Reading,
        transcript: &Transcript,
        stdout: Vec<Line>,
        stderr: &[Line],
    ) -> Decoded {
        let mut passed_over: Vec<(Noise, String)> = noise(stdout.iter().chain(stderr)).collect();
        let messages = || stdout.iter().chain(stderr).filter(|line| line.is_message());
        let first_sign = messages().find_map(|line| match line.role {
            Role::Message(sign) if sign != Sign::Beside => Some((line.text(), sign)),
            _ => None,
        });
        if let Some(value) = first_sign.and_then(|(_, sign)| self.value_after_message(reading, sign, &stdout))
        {
            return Decoded { reply: value, passed_over, why_error: None };
        }
        let why_error = first_sign.filter(|_| !reading.has_failed).map(|(text, sign)| {
            format!("`{}` is read as an error message, as {}.", inline(text.trim(), 100), sign.reason())
        });
        let message = match (&transcript.ending, first_sign) {
            (Ending::Raised(message), _) => Some(message.clone()),
            _ if !reading.has_failed && first_sign.is_none() => None,
            _ if !self.language.prints => Some(self.stdout_of(transcript) + &transcript.stderr),
            (_, Some((text, _))) if stdout.iter().any(Line::is_message) => Some(text.to_owned()),
            _ => Some(message_in(&texts(messages()))),
        };
        let reply = match (self.language.prints, &message) {
            (true, _) => {
                let failure = message.as_deref().map(|message| (self.finish(&transcript.ending), message));
                printed(&stdout, failure, reading.program)
            }
            (false, Some(message)) => values::error(message),
            (false, None) => match self.value_reader().read(&stdout, stderr, &mut passed_over) {
                Some(reply) => reply,
                None if self.driver.is_some() => no_value(),
                None => Reply::Trouble(Trouble::Silence, "no answer".into()),
            },
        };
        Decoded { reply, passed_over, why_error }
    }

    /// The value of a program that should have ended in an error, if the target has reported that and carried on.
    fn value_after_message(&self, reading: &Reading, sign: Sign, stdout: &[Line]) -> Option<Reply> {
        let reports = &self.conventions.reports;
        let is_known_to_stop = (reports.on_stdout || reports.on_stderr_alone) && !reports.end_in_numbers;
        if self.language.prints
            || !reading.must_fail
            || reading.has_failed
            || sign == Sign::Pattern
            || !is_known_to_stop
        {
            return None;
        }
        let last = stdout.iter().rfind(|line| !matches!(line.role, Role::Noise(_)))?;
        self.value_reader().integer(last).filter(|_| last.role == Role::Output)
    }

    /// The kind of an error, as far as the exit status tells it.
    fn finish(&self, ending: &Ending) -> Finish {
        match (ending, self.language.statuses) {
            (Ending::Exit(status), Some([of_static_error, _])) if *status == of_static_error => {
                Finish::StaticError
            }
            (Ending::Exit(status), Some([_, of_other_error])) if *status == of_other_error => {
                Finish::RuntimeError
            }
            _ => Finish::Error,
        }
    }
}

fn end_line(text: &mut String) {
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
}

/// The value of a call, as the one line that a language without output has.
fn on_one_line(value: &str) -> String {
    let line = value.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.is_empty() { "''".into() } else { line }
}

fn no_value() -> Reply {
    Reply::Foreign("no value".into())
}

/// The reply in a language that prints. `failure` has the kind of an error and its message.
fn printed(lines: &[Line], failure: Option<(Finish, &str)>, program: &str) -> Reply {
    let output = lines.iter().filter(|line| line.role == Role::Output);
    let text: String = output.flat_map(|line| [line.text(), "\n"]).collect();
    match failure {
        Some((finish, message)) => Reply::Complained(text, finish, gist(message, program)),
        None => Reply::Answer(Answer::Printed(text, Finish::Normal)),
    }
}
