//! The text of `identify`.

use super::scope::Detail;
use super::text::Paint;
use crate::campaign::Report;
use crate::diagnosis::FindingKind;
use crate::wording::{inline, plural};

pub(crate) fn to_text(report: &Report, paint: Paint, detail: Detail) -> String {
    let mut out = String::new();
    let width = report.profile.iter().map(|line| line.topic.len() + 1).max().unwrap_or(0);
    if report.profile.is_empty() {
        out += "There is no profile, as the language lists no variants for one.\n";
    }
    for line in &report.profile {
        out += &match (&line.finding, line.shown.as_ref().or(line.program.as_ref()), &line.answer) {
            (Some(finding), Some(program), Some(answer)) => {
                format!(
                    "{:width$}{finding}\n{:width$}  {}  gives {}\n",
                    line.topic,
                    "",
                    inline(program, 1000),
                    inline(answer, 100)
                )
            }
            _ => format!("{:width$}cannot tell at this level, or within the target's limits\n", line.topic),
        };
    }
    out.push('\n');
    for finding in &report.findings {
        out += &match &finding.instead {
            Some(instead) => format!("{}: {}\n", inline(&finding.cause, 100), inline(&instead.says, 300)),
            None if finding.kind == FindingKind::MissingFeature => {
                format!("`{0}` is missing: --without {0}\n", finding.cause)
            }
            None => finding.to_text(report, paint),
        };
    }
    out.extend(report.remarks(detail).iter().map(|line| format!("{line}\n")));
    match &report.rules_that_fit {
        Some(rules) => {
            out + &format!(
                "The answers to {} fit: --rules {}\n",
                plural(report.ledger.programs, "program"),
                inline(rules, 300)
            )
        }
        None => out + "No known rules fit every answer.\n",
    }
}
