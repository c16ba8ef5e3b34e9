//! Laws of the language, on seeded random programs.

use bigstep_generate::{Profile, Program};
use bigstep_impls::INTERPRETERS;
use bigstep_spec::binding::{alpha_equivalent, free_variables, rename_bound, substitute};
use bigstep_spec::text::Source;
use bigstep_spec::types::Inferred;
use bigstep_spec::{
    ErrorKind, Expr, Feature, Features, Form, Language, Limits, Name, Outcome, Rules, Syntax, deep,
};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

const LIMITS: Limits = Limits { steps: 200_000, depth: 2000, integer_bits: 4096, ..Limits::DEFAULT };

fn holds(law: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(40, 7)).tests(2000).min_tests_passed(1000).quickcheck(law);
}

fn outcome(rules: &Rules, e: &Expr) -> Option<Outcome> {
    rules.run(e, &LIMITS).ok().map(|run| run.outcome)
}

fn lexical(e: &Expr) -> Option<Outcome> {
    outcome(Rules::lexical(), e)
}

/// A program that may be open or ill typed, and has no assignment.
#[derive(Clone, Debug)]
struct Pure(Expr);

impl Arbitrary for Pure {
    fn arbitrary(g: &mut Gen) -> Pure {
        let features = Features::ALL.disable(Feature::Assign);
        Pure(
            Profile { features, error_percent: 30, untyped: true, ..Profile::default() }
                .numbered(u64::arbitrary(g), 0),
        )
    }
}

fn renamed_apart(e: &Expr) -> Expr {
    let mut numbers = 0..;
    rename_bound(e, &mut |_| Name::new(&format!("fresh{}", numbers.next().unwrap())))
}

fn parse(text: &str) -> Expr {
    text.parse().unwrap()
}

#[test]
fn substitution_and_environments_agree() {
    static RULES: std::sync::LazyLock<Rules> =
        std::sync::LazyLock::new(|| Rules::named("substitution").unwrap());
    holds(
        (|Pure(e)| match (outcome(&RULES, &e), lexical(&e)) {
            (Some(a), Some(b)) if a != b => TestResult::error(format!("{e}: {a} against {b}")),
            (Some(_), Some(_)) => TestResult::passed(),
            _ => TestResult::discard(),
        }) as fn(Pure) -> TestResult,
    );
}

#[test]
fn renaming_bound_variables_changes_nothing_under_lexical_rules() {
    holds(
        (|p| {
            let renamed = renamed_apart(p.expr());
            assert!(alpha_equivalent(&renamed, p.expr()), "{p:?}");
            assert_eq!(lexical(&renamed), lexical(p.expr()), "{p:?}");
        }) as fn(Program),
    );
}

#[test]
fn renaming_can_change_the_value_under_dynamic_rules() {
    let rules = Rules::named("dynamic").unwrap();
    let e = parse("let x = 0 in let f = fun => x in let x = 1 in f() end end end");
    assert_eq!(outcome(&rules, &e), Some(Outcome::Int(1.into())));
    assert_eq!(outcome(&rules, &renamed_apart(&e)), Some(Outcome::Int(0.into())));
}

#[test]
fn well_typed_programs_are_closed_and_have_values_of_their_type() {
    holds(
        (|Pure(e)| {
            let Language { typing, type_notation, .. } = Language::core();
            let Ok(Inferred::Type(ty)) = typing.infer(&e, &Limits::DEFAULT) else {
                return TestResult::discard();
            };
            let ty = type_notation.show(&ty.with_default(typing.default_type));
            assert!(free_variables(&e).is_empty(), "{e}");
            match lexical(&e) {
                Some(Outcome::Int(_)) => assert_eq!(ty, "int", "{e}"),
                Some(Outcome::Function) => assert!(ty.contains("->"), "{e}"),
                other => {
                    assert!(matches!(other, None | Some(Outcome::Error(ErrorKind::DivisionByZero))), "{e}")
                }
            }
            TestResult::passed()
        }) as fn(Pure) -> TestResult,
    );
}

#[test]
fn a_let_equals_an_applied_fun() {
    fn applied(e: &Expr) -> Expr {
        let e = deep(|| e.map(|_, child| applied(child)));
        let Form::Let(bindings, body) = e.form() else { return e };
        Form::Call(
            Form::Fun(e.binders(), body.clone()).into(),
            bindings.iter().map(|b| b.init.clone()).collect(),
        )
        .into()
    }
    holds((|p| assert_eq!(lexical(&applied(p.expr())), lexical(p.expr()), "{p:?}")) as fn(Program));
}

#[test]
fn reading_undoes_writing() {
    holds(
        (|p| {
            for syntax in Syntax::ALL {
                let text = syntax.write(p.expr());
                assert_eq!(
                    &syntax.read(&Source::new("text", &text), &Limits::DEFAULT).unwrap(),
                    p.expr(),
                    "{text}"
                );
            }
        }) as fn(Program),
    );
}

#[test]
fn shrinking_keeps_programs_well_typed_and_finds_a_small_one() {
    let mut program = (0..)
        .map(|seed| Program::arbitrary(&mut Gen::from_size_and_seed(40, seed)))
        .find(|p| p.expr().features().has(Feature::Mul))
        .unwrap();
    while let Some(next) = program.shrink().find(|p| p.expr().features().has(Feature::Mul)) {
        assert!(Language::core().typing.is_well_typed(next.expr()), "{next:?}");
        program = next;
    }
    assert_eq!(program.expr().size(), 3, "{program:?}");
}

#[test]
fn substitution_avoids_capture() {
    let x = Name::new("x");
    let result = substitute(&parse("x + let y = x in x + y end + (fun x => x)(1)"), &[(x, parse("y"))]);
    assert!(alpha_equivalent(&result, &parse("y + let z = y in y + z end + (fun x => x)(1)")), "{result}");
    assert!(!alpha_equivalent(
        &parse("let x = 1 in let y = 2 in x end end"),
        &parse("let x = 1 in let x = 2 in x end end")
    ));
    assert_eq!(free_variables(&parse("let x = x in fun y => x + y + z end")), [x, Name::new("z")]);
}

#[test]
fn each_interpreter_follows_its_rules() {
    for interpreter in INTERPRETERS {
        let report = bigstep::Check::new()
            .rules(interpreter.rules)
            .strict_errors()
            .programs(5000)
            .run(BuiltIn(interpreter))
            .unwrap();
        assert!(report.passed() && report.programs() > 5000, "{}: {report}", interpreter.name);
    }
}

struct BuiltIn(bigstep_impls::Interpreter);

impl bigstep::Interpreter for BuiltIn {
    type Input = Expr;

    fn run(&mut self, program: &Expr) -> bigstep::Answer {
        (self.0.run)(program).expect("it has fuel for all that is sent").into()
    }
}
