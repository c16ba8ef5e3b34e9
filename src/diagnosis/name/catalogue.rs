//! The catalogue: the variants and mistakes that might explain a target's wrong answers.

use std::path::Path;
use std::sync::Arc;

use bigstep_spec::rules::{Purpose, RuleFile};
use bigstep_spec::{Features, Language, Rules};

use super::hypothesis::Hypothesis;
use crate::judge::Contract;

/// One change to the rules in force.
pub(crate) struct Candidate {
    pub name: String,
    /// The rule file that it adds. `None` is for a candidate that only takes a chosen variant away, which says that
    /// the target follows the plain rules there.
    pub file: Option<Arc<RuleFile>>,
    /// The indices in `Catalogue::chosen` of the variants that it takes away.
    pub drops: Vec<usize>,
}

pub(crate) struct Catalogue {
    /// Those that only take a variant away come first, then the user's mistakes, the designs and the built-in mistakes.
    /// Of several that fit alike, the first is named.
    pub candidates: Vec<Candidate>,
    /// For each candidate, the hypothesis that has it alone.
    pub singles: Vec<Hypothesis>,
    /// The variants that the user has chosen with `--rules`.
    chosen: Vec<Arc<RuleFile>>,
    /// The rules in force.
    rules: Arc<Rules>,
    /// Whether the target may refuse a program with a free variable before running it. Each hypothesis is told this.
    may_refuse_open: bool,
}

/// Each way to change the rules of `language` with the `chosen` variants: by taking a variant away, or by adding a file.
fn all_candidates(
    language: &'static Language,
    chosen: &[Arc<RuleFile>],
    users_mistakes: &[Arc<RuleFile>],
) -> Vec<Candidate> {
    let base_name = language.variants.base_name.as_str();
    let mut candidates: Vec<Candidate> = (0..chosen.len())
        .map(|index| Candidate { name: base_name.into(), file: None, drops: vec![index] })
        .collect();
    let built_in_names = language.variants.designs.iter().cloned().chain(language.variants.mistakes());
    let built_in = built_in_names.filter_map(|name| language.variants.open(&name).ok());
    for file in users_mistakes.iter().cloned().chain(built_in) {
        let name =
            Path::new(&file.name).file_stem().map_or(file.name.clone(), |stem| stem.to_string_lossy().into());
        let is_listed = candidates.iter().any(|other| other.name == name);
        let is_in_force = chosen.iter().any(|other| other.name == file.name);
        // No answer could show a variant that gives the same values.
        if is_listed || is_in_force || file.purposes.contains(&Purpose::SameValues) {
            continue;
        }
        // A file takes the place of each chosen variant that it cannot be combined with.
        let clashes =
            |index: &usize| Rules::compose(language, &[chosen[*index].clone(), file.clone()]).is_err();
        let drops = (0..chosen.len()).filter(clashes).collect();
        candidates.push(Candidate { name, drops, file: Some(file) });
    }
    candidates
}

impl Catalogue {
    /// The catalogue for a target that is held to `contract`.
    pub fn new(contract: &Contract, users_mistakes: &[Arc<RuleFile>], may_refuse_open: bool) -> Catalogue {
        let chosen = contract.rules.variants().to_vec();
        let language = contract.language();
        let candidates = all_candidates(language, &chosen, users_mistakes);
        let mut catalogue = Catalogue {
            candidates: Vec::new(),
            singles: Vec::new(),
            chosen,
            rules: contract.rules.clone(),
            may_refuse_open,
        };
        // No program is sent that such a variant alone would change, so the target is free to follow it.
        let is_allowed = |file: &RuleFile| {
            language
                .lacking
                .iter()
                .any(|(feature, variant)| !contract.features.has(*feature) && variant.name == file.name)
        };
        for candidate in
            candidates.into_iter().filter(|candidate| !candidate.file.as_deref().is_some_and(is_allowed))
        {
            let member = catalogue.candidates.len();
            catalogue.candidates.push(candidate);
            // A candidate is of use only if it combines with the rules, and has rules for all of the target's features.
            let has_all_features =
                |single: &Hypothesis| contract.working.beyond(single.rules.features()) == Features::NONE;
            match catalogue.compose(&[member]).filter(has_all_features) {
                Some(single) => catalogue.singles.push(single),
                None => catalogue.candidates.truncate(member),
            }
        }
        catalogue
    }

    /// The hypothesis that has the candidates with these indices. `None` if two of them replace the same
    /// rule.
    pub fn compose(&self, members: &[usize]) -> Option<Hypothesis> {
        let all = || members.iter().map(|member| &self.candidates[*member]);
        let kept =
            self.chosen.iter().enumerate().filter(|(index, _)| all().all(|c| !c.drops.contains(index)));
        let files: Vec<_> =
            kept.map(|(_, file)| file.clone()).chain(all().filter_map(|c| c.file.clone())).collect();
        let rules = Arc::new(self.rules.with_only(&files).ok()?);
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
