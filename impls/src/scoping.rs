//! Four answers to one question: besides its parameters, what does the body of a function see? The interpreter
//! in `walker.rs` asks it at each call.

use bigstep_spec::{Expr, Form};

use crate::env::Env;
use crate::store::{Store, Value};

/// One call of a function. `'p` is the lifetime of the program's tree.
pub struct Call<'c, 'p> {
    /// The expression before the arguments, whose value is `function`.
    pub callee: &'p Expr,
    pub function: &'c Value<'p>,
    /// The environment where the function was made.
    pub made: &'c Env,
    /// The environment where the call stands.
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
        // `visible` leaves out the declarations that others hide, so a deep recursion does not slow each lookup.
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

/// The functions that were in scope where the function was written, and the caller's other variables.
pub struct Mixed;

impl Scoping for Mixed {
    fn body_env(call: Call, store: &mut Store) -> Env {
        let holds_function = |(_, cell): &(_, usize)| matches!(store.0[*cell], Value::Closure(_));
        // A later declaration hides an earlier one, so those functions win over the caller's variables.
        Env::default().declare_all(call.caller.visible().chain(call.made.visible().filter(holds_function)))
    }
}
