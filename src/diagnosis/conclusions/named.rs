//! The findings that a variant or a mistake explains.

use bigstep_spec::Limits;

use super::findings::first_seen;
use crate::diagnosis::exhibit::{Finding, Instead, Kind};
use crate::diagnosis::hints;
use crate::diagnosis::inquiry::Inquiry;
use crate::diagnosis::name::{Catalogue, Explanation, Hypothesis, Named};
use crate::dialect::Writer;
use crate::judge::Observation;

/// So many other explanations are mentioned.
const MOST_RIVALS: usize = 3;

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
    /// `None` unless the explanation accounts for every answer and for all of `findings`.
    pub fn fitting(&self, findings: &[Finding]) -> Option<Fitting> {
        let contract = self.options.contract;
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
        let all = explained.flat_map(|(explanation, catalogue)| {
            explanation.rivals.iter().map(|rival| names(catalogue, rival))
        });
        all.map(|names| names.join(",")).take(MOST_RIVALS).collect()
    }

    pub(super) fn named(
        &self,
        catalogue: &Catalogue,
        explanation: &Explanation,
        named: &Named,
        writer: &Writer,
    ) -> Finding {
        let candidate = &catalogue.candidates[named.member];
        let contract = self.options.contract;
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
        let explained = self
            .evidence
            .failures
            .iter()
            .filter(|seen| named.accounts_for(contract, &explanation.hypothesis, seen));
        let failures: Vec<&Observation> = [&named.smallest.seen].into_iter().chain(explained).collect();
        let finding = Finding {
            found_after: first_seen(failures[1..].iter().copied()),
            hints: hints::limits(contract, &failures),
            instead: Some(Instead { says, look, accept }),
            ..named.smallest.finding(Kind::WrongAnswer, &candidate.name, writer)
        };
        self.blaming(finding, (&named.smallest, named.clearest.as_ref()), (&blamed, 0), writer)
    }
}
