//! Says which fault each finding shows, by running its program with each fault alone, and counts the results.

use serde_json::Value;

use crate::targets::{Fault, Target};

#[derive(Clone, Copy, Default)]
pub struct Score {
    pub faults: usize,
    /// The faults that have a finding of their own.
    pub found: usize,
    pub findings: usize,
    /// The findings with a rule in their headline, and those of them where that rule is broken.
    pub blaming: usize,
    pub blaming_rightly: usize,
    /// The findings that show no planted fault.
    pub false_alarms: usize,
    /// The faults that some witness shows, and the nodes of the smallest such witness of each.
    pub witnessed: usize,
    pub nodes: u64,
    pub programs: u64,
    pub requests: u64,
}

impl std::ops::Add for Score {
    type Output = Score;

    fn add(self, other: Score) -> Score {
        Score {
            faults: self.faults + other.faults,
            found: self.found + other.found,
            findings: self.findings + other.findings,
            blaming: self.blaming + other.blaming,
            blaming_rightly: self.blaming_rightly + other.blaming_rightly,
            false_alarms: self.false_alarms + other.false_alarms,
            witnessed: self.witnessed + other.witnessed,
            nodes: self.nodes + other.nodes,
            programs: self.programs + other.programs,
            requests: self.requests + other.requests,
        }
    }
}

/// Whether `fault` changes what `target` gives for `program`.
pub fn matters(target: &Target, fault: &Fault, program: &str) -> bool {
    target.reply(program) != target.keeping(|other| other.name != fault.name).reply(program)
}

/// The indices of the faults that `program` shows alone, or else of those that it shows together.
fn shown_by(target: &Target, program: &str) -> Vec<usize> {
    let indices = || 0..target.faults.len();
    let shows_alone = |index: &usize| {
        let fault = target.faults[*index];
        matters(&target.keeping(|other| other.name == fault.name), fault, program)
    };
    let alone: Vec<usize> = indices().filter(shows_alone).collect();
    if alone.is_empty() {
        return indices().filter(|index| matters(target, target.faults[*index], program)).collect();
    }
    alone
}

/// The most faults that can each be given a finding of their own. `shown` has the faults of each finding.
fn most_matched(shown: &[Vec<usize>], taken: &mut Vec<usize>) -> usize {
    let Some((first, rest)) = shown.split_first() else { return 0 };
    let mut most = most_matched(rest, taken);
    for fault in first {
        if !taken.contains(fault) {
            taken.push(*fault);
            most = most.max(1 + most_matched(rest, taken));
            taken.pop();
        }
    }
    most
}

fn rule_in_headline(finding: &Value) -> Option<&str> {
    let has_none = finding["kind"] != "wrong-answer" || finding["observed"].is_string();
    if has_none { None } else { finding["rules"][0].as_str() }
}

/// The score of `report`, and a line for each finding.
pub fn score(target: &Target, report: &Value, requests: u64) -> (Score, Vec<String>) {
    let findings = report["findings"].as_array().expect("a report has findings");
    let shown: Vec<Vec<usize>> =
        findings.iter().map(|finding| shown_by(target, finding["program"].as_str().unwrap())).collect();
    let mut score = Score {
        faults: target.faults.len(),
        found: most_matched(&shown, &mut Vec::new()),
        findings: findings.len(),
        false_alarms: shown.iter().filter(|faults| faults.is_empty()).count(),
        programs: report["programs"].as_u64().unwrap(),
        requests,
        ..Score::default()
    };
    let mut lines = Vec::new();
    for (finding, indices) in findings.iter().zip(&shown) {
        let faults = || indices.iter().map(|index| target.faults[*index]);
        let rule = rule_in_headline(finding);
        let is_right =
            rule.is_some_and(|rule| faults().any(|fault| fault.breaks.iter().any(|name| name == rule)));
        score.blaming += usize::from(rule.is_some());
        score.blaming_rightly += usize::from(is_right);
        let blame = match rule {
            None => "no rule",
            Some(_) if is_right => "right",
            Some(_) => "WRONG",
        };
        let names = faults().map(|fault| &*fault.name).collect::<Vec<_>>().join("+");
        lines.push(format!(
            "{names}: {} {} ({blame}) {:.150}",
            finding["cause"],
            finding["rules"],
            finding["program"].to_string()
        ));
    }
    for (index, fault) in target.faults.iter().enumerate() {
        let showing = findings.iter().zip(&shown).filter(|(_, indices)| indices.contains(&index));
        match showing.filter_map(|(finding, _)| finding["size"].as_u64()).min() {
            Some(size) => {
                score.witnessed += 1;
                score.nodes += size;
            }
            None => lines.push(format!("{}: MISSED", fault.name)),
        }
    }
    lines.sort();
    (score, lines)
}
