//! Watches a run for what each expression gives and whether it has an effect. The harness uses this to see
//! what a failing program depends on.

use crate::engine::{Stop, Trace, Value};
use crate::{Expr, Failure};

/// One time that an expression was run.
pub struct Evaluation {
    pub node: Expr,
    pub gave: ResultKind,
    /// Whether it wrote to the store or printed, or ended in an error or a jump, which is a signal such as `return`.
    pub has_effect: bool,
}

/// What an expression gave, in as much detail as can be kept after the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ResultKind {
    /// An integer, rounded to the nearest double.
    Integer(f64),
    Double(f64),
    String {
        bytes: usize,
    },
    /// A value that the rules make with the constructor of this number, such as `true` or a closure.
    Tagged(usize),
    /// Another kind of value, or none.
    Other,
}

struct OpenJudgment<'a> {
    subject: Value<'a>,
    /// The watcher's count of `effects` when this judgment began.
    effects_before: usize,
}

#[derive(Default)]
pub(super) struct EvaluationWatcher<'a> {
    ended: Vec<Evaluation>,
    open: Vec<OpenJudgment<'a>>,
    /// How many writes, prints, errors and jumps there have been.
    effects: usize,
}

impl EvaluationWatcher<'_> {
    /// What was seen. Any judgment that is still open was ended by an error.
    pub fn evaluations(mut self) -> Vec<Evaluation> {
        while !self.open.is_empty() {
            self.end_abruptly();
        }
        self.ended
    }

    /// Ends the innermost judgment. It is kept only if it is about a piece of program, and not about a helper.
    fn end(&mut self, gave: ResultKind) {
        if let Some(OpenJudgment { subject: Value::Expr(node), effects_before }) = self.open.pop() {
            self.ended.push(Evaluation {
                node: node.clone(),
                gave,
                has_effect: self.effects > effects_before,
            });
        }
    }

    fn end_abruptly(&mut self) {
        self.effects += 1;
        self.end(ResultKind::Other);
    }
}

impl<'a> Trace<'a> for EvaluationWatcher<'a> {
    fn enter(&mut self, _: &[usize], _: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.open.push(OpenJudgment { subject, effects_before: self.effects });
        Ok(())
    }

    fn conclude(&mut self, _: usize, result: Result<Value, Failure>) {
        match result {
            Ok(Value::Decimal(&number)) => self.end(ResultKind::Double(number)),
            Ok(Value::Text(text)) => self.end(ResultKind::String { bytes: text.len() }),
            Ok(Value::Atom(tag)) => self.end(ResultKind::Tagged(tag)),
            Ok(Value::Data(record)) => self.end(ResultKind::Tagged(record.tag.into())),
            Ok(other) => self.end(
                other
                    .int()
                    .map_or(ResultKind::Other, |integer| ResultKind::Integer(integer.to_f64().value())),
            ),
            Err(_) => self.end_abruptly(),
        }
    }

    fn pass(&mut self, _: Value) {
        self.end_abruptly();
    }

    fn raise(&mut self, _: usize, _: Value) {
        self.end_abruptly();
    }

    fn access(&mut self, _: &std::cell::Cell<Value>, writes: bool) {
        self.effects += usize::from(writes);
    }

    fn print(&mut self) {
        self.effects += 1;
    }
}
