//! Checks the rules in force as a whole, and compiles them.

use super::builtin::Builtin;
use super::code::Code;
use super::constructors::{self, ASSIGN, Constructors, SEQ, Tag};
use super::decision::{Decision, Overlap};
use super::lower::{Action, Lowered, Operand, lower};
use crate::rules::{Layers, Position, Rule, RuleFile};
use crate::{Error, Feature, Features};

pub(crate) struct Compiled {
    pub constructors: Constructors,
    /// Helpers are inlined here, for speed.
    pub fast: Code,
    /// Every judgment is a call here, so that each can be watched.
    pub traced: Code,
    pub rounds_to_doubles: bool,
}

impl Compiled {
    /// Each construct of `features` must have a rule.
    pub fn new(layers: &Layers, positions: &[Position], features: Features) -> Result<Compiled, Error> {
        let files = || layers.0.iter().map(|(file, _)| file);
        let mut constructors = Constructors::new();
        for file in files() {
            file.declarations.iter().try_for_each(|declared| constructors.declare(file, declared))?;
        }
        for (file, (_, form, span)) in
            files().flat_map(|file| file.marks.iter().map(move |mark| (file, mark)))
        {
            constructors.find(form).ok_or_else(|| {
                Error::unknown("form", form, constructors.names()).at(&file.source, span.clone())
            })?;
        }
        let rules: Vec<(&RuleFile, &Rule)> = positions
            .iter()
            .map(|&(layer, index)| (&*layers.0[layer].0, &layers.0[layer].0.rules[index]))
            .collect();
        let lowered = rules.iter().map(|(file, rule)| lower(rule, &file.source, &constructors));
        let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
        let decisions =
            (0..constructors.0.len() as Tag).map(|form| decide(form, &lowered, &rules, &layers.0[0].0));
        let decisions = decisions.collect::<Result<Vec<_>, _>>()?;
        for form in (0..constructors.0.len() as Tag).filter(|form| decisions[usize::from(*form)].is_none()) {
            let message = format!("the form `{}` has no rule", constructors[form].name);
            let judges =
                |action: &Action| matches!(action, Action::Judge(_, Operand::Built(s, _)) if *s == form);
            if let Some(user) = lowered.iter().position(|rule| rule.actions.iter().any(judges)) {
                return Err(blame(rules[user], format!("{message}, and {} needs one", rules[user].1.name)));
            } else if form <= SEQ && claimed(form, features) {
                let removal = files().find_map(|file| Some((file, file.removes.last()?.1.clone())));
                let (file, span) = removal.unwrap_or((&layers.0[0].0, 0..0));
                return Err(file.source.error(span, format!("{message}; add one, or a `without` line")));
            }
        }
        let compile = |inline| {
            Code::compile(&decisions, &constructors, inline).map_err(|form| {
                let longest = lowered.iter().zip(&rules).filter(|(rule, _)| rule.form == form);
                let culprit =
                    longest.max_by_key(|(rule, _)| rule.actions.len()).map_or(rules[0], |(_, rule)| *rule);
                blame(culprit, "this rule holds too many values at once; move part of it to a helper".into())
            })
        };
        let (fast, traced) = (compile(true)?, compile(false)?);
        let mut actions = lowered.iter().flat_map(|rule| &rule.actions);
        let rounds_to_doubles = actions.any(|action| matches!(action, Action::Compute(Builtin::Double, _)));
        Ok(Compiled { constructors, fast, traced, rounds_to_doubles })
    }
}

fn blame((file, rule): (&RuleFile, &Rule), message: String) -> Error {
    file.source.error(rule.name_span.clone(), message)
}

fn decide(
    form: Tag,
    lowered: &[Lowered],
    rules: &[(&RuleFile, &Rule)],
    base: &RuleFile,
) -> Result<Option<Decision>, Error> {
    let own: Vec<_> = lowered.iter().enumerate().filter(|(_, rule)| rule.form == form).collect();
    if own.is_empty() {
        return Ok(None);
    }
    Decision::merge(&own, 0).map(Some).map_err(|Overlap(first, second)| {
        // The place to show is in the variant, not in the base.
        let (other, shown) =
            if std::ptr::eq(rules[second].0, base) { (second, first) } else { (first, second) };
        let (name, other_file, other) = (&rules[shown].1.name, &rules[other].0.name, &rules[other].1.name);
        let advice = "rules for one form must begin with the same premises and part at opposite conditions";
        blame(rules[shown], format!("{name} overlaps {other} of `{other_file}`: {advice}"))
    })
}

/// Whether a language with these features has the syntactic form `form`.
fn claimed(form: Tag, features: Features) -> bool {
    match form {
        constructors::NUM => true,
        constructors::VAR => features.has_variables(),
        constructors::IF => features.has(Feature::If),
        constructors::LET => features.has(Feature::Let),
        constructors::LETREC => features.has(Feature::Letrec),
        constructors::FUN | constructors::CALL => features.has(Feature::Fun),
        ASSIGN => features.has(Feature::Assign),
        SEQ => features.has(Feature::Seq),
        operator => features.has(Feature::ALL[usize::from(operator - constructors::FIRST_OPERATOR)]),
    }
}
