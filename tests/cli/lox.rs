//! Lox, with the interpreter that is built in.

use bigstep::{Answer, Check, Finish, Interpreter};
use bigstep_impls::lox::{self, FAULTS, Faults, Stop};
use bigstep_spec::Language;

use crate::support::{Folder, each, omitted, report, run};

fn language() -> &'static Language {
    Language::open("lox", "".as_ref()).unwrap()
}

#[test]
fn eval_prints_the_output_and_then_the_ending() {
    let eval = |program: &str| run(&format!("eval --language lox -e '{program}'"));
    eval("fun f(a) { return a / 2; } print f(5); print f;").prints("2.5\n<fn f>");
    eval("print 1; print -nil; print 2;").prints("1\nerror: not-a-number");
    eval("print 1; return;").prints("error: misplaced-return");
    eval("print 1; print 1 / 3;").exits(0).says("1\nunspecified: how a number is printed");
    assert_eq!(eval("var a;").exits(0).stdout, "");
    eval("print 1").refuses("-e:1:8");
    run("eval --language lox --max-depth 30 -e 'var i = 0; while (i < 50000) i = i + 1; print i;'")
        .prints("50000");
    run("eval --language lox --derivation outline -e 'var a = 1; print a + 2;'")
        .exits(0)
        .says("  a ↦ 1 ⊢ a + 2 ⇓ 3   by E-Add");
    run("eval --language lox --derivation outline -e 'var clock; print clock;'")
        .says("clock ↦ nil ⊢ clock ⇓");
    run("type --language lox -e 1").refuses("no types");
    run("gen --language lox --syntax plai").refuses("unknown syntax");
}

#[test]
fn what_clox_and_jlox_disagree_on_is_unspecified() {
    let locals: String = (0..256).map(|n| format!("var a{n};")).collect();
    for program in [
        "print 1000001;",
        "print 0.0001;",
        "print 1 / 0;",
        "print 0 == -0;",
        "print 0 / 0 == 0 / 0;",
        "print 0 / 0 <= 1;",
        "{ var a = (a = 2); }",
        "fun f() {} nil.x = f();",
        "class A {} fun f() {} A().m(f());",
        "class A { m(x) {} } var a = A(); a.m(a.m = 1);",
        "fun f(n) { if (n > 0) f(n - 1); } f(64);",
        &format!("{{ {locals} }}"),
    ] {
        run(&format!("eval --language lox -e '{program}'")).exits(0).says("unspecified: ");
    }
}

#[test]
fn the_interpreter_passes_at_each_level_and_the_verdict_says_what_is_left_out() {
    let whole = report("check --impl lox --strict-errors --programs 4000", 0);
    assert_eq!(omitted(&whole, "features").len() + omitted(&whole, "unused-features").len(), 0);
    let half = report("check --language lox --level functions --impl faulty:no-resolver --programs 1000", 0);
    assert_eq!(omitted(&half, "features"), ["classes", "inheritance", "resolving"]);
    report("check --language lox --level expressions --impl rules:no-clock --programs 300", 0);
}

#[test]
#[ignore = "a slow sweep"]
fn fuzz_alone_finds_each_planted_fault_with_a_short_witness() {
    for fault in FAULTS {
        let fuzz = |seed: u32| {
            let target = format!("--impl faulty:{} --seed {seed}", fault.name);
            report(&format!("fuzz --language lox {target} --programs 20000 --first"), 1)
        };
        // Where a static error is missed, the rest of the program may run without end. The witness of that failure has
        // to keep the endless part, so it is not the one to measure.
        let runs_past_a_static_error = |found: &serde_json::Value| {
            let finding = &found["findings"][0];
            finding["kind"] != "wrong-answer"
                && finding["difference"]
                    .as_str()
                    .is_some_and(|text| text.starts_with("expected a static error"))
        };
        let mut found = fuzz(0);
        if runs_past_a_static_error(&found) {
            found = fuzz(1);
        }
        let size = found["findings"][0]["size"].as_u64().unwrap();
        let known = language().parse(fault.witness).unwrap().size() as u64;
        assert!(size <= known + 5, "{}: {}", fault.name, found["findings"][0]["program"]);
    }
}

#[test]
#[ignore = "a slow sweep"]
fn check_gives_each_planted_fault_one_finding_and_its_name() {
    for fault in FAULTS {
        let causes = each(
            &report(&format!("check --language lox --impl faulty:{} --programs 200", fault.name), 1),
            "cause",
        );
        let is_named = language().variants.mistakes().iter().any(|name| name == fault.name);
        let kind = if fault.name.starts_with("parser-") {
            "parser-"
        } else if is_named {
            fault.name
        } else {
            "crash-E-Add"
        };
        assert!(causes.len() == 1 && causes[0].starts_with(kind), "{}: {causes:?}", fault.name);
    }
}

#[test]
#[ignore = "a slow sweep"]
fn each_planted_fault_follows_the_mistake_of_its_name() {
    for name in FAULTS
        .iter()
        .map(|fault| fault.name)
        .filter(|name| language().variants.mistakes().iter().any(|mistake| mistake == name))
    {
        run(&format!("fuzz --impl faulty:{name} --language lox --rules {name} --programs 2000")).exits(0);
    }
}

#[test]
fn one_fault_does_not_hide_the_next() {
    let faults =
        "or-gives-left,host-equality,set-gives-nil,string-sum-crashes,top-level-return,parser-keyword-prefix";
    let mut causes =
        each(&report(&format!("check --language lox --impl faulty:{faults} --programs 500"), 1), "cause");
    causes.sort();
    assert_eq!(
        causes,
        [
            "crash-E-AddOthers",
            "host-equality",
            "or-gives-left",
            "parser-names",
            "set-gives-nil",
            "top-level-return"
        ]
    );
}

#[test]
fn a_challenge_of_the_book_is_offered_as_a_variant() {
    run("check --language lox --impl rules:string-conversion --programs 100")
        .exits(1)
        .says("If that is intended, pass --rules string-conversion.");
    run("check --language lox --impl rules:unused-local-error --rules unused-local-error --programs 500")
        .exits(0);
}

#[test]
fn a_mistake_that_only_joins_others_is_blamed_on_a_rule() {
    let found = report("check --language lox --impl rules:host-truth --programs 100", 1);
    assert_eq!(each(&found, "cause"), ["host-truth"]);
    assert_eq!(found["findings"][0]["rules"][0], "E-Truthy");
}

#[test]
fn the_corpus_uses_every_rule_and_catches_every_mistake() {
    let output = run("corpus grade --language lox --with bare").exits(0);
    let named = language().variants.mistakes().len() + language().variants.designs.len();
    assert!(language().variants.mistakes().len() >= 40);
    output.says_full_count("they use ").says(&format!("They catch {named} of the {named} mistakes"));
}

#[test]
fn marked_cases_are_read_graded_and_exported() {
    let folder = Folder::new();
    folder.write(
        "mine/sum.lox",
        "print 1 + 2; // expect: 3\r\nprint -nil; // expect runtime error: Operand must be a number.\r\n",
    );
    folder
        .write("mine/syntax.lox", "// [line 2] Error at ';': Expect expression.\nprint;")
        .write("mine/extra.lox", "print 7 % 2; // expect: 1");
    let checked = folder.report("check --impl lox --corpus mine --filter sum --filter extra", 0);
    assert_eq!(omitted(&checked, "cases"), ["the case `extra`"]);
    folder
        .run("corpus grade mine --language lox --level statements --save more")
        .exits(0)
        .says("2 cases")
        .says("Not caught: zero-is-false");
    folder.run("corpus grade mine more --language lox --level statements").exits(0);
    assert!(
        !folder.run("corpus grade mine more --language lox --level statements").stdout.contains("Not caught")
    );
    folder.run("corpus export out --language lox").exits(0);
    assert_eq!(
        folder.read("out/variables/unbound.lox").split_once('\n').unwrap().1,
        "print 1;\nprint a;\n// expect: 1\n// expect runtime error: unbound-variable\n"
    );
    assert_eq!(omitted(&folder.report("check --impl lox --corpus out --programs 0", 0), "cases").len(), 0);
}

#[test]
fn findings_are_saved_and_kept_in_a_baseline() {
    let folder = Folder::new();
    let target = "--language lox --programs 300 --impl faulty:parser-last-comment,string-sum-crashes";
    folder.run(&format!("check {target} --save found --write-baseline known.toml")).exits(0);
    folder.run(&format!("check {target} --baseline known.toml")).exits(0);
    folder.run(&format!("check {target},or-gives-left --baseline known.toml")).exits(1).says("or-gives-left");
    folder.run("check --impl lox --programs 300 --baseline known.toml").exits(1).says("FIXED");
    folder
        .run("check --language lox --impl faulty:string-sum-crashes --corpus found --filter crash")
        .exits(1);
}

#[test]
fn shrink_takes_source_text() {
    let folder = Folder::new();
    folder.write("big.lox", "// A note.\nvar total = 0;\nfor (var i = 0; i < 3; i = i + 1) {\n  total = total + (nil or i);\n}\nprint total;\n");
    assert_eq!(
        each(&folder.report("shrink big.lox --language lox --impl faulty:or-gives-left", 1), "size"),
        ["5"]
    );
}

struct Mine(Faults);

impl Interpreter for Mine {
    type Input = str;

    fn run(&mut self, source: &str) -> Answer {
        let (output, stop) = lox::run(source, self.0);
        Answer::Printed(
            output,
            stop.map_or(Finish::Normal, |stop| {
                if stop == Stop::Static { Finish::StaticError } else { Finish::RuntimeError }
            }),
        )
    }
}

#[test]
fn a_file_of_lox_is_not_read_as_the_core() {
    Folder::new().write("a.lox", "print 1;").run("eval a.lox").refuses("--language lox");
}

#[test]
fn the_library_takes_an_answer_with_output() {
    let check = Check::new().language("lox").strict_errors().programs(300);
    check.assert(Mine(Faults::default()));
    let report = check.run(Mine(Faults::named("integer-division").unwrap())).unwrap();
    assert_eq!(report.explained_by(), Some(&["integer-division".to_owned()][..]));
    assert_eq!(report.findings()[0].actual(), "0");
}

#[test]
fn a_call_that_passes_over_the_language_of_the_target_file_says_so() {
    let folder = Folder::new();
    let note = "pass --language lox";
    folder.write("bigstep.toml", "language = 'lox'\ncommand = 'bigstep eval --language lox {}'");
    folder.run("rules E-This").refuses(note);
    folder.run("eval -e 'print 1;'").refuses(note);
    folder.run("check -e 1 -- bigstep eval -").exits(0).says(note);
    for line in ["eval -e 1", "eval --language lox -e '('", "check -e 'print 1;'"] {
        assert!(!folder.run(line).stderr.contains(note), "{line}");
    }
    folder.run("rules --language lox declare").exits(0).says("E-Global").says("E-Local");
}
