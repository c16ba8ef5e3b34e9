//! What a run says of a faulty interpreter.

use serde_json::json;

use crate::support::{Folder, each, report, run};

#[test]
fn a_design_is_named_with_the_flag_that_accepts_it() {
    let output =
        run("check --impl dynamic --level funs").exits(1).says("E-Apply").says("pass --rules dynamic");
    assert!(output.stdout.lines().count() <= 24, "{}", output.stdout);
    let report = report("check --impl dynamic --level funs --programs 500", 1);
    assert_eq!(
        (&report["explained_by"], &report["findings"][0]["rules"]),
        (&json!(["dynamic"]), &json!(["E-Apply"]))
    );
    assert!(each(&report, "size") == ["5"] || each(&report, "size") == ["4"], "{report}");
    assert_eq!(
        crate::support::report("check --impl dynamic --rules dynamic --programs 500", 0)["explained_by"],
        json!([])
    );
}

#[test]
fn rules_that_the_target_does_not_follow_are_taken_back() {
    assert_eq!(
        report("check --impl lexical --rules dynamic --programs 500", 1)["explained_by"],
        json!(["lexical"])
    );
    assert_eq!(
        report("check --impl mixed --rules dynamic --programs 500", 1)["explained_by"],
        json!(["mixed"])
    );
}

#[test]
fn three_mistakes_are_three_findings() {
    let report =
        report("check --impl faulty:floor-division,sequential-let,negative-is-false --programs 1000", 1);
    assert_eq!(report["explained_by"], json!(["floor-division", "negative-is-false", "sequential-let"]));
    assert_eq!(each(&report, "size"), ["3", "4", "4"]);
}

#[test]
fn a_long_report_starts_with_a_list() {
    let output =
        run("check --impl faulty:floor-division,sequential-let,negative-is-false --programs 1000").exits(1);
    let lines: Vec<&str> = output.stdout.lines().collect();
    let titles = lines.iter().filter_map(|line| line.strip_prefix("FAIL  E-"));
    let listed: Vec<String> =
        titles.zip(1..).map(|(title, number)| format!("  {number}. E-{title}")).collect();
    assert_eq!(lines[0], "3 findings:");
    assert_eq!(lines[1..4], listed);
}

#[test]
fn a_fault_outside_the_catalogue_gets_a_rule_and_no_name() {
    for (fault, rule, size) in [
        ("times-zero", "E-Mul", "3"),
        ("call-as-nested-lets", "E-Call", "5"),
        ("narrow-folding", "E-Mul", "3"),
    ] {
        let report = report(&format!("fuzz --impl faulty:{fault} --programs 5000"), 1);
        assert!(report["explained_by"].is_null() && each(&report, "instead") == ["null"], "{report}");
        assert!(report["findings"][0]["rules"].as_array().unwrap().contains(&rule.into()), "{report}");
        assert_eq!(each(&report, "size"), [size]);
    }
}

#[test]
#[ignore = "a slow sweep"]
fn a_common_fault_does_not_hide_a_rare_one() {
    let named_and_not =
        report("fuzz --impl faulty:subtraction-swapped,compare-by-subtraction --programs 10000", 1);
    assert!(named_and_not["explained_by"].is_null());
    assert_eq!(each(&named_and_not, "cause")[0], "subtraction-swapped");
    assert!(each(&named_and_not, "cause")[1].starts_with("E-Lt"), "{named_and_not}");
    let neither_named = each(
        &report("fuzz --impl faulty:let-floats-out,most-negative-over-minus-one --programs 20000", 1),
        "program",
    );
    assert!(
        neither_named.len() == 2 && neither_named.contains(&"-2147483648 / -1".into()),
        "{neither_named:?}"
    );
}

#[test]
fn a_teachers_mistake_is_named() {
    let folder = Folder::new();
    let rule = "env |- operands(e1, e2) => (n1, n2)\n--- E-Add\nenv |- add(e1, e2) => n1 + n2 + n1 / 50";
    folder.write(
        "ours/tax.rules",
        format!("format 1\nsays A sum is taxed.\nlook See the case for `+`.\n\n{rule}\n"),
    );
    let target = "--level ae --programs 100 -- bigstep eval --rules ours/tax.rules -";
    assert_eq!(folder.report(&format!("check --mistakes ours {target}"), 1)["explained_by"], json!(["tax"]));
}

#[test]
fn identify_prints_a_profile_and_the_rules_that_fit() {
    let output = run("identify --impl faulty:by-name,floor-division")
        .exits(0)
        .says("call by name")
        .says("rounds down");
    assert!(output.stdout.trim_end().ends_with("--rules by-name,floor-division"));
    run("identify --impl lexical --level wae")
        .exits(0)
        .says("division   cannot tell")
        .says("--rules lexical");
    run("identify --impl faulty:times-zero").exits(1).says("No known rules fit");
}

#[test]
fn a_fault_in_one_topic_leaves_the_others_alone() {
    let profile = |name: &str| -> Vec<String> {
        let lines = report(&format!("identify --impl {name}"), 0)["profile"].as_array().unwrap().clone();
        lines.iter().map(|line| line["finding"].as_str().unwrap_or("").to_owned()).collect()
    };
    let usual = profile("lexical");
    assert_eq!((usual[0].as_str(), usual[4].as_str()), ("lexical", "by value"));
    assert_eq!(usual[6], "unbounded");
    assert_eq!(profile("faulty:subtraction-swapped"), usual);
    let lazy = profile("faulty:by-name");
    assert_eq!((lazy[0].as_str(), lazy[4].as_str()), ("lexical", "by name"));
}

#[test]
fn shrink_reduces_a_users_program() {
    let folder = Folder::new();
    folder.write("big.plai", "{with {a 40} {+ {* a 3} {with {b {- 2 9}} {/ b {- a 37}}}}}");
    assert_eq!(each(&folder.report("shrink big.plai --impl faulty:floor-division", 1), "size"), ["3"]);
    folder.run("shrink big.plai --impl lexical").exits(0);
}

#[test]
fn stress_finds_what_needs_hundreds_of_variables() {
    run("fuzz --impl faulty:slot-cut-to-byte --programs 2000").exits(0);
    run("fuzz --impl faulty:slot-cut-to-byte --programs 2000 --stress --first").exits(1);
}

#[test]
fn jobs_do_not_change_the_result() {
    let [one, three] = [1, 3].map(|jobs| {
        report(&format!("fuzz --impl faulty:dead-binding --programs 3000 --seed 5 --jobs {jobs}"), 1)
    });
    assert_eq!(
        (&one["programs"], &one["failures"], &one["findings"]),
        (&json!(3000), &three["failures"], &three["findings"])
    );
    let first = report("fuzz --impl faulty:dead-binding --programs 3000 --seed 5 --first", 1);
    assert_eq!(first["programs"], one["findings"][0]["found_after"]);
}

#[test]
fn a_missing_feature_is_one_finding_with_its_flag() {
    let output =
        run("check --programs 30 --filter let/ -- bigstep eval --level rec --rules lexical -").exits(1);
    assert_eq!(output.says("--without assign").stdout.matches("FAIL  every program with").count(), 4);
}

#[test]
fn a_wrong_syntax_is_a_matter_of_set_up() {
    run("check --syntax json -- bigstep eval --syntax simpl -").refuses("set-up").says(r#"{"kind":"num""#);
    run("check --syntax plai -- bigstep eval --syntax simpl -").refuses("set-up").says("{+ 6 2}");
}

#[test]
fn a_declared_limit_is_no_second_fault_where_the_first_leads_past_it() {
    let report = report("check --impl faulty:lazy-let,wrap-32 --integers 32 --programs 3000", 1);
    assert_eq!(each(&report, "cause"), ["lazy-let"]);
}

#[test]
fn findings_say_which_feature_they_share() {
    let hints = |rules: &[(&str, &str, &str)]| {
        let text = rules.iter().map(|(above, name, below)| format!("\n{above}\n--- {name}\n{below}\n"));
        let folder = Folder::new();
        folder.write("f.rules", format!("format 2\n{}", text.collect::<String>()));
        let output = folder.run("check --language monkey --impl rules:./f.rules --programs 500").exits(1);
        output.stdout.matches("shares the feature `array-functions` with 1 other finding").count()
    };
    let push =
        ("length(vs) = 2    vs = [o, v]    items([o]) => all", "E-Push", "caller |- apply(push_fn, vs) => o");
    let first = ("items(vs) => all", "E-First", "caller |- apply(first_fn, vs) => true");
    let len = ("vs = [v]    v is string", "E-LenString", "measured(vs) => nil");
    assert_eq!((hints(&[push, first]), hints(&[push, len])), (2, 0));
}
