//! The engine on small rules of its own, with results that are worked out by hand.

use std::sync::Arc;

use super::Rules;
use crate::rules::{Mark, RuleFile};
use crate::text::Source;
use crate::{Error, Halt, Limit, Limits};

fn variant(text: &str) -> Result<Rules, Error> {
    Rules::lexical().with(&[Arc::new(RuleFile::parse("mine", &Source::new("mine.rules", text))?)])
}

fn run(rules: &Rules, program: &str, limits: Limits) -> Result<String, Halt> {
    rules.run(&program.parse().unwrap(), &limits).map(|run| run.outcome.to_string())
}

fn outcome(rules: &str, program: &str) -> String {
    run(&variant(rules).unwrap(), program, Limits::DEFAULT).unwrap_or_else(|halt| halt.to_string())
}

fn refusal(rules: &str) -> String {
    variant(rules).err().expect("the rules are refused").to_string()
}

#[test]
fn premises_run_in_order_and_share_the_store() {
    let backwards = "env |- e2 => b    env |- e1 => a\n--- E-Sub\nenv |- sub(e1, e2) => a - b";
    assert_eq!(outcome(backwards, "let x = 1 in x - (x := 5) end"), "0");
    assert_eq!(outcome(backwards, "y - 1 / 0"), "error: division-by-zero");
}

#[test]
fn a_helper_can_recurse_over_a_list() {
    let count = "helper count(es)\n\n--- E-None\ncount([]) => 0\n\ncount(es) => n\n--- E-More\ncount(e :: es) => n + 1\n\n\
                 count(es) => n\n--- E-Call\nenv |- call(e, es) => n";
    assert_eq!(outcome(count, "f(a, b, c) + f()"), "3");
}

#[test]
fn integers_pass_the_machine_word_and_come_back() {
    let lexical = |program| run(Rules::lexical(), program, Limits::DEFAULT).unwrap();
    assert_eq!(lexical("9223372036854775807 + 1"), "9223372036854775808");
    assert_eq!(lexical("-9223372036854775808 / -1"), "9223372036854775808");
    assert_eq!(lexical("(4294967296 * 4294967296 - 18446744073709551615) == 1"), "1");
}

#[test]
fn a_rule_that_is_nearly_a_fused_one_keeps_its_meaning() {
    let swapped = "env |- operands(e1, e2) => (a, b)\n--- E-Sub\nenv |- sub(e1, e2) => b - a";
    assert_eq!(outcome(swapped, "7 - 2"), "-5");
    let unused = "env |- operands(e1, e2) => (a, b)    n = a - b\n--- E-Sub\nenv |- sub(e1, e2) => b";
    assert_eq!(outcome(unused, "7 - 2"), "2");
    let doubled = "x in env    v = store[env(x)]\n--- E-Var\nenv |- var(x) => v + v";
    assert_eq!(outcome(doubled, "let x = 4 in x end"), "8");
    let one_more = "--- E-NoArguments\nenv |- arguments([]) => [new(9)]";
    assert_eq!(outcome(one_more, "(fun a, b => b)(1)"), "9");
}

#[test]
fn fused_operands_leave_the_rare_cases_to_their_rules() {
    let lexical = |program| run(Rules::lexical(), program, Limits::DEFAULT).unwrap();
    assert_eq!(lexical("-1 - -9223372036854775808"), "9223372036854775807");
    assert_eq!(lexical("0 - -9223372036854775808"), "9223372036854775808");
    for program in ["1 + (fun => 0)", "(fun => 0) + 1", "99999999999999999999 + (fun => 0)"] {
        assert_eq!(lexical(program), "error: not-a-number");
    }
}

#[test]
fn a_premise_with_no_frame_counts_toward_the_limits() {
    // The premises are the list of initialisers, `1`, the rest of the list, the sum, `x` and `2`.
    let run = Rules::lexical().run(&"let x = 1 in x + 2 end".parse().unwrap(), &Limits::DEFAULT).unwrap();
    assert_eq!((run.usage.steps, run.usage.depth), (6, 2));
}

#[test]
fn a_name_is_found_beyond_any_number_of_others() {
    let others: String = (0..700).map(|n| format!("let y{n} = x + x in ")).collect();
    let program = format!("let x = 3 in {others}x + y0 + y699{} end", " end".repeat(700));
    assert_eq!(run(Rules::lexical(), &program, Limits::DEFAULT).unwrap(), "15");
}

#[test]
fn each_limit_halts_a_run() {
    let endless = "letrec f = fun n => f(n + n) in f(1) end";
    let halt = |limits| run(Rules::lexical(), endless, limits).unwrap_err();
    assert_eq!(halt(Limits { steps: 500, ..Limits::DEFAULT }), Halt::Limit(Limit::Steps, 500));
    assert_eq!(halt(Limits { depth: 50, ..Limits::DEFAULT }), Halt::Limit(Limit::Depth, 50));
    assert_eq!(halt(Limits { integer_bits: 99, ..Limits::DEFAULT }), Halt::Limit(Limit::IntegerSize, 99));
}

#[test]
fn a_gap_is_stuck_and_no_error_of_the_program() {
    let positive = variant("n > 0\n--- E-Num\nenv |- num(n) => n").unwrap();
    assert_eq!(run(&positive, "1 + 2", Limits::DEFAULT).unwrap(), "3");
    assert!(matches!(run(&positive, "1 + 0", Limits::DEFAULT), Err(Halt::Stuck(_))));
}

#[test]
fn faulty_rules_are_refused_at_their_line() {
    for (rules, cause) in [
        ("\n--- E-Also\nenv |- num(n) => 0", "overlaps E-Num"),
        ("--- E-Num\nenv |- num(n) => m", "`m` is used before it is known"),
        ("\nremove E-Add", "`add` has no rule"),
        ("extends dynamic\nmark literal: numeral", "unknown form `numeral`"),
        ("extends dynamic\npurpose speed", "unknown purpose `speed`"),
    ] {
        let said = refusal(rules);
        assert!(said.contains(cause) && said.contains("mine.rules:2:"), "{said}");
    }
}

#[test]
fn a_premise_may_start_with_the_word_of_a_lone_directive() {
    assert_eq!(outcome("mark = n + 1\npurpose = mark * 2\n--- E-Num\nenv |- num(n) => purpose", "3"), "8");
}

#[test]
fn a_mark_belongs_to_the_form_whatever_its_rule_is_called() {
    let rules = variant("remove E-Num\n\n--- Constant\nenv |- num(n) => n").unwrap();
    let marked = (0..rules.iter().len()).filter(|rule| rules.is_marked(*rule, Mark::Literal));
    assert_eq!(marked.map(|rule| &rules[rule].name).collect::<Vec<_>>(), ["Constant"]);
}

#[test]
fn uses_count_each_rule_of_the_derivation() {
    let rules = Rules::lexical();
    let counts = rules.uses(&"if 0 then 1 / 0 else 2 + 3 end".parse().unwrap(), &Limits::DEFAULT).unwrap();
    let count = |name: &str| counts[rules.iter().position(|rule| rule.name == name).unwrap()];
    assert_eq!(["E-Num", "E-Add", "E-IfFalse", "E-IfTrue", "E-DivZero"].map(count), [3, 1, 1, 0, 0]);
}

#[test]
fn a_race_needs_a_write_beside_a_use() {
    let races = |text: &str| {
        Rules::lexical()
            .depends_on_order(&format!("let x = 1 in {text} end").parse().unwrap(), &Limits::DEFAULT)
            .unwrap()
    };
    assert_eq!(
        ["x + (x := 2)", "(fun a, b => a)(x := 2, x)", "x + x", "(x := 2; x) + 1"].map(races),
        [true, true, false, false]
    );
}

#[test]
fn an_assignment_or_an_error_is_an_effect_of_all_that_holds_it() {
    let with_effects = |program: &str| -> Vec<String> {
        let all = Rules::lexical().evaluations(&program.parse().unwrap(), &Limits::DEFAULT).unwrap();
        all.iter().filter(|one| one.has_effect).map(|one| one.node.to_string()).collect()
    };
    assert_eq!(with_effects("let x = 1 in x + 2 end"), [""; 0]);
    assert_eq!(with_effects("1 + 2 * y"), ["y", "2 * y", "1 + 2 * y"]);
    assert_eq!(with_effects("let x = 1 in x := 2 end"), ["x := 2", "let x = 1 in x := 2 end"]);
}
