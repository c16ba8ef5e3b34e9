//! Reads an answer out of what a target prints.

use std::borrow::Cow;
use std::sync::LazyLock;

use bigstep_spec::text::{clip, integer};
use bigstep_spec::{ErrorKind, Int, Spellings};
use regex::Regex;
use rustc_hash::FxHashSet;

use crate::answer::{Answer, Reply, Trouble};

/// The user's patterns for one stream.
#[derive(Clone, Default)]
pub(crate) struct Patterns {
    pub value: Option<Regex>,
    pub function: Option<Regex>,
    pub error: Option<Regex>,
    /// In a language that prints, the lines that are no part of a program's output.
    pub ignore: Option<Regex>,
}

#[derive(Clone, Default)]
pub(crate) struct Reader {
    pub prompt: String,
    pub stdout: Patterns,
    pub stderr: Patterns,
    /// How the language writes its own values.
    pub spellings: Spellings,
    /// Unknown until the target has answered a literal.
    pub usual: Option<Usual>,
}

/// What a target prints around a plain integer. What it prints in other words is no integer.
#[derive(Clone, Default)]
pub(crate) struct Usual {
    outlines: FxHashSet<String>,
    words: FxHashSet<String>,
}

macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: LazyLock<Regex> =
            LazyLock::new(|| Regex::new($text).expect("the tests use this pattern"));
        &*PATTERN
    }};
}

/// An error, of the kind that `text` names if it names one.
pub(crate) fn error(text: &str) -> Reply {
    let kind =
        pattern!("unbound-variable|division-by-zero|not-a-function|not-a-number|arity-mismatch").find(text);
    Reply::Answer(Answer::Error(kind.and_then(|kind| kind.as_str().parse::<ErrorKind>().ok())))
}

fn unreadable(why: &str, line: &str) -> Reply {
    Reply::Trouble(Trouble::Unreadable, format!("{why}: {}", clip(line, 120)))
}

/// `3`, `~3`, `3n`, `3.0` and `3e2` are integers; `3.5` and `7/2` are not.
fn number(token: &str, line: &str) -> Reply {
    let token = token.trim().trim_start_matches('+').trim_end_matches(['n', 'L']).replace(['~', '−'], "-");
    let whole = token
        .split_once('.')
        .filter(|(_, decimals)| decimals.bytes().all(|b| b == b'0'))
        .map_or(&*token, |(whole, _)| whole);
    let double = || token.parse::<f64>().ok().filter(|x| x.is_finite());
    let exact = || double().filter(|x| x.fract() == 0.0).and_then(|x| format!("{x:.0}").parse::<Int>().ok());
    match (token.len() < 100_000).then(|| integer(whole).or_else(exact)).flatten() {
        Some(n) => Reply::Answer(Answer::Int(n)),
        None if double().is_some() || pattern!(r"^-?\d+/\d+$").is_match(&token) => {
            Reply::Foreign(clip(&token, 120))
        }
        None => unreadable("unreadable output", line),
    }
}

fn declared(text: &str, spellings: &Spellings) -> Option<Reply> {
    spellings.recognise(text).then(|| Reply::Answer(Answer::Value(text.to_owned())))
}

/// The standard spellings, and the words with which programs commonly begin an error.
fn plainly(line: &str) -> Option<Reply> {
    if line == "<fun>" {
        Some(Reply::Answer(Answer::Function))
    } else {
        pattern!(r"(?i)^\W*[\w.]*(error|exception)\b").is_match(line).then(|| error(line))
    }
}

/// `line` without colour.
pub(super) fn plain_line(line: &str) -> Cow<'_, str> {
    if line.contains('\x1b') {
        pattern!(r"\x1b(\[[0-9;?]*[ -/]*[@-~]|\([A-Z])").replace_all(line, "")
    } else {
        line.into()
    }
}

/// `line` with all its numbers made the same.
pub(crate) fn outline(line: &str) -> String {
    pattern!(r"[-−~]?\d+(\.\d+)?").replace_all(line, "0").into_owned()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().nth(1).is_some())
}

/// A value of some host language that is no integer, and `line` with an integer in its place.
fn host_value(line: &str) -> Option<(Reply, String)> {
    let value = pattern!(
        r"(?i)[-+]?\b(nan|inf|infinity|undefined|null|none|nil|true|false)\b(\.0)?|#(t|f|true|false)\b|#<(void|undefined)>"
    );
    let found = value.find(line)?;
    Some((
        Reply::Foreign(found.as_str().into()),
        format!("{}0{}", &line[..found.start()], &line[found.end()..]),
    ))
}

impl Usual {
    pub fn has(&self, line: &str) -> bool {
        self.outlines.contains(&outline(line))
    }

    /// Whether `line` is a message in words that no value has, in whatever human language.
    fn is_prose(&self, line: &str) -> bool {
        let opening = line.split(['(', '[', '{', '<']).next().unwrap_or("");
        line.starts_with(char::is_alphabetic)
            && words(opening).filter(|word| !self.words.contains(*word)).count() >= 2
    }
}

fn commonly(line: &str, usual: Option<&Usual>) -> Reply {
    if let Some(n) = integer(line).filter(|_| line.len() < 100_000) {
        return Reply::Answer(Answer::Int(n));
    } else if line.contains('\u{fffd}') {
        return unreadable("bytes that are not UTF-8", line);
    } else if let Some(reply) = plainly(line) {
        return reply;
    }
    let bracketed = pattern!(r"(?i)^(.*[=:] *)?('?#?[<(\[{]+)(struct:|\w+\.)*(fun|clo|proc|lambda|lam\b|λ)");
    let complaint = pattern!(
        r"(?i)\b(error|exception|unbound|undefined \w+|is undefined|unknown|invalid|cannot|expected|expects|not an?|by zero|free (identifier|variable)|no binding|arity)\b"
    );
    let bare = pattern!(r"(?i)^'?v?(fun|function|closure|clo|clos|proc|procedure|lambda)(v|val|value)?\b");
    if bracketed.is_match(line) || (bare.is_match(line) && !complaint.is_match(line)) {
        return Reply::Answer(Answer::Function);
    }
    let is_wrapped = |line: &str| pattern!(r"^(\W*|\W*[\w:-]+ *\( *|\W*\([\w:-]+ +)0\W*$").is_match(line);
    if let Some((value, _)) =
        host_value(line).filter(|(_, rest)| is_wrapped(rest) || usual.is_some_and(|usual| usual.has(rest)))
    {
        return value;
    } else if complaint.is_match(line) || usual.is_some_and(|usual| usual.is_prose(line)) {
        return error(line);
    }
    let mut numbers = pattern!(r"(?:[-−] +)?[-−~+\w.]*\d[-+\w./]*").find_iter(line);
    match (numbers.next(), numbers.next()) {
        (Some(only), None) => number(only.as_str(), line),
        (Some(_), Some(_)) => unreadable("more than one number", line),
        _ => unreadable("unreadable output", line),
    }
}

impl Patterns {
    pub fn is_empty(&self) -> bool {
        self.value.is_none() && self.function.is_none() && self.error.is_none()
    }

    /// A printed closure may hold numbers, and an error may print a closure, hence this order.
    fn read(&self, line: &str, spellings: &Spellings) -> Option<Reply> {
        let matches =
            |pattern: &Option<Regex>| pattern.as_ref().is_some_and(|pattern| pattern.is_match(line));
        if matches(&self.error) {
            return Some(error(line));
        } else if matches(&self.function) {
            return Some(Reply::Answer(Answer::Function));
        }
        let value = self.value.as_ref()?;
        let Some(groups) = value.captures(line) else {
            return host_value(line).filter(|(_, rest)| value.is_match(rest)).map(|(foreign, _)| foreign);
        };
        let text = groups.iter().skip(1).flatten().next().or(groups.get(0))?.as_str();
        Some(declared(text, spellings).unwrap_or_else(|| number(text, line)))
    }
}

impl Reader {
    pub fn learn_usual(&mut self, lines: &[String]) {
        self.usual = (!lines.is_empty()).then(|| Usual {
            outlines: lines.iter().map(|line| outline(line)).collect(),
            words: lines.iter().flat_map(|line| words(line)).map(String::from).collect(),
        });
    }

    pub fn has_settings_of(&self, other: &Reader) -> bool {
        let texts = |reader: &Reader| {
            let all = [&reader.stdout, &reader.stderr].map(|own| [&own.value, &own.function, &own.error]);
            all.map(|own| own.map(|pattern| pattern.as_ref().map(|pattern| pattern.as_str().to_owned())))
        };
        self.prompt == other.prompt && texts(self) == texts(other)
    }

    /// The lines that the target does not print for every program.
    fn unusual<'b>(&'b self, stdout: &'b [u8]) -> impl Iterator<Item = String> + 'b {
        self.lines(stdout).filter(|line| self.usual.as_ref().is_some_and(|usual| !usual.has(line)))
    }

    /// An error that is printed on any line, whatever follows it.
    fn printed_error(&self, stdout: &[u8]) -> Option<Reply> {
        self.unusual(stdout).filter_map(|line| plainly(&line)).find(Reply::is_error)
    }

    /// An error, if there is a message among lines that hold no answer.
    pub fn complaint(&self, stdout: &[u8]) -> Option<Reply> {
        self.unusual(stdout).map(|line| commonly(&line, self.usual.as_ref())).find(Reply::is_error)
    }

    /// The answer of a call that printed `output` and gave `value`. With no value, the answer is what it printed.
    pub fn called(&self, output: &str, value: Option<&str>) -> Reply {
        let output = output.as_bytes();
        let printed =
            self.matched(&self.stdout, output).filter(Reply::is_error).or_else(|| self.printed_error(output));
        let answer = || self.whole(value.map_or(output, str::as_bytes), b"");
        printed.or_else(answer).unwrap_or_else(|| Reply::Foreign("no value".into()))
    }

    /// The lines that are not blank once colour and prompts are gone.
    pub fn lines<'b>(&'b self, bytes: &'b [u8]) -> impl DoubleEndedIterator<Item = String> + 'b {
        bytes.split(|byte| *byte == b'\n').filter_map(|line| {
            let line = String::from_utf8_lossy(line);
            let line = plain_line(&line);
            let (mut rest, prompt) = (line.trim_start_matches('\u{feff}').trim(), self.prompt.trim());
            while let Some(after) = rest.strip_prefix(prompt).filter(|_| !prompt.is_empty()) {
                rest = after.trim_start();
            }
            (!rest.is_empty()).then(|| rest.to_owned())
        })
    }

    /// One line of many. Where there is a pattern for values, a line that is no answer is passed over.
    pub fn line(&self, line: &str) -> Option<Reply> {
        self.stdout.read(line, &self.spellings).or_else(|| declared(line, &self.spellings)).or_else(|| {
            if self.stdout.value.is_some() {
                plainly(line)
            } else {
                Some(commonly(line, self.usual.as_ref()))
            }
        })
    }

    /// What the patterns for standard error make of it.
    pub fn on_stderr(&self, stderr: &[u8]) -> Option<Reply> {
        if self.stderr.is_empty() { None } else { self.matched(&self.stderr, stderr) }
    }

    /// An error on any line, or else the last line that matches.
    fn matched(&self, patterns: &Patterns, bytes: &[u8]) -> Option<Reply> {
        let replies: Vec<Reply> =
            self.lines(bytes).filter_map(|line| patterns.read(&line, &self.spellings)).collect();
        replies.iter().find(|reply| reply.is_error()).or(replies.last()).cloned()
    }

    /// The answer in all that one program made a target print.
    pub fn whole(&self, stdout: &[u8], stderr: &[u8]) -> Option<Reply> {
        let on_stderr = self.on_stderr(stderr);
        let last = || {
            let line = self.lines(stdout).next_back()?;
            Some(
                match declared(&line, &self.spellings).unwrap_or_else(|| commonly(&line, self.usual.as_ref()))
                {
                    Reply::Answer(Answer::Int(_)) if self.stdout.value.is_some() => {
                        unreadable("no match for the pattern", &line)
                    }
                    reply => reply,
                },
            )
        };
        on_stderr
            .clone()
            .filter(Reply::is_error)
            .or_else(|| self.printed_error(stdout))
            .or_else(|| self.matched(&self.stdout, stdout))
            .or(on_stderr)
            .or_else(last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(output: &str) -> String {
        read_after(&[], output)
    }

    fn read_after(usual: &[String], output: &str) -> String {
        let mut reader = Reader::default();
        reader.learn_usual(usual);
        match reader.whole(output.as_bytes(), b"") {
            Some(Reply::Answer(answer)) => answer.to_string(),
            Some(Reply::Foreign(_)) => "foreign".into(),
            _ => "?".into(),
        }
    }

    #[test]
    fn common_spellings_are_read() {
        #[rustfmt::skip]
        let table: [(&str, &[&str]); 7] = [
            ("3", &["3", "3.0", "3.", "(num 3)", "(numV 3)", "(num-val 3)", "#(struct:numV 3)", "NumVal: 3", "3n", "+3",
                "(+ 1 2)\nThe value is 3.0\n\n", "\x1b[33m3\x1b[39m\r\n", "- : int = 3", "=> 3", "Int(3)", "3e0"]),
            ("-3", &["-3", "~3", "−3", "NumV (-3)", "(numV -3)", "-3.00"]),
            ("10000000000", &["1.0E10", "1e+10"]),
            ("<fun>", &["<fun>", "#<procedure:f>", "(closureV 'x (num 1) (mtSub))", "[Function: f]", "'function",
                "<function run.<locals>.f at 0x7f01>", "#(struct:proc-val #(struct:procedure x))", "Closure(x, 1)",
                "- : int -> int = <fun>", "<__main__.Closure object at 0x7f01>"]),
            ("error", &["error", "Error: line 3", "ZeroDivisionError: division by zero", "function expected, got 3",
                "unbound variable x1", "error: (closureV 1)"]),
            ("?", &["", "1 2", "(v*s (numV 2) (asto 1 (mtSto)))", "x1", "(- 3)", "1,000", "0x10", "1e999", "\u{fffd} 3",
                "null pointer"]),
            ("foreign", &["3.5", "7/2", "NaN", "-Infinity", "undefined", "null", "None", "true", "(boolV #f)", "+inf.0",
                "Num(nan)", "#<void>"]),
        ];
        for (answer, outputs) in table {
            for output in outputs {
                assert_eq!(read(output), answer, "{output:?}");
            }
        }
    }

    #[test]
    fn a_number_in_other_words_than_a_value_has_is_no_value() {
        let read = |output| read_after(&["errors so far: 0".into(), "The value is 94".into()], output);
        let errors = ["Division by 0", "Fehler in Zeile 1", "error: no such name\n  at line 1", "Error\n7"];
        assert_eq!(errors.map(read), ["error"; 4]);
        assert_eq!(["The value is -3", "Float 2.0", "The value is NaN"].map(read), ["-3", "2", "foreign"]);
    }
}
