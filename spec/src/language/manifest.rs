//! Reads a language's manifest, which is its `language.toml`, and the manifests of the languages that it extends.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::definition::CaseMarks;
use super::folder::{Folder, MANIFEST};
use super::implementations::{CommonLimits, ExitStatuses};
use crate::concrete::{Lexicon, Precedence, PrecedenceTable, Template, Templates};
use crate::rules::RuleFile;
use crate::text::{Source, Strings, from_toml, one_or_many, texts};
use crate::{Error, Features, Grammar, Name};

/// One `language.toml` as it is written. `docs/constructs.md` describes each key, and the fields of
/// `Language` and `Implementations` say what becomes of it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    /// `from_toml` checks the version. The field is here only so that the key is not refused as unknown.
    #[serde(rename = "format")]
    _format: Option<u64>,
    #[serde(default)]
    pub says: String,
    extends: Option<Spanned<String>>,
    #[serde(default, deserialize_with = "one_or_many")]
    constructs: Vec<Spanned<String>>,
    #[serde(default, deserialize_with = "one_or_many")]
    lacks: Vec<Spanned<String>>,
    pub rules: Option<Spanned<String>>,
    pub program: Option<Spanned<String>>,
    pub syntax: Option<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub syntaxes: Vec<Spanned<String>>,
    #[serde(default, deserialize_with = "texts")]
    pub subcommands: Vec<String>,
    #[serde(default, deserialize_with = "texts")]
    pub terminators: Vec<String>,
    pub any_spelling: Option<bool>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub designs: Vec<Spanned<String>>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub mistakes: Vec<Spanned<String>>,
    pub profile: Option<Strings>,
    #[serde(default, deserialize_with = "texts")]
    pub possible_keywords: Vec<String>,
    pub never_covers: Option<String>,
    #[serde(default, deserialize_with = "texts")]
    pub host_errors: Vec<String>,
    pub subsets: Option<bool>,
    pub typed: Option<bool>,
    #[serde(default)]
    pub types: BTreeMap<Spanned<String>, Spanned<String>>,
    pub compilers_drop_errors: Option<bool>,
    #[serde(default)]
    levels: BTreeMap<Spanned<String>, Strings>,
    #[serde(default)]
    pub values: BTreeMap<Spanned<String>, String>,
    #[serde(default, deserialize_with = "texts")]
    pub names: Vec<String>,
    pub limits: Option<CommonLimits>,
    pub statuses: Option<ExitStatuses>,
    pub cases: Option<CaseMarks>,
    tokens: Option<Lexicon>,
    #[serde(default)]
    templates: BTreeMap<Spanned<String>, Spanned<String>>,
    precedence: Option<PrecedenceTable>,
}

/// The manifest of one folder. A language has one for its own folder, and one for each language that it
/// extends.
pub(super) struct ManifestLayer {
    pub folder: Folder,
    pub source: Arc<Source>,
    pub manifest: Manifest,
}

/// A longer chain of `extends` is taken for a circle.
const LONGEST_EXTENSION_CHAIN: usize = 16;

/// The manifests of the languages that `name` extends, and then its own. `depth` counts the `extends` keys
/// that have led here.
pub(super) fn layers(name: &str, from: &Path, depth: usize) -> Result<Vec<ManifestLayer>, Error> {
    let folder = Folder::find(name, from)?;
    let source = Arc::new(folder.text(MANIFEST)?);
    let manifest: Manifest = from_toml(&source)?;
    let mut all = match &manifest.extends {
        Some(parent) if depth >= LONGEST_EXTENSION_CHAIN => {
            return Err(source.error(parent.span(), "these languages extend each other in a circle"));
        }
        Some(parent) => layers(parent.get_ref(), folder.path().unwrap_or(from), depth + 1)
            .map_err(|error| error.unless_placed(&source, parent.span()))?,
        None => Vec::new(),
    };
    all.push(ManifestLayer { folder, source, manifest });
    Ok(all)
}

impl ManifestLayer {
    /// The construct files that it chooses, and then its base rules.
    pub fn files(&self) -> impl Iterator<Item = Result<Arc<RuleFile>, Error>> {
        let here = |name: &Spanned<String>, error: Error| error.unless_placed(&self.source, name.span());
        let constructs = self
            .manifest
            .constructs
            .iter()
            .map(move |name| self.folder.constructs(name.get_ref()).map_err(|error| here(name, error)));
        constructs.chain(self.manifest.rules.iter().map(|name| self.variant(name)))
    }

    pub fn variant(&self, name: &Spanned<String>) -> Result<Arc<RuleFile>, Error> {
        let missing =
            || self.source.error(name.span(), format!("the folder has no {}.rules", name.get_ref()));
        self.folder.variant(name.get_ref()).ok_or_else(missing)?
    }

    /// Its other syntaxes, each by its name and with its dialect file.
    pub fn syntaxes(&self) -> impl Iterator<Item = Result<(String, Source), Error>> {
        self.manifest.syntaxes.iter().map(|name| {
            let file = self.folder.text(&format!("{}.toml", name.get_ref()));
            Ok((
                name.get_ref().clone(),
                file.map_err(|error| error.unless_placed(&self.source, name.span()))?,
            ))
        })
    }

    /// The constructs of `files` that its key `lacks` leaves out.
    pub fn lacking(&self, files: &[Arc<RuleFile>]) -> impl Iterator<Item = Result<Name, Error>> {
        self.manifest.lacks.iter().map(|name| {
            let is_declared = files.iter().any(|file| file.syntax_line(name.get_ref()).is_some());
            let unknown =
                || self.source.error(name.span(), "no construct file of the language has this construct");
            is_declared.then(|| Name::new(name.get_ref())).ok_or_else(unknown)
        })
    }

    /// Adds its levels to `levels`. Each word of a level is one of the features in `all`, or a level that
    /// stands before it.
    pub fn add_levels(&self, levels: &mut Vec<(String, Features)>, all: Features) -> Result<(), Error> {
        let mut stated: Vec<_> = self.manifest.levels.iter().collect();
        // The map is sorted by name, and levels keep the order in which the file has them.
        stated.sort_by_key(|(name, _)| name.span().start);
        for (name, words) in stated {
            let mut features = Features::NONE;
            for word in &words.0 {
                features = match levels.iter().find(|(level, _)| level == word.get_ref()) {
                    Some((_, earlier)) => features.union(*earlier),
                    None => features.enable(
                        all.named(word.get_ref()).map_err(|error| error.at(&self.source, word.span()))?,
                    ),
                };
            }
            levels.retain(|(level, _)| level != name.get_ref());
            levels.push((name.get_ref().clone(), features));
        }
        Ok(())
    }
}

/// The tokens, templates and precedence of a language that has a syntax of its own.
pub(super) fn declared_syntax(
    layers: &[ManifestLayer],
    grammar: &Grammar,
) -> Result<Option<(Lexicon, Templates, Precedence)>, Error> {
    let mut lexicon = None;
    let mut templates = Templates::new();
    let mut precedence = Precedence::default();
    let keys: Vec<&str> = (grammar.declared())
        .filter(|signature| signature.written_type.is_none())
        .map(|signature| signature.name.as_str())
        .collect();
    for ManifestLayer { source, manifest, .. } in layers {
        for (name, text) in &manifest.templates {
            let unknown = || Error::unknown("construct", name.get_ref(), &keys).at(source, name.span());
            let signature = grammar
                .declared()
                .find(|signature| signature.name.as_str() == name.get_ref())
                .ok_or_else(unknown)?;
            let template = Template::of_construct(signature, text.get_ref()).and_then(|template| {
                match template.is_typed() {
                    true => Err("a type cannot be read, so only a dialect can write one".into()),
                    false => Ok(template),
                }
            });
            templates.insert(
                signature.name.as_str(),
                template.map_err(|message| source.error(text.span(), message))?,
            );
        }
        precedence =
            manifest.precedence.as_ref().map_or(Ok(precedence), |table| table.read(&keys, source))?;
        lexicon = manifest.tokens.clone().or(lexicon);
        if grammar.has_core() && (lexicon.is_some() || !templates.is_empty()) {
            return Err(source.error(
                0..0,
                "a language that extends `simpl` has its templates in a dialect; name that with `syntax`",
            ));
        }
    }
    Ok((!grammar.has_core()).then(|| (lexicon.unwrap_or_default(), templates, precedence)))
}
