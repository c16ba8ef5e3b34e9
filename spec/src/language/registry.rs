//! Opens languages, and builds each only once.
//!
//! A language lives as long as the process, since every node of every program refers to one of its signatures.
//! So a folder that is opened again gives the same language, unless one of its files has changed.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::definition::Language;
use super::folder::{CORE, built_in_languages};
use super::sources::Sources;
use crate::Error;

/// The result of building each language, by its `Sources::contents`. An error is kept too, since each new
/// attempt would take more memory that is never freed.
type Built = HashMap<Vec<String>, Result<&'static Language, Error>>;

static BUILT: LazyLock<Mutex<Built>> = LazyLock::new(Mutex::default);

impl Language {
    /// The names of the built-in languages.
    pub fn built_in() -> Vec<String> {
        built_in_languages()
    }

    /// `simpl`, which is meant where no language is named.
    pub fn core() -> &'static Language {
        static LANGUAGE: LazyLock<&Language> = LazyLock::new(|| {
            Language::open(CORE, Path::new("")).expect("the tests read the built-in languages")
        });
        &LANGUAGE
    }

    /// What reports and target files call it. They name no language for `simpl`.
    pub fn stored_name(&self) -> Option<&str> {
        (!self.is_core()).then_some(&self.name)
    }

    pub fn is_core(&self) -> bool {
        self.name == CORE && self.folders().next().is_none()
    }

    /// A built-in language by its name, or a folder by its path from `from`.
    pub fn open(name: &str, from: &Path) -> Result<&'static Language, Error> {
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        // The files of a built-in language cannot have changed.
        let is_that_built_in =
            |language: &&&Language| language.name == name && language.folders().next().is_none();
        if let Some(language) = built.values().flatten().find(is_that_built_in) {
            return Ok(language);
        }
        let sources = Sources::read(name, from)?;
        let build = |language| &*Box::leak(Box::new(language));
        built.entry(sources.contents()).or_insert_with(|| Language::build(sources).map(build)).clone()
    }
}
