//! A tree walker over a chain of mutable scopes, as many learners write one, with a branch for each slip.
//!
//! A slip is the switch for one planted fault, and `list.rs` has a program that shows each. With no slip the
//! walker is right. Fuel bounds the work of a run, since a slip can make a program run for ever.

use std::collections::HashMap;

use bigstep_spec::{Binding, ErrorKind, Expr, Form, Int, Name, Outcome, deep};

use super::operators;
use super::slip::Slip::{self, *};
use super::slip::Slips;
use crate::runtime::{Fuel, Stop, UNKNOWN, outcome};

/// The variables of one scope.
type Bindings = Vec<(Name, Cell)>;
/// An index into `Walker::scopes`.
type Env = usize;
/// An index into `Walker::cells`.
type Cell = usize;

#[derive(Clone)]
enum Value<'p> {
    Int(Int),
    /// The parameters, the body, and the environment in which the function was made.
    Closure(&'p [Name], &'p Expr, Env),
    /// An expression that is evaluated anew each time that its variable is read.
    Delayed(&'p Expr, Env),
    /// What a cell holds before its variable has a value.
    Unset,
}

impl Value<'_> {
    fn int(self) -> Result<Int, ErrorKind> {
        if let Value::Int(n) = self { Ok(n) } else { Err(ErrorKind::NotANumber) }
    }
}

struct Walker<'p> {
    slips: Slips,
    fuel: Fuel,
    /// Each scope has its variables, and the scope around it.
    scopes: Vec<(Bindings, Option<Env>)>,
    cells: Vec<Value<'p>>,
    /// By the address of a node, the cell or the environment that a slip reuses where a new one is due.
    cached: HashMap<*const Expr, usize>,
}

pub(super) fn run(program: &Expr, slips: Slips) -> Option<Outcome> {
    // These two slips tell nodes apart by their addresses. A generated tree may have one node in two places, so
    // the program is written out and read again.
    let by_address = slips.has(OneCellForEachLet) || slips.has(OneClosureForEachFun);
    let program = &if by_address { program.to_string().parse().ok()? } else { program.clone() };
    let mut walker =
        Walker { slips, fuel: Fuel(300_000), scopes: Vec::new(), cells: Vec::new(), cached: HashMap::new() };
    let env = walker.scope(Vec::new(), None);
    outcome(walker.eval(program, env).map(|value| value.int().ok()))
}

impl<'p> Walker<'p> {
    fn has(&self, slip: Slip) -> bool {
        self.slips.has(slip)
    }

    fn scope(&mut self, variables: Vec<(Name, Cell)>, outer: Option<Env>) -> Env {
        self.scopes.push((variables, outer));
        self.scopes.len() - 1
    }

    /// A new scope inside `env` with the `variables`. With `in_place`, they are added to `env` itself.
    fn enter(&mut self, env: Env, variables: Vec<(Name, Cell)>, in_place: bool) -> Result<Env, Stop> {
        if in_place || self.has(Flat) {
            self.scopes[env].0.retain(|(old, _)| variables.iter().all(|(new, _)| new != old));
            self.scopes[env].0.extend(variables);
            return Ok(env);
        } else if [LetWritesTable, ParametersWriteTable, AssignWritesTable]
            .into_iter()
            .any(|slip| self.has(slip))
        {
            // With these slips an environment is one table that each new scope copies. The construct that the
            // slip names forgets the copy, and writes in place.
            let copy = self.visible(env).map(|all| self.scope(all, None))?;
            return self.enter(copy, variables, true);
        }
        Ok(self.scope(variables, Some(env)))
    }

    fn cell(&mut self, value: Value<'p>) -> Cell {
        self.cells.push(value);
        self.cells.len() - 1
    }

    /// Every variable in scope, innermost first. A `None` ends each scope, so that an empty one costs fuel too.
    fn variables(&self, env: Env) -> impl Iterator<Item = Option<(Name, Cell)>> {
        let chain = std::iter::successors(Some(env), |env| self.scopes[*env].1);
        chain.flat_map(|env| self.scopes[env].0.iter().copied().map(Some).chain([None]))
    }

    /// The innermost variable of each name.
    fn visible(&mut self, env: Env) -> Result<Vec<(Name, Cell)>, Stop> {
        self.fuel.burn(self.variables(env).count())?;
        let mut seen = std::collections::HashSet::new();
        Ok(self.variables(env).flatten().filter(|(name, _)| seen.insert(*name)).collect())
    }

    fn lookup(&mut self, name: Name, env: Env) -> Result<Option<Cell>, Stop> {
        let mut searched = 0;
        let mut cells = self
            .variables(env)
            .inspect(|_| searched += 1)
            .flatten()
            .filter(|(x, _)| *x == name)
            .map(|(_, cell)| cell);
        let first = cells.next();
        let cell = cells.take(if self.has(OutermostWins) { usize::MAX } else { 0 }).last().or(first);
        // Eight entries of the search cost as much fuel as one step.
        self.fuel.burn(searched / 8).map(|()| cell)
    }

    fn read(&mut self, name: Name, env: Env) -> Result<Value<'p>, Stop> {
        match self.lookup(name, env)?.map(|cell| self.cells[cell].clone()) {
            None if self.has(UnboundIsZero) => Ok(Value::Int(Int::ZERO)),
            None | Some(Value::Unset) => Err(ErrorKind::UnboundVariable.into()),
            Some(Value::Delayed(e, env)) => self.eval(e, env),
            Some(value) => Ok(value),
        }
    }

    fn eval(&mut self, e: &'p Expr, env: Env) -> Result<Value<'p>, Stop> {
        // A step costs more under dynamic scope, where each open call makes the chain of scopes longer.
        self.fuel.burn(if self.has(Dynamic) { 4 } else { 1 })?;
        deep(|| match e.form() {
            Form::Num(n) => Ok(Value::Int(operators::literal(n, self.slips))),
            Form::Var(name) => self.read(*name, env),
            Form::Binary(op, left, right) => {
                let late = self.has(LeftReadLate) && matches!(left.form(), Form::Var(_));
                let (a, b) = if late || self.has(RightToLeft) || self.has(OperandsRightToLeft) {
                    let b = self.eval(right, env)?;
                    (self.eval(left, env)?, b)
                } else {
                    (self.eval(left, env)?, self.eval(right, env)?)
                };
                operators::apply(*op, a.int()?, b.int()?, right, self.slips).map(Value::Int)
            }
            Form::If(condition, yes, no) => {
                let condition = self.eval(condition, env)?;
                let both = if self.has(BothBranches) {
                    Some((self.eval(yes, env)?, self.eval(no, env)?))
                } else {
                    None
                };
                let truth = match condition {
                    Value::Closure(..) if self.has(FunctionIsTrue) => true,
                    value => operators::is_true(&value.int()?, self.slips),
                };
                match both {
                    Some((yes, no)) => Ok(if truth { yes } else { no }),
                    None => self.eval(if truth { yes } else { no }, env),
                }
            }
            Form::Let(bindings, body) => self.declare(bindings, env).and_then(|inner| self.eval(body, inner)),
            Form::Letrec(bindings, body) => {
                self.declare_recursive(bindings, env).and_then(|inner| self.eval(body, inner))
            }
            Form::Fun(params, body) => Ok(Value::Closure(params, body, self.capture(params, body, env)?)),
            Form::Call(callee, args) => self.call(callee, args, env),
            Form::Assign(name, value) => {
                self.eval(value, env).and_then(|value| self.assign(*name, value, env))
            }
            Form::Seq(_, second) if self.has(SeqSkipsFirst) => self.eval(second, env),
            Form::Seq(first, second) => {
                let first = self.eval(first, env)?;
                let second = self.eval(second, env)?;
                Ok(if self.has(SeqGivesFirst) { first } else { second })
            }
            _ => unreachable!("{UNKNOWN}"),
        })
    }

    /// The cell for an initialiser or an argument. With `lazy`, `e` is not evaluated yet. With `aliases`, an
    /// `e` that is a variable gives its own cell in place of a new one.
    fn bound(&mut self, e: &'p Expr, env: Env, lazy: bool, aliases: bool) -> Result<Cell, Stop> {
        let value = if lazy || self.has(ByName) { Value::Delayed(e, env) } else { self.eval(e, env)? };
        match e.form() {
            Form::Var(name) if aliases => Ok(self.lookup(*name, env)?.unwrap_or_else(|| self.cell(value))),
            _ => Ok(self.cell(value)),
        }
    }

    fn declare(&mut self, bindings: &'p [Binding], env: Env) -> Result<Env, Stop> {
        let mut order: Vec<&Binding> = bindings.iter().collect();
        if self.has(RightToLeft) {
            order.reverse();
        }
        // The table is copied before the initialisers run, so the body does not see the names that they add to it.
        let copies = self.has(ParametersWriteTable) || self.has(AssignWritesTable);
        let outer = if copies { self.enter(env, Vec::new(), false)? } else { env };
        let mut variables = Vec::new();
        let mut seen_by_init = env;
        for Binding { name, init } in order {
            let mut cell = if self.has(RecursiveLet) {
                let cell = self.cell(Value::Unset);
                let with_itself = self.scope(vec![(*name, cell)], Some(seen_by_init));
                self.cells[cell] = self.eval(init, with_itself)?;
                cell
            } else {
                let env = if self.has(InitialiserSeesNothing) {
                    self.scope(Vec::new(), None)
                } else {
                    seen_by_init
                };
                self.bound(init, env, self.has(LazyLet), self.has(BindingAliases))?
            };
            if self.has(OneCellForEachLet) {
                let shared = *self.cached.entry(init).or_insert(cell);
                self.cells.swap(shared, cell);
                cell = shared;
            }
            if self.has(SequentialLet) {
                seen_by_init = self.scope(vec![(*name, cell)], Some(seen_by_init));
            }
            variables.push((*name, cell));
        }
        self.enter(outer, variables, self.has(LetLeaks) || self.has(LetWritesTable))
    }

    fn declare_recursive(&mut self, bindings: &'p [Binding], mut env: Env) -> Result<Env, Stop> {
        if self.has(LetrecIsLet) {
            return self.declare(bindings, env);
        }
        for group in bindings.chunks(if self.has(LetrecSequential) { 1 } else { bindings.len() }) {
            let variables: Vec<_> =
                group.iter().map(|binding| (binding.name, self.cell(Value::Unset))).collect();
            env = self.enter(env, variables.clone(), false)?;
            for (binding, (_, cell)) in group.iter().zip(variables) {
                self.cells[cell] = self.eval(&binding.init, env)?;
            }
        }
        Ok(env)
    }

    /// The environment that a new closure keeps.
    fn capture(&mut self, params: &[Name], body: &'p Expr, env: Env) -> Result<Env, Stop> {
        Ok(if self.has(ClosureCopies) {
            let mut variables = self.visible(env)?;
            for (_, cell) in &mut variables {
                if !matches!(self.cells[*cell], Value::Unset) {
                    *cell = self.cell(self.cells[*cell].clone());
                }
            }
            self.scope(variables, None)
        } else if self.has(CaptureSkipsMiddle) {
            // Each inner function is replaced by a literal, so the variables that only those use are not kept.
            let shallow = super::optimiser::everywhere(body, &|e| {
                matches!(e.form(), Form::Fun(..)).then(|| Expr::num(0))
            });
            let used = crate::substitution::free(&shallow);
            let mut variables = self.visible(env)?;
            variables.retain(|(name, _)| used.contains(name));
            self.scope(variables, None)
        } else if self.has(SharedParameters) {
            let variables = params.iter().map(|name| (*name, self.cell(Value::Unset))).collect();
            self.scope(variables, Some(env))
        } else if self.has(OneClosureForEachFun) {
            *self.cached.entry(body).or_insert(env)
        } else {
            env
        })
    }

    /// The cells of the arguments. Only `ArgumentsSeeParameters` needs `params`, which is empty if no function
    /// is known.
    fn arguments(&mut self, args: &'p [Expr], params: &[Name], mut env: Env) -> Result<Vec<Cell>, Stop> {
        let backwards = self.has(RightToLeft) || self.has(ArgumentsRightToLeft);
        let mut cells = vec![0; args.len()];
        for index in (0..args.len()).map(|index| if backwards { args.len() - 1 - index } else { index }) {
            cells[index] = self.bound(&args[index], env, false, self.has(ParameterAliases))?;
            if let Some(param) = params.get(index)
                && self.has(ArgumentsSeeParameters)
            {
                env = self.scope(vec![(*param, cells[index])], Some(env));
            }
        }
        if self.has(ArgumentsReversed) {
            cells.reverse();
        }
        if self.has(FourRegisters) && cells.len() > 5 {
            // The arguments that go on the stack are read from the wrong end.
            cells[4..].reverse();
        }
        Ok(cells)
    }

    fn call(&mut self, callee: &'p Expr, args: &'p [Expr], caller: Env) -> Result<Value<'p>, Stop> {
        let callee_last = self.has(RightToLeft) || self.has(CalleeLast);
        let early = if callee_last { Some(self.arguments(args, &[], caller)?) } else { None };
        let function = self.eval(callee, caller)?;
        let (params, made) =
            if let Value::Closure(params, _, made) = function { (params, made) } else { (&[][..], caller) };
        let cells = match early {
            Some(cells) => cells,
            None => self.arguments(args, params, if self.has(ArgumentsInClosure) { made } else { caller })?,
        };
        let Value::Closure(_, body, _) = function else { return Err(ErrorKind::NotAFunction.into()) };
        let excused = self.has(ArityUnchecked) || (self.has(ExtraArguments) && cells.len() > params.len());
        if cells.len() != params.len() && !excused {
            return Err(ErrorKind::ArityMismatch.into());
        }
        let variables: Vec<(Name, Cell)> = params.iter().copied().zip(cells).collect();
        // Makes a scope in which the variables of `over` hide those of `under`.
        let merged =
            |this: &mut Self, over, under| this.visible(over).map(|all| this.scope(all, Some(under)));
        let outer = match () {
            () if self.has(Dynamic) => caller,
            () if self.has(ParametersOnly) => self.scope(Vec::new(), None),
            () if self.has(CallerShadows) => merged(self, caller, made)?,
            () if self.has(ClosureThenCaller) => merged(self, made, caller)?,
            () => made,
        };
        let inner = if self.has(SharedParameters) {
            for ((_, shared), (_, cell)) in self.scopes[made].0.iter().zip(variables) {
                self.cells[*shared] = self.cells[cell].clone();
            }
            made
        } else if self.has(ClosureShadowsParameters) {
            let of_call = self.scope(variables, None);
            merged(self, made, of_call)?
        } else {
            self.enter(outer, variables, self.has(ParametersLeak) || self.has(ParametersWriteTable))?
        };
        self.eval(body, inner)
    }

    fn assign(&mut self, name: Name, value: Value<'p>, env: Env) -> Result<Value<'p>, Stop> {
        let found = self.lookup(name, env)?;
        if self.has(AssignMakesLocal)
            || self.has(AssignWritesTable)
            || (self.has(AssignStaysLocal) && found.is_some())
        {
            let cell = self.cell(value.clone());
            self.enter(env, vec![(name, cell)], true)?;
            return Ok(value);
        }
        let old = std::mem::replace(&mut self.cells[found.ok_or(ErrorKind::UnboundVariable)?], value.clone());
        Ok(match old {
            Value::Int(_) | Value::Closure(..) if self.has(AssignGivesOld) => old,
            _ if self.has(AssignGivesZero) => Value::Int(Int::ZERO),
            _ => value,
        })
    }
}
