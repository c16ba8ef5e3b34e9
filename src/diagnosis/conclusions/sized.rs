//! The findings for faults that show only above some size.

use super::unnamed::symptom_in_words;
use crate::diagnosis::diagnoser::Diagnoser;
use crate::diagnosis::exhibit::{Finding, FindingKind, Threshold};
use crate::diagnosis::sizes::{SizeFault, cause_for};
use crate::dialect::Writer;
use crate::wording::count;

/// Faults in two measures whose least counts differ by no more than this are taken for one, such as an index that
/// overflows both for locals and for parameters.
const NEAR_COUNTS: u64 = 3;

fn is_near(one: &Finding, other: &Finding) -> bool {
    let least = |finding: &Finding| finding.threshold.as_ref()?.count;
    least(one).zip(least(other)).is_some_and(|(one, other)| one.abs_diff(other) <= NEAR_COUNTS)
}

impl Diagnoser<'_> {
    pub(super) fn sized(&self, writer: &Writer) -> Vec<Finding> {
        let mut findings: Vec<Finding> = Vec::new();
        for fault in &self.sizes.faults {
            let new = self.sized_finding(fault, writer);
            // A run with a baseline is `exhaustive`, and must not take a new failure for a known one on such weak evidence.
            match findings.iter_mut().find(|old| !self.options.exhaustive && is_near(old, &new)) {
                Some(old) => old.others.push(new.smallest.example),
                None => findings.push(new),
            }
        }
        findings
    }

    fn sized_finding(&self, fault: &SizeFault, writer: &Writer) -> Finding {
        let SizeFault { measure, shown, folded, is_at_threshold } = fault;
        let contract = self.options.contract;
        let mut finding =
            shown.finding(FindingKind::of(shown.seen.reply.trouble()), &cause_for(measure), writer);
        let symptom = symptom_in_words(contract, &shown.seen);
        let least = if *is_at_threshold { folded.as_ref().map(|folded| folded.count as u64) } else { None };
        finding.threshold = Some(Threshold { measure: measure.name.to_string(), count: least });
        finding.observed = Some(match least {
            Some(least) => format!("{symptom}, but only {}", measure.needs(&count(least))),
            None => format!("{symptom}, in a program with many {}", measure.unit),
        });
        let passing = least.map_or("a few".into(), |least| count(least - 1));
        finding.hints.push(format!(
            "With {passing} {}, the same program passes. So look at what grows or runs out at this size, and not at a rule.",
            measure.unit
        ));
        let exhibit = &mut finding.smallest;
        let abridged = folded.as_ref().and_then(|folded| folded.abridged(contract.language()));
        exhibit.example.folded = abridged.filter(|text| *text != exhibit.example.program);
        if exhibit.example.folded.is_some() {
            // These would hold the whole program.
            exhibit.repeat = None;
            exhibit.call = None;
            finding.hints.push("`--save DIR` writes the whole program to a file.".into());
        }
        finding
    }
}
