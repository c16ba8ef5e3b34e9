//! The variants and mistakes that might explain a target.

use std::path::Path;
use std::sync::Arc;

use bigstep_spec::rules::{Purpose, RuleFile};
use bigstep_spec::{Features, Language, Rules};

use super::hypothesis::Hypothesis;
use crate::judge::Contract;

/// One change to the rules in force.
pub(crate) struct Candidate {
    pub name: String,
    /// What it adds. With none, it only takes chosen variants away.
    pub file: Option<Arc<RuleFile>>,
    /// The indices of the chosen variants that it replaces.
    pub drops: Vec<usize>,
}

pub(crate) struct Catalogue {
    /// The user's first, then designs, then mistakes. Of several that fit alike, the first is named.
    pub candidates: Vec<Candidate>,
    /// For each candidate, the hypothesis that has it alone.
    pub singles: Vec<Hypothesis>,
    chosen: Vec<Arc<RuleFile>>,
    language: &'static Language,
    may_refuse_open: bool,
}

impl Catalogue {
    pub fn new(contract: &Contract, users_mistakes: &[Arc<RuleFile>], may_refuse_open: bool) -> Catalogue {
        let chosen = contract.rules.variants().to_vec();
        let language = contract.language();
        let names = language.designs.iter().cloned().chain(language.mistakes());
        let built_in = names.filter_map(|name| language.rule_file(&name).ok());
        let undoings = (0..chosen.len()).map(|index| Candidate {
            name: language.rules_name().into(),
            file: None,
            drops: vec![index],
        });
        let mut all: Vec<Candidate> = undoings.collect();
        for file in users_mistakes
            .iter()
            .cloned()
            .chain(built_in)
            .filter(|file| !file.purposes.contains(&Purpose::SameValues))
        {
            let name = Path::new(&file.name)
                .file_stem()
                .map_or(file.name.clone(), |stem| stem.to_string_lossy().into());
            let clashes =
                |index: &usize| Rules::compose(language, &[chosen[*index].clone(), file.clone()]).is_err();
            if all.iter().all(|other| other.name != name)
                && chosen.iter().all(|other| other.name != file.name)
            {
                all.push(Candidate {
                    name,
                    drops: (0..chosen.len()).filter(clashes).collect(),
                    file: Some(file),
                });
            }
        }
        let mut catalogue =
            Catalogue { candidates: Vec::new(), singles: Vec::new(), chosen, language, may_refuse_open };
        for candidate in all {
            catalogue.candidates.push(candidate);
            match catalogue.compose(&[catalogue.singles.len()]) {
                Some(single) if contract.working.beyond(single.rules.features()) == Features::NONE => {
                    catalogue.singles.push(single)
                }
                _ => catalogue.candidates.truncate(catalogue.singles.len()),
            }
        }
        catalogue
    }

    /// `None` if two of them replace the same rule.
    pub fn compose(&self, members: &[usize]) -> Option<Hypothesis> {
        let all = || members.iter().map(|member| &self.candidates[*member]);
        let kept =
            self.chosen.iter().enumerate().filter(|(index, _)| all().all(|c| !c.drops.contains(index)));
        let files: Vec<_> =
            kept.map(|(_, file)| file.clone()).chain(all().filter_map(|c| c.file.clone())).collect();
        let rules = Arc::new(Rules::compose(self.language, &files).ok()?);
        Some(Hypothesis { members: members.to_vec(), rules, may_refuse_open: self.may_refuse_open })
    }

    pub fn without(&self, hypothesis: &Hypothesis, member: usize) -> Option<Hypothesis> {
        self.compose(&hypothesis.members.iter().copied().filter(|other| *other != member).collect::<Vec<_>>())
    }

    /// The files that a candidate adds or takes away.
    pub fn files(&self, member: usize) -> impl Iterator<Item = &RuleFile> {
        let candidate = &self.candidates[member];
        candidate
            .file
            .iter()
            .chain(candidate.drops.iter().map(|index| &self.chosen[*index]))
            .map(|file| &**file)
    }
}
