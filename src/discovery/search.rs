//! The first step of `init` for a command: finds how it takes a program, and in which language and syntax. Each
//! guess asks a question, which is a program with a known answer: a sign, or a sum such as `500 - 127`.

use std::time::Duration;

use bigstep_spec::{Error, Expr, Language};

use super::approach::approach;
use super::draft::Draft;
use super::modes;
use super::nearest::{self, Attempt};
use super::questions::{self, COURSES, LANGUAGES, Question};
use super::session::Session;
use crate::answer::Trouble;
use crate::interrupt;
use crate::targets::Exchange;
use crate::targets::command::launch::Mode;
use crate::targets::command::program_shape::ProgramShape;

/// A command that has been seen to start, and to loop at the end of its input, is not waited for longer than this.
const KNOWN_START: Duration = Duration::from_secs(1);

/// The words that are added to a command, so that it takes a program: `{}` for a file, or `{program}` for the text
/// as an argument. With none, it reads standard input. This is not the place of a program in a plan.
type Place = Vec<String>;

/// One way to run the command on one question.
struct Guess<'g> {
    question: &'g Question,
    place: Place,
    /// Text after each program.
    after: &'static str,
}

impl Guess<'_> {
    fn draft(&self) -> Draft {
        let command = [&self.question.draft.command[..], &self.place].concat();
        Draft { command, after: self.after.to_owned(), ..self.question.draft.clone() }
    }
}

/// What the guesses so far have shown.
#[derive(Default)]
struct Search {
    attempts: Vec<Attempt>,
    /// The places that are not tried again, since the command hung or printed without end there. Standard input
    /// stays in use if the command `loops`.
    endless: Vec<Place>,
    /// Whether the command has printed something and then never ended, as a prompt does that misses the end of its
    /// input.
    loops: bool,
}

/// The places to try, with the likeliest first. A script, which is a program that prints, is mostly run from a file.
fn places(draft: &Draft, language: &Language) -> Vec<Place> {
    let input = Vec::new();
    let file = vec!["{}".to_owned()];
    let argument = vec!["{program}".to_owned()];
    let after_subcommands =
        language.implementations.subcommands.iter().map(|word| vec![word.clone(), "{}".to_owned()]);
    match draft.mode {
        _ if draft.has_place() => vec![input],
        Some(Mode::Lines | Mode::Jsonl) => vec![input],
        Some(Mode::Batch) => vec![file, input],
        _ if ProgramShape::of(language) == ProgramShape::Script => {
            [file, input].into_iter().chain(after_subcommands).chain([argument]).collect()
        }
        _ => vec![input, file, argument],
    }
}

fn guesses<'g>(draft: &Draft, questions: &'g [Question], after: &'static str) -> Vec<Guess<'g>> {
    let each = |question: &'g Question| {
        let places = places(draft, question.draft.settings.language());
        places.into_iter().map(move |place| Guess { question, place, after })
    };
    questions.iter().flat_map(each).collect()
}

/// The guesses for the signs of one language. All signs are tried in one place before any is in the next, since a
/// target that has only the first chapters of a book fails the first signs.
fn sign_guesses<'g>(draft: &Draft, signs: &'g [Question]) -> Vec<Guess<'g>> {
    let Some(language) = signs.first().map(|sign| sign.draft.settings.language()) else { return Vec::new() };
    let terminators = language.implementations.terminators.iter().map(String::as_str);
    let mut all: Vec<Guess> =
        [""].into_iter().chain(terminators).flat_map(|after| guesses(draft, signs, after)).collect();
    let order = places(draft, language);
    all.sort_by_key(|guess| order.iter().position(|place| *place == guess.place));
    all
}

/// Gives the running target, and the program that it has answered. A sum would pass in many languages, so the
/// signs of the `rivals`, which are the other languages that it may be for, come first.
pub(super) fn find(draft: &Draft, rivals: &[&'static Language]) -> Result<(Session, Expr), Error> {
    let mut search = Search::default();
    if let Some(found) = search.try_plain(draft, rivals)? {
        return Ok(found);
    }
    // A target that gives no value may be a type checker. Its replies are weaker evidence, so this comes second.
    if let Some(attempt) = search.attempts.iter().find(|attempt| attempt.may_be_checker()) {
        return Ok((Session::open(attempt.draft.checking_types())?, attempt.program.clone()));
    }
    // A language has many other spellings, so they are tried only where its plainest program has got a reply.
    for language in rivals {
        for way in search.ways_to_send(draft, language)? {
            if let Some(found) = respelled_rival(&way, &[language])? {
                return Ok(found);
            }
        }
    }
    Err(nearest::refusal(draft, &search.attempts))
}

/// The session of a target that runs a sign of one of the `rivals` in another spelling. It takes programs as `found`
/// says.
pub(super) fn respelled_rival(
    found: &Draft,
    rivals: &[&'static Language],
) -> Result<Option<(Session, Expr)>, Error> {
    let plain = Draft { syntax: String::new(), expressions: Default::default(), ..found.clone() };
    for language in rivals.iter().filter(|language| language.has_types() || !found.settings.types) {
        for question in questions::respelled_signs(&plain, language)? {
            let mut session = Session::open(question.draft.clone())?;
            let Some(said) = session.send_program(&question.program) else { continue };
            if question.is_answered_in(&said) {
                return Ok(Some((session, question.program)));
            } else if language.has_types() && questions::is_type_of_numbers(&said) {
                return Ok(Some((Session::open(question.draft.checking_types())?, question.program)));
            }
        }
    }
    Ok(None)
}

impl Search {
    /// Tries the guesses for the language of `draft` and for its `rivals`, the likeliest first.
    fn try_plain(
        &mut self,
        draft: &Draft,
        rivals: &[&'static Language],
    ) -> Result<Option<(Session, Expr)>, Error> {
        let signs =
            rivals.iter().map(|language| questions::signs(draft, language)).collect::<Result<Vec<_>, _>>()?;
        let syntaxes = [&COURSES[..], &LANGUAGES].concat();
        let sums = approach(draft.settings.language()).sums(draft, &syntaxes)?;
        let plain = sums.iter().filter(|question| question.draft.expressions.is_empty()).count();
        // The sums in the syntaxes' own spellings come first: a subtraction in each, and then an addition. The likely
        // ones are the first half of those, and only they are also tried with a `;` after them.
        let (likely_sums, other_sums) = sums.split_at(plain.div_ceil(2));
        let mut all: Vec<Guess> = signs.iter().flat_map(|questions| sign_guesses(draft, questions)).collect();
        for (sums, after) in [(likely_sums, ""), (likely_sums, ";"), (other_sums, "")] {
            all.extend(guesses(draft, sums, after));
        }
        for guess in all.iter().take_while(|_| !interrupt::by_user()) {
            if let Some(session) = self.try_guess(guess)? {
                return Ok(Some((session, guess.question.program.clone())));
            }
        }
        Ok(None)
    }

    /// The drafts under which the target answers the plainest program of `language`, if that has other spellings.
    fn ways_to_send(&self, draft: &Draft, language: &'static Language) -> Result<Vec<Draft>, Error> {
        let Some(sign) = questions::respelled_signs(draft, language)?.into_iter().next() else {
            return Ok(Vec::new());
        };
        let probes =
            language.in_order(language.features).into_iter().flat_map(|feature| language.probes(feature));
        let plain = Draft { expressions: Default::default(), ..sign.draft };
        let questions: Vec<Question> = probes
            .take(1)
            .filter_map(|probe| Question::about(&plain, probe).transpose())
            .collect::<Result<_, _>>()?;
        let mut ways = Vec::new();
        for guess in
            sign_guesses(draft, &questions).iter().filter(|guess| !self.endless.contains(&guess.place))
        {
            let is_reply = |said: Exchange| {
                questions::holds(&said, &guess.question.answer) || questions::is_type_of_numbers(&said)
            };
            if self.send_program(&guess.draft(), &guess.question.program)?.is_some_and(is_reply) {
                ways.push(guess.draft());
            }
        }
        Ok(ways)
    }

    /// The session with the target, if `guess` works. An error says that the command cannot be started.
    fn try_guess(&mut self, guess: &Guess) -> Result<Option<Session>, Error> {
        let Guess { question, place, .. } = guess;
        if self.endless.contains(place) {
            return Ok(None);
        }
        let draft = guess.draft();
        let Some(exchange) = self.send_program(&draft, &question.program)? else { return Ok(None) };
        let is_answered = question.is_answered_in(&exchange);
        let is_endless = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
        if is_answered && (exchange.status == Some(0) || !exchange.is_over) {
            return Session::open(draft).map(Some);
        }
        // A prompt that fails or loops at the end of its input can only be run line by line.
        let may_be_prompt = place.is_empty() && !draft.has_place() && draft.mode.is_none();
        if may_be_prompt && (is_answered || (is_endless && exchange.stdout.is_empty())) {
            let by_lines = Draft { mode: Some(Mode::Lines), ..draft.clone() };
            if self
                .send_program(&by_lines, &question.program)?
                .is_some_and(|exchange| question.is_answered_in(&exchange))
            {
                let mut session = Session::open(by_lines)?;
                if session.calibrate().is_ok() && modes::keeps_programs_apart(&mut session) {
                    return Ok(Some(session));
                }
            }
        }
        self.loops |= is_endless && !exchange.stdout.is_empty();
        if is_endless && !(place.is_empty() && self.loops) {
            self.endless.push(place.clone());
        }
        self.attempts.push(Attempt {
            draft,
            program: question.program.clone(),
            place: place.join(" "),
            exchange,
            is_answered,
        });
        Ok(None)
    }

    /// `None` if `program` cannot be sent so. An error says that the command cannot be started.
    fn send_program(&self, draft: &Draft, program: &Expr) -> Result<Option<Exchange>, Error> {
        let startup_timeout = self.loops.then_some(KNOWN_START).or(draft.startup_timeout);
        let mut session = Session::open(Draft { startup_timeout, ..draft.clone() })?;
        if matches!(draft.mode, Some(Mode::Lines | Mode::Batch)) && session.calibrate().is_err() {
            // The controls have failed in a shared process. The reply to the program alone shows best what is
            // wrong. Its exit status is dropped, so that the guess cannot count as working.
            session.command.starts()?;
            let alone = self.send_program(&Draft { mode: Some(Mode::Each), ..draft.clone() }, program)?;
            return Ok(alone.map(|exchange| Exchange { status: None, is_over: true, ..exchange }));
        }
        let exchange = session.send_program(program);
        if exchange.is_none() {
            session.command.starts()?;
        }
        Ok(exchange)
    }
}
