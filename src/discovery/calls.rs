//! The first step of `init` for a driver: finds the call into the user's file that runs a program, and the syntax
//! that it takes. A call is a text such as `run(parse("PROGRAM"))`, in which the driver puts each program for the
//! word PROGRAM. `candidates.rs` makes the guesses, and one process serves for them all.

use bigstep_spec::{Error, Expr, Language};

use super::approach::approach;
use super::candidates::Candidates;
use super::draft::Draft;
use super::questions::{self, COURSES, Question};
use super::session::Session;

use crate::targets::Exchange;
use crate::targets::command::Command;
use crate::targets::command::launch::{Driver, is_quoted};

/// Of the calls that answer the first question, so many are ranked by further ones.
const MOST_RANKED: usize = 60;

struct Search<'s> {
    command: &'s mut Command,
    /// The functions that have ended or held up the process, and are not called again.
    unruly: Vec<String>,
    /// For the error message: the exchange of the call that got furthest, for each question that was not answered.
    tried: Vec<Exchange>,
}

impl Search<'_> {
    /// Makes each of `calls` on the program `text`, and gives each call with its exchange. A call is a pair: the
    /// name that becomes unruly if the call ends the process, and then the call itself.
    fn try_all(&mut self, calls: &[(String, String)], text: &str) -> Vec<(String, Exchange)> {
        let mut rest = calls;
        let mut all = Vec::new();
        while !rest.is_empty() {
            let calls: Vec<&(String, String)> =
                rest.iter().filter(|(name, _)| !self.unruly.contains(name)).collect();
            let trials: Vec<(&str, &str)> = calls.iter().map(|(_, call)| (call.as_str(), text)).collect();
            let exchanges = if trials.is_empty() { Vec::new() } else { self.command.try_calls(&trials) };
            // `try_calls` stops at a call that ends the process or hangs. The next round goes on after that call.
            let Some(last) = exchanges.len().checked_sub(1) else { break };
            if exchanges[last].is_over {
                self.unruly.push(calls[last].0.clone());
            }
            rest = &rest[rest.iter().position(|call| call == calls[last]).map_or(rest.len(), |at| at + 1)..];
            all.extend(calls.into_iter().map(|(_, call)| call.clone()).zip(exchanges));
        }
        all
    }

    /// Those of `calls` that end well.
    fn survivors(&mut self, calls: Vec<String>, text: &str) -> Vec<String> {
        let all = self.try_all(&calls.into_iter().map(|call| (call.clone(), call)).collect::<Vec<_>>(), text);
        all.into_iter().filter(|(_, said)| ends_well(said)).map(|(call, _)| call).collect()
    }

    /// Every call that is tried on `question`. Parsing comes first, so that only what parses is run.
    fn ask(&mut self, candidates: &Candidates, question: &Question) -> Vec<(String, Exchange)> {
        let mut inputs = candidates.sources(question.looks_like_code);
        for stage in Candidates::STAGES {
            let staged = candidates.staged(stage, &inputs);
            inputs.extend(self.survivors(staged, &question.text));
        }
        let mut all = self.try_all(&candidates.runs(&inputs), &question.text);
        if !all.iter().any(|(_, said)| gives_answer(question, said)) {
            // A call that ended well may have returned the answer inside an object, so try to take it out.
            let opaque = all.iter().filter(|(_, said)| ends_well(said)).take(MOST_RANKED);
            let unwrapped =
                opaque.flat_map(|(call, _)| candidates.unwrapped(call)).map(|call| (call.clone(), call));
            all.extend(self.try_all(&unwrapped.collect::<Vec<_>>(), &question.text));
        }
        all
    }

    /// Of `calls`, which all answer `question`, the first of those that get most further questions right.
    fn best(&mut self, calls: Vec<String>, question: &Question) -> Result<Option<String>, Error> {
        let calls: Vec<(String, String)> =
            calls.into_iter().take(MOST_RANKED).map(|call| (call.clone(), call)).collect();
        if calls.len() < 2 {
            return Ok(calls.into_iter().next().map(|(_, call)| call));
        }
        let mut right = Vec::new();
        let language = question.draft.settings.language();
        for ways in approach(language).further_questions(&question.draft)? {
            for way in ways {
                let is_right = |said: &Exchange| {
                    gives_answer(&way, said)
                        && said.stdout.lines().last().is_some_and(|last| last.contains(&way.answer))
                };
                let answers = self.try_all(&calls, &way.text);
                let before = right.len();
                right.extend(answers.into_iter().filter(|(_, said)| is_right(said)).map(|(call, _)| call));
                if right.len() > before {
                    break;
                }
            }
        }
        // Among equals, a call that refuses an unbound variable wins. A base class of environments can bind
        // names, and yet have no error for that.
        let writer = question.draft.writer()?;
        // Among equals, a call that refuses an unbound variable wins, since a base class of environments may bind
        // names and yet have no such error. The language's first failure is an unbound variable, here in style 0.
        let unbound = language.samples.failures.first().and_then(|failure| writer.write(failure, 0));
        let answers = unbound.map(|text| self.try_all(&calls, &text));
        let refuses = |call: &String| {
            answers.iter().flatten().any(|(asked, said)| asked == call && said.reply.is_error())
        };
        let score =
            |call: &String| (right.iter().filter(|right_call| *right_call == call).count(), refuses(call));
        Ok(calls.iter().rev().map(|(_, call)| call.clone()).max_by_key(score))
    }

    /// The first of `questions` that some call answers, with that call. If the call `given` is not empty, no other
    /// is tried.
    fn first<'q>(
        &mut self,
        candidates: &Candidates,
        questions: &'q [Question],
        given: &str,
    ) -> Result<Option<(&'q Question, String)>, Error> {
        self.unruly.clear();
        for question in questions {
            let all = match given {
                "" => self.ask(candidates, question),
                _ => self.try_all(&[(question.text.clone(), given.into())], &question.text),
            };
            let right =
                all.iter().filter(|(_, said)| gives_answer(question, said)).map(|(call, _)| call.clone());
            if let Some(call) = self.best(right.collect(), question)? {
                return Ok(Some((question, call)));
            }
            // The longest call got furthest.
            self.tried.extend(
                all.into_iter().rev().max_by_key(|(call, _)| call.matches('(').count()).map(|(_, said)| said),
            );
        }
        Ok(None)
    }
}

fn ends_well(said: &Exchange) -> bool {
    !said.is_over && !said.raised
}

fn gives_answer(question: &Question, said: &Exchange) -> bool {
    ends_well(said) && question.is_answered_in(said)
}

/// Gives the running target, and the program that it has answered. That is a sum such as `500 - 127`, or a sign of
/// one of the `rivals`, which are the other languages that the target may be for.
pub(super) fn find(
    draft: &Draft,
    driver: Driver,
    rivals: &[&'static Language],
) -> Result<(Session, Expr), Error> {
    let mut syntaxes = COURSES;
    syntaxes.sort_by_key(|name| *name != driver.usual_syntax());
    // A draft needs some call before it can be opened, so the bare word stands in until one is found.
    let open = Draft {
        call: if draft.call.is_empty() { "PROGRAM".into() } else { draft.call.clone() },
        ..draft.clone()
    };
    let sums = approach(draft.settings.language()).sums(&open, &syntaxes)?;
    let signs = rivals.iter().map(|language| questions::signs(&open, language));
    let signs: Vec<Question> = signs.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let first = sums.first().or(signs.first());
    let first = first.ok_or_else(|| Error::new("the syntax can write neither a sum nor a difference"))?;
    let mut session = Session::open(first.draft.clone())?;
    let definitions = session.command.definitions()?;
    let candidates = Candidates { driver, definitions: &definitions };
    let mut search = Search { command: &mut session.command, unruly: Vec::new(), tried: Vec::new() };
    let sum = search.first(&candidates, &sums, &draft.call)?;
    // A sum would pass in many languages, so the signs are tried too. An unquoted sign would be run by the
    // driver's own language, and so proves nothing.
    let call = sum.as_ref().map_or(&draft.call, |(_, call)| call);
    let may_be_rival = call.is_empty() || is_quoted(call) || sums.is_empty();
    let sign = if may_be_rival { search.first(&candidates, &signs, call)? } else { None };
    let mut tried = search.tried;
    if let Some((question, call)) = sign.or(sum) {
        session.adopt_with_form(Draft { call, ..question.draft.clone() }, question.program.features())?;
        return Ok((session, question.program.clone()));
    }
    // The most deeply nested calls come first. The brackets of the program inside a call do not count.
    tried.sort_by_key(|said| {
        std::cmp::Reverse(
            said.call.as_ref().map(|call| call.matches('(').count() - said.sent.matches('(').count()),
        )
    });
    let shown: String = tried.iter().take(3).map(|said| format!("It tried:\n{}", said.to_text())).collect();
    let shown = if shown.is_empty() {
        "It defines no function with a name like run, interp or eval.\n".into()
    } else {
        shown
    };
    Err(Error::new(format!(
        "no call in {} works out 500 minus 127.\n{shown}Pass the call that runs a program with --call, and its syntax with --syntax.",
        draft.driver.as_ref().map(|(_, file)| file.display().to_string()).unwrap_or_default(),
    )))
}
