//! One test for each case: the oracle and the hand-written interpreters give what the case states.

use std::path::Path;

use bigstep::corpus::Case;
use bigstep_impls::INTERPRETERS;
use bigstep_spec::text::Source;
use bigstep_spec::{Halt, Language, Limits, Outcome, Rules, Syntax};

fn case(path: &Path, text: String) -> datatest_stable::Result<()> {
    let syntax = Syntax::of_path(path).ok_or("a case needs the extension of a syntax")?;
    let case = Case::parse("case", &Source::new(path.to_string_lossy(), &text), syntax, Language::core())?;
    assert!(case.sentence.ends_with('.'), "a case says in a sentence what it pins down");
    let stated =
        |rules: &str| case.expected.iter().find(|(own, _)| own == rules).map(|(_, outcome)| outcome.clone());
    let usual = stated("lexical").ok_or("a case states its outcome")?;
    let expected = |rules: &str| -> Option<Outcome> { stated(rules).unwrap_or(usual.clone()) };
    for rules in ["lexical"].into_iter().chain(Language::core().designs.iter().map(String::as_str)) {
        match Rules::named(rules)?.run(&case.program, &Limits { depth: 50_000, ..Limits::DEFAULT }) {
            Err(Halt::Unclaimed(_)) => assert!(["substitution", "wrap-32", "wrap-64"].contains(&rules)),
            result => assert_eq!(result.ok().map(|run| run.outcome), expected(rules), "the rules `{rules}`"),
        }
    }
    for interpreter in INTERPRETERS.iter().filter(|own| own.features().allows(case.program.features())) {
        assert_eq!((interpreter.run)(&case.program), expected(interpreter.rules), "`{}`", interpreter.name);
    }
    Ok(())
}

datatest_stable::harness! { { test = case, root = "corpus", pattern = "/" } }
