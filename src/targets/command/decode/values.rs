//! Reads the value of a program out of a line such as `3`, `(numV 3)` or `#<procedure>`, in a language that
//! does not print.
//!
//! The host language is the one in which the target is written. `Reply::Foreign` is a value that the tested language
//! does not have, such as `NaN`. The outline of a line is the line with all its numbers made the same.

use bigstep_spec::text::{clip, integer};
use bigstep_spec::{ErrorKind, Int, Spellings};

use super::conventions::Conventions;
use super::roles::{Line, LineRole};
use super::text::{outline, pattern, words};
use crate::answer::{Answer, Reply, Trouble};
use crate::targets::command::patterns::{Patterns, StreamPatterns, matches};
use crate::targets::noise::Noise;

/// Reading a longer number would take too long.
const MOST_DIGITS: usize = 100_000;

/// What is known of how one target prints values.
pub(super) struct ValueReader<'v> {
    pub conventions: &'v Conventions,
    pub patterns: &'v Patterns,
    /// How the language writes its own values.
    pub spellings: &'v Spellings,
}

/// An error, of the kind that `text` names if it names one.
pub(super) fn error(text: &str) -> Reply {
    let kind =
        pattern!("unbound-variable|division-by-zero|not-a-function|not-a-number|arity-mismatch").find(text);
    Reply::Answer(Answer::Error(kind.and_then(|kind| kind.as_str().parse::<ErrorKind>().ok())))
}

/// The trouble for a line that cannot be read. It quotes at most 120 characters of the line.
fn unreadable(why: &str, line: &str) -> Reply {
    Reply::Trouble(Trouble::Unreadable, format!("{why}: {}", clip(line, 120)))
}

/// The reply for a `token` of `line`. `3`, `~3` (minus 3 in ML), `3n` and `3L` (large integers), `3.0` and `3e2`
/// are integers; `3.5` and `7/2` are not.
fn number(token: &str, line: &str) -> Reply {
    let token = token.trim().trim_start_matches('+').trim_end_matches(['n', 'L']).replace(['~', '−'], "-");
    let whole = token
        .split_once('.')
        .filter(|(_, decimals)| decimals.bytes().all(|b| b == b'0'))
        .map_or(&*token, |(whole, _)| whole);
    let double = || token.parse::<f64>().ok().filter(|x| x.is_finite());
    let exact = || double().filter(|x| x.fract() == 0.0).and_then(|x| format!("{x:.0}").parse::<Int>().ok());
    match (token.len() < MOST_DIGITS).then(|| integer(whole).or_else(exact)).flatten() {
        Some(n) => Reply::Answer(Answer::Int(n)),
        None if double().is_some() || pattern!(r"^-?\d+/\d+$").is_match(&token) => {
            Reply::Foreign(clip(&token, 120))
        }
        None => unreadable("unreadable output", line),
    }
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

impl ValueReader<'_> {
    /// The answer in the lines of one program, if it has any. The other lines of output are added to `passed_over`.
    pub fn read(
        &self,
        stdout: &[Line],
        stderr: &[Line],
        passed_over: &mut Vec<(Noise, String)>,
    ) -> Option<Reply> {
        let is_output = |line: &&Line| line.role == LineRole::Output && !line.text().trim().is_empty();
        let output: Vec<&Line> = stdout.iter().filter(is_output).collect();
        let may_be_message = self.conventions.reports.on_stdout && !self.conventions.has_unknown_stdout;
        // The first line of a message may say what it is, and the last may look like a value.
        if let [first, _, ..] = output[..]
            && may_be_message
            && self.by_pattern(&self.patterns.stdout, first).is_none()
            && self.spelled(first.text().trim()).is_error()
        {
            return Some(error(first.text()));
        }
        let matched =
            output.iter().rev().find_map(|line| Some((*line, self.by_pattern(&self.patterns.stdout, line)?)));
        let on_stderr = || {
            stderr.iter().rev().find_map(|line| Some((line, self.by_pattern(&self.patterns.stderr, line)?)))
        };
        let (answer, reply) =
            matched.or_else(on_stderr).or_else(|| Some((*output.last()?, self.unmatched(output.last()?))))?;
        let others = output.iter().filter(|line| !std::ptr::eq(**line, answer) && !reply.is_error());
        passed_over.extend(others.map(|line| (Noise::BeforeValue, line.text().to_owned())));
        Some(reply)
    }

    /// The integer on `line`, if it is written as the controls' values are.
    pub fn integer(&self, line: &Line) -> Option<Reply> {
        let is_like_values = self.conventions.value_outlines.contains(&outline(line.text()));
        let reply = self.by_pattern(&self.patterns.stdout, line).unwrap_or_else(|| self.unmatched(line));
        (is_like_values && reply.is_integer()).then_some(reply)
    }

    /// What `line` says by the target file's patterns. A printed closure may hold numbers, so the pattern for
    /// functions comes first.
    fn by_pattern(&self, patterns: &StreamPatterns, line: &Line) -> Option<Reply> {
        let forms = [line.written.trim(), line.text().trim()];
        if forms.iter().any(|form| matches(&patterns.function, form)) {
            return Some(Reply::Answer(Answer::Function));
        }
        let value = patterns.value.as_ref()?;
        let Some(groups) = forms.iter().find_map(|form| value.captures(form)) else {
            return host_value(forms[0]).filter(|(_, rest)| value.is_match(rest)).map(|(foreign, _)| foreign);
        };
        // The value is the first group that has matched, or else the whole match.
        let text = groups.iter().skip(1).flatten().next().or(groups.get(0))?.as_str();
        Some(self.declared(text).unwrap_or_else(|| number(text, forms[0])))
    }

    /// What a line says that no pattern has matched. If there is a pattern for values, a number does not
    /// count.
    fn unmatched(&self, line: &Line) -> Reply {
        match self.spelled(line.text().trim()) {
            Reply::Answer(Answer::Int(_)) if self.patterns.stdout.value.is_some() => {
                unreadable("no match for the pattern", line.written.trim())
            }
            reply => reply,
        }
    }

    /// The reply for `text`, if it spells a value of a kind that the language declares beyond integers and functions.
    fn declared(&self, text: &str) -> Option<Reply> {
        self.spellings.recognise(text).then(|| Reply::Answer(Answer::Value(text.to_owned())))
    }

    /// Whether `line` is a message in words that no value has, in whatever human language.
    fn is_prose(&self, line: &str) -> bool {
        let Conventions { value_words, value_outlines, .. } = self.conventions;
        let opening = line.split(['(', '[', '{', '<']).next().unwrap_or("");
        let foreign = words(opening).filter(|word| word.chars().count() > 1 && !value_words.contains(*word));
        // Words that signs join, as in `pair@2@true`, are no sentence. Some scripts have no spaces, though.
        let is_one_token = line.is_ascii() && !line.contains(' ');
        !value_outlines.is_empty()
            && line.starts_with(char::is_alphabetic)
            && !is_one_token
            && foreign.count() >= 2
    }

    /// What `line` says in the spellings that need no pattern.
    pub fn spelled(&self, line: &str) -> Reply {
        if let Some(reply) = self.declared(line) {
            return reply;
        } else if let Some(n) = integer(line)
            && line.len() < MOST_DIGITS
        {
            return Reply::Answer(Answer::Int(n));
        } else if line.contains('\u{fffd}') {
            return unreadable("bytes that are not UTF-8", line);
        } else if pattern!(r"(?i)^\W*[\w.]*(error|exception)\b").is_match(line) {
            return error(line);
        }
        // A function as hosts print it: `#<procedure:f>`, `(closureV …)` or `<function f>`.
        let bracketed =
            pattern!(r"(?i)^(.*[=:] *)?('?#?[<(\[{]+)(struct:|\w+\.)*(fun|clo|proc|lambda|lam\b|λ)");
        let complaint = pattern!(
            r"(?i)\b(error|exception|unbound|undefined \w+|is undefined|unknown|invalid|cannot|expected|expects|not an?|by zero|free (identifier|variable)|no binding|arity)\b"
        );
        // A function without brackets, such as `Closure(x, 1)`.
        let bare =
            pattern!(r"(?i)^'?v?(fun|function|closure|clo|clos|proc|procedure|lambda)(v|val|value)?\b");
        if bracketed.is_match(line) || (bare.is_match(line) && !complaint.is_match(line)) {
            return Reply::Answer(Answer::Function);
        }
        // `host_value` has put a 0 in place of the host's value. That 0 has to be bare, or wrapped as in `Num(0)`.
        let is_like_value = |line: &str| {
            pattern!(r"^(\W*|\W*[\w:-]+ *\( *|\W*\([\w:-]+ +)0\W*$").is_match(line)
                || self.conventions.value_outlines.contains(&outline(line))
        };
        if let Some((value, _)) = host_value(line).filter(|(_, rest)| is_like_value(rest)) {
            return value;
        } else if complaint.is_match(line) || self.is_prose(line) {
            return error(line);
        }
        let mut numbers = pattern!(r"(?:[-−] +)?[-−~+\w.]*\d[-+\w./]*").find_iter(line);
        match (numbers.next(), numbers.next()) {
            (Some(only), None) => number(only.as_str(), line),
            (Some(_), Some(_)) => unreadable("more than one number", line),
            _ => unreadable("unreadable output", line),
        }
    }
}
