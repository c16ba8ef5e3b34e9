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
        fuzz_faulty_compiler(fault, "--seed 1 --programs 100000").exits(1).says(shown);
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

#[test]
#[ignore = "needs lua5.4"]
fn a_hang_in_a_large_program_is_no_pass_even_when_the_time_is_up() {
    let folder = Folder::new();
    folder.write("hangs.sh", "[ \"$(wc -l < \"$1\")\" -gt 250 ] && exec sleep 100\nexec lua5.4 \"$1\"");
    let fuzz = "fuzz --language lua --stress --jobs 1 --timeout 1";
    folder.run(&format!("{fuzz} --programs 23 --first -- sh hangs.sh {{}}")).exits(1).says("but only with");
    assert_ne!(folder.run(&format!("{fuzz} --time 3 -- sh hangs.sh {{}}")).code, Some(0));
}

#[test]
#[ignore = "needs python3"]
fn python_is_sent_no_more_nested_blocks_than_it_takes() {
    let nested = |line: &str, depth: usize| -> String {
        let opening: String = (0..depth).map(|level| line.replace('@', &" ".repeat(level))).collect();
        format!("{opening}{}print(1)\n", " ".repeat(depth))
    };
    let folder = Folder::new();
    for (line, most) in
        [("@for i in range(1):\n", 20), ("@try:\n@ raise ValueError(1)\n@except ValueError as e:\n", 10)]
    {
        folder.write("deepest.py", nested(line, most)).write("deeper.py", nested(line, most + 1));
        folder.shell("python3 deepest.py").prints("1");
        folder.run("eval --language python deepest.py").prints("1");
        folder.shell("python3 deeper.py").exits(1).says("too many statically nested blocks");
        folder.run("eval --language python deeper.py").exits(0).says("unspecified: about 20 loops");
    }
}

#[test]
#[ignore = "needs lua5.4"]
fn a_difference_that_lua_compiles_in_two_ways_is_unspecified() {
    let folder = Folder::new();
    folder.shell("lua5.4 -e 'local a, b = -0.0, 0 print(a - 0, a - b)'").prints("0.0\t-0.0");
    folder.run("eval --language lua -e 'print(-(-0.0 - 0))'").exits(0).says("unspecified: the sign");
    folder.run("eval --language lua -e 'print(-(-0.0 - 0.0))'").prints("0.0");
}
