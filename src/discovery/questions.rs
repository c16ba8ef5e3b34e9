//! The first thing that a target is asked: one sum, in each syntax and spelling that it might take.

use bigstep_spec::{Error, Expr, Feature};

use super::draft::Draft;
use super::spellings;
use crate::dialect::Writer;
use crate::judge::probes::program;
use crate::target::Exchange;

/// Each gives `ANSWER`, which is not in its text, so that an echo cannot pass for it.
const SUMS: [(Feature, &str); 2] = [(Feature::Sub, "500 - 127"), (Feature::Add, "250 + 123")];
pub(super) const ANSWER: &str = "373";

/// The syntaxes of courses, and those of languages that people write programs in.
pub(super) const COURSES: [&str; 7] = ["simpl", "plai", "json", "eopl", "abt", "plai-abstract", "plai-round"];
pub(super) const LANGUAGES: [&str; 6] = ["python", "javascript", "lua", "scheme", "racket", "ocaml"];

pub(super) struct Question {
    /// With the syntax and the spelling.
    pub draft: Draft,
    pub program: Expr,
    pub text: String,
    /// Whether the host language of a driver could work it out by itself.
    pub looks_like_code: bool,
}

/// The likeliest first. A syntax that `draft` has already is the only one.
pub(super) fn all(draft: &Draft, syntaxes: &[&str]) -> Result<Vec<Question>, Error> {
    let given = [draft.syntax.as_str()];
    let mut all = Vec::new();
    for (order, (feature, sum)) in SUMS.into_iter().enumerate() {
        for syntax in if draft.syntax.is_empty() { syntaxes } else { &given } {
            for spelling in spellings::of(syntax, feature) {
                let draft = Draft { syntax: syntax.to_string(), ..draft.spelled(&spelling.templates) };
                let description = draft.open()?;
                let writer = Writer::new(description.dialect, &description.terms.bounds);
                let Some(text) = writer.write(&program(sum), 0) else { continue };
                let looks_like_code =
                    writer.dialect.native != Some(bigstep_spec::Syntax::Json) && text.contains(['+', '-']);
                all.push((
                    (!spelling.templates.is_empty(), order),
                    Question { draft, program: program(sum), text, looks_like_code },
                ));
            }
        }
    }
    all.sort_by_key(|(rank, _)| *rank);
    Ok(all.into_iter().map(|(_, question)| question).collect())
}

/// The places in `text` where `number` stands by itself.
pub(super) fn places<'t>(text: &'t str, number: &'t str) -> impl DoubleEndedIterator<Item = usize> + 't {
    let is_apart = |c: Option<char>| c.is_none_or(|c| !c.is_alphanumeric() && c != '-');
    let found: Vec<usize> = text.match_indices(number).map(|(at, _)| at).collect();
    // A colour code ends in a letter.
    found.into_iter().filter(move |at| {
        (is_apart(text[..*at].chars().next_back()) || text.contains('\x1b'))
            && text[at + number.len()..].chars().next().is_none_or(|c| !c.is_ascii_digit())
    })
}

pub(super) fn holds(exchange: &Exchange, number: &str) -> bool {
    [&exchange.stdout, &exchange.stderr].iter().any(|text| places(text, number).next().is_some())
}
