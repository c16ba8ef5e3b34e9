//! How a failure looks from outside.

use crate::answer::{Finish, Reply, Trouble};
use crate::judge::{Contract, Observation};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::diagnosis) enum Symptom {
    Trouble(Trouble),
    /// An error where there should be none, or none yet, or a refusal to compile, with the gist of its message.
    Error(String),
    /// The program should have been refused, or have failed at that point.
    NoError,
    /// With what should have come.
    WrongAnswer(Line),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::diagnosis) enum Line {
    Number,
    Keyword,
    Other,
}

impl Symptom {
    pub fn of(contract: &Contract, seen: &Observation) -> Symptom {
        if let Reply::Trouble(Trouble::Refusal, words) = &seen.reply {
            return Symptom::Error(words.clone());
        }
        let expected = seen.expected.observed().filter(|_| contract.language().prints);
        let (Some(expected), Some((text, finish))) = (expected, seen.reply.printed()) else {
            return seen.reply.trouble().map_or(Symptom::WrongAnswer(Line::Other), Symptom::Trouble);
        };
        let at = seen.wrong_line.unwrap_or(usize::MAX);
        match (expected.lines().nth(at), text.lines().nth(at), &seen.reply) {
            (None, Some(_), _) if seen.expected.is_error() => Symptom::NoError,
            (None, None, _) if finish == Finish::Normal => Symptom::NoError,
            (_, None, Reply::Complained(.., gist)) => Symptom::Error(gist.clone()),
            (_, None, _) if finish != Finish::Normal => Symptom::Error(String::new()),
            (Some(line), ..) if line.parse::<f64>().is_ok() => Symptom::WrongAnswer(Line::Number),
            (Some(line), ..)
                if contract.language().concrete.as_ref().is_some_and(|own| own.lexicon.is_keyword(line)) =>
            {
                Symptom::WrongAnswer(Line::Keyword)
            }
            _ => Symptom::WrongAnswer(Line::Other),
        }
    }

    /// Whether shrinking may lead from one to the other.
    pub fn is_like(&self, other: &Symptom) -> bool {
        self == other || matches!((self, other), (Symptom::WrongAnswer(_), Symptom::WrongAnswer(_)))
    }
}
