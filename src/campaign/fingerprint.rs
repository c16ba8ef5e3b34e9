//! Tells whether two runs had the same options, and whether they had the same programs.
//!
//! The options are digested in a form that does not change from release to release. The programs may change, and a
//! baseline or a report to resume has to outlast that.

use std::fmt;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Feature, Features};

use crate::judge::{Contract, Plan};
use crate::stored::digest;

/// How many built-in cases a fingerprint of the first release implies. Such a fingerprint is a single digest.
const FIRST_CORPUS: usize = 242;
/// So many of the first random programs stand for them all.
const RANDOM_PROGRAMS: u64 = 32;

/// What identifies a run's options and programs. It is stored as its four fields with points between them.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fingerprint {
    /// A digest of the rules, features and limits. The first release had none.
    pub options: Option<String>,
    /// A digest of the plan's listed programs (the cases and the smallest programs), its seeds, and its first random ones.
    pub programs: String,
    /// How many of the user's cases came first, if the stored text says.
    pub given: Option<usize>,
    /// How many built-in cases followed in their order.
    pub built_in: usize,
}

impl Fingerprint {
    pub fn of(contract: &Contract, plan: &Plan) -> Fingerprint {
        let checks_types = contract.settings.checks_types();
        // A built-in file counts by its name, since it may be reworded. A user's file counts by its text,
        // since it may be edited under the same name.
        let file = |file: &RuleFile| {
            if file.is_built_in() { file.name.clone() } else { rule_texts(file, checks_types) }
        };
        let variants: Vec<String> = contract.rules.laid_over().map(file).collect();
        // The files of `simpl`, which has no stored name, are left out, so that its stored fingerprints still match. So
        // are the files of enlargers, which stored fingerprints lack too, and which change no outcome.
        let of_language = match contract.language().stored_name() {
            Some(_) => contract.rules.files().filter(|file| !file.only_enlarges()).map(file).collect(),
            None => Vec::new(),
        };
        // `--types` counts as one more variant, so that the options of other runs keep their digests.
        let variants =
            [of_language, variants, checks_types.then(|| "--types".into()).into_iter().collect()].concat();
        let mut limits = serde_json::json!(contract.bounds());
        limits
            .as_object_mut()
            .into_iter()
            .for_each(|all| all.retain(|key, value| !value.is_null() && key != "reserved"));
        let settings = &contract.settings;
        let size = plan.profile.size;
        let options = serde_json::json!([
            variants,
            feature_names(contract.features),
            limits,
            settings.strict_errors,
            settings.stress,
            size
        ]);
        // A very large program takes long to make, and one tells as much as many.
        let count = if plan.is_composite() { 1 } else { RANDOM_PROGRAMS };
        let first = (0..count).filter_map(|index| plan.draw(index, contract));
        let programs: Vec<String> = plan
            .listed
            .programs
            .iter()
            .chain(plan.seeds())
            .cloned()
            .chain(first)
            .map(|e| contract.language().store(&e))
            .collect();
        Fingerprint {
            options: Some(digest(&options.to_string())),
            programs: digest(&format!("{}{:?}", programs.join("\n"), plan.order)),
            given: Some(plan.listed.given.len()),
            built_in: plan.listed.built_in,
        }
    }

    pub fn read(text: &str) -> Fingerprint {
        match text.split('.').collect::<Vec<_>>()[..] {
            [options, programs, given, built_in] => Fingerprint {
                options: Some(options.into()),
                programs: programs.into(),
                given: given.parse().ok(),
                built_in: built_in.parse().unwrap_or(0),
            },
            _ => Fingerprint { options: None, programs: text.into(), given: None, built_in: FIRST_CORPUS },
        }
    }
}

/// The names in the order that stored fingerprints depend on: first those that the core has too, in the core's order.
fn feature_names(features: Features) -> String {
    let mut names: Vec<&str> = features.iter().map(Feature::name).collect();
    names.sort_by_key(|name| Feature::ALL.iter().position(|core| core.name() == *name).unwrap_or(usize::MAX));
    names.join(",")
}

fn rule_texts(file: &RuleFile, with_typing: bool) -> String {
    file.rules.iter().filter(|rule| with_typing || !rule.is_typing).map(|rule| &*rule.text).collect()
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fingerprint { options, programs, given, built_in } = self;
        write!(f, "{}.{programs}.{}.{built_in}", options.as_deref().unwrap_or(""), given.unwrap_or(0))
    }
}
