//! Annotations and a step summary for GitHub Actions.

use crate::campaign::{Report, Verdict};
use crate::wording::inline;

/// One workflow command for each new finding, and one for a pass that left something out. Nothing in a text can end its line or its title.
pub(crate) fn annotations(report: &Report) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let command = |level: &str, title: &str, lines: Vec<String>| {
        let title = data(&format!("{}: {title}", inline(&report.target, 100)))
            .replace(':', "%3A")
            .replace(',', "%2C");
        format!("::{level} title={title}::{}\n", data(&lines.join("\n")))
    };
    let annotation = |title: &str, lines| command("error", title, lines);
    let findings = report.new_findings().map(|finding| {
        let lines = [inline(finding.lead().example.text(), 1000), finding.lead().example.answers()];
        annotation(&finding.title(), lines.into_iter().chain(finding.advice(report)).collect())
    });
    let fixed = report
        .fixed
        .iter()
        .map(|fixed| annotation("a known failure passes now", vec![inline(fixed.text(), 1000)]));
    let errors = report.error.iter().map(|_| annotation("no verdict", vec![report.summary()]));
    let is_partial_pass = report.verdict == Verdict::Pass && !report.not_checked().is_empty();
    let scope =
        is_partial_pass.then(|| command("notice", "not everything was checked", report.scope_lines()));
    findings.chain(fixed).chain(errors).chain(scope).collect()
}

/// Markdown gives no meaning to a character that is written as a number.
fn text(text: &str) -> String {
    let safe = |c: char| {
        if c.is_ascii_punctuation() && !"-,.()=".contains(c) { format!("&#{};", c as u32) } else { c.into() }
    };
    inline(text, 1000).chars().map(safe).collect()
}

pub(crate) fn summary(reports: &[Report]) -> String {
    let mut out = String::from("### bigstep\n\n| Target | Verdict | Result | Scope |\n|---|---|---|---|\n");
    for report in reports {
        let verdict = if report.verdict == Verdict::Pass { "pass" } else { "**fail**" };
        let scope: Vec<String> = report.scope_lines().iter().map(|line| text(line)).collect();
        out += &format!(
            "| {} | {verdict} | {} | {} |\n",
            text(&report.target),
            text(&report.summary()),
            scope.join("<br>")
        );
    }
    for (report, finding) in
        reports.iter().flat_map(|report| report.new_findings().map(move |finding| (report, finding)))
    {
        out += &format!("\n#### {} in {}\n\n", text(&finding.title()), text(&report.target));
        out += &format!(
            "<pre>{}\n{}</pre>\n\n",
            finding.lead().example.text().lines().map(text).collect::<Vec<_>>().join("<br>"),
            text(&finding.lead().example.answers())
        );
        out.extend(finding.advice(report).iter().map(|line| format!("{}\n", text(line))));
    }
    out + "\n"
}
