//! Writes what the diagnosis knows into a report.

use bigstep_spec::rules::Rule;
use bigstep_spec::{Feature, Limits};

use super::Triage;
use super::catalogue::{Catalogue, Fit, Hypothesis};
use super::clusters::{Cluster, first_seen};
use super::explain::{Explanation, Named, is_valid};
use super::hints;
use super::steadiness::Unsteady;
use crate::answer::Trouble;
use crate::report::{Coverage, Example, Finding, Instead, Kind, Report, Verdict};
use crate::run::judge::Observation;
use crate::target::Exchange;

pub(crate) fn example(seen: &Observation) -> Example {
    let (program, size) = (seen.program.to_string(), seen.program.size());
    Example {
        program,
        size,
        expected: seen.expected.to_string(),
        actual: seen.reply.to_string(),
        style: seen.style,
    }
}

pub(crate) fn finding(kind: Kind, cause: &str, seen: &Observation, exchange: &Exchange) -> Finding {
    let witness = example(seen);
    let shown = |text: &str| Some(text.trim_end().to_owned()).filter(|text| !text.is_empty());
    Finding {
        sent: shown(&exchange.sent).filter(|sent| *sent != witness.program),
        stdout: shown(&exchange.stdout).filter(|output| *output != witness.actual),
        stderr: shown(&exchange.stderr),
        repeat: exchange.repeat.clone(),
        found_after: seen.after,
        cause: cause.to_owned(),
        witness,
        kind,
        ..Finding::default()
    }
}

impl Finding {
    /// Blames `rules`, and marks the step at or below `near` where the first of them is used.
    fn blaming(mut self, triage: &Triage, seen: &Observation, rules: &[&Rule], near: usize) -> Finding {
        self.rules = rules.iter().map(|rule| rule.name.clone()).collect();
        let Some(rule) = rules.first() else { return self };
        (self.sentence, self.rule_text) = (rule.sentence.clone(), rule.text.clone());
        if let Ok(derivation) = triage.contract.rules.derive(&seen.program, &Limits::DEFAULT) {
            let uses = |step: &usize| derivation.steps[*step].rules.contains(&rule.name);
            let steps = 0..derivation.steps.len();
            self.step = steps.clone().skip(near).find(uses).or_else(|| steps.rev().find(uses));
        }
        self
    }
}

fn names(catalogue: &Catalogue, hypothesis: &Hypothesis) -> Vec<String> {
    hypothesis.members.iter().map(|member| catalogue.candidates[*member].name.clone()).collect()
}

impl Triage<'_> {
    pub fn fill(&self, report: &mut Report) {
        let missing = self.setup.missing.iter().zip(&self.missing_exchanges);
        let mut findings: Vec<Finding> =
            missing.map(|((feature, seen), exchange)| self.missing(*feature, seen, exchange)).collect();
        let explained =
            self.explanation.as_ref().zip(self.explainer.as_ref().map(|explainer| &explainer.catalogue));
        if let Some((explanation, catalogue)) = explained {
            findings.extend(explanation.named.iter().map(|named| self.named(catalogue, explanation, named)));
        }
        for new in self.clusters.iter().map(|cluster| self.unexplained(cluster)) {
            // A parser's one fault shows in several rules.
            match findings.iter_mut().find(|old| old.cause == new.cause && old.kind == new.kind) {
                Some(old) => {
                    old.found_after = old.found_after.min(new.found_after);
                    old.others.push(new.witness);
                }
                None => findings.push(new),
            }
        }
        findings.extend(self.unsteady.as_deref().map(unsteady));
        for old in &self.inherited {
            match findings.iter_mut().find(|new| {
                new.kind == old.kind && new.examples().any(|e| old.examples().any(|o| o.program == e.program))
            }) {
                Some(new) => new.found_after = old.found_after,
                None if old.kind.is_unsteady() && self.unsteady.is_none() => findings.push(old.clone()),
                None => {}
            }
        }
        if self.first {
            findings.sort_by_key(|finding| finding.found_after);
            findings.truncate(1);
        }
        let all_named = findings.iter().all(|finding| finding.instead.is_some())
            && self.evidence.answers().all(|seen| self.is_expected(seen));
        report.explained_by = match explained {
            _ if findings.is_empty() => Some(Vec::new()),
            Some((explanation, catalogue)) if all_named => {
                let replaces =
                    explanation.hypothesis.members.iter().any(|m| !catalogue.candidates[*m].drops.is_empty());
                let whole = || explanation.hypothesis.rules.name().split(',').map(String::from).collect();
                Some(if replaces { whole() } else { names(catalogue, &explanation.hypothesis) })
            }
            _ => None,
        };
        report.rules_that_fit = match explained {
            _ if findings.is_empty() => Some(self.contract.rules.name()),
            Some((explanation, _)) if all_named => Some(explanation.hypothesis.rules.name()),
            _ => None,
        };
        let rivals = explained
            .iter()
            .flat_map(|(explanation, catalogue)| explanation.rivals.iter().map(|r| names(catalogue, r)));
        report.also_fit = rivals.map(|names| names.join(",")).take(3).collect();
        report.verdict = if findings.is_empty() { Verdict::Pass } else { Verdict::Fail };
        report.findings = findings;
        report.coverage = self.coverage();
        report.recalled =
            self.recalled.iter().map(|seen| (example(seen), seen.passed, self.cause_of(seen))).collect();
        report.failed_places = self.failed_places.iter().copied().collect();
    }

    /// The cause under which a failure is reported.
    fn cause_of(&self, seen: &Observation) -> Option<String> {
        let involved = self.suspects.involved(&seen.program);
        let mut named = self.explanation.iter().flat_map(|explanation| &explanation.named);
        let named = named
            .find(|named| self.is_expected(seen) && named.rest.fit(self.contract, seen) == Fit::Contradicted);
        let name = named
            .zip(self.explainer.as_ref())
            .map(|(named, e)| e.catalogue.candidates[named.member].name.clone());
        name.or_else(|| {
            self.clusters
                .iter()
                .find(|cluster| cluster.covers(seen, &involved))
                .map(|c| self.unexplained(c).cause)
        })
    }

    fn coverage(&self) -> Vec<Coverage> {
        let rules = &self.contract.rules;
        let mut all: Vec<Coverage> =
            rules.iter().map(|rule| Coverage { rule: rule.name.clone(), programs: 0 }).collect();
        for seen in
            self.evidence.passes.iter().chain(&self.evidence.failures).filter(|seen| seen.place.is_some())
        {
            let counts = rules.uses(&seen.program, &Limits::DEFAULT).unwrap_or_default();
            all.iter_mut()
                .zip(counts)
                .for_each(|(coverage, count)| coverage.programs += u64::from(count > 0));
        }
        all
    }

    fn missing(&self, feature: Feature, seen: &Observation, exchange: &Exchange) -> Finding {
        let derivation = self.contract.rules.derive(&seen.program, &Limits::DEFAULT).ok();
        let steps = derivation.iter().flat_map(|derivation| &derivation.steps);
        let name = steps
            .map(|step| &step.rules[0])
            .find(|name| feature != Feature::Assign || name.contains("Assign"));
        let rule = name.and_then(|name| self.contract.rules.find(name).ok());
        finding(Kind::MissingFeature, feature.name(), seen, exchange).blaming(self, seen, rule.as_slice(), 0)
    }

    fn named(&self, catalogue: &Catalogue, explanation: &Explanation, named: &Named) -> Finding {
        let (candidate, rules) = (&catalogue.candidates[named.member], &self.contract.rules);
        // The rules to blame are those that read otherwise once the candidate is in force.
        let changed = |rule: &&Rule| {
            let text = |h: &Hypothesis| h.rules.find(&rule.name).ok().map(|own| own.text.clone());
            text(&explanation.hypothesis) != text(&named.rest)
        };
        let counts = rules.involves(&named.witness.program, &Limits::DEFAULT).unwrap_or_default();
        let mut blamed: Vec<&Rule> = rules
            .iter()
            .zip(&counts)
            .filter(|(_, count)| **count > 0)
            .map(|(rule, _)| rule)
            .filter(changed)
            .collect();
        if blamed.is_empty() {
            blamed.extend(rules.iter().find(changed));
        }
        let own = |seen: &&Observation| {
            self.is_expected(seen) && named.rest.fit(self.contract, seen) == Fit::Contradicted
        };
        let says = match (&candidate.file, catalogue.files(named.member).next()) {
            (None, Some(dropped)) => format!("The target does not follow `{}`.", dropped.name),
            (_, file) => file.map(|file| file.says.clone()).unwrap_or_default(),
        };
        let look = candidate.file.as_ref().and_then(|file| file.look.clone());
        let is_order =
            ["right-to-left", "callee-last", "read-late"].iter().any(|end| candidate.name.ends_with(end));
        let accept = look.is_none().then(|| catalogue.singles[named.member].rules.name());
        Finding {
            found_after: first_seen(self.evidence.failures.iter().filter(own)),
            others: named.valid.iter().map(example).collect(),
            hints: is_order
                .then(|| hints::order(self.contract, &named.witness.program))
                .flatten()
                .into_iter()
                .collect(),
            instead: Some(Instead { says, look, accept }),
            ..finding(Kind::WrongAnswer, &candidate.name, &named.witness, &named.exchange)
        }
        .blaming(self, &named.witness, &blamed[..blamed.len().min(3)], 0)
    }

    fn unexplained(&self, cluster: &Cluster) -> Finding {
        let (rules, witness) = (&self.contract.rules, &self.witnesses[cluster.witnesses[0]]);
        let kind = match cluster.trouble {
            None => Kind::WrongAnswer,
            Some(Trouble::Crash) => Kind::Crash,
            Some(Trouble::Hang) => Kind::TimeOut,
            Some(Trouble::Flood) => Kind::EndlessOutput,
            Some(Trouble::Silence) => Kind::NoAnswer,
            Some(Trouble::Unreadable) => Kind::Unreadable,
        };
        if let Some(misreading) = witness.misread {
            return Finding {
                found_after: cluster.found_after,
                sentence: misreading.sentence.into(),
                hints: vec![misreading.evidence.into()],
                ..finding(kind, misreading.cause, &witness.seen, &witness.exchange)
            };
        }
        let program = &witness.seen.program;
        let hints = [
            hints::order(self.contract, program),
            hints::width(self.contract, program),
            hints::names(program),
        ];
        let blamed: Vec<&Rule> = cluster.rules.iter().map(|rule| &rules[*rule]).collect();
        let rule = blamed.first().filter(|_| cluster.suspect.is_some()).map(|rule| rule.name.as_str());
        let cause = match rule {
            Some(rule) if kind == Kind::WrongAnswer => rule.to_owned(),
            Some(rule) => format!("{}-{rule}", kind.name()),
            None => kind.name().to_owned(),
        };
        let mut others: Vec<&Observation> =
            cluster.witnesses[1..].iter().map(|index| &self.witnesses[*index].seen).collect();
        others.sort_by_key(|seen| !is_valid(&seen.trial()));
        let always_wrong = witness.seen.program.features().intersection(self.setup.wrong).iter().next();
        Finding {
            found_after: cluster.found_after,
            others: others.into_iter().take(4).map(example).collect(),
            hints: hints.into_iter().flatten().filter(|_| kind == Kind::WrongAnswer).collect(),
            always_fails: always_wrong.map(|feature| feature.name().to_owned()),
            ..finding(kind, &cause, &witness.seen, &witness.exchange)
        }
        .blaming(self, &witness.seen, &blamed, witness.clues.step)
    }
}

fn unsteady(unsteady: &Unsteady) -> Finding {
    let kind = if unsteady.earlier.is_empty() { Kind::Intermittent } else { Kind::NeedsHistory };
    Finding {
        earlier: unsteady.earlier.iter().map(ToString::to_string).collect(),
        otherwise: Some(unsteady.otherwise.to_string()),
        ..finding(kind, kind.name(), &unsteady.witness, &unsteady.exchange)
    }
}
