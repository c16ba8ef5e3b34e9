//! The HTML report: one page that needs no other file and runs no script.
//!
//! In the `html!` macro, `(x)` inserts `x` escaped, `.name` adds a class, and `.name[test]` adds it if `test`
//! holds. The anchor `t2` is that of the target with index 2, and `t2f0` that of its first finding. A number passed
//! to `inline` is the most characters that are kept.

use bigstep_spec::derivation::{Drawing, HTML_STYLE};
use bigstep_spec::text::printable;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::scope::Detail;
use super::sentences::Label;
use crate::campaign::{Report, Verdict};
use crate::diagnosis::{Example, Finding, FindingKind};
use crate::wording::{count, inline, plural};

fn page(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) (PreEscaped(HTML_STYLE)) }
            }
            body { main { (body) } }
        }
    };
    page.into_string() + "\n"
}

pub(crate) fn derivation_page(derivation: &Drawing) -> String {
    page("Derivation", &PreEscaped(derivation.to_html()))
}

/// The worst verdict of some reports. A run that gave none is neither a pass nor a failure.
fn verdict(reports: &[Report]) -> Markup {
    let worst = [Label::Fail, Label::None, Label::Stop]
        .into_iter()
        .find(|label| reports.iter().any(|report| report.label() == *label));
    let label = worst.unwrap_or(Label::Pass);
    html! { span.badge.pass[label == Label::Pass].fail[label == Label::Fail] { (label.word()) } }
}

pub(crate) fn render(reports: &[Report]) -> String {
    let passed = reports.iter().filter(|report| report.verdict == Verdict::Pass).count();
    let (headline, body) = match reports {
        [only] => (format!("{}: {}", inline(&only.target, 200), only.summary()), target(0, only)),
        _ => (format!("{passed} of {} targets pass", reports.len()), class(reports)),
    };
    let body = html! {
        h1 { (verdict(reports)) " " (headline) }
        (body)
        details.fold { summary { "Coverage of the rules" } (coverage(reports)) }
    };
    page(&format!("bigstep: {headline}"), &body)
}

/// What is wrong, in a sentence. `instead` is the variant or mistake that explains the finding. Without one, the
/// title of a wrong answer quotes the broken rule, and so says what would be right.
fn fault(finding: &Finding) -> String {
    match &finding.instead {
        Some(instead) => inline(&instead.says, 400),
        None if finding.kind == FindingKind::WrongAnswer => {
            format!("This does not hold: {}.", finding.title())
        }
        None => finding.title(),
    }
}

/// The body of a page for several targets, such as a class's submissions: the findings with the targets that
/// have each, a table of verdicts, and then each target in full.
fn class(reports: &[Report]) -> Markup {
    // Each cause has its first finding, and the places of all its findings: the indices of the target and of the finding.
    let mut causes: Vec<(&Finding, Vec<(usize, usize)>)> = Vec::new();
    for (index, report) in reports.iter().enumerate() {
        for (number, finding) in report.findings.iter().enumerate().filter(|(_, finding)| !finding.known) {
            match causes
                .iter_mut()
                .find(|(first, _)| first.cause == finding.cause && first.kind == finding.kind)
            {
                Some((_, places)) => places.push((index, number)),
                None => causes.push((finding, vec![(index, number)])),
            }
        }
    }
    causes.sort_by_key(|(_, places)| std::cmp::Reverse(places.len()));
    html! {
        @if !causes.is_empty() {
            h2 { "Findings, the commonest first" }
            ul.causes { @for (first, places) in &causes { li {
                (prose(&fault(first)))
                br;
                span.quiet { (plural(places.len() as u64, "target")) ":" }
                @for (index, number) in places {
                    " " a href={ "#t" (index) "f" (number) } { (inline(&reports[*index].target, 60)) }
                }
            } } }
        }
        h2 { "Verdicts" }
        div.scroll { table {
            tr { th { "Target" } th { "Verdict" } th { "Result" } th { "Not checked" } }
            @for (index, report) in reports.iter().enumerate() {
                tr {
                    td.wrap { a href={ "#t" (index) } { (inline(&report.target, 200)) } }
                    td { (verdict(std::slice::from_ref(report))) }
                    td.wrap { (prose(&report.summary())) @for finding in report.new_findings() { " " code { (inline(&finding.cause, 60)) } } }
                    td.wrap.quiet { (prose(&report.not_checked_in_short().unwrap_or_default())) }
                }
            }
        } }
        @for (index, report) in reports.iter().enumerate() {
            h2 id={ "t" (index) } { (verdict(std::slice::from_ref(report))) " " (inline(&report.target, 200)) }
            (target(index, report))
        }
    }
}

/// The findings and remarks for one target. `index` is its position on the page, for the anchors.
fn target(index: usize, report: &Report) -> Markup {
    html! {
        @if let Some(error) = &report.error { pre { (printable(error)) } }
        @for (number, shown) in report.findings.iter().enumerate() {
            article.known[shown.known] id={ "t" (index) "f" (number) } { (finding(report, shown)) }
        }
        @for fixed in &report.fixed {
            article.known { h3 { "A known failure passes now: renew the baseline" } pre { (printable(fixed.text())) } }
        }
        @for line in report.together().iter().chain(&report.remarks(Detail::Full)) { p.quiet { (prose(line)) } }
        @if !report.rules.is_empty() { p.quiet { "Rules: " (inline(&report.rules, 200)) "." } }
    }
}

/// A sentence of a report, with what stands between backticks set as code.
fn prose(text: &str) -> Markup {
    html! {
        @for (index, part) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

fn example(example: &Example) -> Markup {
    html! { pre.program { (printable(example.text())) } p.answers { (example.answers()) } }
}

fn finding(report: &Report, finding: &Finding) -> Markup {
    let lead = finding.lead();
    let texts = [
        ("Sent", lead.sent_unless_folded().filter(|sent| *sent != lead.example.text())),
        ("After the compiler", lead.compiled()),
        ("Standard output", lead.stdout.as_deref()),
        ("Standard error", lead.stderr.as_deref()),
        ("Run it again", lead.call.as_deref().or(lead.repeat.as_deref())),
    ];
    html! {
        h3 { @if finding.known { "Known: " } (prose(&finding.title())) }
        @if !finding.earlier.is_empty() { h4 { "After" } pre { (printable(&finding.earlier.join("\n"))) } }
        (example(&lead.example))
        @for line in finding.advice(report) { p { (prose(&line)) } }
        @if !finding.rule_text.is_empty() { h4 { "The rule" } pre.rule { (printable(&finding.rule_text)) } }
        @if let Some(legend) = &finding.legend { pre.rule { (printable(legend)) } }
        @if let Some(derivation) = &lead.derivation {
            details.fold { summary { "What the rules derive" } (PreEscaped(derivation.to_html())) }
        }
        @for (label, text) in texts { @if let Some(text) = text { h4 { (label) } pre { (printable(text)) } } }
        @if finding.examples().any(|other| *other != lead.example) { h4 { "Other programs with the same cause" } }
        @for other in finding.examples().filter(|other| **other != lead.example) { (example(other)) }
    }
}

/// A table with a row for each rule and a column for each target.
fn coverage(reports: &[Report]) -> Markup {
    let mut rules: Vec<&str> = Vec::new();
    for coverage in reports.iter().flat_map(|report| &report.coverage) {
        if !rules.contains(&&*coverage.rule) {
            rules.push(&coverage.rule);
        }
    }
    let cell = |index: usize, report: &Report, rule: &str| {
        let blamed = report
            .findings
            .iter()
            .position(|finding| finding.rules.first().is_some_and(|first| first == rule));
        let programs = report
            .coverage
            .iter()
            .find(|coverage| coverage.rule == rule)
            .map_or(0, |coverage| coverage.programs);
        html! {
            @if let Some(number) = blamed { td.broken { a href={ "#t" (index) "f" (number) } { "broken" } } }
            @else if programs == 0 { td.quiet { "not used" } }
            @else { td { (count(programs)) } }
        }
    };
    html! {
        p.quiet { "Each figure counts the programs that used the rule, in a sample from the start of the run." }
        div.scroll { table.coverage {
            tr { th { "Rule" } @for report in reports { th.wrap { (inline(&report.target, 60)) } } }
            @for rule in rules {
                tr { th { (inline(rule, 60)) } @for (index, report) in reports.iter().enumerate() { (cell(index, report, rule)) } }
            }
        } }
    }
}
