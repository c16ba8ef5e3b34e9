//! How a failure looks from outside. While a failure is shrunk, its symptom has to stay alike.

use crate::answer::{Finish, Reply, Trouble};
use crate::judge::{Contract, Observation};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::diagnosis) enum Symptom {
    /// The target gave no answer, as when it crashes.
    Trouble(Trouble),
    /// An error where there should be none, or none yet, or a refusal to compile, with the gist of its message.
    Error(String),
    /// The program should have been refused, or have failed at that point.
    NoError,
    /// There is more output where an error should be, and then an error. Either the first error is missed, or the output is wrong.
    LateError,
    WrongAnswer,
}

impl Symptom {
    pub fn of(contract: &Contract, seen: &Observation) -> Symptom {
        if let Reply::Trouble(Trouble::Refusal, words) = &seen.reply {
            return Symptom::Error(words.clone());
        }
        // Only a language that prints has lines to compare. In any other, the symptom is a trouble or a wrong answer.
        let expected = contract.language().output_of(&seen.expected);
        let (Some(expected), Some((text, finish))) = (expected, seen.reply.printed()) else {
            return seen.reply.trouble().map_or(Symptom::WrongAnswer, Symptom::Trouble);
        };
        // The match looks at the expected and the actual line at the first difference. `None` says that the output has
        // ended there. If no line is wrong, `usize::MAX` makes both `None`, and the ending decides.
        let at = seen.wrong_line.unwrap_or(usize::MAX);
        let ends_well = finish == Finish::Normal;
        match (expected.lines().nth(at), text.lines().nth(at), &seen.reply) {
            (None, Some(_), _) if seen.expected.is_error() && !ends_well => Symptom::LateError,
            (None, Some(_), _) if seen.expected.is_error() => Symptom::NoError,
            (None, None, _) if ends_well => Symptom::NoError,
            (_, None, Reply::Complained(.., gist)) => Symptom::Error(gist.clone()),
            (_, None, _) if !ends_well => Symptom::Error(String::new()),
            _ => Symptom::WrongAnswer,
        }
    }

    /// Whether the two symptoms may come of one fault, so that shrinking may lead from one to the other.
    pub fn is_like(&self, other: &Symptom) -> bool {
        use Symptom::{LateError, NoError, WrongAnswer};
        self == other
            || matches!(
                (self, other),
                (LateError, NoError | WrongAnswer) | (NoError | WrongAnswer, LateError)
            )
    }
}
