//! The first things that `init` asks a target: the signs of each language, and a sum such as `500 - 127` in each
//! syntax and spelling. A spelling is one way to write a construct in a syntax, such as `plus` for `+`.

use bigstep_spec::{Error, Expr, Feature, Language, Limits, Rules, Sample};

use super::draft::Draft;
use super::session::{Session, shows};
use super::spellings;

use crate::settings::Settings;
use crate::targets::Exchange;
use crate::targets::command::decode::line_with_type_of_numbers;

/// The syntaxes that interpreters of courses take.
pub(super) const COURSES: [&str; 7] = ["simpl", "plai", "json", "eopl", "abt", "plai-abstract", "plai-round"];
/// The dialects that write `simpl` in a real language.
pub(super) const LANGUAGES: [&str; 6] = ["python", "javascript", "lua", "scheme", "racket", "ocaml"];

/// A program to try, with the answer that shows that the target has run it.
#[derive(Clone)]
pub(super) struct Question {
    /// The target file under which it is asked, which has its language, syntax and spelling.
    pub draft: Draft,
    pub program: Expr,
    pub text: String,
    pub answer: String,
    /// Whether the language of a driver, such as Python, could work out the text by itself if it is not quoted.
    pub looks_like_code: bool,
}

impl Question {
    /// The question for `program`, written in style 0. `None` if the syntax of `draft` cannot write it.
    pub fn about(draft: &Draft, program: Expr) -> Result<Option<Question>, Error> {
        let rules = Rules::compose(draft.settings.language(), &[])?;
        let answer = rules.run(&program, &Limits::DEFAULT)?.outcome.to_string();
        let text = draft.writer()?.write(&program, 0);
        Ok(text.map(|text| Question { draft: draft.clone(), program, text, answer, looks_like_code: true }))
    }

    pub fn is_answered_in(&self, exchange: &Exchange) -> bool {
        // An answer that is in the text could be a piece of a message, so it has to stand alone.
        let has_value = if self.draft.settings.language().prints || self.text.contains(&self.answer) {
            shows(&exchange.stdout, &self.answer)
        } else {
            holds(exchange, &self.answer)
        };
        has_value || (self.draft.settings.types && type_line(exchange).is_some())
    }

    /// The same question, for a target that is held to the typing rules.
    pub fn checking_types(&self) -> Question {
        Question { draft: self.draft.checking_types(), ..self.clone() }
    }
}

/// The line in which the target says what a type checker says of a number, however it has ended.
pub(super) fn type_line(exchange: &Exchange) -> Option<String> {
    if exchange.raised { None } else { line_with_type_of_numbers(&exchange.stdout) }
}

pub(super) fn plainest_probe(language: &Language) -> Option<Expr> {
    language.in_order(language.features).into_iter().flat_map(|feature| language.probes(feature)).next()
}

/// The signs of `language` in the other spellings that courses have for one of their constructs. One that is a program
/// of `simpl` too is left out.
pub(super) fn respelled_signs(draft: &Draft, language: &'static Language) -> Result<Vec<Question>, Error> {
    let settings = Settings { language: Some(language), ..draft.settings.clone() };
    let draft = Draft { settings, ..draft.clone() };
    let mut all: Vec<Question> = Vec::new();
    for sign in &language.samples.signs {
        let spellings = sign.features().iter().flat_map(|feature| spellings::of(&draft.family(), feature));
        for spelling in spellings.filter(|spelling| !spelling.templates.is_empty()) {
            let question = Question::about(&draft.spelled(&spelling.templates), sign.clone())?;
            let is_new = |new: &Question| {
                all.iter().all(|known| known.text != new.text) && new.text.parse::<Expr>().is_err()
            };
            all.extend(question.filter(is_new));
        }
    }
    Ok(all)
}

/// The signs of `language`, in each syntax that writes them differently. For one that the user has named, its plainest
/// programs will do too.
pub(super) fn signs(draft: &Draft, language: &'static Language) -> Result<Vec<Question>, Error> {
    let is_named = draft.settings.language.is_some();
    // The probes of the first feature are the plainest programs. This takes that one feature, or none.
    let plainest = language.in_order(language.features).into_iter().take(is_named.into());
    let programs: Vec<Expr> = language
        .samples
        .signs
        .iter()
        .cloned()
        .chain(plainest.flat_map(|feature| language.probes(feature)))
        .collect();
    let others = if draft.syntax.is_empty() { &language.dialects.others[..] } else { &[] };
    let others = others.iter().map(|(name, _)| name);
    let mut all: Vec<Question> = Vec::new();
    for syntax in [&draft.syntax].into_iter().chain(others) {
        let settings = Settings { language: Some(language), ..draft.settings.clone() };
        let draft = Draft { syntax: syntax.clone(), settings, ..draft.clone() };
        for program in &programs {
            let question = Question::about(&draft, program.clone())?;
            all.extend(question.filter(|new| all.iter().all(|known| known.text != new.text)));
        }
    }
    Ok(all)
}

/// A sum in each of `syntaxes` and in each of its spellings, with the likeliest first. Its answer is not in
/// its text, so an echo cannot pass for it. A syntax that `draft` has already is the only one.
pub(super) fn sums(draft: &Draft, syntaxes: &[&str]) -> Result<Vec<Question>, Error> {
    let given = [draft.syntax.as_str()];
    let mut all = Vec::new();
    let rules = Rules::compose(draft.settings.language(), &[])?;
    for (order, (feature, sum)) in samples(draft, Sample::Arithmetic).enumerate() {
        let answer = rules.run(sum, &Limits::DEFAULT).map(|run| run.outcome.to_string()).unwrap_or_default();
        for syntax in if draft.syntax.is_empty() { syntaxes } else { &given } {
            for spelling in spellings::of(syntax, feature) {
                let draft = Draft { syntax: syntax.to_string(), ..draft.spelled(&spelling.templates) };
                let writer = draft.writer()?;
                let Some(text) = writer.write(sum, 0) else { continue };
                let looks_like_code =
                    writer.dialect.native != Some(bigstep_spec::Syntax::Json) && text.contains(['+', '-']);
                all.push((
                    (!spelling.templates.is_empty(), order),
                    Question { draft, program: sum.clone(), text, answer: answer.clone(), looks_like_code },
                ));
            }
        }
    }
    // The syntaxes' own spellings, which have no templates, come first. Within each half, the samples keep their order.
    all.sort_by_key(|(rank, _)| *rank);
    Ok(all.into_iter().map(|(_, question)| question).collect())
}

/// The samples of the draft's language for `purpose`, each with the one feature that it needs.
fn samples(draft: &Draft, purpose: Sample) -> impl Iterator<Item = (Feature, &'static Expr)> + use<> {
    let samples = draft.settings.language().samples.of(purpose);
    samples.filter_map(|sample| Some((sample.features().iter().next()?, sample)))
}

/// Questions that need a working environment, each in the ways in which it may be spelled.
pub(super) fn with_names(draft: &Draft) -> Result<Vec<Vec<Question>>, Error> {
    let ways = |(feature, sample): (Feature, &Expr)| {
        let all = spellings::of(&draft.syntax, feature).into_iter();
        all.filter_map(|spelling| {
            Question::about(&draft.spelled(&spelling.templates), sample.clone()).transpose()
        })
        .collect()
    };
    samples(draft, Sample::WithNames).map(ways).collect()
}

/// Two syntaxes may write a sum alike, as `(- 500 127)`. If the target binds no variable in the syntax that was
/// found, this adopts another in which it does. `given` holds only what the user has given.
pub(super) fn reconsider_syntax(session: &mut Session, given: &Draft, sum: &Expr) -> Result<(), Error> {
    let found = session.draft.clone();
    let text = session.writer().write(sum, 0);
    let open =
        Draft { syntax: given.syntax.clone(), expressions: given.expressions.clone(), ..found.clone() };
    let mut rivals = sums(&open, &[&COURSES[..], &LANGUAGES].concat())?;
    rivals.retain(|rival| rival.draft.syntax != found.syntax && Some(&rival.text) == text.as_ref());
    if rivals.is_empty() || binds_names(session) {
        return Ok(());
    }
    for Draft { syntax, expressions, .. } in rivals.into_iter().map(|rival| rival.draft) {
        if session.attempt(Draft { syntax, expressions, ..found.clone() }, binds_names) {
            break;
        }
    }
    Ok(())
}

/// Whether the target can bind a variable in some spelling of its present syntax.
fn binds_names(session: &mut Session) -> bool {
    let draft = session.draft.clone();
    let binds = samples(&draft, Sample::WithNames).any(|(feature, sample)| {
        spellings::of(&draft.syntax, feature).iter().any(|spelling| {
            let gives_answer = |session: &mut Session| {
                session.send_program(sample).is_some_and(|said| said.reply.is_value())
            };
            session.attempt(draft.spelled(&spelling.templates), gives_answer)
        })
    });
    session.adopt(draft).is_ok() && binds
}

/// The byte offsets in `text` at which `number` stands by itself.
pub(super) fn places<'t>(text: &'t str, number: &'t str) -> impl DoubleEndedIterator<Item = usize> + 't {
    let is_apart = |c: Option<char>| c.is_none_or(|c| !c.is_alphanumeric() && c != '-');
    let found: Vec<usize> = text.match_indices(number).map(|(at, _)| at).collect();
    // A terminal's colour code ends in a letter, so in a text with such codes anything may stand before the number.
    found.into_iter().filter(move |at| {
        (is_apart(text[..*at].chars().next_back()) || text.contains('\x1b'))
            && text[at + number.len()..].chars().next().is_none_or(|c| !c.is_ascii_digit())
    })
}

/// Whether `number` stands by itself anywhere in the two streams.
pub(super) fn holds(exchange: &Exchange, number: &str) -> bool {
    [&exchange.stdout, &exchange.stderr].iter().any(|text| places(text, number).next().is_some())
}
