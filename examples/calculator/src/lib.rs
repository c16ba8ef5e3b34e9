//! An interpreter for the level `funs`, with 64-bit integers, over bigstep's syntax tree.

use std::collections::HashMap;
use std::rc::Rc;

use bigstep::{Answer, Expr, Form, Interpreter, Name, Op};

type Env = HashMap<Name, Value>;

#[derive(Clone)]
enum Value {
    Int(i64),
    Closure(Rc<(Vec<Name>, Expr, Env)>),
}

fn integer(e: &Expr, env: &Env) -> Option<i64> {
    if let Value::Int(n) = eval(e, env)? { Some(n) } else { None }
}

/// `None` is an error.
fn eval(e: &Expr, env: &Env) -> Option<Value> {
    match e.form() {
        Form::Num(n) => n.try_into().ok().map(Value::Int),
        Form::Var(x) => env.get(x).cloned(),
        Form::Binary(op, left, right) => {
            let a = integer(left, env)?;
            let b = integer(right, env)?;
            Some(Value::Int(match op {
                Op::Add => a + b,
                Op::Sub => a - b,
                Op::Mul => a * b,
                Op::Div => a.checked_div(b)?,
                Op::Eq => (a == b).into(),
                Op::Lt => (a < b).into(),
                _ => unreachable!("the level `funs` has no other operator"),
            }))
        }
        Form::If(cond, then, otherwise) => eval(if integer(cond, env)? != 0 { then } else { otherwise }, env),
        Form::Let(bindings, body) => {
            let mut inner = env.clone();
            for binding in bindings {
                inner.insert(binding.name, eval(&binding.init, env)?);
            }
            eval(body, &inner)
        }
        Form::Fun(params, body) => {
            Some(Value::Closure(Rc::new((params.to_vec(), body.clone(), env.clone()))))
        }
        Form::Call(callee, args) => {
            let Value::Closure(closure) = eval(callee, env)? else { return None };
            let (params, body, made) = &*closure;
            let mut inner = (params.len() == args.len()).then(|| made.clone())?;
            for (param, arg) in params.iter().zip(args) {
                inner.insert(*param, eval(arg, env)?);
            }
            eval(body, &inner)
        }
        _ => unreachable!("the level `funs` has no other form"),
    }
}

pub struct Calculator;

impl Interpreter for Calculator {
    type Input = Expr;

    fn run(&mut self, program: &Expr) -> Answer {
        match eval(program, &Env::new()) {
            Some(Value::Int(n)) => n.into(),
            Some(Value::Closure(_)) => Answer::Function,
            None => Answer::Error(None),
        }
    }
}
