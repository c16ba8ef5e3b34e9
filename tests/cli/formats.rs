//! Every release reads what every earlier one stored. The samples under tests/formats never change.

use serde_json::json;

use crate::support::{Folder, each, repository};

fn samples() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(repository("tests/formats/1")).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn format_1_is_read() {
    let folder = samples();
    folder.run("corpus case.simpl").exits(0).says("A body sees the variable");
    folder.run("check --impl dynamic --rules dynamic --corpus case.simpl --filter case").exits(0);
    folder.run("eval --rules ./variant.rules -e '7 - 9'").prints("0");
    folder.run("convert --to ./dialect.toml -e 'let x = -1 in x + 2 end'").prints("[bind x=~1; (x plus 2)]");
    folder
        .run("convert --to ./dialect.toml --statements --wrap -e 'let x = 1 in x end'")
        .prints("begin\nshow(run { var x = 1; give x });\nend");
    folder.run("check --target target.toml --programs 20 --filter arithmetic").exits(0).says("sample");
    folder
        .run("check --impl faulty:floor-division,times-zero --programs 500 --baseline baseline.toml")
        .exits(0)
        .says("2 known");
    let merged = folder.report("merge report-1.json report-2.json --html page.html", 1);
    assert_eq!(
        (&merged["programs"], each(&merged, "cause")),
        (&json!(1000), vec!["floor-division".into(), "E-Mul".into()])
    );
}

#[test]
fn a_newer_format_is_refused() {
    let uses = [
        ("case.simpl", "format: 1", "corpus case.simpl"),
        ("variant.rules", "format 1", "eval --rules ./variant.rules -e 1"),
        ("dialect.toml", "format = 1", "gen --syntax ./dialect.toml"),
        ("target.toml", "format = 1", "check --target target.toml"),
        ("baseline.toml", "format = 1", "check --impl lexical --baseline baseline.toml"),
        ("report-1.json", "\"format\": 1", "merge report-1.json report-2.json"),
    ];
    for (name, version, line) in uses {
        let folder = samples();
        folder.write(name, folder.read(name).replace(version, &version.replace('1', "2")));
        folder.run(line).refuses("format 2 is newer");
    }
}
