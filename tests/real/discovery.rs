//! How `init` finds its way into an interpreter, and what the drivers cope with.

use crate::course::{EOPL, PLAI, edited, line};
use crate::support::{Folder, repository};
use crate::with_script;

const FEATURES: &str = "add, sub, mul, if, let, fun, negative";

#[test]
#[ignore = "needs python3"]
fn entry_points_are_found_under_other_names_and_in_other_files() {
    let renamed = edited(PLAI, &[("parse(", "fae_parse("), ("interp(", "_interp(")]);
    assert_eq!(line(&renamed.init_and_check("--python mine.py", 0).0, "Features that work: "), FEATURES);

    let split = edited(PLAI, &[]);
    let (reader, rest) = PLAI.split_once("def number(").unwrap();
    split.write("reader.py", reader).write("mine.py", format!("from reader import *\n\n\ndef number({rest}"));
    assert_eq!(line(&split.init_and_check("--python mine.py", 0).0, "Features that work: "), FEATURES);
}

#[test]
#[ignore = "needs racket"]
fn a_racket_module_is_asked_what_it_defines_and_started_once() {
    let folder = with_script("");
    let source = folder.read("fae.rkt");
    let (types, rest) = source.split_once("(define (lookup").unwrap();
    let rest = format!("(define (lookup{}", rest.split_once("(test ").unwrap().0)
        .replace("(interp ", "(FAE::interp ");
    let count = "(with-output-to-file \"starts\" #:exists 'append (lambda () (displayln 1)))";
    folder.write("parser.rkt", types);
    folder.write("mine.rkt", format!("(module mine plai (require \"parser.rkt\") {count}\n{rest})"));
    let said = folder.run("init --racket mine.rkt").exits(0).stdout;
    assert_eq!(line(&said, "Features that work: "), "add, sub, let, fun, negative");
    assert_eq!(folder.read("starts"), "1\n");
}

#[test]
#[ignore = "needs python3"]
fn the_call_that_is_chosen_can_bind_a_variable() {
    // An empty dictionary is as good as an empty list until something is bound.
    let folder = edited(PLAI, &[]);
    folder.init_and_check("--python mine.py", 0);
    assert_eq!(line(&folder.read("bigstep.toml"), "call = "), "'interp(parse(\"PROGRAM\"), [])'");
    let by_name = [
        ("for own, value in env:", "for own, value in env.items():"),
        ("[(e[1], interp(e[2], env))] + env", "{**env, e[1]: interp(e[2], env)}"),
        ("[(callee.param, value)] + callee.env", "{**callee.env, callee.param: value}"),
    ];
    folder.interpreter(PLAI, &by_name).init_and_check("--python mine.py", 0);
    assert_eq!(line(&folder.read("bigstep.toml"), "call = "), "'interp(parse(\"PROGRAM\"), {})'");
}

#[test]
#[ignore = "needs python3"]
fn the_call_that_is_chosen_reports_an_unbound_variable() {
    let classes = "class Env:\n    def find(self, name): pass\n\
        class Empty(Env):\n    def find(self, name): raise NameError(name)\n\
        class Bound(Env):\n    def __init__(self, *parts): self.name, self.value, self.rest = parts\n    \
        def find(self, name): return self.value if name == self.name else self.rest.find(name)\n\
        def interp(";
    let edits = [
        ("def interp(", classes),
        ("return lookup(e[1], env)", "return env.find(e[1])"),
        ("[(e[1], interp(e[2], env))] + env", "Bound(e[1], interp(e[2], env), env)"),
        ("[(callee.param, value)] + callee.env", "Bound(callee.param, value, callee.env)"),
    ];
    edited(PLAI, &edits).init_and_check("--python mine.py", 0);
}

#[test]
#[ignore = "needs python3"]
fn a_sum_alone_does_not_settle_the_syntax() {
    let prefix = (
        "        if token == \"(\":\n",
        "        if token == \"(\" and self.tokens[-1] == \"-\":\n            \
        return (self.tokens.pop(), self.expression(), self.expression(), self.take(\")\"))\n        if token == \"(\":\n",
    );
    let (said, _) = edited(EOPL, &[prefix, ("token in (\"-\", \"zero?\")", "token == \"zero?\"")])
        .init_and_check("--python mine.py", 0);
    assert_eq!(line(&said, "Syntax: "), "eopl");
}

#[test]
#[ignore = "needs python3"]
fn a_character_that_the_lexer_refuses_makes_no_keyword() {
    let lexer = (
        "def parse(text):\n",
        "def parse(text):\n    assert not re.search('[!?]', text), 'illegal character'\n",
    );
    let (said, _) = edited(PLAI, &[lexer]).init_and_check("--python mine.py", 0);
    assert_eq!(line(&said, "Features that work: "), FEATURES);
}

#[test]
#[ignore = "needs python3"]
fn a_further_keyword_is_no_fault() {
    let keyword = (
        "    token = tokens.pop()\n",
        "    token = tokens.pop()\n    assert token != 'self', 'self outside a class'\n",
    );
    let (said, _) = edited(PLAI, &[keyword]).init_and_check("--python mine.py", 0);
    assert!(said.contains("keywords, and will not be used: self."), "{said}");
}

#[test]
#[ignore = "needs python3"]
fn a_prompt_that_loops_at_the_end_of_its_input_is_run_by_lines() {
    let folder = edited(PLAI, &[("for line in sys.stdin:", "for line in iter(sys.stdin.readline, None):")]);
    assert_eq!(line(&folder.init_and_check("-- python3 mine.py", 0).0, "Features that work: "), FEATURES);
}

#[test]
#[ignore = "needs python3"]
fn what_a_prompt_says_after_its_input_hides_no_answer() {
    let all_at_once = "    import io\n    sys.stdout = io.StringIO()\n    for line in sys.stdin:";
    let then = "print(f\"error: {problem}\", flush=True)\n    \
                __import__('os').write(1, (sys.stdout.getvalue() + 'error: no input\\n' * 1000).encode())";
    let edits =
        [("    for line in sys.stdin:", all_at_once), ("print(f\"error: {problem}\", flush=True)", then)];
    edited(PLAI, &edits).run("init --mode lines -- python3 mine.py").exits(0).says("plai");
}

#[test]
#[ignore = "needs python3"]
fn word_operators_stores_and_echoes_are_learnt() {
    let print = "print(interp(parse(line), []), flush=True)";
    let ways: [&[_]; 3] = [
        &[("\"+\": ", "\"plus\": "), ("\"-\": ", "\"minus\": "), ("\"*\": ", "\"times\": ")],
        &[(
            print,
            "print(f'Result({interp(parse(line), [])}, store=[(0, 17), (1, {len(line)})])', flush=True)",
        )],
        &[("        try:\n", "        print('fae>', line.strip())\n        try:\n")],
    ];
    for edits in ways {
        let folder = edited(PLAI, edits);
        let (said, _) = folder.init_and_check("-- python3 mine.py", 0);
        assert_eq!(line(&said, "Features that work: "), FEATURES);
        folder
            .interpreter(PLAI, &[edits, &[("a * b", "a + b")]].concat())
            .run("check -e '2 * 3'")
            .exits(1)
            .says("got 5");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_division_that_gives_fractions_works() {
    for (divide, is_rounded) in [("__import__('fractions').Fraction", false), ("lambda a, b: a / b", true)] {
        let operators = format!("OPERATORS = {{\"/\": {divide}, ");
        let (said, _) = edited(PLAI, &[("OPERATORS = {", &operators)]).init_and_check("--python mine.py", 0);
        assert!(line(&said, "Features that work: ").contains("div") && said.contains("only exact divisions"));
        assert_eq!(said.contains("53 bits"), is_rounded);
    }
}

#[test]
#[ignore = "needs python3"]
fn a_failure_shows_the_exchange_and_the_advised_flags_are_taken() {
    let folder = Folder::new();
    folder.write("deaf.py", "input()\nprint('Wie bitte?')");
    folder.run("init -- python3 deaf.py").refuses("sent:").says("Wie bitte?");
    folder.interpreter(
        PLAI,
        &[("    for line in sys.stdin:", "    __import__('time').sleep(1)\n    for line in sys.stdin:")],
    );
    folder.run("init --startup-timeout 0.2 --timeout 0.2 -- python3 mine.py").refuses("timeout");
    folder
        .run("init --syntax plai --mode lines --startup-timeout 20 --timeout 5 --level ae -- python3 mine.py")
        .exits(0);
    folder.run("check --programs 50").exits(0);
}

#[test]
#[ignore = "needs Python 3.8 in target/tools"]
fn the_python_driver_runs_on_3_8() {
    let folder = edited(PLAI, &[("import re\n", "import re, sys\nassert sys.version_info[:2] == (3, 8)\n")]);
    let old = repository("target/tools/python3.8/bin");
    let path = format!("PATH={}:$PATH", shlex::try_quote(old.to_str().unwrap()).unwrap());
    folder
        .shell(&format!("{path}; bigstep init --python mine.py && bigstep check --programs 200"))
        .exits(0)
        .says(FEATURES);
}

#[test]
#[ignore = "needs python3"]
fn the_users_modules_come_before_those_of_the_library() {
    let folder = edited(
        PLAI,
        &[
            ("import re\n", "import re\nfrom token import OPEN\nfrom ast import Node\n"),
            ("token != \"{\"", "token != OPEN"),
        ],
    );
    folder.write("token.py", "OPEN = '{'").write("ast.py", "Node = tuple");
    folder.init_and_check("--python mine.py", 0);
}

#[test]
#[ignore = "needs python3"]
fn a_backslash_in_a_command_is_kept() {
    let folder = Folder::new();
    folder
        .write("bin\\mine.py", PLAI)
        .write("t.toml", "command = 'python3 bin\\mine.py'\nsyntax = 'plai'\nmode = 'lines'\nlevel = 'ae'");
    folder.run("check --target t.toml --programs 20").exits(0);
}
