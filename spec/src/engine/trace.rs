//! How a run is watched.

use std::cell::Cell;

use super::stop::Stop;
use super::value::Value;
use crate::{Failure, Name};

/// Hears of each judgment as it is derived. After an error, the judgments that are still open stay open.
pub(crate) trait Trace<'a> {
    const WATCHING: bool = true;

    /// `open` holds the rules of which this judgment may be a premise.
    fn enter(&mut self, open: &'a [usize], context: Value<'a>, subject: Value<'a>) -> Result<(), Stop>;
    fn conclude(&mut self, rule: usize, result: Result<Value<'a>, Failure>);
    /// A signal ends the innermost open judgment.
    fn pass(&mut self, signal: Value<'a>);
    /// A rule concludes with a signal.
    fn raise(&mut self, rule: usize, signal: Value<'a>) {
        self.conclude(rule, Ok(signal));
    }
    fn access(&mut self, _cell: &'a Cell<Value<'a>>, _writes: bool) {}
    fn look_up(&mut self, _name: Name) {}
    fn define(&mut self, _environment: Value<'a>, _name: Name) {}
    fn print(&mut self) {}
}

impl<'a> Trace<'a> for () {
    const WATCHING: bool = false;

    fn enter(&mut self, _: &[usize], _: Value, _: Value) -> Result<(), Stop> {
        Ok(())
    }

    fn pass(&mut self, _: Value) {}

    #[inline(always)]
    fn conclude(&mut self, _: usize, _: Result<Value, Failure>) {}
}
