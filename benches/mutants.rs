//! Measures `check` on faults that nobody chose: mechanical changes of each language's rules.
//!
//! `cargo bench --bench mutants` prints the table of docs/fault-finding.md, for the half that is held out. Names of
//! languages narrow it. `tuning` takes the other half and lists what is missed there, and `quick` takes a fixed part of
//! the held-out half and fails below a floor. `generated` leaves out the corpus, whose cases can be written for one mutant.

#[expect(dead_code, reason = "this benchmark has its shares as percentages")]
mod support;

use std::process::ExitCode;

use bigstep_spec::{Language, Mutant, Rules};
use serde_json::Value;
use support::{Floor, in_parallel, median, report};

/// `quick` takes the mutants whose digest this divides.
const QUICK_PART: u64 = 5;
/// In `quick`, the least percentages of all languages together: found, and of those blamed first.
const FLOORS: (f64, f64) = (90.0, 35.0);
/// What `check` sends to a command that needs a process for each program.
const FEW: f64 = 400.0;

#[derive(Clone, Copy)]
struct Found {
    after: f64,
    is_blamed: bool,
}

/// A mutant that is too broken to be checked at all is found at once, with nothing to blame.
fn outcome(report: &Value, changed: &[String]) -> Option<Found> {
    let finding = &report["findings"][0];
    let is_refused =
        report["error"].as_str().is_some_and(|error| error.contains("the very first programs fail"));
    assert!(is_refused || report["error"].is_null(), "{}: {}", report["target"], report["error"]);
    let after = finding["found_after"].as_f64().or(is_refused.then_some(0.0))?;
    Some(Found { after, is_blamed: changed.iter().any(|rule| finding["rules"][0] == **rule) })
}

fn run(command: &[&str], language: &Language, mutants: &[Mutant]) -> Vec<Option<Found>> {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    // The rules of a feature that no default run has are mutated too.
    let more = language.features.beyond(language.usual_features()).to_string();
    in_parallel(mutants, |mutant| {
        let path = folder.path().join(format!("{}.rules", mutant.file.name));
        std::fs::write(&path, mutant.file.text()).expect("the mutant is written");
        let target = format!("rules:{}", path.display());
        let mut words =
            [&command[1..], &["--first", "--language", &language.name, "--impl", &target]].concat();
        if !more.is_empty() {
            words.extend(["--with", &more]);
        }
        let changed: Vec<String> = mutant.file.rules.iter().map(|rule| rule.name.clone()).collect();
        outcome(&report(command[0], &words), &changed)
    })
}

/// Prints a row, and gives its percentages for `FLOORS`.
fn row(name: &str, equivalent: usize, outcomes: &[Option<Found>]) -> (f64, f64) {
    let found: Vec<Found> = outcomes.iter().flatten().copied().collect();
    let percent = |part: usize, all: usize| 100.0 * part as f64 / all as f64;
    let share = percent(found.len(), outcomes.len());
    let soon = percent(found.iter().filter(|finding| finding.after <= FEW).count(), outcomes.len());
    let blamed = percent(found.iter().filter(|finding| finding.is_blamed).count(), found.len());
    let programs = median(found.iter().map(|finding| finding.after));
    println!(
        "| {name} | {equivalent} | {} | {} ({share:.1}%) | {soon:.0}% | {programs} | {blamed:.0}% |",
        outcomes.len(),
        found.len()
    );
    (share, blamed)
}

fn main() -> ExitCode {
    let mut names: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let [is_tuning, is_quick, is_generated] =
        ["tuning", "quick", "generated"].map(|mode| names.extract_if(.., |word| word == mode).count() > 0);
    let command: &[&str] = if is_generated { &["fuzz", "--programs", "20000"] } else { &["check"] };
    if names.is_empty() {
        names = Language::built_in();
    }
    println!(
        "| Language | Shown equivalent | Other mutants | Found | Found in 400 programs | Median programs | Blamed first |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut all = Vec::new();
    let mut all_equivalent = 0;
    let mut missed = String::new();
    for name in &names {
        let language = Language::open(name, "".as_ref()).unwrap_or_else(|error| panic!("{error}"));
        let rules = Rules::compose(language, &[]).expect("the rules of a language compose");
        let chosen = rules.mutants().filter(|mutant| {
            mutant.is_held_out() != is_tuning && (!is_quick || mutant.digest % QUICK_PART == 0)
        });
        let (equivalent, mutants): (Vec<Mutant>, Vec<Mutant>) =
            chosen.partition(|mutant| mutant.is_equivalent);
        let outcomes = run(command, language, &mutants);
        row(&format!("`{name}`"), equivalent.len(), &outcomes);
        // Whoever saw what is missed in the held-out half would tune on it.
        for (mutant, _) in mutants.iter().zip(&outcomes).filter(|(_, found)| is_tuning && found.is_none()) {
            missed += &format!("\nMissed in {name}, as {}:\n{}\n", mutant.file.name, mutant.text());
        }
        all_equivalent += equivalent.len();
        all.extend(outcomes);
    }
    let (found, blamed) = row("All", all_equivalent, &all);
    print!("{missed}");
    let floors = [
        Floor::new("mutants that are found", found / 100.0, FLOORS.0 / 100.0),
        Floor::new("found mutants that are blamed first", blamed / 100.0, FLOORS.1 / 100.0),
    ];
    if is_quick { Floor::verdict(&floors) } else { ExitCode::SUCCESS }
}
