//! Rule files: what they change, how they combine, and how they are refused.

use bigstep_spec::{Language, Rules};

use crate::support::{Folder, repository, run};

fn variant(body: &str) -> Folder {
    let folder = Folder::new();
    folder.write("mine.rules", format!("format 1\nsays Something else.\n\n{body}\n"));
    folder
}

#[test]
fn editing_a_premise_changes_the_answer() {
    let lexical = run("rules lexical").exits(0).stdout;
    let program = "-e 'let x = 0 in let f = fun => x in let x = 1 in f() end end end'";
    let folder = Folder::new();
    folder.write("copy.rules", &lexical).run(&format!("eval --rules ./copy.rules {program}")).prints("0");
    folder.write("copy.rules", lexical.replace("extend(made, xs, cs)", "extend(caller, xs, cs)"));
    folder.run(&format!("eval --rules ./copy.rules {program}")).prints("1");
}

#[test]
fn variants_combine_unless_they_replace_the_same_rule() {
    run("eval --rules dynamic,floor-division,wrap-32 -e '-7 / 2 - 2147483647'").prints("2147483645");
    run("eval --rules dynamic,mixed -e 1").refuses("both replace the rule E-Apply");
    run("eval --rules wrap-32 -e 4294967296").refuses("claim nothing");
    run("eval --rules substitution -e 'let x = 1 in x := 2 end'").refuses("assign");
}

#[test]
fn a_faulty_rule_file_is_refused_at_its_line() {
    let refusal = |body: &str| variant(body).run("eval --rules ./mine.rules -e 1").refuses("mine.rules:");
    refusal("--- E-Num\nenv |- num(n) => tripple(n)").says("tripple");
    refusal("--- E-Num\nenv |- num(n) => m").says("`m`");
    refusal("--- E-Other\nenv |- num(n) => 0").says("overlaps");
    refusal("remove E-Seq").says("has no rule");
    refusal("remove E-Sequence").says("unknown rule");
    refusal("--- E-Num\nenv |- num(n => n");
}

#[test]
fn each_mistake_says_what_goes_wrong_and_where_to_look() {
    assert!(Language::core().variants.mistakes().len() >= 25);
    for name in Language::core().variants.mistakes() {
        let rules = Rules::named(&name).unwrap();
        let file = &rules.variants()[0];
        assert!(
            file.says.ends_with('.') && file.look.as_ref().is_some_and(|look| look.ends_with('.')),
            "{name}"
        );
    }
}

#[test]
fn one_rule_is_printed_by_name() {
    run("rules E-Apply --rules dynamic").exits(0).says("extend(caller, xs, cs)");
    run("rules E-Apply --format latex").exits(0).says(r"\dfrac");
    run("rules E-Nothing").refuses("E-Apply");
}

/// A sentence is a finding's headline, where no other rule stands before it.
#[test]
fn no_sentence_leans_on_the_rule_before_it() {
    let leaning =
        "So It Its They Their This That These Those Nor Neither Likewise And Or But Then Also Otherwise Such";
    for name in Language::built_in() {
        for rule in Rules::chosen(Language::open(&name, "".as_ref()).unwrap(), "").unwrap().iter() {
            let opening = rule.sentence.split([' ', ',']).next().unwrap();
            assert!(
                !leaning.split(' ').any(|word| word == opening),
                "{name} {}: {}",
                rule.name,
                rule.sentence
            );
        }
    }
}

/// With BIGSTEP_BLESS set, this writes the page.
#[test]
fn the_rule_reference_is_not_stale() {
    for language in bigstep_spec::Language::built_in() {
        let part = |arguments: &str| {
            run(&format!("rules --language {language} --format markdown {arguments}")).exits(0).stdout
        };
        let typing = Some(part("--rules typing")).filter(|rules| !rules.is_empty());
        let flag = if language == "simpl" { String::new() } else { format!(" --language {language}") };
        let page = format!(
            "# The rules of `{language}`\n\nThis page is printed from the rule files by `bigstep rules{flag} --format markdown`. \
             [Rules](../rules.md) explains the notation.\n\n## Variants and mistakes\n\n{}\n## Evaluation\n\n{}{}",
            part("--list"),
            part(""),
            typing.map_or(String::new(), |rules| format!("\n## Typing\n\n{rules}")),
        );
        let path = repository(&format!("docs/rules/{language}.md"));
        if std::env::var_os("BIGSTEP_BLESS").is_some() {
            std::fs::write(&path, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == page,
            "renew it: BIGSTEP_BLESS=1 cargo test rule_reference"
        );
    }
}

#[test]
fn the_matrix_has_a_witness_wherever_scopings_differ() {
    let output = run("matrix").exits(0).stdout;
    let family = |name: &str| ["dynamic", "self-call", "mixed"].iter().position(|family| *family == name);
    for interpreter in bigstep_impls::INTERPRETERS {
        for rules in ["lexical", "substitution", "dynamic", "self-call", "mixed"] {
            let witness = output.contains(&format!("`{}` against the rules `{rules}`", interpreter.name));
            assert_eq!(
                witness,
                family(interpreter.name) != family(rules),
                "{} against {rules}",
                interpreter.name
            );
        }
    }
}

#[test]
fn rules_that_loop_or_get_stuck_pass_no_target() {
    let looping = "env |- add(e1, e2) => v\n--- E-Add\nenv |- add(e1, e2) => v";
    for (rule, why) in [(looping, "does not end"), ("--- E-Fit\nfit(n) => mod(n, 0)", "does not take")] {
        Folder::new().write("my.rules", rule).run("check --impl lexical --rules ./my.rules").refuses(why);
    }
}

#[test]
fn a_copy_of_a_rule_file_under_another_name_acts_the_same() {
    let folder = Folder::new();
    folder.write("copy.rules", run("rules doubles").exits(0).stdout);
    for rules in ["doubles", "./copy.rules"] {
        folder.run(&format!("check --impl faulty:doubles --rules {rules} --programs 2000")).exits(0);
    }
    let [built_in, copy] = ["doubles", "./copy.rules"].map(|name| {
        Rules::named(&name.replace("./copy.rules", &folder.path("copy.rules").to_string_lossy())).unwrap()
    });
    assert!(
        built_in.rounds_to_doubles() && copy.rounds_to_doubles() && !Rules::lexical().rounds_to_doubles()
    );
}
