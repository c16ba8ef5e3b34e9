//! Rule files: reading them, laying variants over a base, checking them and printing them.

mod compose;
pub(crate) mod decision;
mod library;
pub(crate) mod lower;
mod notation;
mod parse;
mod print;
pub(crate) mod shapes;
mod tokens;

use std::sync::{Arc, LazyLock};

use crate::engine::{Builtin, Code};
use crate::{Error, Feature, Features};
use compose::{Layers, Position};
use decision::{Decision, Overlap};
pub use library::{DESIGNS, mistakes};
use lower::{Action, Lowered, Operand, lower};
pub(crate) use notation::Role;
pub use notation::{Rule, RuleFile};
use shapes::{ASSIGN, SEQ, Shape, Shapes};

/// A checked and compiled set of rules: an oracle.
pub struct Rules {
    layers: Layers,
    positions: Vec<Position>,
    variants: Vec<Arc<RuleFile>>,
    pub(crate) shapes: Shapes,
    pub(crate) features: Features,
    pub(crate) literal_bits: Option<u32>,
    rounds_to_doubles: bool,
    /// Helpers are inlined here, for speed.
    pub(crate) fast: Code,
    /// Every judgment is a call here, so that each can be watched.
    pub(crate) traced: Code,
}

const BUILT_IN: &str = "the built-in rules are checked by the tests";
static LEXICAL: LazyLock<Arc<RuleFile>> = LazyLock::new(|| RuleFile::load("lexical").expect(BUILT_IN));

impl Rules {
    /// The default rules.
    pub fn lexical() -> &'static Rules {
        static RULES: LazyLock<Rules> = LazyLock::new(|| Rules::over_lexical(&[]).expect(BUILT_IN));
        &RULES
    }

    /// The variants in a comma-separated list of names and paths, laid over `lexical`.
    pub fn named(list: &str) -> Result<Rules, Error> {
        let names: Vec<&str> =
            list.split(',').map(str::trim).filter(|name| !matches!(*name, "" | "lexical")).collect();
        if names.contains(&"typing") {
            return Err(Error::new("the rules `typing` give types, not values; see `bigstep type`"));
        }
        Rules::over_lexical(&names.into_iter().map(RuleFile::load).collect::<Result<Vec<_>, _>>()?)
    }

    pub fn over_lexical(variants: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        Rules::compose(&LEXICAL, variants)
    }

    /// These rules with more variants.
    pub fn with(&self, more: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        Rules::compose(&self.layers.0[0].0, &[&self.variants, more].concat())
    }

    pub fn compose(base: &Arc<RuleFile>, variants: &[Arc<RuleFile>]) -> Result<Rules, Error> {
        let layers = Layers::new(base, variants)?;
        let positions = layers.rules()?;
        let files = || layers.0.iter().map(|(file, _)| file);
        let mut shapes = Shapes::new();
        for file in files() {
            file.declarations.iter().try_for_each(|declared| shapes.declare(file, declared))?;
        }
        let features = files().flat_map(|file| &file.without).fold(Features::ALL, |all, f| all.disable(*f));
        let rules: Vec<(&RuleFile, &Rule)> = positions
            .iter()
            .map(|&(layer, index)| (&*layers.0[layer].0, &layers.0[layer].0.rules[index]))
            .collect();
        let lowered = rules.iter().map(|(file, rule)| lower(rule, &file.source, &shapes));
        let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
        let decisions = (0..shapes.0.len() as Shape).map(|form| decide(form, &lowered, &rules));
        let decisions = decisions.collect::<Result<Vec<_>, _>>()?;
        for form in (0..shapes.0.len() as Shape).filter(|form| decisions[usize::from(*form)].is_none()) {
            let message = format!("the form `{}` has no rule", shapes[form].name);
            let judges =
                |action: &Action| matches!(action, Action::Judge(_, Operand::Built(s, _)) if *s == form);
            if let Some(user) = lowered.iter().position(|rule| rule.actions.iter().any(judges)) {
                return Err(blame(rules[user], format!("{message}, and {} needs one", rules[user].1.name)));
            } else if form <= SEQ && claimed(form, features) {
                let removal = files().find_map(|file| Some((file, file.removes.last()?.1.clone())));
                let (file, span) = removal.unwrap_or((base, 0..0));
                return Err(file.source.error(span, format!("{message}; add one, or a `without` line")));
            }
        }
        let compile = |inline| {
            Code::compile(&decisions, &shapes, inline).map_err(|form| {
                let longest = lowered.iter().zip(&rules).filter(|(rule, _)| rule.form == form);
                let culprit =
                    longest.max_by_key(|(rule, _)| rule.actions.len()).map_or(rules[0], |(_, rule)| *rule);
                blame(culprit, "this rule holds too many values at once; move part of it to a helper".into())
            })
        };
        let (fast, traced) = (compile(true)?, compile(false)?);
        let literal_bits = files().filter_map(|file| file.literal_bits).min();
        let mut actions = lowered.iter().flat_map(|rule| &rule.actions);
        Ok(Rules {
            rounds_to_doubles: actions.any(|action| matches!(action, Action::Compute(Builtin::Double, _))),
            layers,
            positions,
            variants: variants.to_vec(),
            shapes,
            features,
            literal_bits,
            fast,
            traced,
        })
    }

    /// The files that were laid over the base.
    pub fn variants(&self) -> &[Arc<RuleFile>] {
        &self.variants
    }

    /// The base, and each variant after those that it extends.
    pub fn files(&self) -> impl Iterator<Item = &RuleFile> {
        self.layers.0.iter().map(|(file, _)| &**file)
    }

    /// What `--rules` would call these rules.
    pub fn name(&self) -> String {
        let names: Vec<&str> = self.variants.iter().map(|file| &*file.name).collect();
        if names.is_empty() { self.layers.0[0].0.name.clone() } else { names.join(",") }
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
        self.rounds_to_doubles
    }

    /// The rules in force. Derivations and coverage refer to them by their index here.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Rule> + Clone {
        (0..self.positions.len()).map(|index| &self[index])
    }

    pub fn find(&self, name: &str) -> Result<&Rule, Error> {
        let known = self.iter().find(|rule| rule.name.eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::unknown("rule", name, self.iter().map(|rule| &rule.name)))
    }

    /// The form that the rule at `index` is about, such as `let` or `apply`.
    pub fn form(&self, index: usize) -> &str {
        match &self[index].conclusion.subject.kind {
            notation::TermKind::Apply(name, _) | notation::TermKind::Word(name) => name,
            _ => "",
        }
    }

    pub fn is_helper(&self, index: usize) -> bool {
        self.shapes.find(self.form(index)).is_some_and(|form| self.shapes[form].role == Role::Helper)
    }
}

impl std::ops::Index<usize> for Rules {
    type Output = Rule;

    fn index(&self, index: usize) -> &Rule {
        let (layer, index) = self.positions[index];
        &self.layers.0[layer].0.rules[index]
    }
}

fn blame((file, rule): (&RuleFile, &Rule), message: String) -> Error {
    file.source.error(rule.name_span.clone(), message)
}

fn decide(form: Shape, lowered: &[Lowered], rules: &[(&RuleFile, &Rule)]) -> Result<Option<Decision>, Error> {
    let own: Vec<_> = lowered.iter().enumerate().filter(|(_, rule)| rule.form == form).collect();
    if own.is_empty() {
        return Ok(None);
    }
    Decision::merge(&own, 0).map(Some).map_err(|Overlap(first, second)| {
        // The place to show is in the variant, not in the base.
        let (other, shown) =
            if rules[second].0.name == "lexical" { (second, first) } else { (first, second) };
        let (name, other_file, other) = (&rules[shown].1.name, &rules[other].0.name, &rules[other].1.name);
        let advice = "rules for one form must begin with the same premises and part at opposite conditions";
        blame(rules[shown], format!("{name} overlaps {other} of `{other_file}`: {advice}"))
    })
}

/// Whether a language with these features has the syntactic form `form`.
fn claimed(form: Shape, features: Features) -> bool {
    match form {
        shapes::NUM => true,
        shapes::VAR => features.has_variables(),
        shapes::IF => features.has(Feature::If),
        shapes::LET => features.has(Feature::Let),
        shapes::LETREC => features.has(Feature::Letrec),
        shapes::FUN | shapes::CALL => features.has(Feature::Fun),
        ASSIGN => features.has(Feature::Assign),
        SEQ => features.has(Feature::Seq),
        operator => features.has(Feature::ALL[usize::from(operator - shapes::FIRST_OPERATOR)]),
    }
}
