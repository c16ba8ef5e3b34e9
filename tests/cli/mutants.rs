//! The mechanical changes of the rules, by which finding power is measured and suites are graded.

use bigstep::Answer;
use bigstep::corpus::built_in;
use bigstep_generate::Profile;
use bigstep_spec::{Expr, Language, Limits, Rules};

use crate::support::Folder;

#[test]
#[ignore = "a slow sweep"]
fn a_mutant_that_is_shown_equivalent_gives_no_other_outcome() {
    for name in Language::built_in() {
        let language = Language::open(&name, "".as_ref()).unwrap();
        let rules = Rules::compose(language, &[]).unwrap();
        let profile = Profile {
            language,
            features: language.usual_features(),
            error_percent: 30,
            ..Profile::default()
        };
        let cases = built_in(language).into_iter().map(|case| case.program);
        let programs: Vec<Expr> = cases.chain((0..400).map(|number| profile.numbered(3, number))).collect();
        // A changed guard may leave more open. Any error meets any other.
        let answer = |rules: &Rules, program| {
            let run = rules.run(program, &Limits { steps: 20_000, depth: 500, ..Limits::DEFAULT }).ok()?;
            Some(run.outcome).filter(|outcome| !outcome.is_unspecified()).map(|outcome| {
                match Answer::from(outcome) {
                    Answer::Error(_) => Answer::Error(None),
                    other => other,
                }
            })
        };
        let expected: Vec<_> = programs.iter().map(|program| answer(&rules, program)).collect();
        let mut compared = 0;
        for mutant in rules.mutants().filter(|mutant| mutant.is_equivalent) {
            for (program, expected) in programs.iter().zip(&expected) {
                let Some((actual, expected)) = answer(&mutant.rules, program).zip(expected.as_ref()) else {
                    continue;
                };
                assert_eq!(actual, *expected, "{name}\n{}\n{}", mutant.text(), language.store(program));
                compared += 1;
            }
        }
        assert!(compared > 1000, "{name}: {compared}");
    }
}

#[test]
fn the_proposed_cases_catch_the_mutants_that_a_suite_missed() {
    let folder = Folder::new();
    folder.write("suite/sum.simpl", "1 + 0");
    let grade = "corpus grade suite --level ae --mutants";
    let mutants = "mutants";
    assert!(!folder.run("corpus grade suite --level ae").exits(0).stdout.contains(mutants));
    let first = folder
        .run(&format!("{grade} --save suite"))
        .exits(0)
        .says(mutants)
        .says("fit(n1 - n2) => n\n")
        .says("E-Add~");
    let counts = |text: &str| {
        let line = text.lines().find(|line| line.contains(" mutants ")).unwrap();
        line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<u32>>()
    };
    let before = counts(&first.stdout);
    let after = counts(&folder.run(grade).exits(0).stdout);
    assert!(before[0] < before[1]);
    assert_eq!(after, [before[1]; 2]);
}
