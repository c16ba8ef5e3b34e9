//! Renews `telling.txt` in the corpus of each language: the cases that show most faults, in the order in which to ask them.

use std::collections::BTreeSet;
use std::path::Path;

use bigstep::corpus::built_in;
use bigstep_spec::{Language, Limits, Rules};

/// People have made the named mistakes, so each counts for this many mutants.
const MISTAKE: usize = 8;
/// A case has to be one that any target is sent.
const MODEST: Limits = Limits { steps: 10_000, depth: 150, integer_bits: 256, ..Limits::DEFAULT };
const LARGEST: usize = 40;

fn main() {
    for name in Language::built_in() {
        let language = Language::open(&name, Path::new("")).unwrap();
        let rules = Rules::compose(language, &[]).unwrap();
        let outcome = |rules: &Rules, program| {
            rules.run(program, &MODEST).ok().map(|run| bigstep::Answer::from(run.outcome))
        };
        let mut cases = built_in(language);
        cases.retain(|case| {
            case.program.size() <= LARGEST && language.usual_features().allows(case.program.features())
        });
        let expected: Vec<_> = cases.iter().map(|case| outcome(&rules, &case.program)).collect();
        let named = language
            .variants
            .designs
            .iter()
            .cloned()
            .chain(language.variants.mistakes())
            .map(|name| (MISTAKE, Rules::chosen(language, &name).unwrap()));
        let tuning = rules.mutants().filter(|mutant| !mutant.is_held_out() && !mutant.is_equivalent);
        // For each fault, its weight and the cases that show it.
        let mut faults: Vec<(usize, BTreeSet<usize>)> = Vec::new();
        for (weight, faulty) in named.chain(tuning.map(|mutant| (1, mutant.rules))) {
            let shows = |at: &usize| {
                expected[*at].is_some()
                    && outcome(&faulty, &cases[*at].program)
                        .is_some_and(|actual| Some(actual) != expected[*at])
            };
            faults.push((weight, (0..cases.len()).filter(shows).collect()));
        }
        let all = faults.len();
        let mut text =
            "# The cases that `check` asks first. `cargo bench --bench order` renews this file.\n".to_owned();
        faults.retain(|(_, showing)| !showing.is_empty());
        let shown = faults.len();
        while !faults.is_empty() {
            let gain = |at: &usize| {
                faults
                    .iter()
                    .filter(|(_, showing)| showing.contains(at))
                    .map(|(weight, _)| weight)
                    .sum::<usize>()
            };
            let best = (0..cases.len())
                .rev()
                .max_by_key(|at| (gain(at), usize::MAX - cases[*at].program.size()))
                .unwrap();
            text += &format!("{}\n", cases[best].name);
            faults.retain(|(_, showing)| !showing.contains(&best));
        }
        println!(
            "{name}: {} cases show {shown} of {all} variants, mistakes and mutants",
            text.lines().count() - 1
        );
        let folder = if language.has_core() { "" } else { &name };
        std::fs::write(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(folder).join("telling.txt"),
            text,
        )
        .unwrap();
    }
}
