//! The constructs by which a program writes types, as it does in an annotation.

use std::sync::Arc;

use super::headings::lines;
use crate::rules::notation::{Heading, TermKind};
use crate::rules::{Rule, RuleFile};
use crate::signature::{FIRST_DECLARED, Kind, Part, Signature, Tag, type_sort};
use crate::types::WORDS;
use crate::{Features, Name};

/// Whether a construct has a part of the kind `type`, and no `sort` line gives that word a meaning of its own.
pub(super) fn writes_types(files: &[Arc<RuleFile>]) -> bool {
    let is_type =
        |text: &str| text.trim_start().split([' ', '*', ',', ')']).next() == Some(type_sort().as_str());
    lines(files, Heading::Syntax).iter().any(|line| line.text.split(':').skip(1).any(is_type))
        && !lines(files, Heading::Sort).iter().any(|line| is_type(line.text))
}

/// The constructs by which a program writes the types of the `type` lines, with the tags after those of the
/// `others`. `int` needs no such line, and is among them if a typing rule has it.
pub(super) fn written_types(files: &[Arc<RuleFile>], others: &[Signature]) -> Vec<Signature> {
    let has_int = |rule: &Rule| rule.is_typing && has_word(&rule.text, WORDS.int.as_str());
    let mut types: Vec<(&str, &[String])> = Vec::new();
    if files.iter().flat_map(|file| &file.rules).any(has_int) {
        types.push((WORDS.int.as_str(), &[]));
    }
    for declaration in files.iter().flat_map(|file| &file.types) {
        types.retain(|(name, _)| *name != declaration.name);
        types.push((&declaration.name, &declaration.parts));
    }
    let signature = |((name, parts), tag): ((&str, &[String]), Tag)| {
        let parts = parts.iter().map(|part| Part::plain(Name::new(part), Kind::Tree(type_sort()), false));
        // The point keeps it apart from a construct that has the type's name.
        let plain =
            Signature::plain(Name::new(&format!("type.{name}")), tag, parts.collect(), vec![type_sort()]);
        Signature { written_type: Some(Name::new(name)), features: features_of(name, files, others), ..plain }
    };
    let first_tag = FIRST_DECLARED + others.iter().filter(|other| other.is_declared()).count() as Tag;
    types.into_iter().zip(first_tag..).map(signature).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|other| other == word)
}

/// The features of the first of the `constructs` whose typing rule gives the type `name`. A target that has no lists
/// cannot be expected to read their type.
fn features_of(name: &str, files: &[Arc<RuleFile>], constructs: &[Signature]) -> Features {
    let giver = |file: &RuleFile, rule: &Rule| {
        let result = rule.conclusion.result.as_ref().ok()?;
        let (TermKind::Word(subject) | TermKind::Apply(subject, _)) = &rule.conclusion.subject.kind else {
            return None;
        };
        let gives_it = rule.is_typing && has_word(&file.text()[result.span.clone()], name);
        constructs.iter().find(|construct| gives_it && construct.name.as_str() == subject)
    };
    let first = files.iter().find_map(|file| file.rules.iter().find_map(|rule| giver(file, rule)));
    first.map_or(Features::NONE, |construct| construct.features)
}
