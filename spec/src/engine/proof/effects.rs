//! What a judgment of each form may do, at most: which state it reads and changes, and how it can end. The
//! prover, which shows that a mutant is equivalent, needs this for the judgments that it does not follow into
//! their rules.

use std::collections::BTreeSet;

use crate::engine::builtin::Builtin;
use crate::engine::compile::Compiled;
use crate::engine::constructors::Tag;
use crate::engine::decision::Decision;
use crate::engine::lower::{Action, Conclusion, Operand, PremiseFlow, Test};
use crate::{Failure, Name};

/// A set of the three parts of a run's state, as bits.
pub(super) type StateParts = u8;
/// The contents of cells.
const STORE: StateParts = 1;
/// The bindings that `define` adds.
const SCOPES: StateParts = 2;
pub(super) const OUTPUT: StateParts = 4;

/// What `builtin` reads, and what it changes.
pub(super) fn touches(builtin: Builtin) -> (StateParts, StateParts) {
    use Builtin::*;
    match builtin {
        Write => (0, STORE),
        Define => (0, SCOPES),
        Print => (STORE | SCOPES, OUTPUT),
        Read => (STORE, 0),
        Find | Overlay | Keep | Frames | Reverse => (SCOPES, 0),
        Functions | Copy | Text => (STORE | SCOPES, 0),
        Add | Sub | Mul | Div | Mod | Wrap | Double | Same | Length | Take | Empty | Extend | Reserve
        | New | Subst | Uses | Decimal | Digits | Single | Whole | Depth | Children | Leaves | Drop
        | Append | Floor | Fmod | Letters | Bytes | Numeral | Quoted | ConstantDiv => (0, 0),
    }
}

/// A way for a judgment to end, other than with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Escape {
    Signal(Tag),
    /// An error that nothing can catch. The flag says whether it is static, that is, found before the program runs.
    Error(bool),
}

/// What a judgment of one form may do.
#[derive(Clone, Default, PartialEq)]
pub(super) struct FormEffects {
    pub reads: StateParts,
    pub writes: StateParts,
    /// Whether it adds bindings to its own context with `define`. `writes` has `SCOPES` only for bindings that
    /// are added to other environments.
    pub defines: bool,
    pub escapes: BTreeSet<Escape>,
    pub uses_context: bool,
    /// Whether its result can matter. It cannot if every rule either drops it, or returns it to a rule that
    /// drops it.
    pub is_result_used: bool,
}

/// What the `mark` and `static` lines of the rule files say. The prover takes them on trust.
pub(crate) struct Claims {
    /// The forms that only decide whether a program is unspecified.
    pub guards: Vec<Tag>,
    /// The forms that are judged before a program runs.
    pub static_checks: Vec<Tag>,
    /// The kinds of error that are found before a program runs.
    pub static_errors: Vec<Name>,
}

/// The effects of every form, by its tag.
pub(super) struct EffectTable {
    forms: Vec<FormEffects>,
    /// The effects of a judgment whose form is not known, such as one about a subexpression.
    pub any: FormEffects,
    pub claims: Claims,
}

impl std::ops::Index<Tag> for EffectTable {
    type Output = FormEffects;

    fn index(&self, form: Tag) -> &FormEffects {
        &self.forms[usize::from(form)]
    }
}

/// The values that are known at some place in the rules of a form. They are numbered as `Operand::Value`
/// counts: the context is 0, the parts of the subject follow, and then come the results of the steps so far.
#[derive(Clone)]
struct KnownValues {
    count: usize,
    /// The numbers of those that are new, empty environments. Nobody else can see a name that is defined in
    /// one.
    fresh: Vec<usize>,
}

impl KnownValues {
    fn and(&self, more: usize) -> KnownValues {
        KnownValues { count: self.count + more, ..self.clone() }
    }
}

/// Calls `see` on `decision` and on all that may follow it.
fn walk<'d>(
    compiled: &Compiled,
    decision: &'d Decision,
    known: &KnownValues,
    see: &mut impl FnMut(&'d Decision, &KnownValues),
) {
    see(decision, known);
    match decision {
        Decision::Act(Action::Unpack(_, tag), _, rest) => {
            walk(compiled, rest, &known.and(compiled.constructors.slots(*tag)), see)
        }
        Decision::Act(action, _, rest) => {
            let mut next = known.and(1);
            next.fresh.extend(matches!(action, Action::Compute(Builtin::Empty, _)).then_some(known.count));
            walk(compiled, rest, &next, see)
        }
        Decision::Branch(arms, fallback) => {
            arms.iter().for_each(|(.., rest)| walk(compiled, rest, known, see));
            if let Some(fallback) = fallback {
                walk(
                    compiled,
                    &fallback.rest,
                    &KnownValues { count: fallback.known, fresh: Vec::new() },
                    see,
                );
            }
        }
        Decision::Conclude(..) => {}
    }
}

/// The operands of the first step of `decision`.
fn operands(decision: &Decision) -> Vec<&Operand> {
    fn of_test(test: &Test) -> Vec<&Operand> {
        match test {
            Test::Is(a, _) => vec![a],
            Test::Equal(a, b) | Test::Less(a, b) => vec![a, b],
        }
    }
    match decision {
        Decision::Act(Action::Test(test, _), ..) => of_test(test),
        Decision::Act(Action::Unpack(a, _), ..) => vec![a],
        Decision::Act(Action::Compute(_, all), ..) => all.iter().collect(),
        Decision::Act(Action::Judge(context, subject, _), ..) => vec![context, subject],
        Decision::Branch(arms, _) => arms.iter().flat_map(|(test, ..)| of_test(test)).collect(),
        Decision::Conclude(_, Conclusion::Value(a) | Conclusion::Signal(a)) => vec![a],
        Decision::Conclude(_, Conclusion::Failure(_)) => Vec::new(),
    }
}

/// Whether `operand`, or any part of it, is `wanted`.
fn holds(operand: &Operand, wanted: &impl Fn(&Operand) -> bool) -> bool {
    wanted(operand)
        || matches!(operand, Operand::Built(_, parts) if parts.iter().any(|part| holds(part, wanted)))
}

impl EffectTable {
    /// Starts from no effects, and adds those of each step of each rule until nothing changes.
    pub fn of(compiled: &Compiled, claims: Claims) -> EffectTable {
        // Every node of every form's decision tree, with its form and the values that are known there.
        let mut steps = Vec::new();
        for (form, decision) in (0..).zip(&compiled.decisions) {
            let known = KnownValues { count: 1 + compiled.constructors.slots(form), fresh: Vec::new() };
            decision.iter().for_each(|root| {
                walk(compiled, root, &known, &mut |step, known| steps.push((form, step, known.clone())))
            });
        }
        let mut form_effects = EffectTable {
            forms: vec![FormEffects::default(); compiled.decisions.len()],
            any: FormEffects::default(),
            claims,
        };
        // A form that a rule builds anywhere but as the subject of a premise is passed around as data. Like a
        // construct, it may then be the subject of any judgment whose form is not known.
        let is_passed = |form: Tag| {
            let builds = |operand: &Operand| matches!(operand, Operand::Built(tag, _) if *tag == form);
            steps.iter().any(|(_, step, _)| match step {
                Decision::Act(Action::Judge(context, Operand::Built(_, parts), _), ..) => {
                    parts.iter().chain([context]).any(|operand| holds(operand, &builds))
                }
                _ => operands(step).into_iter().any(|operand| holds(operand, &builds)),
            })
        };
        let judged_anywhere: Vec<Tag> = (0..form_effects.forms.len() as Tag)
            .filter(|form| compiled.decisions[usize::from(*form)].is_some())
            .filter(|form| compiled.constructors.is_syntax(*form) || is_passed(*form))
            .collect();
        judged_anywhere.iter().for_each(|form| form_effects.forms[usize::from(*form)].is_result_used = true);
        loop {
            let before = (form_effects.forms.clone(), form_effects.any.clone());
            steps.iter().for_each(|(form, step, known)| form_effects.absorb(compiled, *form, step, known));
            for summary in judged_anywhere.iter().map(|form| &before.0[usize::from(*form)]) {
                form_effects.any.join(summary, &[]);
                form_effects.any.uses_context |= summary.uses_context;
                form_effects.any.defines |= summary.defines;
            }
            if before.0 == form_effects.forms && before.1 == form_effects.any {
                return form_effects;
            }
        }
    }

    /// How `failure` ends a judgment, or `None` if it means that the program is unspecified. A language with
    /// exceptions has an `error_signal`, as which a premise can catch any error that is not static.
    pub fn escape(&self, compiled: &Compiled, failure: Failure) -> Option<Escape> {
        match (failure, compiled.fast.error_signal) {
            (Failure::Unspecified(_), _) => None,
            (Failure::Declared(kind), _) if self.claims.static_errors.contains(&kind) => {
                Some(Escape::Error(true))
            }
            (_, Some(signal)) => Some(Escape::Signal(signal)),
            (_, None) => Some(Escape::Error(false)),
        }
    }

    /// Adds the effects of one `step` to those of its `form`.
    fn absorb(&mut self, compiled: &Compiled, form: Tag, step: &Decision, known: &KnownValues) {
        let mut summary = self[form].clone();
        let mut used = operands(step);
        match step {
            Decision::Act(Action::Compute(Builtin::Define, operands), ..) => {
                summary.define_in(&operands[0], &known.fresh)
            }
            Decision::Act(Action::Compute(builtin, _), ..) => {
                let (reads, writes) = touches(*builtin);
                summary.join(&FormEffects { reads, writes, ..FormEffects::default() }, &[]);
            }
            Decision::Act(Action::Judge(context, subject, passing), _, rest) => {
                let callee = if let Operand::Built(tag, _) = subject { Some(*tag) } else { None };
                let inner = callee.map_or(&self.any, |tag| &self[tag]);
                summary.join(inner, if let PremiseFlow::Catching(signals) = passing { signals } else { &[] });
                if inner.defines {
                    summary.define_in(context, &known.fresh);
                }
                // The first operand is the premise's context. Passing it to a form that ignores it is no use of it.
                if !inner.uses_context {
                    used.remove(0);
                }
                // The premise's result is the value numbered `known.count`. It is used if a later step reads
                // it, unless that step only returns it from a form whose own result is not used.
                let mut is_used = false;
                walk(compiled, rest, &known.and(1), &mut |later, _| {
                    let is_idle = matches!(later, Decision::Conclude(_, Conclusion::Value(_)))
                        && !summary.is_result_used;
                    let is_result = |operand: &Operand| *operand == Operand::Value(known.count);
                    is_used |=
                        !is_idle && operands(later).into_iter().any(|operand| holds(operand, &is_result));
                });
                // `summary` overwrites this form's entry below, so a premise about this form is noted there too.
                summary.is_result_used |= is_used && callee == Some(form);
                callee.inspect(|tag| self.forms[usize::from(*tag)].is_result_used |= is_used);
            }
            Decision::Conclude(_, Conclusion::Failure(failure)) => {
                summary.escapes.extend(self.escape(compiled, *failure))
            }
            Decision::Conclude(_, Conclusion::Signal(Operand::Built(tag, _))) => {
                _ = summary.escapes.insert(Escape::Signal(*tag))
            }
            Decision::Conclude(_, Conclusion::Signal(_)) => {
                summary.escapes.extend(compiled.constructors.signals().map(Escape::Signal))
            }
            _ => {}
        }
        // Value 0 is the context.
        summary.uses_context |=
            used.into_iter().any(|input| holds(input, &|operand| *operand == Operand::Value(0)));
        if self.claims.guards.contains(&form) {
            // A guard only decides whether the program is unspecified.
            summary.writes = 0;
            summary.defines = false;
            summary.escapes.clear();
        }
        self.forms[usize::from(form)] = summary;
    }
}

impl FormEffects {
    /// What it reads and changes, as its caller sees it.
    pub fn touches(&self) -> (StateParts, StateParts) {
        (self.reads, self.writes | if self.defines { SCOPES } else { 0 })
    }

    /// Notes that the form binds names in `env`. Value 0 is its own context. No caller can see a name in one of
    /// the `fresh` environments, which the form has made itself.
    fn define_in(&mut self, env: &Operand, fresh: &[usize]) {
        match env {
            Operand::Value(0) => self.defines = true,
            Operand::Value(number) if fresh.contains(number) => {}
            _ => self.writes |= SCOPES,
        }
    }

    /// Adds what `inner` does, but for the signals that are `caught`.
    fn join(&mut self, inner: &FormEffects, caught: &[Tag]) {
        self.reads |= inner.reads;
        self.writes |= inner.writes;
        let is_caught = |escape: &&Escape| matches!(escape, Escape::Signal(tag) if caught.contains(tag));
        self.escapes.extend(inner.escapes.iter().filter(|escape| !is_caught(escape)));
    }
}
