//! Measures what a command costs that needs a process for each program. This program is that command too.
//!
//! Arguments choose parts: `first`, `cores` or `packing`. Any other word selects faults by name, and lists them.

#[expect(dead_code, reason = "this benchmark has no floors, and chooses its own number of jobs")]
mod support;

use std::io::Write;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use bigstep_impls::faulty::{FAULTS, Faulty};
use bigstep_impls::lox::{self, Faults, Stop};
use serde_json::Value;

/// Each start adds a byte to this file.
const STARTS: &str = "starts";

/// Runs the program in `file` with a fault, after the time that a start takes. It works for that time, as a real start does.
fn interpret([language, fault, milliseconds, file]: [&str; 4]) -> ExitCode {
    let began = Instant::now();
    let text = std::fs::read_to_string(file).unwrap();
    std::fs::File::options().append(true).create(true).open(STARTS).unwrap().write_all(b".").unwrap();
    while began.elapsed() < Duration::from_millis(milliseconds.parse().unwrap()) {}
    let (output, stop) = if language == "lox" {
        lox::run(&text, Faults::named(fault).unwrap())
    } else {
        let faulty = if fault.is_empty() { Faulty::default() } else { Faulty::named(fault).unwrap() };
        faulty
            .run(&text.parse().unwrap())
            .map_or((String::new(), Some(Stop::Fuel)), |outcome| (format!("{outcome}\n"), None))
    };
    print!("{output}");
    match stop {
        None => ExitCode::SUCCESS,
        Some(Stop::Static) => ExitCode::from(65),
        Some(Stop::Crash) => std::process::abort(),
        // A program with no end overflows the stack of most interpreters.
        Some(Stop::Runtime | Stop::Fuel) => ExitCode::from(70),
    }
}

/// The report, the starts and the seconds of one run.
fn run(line: &str, language: &str, fault: &str, milliseconds: u64) -> (Value, u64, f64) {
    std::fs::write(STARTS, "").unwrap();
    let mut command = support::bigstep();
    let began = Instant::now();
    command
        .args(line.split_whitespace())
        .args(["--json", "-", "--language", language, "--"])
        .arg(std::env::current_exe().unwrap());
    let output =
        command.args(["interpret", language, fault, &milliseconds.to_string(), "{}"]).output().unwrap();
    let report = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{fault}: {}", String::from_utf8_lossy(&output.stderr)));
    (report, std::fs::metadata(STARTS).unwrap().len(), began.elapsed().as_secs_f64())
}

fn first(selected: &[&String]) {
    // A fault with no witness needs --stress, and one that substitutes has no assignment.
    let core = FAULTS.iter().filter(|fault| !fault.witness.is_empty()).map(|fault| fault.name).collect();
    for (language, mut faults) in
        [("simpl", core), ("lox", lox::FAULTS.iter().map(|fault| fault.name).collect::<Vec<_>>())]
    {
        faults.retain(|name| selected.is_empty() || selected.iter().any(|word| name.contains(*word)));
        let one = |fault: &&str| {
            let lacks = Faulty::named(fault)
                .is_ok_and(|faulty| language == "simpl" && faulty.features() != bigstep_spec::Features::ALL);
            let (report, starts, _) = run(
                if lacks { "check --first --without assign" } else { "check --first" },
                language,
                fault,
                0,
            );
            let finding = &report["findings"][0];
            if !selected.is_empty() {
                println!(
                    "{fault}: {starts} starts, {} after {} programs: {}",
                    finding["cause"], finding["found_after"], finding["program"]
                );
            }
            if finding.is_null() { u64::MAX } else { starts }
        };
        let mut starts: Vec<u64> = faults.iter().map(one).collect();
        starts.sort_unstable();
        let within = starts.iter().filter(|count| **count <= 80).count();
        let missed = starts.iter().filter(|count| **count == u64::MAX).count();
        if let Some(median) = starts.get(starts.len() / 2) {
            println!(
                "{language}: {} faults, median {median} starts, mean {}, {within} within 80, {missed} not found",
                starts.len(),
                starts[..starts.len() - missed].iter().sum::<u64>() / (starts.len() - missed).max(1) as u64
            );
        }
    }
}

fn cores() {
    const MILLISECONDS: u64 = 20;
    for language in ["simpl", "lox"] {
        let (report, starts, seconds) = run("check", language, "", MILLISECONDS);
        assert_eq!(report["verdict"], "pass");
        std::fs::write("program", if language == "lox" { "print 1;" } else { "1" }).unwrap();
        let mut one = Command::new(std::env::current_exe().unwrap());
        let began = Instant::now();
        one.args(["interpret", language, "", &MILLISECONDS.to_string(), "program"]);
        (0..starts).for_each(|_| assert!(one.output().unwrap().status.success()));
        let alone = began.elapsed().as_secs_f64();
        println!(
            "{language}: {seconds:.1} s, and its {starts} starts one by one {alone:.1} s: {:.2}",
            seconds / alone
        );
    }
}

fn packing() {
    let (report, starts, seconds) = run("fuzz --time 30 --jobs 1", "lox", "", 500);
    assert_eq!(report["verdict"], "pass");
    let rate = report["programs"].as_f64().unwrap() / seconds;
    println!(
        "{} programs in {starts} starts and {seconds:.1} s: {:.1} times the 2 a second of one a process",
        report["programs"],
        rate / 2.0
    );
}

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    if let [first, language, fault, milliseconds, file] = &words[..]
        && first == "interpret"
    {
        return interpret([language, fault, milliseconds, file].map(String::as_str));
    }
    let scratch = tempfile::tempdir().unwrap();
    std::env::set_current_dir(scratch.path()).unwrap();
    let words = words.iter().filter(|word| !word.starts_with('-'));
    let (chosen, selected): (Vec<&String>, Vec<&String>) =
        words.partition(|word| ["first", "cores", "packing"].contains(&word.as_str()));
    let parts: [(&str, &dyn Fn()); 3] =
        [("first", &|| first(&selected)), ("cores", &cores), ("packing", &packing)];
    for (name, part) in
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name))
    {
        println!("\n## {name}");
        part();
    }
    ExitCode::SUCCESS
}
