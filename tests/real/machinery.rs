//! Large and repetitive programs, on real implementations.

use crate::support::{Folder, Output, each, omitted, repository};

fn fuzz_faulty_compiler(fault: &str, flags: &str) -> Output {
    let compiler = repository("tests/real/faulty-compiler.js");
    let line = format!(
        r#"FAULT={fault} bigstep fuzz --language javascript --first {flags} --node {} --call 'run("PROGRAM")'"#,
        compiler.display()
    );
    Folder::new().shell(&line)
}

#[test]
#[ignore = "needs `npm install` in tests/real"]
fn fuzz_finds_the_faults_of_a_compiler_that_need_likeness() {
    fuzz_faulty_compiler("none", "--programs 3000").exits(0);
    for (fault, shown) in [
        ("like-operands", "== "),
        ("guard-dropped", "== null"),
        ("conditional-receiver", " ? "),
        ("shared-loop-head", "for (let "),
    ] {
        fuzz_faulty_compiler(fault, "--programs 100000").exits(1).says(shown);
    }
}

/// It runs Lua with a pause after each 1,000 instructions, and so is right but slow.
const SLOW_LUA: &str = r#"
debug.sethook(function()
  local finish = os.clock() + 0.02
  while os.clock() < finish do end
end, "", 1000)
dofile(arg[1])
"#;

#[test]
#[ignore = "needs lua5.4"]
fn a_slow_target_gets_smaller_programs_and_no_alarm() {
    let folder = Folder::new();
    folder.write("slow.lua", SLOW_LUA);
    let check = "check --language lua --level functions --programs 36 --stress --timeout 2";
    let report = folder.report(&format!("{check} -- lua5.4 slow.lua {{}}"), 0);
    assert_eq!(each(&report, "cause"), [""; 0]);
    assert!(omitted(&report, "sizes").iter().any(|what| what.starts_with("programs of more than")));
}
