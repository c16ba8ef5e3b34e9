//! Annotations and a step summary for GitHub Actions. An annotation is a line in the log, of the form
//! `::error title=…::message`, that GitHub shows beside the run. The summary is Markdown for the run's page. A
//! number passed to `inline` is the most characters that are kept.

use super::scope::Detail;
use crate::campaign::{Report, Verdict};
use crate::wording::inline;

/// GitHub shows this many annotations of one level for a step, and drops the rest in silence.
const MOST_SHOWN: usize = 10;

/// A workflow command that makes an annotation. The texts are escaped, so that nothing in them can end the
/// title or the line.
fn annotation(level: &str, title: &str, lines: &[String]) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let title = data(title).replace(':', "%3A").replace(',', "%2C");
    format!("::{level} title={title}::{}\n", data(&lines.join("\n")))
}

fn titled(report: &Report, title: &str) -> String {
    format!("{}: {title}", inline(&report.target, 100))
}

/// One annotation for each new finding, one for each known failure that passes now, and one if there is no verdict.
/// A failure is known if the baseline lists it, and new otherwise.
fn errors(report: &Report) -> Vec<String> {
    let error = |title: &str, lines: &[String]| annotation("error", &titled(report, title), lines);
    let findings = report.new_findings().map(|finding| {
        let example = &finding.lead().example;
        error(
            &finding.title(),
            &[vec![inline(example.text(), 1000), example.answers()], finding.advice(report)].concat(),
        )
    });
    let fixed =
        report.fixed.iter().map(|fixed| error("a known failure passes now", &[inline(fixed.text(), 1000)]));
    findings
        .chain(fixed)
        .chain(report.error.iter().map(|_| error("no verdict", &[report.summary()])))
        .collect()
}

/// As many of `all` as GitHub shows. If some are left out, the last annotation says how many.
fn capped(level: &str, mut all: Vec<String>) -> Vec<String> {
    if all.len() > MOST_SHOWN {
        let rest = all.split_off(MOST_SHOWN - 1).len();
        all.push(annotation(
            level,
            &format!("{rest} more"),
            &["The log and the step summary have them all.".into()],
        ));
    }
    all
}

/// The errors of all `reports`, and a notice for each pass that left something out.
pub(crate) fn annotations(reports: &[Report]) -> String {
    let partial_passes =
        reports.iter().filter(|report| report.verdict == Verdict::Pass && !report.not_checked().is_empty());
    let notice = |report: &Report| {
        annotation("notice", &titled(report, "not everything was checked"), &report.scope_lines(Detail::Full))
    };
    [
        capped("error", reports.iter().flat_map(errors).collect()),
        capped("notice", partial_passes.map(notice).collect()),
    ]
    .concat()
    .concat()
}

/// `text` for Markdown. Punctuation that could mean something is written as a character reference, such as
/// `&#42;`.
fn text(text: &str) -> String {
    let safe = |c: char| {
        if c.is_ascii_punctuation() && !"-,.()=".contains(c) { format!("&#{};", c as u32) } else { c.into() }
    };
    inline(text, 1000).chars().map(safe).collect()
}

/// The Markdown for the step summary: a table of verdicts, and then each new finding.
pub(crate) fn summary(reports: &[Report]) -> String {
    let mut out = String::from("### bigstep\n\n| Target | Verdict | Result | Scope |\n|---|---|---|---|\n");
    for report in reports {
        let verdict = if report.verdict == Verdict::Pass { "pass" } else { "**fail**" };
        let scope: Vec<String> = report.scope_lines(Detail::Full).iter().map(|line| text(line)).collect();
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
