//! Works out patterns for answers that the defaults cannot read.

use bigstep_spec::{Error, Expr, Outcome};

use super::draft::Draft;
use super::questions::{ANSWER, holds, places};
use super::study::Study;
use crate::answer::{Answer, Reply, Trouble};
use crate::judge::probes::{self, program};
use crate::target::command::launch::Mode;
use crate::target::command::reading::{Reader, outline};
use crate::target::{Exchange, Target};

/// A literal whose answer shows what the target usually prints.
const PLAIN: &str = "61";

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

/// Learns to read integers, from the target's answer to `sum`. That is no literal, so an echo holds other numbers.
pub(super) fn learn_values(study: &mut Study, sum: &Expr) -> Result<(), Error> {
    let exchange = study.hear(sum).unwrap_or_else(|| Reply::Unsent.into());
    let mut draft = study.draft.clone();
    if draft.driver.is_none() {
        // A prompt is what is left without a line end when the input runs out, and it stands before answers too.
        let mut alone = Study::open(Draft { mode: None, ..draft.clone() })?;
        let output = alone.hear(sum).map(|exchange| exchange.stdout).unwrap_or_default();
        let last = lines(&draft, output.rsplit('\n').next().unwrap_or("")).pop();
        let is_prompt =
            |prompt: &String| !prompt.contains(ANSWER) && output.matches(prompt.as_str()).count() > 1;
        draft.prompt = last.filter(is_prompt).unwrap_or_default();
    }
    let samples = [program(PLAIN), sum.clone()];
    if study.attempt(draft.clone(), |study| samples.iter().all(|sample| study.is_right(sample)))
        || try_value_patterns(study, &draft, &exchange, ANSWER, &samples)
    {
        return Ok(());
    }
    let why = study.command.calibrate().err().map_or(String::new(), |error| format!("\n{error}"));
    Err(Error::new(format!(
        "the value is in the output, but no pattern was found for it; write one by hand in a target file.\n{}{why}",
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
                let (before, after) = (&line[..at], &line[at + number.len()..]);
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

/// The lines that the target prints for a plain integer, on either stream.
fn usual(study: &mut Study) -> (Vec<String>, Vec<String>) {
    let quiet = study.hear(&program(PLAIN)).unwrap_or_else(|| Reply::Unsent.into());
    (lines(&study.draft, &quiet.stdout), lines(&study.draft, &quiet.stderr))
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

/// Learns to read the errors of programs with the features that are known to work.
pub(super) fn learn_errors(study: &mut Study, has: impl Fn(&Expr) -> bool) {
    let (stdout, stderr) = usual(study);
    let failing = probes::errors()
        .into_iter()
        .map(|(_, program)| program)
        .filter(|e| has(e) && study.contract.admit(e).is_ok());
    for failing in failing.collect::<Vec<_>>() {
        let Some(exchange) = study.hear(&failing) else { continue };
        let (new_out, new_err) = (
            unusual(&study.draft, &exchange.stdout, &stdout),
            unusual(&study.draft, &exchange.stderr, &stderr),
        );
        let all = [&stdout[..], &stderr].concat();
        let telling = |new: &[String]| {
            new.iter()
                .rev()
                .filter(|line| line.contains(char::is_alphabetic))
                .find_map(|line| telling_opening(line, &all))
        };
        // A value in the usual words is a wrong answer, for `check` to report.
        let is_value =
            matches!(exchange.reply, Reply::Foreign(_)) && new_out.len() <= 1 && new_err.is_empty();
        let found = match (&new_err[..], exchange.reply.is_error() || is_value) {
            (_, true) => None,
            ([_, ..], _) if stderr.is_empty() => Some(("stderr", r"\S".to_owned())),
            _ => {
                telling(&new_err).map(|own| ("stderr", own)).or_else(|| Some(("stdout", telling(&new_out)?)))
            }
        };
        if let Some((stream, pattern)) = found {
            let known = study.draft.patterns.get(&(stream, "error")).into_iter().chain([&pattern]);
            let both = known.map(String::as_str).collect::<Vec<_>>().join("|");
            adopt_if_sound(study, study.draft.with_pattern(stream, "error", both));
        }
        let has_pattern = study.draft.patterns.contains_key(&("stdout", "value"));
        if new_out.len() > 1 && !has_pattern && study.draft.mode.is_some_and(|mode| mode != Mode::Each) {
            // With a pattern for values, the further lines of an error are passed over.
            let (plain, samples) = (study.hear(&program(PLAIN)), [program(PLAIN), failing]);
            if let Some(plain) = plain {
                try_value_patterns(study, &study.draft.clone(), &plain, PLAIN, &samples);
            }
        }
    }
}

pub(super) fn learn_functions(study: &mut Study) {
    let (stdout, _) = usual(study);
    let printed: Vec<Exchange> =
        probes::functions(&study.contract).iter().filter_map(|probe| study.hear(probe)).collect();
    if printed.iter().all(|own| own.reply == Reply::Answer(Answer::Function))
        && study.draft.patterns.is_empty()
        || printed.iter().all(|own| own.reply.is_error())
    {
        return;
    }
    let last = |own: &Exchange| unusual(&study.draft, &own.stdout, &stdout).pop().unwrap_or_default();
    let shared =
        |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
    // These few may happen to share the start of an address.
    let start: String = printed.iter().map(last).reduce(shared).unwrap_or_default();
    let start = start.split("0x").next().unwrap_or("").trim_end();
    if !start.is_empty() && start != "<fun>" {
        adopt_if_sound(study, study.draft.with_pattern("stdout", "function", format!("^{}", loosely(start))));
    }
}
