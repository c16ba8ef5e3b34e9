//! One page that needs no other file and runs no script.

use bigstep_spec::derivation::{Drawing, HTML_STYLE};
use bigstep_spec::text::printable;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::campaign::{Report, Verdict};
use crate::diagnosis::{Example, Finding};
use crate::wording::{count, inline};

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

fn badge(pass: bool) -> Markup {
    html! { span.badge.pass[pass].fail[!pass] { @if pass { "PASS" } @else { "FAIL" } } }
}

pub(crate) fn render(reports: &[Report]) -> String {
    let passed = reports.iter().filter(|report| report.verdict == Verdict::Pass).count();
    let headline = if let [only] = reports {
        only.summary()
    } else {
        format!("{passed} of {} targets pass", reports.len())
    };
    let body = html! {
        h1 { (badge(passed == reports.len())) " " (headline) }
        div.scroll { table {
            tr { th { "Target" } th { "Verdict" } th { "Result" } th { "Rules" } }
            @for (index, report) in reports.iter().enumerate() {
                tr {
                    td.wrap { a href={ "#t" (index) } { (inline(&report.target, 200)) } }
                    td { (badge(report.verdict == Verdict::Pass)) }
                    td.wrap { (report.summary()) }
                    td.wrap { (inline(&report.rules, 200)) }
                }
            }
        } }
        @for (index, report) in reports.iter().enumerate() { (target(index, report)) }
        (coverage(reports))
    };
    page(&format!("bigstep: {headline}"), &body)
}

fn target(index: usize, report: &Report) -> Markup {
    html! {
        section id={ "t" (index) } {
            h2 { (inline(&report.target, 200)) }
            @if let Some(error) = &report.error { pre { (printable(error)) } }
            @for line in report.together().iter().chain(&report.remarks()) { p.quiet { (prose(line)) } }
            @for (number, own) in report.findings.iter().enumerate() {
                article.known[own.known] id={ "t" (index) "f" (number) } { (finding(report, own)) }
            }
            @for fixed in &report.fixed {
                article.known { h3 { "A known failure passes now: renew the baseline" } pre { (printable(fixed.text())) } }
            }
        }
    }
}

/// Sentences mark code with backticks.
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
        ("Sent", lead.sent.as_ref().filter(|sent| *sent != lead.example.text())),
        ("After the compiler", lead.through.as_ref().and_then(|own| own.compiled.as_ref())),
        ("Standard output", lead.stdout.as_ref()),
        ("Standard error", lead.stderr.as_ref()),
        ("Run it again", lead.call.as_ref().or(lead.repeat.as_ref())),
    ];
    html! {
        h3 { @if finding.known { "Known: " } (prose(&finding.title())) }
        @if !finding.earlier.is_empty() { h4 { "After" } pre { (printable(&finding.earlier.join("\n"))) } }
        (example(&lead.example))
        @for line in finding.advice(report) { p { (prose(&line)) } }
        @if !finding.rule_text.is_empty() { h4 { "The rule" } pre.rule { (printable(&finding.rule_text)) } }
        @if let Some(legend) = &finding.legend { pre.rule { (printable(legend)) } }
        @if let Some(derivation) = &lead.derivation {
            h4 { "What the rules derive" }
            (PreEscaped(derivation.to_html()))
        }
        @for (label, text) in texts { @if let Some(text) = text { h4 { (label) } pre { (printable(text)) } } }
        @if finding.examples().any(|own| *own != lead.example) { h4 { "Other programs with the same cause" } }
        @for own in finding.examples().filter(|own| **own != lead.example) { (example(own)) }
    }
}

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
        h2 { "Rules and coverage" }
        p.quiet { "Each figure counts the programs that used the rule, in a sample from the start of the run." }
        div.scroll { table.coverage {
            tr { th { "Rule" } @for report in reports { th.wrap { (inline(&report.target, 60)) } } }
            @for rule in rules {
                tr { th { (inline(rule, 60)) } @for (index, report) in reports.iter().enumerate() { (cell(index, report, rule)) } }
            }
        } }
    }
}
