//! The values of the tree walker, and the cells that hold them.

use bigstep_spec::{ErrorKind, Expr, Int, Name};

use crate::env::{Cell, Env};

#[derive(Clone)]
pub enum Value<'p> {
    Int(Int),
    Closure { params: &'p [Name], body: &'p Expr, made: Env },
}

impl Value<'_> {
    pub fn int(self) -> Result<Int, ErrorKind> {
        if let Value::Int(n) = self { Ok(n) } else { Err(ErrorKind::NotANumber) }
    }
}

#[derive(Default)]
pub struct Store<'p>(pub Vec<Value<'p>>);

impl<'p> Store<'p> {
    pub fn allocate(&mut self, value: Value<'p>) -> Cell {
        self.0.push(value);
        self.0.len() - 1
    }
}
