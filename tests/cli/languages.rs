//! Languages as folders: what follows from their files, and how faulty ones are refused.

use bigstep::{Answer, Check, Interpreter};
use bigstep_generate::Profile;
use bigstep_spec::{Expr, Language, Limits, Rules};

use crate::support::{Folder, each, repository, run};

const OWN: &str = "examples/own-language";

fn with(language: &str) -> Folder {
    let folder = Folder::new();
    folder.copy(language, "mine");
    folder
}

fn open(folder: &str) -> &'static Language {
    Language::open(folder, &repository("")).unwrap()
}

#[test]
fn the_built_in_languages_pass_the_checks_of_a_folder() {
    for name in Language::built_in() {
        bigstep::languages::check(open(&name)).unwrap();
        run("languages").exits(0).says(&name);
    }
    run("languages simpl").exits(0).says("wae          add, sub, let");
    run("eval --language lisp -e 1").refuses("simpl");
    run("eval -e '@true'").refuses("--language");
}

#[test]
fn a_declared_construct_is_run_typed_derived_and_written() {
    let folder = with(OWN);
    let on =
        |command: &str, program: &str| folder.run(&format!("{command} --language ./mine -e '{program}'"));
    on("eval", "let b = @box(1) in @pair(@setbox(b, 2) + @unbox(b), @pair(b, @zero(0))) end")
        .prints("pair(4, pair(box(2), true))");
    on("eval", "@fst(1)").prints("error: not-a-pair");
    on("eval", "fst(@pair(1, 2))").refuses("`@fst`");
    on("eval", "let pair = 4 in pair end").prints("4");
    on("eval", "@pair(1, fun => 1)").prints("unspecified: how a function is written");
    on("eval --derivation outline", "@not(@true)").exits(0).says("by E-NotTrue");
    on("type", "fun p => @when(@fst(p), @box(@snd(p)), @box(1))").prints("(product(bool, int)) -> ref(int)");
    on("type", "@both(@true, 1)").exits(1).says("-e:1:14").says("int, where bool is needed");
    on("convert", "@both(@either(@true, @false), @zero(1 - (2 - 3) * 4))")
        .prints("(true || false) && zero(1 - (2 - 3) * 4)");
    on("convert --to json", "@fst(x)").prints(r#"{"kind":"fst","operand":{"kind":"var","name":"x"}}"#);
    on("convert --to plai", "@true").refuses("no `booleans`");
    on("eval", "@pair(1)").refuses("-e:1:8");
    folder.run("rules --language ./mine E-SetBox").exits(0).says("store[c] := v");
    folder
        .run("languages ./mine")
        .exits(0)
        .says("week1        add, sub, mul, div, eq, lt, if, let, booleans");
}

#[test]
fn the_words_of_a_language_are_names_in_the_core() {
    run("eval -e 'let true = 1 and pair = 2 and box = 3 in true + pair + box end'").prints("6");
    // `yes` is a value of this language, and a variable in this rule of format 1.
    let folder = with(OWN);
    folder.write("old.rules", "format 1\nsays Doubles.\n\n--- E-Num\nenv |- num(yes) => yes * 2");
    folder.run("eval --language ./mine --rules ./old.rules -e 4").prints("8");
}

#[test]
fn generated_programs_are_well_typed_and_use_every_construct() {
    let language = open(OWN);
    let rules = Rules::compose(language, &[]).unwrap();
    let profile = Profile { language, features: language.features, ..Profile::default() };
    let programs: Vec<Expr> = (0..2000).map(|number| profile.numbered(1, number)).collect();
    let count = |holds: &dyn Fn(&Expr) -> bool| programs.iter().filter(|program| holds(program)).count();
    let limits = Limits { steps: 100_000, ..Limits::DEFAULT };
    for e in &programs {
        assert!(language.grammar.check(e, language.sort).is_ok() && language.typing.is_well_typed(e), "{e}");
    }
    assert!(count(&|e| rules.run(e, &limits).is_ok()) > 1980, "{language:?}");
    assert_eq!(count(&|e| language.parse(&e.to_string()).unwrap() == *e), 2000);
    for signature in language.grammar.declared() {
        let uses = count(&|e| e.nodes().any(|node| language.grammar.of(node) == Some(signature)));
        assert!(uses > 20, "{}: {uses}", signature.name);
    }
}

#[test]
fn a_faulty_language_is_refused_with_the_file_and_line() {
    let faults = [
        ("pairs.rules", "env |- snd(e) => v2", "env |- fst(e) => v2", "overlaps"),
        ("pairs.rules", "syntax snd(", "syntax swap(p: expr)\nsyntax snd(", "`swap` has no typing rule"),
        (
            "boxes.rules",
            "env |- box(e) => holder(new(v))",
            "env |- other(e) => v\n\nhelper other(e)",
            "`box` has no rule",
        ),
        (
            "boxes.rules",
            "helper place(e)",
            "helper place(e), spare(e)\n\n--- E-Spare\nspare(e) => e",
            "uses E-Spare",
        ),
        (
            "boxes.rules",
            "env |- place(e) => c\n-",
            "env |- place(e) => c    store[c] != 1\n-",
            "well-typed program `@unbox(@box(1))` gets stuck",
        ),
        ("boxes.rules", "errors not-a-box\n", "", "`not-a-box` is no kind of error"),
        ("boxes.rules", "value holder(cell)", "value holder(cell), other(a)", "`other` has no template"),
        ("boxes.rules", "@box($int) in let b", "@box($ref) in let b", "`$ref` is no hole"),
        ("boxes.rules", "+ @unbox(a)", "+ a", "this idiom has no type"),
        ("boxes.rules", "syntax box(content: expr)", "syntax box(content: exp)", "unknown sort `exp`"),
        ("boxes.rules", "syntax box(content: expr)", "syntax add(content: expr)", "construct of the core"),
        (
            "boxes.rules",
            "syntax box(content: expr)",
            "syntax box(content: expr scoped)",
            "a binder and a `scoped` part",
        ),
        ("boxes.rules", "=> store[c]", "=> raise c catching", "expected the end"),
        ("boxes.rules", "env |- place(e1) => c ", "tail env |- place(e1) => c ", "must be the last one"),
        ("boxes.rules", "types |- e : a\n", "types |- e : integer\n", "unknown type `integer`"),
        ("boxes.rules", "probe @unbox", "probe unbox", "written `@unbox`"),
        ("boxes.rules", "types |- e : a\n", "errors late\ntypes |- e : a\n", "a blank line must stand"),
        ("language.toml", "\"week1\", \"funs\"", "\"week0\", \"funs\"", "unknown feature `week0`"),
        ("language.toml", "$second", "$third", "unknown part `third`"),
        ("language.toml", "\"pairs.rules\"", "\"pears.rules\"", "cannot read"),
        ("language.toml", "extends = \"simpl\"", "extends = \".\"", "circle"),
        ("syntax.toml", "fst = \"fst($operand)\"", "fst = \"fst($pair)\"", "unknown hole `$pair`"),
        ("mistakes/setbox-gives-box.rules", "holder(c)", "holder(d)", "`d` is used before"),
    ];
    for (file, old, new, cause) in faults {
        let folder = with(OWN);
        folder.edit(&format!("mine/{file}"), old, new);
        folder.run("languages ./mine").refuses(cause).says(&format!("{file}:"));
    }
    with(OWN)
        .edit("mine/syntax.toml", "snd = ", "# snd = ")
        .run("gen --language ./mine")
        .refuses("`snd` has no template")
        .says("pairs.rules:7:");
}

/// Answers by the rules of the example with one of its mistakes, from the text of a program.
struct Mistaken(Rules);

impl Interpreter for Mistaken {
    type Input = str;

    fn run(&mut self, text: &str) -> Answer {
        self.0.run(&self.0.language().parse(text).unwrap(), &Limits::DEFAULT).unwrap().outcome.into()
    }
}

#[test]
fn the_library_takes_a_language_and_names_its_mistakes() {
    let check = Check::new().language(repository(OWN).to_str().unwrap()).programs(500);
    let report = check.run(Mistaken(Rules::chosen(open(OWN), "setbox-gives-box").unwrap())).unwrap();
    assert_eq!(report.explained_by(), Some(&["setbox-gives-box".to_owned()][..]), "{report}");
    assert_eq!(report.findings()[0].program(), "@setbox(@box(0), 0)");
}

#[test]
fn a_built_in_interpreter_is_held_to_the_core_and_the_verdict_says_so() {
    let report = with(OWN).report("check --language ./mine --impl faulty:floor-division --programs 300", 1);
    assert_eq!(each(&report, "cause"), ["floor-division"]);
    assert_eq!(crate::support::omitted(&report, "features"), ["booleans", "pairs", "boxes"]);
}
