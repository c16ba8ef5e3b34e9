//! What the diagnosis says of one cause. These types are a part of the JSON report.

use bigstep_spec::derivation::Drawing;
use serde::{Deserialize, Serialize};

use crate::answer::Trouble;
use crate::stored::is_default;

/// How the target fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FindingKind {
    #[default]
    WrongAnswer,
    /// Every probe of a feature fails.
    MissingFeature,
    Crash,
    TimeOut,
    EndlessOutput,
    NoAnswer,
    Unreadable,
    /// The program fails only after certain other programs have run in the same process.
    NeedsHistory,
    /// The program fails at some times, and not at others.
    Intermittent,
    /// A kind of value, such as `nil`, is printed in another way than the language prints it.
    Spelling,
    /// The program is refused by the compiler that `--through` puts in front of the target.
    Refusal,
}

impl FindingKind {
    pub fn of(trouble: Option<Trouble>) -> FindingKind {
        match trouble {
            None => FindingKind::WrongAnswer,
            Some(Trouble::Crash | Trouble::Killed) => FindingKind::Crash,
            Some(Trouble::Hang) => FindingKind::TimeOut,
            Some(Trouble::Flood) => FindingKind::EndlessOutput,
            Some(Trouble::Silence) => FindingKind::NoAnswer,
            Some(Trouble::Unreadable) => FindingKind::Unreadable,
            Some(Trouble::Refusal) => FindingKind::Refusal,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            FindingKind::WrongAnswer => "wrong-answer",
            FindingKind::MissingFeature => "missing-feature",
            FindingKind::Crash => "crash",
            FindingKind::TimeOut => "time-out",
            FindingKind::EndlessOutput => "endless-output",
            FindingKind::NoAnswer => "no-answer",
            FindingKind::Unreadable => "unreadable",
            FindingKind::NeedsHistory => "needs-history",
            FindingKind::Intermittent => "intermittent",
            FindingKind::Spelling => "spelling",
            FindingKind::Refusal => "refusal",
        }
    }

    /// Whether a later run can see if the fault is still there, by sending the program alone.
    pub fn is_recalled(self) -> bool {
        !self.is_unsteady() && self != FindingKind::Spelling
    }

    /// Whether running the program alone may well not show it.
    pub fn is_unsteady(self) -> bool {
        matches!(self, FindingKind::NeedsHistory | FindingKind::Intermittent)
    }
}

/// A program for which the target's answer differs from that of the rules.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Example {
    /// In the language's own syntax, or else in `simpl`.
    pub program: String,
    /// In the target's syntax, where that differs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shown: Option<String>,
    /// For an enlarged program, its text with most of what is repeated left out.
    #[serde(default, skip_serializing_if = "is_default")]
    pub folded: Option<String>,
    /// The number of nodes in the program.
    pub size: usize,
    pub expected: String,
    pub actual: String,
    /// In a language that prints, a sentence on the first place at which the two outputs differ.
    #[serde(default, skip_serializing_if = "is_default")]
    pub difference: Option<String>,
    /// Which of the dialect's ways of writing a program was used: 0 for expressions, 1 for statements.
    #[serde(default, skip_serializing_if = "is_default")]
    pub style: usize,
}

impl Example {
    /// The program as the user reads it.
    pub fn text(&self) -> &str {
        self.folded.as_ref().or(self.shown.as_ref()).unwrap_or(&self.program)
    }
}

/// The part that the compiler of `--through` had in a failure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Through {
    pub command: String,
    /// What the compiler made of the program, unless the compiler failed.
    pub compiled: Option<String>,
    /// Whether the program passes without the compiler. It is true too where that cannot be tried, since the compiler
    /// is then the first suspect.
    pub is_at_fault: bool,
    /// Whether the target runs no program that has not been compiled.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_needed: bool,
}

/// An example with all that a report shows of it: what was sent and received, and its derivation.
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
    /// A shell command that runs the program again.
    pub repeat: Option<String>,
    /// For a target that is loaded as a module, the expression that runs the program.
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
    /// What was sent, unless that is too long to be shown since the program is folded.
    pub fn sent_unless_folded(&self) -> Option<&str> {
        if self.example.folded.is_some() { None } else { self.sent.as_deref() }
    }

    pub fn compiled(&self) -> Option<&str> {
        self.through.as_ref()?.compiled.as_deref()
    }
}

/// What the target does instead, where a variant or a mistake says so.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instead {
    /// The sentence in which the rule file describes itself.
    pub says: String,
    /// For a mistake, where to look for it in an interpreter.
    pub look: Option<String>,
    /// The `--rules` that accept it, if it is a design.
    pub accept: Option<String>,
}

/// The size that a program needs in order to fail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Threshold {
    pub measure: String,
    /// The witness fails with this count, and passes with one less. `None` if no such count is known.
    pub count: Option<u64>,
}

/// One cause of failures, with the programs that show it and the rules that it breaks.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub smallest: Exhibit,
    /// A witness that is easier to read than the smallest, if one was found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearest: Option<Exhibit>,
    /// The names of the blamed rules, most suspect first.
    pub rules: Vec<String>,
    /// How many programs the run had judged when it met this cause.
    pub found_after: u64,
    pub kind: FindingKind,
    /// The name of a variant, a mistake, a feature or a rule. No two findings of a target share one.
    pub cause: String,
    /// What the first blamed rule says, in words.
    pub sentence: String,
    /// What was seen, where the headline names no rule. For a crash or a time-out, it is only the end of a phrase,
    /// which the report puts after its own words for that trouble.
    #[serde(default, skip_serializing_if = "is_default")]
    pub observed: Option<String>,
    /// The first blamed rule, as its file writes it.
    pub rule_text: String,
    /// How the target's syntax writes the construct that the rule is about.
    #[serde(default, skip_serializing_if = "is_default")]
    pub legend: Option<String>,
    pub instead: Option<Instead>,
    /// For a fault that shows only in a large program.
    #[serde(default, skip_serializing_if = "is_default")]
    pub threshold: Option<Threshold>,
    /// Further programs with the same cause.
    pub others: Vec<Example>,
    /// The programs that have to run first, if the failure needs a history.
    #[serde(default, skip_serializing_if = "is_default")]
    pub earlier: Vec<String>,
    /// For an unsteady failure, what the target answers at other times.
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
    /// The `cause` of a new failure that breaks the same rule as one in the baseline.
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

    /// The witnesses beside the one that is shown. The smallest is among them, unless the shown one has the same size,
    /// and so is taken for the smallest with other names and numbers.
    pub fn further_witnesses(&self) -> impl Iterator<Item = &Example> {
        let shown = &self.lead().example;
        let smallest = Some(self.witness()).filter(|smallest| smallest.size != shown.size);
        smallest.into_iter().chain(&self.others).filter(|other| other.program != shown.program)
    }

    pub fn shares_program_with(&self, other: &Finding) -> bool {
        self.examples().any(|ours| other.examples().any(|theirs| ours.program == theirs.program))
    }
}
