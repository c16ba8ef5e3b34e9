//! Finds the call into a file that runs a program, and its syntax. One process serves for every guess.

use bigstep_spec::{Error, Expr};

use super::candidates::Candidates;
use super::draft::Draft;
use super::questions::{self, ANSWER, COURSES, Question, WITH_NAMES, holds};
use super::spellings;
use super::study::Study;
use crate::dialect::Writer;
use crate::judge::probes::program;
use crate::target::Exchange;
use crate::target::command::Command;
use crate::target::command::launch::Driver;

/// The calls that are ranked, of those that do a sum.
const MOST_RANKED: usize = 60;

struct Search<'s> {
    command: &'s mut Command,
    /// The functions that have ended or held up the process, and are not called again.
    unruly: Vec<String>,
}

impl Search<'_> {
    /// What comes of each call, given with the name of its function, on `text`.
    fn try_all(&mut self, calls: &[(String, String)], text: &str) -> Vec<(String, Exchange)> {
        let (mut rest, mut all) = (calls, Vec::new());
        while !rest.is_empty() {
            let calls: Vec<&(String, String)> =
                rest.iter().filter(|(name, _)| !self.unruly.contains(name)).collect();
            let trials: Vec<(&str, &str)> = calls.iter().map(|(_, call)| (call.as_str(), text)).collect();
            let exchanges = if trials.is_empty() { Vec::new() } else { self.command.try_calls(&trials) };
            let Some(last) = exchanges.len().checked_sub(1) else { break };
            if exchanges[last].is_over {
                self.unruly.push(calls[last].0.clone());
            }
            rest = &rest[rest.iter().position(|own| own == calls[last]).map_or(rest.len(), |at| at + 1)..];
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
        if !all.iter().any(|(_, said)| gives_answer(said)) {
            let opaque = all.iter().filter(|(_, said)| ends_well(said)).take(MOST_RANKED);
            let unwrapped =
                opaque.flat_map(|(call, _)| candidates.unwrapped(call)).map(|call| (call.clone(), call));
            all.extend(self.try_all(&unwrapped.collect::<Vec<_>>(), &question.text));
        }
        all
    }

    /// Of calls that all do a sum, the first of those that get most right with names.
    fn best(&mut self, calls: Vec<String>, question: &Question) -> Result<Option<String>, Error> {
        let calls: Vec<(String, String)> =
            calls.into_iter().take(MOST_RANKED).map(|call| (call.clone(), call)).collect();
        let mut right = Vec::new();
        for (feature, text) in WITH_NAMES.into_iter().filter(|_| calls.len() > 1) {
            for spelling in spellings::of(&question.draft.syntax, feature) {
                let description = question.draft.spelled(&spelling.templates).open()?;
                let text =
                    Writer::new(description.dialect, &description.terms.bounds).write(&program(text), 0);
                let answers = text.map(|text| self.try_all(&calls, &text)).unwrap_or_default();
                let before = right.len();
                right.extend(
                    answers
                        .into_iter()
                        .filter(|(_, said)| {
                            gives_answer(said)
                                && said.stdout.lines().last().is_some_and(|last| last.contains(ANSWER))
                        })
                        .map(|(call, _)| call),
                );
                if right.len() > before {
                    break;
                }
            }
        }
        // A base class of environments can bind names and yet have no error for an unbound one.
        let description = question.draft.open()?;
        let unbound = Writer::new(description.dialect, &description.terms.bounds).write(&program("q"), 0);
        let answers = unbound.filter(|_| calls.len() > 1).map(|text| self.try_all(&calls, &text));
        let refuses =
            |call: &String| answers.iter().flatten().any(|(own, said)| own == call && said.reply.is_error());
        let score = |call: &String| (right.iter().filter(|own| *own == call).count(), refuses(call));
        Ok(calls.iter().rev().map(|(_, call)| call.clone()).max_by_key(score))
    }
}

fn ends_well(said: &Exchange) -> bool {
    !said.is_over && !said.raised
}

fn gives_answer(said: &Exchange) -> bool {
    ends_well(said) && holds(said, ANSWER)
}

/// Gives the target, and the sum that it has worked out.
pub(super) fn find(draft: &Draft, driver: Driver) -> Result<(Study, Expr), Error> {
    let mut syntaxes = COURSES;
    syntaxes.sort_by_key(|name| *name != driver.usual_syntax());
    let call = if draft.call.is_empty() { "PROGRAM".into() } else { draft.call.clone() };
    let questions = questions::all(&Draft { call, ..draft.clone() }, &syntaxes)?;
    let first =
        questions.first().ok_or_else(|| Error::new("the syntax can write neither a sum nor a difference"))?;
    let mut study = Study::open(first.draft.clone())?;
    let definitions = study.command.definitions()?;
    let (candidates, mut tried) = (Candidates { driver, definitions: &definitions }, Vec::new());
    let mut search = Search { command: &mut study.command, unruly: Vec::new() };
    for question in &questions {
        let all = match &draft.call {
            given if given.is_empty() => search.ask(&candidates, question),
            given => search.try_all(&[(question.text.clone(), given.clone())], &question.text),
        };
        let right = all.iter().filter(|(_, said)| gives_answer(said)).map(|(call, _)| call.clone()).collect();
        if let Some(call) = search.best(right, question)? {
            study.adopt(Draft { call, ..question.draft.clone() })?;
            return Ok((study, question.program.clone()));
        }
        // The longest call got furthest.
        tried.extend(
            all.into_iter().rev().max_by_key(|(call, _)| call.matches('(').count()).map(|(_, said)| said),
        );
    }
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
