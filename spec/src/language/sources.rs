//! Reads all the files that a language is made of, before anything is built from them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::{CORE, Folder};
use super::headings::{has_core, lines};
use super::manifest::{ManifestLayer, layers};
use super::variants::Variants;
use crate::Error;
use crate::rules::notation::Heading;
use crate::rules::{RuleFile, with_new_names};
use crate::text::Source;

/// The files of one language, as they were when it was opened.
pub(super) struct Sources {
    /// The built-in name, or the path of the folder.
    pub name: String,
    /// The manifests of the languages that it extends, and then its own.
    pub layers: Vec<ManifestLayer>,
    /// The construct files and base rules that those choose, in order.
    pub files: Vec<Arc<RuleFile>>,
    /// For each line `feature NAME else VARIANT`, that name and the variant's file. The variant says how the
    /// language behaves without the feature.
    pub lacking: Vec<(String, Arc<RuleFile>)>,
    /// The dialects that come with it, each by its name.
    pub dialects: Vec<(String, Source)>,
    pub variants: Variants,
    /// The file of samples in the folder of `simpl`. Any language with the core's constructs gets it, even if
    /// its manifest lists their files itself and does not extend `simpl`.
    pub core_samples: Option<Arc<RuleFile>>,
}

impl Sources {
    /// Reads the built-in language called `name`, or the folder at that path from `from`.
    pub fn read(name: &str, from: &Path) -> Result<Sources, Error> {
        let layers = layers(name, from, 0)?;
        let stored: Vec<Arc<RuleFile>> =
            layers.iter().flat_map(ManifestLayer::files).collect::<Result<_, _>>()?;
        // A file of format 1 or 2 may call a helper by a name that has changed since.
        let files: Vec<Arc<RuleFile>> =
            stored.iter().map(|file| with_new_names(file, stored.iter().map(Arc::as_ref))).collect();
        let mut lacking = Vec::new();
        for line in lines(&files, Heading::Feature) {
            let (Some(feature), Some((_, variant))) = (line.feature, line.text.split_once(" else ")) else {
                continue;
            };
            let variant = variant.trim();
            let file = layers.iter().rev().find_map(|layer| layer.folder.variant(variant));
            let file = file.unwrap_or_else(|| line.refuse(format!("the folder has no {variant}.rules")))?;
            lacking.push((feature.to_owned(), file));
        }
        let folder = layers.last().and_then(|layer| layer.folder.path());
        Ok(Sources {
            name: folder
                .map_or(name.into(), |path| PathBuf::from_iter(path.components()).to_string_lossy().into()),
            dialects: layers.iter().rev().flat_map(ManifestLayer::syntaxes).collect::<Result<_, _>>()?,
            variants: Variants::of(&layers)?,
            core_samples: has_core(&files)
                .then(|| Folder::find(CORE, from)?.constructs("samples"))
                .transpose()?,
            lacking,
            files,
            layers,
        })
    }

    /// Its name, and the name and text of each file. Two languages with the same contents are the same.
    pub fn contents(&self) -> Vec<String> {
        let manifests = self.layers.iter().map(|layer| &*layer.source);
        let rule_files =
            self.files.iter().chain(self.lacking.iter().map(|(_, file)| file)).map(|file| &file.source);
        let dialects = self.dialects.iter().map(|(_, source)| source);
        let texts =
            manifests.chain(rule_files).chain(dialects).flat_map(|source| [source.name(), source.text()]);
        [self.name.as_str()].into_iter().chain(texts).map(String::from).collect()
    }
}
