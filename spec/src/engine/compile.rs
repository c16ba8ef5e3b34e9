//! Checks the rules in force as a whole, and compiles them.

use super::builtin::Builtin;
use super::code::Code;
use super::constructors::{Constructors, Tag};
use super::decision::{Decision, Overlap};
use super::lower::{Action, Lowered, Operand, Test, lower};
use super::spelling::Spellings;
use crate::grammar::Grammar;
use crate::rules::notation::{Declaration, Role, Span};
use crate::rules::{Layers, Mark, Position, Rule, RuleFile};
use crate::text::Source;
use crate::{Error, Failure, Features};

pub(crate) struct Compiled {
    pub constructors: Constructors,
    /// For each form, its rules as one tree.
    pub(super) decisions: Vec<Option<Decision>>,
    /// Helpers are inlined here and instructions fused, for speed.
    pub fast: Code,
    /// Every judgment is a call here, so that each can be watched.
    pub traced: Code,
    pub rounds_to_doubles: bool,
    pub spellings: Spellings,
}

/// How a language writes one kind of value, and where it says so.
#[derive(Clone)]
pub(crate) struct ValueTemplate {
    pub name: String,
    pub text: String,
    pub source: std::sync::Arc<Source>,
    pub span: Span,
}

impl Compiled {
    /// Each construct of `features` must have a rule.
    pub fn new(
        layers: &Layers,
        positions: &[Position],
        features: Features,
        grammar: &Grammar,
        templates: &[ValueTemplate],
    ) -> Result<Compiled, Error> {
        let files = || layers.0.iter().map(|(file, _)| file);
        let mut constructors = Constructors::new(grammar);
        for file in files() {
            file.declarations.iter().try_for_each(|declared| constructors.declare(file, declared))?;
        }
        let error_signal = check_marks(layers, &constructors, grammar)?;
        let rules: Vec<(&RuleFile, &Rule)> = positions
            .iter()
            .map(|&(layer, index)| (&*layers.0[layer].0, &layers.0[layer].0.rules[index]))
            .collect();
        let lowered = rules.iter().map(|(file, rule)| lower(rule, file, &constructors));
        let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
        let decisions = (0..constructors.all.len() as Tag).map(|form| decide(form, &lowered, &rules));
        let decisions = decisions.collect::<Result<Vec<_>, _>>()?;
        for form in (0..constructors.all.len() as Tag).filter(|form| decisions[usize::from(*form)].is_none())
        {
            let message = format!("the form `{}` has no rule", constructors[form].name);
            let judges =
                |action: &Action| matches!(action, Action::Judge(_, Operand::Built(s, _), _) if *s == form);
            // A construct such as a parameter has its meaning from the rules that take it apart.
            let matches =
                |action: &Action| matches!(action, Action::Test(Test::Is(_, tag), true) if *tag == form);
            let is_matched =
                !grammar.has_core() && lowered.iter().any(|rule| rule.actions.iter().any(matches));
            if let Some(user) = lowered.iter().position(|rule| rule.actions.iter().any(judges)) {
                return Err(blame(
                    rules[user],
                    format!(
                        "{message}{}, and {} needs one",
                        replaced(layers, &constructors[form].name),
                        rules[user].1.name
                    ),
                ));
            } else if !is_matched
                && grammar.iter().any(|signature| {
                    signature.tag == form && !signature.is_wrong && features.allows(signature.features)
                })
            {
                let removal = files().find_map(|file| Some((file, file.removes.last()?.1.clone())));
                let (file, span) = files()
                    .find_map(|file| Some((file, file.syntax_line(&constructors[form].name)?)))
                    .filter(|(file, _)| !file.is_built_in())
                    .or(removal)
                    .unwrap_or((&layers.0[0].0, 0..0));
                return Err(file.source.error(
                    span,
                    format!(
                        "{message}{}; add one, or a `without` line",
                        replaced(layers, &constructors[form].name)
                    ),
                ));
            }
        }
        for (file, rule) in &rules {
            if let Err(Failure::Declared(kind)) = rule.conclusion.result
                && files().all(|file| !file.errors.contains(&kind) && !file.static_errors.contains(&kind))
            {
                return Err(
                    file.error(rule, format!("`{kind}` is no kind of error; declare it on an `errors` line"))
                );
            }
        }
        let mut spellings = Spellings::default();
        for ValueTemplate { name, text, source, span } in templates {
            spellings.add(&constructors, name, text).map_err(|error| error.at(source, span.clone()))?;
        }
        for file in files() {
            let is_unspelled = |declaration: &&Declaration| {
                declaration.role == Role::Value
                    && !constructors.find(&declaration.name).is_some_and(|tag| spellings.has(tag))
            };
            if let Some(value) = file.declarations.iter().find(is_unspelled) {
                return Err(file.source.error(
                    value.span.clone(),
                    format!("the value `{}` has no template under [values] in language.toml", value.name),
                ));
            }
        }
        let compile = |inline| {
            Code::compile(&decisions, &constructors, error_signal, inline).map_err(|form| {
                let longest = lowered.iter().zip(&rules).filter(|(rule, _)| rule.form == form);
                let culprit =
                    longest.max_by_key(|(rule, _)| rule.actions.len()).map_or(rules[0], |(_, rule)| *rule);
                blame(culprit, "this rule holds too many values at once; move part of it to a helper".into())
            })
        };
        let fast = compile(true)?.fused();
        let traced = compile(false)?;
        let mut actions = lowered.iter().flat_map(|rule| &rule.actions);
        let rounds_to_doubles = actions.any(|action| matches!(action, Action::Compute(Builtin::Double, _)));
        Ok(Compiled { constructors, decisions, fast, traced, rounds_to_doubles, spellings })
    }
}

/// Gives the signal as which errors are caught, if there is one.
fn check_marks(
    layers: &Layers,
    constructors: &Constructors,
    grammar: &Grammar,
) -> Result<Option<Tag>, Error> {
    let mut error_signal = None;
    for (file, _) in &layers.0 {
        let is_lacking = |form: &str| grammar.lacking.iter().any(|lacking| lacking.as_str() == form);
        for (mark, form, span) in file.marks.iter().filter(|(_, form, _)| !is_lacking(form)) {
            let unknown =
                || Error::unknown("form", form, constructors.names()).at(&file.source, span.clone());
            let tag = constructors.find(form).ok_or_else(unknown)?;
            if *mark == Mark::Error && (constructors[tag].role, constructors[tag].arity) != (Role::Signal, 1)
            {
                return Err(file.source.error(span.clone(), "errors are caught as a `signal` with one part"));
            }
            error_signal = Some(tag).filter(|_| *mark == Mark::Error).or(error_signal);
        }
    }
    Ok(error_signal)
}

/// Names the file that has, perhaps by accident, given the name of a rule for `form` to a rule for another.
fn replaced(layers: &Layers, form: &str) -> String {
    let all = || layers.0.iter().flat_map(|(file, _)| file.rules.iter().map(move |rule| (file, rule)));
    let is_for_form = |rule: &Rule| rule.form() == form;
    let culprit = all().find(|(_, rule)| {
        !is_for_form(rule) && all().any(|(_, old)| is_for_form(old) && old.name == rule.name)
    });
    culprit
        .map_or(String::new(), |(file, rule)| format!(", since `{}` has replaced {}", file.name, rule.name))
}

fn blame((file, rule): (&RuleFile, &Rule), message: String) -> Error {
    file.source.error(rule.name_span.clone(), message)
}

fn decide(form: Tag, lowered: &[Lowered], rules: &[(&RuleFile, &Rule)]) -> Result<Option<Decision>, Error> {
    let of_form: Vec<_> = lowered.iter().enumerate().filter(|(_, rule)| rule.form == form).collect();
    if of_form.is_empty() {
        return Ok(None);
    }
    Decision::of(&of_form).map(Some).map_err(|Overlap(first, second)| {
        // The place to show is in the variant, not in the base.
        let (other, shown) = if rules[second].0.is_built_in() && rules[second].0.format > 1 {
            (second, first)
        } else {
            (first, second)
        };
        let name = &rules[shown].1.name;
        let other_file = &rules[other].0.name;
        let other = &rules[other].1.name;
        let advice = "rules for one form must begin with the same premises and part at opposite conditions, or one must begin with `otherwise`";
        blame(rules[shown], format!("{name} overlaps {other} of `{other_file}`: {advice}"))
    })
}
