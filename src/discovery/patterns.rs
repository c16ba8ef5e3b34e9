//! For `init`: works out the patterns `value` and `function` of a target file, for answers that cannot be read
//! without them. Both are regular expressions for a line of output. The group in `value` captures the integer, and
//! `function` matches a line that stands for a function.

use bigstep_spec::{Error, Expr, Outcome};

use super::draft::Draft;
use super::questions::{holds, places};
use super::session::Session;
use crate::answer::{Answer, Reply, Trouble};
use crate::judge::probes;
use crate::targets::Exchange;
use crate::targets::command::decode::{outline, plain_lines};
use crate::targets::command::patterns::Patterns;

/// A number whose reply shows what the target usually prints, and one of another length.
const PLAIN: u32 = 61;
const LONGER: u32 = 373;
/// No more patterns than this are tried for one reply.
const MOST_GUESSES: usize = 12;

/// Whether a reply is one value with no type, which is all that these patterns are for.
fn reads_bare_values(session: &Session) -> bool {
    session.form.is_none() && !session.contract.language().prints
}

/// The programs that give `numbers`, and then `program`.
fn with_numbers(session: &Session, numbers: &[u32], program: &Expr) -> Vec<Expr> {
    let samples = &session.contract.language().samples;
    numbers.iter().filter_map(|number| samples.number(*number)).chain([program.clone()]).collect()
}

/// The lines of `text` that are not empty, without the target's prompt.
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

/// Learns to read integers, from the target's answer to `sum`. The answer is not in the text of a sum, so an echo
/// of the program cannot be taken for it.
pub(super) fn learn_values(session: &mut Session, sum: &Expr) -> Result<(), Error> {
    if !reads_bare_values(session) {
        return Ok(());
    }
    let exchange = session.send_program(sum).unwrap_or_else(|| Reply::Unsent.into());
    let samples = with_numbers(session, &[PLAIN], sum);
    let answer =
        session.contract.ruled(sum.clone()).map(|trial| trial.expected.to_string()).unwrap_or_default();
    if samples.iter().all(|sample| session.is_right(sample))
        || try_value_patterns(session, &session.draft.clone(), &exchange, &answer, &samples)
    {
        return Ok(());
    }
    Err(Error::new(format!(
        "the value is in the output, but no pattern was found for it; write one by hand in a target file.\n{}",
        exchange.to_text().trim_end()
    )))
}

/// Learns to read a reply that holds the right integer among others, as when a target prints its store too.
pub(super) fn learn_value_of(session: &mut Session, program: &Expr) {
    let expected = session.contract.admit(program);
    let (Ok(Outcome::Int(n)), Some(exchange)) = (expected, session.send_program(program)) else { return };
    let is_unread = matches!(exchange.reply.trouble(), Some(Trouble::Unreadable | Trouble::Silence));
    if is_unread && holds(&exchange, &n.to_string()) {
        let samples = with_numbers(session, &[PLAIN, LONGER], program);
        try_value_patterns(session, &session.draft.clone(), &exchange, &n.to_string(), &samples);
    }
}

/// Makes patterns from the text around `number` in `exchange`, and adopts the first by which all `samples`
/// are read rightly.
fn try_value_patterns(
    session: &mut Session,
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
                // A pattern starts with all the text before the number, or else only with what follows the last
                // other number.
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
                // The group takes a number with its fraction or exponent. `~` is the minus sign of ML.
                guesses
                    .extend(starts.map(|start| (stream, format!(r"{start}{open}([-~]?\d[\d./eE+]*){end}"))));
            }
        }
    }
    let reads = |session: &mut Session| samples.iter().all(|sample| session.is_right(sample));
    guesses
        .into_iter()
        .take(MOST_GUESSES)
        .any(|(stream, pattern)| session.attempt(draft.with_pattern(stream, "value", pattern), reads))
}

/// The lines of `text` that differ from each of `usual` in more than numbers, times and addresses.
fn unusual(draft: &Draft, text: &str, usual: &[String]) -> Vec<String> {
    lines(draft, text)
        .into_iter()
        .filter(|line| usual.iter().all(|other| outline(other) != outline(line)))
        .collect()
}

/// Adopts `draft` unless it would take a value for something else, or an error for a function.
fn adopt_if_sound(session: &mut Session, draft: Draft) -> bool {
    let samples = &session.contract.language().samples;
    session.attempt(draft, |session| {
        // The language's first failure is an unbound variable.
        let unbound = samples.failures.first();
        samples.number(PLAIN).is_none_or(|plain| session.is_right(&plain))
            && unbound.and_then(|unbound| session.reply(unbound)) != Some(Reply::Answer(Answer::Function))
    })
}

/// Learns to read functions, by the start that the target's replies to several of them have in common.
pub(super) fn learn_functions(session: &mut Session) {
    if !reads_bare_values(session) {
        return;
    }
    let usual = session
        .contract
        .language()
        .samples
        .number(PLAIN)
        .and_then(|plain| session.send_program(&plain))
        .map(|said| lines(&session.draft, &said.stdout))
        .unwrap_or_default();
    let printed: Vec<Exchange> =
        probes::functions(&session.contract).iter().filter_map(|probe| session.send_program(probe)).collect();
    // No pattern is needed if functions are read rightly with no patterns at all, or if each gives an error.
    if printed.iter().all(|exchange| exchange.reply == Reply::Answer(Answer::Function))
        && session.draft.patterns.is_empty()
        || printed.iter().all(|exchange| exchange.reply.is_error())
    {
        return;
    }
    let last =
        |exchange: &Exchange| unusual(&session.draft, &exchange.stdout, &usual).pop().unwrap_or_default();
    let shared =
        |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
    // The replies may happen to share the first digits of an address, so the start is cut at `0x`.
    let start: String = printed.iter().map(last).reduce(shared).unwrap_or_default();
    let start = start.split("0x").next().unwrap_or("").trim_end();
    if !start.is_empty() && start != "<fun>" {
        adopt_if_sound(
            session,
            session.draft.with_pattern("stdout", "function", format!("^{}", loosely(start))),
        );
    }
}
