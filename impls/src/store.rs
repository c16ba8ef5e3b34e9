//! The values of the tree walker, and the cells that hold them.

use std::rc::Rc;

use bigstep_spec::{ErrorKind, Expr, Int, Name};

use crate::env::{Cell, Env};

/// An integer is `Small` if it fits a machine word, as nearly all do. That keeps a value at two words, which is
/// much quicker to hand on than a larger one. `'p` is the lifetime of the program's tree.
#[derive(Clone)]
pub enum Value<'p> {
    Small(i64),
    Large(Rc<Int>),
    Closure(Rc<Closure<'p>>),
}

pub struct Closure<'p> {
    pub params: &'p [Name],
    pub body: &'p Expr,
    /// The environment in which the function was made.
    pub made: Env,
}

impl Value<'_> {
    #[inline]
    pub fn of(n: &Int) -> Self {
        i64::try_from(n).map_or_else(|_| Value::Large(Rc::new(n.clone())), Value::Small)
    }

    pub fn int(self) -> Result<Int, ErrorKind> {
        match self {
            Value::Small(n) => Ok(n.into()),
            Value::Large(n) => Ok(Rc::unwrap_or_clone(n)),
            Value::Closure(_) => Err(ErrorKind::NotANumber),
        }
    }
}

/// The content of each cell. A `Cell` is an index into this list.
#[derive(Default)]
pub struct Store<'p>(pub Vec<Value<'p>>);

impl<'p> Store<'p> {
    pub fn allocate(&mut self, value: Value<'p>) -> Cell {
        self.0.push(value);
        self.0.len() - 1
    }
}
