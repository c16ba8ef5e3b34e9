//! Type checkers, from `init` to a verdict: OCaml, and one in Python that takes the spellings and habits of courses.

use crate::support::{Folder, omitted};

#[test]
#[ignore = "needs ocaml"]
fn ocaml_passes_with_its_types_and_without() {
    let folder = Folder::new();
    folder.run("init -- ocaml").exits(0).says("Language: ml").says("held to the typing rules");
    assert_eq!(omitted(&folder.report("check --programs 5000", 0), "features"), [""; 0]);
    folder
        .edit("bigstep.toml", "types = true\n", "")
        .run("check --programs 3000")
        .exits(0)
        .says("pass --types");
}

#[test]
#[ignore = "needs ocaml"]
fn recursive_types_in_ocaml_are_found() {
    let folder = Folder::new();
    folder.run("init -- ocaml -rectypes").exits(0);
    folder.run("check --programs 100").exits(1).says("needs a type that contains itself");
}

fn checker() -> Folder {
    let folder = Folder::new();
    folder.write("infer.py", include_str!("infer.py"));
    folder
}

#[test]
#[ignore = "needs python3"]
fn each_kind_of_checker_is_found_and_passes() {
    let kinds = [
        ("types backslash", "checks types and runs nothing"),
        ("types annotated", "checks types and runs nothing"),
        ("both fn", "prints a type with each value"),
        ("values", "refuses ill-typed programs"),
        ("ok", "checks types and runs nothing"),
    ];
    for (words, said) in kinds {
        let folder = checker();
        folder.run(&format!("init -- python3 infer.py {words}")).exits(0).says("Language: ml").says(said);
        folder.run("check --programs 500").exits(0);
        folder.edit("infer.py", "unify(yes, infer(e[3], scope))", "infer(e[3], scope)");
        assert_eq!(folder.report("check --programs 500", 1)["findings"][0]["rules"][0], "T-If", "{words}");
    }
}

/// A checker that has `new` in the place of `old`, and which `init` has seen.
fn varied(old: &str, new: &str, words: &str) -> Folder {
    let folder = checker();
    folder
        .edit("infer.py", old, new)
        .run(&format!("init --language ml -- python3 infer.py {words}"))
        .exits(0);
    folder
}

#[test]
#[ignore = "needs python3"]
fn a_refusal_of_one_word_and_a_warning_raise_no_alarm() {
    let folder = varied(r#"print("error:", refusal"#, r#"print("untypable""#, "types");
    folder.edit(
        "infer.py",
        "        return t\n    value",
        "        return (\"Warning: a let\\n\" if \"let\" in text else \"\") + t\n    value",
    );
    folder.run("check --programs 300").exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_failure_after_the_type_is_no_refusal() {
    let folder = varied("    value = evaluate", "    print(\"type:\", t)\n    value = evaluate", "values");
    folder.run("check --programs 300").exits(0);
    folder.edit("infer.py", "unify(infer(e[1], scope), \"Int\")", "infer(e[1], scope)");
    folder.edit(
        "infer.py",
        "    return left + right",
        "    left = None if left is True or left is False else left\n    return left + right",
    );
    folder.run("check --programs 300").exits(1).says("an error at run time");
}

#[test]
#[ignore = "needs python3"]
fn a_label_that_never_changes_is_no_type() {
    let folder = varied("{shown} : {t}", "val - : int = {shown}", "both");
    folder.run("check --programs 300").exits(0).says("no type was found");
}

/// The checker passes, and the fault that is then planted in it is found.
fn is_judged_rightly(folder: &Folder) {
    folder.run("check --programs 300").exits(0).says("values (the target prints none)");
    folder.edit("infer.py", "unify(yes, infer(e[3], scope))", "infer(e[3], scope)");
    assert_eq!(folder.report("check --programs 300", 1)["findings"][0]["rules"][0], "T-If");
}

#[test]
#[ignore = "needs python3"]
fn a_type_is_found_in_json_after_an_echo_and_after_a_trace() {
    let answers = [
        r#"'{"type":"' + t + '"}'"#,
        r#"text.strip() + " : " + t"#,
        r#"'{"program": "%s", "type": "%s", "error": null}' % (text.strip(), t)"#,
        r#""".join(f"unknown {word}\n" for word in text.split()) + "so\n" * len(t) + t"#,
        r#"re.sub(r"\bt(\d+)", r"TVar \1", t)"#,
    ];
    for answer in answers {
        is_judged_rightly(&varied(
            "        return t\n    value",
            &format!("        return {answer}\n    value"),
            "types",
        ));
    }
}

#[test]
#[ignore = "needs python3"]
fn a_checker_may_crash_or_loop_at_the_end_of_its_input() {
    for ending in ["raise EOFError", "while True:\n    print('syntax error')"] {
        let folder = checker();
        folder.write("infer.py", format!("{}{ending}\n", include_str!("infer.py")));
        folder.run("init -- python3 infer.py types").exits(0).says("one program a line");
        is_judged_rightly(&folder);
    }
}

#[test]
#[ignore = "needs python3"]
fn an_unreadable_type_is_no_refusal_although_refusals_have_its_label() {
    let folder = varied("        return t\n    value", "        return \"Type: \" + t\n    value", "types");
    folder.edit("infer.py", r#"print("error:", refusal"#, r#"print("Type: none""#);
    folder.run("check --programs 300").exits(0);
    folder.edit(
        "infer.py",
        "raise Refusal(\"types differ\")",
        "raise Refusal(Unknown in (type(a), type(b)))",
    );
    folder.edit(
        "infer.py",
        r#""Type: none""#,
        r#""Type: (t0 -> t1 as t0)" if refusal.args[0] is True else "Type: none""#,
    );
    folder.run("check --programs 2000").exits(1).says("needs a type that contains itself");
}

#[test]
#[ignore = "needs python3"]
fn a_stack_overflow_is_no_refusal() {
    let folder = varied("isinstance(a, Unknown) and a not in unknowns(b)", "isinstance(a, Unknown)", "types");
    folder.run("check --programs 1000").exits(1).says("a stack overflow");
}

#[test]
#[ignore = "needs python3"]
fn a_parser_that_stops_early_gets_no_feature_that_it_lacks() {
    let folder = varied("    parser.need(\"\")\n", "", "values");
    folder.edit(
        "infer.py",
        "inner = self.expression()\n",
        "inner = self.expression()\n            while self.tokens[0] not in (\")\", \"\"):\n                self.tokens.pop(0)\n",
    );
    folder.run("init --force --language ml -- python3 infer.py values").exits(0);
    let left_out = omitted(&folder.report("check --programs 300", 0), "features");
    for feature in ["annotations", "pairs", "logic"] {
        assert!(left_out.iter().any(|name| name == feature), "{feature}: {left_out:?}");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_fault_in_the_first_control_is_a_finding() {
    let folder = varied("{shown} : {t}", "- : {t} = {shown}", "both");
    folder.edit("infer.py", "left + right if e[0] == \"+\" else left - right", "left * right");
    let report = folder.report("check --programs 300", 1);
    assert!(report["findings"].to_string().contains("addition"), "{report}");
}

#[test]
#[ignore = "needs python3"]
fn a_fault_in_grouping_is_put_down_to_the_parser() {
    let folder = varied("left, self.application())", "left, self.expression())", "both");
    folder.run("check --programs 1000").exits(1).says("With every part in brackets");
}

#[test]
#[ignore = "needs python3"]
fn a_refusal_that_looks_like_a_type_is_a_refusal() {
    let kinds = [
        ("t", r#"f'UnboundVariable "{e[1]}"'"#, r#"f"{written(a, {})} != {written(b, {})}""#),
        (r#"text.strip() + " : " + t"#, r#"f"Not in scope: {e[1]}""#, r#"f"Clash: {written(a, {})}""#),
    ];
    for (answer, unbound, clash) in kinds {
        let folder = checker();
        folder.edit(
            "infer.py",
            "        return t\n    value",
            &format!("        return {answer}\n    value"),
        );
        folder.edit("infer.py", r#"print("error:", refusal"#, "print(refusal");
        folder.edit("infer.py", r#""unbound name""#, unbound).edit("infer.py", r#""types differ""#, clash);
        folder.run("init --language ml -- python3 infer.py types").exits(0);
        is_judged_rightly(&folder);
    }
}

#[test]
#[ignore = "needs python3"]
fn a_parser_that_stops_early_keeps_the_features_that_it_has() {
    for words in ["types", "ok", "both"] {
        let folder = checker();
        folder.edit("infer.py", "    parser.need(\"\")\n", "");
        folder.edit("infer.py", "    unify(infer(e[2], scope), \"Int\")\n", "    infer(e[2], scope)\n");
        folder.run(&format!("init --language ml -- python3 infer.py {words}")).exits(0);
        folder.run("check --programs 300").exits(1).says("T-Add");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_premise_that_is_not_checked_is_one_finding_whatever_type_breaks_it() {
    let folder = varied(
        "        result = Unknown()\n",
        "        if infer(e[1], scope) in (\"Int\", \"Bool\"):\n            return infer(e[2], scope)\n        result = Unknown()\n",
        "types",
    );
    let report = folder.report("check --programs 300", 1);
    assert_eq!(report["findings"].as_array().unwrap().len(), 1, "{report}");
}
