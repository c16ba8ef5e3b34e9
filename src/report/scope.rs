//! The sentences that say what a verdict covers, and what it leaves out. A number passed to `inline` is the
//! most characters that are kept of a user's text.

use crate::campaign::{Aspect, Omission, Report};
use crate::wording::{count, inline, plural};

/// A short report names this many things that are left out for one reason, and counts any more.
const MOST_NAMED: usize = 4;

/// How much a report says of what was checked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Short,
    Full,
}

/// A sentence with `items`, unless there are none.
fn sentence(label: &str, items: impl Iterator<Item = String>, separator: &str) -> Option<String> {
    let items: Vec<String> = items.collect();
    (!items.is_empty()).then(|| format!("{label}: {}.", items.join(separator)))
}

/// The things that `omission` leaves out: by name if they are few, and otherwise as a count.
fn in_short(omission: &Omission) -> String {
    let noun = match omission.kind {
        _ if omission.what.len() <= MOST_NAMED => return inline(&omission.what.join(", "), 400),
        Aspect::Features | Aspect::UnusedFeatures => "feature",
        Aspect::Cases => "case",
        Aspect::Spellings => "spelling",
        Aspect::Sizes => "size",
        _ => return inline(&omission.what.join(", "), 400),
    };
    plural(omission.what.len() as u64, noun)
}

impl Report {
    /// What was checked, in a sentence.
    pub fn checked(&self, detail: Detail) -> String {
        let scope = &self.scope;
        // A report of an early release has no `level`, and one of the first has no `checked` either.
        let what = match (&scope.level, &scope.checked) {
            (Some(level), _) if detail == Detail::Short => {
                format!("{} at {level}", self.language.as_deref().unwrap_or("simpl"))
            }
            (_, Some(features)) if features.is_empty() => "literals".into(),
            (_, Some(features)) => features.join(", "),
            (_, None) => self.features.replace(',', ", "),
        };
        let styles = match &scope.styles[..] {
            [first, second] => format!(", written as {first} and as {second}"),
            _ => String::new(),
        };
        let compiler =
            self.through.as_ref().map_or(String::new(), |command| format!(", compiled by `{command}`"));
        inline(&format!("Checked: {what}{styles}{compiler}."), 1000)
    }

    /// Each thing that was not checked, with the reason.
    pub fn not_checked(&self) -> Vec<(String, String)> {
        let all = self.scope.not_checked.iter();
        all.map(|omission| (inline(&omission.what.join(", "), 20_000), inline(&omission.why, 400))).collect()
    }

    /// The same without the reasons, for a row of a table.
    pub fn not_checked_in_short(&self) -> Option<String> {
        let all: Vec<String> = self.scope.not_checked.iter().map(in_short).collect();
        (!all.is_empty()).then(|| inline(&all.join(", "), 300))
    }

    fn omission_lines(&self, detail: Detail) -> Vec<String> {
        if detail == Detail::Full {
            return self
                .not_checked()
                .into_iter()
                .map(|(what, why)| format!("Not checked: {what} ({why})."))
                .collect();
        }
        // An omission that the line "Programs skipped" already counts is not said twice.
        let uncounted = self.scope.not_checked.iter().filter(|omission| !omission.is_among_skipped());
        let items =
            uncounted.map(|omission| format!("{} ({})", in_short(omission), inline(&omission.why, 400)));
        sentence("Not checked", items, "; ").into_iter().collect()
    }

    /// What the verdict covers, a sentence a line. A run that never began has none.
    pub fn scope_lines(&self, detail: Detail) -> Vec<String> {
        if self.error.is_some() && self.ledger.programs == 0 {
            return Vec::new();
        }
        let scope = &self.scope;
        let skipped =
            self.ledger.skipped.iter().map(|(why, n)| format!("{} ({})", count(*n), inline(why, 100)));
        // These are the target's lines that were no part of any reply, such as a greeting.
        let passed_over = scope
            .passed_over
            .iter()
            .map(|noise| format!("`{}` ({})", inline(&noise.line, 60), inline(&noise.why, 100)));
        // These are the flags that were given and could change nothing.
        let idle = scope.no_effect.iter().map(|idle| inline(&format!("{} ({})", idle.option, idle.why), 300));
        let never_covered = scope.never_covered.iter().map(|what| inline(what, 400));
        let mut lines = vec![self.checked(detail)];
        let sizes =
            scope.sizes.iter().map(|size| format!("{} {}", count(size.count), inline(&size.unit, 100)));
        lines.extend(sentence("Sizes reached", sizes, ", "));
        lines.extend(self.omission_lines(detail));
        lines.extend(sentence("Programs skipped", skipped, ", "));
        lines.extend(sentence("Lines passed over", passed_over, ", "));
        lines.extend(sentence("No effect", idle, "; "));
        lines.extend(sentence("These rules never cover", never_covered, ""));
        lines
    }
}
