//! What must never pass, and what must never raise an alarm.

use crate::lox::{AS_THE_BOOK, with_lox};
use crate::support::{Folder, each};

#[test]
#[ignore = "needs lua5.4"]
fn a_time_out_that_there_was_no_time_to_confirm_is_no_pass() {
    let folder = Folder::new();
    folder.write("t.sh", "grep -q elseif \"$1\" && exec sleep 100\nexec lua5.4 \"$1\"");
    let output = folder.run("fuzz --language lua --time 3 --timeout 4 --json r.json -- sh t.sh {}");
    assert!(matches!(output.code, Some(1 | 2)), "{}", output.stdout);
    output.says("time");
}

#[test]
#[ignore = "needs lua5.4"]
fn a_pack_hides_no_fault_at_the_top_level_and_raises_no_alarm_by_its_length() {
    let folder = Folder::new();
    folder.write("top.sh", "sleep 0.07\nsed 's/^elseif /elseif not /' \"$1\" | lua5.4 -");
    let found = folder.report("check --language lua --seed 3 --first -- sh top.sh {}", 1);
    assert!(each(&found, "program")[0].contains("elseif"), "{}", found["findings"]);
    folder.write("short.sh", "sleep 0.07\nhead -c 3000 \"$1\" | lua5.4 -");
    folder.run("fuzz --language lua --programs 100 --size 15 -- sh short.sh {}").exits(0);
}

#[test]
#[ignore = "needs lua5.4"]
fn shards_of_two_compilers_do_not_merge() {
    let folder = Folder::new();
    for (file, shard, compiler) in [("a", 1, "cat"), ("b", 2, "cat"), ("c", 2, "sed s/zzz/y/")] {
        let flags = format!("--programs 10 --shard {shard}/2 --json {file}.json --through '{compiler}'");
        folder.run(&format!("fuzz --language lua {flags} -- lua5.4 {{}}")).exits(0);
    }
    folder.run("merge a.json b.json").exits(0).says("compiled by `cat`");
    folder.run("merge a.json c.json").refuses("compiler");
}

#[test]
#[ignore = "needs a shell"]
fn findings_outlast_a_second_start_for_which_there_is_no_time() {
    // Once the first finding is saved, one answer is wrong. After that the target is too slow to show the finding again.
    let folder = Folder::new();
    folder.write(
        "t.sh",
        "[ -e once ] && sleep 1.5\n[ -e r.json ] && mkdir once 2>/dev/null && exec echo 987\n\
         exec bigstep eval --rules dynamic \"$1\"",
    );
    folder.run("fuzz --jobs 2 --time 12 --json r.json -- sh t.sh {}").exits(1).says("Try --jobs 1");
    assert_eq!(each(&folder.json("r.json"), "cause"), ["dynamic"]);
}

#[test]
#[ignore = "needs a shell"]
fn init_shows_the_crash_in_the_nearest_language() {
    let folder = Folder::new();
    folder.write(
        "lox.sh",
        "grep -q '^print\\|^var' \"$1\" && kill -SEGV $$\necho 'Expect expression.' >&2; exit 65",
    );
    folder.run("init -- sh lox.sh {}").refuses("The nearest language is lox").says("SIGSEGV");
    assert!(!folder.path("bigstep.toml").exists());
}

#[test]
#[ignore = "needs a shell"]
fn init_takes_no_crash_for_a_chapter_that_is_yet_to_come() {
    let folder = with_lox(&format!("grep -q '^class' \"$1\" && kill -SEGV $$\n{AS_THE_BOOK}"));
    folder.run("init -- sh lox.sh {}").exits(0).says("stay in the check: classes");
    folder.run("check --first").exits(1).says("SIGSEGV");
}

#[test]
#[ignore = "needs a shell"]
fn a_disassembly_stops_init_and_check_with_advice() {
    let folder = with_lox(&format!(
        "tr -cs 'a-z0-9' '\\n' < \"$1\" | tr 'a-z0-9' 'A-ZA-J' | sed 's/$/_OP/'\n{AS_THE_BOOK}"
    ));
    folder.run("init -- sh lox.sh {}").refuses("DEBUG_PRINT_CODE");
    folder.run("check --language lox -- sh lox.sh {}").refuses("DEBUG_PRINT_CODE");
}

#[test]
#[ignore = "needs a shell"]
fn a_disassembly_is_known_even_where_the_simplest_programs_all_have_the_same() {
    let opcodes = r#"grep -o '[-+*/=;]' "$1" | sed 's/-/SUB/; s/+/ADD/; s/\*/MUL/; s/\//DIV/; s/=/SET/; s/;/POP/; s/^/0001 /'"#;
    with_lox(&format!("{opcodes}\n{AS_THE_BOOK}")).run("init -- sh lox.sh {}").refuses("DEBUG_PRINT_CODE");
}

#[test]
#[ignore = "needs lua5.4"]
fn an_error_that_is_slow_to_come_is_learned() {
    let folder = Folder::new();
    folder.write("t.sh", "said=$(lua5.4 \"$1\" 2>&1 >&3) || { sleep 1.2; echo \"$said\" >&2; }");
    folder.write("outer.sh", "sh t.sh \"$1\" 3>&1");
    folder.run("check --language lua -e 'print(1) print(nil + 1)' -- sh outer.sh {}").exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_server_that_dies_has_crashed_unless_that_is_its_way_to_fail() {
    let server = |handled: &str| {
        format!(
            "import contextlib, io, json, sys\nfor line in sys.stdin:\n  output, reply = io.StringIO(), {{}}\n  try:\n    \
             with contextlib.redirect_stdout(output): exec(json.loads(line)['program'], {{}})\n  \
             except {handled} as error: reply['error'] = str(error)\n  \
             print(json.dumps({{'output': output.getvalue(), **reply}}), flush=True)"
        )
    };
    let check = "check --language python --mode jsonl -e 'print([1][3])' -- python3 s.py";
    let found = Folder::new()
        .write("s.py", server("(NameError, TypeError, SyntaxError, ZeroDivisionError)"))
        .report(check, 1);
    assert_eq!(each(&found, "kind"), ["crash"]);
    Folder::new().write("s.py", server("()")).run(check).exits(0);
}

#[test]
#[ignore = "needs lua5.4"]
fn packs_hide_neither_a_fault_at_the_start_of_a_file_nor_their_own_failure() {
    let folder = Folder::new();
    folder
        .write("first.sh", "sleep 0.07\nhead -n 1 \"$1\" | grep -q ^repeat && echo boom\nexec lua5.4 \"$1\"");
    folder.run("fuzz --language lua --programs 300 --first -- sh first.sh {}").exits(1).says("repeat");
    folder.write("long.sh", "sleep 0.07\n[ $(wc -l < \"$1\") -gt 120 ] && kill -SEGV $$\nexec lua5.4 \"$1\"");
    folder
        .run("fuzz --language lua --programs 100 -- sh long.sh {}")
        .exits(0)
        .says("each of which passes alone");
}

#[test]
#[ignore = "needs lua5.4"]
fn init_takes_no_command_that_reads_a_whole_file_for_a_prompt() {
    let folder = Folder::new();
    folder.write("t.sh", "lua5.4 $1; exit 1").run("init -- sh t.sh").refuses("did not end well");
}

#[test]
#[ignore = "needs lua5.4"]
fn lua_passes_at_its_prompt() {
    let folder = Folder::new();
    folder.write("t.toml", "language = 'lua'\ncommand = 'lua5.4 -i'\nmode = 'lines'\nafter = ';'");
    folder.run("check --target t.toml --programs 3000 --first").exits(0);
    folder.run("check --target t.toml -e 'return 2'").refuses("cannot be sent");
    folder.run("check --programs 3000 --first --language lua --mode batch -- lua5.4 {}").exits(0);
}
