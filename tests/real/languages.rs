//! Production languages, which check the dialects, the corpus and the promise of no false alarm.

use serde_json::json;

use crate::support::{Folder, each, report, repository};

fn passes(arguments: &str) {
    let report = report(&format!("check --mode batch --programs 20000 {arguments}"), 0);
    assert!(report["programs"].as_u64().unwrap() > 20_100, "{report}");
}

macro_rules! languages {
    ($($name:ident: $arguments:literal,)*) => {$(
        #[test]
        #[ignore = "needs the language"]
        fn $name() {
            passes($arguments);
        }
    )*};
}

languages! {
    racket: "--syntax racket -- racket {}",
    guile: "--syntax scheme -- guile --no-auto-compile {}",
    python: "--syntax python -- python3 {}",
    node: "--syntax javascript -- node {}",
    lua: "--syntax lua -- lua5.4 {}",
    ocaml: "--syntax ocaml -- ocaml {}",
    emacs: "--syntax elisp -- emacs -Q --script {}",
    emacs_with_dynamic_binding: "--syntax elisp-dynamic --rules dynamic -- emacs -Q --script {}",
}

#[test]
#[ignore = "needs the languages"]
fn wrappers_work_in_each_mode_and_under_stress() {
    Folder::new().run("check --syntax scheme --mode batch --programs 50 -- racket -f {}").exits(0);
    Folder::new().run("check --syntax lua --programs 100 -- lua5.4 {}").exits(0);
    for language in [
        "lua -- lua5.4",
        "python -- python3",
        "javascript -- node",
        "scheme -- guile --no-auto-compile",
        "ocaml -- ocaml",
        "elisp -- emacs -Q --script",
    ] {
        Folder::new()
            .run(&format!("check --stress --programs 500 --mode batch --syntax {language} {{}}"))
            .exits(0);
    }
}

#[test]
#[ignore = "needs emacs, python3 and node"]
fn identify_knows_real_languages() {
    let folder = Folder::new();
    let fits = |arguments: &str| {
        folder.report(&format!("identify --mode batch --syntax {arguments} {{}}"), 0)["explained_by"].clone()
    };
    assert_eq!(fits("elisp-dynamic -- emacs -Q --script"), json!(["dynamic"]));
    folder.run("check --mode batch --syntax elisp-dynamic -- emacs -Q --script {}").exits(1);
    folder.write("floor.toml", "extends = 'python'\n[expressions]\ndiv = '($left // $right)'");
    assert_eq!(fits("./floor.toml -- python3"), json!(["floor-division"]));
    let wrapped = [("add", "+"), ("sub", "-"), ("mul", "*"), ("div", "/")]
        .map(|(key, op)| format!("{key} = '(($left {op} $right) | 0)'\n"));
    folder.write("wrap.toml", format!("extends = 'javascript'\n[expressions]\n{}", wrapped.concat()));
    assert_eq!(fits("./wrap.toml -- node")[0], "wrap-32");
}

fn here(name: &str) -> String {
    shlex::try_quote(&repository("tests/real").join(name).to_string_lossy()).unwrap().into_owned()
}

/// The finding's program must go wrong again when it is run alone, by its own command.
fn finds(arguments: &str, most_nodes: u64) -> String {
    let folder = Folder::new();
    let report = folder.report(&format!("fuzz --first --programs 5000 --mode batch {arguments}"), 1);
    assert!(report["findings"][0]["size"].as_u64().unwrap() <= most_nodes, "{report:#}");
    let again = folder.shell(&each(&report, "repeat")[0]);
    let said = again.stdout + &again.stderr;
    assert!(
        said.trim() != each(&report, "expected")[0] && said.contains(&each(&report, "actual")[0]),
        "{said}\n{report:#}"
    );
    each(&report, "program").remove(0)
}

#[test]
#[ignore = "needs `npm install` in tests/real"]
fn biwascheme_0_8_0_has_a_scoping_bug_that_0_8_3_has_not() {
    let target = |version: &str| {
        format!(
            "--syntax {} -- node {} {{}}",
            here("biwascheme.toml"),
            here(&format!("node_modules/biwascheme-{version}/bin/biwas"))
        )
    };
    assert!(finds(&target("0.8.0"), 12).contains(":="));
    Folder::new().run(&format!("fuzz --programs 2000 --mode batch {}", target("0.8.3"))).exits(0);
}

#[test]
#[ignore = "needs GNU parallel"]
fn four_shards_by_gnu_parallel_equal_one_run() {
    let folder = Folder::new();
    let run = "fuzz --impl faulty:closure-copies,zero-over --programs 20000";
    folder.shell(&format!(
        "parallel --will-cite bigstep {run} --shard {{}}/4 --json shard{{}}.json ::: 1 2 3 4"
    ));
    let merged = folder.report("merge shard1.json shard2.json shard3.json shard4.json", 1);
    let whole = folder.report(run, 1);
    assert_eq!((&merged["programs"], each(&merged, "cause")), (&whole["programs"], each(&whole, "cause")));
}
