//! Nothing is left out in silence: what is broken stays in the check, and a verdict names what it does not cover.

use serde_json::json;

use crate::course::{DYNAMIC, EOPL, LINES, PLAI, edited, line};
use crate::support::{Folder, each, omitted};

#[test]
#[ignore = "needs python3"]
fn a_construct_that_always_fails_stays_in_the_check() {
    let faults = [
        ("if", ("number(interp(e[1], env)) == 0", "numbr(interp(e[1], env)) == 0")),
        ("let", ("[(e[1], interp(e[2], env))] + env", "(e[1], interp(e[2], env)) + env")),
        ("mul", ("a * b", "a * c")),
    ];
    for (feature, edit) in faults {
        let (said, report) = edited(PLAI, &[edit]).init_and_check("--python mine.py", 1);
        assert_eq!(line(&said, "Features that go wrong, and stay in the check: "), feature);
        assert!(said.contains("is not defined") || said.contains("concatenate"), "{said}");
        assert_eq!(each(&report, "cause"), [feature]);
    }
}

#[test]
#[ignore = "needs python3"]
fn a_broken_construct_is_seen_even_where_all_errors_read_the_same() {
    let edits = [("number(interp(e[1], env)) == 0", "numbr(0)"), ("error: {problem}", "error")];
    let (said, _) = edited(PLAI, &edits).init_and_check("-- python3 mine.py", 1);
    assert_eq!(line(&said, "Features that go wrong, and stay in the check: "), "if");
}

#[test]
#[ignore = "needs python3"]
fn a_right_interpreter_passes_though_it_lacks_features_or_ignores_extra_operands() {
    for edits in [&[][..], &[("if len(s) == 2:", "if len(s) >= 2:"), ("and len(s) == 3", "and len(s) >= 3")]]
    {
        let (said, report) = edited(PLAI, edits).init_and_check("--python mine.py", 0);
        assert_eq!(line(&said, "Features that work: "), "add, sub, mul, if, let, fun, negative");
        assert!(omitted(&report, "features").contains(&"assign".to_owned()), "{report:#}");
    }
}

#[test]
#[ignore = "needs python3"]
fn an_unreadable_answer_is_no_missing_feature() {
    let edit = ("a * b", "f'{a} times {b}'");
    let (said, _) = edited(PLAI, &[edit]).init_and_check("--python mine.py", 1);
    assert_eq!(line(&said, "Features that go wrong, and stay in the check: "), "mul");
}

#[test]
#[ignore = "needs python3"]
fn eopl_is_tried_with_several_bindings_and_arguments() {
    let (said, _) = edited(EOPL, &[]).init_and_check("--language simpl --python mine.py", 0);
    assert_eq!(line(&said, "Features that work: "), "add, sub, if, let, multi-let, fun, multi-arg, negative");
    let in_turn = ("value_of(init, env)", "value_of(init, dict(inner))");
    let (_, report) = edited(EOPL, &[in_turn]).init_and_check("--language simpl --python mine.py", 1);
    assert_eq!(report["explained_by"], json!(["sequential-let"]));
    edited(EOPL, &[("zip(e[1], args,", "zip(e[1], args[::-1],")])
        .init_and_check("--language simpl --python mine.py", 1);
}

#[test]
#[ignore = "needs python3"]
fn a_level_on_the_command_line_beats_the_target_file() {
    let folder = edited(PLAI, &[DYNAMIC]);
    folder.write(
        "t.toml",
        "command = 'python3 mine.py'\nsyntax = 'plai'\nmode = 'lines'\nlevel = 'fae'\nwithout = ['fun']",
    );
    assert!(
        omitted(&folder.report("check --target t.toml --programs 300", 0), "features")
            .contains(&"fun".into())
    );
    folder.run("check --target t.toml --programs 300 --timeout 2 --level fae").exits(1);
}

#[test]
#[ignore = "needs python3"]
fn a_lookup_that_fails_on_long_names_is_no_limit_of_the_parser() {
    let folder = edited(PLAI, &[("own == name", "own is name")]);
    let report = folder.report(&format!("check --programs 200 {LINES}"), 1);
    assert_eq!(omitted(&report, "names"), [""; 0]);
    folder.run(&format!("check -e '{{with {{total 1}} total}}' {LINES}")).exits(1).says("The spelling of");

    let one_letter = (
        "    if not isinstance(s, list):\n",
        "    if not isinstance(s, list):\n        assert isinstance(s, int) or len(s) == 1, 'cannot read a name'\n",
    );
    let binders = (
        "def parse(text):\n",
        "def parse(text):\n    assert all(word in ('with', 'fun', 'if0') for word in re.findall(r'[A-Za-z_]\\w+', text)), 'cannot read a name'\n",
    );
    let report = edited(PLAI, &[one_letter, binders]).report(&format!("check --programs 200 {LINES}"), 0);
    assert_eq!(omitted(&report, "names").len(), 1, "{report:#}");
}

#[test]
#[ignore = "needs node"]
fn lines_mode_sends_statements_or_says_that_it_does_not() {
    let folder = Folder::new();
    // Its two arguments are a change that it makes to each program.
    let by_line = "require('readline').createInterface(process.stdin).on('line', (line) => {\n\
        try { const value = (0, eval)(line.replaceAll(process.argv[2], process.argv[3]));\n\
        console.log(typeof value == 'function' ? '<fun>' : `${value}`) } catch { console.log('error') } })";
    folder.write("by_line.js", by_line);
    let check = "check --mode lines --programs 300 --syntax ./d.toml -- node by_line.js";
    folder.write("d.toml", "extends = 'javascript'\n[statements]\nitem = '$program;'");
    assert_eq!(folder.report(&format!("{check} let let"), 0)["styles"], json!(["expressions", "statements"]));
    folder.run(&format!("{check} 'let ' 'var '")).exits(1);

    folder.write("d.toml", "extends = 'javascript'\n[statements]\nitem = \"let result =\\n$program\"");
    let report = folder.report(&format!("{check} let let"), 0);
    assert_eq!((&report["styles"], omitted(&report, "styles").len()), (&json!(["expressions"]), 1));
}

#[test]
#[ignore = "needs python3"]
fn constructs_that_only_statements_can_write_are_sent() {
    let folder = Folder::new();
    let statements = "program = \"def program():\\n    $body\"\nitem = \"$program\\nprint(program())\"\n\
        declare = '$name = $init'\nouter = 'nonlocal $name'\nassign = '$name = $value'\nif = \"if $cond:\\n    $then\\nelse:\\n    $else\"\nreturn = 'return $value'\ndiscard = '$value'\n\
        function = \"def $name($[$param|, ]):\\n    $body\"";
    let expressions = "num = '$value'\nvar = '$name'\nsub = '($left - $right)'\ncall = '$callee($[$arg|, ])'";
    folder.write("d.toml", format!(
        "[limits]\nno_errors = true\nwell_typed = true\nnames = 'one-letter'\n[expressions]\n{expressions}\n[statements]\n{statements}\n[wrapper]\nitem = 'print($program)'"
    ));
    folder.write("swap.py", "import sys\nexec(open(sys.argv[1]).read().replace('def f(', 'def f(*_, '))");
    let report = folder.report("check --syntax ./d.toml --mode batch --programs 300 -- python3 {}", 0);
    let checked = report["checked"].as_array().unwrap();
    assert!(checked.contains(&json!("let")) && checked.contains(&json!("fun")), "{report:#}");
    folder.run("check --syntax ./d.toml --mode batch --programs 300 --first -- python3 swap.py {}").exits(1);
}

#[test]
#[ignore = "needs python3"]
fn a_known_time_out_does_not_hide_a_new_fault() {
    let hang = ("        raise TypeError(\"expected a number\")", "        __import__('time').sleep(600)");
    let folder = edited(PLAI, &[hang]);
    let run = "check --programs 300 --timeout 0.5";
    folder.run(&format!("{run} --write-baseline known.toml {LINES}")).exits(0);
    folder.run(&format!("{run} --baseline known.toml {LINES}")).exits(0);
    folder.interpreter(PLAI, &[hang, ("a * b", "abs(a) * b")]);
    folder.run(&format!("{run} --baseline known.toml {LINES}")).exits(1).says("E-Mul");
}
