//! The findings that a variant or a mistake explains.
//!
//! The catalogue lists the candidates, each of which adds a variant to the rules or drops one that the user has chosen.
//! The explanation is the hypothesis that has stood every test, and each of its members gets a finding.

use bigstep_spec::Limits;

use super::findings::first_seen;
use crate::diagnosis::diagnoser::Diagnoser;
use crate::diagnosis::exhibit::{Finding, FindingKind, Instead};
use crate::diagnosis::hints;
use crate::diagnosis::name::{Catalogue, Explanation, Hypothesis, NamedFault};
use crate::diagnosis::rank::broken_premise;
use crate::diagnosis::tactics::Tactics;
use crate::dialect::Writer;
use crate::judge::Observation;

/// At most this many other explanations are mentioned.
const MOST_RIVALS: usize = 3;

/// The variants and mistakes under which every answer of the target is right.
pub(crate) struct Fitting {
    /// Their names.
    pub names: Vec<String>,
    /// The value of `--rules` that chooses them.
    pub rules: String,
}

fn names(catalogue: &Catalogue, hypothesis: &Hypothesis) -> Vec<String> {
    hypothesis.members.iter().map(|member| catalogue.candidates[*member].name.clone()).collect()
}

/// What the catalogue's candidate `member` does instead of the rules, in the words of the target's dialect.
fn instead(catalogue: &Catalogue, member: usize, writer: &Writer) -> Instead {
    let added = catalogue.candidates[member].file.as_ref();
    let says = match (added, catalogue.files(member).next()) {
        (Some(file), _) => writer.dialect.reword(&file.says),
        (None, Some(dropped)) => format!("The target does not follow `{}`.", dropped.name),
        (None, None) => String::new(),
    };
    let look = added.and_then(|file| file.look.as_ref()).map(|look| writer.dialect.reword(look));
    // A mistake says where to look for it. A file that does not is a design, which the user may want to accept.
    let accept = look.is_none().then(|| catalogue.singles[member].rules.name());
    Instead { says, look, accept }
}

impl Diagnoser<'_> {
    /// The rules that the target follows. `None` unless the explanation accounts for every answer and for all
    /// of `findings`.
    pub fn fitting(&self, findings: &[Finding]) -> Option<Fitting> {
        let contract = self.options.contract;
        if findings.is_empty() {
            return Some(Fitting { names: Vec::new(), rules: contract.rules.name() });
        }
        let (Explanation { hypothesis, .. }, catalogue) = self.naming.explanation()?;
        let all_named =
            findings.iter().all(|finding| finding.instead.is_some() || finding.kind == FindingKind::Spelling)
                && self.evidence.answers().all(|seen| self.naming.expects(contract, seen));
        // If a chosen variant is dropped, the members alone do not describe the target, so all its variants are named.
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

    /// Other sets of variants and mistakes that fit too, since no program at this level tells them from the
    /// explanation.
    pub fn rivals(&self) -> Vec<String> {
        let explained = self.naming.explanation().into_iter();
        let all = explained.flat_map(|(explanation, catalogue)| {
            explanation.rivals.iter().map(|rival| names(catalogue, rival))
        });
        all.map(|names| names.join(",")).take(MOST_RIVALS).collect()
    }

    /// The indices of the rules in force that the fault `named` breaks in its smallest witness.
    fn rules_broken_by(&self, named: &NamedFault, explanation: &Explanation) -> Vec<usize> {
        let contract = self.options.contract;
        let changed = named.changes(&contract.rules, &explanation.hypothesis);
        let uses =
            contract.rules.involves(&named.smallest.seen.program, &Limits::DEFAULT).unwrap_or_default();
        let is_used = |rule: &usize| uses.get(*rule) > Some(&0);
        let mut blamed: Vec<usize> = changed.iter().copied().filter(is_used).collect();
        if changed.is_empty() {
            // The fault only adds a rule. That takes programs away from the other rules of its form.
            let is_displaced =
                |rule: &usize| named.adds_to(contract.rules.form(*rule), &explanation.hypothesis);
            blamed.extend((0..uses.len()).filter(is_used).find(is_displaced));
        } else if blamed.is_empty() {
            // The witness uses none of the changed rules, so the first of them stands for the fault.
            blamed.push(changed[0]);
        }
        // A mistake of unification changes no rule, and shows at the premise that the witness breaks.
        if let Some(premise) = broken_premise(contract, &named.smallest.seen)
            && blamed.is_empty()
        {
            blamed.push(contract.rules.of_typing_rule(premise.rule));
        }
        if Tactics::of(contract.language()).blames_error_rules_first {
            blamed.sort_by_key(|rule| !contract.rules[*rule].raises());
        }
        blamed
    }

    /// The finding for one member of the explanation.
    pub(super) fn named(
        &self,
        catalogue: &Catalogue,
        explanation: &Explanation,
        named: &NamedFault,
        writer: &Writer,
    ) -> Finding {
        let contract = self.options.contract;
        let is_explained = |seen: &&Observation| named.accounts_for(contract, &explanation.hypothesis, seen);
        let explained = || self.evidence.failures.iter().filter(is_explained);
        let failures: Vec<&Observation> = [&named.smallest.seen].into_iter().chain(explained()).collect();
        let finding = Finding {
            found_after: first_seen(failures[1..].iter().copied()),
            hints: hints::limits(contract, &failures),
            instead: Some(instead(catalogue, named.member, writer)),
            ..named.smallest.finding(
                FindingKind::WrongAnswer,
                &catalogue.candidates[named.member].name,
                writer,
            )
        };
        let blamed = self.rules_broken_by(named, explanation);
        // No step is known to go wrong, so the rule's first use from the root (step 0) on is marked.
        self.blaming(finding, &named.smallest, named.clearest.as_ref(), &blamed, 0, writer)
    }
}
