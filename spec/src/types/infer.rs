//! Finds the type of a program by its language's typing rules, with unification for what the program does not say.

use super::rules::{Pattern, Typing, TypingRule};
use super::unify::{Type, Types};
use crate::binding::Scopes;
use crate::derivation::{Derivation, Snapshot, Step};
use crate::signature::Kind;
use crate::{Expr, Halt, Limit, Limits, Name, deep};

/// Why a program has no type.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// The expression at fault, as an index into `Expr::nodes`.
    pub node: usize,
    pub message: String,
}

/// The most variables that a step of a derivation shows in its context, before the `|-`.
const MOST_BINDINGS: usize = 8;

// A type can be exponentially larger than its program, so each use of one takes at most so many parts.
// `&mut { LIMIT }` makes a fresh copy of a limit, for the callee to count down.
const PARTS_IN_ANSWER: usize = 1000;
const PARTS_IN_ANNOTATION: usize = 200;
const PARTS_IN_IDIOM: usize = 50;
const PARTS_IN_DERIVATION: usize = 40;
const PARTS_IN_ERROR: usize = 12;

/// A step of the derivation, whose types are not settled yet.
struct PendingStep<'i> {
    rule: &'i TypingRule,
    subject: &'i Expr,
    result: Type,
    /// The variables in scope, innermost first.
    context: Vec<(Name, Type)>,
    /// The indices of the steps for the subject's children.
    premises: Vec<usize>,
    /// The types of the names that the subject binds.
    binders: Vec<Type>,
}

/// The state of inferring the types of one program.
struct Inference<'i> {
    typing: &'i Typing,
    types: Types,
    scopes: Scopes<Type>,
    /// Every binding in scope, outermost first.
    bound: Vec<(Name, Type)>,
    /// How many expressions have been met so far, which is the index of the next one in `Expr::nodes`.
    visited: usize,
    /// One step for each expression met, if a derivation is wanted.
    steps: Option<Vec<PendingStep<'i>>>,
}

impl Typing {
    /// Infers the type of `program`, whose free variables have the `given` types. With `derives` it keeps
    /// each step.
    fn infer<'i>(
        &'i self,
        program: &'i Expr,
        given: &[(Name, Pattern)],
        derives: bool,
    ) -> Result<(Inference<'i>, Type), TypeError> {
        let mut inference = Inference {
            typing: self,
            types: Types::default(),
            scopes: Scopes::default(),
            bound: Vec::new(),
            visited: 0,
            steps: derives.then(Vec::new),
        };
        for (name, pattern) in given {
            // These patterns have no type variables, so the first 0 is unused. The second blames the whole program.
            inference.scopes.enter(*name, inference.types.instance(pattern, 0, 0));
        }
        let t = inference.infer(program)?;
        match inference.types.cycle() {
            Some(node) => Err(TypeError { node, message: "this needs a type that contains itself".into() }),
            None => Ok((inference, t)),
        }
    }

    /// The type of `program` as it is written: `int`, `(int, int) -> int`, and so on. A type that nothing
    /// constrains is shown as `int`.
    pub fn type_of(&self, program: &Expr) -> Result<String, TypeError> {
        self.infer(program, &[], false)
            .map(|(mut inference, t)| inference.types.show(t, "int", &mut { PARTS_IN_ANSWER }))
    }

    pub fn is_well_typed(&self, program: &Expr) -> bool {
        self.infer(program, &[], false).is_ok()
    }

    /// The type of the idiom `e`, whose holes are the `given` variables. Their types have no unknowns.
    pub(crate) fn pattern_of(&self, e: &Expr, given: &[(Name, Pattern)]) -> Result<Pattern, TypeError> {
        let (mut inference, t) = self.infer(e, given, false)?;
        inference
            .types
            .pattern(t, &mut { PARTS_IN_IDIOM })
            .ok_or(TypeError { node: 0, message: "its type is too large".into() })
    }

    /// For each of `Expr::nodes`, its type and those of the names that it binds, for templates that write
    /// types. `None` if the program has no type, or if some type is huge.
    pub(crate) fn of_nodes(&self, program: &Expr) -> Option<Vec<(Pattern, Vec<Pattern>)>> {
        let (Inference { mut types, steps, .. }, _) = self.infer(program, &[], true).ok()?;
        let mut pattern = |t: &Type| types.pattern(*t, &mut { PARTS_IN_ANNOTATION });
        let both = |step: PendingStep| {
            Some((pattern(&step.result)?, step.binders.iter().map(&mut pattern).collect::<Option<_>>()?))
        };
        steps?.into_iter().map(both).collect()
    }

    /// The derivation of the type of `program`. The outer error says that the program is too large to derive,
    /// and the inner one that it has no type.
    pub fn derive(&self, program: &Expr, limits: &Limits) -> Result<Result<Derivation, TypeError>, Halt> {
        if program.size() as u64 > limits.derivation_steps {
            return Err(limits.reached(Limit::Derivation));
        }
        Ok(self.infer(program, &[], true).map(|(Inference { mut types, steps, .. }, _)| {
            let mut show = |t| Snapshot::Text(types.show(t, "int", &mut { PARTS_IN_DERIVATION }));
            let step = |PendingStep { rule, subject, result, context, premises, .. }| Step {
                rules: vec![rule.rule.name.clone()],
                helper: false,
                more_context: context.len() > MOST_BINDINGS,
                context: context
                    .iter()
                    .take(MOST_BINDINGS)
                    .rev()
                    .map(|(name, t)| (*name, show(*t)))
                    .collect(),
                subject: Snapshot::Expr(subject.clone()),
                result: Ok(show(result)),
                premises,
                alone: None,
            };
            Derivation { steps: steps.into_iter().flatten().map(step).collect(), typing: true }
        }))
    }
}

impl<'i> Inference<'i> {
    /// Unifies two types, or else blames the expression with the index `node`.
    fn require(&mut self, node: usize, found: Type, wanted: Type) -> Result<(), TypeError> {
        if self.types.unify(found, wanted) {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|t| self.types.show(t, "_", &mut { PARTS_IN_ERROR }));
        Err(TypeError { node, message: format!("this has the type {found}, where {wanted} is needed") })
    }

    fn record(&mut self, rule: &'i TypingRule, subject: &'i Expr, result: Type) {
        let Some(steps) = &mut self.steps else { return };
        let mut context: Vec<(Name, Type)> = Vec::new();
        // Only the innermost 256 bindings are searched, which bounds the work of a step. One variable more
        // than is shown is kept, so that `derive` can tell that there are more.
        for binding in self.bound.iter().rev().take(256) {
            if context.len() <= MOST_BINDINGS && context.iter().all(|(name, _)| *name != binding.0) {
                context.push(*binding);
            }
        }
        steps.push(PendingStep { rule, subject, result, context, premises: Vec::new(), binders: Vec::new() });
    }

    /// Takes new unknowns for the variables of the typing rule of `e`, and requires of each part the type
    /// that the rule gives it.
    fn infer(&mut self, e: &'i Expr) -> Result<Type, TypeError> {
        let node = self.visited;
        let count = e.count();
        let outer = self.bound.len();
        self.visited += 1;
        let rule = self
            .typing
            .of(e)
            .ok_or_else(|| TypeError { node, message: "no typing rule is for this".into() })?;
        let first = self.types.unknowns(rule.variables);
        let result = self.types.instance(&rule.result, first, node);
        self.record(rule, e, result);
        // For each part, the type of its first item, and whether each item has a type of its own. A `Type` is
        // an index, and such types have consecutive indices. Otherwise all the items share the one type.
        let mut wanted = [(0, false); crate::signature::MOST_PARTS];
        for (index, (pattern, is_list)) in
            rule.parts.iter().enumerate().filter_map(|(index, part)| Some((index, part.as_ref()?)))
        {
            let whole = self.types.instance(pattern, first, node);
            wanted[index] = (if *is_list { self.types.unknowns(count) } else { whole }, *is_list);
            if *is_list {
                // With no constructor, this makes the list of the items' types.
                let items = self.types.apply(None, wanted[index].0..wanted[index].0 + count, node);
                self.require(node, items, whole)?;
            }
        }
        let wanted = |part: usize, place: usize| wanted[part].0 + if wanted[part].1 { place } else { 0 };
        let part_of = |kind| rule.signature.parts.iter().position(|part| part.kind == kind);
        // A variable that `e` reads or assigns must have the type of its binding.
        if let Some((name, part)) = e.mention().zip(part_of(Kind::Variable)) {
            let unbound = || TypeError { node, message: format!("the variable `{name}` is not bound") };
            let found = *self.scopes.get(name).ok_or_else(unbound)?;
            self.require(node, found, wanted(part, 0))?;
        }
        let names = e.binders();
        let scope_start = e.scope_start();
        for (index, (child, (part, place))) in e.children().zip(rule.signature.places(count)).enumerate() {
            // The binders come into scope at the child `scope_start`, and stay for all later children.
            if let Some(binder) = part_of(Kind::Binder)
                && index == scope_start
            {
                self.bound
                    .extend(names.iter().enumerate().map(|(place, name)| (*name, wanted(binder, place))));
                self.bound[outer..].iter().for_each(|(name, t)| self.scopes.enter(*name, *t));
                if let Some(steps) = &mut self.steps {
                    steps[node].binders = self.bound[outer..].iter().map(|(_, t)| *t).collect();
                }
            }
            let at = self.visited;
            self.steps.iter_mut().for_each(|steps| steps[node].premises.push(at));
            let found = deep(|| self.infer(child))?;
            self.require(at, found, wanted(part, place))?;
        }
        self.scopes.leave(&names[..self.bound.len() - outer]);
        self.bound.truncate(outer);
        Ok(result)
    }
}
