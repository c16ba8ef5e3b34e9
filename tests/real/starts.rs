//! How runs spend processes and time: copies side by side, packs, `jsonl`, the Node driver and `--time`.

use crate::lox::{AS_THE_BOOK, with_lox};
use crate::support::{Folder, each};
use crate::with_script;

#[test]
#[ignore = "needs a shell"]
fn a_target_with_a_fixed_file_raises_no_alarm() {
    let folder = Folder::new();
    folder.write("shared.sh", "cp \"$1\" fixed.simpl; sleep 0.01; exec bigstep eval fixed.simpl");
    folder
        .run("check --jobs 2 --programs 50 --filter let -- sh shared.sh {}")
        .exits(0)
        .says("made again with one");
}

#[test]
#[ignore = "needs Python"]
fn a_target_that_holds_a_lock_runs_alone() {
    let script = "import fcntl\nlock = open('lock', 'w')\nfcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)\nfor line in sys.stdin: print(run(line), flush=True)";
    with_script(script)
        .run("check --jobs 2 --programs 300 --syntax json --mode lines -- python3 main.py")
        .exits(0)
        .says("only one ran");
}

#[test]
#[ignore = "needs a shell"]
fn no_program_is_started_twice_but_to_confirm_it() {
    let folder = Folder::new();
    folder.write("log.sh", "cat \"$1\" >> log; exec bigstep eval --rules dynamic \"$1\"");
    let found = folder.report("check --first -- sh log.sh {}", 1);
    let mut sent: Vec<String> = folder.read("log").lines().map(String::from).collect();
    let starts = sent.len();
    sent.sort();
    sent.dedup();
    assert!(
        found["findings"][0]["found_after"].as_u64() <= Some(5) && starts <= 80 && starts - sent.len() <= 3,
        "{starts}, {}",
        sent.len()
    );
}

#[test]
#[ignore = "needs a shell"]
fn a_slow_starter_gets_packs_and_a_fault_is_still_shown_alone() {
    let folder = with_lox(&format!("sleep 0.07; echo >> starts\n{AS_THE_BOOK}"));
    // With a size, no program is enlarged. A slow starter would get fewer of those.
    let passed = folder.report("fuzz --language lox --programs 300 --size 50 -- sh lox.sh {}", 0);
    let starts = folder.read("starts").len() as u64;
    assert!(passed["programs"].as_u64().unwrap() > 2 * starts, "{starts} starts for {}", passed["programs"]);
    let alone = folder.report("fuzz --language lox --programs 300 --size 50 --impl lox", 0);
    assert_eq!((&passed["programs"], &passed["coverage"]), (&alone["programs"], &alone["coverage"]));
    let found = folder
        .report("fuzz --language lox --programs 16000 --first -- env RULES=integer-division sh lox.sh {}", 1);
    assert_eq!(
        (each(&found, "cause"), each(&found, "size")),
        (vec!["integer-division".into()], vec!["5".into()])
    );
}

#[test]
#[ignore = "needs Python"]
fn jsonl_carries_lines_and_names_what_is_skipped() {
    let folder = with_lox(AS_THE_BOOK);
    folder.write(
        "main.py",
        r#"
import json, subprocess, sys
print("ready", flush=True)
for line in sys.stdin:
    program = json.loads(line)["program"]
    open(f"p{id(sys)}.lox", "w", newline="").write(program)
    ran = subprocess.run(["sh", "lox.sh", f"p{id(sys)}.lox"], capture_output=True, text=True)
    answer = {"output": ran.stdout, "took": 1, **({"error": "failed"} if ran.returncode else {})}
    print(json.dumps({"skip": "no loops yet"} if "while" in program else answer), flush=True)
"#,
    );
    let check =
        "check --language lox --mode jsonl --jobs 1 --programs 30 --filter control --filter values --";
    folder
        .run(&format!("{check} python3 main.py"))
        .exits(0)
        .says("(skipped by the target)")
        .says("programs that the target skips (no loops yet)");
    folder.run(&format!("{check} echo hello")).refuses("no line of JSON");
    let script = "import json\nfor line in sys.stdin: print(json.dumps({'output': str(run(json.loads(line)['program'])).replace('-', '')}), flush=True)";
    with_script(script)
        .run("check --syntax json --mode jsonl --first -- python3 main.py")
        .exits(1)
        .says("expected -");
}

#[test]
#[ignore = "needs Node"]
fn the_node_driver_loads_scripts_and_modules() {
    let folder = Folder::new();
    let run = "function run(text) { return text.split(' ').reduce((sum, word) => sum + (word === '+' ? 0n : BigInt(word.replace(/[()]/g, ''))), 0n); }";
    folder.write(
        "script.js",
        format!("'use strict';\nconsole.log('loading');\n{run}\nthrow new Error('a test fails');"),
    );
    folder.write("module.mjs", format!("export {run}")).write("wrong.js", run.replace("sum +", "sum -"));
    let check = "check --level ae --without sub --programs 300 --call 'run(\"PROGRAM\")' --node";
    folder.run(&format!("{check} script.js module.mjs")).exits(0);
    folder.run(&format!("{check} wrong.js")).exits(1).says("expected 2, got -2");
    folder.run("init --node script.js").exits(0).says("Features that work: add");
    folder.write("lox.js", "const { spawnSync } = require('child_process');\nfunction run(source) {\n  const ran = spawnSync('bigstep', ['eval', '--language', 'lox', '-'], { input: source });\n  process.stdout.write(ran.stdout.toString());\n  if (ran.status) process.exit(65);\n}");
    folder.run("check --language lox --programs 20 --filter values --filter syntax --node lox.js --call 'run(\"PROGRAM\")'").exits(0);
}

#[test]
#[ignore = "needs a shell"]
fn time_bounds_start_up_and_shrinking() {
    let folder = Folder::new();
    folder.write("late.sh", "sleep 600");
    // Only the whole sum is wrong, and only sums are slow: the set-up is short, and no shrinking ends in time.
    let slow = r#"
        ones=$(grep -o '+ 1' "$1" | wc -l)
        [ $ones -lt 2 ] || sleep 1
        if [ $ones = 47 ]; then echo 48; else bigstep eval "$1"; fi"#;
    folder.write("slow.sh", slow);
    folder.run("fuzz --time 0.5 --startup-timeout 900 -- sh late.sh").refuses("ran out during start-up");
    let long = format!("0{}", " + 1".repeat(47));
    folder
        .run(&format!("shrink --time 6 --jobs 1 -e '{long}' -- sh slow.sh {{}}"))
        .exits(1)
        .says("The time ran out");
    folder
        .run("check --time 4 --without mul -- sh -c 'sleep 0.1; exec bigstep eval \"$0\"' {}")
        .refuses("no verdict");
}

#[test]
#[ignore = "needs a shell"]
fn a_finding_is_shown_while_the_run_goes_on() {
    let output = Folder::new().run("fuzz --time 3 --impl faulty:floor-division").exits(1);
    assert!(output.stderr.starts_with("The run goes on."), "{}", output.stderr);
    output.says("\nfound E-");
}
