//! What an inquiry has found so far, in the target's own syntax.

use std::collections::BTreeSet;

use bigstep_spec::rules::Rule;
use bigstep_spec::{Feature, Limits};
use serde::{Deserialize, Serialize};

use super::exhibit::{Example, Finding, Instead, Kind, Shown, legend};
use super::group::{Property, construct};
use super::hints;
use super::inquiry::Inquiry;
use super::name::catalogue::{Catalogue, Hypothesis};
use super::name::{Explanation, Named};
use super::reproduce::{Symptom, Unsteady};
use crate::dialect::Writer;
use crate::judge::Observation;
use crate::wording::continuing;

/// How many of the first programs used a rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Coverage {
    pub rule: String,
    pub programs: u64,
}

/// A failure of an earlier run, as it fares now.
#[derive(Clone, Debug)]
pub(crate) struct Recalled {
    pub example: Example,
    pub passes: bool,
    /// The cause under which it is reported.
    pub cause: Option<String>,
}

/// The rules that fit every answer.
pub(crate) struct Fitting {
    /// The variants and mistakes, and the same as a value for `--rules`.
    pub names: Vec<String>,
    pub rules: String,
}

fn names(catalogue: &Catalogue, hypothesis: &Hypothesis) -> Vec<String> {
    hypothesis.members.iter().map(|member| catalogue.candidates[*member].name.clone()).collect()
}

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
        for new in (0..self.investigation.causes.len()).map(|cause| self.unnamed(cause, writer)) {
            // A parser's one fault shows in several rules.
            match findings.iter_mut().find(|old| old.cause == new.cause && old.kind == new.kind) {
                Some(old) => {
                    old.found_after = old.found_after.min(new.found_after);
                    old.others.extend(new.examples().cloned());
                }
                None => findings.push(new),
            }
        }
        findings.extend(self.misspelling(writer));
        findings.extend(self.investigation.unsteady.as_deref().map(|own| unsteady(own, writer)));
        findings
    }

    /// `None` unless the explanation accounts for every answer and for all of `findings`.
    pub fn fitting(&self, findings: &[Finding]) -> Option<Fitting> {
        let contract = self.brief.contract;
        if findings.is_empty() {
            return Some(Fitting { names: Vec::new(), rules: contract.rules.name() });
        }
        let (Explanation { hypothesis, .. }, catalogue) = self.naming.explanation()?;
        let all_named =
            findings.iter().all(|finding| finding.instead.is_some() || finding.kind == Kind::Spelling)
                && self.evidence.answers().all(|seen| self.naming.expects(contract, seen));
        let replaces =
            hypothesis.members.iter().any(|member| !catalogue.candidates[*member].drops.is_empty());
        let rules = hypothesis.rules.name();
        let names = if replaces {
            rules.split(',').map(String::from).collect()
        } else {
            names(catalogue, hypothesis)
        };
        all_named.then_some(Fitting { names, rules })
    }

    /// Other sets of variants and mistakes that no program at this level tells from the explanation.
    pub fn rivals(&self) -> Vec<String> {
        let explained = self.naming.explanation().into_iter();
        let all = explained
            .flat_map(|(explanation, catalogue)| explanation.rivals.iter().map(|own| names(catalogue, own)));
        all.map(|names| names.join(",")).take(3).collect()
    }

    pub fn recalled(&self, writer: &Writer) -> Vec<Recalled> {
        let one = |seen: &Observation| Recalled {
            example: Example::of(seen, writer),
            passes: seen.passed,
            cause: self.cause_of(seen),
        };
        self.recalled.iter().map(one).collect()
    }

    pub fn failed_places(&self) -> BTreeSet<u64> {
        self.failed_places.iter().copied().collect()
    }

    /// The failures of the run that were not the target's doing, each with whether its program has passed since.
    pub fn withdrawn(&self) -> impl Iterator<Item = &(Observation, bool)> {
        self.investigation.withdrawn.iter().filter(|(seen, _)| seen.place.is_some())
    }

    /// The failures of the run that no finding accounts for, since there was no time to confirm them or to look into them.
    pub fn unresolved(&self) -> impl Iterator<Item = &Observation> {
        let unconfirmed = self.withdrawn().filter(|(_, has_passed)| !has_passed).map(|(seen, _)| seen);
        let is_open = |seen: &&Observation| {
            let is_accounted_for = || self.investigation.accounts_for(seen) && self.has_findings();
            seen.place.is_some() && self.naming.leaves_open(self.brief.contract, seen) && !is_accounted_for()
        };
        unconfirmed.chain(self.evidence.failures.iter().filter(is_open))
    }

    pub fn coverage(&self) -> Vec<Coverage> {
        let rules = &self.brief.contract.rules;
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
        // No program that is sent uses a rule that leaves it unspecified.
        all.into_iter()
            .enumerate()
            .filter(|(rule, _)| rules.can_be_broken(*rule))
            .map(|(_, own)| own)
            .collect()
    }

    fn cause_of(&self, seen: &Observation) -> Option<String> {
        let named =
            self.naming.explanation().and_then(|(Explanation { hypothesis, named, .. }, catalogue)| {
                let own =
                    named.iter().find(|named| named.accounts_for(self.brief.contract, hypothesis, seen))?;
                Some(catalogue.candidates[own.member].name.clone())
            });
        named.or_else(|| self.investigation.cause_of(seen).map(|cause| self.cause(cause)))
    }

    /// The name of an unnamed cause. Where several have one rule, the later ones are numbered.
    fn cause(&self, cause: usize) -> String {
        let name = self.unnumbered_cause(cause);
        match (0..cause).filter(|earlier| self.unnumbered_cause(*earlier) == name).count() {
            earlier if earlier > 0 && self.investigation.lead(cause).misread.is_none() => {
                format!("{name}-{}", earlier + 1)
            }
            _ => name,
        }
    }

    fn unnumbered_cause(&self, cause: usize) -> String {
        let witness = self.investigation.lead(cause);
        let kind = Kind::of(witness.smallest.seen.reply.trouble());
        let rule =
            self.investigation.blames[cause].rules.first().map(|rule| &self.brief.contract.rules[*rule].name);
        match (witness.misread, rule, kind) {
            (Some(misreading), ..) => misreading.cause.to_owned(),
            (_, Some(rule), Kind::WrongAnswer) => rule.clone(),
            (_, Some(rule), Kind::Crash | Kind::TimeOut | Kind::Refusal) => format!("{}-{rule}", kind.name()),
            _ => kind.name().to_owned(),
        }
    }

    /// What was seen of a cause, for a headline that names no rule.
    fn observed(&self, cause: usize) -> String {
        /// A shorter list is no strain on an interpreter.
        const LONG_LIST: usize = 8;
        let seen = &self.investigation.lead(cause).smallest.seen;
        let symptom = match Symptom::of(self.brief.contract, seen) {
            Symptom::Trouble(_) => "",
            _ if seen.reply.is_error() && !seen.expected.is_error() => "a correct program ends in an error",
            Symptom::Error(_) => "an error comes too early",
            Symptom::NoError => "an error is not reported",
            _ if seen.expected.is_error() && !seen.reply.is_error() => "an error is not reported",
            Symptom::WrongAnswer(_) => "the answer is wrong",
        };
        let longest =
            seen.program.nodes().max_by_key(|node| node.count()).filter(|node| node.count() >= LONG_LIST);
        let needed = self.investigation.causes[cause].needs.0.iter().flat_map(|need| match *need {
            Property::Holds(outer, _, inner) => vec![outer, inner],
            Property::Has(name) | Property::Items(name, _) | Property::Repeats(name) => vec![name],
            Property::Gives(name, _) | Property::Takes(name, ..) => vec![name],
            _ => Vec::new(),
        });
        let needed: BTreeSet<String> = needed.map(|name| format!("`{name}`")).collect();
        match longest {
            Some(node) => format!("{symptom}, with {} items in one `{}`", node.count(), construct(node)),
            None if needed.is_empty() => symptom.into(),
            None => format!("{symptom}, with {}", Vec::from_iter(needed).join(" and ")),
        }
    }

    /// `finding` with `blamed` as its rules. The first of them is marked at or below the step `near` of the smallest.
    fn blaming(
        &self,
        finding: Finding,
        (smallest, clearest): (&Shown, Option<&Shown>),
        (blamed, near): (&[usize], usize),
        writer: &Writer,
    ) -> Finding {
        let rules = &self.brief.contract.rules;
        let blamed: Vec<&Rule> = blamed.iter().take(3).map(|rule| &rules[*rule]).collect();
        let Some(rule) = blamed.first() else { return finding };
        let clearest = clearest.map(|clear| {
            let is_same_shape = clear.seen.program.size() == smallest.seen.program.size();
            clear.derived(rules, rule, if is_same_shape { near } else { 0 }, writer)
        });
        let listed =
            clearest.iter().map(|clear| clear.example.clone()).filter(|own| !finding.others.contains(own));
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
        let each =
            self.spellings.iter().map(|(own, _)| format!("`{}` is printed as `{}`", own.usual, own.own));
        let hints = vec![
            format!("{}. No other finding is about that.", each.collect::<Vec<_>>().join(", ")),
            "If that is intended, `bigstep init` notes it in a target file, under [spellings].".into(),
        ];
        let shown = Shown { seen: seen.clone(), exchange: seen.reply.clone().into() };
        Some(Finding { hints, ..shown.finding(Kind::Spelling, Kind::Spelling.name(), writer) })
    }

    fn missing_feature(&self, feature: Feature, shown: &Shown, writer: &Writer) -> Finding {
        let rules = &self.brief.contract.rules;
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

    fn named(
        &self,
        catalogue: &Catalogue,
        explanation: &Explanation,
        named: &Named,
        writer: &Writer,
    ) -> Finding {
        let (candidate, contract) = (&catalogue.candidates[named.member], self.brief.contract);
        let changed = named.changes(&contract.rules, &explanation.hypothesis);
        let counts =
            contract.rules.involves(&named.smallest.seen.program, &Limits::DEFAULT).unwrap_or_default();
        let mut blamed: Vec<usize> =
            changed.iter().copied().filter(|rule| counts.get(*rule) > Some(&0)).collect();
        if blamed.is_empty() {
            // A rule that is only added takes programs away from the others of its form.
            let is_added = |rule: &usize| named.adds_to(contract.rules.form(*rule), &explanation.hypothesis);
            let displaced =
                (0..counts.len()).filter(|rule| counts[*rule] > 0 && changed.is_empty()).find(is_added);
            blamed.extend(changed.first().copied().or(displaced));
        }
        blamed.sort_by_key(|rule| contract.language().prints && !contract.rules[*rule].raises());
        let says = match (&candidate.file, catalogue.files(named.member).next()) {
            (None, Some(dropped)) => format!("The target does not follow `{}`.", dropped.name),
            (_, file) => file.map(|file| writer.dialect.reword(&file.says)).unwrap_or_default(),
        };
        let look = candidate
            .file
            .as_ref()
            .and_then(|file| file.look.as_ref())
            .map(|look| writer.dialect.reword(look));
        let accept = look.is_none().then(|| catalogue.singles[named.member].rules.name());
        let own = self
            .evidence
            .failures
            .iter()
            .filter(|seen| named.accounts_for(contract, &explanation.hypothesis, seen));
        let failures: Vec<&Observation> = [&named.smallest.seen].into_iter().chain(own).collect();
        let finding = Finding {
            found_after: first_seen(failures[1..].iter().copied()),
            hints: hints::limits(contract, &failures),
            instead: Some(Instead { says, look, accept }),
            ..named.smallest.finding(Kind::WrongAnswer, &candidate.name, writer)
        };
        self.blaming(finding, (&named.smallest, named.clearest.as_ref()), (&blamed, 0), writer)
    }

    /// The witness of each unnamed finding that is reported beside that of `cause`.
    fn others_than(&self, cause: usize) -> Vec<&Observation> {
        let mut names = BTreeSet::from([self.cause(cause)]);
        let all = 0..self.investigation.causes.len();
        all.filter(|other| !self.brief.first && names.insert(self.cause(*other)))
            .map(|other| &self.investigation.lead(other).smallest.seen)
            .collect()
    }

    fn unnamed(&self, index: usize, writer: &Writer) -> Finding {
        let (witness, blame) = (self.investigation.lead(index), &self.investigation.blames[index]);
        let kind = Kind::of(witness.smallest.seen.reply.trouble());
        let members = self.investigation.failures(index, &self.evidence, &self.naming);
        let mut others = members[1..self.investigation.causes[index].members.len()].to_vec();
        others.sort_by_key(|seen| !seen.trial().is_valid());
        let plain = Finding {
            found_after: first_seen(members.iter().copied()),
            others: others.into_iter().map(|seen| Example::of(seen, writer)).collect(),
            ..witness.smallest.finding(kind, &self.cause(index), writer)
        };
        if let Some(misreading) = witness.misread {
            return Finding {
                sentence: misreading.sentence.into(),
                hints: vec![misreading.evidence.into()],
                ..plain
            };
        }
        let program = &witness.smallest.seen.program;
        let mut hints = hints::limits(self.brief.contract, &members);
        hints.extend(
            writer
                .respelled(program)
                .as_ref()
                .and_then(|own| hints::names(self.brief.contract.language(), own))
                .filter(|_| hints::names(self.brief.contract.language(), program).is_some()),
        );
        hints.extend(hints::shared(self.brief.contract, &witness.smallest.seen, &self.others_than(index)));
        let lookalike = witness.lookalike.iter().flat_map(|own| own.rules.variants().last());
        hints.extend(lookalike.map(|file| {
            format!(
                "It is close to `{}`, though some answers do not fit that: {}",
                file.name,
                continuing(&file.says)
            )
        }));
        let always_wrong = program.features().intersection(self.wrong).iter().next();
        let finding = Finding {
            observed: (!blame.is_clear || kind != Kind::WrongAnswer).then(|| self.observed(index)),
            always_fails: always_wrong.map(|feature| feature.name().to_owned()),
            hints,
            ..plain
        };
        self.blaming(
            finding,
            (&witness.smallest, witness.clearest.as_ref()),
            (&blame.rules, witness.step.index),
            writer,
        )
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
fn first_seen<'o>(all: impl Iterator<Item = &'o Observation>) -> u64 {
    all.map(|seen| (seen.place.is_none(), seen.after)).min().map_or(0, |(_, after)| after)
}
