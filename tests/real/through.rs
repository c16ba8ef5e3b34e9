//! Compilers and minifiers under test.

use crate::support::{Folder, each, omitted, repository};

const FEW: &str = "--language lua --programs 30";

#[test]
#[ignore = "needs lua5.4"]
fn a_compiler_is_blamed_only_if_the_program_passes_without_it() {
    let folder = Folder::new();
    for compiler in ["cat", "cat {}", "cp {} {out}"] {
        folder.run(&format!("check {FEW} --through '{compiler}' -- lua5.4 {{}}")).exits(0);
    }
    let check = format!("check {FEW} --first --save found");
    let found = folder.report(&format!("{check} --through 'sed s/<=/</' -- lua5.4 {{}}"), 1);
    let finding = &found["findings"][0];
    let through = &found["findings"][0]["through"];
    assert_eq!((&finding["cause"], &through["is_at_fault"]), (&"less-equal-is-less".into(), &true.into()));
    assert_eq!(through["compiled"], finding["sent"].as_str().unwrap().replace("<=", "<").trim_end());
    folder.shell(&each(&found, "repeat")[0]).prints("false");
    folder.shell("cat found/*.lua").says("-- expect: true").says("`sed 's/<=/</'` had turned it into:");
    folder.shell("lua5.4 found/*.lua").prints("true");
    folder.write("faulty.sh", "sed 's/<=/</' \"$1\" | lua5.4 -");
    folder
        .run(&format!("{check} --through cat -- sh faulty.sh {{}}"))
        .exits(1)
        .says("does not blame the compiler");
}

#[test]
#[ignore = "needs lua5.4"]
fn a_refusal_is_no_wrong_answer() {
    let folder = Folder::new();
    folder.write(
        "picky.sh",
        "grep -q elseif \"$1\" && { echo 'error: chains are not supported' >&2; exit 1; }; cat \"$1\"",
    );
    let found = folder.report(&format!("check {FEW} --through 'sh picky.sh {{}}' -- lua5.4 {{}}"), 1);
    assert_eq!(each(&found, "kind"), ["refusal"]);
    assert!(
        each(&found, "actual")[0].contains("chains are not supported")
            && each(&found, "program")[0].contains("elseif")
    );
    for (compiler, cause) in [("false", "exit status 1 of the compiler"), ("true", "no output")] {
        folder
            .run(&format!("check {FEW} --through {compiler} -- lua5.4 {{}}"))
            .refuses("the compiler makes nothing")
            .says(cause);
    }
    folder.run("check --through cat --mode lines -- cat").refuses("`lines` mode");
    folder.run("check --through cat --impl lexical").refuses("needs a command");
}

#[test]
#[ignore = "needs node"]
fn a_driver_runs_what_is_compiled_and_init_keeps_the_compiler() {
    let folder = Folder::new();
    folder.write("run.js", "const run = (text) => new Function(text)();");
    let check = r#"check --language javascript --programs 20 --first --node run.js --call 'run("PROGRAM")'"#;
    assert_eq!(each(&folder.report(&format!("{check} --through 'sed s/??/||/g'"), 1), "cause").len(), 1);
    folder.run("init --language javascript --through cat -- node").exits(0);
    assert!(omitted(&folder.report("check --programs 20", 0), "programs").contains(&"errors".to_owned()));
}

fn with_tools() -> Folder {
    let folder = Folder::new();
    std::os::unix::fs::symlink(repository("tests/real/node_modules"), folder.path("tools")).unwrap();
    folder
}

/// `fuzz` alone has to find a program that passes in Node and goes wrong after `compiler`. The long time-out lets the
/// shrinker finish on a busy machine.
fn finds(compiler: &str, arguments: &str, most_nodes: u64) -> String {
    let folder = with_tools();
    let found = folder
        .report(&format!("fuzz --first --timeout 60 --through '{compiler}' {arguments} -- node {{}}"), 1);
    let finding = &found["findings"][0];
    assert!(
        finding["through"]["is_at_fault"] == true && finding["size"].as_u64().unwrap() <= most_nodes,
        "{finding:#}"
    );
    let again = folder.shell(&each(&found, "repeat")[0]);
    assert!(again.code != Some(0) || again.stdout.trim() != each(&found, "expected")[0], "{finding:#}");
    each(&found, "program").remove(0)
}

#[test]
#[ignore = "needs `npm install` in tests/real"]
fn terser_4_6_11_changes_a_result_of_the_core() {
    finds(
        "node tools/terser-4.6.11/bin/terser --toplevel -c",
        "--syntax javascript --mode batch --programs 5000",
        16,
    );
}

#[test]
#[ignore = "needs `npm install` in tests/real"]
fn esbuild_0_28_2_lets_a_function_win_over_a_variable() {
    let program = finds(
        "tools/.bin/esbuild --minify",
        "--language javascript --without defaults --seed 2 --programs 9000",
        20,
    );
    assert!(program.contains("var ") && program.contains("function "), "{program}");
}

/// These are slow to start, so they get the program that fuzzing has found.
#[test]
#[ignore = "needs `npm install` in tests/real"]
fn terser_5_51_4_and_swc_1_16_31_each_drop_an_effect() {
    let swc = r#"node -p "require(\"./tools/@swc/core\").minifySync(fs.readFileSync(0, \"utf8\"), { compress: true, module: false }).code""#;
    for (compiler, program) in [
        ("node tools/terser/bin/terser -c", "(function (x = console.log(1)) {})();"),
        (swc, "\"0\" + void console.log(1);"),
    ] {
        let check =
            format!("check --language javascript --first --through '{compiler}' -e '{program}' -- node {{}}");
        let finding = &with_tools().report(&check, 1)["findings"][0];
        assert!(finding["through"]["is_at_fault"] == true && finding["actual"] == "", "{finding:#}");
    }
}

#[test]
#[ignore = "needs lua5.4"]
fn the_compiler_is_blamed_where_the_target_runs_only_compiled_text() {
    let folder = Folder::new();
    folder.write("compile.sh", "echo compiled; sed 's/<=/</'");
    folder.write("run.sh", "read first; [ \"$first\" = compiled ] && exec lua5.4 -");
    let line = "check --language lua -e 'print(1 <= 1)' --through 'sh compile.sh' -- sh run.sh";
    assert_eq!(folder.report(line, 1)["findings"][0]["through"]["is_at_fault"], true);
    folder.run(line).exits(1).says("The target runs only what `sh compile.sh` has compiled");
}
