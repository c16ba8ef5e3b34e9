//! Builds a derivation while the engine runs, by watching each judgment begin and end.

use super::rules::Rules;
use crate::binding::{free_variables, names};
use crate::derivation::{Derivation, Snapshot, Step};
use crate::engine::{Closures, Environment, Stop, Trace, Value, with_heap};
use crate::rules::notation::Role;
use crate::{Binding, Expr, Failure, Form, Halt, Limit, Limits, Name};

/// Variables shown in one context.
const MOST_BINDINGS: usize = 8;
/// The bindings of an environment that are searched for variables to show.
const MOST_SEARCHED: usize = 256;
/// The parts of one value that are shown.
const MOST_VALUE_PARTS: usize = 40;
/// A step is made into a program of its own, `Step::alone`, only if its subject has at most this many nodes.
const LARGEST_ALONE: usize = 100;
/// The most variables that such a program may have to bind, with those inside its closures.
const MOST_CLOSED_VARIABLES: u32 = 20;

struct Recorder<'r> {
    rules: &'r Rules,
    /// The names in the program.
    mentioned: Vec<Name>,
    most_steps: u64,
    steps: Vec<Step>,
    /// The indices of the steps that have begun and not ended, outermost first.
    open: Vec<usize>,
}

impl<'r> Recorder<'r> {
    fn new(rules: &'r Rules, program: &Expr, limits: &Limits) -> Recorder<'r> {
        let mentioned = names(program);
        let most_steps = limits.derivation_steps;
        Recorder { rules, mentioned, most_steps, steps: Vec::new(), open: Vec::new() }
    }

    fn snapshot(&self, value: Value) -> Snapshot {
        Snapshot::of(value, &self.rules.compiled, &mut { MOST_VALUE_PARTS })
    }
}

impl<'a> Trace<'a> for Recorder<'_> {
    fn enter(&mut self, open: &[usize], context: Value<'a>, subject: Value<'a>) -> Result<(), Stop> {
        let index = self.steps.len();
        if index as u64 >= self.most_steps {
            return Err(Stop::Limit(Limit::Derivation));
        }
        // Until the parent concludes, it names the rules that are still possible, in case an error cuts it short.
        if let Some(parent) = self.open.last() {
            let parent = &mut self.steps[*parent];
            parent.premises.push(index);
            parent.rules =
                self.rules.non_raising(open).iter().map(|rule| self.rules[*rule].name.clone()).collect();
        }
        let env = if let Value::Env(env) = context { Some(env) } else { None };
        // Two kinds of variable are not shown. A name in brackets, such as `(calls)`, is the rules' own
        // bookkeeping. A predefined name that still holds its built-in value would stand in every line, so it is
        // shown only if the program mentions the name and the value can be printed.
        let is_built_in = |name: &Name, value: &Value| {
            let content = if let Value::Cell(cell) = value { cell.get() } else { *value };
            matches!(content, Value::Atom(_))
                && !(self.rules.compiled.spellings.has(content.tag()) && self.mentioned.contains(name))
                && self.rules.language().predefined.contains(name)
        };
        let mut visible = env
            .into_iter()
            .flat_map(|env| env.visible(MOST_SEARCHED))
            .filter(|(name, value)| !name.as_str().starts_with('(') && !is_built_in(name, value));
        let mut shown: Vec<_> =
            visible.by_ref().take(MOST_BINDINGS).map(|(name, v)| (name, self.snapshot(v))).collect();
        shown.reverse();
        self.open.push(index);
        // `rules` and `result` are placeholders until the judgment ends.
        self.steps.push(Step {
            rules: Vec::new(),
            helper: self.rules.compiled.constructors[subject.tag()].role == Role::Helper,
            context: shown,
            more_context: visible.next().is_some(),
            subject: self.snapshot(subject),
            result: Ok(Snapshot::List(Vec::new())),
            premises: Vec::new(),
            alone: if let Value::Expr(e) = subject {
                env.and_then(|env| {
                    close(e.clone(), env, &self.rules.compiled.closures, &mut { MOST_CLOSED_VARIABLES })
                })
            } else {
                None
            },
        });
        Ok(())
    }

    fn pass(&mut self, signal: Value<'a>) {
        if let Some(index) = self.open.pop() {
            self.steps[index].result = Ok(self.snapshot(signal));
        }
    }

    fn conclude(&mut self, rule: usize, result: Result<Value<'a>, Failure>) {
        let Some(index) = self.open.pop() else { return };
        self.steps[index].rules = vec![self.rules[rule].name.clone()];
        self.steps[index].result = result.map(|value| self.snapshot(value));
        // An error ends all the judgments around this one too.
        if let Err(kind) = result {
            self.open.drain(..).for_each(|outer| self.steps[outer].result = Err(kind));
        }
    }
}

/// A closed program that means what `e` means in `env`: `e` under a `let` for each free variable. `None` if a
/// value cannot be written as an expression. A recursive function uses up the `budget`, and so gives `None`
/// too.
fn close<'a>(e: Expr, env: &'a Environment<'a>, closures: &Closures, budget: &mut u32) -> Option<Expr> {
    if e.size() > LARGEST_ALONE || e.declarations().next().is_some() {
        return None;
    }
    let mut bindings = Vec::new();
    for name in free_variables(&e) {
        *budget = budget.checked_sub(1)?;
        let Value::Cell(cell) = env.find_near(name).ok()? else { return None };
        let init = match closures.parts(cell.get()) {
            Some((params, body, made)) => close(
                Form::Fun(params.items().filter_map(Value::name).collect(), body.clone()).into(),
                made,
                closures,
                budget,
            )?,
            None => cell.get().expr()?,
        };
        bindings.push(Binding { name, init });
    }
    Some(bindings.into_iter().rfold(e, |body, binding| Form::Let(vec![binding], body).into()))
}

impl Rules {
    /// The derivation of `program`. For one that fails, it ends at the rule that raised the error. For one that is not
    /// evaluated, it is that of its type.
    pub fn derive(&self, program: &Expr, limits: &Limits) -> Result<Derivation, Halt> {
        with_heap(|heap| {
            let mut machine = self.machine(heap, limits, Recorder::new(self, program, limits));
            self.drive(&mut machine, program)?;
            if machine.trace.steps.is_empty() {
                return self.derive_type(program, limits);
            }
            Ok(Derivation { steps: machine.trace.steps, typing: false })
        })
    }

    /// The derivation of the type of `program`. It writes types as the outcomes do.
    pub fn derive_type(&self, program: &Expr, limits: &Limits) -> Result<Derivation, Halt> {
        let check = self.type_check();
        let notation = check.map_or(&self.language().type_notation, |check| &check.notation);
        self.typing().derive(program, limits, notation, check.is_some_and(|check| check.has_annotations))
    }
}
