//! A derivation whose programs and values have been turned into text. A report stores this, and so can be
//! shown again without the rules or the dialect.

use serde::{Deserialize, Serialize};

fn is_false(flag: &bool) -> bool {
    !flag
}

/// One judgment, such as `x ↦ 1 ⊢ x + 2 ⇓ 3`. In a drawing its premises follow it, one level deeper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct DrawnJudgment {
    pub depth: usize,
    pub rule: String,
    /// The variables in scope, each with its value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub context: Vec<(String, String)>,
    /// Whether there are more variables than those shown.
    #[serde(default, skip_serializing_if = "is_false")]
    pub more_context: bool,
    /// What is evaluated, such as `x + 2`.
    pub subject: String,
    pub result: String,
    /// Whether this is the step to which a finding draws attention.
    #[serde(default, skip_serializing_if = "is_false")]
    pub marked: bool,
}

/// The judgments of a derivation, each before its premises.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    /// Whether the judgments give types, not values.
    #[serde(default, skip_serializing_if = "is_false")]
    pub(super) typing: bool,
    pub(super) lines: Vec<DrawnJudgment>,
}

impl Drawing {
    /// The index of the line to draw attention to.
    pub fn marked(&self) -> Option<usize> {
        self.lines.iter().position(|line| line.marked)
    }

    /// For each line, the indices of the lines that are its premises.
    pub(super) fn premises(&self) -> Vec<Vec<usize>> {
        let mut all = vec![Vec::new(); self.lines.len()];
        // The path from the root to the latest line.
        let mut open = Vec::<usize>::new();
        for (index, line) in self.lines.iter().enumerate() {
            open.truncate(line.depth);
            open.last().inspect(|parent| all[**parent].push(index));
            open.push(index);
        }
        all
    }

    /// The judgment at `index` on one line. `quote` escapes the text that came from a program, and the last
    /// argument spells ↦, ⊢ and ⇓.
    pub(super) fn judgment(
        &self,
        index: usize,
        quote: impl Fn(&str) -> String,
        [maps, proves, gives]: [&str; 3],
    ) -> String {
        let DrawnJudgment { context, more_context, subject, result, .. } = &self.lines[index];
        let (maps, gives) = if self.typing { (":", ":") } else { (maps, gives) };
        let more = more_context.then(|| quote("…"));
        let bindings = context.iter().map(|(name, value)| format!("{} {maps} {}", quote(name), quote(value)));
        let context = more.into_iter().chain(bindings).collect::<Vec<_>>().join(", ");
        let context = if context.is_empty() { context } else { format!("{context} {proves} ") };
        format!("{context}{} {gives} {}", quote(subject), quote(result))
    }
}
