use std::rc::Rc;

use bigstep_spec::Name;

use super::{Background, Cause, FailureMode, ProgramSet, Properties, Property, WitnessFacts, group};
use crate::answer::Trouble;

const WRONG: FailureMode = FailureMode::WrongAnswer;

/// A program is written as the names of its constructs.
fn has(names: &'static str) -> Properties {
    names.split(' ').map(Property::Has).collect()
}

/// Each row has a program, how many like it have failed, and how many have passed.
fn sample(mode: FailureMode, rows: &[(&'static str, usize, usize)]) -> ProgramSet {
    let mut programs = Vec::new();
    for (names, failures, passes) in rows {
        let properties = Rc::new(has(names));
        programs.extend(vec![(properties.clone(), Some(mode)); *failures]);
        programs.extend(vec![(properties, None); *passes]);
    }
    ProgramSet::new(&programs)
}

fn facts(
    names: &'static str,
    mode: FailureMode,
    neighbours: &[(&'static str, usize, usize)],
) -> WitnessFacts {
    WitnessFacts {
        properties: has(names),
        mode,
        can_loop: names.contains("while"),
        nearby: sample(mode, &[&[(names, 1, 0)], neighbours].concat()),
    }
}

/// In this run, `pop` and `divide` are broken.
fn grouped(witnesses: &[WitnessFacts]) -> Vec<Cause> {
    let rows = [
        ("print", 0, 100),
        ("print list", 0, 40),
        ("print while", 0, 60),
        ("print list pop", 9, 1),
        ("print divide", 9, 0),
    ];
    let run = sample(WRONG, &rows);
    group(witnesses, Background { run: &run, usual: &run })
}

fn members(causes: &[Cause]) -> Vec<&[usize]> {
    causes.iter().map(|cause| &cause.members[..]).collect()
}

#[test]
fn a_cause_needs_what_the_passes_lack() {
    let causes = grouped(&[facts("print list pop", WRONG, &[("print list", 0, 3)])]);
    assert_eq!(causes[0].needs.0, has("pop"));
    assert!(causes[0].is_certain);
    assert!(causes[0].covers(&has("while pop"), WRONG));
    assert!(!causes[0].covers(&has("print list divide"), WRONG));
}

#[test]
fn the_needs_of_a_lone_failure_are_not_certain() {
    let is_certain = |alike| {
        let neighbours = [("print", 0, 3), ("print rare", alike, 0)];
        grouped(&[facts("print rare", WRONG, &neighbours)])[0].is_certain
    };
    assert_eq!([0, 1, 2].map(is_certain), [false, false, true]);
}

#[test]
fn what_a_failing_neighbour_lacks_is_no_need() {
    let causes = grouped(&[facts("print divide rare", WRONG, &[("print divide", 1, 0), ("print", 0, 3)])]);
    assert_eq!((&causes[0].needs.0, &causes[0].shared), (&has("divide"), &has("divide print")));
}

#[test]
fn witnesses_join_by_what_is_rare_and_not_by_what_every_program_has() {
    let witnesses = ["print list pop", "print divide", "while list pop"]
        .map(|names| facts(names, WRONG, &[("print", 0, 3)]));
    assert_eq!(members(&grouped(&witnesses)), [&[0, 2][..], &[1]]);
}

#[test]
fn a_wrong_answer_hides_no_crash_and_no_time_out() {
    let modes = [WRONG, FailureMode::NoAnswer(Trouble::Crash), FailureMode::NoAnswer(Trouble::Hang)];
    let witnesses = modes.map(|mode| facts("print divide", mode, &[("print", 0, 3)]));
    let causes = grouped(&witnesses);
    assert_eq!(members(&causes), [[0], [1], [2]]);
    assert!(!causes[0].covers(&has("print divide"), modes[2]));
}

#[test]
fn witnesses_that_differ_only_in_their_names_have_one_cause() {
    let named = |name: &str| {
        let properties = [has("print"), vec![Property::Word, Property::Spelled(Name::new(name))]].concat();
        let nearby =
            ProgramSet::new(&[(Rc::new(properties.clone()), Some(WRONG)), (Rc::new(has("print")), None)]);
        WitnessFacts { properties, mode: WRONG, can_loop: false, nearby }
    };
    assert_eq!(members(&grouped(&[named("ab"), named("ba")])), [&[0, 1]]);
}

#[test]
fn a_witness_with_two_faults_does_not_join_them() {
    let witnesses = ["print pop", "print divide", "print pop divide"]
        .map(|names| facts(names, WRONG, &[("print", 0, 3)]));
    let causes = grouped(&witnesses);
    assert_eq!(causes.iter().map(|cause| cause.members[0]).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn a_time_out_follows_from_a_wrong_answer_only_in_a_program_that_can_loop() {
    let follows = |names| {
        let hanging = facts(names, FailureMode::NoAnswer(Trouble::Hang), &[]);
        grouped(&[facts("print divide", WRONG, &[("print", 0, 3)]), hanging])[1].follows_from
    };
    assert_eq!(
        ["print while divide", "print divide", "print while list pop"].map(follows),
        [Some(0), None, None]
    );
}
