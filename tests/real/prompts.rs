//! Prompts that keep their globals, in the ways in which real ones behave.

use crate::course::{Edit, MAL, MONKEY, edited, line};
use crate::support::each;

const CHECK: &str = "check --language monkey --mode lines --jobs 1";
const COUNTS_STARTS: Edit = ("def main():", "def main():\n    print(file=open('starts', 'a'))");

#[test]
#[ignore = "needs python3"]
fn globals_stay_with_their_program_and_a_panic_costs_one_restart() {
    let folder = edited(MONKEY, &[COUNTS_STARTS]);
    let starts = |programs: &[&str]| {
        for (number, program) in programs.iter().enumerate() {
            folder.write(&format!("cases/{number}.monkey"), program);
        }
        folder
            .write("starts", "")
            .run(&format!("{CHECK} --programs 0 --corpus cases -- python3 mine.py"))
            .exits(0);
        folder.read("starts").lines().count()
    };
    let usual = starts(&["let a = 1; a", "a", "let a = 2; puts(a, a); a", "a"]);
    assert_eq!(starts(&["let a = 1; a", "1 / 0", "a", "2"]), usual + 1);
    assert_eq!(starts(&["let len = 1; len", "len([])", "a", "2"]), usual + 1);
}

#[test]
#[ignore = "needs python3"]
fn the_habits_of_a_prompt_raise_no_alarm() {
    let habits: [&[Edit]; 6] = [
        &[("        answer(line", "        print(line, end='')\n        answer(line")],
        &[("answer(line, frames)", "answer(line, frames)\n        print()")],
        &[("answer(line, frames)", "answer(line, frames)\n        print(f'({len(line)} ms)')")],
        &[
            ("print(\">> \", end=\"\", flush=True)", "print('monkey>', flush=True)"),
            ("print(show(run", "print('=>', show(run"),
        ],
        &[("(line := sys.stdin.readline()):\n", "(line := sys.stdin.readline()) or True:\n")],
        &[(
            "(line := sys.stdin.readline()):\n",
            "(line := sys.stdin.readline()) or __import__('time').sleep(0.0005) or True:\n",
        )],
    ];
    for edits in habits {
        let folder = edited(MONKEY, edits);
        let (said, _) = folder.init_and_check("-- python3 mine.py", 0);
        assert!(said.contains("one program a line") || edits[0].1.contains("or True"), "{said}");
        assert!(line(&said, "Level: ") == "full", "{said}");
        assert_eq!(folder.read("bigstep.toml").parse::<toml::Table>().unwrap().get("without"), None);
    }
}

#[test]
#[ignore = "needs python3"]
fn one_that_answers_only_at_the_end_of_its_input_gets_programs_in_groups() {
    let folder = edited(MONKEY, &[(", flush=True", ""), COUNTS_STARTS]);
    folder.run(&format!("{CHECK} --programs 1000 -- python3 mine.py")).exits(0);
    assert!(folder.read("starts").lines().count() < 200);
    folder.edit("mine.py", "[*frames, BUILT_IN]", "[*frames[:2], BUILT_IN]");
    assert_eq!(
        each(&folder.report(&format!("{CHECK} --programs 100 -- python3 mine.py"), 1), "cause"),
        ["one-scope-up"]
    );
    folder.write("mute.py", "import sys\nsys.stdin.read()\nprint('Bye')\n");
    folder.run(&format!("{CHECK} -- python3 mute.py")).refuses("one line after another");
}

#[test]
#[ignore = "needs python3"]
fn a_finding_has_the_names_of_its_program_and_can_be_run_again() {
    let folder = edited(MAL, &[("            return env[name]\n", "            return None\n")]);
    let found = folder.report("check --language mal --mode lines --programs 300 -- python3 mine.py", 1);
    assert_eq!(each(&found, "cause"), ["def-gives-nil"]);
    assert!(!each(&found, "sent")[0].contains("zq"));
    assert!(folder.shell(&each(&found, "repeat")[0]).stdout.contains("nil"));
}

#[test]
#[ignore = "needs python3"]
fn an_earlier_global_hides_no_fault_that_depends_on_a_name() {
    let inherits = "if form == 'constructor' and form not in env.maps[0]:\n                return 0\n            return env[form]";
    let folds_case = ("line = input(\"user> \")", "line = input(\"user> \").lower()");
    for (edit, earlier, later, name) in [
        (
            ("return env[form]", inherits),
            "(def! constructor 1)",
            "(let* (constructor 1) ((fn* () constructor)))",
            "constructor",
        ),
        (folds_case, "(def! a 1)", "(let* (a 1 A 2) a)", "A"),
    ] {
        let folder = edited(MAL, &[edit]);
        folder.write("cases/1.mal", earlier).write("cases/2.mal", later);
        let check = "check --language mal --mode lines --jobs 1 --programs 0 --corpus cases --first";
        let found = folder.report(&format!("{check} -- python3 mine.py"), 1);
        assert!(each(&found, "program")[0].contains(name), "{found:#}");
    }
}
