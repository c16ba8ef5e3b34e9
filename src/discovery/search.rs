//! The first step of `init` for a command: finds how it takes a program, and in which language and syntax. Each
//! guess asks a question, which is a program with a known answer: a sign, or a sum such as `500 - 127`.

use bigstep_spec::{Error, Expr, Language};

use super::approach::approach;
use super::draft::Draft;
use super::nearest::{self, Attempt};
use super::questions::{self, COURSES, LANGUAGES, Question};
use super::session::Session;
use super::{modes, spellings};
use crate::answer::Trouble;
use crate::interrupt;
use crate::settings::Settings;
use crate::targets::Exchange;
use crate::targets::command::launch::Mode;
use crate::targets::command::program_shape::ProgramShape;

/// The words that are added to a command, so that it takes a program: `{}` for a file, or `{program}` for the text
/// as an argument. With none, it reads standard input. This is not the place of a program in a plan.
type Place = Vec<String>;

/// One way to run the command on one question.
#[derive(Clone)]
struct Guess {
    question: Question,
    place: Place,
    /// Text after each program.
    after: String,
}

impl Guess {
    fn draft(&self) -> Draft {
        let command = [&self.question.draft.command[..], &self.place].concat();
        Draft { command, after: self.after.clone(), ..self.question.draft.clone() }
    }
}

/// What the guesses so far have shown.
#[derive(Default)]
struct Search {
    attempts: Vec<Attempt>,
    /// The guesses that have got a type for an answer, each with the line that names it.
    typed: Vec<(Guess, String)>,
    /// The commands that have given some answer with no type in it.
    untyped: Vec<Vec<String>>,
    /// The commands that are not tried again, since they have hung or printed without end. One that reads standard
    /// input stays in use if it `loops`.
    endless: Vec<Vec<String>>,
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

fn guesses(draft: &Draft, questions: &[Question], after: &str) -> Vec<Guess> {
    let each = |question: &Question| {
        let places = places(draft, question.draft.settings.language());
        let guess = |place| Guess { question: question.clone(), place, after: after.to_owned() };
        places.into_iter().map(guess).collect::<Vec<_>>()
    };
    questions.iter().flat_map(each).collect()
}

/// The guesses for the signs of one language. All signs are tried in one place before any is in the next, since a
/// target that has only the first chapters of a book fails the first signs.
fn sign_guesses(draft: &Draft, signs: &[Question]) -> Vec<Guess> {
    let Some(language) = signs.first().map(|sign| sign.draft.settings.language()) else { return Vec::new() };
    let terminators = language.implementations.terminators.iter().map(String::as_str);
    let mut all: Vec<Guess> =
        [""].into_iter().chain(terminators).flat_map(|after| guesses(draft, signs, after)).collect();
    let order = places(draft, language);
    all.sort_by_key(|guess| order.iter().position(|place| *place == guess.place));
    all
}

/// The guesses for the signs of the `rivals`, and then for the sums of the language of `draft`, the likeliest first.
fn plain_guesses(draft: &Draft, rivals: &[&'static Language]) -> Result<Vec<Guess>, Error> {
    let mut all = Vec::new();
    for language in rivals {
        all.extend(sign_guesses(draft, &questions::signs(draft, language)?));
    }
    let syntaxes = [&COURSES[..], &LANGUAGES].concat();
    let sums = approach(draft.settings.language()).sums(draft, &syntaxes)?;
    let plain = sums.iter().filter(|question| question.draft.expressions.is_empty()).count();
    // The sums in the syntaxes' own spellings come first: a subtraction in each, and then an addition. The likely
    // ones are the first half of those, and only they are also tried with a `;` after them.
    let (likely_sums, other_sums) = sums.split_at(plain.div_ceil(2));
    for (sums, after) in [(likely_sums, ""), (likely_sums, ";"), (other_sums, "")] {
        all.extend(guesses(draft, sums, after));
    }
    Ok(all)
}

/// The guesses for the signs of the `rivals` in their other spellings. The command takes programs as `found` says.
fn respelled_guesses(found: &Draft, rivals: &[&'static Language]) -> Result<Vec<Guess>, Error> {
    let plain = Draft { syntax: String::new(), expressions: Default::default(), ..found.clone() };
    let mut all = Vec::new();
    for language in rivals.iter().filter(|language| language.has_types() || !found.settings.types) {
        let guess = |question| Guess { question, place: Place::new(), after: found.after.clone() };
        all.extend(questions::respelled_signs(&plain, language)?.into_iter().map(guess));
    }
    Ok(all)
}

/// Gives the running target, and the program that it has answered. A sum would pass in many languages, so the
/// signs of the `rivals`, which are the other languages that it may be for, come first.
pub(super) fn find(draft: &Draft, rivals: &[&'static Language]) -> Result<(Session, Expr), Error> {
    let mut search = Search::default();
    if let Some(found) = search.try_all(&plain_guesses(draft, rivals)?)? {
        return Ok(found);
    }
    let plain_attempts = std::mem::take(&mut search.attempts);
    // A language has many other spellings, so they are tried only where its plainest program has got a reply.
    for language in rivals {
        for way in search.ways_to_send(draft, language)? {
            if let Some(found) = search.try_all(&respelled_guesses(&way, &[language])?)? {
                return Ok(found);
            }
        }
    }
    Err(nearest::refusal(draft, &plain_attempts))
}

/// The session of a target that runs a sign of one of the `rivals` in another spelling. It takes programs as `found`
/// says.
pub(super) fn respelled_rival(
    found: &Draft,
    rivals: &[&'static Language],
) -> Result<Option<(Session, Expr)>, Error> {
    Search::default().try_all(&respelled_guesses(found, rivals)?)
}

impl Search {
    /// Tries `guesses` in order, and gives the running target with the program of the first that works.
    fn try_all(&mut self, guesses: &[Guess]) -> Result<Option<(Session, Expr)>, Error> {
        for guess in guesses.iter().take_while(|_| !interrupt::by_user()) {
            if let Some(session) = self.try_guess(guess)? {
                return Ok(Some((session, guess.question.program.clone())));
            }
            // A line such as `Num(500)` may be the wrong value of an interpreter, for which a later guess will work.
            if let Some(found) = self.try_as_checker(|line| !line.contains(char::is_numeric))? {
                return Ok(Some(found));
            }
        }
        self.try_as_checker(|_| true)
    }

    /// Tries again, with `--types`, the guesses that have got a type in a line that `is_clear`. A greeting may name a type
    /// too, so the same command must have given some answer without one.
    fn try_as_checker(&mut self, is_clear: fn(&str) -> bool) -> Result<Option<(Session, Expr)>, Error> {
        let is_telling = |(guess, line): &mut (Guess, String)| {
            is_clear(line) && self.untyped.contains(&guess.draft().command)
        };
        let telling: Vec<(Guess, String)> = self.typed.extract_if(.., is_telling).collect();
        for (guess, _) in telling.into_iter().take_while(|_| !interrupt::by_user()) {
            let guess = Guess { question: guess.question.checking_types(), ..guess };
            if let Some(session) = self.try_guess(&guess)? {
                return Ok(Some((session, guess.question.program)));
            }
        }
        Ok(None)
    }

    /// The drafts under which the target answers the plainest program of `language`, if that has other spellings.
    fn ways_to_send(&self, draft: &Draft, language: &'static Language) -> Result<Vec<Draft>, Error> {
        let settings = Settings { language: Some(language), ..draft.settings.clone() };
        let plain = Draft { settings, ..draft.clone() };
        if !spellings::has_others(&plain.family()) {
            return Ok(Vec::new());
        }
        let Some(probe) = questions::plainest_probe(language) else { return Ok(Vec::new()) };
        let guesses = sign_guesses(draft, Question::about(&plain, probe)?.as_slice());
        let mut ways = Vec::new();
        for guess in guesses.iter().take_while(|_| !interrupt::by_user()) {
            let is_reply = |said: Exchange| {
                questions::holds(&said, &guess.question.answer) || questions::type_line(&said).is_some()
            };
            if !self.endless.contains(&guess.draft().command)
                && self.send_program(&guess.draft(), &guess.question.program)?.is_some_and(is_reply)
            {
                ways.push(guess.draft());
            }
        }
        Ok(ways)
    }

    /// The session with the target, if `guess` works. An error says that the command cannot be started.
    fn try_guess(&mut self, guess: &Guess) -> Result<Option<Session>, Error> {
        let Guess { question, place, .. } = guess;
        let draft = guess.draft();
        if self.endless.contains(&draft.command) {
            return Ok(None);
        }
        let Some(exchange) = self.send_program(&draft, &question.program)? else { return Ok(None) };
        let is_answered = question.is_answered_in(&exchange);
        let is_endless = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
        if is_answered && (exchange.status == Some(0) || !exchange.is_over) {
            return Session::open(draft).map(Some);
        }
        // A prompt that fails or loops at the end of its input can only be run line by line.
        let may_be_prompt = !draft.has_place() && draft.mode.is_none();
        if may_be_prompt && (is_answered || (is_endless && exchange.stdout.is_empty())) {
            let mut session = Session::open(Draft { mode: Some(Mode::Lines), ..draft.clone() })?;
            if session.prepare(&question.program).is_ok()
                && session.send_program(&question.program).is_some_and(|said| question.is_answered_in(&said))
                && modes::keeps_programs_apart(&mut session)
            {
                return Ok(Some(session));
            }
        }
        self.loops |= is_endless && !exchange.stdout.is_empty();
        if is_endless && !(place.is_empty() && self.loops) {
            self.endless.push(draft.command.clone());
        }
        match questions::type_line(&exchange) {
            Some(line) if draft.settings.language().has_types() && !draft.settings.types => {
                self.typed.push((guess.clone(), line));
            }
            Some(_) => {}
            None => self.untyped.push(draft.command.clone()),
        }
        self.attempts.push(Attempt { draft, place: place.join(" "), exchange, is_answered });
        Ok(None)
    }

    /// `None` if `program` cannot be sent so. An error says that the command cannot be started.
    fn send_program(&self, draft: &Draft, program: &Expr) -> Result<Option<Exchange>, Error> {
        let mut session = Session::open(Draft { loops: self.loops, ..draft.clone() })?;
        if matches!(draft.mode, Some(Mode::Lines | Mode::Batch)) && session.prepare(program).is_err() {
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
