//! The JSON report, written and read. `docs/formats.md` describes its fields.

use std::path::Path;

use bigstep_spec::text::{Source, check_format};
use bigstep_spec::{Error, Language, Limits, Rules, Syntax};
use serde::{Deserialize, Serialize};

use crate::campaign::{Report, Verdict};
use crate::diagnosis::{Finding, draw};
use crate::dialect::Writer;

/// The JSON report of a run with several targets.
#[derive(Serialize)]
struct Several<'r> {
    /// The version of the report's format.
    format: u64,
    verdict: Verdict,
    programs: u64,
    /// An empty list if every target follows the rules in force, as in the report of one target that passes.
    /// Otherwise null.
    explained_by: Option<[String; 0]>,
    findings: Vec<FindingOfTarget<'r>>,
    targets: &'r [Report],
}

#[derive(Serialize)]
struct FindingOfTarget<'r> {
    target: &'r str,
    #[serde(flatten)]
    finding: &'r Finding,
}

/// For several targets, the totals stand where one target's figures would, and `targets` holds each report.
pub(crate) fn render(reports: &[Report]) -> String {
    let text = if let [only] = reports {
        serde_json::to_string_pretty(only)
    } else {
        let pass = reports.iter().all(|report| report.verdict == Verdict::Pass);
        serde_json::to_string_pretty(&Several {
            format: 1,
            verdict: if pass { Verdict::Pass } else { Verdict::Fail },
            programs: reports.iter().map(|report| report.ledger.programs).sum(),
            explained_by: reports.iter().all(|report| report.explained_by == Some(Vec::new())).then_some([]),
            findings: reports
                .iter()
                .flat_map(|r| r.findings.iter().map(|finding| FindingOfTarget { target: &r.target, finding }))
                .collect(),
            targets: reports,
        })
    };
    text.expect("a report has only strings for keys") + "\n"
}

/// The reports in a file that `render` has written, in this release or an earlier one.
pub(crate) fn open(path: &Path) -> Result<Vec<Report>, Error> {
    #[derive(Deserialize)]
    struct Version {
        format: u64,
        targets: Option<serde::de::IgnoredAny>,
    }
    #[derive(Deserialize)]
    struct Targets {
        targets: Vec<Report>,
    }
    let source = Source::open_exact(path, &Limits::DEFAULT)?;
    let refuse = |cause: serde_json::Error| {
        let cause = bigstep_spec::text::clip(&cause.to_string(), 300);
        Error::new(format!("{} is no bigstep report: {cause}", source.name()))
    };
    let version: Version = serde_json::from_str(source.text()).map_err(refuse)?;
    check_format(version.format).map_err(|error| error.within(source.name()))?;
    let mut reports = match version.targets {
        Some(_) => serde_json::from_str(source.text()).map(|Targets { targets }| targets).map_err(refuse)?,
        None => serde_json::from_str(source.text()).map(|report| vec![report]).map_err(refuse)?,
    };
    // Only a report of the first release has no list of the features that were checked.
    reports.iter_mut().filter(|report| report.scope.checked.is_none()).for_each(complete_first_release);
    Ok(reports)
}

/// Fills in what a report of the first release lacks. That kept no derivations, and had the program in the
/// target's syntax only as `sent`.
fn complete_first_release(report: &mut Report) {
    let rules = Rules::named(&report.rules).ok();
    let writer = Writer::of_syntax(Syntax::Simpl, Language::core());
    for exhibit in report.findings.iter_mut().map(|finding| &mut finding.smallest) {
        let both = rules.as_ref().zip(exhibit.example.program.parse().ok());
        // The derivation is drawn in `simpl`, in style 0.
        exhibit.derivation =
            both.and_then(|(rules, program)| draw(rules, &program, (false, exhibit.step), &writer, 0));
        // A text that starts so is a program in the syntax `json`, which is not shown to people.
        exhibit.example.shown = exhibit.sent.clone().filter(|sent| !sent.starts_with("{\"kind\""));
    }
}
