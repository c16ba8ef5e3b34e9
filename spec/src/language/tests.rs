use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::Language;
use crate::rules::RuleFile;
use crate::text::Source;
use crate::{Feature, Features, Limits, Rules};

#[test]
fn the_core_has_the_features_and_levels_of_the_first_release() {
    let core = Language::core();
    assert_eq!(core.features, Features::ALL);
    let levels: Vec<String> =
        core.levels.iter().map(|(name, features)| format!("{name} {features}")).collect();
    let expected = [
        "ae add,sub",
        "wae add,sub,let",
        "fae add,sub,let,fun",
        "nat add,mul,let",
        "trivl add,sub,mul,div,eq,lt,if",
        "vars add,sub,mul,div,eq,lt,if,let",
        "funs add,sub,mul,div,eq,lt,if,let,fun,multi-arg",
        "rec add,sub,mul,div,eq,lt,if,let,multi-let,fun,multi-arg,letrec,multi-rec",
        "full add,sub,mul,div,eq,lt,gt,if,let,multi-let,fun,multi-arg,letrec,multi-rec,assign,seq,negative",
    ];
    assert_eq!(levels, expected);
}

#[test]
fn the_signatures_of_the_core_agree_with_its_tree() {
    let core = Language::core();
    for program in Feature::ALL.into_iter().flat_map(|feature| core.probes(feature)) {
        for node in program.nodes() {
            let signature = core.grammar.of(node).unwrap();
            let scoped: Vec<bool> =
                signature.places(node).map(|(part, _)| signature.parts[part].is_scoped).collect();
            let binds = signature.parts.iter().any(|part| part.is_scoped);
            let by_tree: Vec<bool> =
                (0..node.children().count()).map(|child| binds && child >= node.scope_start()).collect();
            assert_eq!(scoped, by_tree, "{node}");
        }
    }
}

fn built_in(name: &str) -> &'static Language {
    Language::open(name, Path::new("")).unwrap()
}

fn with_users_file(language: &str, text: &str) -> Result<Rules, String> {
    let file = RuleFile::parse("mine.rules", &Source::raw("mine.rules", text)).unwrap();
    Rules::compose(built_in(language), &[Arc::new(file)]).map_err(|error| error.to_string())
}

#[test]
fn each_built_in_rule_that_replaces_another_says_so() {
    let mut replacements = 0;
    let mut check = |file: &RuleFile, earlier: &HashSet<String>| {
        for rule in file.rules.iter().filter(|rule| earlier.contains(&rule.name)) {
            assert!(rule.replaces, "{} in {}", rule.name, file.name);
            replacements += 1;
        }
    };
    for name in Language::built_in() {
        let language = built_in(&name);
        let mut earlier = HashSet::new();
        for file in &language.files {
            check(file, &earlier);
            earlier.retain(|name| file.removes.iter().all(|(removed, _)| removed != name));
            earlier.extend(file.rules.iter().map(|rule| rule.name.clone()));
        }
        for variant in language.variants.designs.iter().cloned().chain(language.variants.mistakes()) {
            check(&language.variants.open(&variant).unwrap(), &earlier);
        }
    }
    assert!(replacements > 300, "{replacements}");
}

#[test]
fn a_rule_of_the_third_format_replaces_another_exactly_if_it_says_so() {
    let with_rule =
        |format, label| with_users_file("simpl", &format!("format {format}\n\n--- {label}\nfit(n) => 7"));
    let answer =
        |rules: Rules| rules.run(&"1 + 1".parse().unwrap(), &Limits::DEFAULT).unwrap().outcome.to_string();
    assert_eq!(answer(with_rule(3, "replaces E-Fit").unwrap()), "7");
    assert_eq!(answer(with_rule(2, "E-Fit").unwrap()), "7");
    for (label, cause) in
        [("E-Fit", "has a rule E-Fit already"), ("replaces E-Fits", "no rule E-Fits to replace")]
    {
        let message = with_rule(3, label).err().unwrap();
        assert!(message.contains(cause) && message.contains("mine.rules:3:"), "{message}");
    }
}

#[test]
fn a_stored_file_may_use_the_old_name_of_a_helper() {
    let program = built_in("lua")
        .parse("local t = {}\nlocal function f() return t end\nf().a = 1\nprint(t.a)")
        .unwrap();
    let outcome = |rules: &Rules| rules.run(&program, &Limits::DEFAULT).unwrap().outcome;
    assert!(outcome(&Rules::compose(built_in("lua"), &[]).unwrap()).is_unspecified());
    let rule = "e is call\n--- replaces U-CallInTarget\ncalm(e :: es) => done";
    let stored = with_users_file("lua", &format!("format 2\n\n{}", rule.replace("replaces ", ""))).unwrap();
    assert_eq!(outcome(&stored).lines(), "1\n");
    let message = with_users_file("lua", &format!("format 3\n\n{rule}")).err().unwrap();
    assert!(message.contains("calm") && message.contains("mine.rules:5:"), "{message}");
}

#[test]
fn a_folder_that_is_opened_again_is_built_again_only_if_it_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let open = |says: &str| {
        let manifest = format!("format = 1\nextends = \"simpl\"\nsays = \"{says}\"\n");
        std::fs::write(folder.path().join("language.toml"), manifest).unwrap();
        Language::open(folder.path().to_str().unwrap(), Path::new("")).unwrap()
    };
    let first = open("First.");
    assert!(std::ptr::eq(first, open("First.")));
    assert_eq!(open("Second.").says, "Second.");
}

#[test]
fn a_stored_file_keeps_its_own_helpers_and_its_strings() {
    let outcome = |rules: &str| {
        let rules = with_users_file("lox", &format!("format 2\n\n{rules}")).unwrap();
        rules.run(&built_in("lox").parse("print 1;").unwrap(), &Limits::DEFAULT).unwrap().outcome.lines()
    };
    let with_helper = "helper has_no_call(a)\n\n--- M-Two\nhas_no_call(a) => \"two\"\n\n\
        has_no_call(e) => line    print(line)\n--- E-Print\nenv |- print_statement(e) => env";
    assert_eq!(outcome(with_helper), "two\n");
    assert_eq!(outcome("print(\"quiet(x)\")\n--- E-Print\nenv |- print_statement(e) => env"), "quiet(x)\n");
}
