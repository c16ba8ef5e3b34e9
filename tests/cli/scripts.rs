//! The languages with a syntax of their own, beside Lox, as far as they can be tested without their interpreters.

use bigstep_generate::{Profile, neighbours};
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Language, Limits, Outcome, Rules};

use crate::support::{Folder, each, report, run};

const LANGUAGES: [&str; 6] = ["javascript", "python", "lua", "monkey", "mal", "eopl"];

fn language(name: &str) -> &'static Language {
    Language::open(name, "".as_ref()).unwrap()
}

fn eval(language: &str, program: &str) -> crate::support::Output {
    Folder::new().write("program", program).run(&format!("eval --language {language} program"))
}

#[test]
fn each_corpus_uses_every_rule_and_catches_every_mistake() {
    for name in LANGUAGES {
        let named = language(name).variants.mistakes().len() + language(name).variants.designs.len();
        let beyond = language(name).features.beyond(language(name).usual_features());
        let with = if beyond.is_empty() { String::new() } else { format!("--with {beyond}") };
        let output = run(&format!("corpus grade --language {name} {with}")).exits(0);
        output.says_full_count("they use ").says(&format!("They catch {named} of the {named} mistakes"));
    }
}

/// The shrinker sends such programs too, so a tree and its text must never mean different things.
#[test]
fn what_is_written_is_read_back_with_the_same_outcome() {
    for language in LANGUAGES.map(language) {
        let rules = Rules::compose(language, &[]).unwrap();
        let profile = Profile {
            language,
            features: language.usual_features(),
            error_percent: 15,
            ..Profile::default()
        };
        let outcome = |program: &Expr| -> Option<Outcome> {
            language.grammar.check(program, language.sort).ok()?;
            let run = rules.run(program, &Limits { steps: 20_000, depth: 500, ..Limits::DEFAULT }).ok()?;
            Some(run.outcome).filter(|outcome| !outcome.is_unspecified())
        };
        let mut compared = 0;
        for program in (0..300).map(|number| profile.numbered(5, number)) {
            for program in neighbours(&rules, &program, 0).take(3).chain([program.clone()]) {
                let (Some(expected), text) = (outcome(&program), language.store(&program)) else { continue };
                let read = language.read_any(None, &Source::raw("", &text), &Limits::DEFAULT);
                assert_eq!(
                    outcome(&read.unwrap_or_else(|error| panic!("{error}\n{text}"))),
                    Some(expected),
                    "{text}"
                );
                compared += 1;
            }
        }
        assert!(compared > 700, "{}: {compared}", language.name);
    }
}

#[test]
fn programs_are_read_as_people_write_them() {
    eval(
        "javascript",
        "/* a\nnote */ let a = 'it\\'s'\nfunction f() { return a }\n(function () { console.log(f()) })()",
    )
    .prints("it's");
    eval("python", "def f(a,\n      b):  # a note\n\n\tif a:\n\t\treturn 'x'\n\treturn b\nprint(f(0, [1.0])); print(f(1, 2))")
        .prints("[1.0]\nx");
    eval("lua", "--[[ a\nnote ]] local a = 'x'; local b = a;(function() print(b) end)()").prints("x");
    eval("monkey", "let f = fn(a) {\n  if (a) { return 1; }\n  2;\n};\nputs(f(0))\nf(false) \n-1;")
        .prints("1\n1");
    eval("mal", "; a note\n(def! a-b? -1)\n(prn (- a-b? 2) \"c\")").prints("-3 \"c\"");
    eval("eopl", "% a note\nlet x-1 = -4\nin if zero? (x-1) then 0 else -(x-1,1)").prints("-5");
    eval("monkey", "let a1 = 2;").refuses("program:1:6");
    eval("mal", "(quote a)").refuses("program:1:2");
    eval("python", "1 + 2").prints("3");
    eval("python", "print(1 + 2)").prints("3");
    eval("python", "if 1:\nprint(2)\n").refuses("program:1:6");
    eval("python", "if 1:\n    print(2)\n  print(3)\n").refuses("program:3:3");
    eval("javascript", "let a = 1 let b").refuses("program:1:11");
    eval("javascript", "console.log(010);").refuses("program:1:13");
    eval("javascript", "function f() { break; }").refuses("`break` stands outside");
    eval("lua", "local a = 1\na + 1").refuses("program:2");
}

#[test]
fn what_implementations_may_do_in_their_own_ways_is_unspecified() {
    for (language, program) in [
        ("javascript", "console.log(-0);"),
        ("javascript", "console.log([1]);"),
        ("javascript", "a = 1;"),
        ("javascript", "{ function f() {} }"),
        ("javascript", "console.log(typeof process);"),
        ("javascript", "try { z; } catch (e) { console.log(e); }"),
        ("python", "print(1.5 % 1)"),
        ("python", "print(abs)"),
        ("python", "def f():\n    print(1)\n    global a\n"),
        ("monkey", "\"a\" == \"a\""),
        ("monkey", "fn() { 1 }(2)"),
        ("monkey", "1 + if (true) { return 2 }"),
        ("monkey", "[fn() { let a = 1 }()]"),
        ("monkey", "{1: puts(1), 2: puts(2)}[1]"),
        ("mal", "(/ -7 2)"),
        ("mal", "(+ 1 nil)"),
        ("mal", "(* 65536 65536)"),
        ("mal", "(try* q (catch* e e))"),
        ("eopl", "-(x, 1)"),
        ("eopl", "let a = 1 in set a = 2"),
        ("eopl", "if zero?(0) then 1 else q"),
        ("lua", "print(#{1, nil, 3})"),
        ("lua", "local a = 1 local function f() a = 2 return 0 end print(a + f())"),
        ("lua", "local a = {} local function f() a = {} end a.x = f()"),
    ] {
        eval(language, program).exits(0).says("unspecified: ");
    }
}

#[test]
#[ignore = "a slow sweep"]
fn fuzz_alone_finds_and_names_each_mistake() {
    for name in LANGUAGES {
        // The rest are shared with Lox, or are plain enough for the cases to show.
        let reported: &[&str] = match name {
            "javascript" => {
                &["parameter-hides-function", "untaken-var-folded", "default-sees-body", "one-loop-variable"]
            }
            "python" => &["logic-gives-boolean", "chain-as-comparisons", "return-stays-in-loop"],
            "lua" => &["last-value-only-one"],
            "monkey" => &["one-scope-up", "block-is-scope"],
            "mal" => &["let-leaks", "closure-copies"],
            _ => &["number-is-true", "boolean-is-number", "by-reference"],
        };
        for mistake in reported {
            let found =
                report(&format!("fuzz --language {name} --impl rules:{mistake} --programs 20000 --first"), 1);
            assert_eq!(each(&found, "cause"), [*mistake]);
            assert!(
                found["findings"][0]["size"].as_u64().unwrap() <= 22,
                "{}",
                found["findings"][0]["program"]
            );
        }
    }
}

#[test]
fn a_level_keeps_later_syntax_out() {
    let programs = run("gen --language javascript --level es5 --programs 300").exits(0).stdout;
    assert!(["let ", "const ", "=>", "??", " of "].iter().all(|word| !programs.contains(word)));
    assert!(["var ", "function ", "finally", "switch"].iter().all(|word| programs.contains(word)));
}

#[test]
fn a_compiled_monkey_is_sent_only_programs_on_which_it_agrees_with_the_evaluator() {
    let check = "check --language monkey --impl rules:compiled --programs 2000";
    assert_eq!(each(&report(check, 1), "cause"), ["compiled"]);
    run(&format!("{check} --without evaluator")).exits(0).says("Not checked: evaluator");
}

#[test]
fn a_template_writes_the_type_that_is_inferred() {
    let program = "letrec f(g) = zero?((g 1)) in (proc (h) (f h) proc (n) n)";
    run(&format!("convert --language eopl --to checked -e '{program}'")).says(
        "letrec bool f(g : (int -> int)) = zero?((g 1)) in (proc (h : (int -> int)) (f h) proc (n : int) n)",
    );
    run("convert --language eopl --to checked -e 'proc (f) (f f)'").refuses("has no type");
    run(&format!("type --language eopl -e '{program}'")).prints("bool");
    let folder = Folder::new();
    let dialect = r#"extends = "plai"
        types = { int = "num", arrow = "($[$part ]-> $last)" }
        [expressions]
        fun = "{fun {$param : ${type of param}} : ${type of body} $body}"
        letrec = "{rec {$name {$param : ${type of param}} : ${result of name} $result} $body}""#;
    folder.write("typed.toml", dialect);
    let convert = "convert --to ./typed.toml -e 'letrec f = fun n => fun g => g(n) in f(1) end'";
    folder
        .run(convert)
        .prints("{rec {f {n : num} : ((num -> num) -> num) {fun {g : (num -> num)} : num {g n}}} {f 1}}");
    folder.edit("typed.toml", "type of body", "type of whole").run(convert).refuses("unknown hole `$whole`");
}

#[test]
fn an_eopl_error_is_not_expected_before_an_operand_that_never_ends() {
    // The book's interpreters run both operands before they look at either.
    for body in ["-(zero?(0), (f a))", "setref(1, (f a))", "(1 (f a))"] {
        eval("eopl", &format!("letrec f(a) = {body} in (f 0)")).refuses("limit");
    }
}
