//! Changes of which it is plain by hand whether they alter an outcome.

use crate::{Language, Rules};

/// Whether the mutant of `rule` that has `text` is shown equivalent.
fn is_proved(language: &str, rule: &str, text: &str) -> bool {
    let rules = Rules::compose(Language::open(language, "".as_ref()).unwrap(), &[]).unwrap();
    let is_meant = |mutant: &crate::Mutant| {
        mutant.file.name.starts_with(&format!("{rule}~")) && mutant.text().contains(text)
    };
    rules.mutants().find(is_meant).unwrap_or_else(|| panic!("no mutant of {rule} has `{text}`")).is_equivalent
}

#[test]
fn tests_with_no_effect_may_change_places_and_operands_may_not() {
    assert!(is_proved("simpl", "E-Operands", "number(v2) => n2    number(v1) => n1"));
    assert!(!is_proved("simpl", "E-Operands", "env |- e2 => v2    env |- e1 => v1"));
}

#[test]
fn an_error_may_come_earlier_and_may_not_be_lost() {
    assert!(is_proved("simpl", "E-Operands", "number(v1) => n1    env |- e2 => v2"));
    assert!(!is_proved("lox", "S-Return", "place |- may_return => _    place |- check(e) => r\n"));
}

#[test]
fn a_guard_may_be_dropped_and_an_effect_may_not() {
    assert!(is_proved("eopl", "E-Set", "env |- cell(x) => c    store[c] := v\n"));
    assert!(!is_proved("eopl", "E-Set", "assignable(c) => _\n"));
}

#[test]
fn a_result_matters_only_where_it_is_used() {
    assert!(is_proved("lox", "S-Method", "b)) => kind"));
    assert!(!is_proved("simpl", "E-Operands", "operands(e1, e2) => n1"));
}

#[test]
fn a_check_of_the_text_may_change_places_with_what_defines_names_and_a_run_may_not() {
    assert!(is_proved("python", "E-Bare", "env |- predefined => _    accepted([e]) => _"));
    assert!(!is_proved("lox", "E-Bare", "env |- e => v    env |- predefined => _"));
}
