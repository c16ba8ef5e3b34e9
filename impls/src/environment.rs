//! An interpreter of the core after the environment semantics in F. Pfenning's *Supplementary Notes on Static
//! and Dynamic Semantics*, in which no name is declared twice.
//!
//! Bound variables are first renamed apart. After that an environment is a plain table, and the question
//! of which binding hides which never comes up.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use bigstep_spec::{ErrorKind, Expr, Form, Int, Name, Outcome, deep};

use crate::runtime::{Fuel, Stop, UNKNOWN, operate, outcome};

/// Gives `None` if the program runs out of fuel, of which each evaluated node takes one unit.
pub fn run(program: &Expr) -> Option<Outcome> {
    let mut count = 0;
    let mut fresh = |_| {
        count += 1;
        numbered(count)
    };
    run_renamed(&rename_apart(program, &mut Vec::new(), &mut fresh))
}

/// A name that no program can spell.
fn numbered(number: usize) -> Name {
    thread_local!(static NAMES: RefCell<Vec<Name>> = RefCell::default());
    NAMES.with_borrow_mut(|names| {
        names.extend((names.len()..=number).map(|n| Name::new(&format!("#{n}"))));
        names[number]
    })
}

/// Gives every binder a `fresh` name. `renamed` holds the old and new names of those in scope.
pub fn rename_apart(e: &Expr, renamed: &mut Vec<(Name, Name)>, fresh: &mut dyn FnMut(Name) -> Name) -> Expr {
    let outer = renamed.len();
    let rebuilt = e.map(|index, child| {
        // The children from this index on see the node's binders.
        if index == e.scope_start() {
            renamed.extend(e.binders().into_iter().map(|name| (name, fresh(name))));
        }
        rename_apart(child, renamed, fresh)
    });
    // `with_names` changes only the names that this node itself binds, reads or assigns.
    let result = rebuilt
        .with_names(|name| renamed.iter().rfind(|(old, _)| *old == name).map_or(name, |(_, new)| *new));
    renamed.truncate(outer);
    result
}

/// From each name to the index of its cell.
type Table = Rc<HashMap<Name, usize>>;

#[derive(Clone)]
enum Value<'p> {
    Int(Int),
    /// The parameters, the body, and the table of the place where the function was made.
    Closure(&'p [Name], &'p Expr, Table),
}

impl Value<'_> {
    fn int(self) -> Result<Int, ErrorKind> {
        if let Value::Int(n) = self { Ok(n) } else { Err(ErrorKind::NotANumber) }
    }
}

struct Evaluator<'p> {
    cells: Vec<Value<'p>>,
    fuel: Fuel,
}

pub fn run_renamed(program: &Expr) -> Option<Outcome> {
    let mut evaluator = Evaluator { cells: Vec::new(), fuel: Fuel::default() };
    outcome(evaluator.eval(program, &Table::default()).map(|value| value.int().ok()))
}

impl<'p> Evaluator<'p> {
    /// `table` with one more entry for each name. The names get the next cells, which the caller has to fill.
    fn assume(&self, table: &Table, names: &[Name]) -> Table {
        Rc::new(
            table
                .iter()
                .map(|(name, cell)| (*name, *cell))
                .chain(names.iter().copied().zip(self.cells.len()..))
                .collect(),
        )
    }

    fn all(&mut self, es: impl Iterator<Item = &'p Expr>, table: &Table) -> Result<Vec<Value<'p>>, Stop> {
        es.map(|e| self.eval(e, table)).collect()
    }

    /// Evaluates `body` with each of `names` in a new cell that holds its value.
    fn enter(
        &mut self,
        table: &Table,
        names: &[Name],
        values: Vec<Value<'p>>,
        body: &'p Expr,
    ) -> Result<Value<'p>, Stop> {
        let inner = self.assume(table, names);
        self.cells.extend(values);
        self.eval(body, &inner)
    }

    fn eval(&mut self, e: &'p Expr, table: &Table) -> Result<Value<'p>, Stop> {
        self.fuel.burn(1)?;
        let cell = |name| table.get(name).copied().ok_or(ErrorKind::UnboundVariable);
        deep(|| match e.form() {
            Form::Num(n) => Ok(Value::Int(n.clone())),
            Form::Var(name) => Ok(self.cells[cell(name)?].clone()),
            Form::Fun(params, body) => Ok(Value::Closure(params, body, table.clone())),
            Form::Binary(op, left, right) => {
                let left = self.eval(left, table)?;
                let right = self.eval(right, table)?;
                operate(*op, left.int()?, right.int()?).map(Value::Int)
            }
            Form::If(condition, yes, no) => match self.eval(condition, table)?.int()? {
                n if n.is_zero() => self.eval(no, table),
                _ => self.eval(yes, table),
            },
            Form::Let(bindings, body) => {
                let values = self.all(bindings.iter().map(|b| &b.init), table)?;
                self.enter(table, &e.binders(), values, body)
            }
            Form::Letrec(bindings, body) => {
                // Evaluating a `fun` makes no cell, so `enter` gives the names the very cells that the
                // functions expect.
                let functions =
                    self.all(bindings.iter().map(|b| &b.init), &self.assume(table, &e.binders()))?;
                self.enter(table, &e.binders(), functions, body)
            }
            Form::Call(callee, args) => match (self.eval(callee, table)?, self.all(args.iter(), table)?) {
                (Value::Int(_), _) => Err(ErrorKind::NotAFunction.into()),
                (Value::Closure(params, ..), values) if params.len() != values.len() => {
                    Err(ErrorKind::ArityMismatch.into())
                }
                (Value::Closure(params, body, made), values) => self.enter(&made, params, values, body),
            },
            Form::Assign(name, value) => {
                let value = self.eval(value, table)?;
                self.cells[cell(name)?] = value.clone();
                Ok(value)
            }
            Form::Seq(first, second) => self.eval(first, table).and_then(|_| self.eval(second, table)),
            _ => unreachable!("{UNKNOWN}"),
        })
    }
}
