//! Baselines: files of known failures, which a later run lets pass. Each failure is kept as its cause and its
//! program, so no generator is needed to find it again.
//!
//! A program's number says which program of the plan it is, and its place says when a run asks it. The two
//! differ at the start of a run, where the plan puts the most telling programs first.

use std::collections::BTreeSet;
use std::path::Path;

use bigstep_spec::text::Source;
use bigstep_spec::{Error, Expr, Language, Limits};
use serde::Deserialize;
use toml::Spanned;

use super::record::{Report, Verdict};
use crate::diagnosis::{EarlierFailure, Example, Finding, FindingKind, Recalled};
use crate::dialect::Style;
use crate::stored::toml_string;

/// One `[[known]]` table of the file. `docs/formats.md` describes its keys.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KnownFailure {
    cause: String,
    #[serde(default)]
    kind: FindingKind,
    program: Spanned<String>,
    expected: String,
    actual: String,
    #[serde(default)]
    style: Style,
}

/// The table `[run]`: which programs failed in the run that wrote the baseline. While the programs are the
/// same, this shows a second fault in a rule that has a known one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Failing {
    /// The digests of that run's options and programs; see `fingerprint.rs`.
    pub fingerprint: String,
    /// `failing` speaks only of the programs with lower numbers than this.
    pub done: u64,
    pub failing: BTreeSet<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Baseline {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(default)]
    known: Vec<KnownFailure>,
    pub(super) run: Option<Failing>,
    /// The program of each known failure.
    #[serde(skip)]
    programs: Vec<Expr>,
    /// Each program in the text that a report would give it, which may be spaced otherwise than in the file.
    #[serde(skip)]
    stored: Vec<String>,
}

/// No more failing programs than this are listed.
const MOST_PLACES: usize = 3000;

impl Baseline {
    pub fn open(path: &Path, language: &Language) -> Result<Baseline, Error> {
        let source = Source::open_exact(path, &Limits::DEFAULT)?;
        let mut baseline: Baseline = bigstep_spec::text::from_toml(&source)?;
        let read = |known: &KnownFailure| {
            language
                .parse(known.program.get_ref())
                .map_err(|error: Error| error.at(&source, known.program.span()))
        };
        baseline.programs = baseline.known.iter().map(read).collect::<Result<_, _>>()?;
        baseline.stored = baseline.programs.iter().map(|program| language.store(program)).collect();
        Ok(baseline)
    }

    /// The programs to ask again: those whose failure would show when they are sent alone.
    pub fn recalled(&self) -> Vec<EarlierFailure> {
        let steady = self.known.iter().zip(&self.programs).filter(|(known, _)| known.kind.is_recalled());
        steady
            .map(|(known, program)| EarlierFailure {
                program: program.clone(),
                style: known.style,
                cause: known.cause.clone(),
            })
            .collect()
    }

    pub fn lists(&self, program: &Expr) -> bool {
        self.programs.contains(program)
    }

    /// Marks the findings that are known and the entries that are fixed, and settles the verdict.
    pub fn apply(&self, report: &mut Report) {
        // The causes under which this run reports the listed programs that still fail.
        let mut causes = Vec::new();
        let mut fixed = Vec::new();
        for (known, stored) in self.known.iter().zip(&self.stored) {
            match report
                .recalled
                .iter()
                .find(|now| now.example.program == *stored && known.kind.is_recalled())
            {
                Some(Recalled { example: now, passes: true, .. }) => {
                    fixed.push(Example { expected: known.expected.clone(), ..now.clone() })
                }
                // The words of a crash may change from run to run. Another wrong value is another failure.
                Some(Recalled { example: now, cause, .. })
                    if known.kind != FindingKind::WrongAnswer || now.actual == known.actual =>
                {
                    causes.extend(cause.clone())
                }
                _ => {}
            }
        }
        // A finding is recognised by its cause alone if it names a variant or a mistake (`instead`), if its program is
        // not asked again, or if it is a missing feature. Any other is known only if a listed program shows it.
        let by_name = |finding: &Finding| {
            finding.instead.is_some()
                || !finding.kind.is_recalled()
                || finding.kind == FindingKind::MissingFeature
        };
        for finding in &mut report.findings {
            let listed =
                self.known.iter().any(|known| known.cause == finding.cause && known.kind == finding.kind);
            // A fault that needs a size is often one of memory, and may crash one run and give a wrong answer in the next.
            let is_listed_size =
                finding.threshold.is_some() && self.known.iter().any(|known| known.cause == finding.cause);
            finding.known = (by_name(finding) && listed) || is_listed_size || causes.contains(&finding.cause);
        }
        report.fixed = fixed;
        settle_verdict(report);
    }

    /// Marks as known each wrong answer that only blames a rule, unless a listed wrong answer has changed.
    /// The caller has seen that no program fails which passed when the baseline was written, so such a
    /// finding is a known fault that has been grouped otherwise this time.
    pub(super) fn accept_regrouped(&self, report: &mut Report) {
        let has_changed = |(known, stored): (&KnownFailure, &String)| {
            let mut now = report.recalled.iter().map(|recalled| &recalled.example);
            known.kind == FindingKind::WrongAnswer
                && now.any(|now| now.program == *stored && now.actual != known.actual)
        };
        if self.known.iter().zip(&self.stored).any(has_changed) {
            return;
        }
        for finding in &mut report.findings {
            finding.known |= finding.kind == FindingKind::WrongAnswer && could_hide_another(finding);
        }
        settle_verdict(report);
    }
}

fn settle_verdict(report: &mut Report) {
    let is_clean =
        report.fixed.is_empty() && report.new_findings().next().is_none() && report.error.is_none();
    report.verdict = if is_clean { Verdict::Pass } else { Verdict::Fail };
}

/// Whether a second fault could hide in `finding`. A named mistake predicts each answer, so another fault
/// stands out. A finding that only blames a rule takes in every failure in that rule.
pub(super) fn could_hide_another(finding: &Finding) -> bool {
    finding.instead.is_none()
        && finding.threshold.is_none()
        && !matches!(finding.kind, FindingKind::MissingFeature | FindingKind::Spelling)
}

/// The baseline file for `report`. `order` has the numbers of the run's first programs, by their places.
pub(super) fn render(report: &Report, order: &[u64]) -> String {
    let mut entries: Vec<(&Finding, &Example)> =
        report.findings.iter().flat_map(|f| f.examples().map(move |e| (f, e))).collect();
    entries.sort_by_key(|(finding, example)| (&finding.cause, example.size, &example.program));
    let mut out = String::from(
        "# Failures that are known. `bigstep check --write-baseline` renews this file.\nformat = 1\n",
    );
    for (finding, example) in entries {
        out += &format!("\n[[known]]\ncause = {}\n", toml_string(&finding.cause));
        if finding.kind != FindingKind::WrongAnswer {
            out += &format!("kind = {}\n", toml_string(finding.kind.name()));
        }
        for (key, text) in
            [("program", &example.program), ("expected", &example.expected), ("actual", &example.actual)]
        {
            out += &format!("{key} = {}\n", toml_string(text));
        }
        // Style 0, expressions, is the default.
        if example.style > 0 {
            out += &format!("style = {}\n", example.style);
        }
    }
    // The list of failing programs is of use only if the same ones would fail again.
    let steady = report.findings.iter().all(|finding| !finding.kind.is_unsteady());
    if steady && report.findings.iter().any(could_hide_another) {
        let done = report.failed_places.iter().nth(MOST_PLACES).map_or(report.run.done, |place| *place);
        // A run that has ended among the programs that it reorders has left gaps in their numbers, so the
        // list then claims nothing.
        let done = if done < order.len() as u64 { 0 } else { done };
        let numbers: BTreeSet<u64> = report
            .failed_places
            .range(..done)
            .map(|place| order.get(*place as usize).copied().unwrap_or(*place))
            .collect();
        let places: Vec<String> = numbers.iter().map(u64::to_string).collect();
        out += "\n# The numbers of the programs that failed. They tell a second fault in a rule from the known one.\n";
        out += &format!(
            "[run]\nfingerprint = \"{}\"\ndone = {done}\nfailing = [{}]\n",
            report.run.fingerprint,
            places.join(", ")
        );
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(entries: &[(&str, &str)]) -> Result<Baseline, Error> {
        let entry = |(kind, program): &(&str, &str)| {
            format!(
                "[[known]]\ncause = 'c'\nkind = '{kind}'\nprogram = '{program}'\nexpected = '1'\nactual = '2'\n"
            )
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("format = 1\n{}", entries.iter().map(entry).collect::<String>()))
            .unwrap();
        Baseline::open(file.path(), Language::core())
    }

    #[test]
    fn only_failures_that_come_again_alone_are_asked_again() {
        let baseline = open(&[("crash", "1 * 2"), (FindingKind::Intermittent.name(), "3 + 4")]).unwrap();
        let recalled: Vec<Expr> = baseline.recalled().into_iter().map(|earlier| earlier.program).collect();
        assert_eq!(recalled, ["1 * 2".parse().unwrap()]);
        assert!(baseline.lists(&"3 + 4".parse().unwrap()));
    }

    #[test]
    fn a_program_that_cannot_be_read_is_an_error_at_its_line() {
        let message = open(&[("crash", "1 *")]).err().unwrap().to_string();
        assert!(message.contains(":5:"), "{message}");
    }
}
