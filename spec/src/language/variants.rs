//! The variants of a language by their names: its designs, which are fair choices, and its mistakes. A variant
//! is read only when it is asked for.

use std::path::Path;
use std::sync::Arc;

use super::folder::{Folder, is_shared_mistake, open_rules, shared_mistake};
use super::manifest::ManifestLayer;
use crate::Error;
use crate::rules::{Purpose, RuleFile};
use crate::text::is_path;

/// What `--rules` can name in one language.
#[derive(Clone)]
pub struct Variants {
    /// What `--rules` calls the language's rules when no variant is laid over them.
    pub base_name: String,
    /// The variants that are no mistakes, with the commonest first.
    pub designs: Vec<String>,
    /// The variants and mistakes that `identify` reports on.
    pub profile: Vec<String>,
    /// The mistakes that it shares with other languages.
    shared_mistakes: Vec<String>,
    /// Its own folder, and then those of the languages that it extends.
    pub(super) folders: Vec<Folder>,
}

impl Variants {
    /// `layers` has the language's own manifest last.
    pub(super) fn of(layers: &[ManifestLayer]) -> Result<Variants, Error> {
        let base = layers.iter().rev().find_map(|layer| layer.manifest.rules.as_ref());
        let mut variants = Variants {
            base_name: base.map_or("standard", |name| name.get_ref()).into(),
            designs: Vec::new(),
            profile: Vec::new(),
            shared_mistakes: Vec::new(),
            folders: Vec::new(),
        };
        for layer in layers.iter().rev() {
            variants.add(layer)?;
        }
        for ManifestLayer { manifest, .. } in layers {
            let reported = manifest.profile.as_ref().map_or(&manifest.designs, |names| &names.0);
            variants.profile.extend(reported.iter().map(|name| name.get_ref().clone()));
        }
        Ok(variants)
    }

    fn add(&mut self, layer: &ManifestLayer) -> Result<(), Error> {
        for name in &layer.manifest.designs {
            // A user's design is read here only to report its errors early. The tests do that for the built-in designs.
            if layer.folder.path().is_some() {
                layer.variant(name)?;
            }
            self.designs.push(name.get_ref().clone());
        }
        for name in &layer.manifest.mistakes {
            if !is_shared_mistake(name.get_ref()) {
                let message = "no such mistake is built in; those in the folder's `mistakes` need no listing";
                return Err(layer.source.error(name.span(), message));
            }
            self.shared_mistakes.push(name.get_ref().clone());
        }
        self.folders.push(layer.folder.clone());
        Ok(())
    }

    /// The variant or mistake called `name`, or else the file at that path.
    pub fn open(&self, name: &str) -> Result<Arc<RuleFile>, Error> {
        if is_path(name) {
            return open_rules(Path::new(name));
        }
        if let Some(file) = self.folders.iter().find_map(|folder| folder.variant(name)) {
            return file;
        }
        if self.shared_mistakes.iter().any(|shared| shared == name)
            && let Some(file) = shared_mistake(name)
        {
            return file;
        }
        let others = ["a mistake (see `bigstep rules --list`)", "a path such as ./mine.rules"];
        let known = [&self.base_name].into_iter().chain(&self.designs).map(String::as_str);
        Err(Error::unknown("rules", name, known.chain(others)))
    }

    /// The names of the language's own mistakes, and then of those that it inherits or shares.
    pub fn mistakes(&self) -> Vec<String> {
        self.folders.iter().flat_map(Folder::mistakes).chain(self.shared_mistakes.iter().cloned()).collect()
    }

    /// The design that declares `purpose`.
    pub fn serving(&self, purpose: Purpose) -> Option<Arc<RuleFile>> {
        self.designs
            .iter()
            .filter_map(|name| self.open(name).ok())
            .find(|file| file.purposes.contains(&purpose))
    }
}
