//! Reads `language.toml`, with those that it extends and the files that they choose.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;
use toml::Spanned;

use super::definition::Language;
use super::folder::Folder;
use super::{headings, samples};
use crate::engine::ValueTemplate;
use crate::grammar::expression_sort;
use crate::rules::RuleFile;
use crate::text::{Source, from_toml, is_path};
use crate::types::Typing;
use crate::{Error, Features, Name};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    #[serde(rename = "format")]
    _format: Option<u64>,
    #[serde(default)]
    says: String,
    extends: Option<Spanned<String>>,
    #[serde(default)]
    constructs: Vec<Spanned<String>>,
    rules: Option<Spanned<String>>,
    program: Option<Spanned<String>>,
    syntax: Option<String>,
    #[serde(default)]
    designs: Vec<Spanned<String>>,
    #[serde(default)]
    levels: BTreeMap<Spanned<String>, Vec<Spanned<String>>>,
    #[serde(default)]
    values: BTreeMap<Spanned<String>, String>,
}

struct Layer {
    folder: Folder,
    source: Arc<Source>,
    manifest: Manifest,
}

/// The level that every language has.
const FULL: &str = "full";
const CORE: &str = "simpl";

/// The folder called `name` after those that it extends.
fn layers(name: &str, from: &Path, depth: usize) -> Result<Vec<Layer>, Error> {
    let folder = Folder::find(name, from)?;
    let source = Arc::new(folder.manifest()?);
    let manifest: Manifest = from_toml(&source)?;
    let mut all = match &manifest.extends {
        Some(parent) if depth >= 16 => {
            return Err(source.error(parent.span(), "these languages extend each other in a circle"));
        }
        Some(parent) => layers(parent.get_ref(), folder.path().unwrap_or(from), depth + 1)
            .map_err(|error| error.unless_placed(&source, parent.span()))?,
        None => Vec::new(),
    };
    all.push(Layer { folder, source, manifest });
    Ok(all)
}

impl Layer {
    fn files(&self) -> impl Iterator<Item = Result<Arc<RuleFile>, Error>> {
        let here = |name: &Spanned<String>, error: Error| error.unless_placed(&self.source, name.span());
        let constructs = self
            .manifest
            .constructs
            .iter()
            .map(move |name| self.folder.constructs(name.get_ref()).map_err(|error| here(name, error)));
        constructs.chain(self.manifest.rules.iter().map(|name| self.variant(name)))
    }

    fn variant(&self, name: &Spanned<String>) -> Result<Arc<RuleFile>, Error> {
        let missing =
            || self.source.error(name.span(), format!("the folder has no {}.rules", name.get_ref()));
        self.folder.variant(name.get_ref()).ok_or_else(missing)?
    }

    /// Each word of a level is a feature, or a level that stands before it.
    fn add_levels(&self, levels: &mut Vec<(String, Features)>, all: Features) -> Result<(), Error> {
        let mut own: Vec<_> = self.manifest.levels.iter().collect();
        own.sort_by_key(|(name, _)| name.span().start);
        for (name, words) in own {
            let mut features = Features::NONE;
            for word in words {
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

impl Language {
    /// The language that is meant where none is named.
    pub fn core() -> &'static Language {
        static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
            Language::load(CORE, Path::new("")).expect("the tests read the built-in languages")
        });
        &LANGUAGE
    }

    pub fn is_core(&self) -> bool {
        std::ptr::eq(self, Language::core())
    }

    /// A built-in language by its name, or a folder by its path from `from`. It is kept for the life of the process,
    /// since every program refers to it.
    pub fn open(name: &str, from: &Path) -> Result<&'static Language, Error> {
        if name == CORE { Ok(Language::core()) } else { Ok(Box::leak(Box::new(Language::load(name, from)?))) }
    }

    fn load(name: &str, from: &Path) -> Result<Language, Error> {
        let layers = layers(name, from, 0)?;
        let files: Vec<Arc<RuleFile>> = layers.iter().flat_map(Layer::files).collect::<Result<_, _>>()?;
        let (features, sorts) = (headings::features(&files)?, headings::sorts(&files)?);
        let grammar = headings::grammar(&files, features, &sorts)?;
        let typing = Typing::new(&files, &grammar, &sorts)?;
        let (mut levels, mut values, mut designs, mut sort, mut syntax) =
            (Vec::new(), Vec::new(), Vec::new(), expression_sort(), None);
        for layer @ Layer { folder, source, manifest } in &layers {
            layer.add_levels(&mut levels, features)?;
            let template = |(name, text): (&Spanned<String>, &String)| ValueTemplate {
                name: name.get_ref().clone(),
                text: text.clone(),
                source: source.clone(),
                span: name.span(),
            };
            values.extend(manifest.values.iter().map(template));
            manifest
                .designs
                .iter()
                .filter(|_| folder.path().is_some())
                .try_for_each(|name| layer.variant(name).map(drop))?;
            designs.splice(..0, manifest.designs.iter().map(|name| name.get_ref().clone()));
            if let Some(name) = &manifest.program {
                let known = sorts.iter().copied().chain([expression_sort()]);
                let unknown = Error::unknown("sort", name.get_ref(), known.clone().map(Name::as_str))
                    .at(source, name.span());
                sort = known.into_iter().find(|own| own.as_str() == name.get_ref()).ok_or(unknown)?;
            }
            let placed = |name: &String| {
                folder
                    .path()
                    .filter(|_| is_path(name))
                    .map_or(name.clone(), |path| path.join(name).to_string_lossy().into())
            };
            syntax = manifest.syntax.as_ref().map(placed).or(syntax);
        }
        levels.push((FULL.into(), features));
        let own = &layers[layers.len() - 1];
        if grammar.find("num").is_none() {
            return Err(own.source.error(
                0..0,
                "a language needs integers: extend `simpl`, or put \"integers\" among the constructs",
            ));
        }
        let rules_name = layers.iter().rev().find_map(|layer| layer.manifest.rules.as_ref());
        let language = Language {
            name: own.folder.path().map_or(name.into(), |path| path.to_string_lossy().into()),
            says: own.manifest.says.clone(),
            rules_name: rules_name.map_or("standard", |name| name.get_ref()).into(),
            probes: samples::probes(&files, features, &grammar, sort)?,
            idioms: samples::idioms(&files, &grammar, &typing)?,
            folders: layers.iter().rev().map(|layer| layer.folder.clone()).collect(),
            features,
            levels,
            grammar,
            sort,
            sorts,
            typing,
            syntax,
            designs,
            files,
            values,
        };
        let untyped = language
            .grammar
            .iter()
            .find(|own| language.typing.rules().iter().all(|rule| rule.signature != *own));
        match untyped {
            Some(untyped) => {
                Err(language.at_syntax(untyped, Error::new(format!("`{}` has no typing rule", untyped.name))))
            }
            None => Ok(language),
        }
    }
}
