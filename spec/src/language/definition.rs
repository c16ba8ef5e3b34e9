//! A language that has been read, and what it can be asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::{Folder, built_in_languages, open_rules};
use super::headings::lines;
use super::samples::Idiom;
use crate::engine::ValueTemplate;
use crate::rules::notation::Heading;
use crate::rules::{Purpose, RuleFile};
use crate::signature::Signature;
use crate::text::{Source, is_path};
use crate::types::Typing;
use crate::{Error, Expr, Feature, Features, Grammar, Limits, Name, Syntax};

pub struct Language {
    /// What `--language` called it.
    pub name: String,
    pub says: String,
    pub features: Features,
    /// In the order of their files, and `full` last.
    pub levels: Vec<(String, Features)>,
    pub grammar: Grammar,
    /// The sort of a whole program, and those beside `expr`.
    pub sort: Name,
    pub sorts: Vec<Name>,
    pub typing: Typing,
    pub idioms: Vec<Idiom>,
    /// The dialect in which its programs are written, unless a target says otherwise.
    pub syntax: Option<String>,
    /// The variants that are no mistakes, with the commonest first.
    pub designs: Vec<String>,
    pub(super) rules_name: String,
    pub(super) probes: Vec<(Feature, Expr)>,
    /// Its own, and then those of the languages that it extends.
    pub(super) folders: Vec<Folder>,
    /// Its construct files, and then its own rules.
    pub(crate) files: Vec<Arc<RuleFile>>,
    pub(crate) values: Vec<ValueTemplate>,
}

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl Language {
    /// The names of the built-in languages.
    pub fn built_in() -> Vec<String> {
        built_in_languages()
    }

    /// The folders on the disk that it comes from. A built-in language has none.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().filter_map(Folder::path)
    }

    /// The folders of cases among them.
    pub fn corpora(&self) -> Vec<PathBuf> {
        self.folders().map(|folder| folder.join("corpus")).filter(|path| path.is_dir()).collect()
    }

    pub fn level(&self, name: &str) -> Result<Features, Error> {
        let known = self.levels.iter().find(|(level, _)| level == name).map(|(_, features)| *features);
        known.ok_or_else(|| Error::unknown("level", name, self.levels.iter().map(|(level, _)| level)))
    }

    /// Programs that use `feature` in the plainest ways, and as little else as they can.
    pub fn probes(&self, feature: Feature) -> Vec<Expr> {
        self.probes.iter().filter(|(own, _)| *own == feature).map(|(_, program)| program.clone()).collect()
    }

    /// What `--rules` calls its rules when no variant is laid over them.
    pub fn rules_name(&self) -> &str {
        &self.rules_name
    }

    /// The variant or mistake called `name`, or else the file at that path.
    pub fn rule_file(&self, name: &str) -> Result<Arc<RuleFile>, Error> {
        if is_path(name) {
            return open_rules(Path::new(name));
        }
        self.folders.iter().find_map(|folder| folder.variant(name)).unwrap_or_else(|| {
            let others = ["a mistake (see `bigstep rules --list`)", "a path such as ./mine.rules"];
            let known = [&self.rules_name].into_iter().chain(&self.designs).map(String::as_str);
            Err(Error::unknown("rules", name, known.chain(others)))
        })
    }

    /// The names of its mistakes, and then of those that it inherits.
    pub fn mistakes(&self) -> Vec<String> {
        self.folders.iter().flat_map(Folder::mistakes).collect()
    }

    /// The design that declares `purpose`.
    pub fn serving(&self, purpose: Purpose) -> Option<Arc<RuleFile>> {
        self.designs
            .iter()
            .filter_map(|name| self.rule_file(name).ok())
            .find(|file| file.purposes.contains(&purpose))
    }

    pub fn read(&self, syntax: Syntax, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        let program = syntax.read_in(&self.grammar, source, limits)?;
        self.grammar.check(&program, self.sort).map(|()| program).map_err(|error| error.within(source.name()))
    }

    /// Reads a program as it displays, which is how reports and baselines store it.
    pub fn parse(&self, text: &str) -> Result<Expr, Error> {
        self.read(Syntax::Simpl, &Source::new("program", text), &Limits::DEFAULT)
    }

    /// `error`, at the line that declares a construct.
    pub fn at_syntax(&self, signature: &Signature, error: Error) -> Error {
        let lines = lines(&self.files, Heading::Syntax);
        let own = lines
            .iter()
            .find(|line| line.text.split(['(', ' ', ':']).next() == Some(signature.name.as_str()));
        own.map_or(error.clone(), |line| line.error(error))
    }
}
