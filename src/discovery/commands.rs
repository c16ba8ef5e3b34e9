//! Finds how a command takes a program, and in which syntax.

use bigstep_spec::{Error, Expr};

use super::draft::Draft;
use super::questions::{self, ANSWER, COURSES, LANGUAGES, holds};
use super::study::Study;
use crate::answer::Trouble;
use crate::interrupt;
use crate::judge::probes::program;
use crate::target::command::launch::Mode;

/// The tries that are shown if none works.
const SHOWN: usize = 3;

/// Gives the target, and the sum that it has worked out.
pub(super) fn find(draft: &Draft) -> Result<(Study, Expr), Error> {
    let placed = draft.command.iter().any(|word| word.contains("{}") || word.contains("{program}"));
    let places: &[&[&str]] = match draft.mode {
        _ if placed => &[&[]],
        Some(Mode::Lines | Mode::Jsonl) => &[&[]],
        Some(Mode::Batch) => &[&["{}"], &[]],
        _ => &[&[], &["{}"], &["{program}"]],
    };
    let questions = questions::all(draft, &[&COURSES[..], &LANGUAGES].concat())?;
    let plain = questions.iter().filter(|question| question.draft.expressions.is_empty()).count();
    let (first, others) = questions.split_at(plain.div_ceil(2));
    let (mut tried, mut hangs, mut mode) = (Vec::new(), [false; 3], draft.mode);
    for (round, after) in [(first, ""), (first, ";"), (others, "")] {
        for (question, (index, place)) in
            round.iter().flat_map(|own| places.iter().enumerate().map(move |p| (own, p)))
        {
            if hangs[index] || (mode != draft.mode && !place.is_empty()) || interrupt::requested() {
                continue;
            }
            let command =
                draft.command.iter().cloned().chain(place.iter().map(|word| word.to_string())).collect();
            let guess = Draft { command, mode, after: after.into(), ..question.draft.clone() };
            let mut study = Study::open(guess.clone())?;
            let Some(exchange) = study.hear(&question.program) else {
                // Either the command cannot start, or this text cannot be an argument.
                study.command.starts()?;
                continue;
            };
            if holds(&exchange, ANSWER) && (exchange.status == Some(0) || mode.is_some()) {
                return Ok((study, question.program.clone()));
            }
            // A prompt that fails or loops at the end of its input can only be run line by line.
            let unending = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
            if place.is_empty() && !placed && mode.is_none() && (unending || holds(&exchange, ANSWER)) {
                let mut study = Study::open(Draft { mode: Some(Mode::Lines), ..guess })?;
                if study.hear(&question.program).is_some_and(|exchange| holds(&exchange, ANSWER)) {
                    return Ok((study, question.program.clone()));
                }
                mode = unending.then_some(Mode::Lines);
            } else {
                hangs[index] = exchange.reply.is_hang();
            }
            tried.push((place.first().copied(), exchange));
        }
    }
    let shown = |(place, exchange): &(Option<&str>, crate::target::Exchange)| {
        let how = place.map_or(String::new(), |place| format!(", with {place} added to the command"));
        format!("It tried{how}:\n{}", exchange.to_text())
    };
    let syntaxes = if draft.syntax.is_empty() {
        [&COURSES[..], &LANGUAGES].concat().join(", ")
    } else {
        draft.syntax.clone()
    };
    Err(Error::new(format!(
        "the command does not work out 500 minus 127 on standard input, in a file or as an argument, in any of: {syntaxes}.\n\
         {}If it has a syntax of its own, write a dialect for it and pass that with --syntax. \
         If it is slow to start, pass --startup-timeout.",
        tried.iter().take(SHOWN).map(shown).collect::<String>(),
    )))
}

/// One process for all programs is some hundred times as fast, where the target can do it.
pub(super) fn try_one_process(study: &mut Study) {
    let draft = &study.draft;
    if draft.driver.is_some()
        || draft.mode.is_some()
        || draft.command.iter().any(|word| word.contains("{program}"))
    {
        return;
    }
    let in_file =
        draft.command.iter().any(|word| word.contains("{}")) || study.writer().dialect.has_wrapper();
    let faster = Draft { mode: Some(if in_file { Mode::Batch } else { Mode::Lines }), ..draft.clone() };
    study.attempt(faster, |study| {
        let trials =
            ["1", "30 - 7", "25"].iter().filter_map(|text| study.contract.trial(&program(text))).collect();
        let answers = study.examiner().ask(trials, 0);
        answers.len() >= 2 && answers.iter().all(|seen| seen.passed)
    });
}

/// A target that keeps its variables from line to line is right to do so, and is best run afresh each time.
pub(super) fn keeps_variables(study: &mut Study) -> bool {
    let both = [program("let a = 3 in a end"), program("a")];
    let trials = both.iter().filter_map(|program| study.contract.trial(program)).collect();
    let answers = study.examiner().ask_in_any_style(trials);
    answers.len() == 2 && answers[0].reply == answers[1].reply && answers[1].reply.is_integer()
}
