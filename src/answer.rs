//! What a target says about a program: the public `Answer`, and the harness's `Reply`, which also covers
//! crashes and time-outs.

use std::fmt;

use bigstep_spec::{ErrorKind, Failure, Int, Observed, Outcome};

/// What an interpreter says that a program comes to.
///
/// ```
/// assert_eq!(bigstep::Answer::from(42).to_string(), "42");
/// assert_eq!(bigstep::Answer::Error(None).to_string(), "error");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// An integer.
    Int(Int),
    /// Any function.
    Function,
    /// An error. Its kind matters only with [`Check::strict_errors`](crate::Check::strict_errors).
    Error(Option<ErrorKind>),
    /// A value that the [language](crate::Check::language) declares, as it is written there. Spaces do not count.
    Value(String),
    /// In a language that prints: all that the program printed, with a line end after each line, and how it finished.
    ///
    /// ```
    /// use bigstep::{Answer, Finish};
    /// assert_eq!(Answer::Printed("1\n".into(), Finish::RuntimeError).to_string(), "1\nrun-time error");
    /// ```
    Printed(String, Finish),
}

/// How a program that prints has finished. The kinds of error are told apart only with
/// [`Check::strict_errors`](crate::Check::strict_errors).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finish {
    /// With no error.
    Normal,
    /// With an error that may be of either kind.
    Error,
    /// With an error that was found before the program ran.
    StaticError,
    /// With an error while it ran.
    RuntimeError,
}

impl Finish {
    pub(crate) fn of(observed: &Observed) -> Finish {
        match observed.ending() {
            Ok(_) => Finish::Normal,
            Err(Failure::Static(_)) => Finish::StaticError,
            Err(_) => Finish::RuntimeError,
        }
    }

    pub(crate) fn error(self) -> Option<&'static str> {
        match self {
            Finish::Normal => None,
            Finish::Error => Some("error"),
            Finish::StaticError => Some("static error"),
            Finish::RuntimeError => Some("run-time error"),
        }
    }
}

impl Answer {
    pub(crate) fn of_lines<S: AsRef<str>>(lines: impl IntoIterator<Item = S>, finish: Finish) -> Answer {
        Answer::Printed(
            lines.into_iter().fold(String::new(), |text, line| text + line.as_ref() + "\n"),
            finish,
        )
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Answer {
            fn from(n: $integer) -> Answer {
                Answer::Int(n.into())
            }
        }
    )*};
}

from_integers!(i32, i64, i128, Int);

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        match outcome {
            Outcome::Int(n) => Answer::Int(n),
            Outcome::Error(kind) => Answer::Error(Some(kind)),
            Outcome::Function => Answer::Function,
            // An outcome beyond the core's is `Printed` if it has output, fails, or has no value to show.
            // Otherwise it is a plain value.
            Outcome::Other(observed)
                if !observed.output().is_empty()
                    || !observed.ending().is_ok_and(|value| !value.is_empty()) =>
            {
                Answer::of_lines(observed.lines(), Finish::of(&observed))
            }
            other => Answer::Value(other.to_string()),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Int(n) => write!(f, "{n}"),
            Answer::Function => f.write_str("<fun>"),
            Answer::Value(text) => f.write_str(text),
            Answer::Printed(text, finish) => {
                f.write_str(&text.lines().chain(finish.error()).collect::<Vec<_>>().join("\n"))
            }
            Answer::Error(None) => f.write_str("error"),
            Answer::Error(Some(kind)) => write!(f, "error: {kind}"),
        }
    }
}

/// A way in which a target gives no answer. Each counts as a failure, except that a compiler may refuse a
/// program that has an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// The target has died by its own fault, or has shown a stack trace although it has its own way to report errors.
    Crash,
    /// Death by a signal of the operating system, which a person, a scheduler or the system sends.
    Killed,
    /// It has not answered within the time-out.
    Hang,
    /// It has printed without end.
    Flood,
    /// It has ended well, and printed nothing where a value was due.
    Silence,
    /// It has printed something that is neither a value nor an error.
    Unreadable,
    /// The compiler that the program went through has ended with an error.
    Refusal,
}

impl Trouble {
    /// Whether a busy machine could be the whole cause, so that one such reply proves nothing.
    pub fn may_be_chance(self) -> bool {
        matches!(self, Trouble::Hang | Trouble::Killed)
    }
}

/// What has come of putting one program to a target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Answer(Answer),
    /// A value that the language does not have, such as `NaN` or `3.5`. It is a wrong answer like any other.
    Foreign(String),
    /// Output and then an error: the output, the kind of the error, and those words of its message that do
    /// not depend on the program.
    Complained(String, Finish, String),
    /// No answer. The text says what happened, in words that can follow "got" in a report.
    Trouble(Trouble, String),
    /// The program could not be put to the target, or the run was interrupted. This says nothing of the target.
    Unsent,
    /// The target does not support the program, for this reason. That is no failure.
    Declined(String),
}

impl Reply {
    pub fn trouble(&self) -> Option<Trouble> {
        if let Reply::Trouble(trouble, _) = self { Some(*trouble) } else { None }
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Reply::Answer(Answer::Error(_)))
            || self.printed().is_some_and(|(_, finish)| finish != Finish::Normal)
    }

    /// Its output and how it finished. `None` for an integer, a function, or no answer at all.
    pub fn printed(&self) -> Option<(&str, Finish)> {
        match self {
            Reply::Answer(Answer::Printed(text, finish)) | Reply::Complained(text, finish, _) => {
                Some((text, *finish))
            }
            Reply::Answer(Answer::Value(text)) | Reply::Foreign(text) => Some((text, Finish::Normal)),
            Reply::Answer(Answer::Error(_)) => Some(("", Finish::Error)),
            _ => None,
        }
    }

    /// Whether it is of the kind that a person reads most easily: an integer, or output with no error.
    pub fn is_plain(&self) -> bool {
        matches!(self, Reply::Answer(Answer::Int(_) | Answer::Printed(_, Finish::Normal)))
    }

    /// Whether it says nothing of how the target runs the program.
    pub fn is_void(&self) -> bool {
        matches!(self, Reply::Unsent | Reply::Declined(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Reply::Answer(Answer::Int(_)))
    }

    pub fn is_value(&self) -> bool {
        matches!(self, Reply::Answer(_) | Reply::Foreign(_)) && !self.is_error()
    }

    pub fn is_hang(&self) -> bool {
        self.trouble() == Some(Trouble::Hang)
    }

    pub fn may_be_chance(&self) -> bool {
        self.trouble().is_some_and(Trouble::may_be_chance)
    }

    /// Whether both replies say the same. Memory addresses change from run to run, and the words of a trouble
    /// or an error may hold times, so those do not count.
    pub fn repeats(&self, other: &Reply) -> bool {
        let steady = |reply: &Reply| {
            // `printed` drops the kind of such an error, so it is left to the exact comparison below.
            if matches!(reply, Reply::Answer(Answer::Error(_))) {
                return None;
            }
            let (text, finish) = reply.printed()?;
            Some((text.lines().map(without_addresses).collect::<Vec<_>>(), finish))
        };
        self == other
            || steady(self).is_some_and(|these| Some(these) == steady(other))
            || (self.trouble().is_some() && self.trouble() == other.trouble())
    }
}

/// Whether `line` says what `expected` does, in whatever spelling: `12.0` and `(num 12)` both say 12. A
/// prompt may stand before it.
pub(crate) fn echoes(line: &str, expected: &str) -> bool {
    let line = line.trim_start_matches(['>', ' ']).trim_end();
    let is_wrapped =
        || numerals(line).eq([expected]) && !line.split(|c: char| !c.is_alphabetic()).any(names_error);
    line.eq_ignore_ascii_case(expected)
        || line.parse::<f64>().is_ok_and(|number| Ok(number) == expected.parse())
        || is_wrapped()
}

/// The numbers in `text`, without a fraction that is zero.
pub(crate) fn numerals(text: &str) -> impl Iterator<Item = &str> {
    let all = text.split(|c: char| !c.is_ascii_digit() && !"-.".contains(c));
    all.filter(|word| word.ends_with(|c: char| c.is_ascii_digit()))
        .map(|word| word.strip_suffix(".0").unwrap_or(word))
}

/// Whether `word` is like `error`, `TypeError` or `Exception`.
pub(crate) fn names_error(word: &str) -> bool {
    ["error", "exception"].iter().any(|sign| word.to_lowercase().contains(sign))
}

/// Whether `line` starts with the kind of an error, as `TypeError: …` does.
pub(crate) fn is_headline(line: &str) -> bool {
    line.split_once(": ").is_some_and(|(kind, _)| names_error(kind) && !kind.contains(char::is_whitespace))
}

/// In a line that is kept for comparing, this stands for a word that changes from run to run.
pub(crate) const ANY: &str = "$any";

/// `line` with `ANY` for each long word that has a digit, as an address or a hash does. A number stays as it
/// is.
pub(crate) fn without_addresses(line: &str) -> String {
    let is_address = |word: &str| {
        word.len() >= 6 && word.contains(|c: char| c.is_ascii_digit()) && line.parse::<f64>().is_err()
    };
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        if is_address(word) { [ANY, &piece[word.len()..]].concat() } else { piece.to_owned() }
    };
    line.split_inclusive(|c: char| !c.is_ascii_alphanumeric()).map(piece).collect()
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reply::Answer(answer) => answer.fmt(f),
            Reply::Foreign(what) | Reply::Trouble(_, what) => f.write_str(what),
            Reply::Complained(text, finish, _) => Answer::Printed(text.clone(), *finish).fmt(f),
            Reply::Unsent => f.write_str("nothing, as it was not sent"),
            Reply::Declined(why) => write!(f, "nothing, as the target skips it: {why}"),
        }
    }
}
