//! Where each planned program has ended up: passed, failed, not sent or unresolved. A verdict is read from this.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::judge::Skip;
use crate::wording::{inline, plural};

/// A program that has gone wrong, and of which the run cannot say whether that is a new fault of the target.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Unresolved {
    pub program: String,
    /// What the target gave.
    pub actual: String,
}

/// The counts of one run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// The programs that have passed or failed.
    pub programs: u64,
    /// Those of them that have failed.
    pub failures: u64,
    /// The places of the plan at which no program was judged.
    #[serde(default)]
    pub not_sent: u64,
    #[serde(default)]
    pub unresolved: Vec<Unresolved>,
    /// For each reason, how many programs were not sent. This includes a generated program in whose place
    /// another was drawn, so the sum may exceed `not_sent`.
    pub skipped: BTreeMap<String, u64>,
}

impl Ledger {
    /// Whether no program has been dealt with.
    pub fn is_empty(&self) -> bool {
        self.programs == 0 && self.not_sent == 0 && self.unresolved.is_empty()
    }

    pub fn skip(&mut self, why: Skip) {
        *self.skipped.entry(why.reason().to_owned()).or_default() += 1;
    }

    pub fn add_failure(&mut self) {
        self.programs += 1;
        self.failures += 1;
    }

    /// Counts a failure as a program that was not sent after all.
    pub fn take_back_failure(&mut self, why: Skip) {
        self.programs = self.programs.saturating_sub(1);
        self.failures = self.failures.saturating_sub(1);
        self.not_sent += 1;
        self.skip(why);
    }

    /// Moves a failure to the unresolved programs.
    pub fn reopen(&mut self, failure: Unresolved) {
        self.programs = self.programs.saturating_sub(1);
        self.failures = self.failures.saturating_sub(1);
        self.unresolved.push(failure);
    }

    /// Adds the ledger of another shard.
    pub fn join(&mut self, other: Ledger) {
        self.programs = self.programs.saturating_add(other.programs);
        self.failures = self.failures.saturating_add(other.failures);
        self.not_sent = self.not_sent.saturating_add(other.not_sent);
        self.unresolved.extend(other.unresolved);
        for (why, count) in other.skipped {
            let total = self.skipped.entry(why).or_default();
            *total = total.saturating_add(count);
        }
    }

    /// Why a run with no new finding still cannot pass, if there is a reason. `judged_before` counts the
    /// programs of a report that was resumed.
    pub fn doubt(&self, judged_before: u64) -> Option<String> {
        if let Some(Unresolved { program, actual }) = self.unresolved.first() {
            return Some(format!(
                "{} went wrong, and the run ended before that was looked into, so there is no verdict. \
                 The first gave {}:\n    {}",
                plural(self.unresolved.len() as u64, "program"),
                inline(actual, 200),
                inline(program.trim_end(), 1000)
            ));
        } else if self.programs > judged_before {
            return None;
        }
        let reasons: Vec<&str> = self.skipped.keys().map(String::as_str).collect();
        Some(match judged_before {
            0 if reasons.is_empty() => "no program was judged".into(),
            0 => format!("no program was judged: {}", reasons.join(", ")),
            _ => "no program was judged beyond those of the report that was resumed".into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_needs_a_new_program_and_nothing_unresolved() {
        let mut ledger = Ledger::default();
        ledger.skip(Skip::TooDeep);
        assert_eq!(ledger.doubt(0).unwrap(), "no program was judged: too deep");
        ledger.join(Ledger { programs: 5, failures: 1, ..Ledger::default() });
        assert_eq!(ledger.doubt(0), None);
        assert!(ledger.doubt(5).unwrap().contains("beyond those of the report"));
        ledger.reopen(Unresolved { program: "f()".into(), actual: "a time-out after 5 s".into() });
        assert_eq!((ledger.programs, ledger.failures), (4, 0));
        assert!(ledger.doubt(0).unwrap().ends_with("a time-out after 5 s:\n    f()"));
    }
}
