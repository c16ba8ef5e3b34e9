//! An interpreter with environments and a store. `Scoping` says which environment a function's body sees.

use std::marker::PhantomData;
use std::rc::Rc;

use bigstep_spec::{ErrorKind, Expr, Form, Op, Outcome, deep};

use crate::env::{Cell, Env};
use crate::runtime::{Fuel, Stop, UNKNOWN, operate, outcome};
use crate::scoping::{Call, Scoping};
use crate::store::{Closure, Store, Value};

/// Ends an endless recursion before its stack is large. No program that the harness sends goes as deep.
const MOST_OPEN_CALLS: usize = 10_000;

/// A tree of fewer nodes cannot fill the stack, unless it calls a function.
const SHALLOW: usize = 32;

struct Walker<'p, S> {
    store: Store<'p>,
    /// A stack with the cells of the arguments that have been evaluated, for the calls that have not begun.
    arguments: Vec<Cell>,
    /// The work that the run may still do. Each node that is evaluated costs one unit.
    fuel: Fuel,
    open_calls: usize,
    scoping: PhantomData<S>,
}

pub fn run<S: Scoping>(program: &Expr) -> Option<Outcome> {
    let mut walker = Walker {
        store: Store(Vec::with_capacity(32)),
        arguments: Vec::with_capacity(8),
        fuel: Fuel::default(),
        open_calls: 0,
        scoping: PhantomData::<S>,
    };
    outcome(walker.eval(program, &Env::default()).map(|value| value.int().ok()))
}

/// The result of `op`, or `None` if the divisor is zero or the result does not fit a machine word.
#[inline(always)]
fn in_a_word(op: Op, a: i64, b: i64) -> Option<i64> {
    match op {
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b),
        Op::Div => a.checked_div(b),
        Op::Eq => Some((a == b).into()),
        Op::Lt => Some((a < b).into()),
        Op::Gt => Some((a > b).into()),
        _ => unreachable!("{UNKNOWN}"),
    }
}

impl<'p, S: Scoping> Walker<'p, S> {
    #[inline(always)]
    fn eval(&mut self, e: &'p Expr, env: &Env) -> Result<Value<'p>, Stop> {
        self.fuel.burn(1)?;
        match e.form() {
            Form::Num(n) => Ok(Value::of(n)),
            Form::Var(name) => Ok(self.store.0[env.lookup(*name)?].clone()),
            _ if e.size() > SHALLOW => deep(|| self.compound(e, env)),
            _ => self.compound(e, env),
        }
    }

    /// Evaluates a node that is neither a literal nor a variable.
    fn compound(&mut self, e: &'p Expr, env: &Env) -> Result<Value<'p>, Stop> {
        match e.form() {
            Form::Fun(params, body) => {
                Ok(Value::Closure(Rc::new(Closure { params, body, made: env.clone() })))
            }
            Form::Binary(op, left, right) => {
                let left = self.eval(left, env)?;
                let right = self.eval(right, env)?;
                if let (Value::Small(a), Value::Small(b)) = (&left, &right)
                    && let Some(n) = in_a_word(*op, *a, *b)
                {
                    return Ok(Value::Small(n));
                }
                Ok(Value::of(&operate(*op, left.int()?, right.int()?)?))
            }
            Form::If(condition, yes, no) => {
                let is_false = match self.eval(condition, env)? {
                    Value::Small(n) => n == 0,
                    other => other.int()?.is_zero(),
                };
                self.eval(if is_false { no } else { yes }, env)
            }
            Form::Let(bindings, body) => {
                let mut inner = env.clone();
                for binding in bindings {
                    let value = self.eval(&binding.init, env)?;
                    inner = inner.declare(binding.name, self.store.allocate(value));
                }
                self.eval(body, &inner)
            }
            Form::Letrec(bindings, body) => {
                // Each initialiser is a `fun`, and making a closure allocates no cell. So the functions land in
                // the next cells in order, and their names can be declared first.
                let cells = self.store.0.len()..;
                let inner =
                    bindings.iter().zip(cells).fold(env.clone(), |env, (b, cell)| env.declare(b.name, cell));
                for binding in bindings {
                    let function = self.eval(&binding.init, &inner)?;
                    self.store.allocate(function);
                }
                self.eval(body, &inner)
            }
            Form::Call(callee, args) => self.call(callee, args, env),
            Form::Assign(name, value) => {
                let value = self.eval(value, env)?;
                self.store.0[env.lookup(*name)?] = value.clone();
                Ok(value)
            }
            Form::Seq(first, second) => self.eval(first, env).and_then(|_| self.eval(second, env)),
            _ => unreachable!("{UNKNOWN}"),
        }
    }

    fn call(&mut self, callee: &'p Expr, args: &'p [Expr], caller: &Env) -> Result<Value<'p>, Stop> {
        let function = self.eval(callee, caller)?;
        for arg in args {
            let value = self.eval(arg, caller)?;
            self.arguments.push(self.store.allocate(value));
        }
        let Value::Closure(closure) = &function else {
            return Err(ErrorKind::NotAFunction.into());
        };
        let Closure { params, body, made } = &**closure;
        if params.len() != args.len() {
            return Err(ErrorKind::ArityMismatch.into());
        }
        let outer = S::body_env(Call { callee, function: &function, made, caller }, &mut self.store);
        let cells = self.arguments.drain(self.arguments.len() - args.len()..);
        let inner = outer.declare_all(params.iter().copied().zip(cells));
        self.open_calls += 1;
        let result = if self.open_calls > MOST_OPEN_CALLS {
            Err(Stop::OutOfFuel)
        } else {
            deep(|| self.eval(body, &inner))
        };
        self.open_calls -= 1;
        result
    }
}
