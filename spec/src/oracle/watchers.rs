//! Two ways to watch a run without keeping its derivation: counting its rules, for coverage, and collecting
//! its values, for the shrinker.

use crate::engine::{Stop, Trace, Value};
use crate::{Expr, Failure, Item, Name};

/// Counts the uses of each rule.
pub(super) struct RuleCounter<'a> {
    /// By the index of the rule.
    pub counts: Vec<u32>,
    /// For each judgment that has not ended, the rules of which it may be a premise. After an error, these
    /// are the rules that were cut short.
    pub open: Vec<&'a [usize]>,
}

impl<'a> Trace<'a> for RuleCounter<'a> {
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

/// Collects the numbers and the short strings that expressions give. The shrinker tries each in place of its
/// expression.
#[derive(Default)]
pub(super) struct ResultCollector<'a> {
    /// Each expression with the constant that it gave.
    pub found: Vec<(Expr, Item)>,
    /// The subject of each judgment that has not ended.
    open: Vec<Value<'a>>,
}

impl<'a> Trace<'a> for ResultCollector<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.open.push(subject);
        Ok(())
    }

    fn pass(&mut self, _: Value) {
        self.open.pop();
    }

    fn conclude(&mut self, _: usize, result: Result<Value, Failure>) {
        // The text of a literal is interned and never freed, so only a few plain ones are made: small
        // multiples of a quarter, and very short strings.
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
