//! Errors in what the user gave. The place of an error is here the piece of a text that it points at.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::escape::{clip, printable};
use super::source::Source;
use crate::Halt;

/// Something wrong with a call, an input or a set-up. It displays the cause and, if there is one, the place.
#[derive(Clone)]
pub struct Error {
    message: String,
    /// The file, line and column, and the line with the place marked, ready to print. It is empty if there is no place.
    place: String,
}

/// Bytes of a long line that are shown on each side of the place.
const WINDOW: usize = 60;

#[doc(hidden)]
impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), place: String::new() }
    }

    /// The error for a `name` that is not among the `known` ones. `what` is the kind of thing, such as "rule".
    pub fn unknown<S: AsRef<str>>(what: &str, name: &str, known: impl IntoIterator<Item = S>) -> Error {
        let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let name = clip(name, 60);
        Error::new(format!("unknown {what} `{name}`; the known ones are: {}", known.join(", ")))
    }

    /// Marks the bytes `span` of `source` as the place.
    pub fn at(self, source: &Source, span: Range<usize>) -> Error {
        let text = source.text();
        // The last boundary between characters that is not after `at`.
        let floor = |at: usize| (0..=at.min(text.len())).rfind(|i| text.is_char_boundary(*i)).unwrap_or(0);
        // The end of a file is shown after its last word, not on an empty line.
        let start = floor(span.start.min(text.trim_end().len()));
        let line_start = text[..start].rfind('\n').map_or(0, |i| i + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |i| start + i);
        let end = floor(span.end.clamp(start, line_end.min(start + WINDOW)));
        let shown = floor(line_start.max(start.saturating_sub(WINDOW)))..floor(line_end.min(end + WINDOW));
        let line = text[..start].matches('\n').count() + 1;
        let column = text[line_start..start].chars().count() + 1;
        let snippet = Snippet::source(&text[shown.clone()])
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(start - shown.start..end - shown.start));
        let drawn = Renderer::plain().render(&[Level::ERROR.primary_title("").element(snippet)]);
        // The renderer's first line is the empty title, which is dropped.
        let drawn = drawn.split_once('\n').map_or("", |(_, lines)| lines);
        Error { place: format!("\n --> {}:{line}:{column}\n{drawn}", source.name()), ..self }
    }

    /// As `at`, but an error that has a place already keeps it, since that one is more exact.
    pub fn unless_placed(self, source: &Source, span: Range<usize>) -> Error {
        if self.place.is_empty() { self.at(source, span) } else { self }
    }

    /// Says what was being done, ahead of the cause.
    pub fn within(self, context: impl fmt::Display) -> Error {
        Error { message: format!("{context}: {}", self.message), ..self }
    }
}

impl Source {
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(message).at(self, span)
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        Error::new(halt.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", printable(&self.message), printable(&self.place))
    }
}

/// As `Display`, so that `unwrap` and `?` in a test print something readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
