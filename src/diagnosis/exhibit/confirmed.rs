//! A failure that a fresh process has confirmed, and how a report shows it in the target's own syntax.

use bigstep_spec::derivation::{Derivation, Drawing};
use bigstep_spec::rules::Rule;
use bigstep_spec::text::clip;
use bigstep_spec::{Expr, Limits, Rules};

use super::difference::difference;
use super::finding::{Example, Exhibit, Finding, FindingKind, Through};
use crate::diagnosis::tactics::Tactics;
use crate::dialect::{Style, Writer};
use crate::judge::Observation;
use crate::targets::Exchange;

/// A longer derivation is of no use to a reader, and would fill the report.
const DRAWN: Limits = Limits { derivation_steps: 2000, ..Limits::DEFAULT };

/// A report keeps at most this much of the text that the compiler of `--through` made of a program.
const MOST_COMPILED: usize = 100_000;

/// A failure, with all that the fresh process was sent and has answered.
#[derive(Clone)]
pub(crate) struct ConfirmedFailure {
    pub seen: Observation,
    pub exchange: Exchange,
}

impl From<(Observation, Exchange)> for ConfirmedFailure {
    fn from((seen, exchange): (Observation, Exchange)) -> ConfirmedFailure {
        ConfirmedFailure { seen, exchange }
    }
}

impl Example {
    pub fn of(seen: &Observation, writer: &Writer) -> Example {
        let language = writer.dialect.language();
        let program = language.store(&seen.program);
        Example {
            shown: Some(writer.show(&seen.program, seen.style)).filter(|shown| *shown != program),
            folded: None,
            size: seen.program.size(),
            expected: seen.expected.to_string(),
            actual: seen.reply.to_string(),
            difference: if Tactics::of(language).shows_wrong_line { difference(seen) } else { None },
            style: seen.style,
            program,
        }
    }
}

/// The derivation of `program`: that of its type if `of_type`, and otherwise the one that gives its outcome.
fn derive(rules: &Rules, program: &Expr, of_type: bool) -> Option<Derivation> {
    if of_type { rules.derive_type(program, &DRAWN).ok() } else { rules.derive(program, &DRAWN).ok() }
}

/// A derivation of `program`, as `derive` chooses it, with `step` marked. Names and syntax are as the target has seen them.
pub(crate) fn draw(
    rules: &Rules,
    program: &Expr,
    (of_type, step): (bool, Option<usize>),
    writer: &Writer,
    style: Style,
) -> Option<Drawing> {
    let derivation = derive(rules, &writer.respelled(program)?, of_type)?;
    Some(derivation.draw(step, &|part| writer.show_part(part, style)))
}

impl ConfirmedFailure {
    pub fn exhibit(&self, writer: &Writer) -> Exhibit {
        let example = Example::of(&self.seen, writer);
        let exchange = &self.exchange;
        let unless_empty = |text: &str| Some(text.trim_end().to_owned()).filter(|text| !text.is_empty());
        Exhibit {
            sent: Some(exchange.sent.clone()).filter(|text| !text.is_empty()),
            // Output that the example shows already is not repeated.
            stdout: unless_empty(&exchange.stdout)
                .filter(|output| *output != example.actual && !self.is_all_output()),
            stderr: unless_empty(&exchange.stderr),
            why_error: if self.seen.expected.is_error() { None } else { exchange.why_error.clone() },
            repeat: exchange.repeat.clone(),
            call: exchange.call.clone(),
            through: exchange.compilation.as_ref().map(|compilation| Through {
                command: compilation.command.clone(),
                compiled: exchange.compiled.as_deref().map(|text| clip(text.trim_end(), MOST_COMPILED)),
                // `uncompiled` is the reply to the program as written, or `None` if the target cannot run that.
                is_at_fault: compilation.passes_uncompiled || compilation.uncompiled.is_none(),
                is_needed: compilation.uncompiled.is_none(),
            }),
            step: None,
            derivation: None,
            example,
        }
    }

    /// Whether the reply holds all that the target wrote to standard output.
    fn is_all_output(&self) -> bool {
        self.seen.expected.observed().is_some()
            && self.seen.reply.printed().is_some_and(|(text, _)| text == self.exchange.stdout)
    }

    /// A finding with this failure as its witness, and no rule yet.
    pub fn finding(&self, kind: FindingKind, cause: &str, writer: &Writer) -> Finding {
        let smallest = self.exhibit(writer);
        let found_after = self.seen.after;
        Finding { smallest, found_after, cause: cause.to_owned(), kind, ..Finding::default() }
    }

    /// The exhibit with its derivation. The first use of `rule` from the step `near` on is marked, or else
    /// its last use.
    pub(in crate::diagnosis) fn derived(
        &self,
        rules: &Rules,
        rule: &Rule,
        near: usize,
        writer: &Writer,
    ) -> Exhibit {
        let step = derive(rules, &self.seen.program, rule.is_typing).and_then(|derivation| {
            let uses = |step: &usize| derivation.steps[*step].rules.contains(&rule.name);
            let steps = 0..derivation.steps.len();
            steps.clone().skip(near).find(uses).or_else(|| steps.rev().find(uses))
        });
        Exhibit {
            step,
            derivation: draw(rules, &self.seen.program, (rule.is_typing, step), writer, self.seen.style),
            ..self.exhibit(writer)
        }
    }
}

/// How the target writes the construct that `rule` is about, with the rule's own variables for its parts, as in
/// `mul(e1, e2) is written  e1 * e2`.
pub(in crate::diagnosis) fn legend(
    rules: &Rules,
    rule: &Rule,
    writer: &Writer,
    style: Style,
) -> Option<String> {
    let (form, words) = rule.subject()?;
    let written = writer.show_part(&rules.schematic(rule)?, style);
    Some(format!("{form}({}) is written  {written}", words.join(", ")))
}
