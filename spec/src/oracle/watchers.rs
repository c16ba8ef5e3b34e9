//! Ways of watching a run without keeping its derivation.

use crate::engine::{Stop, Trace, Value};
use crate::{Expr, Failure, Item, Name};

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
