//! The findings that nothing in the catalogue of known variants and mistakes explains.
//!
//! A `cause` here is an index among the causes of the investigation. A witness is `misread` if an experiment has
//! put it down to the target's parser, and not to a rule.

use std::collections::BTreeSet;

use super::findings::first_seen;
use crate::diagnosis::diagnoser::Diagnoser;
use crate::diagnosis::exhibit::{Example, Finding, FindingKind};
use crate::diagnosis::group::construct;
use crate::diagnosis::hints;
use crate::diagnosis::reproduce::Symptom;
use crate::dialect::Writer;
use crate::judge::{Contract, Observation};
use crate::wording::continuing;

/// A witness that keeps a list of this many items probably fails because of the length.
const LONG_LIST: usize = 8;
/// A headline names at most this many of the constructs that a cause needs.
const MOST_CONSTRUCTS: usize = 3;

/// How `seen` fails, as the start of a headline that names no rule.
pub(super) fn symptom_in_words(contract: &Contract, seen: &Observation) -> &'static str {
    match Symptom::of(contract, seen) {
        // The report has its own words for a crash or a time-out, and this phrase goes on from them.
        Symptom::Trouble(_) => "",
        _ if seen.expected.is_ill_typed() => "an ill-typed program is accepted",
        _ if seen.reply.is_error() && !seen.expected.is_error() => "a correct program ends in an error",
        Symptom::Error(_) => "an error comes too early",
        Symptom::NoError => "an error is not reported",
        _ if seen.expected.is_error() && !seen.reply.is_error() => "an error is not reported",
        Symptom::LateError => "there is more output before an error",
        Symptom::WrongAnswer => "the answer is wrong",
    }
}

impl Diagnoser<'_> {
    /// What the report calls a cause that the catalogue does not explain: mostly the rule that it breaks.
    /// Where several causes break one rule, the later ones are numbered.
    pub(super) fn cause(&self, cause: usize) -> String {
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
        let kind = FindingKind::of(witness.smallest.seen.reply.trouble());
        let rule = self.investigation.blames[cause]
            .rules
            .first()
            .map(|rule| &self.options.contract.rules[*rule].name);
        match (witness.misread, rule, kind) {
            (Some(misreading), ..) => misreading.cause.to_owned(),
            (_, Some(rule), FindingKind::WrongAnswer) => rule.clone(),
            (_, Some(rule), FindingKind::Crash | FindingKind::TimeOut | FindingKind::Refusal) => {
                format!("{}-{rule}", kind.name())
            }
            _ => kind.name().to_owned(),
        }
    }

    /// A phrase on how the witness of `cause` fails and which constructs it needs, for a headline that names
    /// no rule.
    fn observed(&self, cause: usize) -> String {
        let witness = self.investigation.lead(cause);
        let seen = &witness.clearest.as_ref().unwrap_or(&witness.smallest).seen;
        let symptom = symptom_in_words(self.options.contract, seen);
        let longest =
            seen.program.nodes().max_by_key(|node| node.count()).filter(|node| node.count() >= LONG_LIST);
        if let Some(node) = longest {
            return format!("{symptom}, with {} items in one `{}`", node.count(), construct(node));
        }
        // Nearly every program has numbers and variables, so those say nothing.
        let is_telling =
            |name: &&str| seen.program.nodes().any(|node| construct(node) == *name && node.size() > 1);
        let needs = self.investigation.causes[cause].needs.0.iter();
        let mut needed: Vec<String> = Vec::new();
        for name in
            needs.flat_map(|need| need.constructs()).filter(is_telling).map(|name| format!("`{name}`"))
        {
            if !needed.contains(&name) && needed.len() < MOST_CONSTRUCTS {
                needed.push(name);
            }
        }
        match &needed[..] {
            [] => symptom.into(),
            [only] => format!("{symptom}, with {only}"),
            [others @ .., last] => format!("{symptom}, with {} and {last}", others.join(", ")),
        }
    }

    /// The failures of `cause`, and of the other causes with its first rule. They may all be one fault.
    fn failures_in_same_rule(&self, cause: usize) -> Vec<&Observation> {
        let first_rule = |cause: usize| self.investigation.blames[cause].rules.first();
        let alike =
            (0..self.investigation.causes.len()).filter(|other| first_rule(*other) == first_rule(cause));
        alike.flat_map(|other| self.investigation.failures(other, &self.evidence, &self.naming)).collect()
    }

    /// The witness of each other unnamed finding in the report. There is none if only the `first` finding is wanted.
    fn others_than(&self, cause: usize) -> Vec<&Observation> {
        let mut names = BTreeSet::from([self.cause(cause)]);
        let all = (0..self.investigation.causes.len()).filter(|other| self.listed_under(*other).is_none());
        all.filter(|other| !self.options.first && names.insert(self.cause(*other)))
            .map(|other| &self.investigation.lead(other).smallest.seen)
            .collect()
    }

    /// The finding for the cause with this `index`.
    pub(super) fn unnamed(&self, index: usize, writer: &Writer) -> Finding {
        let witness = self.investigation.lead(index);
        let blame = &self.investigation.blames[index];
        let kind = FindingKind::of(witness.smallest.seen.reply.trouble());
        let members = self.investigation.failures(index, &self.evidence, &self.naming);
        // The failures start with the cause's witnesses. Those after the lead are listed, with correct programs first.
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
        let mut hints = hints::limits(self.options.contract, &self.failures_in_same_rule(index));
        if hints::names(self.options.contract.language(), program).is_some() {
            // The hint quotes the name as the target has seen it.
            let respelled = writer.respelled(program);
            hints.extend(respelled.and_then(|sent| hints::names(self.options.contract.language(), &sent)));
        }
        hints.extend(hints::shared(self.options.contract, &witness.smallest.seen, &self.others_than(index)));
        // A lookalike is a mistake that predicts this witness, though other answers refute it.
        let lookalike = witness.lookalike.iter().flat_map(|hypothesis| hypothesis.rules.variants().last());
        hints.extend(lookalike.map(|file| {
            format!(
                "It is close to `{}`, though some answers do not fit that: {}",
                file.name,
                continuing(&file.says)
            )
        }));
        let always_wrong = program.features().intersection(self.wrong).iter().next();
        let finding = Finding {
            observed: (!blame.is_clear || kind != FindingKind::WrongAnswer).then(|| self.observed(index)),
            always_fails: always_wrong.map(|feature| feature.name().to_owned()),
            hints,
            ..plain
        };
        self.blaming(
            finding,
            &witness.smallest,
            witness.clearest.as_ref(),
            &blame.rules,
            witness.step.index,
            writer,
        )
    }
}
