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
