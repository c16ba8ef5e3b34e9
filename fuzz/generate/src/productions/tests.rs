use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Expr, Language, Limits, Outcome, Rules};

use crate::Profile;

const COUNT: usize = 2000;

fn programs(language: &str, level: &str, error_percent: usize) -> Vec<(Expr, Option<Outcome>)> {
    let language = Language::open(language, "".as_ref()).unwrap();
    let rules = Rules::compose(language, &[]).unwrap();
    let features = language.level(level).unwrap();
    let profile = Profile { language, features, error_percent, untyped: true, ..Profile::default() };
    let judged = |program: Expr| {
        assert!(
            features.allows(program.features()) && language.grammar.check(&program, language.sort).is_ok(),
            "{program}"
        );
        let outcome =
            rules.run(&program, &Limits { steps: 40_000, ..Limits::DEFAULT }).ok().map(|run| run.outcome);
        (program, outcome)
    };
    (0..COUNT as u64).map(|number| judged(profile.numbered(3, number))).collect()
}

fn percent(all: &[(Expr, Option<Outcome>)], holds: impl Fn(&Expr, &Outcome) -> bool) -> usize {
    100 * all
        .iter()
        .filter(|(program, outcome)| outcome.as_ref().is_some_and(|outcome| holds(program, outcome)))
        .count()
        / COUNT
}

#[test]
fn at_each_level_nearly_all_programs_end_well_and_print_before_any_filter() {
    for level in ["expressions", "statements", "control", "functions", "classes", "full"] {
        let all = programs("lox", level, 0);
        let well = percent(&all, |_, outcome| outcome.ends_well());
        let printing = percent(&all, |_, outcome| !outcome.lines().is_empty());
        assert!(well >= 92 && printing >= 92, "{level}: {well}% end well, {printing}% print");
    }
}

#[test]
fn some_programs_fail_after_printing_and_some_are_refused() {
    let all = programs("lox", "full", crate::ERROR_PERCENT);
    let late = percent(&all, |_, outcome| {
        outcome.is_error() && outcome.observed().is_some_and(|outcome| !outcome.output().is_empty())
    });
    let refused = percent(&all, |_, outcome| outcome.is_static_error());
    assert!(
        (4..25).contains(&late) && (4..25).contains(&refused),
        "{late}% fail late, {refused}% are refused"
    );
}

#[test]
fn most_programs_of_the_larger_languages_end_well_before_any_filter() {
    for name in ["javascript", "python", "lua"] {
        for (level, _) in &Language::open(name, "".as_ref()).unwrap().levels {
            let well = percent(&programs(name, level, 0), |_, outcome| {
                outcome.ends_well() && !outcome.lines().is_empty()
            });
            assert!(well >= 80, "{name} at {level}: {well}% end well and print");
        }
    }
}

#[test]
fn every_construct_of_statements_is_written() {
    for name in ["lox", "javascript", "python", "lua"] {
        let all = programs(name, "full", crate::ERROR_PERCENT);
        let language = Language::open(name, "".as_ref()).unwrap();
        let can_be_made = |signature: &&Signature| {
            language.usual_features().allows(signature.features)
                && !signature.is_wrong
                && !signature.has(Kind::Source)
        };
        let count = |signature| {
            all.iter()
                .filter(|(e, _)| e.nodes().any(|node| language.grammar.of(node) == Some(signature)))
                .count()
        };
        let rare: Vec<_> = language
            .grammar
            .declared()
            .filter(can_be_made)
            .filter(|signature| count(signature) < 3)
            .map(|signature| signature.name)
            .collect();
        assert!(rare.is_empty(), "{name}: {rare:?}");
    }
}

/// How many programs tell `mistake` from the rules of `language`.
fn showing(language: &str, mistake: &str) -> usize {
    let all = programs(language, "full", crate::ERROR_PERCENT);
    let language = Language::open(language, "".as_ref()).unwrap();
    let rules = Rules::compose(language, &[]).unwrap();
    let wrong = rules.mutants().find(|mutant| mutant.text().contains(mistake)).unwrap().rules;
    let differs = |(program, outcome): &&(Expr, Option<Outcome>)| {
        let other = wrong.run(program, &Limits { steps: 40_000, ..Limits::DEFAULT });
        outcome
            .as_ref()
            .is_some_and(|right| !right.is_unspecified() && other.is_ok_and(|run| run.outcome != *right))
    };
    all.iter().filter(differs).count()
}

#[test]
fn a_trace_shows_the_order_of_parts_that_are_usually_literals() {
    assert!(showing("lua", "env |- e1 => v1    env |- e3 => v3    env |- e2 => v2") > 0);
}

#[test]
fn some_programs_have_a_value_of_another_type_unless_they_must_be_well_typed() {
    let language = Language::open("python", "".as_ref()).unwrap();
    let is_one_of = |e: &Expr, names: &[&str]| {
        e.construct().is_some_and(|construct| names.contains(&construct.signature().name.as_str()))
    };
    // No production has a string or a list in these.
    let has_one = |e: &Expr| {
        is_one_of(e, &["subtract", "multiply", "remainder", "floor_divide", "negate"])
            && e.children().any(|child| is_one_of(child, &["string_literal", "list_literal"]))
    };
    let count = |untyped| {
        let profile = Profile {
            language,
            features: language.usual_features(),
            error_percent: 50,
            untyped,
            ..Profile::default()
        };
        (0..COUNT as u64).filter(|number| profile.numbered(3, *number).nodes().any(has_one)).count()
    };
    assert!(count(true) > 0 && count(false) == 0, "{} and {}", count(true), count(false));
}
