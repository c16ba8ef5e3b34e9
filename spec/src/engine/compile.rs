//! Checks the rules in force as a whole, and compiles them: each rule to actions, the rules of each form to a
//! decision tree, and the trees to instructions.
//!
//! `Layers` lists the rule files in force, first the language's and then the variants. Each entry has its file
//! as field 0. A `Position` is the index of a layer, and that of a rule in its file.

use super::builtin::Builtin;
use super::closures::Closures;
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

/// Rules that are ready to run.
pub(crate) struct Compiled {
    pub constructors: Constructors,
    /// By the tag of each form, its rules as one tree. A constructor with no rule has `None`.
    pub(super) decisions: Vec<Option<Decision>>,
    /// Helpers are inlined here and instructions fused, for speed.
    pub fast: Code,
    /// Every judgment is a call here, so that each can be recorded for a derivation or for coverage.
    pub traced: Code,
    /// Whether some rule calls `double`, which rounds an integer as a double would hold it.
    pub rounds_to_doubles: bool,
    /// How the language prints its values.
    pub spellings: Spellings,
    /// Which records are closures.
    pub closures: Closures,
}

/// One line of the table `[values]`: how the value called `name` is written, and where `language.toml` says so.
#[derive(Clone)]
pub(crate) struct ValueTemplate {
    pub name: String,
    pub text: String,
    pub source: std::sync::Arc<Source>,
    pub span: Span,
}

/// A rule with the file that it stands in.
type FiledRule<'r> = (&'r RuleFile, &'r Rule);

impl Compiled {
    /// Compiles the rules at `positions`. Each construct of `features` must have a rule.
    pub fn new(
        layers: &Layers,
        positions: &[Position],
        features: Features,
        grammar: &Grammar,
        templates: &[ValueTemplate],
    ) -> Result<Compiled, Error> {
        let mut constructors = Constructors::new(grammar);
        for file in layers.files() {
            file.declarations.iter().try_for_each(|declared| constructors.declare(file, declared))?;
        }
        let error_signal = check_marks(layers, &constructors, grammar)?;
        let rules: Vec<FiledRule> = positions.iter().map(|position| layers.at(*position)).collect();
        let lowered = rules.iter().map(|(file, rule)| lower(rule, file, &constructors));
        let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
        let forms = 0..constructors.all.len() as Tag;
        let decisions =
            forms.clone().map(|form| decide(form, &lowered, &rules)).collect::<Result<Vec<_>, _>>()?;

        for form in forms.filter(|form| decisions[usize::from(*form)].is_none()) {
            let name = &constructors[form].name;
            let no_rule = || format!("the form `{name}` has no rule{}", replaced(layers, name));
            if let Some(user) = lowered.iter().position(|rule| rule.judges(form)) {
                return Err(blame(
                    rules[user],
                    format!("{}, and {} needs one", no_rule(), rules[user].1.name),
                ));
            }
            // A construct that `is_wrong` is a syntax error written on purpose, and needs no rule.
            let is_construct = grammar.iter().any(|signature| {
                let is_run = !signature.is_wrong && signature.written_type.is_none();
                signature.tag == form && is_run && features.allows(signature.features)
            });
            // A construct such as a parameter has its meaning from the rules that take it apart.
            let is_taken_apart = || !grammar.has_core() && lowered.iter().any(|rule| rule.matches(form));
            // A language that has only typing rules is never run.
            if is_construct && !rules.is_empty() && !is_taken_apart() {
                let (file, span) = place_of_lost_rule(layers, name);
                return Err(file.source.error(span, format!("{}; add one, or a `without` line", no_rule())));
            }
        }
        check_error_kinds(layers, &rules)?;
        let spellings = spellings(layers, &constructors, templates)?;

        let compile = |inline| {
            Code::compile(&decisions, &constructors, error_signal, inline).map_err(|form| {
                let of_form = lowered.iter().zip(&rules).filter(|(rule, _)| rule.form == form);
                let longest =
                    of_form.max_by_key(|(rule, _)| rule.actions.len()).map_or(rules[0], |(_, rule)| *rule);
                blame(longest, "this rule holds too many values at once; move part of it to a helper".into())
            })
        };
        let fast = compile(true)?.fused();
        let traced = compile(false)?;
        let mut actions = lowered.iter().flat_map(|rule| &rule.actions);
        let rounds_to_doubles = actions.any(|action| matches!(action, Action::Compute(Builtin::Double, _)));
        let closures = Closures::of(layers.files(), &constructors);
        Ok(Compiled { constructors, decisions, fast, traced, rounds_to_doubles, spellings, closures })
    }
}

impl Lowered {
    /// Whether a premise is about `form`.
    fn judges(&self, form: Tag) -> bool {
        self.actions.iter().any(
            |action| matches!(action, Action::Judge(_, Operand::Built(subject, _), _) if *subject == form),
        )
    }

    /// Whether a pattern takes `form` apart.
    fn matches(&self, form: Tag) -> bool {
        self.actions
            .iter()
            .any(|action| matches!(action, Action::Test(Test::Is(_, tag), true) if *tag == form))
    }
}

/// Where to report that the construct `name` has no rule: at the user's line that declares it, or else at a `remove`
/// line.
fn place_of_lost_rule<'l>(layers: &'l Layers, name: &str) -> (&'l RuleFile, Span) {
    let declaration = layers.files().find_map(|file| Some((file, file.syntax_line(name)?)));
    let removal = layers.files().find_map(|file| Some((file, file.removes.last()?.1.clone())));
    declaration.filter(|(file, _)| !file.is_built_in()).or(removal).unwrap_or((&layers.0[0].0, 0..0))
}

fn check_error_kinds(layers: &Layers, rules: &[FiledRule]) -> Result<(), Error> {
    for (file, rule) in rules {
        if let Err(Failure::Declared(kind)) = rule.conclusion.result
            && layers.files().all(|file| !file.errors.contains(&kind) && !file.static_errors.contains(&kind))
        {
            return Err(
                file.error(rule, format!("`{kind}` is no kind of error; declare it on an `errors` line"))
            );
        }
    }
    Ok(())
}

/// Reads the `templates`, and checks that each declared value has one.
fn spellings(
    layers: &Layers,
    constructors: &Constructors,
    templates: &[ValueTemplate],
) -> Result<Spellings, Error> {
    let mut spellings = Spellings::default();
    // A value with no parts is written as its name, unless a template says otherwise.
    for constant in constructors.all.iter().filter(|known| known.role == Role::Value && known.arity == 0) {
        spellings.add(constructors, &constant.name, &constant.name)?;
    }
    for ValueTemplate { name, text, source, span } in templates {
        spellings.add(constructors, name, text).map_err(|error| error.at(source, span.clone()))?;
    }
    let is_unspelled = |declaration: &&Declaration| {
        declaration.role == Role::Value
            && !constructors.find(&declaration.name).is_some_and(|tag| spellings.has(tag))
    };
    for file in layers.files() {
        if let Some(value) = file.declarations.iter().find(is_unspelled) {
            let message =
                format!("the value `{}` has no template under [values] in language.toml", value.name);
            return Err(file.source.error(value.span.clone(), message));
        }
    }
    Ok(spellings)
}

/// Checks that each `mark` line names a known constructor, but for the constructs that the language leaves out.
/// Gives the signal that is marked `error`, if there is one. A premise that catches that signal catches every
/// error.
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
            if *mark == Mark::Error {
                error_signal = Some(tag);
            }
        }
    }
    Ok(error_signal)
}

/// A hint for the error that `form` has no rule. It names the file that has taken the name of that rule for a
/// rule about something else, if one has.
fn replaced(layers: &Layers, form: &str) -> String {
    let all = || layers.0.iter().flat_map(|(file, _)| file.rules.iter().map(move |rule| (file, rule)));
    let is_for_form = |rule: &Rule| rule.form() == form && !rule.is_typing;
    let culprit = all().find(|(_, rule)| {
        !is_for_form(rule) && all().any(|(_, old)| is_for_form(old) && old.name == rule.name)
    });
    culprit
        .map_or(String::new(), |(file, rule)| format!(", since `{}` has replaced {}", file.name, rule.name))
}

fn blame((file, rule): (&RuleFile, &Rule), message: String) -> Error {
    file.source.error(rule.name_span.clone(), message)
}

/// The decision tree for `form`, or `None` if it has no rule.
fn decide(form: Tag, lowered: &[Lowered], rules: &[(&RuleFile, &Rule)]) -> Result<Option<Decision>, Error> {
    let of_form: Vec<_> = lowered.iter().enumerate().filter(|(_, rule)| rule.form == form).collect();
    if of_form.is_empty() {
        return Ok(None);
    }
    Decision::of(&of_form).map(Some).map_err(|Overlap(first, second)| {
        // The error is shown in the variant or the user's file, and not in a built-in construct file. A file of
        // format 1 cannot be a construct file.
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
