//! Builds a language from the files that `sources.rs` has read, and checks that its parts fit together. A
//! manifest is one `language.toml`, and a language has a layer with a manifest for itself and for each language
//! that it extends.

use std::sync::Arc;

use super::definition::{Dialects, Generation, Language, at_syntax};
use super::headings;
use super::implementations::Implementations;
use super::manifest::{Manifest, ManifestLayer, declared_syntax};
use super::quotes::QuoteReader;
use super::roles::{Roles, holds_only_variable};
use super::sources::Sources;
use crate::concrete::{Concrete, TypeNotation};
use crate::engine::ValueTemplate;
use crate::rules::{Layers, Rule, RuleFile};
use crate::signature::Signature;
use crate::text::is_path;
use crate::types::Typing;
use crate::{Error, Features, Grammar, Name, expression_sort};

/// The level that every language has.
const FULL: &str = "full";

impl Language {
    pub(super) fn build(sources: Sources) -> Result<Language, Error> {
        let Sources { name, layers, files, lacking, dialects, variants, core_samples } = sources;
        // The last layer is the language's own.
        let top = &layers[layers.len() - 1];
        // The language's own manifest comes first here, since it overrides those that it extends.
        let manifests: Vec<&Manifest> = layers.iter().rev().map(|layer| &layer.manifest).collect();

        let features = headings::features(&files)?;
        let sorts = headings::sorts(&files)?;
        let left_out = layers.iter().flat_map(|layer| layer.lacking(&files)).collect::<Result<_, _>>()?;
        let grammar = headings::grammar(&files, features, &sorts, left_out)?;
        let typing = base_typing(&files, &grammar)?;
        let mut type_notation = TypeNotation::usual(&typing.constructors_in_use());
        for layer in &layers {
            type_notation.overlay(&layer.manifest.types, typing.constructors(), &layer.source)?;
        }
        let sort = program_sort(&layers, &sorts)?;
        // This is the language's own syntax, and `None` for a language that extends `simpl`.
        let concrete = declared_syntax(&layers, &grammar)?
            .map(|syntax| Concrete::new(syntax, &grammar, &sorts, sort, &type_notation));
        let rules = || files.iter().flat_map(|file| &file.rules);
        let is_run = rules().any(|rule| !rule.is_typing);
        let is_typed = !is_run || manifests.iter().find_map(|manifest| manifest.typed) == Some(true);
        for signature in grammar.iter() {
            if let Some(defect) = defect(signature, concrete.as_ref(), &typing, is_typed) {
                return Err(at_syntax(
                    &files,
                    signature,
                    Error::new(format!("`{}` {defect}", signature.name)),
                ));
            }
        }

        // A quote is a piece of program in a construct file, such as a probe or a production.
        let quoting_files: Vec<Arc<RuleFile>> =
            core_samples.into_iter().chain(files.iter().cloned()).collect();
        let quotes = QuoteReader {
            files: &quoting_files,
            features,
            grammar: &grammar,
            sort,
            concrete: concrete.as_ref(),
        };
        let samples = quotes.samples()?;
        let roles = Roles::of(&files, &grammar, &samples)?;
        if roles.variable.is_none() {
            require_no_variables(&files, &grammar)?;
        }
        if grammar.iter().all(|signature| !signature.is_of(sort)) {
            let message = format!(
                "a language needs programs: extend `simpl`, or declare a construct of the sort `{sort}`"
            );
            return Err(top.source.error(0..0, message));
        }
        let productions = quotes.productions(&typing, roles.variable)?;
        let generation = Generation { productions, names: name_pools(&manifests) };

        let lacking = lacking.into_iter().map(|(feature, variant)| Ok((features.named(&feature)?, variant)));
        Ok(Language {
            name,
            says: top.manifest.says.clone(),
            never_covers: top.manifest.never_covers.clone(),
            features,
            levels: levels(&layers, features)?,
            lacking: lacking.collect::<Result<_, Error>>()?,
            grammar,
            sort,
            roles,
            typing,
            type_notation,
            is_typed,
            is_run,
            prints: rules().any(Rule::prints),
            predefined: rules().flat_map(Rule::names).collect(),
            concrete,
            dialects: Dialects { usual: layers.iter().rev().find_map(dialect), others: dialects },
            case_marks: manifests.iter().find_map(|manifest| manifest.cases.clone()).unwrap_or_default(),
            samples,
            generation,
            implementations: Implementations::of(&manifests),
            variants,
            values: layers.iter().flat_map(values).collect(),
            files,
        })
    }
}

/// The typing rules of the language's own files.
fn base_typing(files: &[Arc<RuleFile>], grammar: &Grammar) -> Result<Typing, Error> {
    let layers = Layers::of_base(files);
    let mut positions = layers.needed_rules(files.len(), grammar)?;
    positions.retain(|position| layers.at(*position).1.is_typing);
    Typing::new(&layers, &positions, grammar)
}

/// Why a construct cannot be used, if it cannot. In a language that extends `simpl`, a construct is generated
/// from its typing rule. In a language with its own syntax, it is read and written by its template.
fn defect(
    signature: &Signature,
    concrete: Option<&Concrete>,
    typing: &Typing,
    is_typed: bool,
) -> Option<&'static str> {
    let has_no_rule = typing.rules_for(signature).is_empty();
    let needs_none = signature.is_wrong || signature.written_type.is_some() || typing.takes_apart(signature);
    match concrete {
        None if signature.sorts[0] != expression_sort() => {
            Some("is no expression, as all constructs beside `simpl` must be")
        }
        None if has_no_rule => Some("has no typing rule"),
        Some(syntax) if !signature.is_layout() && !syntax.templates.contains_key(signature.name.as_str()) => {
            Some("has no template under [templates] in language.toml")
        }
        Some(_) if is_typed && has_no_rule && !needs_none => Some("has no typing rule"),
        _ => None,
    }
}

/// Refuses a language that has no `mark read` line and yet seems to have variables. Without that mark, no
/// generated program would ever read one.
fn require_no_variables(files: &[Arc<RuleFile>], grammar: &Grammar) -> Result<(), Error> {
    let Some(signature) = grammar.declared().find(|signature| holds_only_variable(signature)) else {
        return Ok(());
    };
    let message = format!(
        "several constructs hold only a variable; if this is the one that reads it, add the line `mark read: {}`",
        signature.name
    );
    Err(at_syntax(files, signature, Error::new(message)))
}

/// The key `names`: each of its lines is one set of names for the variables of generated programs.
fn name_pools(manifests: &[&Manifest]) -> Vec<Vec<Name>> {
    let lines = manifests.iter().flat_map(|manifest| &manifest.names);
    lines
        .map(|line| line.split_whitespace().map(Name::new).collect::<Vec<_>>())
        .filter(|pool| !pool.is_empty())
        .collect()
}

/// The sort that `program` names in the nearest manifest, or else `expr`.
fn program_sort(layers: &[ManifestLayer], sorts: &headings::Sorts) -> Result<Name, Error> {
    let named = layers.iter().rev().find_map(|layer| Some((layer.manifest.program.as_ref()?, &layer.source)));
    let Some((name, source)) = named else { return Ok(sorts[0][0]) };
    let known = || sorts.iter().map(|holders| holders[0]);
    let unknown =
        || Error::unknown("sort", name.get_ref(), known().map(Name::as_str)).at(source, name.span());
    known().find(|sort| sort.as_str() == name.get_ref()).ok_or_else(unknown)
}

/// The levels of all manifests, and then `full`, which has every feature. If a manifest lists its own `full`,
/// the features that other levels name and that list omits are left out.
fn levels(layers: &[ManifestLayer], features: Features) -> Result<Vec<(String, Features)>, Error> {
    let mut levels = Vec::new();
    layers.iter().try_for_each(|layer| layer.add_levels(&mut levels, features))?;
    let named = levels.iter().fold(Features::NONE, |all, (_, level_features)| all.union(*level_features));
    let given = levels.extract_if(.., |(name, _)| name == FULL).last();
    levels.push((
        FULL.into(),
        given.map_or(features, |(_, level_features)| features.beyond(named.beyond(level_features))),
    ));
    Ok(levels)
}

/// The dialect that a manifest names with `syntax`. A path is taken from the language's folder.
fn dialect(ManifestLayer { folder, manifest, .. }: &ManifestLayer) -> Option<String> {
    let name = manifest.syntax.as_ref()?;
    Some(match folder.path() {
        Some(path) if is_path(name) => path.join(name).to_string_lossy().into(),
        _ => name.clone(),
    })
}

fn values(ManifestLayer { source, manifest, .. }: &ManifestLayer) -> impl Iterator<Item = ValueTemplate> {
    manifest.values.iter().map(|(name, text)| ValueTemplate {
        name: name.get_ref().clone(),
        text: text.clone(),
        source: source.clone(),
        span: name.span(),
    })
}
