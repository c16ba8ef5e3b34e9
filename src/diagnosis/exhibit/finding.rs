//! What the diagnosis says of one cause. These types are a part of the JSON report.

use bigstep_spec::derivation::Drawing;
use serde::{Deserialize, Serialize};

use crate::answer::Trouble;
use crate::stored::is_default;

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
    Spelling,
    Refusal,
}

impl Kind {
    pub fn of(trouble: Option<Trouble>) -> Kind {
        match trouble {
            None => Kind::WrongAnswer,
            Some(Trouble::Crash | Trouble::Killed) => Kind::Crash,
            Some(Trouble::Hang) => Kind::TimeOut,
            Some(Trouble::Flood) => Kind::EndlessOutput,
            Some(Trouble::Silence) => Kind::NoAnswer,
            Some(Trouble::Unreadable) => Kind::Unreadable,
            Some(Trouble::Refusal) => Kind::Refusal,
        }
    }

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
            Kind::Spelling => "spelling",
            Kind::Refusal => "refusal",
        }
    }

    /// Whether a later run finds it again by judging its program.
    pub fn is_recalled(self) -> bool {
        !self.is_unsteady() && self != Kind::Spelling
    }

    /// Whether running the program alone may well not show it.
    pub fn is_unsteady(self) -> bool {
        matches!(self, Kind::NeedsHistory | Kind::Intermittent)
    }
}

/// A program on which the target and the rules part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Example {
    /// In the language's own syntax, or else in `simpl`.
    pub program: String,
    /// In the target's syntax, where that differs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shown: Option<String>,
    pub size: usize,
    pub expected: String,
    pub actual: String,
    /// In a language that prints, the first place at which the two part, as a sentence.
    #[serde(default, skip_serializing_if = "is_default")]
    pub difference: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub style: usize,
}

impl Example {
    /// The program as the user reads it.
    pub fn text(&self) -> &str {
        self.shown.as_ref().unwrap_or(&self.program)
    }
}

/// The part that a compiler had in a failure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Through {
    pub command: String,
    /// What it made of the program, unless it failed.
    pub compiled: Option<String>,
    /// Whether the program passes without it. Where that cannot be tried, the compiler is the first suspect, and this holds.
    pub is_at_fault: bool,
    /// Whether the target runs no program that has not been compiled.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_needed: bool,
}

/// An example with its exchange and its derivation.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Exhibit {
    #[serde(flatten)]
    pub example: Example,
    pub sent: Option<String>,
    pub stdout: Option<String>,
    pub stderr: Option<String>,
    /// If a line is all that shows an error, a sentence on why it was taken for one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub why_error: Option<String>,
    pub repeat: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub call: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub through: Option<Through>,
    /// The step of the derivation to mark, counting helpers too.
    pub step: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub derivation: Option<Drawing>,
}

impl Exhibit {
    pub fn compiled(&self) -> Option<&str> {
        self.through.as_ref()?.compiled.as_deref()
    }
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
    pub smallest: Exhibit,
    /// The one that is easiest to read, where that is another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearest: Option<Exhibit>,
    /// Most suspect first.
    pub rules: Vec<String>,
    pub found_after: u64,
    pub kind: Kind,
    /// The name of a variant, a mistake, a feature or a rule. No two findings of a target share one.
    pub cause: String,
    pub sentence: String,
    /// What was seen, where the headline names no rule. For a crash or a time-out, it goes on from the words for that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub observed: Option<String>,
    pub rule_text: String,
    /// How the target writes what that rule is about.
    #[serde(default, skip_serializing_if = "is_default")]
    pub legend: Option<String>,
    pub instead: Option<Instead>,
    pub others: Vec<Example>,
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
    /// The cause of a failure that is blamed on the same rule as a known one, and is not that one.
    pub const BESIDE_KNOWN: &str = "new";

    pub fn is_beside_known(&self) -> bool {
        self.cause == Finding::BESIDE_KNOWN && self.instead.is_none()
    }

    pub fn witness(&self) -> &Example {
        &self.smallest.example
    }

    /// The exhibit that a person is shown.
    pub fn lead(&self) -> &Exhibit {
        self.clearest.as_ref().unwrap_or(&self.smallest)
    }

    pub fn examples(&self) -> impl Iterator<Item = &Example> {
        std::iter::once(self.witness()).chain(&self.others)
    }

    /// The witnesses beside the one that is shown. The smallest is among them, unless the shown one is only its respelling.
    pub fn further_witnesses(&self) -> impl Iterator<Item = &Example> {
        let shown = &self.lead().example;
        let smallest = Some(self.witness()).filter(|smallest| smallest.size != shown.size);
        smallest.into_iter().chain(&self.others).filter(|other| other.program != shown.program)
    }

    pub fn shares_program_with(&self, other: &Finding) -> bool {
        self.examples().any(|ours| other.examples().any(|theirs| ours.program == theirs.program))
    }
}
