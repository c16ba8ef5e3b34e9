//! Works out patterns for answers that the defaults cannot read.

use bigstep_spec::{Error, Expr, Outcome};

use super::draft::Draft;
use super::questions::{ANSWER, holds, places};
use super::study::Study;
use crate::answer::{Answer, Reply, Trouble};
use crate::judge::probes::{self, program};
use crate::targets::Exchange;
use crate::targets::command::decode::{outline, plain_lines};
use crate::targets::command::patterns::Patterns;

/// A literal whose answer shows what the target usually prints.
const PLAIN: &str = "61";

fn lines(draft: &Draft, text: &str) -> Vec<String> {
    let patterns = Patterns { prompt: draft.prompt.clone(), ..Patterns::default() };
    let lines = plain_lines(text).map(|line| patterns.without_prompt(line.trim()).trim().to_owned());
    lines.filter(|line| !line.is_empty()).collect()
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

/// Learns to read integers, from the target's answer to `sum`. That is no literal, so an echo holds other numbers.
pub(super) fn learn_values(study: &mut Study, sum: &Expr) -> Result<(), Error> {
    let exchange = study.hear(sum).unwrap_or_else(|| Reply::Unsent.into());
    let samples = [program(PLAIN), sum.clone()];
    if samples.iter().all(|sample| study.is_right(sample))
        || try_value_patterns(study, &study.draft.clone(), &exchange, ANSWER, &samples)
    {
        return Ok(());
    }
    Err(Error::new(format!(
        "the value is in the output, but no pattern was found for it; write one by hand in a target file.\n{}",
        exchange.to_text().trim_end()
    )))
}

/// Learns to read an answer that holds the right integer among others, as one with a store does.
pub(super) fn learn_value_of(study: &mut Study, program: &Expr) {
    let expected = study.contract.admit(program);
    let (Ok(Outcome::Int(n)), Some(exchange)) = (expected, study.hear(program)) else { return };
    let is_unread = matches!(exchange.reply.trouble(), Some(Trouble::Unreadable | Trouble::Silence));
    if is_unread && holds(&exchange, &n.to_string()) {
        let samples = [probes::program(PLAIN), probes::program(ANSWER), program.clone()];
        try_value_patterns(study, &study.draft.clone(), &exchange, &n.to_string(), &samples);
    }
}

fn try_value_patterns(
    study: &mut Study,
    draft: &Draft,
    exchange: &Exchange,
    number: &str,
    samples: &[Expr],
) -> bool {
    let mut guesses = Vec::new();
    for (stream, text) in [("stdout", &exchange.stdout), ("stderr", &exchange.stderr)] {
        for line in lines(draft, text).iter().rev() {
            for at in places(line, number) {
                let before = &line[..at];
                let after = &line[at + number.len()..];
                let near = before.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or("");
                let starts = [
                    format!("^{}", loosely(before)),
                    regex::escape(near.trim_start_matches([')', ']', '}', ' '])),
                ];
                // Some languages print a negative number in brackets.
                let (open, end) = match (before.is_empty(), after.is_empty()) {
                    (true, true) => ("", "$"),
                    (_, true) => (r"\(?", r"\)?$"),
                    _ => (r"\(?", ""),
                };
                guesses
                    .extend(starts.map(|start| (stream, format!(r"{start}{open}([-~]?\d[\d./eE+]*){end}"))));
            }
        }
    }
    let reads = |study: &mut Study| samples.iter().all(|sample| study.is_right(sample));
    guesses
        .into_iter()
        .take(12)
        .any(|(stream, pattern)| study.attempt(draft.with_pattern(stream, "value", pattern), reads))
}

/// The lines of `text` that are not like any of `usual`.
fn unusual(draft: &Draft, text: &str, usual: &[String]) -> Vec<String> {
    lines(draft, text)
        .into_iter()
        .filter(|line| usual.iter().all(|other| outline(other) != outline(line)))
        .collect()
}

/// Adopts `draft` unless it would take a value for something else, or an error for a function.
fn adopt_if_sound(study: &mut Study, draft: Draft) -> bool {
    study.attempt(draft, |study| {
        study.is_right(&program(PLAIN)) && study.reply(&program("q")) != Some(Reply::Answer(Answer::Function))
    })
}

pub(super) fn learn_functions(study: &mut Study) {
    let usual = study.hear(&program(PLAIN)).map(|said| lines(&study.draft, &said.stdout)).unwrap_or_default();
    let printed: Vec<Exchange> =
        probes::functions(&study.contract).iter().filter_map(|probe| study.hear(probe)).collect();
    if printed.iter().all(|exchange| exchange.reply == Reply::Answer(Answer::Function))
        && study.draft.patterns.is_empty()
        || printed.iter().all(|exchange| exchange.reply.is_error())
    {
        return;
    }
    let last =
        |exchange: &Exchange| unusual(&study.draft, &exchange.stdout, &usual).pop().unwrap_or_default();
    let shared =
        |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
    // These few may happen to share the start of an address.
    let start: String = printed.iter().map(last).reduce(shared).unwrap_or_default();
    let start = start.split("0x").next().unwrap_or("").trim_end();
    if !start.is_empty() && start != "<fun>" {
        adopt_if_sound(study, study.draft.with_pattern("stdout", "function", format!("^{}", loosely(start))));
    }
}
