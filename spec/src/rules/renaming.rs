//! Keeps stored rule files working when a helper that they use has been renamed.
//!
//! A construct file records such a change with a line `renamed OLD: NEW`. A file of format 1 or 2 was written before
//! any helper was renamed, so the new names are put into its parsed rules. Its text stays as the user wrote it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::notation::{Judgment, Premise, RuleFile, Term, TermKind};

/// The name that stands for each name which has to change.
type NewNames = FxHashMap<String, String>;

/// `file`, with the names that it needs beside the files `in_force`.
pub(crate) fn with_new_names<'f>(
    file: &Arc<RuleFile>,
    in_force: impl Iterator<Item = &'f RuleFile> + Clone,
) -> Arc<RuleFile> {
    if file.format >= 3 {
        return file.clone();
    }
    let names = new_names(file, in_force);
    if names.is_empty() {
        return file.clone();
    }
    let mut migrated = RuleFile::clone(file);
    migrated.declarations.iter_mut().for_each(|declaration| rename(&mut declaration.name, &names));
    migrated.marks.iter_mut().for_each(|(_, form, _)| rename(form, &names));
    for rule in &mut migrated.rules {
        for premise in &mut rule.premises {
            if let Premise::Judgment(Judgment { subject, .. }) = premise {
                rename_subject(subject, &names);
            }
        }
        rename_subject(&mut rule.conclusion.subject, &names);
    }
    Arc::new(migrated)
}

fn new_names<'f>(file: &RuleFile, in_force: impl Iterator<Item = &'f RuleFile> + Clone) -> NewNames {
    let mut names = NewNames::default();
    for (old, new) in in_force.clone().flat_map(|other| &other.renamed) {
        names.insert(old.clone(), new.clone());
        // An older file may have a helper of its own by the new name. That moves aside, to a name that no file can spell.
        let aside = format!("{new}~");
        let declares_it = |other: &RuleFile| {
            other.format < 3
                && other.declarations.iter().any(|declared| declared.name == *new || declared.name == aside)
        };
        if declares_it(file) || in_force.clone().any(declares_it) {
            names.insert(new.clone(), aside);
        }
    }
    names
}

fn rename(name: &mut String, names: &NewNames) {
    if let Some(new) = names.get(name) {
        name.clone_from(new);
    }
}

/// A helper is used only as the subject of a judgment.
fn rename_subject(subject: &mut Term, names: &NewNames) {
    if let TermKind::Apply(name, _) = &mut subject.kind {
        rename(name, names);
    }
}
