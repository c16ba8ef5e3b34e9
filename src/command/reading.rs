//! Reads an answer out of what a target prints.

use std::sync::LazyLock;

use bigstep_spec::syntax::integer;
use bigstep_spec::text::clip;
use bigstep_spec::{ErrorKind, Int};
use regex::Regex;

use crate::answer::{Answer, Reply, Trouble};

/// The user's patterns for one stream.
#[derive(Clone, Default)]
pub(crate) struct Patterns {
    pub value: Option<Regex>,
    pub function: Option<Regex>,
    pub error: Option<Regex>,
}

#[derive(Clone, Default)]
pub(crate) struct Reader {
    pub prompt: String,
    pub stdout: Patterns,
    pub stderr: Patterns,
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
        None if token.contains('/') || double().is_some() => unreadable("a fraction", line),
        None => unreadable("unreadable output", line),
    }
}

/// The standard spellings, and the words with which programs commonly begin an error.
fn plainly(line: &str) -> Option<Reply> {
    if line == "<fun>" {
        Some(Reply::Answer(Answer::Function))
    } else {
        pattern!(r"(?i)^\W*[\w.]*(error|exception)\b").is_match(line).then(|| error(line))
    }
}

fn commonly(line: &str) -> Reply {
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
    } else if complaint.is_match(line) {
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
    fn read(&self, line: &str) -> Option<Reply> {
        let matches =
            |pattern: &Option<Regex>| pattern.as_ref().is_some_and(|pattern| pattern.is_match(line));
        if matches(&self.error) {
            return Some(error(line));
        } else if matches(&self.function) {
            return Some(Reply::Answer(Answer::Function));
        }
        let groups = self.value.as_ref()?.captures(line)?;
        Some(number(groups.iter().skip(1).flatten().next().or(groups.get(0))?.as_str(), line))
    }
}

impl Reader {
    /// The lines that are not blank once colour and prompts are gone.
    pub fn lines<'b>(&'b self, bytes: &'b [u8]) -> impl DoubleEndedIterator<Item = String> + 'b {
        bytes.split(|byte| *byte == b'\n').filter_map(|line| {
            let mut line = String::from_utf8_lossy(line);
            if line.contains('\x1b') {
                line = pattern!(r"\x1b(\[[0-9;?]*[ -/]*[@-~]|\([A-Z])")
                    .replace_all(&line, "")
                    .into_owned()
                    .into();
            }
            let (mut rest, prompt) = (line.trim_start_matches('\u{feff}').trim(), self.prompt.trim());
            while let Some(after) = rest.strip_prefix(prompt).filter(|_| !prompt.is_empty()) {
                rest = after.trim_start();
            }
            (!rest.is_empty()).then(|| rest.to_owned())
        })
    }

    /// One line of many. Where there is a pattern for values, a line that is no answer is passed over.
    pub fn line(&self, line: &str) -> Option<Reply> {
        self.stdout
            .read(line)
            .or_else(|| if self.stdout.value.is_some() { plainly(line) } else { Some(commonly(line)) })
    }

    /// What the patterns for standard error make of it.
    pub fn on_stderr(&self, stderr: &[u8]) -> Option<Reply> {
        if self.stderr.is_empty() { None } else { self.matched(&self.stderr, stderr) }
    }

    /// An error on any line, or else the last line that matches.
    fn matched(&self, patterns: &Patterns, bytes: &[u8]) -> Option<Reply> {
        let replies: Vec<Reply> = self.lines(bytes).filter_map(|line| patterns.read(&line)).collect();
        replies.iter().find(|reply| reply.is_error()).or(replies.last()).cloned()
    }

    /// The answer in all that one program made a target print.
    pub fn whole(&self, stdout: &[u8], stderr: &[u8]) -> Option<Reply> {
        let on_stderr = self.on_stderr(stderr);
        let last = || {
            let line = self.lines(stdout).next_back()?;
            Some(match commonly(&line) {
                Reply::Answer(Answer::Int(_)) if self.stdout.value.is_some() => {
                    unreadable("no match for the pattern", &line)
                }
                reply => reply,
            })
        };
        on_stderr
            .clone()
            .filter(Reply::is_error)
            .or_else(|| self.matched(&self.stdout, stdout))
            .or(on_stderr)
            .or_else(last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(output: &str) -> String {
        match Reader::default().whole(output.as_bytes(), b"") {
            Some(Reply::Answer(answer)) => answer.to_string(),
            _ => "?".into(),
        }
    }

    #[test]
    fn common_spellings_are_read() {
        #[rustfmt::skip]
        let table: [(&str, &[&str]); 6] = [
            ("3", &["3", "3.0", "3.", "(num 3)", "(numV 3)", "(num-val 3)", "#(struct:numV 3)", "NumVal: 3", "3n", "+3",
                "(+ 1 2)\nThe value is 3.0\n\n", "\x1b[33m3\x1b[39m\r\n", "- : int = 3", "=> 3", "Int(3)", "3e0"]),
            ("-3", &["-3", "~3", "−3", "NumV (-3)", "(numV -3)", "-3.00"]),
            ("10000000000", &["1.0E10", "1e+10"]),
            ("<fun>", &["<fun>", "#<procedure:f>", "(closureV 'x (num 1) (mtSub))", "[Function: f]", "'function",
                "<function run.<locals>.f at 0x7f01>", "#(struct:proc-val #(struct:procedure x))", "Closure(x, 1)",
                "- : int -> int = <fun>", "<__main__.Closure object at 0x7f01>"]),
            ("error", &["error", "Error: line 3", "ZeroDivisionError: division by zero", "function expected, got 3",
                "unbound variable x1", "error: (closureV 1)"]),
            ("?", &["", "1 2", "(v*s (numV 2) (asto 1 (mtSto)))", "3.5", "7/2", "x1", "(- 3)", "1,000", "NaN", "0x10",
                "Infinity", "1e999", "\u{fffd} 3", "true"]),
        ];
        for (answer, outputs) in table {
            for output in outputs {
                assert_eq!(read(output), answer, "{output:?}");
            }
        }
    }
}
