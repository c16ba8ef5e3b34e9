//! Finds the signs of a crash in a target's output. Here a sign is a named pattern, which `crashes.toml` lists.
//! The host language is the one in which the target is written.

use std::sync::LazyLock;

use regex::Regex;
use serde::Deserialize;

#[derive(Deserialize)]
struct CrashSign {
    name: String,
    pattern: String,
}

/// The lists of `crashes.toml`: what is a crash for any target, the stack traces of host languages, and their reports of
/// a full stack.
#[derive(Deserialize)]
struct Signs {
    always: Vec<CrashSign>,
    trace: Vec<CrashSign>,
    overflow: Vec<CrashSign>,
}

/// Each sign's name, with its pattern.
type Compiled = Vec<(String, Regex)>;

fn compile(signs: Vec<CrashSign>) -> Compiled {
    let compile =
        |sign: CrashSign| (sign.name, Regex::new(&sign.pattern).expect("the tests use these patterns"));
    signs.into_iter().map(compile).collect()
}

fn signs() -> Signs {
    toml::from_str(include_str!("crashes.toml")).expect("the tests read this file")
}

fn find(signs: &'static Compiled, lines: &[&str]) -> Option<&'static str> {
    let found = signs.iter().find(|(_, pattern)| lines.iter().any(|line| pattern.is_match(line)));
    found.map(|(name, _)| name.as_str())
}

/// The name of a sign in `lines` that means a crash for any target.
pub(super) fn certain_crash(lines: &[&str]) -> Option<&'static str> {
    static ALWAYS: LazyLock<Compiled> = LazyLock::new(|| compile(signs().always));
    if lines.is_empty() { None } else { find(&ALWAYS, lines) }
}

/// The name of the host language's stack trace that `lines` hold. Such a trace need not be a crash, since some
/// targets report all their errors so.
pub(super) fn host_trace(lines: &[&str]) -> Option<&'static str> {
    static TRACES: LazyLock<Compiled> = LazyLock::new(|| compile(signs().trace));
    if lines.is_empty() { None } else { find(&TRACES, lines) }
}

/// The name of a sign in `lines` that the host language has run out of stack.
pub(super) fn stack_overflow(lines: &[&str]) -> Option<&'static str> {
    static OVERFLOWS: LazyLock<Compiled> = LazyLock::new(|| compile(signs().overflow));
    find(&OVERFLOWS, lines)
}

pub(crate) fn has_host_trace(stderr: &str) -> bool {
    host_trace(&stderr.lines().collect::<Vec<_>>()).is_some()
}
