//! Measures the generator, the shrinker and the diagnosis on the planted faults, through the command line.
//!
//! `cargo bench --bench faults` prints the tables of docs/fault-finding.md. Arguments narrow it: `find`,
//! `peer`, `diagnose` or `pairs` choose a part, a number sets the seeds, and any other word selects faults by name.
//! A part that is run on all the faults fails below its floors.

mod support;

use std::process::{Command, ExitCode};

use bigstep_impls::faulty::{FAULTS, Fault, Faulty};
use bigstep_spec::{Expr, Rules};
use serde_json::Value;
use support::{Floor, in_parallel, median, report, share};

/// The bugs of benches/redex.rkt, under their names here.
const PEER: [&str; 7] = [
    "floor-division",
    "negative-is-false",
    "both-branches",
    "outermost-wins",
    "dynamic",
    "caller-shadows-closure",
    "arguments-see-parameters",
];

fn run(command: &str, faults: &str, more: &[&str]) -> Value {
    let stress =
        FAULTS.iter().any(|fault| fault.name == faults && fault.witness.is_empty()).then_some("--stress");
    report(command, &[&["--impl", &format!("faulty:{faults}")], more, stress.as_slice()].concat())
}

fn hunt(fault: &str, seeds: u64, more: &[&str]) -> Vec<Value> {
    let one = |seed: u64| {
        run("fuzz", fault, &[&["--first", "--programs", "20000", "--seed", &seed.to_string()], more].concat())
    };
    (1..=seeds).map(one).filter(|report| report["verdict"] == "fail").collect()
}

fn figures<'r>(reports: &'r [Value], key: &'r str) -> impl Iterator<Item = f64> {
    reports.iter().filter_map(move |report| report["findings"][0][key].as_f64())
}

fn find(faults: &[&Fault], seeds: u64) -> Vec<Floor> {
    println!(
        "| Fault | Seeds | Median programs | Most | Median seconds | Median size | Least known |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let mut medians = Vec::new();
    let mut minimal = 0;
    let mut sized = 0;
    let mut missed = 0;
    for (fault, reports) in faults.iter().zip(in_parallel(faults, |fault| hunt(fault.name, seeds, &[]))) {
        let least = fault.witness.parse::<Expr>().ok().map(|witness| witness.size() as f64);
        for report in reports.iter().filter(|report| report["findings"][0]["size"].as_f64() < least) {
            eprintln!("smaller than the least known: {} {}", fault.name, report["findings"][0]["program"]);
        }
        minimal += figures(&reports, "size").filter(|size| Some(*size) <= least).count();
        sized += least.map_or(0, |_| reports.len());
        missed += seeds as usize - reports.len();
        medians.push(median(figures(&reports, "found_after")));
        println!(
            "| `{}` | {} | {} | {} | {:.2} | {} | {} |",
            fault.name,
            reports.len(),
            medians[medians.len() - 1],
            figures(&reports, "found_after").fold(0.0, f64::max),
            median(reports.iter().filter_map(|report| report["seconds"].as_f64())),
            median(figures(&reports, "size")),
            least.map_or("unknown".into(), |size| size.to_string()),
        );
    }
    println!(
        "\n{} faults, {missed} runs that missed, median fault {} programs",
        faults.len(),
        median(medians.into_iter())
    );
    println!("{minimal} of {sized} witnesses have the least known size");
    let runs = faults.len() * seeds as usize;
    vec![
        Floor::new("runs that find the fault", share(runs - missed, runs), 1.0),
        Floor::new("witnesses of the least known size", share(minimal, sized), 0.93),
    ]
}

/// Both tools get well-typed programs of the level `funs`. A seed on which Redex misses counts as endless.
fn peer(seeds: u64) {
    const MOST: u32 = 3000;
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/redex.rkt");
    let runs = in_parallel(&(1..=seeds).collect::<Vec<_>>(), |seed| {
        let output =
            Command::new("racket").args([model, "hunt", &seed.to_string(), &MOST.to_string()]).output();
        let output = output.expect("racket starts");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).expect("the output is UTF-8")
    });
    println!("| Bug | Seeds | Programs | Seconds | Size | Redex: seeds | Programs | Seconds | Size |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (name, reports) in
        PEER.iter().zip(in_parallel(&PEER, |name| hunt(name, seeds, &["--level", "funs", "--well-typed"])))
    {
        let lines = runs.iter().flat_map(|run| run.lines()).filter_map(|line| line.strip_prefix(name));
        let found: Vec<Vec<f64>> = lines
            .map(|line| line.split_whitespace().map(|word| word.parse().expect("a number")).collect())
            .collect();
        let column = |index: usize| found.iter().map(move |row| row[index]);
        let with_misses =
            |index| median(column(index).chain(std::iter::repeat(f64::INFINITY)).take(seeds as usize));
        println!(
            "| `{name}` | {} | {} | {:.2} | {} | {} | {} | {:.1} | {} |",
            reports.len(),
            median(figures(&reports, "found_after")),
            median(reports.iter().filter_map(|report| report["seconds"].as_f64())),
            median(figures(&reports, "size")),
            found.len(),
            with_misses(0),
            with_misses(1),
            median(column(2)),
        );
    }
}

fn names(report: &Value) -> Vec<&str> {
    let mut names: Vec<&str> =
        report["explained_by"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    names.sort_unstable();
    names
}

fn diagnose(faults: &[&Fault]) -> Vec<Floor> {
    let mut catalogued = 0;
    let mut named = 0;
    let mut misnamed = 0;
    let mut ranks = [0; 2];
    let mut single = 0;
    for (fault, report) in faults.iter().zip(in_parallel(faults, |fault| run("check", fault.name, &[]))) {
        let findings = report["findings"].as_array().expect("a report has findings");
        let rules = findings.first().and_then(|finding| finding["rules"].as_array()).into_iter().flatten();
        let rank = rules.filter_map(Value::as_str).position(|rule| fault.breaks.contains(&rule));
        let has_name = findings.iter().any(|finding| !finding["instead"].is_null());
        single += usize::from(findings.len() == 1);
        let right = if fault.breaks.is_empty() {
            catalogued += 1;
            named += usize::from(names(&report) == [fault.name]);
            names(&report) == [fault.name]
        } else {
            misnamed += usize::from(has_name);
            ranks = [ranks[0] + usize::from(rank == Some(0)), ranks[1] + usize::from(rank.is_some())];
            !has_name && rank == Some(0)
        };
        if !right || findings.len() != 1 {
            let all: Vec<String> = findings
                .iter()
                .map(|f| format!("{} {} {:.60}", f["cause"], f["rules"], f["program"].to_string()))
                .collect();
            println!("{}: {}", fault.name, all.join("; "));
        }
    }
    let others = faults.len() - catalogued;
    println!(
        "\n{named} of {catalogued} catalogued faults are named; {misnamed} of {others} others get a name"
    );
    println!(
        "the broken rule is first for {} of those {others}, and in the first three for {}",
        ranks[0], ranks[1]
    );
    println!("{single} of {} faults give exactly one finding\n", faults.len());
    vec![
        Floor::new("catalogued faults that are named", share(named, catalogued), 1.0),
        Floor::new("other faults that get no name", share(others - misnamed, others), 1.0),
        Floor::new("other faults whose rule is first", share(ranks[0], others), 0.75),
        Floor::new("other faults whose rule is in the first three", share(ranks[1], others), 0.9),
        Floor::new("faults that give one finding", share(single, faults.len()), 0.94),
    ]
}

/// Every tenth pair of catalogued faults that fit into one interpreter and whose rules combine.
fn pairs(faults: &[&Fault]) -> Vec<Floor> {
    let known: Vec<&str> =
        faults.iter().filter(|fault| fault.breaks.is_empty()).map(|fault| fault.name).collect();
    let all = known
        .iter()
        .enumerate()
        .flat_map(|(index, a)| known[index + 1..].iter().map(move |b| format!("{},{}", a.min(b), a.max(b))));
    let compatible: Vec<String> =
        all.filter(|pair| Faulty::named(pair).is_ok() && Rules::named(pair).is_ok()).collect();
    let sample: Vec<&String> = compatible.iter().step_by(10).collect();
    let mut right = 0;
    for (pair, report) in
        sample.iter().zip(in_parallel(&sample, |pair| run("check", pair, &["--programs", "3000"])))
    {
        if names(&report).join(",") == **pair {
            right += 1;
        } else {
            let causes: Vec<String> =
                report["findings"].as_array().into_iter().flatten().map(|f| f["cause"].to_string()).collect();
            println!("{pair}: {} {}", report["explained_by"], causes.join(" "));
        }
    }
    println!(
        "\n{right} of {} pairs are named, in a sample of {} compatible ones",
        sample.len(),
        compatible.len()
    );
    vec![Floor::new("pairs that are named", share(right, sample.len()), 0.92)]
}

fn main() -> ExitCode {
    let mut words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds = words.iter().find_map(|word| word.parse().ok()).unwrap_or(10);
    let parts: Vec<String> =
        words.extract_if(.., |word| ["find", "peer", "diagnose", "pairs"].contains(&&**word)).collect();
    words.retain(|word| word.parse::<u64>().is_err());
    let faults: Vec<&Fault> = FAULTS
        .iter()
        .filter(|fault| words.is_empty() || words.iter().any(|word| word == fault.name))
        .collect();
    for word in &words {
        assert!(faults.iter().any(|fault| fault.name == word), "there is no part or fault `{word}`");
    }
    let wanted = |part: &str| parts.is_empty() || parts.iter().any(|chosen| chosen == part);
    let mut floors = Vec::new();
    if wanted("find") {
        floors.extend(find(&faults, seeds));
    }
    if wanted("peer") {
        peer(seeds);
    }
    if wanted("diagnose") {
        floors.extend(diagnose(&faults));
    }
    if wanted("pairs") {
        floors.extend(pairs(&faults));
    }
    // The floors are shares of all the faults, and say nothing of a chosen few.
    if words.is_empty() { Floor::verdict(&floors) } else { ExitCode::SUCCESS }
}
