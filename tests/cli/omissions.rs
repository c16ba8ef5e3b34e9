//! A verdict says what it covers, and no way of running passes what it did not check.

use serde_json::json;

use crate::support::{BIGSTEP, Folder, Output, omitted, report, run};

#[test]
fn every_format_names_what_was_not_checked() {
    let folder = Folder::new();
    let line = "check --impl lexical --level trivl --syntax eopl --integers 32 --programs 50 --json r.json --html r.html --junit r.xml";
    let mut command = folder.command(BIGSTEP);
    command.args(line.split(' ')).env("GITHUB_ACTIONS", "true").env("GITHUB_STEP_SUMMARY", "summary.md");
    let text = Output::of(&mut command).exits(0).stdout;
    for said in [text, folder.read("r.html"), folder.read("r.xml"), folder.read("summary.md")] {
        for part in ["add, sub", "letrec", "lt (the syntax", "integers beyond 32 bits"] {
            assert!(said.contains(part), "no `{part}` in:\n{said}");
        }
    }
    let report = folder.json("r.json");
    assert_eq!(report["checked"], json!(["add", "sub", "if"]));
    assert!(omitted(&report, "features").contains(&"mul".to_owned()));
}

#[test]
fn a_feature_that_no_program_used_is_not_called_checked() {
    let report = report("check --impl lexical --level wae -e '1 + 2'", 0);
    assert_eq!(report["checked"], json!(["add"]));
    assert_eq!(omitted(&report, "unused-features"), ["sub", "let"]);
}

#[test]
fn a_long_case_of_the_users_is_sent_and_an_endless_one_is_refused_by_name() {
    let folder = Folder::new();
    let sum = "letrec f = fun n => if n then n + f(n - 1) else 0 end in f(3000) * 1000 end";
    folder.write("suite/sum.simpl", format!("// expect: 4501500000\n{sum}"));
    folder.run("check --impl faulty:wrap-32 --corpus suite --filter sum --programs 0").exits(1);
    folder.write("suite/endless.simpl", "letrec f = fun n => f(n) in f(0) end");
    folder.run("check --impl lexical --corpus suite --programs 0").refuses("endless");
}

#[test]
fn a_case_that_the_level_leaves_out_is_named() {
    let folder = Folder::new();
    folder.write("suite/product.simpl", "2 * 3");
    folder
        .run("check --impl lexical --level wae --corpus suite --programs 0")
        .exits(0)
        .says("the case `product`");
}

#[test]
fn a_baseline_for_other_programs_does_not_pass_a_new_fault_in_a_known_rule() {
    let folder = Folder::new();
    folder.run("check --impl faulty:times-zero --programs 500 --write-baseline known.toml").exits(0);
    let check = |faults: &str| {
        folder.run(&format!("check --impl faulty:{faults} --programs 500 --seed 7 --baseline known.toml"))
    };
    check("times-zero").exits(0).says("Not checked");
    check("times-zero,narrow-folding").exits(1);
}

#[test]
fn shards_of_no_programs_do_not_merge_to_a_pass() {
    let folder = Folder::new();
    for shard in 1..=2 {
        folder.run(&format!("fuzz --impl dynamic --programs 0 --shard {shard}/2 --json {shard}.json"));
    }
    folder.run("merge 1.json 2.json").refuses("no program");
}

#[test]
fn rules_with_a_gap_give_no_verdict() {
    let folder = Folder::new();
    let rule = "env |- operands(e1, e2) => (n1, n2)    n1 > 0\n--- E-Mul\nenv |- mul(e1, e2) => n1 * n2";
    folder.write("gap.rules", format!("format 1\nsays Multiplies only what is positive.\n\n{rule}\n"));
    folder.run("check --impl faulty:times-zero --rules ./gap.rules").refuses("no rule applies");
}

#[test]
fn no_built_in_rules_have_a_gap() {
    let core = bigstep_spec::Language::core();
    for name in core.variants.designs.iter().chain(&core.variants.mistakes()) {
        let rules = bigstep_spec::Rules::named(name).unwrap();
        let limits = bigstep_spec::Limits { steps: 5000, ..Default::default() };
        let profile = bigstep_generate::Profile { error_percent: 30, ..Default::default() };
        for program in (0..1000).map(|number| profile.numbered(1, number)) {
            let halt = rules.run(&program, &limits).err();
            assert!(!matches!(halt, Some(bigstep_spec::Halt::Stuck(_))), "{name}: {program}");
        }
    }
}

#[test]
fn temporaries_keep_to_the_names_that_the_target_takes() {
    let folder = Folder::new();
    folder.write("d.toml", "extends = 'python'\n[limits]\nnames = 'letters'");
    let program = "let x = 1 in (x := 2) + (let x = 3 in if x then (fun y => y)(x) else 0 end end) end";
    let text =
        folder.write("p.simpl", program).run("convert p.simpl --to ./d.toml --statements").exits(0).stdout;
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let odd: Vec<&str> = words
        .filter(|word| word.starts_with(char::is_alphabetic) && !word.chars().all(char::is_alphabetic))
        .filter(|word| !["m_", "n_"].contains(word))
        .collect();
    assert!(text.contains("def ") && odd.is_empty(), "{odd:?}");
}

#[test]
fn bare_check_needs_a_target_file() {
    run("check").refuses("bigstep.toml");
}
