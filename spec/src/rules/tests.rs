use super::RuleFile;
use crate::text::Source;

fn parse(text: &str) -> Result<RuleFile, String> {
    RuleFile::parse("mine", &Source::raw("mine.rules", text)).map_err(|error| error.to_string())
}

#[track_caller]
fn is_refused(text: &str, cause: &str, line: usize) {
    let message = parse(text).unwrap_err();
    assert!(message.contains(cause) && message.contains(&format!("mine.rules:{line}:")), "{message}");
}

#[test]
fn a_rule_has_its_name_its_premises_and_the_comment_above_it() {
    let rule = "env |- a => _    env |- b => v\n--- E-Then\nenv |- seq(a, b) => v";
    let file = parse(&format!("says Mine.\n\n# It runs both parts,\n# in order.\n{rule}\n")).unwrap();
    let [only] = &file.rules[..] else { panic!("{:?}", file.rules) };
    assert_eq!(file.says, "Mine.");
    assert_eq!(only.name, "E-Then");
    assert_eq!(only.sentence, "It runs both parts, in order.");
    assert_eq!(only.text, rule);
    assert_eq!(only.premises.len(), 2);
}

#[test]
fn a_declaration_has_as_many_parts_as_it_names() {
    let file = parse("data thunk(e, env), unset").unwrap();
    let declared: Vec<_> =
        file.declarations.iter().map(|declaration| (declaration.name.as_str(), declaration.arity)).collect();
    assert_eq!(declared, [("thunk", 2), ("unset", 0)]);
}

#[test]
fn a_colon_makes_a_typing_rule_in_the_second_format() {
    let file = parse("format 2\n\n--- T-Num\nenv |- num(n) : int").unwrap();
    assert!(matches!(&file.rules[..], [only] if only.is_typing));
}

#[test]
fn a_fault_of_layout_is_named_at_its_line() {
    let rule = "--- E-Num\nenv |- num(n) => n";
    is_refused("---\nenv |- num(n) => n", "a name of one word", 1);
    is_refused("env |- e => v\n--- E-Num", "a conclusion", 2);
    is_refused(&format!("{rule}\n{rule}"), "between two rules", 3);
    is_refused(&format!("{rule}\n\n{rule}"), "`E-Num` already", 4);
    is_refused("says Mine.\nenv |- num(n) => n", "no line of dashes", 2);
}

#[test]
fn a_directive_of_a_later_format_asks_for_that_format() {
    is_refused("signal stop", "`format 2`", 1);
    is_refused("format two", "takes a number", 1);
    is_refused("format 2\n\nsignal stop\n--- E-Num\nenv |- num(n) => n", "a blank line", 3);
}
