//! Drivers stand for commands: each host with each language, and with what a command may do to its streams.

use crate::support::{Folder, each};

/// Each language with a mistake, and a program that shows it.
const LANGUAGES: [(&str, &str, &str); 8] = [
    ("simpl", "floor-division", "-7 / 2"),
    ("lox", "subtraction-swapped", "print 7 - 2;"),
    ("monkey", "subtraction-swapped", "7 - 2"),
    ("mal", "parallel-let", "(let* (a 1) (let* (a 2 b a) b))"),
    ("eopl", "difference-swapped", "-(7, 2)"),
    ("javascript", "subtraction-swapped", "console.log(7 - 2);"),
    ("python", "subtraction-swapped", "print(7 - 2)"),
    ("lua", "subtraction-swapped", "print(7 - 2)"),
];

// Each passes on both streams and the exit status of `bigstep eval`, with the arguments in the file `how`.
const PYTHON: &str = r#"import subprocess, sys
def run(text):
    done = subprocess.run(["bigstep", "eval", *open("how").read().split(), "-"], input=text.encode())
    if done.returncode:
        sys.exit(done.returncode)
"#;
const NODE: &str = r#"const how = () => require("fs").readFileSync("how", "utf8").split(" ");
function run(text) {
  const done = require("child_process").spawnSync("bigstep", ["eval", ...how(), "-"], { input: text });
  process.stdout.write(done.stdout);
  process.stderr.write(done.stderr);
  if (done.status) process.exit(done.status);
}
"#;
const RACKET: &str = r#"#lang racket
(define (run text)
  (define words (append '("eval") (string-split (file->string "how")) '("-")))
  (define status
    (parameterize ([current-input-port (open-input-string text)])
      (apply system*/exit-code (find-executable-path "bigstep") words)))
  (unless (zero? status) (exit status)))
"#;

fn serves_every_language(flag: &str, file: &str, source: &str, call: &str) {
    let folder = Folder::new();
    folder.write(file, source);
    for (language, mistake, program) in LANGUAGES {
        let target = format!("--language {language} --jobs 1 {flag} {file} --call '{call}'");
        folder.write("how", format!("--language {language}"));
        assert_eq!(folder.report(&format!("fuzz --programs 15 {target}"), 0)["programs"], 15, "{language}");
        folder.write("how", format!("--language {language} --rules {mistake}"));
        let found = folder.report(&format!("check --first -e '{program}' {target}"), 1);
        assert_eq!(each(&found, "kind"), ["wrong-answer"], "{language}: {}", found["findings"]);
    }
}

#[test]
#[ignore = "needs python3"]
fn python_serves_every_language() {
    serves_every_language("--python", "i.py", PYTHON, r#"run("PROGRAM")"#);
}

#[test]
#[ignore = "needs node"]
fn node_serves_every_language() {
    serves_every_language("--node", "i.js", NODE, r#"run("PROGRAM")"#);
}

#[test]
#[ignore = "needs racket"]
fn racket_serves_every_language() {
    serves_every_language("--racket", "i.rkt", RACKET, r#"(run "PROGRAM")"#);
}

#[test]
#[ignore = "needs python3 and node"]
fn a_call_has_a_real_standard_output_and_may_exit() {
    let folder = Folder::new();
    folder.write("i.py", "import os, sys\ndef run(p):\n    os.write(sys.stdout.fileno(), b'%d\\n' % eval(p))\n    sys.exit(0)\n");
    folder.write(
        "i.js",
        "function run(p) { try { console.log(eval(p)); process.exit(0); } catch { console.log('Error'); } }",
    );
    for file in ["--python i.py", "--node i.js"] {
        folder
            .run(&format!(r#"check --level ae --programs 20 --integers 32 {file} --call 'run("PROGRAM")'"#))
            .exits(0);
    }
}

#[test]
#[ignore = "needs node"]
fn a_file_keeps_its_own_strictness() {
    let run = "function run(p) { return (function () { return this; })() ? 0 : eval(p); }";
    let check = r#"check -e '5 - 3' --level ae --integers 32 --node i.js --call 'run("PROGRAM")'"#;
    Folder::new().write("i.js", format!("/* A comment */\n'use strict';\n{run}")).run(check).exits(0);
    Folder::new().write("i.js", run.replace("? 0 : eval(p)", "? eval(p) : 0")).run(check).exits(0);
}

#[test]
#[ignore = "needs python3 and node"]
fn a_call_may_give_its_whole_output() {
    let folder = Folder::new();
    folder.write(
        "i.py",
        "import contextlib, io\ndef run(p):\n  output = io.StringIO()\n  with contextlib.redirect_stdout(output):\n    \
         try: exec(p, {})\n    except Exception as error: print('Error:', error)\n  return output.getvalue()",
    );
    folder.write(
        "i.js",
        "function run(p) { const lines = []; const log = (value) => void lines.push(require('util').format(value));\n\
         try { require('vm').runInNewContext(p, { console: { log } }); } catch { lines.push('Error: it failed'); }\n\
         return lines.map((line) => line + '\\n').join(''); }",
    );
    for target in ["--language python --python i.py", "--language javascript --node i.js"] {
        folder.run(&format!(r#"check --programs 100 --first {target} --call 'run("PROGRAM")'"#)).exits(0);
    }
}
