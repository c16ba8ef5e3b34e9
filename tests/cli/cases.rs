//! The corpus as a whole, and users' own cases.

use bigstep::corpus::built_in;
use bigstep_impls::faulty::{FAULTS, Faulty};
use bigstep_spec::binding::free_variables;
use bigstep_spec::{Expr, Language, Limits, Outcome, Rules};

use crate::support::{Folder, report, repository, run};

#[test]
fn every_rule_has_a_case() {
    let cases = built_in(bigstep_spec::Language::core());
    let limits = Limits { steps: 100_000, ..Limits::DEFAULT };
    for name in ["lexical"].into_iter().chain(Language::core().variants.designs.iter().map(String::as_str)) {
        let rules = Rules::named(name).unwrap();
        let uses: Vec<Vec<u32>> =
            cases.iter().filter_map(|case| rules.uses(&case.program, &limits).ok()).collect();
        // A variant may leave a rule of the base with nothing to do.
        let is_in_last_file = |rule: &str| {
            rules
                .laid_over()
                .last()
                .map_or(rules.files().collect(), |file| vec![file])
                .iter()
                .flat_map(|file| &file.rules)
                .any(|other| other.name == rule)
        };
        for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| is_in_last_file(&rule.name)) {
            assert!(uses.iter().any(|counts| counts[index] > 0), "no case uses {} of `{name}`", rule.name);
        }
    }
    let derivations = cases.iter().filter_map(|case| {
        Language::core().typing.derive(&case.program, &limits, &Language::core().type_notation, true).ok()
    });
    let used: Vec<String> =
        derivations.flat_map(|derivation| derivation.steps).flat_map(|step| step.rules).collect();
    for rule in Language::core().typing.rules().iter().map(|typing_rule| &typing_rule.rule) {
        assert!(used.contains(&rule.name), "no case uses {}", rule.name);
    }
}

#[test]
fn the_order_of_each_corpus_lists_every_case() {
    for (name, folder, extensions) in [
        ("simpl", "corpus", &["simpl", "plai", "abt", "json"][..]),
        ("lox", "corpus/lox", &["lox"]),
        ("javascript", "corpus/javascript", &["js"]),
        ("python", "corpus/python", &["py"]),
        ("lua", "corpus/lua", &["lua"]),
        ("monkey", "corpus/monkey", &["monkey"]),
        ("mal", "corpus/mal", &["mal"]),
        ("eopl", "corpus/eopl", &["eopl"]),
    ] {
        let language = Language::open(name, "".as_ref()).unwrap();
        let files =
            walkdir::WalkDir::new(repository(folder)).into_iter().map(|entry| entry.unwrap().into_path());
        let files = files
            .filter(|path| path.extension().is_some_and(|end| extensions.contains(&end.to_str().unwrap())));
        let mut names: Vec<String> = files
            .map(|path| {
                path.strip_prefix(repository(folder)).unwrap().with_extension("").display().to_string()
            })
            .collect();
        let mut listed: Vec<String> = built_in(language).into_iter().map(|case| case.name).collect();
        names.sort();
        listed.sort();
        assert_eq!(listed, names);
        let telling = bigstep::corpus::telling(language);
        assert!(telling.len() > 10 && telling.iter().all(|case| names.iter().any(|name| name == case)));
    }
}

/// Whether a run would report the difference.
fn differs(faulty: &Faulty, program: &Expr, expected: &Outcome) -> bool {
    faulty.features().allows(program.features())
        && match faulty.run(program) {
            Some(Outcome::Error(_)) => {
                !matches!(expected, Outcome::Error(_)) && free_variables(program).is_empty()
            }
            actual => actual.is_some_and(|actual| actual != *expected),
        }
}

#[test]
fn the_corpus_alone_catches_every_planted_fault() {
    let cases = built_in(bigstep_spec::Language::core());
    let catches = |name: &&str| {
        let faulty = Faulty::named(name).unwrap();
        cases.iter().any(|case| differs(&faulty, &case.program, case.expected[0].1.as_ref().unwrap()))
    };
    let missed: Vec<&str> = FAULTS.iter().map(|fault| fault.name).filter(|name| !catches(name)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn each_planted_fault_shows_on_its_witness() {
    for fault in FAULTS.iter().filter(|fault| !fault.witness.is_empty()) {
        let program: Expr = fault.witness.parse().unwrap();
        let expected = Rules::lexical().run(&program, &Limits::DEFAULT).unwrap().outcome;
        let faulty = Faulty::named(fault.name).unwrap();
        let hangs = faulty.run(&program).is_none();
        assert!(hangs || differs(&faulty, &program, &expected), "{}", fault.name);
    }
}

#[test]
fn users_cases_are_added_filtered_and_checked() {
    let folder = Folder::new();
    folder
        .write("mine/week1/sum.PLAI", "; A sum.\r\n; expect: 3\r\n{+ 1 2}")
        .write("mine/notes.txt", "not a case");
    assert_eq!(folder.report("check --impl lexical --corpus mine --filter week1", 0)["programs"], 1);
    folder.run("check --impl lexical --filter week9").refuses("no case has `week9`");
    folder
        .write("mine/wrong.simpl", "// expect: 4\n1 + 2")
        .run("check --impl lexical --corpus mine")
        .refuses("`wrong` expects 4");
    folder
        .write("mine/wrong.simpl", "// expect: four\n1 + 2")
        .run("check --impl lexical --corpus mine")
        .refuses("wrong.simpl:1");
    folder.write("empty/readme.txt", "").run("check --impl lexical --corpus empty").refuses("holds no cases");
}

#[test]
fn a_course_suite_is_graded_and_completed() {
    let folder = Folder::new();
    folder.write("suite/one.simpl", "let x = 5 in x - 2 end");
    folder.run("corpus suite --level fae --save suite").exits(0).says("Not caught: dynamic");
    folder.run("corpus suite --level fae").exits(0).says_full_count("They catch ");
    run("corpus").exits(0).says_full_count("They catch ");
}

#[test]
fn exported_cases_read_back() {
    let folder = Folder::new();
    folder.run("corpus --export out --syntax plai --json all.json").exits(0);
    let cases = folder.json("all.json")["cases"].as_array().unwrap().clone();
    let case = cases.iter().find(|case| case["name"] == "notes/dunfield-with").unwrap();
    assert_eq!((&case["program"], &case["expected"]), (&"{with {x 1} {+ x x}}".into(), &"2".into()));
    folder.run("corpus out").exits(0).says(&format!("{} cases", cases.len()));
}

#[test]
fn programs_beyond_the_limits_are_counted_with_the_reason() {
    let report = report("check --impl faulty:wrap-32 --integers 32 --programs 2000", 0);
    assert!(report["skipped"]["integers too wide"].as_u64().unwrap() > 10);
}

#[test]
fn odd_headers_survive_an_export() {
    let folder = Folder::new();
    folder.write("in/a.simpl", "// expect\n// this: to be a sentence\n// expect dynamic , mixed: 3\n3");
    folder.run("corpus in --export out").exits(0);
    assert_eq!(
        folder.read("out/a.simpl"),
        "// format: 1\n// - expect this: to be a sentence\n// expect dynamic: 3\n// expect mixed: 3\n3\n"
    );
}
