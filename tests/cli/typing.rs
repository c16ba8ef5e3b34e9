//! Typing rules of every kind, `--types`, and the language `ml`.

use crate::support::{Folder, each, repository, run};

fn ml(command: &str, program: &str) -> crate::support::Output {
    Folder::new().write("a.ml", program).run(&format!("{command} --language ml a.ml"))
}

#[test]
fn ml_infers_the_most_general_type() {
    for (program, ty) in [
        ("fun f -> fun g -> fun x -> f (g x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"),
        ("let f x = x in (f 1, f [true])", "int * bool list"),
        ("fun x -> let y = x in (y, y + 1)", "int -> int * int"),
        ("let rec f l = match l with [] -> 0 | h :: t -> 1 + f t in f", "'a list -> int"),
        ("ref ((1, 2), (fun (u : unit) -> u))", "((int * int) * (unit -> unit)) ref"),
    ] {
        ml("type", program).prints(ty);
    }
    ml("type", "fun x -> x x").exits(1).says("a type that contains itself");
    ml("type", "let r = ref [] in r := [1]; r := [true]")
        .exits(1)
        .says("bool list, where int list is needed");
}

#[test]
fn what_the_mls_differ_in_is_unspecified() {
    for program in ["1; true", "(fun x -> x) = (fun x -> x)", "let rec f x = 1 and f y = 2 in f 0"] {
        ml("eval", program).exits(0).says("unspecified");
    }
}

#[test]
fn a_construct_that_reaches_far_needs_no_brackets_at_the_end() {
    ml("eval", "1 + let x = 2 in x * if true then 3 else 4 + 10").prints("7");
    // OCaml reads this as a function that gives a pair.
    ml("eval", "(fun x -> x, 1)").refuses("a.ml:1:");
    ml("eval", "let B = 1 in 2").refuses("a.ml:1:5");
}

#[test]
fn a_refusal_that_is_missing_blames_the_premise() {
    let report = Folder::new()
        .report("check --language ml --types --impl rules:branches-may-differ --programs 100", 1);
    assert_eq!(each(&report, "cause"), ["branches-may-differ"]);
    assert_eq!(report["findings"][0]["rules"][0], "T-If");
    assert_eq!(report["findings"][0]["size"], 4);
}

#[test]
fn a_pass_says_whether_types_were_checked() {
    let check = "check --language ml --impl rules:condition-is-unchecked --programs 100";
    run(check).exits(0).says("pass --types");
    run(&format!("{check} --types")).exits(1).says("The program has to be refused");
    run("check --language lox --types --impl rules:standard").refuses("has none");
    run("check --types --impl lexical").refuses("checks no types");
}

#[test]
#[ignore = "a sweep"]
fn generated_programs_alone_show_every_mistake_of_ml() {
    let folder = Folder::new();
    let files = std::fs::read_dir(repository("spec/languages/ml/mistakes")).unwrap();
    let names: Vec<String> =
        files.map(|file| file.unwrap().path().file_stem().unwrap().to_string_lossy().into()).collect();
    assert!(names.len() > 40);
    for name in names {
        let report = folder
            .report(&format!("fuzz --language ml --types --impl rules:{name} --first --programs 20000"), 1);
        assert!(
            report["findings"][0]["size"].as_u64().unwrap() <= 14,
            "{name}: {}",
            report["findings"][0]["program"]
        );
    }
}

const OVERLOADED: &str = r#"
format 3
syntax number(value: integer)
syntax text(value: string)
syntax plus(left: expr, right: expr)
syntax variable(name: variable)
syntax declare(name: declared, init: expr) : statement
syntax block(item: statement*, last: expr)
sort statement
type str

--- T-Number
types |- number(n) : int

--- T-Text
types |- text(s) : str

types |- a : int    types |- b : int
--- T-Sum
types |- plus(a, b) : int

types |- a : str    types |- b : str
--- T-Join
types |- plus(a, b) : str

--- T-Variable
types |- variable(x) : types(x)

x not in types    types |- e : t
--- T-Declare
types |- declare(x, e) : extend(types, [x], [t])

types |- in_turn(ss) : inner    inner |- e : t
--- T-Block
types |- block(ss, e) : t
"#;

const OVERLOADED_SYNTAX: &str = r#"
constructs = "a.rules"
[templates]
number = "$value"
text = "$value"
plus = "$left + $right"
variable = "$name"
declare = "var $name = $init;"
block = "{ $[$item ]$last }"
[precedence]
levels = "left plus"
"#;

#[test]
fn a_language_may_have_only_typing_rules_and_several_for_a_construct() {
    let folder = Folder::new();
    folder.write("mine/a.rules", OVERLOADED).write("mine/language.toml", OVERLOADED_SYNTAX);
    let type_of = |program: &str| folder.run(&format!("type --language ./mine -e '{program}'"));
    type_of(r#"{ var a = "x"; var b = a + a; b + "y" }"#).prints("str");
    type_of("{ var a = 1; a + 2 }").prints("int");
    type_of(r#"1 + "x""#).exits(1).says("str, where int is needed");
    type_of("{ var a = 1; var a = 2; a }").exits(1).says("`x not in types` of T-Declare");
    folder.edit("mine/a.rules", "--- T-Number", "n != 1\n--- T-Number");
    assert!(
        !folder
            .run("gen --language ./mine --programs 200")
            .exits(0)
            .stdout
            .split(|c: char| !c.is_alphanumeric())
            .any(|word| word == "1")
    );
    let lax = "format 3\nsays A name may be declared twice.\n\ntypes |- e : t\n--- replaces T-Declare\n\
               types |- declare(x, e) : extend(types, [x], [t])\n";
    folder.write("mine/mistakes/twice.rules", lax);
    folder.run("check --language ./mine --impl rules:standard --programs 300").exits(0);
    assert_eq!(
        each(&folder.report("check --language ./mine --impl rules:twice --programs 1000", 1), "cause"),
        ["twice"]
    );
}
