//! Puts the findings of every kind together, and gives each its rule.

use bigstep_spec::rules::Rule;
use bigstep_spec::{Feature, Limits};

use crate::diagnosis::exhibit::{Finding, Kind, Shown, legend};
use crate::diagnosis::inquiry::Inquiry;
use crate::diagnosis::reproduce::Unsteady;
use crate::dialect::Writer;
use crate::judge::Observation;

/// A finding lists so many rules.
const MOST_RULES: usize = 3;

impl Inquiry<'_> {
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
        // Causes of wrong answers come before those of time-outs.
        for index in 0..self.investigation.causes.len() {
            let new = self.unnamed(index, writer);
            let behind = self.listed_under(index).map(|behind| self.cause(behind));
            // A parser's one fault shows in several rules.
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
        findings.extend(self.misspelling(writer));
        findings.extend(self.investigation.unsteady.as_deref().map(|failure| unsteady(failure, writer)));
        findings
    }

    /// The cause whose finding lists the witnesses of `cause` too.
    pub(super) fn listed_under(&self, cause: usize) -> Option<usize> {
        // A baseline must not take a new failure for a known one on such weak evidence.
        if self.options.exhaustive { None } else { self.investigation.probably_same_fault(cause) }
    }

    /// `finding` with `blamed` as its rules. The first of them is marked at or below the step `near` of the smallest.
    pub(super) fn blaming(
        &self,
        finding: Finding,
        (smallest, clearest): (&Shown, Option<&Shown>),
        (blamed, near): (&[usize], usize),
        writer: &Writer,
    ) -> Finding {
        let rules = &self.options.contract.rules;
        let blamed: Vec<&Rule> = blamed.iter().take(MOST_RULES).map(|rule| &rules[*rule]).collect();
        let Some(rule) = blamed.first() else { return finding };
        let clearest = clearest.map(|clear| {
            let is_same_shape = clear.seen.program.size() == smallest.seen.program.size();
            clear.derived(rules, rule, if is_same_shape { near } else { 0 }, writer)
        });
        let listed = clearest
            .iter()
            .map(|clear| clear.example.clone())
            .filter(|example| !finding.others.contains(example));
        Finding {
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
        let shown = Shown { seen: seen.clone(), exchange: seen.reply.clone().into() };
        Some(Finding { hints, ..shown.finding(Kind::Spelling, Kind::Spelling.name(), writer) })
    }

    fn missing_feature(&self, feature: Feature, shown: &Shown, writer: &Writer) -> Finding {
        let rules = &self.options.contract.rules;
        // The rule is that of the outermost part which needs the feature itself.
        let needs = |part: &bigstep_spec::Expr| {
            part.features().has(feature) && part.children().all(|child| !child.features().has(feature))
        };
        let derivation = rules.derive(&shown.seen.program, &Limits::DEFAULT).ok();
        let mut steps = derivation.iter().flat_map(|derivation| &derivation.steps);
        let step = steps.find(|step| step.subject.expression().is_some_and(needs));
        let blamed = step.and_then(|step| rules.iter().position(|rule| rule.name == step.rules[0]));
        let finding = shown.finding(Kind::MissingFeature, feature.name(), writer);
        self.blaming(finding, (shown, None), (blamed.as_slice(), 0), writer)
    }
}

fn unsteady(Unsteady { shown, earlier, otherwise }: &Unsteady, writer: &Writer) -> Finding {
    let kind = if earlier.is_empty() { Kind::Intermittent } else { Kind::NeedsHistory };
    Finding {
        earlier: earlier.iter().map(|program| writer.show(program, shown.seen.style)).collect(),
        otherwise: Some(otherwise.to_string()),
        ..shown.finding(kind, kind.name(), writer)
    }
}

/// How many programs the run had judged when it met the first of these, or else when the diagnosis did.
pub(super) fn first_seen<'o>(all: impl Iterator<Item = &'o Observation>) -> u64 {
    all.map(|seen| (seen.place.is_none(), seen.after)).min().map_or(0, |(_, after)| after)
}
