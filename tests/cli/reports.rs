//! Reports, baselines, shards and resuming.

use serde_json::json;

use crate::support::{BIGSTEP, Folder, Output, each};

#[test]
fn a_baseline_passes_known_failures_only() {
    let folder = Folder::new();
    folder
        .run("check --impl faulty:floor-division,times-zero --programs 2000 --write-baseline known.toml")
        .exits(0);
    let check = |faults: &str, more: &str| {
        folder.run(&format!("check --impl faulty:{faults} --programs 2000 --baseline known.toml {more}"))
    };
    check("floor-division,times-zero", "").exits(0).says("2 known failures");
    check("floor-division,times-zero", "--seed 9").exits(0);
    check("floor-division,times-zero,negative-is-false", "").exits(1).says("FAIL  E-If");
    check("floor-division,times-zero,narrow-folding", "").exits(1);
    check("floor-division", "").exits(1).says("FIXED");
}

#[test]
fn a_baseline_passes_the_run_that_wrote_it_however_that_is_grouped() {
    let folder = Folder::new();
    let run = "check --impl faulty:dead-store,reused-subexpression --programs 600 --jobs 1";
    folder.run(&format!("{run} --write-baseline known.toml")).exits(0);
    folder.run(&format!("{run} --baseline known.toml")).exits(0);
}

#[test]
fn a_fault_beside_a_known_one_is_shown_by_a_program_that_passed_before() {
    let folder = Folder::new();
    folder.run("check --impl faulty:stale-copy --programs 400 --write-baseline known.toml").exits(0);
    let output =
        folder.run("check --impl faulty:stale-copy,dead-binding --programs 400 --baseline known.toml");
    output.exits(1).says("passed when the baseline was written");
}

#[test]
fn shards_merge_to_the_same_count_and_causes() {
    let folder = Folder::new();
    let run = "fuzz --impl faulty:dynamic,regrouped-subtraction --programs 2001";
    let whole = folder.report(run, 1);
    for shard in 1..=4 {
        folder.run(&format!("{run} --shard {shard}/4 --json {shard}.json")).exits(1);
    }
    let merged = folder.report("merge 3.json 1.json 2.json 4.json", 1);
    assert_eq!((&merged["programs"], &merged["failures"]), (&json!(2001), &whole["failures"]));
    assert_eq!(each(&merged, "cause"), each(&whole, "cause"));
    folder.run("merge 1.json 2.json 4.json").refuses("shard 3/4 is missing");
    folder.run("merge 1.json 2.json 2.json 3.json 4.json").refuses("repeated");
    folder.run(&format!("{run} --shard 4/4 --size 9 --json 4.json")).exits(1);
    folder.run("merge 1.json 2.json 3.json 4.json").refuses("not shards of one run");
    folder.run(&format!("{run} --shard 0/4")).refuses("from 1");
}

#[test]
fn a_resumed_run_ends_as_an_unbroken_one() {
    let folder = Folder::new();
    let run = "fuzz --impl faulty:floor-division";
    let whole = folder.report(&format!("{run} --programs 3000"), 1);
    folder.run(&format!("{run} --programs 1000 --resume run.json")).exits(1);
    folder.run(&format!("{run} --programs 3000 --resume run.json --seed 1")).refuses("another run");
    folder.run(&format!("{run} --programs 3000 --resume run.json")).exits(1);
    let resumed = folder.json("run.json");
    for key in ["programs", "failures", "explained_by"] {
        assert_eq!(resumed[key], whole[key], "{key}");
    }
    assert_eq!(each(&resumed, "found_after"), each(&whole, "found_after"));
}

#[test]
fn saved_findings_are_cases() {
    let folder = Folder::new();
    let text =
        folder.run("fuzz --impl faulty:floor-division,times-zero --programs 2000 --save found").exits(1);
    let folded = text.says("2 findings in").stdout.matches("  Also:  ").count();
    assert!(folded > 0, "`times-zero` loses errors and assignments");
    folder.run("corpus found").exits(0).says(&format!("{} cases", 2 + folded));
    folder.run("check --impl lexical --corpus found --programs 0").exits(0);
}

#[test]
fn the_saved_program_is_the_one_that_is_shown() {
    let folder = Folder::new();
    let report = folder.report("check --impl dynamic --programs 300 --save found", 1);
    let shown = report["findings"][0]["clearest"]["program"].as_str().unwrap();
    assert_ne!(each(&report, "program"), [shown]);
    let case = std::fs::read_dir(folder.path("found")).unwrap().next().unwrap().unwrap().path();
    assert!(std::fs::read_to_string(case).unwrap().contains(shown));
}

#[test]
fn one_broken_target_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.write("broken.toml", "comand = 'x'");
    let line =
        "check --programs 300 --impl lexical --impl dynamic --target broken.toml --junit r.xml --html r.html";
    let report = folder.report(line, 2);
    let verdicts: Vec<_> = report["targets"]
        .as_array()
        .unwrap()
        .iter()
        .map(|target| (target["verdict"].as_str().unwrap(), target["error"].is_string()))
        .collect();
    assert_eq!(verdicts, [("pass", false), ("fail", false), ("fail", true)]);
    let xml = folder.read("r.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let root = document.root_element();
    assert_eq!((root.attribute("failures"), root.attribute("errors")), (Some("1"), Some("1")));
    assert!(folder.read("r.html").contains("1 of 3 targets pass"));
}

#[test]
fn a_folder_is_made_and_a_path_that_cannot_be_written_is_refused_before_the_run() {
    for flag in ["--json", "--junit", "--html", "--write-baseline", "--resume"] {
        let folder = Folder::new();
        folder
            .write("file", "")
            .run(&format!("fuzz --time 60 --impl lexical {flag} file/inside"))
            .refuses("cannot write file/inside");
        folder.run(&format!("fuzz --programs 9 --impl lexical {flag} new/folder/report")).exits(0);
        assert!(folder.path("new/folder/report").is_file());
    }
    Folder::new()
        .write("file", "")
        .run("fuzz --time 60 --impl lexical --save file/inside")
        .refuses("cannot write");
}

#[test]
fn github_gets_annotations_and_a_summary() {
    let folder = Folder::new();
    let mut command = folder.command(BIGSTEP);
    command
        .args(["check", "--impl", "dynamic", "--programs", "0"])
        .env("GITHUB_ACTIONS", "true")
        .env("GITHUB_STEP_SUMMARY", "summary.md");
    Output::of(&mut command).exits(1).says("\n::error title=dynamic%3A E-Apply");
    assert!(folder.read("summary.md").contains("| dynamic | **fail** |"));
}

#[test]
fn a_log_gets_no_colour_unless_it_is_forced() {
    let folder = Folder::new();
    let coloured = |variables: &[&str]| {
        let mut command = folder.command(BIGSTEP);
        command
            .args(["check", "--impl", "lexical", "-e", "1"])
            .envs(variables.iter().map(|name| (name, "1")));
        Output::of(&mut command).exits(0).stdout.contains('\x1b')
    };
    assert_eq!(
        [coloured(&[]), coloured(&["CLICOLOR_FORCE"]), coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
    folder.run("completions bash").exits(0).says("--write-baseline");
}

#[cfg(unix)]
#[test]
fn resuming_takes_no_changed_target_on_trust() {
    let folder = Folder::new();
    let with = |rules: &str| _ = folder.write("run.sh", format!("exec bigstep eval --rules {rules} -"));
    let check = "check --level trivl --filter arithmetic --programs 0 --resume r.json -- sh run.sh";
    with("lexical");
    folder.run(check).exits(0);
    with("floor-division");
    folder.run(check).exits(1);
    let fuzz = "fuzz --level trivl --programs 200 --first --resume f.json -- sh run.sh";
    folder.run(fuzz).exits(1);
    with("lexical");
    folder.run(fuzz).refuses("the target has changed");
    assert_eq!(folder.json("f.json")["verdict"], "fail");
}

#[cfg(unix)]
#[test]
fn a_report_goes_through_a_link_to_no_file_yet() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("real.json", folder.path("link.json")).unwrap();
    folder.run("check --impl lexical --programs 0 --json link.json").exits(0);
    assert_eq!(folder.json("real.json")["verdict"], "pass");
}

#[test]
fn github_gets_no_more_annotations_than_it_shows() {
    let folder = Folder::new();
    let mut command = folder.command(BIGSTEP);
    command.args(["check", "--first", "--programs", "0"]).env("GITHUB_ACTIONS", "true");
    for number in 0..12 {
        folder.write(&format!("m{number}.rules"), include_str!("../../spec/languages/simpl/dynamic.rules"));
        command.args(["--impl", &format!("rules:./m{number}.rules")]);
    }
    let said = Output::of(&mut command).exits(1).stdout;
    let annotations: Vec<&str> = said.lines().filter(|line| line.starts_with("::error")).collect();
    assert!(annotations.len() == 10 && annotations[9].contains("3 more"), "{annotations:#?}");
}

#[test]
fn the_root_of_a_junit_file_has_only_the_attributes_that_jenkins_takes() {
    let folder = Folder::new();
    folder.run("check --impl lexical --level funs --programs 0 --junit r.xml").exits(0);
    let text = folder.read("r.xml");
    let root = text.lines().find(|line| line.starts_with("<testsuites ")).unwrap();
    let attributes: Vec<&str> = root.split(' ').filter_map(|word| Some(word.split_once("=\"")?.0)).collect();
    let allowed = ["name", "time", "tests", "failures", "errors"];
    assert!(attributes.contains(&"tests") && attributes.iter().all(|name| allowed.contains(name)), "{root}");
}

#[test]
fn a_pass_takes_six_lines_and_names_the_level_and_what_is_never_covered() {
    for (language, level, uncovered) in [("simpl", "full", "lists"), ("lox", "full", "error messages")] {
        let rules = if language == "lox" { "book" } else { "lexical" };
        let check = format!("check --language {language} --impl rules:{rules} --programs 200");
        let said =
            Folder::new().run(&check).exits(0).says(&format!("at the level `{level}`")).says(uncovered);
        assert!(said.stdout.lines().count() <= 6, "{}", said.stdout);
    }
}
