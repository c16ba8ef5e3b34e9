//! No harmless habit changes the verdict on a right target or on a faulty one. This program is the target
//! too.
//!
//! Each habit is tried in one mode, with a language and a fault that a seed picks. `cargo test --test habits
//! -- modes` tries it in each mode that it suits, and adds pairs of habits. `-- all` does that in every
//! language, and `-- seed N` picks others.

mod interpreter;
#[path = "../support/mod.rs"]
mod support;

use std::sync::Mutex;

use interpreter::MARKER;
use support::{Folder, each};

const EVERY_MODE: &[&str] = &["each", "lines", "batch", "jsonl"];
/// In `jsonl` mode, the reply says what is output and what is an error.
const UNFRAMED: &[&str] = &["each", "lines", "batch"];

const HABITS: [(&str, &[&str]); 25] = [
    ("colour", EVERY_MODE),
    ("crlf", EVERY_MODE),
    ("banner", EVERY_MODE),
    ("stderr-banner", EVERY_MODE),
    ("farewell", EVERY_MODE),
    ("timing", EVERY_MODE),
    ("stderr-timing", EVERY_MODE),
    ("stderr-on-success", EVERY_MODE),
    ("warnings", EVERY_MODE),
    ("slow-start", EVERY_MODE),
    ("blank-line", UNFRAMED),
    ("echo", UNFRAMED),
    ("tree-line", UNFRAMED),
    ("type-line", UNFRAMED),
    ("nil-footer", UNFRAMED),
    ("debug-lines", UNFRAMED),
    ("german", UNFRAMED),
    ("quotes-source", UNFRAMED),
    ("quiet-stderr", UNFRAMED),
    ("late-stderr", UNFRAMED),
    ("relayed-stderr", UNFRAMED),
    ("stack-traces", UNFRAMED),
    ("prompt", &["lines"]),
    ("counter", &["lines"]),
    ("buffers", &["lines"]),
];
const PAIRS: usize = 30;

/// Each language, with a program that prints a number and one that fails. `N` stands for the marker.
const LANGUAGES: [(&str, &str, &str); 8] = [
    ("simpl", "N", "N / 0"),
    ("lox", "print N;", "print N; -nil;"),
    ("monkey", "N", "N + true"),
    ("mal", "N", "(N)"),
    ("eopl", "N", "(N 1)"),
    ("javascript", "console.log(N);", "console.log(N); null.a;"),
    ("python", "print(N)", "print(N // 0)"),
    ("lua", "print(N)", "print(N); print(-nil)"),
];
const FAULTS: [&str; 4] = ["hides-error", "fails-wrongly", "prints-less", "prints-more"];

/// Habits, mode, language and fault, where the verdict turns on more than one habit or on timing.
const HARD_CASES: [(&str, &str, &str, &str); 10] = [
    ("late-stderr", "lines", "mal", "fails-wrongly"),
    ("late-stderr", "batch", "simpl", "fails-wrongly"),
    ("late-stderr", "each", "lox", "fails-wrongly"),
    ("late-stderr,stderr-timing", "lines", "lua", "fails-wrongly"),
    ("late-stderr,stderr-banner", "lines", "lox", "hides-error"),
    ("late-stderr,stderr-on-success", "each", "lua", "hides-error"),
    ("relayed-stderr", "lines", "lox", "fails-wrongly"),
    ("relayed-stderr", "batch", "monkey", "fails-wrongly"),
    ("prompt", "lines", "python", "prints-less"),
    ("german", "lines", "python", "hides-error"),
];

#[derive(Debug)]
struct Case {
    habits: String,
    mode: &'static str,
    language: usize,
    fault: &'static str,
    seed: usize,
}

/// A linear congruential generator, which is random enough to deal out cases.
struct Dealer(u64);

impl Dealer {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn case(&mut self, habits: &str, mode: &'static str, language: usize) -> Case {
        Case {
            habits: habits.into(),
            mode,
            language,
            fault: FAULTS[self.below(FAULTS.len())],
            seed: self.below(1000),
        }
    }
}

/// Each habit in one of its modes. The modes and the languages take turns.
fn one_case_for_each_habit(seed: u64) -> Vec<Case> {
    let mut dealer = Dealer(seed);
    let numbered = HABITS.into_iter().enumerate();
    numbered
        .map(|(turn, (habit, modes))| dealer.case(habit, modes[turn % modes.len()], turn % LANGUAGES.len()))
        .collect()
}

fn cases_in_every_mode(seed: u64, in_every_language: bool) -> Vec<Case> {
    let mut dealer = Dealer(seed);
    let mut cases = Vec::new();
    let mut turn = dealer.below(LANGUAGES.len());
    let count = if in_every_language { LANGUAGES.len() } else { 1 };
    for (habit, modes) in HABITS {
        for mode in modes {
            cases.extend(
                (turn..turn + count).map(|language| dealer.case(habit, mode, language % LANGUAGES.len())),
            );
            turn += 1;
        }
        // With four modes, each mode would otherwise meet only two of the eight languages.
        turn += 1;
    }
    let singles = cases.len();
    while cases.len() < singles + PAIRS * count {
        let [(first, modes), (second, other_modes)] = [(); 2].map(|()| HABITS[dealer.below(HABITS.len())]);
        let mode = modes[dealer.below(modes.len())];
        let language = dealer.below(LANGUAGES.len());
        if first != second && other_modes.contains(&mode) {
            cases.push(dealer.case(&format!("{first},{second}"), mode, language));
        }
    }
    for (habits, mode, name, fault) in HARD_CASES {
        let language = LANGUAGES.iter().position(|language| language.0 == name).unwrap();
        cases.push(Case { fault, ..dealer.case(habits, mode, language) });
    }
    cases
}

impl Case {
    /// The arguments that name the target, with these further `traits`.
    fn target(&self, traits: &str) -> String {
        let Case { habits, mode, .. } = self;
        let language = LANGUAGES[self.language].0;
        let me = std::env::current_exe().unwrap();
        let file = if matches!(*mode, "each" | "batch") { "{}" } else { "" };
        let me = shlex::try_quote(me.to_str().unwrap()).unwrap();
        format!(
            "--language {language} --mode {mode} --jobs 1 -- {me} serve {language} {mode} {habits},{traits} {file}"
        )
    }

    fn check(&self) {
        let folder = Folder::new();
        let programs = if matches!(self.mode, "lines" | "jsonl") { 60 } else { 15 };
        let (language, prints, fails) = LANGUAGES[self.language];
        let program = if self.fault == "hides-error" { fails } else { prints }.replace('N', MARKER);
        // Hardly a generated Python program fits on a line, but some of the corpus do.
        let command = if (language, self.mode) == ("python", "lines") { "check" } else { "fuzz" };
        let passed = folder.report(
            &format!("{command} --first --programs {programs} --seed {} {}", self.seed, self.target("")),
            0,
        );
        assert_eq!(passed["failures"], 0);
        let found = folder.report(&format!("check --first -e '{program}' {}", self.target(self.fault)), 1);
        let is_unsteady = |kind: &String| ["intermittent", "needs-history"].contains(&kind.as_str());
        assert!(
            found["failures"] == 1 && !each(&found, "kind").iter().any(is_unsteady),
            "{}",
            found["findings"]
        );
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let after = |word: &str| arguments.iter().skip_while(|argument| *argument != word).nth(1);
    match arguments.first().map(String::as_str) {
        Some("serve") => return interpreter::serve(&arguments[1..]),
        Some("late") => return interpreter::write_late(&arguments[1]),
        Some("relay") => return interpreter::relay(),
        // Any other word is the name of a test that Cargo was asked for, and which is elsewhere.
        Some(word) if !["all", "modes", "seed"].contains(&word) && !word.starts_with('-') => return,
        _ => {}
    }
    let seed = after("seed").map_or(0, |seed| seed.parse().unwrap());
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let cases = if has("modes") || has("all") {
        cases_in_every_mode(seed, has("all"))
    } else {
        one_case_for_each_habit(seed)
    };
    let count = cases.len();
    let waiting = Mutex::new(cases.into_iter());
    let next = || waiting.lock().unwrap().next();
    let work = || {
        let failed =
            std::iter::from_fn(next).filter(|case| std::panic::catch_unwind(|| case.check()).is_err());
        failed.collect::<Vec<Case>>()
    };
    let failed: Vec<Case> = std::thread::scope(|scope| {
        let workers = [(); 3].map(|()| scope.spawn(work));
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(failed.is_empty(), "a habit has changed the verdict in {failed:#?}");
    println!("no habit changes a verdict in {count} cases");
}
