//! Every release reads what every earlier one stored. The samples under tests/formats never change.

use serde_json::{Value, json};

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
fn a_released_baseline_catches_a_new_fault() {
    let folder = samples();
    let small = |faults: &str| {
        folder.run(&format!("check --impl faulty:{faults} --programs 500 --baseline baseline.toml"))
    };
    small("floor-division,times-zero,negative-is-false").exits(1).says("E-If");
    small("floor-division").exits(1).says("FIXED");
    // Both of these faults are in the rule for `*`.
    small("floor-division,times-zero,narrow-folding").exits(1);
    folder.run("check --impl faulty:times-zero --baseline baseline-whole.toml").exits(0);
    folder.run("check --impl faulty:times-zero,narrow-folding --baseline baseline-whole.toml").exits(1);
}

#[test]
fn a_released_run_is_resumed() {
    let folder = samples();
    let faulty = "fuzz --impl faulty:floor-division,times-zero --programs 1500 --resume resume-fuzz.json";
    folder.run(&format!("{faulty} --seed 1")).refuses("another run");
    let before = folder.json("resume-fuzz.json");
    let after = folder.report(faulty, 1);
    assert_eq!((&after["programs"], each(&after, "cause")), (&json!(1500), each(&before, "cause")));
    assert_eq!(each(&after, "found_after"), each(&before, "found_after"));
    assert!(after["failures"].as_u64() > before["failures"].as_u64());

    let right = "fuzz --impl lexical --programs 1200 --size 20 --seed 7 --resume resume-pass.json";
    folder.run(&format!("{right} --level rec")).refuses("another run");
    folder.run(&format!("{right} --level funs")).exits(0).says("1,200 programs").says("includes 1,000");

    let stopped = "check --impl faulty:floor-division --programs 21000 --resume resume-check.json";
    let finished = folder.report(stopped, 1);
    assert_eq!(
        (&finished["run"]["complete"], each(&finished, "cause")),
        (&json!(true), vec!["floor-division".into()])
    );
}

#[test]
fn released_reports_and_saved_findings_open() {
    let folder = samples();
    folder.run("merge targets.json --html page.html").exits(1).says("PASS  lexical").says("0 * x");
    assert!(folder.read("page.html").contains("<mark>"), "the derivation is drawn");
    folder.run("check --impl dynamic --corpus saved.simpl --filter saved").exits(1).says("E-Apply");
}

#[test]
fn a_report_keeps_its_released_fields() {
    fn keeps(old: &Value, new: &Value, path: &str) {
        match old {
            Value::Object(fields) => fields.iter().for_each(|(key, old)| {
                let path = format!("{path}.{key}");
                keeps(old, new.get(key).unwrap_or_else(|| panic!("{path} is gone")), &path)
            }),
            Value::Array(items) => items.iter().take(1).for_each(|old| keeps(old, &new[0], path)),
            Value::Null => {}
            _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
        }
    }
    let folder = samples();
    let new = folder.report("fuzz --impl faulty:floor-division,times-zero --programs 1000", 1);
    let mut old = folder.json("resume-fuzz.json");
    // The keys of this table are wording.
    old["skipped"] = json!({});
    keeps(&old, &new, "");
    assert_eq!(new["format"], 1);
}

#[test]
fn released_flags_are_taken() {
    let folder = samples();
    let second_release = std::fs::read_to_string(repository("tests/formats/2/flags.txt")).unwrap();
    for line in folder.read("flags.txt").lines().chain(second_release.lines()) {
        let mut words = line.split_whitespace();
        let help = folder.run(&format!("{} --help", words.next().unwrap())).exits(0).stdout;
        let known: Vec<&str> = help.split([' ', ',', ']', '\n']).collect();
        words.for_each(|flag| assert!(known.contains(&flag), "{flag} is gone from: {line}"));
    }
}

#[test]
fn the_core_gains_no_words_and_no_features() {
    let folder = samples();
    let words = "let true = 1 and while = 2 and print = 3 and not = 4 and nil = 5 in true + while + print + not + nil end";
    folder.run(&format!("eval -e '{words}'")).prints("15");
    folder.run("eval -e '{with {% 3} {with {true 4} {+ % true}}}'").prints("7");
    folder.run("eval --rules ./words.rules -e '6 * 7'").prints("13");
    folder
        .run("convert --to ./javascript.toml -e 'let of = 2 and print = fun x => x in print(of * 3) + 1 end'")
        .prints("((of, print) => (print(Math.imul(of, 3)) + 1))(2, ((x) => x))");
    let all = "add,sub,mul,div,eq,lt,gt,if,let,multi-let,fun,multi-arg,letrec,multi-rec,assign,seq,negative";
    for flags in ["", "--level full", "--syntax ./javascript.toml"] {
        assert_eq!(folder.report(&format!("check --impl lexical --programs 0 {flags}"), 0)["features"], all);
    }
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
        folder.write(name, folder.read(name).replace(version, &version.replace('1', "9")));
        folder.run(line).refuses("format 9 is newer");
    }
}

#[test]
fn format_3_of_rule_files_is_read() {
    let folder = Folder::new();
    folder.copy("tests/formats/3", ".");
    for (rules, result) in [("", "8"), ("--rules ./product.rules", "12"), ("--rules ./older.rules", "4")] {
        folder.run(&format!("eval --language ./tiny {rules} -e 'show 6 plus 2'")).prints(result);
    }
}
