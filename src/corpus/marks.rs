//! Cases in a language's own syntax. Comments anywhere in one state its outcome, as in the tests of Crafting
//! Interpreters: `print 1; // expect: 1`. Such a comment is a mark.

use bigstep_spec::text::Source;
use bigstep_spec::{CaseMarks, Error, Failure, Language, Limits, Name, Observed, Outcome};

use super::case::Case;
use super::format::{CaseFormat, CommentSigns};

/// The comment by which a case of a language's own corpus asks to be sent exactly as it is written.
const VERBATIM: &str = "verbatim";

enum Mark<'t> {
    /// A line that the program prints.
    Output(&'t str),
    /// The error in which the program ends. A static error is one that is found before the program runs.
    Failure(Failure),
}

/// The first mark on `line`. `marks` has the words that start each
/// kind of mark. A string in the program may hold the sign of a comment too, so each occurrence of that is tried.
fn mark<'t>(line: &'t str, comment: CommentSigns, marks: &CaseMarks) -> Option<Mark<'t>> {
    line.match_indices(comment.open).find_map(|(at, _)| {
        let text = comment.text(&line[at + comment.open.len()..]).trim_start();
        let after = |start: &String| if start.is_empty() { None } else { text.strip_prefix(start.as_str()) };
        let output = after(&marks.output).map(|rest| Mark::Output(rest.strip_prefix(' ').unwrap_or(rest)));
        let error = || after(&marks.error).map(|message| Failure::Declared(Name::new(message.trim())));
        let static_error = || {
            marks
                .static_error
                .iter()
                .find_map(after)
                .map(|message| Failure::Static(Name::new(message.trim())))
        };
        output.or_else(|| error().or_else(static_error).map(Mark::Failure))
    })
}

impl Case {
    /// Reads a case with marks. The comments at its start are its sentence, which says what it tests. With
    /// `keeps_layout`, the program is sent as its author wrote it, and otherwise it is written anew from its tree.
    pub fn parse_marked(
        name: &str,
        source: &Source,
        language: &Language,
        keeps_layout: bool,
    ) -> Result<Case, Error> {
        let comment = CaseFormat::of(language).comment();
        let marks = &language.case_marks;
        let mut output = Vec::new();
        let mut failure = None;
        let mut is_marked = false;
        for found in source.lines().filter_map(|(_, line)| mark(line, comment, marks)) {
            match found {
                Mark::Output(line) => output.push(line.to_owned()),
                Mark::Failure(marked) => failure = failure.or(Some(marked)),
            }
            is_marked = true;
        }
        let lines = source.lines().map(|(_, line)| line.trim()).filter(|line| !line.is_empty());
        let header = lines
            .take_while(|line| mark(line, comment, marks).is_none())
            .map_while(|line| Some(comment.text(line.strip_prefix(comment.open)?)));
        let (verbatim, sentence): (Vec<&str>, Vec<&str>) =
            header.map(str::trim).partition(|line| *line == VERBATIM);
        let exact = language.read_exactly(source, &Limits::DEFAULT)?;
        // A program with a layout of its own is a node that holds the exact text, around the plain tree.
        let has_layout = exact.construct().is_some_and(|construct| construct.signature().is_layout());
        let plain =
            if has_layout && !keeps_layout && verbatim.is_empty() { exact.children().next() } else { None };
        // A program that is refused prints nothing, whatever its later lines expect.
        if matches!(failure, Some(Failure::Static(_))) {
            output.clear();
        }
        // A program that ends well has only its output, so its value is the empty text.
        let outcome = Outcome::Other(Observed::new(output, failure.map_or(Ok(String::new()), Err)));
        Ok(Case {
            name: name.to_owned(),
            sentence: sentence.join(" "),
            program: plain.unwrap_or(&exact).clone(),
            expected: is_marked
                .then(|| (language.variants.base_name.as_str().to_owned(), Some(outcome)))
                .into_iter()
                .collect(),
        })
    }

    /// The file of a case that has this `outcome`, with `notes` as further comments.
    pub fn to_marked(&self, outcome: &Outcome, notes: &[String], language: &Language) -> String {
        let comment = CaseFormat::of(language).comment();
        let marks = &language.case_marks;
        let mut program = language.store(&self.program);
        if !self.program.construct().is_some_and(|construct| construct.signature().is_layout())
            && !program.ends_with('\n')
        {
            program.push('\n');
        }
        let line = |text: String| comment.line(&text);
        let is_marked = |text: &str| text.lines().any(|line| mark(line, comment, marks).is_some());
        if comment.open.is_empty() || is_marked(&program) {
            return program;
        }
        let outcome = match outcome {
            Outcome::Other(observed) => observed.clone(),
            Outcome::Error(kind) => Observed::new(Vec::new(), Err(Failure::Error(*kind))),
            value => Observed::new(Vec::new(), Ok(value.to_string())),
        };
        let ending = outcome.ending().err().map(|failure| match failure {
            Failure::Static(kind) => format!("{} {kind}", marks.static_error.first().unwrap_or(&marks.error)),
            other => format!("{} {}", marks.error, other.to_string().trim_start_matches("error: ")),
        });
        let expected: String = outcome
            .lines()
            .map(|printed| format!("{} {printed}", marks.output))
            .chain(ending)
            .map(line)
            .collect();
        let sentence = Some(line(self.sentence.replace(['\n', '\r'], " ")))
            .filter(|comment_line| !self.sentence.is_empty() && !is_marked(comment_line));
        let notes = notes
            .iter()
            .map(|note| format!("{}\n", line(note.clone()).trim_end()))
            .filter(|comment_line| !is_marked(comment_line));
        let expected = notes.fold(expected, |all, note| all + &note);
        // Nothing may follow a program whose very end is under test.
        let parts = if program.ends_with('\n') { [program, expected] } else { [expected, program] };
        sentence.unwrap_or_default() + &parts.concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stated(text: &str) -> String {
        let lox = Language::open("lox", "".as_ref()).unwrap();
        let case = Case::parse_marked("case", &Source::exact("case", text), lox, true).unwrap();
        assert_eq!(lox.store(&case.program), text);
        case.expected.first().map_or("nothing".into(), |(_, outcome)| outcome.as_ref().unwrap().to_string())
    }

    #[test]
    fn marks_stand_anywhere_and_the_text_is_kept() {
        assert_eq!(stated("print \"//\"; // expect: //\nprint 2;//expect:2"), "//\n2");
        assert_eq!(
            stated("print 1; // expect: 1\n-nil; // expect runtime error: No number.\n"),
            "1\nerror: No number."
        );
        assert_eq!(
            stated("print 1; // expect: 1\n// [line 3] Error at end\nprint"),
            "error: 3] Error at end"
        );
        assert_eq!(stated("// Errors are expected elsewhere.\nprint 1;"), "nothing");
    }
}
