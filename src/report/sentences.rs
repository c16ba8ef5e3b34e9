//! The sentences on findings and verdicts that every kind of report has in common. A number passed to
//! `inline` is the most characters that are kept of a user's text.

use super::scope::Detail;
use crate::campaign::{Report, Verdict};
use crate::diagnosis::{COMPARED, Example, Finding, FindingKind, Instead, Through};
use crate::wording::{continuing, count, inline, plural};

impl Example {
    /// The expected and the actual answer, in one phrase.
    pub fn answers(&self) -> String {
        match &self.difference {
            Some(sentence) => inline(sentence, 500),
            None => format!("expected {}, got {}", inline(&self.expected, 200), inline(&self.actual, 200)),
        }
    }
}

impl Through {
    /// Whether to blame the compiler of `--through`, which each program went through, or the target behind it.
    fn advice(&self) -> String {
        let command = &self.command;
        if self.is_needed {
            format!(
                "The target runs only what `{command}` has compiled, so look for the fault in that compiler first."
            )
        } else if self.is_at_fault {
            format!("The program passes when it is not compiled, so the fault is in `{command}`.")
        } else {
            "The program fails when it is not compiled too, so this does not blame the compiler.".into()
        }
    }
}

impl Finding {
    /// The headline of the finding. `sentence` is what the blamed rule says. Where no rule stands out, `observed`
    /// says what was seen, and is the whole headline of a wrong answer or the end of another.
    pub fn title(&self) -> String {
        let rule = self.rules.first().map_or("", String::as_str);
        let title = match self.kind {
            FindingKind::WrongAnswer if self.observed.is_some() => String::new(),
            FindingKind::WrongAnswer if rule.is_empty() && self.sentence.is_empty() => {
                "the answer is wrong".into()
            }
            FindingKind::WrongAnswer if rule.is_empty() => continuing(self.sentence.trim_end_matches('.')),
            FindingKind::WrongAnswer if self.sentence.is_empty() => format!("{rule}: the answer is wrong"),
            FindingKind::WrongAnswer => {
                format!("{rule}: {}", continuing(self.sentence.trim_end_matches('.')))
            }
            FindingKind::MissingFeature => format!("every program with `{}` fails", self.cause),
            FindingKind::Crash => "the target crashes".into(),
            FindingKind::Refusal => "the compiler refuses a correct program".into(),
            FindingKind::TimeOut => "the target hangs: no answer within the time-out".into(),
            FindingKind::EndlessOutput => "the target prints without end".into(),
            FindingKind::NoAnswer => "the target ends without an answer".into(),
            FindingKind::Unreadable => "the target's answer is unreadable".into(),
            FindingKind::NeedsHistory => {
                "an answer depends on earlier programs: the target keeps state between them".into()
            }
            FindingKind::Spelling => {
                "some values are printed in another way than the language prints them".into()
            }
            FindingKind::Intermittent => "a failure comes and goes: the target is not deterministic".into(),
        };
        inline(&(title + self.observed.as_deref().unwrap_or("")), 300)
    }

    /// Which variant or mistake fits, what it does, and where to look for it or how to accept it.
    fn advice_on_named_fault(&self, instead: &Instead, report: &Report) -> Vec<String> {
        // Only a mistake has `look`, a sentence on where to look for it. Only a design has `accept`, its `--rules`.
        let what = if instead.look.is_some() { "mistake" } else { "rules" };
        let programs = report.ledger.programs;
        // In a run of more than `COMPARED` programs, not all passes were compared with the explanation.
        let explains_all =
            report.explained_by.is_some() && report.findings.len() == 1 && (2..=COMPARED).contains(&programs);
        let which = if explains_all {
            format!("All {} answers fit", count(programs))
        } else {
            "This finding fits".to_owned()
        };
        let mut lines = vec![format!("{which} the {what} `{}`: {}", self.cause, continuing(&instead.says))];
        lines.extend(instead.look.clone());
        lines
            .extend(instead.accept.iter().map(|rules| format!("If that is intended, pass --rules {rules}.")));
        lines
    }

    /// Sentences on the suspect rules that the headline does not name, each with a space before it.
    fn other_suspects(&self) -> String {
        match (&self.observed, &self.rules[..]) {
            (Some(_), [_, ..]) => {
                format!(" The evidence sets no rule apart. Most suspect: {}.", self.rules.join(", "))
            }
            (None, [_, others @ ..]) if !others.is_empty() => {
                format!(" Next most suspect: {}.", others.join(", "))
            }
            _ => String::new(),
        }
    }

    /// Sentences on what the target does instead, and on what to do about it.
    pub fn advice(&self, report: &Report) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend(self.lead().through.as_ref().map(Through::advice));
        if let Some(instead) = &self.instead {
            lines.extend(self.advice_on_named_fault(instead, report));
        } else if self.kind == FindingKind::WrongAnswer && (self.hints.is_empty() || !self.rules.is_empty()) {
            lines.push(format!("No known variant or mistake explains this.{}", self.other_suspects()));
        }
        lines.extend(self.lead().why_error.clone());
        lines.extend(self.hints.iter().cloned());
        // `always_fails` is a feature for which every probe got a wrong value.
        let feature = if self.kind == FindingKind::MissingFeature {
            Some(&self.cause)
        } else {
            self.always_fails.as_ref()
        };
        lines.extend(
            feature.map(|feature| format!("If the language has no `{feature}`, pass --without {feature}.")),
        );
        if self.kind == FindingKind::MissingFeature {
            lines.push("If it writes that in another way, give the template in a target file.".into());
        }
        match (self.kind, &self.otherwise) {
            (FindingKind::NeedsHistory, Some(alone)) => lines.push(format!("Alone, in a fresh process, it gives {alone}.")),
            (_, Some(other)) => lines.push(format!("At other times it gives {other}.")),
            (FindingKind::Unreadable | FindingKind::NoAnswer, _) if self.witness().difference.is_none() => lines.push(
                "An answer is `42`, `<fun>` or `error`. A target file can give patterns for others; `bigstep init` writes one."
                    .into(),
            ),
            (FindingKind::TimeOut, _) => lines.push("If it is only slow, raise --timeout.".into()),
            _ => {}
        }
        lines.iter().map(|line| inline(line, 400)).collect()
    }
}

/// The verdict in a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    Pass,
    Fail,
    /// There is no verdict, as when the set-up failed.
    None,
    /// The run was stopped early, before any finding.
    Stop,
}

impl Label {
    pub fn word(self) -> &'static str {
        match self {
            Label::Pass => "PASS",
            Label::Fail => "FAIL",
            Label::None => "NONE",
            Label::Stop => "STOP",
        }
    }
}

impl Report {
    pub(super) fn label(&self) -> Label {
        match self.verdict {
            _ if self.error.is_some() => Label::None,
            Verdict::Fail => Label::Fail,
            Verdict::Pass if self.run.complete => Label::Pass,
            Verdict::Pass => Label::Stop,
        }
    }

    /// One sentence, for a table or a title.
    pub fn summary(&self) -> String {
        let new = self.new_findings().count() as u64;
        let programs = plural(self.ledger.programs, "program");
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

    /// A sentence on the rules that explain all the findings together, if there are several and each has a
    /// name.
    pub fn together(&self) -> Option<String> {
        if self.findings.len() < 2 {
            return None;
        }
        let rules = self.rules_that_fit.as_ref()?;
        Some(inline(&format!("Together, the answers fit --rules {rules}."), 1000))
    }

    /// Sentences on the run as a whole.
    pub fn remarks(&self, detail: Detail) -> Vec<String> {
        let mut lines = Vec::new();
        // `also_fit` holds the other sets of variants that predict every answer as well as the one reported.
        if !self.also_fit.is_empty() {
            lines.push(format!(
                "No program at this level tells that apart from: {}.",
                self.also_fit.join("; ")
            ));
        }
        if !self.ledger.unresolved.is_empty() && self.error.is_none() {
            lines.push(format!(
                "Not looked into: {}.",
                plural(self.ledger.unresolved.len() as u64, "further failure")
            ));
        }
        lines
            .iter()
            .chain(&self.notes)
            .map(|line| inline(line, 1000))
            .chain(self.scope_lines(detail))
            .collect()
    }
}
