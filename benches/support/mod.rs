//! What the benchmarks that run the command line share.

use std::process::{Command, ExitCode};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

/// This build, or the one that the variable `BIGSTEP` names.
pub fn bigstep() -> Command {
    Command::new(std::env::var_os("BIGSTEP").unwrap_or(env!("CARGO_BIN_EXE_bigstep").into()))
}

/// The JSON report of a run on one core.
pub fn report(command: &str, words: &[&str]) -> Value {
    report_of(&mut bigstep(), command, words)
}

pub fn report_of(bigstep: &mut Command, command: &str, words: &[&str]) -> Value {
    let output =
        bigstep.args([command, "--jobs", "1", "--json", "-"]).args(words).output().expect("bigstep starts");
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{words:?}: {}", String::from_utf8_lossy(&output.stderr)))
}

pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let results = Mutex::new(Vec::new());
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((index, item)) =
                    Some(next.fetch_add(1, Ordering::Relaxed)).and_then(|i| Some((i, items.get(i)?)))
                {
                    let result = work(item);
                    results.lock().unwrap().push((index, result));
                }
            });
        }
    });
    let mut results = results.into_inner().unwrap();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

pub fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole as f64
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).map_or(f64::NAN, |upper| (upper + values[(values.len() - 1) / 2]) / 2.0)
}

/// A share that must not fall below what has been reached.
pub struct Floor {
    what: &'static str,
    share: f64,
    least: f64,
}

impl Floor {
    pub fn new(what: &'static str, share: f64, least: f64) -> Floor {
        Floor { what, share, least }
    }

    /// Names each of `floors` that is not reached. A share of nothing reaches none.
    pub fn verdict(floors: &[Floor]) -> ExitCode {
        let missed: Vec<&Floor> =
            floors.iter().filter(|floor| floor.share.is_nan() || floor.share < floor.least).collect();
        for Floor { what, share, least } in &missed {
            eprintln!("{what}: {:.1}%, below the floor of {:.0}%", 100.0 * share, 100.0 * least);
        }
        if missed.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
