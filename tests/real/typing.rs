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
