//! Says where a wrong output first parts from the right one.

use crate::answer::Finish;
use crate::judge::Observation;
use crate::wording::inline;

fn output(line: &str) -> String {
    let is_bare = !line.is_empty() && line.trim() == line && !line.contains(',');
    if is_bare {
        format!("output {}", inline(line, 100))
    } else {
        format!("output \"{}\"", inline(line, 100))
    }
}

fn ending(finish: Finish, follows_output: bool) -> String {
    match finish.error() {
        Some(error) => format!("{} {error}", if finish == Finish::Error { "an" } else { "a" }),
        None if follows_output => "no more output".into(),
        None => "no output".into(),
    }
}

/// `None` unless `seen` is a failure in a language that prints.
pub(in crate::diagnosis) fn difference(seen: &Observation) -> Option<String> {
    let expected = seen.expected.observed().filter(|_| !seen.passed)?;
    let kind = expected
        .ending()
        .err()
        .map(|failure| format!(" ({})", failure.to_string().trim_start_matches("error: ")));
    let count = expected.lines().count();
    let wanted = |at: usize| {
        expected
            .lines()
            .nth(at)
            .map_or_else(|| ending(Finish::of(expected), at > 0) + kind.as_deref().unwrap_or(""), output)
    };
    let Some((text, finish)) = seen.reply.printed() else {
        // A crash or a time-out has no line at which it parts, and an error at the end may be its cause.
        let error = if count > 0 && kind.is_some() {
            format!(" and in the end {}", wanted(count))
        } else {
            String::new()
        };
        return Some(format!("expected {}{error}, got {}", wanted(0), inline(&seen.reply.to_string(), 200)));
    };
    let at = seen.wrong_line.unwrap_or(count);
    let place = if at == 0 {
        String::new()
    } else {
        format!("after {}, ", crate::wording::plural(at as u64, "right line"))
    };
    Some(match text.lines().nth(at).filter(|_| seen.wrong_line.is_some()) {
        Some(line) if at < count => {
            format!("{place}expected {}, got {}", wanted(at), &output(line)["output ".len()..])
        }
        Some(line) => format!("{place}expected {}, got {}", wanted(at), output(line)),
        None if at == count && finish == Finish::Normal => {
            format!("{place}expected {}, got none", wanted(at))
        }
        None if at == count && kind.is_none() => {
            format!("{place}expected no error, got {}", ending(finish, false))
        }
        None => format!("{place}expected {}, got {}", wanted(at), ending(finish, at > 0)),
    })
}

#[cfg(test)]
mod tests {
    use bigstep_spec::Language;

    use super::*;
    use crate::answer::{Answer, Reply, Trouble};
    use crate::judge::Contract;
    use crate::terms::{Reach, Terms};

    #[test]
    fn the_first_difference_is_named() {
        let lox = Language::open("lox", "".as_ref()).unwrap();
        let terms = Terms { language: Some(lox), strict_errors: true, ..Terms::default() };
        let contract = Contract::new(&terms, &Reach::whole(lox)).unwrap();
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
