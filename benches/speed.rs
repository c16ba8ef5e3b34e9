//! Measures the table of docs/performance.md. Each figure is a ratio within this run, or a plain size or time.
//!
//! `cargo bench --bench speed` needs `racket`, `python3`, GNU `time`, and the path of a built clox in `CLOX`. Arguments
//! choose parts: `peer`, `oracle`, `lox`, `jobs`, `lines`, `start`, `memory`, `scale`.

use std::fs::File;
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use bigstep_generate::{ERROR_PERCENT, Profile};
use bigstep_impls::Interpreter;
use bigstep_spec::{Expr, Language, Limits, Rules};

// As in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const BIGSTEP: &str = env!("CARGO_BIN_EXE_bigstep");
const TURNS: usize = 5;
const FUZZ: &str = "fuzz --impl lexical --level funs --size 35";

fn bigstep(line: &str) -> Command {
    let mut command = Command::new(BIGSTEP);
    command.args(line.split_whitespace());
    command
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("the output is UTF-8")
}

/// The median time of some runs, in seconds.
fn timed<R>(runs: usize, mut work: impl FnMut() -> R) -> f64 {
    let one = |_| {
        let began = Instant::now();
        black_box(work());
        began.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..runs).map(one).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

fn peak_megabytes(line: &str) -> f64 {
    let mut command = Command::new("time");
    let run =
        command.args(["-f", "%M", BIGSTEP]).args(line.split_whitespace()).stdout(Stdio::null()).output();
    let text = String::from_utf8(run.expect("GNU time starts").stderr).expect("the output is UTF-8");
    text.lines().last().unwrap_or("").parse::<f64>().unwrap_or_else(|_| panic!("{line}: {text}")) / 1024.0
}

fn rate(jobs: u32, runs: usize) -> f64 {
    500_000.0 / timed(runs, || output(&mut bigstep(&format!("{FUZZ} --programs 500000 --jobs {jobs}"))))
}

fn peer() {
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/redex.rkt");
    let mut ours = 0.0;
    let mut redex = 0.0;
    let mut size = 0.0;
    // Taking turns spreads the machine's noise over both.
    for _ in 0..TURNS {
        let text = output(Command::new("racket").args([model, "rate", "8"]));
        let figures: Vec<f64> = text.split_whitespace().map(|word| word.parse().expect("a number")).collect();
        ours += rate(1, 1);
        redex += figures[0];
        size += figures[1];
    }
    let [ours, redex, size] = [ours, redex, size].map(|sum| sum / TURNS as f64);
    println!("{ours:.0} programs/s; Redex {redex:.1}/s at {size:.1} nodes: {:.0} times", ours / redex);
}

fn oracle() {
    let interpreter = Interpreter::named("lexical").expect("it is built in").run;
    let limits = Limits { steps: 20_000, depth: 160, integer_bits: 256, ..Limits::DEFAULT };
    let by_rules = |program: &Expr| Rules::lexical().run(program, &limits).ok().map(|run| run.outcome);
    for level in ["funs", "full"] {
        let profile = Profile {
            features: Language::core().level(level).expect("a level"),
            size: Some(35),
            ..Profile::default()
        };
        let mut rules = 0.0;
        let mut hand = 0.0;
        let made = |k| profile.numbered(1, k);
        let fit: Vec<u64> = (0..300_000).filter(|k| by_rules(&made(*k)).is_some()).collect();
        // As in a run, each group is new and in the cache. Taking turns spreads the machine's noise over both.
        for group in fit.chunks(32) {
            let programs: Vec<Expr> = group.iter().copied().map(made).collect();
            let all = |run: &dyn Fn(&Expr) -> _| timed(1, || programs.iter().filter_map(run).count());
            rules += all(&by_rules);
            hand += all(&interpreter);
        }
        let each = 1e6 / fit.len() as f64;
        let ratio = rules / hand;
        println!(
            "level {level}: oracle {:.2} us, interpreter {:.2} us: {ratio:.2} times",
            rules * each,
            hand * each
        );
    }
}

fn lox() {
    const ROUNDS: u64 = 500;
    const PROGRAMS: u64 = 100;
    let Some(clox) = std::env::var_os("CLOX") else {
        return println!("not measured: set CLOX to the path of a built clox");
    };
    std::fs::write("empty.lox", "").expect("the folder can be written");
    let language = Language::open("lox", Path::new("")).expect("it is built in");
    let rules = Rules::chosen(language, "").expect("its rules");
    let features = language.level("full").expect("a level");
    let profile =
        Profile { language, features, error_percent: ERROR_PERCENT, untyped: true, ..Profile::default() };
    let limits = Limits { steps: 40_000, depth: 600, ..Limits::DEFAULT };
    let is_judged = |number: &u64| {
        let program = profile.numbered(1, *number);
        language.grammar.check(&program, language.sort).is_ok()
            && rules.run(&program, &limits).is_ok_and(|run| !run.outcome.is_unspecified())
    };
    let mut judging = 0.0;
    let mut starts = 0.0;
    let mut judged = 0;
    for round in 0..ROUNDS {
        judging +=
            timed(1, || judged += (round * PROGRAMS..(round + 1) * PROGRAMS).filter(is_judged).count());
        starts += timed(9, || output(Command::new(&clox).arg("empty.lox")));
    }
    let each = 1e6 * judging / judged as f64;
    let start = 1e6 * starts / ROUNDS as f64;
    println!("a program {each:.0} us, a start of clox {start:.0} us: {:.3}", each / start);
}

fn jobs() {
    let one = rate(1, 3);
    let two = rate(2, 3);
    println!("one job {one:.0}/s, two jobs {two:.0}/s: {:.2} times", two / one);
}

fn lines() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/impls/examples/interp.py");
    let fuzz = || bigstep("fuzz --syntax json --mode lines --programs 50000 --jobs 1 --");
    output(fuzz().args(["sh", "-c", "tee -a sent | python3 \"$0\"", example]));
    let piped =
        || output(Command::new("python3").arg(example).stdin(File::open("sent").expect("tee wrote it")));
    // Taking turns spreads the machine's noise over both.
    let mut alone = 0.0;
    let mut checked = 0.0;
    for _ in 0..7 {
        alone += timed(1, piped) / 7.0;
        checked += timed(1, || output(fuzz().args(["python3", example]))) / 7.0;
    }
    println!("piped {alone:.2} s, under bigstep {checked:.2} s: {:.0}%", 100.0 * alone / checked);
}

fn start() {
    println!("`eval -e 1` {:.1} ms", 1000.0 * timed(201, || output(&mut bigstep("eval -e 1"))));
}

fn memory() {
    for (interpreter, count) in [("lexical", 1_000_000), ("lox", 100_000)] {
        let [short, long] = [count, 10 * count]
            .map(|count| peak_megabytes(&format!("fuzz --impl {interpreter} --programs {count}")));
        println!("{interpreter}: {short:.0} MB for {count} programs, and {long:.0} MB for ten times as many");
    }
}

fn scale() {
    let shapes: [(&str, &dyn Fn(usize) -> String); 3] = [
        ("nested lets", &|nodes| {
            format!("let x = 0 in {}x{} end", "let x = x + 1 in ".repeat(nodes / 4), " end".repeat(nodes / 4))
        }),
        ("one sum", &|nodes| vec!["1"; nodes / 2].join(" + ")),
        ("generated", &|nodes| output(&mut bigstep(&format!("gen --programs 1 --size {nodes}")))),
    ];
    for (shape, text) in shapes {
        for (file, nodes) in [("small.simpl", 30_000), ("large.simpl", 300_000)] {
            std::fs::write(file, text(nodes)).expect("the folder can be written");
        }
        // Each of these reads the program too.
        for command in ["convert --to json", "type", "eval"] {
            let [small, large] = ["small", "large"].map(|size| {
                let line = format!("{command} {size}.simpl");
                (timed(9, || output(&mut bigstep(&line))), peak_megabytes(&line))
            });
            let time = large.0 / small.0;
            let memory = large.1 / small.1;
            println!(
                "{shape}, {command}: {time:.1} times the time ({:.0} ms), {memory:.1} times the memory",
                large.0 * 1000.0
            );
        }
    }
}

fn main() {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    std::env::set_current_dir(Path::new(scratch.path())).expect("it can be entered");
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 8] = [
        ("peer", peer),
        ("oracle", oracle),
        ("lox", lox),
        ("jobs", jobs),
        ("lines", lines),
        ("start", start),
        ("memory", memory),
        ("scale", scale),
    ];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("\n## {name}");
            part();
        }
    }
}
