//! The variants and mistakes that might explain a target, and what sets of them predict.

use std::path::Path;
use std::sync::Arc;

use bigstep_spec::rules::{Purpose, RuleFile};
use bigstep_spec::{Error, Expr, Features, Halt, Language, Limits, Outcome, Rules};

use crate::judge::{Contract, Observation, Room};

/// One change to the rules in force.
pub(crate) struct Candidate {
    pub name: String,
    /// What it adds. With none, it only takes chosen variants away.
    pub file: Option<Arc<RuleFile>>,
    /// The indices of the chosen variants that it replaces.
    pub drops: Vec<usize>,
}

/// Some candidates together.
#[derive(Clone)]
pub(crate) struct Hypothesis {
    pub members: Vec<usize>,
    pub rules: Arc<Rules>,
    /// Whether the target may check for free variables before it runs a program. If it is seen not to, an error speaks
    /// against a candidate that would have found a value for the variable.
    pub may_refuse_open: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    Predicted,
    /// The program does not end under these rules, or they claim nothing for it.
    Open,
    Contradicted,
}

impl Hypothesis {
    fn run(&self, contract: &Contract, room: &Room, program: &Expr) -> Result<Outcome, Halt> {
        let own = room.limits;
        let limits =
            Limits { steps: own.steps * 2, depth: own.depth * 3, integer_bits: own.integer_bits * 4, ..own };
        let run = self.rules.run(program, &limits)?;
        // A fault can lead the target into arithmetic that the rules in force never reach.
        let (bounds, usage) = (contract.bounds(), run.usage);
        let too_wide = matches!(bounds.signed_bits(), Ok(Some(bits)) if usage.integer_bits > bits.into());
        if too_wide
            || run.outcome.is_unspecified()
            || (usage.inexact_division && bounds.exact_division == Some(true))
        {
            return Err(Halt::Unclaimed("the run is beyond the target's limits".into()));
        }
        Ok(run.outcome)
    }

    pub fn predict(&self, contract: &Contract, program: &Expr) -> Option<Outcome> {
        self.run(contract, &contract.room, program).ok()
    }

    /// Whether a target with these rules would most likely hang or overflow its stack.
    pub fn runs_away(&self, contract: &Contract, program: &Expr) -> bool {
        matches!(self.run(contract, &contract.room, program), Err(Halt::Limit(..)))
    }

    pub fn fit(&self, contract: &Contract, seen: &Observation) -> Fit {
        // A case of the user's may need more room than the rest.
        let roomier = || {
            (!seen.passed)
                .then(|| self.run(contract, &contract.room_for(&seen.program), &seen.program).ok())?
        };
        let Some(outcome) = self.predict(contract, &seen.program).or_else(roomier) else {
            // Rules that leave a program open do not excuse a crash, as those that never end it do.
            let is_open = || {
                self.rules
                    .run(&seen.program, &contract.room.limits)
                    .is_ok_and(|run| run.outcome.is_unspecified())
            };
            return if seen.reply.trouble().is_some() && is_open() { Fit::Contradicted } else { Fit::Open };
        };
        let may_refuse_open = self.may_refuse_open || outcome == seen.expected;
        match contract.accepts_under(&self.rules, may_refuse_open, &seen.program, &outcome, &seen.reply) {
            true => Fit::Predicted,
            false => Fit::Contradicted,
        }
    }
}

pub(crate) struct Catalogue {
    /// The user's first, then designs, then mistakes. Of several that fit alike, the first is named.
    pub candidates: Vec<Candidate>,
    pub singles: Vec<Hypothesis>,
    chosen: Vec<Arc<RuleFile>>,
    language: &'static Language,
    may_refuse_open: bool,
}

impl Catalogue {
    pub fn new(contract: &Contract, own: &[Arc<RuleFile>], may_refuse_open: bool) -> Catalogue {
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
        for file in
            own.iter().cloned().chain(built_in).filter(|file| !file.purposes.contains(&Purpose::SameValues))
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

/// Refuses a mistake that does not combine with the rules of `language`.
pub(crate) fn check_mistakes(language: &'static Language, mistakes: &[Arc<RuleFile>]) -> Result<(), Error> {
    mistakes.iter().try_for_each(|file| Rules::compose(language, std::slice::from_ref(file)).map(drop))
}

/// The rule files in some folders.
pub(crate) fn load_mistakes(folders: &[std::path::PathBuf]) -> Result<Vec<Arc<RuleFile>>, Error> {
    Ok(folders.iter().map(|folder| load_folder(folder)).collect::<Result<Vec<_>, _>>()?.concat())
}

fn load_folder(folder: &Path) -> Result<Vec<Arc<RuleFile>>, Error> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|cause| Error::new(format!("cannot read the mistakes: {cause}")))?;
        let hidden = entry.file_name().to_string_lossy().starts_with('.');
        if !hidden && entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("rules")) {
            let file = Language::core().rule_file(&entry.path().to_string_lossy())?;
            files.push(file);
        }
    }
    if files.is_empty() {
        return Err(Error::new(format!("{} holds no .rules file", folder.display())));
    }
    Ok(files)
}
