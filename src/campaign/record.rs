//! What a run found. These types are the JSON report, and every other report is drawn from them.

use std::collections::{BTreeMap, BTreeSet};

use bigstep_spec::{Error, Language};
use serde::{Deserialize, Serialize};

use super::scope::Scope;
use crate::diagnosis::profile::Trait;
use crate::diagnosis::{Coverage, Example, Finding, Recalled};
use crate::stored::is_default;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    #[default]
    Pass,
    Fail,
}

/// What `merge` and `--resume` need to know of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub command: String,
    pub seed: u64,
    /// Digests of the options and of the first programs. Runs that share it share their programs.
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
    /// Absent for the core.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    pub rules: String,
    pub features: String,
    #[serde(flatten)]
    pub scope: Scope,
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
    #[serde(skip)]
    pub recalled: Vec<Recalled>,
    #[serde(skip)]
    pub failed_places: BTreeSet<u64>,
    /// Whether the run gave up on a target that stopped answering too often.
    #[serde(skip)]
    pub gave_up: bool,
}

impl Report {
    pub fn new(target: &str) -> Report {
        Report { format: 1, target: target.to_owned(), ..Report::default() }
    }

    /// Its language, which must still be where the run found it.
    pub fn open_language(&self) -> Result<&'static Language, Error> {
        self.language.as_ref().map_or(Ok(Language::core()), |name| Language::open(name, "".as_ref()))
    }

    pub fn note(&mut self, note: &str) {
        if self.notes.iter().all(|known| known != note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Leaves the report with no verdict on the target.
    pub fn void(&mut self, why: String) {
        (self.error, self.verdict, self.explained_by) = (Some(why), Verdict::Fail, None);
    }

    /// The error for a run that would pass on no evidence.
    pub fn nothing_judged(&self) -> bigstep_spec::Error {
        let reasons: Vec<&str> = self.skipped.keys().map(String::as_str).collect();
        let reasons = if reasons.is_empty() { "none was asked for".into() } else { reasons.join(", ") };
        bigstep_spec::Error::new(format!("no program was judged: {reasons}"))
    }

    /// The findings that the baseline does not list.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| !finding.known)
    }
}
