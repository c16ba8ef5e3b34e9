//! Puts the findings of every kind together, and gives each its rule.

use bigstep_spec::rules::Rule;
use bigstep_spec::{Feature, Limits};

use crate::diagnosis::diagnoser::Diagnoser;
use crate::diagnosis::exhibit::{ConfirmedFailure, Finding, FindingKind, legend};
use crate::diagnosis::rank::broken_premise;
use crate::diagnosis::reproduce::Unsteady;
use crate::dialect::Writer;
use crate::judge::{Contract, Observation};
use crate::wording::inline;

/// A finding lists at most this many suspect rules.
const MOST_RULES: usize = 3;

impl Diagnoser<'_> {
    /// All findings so far: missing features, faults that a known variant or mistake names, faults with no name,
    /// faults that need a size, values that are spelled in another way, and an unsteady failure, which does not come
    /// every time.
    pub fn findings(&self, writer: &Writer) -> Vec<Finding> {
        let mut findings: Vec<Finding> = self
            .missing
            .iter()
            .map(|(feature, shown)| self.missing_feature(*feature, shown, writer))
            .collect();
        if let Some((explanation, catalogue)) = self.naming.explanation() {
            findings.extend(
                explanation.named.iter().map(|named| self.named(catalogue, explanation, named, writer)),
            );
        }
        // Causes of wrong answers come before those of time-outs, so a time-out can join the finding that is
        // behind it.
        for index in 0..self.investigation.causes.len() {
            let new = self.unnamed(index, writer);
            let behind = self.listed_under(index).map(|behind| self.cause(behind));
            // One fault in a parser shows under several rules, and those causes all get the same name.
            let is_same = |old: &&mut Finding| {
                (old.cause == new.cause && old.kind == new.kind) || behind.as_ref() == Some(&old.cause)
            };
            match findings.iter_mut().find(is_same) {
                Some(old) => {
                    old.found_after = old.found_after.min(new.found_after);
                    old.others.extend(new.examples().cloned());
                }
                None => findings.push(new),
            }
        }
        findings.extend(self.sized(writer));
        findings.extend(self.misspelling(writer));
        findings.extend(self.investigation.unsteady.as_deref().map(|failure| unsteady(failure, writer)));
        findings
    }

    /// The cause whose finding lists the witnesses of `cause` too.
    pub(super) fn listed_under(&self, cause: usize) -> Option<usize> {
        // A run with a baseline is `exhaustive`, and must not take a new failure for a known one on such weak evidence.
        if self.options.exhaustive { None } else { self.investigation.probably_same_fault(cause) }
    }

    /// Adds the rules with the indices `blamed` to `finding`, with the derivations of its two witnesses: the
    /// `smallest`, and the `clearest`, which is easier to read. The first of the rules is marked in the derivation of
    /// `smallest`, at the step `near` or at a later one. Step 0 is the root.
    pub(super) fn blaming(
        &self,
        finding: Finding,
        smallest: &ConfirmedFailure,
        clearest_failure: Option<&ConfirmedFailure>,
        blamed: &[usize],
        near: usize,
        writer: &Writer,
    ) -> Finding {
        let rules = &self.options.contract.rules;
        let blamed: Vec<&Rule> = blamed.iter().take(MOST_RULES).map(|rule| &rules[*rule]).collect();
        let Some(rule) = blamed.first() else { return finding };
        let clearest = clearest_failure.map(|clear| {
            // A witness of the same size mostly differs only in names and numbers, so its steps are numbered alike.
            let is_same_shape = clear.seen.program.size() == smallest.seen.program.size();
            clear.derived(rules, rule, if is_same_shape { near } else { 0 }, writer)
        });
        let listed = clearest
            .iter()
            .map(|clear| clear.example.clone())
            .filter(|example| !finding.others.contains(example));
        let shown = &clearest_failure.unwrap_or(smallest).seen;
        let hints = why_ill_typed(self.options.contract, shown, writer)
            .into_iter()
            .chain(finding.hints.iter().cloned());
        Finding {
            hints: hints.collect(),
            smallest: smallest.derived(rules, rule, near, writer),
            others: listed.chain(finding.others.iter().cloned()).collect(),
            clearest,
            rules: blamed.iter().map(|rule| rule.name.clone()).collect(),
            sentence: writer.dialect.reword(&rule.sentence),
            rule_text: rule.text.clone(),
            legend: legend(rules, rule, writer, smallest.seen.style),
            ..finding
        }
    }

    /// One finding for all the kinds of value that the target prints in another way than the language does.
    fn misspelling(&self, writer: &Writer) -> Option<Finding> {
        let (_, seen) = self.spellings.first()?;
        let each = self
            .spellings
            .iter()
            .map(|(spelling, _)| format!("`{}` is printed as `{}`", spelling.usual, spelling.of_target));
        let hints = vec![
            format!("{}. No other finding is about that.", each.collect::<Vec<_>>().join(", ")),
            "If that is intended, `bigstep init` notes it in a target file, under [spellings].".into(),
        ];
        let shown = ConfirmedFailure { seen: seen.clone(), exchange: seen.reply.clone().into() };
        Some(Finding { hints, ..shown.finding(FindingKind::Spelling, FindingKind::Spelling.name(), writer) })
    }

    /// The finding for a feature whose probes have all failed. `shown` is one of those probes.
    fn missing_feature(&self, feature: Feature, shown: &ConfirmedFailure, writer: &Writer) -> Finding {
        let rules = &self.options.contract.rules;
        // The rule is that of the outermost part which needs the feature itself.
        let needs = |part: &bigstep_spec::Expr| {
            part.features().has(feature) && part.children().all(|child| !child.features().has(feature))
        };
        let derivation = rules.derive(&shown.seen.program, &Limits::DEFAULT).ok();
        let mut steps = derivation.iter().flat_map(|derivation| &derivation.steps);
        let step = steps.find(|step| step.subject.expression().is_some_and(needs));
        let blamed =
            step.and_then(|step| rules.iter().position(|rule| step.rules.first() == Some(&rule.name)));
        let finding = shown.finding(FindingKind::MissingFeature, feature.name(), writer);
        self.blaming(finding, shown, None, blamed.as_slice(), 0, writer)
    }
}

/// The sentence that says why the program of `seen` has no type, if it has none.
fn why_ill_typed(contract: &Contract, seen: &Observation, writer: &Writer) -> Option<String> {
    let program = writer.respelled(&seen.program)?;
    let error = broken_premise(contract, &Observation { program: program.clone(), ..seen.clone() })?.error;
    let part = format!("`{}`", inline(&writer.show_part(program.nodes().nth(error.node)?, seen.style), 80));
    Some(format!("The program has to be refused: {}.", error.about(&part)))
}

/// The finding for a failure that needs earlier programs, or that comes and goes.
fn unsteady(Unsteady { shown, earlier, otherwise }: &Unsteady, writer: &Writer) -> Finding {
    let kind = if earlier.is_empty() { FindingKind::Intermittent } else { FindingKind::NeedsHistory };
    Finding {
        earlier: earlier.iter().map(|program| writer.show(program, shown.seen.style)).collect(),
        otherwise: Some(otherwise.to_string()),
        ..shown.finding(kind, kind.name(), writer)
    }
}

/// How many programs the run had judged when it met the first of `failures`. Failures that the diagnosis has provoked
/// have no place in the plan, and count only if the run itself has met none.
pub(super) fn first_seen<'o>(failures: impl Iterator<Item = &'o Observation>) -> u64 {
    failures.min_by_key(|seen| (seen.place.is_none(), seen.after)).map_or(0, |seen| seen.after)
}
