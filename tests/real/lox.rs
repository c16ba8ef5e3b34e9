//! Lox as a command, with the habits that hobby implementations have.

use crate::support::{Folder, each, omitted};

/// A folder with `lox.sh`. It has what the rules `$RULES` print in `$out`, and what they end in, if anything, in `$end`.
pub fn with_lox(script: &str) -> Folder {
    let start = r#"
        all=$(bigstep eval --language lox --rules "${RULES:-book}" "$1" 2>/dev/null; echo "status $?")
        case $all in *"status 2") end="error: syntax" ;; *) end=$(printf '%s\n' "$all" | grep '^error: ') ;; esac
        out() { printf '%s\n' "$all" | grep -v '^error: \|^status '; }
    "#;
    let folder = Folder::new();
    folder.write("lox.sh", format!("{start}\n{script}\n"));
    folder
}

pub const AS_THE_BOOK: &str = r#"out; case $end in "") ;; *syntax|*misplaced*|*repeated*|*own-init*|*itself|*too-many) exit 65 ;; *) exit 70 ;; esac"#;
const FEW: &str = "--programs 40 --filter values --filter operators/e --filter classes/p --filter variables/unb --filter resolving/n";

#[test]
#[ignore = "needs a shell"]
fn errors_are_seen_on_either_stream_and_with_any_status() {
    for ending in [
        r#"echo "Etwas ging schief" >&2"#,
        r#"echo; echo "Der Operand ist falsch"; echo "[line 1]""#,
        r#"echo "Traceback (most recent call last):" >&2; exit 1"#,
        r#"printf '\033[31mRuntimeError\033[0m\n'"#,
    ] {
        let folder = with_lox(&format!(
            r#"echo "Lox 1.0"; echo "Warning: slow" >&2; out; if [ -n "$end" ]; then {ending}; fi"#
        ));
        folder
            .run(&format!("check --language lox {FEW} -- sh lox.sh {{}}"))
            .exits(0)
            .says("the exit statuses 65 and 70");
    }
    let silent =
        with_lox("out; true").report(&format!("check --language lox {FEW} --first -- sh lox.sh {{}}"), 1);
    assert!(each(&silent, "difference")[0].contains("got none"), "{silent}");
}

#[test]
#[ignore = "needs a shell"]
fn a_prompt_in_the_output_is_a_fault_of_the_set_up() {
    with_lox("out | sed 's/^/> /'; printf '> '; [ -z \"$end\" ]")
        .run(&format!("check --language lox {FEW} -- sh lox.sh {{}}"))
        .refuses("starts with a prompt");
}

#[test]
#[ignore = "needs a shell"]
fn a_label_before_each_printed_line_is_passed_over() {
    let folder = with_lox("out | sed 's/^/> /'; [ -z \"$end\" ]");
    folder.run("init -- sh lox.sh").exits(0);
    folder.run(&format!("check {FEW}")).exits(0).says("`>` (a prompt)");
}

#[test]
#[ignore = "needs a shell"]
fn exit_statuses_are_told_apart_only_when_asked() {
    let strict = format!("check --language lox --strict-errors {FEW} -- sh lox.sh {{}}");
    with_lox(AS_THE_BOOK).run(&strict).exits(0);
    assert_eq!(each(&with_lox(r#"out; [ -z "$end" ]"#).report(&strict, 1), "cause"), ["exit-status"]);
    assert!(
        each(&with_lox(&AS_THE_BOOK.replace("65", "70")).report(&strict, 1), "difference")[0]
            .contains("expected a static error")
    );
}

#[test]
#[ignore = "needs a shell"]
fn a_spelling_is_one_finding_and_hides_nothing() {
    let respelled = r#"out | sed -E "s/^true$/True/; s/^nil$/None/; s/^(-?[0-9]+)$/\1.0/; s/^(.*) instance$/Instance of \1 at 0x7f$$/"; [ -z "$end" ]"#;
    let folder = with_lox(respelled);
    let check = format!("check {FEW} --filter control/or");
    let found =
        folder.report(&format!("{check} --language lox -- env RULES=or-gives-left sh lox.sh {{}}"), 1);
    assert_eq!(each(&found, "cause"), ["or-gives-left", "spelling"]);
    folder
        .run("init -- sh lox.sh")
        .exits(0)
        .says("Language: lox")
        .says("It prints `true` as `True`")
        .says("with exit status 1");
    assert_eq!(omitted(&folder.report(&check, 0), "spellings").len(), 4);
    // A wrong value is no spelling.
    let swapped = with_lox(r#"out | sed 's/^true$/false/'; [ -z "$end" ]"#)
        .report(&format!("{check} --first --language lox -- sh lox.sh {{}}"), 1);
    assert_eq!(each(&swapped, "kind"), ["wrong-answer"]);
}

#[test]
#[ignore = "needs a shell"]
fn a_wrong_answer_with_an_address_in_it_is_steady() {
    let folder = with_lox(r#"out | sed "s/^<fn .*/<function at 0x7f$$>/"; [ -z "$end" ]"#);
    let check = "check --language lox --programs 0 --filter classes --jobs 2 -- env RULES=methods-hide-fields sh lox.sh {}";
    let found = folder.report(check, 1);
    assert_eq!(each(&found, "cause"), ["methods-hide-fields", "spelling"]);
    assert!(found["notes"].as_array().is_none_or(Vec::is_empty), "{found}");
}

#[test]
#[ignore = "needs a shell"]
fn init_finds_the_level_and_keeps_what_is_broken_below_it() {
    let lacking = |words: &str| {
        with_lox(&format!("sed 's|//.*||' \"$1\" | grep -qwE '{words}' && exit 65\n{AS_THE_BOOK}"))
    };
    let folder = lacking("for|fun|return|class");
    folder.run("init -- env RULES=before-resolving sh lox.sh").exits(0).says("Level: control");
    assert!(folder.read("bigstep.toml").contains(r#"without = ["for"]"#));
    folder.run("check --programs 40 --filter control").exits(0).says("for (left out by `without`)");
    let folder = lacking("while");
    folder.run("init -- sh lox.sh").exits(0).says("Level: full").says("stay in the check: while");
    folder.run("check --first").exits(1).says("every program with `while` fails");
    let folder = lacking("print|var");
    folder.run("init -- sh lox.sh").exits(0).says("Level: expressions");
    folder.run("check --programs 40").exits(0);
}

#[test]
#[ignore = "needs a shell"]
fn the_command_of_a_finding_sends_the_very_text() {
    let folder =
        with_lox(&format!("cp \"$1\" got; [ -n \"$(tail -c 1 \"$1\")\" ] && exit 65\n{AS_THE_BOOK}"));
    let found = folder.report("check --language lox --first --jobs 1 --filter layout -- sh lox.sh {}", 1);
    assert_eq!(each(&found, "cause"), ["parser-layout"]);
    folder.shell(&each(&found, "repeat")[0]).exits(65);
    assert_eq!(folder.read("got"), each(&found, "sent")[0]);
}
