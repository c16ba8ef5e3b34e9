//! JUnit XML: a suite for each target, a test for each rule, and a skipped one for each thing that was not checked.

use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::scope::Detail;
use super::text::Paint;
use crate::campaign::Report;
use crate::diagnosis::Finding;
use crate::wording::inline;

fn failure(kind: NonSuccessKind, message: &str, description: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(description);
    status
}

fn skipped(message: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(message);
    status
}

fn suite(report: &Report) -> TestSuite {
    let name = inline(&report.target, 200);
    // A finding is known if the baseline lists it. `Paint(false)` gives text with no colours.
    let of_finding = |finding: &Finding| match finding.known {
        true => skipped("a known failure"),
        false => failure(NonSuccessKind::Failure, &finding.title(), &finding.to_text(report, Paint(false))),
    };
    let mut tests: Vec<(String, TestCaseStatus)> = Vec::new();
    for finding in &report.findings {
        // A test is named for the broken rule, or for the cause if that name is taken.
        let rule = finding.rules.first().filter(|rule| tests.iter().all(|(name, _)| name != *rule));
        tests.push((rule.unwrap_or(&finding.cause).clone(), of_finding(finding)));
    }
    // Each rule that no finding blames first is a test too, which passes if some program has used the rule.
    for coverage in report.coverage.iter().filter(|coverage| {
        report.findings.iter().all(|finding| finding.rules.first() != Some(&coverage.rule))
    }) {
        let status = if coverage.programs > 0 {
            TestCaseStatus::success()
        } else {
            skipped("no program used this rule")
        };
        tests.push((coverage.rule.clone(), status));
    }
    for (index, fixed) in report.fixed.iter().enumerate() {
        let status = failure(
            NonSuccessKind::Failure,
            "a known failure passes now; renew the baseline",
            &inline(fixed.text(), 1000),
        );
        tests.push((format!("baseline {}", index + 1), status));
    }
    tests.extend(
        report
            .error
            .iter()
            .map(|error| ("set-up".into(), failure(NonSuccessKind::Error, &report.summary(), error))),
    );
    tests.extend(
        report.not_checked().into_iter().map(|(what, why)| (format!("not checked: {what}"), skipped(&why))),
    );
    let mut suite = TestSuite::new(&name);
    suite.set_system_out(report.scope_lines(Detail::Full).join("\n"));
    // A report that was read from a file may hold any time, so it is capped, at about 30 years.
    suite.set_time(Duration::try_from_secs_f64(report.seconds.min(1e9)).unwrap_or_default());
    suite.add_test_cases(tests.into_iter().map(|(test, status)| {
        let mut case = TestCase::new(inline(&test, 200), status);
        case.set_classname(&name);
        case
    }));
    suite
}

pub(crate) fn render(reports: &[Report]) -> String {
    let mut document = quick_junit::Report::new("bigstep");
    document.add_test_suites(reports.iter().map(suite));
    let text = document.to_string().expect("writing to memory cannot fail");
    // The schema of Jenkins' xUnit plugin allows this count on a suite, but not on the root.
    text.replacen(&format!(" skipped=\"{}\"", document.skipped), "", 1)
}
