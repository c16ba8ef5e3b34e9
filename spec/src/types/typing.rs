//! The typing rules in force, indexed for the solver.

use rustc_hash::FxHashMap;

use super::pattern::WORDS;
use super::reading::{Known, Meaning, read};
use super::rules::{Function, Goal, Term, TypingRule};
use crate::rules::{Layers, Position};
use crate::signature::Signature;
use crate::{Error, Grammar, Name};

/// The rules for one construct or helper.
#[derive(Debug, Default)]
pub(super) struct FormRules {
    /// Their indices, in the order in which they are tried.
    pub rules: Vec<usize>,
    /// If there are several, the parts that each of them judges plainly. Those are judged once, before a rule is
    /// chosen, which keeps the search from taking exponential time.
    pub shared_parts: Vec<usize>,
}

/// The typing rules of a language, perhaps with variants.
#[derive(Debug)]
pub struct Typing {
    pub(super) grammar: Grammar,
    rules: Vec<TypingRule>,
    pub(super) by_form: FxHashMap<Name, FormRules>,
    /// Each constructor of types, with the names of its parts.
    constructors: Vec<(Name, Vec<Name>)>,
    /// The type that is written where any would do, in a language without polymorphism.
    pub default_type: Name,
    /// Whether some rule generalises, so that a type with variables is a type in its own right.
    pub is_polymorphic: bool,
}

impl Typing {
    /// Reads the typing rules at `positions`.
    pub(crate) fn new(layers: &Layers, positions: &[Position], grammar: &Grammar) -> Result<Typing, Error> {
        let constructors = constructors(layers);
        let known = known_names(layers, &constructors, grammar);
        let mut rules = Vec::new();
        let mut by_form = FxHashMap::<Name, FormRules>::default();
        for (index, position) in positions.iter().enumerate() {
            let (file, rule) = layers.at(*position);
            let rule = read(rule, file, &known, grammar)?;
            by_form.entry(rule.form).or_default().rules.push(index);
            rules.push(rule);
        }
        for form in by_form.values_mut().filter(|form| form.rules.len() > 1) {
            form.rules.sort_by_key(|index| rules[*index].is_fallback);
            let is_shared = |part: &usize| form.rules.iter().all(|index| rules[*index].judges_plainly(*part));
            form.shared_parts = (0..rules[form.rules[0]].parts.len()).filter(is_shared).collect();
        }
        for (rule, position) in rules.iter().zip(positions) {
            if let Some(helper) = judged_forms(rule).find(|form| !by_form.contains_key(form)) {
                let (file, rule) = layers.at(*position);
                return Err(
                    file.error(rule, format!("`{helper}` has no typing rule, and {} needs one", rule.name))
                );
            }
        }
        let mut constants = constructors.iter().filter(|(_, parts)| parts.is_empty()).map(|(name, _)| *name);
        let generalises =
            |rule: &TypingRule| rule.mentions(|term| matches!(term, Term::Call(Function::Generalise, _)));
        Ok(Typing {
            grammar: grammar.clone(),
            default_type: constants.find(|name| mentions(&rules, *name)).unwrap_or(WORDS.int),
            is_polymorphic: rules.iter().any(generalises),
            rules,
            by_form,
            constructors,
        })
    }

    pub fn rules(&self) -> &[TypingRule] {
        &self.rules
    }

    /// The indices of the rules for a construct.
    pub(crate) fn rules_for(&self, signature: &Signature) -> &[usize] {
        self.by_form.get(&signature.name).map_or(&[], |form| &form.rules)
    }

    /// Each constructor of types, with the names of its parts.
    pub fn constructors(&self) -> &[(Name, Vec<Name>)] {
        &self.constructors
    }

    /// Those of the constructors that a program's type can hold. `arrow` needs no declaration, and a language may have
    /// its own type for functions instead.
    pub(crate) fn constructors_in_use(&self) -> Vec<(Name, Vec<Name>)> {
        let is_in_use = |name: Name| name != WORDS.arrow || mentions(&self.rules, name);
        self.constructors.iter().filter(|(name, _)| is_in_use(*name)).cloned().collect()
    }

    /// Whether some rule has a pattern for the construct, which then needs no rule of its own.
    pub(crate) fn takes_apart(&self, signature: &Signature) -> bool {
        mentions(&self.rules, signature.name)
    }
}

fn mentions(rules: &[TypingRule], constructor: Name) -> bool {
    rules.iter().any(|rule| rule.mentions(|term| matches!(term, Term::Data(head, _) if *head == constructor)))
}

/// The types that every language has, and then those that the files declare. A later declaration takes the place of
/// an earlier one.
fn constructors(layers: &Layers) -> Vec<(Name, Vec<Name>)> {
    let mut all =
        vec![(WORDS.int, Vec::new()), (WORDS.arrow, vec![Name::new("parameters"), Name::new("result")])];
    for declaration in layers.files().flat_map(|file| &file.types) {
        let name = Name::new(&declaration.name);
        all.retain(|(earlier, _)| *earlier != name);
        all.push((name, declaration.parts.iter().map(|part| Name::new(part)).collect()));
    }
    all
}

fn known_names(layers: &Layers, constructors: &[(Name, Vec<Name>)], grammar: &Grammar) -> Vec<Known> {
    let mut known: Vec<Known> =
        constructors.iter().map(|(name, parts)| (*name, parts.len(), Meaning::Type)).collect();
    let constructs = grammar.iter().filter(|signature| signature.written_type.is_none());
    known.extend(constructs.map(|signature| (signature.name, signature.parts.len(), Meaning::Form)));
    known.extend([(WORDS.forall, 2, Meaning::Data), (WORDS.unify, 2, Meaning::Form)]);
    for declaration in layers.files().flat_map(|file| &file.declarations) {
        let meaning = if declaration.role.is_judged() { Meaning::Form } else { Meaning::Data };
        known.push((Name::new(&declaration.name), declaration.arity, meaning));
    }
    known
}

/// The helpers and constructs that the premises of `rule` name as their subjects.
fn judged_forms(rule: &TypingRule) -> impl Iterator<Item = Name> {
    rule.goals.iter().filter_map(|goal| match goal {
        Goal::Judge { subject: Term::Data(form, _), .. } if ![WORDS.cons, WORDS.nil].contains(form) => {
            Some(*form)
        }
        _ => None,
    })
}
