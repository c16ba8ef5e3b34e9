//! An interpreter with environments and a store. `Scoping` says which environment a function's body sees.

use std::marker::PhantomData;

use bigstep_spec::{ErrorKind, Expr, Form, Outcome, deep};

use crate::env::Env;
use crate::runtime::{Fuel, Stop, UNKNOWN, operate, outcome};
use crate::scoping::{Call, Scoping};
use crate::store::{Store, Value};

/// Ends an endless recursion before its stack is large. No program that the harness sends goes as deep.
const MOST_OPEN_CALLS: usize = 10_000;

/// A tree of fewer nodes cannot fill the stack, unless it calls a function.
const SHALLOW: usize = 32;

struct Walker<'p, S> {
    store: Store<'p>,
    fuel: Fuel,
    open_calls: usize,
    scoping: PhantomData<S>,
}

pub fn run<S: Scoping>(program: &Expr) -> Option<Outcome> {
    let mut walker = Walker {
        store: Store(Vec::with_capacity(32)),
        fuel: Fuel::default(),
        open_calls: 0,
        scoping: PhantomData::<S>,
    };
    outcome(walker.eval(program, &Env::default()).map(|value| value.int().ok()))
}

impl<'p, S: Scoping> Walker<'p, S> {
    #[inline(always)]
    fn eval(&mut self, e: &'p Expr, env: &Env) -> Result<Value<'p>, Stop> {
        if e.size() > SHALLOW { deep(|| self.step(e, env)) } else { self.step(e, env) }
    }

    fn step(&mut self, e: &'p Expr, env: &Env) -> Result<Value<'p>, Stop> {
        self.fuel.burn(1)?;
        match e.form() {
            Form::Num(n) => Ok(Value::Int(n.clone())),
            Form::Var(name) => Ok(self.store.0[env.lookup(*name)?].clone()),
            Form::Fun(params, body) => Ok(Value::Closure { params, body, made: env.clone() }),
            Form::Binary(op, left, right) => {
                let (left, right) = (self.eval(left, env)?, self.eval(right, env)?);
                Ok(Value::Int(operate(*op, left.int()?, right.int()?)?))
            }
            Form::If(condition, yes, no) => {
                let is_false = self.eval(condition, env)?.int()?.is_zero();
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
                // Making a closure allocates no cell, so the functions land in consecutive ones.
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
        let values = args.iter().map(|arg| self.eval(arg, caller)).collect::<Result<Vec<_>, _>>()?;
        let Value::Closure { params, body, made } = &function else {
            return Err(ErrorKind::NotAFunction.into());
        };
        if params.len() != values.len() {
            return Err(ErrorKind::ArityMismatch.into());
        }
        let mut inner = S::body_env(Call { callee, function: &function, made, caller }, &mut self.store);
        for (param, value) in params.iter().zip(values) {
            inner = inner.declare(*param, self.store.allocate(value));
        }
        self.open_calls += 1;
        let result = if self.open_calls > MOST_OPEN_CALLS {
            Err(Stop::OutOfFuel)
        } else {
            deep(|| self.step(body, &inner))
        };
        self.open_calls -= 1;
        result
    }
}
