//! Laws of Lox, on seeded random programs. Each holds of the rules and of the interpreter, which share no code.

use std::sync::LazyLock;

use bigstep::{Answer, Finish};
use bigstep_generate::Profile;
use bigstep_impls::lox::{self, Faults, Stop};
use bigstep_spec::binding::respell;
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Language, Limits, Name, Rules};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

static RULES: LazyLock<Rules> =
    LazyLock::new(|| Rules::compose(Language::open("lox", "".as_ref()).unwrap(), &[]).unwrap());

#[derive(Clone)]
struct Program(Expr);

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&RULES.language().store(&self.0))
    }
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Program {
        let language = RULES.language();
        Program(
            Profile {
                language,
                features: language.usual_features(),
                error_percent: 15,
                ..Profile::default()
            }
            .numbered(u64::arbitrary(g), 0),
        )
    }
}

/// What the rules and the interpreter both give for `text`, unless the rules leave it open.
fn answer(text: &str) -> Option<Answer> {
    let run = RULES.run(&RULES.language().parse(text).unwrap(), &Limits { steps: 40_000, ..Limits::DEFAULT });
    let by_rules = Answer::from(run.ok().filter(|run| !run.outcome.is_unspecified())?.outcome);
    let (output, stop) = lox::run(text, Faults::default());
    let finish = stop.map_or(Finish::Normal, |stop| {
        if stop == Stop::Static { Finish::StaticError } else { Finish::RuntimeError }
    });
    assert_eq!(by_rules, Answer::Printed(output, finish), "{text}");
    Some(by_rules)
}

/// It gives `None` for a program of which it says nothing.
struct Law(fn(&Program) -> Option<bool>);

impl Testable for Law {
    fn result(&self, g: &mut Gen) -> TestResult {
        let program = Program::arbitrary(g);
        match (self.0)(&program) {
            Some(true) => TestResult::passed(),
            Some(false) => TestResult::error(format!("{program:?}")),
            None => TestResult::discard(),
        }
    }
}

fn holds(law: fn(&Program) -> Option<bool>) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(40, 7))
        .tests(500)
        .min_tests_passed(300)
        .quickcheck(Law(law));
}

#[test]
fn what_is_written_is_read_back_with_the_same_outcome() {
    holds(|program| {
        Some(answer(&format!("{program:?}"))? == RULES.run(&program.0, &Limits::DEFAULT).ok()?.outcome.into())
    });
}

#[test]
fn a_later_statement_runs_exactly_if_the_program_ends_well() {
    holds(|program| {
        let Answer::Printed(output, finish) = answer(&format!("{program:?}"))? else { return Some(false) };
        let longer = if finish == Finish::Normal { output + "7\n" } else { output };
        Some(answer(&format!("{program:?}\nprint 7;"))? == Answer::Printed(longer, finish))
    });
}

#[test]
fn a_static_error_anywhere_keeps_all_from_running() {
    holds(|program| {
        Some(
            answer(&format!("{program:?}\nif (false) {{ var a; var a; }}"))?
                == Answer::Printed(String::new(), Finish::StaticError),
        )
    });
}

#[test]
fn renaming_variables_changes_only_the_names_that_are_printed() {
    holds(|program| {
        let plain = RULES
            .language()
            .read_any(None, &Source::raw("", &format!("{program:?}")), &Limits::DEFAULT)
            .ok()?;
        let renamed = respell(&plain, &|name| Name::new(&format!("{name}_zz")));
        let Answer::Printed(output, finish) = answer(&RULES.language().store(&renamed))? else {
            return Some(false);
        };
        Some(Answer::Printed(output.replace("_zz", ""), finish) == answer(&format!("{program:?}"))?)
    });
}
