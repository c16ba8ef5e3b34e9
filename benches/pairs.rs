//! Lists the legal pairs of a part and a construct that 20,000 programs of `fuzz` never have.
//!
//! `cargo bench --bench pairs` prints the table of docs/machinery.md, and fails below a floor. Names of languages narrow
//! it, and then the missing pairs are listed.

#[expect(dead_code, reason = "this benchmark judges no target")]
mod support;

use std::process::ExitCode;

use bigstep_spec::Language;
use support::{Floor, bigstep, in_parallel, share};

const FLOOR: f64 = 0.98;

struct Pairs {
    legal: usize,
    missing: Vec<String>,
}

fn pairs(language: &str) -> Pairs {
    let words = ["gen", "--stats", "--errors", "--programs", "20000", "--language", language];
    // Where types are part of the language, many pairs can stand only in a program that has none.
    let is_typed = Language::open(language, "".as_ref()).is_ok_and(|language| language.is_typed);
    let output = bigstep().args(words).args(is_typed.then_some("--types")).output().expect("bigstep starts");
    let statistics = String::from_utf8_lossy(&output.stdout);
    let summary = statistics.lines().find_map(|line| line.strip_prefix("legal pairs"));
    let legal = summary.and_then(|summary| summary.split(',').next()?.trim().parse().ok());
    let missing = statistics.lines().skip_while(|line| !line.starts_with("pairs that no program has"));
    Pairs {
        legal: legal.unwrap_or_else(|| panic!("{language}: {}", String::from_utf8_lossy(&output.stderr))),
        missing: missing.skip(1).map(str::to_owned).collect(),
    }
}

fn main() -> ExitCode {
    let named: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let languages = if named.is_empty() { Language::built_in() } else { named.clone() };
    let all = in_parallel(&languages, |language| pairs(language));
    println!("| Language | Legal pairs | Missing | Occur |\n|---|--:|--:|--:|");
    let mut floors = Vec::new();
    for (language, Pairs { legal, missing }) in languages.iter().zip(&all) {
        let occurring = share(legal - missing.len(), *legal);
        println!("| {language} | {legal} | {} | {:.1}% |", missing.len(), 100.0 * occurring);
        floors.push(Floor::new("the legal pairs that occur in a language", occurring, FLOOR));
    }
    if !named.is_empty() {
        all.iter().flat_map(|pairs| &pairs.missing).for_each(|pair| println!("{pair}"));
    }
    Floor::verdict(&floors)
}
