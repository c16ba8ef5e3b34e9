//! The two kinds of reply: all the lines that a program prints, or the one value that it gives.

use bigstep_spec::Language;

use super::conventions::Conventions;
use super::decoder::Decoder;
use super::one_value::OneValue;
use super::printed_lines::PrintedLines;
use super::roles::{Line, LineClassifier, MessageSign};
use crate::answer::Reply;
use crate::targets::command::raw::Transcript;
use crate::targets::noise::Noise;

/// What a target has written for one program, with a role for each line.
pub(super) struct Streams<'s, 'c> {
    pub classifier: &'s LineClassifier<'c>,
    pub transcript: &'s Transcript,
    pub stdout: &'s [Line],
    pub stderr: &'s [Line],
    /// The first line that is an error message by its own words, and not only by standing beside one, with the reason.
    pub first_message: Option<(&'s str, MessageSign)>,
}

/// The steps of the decoder that differ between the two kinds of reply. In each method, `passed_over` collects
/// the lines that are no part of the reply.
pub(super) trait ReplyKind: Sync {
    /// Whether a right reply may have any number of lines with any text. Otherwise it is one line with a value.
    fn is_free_text(&self) -> bool;

    /// The text that the `value` of a driver's call adds to the end of the output. `None` if it is no part of that.
    fn call_value(&self, value: &str, conventions: &Conventions) -> Option<String>;

    /// The part of `line` that a target file's pattern is matched against.
    fn for_pattern<'l>(&self, line: &'l str) -> &'l str;

    /// The part of `line` whose words can show that it is a message.
    fn telling_part<'l>(&self, line: &'l str) -> &'l str;

    /// Whether `line` speaks of an error, given its words that neither the program nor a value has.
    fn speaks_of_error(&self, line: &str, foreign_words: &[&str]) -> bool;

    /// Whether `line`, which a failing control has written, is a value and so must not be learned as a message.
    fn is_value(&self, decoder: &Decoder, line: &str) -> bool;

    /// The reply in a frame: the line of JSON with which a `jsonl` target answers. The frame has these `lines` of
    /// output, and perhaps an `error`.
    fn read_frame(
        &self,
        decoder: &Decoder,
        program: &str,
        lines: &[Line],
        error: Option<&str>,
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Reply;

    /// The reply of a target that has reported an error and carried on, if that is what `streams` show.
    fn read_after_message(&self, _decoder: &Decoder, _streams: &Streams) -> Option<Reply> {
        None
    }

    /// The reply in the two streams of a process.
    fn read_streams(
        &self,
        decoder: &Decoder,
        streams: &Streams,
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Reply;
}

pub(super) fn reply_kind(language: &Language) -> &'static dyn ReplyKind {
    if language.prints { &PrintedLines } else { &OneValue }
}

impl Streams<'_, '_> {
    /// Whether the ending or some line shows an error.
    pub fn shows_error(&self) -> bool {
        self.classifier.has_failed || self.first_message.is_some()
    }
}
