//! What the generator makes, before any filter has seen it.

use bigstep_spec::binding::free_variables;
use bigstep_spec::{
    ErrorKind, Expr, Features, Form, Halt, Language, Limit, Limits, Outcome, Rules, signed_width,
};

use crate::Profile;

fn programs(profile: Profile, count: u64) -> impl Iterator<Item = Expr> {
    (0..count).map(move |number| profile.numbered(3, number))
}

/// Far more than the longest of these programs needs, and far less than an endless one would.
const AMPLE: Limits = Limits { steps: 20_000_000, depth: 5000, integer_bits: 1 << 16, ..Limits::DEFAULT };

#[test]
fn programs_are_closed_and_well_typed_and_end() {
    let mut too_wide = 0;
    let mut divisions_by_zero = 0;
    for program in programs(Profile::default(), 20_000) {
        assert!(
            free_variables(&program).is_empty() && Language::core().typing.is_well_typed(&program),
            "{program}"
        );
        match Rules::lexical().run(&program, &AMPLE).map(|run| run.outcome) {
            Ok(Outcome::Error(ErrorKind::DivisionByZero)) => divisions_by_zero += 1,
            Ok(Outcome::Int(_) | Outcome::Function) => {}
            Err(Halt::Limit(Limit::IntegerSize, _)) => too_wide += 1,
            other => panic!("{program}: {other:?}"),
        }
    }
    assert!(too_wide < 20 && divisions_by_zero < 2000, "{too_wide}, {divisions_by_zero}");
}

#[test]
fn programs_keep_to_each_level_and_use_all_of_it() {
    for (level, features) in Language::core().levels.clone() {
        let profile = Profile { features, error_percent: 15, untyped: true, ..Profile::default() };
        let used = programs(profile, 500).fold(Features::NONE, |all, program| all.union(program.features()));
        assert!(features.allows(used) && used.allows(features), "{level}: {used}");
    }
}

#[test]
fn literals_fit_the_width_that_is_asked_for() {
    let widest = |integer_bits| {
        let width = |node: &Expr| if let Form::Num(n) = node.form() { signed_width(n) } else { 0 };
        let all = programs(Profile { integer_bits, ..Profile::default() }, 2000);
        all.filter_map(|program| program.nodes().map(width).max()).max()
    };
    assert!(widest(Some(32)) == Some(32) && widest(None) > Some(64));
}

#[test]
fn every_kind_of_error_is_planted() {
    let all = programs(Profile { error_percent: 100, untyped: true, ..Profile::default() }, 300);
    let outcomes: Vec<Outcome> =
        all.filter_map(|e| Some(Rules::lexical().run(&e, &AMPLE).ok()?.outcome)).collect();
    for kind in ["unbound-variable", "division-by-zero", "not-a-function", "not-a-number", "arity-mismatch"] {
        assert!(outcomes.contains(&Outcome::Error(kind.parse().unwrap())), "{kind}");
    }
}

#[test]
fn no_bytes_at_all_make_a_program() {
    let program = Profile::default().generate(&mut arbitrary::Unstructured::new(&[]));
    assert!(Language::core().typing.is_well_typed(&program), "{program}");
}

#[test]
fn for_any_order_programs_have_no_race_and_keep_their_value() {
    let rules = Rules::lexical();
    let mut changed = 0;
    let outcome = |e: &Expr| rules.run(e, &AMPLE).map(|run| run.outcome).ok();
    for (plain, settled) in programs(Profile::default(), 3000)
        .zip(programs(Profile { any_order: true, ..Profile::default() }, 3000))
    {
        // An error depends on the order as soon as it keeps another operand from running.
        let ends_well = outcome(&settled).is_some_and(|outcome| outcome.ends_well());
        assert!(!ends_well || rules.depends_on_order(&settled, &AMPLE) == Ok(false), "{settled}");
        assert_eq!(outcome(&plain), outcome(&settled), "{plain}");
        changed += usize::from(plain != settled);
    }
    assert!((300..2000).contains(&changed), "{changed}");
}
