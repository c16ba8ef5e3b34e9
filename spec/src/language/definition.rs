//! A language that has been read, and what it can be asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::folder::{Folder, built_in_languages, open_rules, shared_mistake};
use super::samples::{Idiom, Samples, without_sign};
use crate::binding::free_variables;
use crate::concrete::Concrete;
use crate::engine::ValueTemplate;
use crate::productions::Productions;
use crate::rules::{Purpose, RuleFile};
use crate::signature::Signature;
use crate::text::{Source, is_path};
use crate::types::Typing;
use crate::{Construct, Error, Expr, Failure, Feature, Features, Grammar, Limits, Name, Syntax};

/// The table `[cases]`: how the comments start with which a case states its outcome, anywhere in its text.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CaseMarks {
    pub output: String,
    pub error: String,
    /// Any of them is read, and the first is written.
    pub static_error: Vec<String>,
}

pub struct Language {
    /// What `--language` called it.
    pub name: String,
    pub says: String,
    pub features: Features,
    /// In the order of their files, and `full` last.
    pub levels: Vec<(String, Features)>,
    pub grammar: Grammar,
    /// The sort of a whole program.
    pub sort: Name,
    /// Its own syntax, if it has templates for one.
    pub concrete: Option<Concrete>,
    /// Whether an outcome is what a program prints.
    pub prints: bool,
    pub productions: Productions,
    /// Sets of names for generated programs, beside the usual ones.
    pub names: Vec<Vec<Name>>,
    pub samples: Samples,
    pub case_marks: CaseMarks,
    /// The exit statuses for a static error and for any other, if it has some.
    pub statuses: Option<[i32; 2]>,
    /// Each feature that is no matter of constructs, with the variant that says how a language without it behaves.
    pub lacking: Vec<(Feature, Arc<RuleFile>)>,
    pub typing: Typing,
    pub idioms: Vec<Idiom>,
    /// The dialect in which its programs are written, unless a target says otherwise.
    pub syntax: Option<String>,
    /// The dialects that come with it, each by its name and with its file.
    pub syntaxes: Vec<(String, Source)>,
    /// The words that some of its interpreters want before a file.
    pub subcommands: Vec<String>,
    /// Whether it leaves open how values are printed.
    pub has_any_spelling: bool,
    /// The names that its rules know, such as those of built-in functions.
    pub predefined: Vec<Name>,
    /// The variants that are no mistakes, with the commonest first.
    pub designs: Vec<String>,
    /// The variants and mistakes that `identify` reports on, beyond the topics of the core.
    pub profile: Vec<String>,
    /// Names that its programs use, and that an implementation with more features may have as keywords.
    pub possible_keywords: Vec<String>,
    /// What people may expect of it, and its rules say nothing about.
    pub never_covers: Option<String>,
    /// The kinds of error that its reference implementation leaves to the host language.
    pub host_errors: Vec<String>,
    /// Whether an implementation may have any of its features without the others, and not only a level.
    pub has_subsets: bool,
    /// Whether its compilers take for granted that a program has no error.
    pub compilers_drop_errors: bool,
    /// Those of the mistakes that several languages share.
    pub(super) shared_mistakes: Vec<String>,
    pub(super) rules_name: String,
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

    /// The built-in languages among it and those that it extends, the nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &str> {
        self.folders.iter().filter_map(Folder::built_in_name)
    }

    /// Whether it has the core's integers, and so its probes, its typing and its generator.
    pub fn has_core(&self) -> bool {
        self.grammar.has_core()
    }

    pub fn has_types(&self) -> bool {
        !self.typing.rules().is_empty()
    }

    /// The features that a target is held to where no level is named.
    pub fn usual_features(&self) -> Features {
        self.levels.last().map_or(self.features, |(_, features)| *features)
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

    /// One program with the statements of all `programs`, if each is a plain list of them.
    pub fn joined(&self, programs: &[Expr]) -> Option<Expr> {
        let signature = programs.first()?.construct()?.signature();
        let is_list = matches!(&signature.parts[..], [only] if only.is_plural);
        let lists = programs.iter().map(|e| {
            e.construct()
                .filter(|construct| is_list && construct.signature() == signature)
                .map(|construct| construct.parts()[0].to_vec())
        });
        Some(Construct::node(signature, vec![lists.collect::<Option<Vec<_>>>()?.concat()]))
    }

    pub fn level(&self, name: &str) -> Result<Features, Error> {
        let known = self.levels.iter().find(|(level, _)| level == name).map(|(_, features)| *features);
        known.ok_or_else(|| Error::unknown("level", name, self.levels.iter().map(|(level, _)| level)))
    }

    /// Programs that use `feature` in the plainest ways, and as little else as they can.
    pub fn probes(&self, feature: Feature) -> Vec<Expr> {
        self.samples
            .probes
            .iter()
            .filter(|(probed, _)| *probed == feature)
            .map(|(_, program)| program.clone())
            .collect()
    }

    /// `features`, each after those that its probes need.
    pub fn in_order(&self, features: Features) -> Vec<Feature> {
        let mut all: Vec<Feature> = features.iter().collect();
        if !self.has_core() {
            all.sort_by_key(|feature| self.samples.probes.iter().position(|(probed, _)| probed == feature));
        }
        all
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
        let shared =
            || shared_mistake(name).filter(|_| self.shared_mistakes.iter().any(|shared| shared == name));
        self.folders.iter().find_map(|folder| folder.variant(name)).or_else(shared).unwrap_or_else(|| {
            let others = ["a mistake (see `bigstep rules --list`)", "a path such as ./mine.rules"];
            let known = [&self.rules_name].into_iter().chain(&self.designs).map(String::as_str);
            Err(Error::unknown("rules", name, known.chain(others)))
        })
    }

    /// The names of its mistakes, and then of those that it inherits.
    pub fn mistakes(&self) -> Vec<String> {
        self.folders.iter().flat_map(Folder::mistakes).chain(self.shared_mistakes.iter().cloned()).collect()
    }

    /// The design that declares `purpose`.
    pub fn serving(&self, purpose: Purpose) -> Option<Arc<RuleFile>> {
        self.designs
            .iter()
            .filter_map(|name| self.rule_file(name).ok())
            .find(|file| file.purposes.contains(&purpose))
    }

    pub fn read(&self, syntax: Syntax, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.checked(syntax.read_in(&self.grammar, source, limits), source)
    }

    /// Reads a program that the user gives: in the `given` syntax, or else in the language's own or the one that it looks like.
    pub fn read_any(&self, given: Option<Syntax>, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        match self.concrete.as_ref().filter(|_| given.is_none()) {
            Some(concrete) => self.checked(concrete.read(source, limits), source),
            None => {
                let program =
                    self.read(given.unwrap_or_else(|| Syntax::of_text(source.text())), source, limits)?;
                self.without_bare_constructs(program).map_err(|error| error.within(source.name()))
            }
        }
    }

    /// A finding shows a program as the target gets it, and read back that would be another program.
    fn without_bare_constructs(&self, program: Expr) -> Result<Expr, Error> {
        let is_construct = |name: &Name| self.grammar.declared().any(|signature| signature.name == *name);
        let free = if self.is_core() { Vec::new() } else { free_variables(&program) };
        free.into_iter().find(is_construct).map_or(Ok(program), |name| Err(without_sign(name)))
    }

    /// Reads a program that is to be sent as it is written, even if it does not parse.
    pub fn read_exactly(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        match &self.concrete {
            Some(concrete) => self.checked(concrete.read_exactly(source, limits), source),
            None => self.read_any(None, source, limits),
        }
    }

    fn checked(&self, read: Result<Expr, Error>, source: &Source) -> Result<Expr, Error> {
        let program = read?;
        self.grammar.check(&program, self.sort).map(|()| program).map_err(|error| error.within(source.name()))
    }

    /// The text in which reports and baselines store `program`.
    pub fn store(&self, program: &Expr) -> String {
        self.concrete
            .as_ref()
            .and_then(|concrete| concrete.write(program))
            .unwrap_or_else(|| program.to_string())
    }

    /// Reads what `store` has written.
    pub fn parse(&self, text: &str) -> Result<Expr, Error> {
        match self.concrete {
            Some(_) => self.read_exactly(&Source::raw("program", text), &Limits::DEFAULT),
            None => self.read(Syntax::Simpl, &Source::new("program", text), &Limits::DEFAULT),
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
