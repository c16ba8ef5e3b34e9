//! One test for each case: the oracle and the hand-written interpreters give what the case states.

use std::path::Path;
use std::sync::LazyLock;

use bigstep::corpus::Case;
use bigstep::{Answer, Finish};
use bigstep_impls::INTERPRETERS;
use bigstep_impls::lox::{self, Faults, Stop};
use bigstep_spec::text::Source;
use bigstep_spec::{Halt, Language, Limits, Outcome, Rules, Syntax};

fn case(path: &Path, text: String) -> datatest_stable::Result<()> {
    let syntax = Syntax::of_path(path).ok_or("a case needs the extension of a syntax")?;
    let case = Case::parse("case", &Source::new(path.to_string_lossy(), &text), syntax, Language::core())?;
    assert!(case.sentence.ends_with('.'), "a case says in a sentence what it pins down");
    let stated = |rules: &str| {
        case.expected.iter().find(|(name, _)| name == rules).map(|(_, outcome)| outcome.clone())
    };
    let usual = stated("lexical").ok_or("a case states its outcome")?;
    let expected = |rules: &str| -> Option<Outcome> { stated(rules).unwrap_or(usual.clone()) };
    for rules in ["lexical"].into_iter().chain(Language::core().variants.designs.iter().map(String::as_str)) {
        match Rules::named(rules)?.run(&case.program, &Limits { depth: 50_000, ..Limits::DEFAULT }) {
            Err(Halt::Unclaimed(_)) => assert!(["substitution", "wrap-32", "wrap-64"].contains(&rules)),
            result => assert_eq!(result.ok().map(|run| run.outcome), expected(rules), "the rules `{rules}`"),
        }
    }
    for interpreter in
        INTERPRETERS.iter().filter(|interpreter| interpreter.features().allows(case.program.features()))
    {
        assert_eq!((interpreter.run)(&case.program), expected(interpreter.rules), "`{}`", interpreter.name);
    }
    Ok(())
}

/// The case and what it states, once the rules of its language have agreed.
fn marked(path: &Path, text: &str) -> datatest_stable::Result<(Case, Answer)> {
    static ALL: LazyLock<Vec<Rules>> = LazyLock::new(|| {
        let open = |name: &String| Rules::compose(Language::open(name, "".as_ref()).unwrap(), &[]).unwrap();
        Language::built_in().iter().map(open).collect()
    });
    let rules = ALL.iter().find(|rules| path.starts_with(Path::new("corpus").join(&rules.language().name)));
    let rules = rules.ok_or("a case needs the folder of its language")?;
    let case =
        Case::parse_marked("case", &Source::exact(path.to_string_lossy(), text), rules.language(), false)?;
    assert!(case.sentence.ends_with('.'), "a case says in a sentence what it pins down");
    let stated = case.expected.first().and_then(|(_, outcome)| outcome.clone());
    let stated = stated.map_or(Answer::Printed(String::new(), Finish::Normal), Answer::from);
    let run = rules.run(&case.program, &Limits::DEFAULT).map_err(|halt| halt.to_string())?;
    assert!(!run.outcome.is_unspecified(), "{}", run.outcome);
    assert_eq!(Answer::from(run.outcome), stated, "the rules");
    Ok((case, stated))
}

/// What such a case states is what an interpreter of its language has printed for it.
fn script_case(path: &Path, text: String) -> datatest_stable::Result<()> {
    marked(path, &text).map(drop)
}

fn lox_case(path: &Path, text: String) -> datatest_stable::Result<()> {
    let (case, stated) = marked(path, &text)?;
    // A program of the first chapters is one expression, whose value is printed.
    let is_bare = !Language::open("lox", "".as_ref())?.usual_features().allows(case.program.features());
    let (output, stop) = lox::run(&if is_bare { format!("print {text};") } else { text }, Faults::default());
    let finish = stop.map_or(Finish::Normal, |stop| {
        if stop == Stop::Static { Finish::StaticError } else { Finish::RuntimeError }
    });
    assert_eq!(Answer::Printed(output, finish), stated, "the interpreter");
    Ok(())
}

datatest_stable::harness! {
    { test = case, root = "corpus", pattern = r"/.*\.(simpl|plai|abt|json)$" },
    { test = lox_case, root = "corpus/lox", pattern = "/" },
    { test = script_case, root = "corpus", pattern = r"/.*\.(js|py|lua|monkey|mal|eopl)$" },
}
