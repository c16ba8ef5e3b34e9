//! Annotations and a step summary for GitHub Actions.

use super::text::inline;
use super::{Report, Verdict};

/// One workflow command for each new finding. Nothing in a text can end its line or its title.
pub(crate) fn annotations(report: &Report) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let annotation = |title: &str, lines: Vec<String>| {
        let title = data(&format!("{}: {title}", inline(&report.target, 100)))
            .replace(':', "%3A")
            .replace(',', "%2C");
        format!("::error title={title}::{}\n", data(&lines.join("\n")))
    };
    let findings = report.new_findings().map(|finding| {
        let lines = [inline(&finding.witness.program, 1000), finding.witness.answers()];
        annotation(&finding.title(), lines.into_iter().chain(finding.advice(report)).collect())
    });
    let fixed = report
        .fixed
        .iter()
        .map(|fixed| annotation("a known failure passes now", vec![inline(&fixed.program, 1000)]));
    let errors = report.error.iter().map(|_| annotation("no verdict", vec![report.summary()]));
    findings.chain(fixed).chain(errors).collect()
}

/// Markdown gives no meaning to a character that is written as a number.
fn text(text: &str) -> String {
    let safe = |c: char| {
        if c.is_ascii_punctuation() && !"-,.()=".contains(c) { format!("&#{};", c as u32) } else { c.into() }
    };
    inline(text, 1000).chars().map(safe).collect()
}

pub(crate) fn summary(reports: &[Report]) -> String {
    let mut out = String::from("### bigstep\n\n| Target | Verdict | Result |\n|---|---|---|\n");
    for report in reports {
        let verdict = if report.verdict == Verdict::Pass { "pass" } else { "**fail**" };
        out += &format!("| {} | {verdict} | {} |\n", text(&report.target), text(&report.summary()));
    }
    for (report, finding) in
        reports.iter().flat_map(|report| report.new_findings().map(move |finding| (report, finding)))
    {
        out += &format!("\n#### {} in {}\n\n", text(&finding.title()), text(&report.target));
        out += &format!(
            "<pre>{}\n{}</pre>\n\n",
            text(&finding.witness.program),
            text(&finding.witness.answers())
        );
        out.extend(finding.advice(report).iter().map(|line| format!("{}\n", text(line))));
    }
    out + "\n"
}
