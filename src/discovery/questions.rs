//! The first thing that a target is asked: the signs of each language, and one sum in each syntax and spelling.

use bigstep_spec::{Error, Expr, Feature, Language, Limits, Rules};

use super::draft::Draft;
use super::spellings;
use super::study::{Study, shows};
use crate::judge::probes::program;
use crate::targets::Exchange;
use crate::terms::Terms;

/// Each gives `ANSWER`, which is not in its text, so that an echo cannot pass for it.
const SUMS: [(Feature, &str); 2] = [(Feature::Sub, "500 - 127"), (Feature::Add, "250 + 123")];
pub(super) const ANSWER: &str = "373";

/// Programs that give 373 only with a working environment, each with the feature that it needs.
const WITH_NAMES: [(Feature, &str); 4] = [
    (Feature::Let, "let a = 373 in a end"),
    (Feature::Let, "let a = 1 in let b = 373 in let c = 2 in b end end end"),
    (Feature::Fun, "(fun a => a)(373)"),
    (Feature::Fun, "(fun a => fun b => a)(373)(1)"),
];

/// The syntaxes of courses, and those of languages that people write programs in.
pub(super) const COURSES: [&str; 7] = ["simpl", "plai", "json", "eopl", "abt", "plai-abstract", "plai-round"];
pub(super) const LANGUAGES: [&str; 6] = ["python", "javascript", "lua", "scheme", "racket", "ocaml"];

pub(super) struct Question {
    /// With the syntax and the spelling.
    pub draft: Draft,
    pub program: Expr,
    pub text: String,
    pub answer: String,
    /// Whether the host language of a driver could work it out by itself.
    pub looks_like_code: bool,
}

impl Question {
    /// `None` if the syntax of `draft` cannot write `program`.
    pub fn about(draft: &Draft, program: Expr) -> Result<Option<Question>, Error> {
        let rules = Rules::compose(draft.terms.language(), &[])?;
        let answer = rules.run(&program, &Limits::DEFAULT)?.outcome.to_string();
        let text = draft.writer()?.write(&program, 0);
        Ok(text.map(|text| Question { draft: draft.clone(), program, text, answer, looks_like_code: true }))
    }

    pub fn is_answered_in(&self, exchange: &Exchange) -> bool {
        match self.draft.terms.language().prints {
            true => shows(&exchange.stdout, &self.answer),
            false => holds(exchange, &self.answer),
        }
    }
}

/// The signs of `language`, in each syntax that writes them differently. For one that the user has named, its plainest
/// programs will do too.
pub(super) fn signs(draft: &Draft, language: &'static Language) -> Result<Vec<Question>, Error> {
    let is_named = draft.terms.language.is_some();
    let plainest = language.in_order(language.features).into_iter().take(is_named.into());
    let programs: Vec<Expr> = language
        .samples
        .signs
        .iter()
        .cloned()
        .chain(plainest.flat_map(|feature| language.probes(feature)))
        .collect();
    let others = language.syntaxes.iter().map(|(name, _)| name).filter(|_| draft.syntax.is_empty());
    let mut all: Vec<Question> = Vec::new();
    for syntax in [&draft.syntax].into_iter().chain(others) {
        let terms = Terms { language: Some(language), ..draft.terms.clone() };
        let draft = Draft { syntax: syntax.clone(), terms, ..draft.clone() };
        for program in &programs {
            let question = Question::about(&draft, program.clone())?;
            all.extend(question.filter(|new| all.iter().all(|known| known.text != new.text)));
        }
    }
    Ok(all)
}

/// The likeliest first. A syntax that `draft` has already is the only one.
pub(super) fn sums(draft: &Draft, syntaxes: &[&str]) -> Result<Vec<Question>, Error> {
    let given = [draft.syntax.as_str()];
    let mut all = Vec::new();
    for (order, (feature, sum)) in SUMS.into_iter().enumerate() {
        for syntax in if draft.syntax.is_empty() { syntaxes } else { &given } {
            for spelling in spellings::of(syntax, feature) {
                let draft = Draft { syntax: syntax.to_string(), ..draft.spelled(&spelling.templates) };
                let writer = draft.writer()?;
                let Some(text) = writer.write(&program(sum), 0) else { continue };
                let looks_like_code =
                    writer.dialect.native != Some(bigstep_spec::Syntax::Json) && text.contains(['+', '-']);
                all.push((
                    (!spelling.templates.is_empty(), order),
                    Question { draft, program: program(sum), text, answer: ANSWER.into(), looks_like_code },
                ));
            }
        }
    }
    all.sort_by_key(|(rank, _)| *rank);
    Ok(all.into_iter().map(|(_, question)| question).collect())
}

/// Questions that take more than a sum does, each in the ways in which it may be spelled.
pub(super) fn further(draft: &Draft) -> Result<Vec<Vec<Question>>, Error> {
    let language = draft.terms.language();
    if language.prints {
        let probes = language
            .usual_features()
            .iter()
            .filter_map(|feature| language.probes(feature).into_iter().next());
        return probes.map(|probe| Ok(Question::about(draft, probe)?.into_iter().collect())).collect();
    }
    let ways = |(feature, text): (Feature, &str)| {
        let all = spellings::of(&draft.syntax, feature).into_iter();
        all.filter_map(|spelling| {
            Question::about(&draft.spelled(&spelling.templates), program(text)).transpose()
        })
        .collect()
    };
    WITH_NAMES.into_iter().map(ways).collect()
}

/// Two syntaxes may write a sum alike, as `(- 500 127)`. If no name can be bound in the one that was found, this takes
/// another in which one can.
pub(super) fn reconsider_syntax(study: &mut Study, given: &Draft, sum: &Expr) -> Result<(), Error> {
    let found = study.draft.clone();
    let text = study.writer().write(sum, 0);
    let open =
        Draft { syntax: given.syntax.clone(), expressions: given.expressions.clone(), ..found.clone() };
    let mut rivals = sums(&open, &[&COURSES[..], &LANGUAGES].concat())?;
    rivals.retain(|rival| rival.draft.syntax != found.syntax && Some(&rival.text) == text.as_ref());
    if rivals.is_empty() || binds_names(study) {
        return Ok(());
    }
    for Draft { syntax, expressions, .. } in rivals.into_iter().map(|rival| rival.draft) {
        if study.attempt(Draft { syntax, expressions, ..found.clone() }, binds_names) {
            break;
        }
    }
    Ok(())
}

fn binds_names(study: &mut Study) -> bool {
    let draft = study.draft.clone();
    let binds = WITH_NAMES.into_iter().any(|(feature, text)| {
        spellings::of(&draft.syntax, feature).iter().any(|spelling| {
            let gives_answer =
                |study: &mut Study| study.hear(&program(text)).is_some_and(|said| said.reply.is_value());
            study.attempt(draft.spelled(&spelling.templates), gives_answer)
        })
    });
    study.adopt(draft).is_ok() && binds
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
