//! Reads the reply to a program that prints: its lines of output, and whether an error has ended it.
//!
//! Each line has a role by now: output, an error message, or noise such as a greeting. Lines of noise are
//! collected in `passed_over`, for the report.

use bigstep_spec::Language;

use super::conventions::Conventions;
use super::decoder::{Decoder, noise, texts};
use super::reply_kind::{ReplyKind, Streams};
use super::roles::{Line, LineRole};
use super::text::{gist, message_in};
use crate::answer::{Answer, Finish, Reply, names_error};
use crate::targets::command::ending::Ending;
use crate::targets::noise::Noise;

pub(super) struct PrintedLines;

impl ReplyKind for PrintedLines {
    /// A right reply may have any number of lines, with any text.
    fn is_free_text(&self) -> bool {
        true
    }

    /// The text that the `value` returned by a driver's call of the target adds to the output. Most targets
    /// print their output themselves. The value counts only where the controls have shown that the target
    /// returns its output instead.
    fn call_value(&self, value: &str, conventions: &Conventions) -> Option<String> {
        conventions.gives_value.then(|| value.to_owned())
    }

    /// The patterns of a target file are matched against the whole line.
    fn for_pattern<'l>(&self, line: &'l str) -> &'l str {
        line
    }

    /// Any word of a line may show that it is an error message.
    fn telling_part<'l>(&self, line: &'l str) -> &'l str {
        line
    }

    /// `foreign_words` are those words of the line that the program does not have, and so cannot have
    /// printed.
    fn speaks_of_error(&self, _: &str, foreign_words: &[&str]) -> bool {
        foreign_words.iter().any(|word| names_error(word))
    }

    fn is_value(&self, _: &Decoder, _: &str) -> bool {
        false
    }

    /// The reply in a frame, which is the line of JSON with which a `jsonl` target answers. `lines` and
    /// `error` are its fields.
    fn read_frame(
        &self,
        _: &Decoder,
        program: &str,
        lines: &[Line],
        error: Option<&str>,
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Reply {
        passed_over.extend(noise(lines));
        let message = lines.iter().find(|line| line.is_message()).map(Line::text).or(error);
        reply(lines, message.map(|message| (Finish::Error, message)), program)
    }

    /// The reply in the two streams of a process. The caller has collected their noise already.
    fn read_streams(&self, decoder: &Decoder, streams: &Streams, _: &mut Vec<(Noise, String)>) -> Reply {
        let Streams { classifier, transcript, stdout, stderr, first_message } = *streams;
        let message = match (&transcript.ending, first_message) {
            // A driver has caught an exception.
            (Ending::Raised(message), _) => message.clone(),
            _ if !streams.shows_error() => return reply(stdout, None, classifier.program),
            // On standard output the first message is the error. On standard error, a stack trace may
            // surround it.
            (_, Some((text, _))) if stdout.iter().any(Line::is_message) => text.to_owned(),
            _ => message_in(&texts(stdout.iter().chain(stderr).filter(|line| line.is_message()))),
        };
        reply(
            stdout,
            Some((kind_of_error(decoder.language, &transcript.ending), &message)),
            classifier.program,
        )
    }
}

/// The kind of an error, as far as the exit status tells it.
fn kind_of_error(language: &Language, ending: &Ending) -> Finish {
    match (ending, language.implementations.statuses) {
        (Ending::Exit(status), Some(statuses)) if *status == statuses.static_error => Finish::StaticError,
        (Ending::Exit(status), Some(statuses)) if *status == statuses.error => Finish::RuntimeError,
        _ => Finish::Error,
    }
}

/// The output among `lines`, and then the `failure`, which has the kind of an error and its message.
fn reply(lines: &[Line], failure: Option<(Finish, &str)>, program: &str) -> Reply {
    let output = lines.iter().filter(|line| line.role == LineRole::Output);
    let text: String = output.flat_map(|line| [line.text(), "\n"]).collect();
    // `gist` keeps the words of the message that do not depend on the program.
    match failure {
        Some((finish, message)) => Reply::Complained(text, finish, gist(message, program)),
        None => Reply::Answer(Answer::Printed(text, Finish::Normal)),
    }
}
