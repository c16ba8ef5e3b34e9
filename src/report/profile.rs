//! The text that `bigstep identify` prints: the target's profile, which is the list of designs that it follows. A
//! number passed to `inline` is the most characters that are kept.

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
    // Each line has a topic, such as scope, and as its `finding` the design that the target follows there. The
    // program that tells is shown in the target's syntax, where there is such a text.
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
    // `instead` says what the target does, where a variant or a mistake explains the finding.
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
