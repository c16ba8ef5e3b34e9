//! Finds which language that prints a target runs, by the programs that only one language would run.

use std::time::Duration;

use bigstep_spec::{Error, Expr, Language};

use super::draft::Draft;
use super::questions::Question;
use super::study::Study;
use crate::answer::Trouble;
use crate::interrupt;
use crate::target::Exchange;
use crate::target::command::launch::Mode;
use crate::terms::Terms;

/// The built-in languages that print.
pub(super) fn languages() -> Result<Vec<&'static Language>, Error> {
    let all = Language::built_in().into_iter().map(|name| Language::open(&name, "".as_ref()));
    Ok(all.collect::<Result<Vec<_>, _>>()?.into_iter().filter(|own| own.prints).collect())
}

/// The signs of `language`, in each syntax that writes them differently. For one that the user has named, its plainest
/// programs will do too.
pub(super) fn questions(draft: &Draft, language: &'static Language) -> Result<Vec<Question>, Error> {
    let is_named = draft.terms.language.is_some();
    let plainest = language.in_order(language.features).into_iter().take(is_named.into());
    let programs: Vec<Expr> =
        language.samples.signs.iter().cloned().chain(plainest.flat_map(|own| language.probes(own))).collect();
    let others = language.syntaxes.iter().map(|(name, _)| name).filter(|_| draft.syntax.is_empty());
    let mut all: Vec<Question> = Vec::new();
    for syntax in [&draft.syntax].into_iter().chain(others) {
        let terms = Terms { language: Some(language), ..draft.terms.clone() };
        let draft = Draft { syntax: syntax.clone(), terms, ..draft.clone() };
        for program in &programs {
            let question = Question::about(&draft, program.clone())?;
            all.extend(question.filter(|new| all.iter().all(|own| own.text != new.text)));
        }
    }
    Ok(all)
}

/// What has come of giving signs to one command.
#[derive(Default)]
pub(super) struct Trials {
    pub tried: Vec<Exchange>,
    /// The ways of giving a program in which it has not come to an end.
    endless: Vec<Vec<String>>,
    /// Whether it has been seen to start, and then to go round at the end of its input.
    goes_round: bool,
}

impl Trials {
    /// The target with a sign of `language` that it has run.
    pub fn recognise(
        &mut self,
        draft: &Draft,
        language: &'static Language,
    ) -> Result<Option<(Study, Expr)>, Error> {
        let is_placed = draft.driver.is_some()
            || matches!(draft.mode, Some(Mode::Jsonl | Mode::Lines))
            || draft.command.iter().any(|word| word.contains("{}") || word.contains("{program}"));
        let file = || "{}".to_owned();
        let after_words = language.subcommands.iter().map(|word| vec![word.clone(), file()]);
        let places = [vec![file()], Vec::new()].into_iter().chain(after_words);
        let questions = questions(draft, language)?;
        for place in places.filter(|place| place.is_empty() || !is_placed) {
            for question in &questions {
                if self.endless.contains(&place) || interrupt::requested() {
                    break;
                }
                let found =
                    Draft { command: [&draft.command[..], &place].concat(), ..question.draft.clone() };
                if let Some(study) = self.ask(found, question, &place)? {
                    return Ok(Some((study, question.program.clone())));
                }
            }
        }
        Ok(None)
    }

    fn ask(&mut self, draft: Draft, question: &Question, place: &[String]) -> Result<Option<Study>, Error> {
        let startup_timeout = self.goes_round.then_some(Duration::from_secs(1)).or(draft.startup_timeout);
        let mut study = Study::open(Draft { startup_timeout, ..draft.clone() })?;
        let Some(exchange) = study.hear(&question.program) else {
            return study.command.starts().map(|()| None);
        };
        let is_endless = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
        // A prompt that goes round has answered before that, and is then run line by line.
        let may_be_prompt = place.is_empty() && !exchange.stdout.is_empty();
        if question.is_answered_in(&exchange) && (!is_endless || may_be_prompt) {
            return Study::open(Draft { mode: draft.mode.or(is_endless.then_some(Mode::Lines)), ..draft })
                .map(Some);
        }
        self.goes_round |= is_endless && !exchange.stdout.is_empty();
        self.endless.extend((is_endless && !may_be_prompt).then(|| place.to_vec()));
        self.tried.push(exchange);
        Ok(None)
    }

    /// For a language that the user has named.
    pub fn refusal(&self, language: &Language) -> Error {
        let shown: String =
            self.tried.iter().take(2).map(|said| format!("It tried:\n{}", said.to_text())).collect();
        Error::new(format!(
            "the command does not run the plainest programs of `{}`, in a file or on standard input.\n{shown}\
             Put `{{}}` where the command takes a file. If it is slow to start, pass --startup-timeout.",
            language.name
        ))
    }
}
