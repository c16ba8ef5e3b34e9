//! Four answers to one question: besides its parameters, what does the body of a function see?

use bigstep_spec::{Expr, Form};

use crate::env::Env;
use crate::store::{Store, Value};

pub struct Call<'c, 'p> {
    pub callee: &'p Expr,
    pub function: &'c Value<'p>,
    /// The environment where the function was made.
    pub made: &'c Env,
    pub caller: &'c Env,
}

pub trait Scoping {
    fn body_env<'p>(call: Call<'_, 'p>, store: &mut Store<'p>) -> Env;
}

/// What was in scope where the function was written.
pub struct Lexical;

impl Scoping for Lexical {
    fn body_env(call: Call, _: &mut Store) -> Env {
        call.made.clone()
    }
}

/// Whatever the caller sees.
pub struct Dynamic;

impl Scoping for Dynamic {
    fn body_env(call: Call, _: &mut Store) -> Env {
        // Without the hidden declarations, a deep recursion does not make each lookup longer.
        Env::default().declare_all(call.caller.visible())
    }
}

/// As `Lexical`, and the function itself under the name through which it was called.
pub struct SelfCall;

impl Scoping for SelfCall {
    fn body_env<'p>(call: Call<'_, 'p>, store: &mut Store<'p>) -> Env {
        match call.callee.form() {
            Form::Var(name) => call.made.clone().declare(*name, store.allocate(call.function.clone())),
            _ => call.made.clone(),
        }
    }
}

/// The functions that were in scope where it was written, and the caller's other variables.
pub struct Mixed;

impl Scoping for Mixed {
    fn body_env(call: Call, store: &mut Store) -> Env {
        let holds_function = |(_, cell): &(_, usize)| matches!(store.0[*cell], Value::Closure(_));
        Env::default().declare_all(call.caller.visible().chain(call.made.visible().filter(holds_function)))
    }
}
