//! Says in a sentence where a target's output first differs from the right output.

use bigstep_spec::Observed;

use crate::answer::Finish;
use crate::judge::Observation;
use crate::wording::{inline, plural};

/// A line of output as a sentence shows it, cut short if it is long. It gets quotes if its ends could be misread.
fn quoted(line: &str) -> String {
    let is_bare = !line.is_empty() && line.trim() == line && !line.contains(',');
    if is_bare { inline(line, 100) } else { format!("\"{}\"", inline(line, 100)) }
}

/// The way in which a program ends, as a phrase. `follows_output` says that the sentence has spoken of earlier lines.
fn ending(finish: Finish, follows_output: bool) -> String {
    match finish.error() {
        Some(error) => format!("{} {error}", if finish == Finish::Error { "an" } else { "a" }),
        None if follows_output => "no more output".into(),
        None => "no output".into(),
    }
}

/// What the rules expect once a program has printed `at` lines: a further line, or its end.
fn expected_at(expected: &Observed, at: usize) -> String {
    if let Some(line) = expected.lines().nth(at) {
        return format!("output {}", quoted(line));
    }
    let end = ending(Finish::of(expected), at > 0);
    match expected.ending() {
        Ok(_) => end,
        Err(failure) => format!("{end} ({})", failure.to_string().trim_start_matches("error: ")),
    }
}

/// The sentence for `seen`. `None` if it has passed, or if its expected outcome has no output to compare.
pub(in crate::diagnosis) fn difference(seen: &Observation) -> Option<String> {
    if seen.passed {
        return None;
    }
    let expected = seen.expected.observed()?;
    let expects_error = expected.ending().is_err();
    let line_count = expected.lines().count();
    let Some((text, finish)) = seen.reply.printed() else {
        // A crash or a time-out has no wrong line. An error that is due at the end may be its cause, so that is named.
        let mut wanted = expected_at(expected, 0);
        if line_count > 0 && expects_error {
            wanted += &format!(" and in the end {}", expected_at(expected, line_count));
        }
        return Some(format!("expected {wanted}, got {}", inline(&seen.reply.to_string(), 200)));
    };
    // If no line is wrong, the difference lies in how the program ends, after all its lines.
    let at = seen.wrong_line.unwrap_or(line_count);
    let place = if at == 0 { String::new() } else { format!("after {}, ", plural(at as u64, "right line")) };
    let wanted = expected_at(expected, at);
    Some(match seen.wrong_line.and_then(|at| text.lines().nth(at)) {
        Some(line) if at < line_count => format!("{place}expected {wanted}, got {}", quoted(line)),
        Some(line) => format!("{place}expected {wanted}, got output {}", quoted(line)),
        None if at == line_count && finish == Finish::Normal => format!("{place}expected {wanted}, got none"),
        None if at == line_count && !expects_error => {
            format!("{place}expected no error, got {}", ending(finish, false))
        }
        None => format!("{place}expected {wanted}, got {}", ending(finish, at > 0)),
    })
}

#[cfg(test)]
mod tests {
    use bigstep_spec::Language;

    use super::*;
    use crate::answer::{Answer, Reply, Trouble};
    use crate::judge::Contract;
    use crate::settings::{Capabilities, Settings};

    #[test]
    fn the_first_difference_is_named() {
        let lox = Language::open("lox", "".as_ref()).unwrap();
        let settings = Settings { language: Some(lox), strict_errors: true, ..Settings::default() };
        let contract = Contract::new(&settings, &Capabilities::whole(lox)).unwrap();
        for (program, text, finish, sentence) in [
            ("print 1;", "2\n", Finish::Normal, "expected output 1, got 2"),
            (
                "print 1; print \"\";",
                "1\n",
                Finish::Normal,
                "after 1 right line, expected output \"\", got no more output",
            ),
            ("print 1;", "", Finish::Error, "expected output 1, got an error"),
            ("var a;", "", Finish::StaticError, "expected no error, got a static error"),
            ("-nil;", "", Finish::Normal, "expected a run-time error (not-a-number), got none"),
            (
                "print 1; return;",
                "1\n",
                Finish::Error,
                "expected a static error (misplaced-return), got output 1",
            ),
            (
                "return;",
                "",
                Finish::RuntimeError,
                "expected a static error (misplaced-return), got a run-time error",
            ),
        ] {
            let trial = contract.trial(&lox.parse(program).unwrap()).unwrap();
            let seen =
                Observation::new(&contract, trial, Reply::Answer(Answer::Printed(text.into(), finish)), 0);
            assert_eq!(difference(&seen).unwrap(), sentence);
        }
        let trial = contract.trial(&lox.parse("print 1; -nil;").unwrap()).unwrap();
        let crashed = Observation::new(&contract, trial, Reply::Trouble(Trouble::Crash, "a crash".into()), 0);
        assert_eq!(
            difference(&crashed).unwrap(),
            "expected output 1 and in the end a run-time error (not-a-number), got a crash"
        );
    }
}
