//! The references of JavaScript, Python and Lua raise no alarm, and `init` finds how much of a language a target has.

use bigstep_generate::{Profile, neighbours};
use bigstep_spec::{Language, Rules};

use crate::support::{Folder, omitted};

/// Each runs a program in globals of its own, with no new process.
const RUN_JS: &str = "const run = (text) => require('vm').runInNewContext(text, Object.assign(Object.create(null), { console }));";
const RUN_PY: &str = "def run(text):\n    exec(text, {})\n";

/// Besides generated programs, the target gets random edits of some, as it would from the shrinker.
fn passes(name: &str, quick: &str, command: &str) {
    let folder = Folder::new();
    let language = Language::open(name, "".as_ref()).unwrap();
    folder.write("run.js", RUN_JS).write("run.py", RUN_PY);
    let rules = Rules::compose(language, &[]).unwrap();
    let extension = &language.concrete.as_ref().unwrap().lexicon.extension;
    let profile =
        Profile { language, features: language.usual_features(), size: Some(25), ..Profile::default() };
    let edits = (0..1000).flat_map(|number| {
        neighbours(&rules, &profile.numbered(1, number), number).take(3).collect::<Vec<_>>()
    });
    for (number, edit) in edits.filter(|e| language.grammar.check(e, language.sort).is_ok()).enumerate() {
        if rules
            .run(&edit, &bigstep_spec::Limits { steps: 20_000, depth: 500, ..bigstep_spec::Limits::DEFAULT })
            .is_ok_and(|run| !run.outcome.is_unspecified())
        {
            folder.write(&format!("edits/{number}.{extension}"), language.store(&edit));
        }
    }
    let report = folder.report(&format!("check --language {name} --corpus edits --programs 8000 {quick}"), 0);
    assert!(report["programs"].as_u64().unwrap() > 9500, "{}", report["skipped"]);
    assert_eq!(omitted(&report, "features").len() + omitted(&report, "unused-features").len(), 0);
    folder.run(&format!("init -- {command}")).exits(0).says(&format!("Language: {name}")).says("Level: full");
    folder.run("check --programs 200").exits(0);
}

#[test]
#[ignore = "needs node"]
fn node() {
    passes("javascript", r#"--node run.js --call 'run("PROGRAM")'"#, "node");
}

#[test]
#[ignore = "needs python3"]
fn cpython() {
    passes("python", r#"--python run.py --call 'run("PROGRAM")'"#, "python3");
}

#[test]
#[ignore = "needs lua5.4"]
fn lua() {
    passes("lua", "-- lua5.4 {}", "lua5.4");
}

#[test]
#[ignore = "needs node"]
fn init_leaves_out_what_a_partial_implementation_refuses() {
    let folder = Folder::new();
    folder.write("old.sh", r#"grep -qE 'let |const |=>|\?\?|\|\|=| of |a = 3\)|use strict|switch' "$1" && exit 1; exec node "$1""#);
    folder.run("init -- sh old.sh").exits(0).says("Level: es5");
    assert!(
        folder.read("bigstep.toml").contains(r#"without = ["switch"]"#),
        "{}",
        folder.read("bigstep.toml")
    );
    folder.write(
        "value.py",
        "import sys\nprint(eval(open(sys.argv[1]).read(), {'__builtins__': {'str': str}}))\n",
    );
    folder
        .run("init --force -- python3 value.py")
        .exits(0)
        .says("Language: python")
        .says("Level: expressions");
    folder.run("check --programs 100").exits(0);
}
