//! The ways in which course interpreters are called, and in which they answer.

use serde_json::json;

use crate::support::each;
use crate::with_script;

const FEW: &str = "--filter errors/in- --filter notes/d --programs 20";

#[test]
#[ignore = "needs python3 and node"]
fn the_examples_pass_in_each_mode() {
    let folder = with_script("");
    folder.run("check --syntax json --strict-errors -- python3 interp.py").exits(0);
    folder.run("check --syntax json --strict-errors --mode lines -- python3 interp.py").exits(0);
    folder.run("check --syntax plai --strict-errors --mode lines --jobs 2 -- node interp.js").exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_dynamic_copy_fails_with_a_command_that_repeats_it() {
    let folder = with_script("");
    folder.write("dynamic.py", folder.read("interp.py").replace("function.env | dict", "env | dict"));
    let report = folder.report("check --syntax json --mode lines -- python3 dynamic.py", 1);
    assert_eq!(report["explained_by"], json!(["dynamic"]));
    assert!(report["findings"][0]["size"].as_u64().unwrap() <= 9);
    folder.shell(&each(&report, "repeat")[0]).prints(&each(&report, "actual")[0]);
}

#[test]
#[ignore = "needs python3"]
fn init_finds_each_way_of_calling_and_answering() {
    let ways = [
        ("print(run(open(sys.argv[1]).read()))", "{}"),
        ("print(run(sys.argv[1]))", "{program}"),
        (
            "t = input()\nprint('Tree:', len(t), 'nodes')\nprint('The value is ' + run(t).replace('<fun>', 'Closure(1, 2)'))\nprint('Type 1')",
            "each",
        ),
        ("a = run(input())\nprint(a if a[0] in 'e<' else f'(v*s (numV {a}) (asto 1 (mt)))')", "numV"),
        (
            "a = run(input())\nprint('Fehler in Zeile 1', file=sys.stderr) if a[0] == 'e' else print(a)",
            "each",
        ),
        ("a = run(input())\nprint('Virhe!' if a[0] == 'e' else a)", "each"),
        (
            "a = run(input())\nsys.exit('kaputt') if a[0] == 'e' else print(f'NumVal: {a}' if a[0] != '<' else a)",
            "each",
        ),
        (
            "print('Welcome to version 2.1')\nwhile True:\n  print('\\x1b[32mcalc> \\x1b[0m', end='', flush=True)\n  t = sys.stdin.readline().strip()\n  \
             if not t: break\n  if t.endswith(';'): print('\\x1b[33m' + run(t[:-1]) + '\\x1b[0m\\r')",
            "after = \";\"",
        ),
    ];
    for (script, mark) in ways {
        let folder = with_script(script);
        folder.run("init -- python3 main.py").exits(0).says("sent:");
        assert!(folder.read("bigstep.toml").contains(mark), "{script}\n{}", folder.read("bigstep.toml"));
        folder.run(&format!("check --target bigstep.toml {FEW}")).exits(0);
        folder.run("init -- python3 main.py").refuses("--force");
    }
}

#[test]
#[ignore = "needs python3"]
fn lines_mode_needs_no_flushing_and_survives_errors_that_end_the_process() {
    let scripts = [
        "for t in sys.stdin: print(run(t))",
        "print('\\n'.join(map(run, sys.stdin.readlines())))",
        "for t in sys.stdin:\n  a = run(t)\n  if a[0] == 'e': raise Exception(a)\n  print(a)",
        "for t in sys.stdin:\n  a = run(t)\n  print(a, flush=True)\n  if a[0] == 'e': sys.exit(1)",
        "while True: print(run(input()), flush=True)",
    ];
    for script in scripts {
        with_script(script)
            .run("check --syntax json --mode lines --programs 200 -- python3 main.py")
            .exits(0);
    }
}

#[test]
#[ignore = "needs python3"]
fn errors_on_standard_error_count_with_or_without_a_pattern() {
    let folder = with_script(
        "for t in sys.stdin:\n  a = run(t)\n  print(a, file=sys.stderr if a[0] == 'e' else sys.stdout, flush=True)",
    );
    let target = "command = 'python3 main.py'\nsyntax = 'json'\nmode = 'lines'\n";
    for pattern in ["", "[stderr]\nerror = 'error'"] {
        folder.write("t.toml", format!("{target}{pattern}"));
        folder.run("check --target t.toml --programs 500").exits(0);
    }
    folder.write("t.toml", format!("{target}[stderr]\nerror = 'Fehler'"));
    assert_eq!(each(&folder.report(&format!("check --target t.toml {FEW}"), 1), "kind"), ["no-answer"]);
}

#[test]
#[ignore = "needs python3"]
fn a_parser_of_one_letter_names_is_no_fault() {
    let folder = with_script(
        "import re\nfor t in sys.stdin: print('error' if re.search(r'\"name\":\"(?![a-z]\")', t) else run(t))",
    );
    folder
        .run("check --syntax json --mode lines --programs 1000 -- python3 main.py")
        .exits(0)
        .says("one letter");
}

#[test]
#[ignore = "needs python3"]
fn the_python_driver_copes_with_a_noisy_module() {
    let folder = with_script(
        "print('testing', 1)\ndef evaluate(text):\n  print('trace')\n  return run(text)\ninput()\nraise SystemExit(3)",
    );
    folder.run("check --syntax json --python main.py --call 'evaluate(\"PROGRAM\")' --programs 500").exits(0);
    folder.run("check --syntax json --python main.py --call 'evalute(\"PROGRAM\")'").refuses("evalute");
    folder.run("init --python main.py").exits(0);
    folder.run(&format!("check --target bigstep.toml {FEW}")).exits(0);
    folder.write("main.py", "def (").run("check --python main.py --call 'f(PROGRAM)'").refuses("SyntaxError");
}

#[test]
#[ignore = "needs racket"]
fn the_racket_driver_copes_with_course_modules() {
    let folder = with_script("");
    let check = |file: &str, call: &str| {
        format!("check --level fae --programs 500 --racket {file} --call \"{call}\"")
    };
    let call = "(interp (parse 'PROGRAM) (mtSub))";
    folder.run(&check("fae.rkt", call)).exits(0);
    folder
        .write("throws.rkt", folder.read("fae.rkt") + "(interp (parse 'oops) (mtSub))")
        .run(&check("throws.rkt", call))
        .exits(0);
    folder.run(&(check("fae.rkt", "(interp PROGRAM (mtSub))") + " --syntax plai-abstract")).exits(0);
    folder.run(&(check("fae.rkt", call) + " --syntax plai-no-with")).exits(0);
    folder.write("dynamic.rkt", folder.read("fae.rkt").replace("(closureV-env callee)", "env"));
    let report = folder.report(&(check("dynamic.rkt", call) + " --timeout 1"), 1);
    assert_eq!(report["explained_by"], json!(["dynamic"]));
    folder.shell(&each(&report, "repeat")[0]).exits(1);
}

#[test]
#[ignore = "needs racket"]
fn init_finds_the_call_the_spelling_and_the_features() {
    let folder = with_script("");
    let other = folder
        .read("fae.rkt")
        .replace("(list 'fun (list x) body)", "(list 'fun (? symbol? x) body)")
        .replace("(list f a)", "(list 'call f a)");
    folder
        .write("other.rkt", other)
        .run("init --racket other.rkt")
        .exits(0)
        .says("work: add, sub, let, fun, negative")
        .says("mul");
    folder.run("check --target bigstep.toml --programs 500").exits(0);
    folder.write(
        "book.rkt",
        folder
            .read("letrec.rkt")
            .replace("(parse text) no-names", "(parse text) (bind 'x (num-val 10) no-names)"),
    );
    folder.run("init --racket book.rkt --force").exits(0).says("Language: eopl");
    folder.run("check --target bigstep.toml --programs 500").exits(0);
}

/// A script that prints `shown` for a function, where `v` is the closure, and the usual answer for all else.
fn printing_functions(shown: &str) -> String {
    format!(
        "import json, interp\nfor t in sys.stdin:\n  a = run(t)\n  v = a == '<fun>' and interp.evaluate(json.loads(t), {{}})\n  \
         print({shown} if v else a, flush=True)"
    )
}

#[test]
#[ignore = "needs python3"]
fn the_look_of_a_function_is_no_fault() {
    let tuple = "(v.params, v.body)";
    for shown in [tuple, "json.dumps(v.body, indent=1)", "'error: the result is not a number'"] {
        let folder = with_script(&printing_functions(shown));
        let output = folder.run("check --syntax json --mode lines --programs 500 -- python3 main.py");
        output.exits(0).says("programs whose value is a function");
    }
    let folder = with_script(&printing_functions(tuple));
    folder.run("init --syntax json -- python3 main.py").exits(0);
    let report = folder.report("check --target bigstep.toml --programs 500", 0);
    assert!(report["skipped"]["gives a function"].is_null(), "{report:#}");
}

#[test]
#[ignore = "needs node"]
fn javascript_numbers_are_named_and_init_declares_them() {
    let folder = with_script("");
    let script = "const sum = (e) => e.kind == 'num' ? +e.value : sum(e.left) + (e.op == '+' ? 1 : e.op == '-' ? -1 : fail) * sum(e.right);\n\
                  require('readline').createInterface(process.stdin).on('line', (line) => {\n\
                  try { console.log(sum(JSON.parse(line))) } catch { console.log('error') } })";
    folder.write("sum.js", script);
    let report =
        folder.report("check --level ae --syntax json --mode lines --programs 1000 -- node sum.js", 1);
    assert_eq!(report["explained_by"], json!(["doubles"]));
    folder.run("init --syntax json -- node sum.js").exits(0).says("53 bits");
    folder.run("check --target bigstep.toml --programs 1000").exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_parser_that_groups_to_the_right_gets_the_blame() {
    let script = "import re\ndef term(t):\n  a = t.pop()\n  if a == '(': a = sum_(t); t.pop()\n  return int(a)\n\
                  def sum_(t):\n  a = term(t)\n  return a + (1 if t.pop() == '+' else -1) * sum_(t) if t and t[-1] != ')' else a\n\
                  for line in sys.stdin: print(sum_(re.findall(r'-?\\d+|\\S', line)[::-1]), flush=True)";
    let folder = with_script(script);
    let templates = "num = '$value'\nadd = '$left + $right'\nsub = '$left - $right'";
    folder
        .write("infix.toml", format!("[expressions]\n{templates}\n[precedence]\nlevels = ['left add sub']"));
    for syntax in ["simpl", "./infix.toml"] {
        let report = folder.report(
            &format!("check --syntax {syntax} --level ae --mode lines --programs 500 -- python3 main.py"),
            1,
        );
        assert_eq!([each(&report, "cause"), each(&report, "size")], [["parser-grouping"], ["5"]]);
    }
}

#[test]
#[ignore = "needs python3"]
fn programs_that_a_named_cause_makes_endless_are_spared() {
    let folder = with_script("");
    folder.write("dynamic.py", folder.read("interp.py").replace("function.env | dict", "env | dict"));
    let check = "check --level funs --syntax json --mode lines --programs 2000 -- python3 dynamic.py";
    let [first, second] = [(); 2].map(|()| folder.report(check, 1));
    assert!(first["skipped"]["would not end, given the cause found"].as_u64().unwrap() > 0);
    assert_eq!((&first["programs"], &first["skipped"]), (&second["programs"], &second["skipped"]));
}

#[test]
#[ignore = "needs racket"]
fn a_forgotten_quote_or_bracket_is_a_fault_of_the_set_up() {
    let folder = with_script("");
    folder
        .run("check --level fae --racket fae.rkt --call '(interp (parse PROGRAM) (mtSub))'")
        .refuses("no quote");
    folder
        .write("open.rkt", folder.read("fae.rkt") + "(define (")
        .run("init --racket open.rkt")
        .refuses("read-syntax");
}

#[test]
#[ignore = "needs python3"]
fn a_reader_that_splits_names_at_keywords_gets_the_blame() {
    let script = "import re\nfor t in sys.stdin: print('error' if re.search(r'\"(if|in|let)(?!rec|it\")[a-z]', t) else run(t), flush=True)";
    let report =
        with_script(script).report("check --syntax json --mode lines --programs 2000 -- python3 main.py", 1);
    assert_eq!(each(&report, "cause"), ["parser-names"]);
}

#[test]
#[ignore = "needs python3"]
fn a_plain_number_for_a_function_is_a_fault() {
    let report = with_script(&printing_functions("0"))
        .report("check --syntax json --mode lines --programs 200 -- python3 main.py", 1);
    assert_eq!((each(&report, "expected")[0].as_str(), each(&report, "actual")[0].as_str()), ("<fun>", "0"));
}

#[test]
#[ignore = "needs python3"]
fn errors_without_kinds_are_one_finding() {
    let folder = with_script("for t in sys.stdin: print(run(t).split(':')[0], flush=True)");
    let report = folder
        .report("check --strict-errors --syntax json --mode lines --programs 200 -- python3 main.py", 1);
    assert_eq!(each(&report, "cause"), ["error-kinds"]);
}
