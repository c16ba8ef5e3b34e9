//! A derivation as plain text in some syntax. A report keeps this, so it needs neither rules nor dialect.

use serde::{Deserialize, Serialize};

fn is_false(flag: &bool) -> bool {
    !flag
}

/// One judgment. Its premises follow it, one level deeper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Line {
    pub depth: usize,
    pub rule: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub context: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "is_false")]
    pub more_context: bool,
    pub subject: String,
    pub result: String,
    #[serde(default, skip_serializing_if = "is_false")]
    pub marked: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    #[serde(default, skip_serializing_if = "is_false")]
    pub(super) typing: bool,
    pub(super) lines: Vec<Line>,
}

impl Drawing {
    /// The index of the line to draw attention to.
    pub fn marked(&self) -> Option<usize> {
        self.lines.iter().position(|line| line.marked)
    }

    /// The indices of the premises of each line.
    pub(super) fn premises(&self) -> Vec<Vec<usize>> {
        let mut all = vec![Vec::new(); self.lines.len()];
        let mut open = Vec::<usize>::new();
        for (index, line) in self.lines.iter().enumerate() {
            open.truncate(line.depth);
            open.last().inspect(|parent| all[**parent].push(index));
            open.push(index);
        }
        all
    }

    /// A judgment on one line. `quote` prepares what came from a program; `symbols` spell ↦, ⊢ and ⇓.
    pub(super) fn judgment(
        &self,
        index: usize,
        quote: impl Fn(&str) -> String,
        [maps, proves, gives]: [&str; 3],
    ) -> String {
        let Line { context, more_context, subject, result, .. } = &self.lines[index];
        let (maps, gives) = if self.typing { (":", ":") } else { (maps, gives) };
        let more = more_context.then(|| quote("…"));
        let bindings = context.iter().map(|(name, value)| format!("{} {maps} {}", quote(name), quote(value)));
        let context = more.into_iter().chain(bindings).collect::<Vec<_>>().join(", ");
        let context = if context.is_empty() { context } else { format!("{context} {proves} ") };
        format!("{context}{} {gives} {}", quote(subject), quote(result))
    }
}
