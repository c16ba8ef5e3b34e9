use bigstep_spec::{Language, Limits, Outcome, Rules};

use super::{ControlRun, ControlRuns, Decoder};
use crate::answer::{Answer, Reply};
use crate::targets::command::ending::Ending;
use crate::targets::command::launch::Launch;
use crate::targets::command::raw::{Frame, Request, Transcript};
use crate::targets::noise::Noise;

/// Standard output, standard error and the exit status.
type Said<'s> = (&'s str, &'s str, i32);

fn transcript((stdout, stderr, status): Said) -> Transcript {
    Transcript::new(stdout.into(), stderr.into(), Ending::Exit(status))
}

struct Target {
    rules: Rules,
    decoder: Decoder,
}

impl Target {
    fn new(language: &str) -> Target {
        let rules = Rules::compose(Language::open(language, "".as_ref()).unwrap(), &[]).unwrap();
        Target { decoder: Decoder::new(&Launch::default(), &rules), rules }
    }

    fn expected(&self, program: &str) -> Outcome {
        self.rules.run(&self.rules.language().parse(program).unwrap(), &Limits::DEFAULT).unwrap().outcome
    }

    /// Learns from `controls`, and says whether output can be read.
    fn learn(&mut self, controls: &[(&str, Said)], has_prompt: bool) -> bool {
        let outcomes: Vec<Outcome> = controls.iter().map(|(program, _)| self.expected(program)).collect();
        let mut heard = ControlRuns::default();
        for ((program, said), expected) in controls.iter().zip(&outcomes) {
            let kind = match expected.to_string() {
                _ if expected.is_error() => &mut heard.failures,
                text if text.starts_with(char::is_numeric) => &mut heard.numbers,
                _ => &mut heard.values,
            };
            kind.push(ControlRun {
                request: Request::new(program.to_string(), 0, Some(expected)),
                transcript: transcript(*said),
            });
        }
        self.decoder.learn(&heard, has_prompt).is_ok()
    }

    fn taught(language: &str, controls: &[(&str, Said)]) -> Target {
        let mut target = Target::new(language);
        assert!(target.learn(controls, true));
        target
    }

    fn decode(&self, program: &str, transcript: &Transcript) -> super::Decoded {
        self.decoder.decode(&Request::new(program.into(), 0, Some(&self.expected(program))), transcript)
    }

    /// The reply, with a bar between its lines.
    fn read(&self, program: &str, said: Said) -> String {
        self.decode(program, &transcript(said)).reply.to_string().replace('\n', "|")
    }
}

const FAILS: &str = "print 1; -nil; print 2;";
const TRACE: &str = "Traceback (most recent call last):\n  File \"lox.py\", line 3\nTypeError: no";

#[test]
fn a_message_is_an_error_and_no_output() {
    let lox = Target::taught("lox", &[("print zq;", ("Das ist keine Variable\n", "", 0))]);
    for (said, reply) in [
        (("1\r\n", "Operand must be a number.\n[line 1]\n", 70), "1|run-time error"),
        (("", "[line 1] Error at ';'", 65), "static error"),
        (("1\nDer Operand ist keine Zahl\n[line 1]\n", "", 0), "1|error"),
        (("\x1b[31mRuntimeError\x1b[0m\n2\n", "", 0), "2|error"),
        (("1\n  .--.\n ( o.o )\n  >-^-<\nparser errors:\n", "", 0), "1|error"),
        (("1\n", "an exception", 0), "1|error"),
        (("1\n", "warning: an error may follow", 0), "1"),
        (("1\n", "took 3 ms", 0), "1"),
    ] {
        assert_eq!(lox.read(FAILS, said), reply, "{said:?}");
    }
}

#[test]
fn a_message_stays_one_whichever_names_the_program_has() {
    let english = Target::taught("lox", &[("print zq;", ("Error: unbound variable\n", "", 0))]);
    for program in ["return E or r;", "return Error;", "print Error + variable;"] {
        assert_eq!(english.read(program, ("Error: static\n", "", 0)), "error", "{program}");
    }
    let german = Target::taught("lox", &[("print zq;", ("Fehler: unbekannt\n", "", 0))]);
    for program in ["print F + e + h + l + r;", "print Fehler;"] {
        assert_eq!(german.read(program, ("Fehler: unbekannt\n", "", 0)), "error", "{program}");
    }
    for hidden in ["variable here", "Error", "Error again"] {
        let program = format!(r#"-nil; print "{hidden}";"#);
        assert_eq!(english.read(&program, (&format!("{hidden}\n"), "", 0)), hidden);
    }
    // A line that the program could have put together is wrong output, and no message.
    assert_eq!(english.read(r#"print "ab" + "cd " + 1;"#, ("abcd abab\n", "", 0)), "abcd abab");
}

#[test]
fn a_type_is_passed_over_whatever_the_greeting_says() {
    let controls = [
        ("print 29173;", ("No known errors\n29173\nint\n", "", 0)),
        ("print 407;", ("No known errors\n407\nint\n", "", 0)),
        ("print true;", ("No known errors\ntrue\nbool\n", "", 0)),
    ];
    assert_eq!(
        Target::taught("lox", &controls).read("print nil;", ("No known errors\nnil\nunit\n", "", 0)),
        "nil"
    );
}

#[test]
fn a_value_after_a_message_counts_unless_every_error_may_have_one() {
    let read_after = |failure: &str| {
        let simpl = Target::taught("simpl", &[("407", ("407\n", "", 0)), ("q", (failure, "", 0))]);
        simpl.read("let x = y in 2 end", ("no binding for y\n2\n", "", 0))
    };
    assert_eq!(read_after("no binding for q\n"), "2");
    assert_eq!(read_after("no binding for q\n0\n"), "error");
}

#[test]
fn the_expected_line_is_output_whatever_it_looks_like() {
    let python = Target::taught("python", &[("print(z)", ("Error: dlrow olleh\n", "", 0))]);
    let reverse = "r = ''\nfor c in 'hello world :rorrE':\n    r = c + r\nprint(r)\n";
    assert_eq!(python.read(reverse, ("Error: dlrow olleh\n", "", 0)), "Error: dlrow olleh");
    assert_eq!(python.read("print(1)", ("Error: dlrow olleh\n", "", 0)), "error");
}

#[test]
fn words_on_standard_output_are_no_error_for_a_target_that_reports_elsewhere() {
    let lox = Target::taught("lox", &[("print zq;", ("", "Undefined variable\n", 70))]);
    assert_eq!(lox.read(FAILS, ("1\ncarried on\n", "", 0)), "1|carried on");
}

#[test]
fn a_wrong_value_of_a_control_is_not_learned_as_a_message() {
    for value in ["None", "undefined", "NaN", "<lox.Object at 0x7f>", "[object Object]", "0"] {
        let said = (&*format!("{value}\n"), "", 0);
        let lox = Target::taught("lox", &[("print zq;", said), ("print -nil;", said)]);
        assert_eq!(lox.read("print zq;", said), value);
    }
    let lox =
        Target::taught("lox", &[("print zq;", ("Virhe!\n", "", 0)), ("print -nil;", ("Virhe!\n", "", 0))]);
    assert_eq!(lox.read(FAILS, ("1\nVirhe!\n", "", 0)), "1|error");
}

#[test]
fn a_footer_takes_no_output_and_stands_in_for_none() {
    let lua = Target::taught("lua", &[("print(407)", ("407\nnil\n", "", 0))]);
    assert_eq!(lua.read("print(nil)", ("nil\nnil\n", "", 0)), "nil");
    assert_eq!(lua.read("print(nil)", ("nil\n", "", 0)), "");
    assert_eq!(lua.read("print(1)", ("nil\n1\nnil\n", "", 0)), "nil|1");
    assert_eq!(lua.read("print(nil); z()", ("nil\n", "boom", 1)), "nil|error");
}

#[test]
fn chatter_is_passed_over_and_named() {
    let controls = [
        ("print 407;", ("DEBUG 1\n407\n", "", 0)),
        ("print 12; print 13;", ("DEBUG 1\n12\nDEBUG 2\n13\n", "", 0)),
    ];
    let decoded = Target::taught("lox", &controls)
        .decode("print 1; print 2;", &transcript(("DEBUG 5\n1\nDEBUG 6\n2\n", "", 0)));
    assert_eq!(decoded.reply.to_string(), "1\n2");
    assert_eq!(decoded.passed_over, [(Noise::Routine, "DEBUG 5".into()), (Noise::Chatter, "DEBUG 6".into())]);
}

#[test]
fn a_disassembly_cannot_be_learned() {
    let controls = [
        ("print 407;", ("0000 OP_CONSTANT\n407\n", "", 0)),
        ("print -(-12);", ("0000 OP_CONSTANT\n0002 OP_NEGATE\n12\n", "", 0)),
        ("print 12; print 13;", ("0000 OP_CONSTANT\n0002 OP_PRINT\n12\n13\n", "", 0)),
    ];
    assert!(!Target::new("lox").learn(&controls, false));
}

#[test]
fn prompts_echoes_and_types_are_learned() {
    let controls = [
        ("407", ("[1] let> 407\n=> 407\nint\n", "", 0)),
        ("-(20, 8)", ("[2] let> -(20, 8)\n=> 12\nint\n", "", 0)),
        ("zero?(0)", ("[3] let> zero?(0)\n=> #t\nbool\n", "", 0)),
    ];
    let eopl = Target::taught("eopl", &controls);
    assert_eq!(eopl.read("5", ("[17] let> 5\n=> 5\nint\n", "", 0)), "5");
    assert_eq!(eopl.read("5", ("[17] let> 5\n=> #f\nanything at all\n", "", 0)), "#f");
    assert_eq!(eopl.read("q", ("[17] let> q\nError: no q\n", "", 0)), "error");
}

#[test]
fn a_label_before_each_printed_line_is_learned_from_a_file_and_a_prompt_is_not() {
    let read_after = |outputs: [&str; 2]| {
        let mut lox = Target::new("lox");
        lox.learn(
            &[("print 407;", (outputs[0], "", 0)), ("var a = 12;\nprint a;", (outputs[1], "", 0))],
            false,
        );
        lox.read("print true;", ("> true\n", "", 0))
    };
    assert_eq!(read_after(["> 407\n", "> 12\n"]), "true");
    assert_eq!(read_after(["> 407\n", "> > 12\n"]), "> true");
    assert_ne!(read_after(["> 407\n> ", "> 12\n> "]), "true");
}

#[test]
fn a_stack_trace_is_a_crash_unless_it_is_the_way_of_the_target() {
    let failures = ["print zq;", "print -nil;", "nil();"];
    let with_traces = |count: usize| {
        let said = |index: usize| if index < count { ("", TRACE, 1) } else { ("", "Runtime problem", 70) };
        Target::taught("lox", &[0, 1, 2].map(|index| (failures[index], said(index))))
    };
    let replies = [0, 1, 2, 3].map(|count| with_traces(count).read(FAILS, ("1\n", TRACE, 1)));
    let crash = "a crash, with a Python stack trace";
    assert_eq!(replies, [crash, crash, "1|error", "1|error"]);
    let report = "==42==ERROR: AddressSanitizer: heap-use-after-free on address 0x60";
    assert_eq!(with_traces(3).read(FAILS, ("1\n", report, 1)), "a crash, with a sanitizer's report");
    assert_eq!(
        with_traces(3).read("print 1;", ("1\n", "vm.c:7:3: runtime error: overflow", 0)),
        "a crash, with a sanitizer's report"
    );
}

#[test]
fn an_error_that_the_language_leaves_to_the_host_may_be_a_panic() {
    let monkey = Target::taught("monkey", &[("q", ("ERROR: identifier not found\n", "", 0))]);
    let panic = ("", "panic: runtime error\n\ngoroutine 1 [running]:\n", 2);
    assert_eq!(
        [monkey.read("1 / 0", panic), monkey.read("-true", panic)],
        ["error", "a crash, with a Go panic"]
    );
}

#[test]
fn the_traces_of_common_hosts_are_known() {
    for line in [
        "Exception in thread \"main\" java.lang.NullPointerException",
        "\tat lox.Interpreter.visit(Interpreter.java:120)",
        "thread 'main' (7) panicked at src/vm.rs:2:5:",
        "    at evaluate (/home/lox/interpreter.js:10:11)",
        "lox.rb:3:in `visit': undefined method",
        "Unhandled exception. System.InvalidCastException: no",
        "Fatal error: exception Not_found",
    ] {
        assert!(super::has_host_trace(line), "{line}");
    }
    assert!(!super::has_host_trace("[line 1] in script\n    at line 3 in f()\nUnhandled error: 3"));
}

#[test]
fn a_frame_is_taken_at_its_word() {
    let lox = Target::new("lox");
    let read = |output: &str, error: Option<&str>| {
        let frame = Some(Frame::Ran { output: output.into(), error: error.map(String::from) });
        lox.decode(FAILS, &Transcript { frame, ..transcript(("", "Error: logged", 0)) }).reply.to_string()
    };
    assert_eq!(read("1\nError: carried on\n", None), "1\nError: carried on");
    assert_eq!(read("1\n", Some("")), "1\nerror");
}

fn value(simpl: &Target, output: &str) -> String {
    match simpl.decode("3", &transcript((output, "", 0))).reply {
        Reply::Answer(Answer::Error(_)) => "error".into(),
        Reply::Answer(answer) => answer.to_string(),
        Reply::Foreign(_) => "foreign".into(),
        _ => "?".into(),
    }
}

#[test]
fn common_spellings_of_values_are_read() {
    #[rustfmt::skip]
    let table: [(&str, &[&str]); 7] = [
        ("3", &["3", "3.0", "3.", "(num 3)", "(numV 3)", "(num-val 3)", "#(struct:numV 3)", "NumVal: 3", "3n", "+3",
            "(+ 1 2)\nThe value is 3.0\n\n", "\x1b[33m3\x1b[39m\r\n", "- : int = 3", "=> 3", "Int(3)", "3e0"]),
        ("-3", &["-3", "~3", "−3", "NumV (-3)", "(numV -3)", "-3.00"]),
        ("10000000000", &["1.0E10", "1e+10"]),
        ("<fun>", &["<fun>", "#<procedure:f>", "(closureV 'x (num 1) (mtSub))", "[Function: f]", "'function",
            "<function run.<locals>.f at 0x7f01>", "#(struct:proc-val #(struct:procedure x))", "Closure(x, 1)",
            "- : int -> int = <fun>", "<__main__.Closure object at 0x7f01>"]),
        ("error", &["error", "Error: line 3", "ZeroDivisionError: division by zero", "function expected, got 3",
            "unbound variable x1", "error: (closureV 1)"]),
        ("?", &["", "1 2", "(v*s (numV 2) (asto 1 (mtSto)))", "x1", "(- 3)", "1,000", "0x10", "1e999", "\u{fffd} 3",
            "null pointer"]),
        ("foreign", &["3.5", "7/2", "NaN", "-Infinity", "undefined", "null", "None", "true", "(boolV #f)", "+inf.0",
            "Num(nan)", "#<void>"]),
    ];
    let simpl = Target::new("simpl");
    for (answer, outputs) in table {
        for output in outputs {
            assert_eq!(value(&simpl, output), answer, "{output:?}");
        }
    }
}

#[test]
fn a_number_in_other_words_than_a_value_has_is_no_value() {
    let simpl = Target::taught("simpl", &[("94", ("errors so far: 0\nThe value is 94\n", "", 0))]);
    let errors = ["Division by 0", "Fehler in Zeile 1", "error: no such name\n  at line 1", "Error\n7"];
    assert_eq!(errors.map(|output| value(&simpl, output)), ["error"; 4]);
    let values = ["errors so far: 1\nThe value is -3", "Float 2.0", "The value is NaN"];
    assert_eq!(values.map(|output| value(&simpl, output)), ["-3", "2", "foreign"]);
}

#[test]
fn a_crash_shows_on_standard_output_too_unless_the_program_prints_it() {
    let lox = Target::taught("lox", &[("print zq;", ("Undefined variable\n", "", 70))]);
    let sanitizer = "==1==ERROR: AddressSanitizer: SEGV";
    assert_eq!(lox.read(FAILS, (&format!("1\n{TRACE}\n"), "", 1)), "a crash, with a Python stack trace");
    assert_eq!(lox.read(FAILS, (&format!("1\n{sanitizer}\n"), "", 1)), "a crash, with a sanitizer's report");
    assert_eq!(
        lox.read(FAILS, ("1\n", "run.sh: line 2:  41 Aborted  ./clox", 134)),
        "a crash, with an abort"
    );
    assert_eq!(lox.read(&format!("print \"{sanitizer}\";"), (&format!("{sanitizer}\n"), "", 0)), sanitizer);
    let by_traces = Target::taught("lox", &[("print zq;", (TRACE, "", 1))]);
    assert_eq!(by_traces.read(FAILS, (&format!("1\n{TRACE}\n"), "", 1)), "1|error");
}

#[test]
fn a_log_on_standard_error_is_no_message() {
    let lua = Target::taught("lua", &[("z()", ("", "lua: no function\n", 1))]);
    assert_eq!(lua.read("print(1)", ("1\n", "[gc] collected 12 objects, 0 errors\n", 0)), "1");
    assert_eq!(lua.read("print(1)", ("1\n", "Error: out of step\n", 0)), "1|error");
    let controls = [
        ("print(407)", ("407\n", "build fe\n", 0)),
        ("print(12)", ("12\n", "build abc\n", 0)),
        ("z()", ("", "build cd\nlua: no function\n", 0)),
    ];
    let lua = Target::taught("lua", &controls);
    assert_eq!(lua.read("print(1)", ("1\n", "build dead\n", 0)), "1");
    assert_eq!(lua.read("z()", ("", "build beef\nlua: no function\n", 0)), "error");
}

#[test]
fn an_empty_program_has_an_echo_too() {
    let lua = Target::taught("lua", &[("print(400 + 7)", ("> print(400 + 7)\n407\n", "", 0))]);
    assert_eq!(lua.read("", ("> \n", "", 0)), "");
}
