//! The rules in force: a language's own, with any variants laid over them.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::type_check::TypeCheck;
use crate::engine::{Compiled, Spellings, schematic};
use crate::rules::notation::Role;
use crate::rules::{Layers, Mark, Position, Rule, RuleFile};
use crate::types::Typing;
use crate::{Error, Expr, Features, Language, Name};

/// A checked and compiled set of rules: an oracle.
pub struct Rules {
    language: &'static Language,
    /// The files in force: the language's, and then the variants.
    layers: Layers,
    /// For each rule in force, the index of its file in `layers` and its index in that file. The rules of evaluation
    /// come first, and then the typing rules.
    positions: Vec<Position>,
    /// The index of the first typing rule.
    pub(super) first_typing_rule: usize,
    /// `None` if no variant changes the language's typing rules.
    varied_typing: Option<Typing>,
    /// What the target does, if it is held to the typing rules.
    type_check: Option<Arc<TypeCheck>>,
    variants: Vec<Arc<RuleFile>>,
    features: Features,
    literal_bits: Option<u32>,
    /// For each rule, the index of the first rule for the same form. It is worked out at its first use, since
    /// most sets of rules never need it.
    first_of_form: OnceLock<Vec<usize>>,
    pub(crate) compiled: Compiled,
}

impl Rules {
    /// The default rules of `simpl`, which have lexical scope.
    pub fn lexical() -> &'static Rules {
        static RULES: LazyLock<Rules> = LazyLock::new(|| {
            Rules::compose(Language::core(), &[]).expect("the built-in rules are checked by the tests")
        });
        &RULES
    }

    /// As `chosen`, for the language `simpl`.
    pub fn named(list: &str) -> Result<Rules, Error> {
        Rules::chosen(Language::core(), list)
    }

    /// The variants in a comma-separated list of names and paths, laid over the rules of `language`.
    pub fn chosen(language: &'static Language, list: &str) -> Result<Rules, Error> {
        let names = list
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty() && *name != language.variants.base_name.as_str());
        Rules::compose(
            language,
            &names.map(|name| language.variants.open(name)).collect::<Result<Vec<_>, _>>()?,
        )
    }

    /// These rules with more variants.
    pub fn with(&self, more: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        self.with_only(&[&self.variants, more].concat())
    }

    /// These rules with other variants in place of theirs.
    pub fn with_only(&self, variants: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        Ok(Rules { type_check: self.type_check.clone(), ..Rules::compose(self.language, variants)? })
    }

    /// These rules for a target that is held to the typing rules in this way, or with `None` for one that is not.
    pub fn checking(self, check: Option<TypeCheck>) -> Rules {
        Rules { type_check: check.map(Arc::new), first_of_form: OnceLock::new(), ..self }
    }

    pub fn type_check(&self) -> Option<&TypeCheck> {
        self.type_check.as_deref()
    }

    pub fn typing(&self) -> &Typing {
        self.varied_typing.as_ref().unwrap_or(&self.language.typing)
    }

    /// The index here of the rule that has this index among the typing rules.
    pub fn of_typing_rule(&self, index: usize) -> usize {
        self.first_typing_rule + index
    }

    /// Lays `variants` over the rules of `language`, in order, and compiles the result.
    pub fn compose(language: &'static Language, variants: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        let layers = Layers::new(&language.files, variants, &|name| language.variants.open(name))?;
        let mut positions = layers.needed_rules(language.files.len(), &language.grammar)?;
        positions.sort_by_key(|position| layers.at(*position).1.is_typing);
        let first_typing_rule = positions.partition_point(|position| !layers.at(*position).1.is_typing);
        let (of_evaluation, of_typing) = positions.split_at(first_typing_rule);
        let is_varied = of_typing.len() != language.typing.rules().len()
            || of_typing.iter().any(|(layer, _)| *layer >= language.files.len());
        let varied_typing =
            is_varied.then(|| Typing::new(&layers, of_typing, &language.grammar)).transpose()?;
        // The rules claim nothing for a feature that a file names on a `without` line.
        let mut features = language.features;
        let files = || layers.0.iter().map(|(file, _)| file);
        for (file, (name, span)) in
            files().flat_map(|file| file.without.iter().map(move |dropped| (file, dropped)))
        {
            features = features.disable(
                language.features.named(name).map_err(|error| error.at(&file.source, span.clone()))?,
            );
        }
        let literal_bits = files().filter_map(|file| file.literal_bits).min();
        let compiled = Compiled::new(&layers, of_evaluation, features, &language.grammar, &language.values)?;
        Ok(Rules {
            language,
            layers,
            positions,
            first_typing_rule,
            varied_typing,
            type_check: None,
            variants: variants.to_vec(),
            features,
            literal_bits,
            first_of_form: OnceLock::new(),
            compiled,
        })
    }

    pub fn language(&self) -> &'static Language {
        self.language
    }

    pub fn spellings(&self) -> &Spellings {
        &self.compiled.spellings
    }

    /// The files of the variants, each after the variants that it extends.
    pub fn laid_over(&self) -> impl Iterator<Item = &RuleFile> {
        self.files().skip(self.language.files.len())
    }

    /// The file that holds the rule at `index`.
    pub fn file_of(&self, index: usize) -> &RuleFile {
        &self.layers.0[self.positions[index].0].0
    }

    /// The variants that were asked for, without those that they extend.
    pub fn variants(&self) -> &[Arc<RuleFile>] {
        &self.variants
    }

    /// The files of the language, and then each variant after those that it extends.
    pub fn files(&self) -> impl Iterator<Item = &RuleFile> {
        self.layers.files()
    }

    /// What `--rules` would call these rules.
    pub fn name(&self) -> String {
        let names: Vec<&str> = self.variants.iter().map(|file| &*file.name).collect();
        if names.is_empty() { self.language.variants.base_name.as_str().into() } else { names.join(",") }
    }

    /// The features of which these rules speak.
    pub fn features(&self) -> Features {
        self.features
    }

    /// The width beyond which a literal makes these rules claim nothing.
    pub fn literal_bits(&self) -> Option<u32> {
        self.literal_bits
    }

    /// Whether some rule holds an integer as a double.
    pub fn rounds_to_doubles(&self) -> bool {
        self.compiled.rounds_to_doubles
    }

    /// The rules in force, with the typing rules only if the target is held to those. Derivations and coverage refer to
    /// them by their index here.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Rule> + Clone {
        let count = if self.type_check.is_some() { self.positions.len() } else { self.first_typing_rule };
        (0..count).map(|index| &self[index])
    }

    pub fn find(&self, name: &str) -> Result<&Rule, Error> {
        let known = self.iter().find(|rule| rule.name.eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::unknown("rule", name, self.iter().map(|rule| &rule.name)))
    }

    /// The form that the rule at `index` is about, such as `let` or `apply`.
    pub fn form(&self, index: usize) -> &str {
        self[index].form()
    }

    /// The index of the first rule that is about the same form as the one at `index`. It can stand for that form.
    pub fn first_of_form(&self, index: usize) -> usize {
        let work_out = || {
            let mut firsts = FxHashMap::default();
            let form = |rule: usize| (self.form(rule), self[rule].is_typing);
            (0..self.positions.len()).map(|rule| *firsts.entry(form(rule)).or_insert(rule)).collect()
        };
        self.first_of_form.get_or_init(work_out)[index]
    }

    pub fn is_helper(&self, index: usize) -> bool {
        let constructors = &self.compiled.constructors;
        constructors.find(self.form(index)).is_some_and(|form| constructors[form].role == Role::Helper)
    }

    /// The construct that `rule` is about, with the rule's own variables for its parts.
    pub fn schematic(&self, rule: &Rule) -> Option<Expr> {
        let (form, words) = rule.subject()?;
        schematic(
            &self.compiled.constructors,
            self.compiled.constructors.find(form)?,
            &words.into_iter().map(Name::new).collect::<Vec<_>>(),
        )
    }

    /// Whether the rule at `index` says something that a target is held to. A rule that concludes `unspecified`
    /// does not, and nor does a guard, which only decides whether a program is unspecified. Nor does a rule of evaluation,
    /// for a checker that shows no values.
    pub fn can_be_broken(&self, index: usize) -> bool {
        let is_compared = self[index].is_typing || self.type_check().is_none_or(|check| check.shows_value);
        is_compared && !self[index].is_unspecified() && !self.is_marked(index, Mark::Guard)
    }

    /// Whether a file in force gives `mark` to the form of the rule at `index`.
    pub fn is_marked(&self, index: usize, mark: Mark) -> bool {
        self.files()
            .flat_map(|file| &file.marks)
            .any(|(marked, form, _)| *marked == mark && form == self.form(index))
    }
}

impl std::ops::Index<usize> for Rules {
    type Output = Rule;

    fn index(&self, index: usize) -> &Rule {
        self.layers.at(self.positions[index]).1
    }
}
