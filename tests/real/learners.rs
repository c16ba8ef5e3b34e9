//! Monkey, mal and EOPL: a bare `init` knows each, a right interpreter passes, and a fault is named.

use crate::course::{EOPL, MAL, MONKEY, edited, line};
use crate::support::{each, omitted};

#[test]
#[ignore = "needs python3"]
fn a_right_interpreter_passes_after_a_bare_init() {
    for (source, how, language, lacks) in [
        (MONKEY, "-- python3 mine.py", "monkey", ""),
        (MAL, "-- python3 mine.py", "mal", ""),
        (EOPL, "--python mine.py", "eopl", "recursion mutual-recursion begin references set"),
    ] {
        let folder = edited(source, &[]);
        let said = folder.run(&format!("init {how}")).exits(0).stdout;
        assert!(
            line(&said, "Language: ").starts_with(&format!("{language}, as the target has run")),
            "{said}"
        );
        let report = folder.report("check --programs 4000", 0);
        assert_eq!(omitted(&report, "features").join(" "), lacks);
        assert!(
            omitted(&report, "unused-features").is_empty() && report["programs"].as_u64().unwrap() > 4000
        );
    }
}

#[test]
#[ignore = "needs python3"]
fn faults_of_real_interpreters_are_named() {
    let inherits = "if form == 'constructor' and form not in env.maps[0]:\n                return lambda: 0\n            return env[form]";
    for (source, how, edit, cause) in [
        (MONKEY, "-- python3 mine.py", ("[*frames, BUILT_IN]", "[*frames[:2], BUILT_IN]"), "one-scope-up"),
        (MAL, "-- python3 mine.py", ("inner = env.new_child()", "inner = env"), "let-leaks"),
        (
            EOPL,
            "--python mine.py",
            ("expect(bool, value_of(e[1], env))", "value_of(e[1], env) is not False"),
            "number-is-true",
        ),
        (
            EOPL,
            "--python mine.py",
            ("value_of(e[2], inner)", "value_of(e[2], {'x': 10, **env})"),
            "let-binds-nothing",
        ),
        (
            EOPL,
            "--python mine.py",
            ("type(value) is not kind", "not isinstance(value, kind)"),
            "boolean-is-number",
        ),
    ] {
        let (_, report) = edited(source, &[edit]).init_and_check(how, 1);
        assert_eq!(each(&report, "cause")[0], cause);
    }
    let folder = edited(
        MAL,
        &[("return env[form]\n        case Vector", &format!("{inherits}\n        case Vector"))],
    );
    let found =
        folder.report("fuzz --language mal --mode lines --first --programs 5000 -- python3 mine.py", 1);
    assert!(each(&found, "program")[0].contains("constructor"), "{found:#}");
}

#[test]
#[ignore = "needs python3"]
fn init_notes_what_an_interpreter_has_not_got_yet() {
    let unbounded = ("(n + 2**63) % 2**64 - 2**63", "n");
    let (said, report) =
        edited(MONKEY, &[unbounded, ("\"null\"", "\"nil\"")]).init_and_check("-- python3 mine.py", 0);
    assert!(said.contains("It prints `null` as `nil`"), "{said}");
    assert_eq!(omitted(&report, "features"), ["wide-integers"]);
    let first_chapters = [
        ("[*frames, BUILT_IN]", "frames"),
        ("token == \"[\"", "False"),
        ("token == \"{\"", "False"),
        (" or token.startswith('\"')", ""),
    ];
    let (said, report) = edited(MONKEY, &first_chapters).init_and_check("-- python3 mine.py", 0);
    assert_eq!(line(&said, "Level: "), "functions");
    assert!(!omitted(&report, "features").contains(&"evaluator".to_owned()));
}

#[test]
#[ignore = "needs python3"]
fn init_holds_nothing_against_a_compiler_that_only_an_evaluator_has_to_do() {
    let copies = (
        "            return lambda args: run(",
        "            frames = [dict(own) for own in frames]\n            return lambda args: run(",
    );
    let said = |edit| {
        let folder = edited(MONKEY, &[copies, edit]);
        folder.run("init -- python3 mine.py").exits(0).says("have them: evaluator").stdout
    };
    let goes_wrong = "go wrong, and stay in the check";
    let at_the_top = said(("print(show(run(", "print(show(evaluate("));
    assert!(!at_the_top.contains(goes_wrong), "{at_the_top}");
    assert!(said(("Returned(value(e))", "Returned(0)")).contains(&format!("{goes_wrong}: return")));
}

#[test]
#[ignore = "needs python3"]
fn init_finds_the_other_syntaxes_of_a_language() {
    let file = ("\nmain()", "\nrun(Parser(open(sys.argv[1]).read()).statements(''), [{}])");
    let (said, _) = edited(MONKEY, &[file]).init_and_check("-- python3 mine.py", 0);
    assert_eq!(line(&said, "Syntax: "), "script");
    let strips = "if re.search(r'proc \\(\\w+[,)]', text):\n        raise SyntaxError('no type')\n    parser = Parser(untyped(text))";
    let untyped = "def untyped(text):\n    simpler = re.sub(r'\\((?:int|bool)(?: \\* (?:int|bool))* -> (?:int|bool)\\)', 'int', text)\n    return re.sub(r' : (int|bool)', '', text) if simpler == text else untyped(simpler)\n\n\ndef run(";
    let (said, report) = edited(EOPL, &[("parser = Parser(text)", strips), ("def run(", untyped)])
        .init_and_check("--python mine.py", 0);
    assert_eq!(line(&said, "Syntax: "), "checked");
    assert!(!omitted(&report, "features").contains(&"proc".to_owned()));
}

#[test]
#[ignore = "needs python3"]
fn a_monkey_that_gives_a_value_only_by_return_is_still_known() {
    let edit = (
        "return [None, *map(value, body)][-1]",
        "return [None, *map(value, body)][-1 if len(frames) == 1 else 0]",
    );
    let no_if_as_value =
        ("frames[0][name] = value(e)", "frames[0][name] = expect(None) if e[0] == 'if' else value(e)");
    let said = edited(MONKEY, &[edit, no_if_as_value]).run("init -- python3 mine.py").exits(0).stdout;
    assert!(line(&said, "Language: ").starts_with("monkey"), "{said}");
}

#[test]
#[ignore = "needs python3"]
fn one_fault_is_one_finding_in_whatever_construct_it_shows() {
    let lost = (
        "return env[form]\n        case Vector",
        "return 0 if form == '__proto__' else env[form]\n        case Vector",
    );
    let found = edited(MAL, &[lost])
        .report("check --language mal --mode lines --programs 3000 -- python3 mine.py", 1);
    assert_eq!(each(&found, "cause"), ["parser-names"]);
    for edit in [
        ("< len(whole) else None", "< len(whole) else expect(None)"),
        ("return (type(a) is type(b) and a == b)", "return (a == expect(b, type(a)))"),
    ] {
        let found = edited(MONKEY, &[edit])
            .report("check --language monkey --mode lines --programs 2000 -- python3 mine.py", 1);
        assert_eq!(each(&found, "program").len(), 1, "{:?}", each(&found, "program"));
    }
}

#[test]
#[ignore = "needs python3"]
fn a_parser_that_drops_the_text_after_a_program_keeps_its_features() {
    let said =
        edited(EOPL, &[("if parser.tokens:", "if False:")]).run("init --python mine.py").exits(0).stdout;
    assert!(
        line(&said, "Features that work: ").starts_with("numbers, difference, zero, if, let, proc"),
        "{said}"
    );
}
