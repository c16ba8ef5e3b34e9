//! Gives each line that a target wrote its role: output, the message of an error, or noise.
//!
//! The outline of a line is the line with all its numbers made the same. Routine lines stand before (`head`) or after
//! (`tail`) the output of every program, and chatter stands anywhere among it. A reply is free text if it is printed
//! lines, and not one value. A host is the language in which a target is written.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::conventions::{Conventions, Routine};
use super::reply_kind::ReplyKind;
use super::text::{is_made_of, outline, plain_lines, words};
use crate::answer::names_error;
use crate::targets::command::patterns::{Patterns, matches};
use crate::targets::noise::Noise;

/// What hosts print for values that the language does not have. Such a word alone is a wrong answer, and no message.
const HOST_VALUES: [&str; 14] = [
    "undefined",
    "null",
    "None",
    "nil",
    "NaN",
    "nan",
    "inf",
    "Infinity",
    "True",
    "False",
    "true",
    "false",
    "void",
    "object",
];
/// A line editor may wrap or scroll a long line, so an echo is known by its start.
const ECHOED_CHARACTERS: usize = 30;

/// Why a line is taken for the message of an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum MessageSign {
    /// The target file's pattern `error` matches it.
    Pattern,
    /// It is worded as the errors of the controls were.
    LikeControls,
    /// It has a word such as `error`.
    NamesError,
    /// It is a sentence whose words the program could not have printed.
    Prose,
    /// It stands beside a line that has one of the other signs.
    Beside,
}

impl MessageSign {
    pub fn reason(self) -> &'static str {
        match self {
            MessageSign::Pattern => "it matches the target file's `error` pattern",
            MessageSign::LikeControls => "the target reports its errors so",
            MessageSign::NamesError => "it speaks of an error",
            MessageSign::Prose => "its words are neither in the program nor in the target's values",
            MessageSign::Beside => "it stands beside a message",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LineRole {
    Output,
    Message(MessageSign),
    Noise(Noise),
}

/// One line that a target wrote.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Line {
    /// The line without colour, and without the prompt that the target file names.
    pub written: String,
    /// Where its text starts, after any prompt that was learned.
    start: usize,
    pub role: LineRole,
}

impl Line {
    pub fn text(&self) -> &str {
        &self.written[self.start..]
    }

    pub fn is_message(&self) -> bool {
        matches!(self.role, LineRole::Message(_))
    }
}

/// What is known while the reply to one program is read.
pub(super) struct LineClassifier<'r> {
    pub conventions: &'r Conventions,
    pub patterns: &'r Patterns,
    /// The words in the language's values, and in the strings of its rules.
    pub vocabulary: &'r FxHashSet<String>,
    pub kind: &'static dyn ReplyKind,
    pub program: &'r str,
    /// The lines that the program has to print.
    pub expected: Vec<&'r str>,
    /// Whether the rules say that it ends in an error.
    pub must_fail: bool,
    /// Whether the way in which the program has ended shows an error.
    pub has_failed: bool,
    /// The words of `program`, which are found when they are first needed.
    pub program_words: OnceCell<FxHashSet<&'r str>>,
}

impl LineClassifier<'_> {
    /// The words of `line` that neither the program nor a value could have put there.
    pub fn foreign_words<'l>(&self, line: &'l str) -> Vec<&'l str> {
        let is_known = |word: &str| {
            self.vocabulary.contains(word)
                || (self.is_in_program(word) && !self.opens_message(word, line))
                || self.conventions.value_words.contains(word)
                || HOST_VALUES.contains(&word)
        };
        let is_joined = |word: &str| self.may_be_joined(word) && is_made_of(word, is_known);
        // A program can take a string apart, and no message is made of single letters.
        words(line).filter(|word| word.chars().count() > 1 && !is_known(word) && !is_joined(word)).collect()
    }

    /// Whether `word` may be strings that the program has joined. A word of an error never counts as that, since
    /// the program's names could spell it by chance, as `E`, `r` and `or` spell `Error`.
    fn may_be_joined(&self, word: &str) -> bool {
        self.kind.is_free_text() && !names_error(word) && !self.conventions.reports.words.contains(word)
    }

    /// Whether `word` opens `line` as it opens the target's messages. A program may have a variable called `Error`.
    fn opens_message(&self, word: &str, line: &str) -> bool {
        let opens = |text: &str| words(text).next() == Some(word);
        self.must_fail
            && opens(line)
            && self.conventions.reports.outlines.iter().any(|message| opens(message))
            && !self.program.contains(line.trim())
    }

    fn is_in_program(&self, word: &str) -> bool {
        // Splitting a long program costs more than all the rest, and most lines give no cause for it.
        self.program.contains(word)
            && self.program_words.get_or_init(|| words(self.program).collect()).contains(word)
    }

    /// Whether `line` is a sentence in whatever human language. Hosts print their objects in brackets.
    pub fn is_prose(&self, line: &str) -> bool {
        // A square bracket may open a list or a message such as `[line 1] …`, so such a line needs one more word.
        let least = if line.starts_with('[') { 3 } else { 2 };

        !line.starts_with(['<', '{', '(']) && self.foreign_words(self.kind.telling_part(line)).len() >= least
    }

    pub fn quotes_source(&self, line: &str) -> bool {
        self.program.lines().map(str::trim).any(|source| !source.is_empty() && line.contains(source))
    }

    /// A sign that leaves no doubt that `line` is a message.
    fn sure_sign(&self, line: &Line) -> Option<MessageSign> {
        let text = line.text();
        let reports = &self.conventions.reports;
        if let Some(pattern) = &self.patterns.stdout.error {
            let is_match =
                [text, &line.written].iter().any(|form| pattern.is_match(self.kind.for_pattern(form)));
            // For values, the usual words of an error count beside the pattern.
            if is_match || self.kind.is_free_text() {
                return is_match.then_some(MessageSign::Pattern);
            }
        }
        let foreign = self.foreign_words(text);
        let first = foreign.first()?;
        let is_like_controls = || words(text).count() > 1 || reports.outlines.contains(&outline(text));
        if reports.on_stdout && reports.words.contains(*first) && is_like_controls() {
            return Some(MessageSign::LikeControls);
        }
        self.kind.speaks_of_error(text, &foreign).then_some(MessageSign::NamesError)
    }

    /// A weaker sign, which counts only where the target may have written a message here.
    fn likely_sign(&self, line: &Line) -> Option<MessageSign> {
        let may_report = self.has_failed || self.conventions.reports.on_stdout;
        let is_open = self.kind.is_free_text() && self.patterns.stdout.error.is_none();
        (is_open && may_report && self.is_prose(line.text())).then_some(MessageSign::Prose)
    }

    /// Whether `text` is like a line that the target writes for every program.
    fn is_chatter(&self, text: &str) -> bool {
        let Conventions { head, tail, chatter, chatter_openings, .. } = self.conventions;
        if head.is_empty() && tail.is_empty() && chatter.is_empty() && chatter_openings.is_empty() {
            return false;
        }
        // If no control prints two lines, a line that comes with each printed line has been learned as routine.
        // So a routine line counts as chatter too, if the program could not have printed it.
        let routine = Routine::Fixed(outline(text));
        let is_routine =
            (head.contains(&routine) || tail.contains(&routine)) && !self.foreign_words(text).is_empty();
        is_routine
            || chatter.contains(&outline(text))
            || text.split_whitespace().next().is_some_and(|opening| chatter_openings.contains(opening))
    }

    /// Whether `text` may belong to a message that follows it: a quotation, a pointer into that, or a picture.
    fn is_decoration(&self, text: &str) -> bool {
        let reports = &self.conventions.reports;
        let is_pointer = text.chars().all(|c| "^~-=|_* \t".contains(c));
        let is_picture = text.starts_with(' ')
            && text.matches(|c: char| c.is_ascii_punctuation()).count() >= 2
            && words(text).all(|word| word.len() == 1);
        is_pointer || is_picture || (reports.quote_source && self.quotes_source(text))
    }

    /// Whether `text`, which follows a message, is output that should never have come.
    fn carries_on(&self, text: &str) -> bool {
        let reports = &self.conventions.reports;
        let is_plain_value =
            !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-.".contains(c));
        let is_quoted = reports.quote_source && self.program.contains(text);
        let is_usual = text.contains(char::is_alphabetic) && reports.outlines.contains(&outline(text));
        is_plain_value && !is_quoted && !is_usual
    }

    /// The lines of `stream`, all as output.
    pub fn lines(&self, stream: &str) -> Vec<Line> {
        let line = |whole: &str| {
            let written = self.patterns.without_prompt(whole).to_owned();
            let start = written.len() - self.conventions.without_prompt(&written).len();
            Line { written, start, role: LineRole::Output }
        };
        let mut lines: Vec<Line> = plain_lines(stream).map(|whole| line(&whole)).collect();
        // The last prompt waits for more input.
        if !stream.ends_with('\n') {
            lines.pop_if(|last| last.text().is_empty());
        }
        lines
    }

    /// Marks the echo of each line of the program, and says whether all were found.
    pub fn mark_echoes(&self, lines: &mut [Line]) -> bool {
        // The echo of an empty program has no text to look for, so the first line is taken for it.
        if let Some(echo) =
            lines.first_mut().filter(|line| self.program.trim().is_empty() && !names_error(line.text()))
        {
            echo.role = LineRole::Noise(Noise::Echo);
        }
        let mut rest = lines.iter_mut();
        let mut sources = self.program.lines().map(str::trim).filter(|source| !source.is_empty());
        sources.all(|source| {
            let start: String = source.chars().take(ECHOED_CHARACTERS).collect();
            let echo = rest.find(|line| line.written.contains(&start));
            echo.map(|line| line.role = LineRole::Noise(Noise::Echo)).is_some()
        })
    }

    /// The indices of those of `lines` that fit `routines`. Both are in order from one end of the output.
    fn fit<'l>(
        &self,
        routines: impl Iterator<Item = &'l Routine>,
        lines: impl Iterator<Item = (usize, &'l Line)>,
    ) -> Vec<usize> {
        let mut lines = lines.filter(|(_, line)| line.role == LineRole::Output).peekable();
        let next_that_fits = |routine: &Routine| {
            lines.next_if(|(_, line)| match routine {
                Routine::Fixed(fixed) => *fixed == outline(line.text()),
                Routine::Varying => self.sure_sign(line).is_none(),
            })
        };
        routines.filter_map(next_that_fits).map(|(index, _)| index).collect()
    }

    /// The lines of standard output, each with its role. A line that the program has to print is output,
    /// whatever it looks like.
    pub fn stdout(&self, stdout: &str) -> Vec<Line> {
        let Conventions { head, tail, echoes, .. } = self.conventions;
        let mut lines = self.lines(stdout);
        if *echoes {
            self.mark_echoes(&mut lines);
        }
        for index in self.fit(head.iter(), lines.iter().enumerate()) {
            lines[index].role = LineRole::Noise(Noise::Routine);
        }
        let in_tail = self.fit(tail.iter().rev(), lines.iter().enumerate().rev());
        // After an error the tail may be missing, and then a line like it is output or a message.
        let is_tail_sure = !self.must_fail && !self.has_failed;
        let mut expected = self.expected.iter().peekable();
        let mut first_message = None;
        for (index, line) in lines.iter_mut().enumerate().filter(|(_, line)| line.role == LineRole::Output) {
            let is_in_tail = in_tail.contains(&index);
            if !(is_in_tail && is_tail_sure)
                && first_message.is_none()
                && let Some(wanted) = expected
                    .next_if(|wanted| self.conventions.forms(&line.written).any(|form| form == **wanted))
            {
                // `forms` has tried the line with each prompt taken off in turn. The text is the form that fits.
                line.start = line.written.len() - wanted.len();
                continue;
            }
            line.role = match (is_in_tail, self.unexpected_role(line, first_message.is_some())) {
                (true, role @ LineRole::Message(MessageSign::Prose))
                    if !is_tail_sure && !self.is_fixed(line) =>
                {
                    role
                }
                (true, _) => LineRole::Noise(Noise::Routine),
                (false, role) => role,
            };
            if line.role == LineRole::Output && first_message.is_none() {
                // It stands in the place of an expected line, perhaps in another spelling.
                expected.next();
            }
            first_message = first_message.or(line.is_message().then_some(index));
        }
        if let Some(end) = first_message.or(self.has_failed.then_some(lines.len())) {
            self.mark_decoration(&mut lines[..end]);
        }
        lines
    }

    /// Whether `line` is one of the lines of the tail that never vary.
    fn is_fixed(&self, line: &Line) -> bool {
        self.conventions.tail.contains(&Routine::Fixed(outline(line.text())))
    }

    /// The role of a line that is not the next one that the program has to print.
    fn unexpected_role(&self, line: &Line, follows_message: bool) -> LineRole {
        let ignore = &self.patterns.stdout.ignore;
        if matches(ignore, line.text()) || matches(ignore, &line.written) {
            LineRole::Noise(Noise::Ignored)
        } else if self.is_chatter(line.text()) {
            LineRole::Noise(Noise::Chatter)
        } else if let Some(sign) = self.sure_sign(line).or_else(|| self.likely_sign(line)) {
            LineRole::Message(sign)
        } else if follows_message && !self.carries_on(line.text()) {
            LineRole::Message(MessageSign::Beside)
        } else {
            LineRole::Output
        }
    }

    /// `lines` are those before the message. The last of them may belong to it, but none that the program has to print.
    fn mark_decoration(&self, lines: &mut [Line]) {
        let output: Vec<&mut Line> = lines.iter_mut().filter(|line| line.role == LineRole::Output).collect();
        let is_expected =
            |(index, line): &(usize, &mut Line)| self.expected.get(*index) == Some(&line.text());
        let last_lines = output.into_iter().enumerate().rev();
        for (_, line) in last_lines.take_while(|pair| !is_expected(pair) && self.is_decoration(pair.1.text()))
        {
            line.role = LineRole::Message(MessageSign::Beside);
        }
    }

    /// The lines of both streams that the program is not to print, and that the target does not write for every program.
    pub fn unusual<'l>(&self, stdout: &'l [Line], stderr: &'l [Line]) -> Vec<&'l str> {
        let unexpected = stdout.iter().filter(|line| !self.expected.contains(&line.text()));
        let is_usual =
            |line: &Line| matches!(line.role, LineRole::Noise(Noise::Routine | Noise::Ignored | Noise::Echo));
        unexpected.chain(stderr).filter(|line| !is_usual(line)).map(Line::text).collect()
    }

    /// The lines of standard error, each as a message or as noise.
    pub fn stderr(&self, stderr: &str) -> Vec<Line> {
        let mut is_in_warning = false;
        let mut role_of = |text: &str| {
            // A warning may quote the program in indented lines.
            is_in_warning =
                text.to_lowercase().contains("warning") || (is_in_warning && text.starts_with([' ', '\t']));
            if matches(&self.patterns.stderr.ignore, text) {
                LineRole::Noise(Noise::Ignored)
            } else if matches(&self.patterns.stderr.error, self.kind.for_pattern(text)) {
                LineRole::Message(MessageSign::Pattern)
            } else if self.conventions.usual_stderr.contains(&outline(text)) {
                LineRole::Noise(Noise::Routine)
            } else if is_in_warning {
                LineRole::Noise(Noise::Warning)
            } else {
                self.stderr_sign(text).map_or(LineRole::Noise(Noise::StandardError), LineRole::Message)
            }
        };
        let lines = plain_lines(stderr).filter(|text| !text.trim().is_empty());
        lines.map(|text| Line { role: role_of(&text), written: text.into_owned(), start: 0 }).collect()
    }

    /// Why a line of standard error is the message of an error, if it is one.
    fn stderr_sign(&self, text: &str) -> Option<MessageSign> {
        let Conventions { reports, has_unknown_stderr, .. } = self.conventions;
        let is_like_controls = || {
            !has_unknown_stderr
                || self.foreign_words(text).first().is_some_and(|word| reports.words.contains(*word))
        };
        if self.has_failed {
            Some(MessageSign::Beside)
        } else if self.patterns.stderr.error.is_some() {
            None
        } else if reports.on_stderr_alone && is_like_controls() {
            Some(MessageSign::LikeControls)
        } else {
            // Where errors come with an exit status, a line with none has to start as a message does.
            let starts_as_message = || {
                self.foreign_words(text)
                    .first()
                    .is_some_and(|word| names_error(word) || reports.words.contains(*word))
            };
            let is_unlikely = reports.have_statuses && !starts_as_message();
            let may_tell =
                (self.kind.is_free_text() && !has_unknown_stderr && !is_unlikely) || self.must_fail;
            (may_tell && words(text).any(names_error)).then_some(MessageSign::NamesError)
        }
    }
}
