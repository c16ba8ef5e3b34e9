//! Plants the kinds of fault of Redex's `stlc`, `stlc-sub` and `let-poly` benchmarks in two checkers that share no code
//! with bigstep, and times `fuzz --first` on each beside Redex on its own model.
//!
//! `cargo bench --bench checkers` prints the table of docs/fault-finding.md. The argument `alone` leaves Redex out, a
//! number sets the seeds, and any other word selects models by name. It fails if a run misses its fault, or if a checker
//! with no fault does not pass.

#[path = "../support/mod.rs"]
#[expect(dead_code, reason = "this benchmark starts bigstep in folders of its own")]
mod support;

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;
use support::{Floor, bigstep, in_parallel, median, report_of, share};
use tempfile::TempDir;
use walkdir::WalkDir;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/checkers");
const CHECKERS: [&str; 2] = ["simple", "polymorphic"];
const SEEDS: u64 = 3;
const MOST_PROGRAMS: &str = "20000";
/// Each of Redex's generators gets so many seconds for each seed.
const REDEX_LIMIT: f64 = 20.0;

#[derive(Deserialize)]
struct Faults {
    fault: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    model: String,
    /// A model with the same fault, of which Redex tests another property.
    twin: Option<String>,
    says: String,
    checker: String,
    old: String,
    new: String,
}

impl Fault {
    fn name(&self) -> &str {
        self.model.rsplit('/').next().unwrap()
    }
}

/// A run of bigstep that has found a fault.
struct Success {
    /// The time of the whole command, which starts the checker, and shrinks and diagnoses what it finds.
    seconds: f64,
    programs: f64,
    size: f64,
}

fn copy_of_checkers() -> TempDir {
    let copy = TempDir::new().unwrap();
    for entry in WalkDir::new(FOLDER).min_depth(1).into_iter().map(Result::unwrap) {
        let path = copy.path().join(entry.path().strip_prefix(FOLDER).unwrap());
        if entry.file_type().is_dir() {
            std::fs::create_dir(path).unwrap();
        } else {
            std::fs::copy(entry.path(), path).unwrap();
        }
    }
    copy
}

fn plant(fault: &Fault) -> TempDir {
    let copy = copy_of_checkers();
    let path = copy.path().join(format!("{}.py", fault.checker));
    let source = std::fs::read_to_string(&path).unwrap();
    assert_eq!(source.matches(&fault.old).count(), 1, "the place of {}", fault.model);
    std::fs::write(path, source.replace(&fault.old, &fault.new)).unwrap();
    copy
}

fn fuzz(folder: &Path, checker: &str, seed: u64) -> Value {
    let target = format!("{checker}.toml");
    let words = ["--target", &target, "--first", "--programs", MOST_PROGRAMS, "--seed", &seed.to_string()];
    report_of(bigstep().current_dir(folder), "fuzz", &words)
}

fn hunt(fault: &Fault, seeds: u64) -> Vec<Success> {
    let folder = plant(fault);
    let with_seed = |seed| {
        let began = Instant::now();
        let report = fuzz(folder.path(), &fault.checker, seed);
        let finding = &report["findings"][0];
        Some(Success {
            seconds: began.elapsed().as_secs_f64(),
            programs: finding["found_after"].as_f64()?,
            size: finding["size"].as_f64()?,
        })
    };
    (1..=seeds).filter_map(with_seed).collect()
}

/// The median time of Redex's quickest generator on the quicker of the fault's models. `None` if it passes the limit.
fn redex_seconds(fault: &Fault, seeds: u64) -> Option<f64> {
    let on_model = |model: &String| {
        let words =
            [format!("{FOLDER}/redex.rkt"), model.clone(), seeds.to_string(), REDEX_LIMIT.to_string()];
        let output = Command::new("racket").args(words).output().expect("racket starts");
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).lines().last()?.parse::<f64>().ok()
    };
    [&fault.model].into_iter().chain(&fault.twin).filter_map(on_model).min_by(f64::total_cmp)
}

/// Prints the table. `redex` has a time for each fault, or is empty.
fn print_table(faults: &[Fault], runs: &[Vec<Success>], redex: &[Option<f64>]) {
    println!("| Model | Fault | Seeds | Programs | Size | Seconds | Redex: seconds |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut ours = Vec::new();
    for (index, (fault, runs)) in faults.iter().zip(runs).enumerate() {
        let seconds = median(runs.iter().map(|run| run.seconds));
        ours.push(seconds);
        let beside = match redex.get(index) {
            Some(Some(theirs)) => format!("{theirs:.3}"),
            Some(None) => format!("over {REDEX_LIMIT}"),
            None => String::new(),
        };
        println!(
            "| `{}` | {} | {} | {} | {} | {seconds:.2} | {beside} |",
            fault.name(),
            fault.says,
            runs.len(),
            median(runs.iter().map(|run| run.programs)),
            median(runs.iter().map(|run| run.size)),
        );
    }
    if !redex.is_empty() {
        let theirs: Vec<f64> = redex.iter().map(|seconds| seconds.unwrap_or(REDEX_LIMIT)).collect();
        let (our_sum, their_sum) = (ours.iter().sum::<f64>(), theirs.iter().sum::<f64>());
        println!(
            "\nIn all {our_sum:.1} s, and Redex at least {their_sum:.1} s: {:.1} times",
            their_sum / our_sum
        );
        println!(
            "The median ratio is {:.3}",
            median(theirs.iter().zip(&ours).map(|(theirs, ours)| theirs / ours))
        );
    }
}

fn main() -> ExitCode {
    let mut words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds = words.iter().find_map(|word| word.parse().ok()).unwrap_or(SEEDS);
    let is_alone = words.iter().any(|word| word == "alone");
    words.retain(|word| word != "alone" && word.parse::<u64>().is_err());
    let mut faults = toml::from_str::<Faults>(include_str!("faults.toml")).unwrap().fault;
    for word in &words {
        assert!(faults.iter().any(|fault| fault.name() == word), "there is no model `{word}`");
    }
    faults.retain(|fault| words.is_empty() || words.iter().any(|word| word == fault.name()));

    let folder = copy_of_checkers();
    let passes = in_parallel(&CHECKERS, |checker| fuzz(folder.path(), checker, 1)["verdict"] == "pass");
    let runs = in_parallel(&faults, |fault| hunt(fault, seeds));
    let redex = if is_alone { Vec::new() } else { in_parallel(&faults, |fault| redex_seconds(fault, seeds)) };
    print_table(&faults, &runs, &redex);

    let passed = passes.iter().filter(|passes| **passes).count();
    let found = runs.iter().map(Vec::len).sum();
    Floor::verdict(&[
        Floor::new("checkers with no fault that pass", share(passed, CHECKERS.len()), 1.0),
        Floor::new("runs that find the fault", share(found, faults.len() * seeds as usize), 1.0),
    ])
}
