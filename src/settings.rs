//! What the user asks for, and what a target can be asked at all. A `Contract` is made of both.

use std::collections::BTreeMap;

use bigstep_spec::concrete::TypeNotation;
use bigstep_spec::{Error, Feature, Features, Language};

use crate::bounds::Bounds;

/// The user's choices, from flags, a target file or the library.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// `None` means `simpl`.
    pub language: Option<&'static Language>,
    /// The variants to lay over the language's rules, with commas between them.
    pub rules: Option<String>,
    pub level: Option<String>,
    /// The features to add to the level, and those to leave out. Each string may list several, with commas.
    pub with: Vec<String>,
    pub without: Vec<String>,
    /// Whether the kinds of errors are compared.
    pub strict_errors: bool,
    /// Whether the target is held to the typing rules.
    pub types: bool,
    /// Whether programs may be far larger than usual.
    pub stress: bool,
    /// The limits of the target, such as the width of its integers.
    pub bounds: Bounds,
    /// By the name of a kind of value, how the target is meant to print it, where that is not as the language does.
    pub spellings: BTreeMap<String, String>,
}

/// The names in `lists`, each of which has commas between its names.
pub(crate) fn names(lists: &[String]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|list| list.split(',')).map(str::trim)
}

impl Settings {
    pub fn language(&self) -> &'static Language {
        self.language.unwrap_or_else(Language::core)
    }

    /// Whether the target is held to the typing rules. In a language that has no others, it always is.
    pub fn checks_types(&self) -> bool {
        self.types || !self.language().is_run
    }

    pub fn feature(&self, name: &str) -> Result<Feature, Error> {
        self.language().features.named(name)
    }

    /// These settings, which come from flags, laid over those of a target file. If the flags name a level, the
    /// file's `with` and `without` do not count. A feature that the flags add is not left out by the file.
    pub fn over(&self, file: &Settings) -> Result<Settings, Error> {
        let file_features = if self.level.is_some() { &Settings::default() } else { file };
        let language = self.language.or(file.language);
        let mut asked = Features::NONE;
        let named = |name: &str| language.unwrap_or_else(Language::core).features.named(name);
        for name in names(&self.with) {
            asked = asked.enable(named(name)?);
        }
        let is_asked = |name: &&str| named(name).is_ok_and(|feature| asked.has(feature));
        let without = names(&file_features.without).filter(|name| !is_asked(name)).map(String::from);
        Ok(Settings {
            language,
            rules: self.rules.clone().or(file.rules.clone()),
            level: self.level.clone().or(file.level.clone()),
            with: [&file_features.with[..], &self.with].concat(),
            without: without.chain(self.without.iter().cloned()).collect(),
            strict_errors: self.strict_errors || file.strict_errors,
            types: self.types || file.types,
            stress: self.stress,
            bounds: self.bounds.clone().over(&file.bounds),
            spellings: file.spellings.clone(),
        })
    }

    /// These choices, with the limits that they leave open taken from a dialect.
    pub fn within(&self, dialect: &Bounds) -> Settings {
        Settings { bounds: self.bounds.clone().over(dialect), ..self.clone() }
    }

    /// The level's features, with those that `with` adds. Adding a feature also adds the features that it needs.
    pub fn offered(&self) -> Result<Features, Error> {
        let level = self
            .level
            .as_deref()
            .map_or(Ok(self.language().usual_features()), |name| self.language().level(name))?;
        names(&self.with).try_fold(level, |features, name| Ok(features.enable(self.feature(name)?)))
    }

    /// The offered features, less those that `without` leaves out and any that need those.
    pub fn wanted(&self) -> Result<Features, Error> {
        names(&self.without).try_fold(self.offered()?, |all, name| Ok(all.disable(self.feature(name)?)))
    }

    /// The wanted features that are also `possible`. It is an error if `with` names one that is not possible.
    pub fn features(&self, possible: Features) -> Result<Features, Error> {
        let wanted = self.wanted()?;
        let is_possible = |name: &&str| self.feature(name).is_ok_and(|feature| possible.has(feature));
        if let Some(name) = names(&self.with).find(|name| !is_possible(name)) {
            return Err(Error::new(format!("`{name}` is asked for, but the syntax or the rules lack it")));
        }
        Ok(wanted.within(possible))
    }
}

/// What can be put to a target at all, whatever the user asks for.
#[derive(Clone, Debug)]
pub(crate) struct Capabilities {
    /// The name of the target's syntax.
    pub syntax: String,
    /// The features that this syntax can write.
    pub writable: Features,
    /// The features that a built-in interpreter has. Any other target is taken to have all of its language.
    pub implemented: Features,
    /// The features that the dialect can write only in its second style, as statements.
    pub statements_only: Features,
    /// The features whose template for expressions the dialect has removed. Its author may have meant that
    /// the language lacks them, so it is no finding if the target refuses them.
    pub doubtful: Features,
    /// The features whose templates do arithmetic of their own, which could overflow where the program does
    /// not.
    pub computing: Features,
    /// The most steps of the rules that a program may take. A built-in interpreter gives up not far beyond
    /// this.
    pub most_steps: u64,
    /// How its syntax writes types.
    pub type_notation: TypeNotation,
    /// Whether its syntax writes inferred types into programs.
    pub has_annotations: bool,
}

impl Capabilities {
    /// The capabilities of a target that can be sent all of `language`.
    pub fn whole(language: &Language) -> Capabilities {
        Capabilities {
            syntax: "simpl".into(),
            writable: language.features,
            implemented: language.features,
            statements_only: Features::NONE,
            doubtful: Features::NONE,
            computing: Features::NONE,
            most_steps: u64::MAX,
            type_notation: language.type_notation.clone(),
            has_annotations: false,
        }
    }
}
