//! Measures the diagnosis on targets with five faults at once. This program is two of those targets too.
//!
//! `cargo bench --bench diagnosis` prints a table of docs/fault-finding.md, and fails below its floors. Arguments narrow
//! it: a language, a number of targets, or `seed N` for other targets. `list` shows each finding. The variable `BIGSTEP`
//! names another build to measure.

mod score;
#[path = "../support/mod.rs"]
#[expect(dead_code, reason = "this benchmark starts bigstep in folders of its own")]
mod support;
mod targets;

use std::process::ExitCode;

use oorandom::Rand32;
use score::{Score, matters};
use support::{Floor, share};
use targets::{Fault, REQUESTS, Target};

const LANGUAGES: [&str; 3] = ["simpl", "lox", "python"];
const FAULTS_AT_ONCE: usize = 5;
const TARGETS: usize = 4;
const PROGRAMS: &str = "10000";

/// A target in which no fault masks another wholly.
fn choose<'f>(language: &'f str, faults: &'f [Fault], random: &mut Rand32) -> Target<'f> {
    let mut target = Target { language, faults: Vec::new() };
    while target.faults.len() < FAULTS_AT_ONCE {
        let next = &faults[random.rand_range(0..faults.len() as u32) as usize];
        if target.faults.iter().any(|fault| fault.name == next.name) {
            continue;
        }
        target.faults.push(next);
        if !(target.exists() && target.faults.iter().all(|fault| matters(&target, fault, &fault.witness))) {
            target.faults.pop();
        }
    }
    target
}

fn check(target: &Target) -> (Score, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let command = target.command();
    let mut words = vec!["--mode", "jsonl", "--programs", PROGRAMS, "--language", target.language, "--"];
    words.extend(command.iter().map(String::as_str));
    let report = support::report_of(support::bigstep().current_dir(&folder), "check", &words);
    score::score(target, &report, std::fs::metadata(folder.path().join(REQUESTS)).unwrap().len())
}

fn measure(language: &str, count: usize, seed: u64, lists: bool) -> Score {
    let faults = targets::faults(language);
    let mut random = Rand32::new(seed);
    let targets: Vec<Target> = (0..count).map(|_| choose(language, &faults, &mut random)).collect();
    let results = support::in_parallel(&targets, check);
    if lists {
        for (target, (score, lines)) in targets.iter().zip(&results) {
            println!("{}: {} programs, {} requests", target.names(), score.programs, score.requests);
            lines.iter().for_each(|line| println!("    {line}"));
        }
    }
    results.into_iter().fold(Score::default(), |total, (score, _)| total + score)
}

struct Figures {
    found: f64,
    findings_per_fault: f64,
    new_programs: f64,
    with_rule: f64,
    rule_is_broken: f64,
    nodes: f64,
}

impl Figures {
    fn of(score: Score) -> Figures {
        Figures {
            found: share(score.found, score.faults),
            findings_per_fault: share(score.findings, score.found),
            new_programs: score.programs as f64 / score.requests as f64,
            with_rule: share(score.blaming, score.findings),
            rule_is_broken: share(score.blaming_rightly, score.blaming),
            nodes: score.nodes as f64 / score.witnessed as f64,
        }
    }

    fn floors(&self) -> [Floor; 5] {
        [
            Floor::new("faults that have a finding", self.found, 0.95),
            Floor::new("findings that are no repeats", 1.0 / self.findings_per_fault, 1.0 / 1.1),
            Floor::new("requests that are new programs", self.new_programs, 0.8),
            Floor::new("findings with a rule in the headline", self.with_rule, 0.7),
            Floor::new("rules in a headline that are broken", self.rule_is_broken, 0.9),
        ]
    }

    fn print(&self, name: &str) {
        println!(
            "| {name} | {:.0}% | {:.2} | {:.0}% | {:.0}% | {:.0}% | {:.1} |",
            100.0 * self.found,
            self.findings_per_fault,
            100.0 * self.new_programs,
            100.0 * self.with_rule,
            100.0 * self.rule_is_broken,
            self.nodes
        );
    }
}

fn main() -> ExitCode {
    let mut words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let [first, language, faults] = &words[..]
        && first == "serve"
    {
        targets::serve(language, faults);
        return ExitCode::SUCCESS;
    }
    let seed = match words.iter().position(|word| word == "seed") {
        Some(at) => words.remove(at + 1).parse().expect("a number follows `seed`"),
        None => 0,
    };
    let count = words.iter().find_map(|word| word.parse().ok()).unwrap_or(TARGETS);
    for word in words.iter().filter(|word| word.parse::<usize>().is_err()) {
        assert!(
            LANGUAGES.iter().chain(&["seed", "list"]).any(|known| known == word),
            "unknown argument `{word}`"
        );
    }
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let chosen = LANGUAGES.into_iter().filter(|language| has(language) || !LANGUAGES.into_iter().any(has));
    let scores: Vec<(&str, Score)> =
        chosen.map(|language| (language, measure(language, count, seed, has("list")))).collect();
    println!(
        "| Language | Faults found | Findings for each | New programs | With a rule | Rule is right | Nodes |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (language, score) in &scores {
        Figures::of(*score).print(&format!("`{language}`"));
    }
    let total = Figures::of(scores.iter().fold(Score::default(), |total, (_, score)| total + *score));
    total.print("All");
    assert!(scores.iter().all(|(_, score)| score.false_alarms == 0), "a finding shows no planted fault");
    // The floors are those of the whole table.
    if words.iter().all(|word| word == "list") { Floor::verdict(&total.floors()) } else { ExitCode::SUCCESS }
}
