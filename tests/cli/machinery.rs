//! Enlarged programs, and the faults that only they show.

use bigstep_impls::lox::MachineFault;
use serde_json::{Value, json};

use crate::support::{Folder, each, omitted, report, run};

/// So many programs give each enlarger of Lox one turn, at its largest count.
const CHECK: &str = "check --language lox --programs 240";

fn first_finding(fault: &str) -> Value {
    report(&format!("{CHECK} --first --impl faulty:{fault}"), 1)["findings"][0].clone()
}

fn reached(report: &Value, measure: &str) -> Option<u64> {
    report["sizes"].as_array().unwrap().iter().find(|size| size["measure"] == measure)?["count"].as_u64()
}

#[test]
fn the_right_machine_passes_and_the_verdict_gives_the_sizes() {
    let folder = Folder::new();
    let output = folder.run(&format!("{CHECK} --impl lox-machine --strict-errors --json r.json"));
    output.exits(0).says("Sizes reached: 1,100 turns of a loop, 1,500 kB of garbage");
    let report = folder.json("r.json");
    assert_eq!((reached(&report, "locals"), reached(&report, "arguments")), (Some(255), Some(255)));
    assert_eq!(omitted(&report, "sizes"), [""; 0]);
}

#[test]
fn a_short_run_names_the_sizes_that_it_did_not_reach() {
    let report = report("check --language lox --impl lox-machine --programs 6", 0);
    assert_eq!(report["sizes"].as_array().unwrap().len(), 2);
    assert!(omitted(&report, "sizes").contains(&"locals".to_owned()));
}

#[test]
fn a_level_has_only_the_sizes_that_its_features_allow() {
    let report = report(&format!("{CHECK} --impl lox --level control"), 0);
    assert_eq!((reached(&report, "turns"), reached(&report, "fields")), (Some(1100), None));
    assert_eq!(omitted(&report, "sizes"), [""; 0]);
}

#[test]
fn stress_goes_beyond_a_plain_run() {
    let report = report("check --language lox --impl lox-machine --programs 20 --stress", 0);
    assert_eq!((reached(&report, "turns"), reached(&report, "depth")), (Some(16385), Some(62)));
}

#[test]
#[ignore = "a slow sweep"]
fn a_plain_check_finds_each_fault_of_the_machine() {
    for (name, _) in MachineFault::ALL {
        run(&format!("check --language lox --programs 600 --first --impl faulty:{name}")).exits(1);
    }
}

#[test]
#[ignore = "a slow sweep"]
fn each_language_of_statements_reaches_all_its_sizes() {
    for (language, rules) in
        [("monkey", "book"), ("javascript", "standard"), ("python", "standard"), ("lua", "standard")]
    {
        let report = report(&format!("check --language {language} --impl rules:{rules} --programs 150"), 0);
        assert!(reached(&report, "locals") > Some(128), "{language}");
        assert_eq!(omitted(&report, "sizes"), [""; 0], "{language}");
    }
}

#[test]
fn a_count_shrinks_to_the_threshold() {
    // The machine takes a `+` for one of numbers after 500 sums.
    let finding = first_finding("hot-add-unguarded");
    assert_eq!(finding["threshold"], json!({"measure": "turns", "count": 500}));
    assert_eq!(finding["rules"], json!([]));

    // Its first collection comes at 1,024 kB, of which the program itself takes a little.
    let threshold = &first_finding("globals-not-marked")["threshold"];
    assert!(["garbage", "objects"].contains(&threshold["measure"].as_str().unwrap()));
    assert!((500..=1024).contains(&threshold["count"].as_u64().unwrap()), "{threshold}");
}

#[test]
fn what_is_repeated_is_folded_and_the_saved_case_is_whole() {
    let folder = Folder::new();
    let target = "--impl faulty:jump-loses-high-byte";
    let output = folder.run(&format!("{CHECK} --first --save found {target}")).exits(1);
    assert!(output.stdout.lines().count() < 30, "{}", output.stdout);
    output.says("or more statements in a branch or a loop").says(" more …");
    let again = "check --language lox --programs 0 --corpus found --filter size-";
    folder.run(&format!("{again} {target}")).exits(1);
    folder.run(&format!("{again} --impl lox-machine")).exits(0);
}

#[test]
fn a_baseline_and_shards_know_a_finding_of_size() {
    let folder = Folder::new();
    let check = format!("{CHECK} --impl faulty:hot-add-unguarded");
    folder.run(&format!("{check} --write-baseline known.toml")).exits(0);
    let known = folder.report(&format!("{check} --baseline known.toml"), 0);
    assert_eq!(each(&known, "known"), ["true"]);
    assert_eq!(omitted(&known, "baseline"), ["a second fault like size-turns"]);
    let other = format!("{CHECK} --impl faulty:hot-add-unguarded,receiver-not-marked");
    folder.run(&format!("{other} --baseline known.toml")).exits(1);

    for shard in [1, 2] {
        folder.run(&format!("{check} --shard {shard}/2 --json {shard}.json"));
    }
    let merged = folder.report("merge 1.json 2.json", 1);
    assert_eq!(each(&merged, "cause"), ["size-turns"]);
    assert_eq!((reached(&merged, "turns"), reached(&merged, "garbage")), (Some(1100), Some(1500)));
    assert_eq!(omitted(&merged, "sizes"), [""; 0]);
}

#[test]
fn a_resumed_run_keeps_a_finding_of_size() {
    let folder = Folder::new();
    let fuzz = "fuzz --language lox --impl faulty:jump-loses-high-byte --resume r.json";
    folder.run(&format!("{fuzz} --programs 510")).exits(1).says(" more …");
    folder.run(&format!("{fuzz} --programs 520")).exits(1).says("includes").says(" more …");
}

/// A folder with Lua and these further lines.
fn lua_with(lines: &str) -> Folder {
    let folder = Folder::new();
    folder.write("more/language.toml", "format = 1\nextends = 'lua'\nconstructs = ['more.rules']");
    folder.write("more/more.rules", format!("format 3\nsays More sizes.\n{lines}\n"));
    folder
}

#[test]
fn a_language_adds_a_measure_and_its_enlarger() {
    let folder =
        lua_with("measure labels 9 9: labels\nenlarge labels Stmt: do $[ print(\"lNth\" .. Back); ] end;");
    let report = folder.report("check --language ./more --impl rules:standard --programs 60", 0);
    assert_eq!(reached(&report, "labels"), Some(9));
}

#[test]
fn a_wrong_line_is_refused_at_its_place() {
    for (line, error) in [
        ("measure labels 9: labels", "expected a line like `measure"),
        ("measure labels 0 9: labels", "`0` is no count"),
        ("measure labels 9 99999999999: labels", "is no count"),
        ("enlarge lables Stmt: print(Count);", "unknown measure `lables`"),
        ("enlarge turns Stmt: $Nothing", "no `make` or `use` line gives `Nothing`"),
        ("measure labels 9 8: labels", "cannot be less than the first"),
        ("enlarge turns Nothing: print(Count);", "no `make` line gives `Nothing`"),
        ("enlarge turns Stmt: print(1);", "needs `Count`"),
        ("enlarge turns Stmt: print(Nth);", "no meaning outside"),
        ("enlarge turns Stmt: do $[ do $[ print(1); ] end; ] end;", "inside another"),
        ("make Stmt: do $[ print(1); ] end;", "only an `enlarge` line can repeat"),
    ] {
        lua_with(line).run("gen --language ./more").refuses(error).says("more.rules:3");
    }
}
