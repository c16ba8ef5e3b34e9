//! Makes a language of its manifests and the files that they choose.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::definition::{Language, at_syntax};
use super::folder::is_shared_mistake;
use super::headings;
use super::manifest::{Layer, declared_syntax, layers};
use super::samples::Quoting;
use crate::concrete::Concrete;
use crate::engine::ValueTemplate;
use crate::rules::{Rule, RuleFile};
use crate::signature::Signature;
use crate::text::is_path;
use crate::types::Typing;
use crate::{Error, Features, Name};

/// The level that every language has.
const FULL: &str = "full";
const CORE: &str = "simpl";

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
        static BUILT_IN: Mutex<Vec<&'static Language>> = Mutex::new(Vec::new());
        let mut opened = BUILT_IN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) =
            opened.iter().copied().chain([Language::core()]).find(|language| language.name == name)
        {
            return Ok(known);
        }
        let language: &Language = Box::leak(Box::new(Language::load(name, from)?));
        opened.extend(Some(language).filter(|language| language.folders().next().is_none()));
        Ok(language)
    }

    fn load(name: &str, from: &Path) -> Result<Language, Error> {
        let layers = layers(name, from, 0)?;
        let files: Vec<Arc<RuleFile>> = layers.iter().flat_map(Layer::files).collect::<Result<_, _>>()?;
        let (features, lacking) = headings::features(&files)?;
        let sorts = headings::sorts(&files)?;
        let left_out = layers.iter().flat_map(|layer| layer.lacking(&files)).collect::<Result<_, _>>()?;
        let grammar = headings::grammar(&files, features, &sorts, left_out)?;
        let typing = Typing::new(&files, &grammar)?;
        let sort = program_sort(&layers, &sorts)?;
        let concrete =
            declared_syntax(&layers, &grammar)?.map(|syntax| Concrete::new(syntax, &grammar, &sorts, sort));
        // The core's generator goes by typing rules, and any other language is read and written by its templates.
        let lack = |signature: &Signature| match &concrete {
            None if signature.sorts[0] != sorts[0][0] => {
                Some("is no expression, as all constructs beside `simpl` must be")
            }
            None => {
                typing.rules().iter().all(|rule| rule.signature != signature).then_some("has no typing rule")
            }
            Some(syntax) => (!signature.is_layout()
                && !syntax.templates.contains_key(signature.name.as_str()))
            .then_some("has no template under [templates] in language.toml"),
        };
        if let Some((signature, lack)) =
            grammar.iter().find_map(|signature| Some((signature, lack(signature)?)))
        {
            return Err(at_syntax(&files, signature, Error::new(format!("`{}` {lack}", signature.name))));
        }
        let variant = |line: &headings::Line| {
            let file = layers.iter().rev().find_map(|layer| layer.folder.variant(line.text));
            file.unwrap_or_else(|| line.refuse(format!("the folder has no {}.rules", line.text)))
        };
        let lacking = lacking
            .iter()
            .map(|(feature, line)| Ok((*feature, variant(line)?)))
            .collect::<Result<_, Error>>()?;
        let quoting =
            Quoting { files: &files, features, grammar: &grammar, sort, concrete: concrete.as_ref() };
        let top = &layers[layers.len() - 1];
        let manifests = || layers.iter().rev().map(|layer| &layer.manifest);
        let productions = quoting.productions()?;
        if !grammar.has_core() && productions.making(sort).is_empty() {
            return Err(top.source.error(
                0..0,
                format!("a language needs programs: extend `simpl`, or write a line `make {sort}: …`"),
            ));
        }
        let pools = manifests()
            .flat_map(|manifest| &manifest.names)
            .map(|pool| pool.split_whitespace().map(Name::new).collect());
        Ok(Language {
            name: top.folder.path().map_or(name.into(), |path| path.to_string_lossy().into()),
            says: top.manifest.says.clone(),
            rules_name: manifests()
                .find_map(|manifest| manifest.rules.as_ref())
                .map_or("standard", |name| name.get_ref())
                .into(),
            samples: quoting.samples()?,
            idioms: quoting.idioms(&typing)?,
            folders: layers.iter().rev().map(|layer| layer.folder.clone()).collect(),
            levels: levels(&layers, features)?,
            syntax: layers.iter().rev().find_map(dialect),
            syntaxes: layers.iter().rev().flat_map(Layer::syntaxes).collect::<Result<_, _>>()?,
            subcommands: manifests().flat_map(|manifest| manifest.subcommands.clone()).collect(),
            has_any_spelling: manifests().find_map(|manifest| manifest.any_spelling) == Some(true),
            predefined: files.iter().flat_map(|file| &file.rules).flat_map(Rule::names).collect(),
            designs: designs(&layers)?,
            shared_mistakes: layers.iter().rev().flat_map(shared_mistakes).collect::<Result<_, _>>()?,
            profile: layers.iter().flat_map(profile).collect(),
            possible_keywords: manifests().flat_map(|manifest| manifest.possible_keywords.clone()).collect(),
            never_covers: top.manifest.never_covers.clone(),
            host_errors: manifests().flat_map(|manifest| manifest.host_errors.clone()).collect(),
            has_subsets: manifests().find_map(|manifest| manifest.subsets) == Some(true),
            compilers_drop_errors: manifests().find_map(|manifest| manifest.compilers_drop_errors)
                == Some(true),
            values: layers.iter().flat_map(values).collect(),
            prints: files.iter().flat_map(|file| &file.rules).any(Rule::prints),
            names: pools.filter(|pool: &Vec<Name>| !pool.is_empty()).collect(),
            case_marks: manifests().find_map(|manifest| manifest.cases.clone()).unwrap_or_default(),
            statuses: manifests()
                .find_map(|manifest| manifest.statuses.as_ref())
                .map(|statuses| [statuses.static_error, statuses.error]),
            productions,
            lacking,
            features,
            grammar,
            sort,
            concrete,
            typing,
            files,
        })
    }
}

fn program_sort(layers: &[Layer], sorts: &headings::Sorts) -> Result<Name, Error> {
    let named = layers.iter().rev().find_map(|layer| Some((layer.manifest.program.as_ref()?, &layer.source)));
    let Some((name, source)) = named else { return Ok(sorts[0][0]) };
    let known = || sorts.iter().map(|holders| holders[0]);
    let unknown =
        || Error::unknown("sort", name.get_ref(), known().map(Name::as_str)).at(source, name.span());
    known().find(|sort| sort.as_str() == name.get_ref()).ok_or_else(unknown)
}

/// `full` comes last. It has all features but those that a manifest's own `full` has left out.
fn levels(layers: &[Layer], features: Features) -> Result<Vec<(String, Features)>, Error> {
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

fn dialect(Layer { folder, manifest, .. }: &Layer) -> Option<String> {
    let name = manifest.syntax.as_ref()?;
    Some(
        folder
            .path()
            .filter(|_| is_path(name))
            .map_or(name.clone(), |path| path.join(name).to_string_lossy().into()),
    )
}

fn designs(layers: &[Layer]) -> Result<Vec<String>, Error> {
    let all =
        layers.iter().rev().flat_map(|layer| layer.manifest.designs.iter().map(move |name| (layer, name)));
    // The tests read those that are built in.
    let checked = all.map(|(layer, name)| {
        layer.folder.path().map(|_| layer.variant(name)).transpose().map(|_| name.get_ref().clone())
    });
    checked.collect()
}

/// A layer that lists no variants for `identify` has its designs reported.
fn profile(Layer { manifest, .. }: &Layer) -> impl Iterator<Item = String> {
    manifest.profile.as_ref().unwrap_or(&manifest.designs).iter().map(|name| name.get_ref().clone())
}

fn shared_mistakes(Layer { source, manifest, .. }: &Layer) -> impl Iterator<Item = Result<String, Error>> {
    manifest.mistakes.iter().map(|name| match is_shared_mistake(name.get_ref()) {
        true => Ok(name.get_ref().clone()),
        false => Err(source.error(
            name.span(),
            "no such mistake is built in; those in the folder's `mistakes` need no listing",
        )),
    })
}

fn values(Layer { source, manifest, .. }: &Layer) -> impl Iterator<Item = ValueTemplate> {
    manifest.values.iter().map(|(name, text)| ValueTemplate {
        name: name.get_ref().clone(),
        text: text.clone(),
        source: source.clone(),
        span: name.span(),
    })
}
