//! A language that has been read: its constructs, its features and levels, and all else that its folder declares.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::folder::Folder;
use super::implementations::Implementations;
use super::roles::Roles;
use super::samples::Samples;
use super::variants::Variants;
use crate::concrete::{Concrete, TypeNotation};
use crate::engine::ValueTemplate;
use crate::productions::Productions;
use crate::rules::RuleFile;
use crate::signature::Signature;
use crate::text::Source;
use crate::types::Typing;
use crate::{Error, Expr, Failure, Feature, Features, Grammar, Name};

/// The table `[cases]`: how the comments start with which a case states its outcome, anywhere in its text.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CaseMarks {
    /// The start of a comment that states one line of output, such as `expect:`.
    pub output: String,
    /// The start of a comment that states an error at run time.
    pub error: String,
    /// The starts of a comment that states an error found before the program runs. All are recognised, and the
    /// first is used for writing a case.
    #[serde(deserialize_with = "crate::text::texts")]
    pub static_error: Vec<String>,
}

/// What the generator makes a language's programs of.
pub struct Generation {
    /// Those of the `make`, `use`, `idiom` and `enlarge` lines, and those that follow from its signatures.
    pub productions: Productions,
    /// Pools of names for variables, beside the usual ones.
    pub names: Vec<Vec<Name>>,
}

/// The dialects that a language's folder names.
pub struct Dialects {
    /// The one in which its programs are written, unless a target says otherwise.
    pub usual: Option<String>,
    /// The others that come with it, each by its name and with its file.
    pub others: Vec<(String, Source)>,
}

/// All that is known of one language. `Rules` are made of its files.
pub struct Language {
    /// What `--language` called it.
    pub name: String,
    /// What it is, in a sentence.
    pub says: String,
    /// What people may expect of it, and its rules say nothing about.
    pub never_covers: Option<String>,

    pub features: Features,
    /// Named sets of features, in the order of their files, and `full` last.
    pub levels: Vec<(String, Features)>,
    /// Each feature that has no construct, such as a built-in function, with the variant that says how the
    /// language behaves without it.
    pub lacking: Vec<(Feature, Arc<RuleFile>)>,

    pub grammar: Grammar,
    /// The sort of a whole program.
    pub sort: Name,
    /// The construct that reads a variable, and the plainest statement that prints.
    pub roles: Roles,
    pub typing: Typing,
    /// How it writes types.
    pub type_notation: TypeNotation,
    /// Whether only a well-typed program has a meaning, so that no other is ever run.
    pub is_typed: bool,
    /// Whether it has rules of evaluation. A language may have typing rules alone.
    pub is_run: bool,
    /// Whether a program's outcome is the lines that it prints. Otherwise it is one value.
    pub prints: bool,
    /// The names of variables that its rules know, such as those of built-in functions.
    pub predefined: Vec<Name>,

    /// Its own syntax. A language that extends `simpl` has none, and is written by a dialect.
    pub concrete: Option<Concrete>,
    pub dialects: Dialects,
    pub case_marks: CaseMarks,

    pub samples: Samples,
    pub generation: Generation,
    /// What the harness may expect of its interpreters, such as their exit statuses.
    pub implementations: Implementations,
    pub variants: Variants,

    /// Its construct files, and then its own rules.
    pub(crate) files: Vec<Arc<RuleFile>>,
    /// The table `[values]`: how each declared value is printed.
    pub(crate) values: Vec<ValueTemplate>,
}

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl Language {
    /// The folders on the disk that it comes from. A built-in language has none.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.variants.folders.iter().filter_map(Folder::path)
    }

    /// The `corpus` folders inside its `folders`.
    pub fn corpora(&self) -> Vec<PathBuf> {
        self.folders().map(|folder| folder.join("corpus")).filter(|path| path.is_dir()).collect()
    }

    /// The built-in languages among it and those that it extends, the nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &str> {
        self.variants.folders.iter().filter_map(Folder::built_in_name)
    }

    /// Whether it is `simpl` or extends that, and so has the core's tree, readers and generator.
    pub fn has_core(&self) -> bool {
        self.grammar.has_core()
    }

    pub fn has_types(&self) -> bool {
        !self.typing.rules().is_empty()
    }

    /// The features that a target is held to where no level is named: those of the last level, which is `full`.
    pub fn usual_features(&self) -> Features {
        self.levels.last().map_or(self.features, |(_, features)| *features)
    }

    pub fn level(&self, name: &str) -> Result<Features, Error> {
        let known = self.levels.iter().find(|(level, _)| level == name).map(|(_, features)| *features);
        known.ok_or_else(|| Error::unknown("level", name, self.levels.iter().map(|(level, _)| level)))
    }

    /// Programs that use `feature` in the plainest ways, and as little else as they can.
    pub fn probes(&self, feature: Feature) -> Vec<Expr> {
        let of_feature = self.samples.probes().filter(|(probed, _)| *probed == feature);
        of_feature.map(|(_, program)| program.clone()).collect()
    }

    /// `features` in an order in which each comes after the features that its probes need. Construct files list
    /// their probes in such an order, and in a language with the core the features are numbered in one.
    pub fn in_order(&self, features: Features) -> Vec<Feature> {
        let mut all: Vec<Feature> = features.iter().collect();
        if !self.has_core() {
            all.sort_by_key(|feature| self.samples.probes().position(|(probed, _)| probed == feature));
        }
        all
    }

    /// `failure`, marked as static if a file declares its kind so.
    pub(crate) fn classify(&self, failure: Failure) -> Failure {
        match failure {
            Failure::Declared(kind) if self.files.iter().any(|file| file.static_errors.contains(&kind)) => {
                Failure::Static(kind)
            }
            other => other,
        }
    }

    /// `error`, at the line that declares a construct.
    pub fn at_syntax(&self, signature: &Signature, error: Error) -> Error {
        at_syntax(&self.files, signature, error)
    }
}

pub(super) fn at_syntax(files: &[Arc<RuleFile>], signature: &Signature, error: Error) -> Error {
    let line = files.iter().find_map(|file| Some((file, file.syntax_line(signature.name.as_str())?)));
    line.map_or(error.clone(), |(file, span)| error.at(&file.source, span))
}
