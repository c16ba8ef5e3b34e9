//! What the second release stored for the languages beyond `simpl` still opens. The samples never change.

use serde_json::json;

use crate::support::{Folder, each, omitted};

/// Each language, with the mistake of which the samples were made and the name of its own rules.
const LANGUAGES: [(&str, &str, &str); 7] = [
    ("lox", "or-gives-left", "book"),
    ("monkey", "null-is-true", "book"),
    ("mal", "do-is-scope", "guide"),
    ("eopl", "difference-swapped", "book"),
    ("javascript", "nan-is-true", "standard"),
    ("python", "nonlocal-ignored", "standard"),
    ("lua", "zero-is-false", "standard"),
];

fn samples(part: &str) -> Folder {
    let folder = Folder::new();
    folder.copy(&format!("tests/formats/2/{part}"), ".");
    folder
}

fn sorted<'w>(words: impl Iterator<Item = &'w str>) -> Vec<&'w str> {
    let mut all: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    all.sort_unstable();
    all
}

#[test]
fn levels_keep_their_features_and_rules_keep_their_names() {
    let folder = samples("names");
    for language in LANGUAGES.map(|(name, ..)| name).into_iter().chain(["simpl"]) {
        let levels = folder.run(&format!("languages {language}")).exits(0).stdout;
        let rules = folder.run(&format!("rules --language {language}")).exits(0).stdout;
        let variants = folder.run(&format!("rules --language {language} --list")).exits(0).stdout;
        for line in folder.read(&format!("{language}.txt")).lines() {
            let mut words = line.split(' ');
            match words.next().unwrap() {
                "level" => {
                    let start = format!("  {} ", words.next().unwrap());
                    let now = levels.lines().find_map(|line| line.strip_prefix(&start)).unwrap();
                    assert_eq!(sorted(now.split([' ', ','])), sorted(words), "{language}: {start}");
                }
                "rules" => words.for_each(|name| assert!(rules.contains(&format!("- {name}\n")), "{name}")),
                _ => words.for_each(|name| assert!(variants.contains(&format!("\n  {name} ")), "{name}")),
            }
        }
    }
}

#[test]
fn language_folders_open_and_find_their_mistakes() {
    let folder = samples("");
    folder.run("eval --language ./tiny -e 'show when 0 then 1 else 2 plus 3 end'").prints("5");
    folder.run("check --language ./tiny --impl rules:standard --programs 100").exits(0);
    folder.run("eval --language ./extends-lox -e 'twice 4;'").prints("4\n4");
    let found =
        folder.report("check --language ./extends-lox --level loud --impl rules:once --programs 100", 1);
    assert_eq!(each(&found, "cause"), ["once"]);
    let found =
        folder.report("check --language ./extends-simpl --impl rules:setbox-gives-box --programs 500", 1);
    assert_eq!(each(&found, "cause"), ["setbox-gives-box"]);
}

#[test]
fn baselines_and_saved_findings_open() {
    let folder = samples("runs");
    for (language, mistake, right) in LANGUAGES {
        let check = format!("check --language {language} --programs 100 --baseline {language}-baseline.toml");
        folder.run(&format!("{check} --impl rules:{mistake}")).exits(0).says("1 known failure");
        folder.run(&format!("{check} --impl rules:{right}")).exits(1).says("FIXED");
        let saved = format!("check --language {language} --corpus saved-{language} --filter {mistake}-");
        folder.run(&format!("{saved} --impl rules:{right}")).exits(0).says("in 1 program");
        folder.run(&format!("{saved} --impl rules:{mistake}")).exits(1);
    }
}

#[test]
fn a_baseline_still_knows_which_cases_failed() {
    let folder = samples("runs");
    let check =
        "check --language lox --impl faulty:string-sum-crashes --programs 200 --baseline crash-baseline.toml";
    // The generated programs are not those of the baseline, so it can only speak for the built-in cases.
    assert_eq!(omitted(&folder.report(check, 0), "baseline"), ["a second fault like crash-E-AddOthers"]);
    folder.edit("crash-baseline.toml", "failing = [61, 63]", "failing = [61]");
    assert!(each(&folder.report(check, 1), "cause").contains(&"new".to_owned()));
}

#[test]
fn reports_are_resumed_and_merged() {
    let folder = samples("runs");
    for (language, _, right) in LANGUAGES {
        let fuzz = format!("fuzz --language {language} --impl rules:{right} --programs 80");
        folder.run(&format!("{fuzz} --resume {language}-resume.json")).exits(0).says("includes 50 programs");
    }
    let merged = folder.report("merge shard-1.json shard-2.json --html page.html", 1);
    assert_eq!((&merged["programs"], each(&merged, "cause")), (&json!(400), vec!["or-gives-left".into()]));
}

#[test]
fn a_target_file_is_read() {
    let report = samples("runs").report("check --target lox-target.toml --programs 20 --filter values", 0);
    assert_eq!((&report["target"], &report["language"]), (&json!("sample"), &json!("lox")));
}
