//! Generates the constructs that a language adds to the core, from their typing rules and idioms alone. A rule
//! whose conclusion fits the wanted type is chosen, and each of its premises becomes a hole for an expression
//! of the type that it asks for. Nothing is searched for.
//!
//! A `Pattern` is a type as a typing rule writes it, and `Pattern::Apply` is one that is no bare variable, such
//! as `pair(a, b)`. For each part of a construct, `TypingRule::parts` has a pattern and whether that stands for
//! a list of types, or `None` if the part has no type. Sizes are counts of nodes, and the percentages are
//! tuned.

use bigstep_spec::binding::substitute;
use bigstep_spec::signature::{Kind, Part};
use bigstep_spec::types::{Pattern, TypingRule};
use bigstep_spec::{Construct, ErrorKind, Expr, Form, Grammar, Item, Name, deep};

use super::builder::{Builder, size_left};
use super::calls;
use super::instances::TypeBindings;
use super::scope::{INT, Role, Type};

const DECIMALS: [f64; 7] = [1.0, 0.0, 2.0, 3.0, 0.5, 2.5, 10.0];
const STRINGS: [&str; 5] = ["a", "b", "", "ab", "1"];
const LABELS: [&str; 3] = ["a", "b", "x"];
/// The most constructors other than `int` in one type. Larger types cost nodes, and show nothing more.
const LARGEST_TYPE: usize = 4;

/// A typing rule with all its type variables decided.
struct RuleInstance {
    rule: &'static TypingRule,
    /// For each part of the construct, the type of each of its items.
    items: Vec<Vec<Type>>,
    result: Type,
}

impl RuleInstance {
    /// Decides the variables that are still open: a list gets `count` items, and a type is taken from
    /// `spare`. `None` if the lists come out with different lengths.
    fn new(
        builder: &mut Builder,
        rule: &'static TypingRule,
        mut instance: TypeBindings,
        count: usize,
        mut spare: Vec<Type>,
    ) -> Option<RuleInstance> {
        let lists = rule.parts.iter().flatten().filter(|(_, is_list)| *is_list);
        let lengths: Vec<usize> = lists
            .map(|(pattern, _)| instance.close_all(pattern, count, &mut spare, &mut builder.types).len())
            .collect();
        let count = lengths.first().copied().unwrap_or(count);
        let items = rule.signature.parts.iter().zip(&rule.parts).map(|(part, demand)| match demand {
            Some((pattern, true)) => instance.close_all(pattern, count, &mut spare, &mut builder.types),
            Some((pattern, false)) => {
                vec![instance.close(pattern, &mut spare, &mut builder.types); part.length(count)]
            }
            None => vec![INT; part.length(count)],
        });
        let items = items.collect();
        let result = instance.close(&rule.result, &mut spare, &mut builder.types);
        lengths.iter().all(|length| *length == count).then_some(RuleInstance { rule, items, result })
    }

    /// The types of the subexpressions.
    fn holes(&self) -> impl Iterator<Item = Type> {
        let trees = self.rule.signature.parts.iter().zip(&self.items).filter(|(part, _)| part.is_tree());
        trees.flat_map(|(_, types)| types.iter().copied())
    }

    /// Fills the holes. `given` is the index of one part, with a ready expression for its first item.
    fn build(&self, builder: &mut Builder, size: usize, mut given: Option<(usize, Expr)>) -> Option<Expr> {
        let signature = self.rule.signature;
        let outer = builder.scope.len();
        let mut parts: Vec<Vec<Item>> = Vec::new();
        for (part, types) in signature.parts.iter().zip(&self.items) {
            parts.push(if part.is_tree() { Vec::new() } else { leaves(builder, part.kind, types)? });
        }
        let binder = signature.parts.iter().position(|part| part.kind == Kind::Binder);
        let mut size = size.saturating_sub(1);
        let mut left = self.holes().count();
        for (index, part) in signature.parts.iter().enumerate().filter(|(_, part)| part.is_tree()) {
            // The binders come into scope at the first part that sees them.
            if let Some(binder) = binder
                && part.is_scoped
                && builder.scope.len() == outer
            {
                let names = parts[binder]
                    .iter()
                    .filter_map(|item| if let Item::Name(name) = item { Some(*name) } else { None });
                names.zip(&self.items[binder]).for_each(|(name, ty)| builder.scope.bind(name, *ty));
            }
            let inner = part.inside(&builder.contexts);
            let contexts = std::mem::replace(&mut builder.contexts, inner);
            for ty in &self.items[index] {
                let share = builder.share(size, left);
                let e = given
                    .take_if(|(at, _)| *at == index)
                    .map_or_else(|| hole(builder, *ty, share), |(_, e)| e);
                let e = if part.is_scoped && *ty == INT { builder.join_unread(e, outer) } else { e };
                size = size_left(size, &e);
                left -= 1;
                parts[index].push(Item::Tree(e));
            }
            builder.contexts = contexts;
        }
        builder.scope.leave(outer);
        Some(Construct::node(signature, parts))
    }
}

/// The items of a part that is no tree. `None` if it needs a variable that is not there.
fn leaves(builder: &mut Builder, kind: Kind, types: &[Type]) -> Option<Vec<Item>> {
    let mut names = Vec::new();
    let leaf = |ty: &Type| {
        Some(match kind {
            Kind::Binder => {
                names.push(builder.name(&names));
                Item::Name(*names.last()?)
            }
            Kind::Variable => {
                let index = builder.pick(|_, variable| variable.role == Role::Plain && variable.ty == *ty)?;
                Item::Name(builder.scope.variables[index].name)
            }
            Kind::Decimal => Item::decimal(builder.choose.one_of(&DECIMALS)),
            Kind::String => Item::String(Name::new(builder.choose.one_of(&STRINGS))),
            Kind::Label => Item::Name(Name::new(builder.choose.one_of(&LABELS))),
            _ => Item::Integer(builder.choose.below(4).into()),
        })
    };
    types.iter().map(leaf).collect()
}

/// An expression of the type `ty`, for a part of a declared construct.
fn hole(builder: &mut Builder, ty: Type, size: usize) -> Expr {
    if ty == INT {
        return builder.operand(size);
    }
    // A planted type error goes here as readily as under an operator.
    let is_due = matches!(builder.error, Some((ErrorKind::NotANumber | ErrorKind::NotAFunction, _)))
        && builder.choose.percent(40);
    if is_due {
        builder.error = None;
        let other = builder.any_type(30);
        return builder.leaf(other);
    }
    let e = if builder.choose.percent(40) { builder.leaf(ty) } else { builder.expression(ty, size) };
    // The construct may change what the variable holds, so a later expression should read the variable again.
    if let Form::Var(name) = e.form()
        && let Some(index) = builder.scope.find(*name)
        && builder.choose.percent(60)
    {
        builder.scope.variables[index].unread = true;
    }
    e
}

/// The typing rules of the constructs that can stand here, in a random order.
fn typing_rules(builder: &mut Builder) -> Vec<&'static TypingRule> {
    // A construct that can run for ever is written only in idioms, which are known to end.
    let can_stand = |rule: &&TypingRule| {
        !rule.signature.is_endless && rule.signature.needs.iter().all(|need| builder.contexts.contains(need))
    };
    let mut all: Vec<&TypingRule> = builder.typing_rules.iter().copied().filter(can_stand).collect();
    for index in 1..all.len() {
        all.swap(index, builder.choose.below(index + 1));
    }
    all
}

/// The instance of `rule` that gives `ty`.
fn giving(builder: &Builder, rule: &TypingRule, ty: Type) -> Option<TypeBindings> {
    let mut instance = TypeBindings::new(rule.variables);
    instance.fit(&rule.result, ty, &builder.types).then_some(instance)
}

/// A declared construct of the type `ty`, or now and then an idiom.
pub(super) fn construct(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    if let Some(e) = builder.choose.percent(20).then(|| idiom(builder, ty, size)).flatten() {
        return Some(e);
    }
    typing_rules(builder).into_iter().find_map(|rule| {
        let mut instance = giving(builder, rule, ty)?;
        // A part that could be a variable in scope takes its type, so that values are used more than once.
        for (pattern, _) in
            rule.parts.iter().flatten().filter(|(pattern, _)| matches!(pattern, Pattern::Apply(..)))
        {
            if let Some(index) =
                builder.pick(|types, variable| instance.clone().fit(pattern, variable.ty, types))
            {
                instance.fit(pattern, builder.scope.variables[index].ty, &builder.types);
            }
        }
        let count = builder.choose.one_of(&[1, 2, 2, 0, 3]);
        let spare = vec![builder.any_type(5), builder.any_type(5)];
        let instantiated = RuleInstance::new(builder, rule, instance, count, spare)?;
        let holes = instantiated.holes().count();
        // Each hole needs a node, and a construct with no holes would waste a large size.
        let fits = holes < size
            && (holes > 0 || size < 5)
            && instantiated.holes().all(|hole| builder.types.size(hole) <= LARGEST_TYPE);
        fits.then(|| instantiated.build(builder, size, None))?
    })
}

/// One of the language's `idiom` lines that gives `ty`, with its holes filled.
fn idiom(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let idioms = &builder.profile.language.generation.idioms;
    let fits = |index: usize| {
        let idiom = &idioms[index];
        idiom.body.size() <= size
            && builder.features.allows(idiom.body.features())
            && TypeBindings::new(0).fit(&idiom.result, ty, &builder.types)
    };
    let weights: Vec<usize> = (0..idioms.len()).map(|index| usize::from(fits(index))).collect();
    let idiom = &idioms[builder.choose.weighted(weights.len(), |index| weights[index])?];
    let each = 1 + size_left(size, &idiom.body) / idiom.holes.len().max(1);
    // A hole with no type takes a small literal.
    let fill = |(name, pattern): &(Name, Option<Pattern>)| {
        let ty = pattern
            .as_ref()
            .map(|pattern| TypeBindings::new(0).close(pattern, &mut Vec::new(), &mut builder.types));
        let inner = contexts_at(&builder.profile.language.grammar, &idiom.body, *name, &builder.contexts)
            .unwrap_or_default();
        let around = std::mem::replace(&mut builder.contexts, inner);
        let e = if let Some(ty) = ty {
            hole(builder, ty, each)
        } else {
            Expr::num(builder.choose.one_of(&[2, 3, 1, 4, 0]))
        };
        builder.contexts = around;
        (*name, e)
    };
    // Substitution captures nothing, so no hole can reach the idiom's own variables.
    Some(substitute(&idiom.body, &idiom.holes.iter().map(fill).collect::<Vec<_>>()))
}

/// The contexts that hold where the variable `hole` stands in `e`.
fn contexts_at(grammar: &Grammar, e: &Expr, hole: Name, around: &[Name]) -> Option<Vec<Name>> {
    if *e.form() == Form::Var(hole) {
        return Some(around.to_vec());
    }
    let signature = grammar.of(e)?;
    let mut children = e.children().zip(signature.places(e.count()));
    children.find_map(|(child, (part, _))| {
        contexts_at(grammar, child, hole, &signature.parts[part].inside(around))
    })
}

/// Makes a value of the declared type `ty`, as `pair(1, 2)` does.
pub(super) fn introduce(builder: &mut Builder, ty: Type, size: usize) -> Expr {
    // A list that is always empty or one long shows nothing of its tail, so even a leaf may grow.
    let size = if builder.choose.percent(40) { size.max(4) } else { size };
    let has_room = size > 2 && !builder.choose.is_spent();
    let mut all = typing_rules(builder);
    if has_room && builder.choose.percent(70) {
        // Constructs with parts go before constants, such as the empty list.
        all.sort_by_key(|rule| rule.signature.parts.is_empty());
    }
    let made = all.into_iter().filter(|rule| matches!(rule.result, Pattern::Apply(..))).find_map(|rule| {
        let count = builder.choose.below(3);
        let instantiated = giving(builder, rule, ty)
            .and_then(|instance| RuleInstance::new(builder, rule, instance, count, Vec::new()))?;
        // With no room, each hole must have a smaller type, or this would not end.
        let ends = instantiated.holes().all(|hole| builder.types.size(hole) < builder.types.size(ty));
        (ends || (has_room && instantiated.holes().count() < size))
            .then(|| deep(|| instantiated.build(builder, size, None)))?
    });
    // The features of this program allow no value of this type. The literal is ill typed, and the rules still
    // say what it does.
    made.unwrap_or_else(|| builder.literal())
}

/// Takes `e`, which has the declared type `ty`, apart until an integer is left, as `fst(e)` does. So its
/// value reaches the result.
pub(super) fn observe(builder: &mut Builder, e: Expr, ty: Type) -> Expr {
    let taken_apart = typing_rules(builder).into_iter().find_map(|rule| {
        let mut instance = TypeBindings::new(rule.variables);
        let takes = |(part, demand): (&Part, &Option<(Pattern, bool)>)| match demand {
            Some((pattern @ Pattern::Apply(..), _))
                if part.is_tree() && !part.is_plural && !part.is_scoped =>
            {
                TypeBindings::new(rule.variables).fit(pattern, ty, &builder.types)
            }
            _ => false,
        };
        let part = rule.signature.parts.iter().zip(&rule.parts).position(takes)?;
        instance.fit(&rule.parts[part].as_ref()?.0, ty, &builder.types);
        let instantiated = RuleInstance::new(builder, rule, instance, 1, Vec::new())?;
        // The result must have a smaller type, so that taking apart comes to an end.
        let is_nearer = builder.types.size(instantiated.result) < builder.types.size(ty);
        is_nearer
            .then(|| Some((instantiated.build(builder, 1, Some((part, e.clone())))?, instantiated.result)))?
    });
    match taken_apart {
        Some((e, INT)) => e,
        Some((e, result)) => calls::call(builder, e, result, INT, 1),
        // Nothing takes it apart, so it is only made.
        None => Expr::let_one(builder.name(&[]), e, builder.literal()),
    }
}

/// A declared type that this program can make a value of. Each of its parts is no `int` with about this chance.
pub(super) fn any_type(builder: &mut Builder, percent: usize) -> Option<Type> {
    let spare = vec![builder.any_type(percent), builder.any_type(percent)];
    typing_rules(builder).into_iter().find_map(|rule| {
        let instantiated =
            RuleInstance::new(builder, rule, TypeBindings::new(rule.variables), 1, spare.clone())?;
        if !matches!(rule.result, Pattern::Apply(..)) {
            return None;
        }
        let size = builder.types.size(instantiated.result);
        // A construct whose parts all have smaller types can make the first value of this type.
        let is_made =
            instantiated.holes().all(|hole| builder.types.size(hole) < size) && size <= LARGEST_TYPE;
        (is_made && builder.types.name(instantiated.result).is_some()).then_some(instantiated.result)
    })
}
