//! Large input works, and endless input is refused by name.

use crate::support::{Folder, Output};

/// Runs under a cap of 4 GB, where the system has one.
fn capped(folder: &Folder, line: &str) -> Output {
    if cfg!(target_os = "linux") {
        folder.shell(&format!("ulimit -v 4000000 && bigstep {line}"))
    } else {
        folder.run(line)
    }
}

fn eval(text: &str, flags: &str) -> Output {
    capped(Folder::new().write("p.simpl", text), &format!("eval p.simpl {flags}"))
}

fn nested_lets(count: usize) -> String {
    format!("let x = 0 in {}x{} end", "let x = x + 1 in ".repeat(count), " end".repeat(count))
}

#[test]
fn large_programs_evaluate() {
    eval(&nested_lets(5000), "").prints("5000");
    eval(&nested_lets(5000), "--rules substitution").prints("5000");
    eval(&["1"; 5000].join(" + "), "").prints("5000");
    eval("letrec f = fun n => if n then 1 + f(n - 1) else 0 end in f(50000) end", "").prints("50000");
}

#[test]
fn deep_programs_are_typed_written_and_read_in_every_syntax() {
    let folder = Folder::new();
    folder.write("p.simpl", nested_lets(50_000)).run("type p.simpl").prints("int");
    for syntax in ["plai", "abt", "json"] {
        folder.write(
            &format!("p.{syntax}"),
            folder.run(&format!("convert p.simpl --to {syntax}")).exits(0).stdout,
        );
        folder.run(&format!("eval p.{syntax}")).prints("50000");
    }
    folder.write("p.simpl", nested_lets(3000)).run("convert p.simpl --to javascript --statements").exits(0);
}

#[test]
fn each_limit_is_named_and_can_be_raised() {
    eval(&"(".repeat(3_000_000), "").refuses("--max-nesting");
    eval("letrec f = fun n => f(n) in f(0) end", "").refuses("--max-depth");
    eval("letrec f = fun n => f(n * n) in f(2) end", "").refuses("--max-integer-bits");
    let wide = "letrec f = fun n => if n then f(n - 1) + f(n - 1) else 1 end in f(99) end";
    eval(wide, "").refuses("limit");
    eval(wide, "--max-steps 1000").refuses("--max-steps");
    eval(wide, "--max-heap 1").refuses("--max-heap");
    eval(&nested_lets(5000), "--derivation text").refuses("--max-derivation");
    eval(&nested_lets(3000), "--derivation json --max-derivation 100000").exits(0);
    eval("1 + 1", "--max-file-size 4").refuses("--max-file-size");
    eval("((1))", "--max-nesting 1").refuses("--max-nesting");
}

#[test]
fn endless_loops_output_strings_and_lists_are_refused_by_name() {
    let eval = |language: &str, text: &str, flags: &str| {
        capped(Folder::new().write("p", text), &format!("eval --language {language} p {flags}"))
    };
    eval("lox", "while (true) {}", "").refuses("a loop or a recursion that never ends");
    eval("lox", "while (true) {}", "--max-steps 1000").refuses("--max-steps");
    eval("lox", "while (true) print 1;", "").refuses("the output limit of 1048576 bytes");
    eval("lox", "print 10; print 20;", "--max-output 6").prints("10\n20");
    eval("lox", "print 10; print 20;", "--max-output 5").refuses("--max-output");
    eval("lua", "s = 'a' while true do s = s .. s end", "").refuses("the length limit of 4194304");
    eval("lua", "print('ab' .. 'cd')", "--max-length 4").prints("abcd");
    eval("lua", "print('ab' .. 'cd')", "--max-length 3").refuses("--max-length");
    eval("python", "a = [1]\nwhile True:\n    a = a + a", "").refuses("--max-length");
}

#[test]
fn other_files_cannot_loop_or_overflow() {
    let folder = Folder::new();
    let brackets = "[".repeat(3_000_000);
    let refused = |name: &str, text: &str, line: &str, why: &str| {
        let output = capped(folder.write(name, text), line).refuses(why);
        assert!(output.stderr.len() < 2000, "{line}: {:.3000}", output.stderr);
    };
    let rules = "eval --rules ./r.rules -e 1";
    refused(
        "r.rules",
        "format 1\nsays Loops.\n\nenv |- num(n) => v\n--- E-Num\nenv |- num(n) => v\n",
        rules,
        "--max-depth",
    );
    refused("r.rules", "format 1\nsays Loops.\nextends ./r.rules\n", rules, "circle");
    refused(
        "r.rules",
        &format!("format 1\nsays Deep.\n\n--- E-Num\nenv |- num(n) => {brackets}\n"),
        rules,
        "r.rules",
    );
    refused("d.toml", "extends = './d.toml'", "gen --syntax ./d.toml", "circle");
    refused("d.toml", &format!("extends = {brackets}"), "gen --syntax ./d.toml", "d.toml");
    refused(
        "d.toml",
        &format!("[expressions]\nnum = '{}'", "$[".repeat(100_000)),
        "gen --syntax ./d.toml",
        "d.toml",
    );
    folder.write("p.simpl", ["1"; 60].join(" + "));
    refused(
        "d.toml",
        "extends = 'plai'\n[expressions]\nadd = '$left$left$right'",
        "convert p.simpl --to ./d.toml",
        "16 MB",
    );
    refused("t.toml", &format!("command = {brackets}"), "check --target t.toml", "t.toml");
    refused("b.toml", &format!("known = {brackets}"), "check --impl lexical --baseline b.toml", "b.toml");
    refused(
        "r.json",
        &format!("{{\"format\":1,\"findings\":{brackets}"),
        "merge r.json",
        "no bigstep report",
    );
    refused("p.json", &"{\"kind\":\"fun\",\"params\":[],\"body\":".repeat(300_000), "eval p.json", "nesting");
    refused("p.plai", &"{".repeat(3_000_000), "eval p.plai", "nesting");
}
