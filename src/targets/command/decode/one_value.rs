//! Reads the reply to a program that prints nothing: the one value that it gives, or an error.
//!
//! Each line has a role by now: output, an error message, or noise such as a greeting. Lines of noise are
//! collected in `passed_over`, for the report.

use super::conventions::Conventions;
use super::decoder::{Decoder, noise};
use super::reply_kind::{ReplyKind, Streams};
use super::roles::{Line, LineRole, MessageSign};
use super::text::words;
use super::values;
use crate::answer::{Answer, Reply, Trouble, names_error};
use crate::targets::command::ending::Ending;
use crate::targets::noise::Noise;

pub(super) struct OneValue;

/// A foreign reply is a value that the language does not have. It counts as a wrong answer.
fn no_value() -> Reply {
    Reply::Foreign("no value".into())
}

impl ReplyKind for OneValue {
    /// A right reply is one line with a value, and not any text.
    fn is_free_text(&self) -> bool {
        false
    }

    /// A value is one line, however the host language has laid it out. An empty value is shown as two quotes.
    fn call_value(&self, value: &str, _: &Conventions) -> Option<String> {
        let line = value.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(if line.is_empty() { "''".into() } else { line })
    }

    fn for_pattern<'l>(&self, line: &'l str) -> &'l str {
        line.trim()
    }

    /// Only the text before the first bracket, since hosts print closures in brackets and those may hold any words.
    fn telling_part<'l>(&self, line: &'l str) -> &'l str {
        line.split(['(', '{', '<']).next().unwrap_or("")
    }

    /// Only the line's first word counts, since a printed closure may hold any words.
    fn speaks_of_error(&self, line: &str, foreign_words: &[&str]) -> bool {
        foreign_words.first().is_some_and(|first| words(line).next() == Some(first) && names_error(first))
    }

    fn is_value(&self, decoder: &Decoder, line: &str) -> bool {
        matches!(
            decoder.value_reader().spelled(line),
            Reply::Foreign(_) | Reply::Answer(Answer::Function | Answer::Value(_))
        )
    }

    fn read_frame(
        &self,
        decoder: &Decoder,
        _: &str,
        lines: &[Line],
        error: Option<&str>,
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Reply {
        if let Some(message) = error {
            return values::error(message);
        }
        passed_over.extend(noise(lines));
        // A line of JSON has no standard error, so that list is empty.
        decoder.value_reader().read(lines, &[], passed_over).unwrap_or_else(no_value)
    }

    /// A target whose errors end a program is wrong if it gives a number after the message.
    fn read_after_message(&self, decoder: &Decoder, streams: &Streams) -> Option<Reply> {
        let reports = &decoder.conventions.reports;
        // The controls have shown where the target writes its messages, and that no number belongs to one.
        let is_known_to_stop = (reports.on_stdout || reports.on_stderr_alone) && !reports.end_in_numbers;
        let (_, sign) = streams.first_message?;
        // This is only about a program for which the rules give an error, and whose process has ended as if
        // all was well. A line that matches the target file's own pattern for errors is an error, whatever
        // follows it.
        if !streams.classifier.must_fail
            || streams.classifier.has_failed
            || sign == MessageSign::Pattern
            || !is_known_to_stop
        {
            return None;
        }
        let last = streams.stdout.iter().rfind(|line| !matches!(line.role, LineRole::Noise(_)))?;
        if last.role == LineRole::Output { decoder.value_reader().integer(last) } else { None }
    }

    fn read_streams(
        &self,
        decoder: &Decoder,
        streams: &Streams,
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Reply {
        let transcript = streams.transcript;
        if let Ending::Raised(message) = &transcript.ending {
            return values::error(message);
        }
        if streams.shows_error() {
            return values::error(&(decoder.stdout_of(transcript) + &transcript.stderr));
        }
        match decoder.value_reader().read(streams.stdout, streams.stderr, passed_over) {
            Some(reply) => reply,
            // The driver's call has returned, so the target has answered, though with nothing.
            None if decoder.driver.is_some() => no_value(),
            None => Reply::Trouble(Trouble::Silence, "no answer".into()),
        }
    }
}
