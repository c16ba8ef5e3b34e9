//! Ways of watching a run without keeping its derivation.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::engine::{Stop, Trace, Value};
use crate::{ErrorKind, Expr, Form, Int};

/// Counts the uses of each rule.
pub(super) struct Uses<'a> {
    pub counts: Vec<u32>,
    pub open: Vec<&'a [usize]>,
}

impl<'a> Trace<'a> for Uses<'a> {
    fn enter(&mut self, open: &'a [usize], _: Value, _: Value) -> Result<(), Stop> {
        self.open.push(open);
        Ok(())
    }

    fn conclude(&mut self, rule: usize, result: Result<Value, ErrorKind>) {
        self.counts[rule] += 1;
        if result.is_ok() {
            self.open.pop();
        }
    }
}

/// Collects the integers that expressions give.
#[derive(Default)]
pub(super) struct Results<'a> {
    pub found: Vec<(Expr, Int)>,
    open: Vec<Value<'a>>,
}

impl<'a> Trace<'a> for Results<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.open.push(subject);
        Ok(())
    }

    fn conclude(&mut self, _: usize, result: Result<Value, ErrorKind>) {
        if let (Some(Value::Expr(e)), Some(n)) = (self.open.pop(), result.ok().and_then(Value::int)) {
            self.found.push((e.clone(), n));
        }
    }
}

/// Finds two operands, initialisers or arguments of one node, the callee included, of which one writes a
/// cell that the other reads or writes. Without such a pair, every order gives the same value.
#[derive(Default)]
pub(super) struct Races<'a> {
    pub found: bool,
    clock: u32,
    /// Each open judgment: its expression, when it began, and the times of its earlier unordered siblings.
    open: Vec<(Option<&'a Expr>, u32, std::ops::Range<u32>)>,
    accesses: FxHashMap<*const Cell<Value<'a>>, Vec<(u32, bool)>>,
}

impl<'a> Trace<'a> for Races<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.clock += 1;
        let e = if let Value::Expr(e) = subject { Some(e) } else { None };
        let parent = self.open.iter().rev().find_map(|(e, began, _)| Some(((*e)?, *began)));
        let siblings = e.zip(parent).and_then(|(e, (parent, began))| {
            let unordered = match parent.form() {
                Form::Binary(..) | Form::Call(..) => usize::MAX,
                _ => parent.scope_start(),
            };
            parent.children().take(unordered).any(|child| std::ptr::eq(child, e)).then_some(began..self.clock)
        });
        self.open.push((e, self.clock, siblings.unwrap_or(0..0)));
        Ok(())
    }

    fn conclude(&mut self, _: usize, _: Result<Value, ErrorKind>) {
        self.open.pop();
    }

    fn access(&mut self, cell: &'a Cell<Value<'a>>, writes: bool) {
        let earlier = self.accesses.entry(cell).or_default();
        let mut clashes = earlier.iter().filter(|(_, wrote)| writes || *wrote);
        self.found = self.found
            || clashes.any(|(time, _)| self.open.iter().any(|(.., siblings)| siblings.contains(time)));
        earlier.push((self.clock, writes));
    }
}
