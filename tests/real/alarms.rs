//! No false alarm and no wrong cause, and findings that are written as the user writes.

use std::process::Stdio;

use serde_json::json;

use crate::course::{DYNAMIC, EOPL, LINES, PLAI, edited};
use crate::support::{BIGSTEP, Folder, each};
use crate::wait_for;

#[test]
#[ignore = "needs python3"]
fn a_digit_in_an_error_is_no_value() {
    for wording in ["Oops on line 1", "Problem: {problem}\\n  in step 3", "Cannot go on (code 42)"] {
        edited(PLAI, &[("error: {problem}", wording)]).init_and_check("-- python3 mine.py", 0);
    }
}

#[test]
#[ignore = "needs python3"]
fn errors_of_several_lines_cost_no_restarts() {
    let count = (
        "    for line in sys.stdin:",
        "    print(file=open('starts', 'a'), flush=True)\n    for line in sys.stdin:",
    );
    let folder =
        edited(PLAI, &[count, ("error: {problem}", "error: {problem}\\n  while running this program")]);
    folder.run(&format!("check --jobs 1 --programs 1000 {LINES}")).exits(0);
    assert!(folder.read("starts").len() <= 4);
}

#[test]
#[ignore = "needs python3"]
fn a_template_that_computes_stays_within_the_integers() {
    let checked = (
        "def expect(kind, value):\n",
        "def expect(kind, value):\n    assert kind is not int or -(2**31) <= value < 2**31, 'overflow'\n",
    );
    let check = "check --python mine.py --call 'run(\"PROGRAM\")' --syntax eopl --level wae --with negative --integers 32";
    let folder = edited(EOPL, &[checked]);
    folder.run(&format!("{check} --programs 3000")).exits(0).says("one bit less with add");
    folder.run(&format!("{check} -e '1 + (-2147483647 - 1)'")).refuses("too wide");
}

#[test]
#[ignore = "needs python3"]
fn a_parser_may_refuse_an_evident_error_that_never_runs() {
    let strict = ("if len(s) == 2:", "if len(s) == 2 and not isinstance(s[0], int):");
    let folder = edited(PLAI, &[strict]);
    folder.run(&format!("check --programs 2000 {LINES}")).exits(0);
    folder.run(&format!("check -e '{{if0 0 1 {{2 3}}}}' {LINES}")).exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_program_that_does_not_compile_takes_no_other_with_it() {
    let folder = Folder::new();
    let compiler = "import sys\ntext = open(sys.argv[1]).read()\n\
                    if '* (-' in text: sys.exit('SyntaxError: a sign cannot follow `*`')\nexec(text)";
    folder.write("strict.py", compiler);
    let report = folder
        .report("check --syntax python --level trivl --with negative --mode batch --first --programs 200 -- python3 strict.py {}", 1);
    assert!(each(&report, "shown").iter().all(|program| program.contains("* (-")), "{report:#}");
    assert!(each(&report, "kind").iter().all(|kind| kind == "wrong-answer"), "{report:#}");
}

#[test]
#[ignore = "needs python3"]
fn a_signal_to_the_run_and_its_target_together_is_no_finding() {
    let announce = (
        "    for line in sys.stdin:",
        "    for count, line in enumerate(sys.stdin):\n        if count == 500:\n            print(__import__('os').getpid(), file=open('pid', 'w'), flush=True)",
    );
    for _ in 0..3 {
        let folder = edited(PLAI, &[announce]);
        let words = format!("fuzz --time 600 --json r.json {LINES}");
        let mut run = folder.command(BIGSTEP).args(words.split(' ')).stdout(Stdio::null()).spawn().unwrap();
        wait_for("the target is at work", || {
            std::fs::metadata(folder.path("pid")).is_ok_and(|metadata| metadata.len() > 0)
        });
        folder.shell(&format!("kill $(cat pid) {}", run.id())).exits(0);
        run.wait().unwrap();
        assert_eq!(each(&folder.json("r.json"), "cause"), [""; 0]);
    }
}

#[test]
#[ignore = "needs python3"]
fn one_time_out_does_not_make_a_fault_unsteady() {
    // The second process is the one that confirms the first failure.
    let stall = (
        "    for line in sys.stdin:",
        "    print(file=open('starts', 'a'), flush=True)\n    for line in sys.stdin:\n        \
        if '{' in line and len(open('starts').read()) == int(sys.argv[1]):\n            __import__('time').sleep(600)",
    );
    for start in 2..=4 {
        let folder = edited(PLAI, &[stall, ("a * b", "a * b + (a == b == 3)")]);
        let report = folder
            .report(&format!("check --timeout 0.5 --startup-timeout 2 -e '{{* 3 3}}' {LINES} {start}"), 1);
        assert_eq!(each(&report, "kind"), ["wrong-answer"], "{report:#}");
    }
}

#[test]
#[ignore = "needs python3"]
fn what_the_parser_refuses_is_put_down_to_the_parser() {
    let refusals = [
        ("if len(s) == 2:", "if len(s) == 2 and isinstance(s[0], list):"),
        (
            "if head in OPERATORS and len(s) == 3:",
            "if head in OPERATORS and len(s) == 3 and not (head == '-' and isinstance(s[2], str)):",
        ),
    ];
    for edit in refusals {
        let (_, report) = edited(PLAI, &[edit]).init_and_check("--python mine.py", 1);
        assert_eq!(each(&report, "cause"), ["parser-refusal"], "{report:#}");
    }
}

#[test]
#[ignore = "needs python3"]
fn an_error_that_is_printed_and_passed_over_is_not_laziness() {
    let edit = ("return env[e[1]]", "return env[e[1]] if e[1] in env else print('no binding for', e[1])");
    let (_, report) = edited(EOPL, &[edit]).init_and_check("--language simpl --python mine.py", 1);
    assert!(each(&report, "cause").iter().all(|cause| cause.starts_with("E-")), "{report:#}");
    assert!(each(&report, "stdout").iter().any(|said| said.contains("no binding for")), "{report:#}");
}

#[test]
#[ignore = "needs python3"]
fn a_mistake_is_not_named_if_the_target_reports_errors_where_it_predicts_values() {
    // Functions see the `let` that binds them, but not their caller.
    let (_, report) = edited(EOPL, &[("value_of(init, env)", "value_of(init, inner)")])
        .init_and_check("--language simpl --python mine.py", 1);
    assert!(
        !each(&report, "cause").iter().any(|cause| cause == "closure-then-caller" || cause == "dynamic"),
        "{report:#}"
    );
}

#[test]
#[ignore = "needs python3"]
fn a_value_of_the_host_language_is_a_wrong_answer() {
    for foreign in ["NaN", "undefined", "null"] {
        let poison = ("a * b}", "a * b if a != b or a < 9 else float('nan')}");
        let shown = format!("print(str(interp(parse(line), [])).replace('nan', '{foreign}'),");
        let folder = edited(PLAI, &[poison, ("print(interp(parse(line), []),", &shown)]);
        let report = folder.report(&format!("check --programs 1000 {LINES}"), 1);
        let first = &report["findings"][0];
        let found = ["kind", "cause", "shown", "actual"].map(|key| first[key].as_str().unwrap());
        assert_eq!(found, ["wrong-answer", "E-Mul", "{* 9 9}", foreign]);
    }
}

#[test]
#[ignore = "needs python3"]
fn a_limit_is_advised_only_if_it_removes_the_failure() {
    let narrow = ("a * b", "a * b % 2**31");
    let advised = |folder: &Folder, flags: &str| {
        folder.run(&format!("check --programs 300 {flags} {LINES}")).exits(1).stdout.contains("--integers")
    };
    assert!(!advised(&edited(PLAI, &[narrow]), ""));
    let overflow = edited(PLAI, &[("a * b", "a * b if -(2**31) <= a * b < 2**31 else 0")]);
    assert!(advised(&overflow, ""));
    overflow.run(&format!("check --programs 300 --integers 32 {LINES}")).exits(0);
    assert!(!advised(&edited(PLAI, &[("a * b", "a * b if abs(a * b) < 2**30 else 0")]), "--integers 32"));
}

#[test]
#[ignore = "needs python3"]
fn every_report_is_in_the_syntax_of_the_target() {
    let folder = edited(PLAI, &[("e[2] if number(interp(e[1], env)) == 0 else e[3]", "e[2]")]);
    let output = folder
        .run(&format!("check --programs 200 --json r.json --html r.html --junit r.xml {LINES}"))
        .exits(1);
    let report = folder.json("r.json");
    let in_simpl = each(&report, "program").remove(0);

    for text in [output.stdout, folder.read("r.html"), folder.read("r.xml")] {
        assert!(text.contains("{if0 ") && !text.contains(&in_simpl), "{text}");
    }
    assert!(each(&report, "program")[0].starts_with("if ") && each(&report, "shown")[0].starts_with("{if0 "));
}

#[test]
#[ignore = "needs python3"]
fn a_finding_leads_with_a_wrong_number() {
    let folder = edited(PLAI, &[DYNAMIC]);
    let output = folder.run(&format!("check --programs 200 --timeout 2 --json r.json {LINES}")).exits(1);
    let finding = &folder.json("r.json")["findings"][0];
    let clearest = &finding["clearest"];
    let [expected, actual] =
        ["expected", "actual"].map(|key| clearest[key].as_str().unwrap().parse::<i32>().unwrap());
    assert!(expected > 1 && actual > 1 && expected != actual, "{clearest:#}");
    assert_eq!(output.stdout.lines().nth(2).map(str::trim), clearest["shown"].as_str());
    assert_eq!(finding["cause"], json!("dynamic"));
    assert!(each(&folder.json("r.json"), "shown")[0].len() < clearest["shown"].as_str().unwrap().len());
}
