//! A report for a terminal or a log.

use bigstep_spec::derivation::Derivation;
use bigstep_spec::text::{clip, printable};
use bigstep_spec::{Limits, Rules};

use super::{Example, Finding, Kind, Report, Verdict};
use crate::diagnosis::COMPARED;

/// Whether to use colour.
#[derive(Clone, Copy)]
pub(crate) struct Paint(pub bool);

impl Paint {
    pub fn with(self, code: u8, text: &str) -> String {
        if self.0 { format!("\x1b[1;{code}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

pub(crate) const RED: u8 = 31;
pub(crate) const GREEN: u8 = 32;
pub(crate) const YELLOW: u8 = 33;
const PLAIN: u8 = 39;

/// Text from a target, on one line. GitHub Actions obeys `##[…]` wherever it stands in a log.
pub(crate) fn inline(text: &str, most: usize) -> String {
    clip(&printable(text).replace('\n', "\\n"), most).replace("##[", "## [")
}

/// `1,234,567`
pub(crate) fn count(n: u64) -> String {
    let digits = n.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn plural(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(n), if n == 1 { "" } else { "s" })
}

fn continuing(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().map_or(String::new(), |first| first.to_lowercase().chain(letters).collect())
}

impl Example {
    pub fn answers(&self) -> String {
        format!("expected {}, got {}", inline(&self.expected, 200), inline(&self.actual, 200))
    }
}

impl Finding {
    pub fn title(&self) -> String {
        let rule = self.rules.first().map_or("", String::as_str);
        let title = match self.kind {
            Kind::WrongAnswer if rule.is_empty() && !self.sentence.is_empty() => {
                continuing(self.sentence.trim_end_matches('.'))
            }
            Kind::WrongAnswer if self.sentence.is_empty() => format!("{rule}: the answer is wrong"),
            Kind::WrongAnswer => format!("{rule}: {}", continuing(self.sentence.trim_end_matches('.'))),
            Kind::MissingFeature => format!("every program with `{}` fails", self.cause),
            Kind::Crash => "the target crashes".into(),
            Kind::TimeOut => "the target hangs: no answer within the time-out".into(),
            Kind::EndlessOutput => "the target prints without end".into(),
            Kind::NoAnswer => "the target ends without an answer".into(),
            Kind::Unreadable => "the target's answer is unreadable".into(),
            Kind::NeedsHistory => {
                "an answer depends on earlier programs: the target keeps state between them".into()
            }
            Kind::Intermittent => "a failure comes and goes: the target is not deterministic".into(),
        };
        inline(&title, 300)
    }

    /// Sentences on what the target does instead, and on what to do about it.
    pub fn advice(&self, report: &Report) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(instead) = &self.instead {
            let what =
                format!("the {} `{}`", if instead.look.is_some() { "mistake" } else { "rules" }, self.cause);
            let which = match report.explained_by.as_deref() {
                Some(_)
                    if report.findings.len() == 1 && report.programs <= COMPARED && report.programs > 1 =>
                {
                    format!("All {} answers fit", count(report.programs))
                }
                _ => "This finding fits".to_owned(),
            };
            lines.push(format!("{which} {what}: {}", continuing(&instead.says)));
            lines.extend(instead.look.clone());
            lines.extend(
                instead.accept.iter().map(|rules| format!("If that is intended, pass --rules {rules}.")),
            );
        } else if self.kind == Kind::WrongAnswer && (self.hints.is_empty() || !self.rules.is_empty()) {
            let others = self.rules.get(1..).filter(|others| !others.is_empty());
            let others =
                others.map_or(String::new(), |others| format!(" Next most suspect: {}.", others.join(", ")));
            lines.push(format!("No known variant or mistake explains this.{others}"));
        }
        lines.extend(self.hints.iter().cloned());
        let feature =
            if self.kind == Kind::MissingFeature { Some(&self.cause) } else { self.always_fails.as_ref() };
        lines.extend(
            feature.map(|feature| format!("If the language has no `{feature}`, pass --without {feature}.")),
        );
        match (self.kind, &self.otherwise) {
            (Kind::NeedsHistory, Some(alone)) => lines.push(format!("Alone, in a fresh process, it gives {alone}.")),
            (_, Some(other)) => lines.push(format!("At other times it gives {other}.")),
            (Kind::Unreadable | Kind::NoAnswer, _) => lines.push(
                "An answer is `42`, `<fun>` or `error`. A target file can give patterns for others; `bigstep init` writes one."
                    .into(),
            ),
            (Kind::TimeOut, _) => lines.push("If it is only slow, raise --timeout.".into()),
            _ => {}
        }
        if self.kind == Kind::Unreadable && self.witness.actual.contains("fraction") {
            lines.push("If `/` is meant to give fractions, pass --exact-division.".into());
        }
        lines.iter().map(|line| inline(line, 400)).collect()
    }

    /// The derivation of the witness, marked at the blamed step, if the rules can still be loaded.
    pub fn derivation(&self, rules: &str) -> Option<Derivation> {
        let limits = Limits { derivation_steps: 2000, ..Limits::DEFAULT };
        let derivation =
            Rules::named(rules).ok()?.derive(&self.witness.program.parse().ok()?, &limits).ok()?;
        Some(Derivation { marked: self.step, ..derivation })
    }

    pub fn to_text(&self, report: &Report, paint: Paint) -> String {
        let label = if self.known { paint.with(YELLOW, "KNOWN") } else { paint.with(RED, "FAIL ") };
        let mut out = format!("{label} {}\n\n", paint.with(PLAIN, &self.title()));
        for earlier in self.earlier.iter().take(3) {
            out += &format!("    after  {}\n", inline(earlier, 300));
        }
        if self.earlier.len() > 3 {
            out += &format!("    and {} more\n", self.earlier.len() - 3);
        }
        out += &format!("    {}\n    {}\n", inline(&self.witness.program, 4000), self.witness.answers());
        if self.known {
            return out + "\n";
        }
        out += &excerpt("sent", self.sent.as_deref(), 14, false);
        out += &excerpt("stdout", self.stdout.as_deref(), 3, true);
        out += &excerpt("stderr", self.stderr.as_deref(), 3, true);
        if let Some(other) = self.others.first() {
            out += &format!("\n    {}\n    {}\n", inline(&other.program, 300), other.answers());
        }
        out.push('\n');
        out.extend(self.advice(report).iter().map(|line| format!("  {line}\n")));
        if self.instead.is_none()
            && !self.rules.is_empty()
            && matches!(self.kind, Kind::WrongAnswer | Kind::Crash)
        {
            let outline =
                self.derivation(&report.rules).map(|derivation| derivation.to_outline()).unwrap_or_default();
            let marked = outline.lines().position(|line| line.ends_with("<== here")).unwrap_or(0);
            let steps = outline.lines().skip(marked.saturating_sub(4)).take(9);
            let gap = (!outline.is_empty()).then_some("");
            let lines =
                [""].into_iter().chain(self.rule_text.lines().take(6)).chain([""]).chain(steps).chain(gap);
            out.extend(lines.map(|line| format!("{}\n", format!("    {}", inline(line, 200)).trim_end())));
        }
        if let Some(command) = &self.repeat {
            out += &format!("  Run it again:  {}\n", inline(command, 20_000));
        }
        out.trim_end().to_owned() + "\n\n"
    }
}

/// At most `most` lines of `text`, from its end or its start, each behind a bar so that none starts a line.
fn excerpt(label: &str, text: Option<&str>, most: usize, from_end: bool) -> String {
    let lines: Vec<&str> =
        text.iter().flat_map(|text| text.lines()).filter(|line| !line.trim().is_empty()).collect();
    let skipped = if from_end { lines.len().saturating_sub(most) } else { 0 };
    let shown =
        lines.iter().skip(skipped).take(most).chain((!from_end && lines.len() > most).then_some(&"…"));
    let width = if from_end { 200 } else { 1000 };
    let row = |(index, line): (usize, &&str)| {
        format!("    {:6} | {}\n", if index == 0 { label } else { "" }, inline(line, width))
    };
    shown.enumerate().map(row).collect()
}

impl Report {
    /// One sentence, for a table or a title.
    pub fn summary(&self) -> String {
        let (new, programs) = (self.new_findings().count() as u64, plural(self.programs, "program"));
        let known = self.findings.len() as u64 - new;
        let known =
            if known == 0 { String::new() } else { format!(", besides {}", plural(known, "known failure")) };
        match &self.error {
            Some(error) => inline(error.lines().next().unwrap_or(""), 200),
            None if new > 0 => format!("{} in {programs}{known}", plural(new, "finding")),
            None if !self.fixed.is_empty() => format!("the baseline is out of date after {programs}"),
            None => format!("no finding in {programs}{known}"),
        }
    }

    fn label(&self, paint: Paint) -> String {
        match self.verdict {
            _ if self.error.is_some() => paint.with(YELLOW, "NONE"),
            Verdict::Fail => paint.with(RED, "FAIL"),
            Verdict::Pass if self.run.complete => paint.with(GREEN, "PASS"),
            Verdict::Pass => paint.with(YELLOW, "STOP"),
        }
    }

    /// Sentences on the run as a whole.
    pub fn remarks(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(rules) = self.rules_that_fit.as_ref().filter(|_| self.findings.len() > 1) {
            lines.push(format!("Together, the answers fit --rules {rules}."));
        }
        if !self.also_fit.is_empty() {
            lines.push(format!(
                "No program at this level tells that apart from: {}.",
                self.also_fit.join("; ")
            ));
        }
        if !self.skipped.is_empty() {
            let reasons: Vec<String> =
                self.skipped.iter().map(|(why, n)| format!("{} ({why})", count(*n))).collect();
            lines.push(format!("Programs skipped: {}.", reasons.join(", ")));
        }
        lines.iter().chain(&self.notes).map(|line| inline(line, 1000)).collect()
    }

    pub fn to_text(&self, paint: Paint) -> String {
        let mut out: String = self.findings.iter().map(|finding| finding.to_text(self, paint)).collect();
        for fixed in &self.fixed {
            let (label, program) = (paint.with(YELLOW, "FIXED"), inline(&fixed.program, 300));
            out += &format!(
                "{label} {program}\n  This known failure passes now. Renew the baseline with --write-baseline.\n\n"
            );
        }
        out.extend(self.remarks().iter().map(|line| format!("{line}\n")));
        let label = self.label(paint);
        let (target, rules) = (inline(&self.target, 100), inline(&self.rules, 200));
        out + &format!("{label}  {target}: {} (rules {rules}, {:.1} s)\n", self.summary(), self.seconds)
    }
}

/// A row for each target.
pub(crate) fn table(reports: &[Report], paint: Paint) -> String {
    let names: Vec<String> = reports.iter().map(|report| inline(&report.target, 60)).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let row = |(report, name): (&Report, &String)| {
        let causes: Vec<&str> = report.new_findings().map(|finding| &*finding.cause).collect();
        let causes =
            if causes.is_empty() { String::new() } else { format!(": {}", inline(&causes.join(", "), 200)) };
        format!("{}  {name:width$}  {}{causes}\n", report.label(paint), report.summary())
    };
    reports.iter().zip(&names).map(row).fold("== all targets\n".to_owned(), |out, row| out + &row)
}
