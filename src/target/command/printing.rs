//! Reads what a program printed, and whether it failed, out of all that a target says.

use std::sync::OnceLock;

use bigstep_spec::{Expr, Features, Limits, Rules};
use regex::Regex;
use rustc_hash::FxHashSet;

use super::reading::{Reader, outline, plain_line};
use crate::answer::{Answer, Finish, Reply, is_headline, names_error};

/// A program, and the lines that it prints.
pub(super) type Sample = (Expr, Vec<String>);

/// What is known of a language that prints.
pub(crate) struct Printing {
    /// The plainest program that prints a line.
    pub(super) greeting: Option<Sample>,
    pub(super) failures: Vec<Sample>,
    pub(super) values: Vec<Sample>,
    /// For a static error, and for any other.
    statuses: Option<[i32; 2]>,
    /// Those in the values that the language prints, and in the strings of its rules.
    words: FxHashSet<String>,
    /// Unknown until some output leaves a doubt, since most targets never do.
    pub(super) manners: OnceLock<Manners>,
}

/// How a target reports errors.
#[derive(Clone, Default)]
pub(super) struct Manners {
    /// The words with which it prints values, and never errors.
    pub words: FxHashSet<String>,
    /// Those that it prints only for errors.
    pub complaints: FxHashSet<String>,
    /// Whether it may only write to standard error, and exit as if all was well.
    pub is_quiet: bool,
    /// Whether a message on standard output may end in lines that look like values.
    pub has_excerpts: bool,
}

/// All that came of one program.
pub(super) struct Said<'s> {
    pub program: &'s str,
    pub stdout: &'s [u8],
    pub stderr: &'s [u8],
    pub status: i32,
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    // An address is no word, though it may have letters.
    let all = text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.starts_with("0x"));
    all.flat_map(|part| part.split(char::is_numeric)).filter(|word| !word.is_empty())
}

/// Whether `word` is made of `known` words, as it is where a program has joined strings.
fn is_made_of(word: &str, known: impl Fn(&str) -> bool) -> bool {
    let mut ends = vec![0];
    for end in word.char_indices().map(|(at, c)| at + c.len_utf8()) {
        if ends.iter().rev().take(64).any(|start| known(&word[*start..end])) {
            ends.push(end);
        }
    }
    ends.last() == Some(&word.len())
}

/// The words of a message, without paths and without what it quotes of `program`.
pub(super) fn gist(message: &str, program: &str) -> String {
    let own: FxHashSet<&str> = words(program).collect();
    let parts = message.split_whitespace().filter(|part| !part.contains(['/', '\\', '\'', '"']));
    parts
        .flat_map(words)
        .filter(|word| word.len() > 2 && !own.contains(word))
        .take(12)
        .collect::<Vec<_>>()
        .join(" ")
}

/// What the `remarks` on standard error say of an error, without a stack and without lines of the program.
fn message_in(remarks: &[String]) -> String {
    // The lines of a stack are indented, and differ with the depth of the program.
    let flush = || remarks.iter().map(String::as_str).filter(|line| !line.starts_with([' ', '\t']));
    let telling = || flush().filter(|line| words(line).count() > 3 || words(line).any(names_error)).take(3);
    flush()
        .rfind(|line| is_headline(line))
        .map_or_else(|| telling().collect::<Vec<_>>().join(" "), String::from)
}

/// How many of the last `lines` are a picture, as some draw above a message.
fn drawing(lines: &[String]) -> usize {
    let is_drawn = |line: &&String| {
        line.starts_with(' ')
            && line.matches(|c: char| c.is_ascii_punctuation()).count() >= 3
            && words(line).all(|word| word.len() == 1)
    };
    Some(lines.iter().rev().take_while(is_drawn).count()).filter(|count| *count >= 3).unwrap_or(0)
}

/// The lines of one stream without colour, and with their spaces.
pub(super) fn lines(bytes: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(bytes)
        .lines()
        .map(|line| plain_line(line).trim_start_matches('\u{feff}').to_owned())
        .collect()
}

impl Printing {
    pub fn new(rules: &Rules, features: Features) -> Printing {
        let language = rules.language();
        let sample = |program: &Expr| {
            let outcome = rules
                .run(program, &Limits::DEFAULT)
                .ok()
                .filter(|_| features.allows(program.features()))?
                .outcome;
            Some((program.clone(), outcome.observed()?.lines().map(String::from).collect::<Vec<_>>()))
        };
        let probes = language.in_order(features).into_iter().flat_map(|feature| language.probes(feature));
        let values: Vec<Sample> =
            language.samples.spellings.iter().filter_map(|(_, program)| sample(program)).collect();
        let printed = values.iter().flat_map(|(_, lines)| lines).map(String::as_str);
        let known = printed
            .chain(rules.iter().flat_map(|rule| rule.texts()))
            .flat_map(words)
            .filter(|word| !names_error(word));
        Printing {
            words: known.map(String::from).collect(),
            greeting: probes.filter_map(|probe| sample(&probe)).find(|(_, lines)| lines.len() == 1),
            failures: language.samples.failures.iter().filter_map(sample).collect(),
            statuses: language.statuses,
            values,
            manners: OnceLock::new(),
        }
    }

    /// The index of the first line that is a message. In any human language, that has words which `program` lacks.
    pub(super) fn first_message<'m>(
        &self,
        lines: &[String],
        program: &str,
        pattern: Option<&Regex>,
        manners: &dyn Fn() -> &'m Manners,
    ) -> Option<usize> {
        let own = std::cell::LazyCell::new(|| words(program).collect::<FxHashSet<&str>>());
        let is_known = |part: &str| self.words.contains(part) || own.contains(part);
        // A program can take a string apart, and no message is made of single letters.
        let is_foreign =
            |word: &&str| word.len() > 1 && !self.words.contains(*word) && !is_made_of(word, is_known);
        lines.iter().position(|line| match pattern {
            Some(pattern) => pattern.is_match(line),
            None => {
                let foreign: Vec<&str> = words(line).filter(is_foreign).collect();
                // Hosts print their objects in brackets.
                let is_prose = foreign.len() > 1 + usize::from(line.starts_with('['))
                    && !line.starts_with(['<', '{', '(']);
                let is_value =
                    || manners().words.contains(foreign[0]) && manners().words.contains(foreign[1]);
                // One word alone may be a wrong value, such as `undefined`.
                let is_complaint = || {
                    words(line).filter(|word| word.len() > 1).count() > 1
                        && manners().complaints.contains(foreign[0])
                };
                foreign.iter().any(|word| names_error(word))
                    || (is_prose && !is_value())
                    || (foreign.len() == 1 && is_complaint())
            }
        })
    }

    /// `manners` is asked only where the answer depends on it.
    pub(super) fn read<'m>(&self, reader: &Reader, said: &Said, manners: &dyn Fn() -> &'m Manners) -> Reply {
        let mut output = reader.own_lines(said.stdout);
        let message = self.first_message(&output, said.program, reader.stdout.error.as_ref(), manners);
        let mut told = message.map(|first| output[first].clone());
        if let Some(first) = message {
            // A target that goes on after an error has printed more than it should.
            let is_value = |line: &String| {
                !line.is_empty() && line.chars().all(|c| c.is_alphanumeric() || "-.".contains(c))
            };
            let later: Vec<String> = output.split_off(first).into_iter().skip(1).filter(is_value).collect();
            output.truncate(output.len() - drawing(&output));
            if !later.is_empty() && !manners().has_excerpts {
                output.extend(later);
            }
        }
        let complains = || {
            let remarks = reader.remarks(said.stderr);
            match &reader.stderr.error {
                Some(pattern) => remarks.iter().any(|line| pattern.is_match(line)),
                None => {
                    !remarks.is_empty()
                        && (remarks.iter().flat_map(|line| words(line)).any(names_error)
                            || manners().is_quiet)
                }
            }
        };
        let finish = match (said.status, self.statuses) {
            (0, _) if message.is_none() && !complains() => Finish::Normal,
            (status, Some([own, _])) if status == own => Finish::StaticError,
            (status, Some([_, own])) if status == own => Finish::RuntimeError,
            _ => Finish::Error,
        };
        match Answer::of_lines(output, finish) {
            Answer::Printed(text, _) if finish != Finish::Normal => {
                told = told.or_else(|| Some(message_in(&reader.remarks(said.stderr))));
                Reply::Complained(text, finish, gist(&told.unwrap_or_default(), said.program))
            }
            answer => Reply::Answer(answer),
        }
    }
}

impl Reader {
    fn is_noise(&self, line: &str, pattern: Option<&Regex>) -> bool {
        pattern.is_some_and(|own| own.is_match(line))
            || self.usual.as_ref().is_some_and(|usual| usual.has(line))
    }

    /// The lines of standard output, without those that the target prints whatever the program is.
    pub(super) fn own_lines(&self, stdout: &[u8]) -> Vec<String> {
        let (mut all, prompt) = (lines(stdout), self.prompt.trim());
        for line in all.iter_mut().filter(|_| !prompt.is_empty()) {
            // A word of a prompt may stand before the value alone.
            let word = |line: &str| {
                prompt.split(' ').find(|own| line.strip_prefix(own).is_some_and(|rest| rest.starts_with(' ')))
            };
            while let Some(rest) = line.strip_prefix(prompt).or_else(|| line.strip_prefix(word(line)?)) {
                *line = rest.strip_prefix(' ').unwrap_or(rest).to_owned();
            }
        }
        // The last prompt waits for more input.
        if !prompt.is_empty() && !stdout.ends_with(b"\n") {
            all.pop_if(|last| last.is_empty());
        }
        all.retain(|line| !self.is_noise(line, self.stdout.ignore.as_ref()));
        all
    }

    /// Those of standard error that may tell of an error.
    pub(super) fn remarks(&self, stderr: &[u8]) -> Vec<String> {
        let mut warns = false;
        let mut is_idle = |line: &String| {
            // A warning may quote the program in indented lines.
            warns = line.to_lowercase().contains("warning") || (warns && line.starts_with([' ', '\t']));
            warns || line.trim().is_empty() || self.is_noise(line, self.stderr.ignore.as_ref())
        };
        lines(stderr).into_iter().filter(|line| !is_idle(line)).collect()
    }
}

/// The lines around the answer to a greeting that a target prints for every program. One with no letters could be a value.
pub(super) fn banner(said: &Said, is_answer: impl Fn(&str) -> bool) -> Vec<String> {
    let all = lines(said.stdout).into_iter().chain(lines(said.stderr));
    all.filter(|line| !is_answer(line) && outline(line).contains(|c: char| c != '0' && !c.is_whitespace()))
        .take(100)
        .collect()
}

#[cfg(test)]
mod tests {
    use bigstep_spec::Language;

    use super::*;

    fn read(program: &str, (stdout, stderr, status): (&str, &str, i32), manners: Manners) -> String {
        let lox = Language::open("lox", "".as_ref()).unwrap();
        let printing = Printing::new(&Rules::compose(lox, &[]).unwrap(), lox.usual_features());
        let said = Said { program, stdout: stdout.as_bytes(), stderr: stderr.as_bytes(), status };
        printing.read(&Reader::default(), &said, &|| &manners).to_string()
    }

    #[test]
    fn a_message_is_an_error_and_no_output() {
        for (said, answer) in [
            (("1\r\n", "Operand must be a number.\n[line 1]\n", 70), "1\nrun-time error"),
            (("", "[line 1] Error at ';'", 65), "static error"),
            (("1\nDer Operand ist keine Zahl\n[line 1]\n", "", 0), "1\nerror"),
            (("\x1b[31mRuntimeError\x1b[0m\n2\n", "", 0), "2\nerror"),
            (("1\n  .--.\n ( o.o )\n  >-^-<\nparser errors:\n", "", 0), "1\nerror"),
            (("1\n", "an exception", 0), "1\nerror"),
            (("1\n", "warning: an error may follow", 0), "1"),
            (("1\n", "took 3 ms", 0), "1"),
        ] {
            assert_eq!(read("print 1; -nil; print 2;", said, Manners::default()), answer, "{said:?}");
        }
    }

    #[test]
    fn what_a_program_can_print_is_no_message() {
        let output = "error onetwo twoone\n  \n\n<fn one>\nA instance\n<lox.Function object at 0x1>\nNone\n['t', 'w', 'o']";
        assert_eq!(
            read(r#"print "error one" + "two two" + "one"; class A {}"#, (output, "", 0), Manners::default()),
            output
        );
    }

    #[test]
    fn manners_settle_what_is_in_doubt() {
        let both = Manners {
            is_quiet: true,
            has_excerpts: true,
            complaints: ["found".to_owned()].into_iter().collect(),
            words: ["Instanz", "von"].map(String::from).into_iter().collect(),
        };
        assert_eq!(read("class A {}", ("Instanz von A\n", "", 0), both.clone()), "Instanz von A");
        assert_eq!(read("not", ("'x' not found\n", "", 0), both.clone()), "error");
        assert_eq!(read("nil", ("1\n", "kaputt", 0), both.clone()), "1\nerror");
        assert_eq!(read("nil", ("1\nError here:\nnil\n", "", 0), both), "1\nerror");
    }
}
