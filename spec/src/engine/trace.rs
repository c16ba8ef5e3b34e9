//! The interface by which a run is watched, to record its derivation, count its rules or find whether the order
//! of evaluation matters. The watchers are in `oracle`.

use std::cell::Cell;

use super::stop::Stop;
use super::value::Value;
use crate::{Failure, Name};

/// Hears of each judgment as it is derived. After an error, the judgments that are still open stay open.
pub(crate) trait Trace<'a> {
    /// Whether every judgment has to be reported. If not, the run uses the code with helpers inlined.
    const WATCHING: bool = true;

    /// The judgment `context |- subject` begins. `open` holds the indices of the rules of which it may be a
    /// premise. There can be several, since the rules of a form share the premises that they begin with.
    fn enter(&mut self, open: &'a [usize], context: Value<'a>, subject: Value<'a>) -> Result<(), Stop>;
    /// The innermost open judgment ends by the rule with this index.
    fn conclude(&mut self, rule: usize, result: Result<Value<'a>, Failure>);
    /// A signal from a premise ends the innermost open judgment, which does not catch it.
    fn pass(&mut self, signal: Value<'a>);
    /// A rule concludes with a signal.
    fn raise(&mut self, rule: usize, signal: Value<'a>) {
        self.conclude(rule, Ok(signal));
    }
    /// A cell is read or written.
    fn access(&mut self, _cell: &'a Cell<Value<'a>>, _writes: bool) {}
    /// A name is looked up in some environment.
    fn look_up(&mut self, _name: Name) {}
    /// A name is added in place to an environment.
    fn define(&mut self, _environment: Value<'a>, _name: Name) {}
    /// The program prints.
    fn print(&mut self) {}
}

/// The watcher of a run that nothing watches.
impl<'a> Trace<'a> for () {
    const WATCHING: bool = false;

    fn enter(&mut self, _: &[usize], _: Value, _: Value) -> Result<(), Stop> {
        Ok(())
    }

    fn pass(&mut self, _: Value) {}

    #[inline(always)]
    fn conclude(&mut self, _: usize, _: Result<Value, Failure>) {}
}
