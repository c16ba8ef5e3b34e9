//! What a run found. These types are the JSON report, and every other report is drawn from them.

#[cfg(feature = "cli")]
pub(crate) mod baseline;
#[cfg(feature = "cli")]
pub(crate) mod github;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod junit;
#[cfg(feature = "cli")]
pub(crate) mod merge;
#[cfg(feature = "cli")]
pub(crate) mod saved;
pub(crate) mod text;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    #[default]
    Pass,
    Fail,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    #[default]
    WrongAnswer,
    MissingFeature,
    Crash,
    TimeOut,
    EndlessOutput,
    NoAnswer,
    Unreadable,
    NeedsHistory,
    Intermittent,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::WrongAnswer => "wrong-answer",
            Kind::MissingFeature => "missing-feature",
            Kind::Crash => "crash",
            Kind::TimeOut => "time-out",
            Kind::EndlessOutput => "endless-output",
            Kind::NoAnswer => "no-answer",
            Kind::Unreadable => "unreadable",
            Kind::NeedsHistory => "needs-history",
            Kind::Intermittent => "intermittent",
        }
    }

    /// Whether running the program alone may well not show it.
    pub fn is_unsteady(self) -> bool {
        matches!(self, Kind::NeedsHistory | Kind::Intermittent)
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A program, in the `simpl` syntax, on which the target and the rules part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Example {
    pub program: String,
    pub size: usize,
    pub expected: String,
    pub actual: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub style: usize,
}

/// What the target does instead, where a variant or a mistake says so.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instead {
    pub says: String,
    pub look: Option<String>,
    /// The `--rules` that accept it, if it is a design.
    pub accept: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub witness: Example,
    /// Most suspect first.
    pub rules: Vec<String>,
    pub found_after: u64,
    pub kind: Kind,
    /// The name of a variant, a mistake, a feature or a rule. No two findings of a target share one.
    pub cause: String,
    pub sentence: String,
    pub rule_text: String,
    /// The step of the derivation to mark.
    pub step: Option<usize>,
    pub instead: Option<Instead>,
    pub others: Vec<Example>,
    pub sent: Option<String>,
    pub stdout: Option<String>,
    pub stderr: Option<String>,
    pub repeat: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub earlier: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub otherwise: Option<String>,
    /// A feature for which every probe got a wrong value.
    #[serde(default, skip_serializing_if = "is_default")]
    pub always_fails: Option<String>,
    /// Sentences on causes other than a broken rule.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hints: Vec<String>,
    /// Whether the baseline lists it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub known: bool,
}

impl Finding {
    pub fn examples(&self) -> impl Iterator<Item = &Example> {
        std::iter::once(&self.witness).chain(&self.others)
    }
}

/// How many of the first programs used a rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Coverage {
    pub rule: String,
    pub programs: u64,
}

/// One line of `identify`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trait {
    pub topic: String,
    /// `None` where no program that the target can be sent tells.
    pub finding: Option<String>,
    pub program: Option<String>,
    pub answer: Option<String>,
}

/// What `merge` and `--resume` need to know of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub command: String,
    pub seed: u64,
    /// A digest of the options and of the first programs. Runs that share it share their programs.
    pub fingerprint: String,
    /// The generated programs asked for, over all shards.
    pub planned: Option<u64>,
    pub shard: (u64, u64),
    /// The places of this shard that are dealt with.
    pub done: u64,
    pub complete: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Report {
    pub format: u64,
    pub verdict: Verdict,
    pub programs: u64,
    pub explained_by: Option<Vec<String>>,
    pub findings: Vec<Finding>,
    pub target: String,
    pub rules: String,
    pub features: String,
    pub rules_that_fit: Option<String>,
    pub also_fit: Vec<String>,
    pub failures: u64,
    pub skipped: BTreeMap<String, u64>,
    pub notes: Vec<String>,
    pub seconds: f64,
    pub run: Progress,
    /// Why there is no verdict on the target.
    #[serde(default, skip_serializing_if = "is_default")]
    pub error: Option<String>,
    /// Known failures that fail no more.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed: Vec<Example>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<Trait>,
    pub coverage: Vec<Coverage>,
    /// Each recalled program as it fares now: whether it passes, and if not, under which cause.
    #[serde(skip)]
    pub recalled: Vec<(Example, bool, Option<String>)>,
    #[serde(skip)]
    pub failed_places: BTreeSet<u64>,
}

impl Report {
    pub fn new(target: &str) -> Report {
        Report { format: 1, target: target.to_owned(), ..Report::default() }
    }

    pub fn note(&mut self, note: &str) {
        if self.notes.iter().all(|known| known != note) {
            self.notes.push(note.to_owned());
        }
    }

    /// The findings that the baseline does not list.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| !finding.known)
    }
}
