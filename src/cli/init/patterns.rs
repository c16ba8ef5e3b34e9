//! Works out patterns for answers that the defaults cannot read.

use bigstep_spec::{Error, Expr, Features};

use super::draft::Draft;
use super::search::ANSWER;
use crate::answer::{Answer, Reply};
use crate::command::reading::Reader;
use crate::run::setup::{function_probes, program, show};
use crate::target::{Exchange, Target};

fn ask(draft: &Draft, e: &Expr) -> Result<Exchange, Error> {
    Ok(draft.target()?.fresh(&[], e, 0))
}

fn lines(draft: &Draft, text: &str) -> Vec<String> {
    Reader { prompt: draft.prompt.clone(), ..Reader::default() }.lines(text.as_bytes()).collect()
}

/// `text` as a pattern in which any number may stand for another.
fn loosely(text: &str) -> String {
    let parts: Vec<String> = text.split(|c: char| c.is_ascii_digit()).map(regex::escape).collect();
    let mut pattern = parts.join(r"\d+");
    while pattern.contains(r"\d+\d+") {
        pattern = pattern.replace(r"\d+\d+", r"\d+");
    }
    pattern
}

pub(super) fn learn_values(draft: &mut Draft) -> Result<(), Error> {
    let question = program(ANSWER);
    let reads =
        |draft: &Draft| Ok::<_, Error>(ask(draft, &program("61"))?.reply == Reply::Answer(Answer::from(61)));
    let exchange = ask(draft, &question)?;
    // A prompt is what is left without a line end when the input runs out, and it stands before answers too.
    let last = lines(draft, exchange.stdout.rsplit('\n').next().unwrap_or("")).pop();
    if let Some(prompt) =
        last.filter(|prompt| !prompt.contains(ANSWER) && exchange.stdout.matches(prompt.as_str()).count() > 1)
    {
        draft.prompt = prompt;
    }
    if reads(draft)? {
        return Ok(());
    }
    // The program is a sum, so that an echo of it holds other numbers than its value.
    let mut sums = ["500 - 127", "250 + 123"].map(program).into_iter();
    let found = sums.find_map(|sum| {
        ask(draft, &sum).ok().filter(|e| e.stdout.contains(ANSWER) || e.stderr.contains(ANSWER))
    });
    let exchange = found.unwrap_or(exchange);
    for (stream, text) in [("stdout", &exchange.stdout), ("stderr", &exchange.stderr)] {
        let Some(line) = lines(draft, text).into_iter().rfind(|line| line.contains(ANSWER)) else { continue };
        let Some((before, after)) = line.split_once(ANSWER) else { continue };
        let end = if after.is_empty() { "$" } else { "" };
        let near: String = before
            .chars()
            .rev()
            .take_while(|c| !c.is_ascii_digit())
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect();
        let starts =
            [format!("^{}", loosely(before)), regex::escape(near.trim_start_matches([')', ']', '}', ' ']))];
        for start in starts {
            let mut guess = draft.clone();
            guess.patterns.push((stream, "value", format!(r"{start}(-?\d[\d./eE+]*){end}")));
            if reads(&guess)? {
                *draft = guess;
                return Ok(());
            }
        }
    }
    Err(Error::new(format!(
        "the value is in the output, but no pattern was found for it; write one by hand.\n{}",
        show(&exchange, &question)
    )))
}

/// The start of a line, up to the end of its first words.
fn opening(line: &str, words: usize) -> String {
    let ends = line
        .char_indices()
        .filter(|(at, c)| !c.is_alphabetic() && line[..*at].ends_with(char::is_alphabetic));
    format!("^{}", loosely(&line[..ends.map(|(at, _)| at).nth(words - 1).unwrap_or(line.len())]))
}

/// The shortest opening of `line` that none of the `usual` lines has.
fn telling_opening(line: &str, usual: &[String]) -> Option<String> {
    (1..=8).map(|words| opening(line, words)).find(|pattern| {
        regex::Regex::new(pattern).is_ok_and(|pattern| !usual.iter().any(|line| pattern.is_match(line)))
    })
}

pub(super) fn learn_others(draft: &mut Draft, features: Features) -> Result<(), Error> {
    let contract = draft.contract()?;
    let usable = |texts: &[&str]| -> Vec<Expr> {
        texts
            .iter()
            .map(|text| program(text))
            .filter(|e| features.allows(e.features()) && contract.admit(e).is_ok())
            .collect()
    };
    let quiet = ask(draft, &program("61"))?;
    let usual = [lines(draft, &quiet.stdout), lines(draft, &quiet.stderr)].concat();
    let telling = |text: &str| {
        let worded = lines(draft, text).into_iter().filter(|line| line.contains(char::is_alphabetic));
        worded.rev().find_map(|line| telling_opening(&line, &usual))
    };
    let mut errors: Vec<(&'static str, String)> = Vec::new();
    for failing in usable(&["q", "1 / 0", "1(2)", "1 - (fun a => a)", "(fun a => a)(1, 2)"]) {
        let exchange = ask(draft, &failing)?;
        // A value is a wrong answer, for `check` to report.
        if exchange.reply.trouble().is_none()
            && exchange.reply != Reply::Answer(Answer::Function)
            && exchange.stderr == quiet.stderr
        {
            continue;
        } else if !exchange.reply.is_error()
            && !exchange.stderr.trim().is_empty()
            && quiet.stderr.trim().is_empty()
        {
            errors.push(("stderr", r"\S".into()));
        } else if !exchange.reply.is_error() {
            let new = |stream, text: &str| Some((stream, telling(text)?));
            errors.extend(new("stderr", &exchange.stderr).or_else(|| new("stdout", &exchange.stdout)));
        }
    }
    let mut guesses = Vec::new();
    for stream in ["stdout", "stderr"] {
        let mut own: Vec<&str> =
            errors.iter().filter(|(name, _)| *name == stream).map(|(_, pattern)| &**pattern).collect();
        own.sort_unstable();
        own.dedup();
        guesses.extend((!own.is_empty()).then(|| (stream, "error", own.join("|"))));
    }
    let mut printed = Vec::new();
    for function in &function_probes(&contract, features) {
        printed.push(ask(draft, function)?);
    }
    if printed.iter().any(|exchange| exchange.reply != Reply::Answer(Answer::Function)) {
        let is_new = |line: &String| usual.iter().all(|other| loosely(other) != loosely(line));
        let last = |exchange: &Exchange| {
            lines(draft, &exchange.stdout).into_iter().rfind(is_new).unwrap_or_default()
        };
        let start = printed
            .iter()
            .map(last)
            .reduce(|a, b| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect());
        let is_error = printed.iter().all(|exchange| exchange.reply.is_error());
        let start = start.filter(|start| !start.is_empty() && !is_error);
        guesses.extend(start.map(|start| ("stdout", "function", format!("^{}", loosely(&start)))));
    }
    // A pattern that would take a value or an error for something else is no good.
    for pattern in guesses {
        let mut guess = draft.clone();
        guess.patterns.push(pattern);
        let free = usable(&["q"]).pop().map(|e| ask(&guess, &e)).transpose()?;
        if ask(&guess, &program("61"))?.reply == quiet.reply
            && free.is_none_or(|exchange| exchange.reply != Reply::Answer(Answer::Function))
        {
            *draft = guess;
        }
    }
    Ok(())
}
