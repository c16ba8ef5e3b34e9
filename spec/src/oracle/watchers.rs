//! Ways of watching a run without keeping its derivation.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::engine::{Stop, Trace, Value};
use crate::{Expr, Failure, Grammar, Item, Name};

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

    fn pass(&mut self, _: Value) {
        self.open.pop();
    }

    fn conclude(&mut self, rule: usize, result: Result<Value, Failure>) {
        self.counts[rule] += 1;
        if result.is_ok() {
            self.open.pop();
        }
    }
}

/// Collects the numbers and the short strings that expressions give.
#[derive(Default)]
pub(super) struct Results<'a> {
    pub found: Vec<(Expr, Item)>,
    open: Vec<Value<'a>>,
}

impl<'a> Trace<'a> for Results<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.open.push(subject);
        Ok(())
    }

    fn pass(&mut self, _: Value) {
        self.open.pop();
    }

    fn conclude(&mut self, _: usize, result: Result<Value, Failure>) {
        // Spellings are kept for the life of the process, so only plain ones are made.
        let constant = |value: Value| match value {
            Value::Decimal(&x) => {
                ((0.0..1000.0).contains(&x) && (x * 4.0).fract() == 0.0).then(|| Item::decimal(x.abs()))
            }
            Value::Text(text) => (text.len() <= 3).then(|| Item::String(Name::new(text))),
            other => other.int().map(Item::Integer),
        };
        if let Some(Value::Expr(e)) = self.open.pop() {
            self.found.extend(result.ok().and_then(constant).map(|item| (e.clone(), item)));
        }
    }
}

/// Finds two unordered parts of one node of which one writes a
/// cell that the other reads or writes. Without such a pair, every order gives the same value.
pub(super) struct Races<'a> {
    grammar: &'a Grammar,
    pub found: bool,
    clock: u32,
    /// Each open judgment: its expression, when it began, and the times of its earlier unordered siblings.
    open: Vec<(Option<&'a Expr>, u32, std::ops::Range<u32>)>,
    accesses: FxHashMap<*const Cell<Value<'a>>, Vec<(u32, bool)>>,
}

impl<'a> Races<'a> {
    pub fn new(grammar: &'a Grammar) -> Races<'a> {
        Races { grammar, found: false, clock: 0, open: Vec::new(), accesses: FxHashMap::default() }
    }
}

impl<'a> Trace<'a> for Races<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.clock += 1;
        let e = if let Value::Expr(e) = subject { Some(e) } else { None };
        let parent = self.open.iter().rev().find_map(|(e, began, _)| Some(((*e)?, *began)));
        let siblings = e.zip(parent).and_then(|(e, (parent, began))| {
            let signature = self.grammar.of(parent)?;
            let mut children = parent.children().zip(signature.places(parent.count()));
            let (_, (part, _)) = children.find(|(child, _)| std::ptr::eq(*child, e))?;
            signature.parts[part].is_unordered.then_some(began..self.clock)
        });
        self.open.push((e, self.clock, siblings.unwrap_or(0..0)));
        Ok(())
    }

    fn pass(&mut self, _: Value) {
        self.open.pop();
    }

    fn conclude(&mut self, _: usize, _: Result<Value, Failure>) {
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
