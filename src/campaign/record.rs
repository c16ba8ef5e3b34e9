//! What a run found. These types are the JSON report, and every other report is drawn from them.

use std::collections::BTreeSet;

use bigstep_spec::{Error, Language};
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use super::scope::RunScope;
use crate::diagnosis::profile::ProfileLine;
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
    /// The subcommand, such as `check` or `fuzz`.
    pub command: String,
    pub seed: u64,
    /// Digests of the options and of the first programs. Runs that share it share their programs.
    pub fingerprint: String,
    /// The random programs asked for, over all shards. `None` if the run has no end but its time.
    pub planned: Option<u64>,
    /// This shard, counting from 1, and the number of shards.
    pub shard: (u64, u64),
    /// How many places of this shard are dealt with. A resumed run goes on at this place.
    pub done: u64,
    /// False if the run is still going, or if an interrupt, an error or its time has cut it short.
    pub complete: bool,
}

/// The result of one run on one target. `docs/formats.md` describes each field that is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Report {
    pub format: u64,
    pub verdict: Verdict,
    #[serde(flatten)]
    pub ledger: Ledger,
    /// The variants and mistakes that together predict every answer, if some do.
    pub explained_by: Option<Vec<String>>,
    pub findings: Vec<Finding>,
    pub target: String,
    /// The compiler that each program went through.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub through: Option<String>,
    /// Absent for `simpl`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    pub rules: String,
    /// The features that programs were allowed to use, with commas between them.
    pub features: String,
    #[serde(flatten)]
    pub scope: RunScope,
    /// `explained_by` as a value for `--rules`.
    pub rules_that_fit: Option<String>,
    /// Other sets of variants and mistakes that predict every answer too.
    pub also_fit: Vec<String>,
    pub notes: Vec<String>,
    pub seconds: f64,
    pub run: Progress,
    /// Why there is no verdict on the target.
    #[serde(default, skip_serializing_if = "is_default")]
    pub error: Option<String>,
    /// Known failures that fail no more.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed: Vec<Example>,
    /// From `identify`: the designs that the target follows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<ProfileLine>,
    /// For each rule, how many programs used it, in a sample from the start of the run.
    pub coverage: Vec<Coverage>,
    /// What has come of the programs of a baseline.
    #[serde(skip)]
    pub recalled: Vec<Recalled>,
    /// The places of the plan whose programs failed.
    #[serde(skip)]
    pub failed_places: BTreeSet<u64>,
    /// How many of the programs are those of a report that was resumed.
    #[serde(skip)]
    pub judged_before: u64,
    /// Whether the time of the run was up when it ended.
    #[serde(skip)]
    pub is_late: bool,
    /// Whether the run gave up on a target that stopped answering too often.
    #[serde(skip)]
    pub gave_up: bool,
}

impl Report {
    pub fn new(target: &str) -> Report {
        Report { format: 1, target: target.to_owned(), ..Report::default() }
    }

    /// Opens the run's language. One that is a folder must still be at the path that the run gave.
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
        self.error = Some(why);
        self.verdict = Verdict::Fail;
        self.explained_by = None;
    }

    /// The names of the features, in an order that does not depend on the release.
    pub fn feature_set(&self) -> BTreeSet<&str> {
        self.features.split(',').collect()
    }

    /// The findings that the baseline does not list.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| !finding.known)
    }
}
