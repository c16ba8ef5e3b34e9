//! Targets that misbehave, and runs that are cut short.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{BIGSTEP, Folder, each};
use crate::{wait_for, with_script};

const CHECK: &str = "check --syntax json --level trivl --programs 100 --timeout 0.5";

/// The one finding for a target that does `deed` at each program with a product.
fn verdict(deed: &str, mode: &str, flush: &str) -> Value {
    let script =
        format!("for t in sys.stdin:\n  if '\"*\"' in t:\n    {deed}\n  else: print(run(t), flush={flush})");
    // Some products must work, or the feature would count as missing.
    let folder = with_script(&script.replace("in t:", "in t and '\"6\"' not in t:"));
    let report = folder.report(&format!("{CHECK} --filter arithmetic --mode {mode} -- python3 main.py"), 1);
    let programs = each(&report, "program");
    assert!(programs.len() == 1 && programs[0].contains('*'), "{deed} in {mode}: {report:#}");
    report["findings"][0].clone()
}

fn in_each_mode(deed: &str, kind: &str) {
    for (mode, flush) in [("each", "False"), ("lines", "True"), ("lines", "False")] {
        let finding = verdict(deed, mode, flush);
        assert_eq!(finding["kind"], kind, "{mode}: {finding}");
        assert!(kind == "time-out" || finding["size"] == 3, "{mode}: {finding}");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_hang() {
    in_each_mode("time.sleep(600)", "time-out");
}

#[test]
#[ignore = "needs python3"]
fn a_death_by_signal() {
    in_each_mode("os.kill(os.getpid(), 9)", "crash");
}

#[test]
#[ignore = "needs python3"]
fn crashes_are_one_finding_if_their_stack_traces_end_alike() {
    let findings = |on_difference: &str| {
        let script = format!(
            "def fail(): raise KeyError\ndef first(): fail()\ndef second(): fail()\nt = sys.stdin.read()\n\
             if '\"*\"' in t and '\"6\"' not in t: first()\n\
             if '\"if\"' in t and '\"-\"' in t: {on_difference}()\nprint(run(t))"
        );
        let report = with_script(&script).report("check --syntax json --programs 0 -- python3 main.py", 1);
        each(&report, "kind")
    };
    assert_eq!(findings("first"), ["crash"]);
    assert_eq!(findings("second"), ["crash", "crash"]);
}

#[test]
#[ignore = "needs python3"]
fn answers_that_depend_on_the_process_do_not_excuse_a_wrong_name() {
    // It is like `subtraction-swapped` but for large operands, and now and then a long-lived process is off by one.
    let folder = with_script(
        "import interp\nright = interp.operate\ndef operate(op, a, b):\n  \
         if op != '-' or min(abs(a), abs(b)) > 20: return right(op, a, b)\n  \
         return b - a + (count > 20 and count % 5 == 0)\ninterp.operate = operate\n\
         for count, t in enumerate(sys.stdin, 1): print(run(t), flush=True)",
    );
    let report = folder
        .report("check --syntax json --mode lines --level trivl --programs 500 -- python3 -S main.py", 1);
    assert_eq!(each(&report, "cause")[0], "E-Sub");
}

#[test]
#[ignore = "needs python3"]
fn endless_output() {
    in_each_mode("while True: print('spam ' * 1000)", "endless-output");
}

#[test]
#[ignore = "needs python3"]
fn an_early_exit() {
    in_each_mode("sys.exit(0)", "no-answer");
}

#[test]
#[ignore = "needs python3"]
fn bytes_that_are_not_utf8() {
    in_each_mode("sys.stdout.flush(); os.write(1, b'\\xff\\xfe 1\\n')", "unreadable");
}

#[test]
#[ignore = "needs python3"]
fn a_slow_start_has_its_own_time_out() {
    let folder = with_script("time.sleep(1.5)\nfor t in sys.stdin: print(run(t), flush=True)");
    folder.run(&format!("{CHECK} --mode lines -- python3 main.py")).exits(0);
    folder
        .run(&format!("{CHECK} --mode lines --startup-timeout 0.2 -- python3 main.py"))
        .refuses("--startup-timeout");
}

#[test]
#[ignore = "needs python3"]
fn state_between_programs() {
    let scripts = [
        "seen = False\nfor t in sys.stdin:\n  print(7 if seen and '\"<\"' in t else run(t), flush=True)\n  seen |= '\"100\"' in t",
        "for n, t in enumerate(sys.stdin):\n  if n == 70: os.kill(os.getpid(), 9)\n  print(run(t), flush=True)",
    ];
    for script in scripts {
        let report = with_script(script).report(&format!("{CHECK} --mode lines -- python3 main.py"), 1);
        assert_eq!(each(&report, "kind"), ["needs-history"], "{report:#}");
        assert!(report["findings"][0]["size"].as_u64().unwrap() <= 10, "{report:#}");
    }
}

#[test]
#[ignore = "needs python3"]
fn random_answers() {
    let folder = with_script(
        "for t in sys.stdin: print(random.randrange(10**9) if len(t) > 300 and random.random() < 0.3 else run(t), flush=True)",
    );
    for mode in ["each", "lines"] {
        let report = folder.report(&format!("{CHECK} --filter notes --mode {mode} -- python3 main.py"), 1);
        assert!(each(&report, "kind") == ["intermittent"] && report["explained_by"].is_null(), "{report:#}");
    }
}

#[test]
#[ignore = "needs python3"]
fn memory_can_be_capped() {
    let folder = with_script("t = input()\nif '\"12\"' in t: hoard = bytearray(400 << 20)\nprint(run(t))");
    folder.run("check --syntax json -e 12 --level ae -- python3 main.py").exits(0);
    folder
        .run("check --syntax json -e 12 --level ae --memory 200 -- python3 main.py")
        .exits(1)
        .says("MemoryError");
}

/// Linux does not count shared memory, so this takes the way that macOS and Windows always take.
#[test]
#[ignore = "needs python3"]
fn memory_is_watched_where_the_system_does_not_cap_it() {
    let hoard = "import mmap\nhoard = mmap.mmap(-1, 400 << 20)\nfor _ in range(400): hoard.write(bytes(1 << 20))\ntime.sleep(1)";
    let folder = with_script("t = input()\nif '\"12\"' in t: os.system('python3 hoard.py')\nprint(run(t))");
    folder.write("hoard.py", format!("import time\n{hoard}"));
    folder.run("check --syntax json -e 12 --level ae --memory 600 -- python3 main.py").exits(0);
    let found = folder.report("check --syntax json -e 12 --level ae --memory 200 -- python3 main.py", 1);
    assert_eq!(
        (each(&found, "kind"), each(&found, "actual")),
        (vec!["crash".into()], vec!["death by using more than 200 MB".into()])
    );
}

/// Starts an endless run against a faulty target that has a child of its own, and signals it after a finding.
fn signalled(signal: &str) -> (Folder, Option<i32>) {
    let script = "import subprocess\nchild = subprocess.Popen(['sleep', '60'])\nprint(child.pid, file=open('children', 'a'), flush=True)\n\
                  for t in sys.stdin: print(run(t.replace('\"<\"', '\">\"')), flush=True)";
    let folder = with_script(script);
    folder.write("tmp/.keep", "");
    let words =
        "fuzz --time 600 --syntax json --mode lines --save found --json r.json -- python3 main.py".split(' ');
    let mut run = folder
        .command(BIGSTEP)
        .args(words)
        .env("TMPDIR", folder.path("tmp"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_for("a finding is written while the run goes on", || folder.path("r.json").exists());
    folder.shell(&format!("kill -{signal} {}", run.id())).exits(0);
    let code = run.wait().unwrap().code();
    (folder, code)
}

#[test]
#[ignore = "needs python3"]
fn an_interrupted_run_reports_and_leaves_nothing_behind() {
    for signal in ["INT", "TERM", "HUP"] {
        let (folder, code) = signalled(signal);
        let report = folder.json("r.json");
        assert_eq!(
            (code, &report["verdict"], &report["run"]["complete"]),
            (Some(1), &"fail".into(), &false.into())
        );
        assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 1);
        let lives = |pid: &str| {
            std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
        };
        wait_for("the target's children are ended", || !folder.read("children").lines().any(lives));
    }
}

#[test]
#[ignore = "needs python3"]
fn a_killed_run_leaves_its_findings_whole() {
    let (folder, code) = signalled("KILL");
    folder.shell("kill $(cat children)");
    assert!(code.is_none() && !each(&folder.json("r.json"), "program").is_empty());
    folder.run("check --impl lexical --corpus found --programs 0").exits(0);
    folder.run("fuzz --time 1 --syntax json --mode lines --resume r.json -- python3 main.py").exits(1);
}

#[test]
#[ignore = "needs python3"]
fn a_stopped_check_is_no_pass_in_any_report() {
    let script = "for n, t in enumerate(sys.stdin):\n  if n == 100: os.kill(os.getppid(), 15)\n  print(run(t), flush=True)";
    let folder = with_script(script);
    let report = folder.report("check --syntax json --mode lines --junit r.xml -- python3 main.py", 2);
    assert!(report["verdict"] == "fail" && report["explained_by"].is_null(), "{report:#}");
    assert!(folder.read("r.xml").contains("errors=\"1\""));
}

/// A large group reaches the process in two parts, since the first is sent while the rest is written.
#[test]
#[ignore = "needs python3"]
fn a_death_anywhere_in_a_large_group_is_put_down_to_its_program() {
    let fuzz =
        "fuzz --syntax json --level trivl --programs 1000 --seed 1 --jobs 1 --mode lines -- python3 main.py";
    let folder = with_script(
        "fatal = open('fatal').read()\nlog = open('log', 'a', buffering=1)\nfor t in sys.stdin:\n  log.write(t)\n  \
         if t == fatal: os.kill(os.getpid(), 9)\n  print(run(t), flush=True)",
    );
    let right = folder.write("fatal", "").report(fuzz, 0);
    let log = folder.read("log");
    let is_unique = |line: &&str| log.matches(*line).count() == 1 && line.len() > 60;
    let programs: Vec<&str> = log.split_inclusive('\n').filter(is_unique).collect();
    assert!(programs.len() > 500, "{log}");
    for fatal in programs.iter().skip(60).step_by(110).take(5) {
        let report = folder.write("fatal", fatal).report(fuzz, 1);
        assert_eq!(each(&report, "kind"), ["crash"]);
        assert_eq!(each(&report, "sent")[0].trim(), fatal.trim());
        assert_eq!((&report["failures"], &report["programs"]), (&1.into(), &right["programs"]));
    }
}

#[test]
#[ignore = "needs lua5.4 and bash"]
fn a_helper_that_stays_behind_hides_no_late_message() {
    let folder = Folder::new();
    folder.write("t.sh", "sleep 2 &\nlua5.4 \"$1\" 2> >(sleep 0.05; cat >&2)\nexit 0");
    folder.run("check --language lua -e 'print(1); print(-nil)' -- bash t.sh {}").exits(0);
}
