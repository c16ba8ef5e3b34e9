//! What the compiler knows of the functions that it is in, and where a variable lives. What does not fit the one byte
//! of an operand is `Stop::Static`.

use super::object::Value;
use crate::lox::tree::Word;
use crate::lox::value::Stop;

pub(super) struct Local {
    pub name: Word,
    /// Whether a closure uses it, so that it has to move to the heap when its scope ends.
    pub is_captured: bool,
}

/// Where a closure gets one of its upvalues when it is made: from a slot of the function around it, or from an upvalue
/// of that function.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Capture {
    pub is_local: bool,
    pub index: u8,
}

/// A function that is being compiled.
#[derive(Default)]
pub(super) struct Unit {
    pub code: Vec<u8>,
    pub constants: Vec<Value>,
    /// One for each slot of its frame. Slot 0 holds the callee, or `this` in a method.
    pub locals: Vec<Local>,
    pub captures: Vec<Capture>,
    /// How many scopes are open. With none, a declaration makes a global.
    pub depth: usize,
    /// Whether it is a method `init`, which always returns `this`.
    pub is_initialiser: bool,
}

pub(super) enum Home {
    Local(u8),
    Upvalue(u8),
    Global,
}

pub(super) fn as_operand(index: usize) -> Result<u8, Stop> {
    u8::try_from(index).map_err(|_| Stop::Static)
}

impl Unit {
    /// Gives `name` the next slot, which is where the value on top of the stack is.
    pub fn add_local(&mut self, name: &str) -> Result<(), Stop> {
        as_operand(self.locals.len())?;
        self.locals.push(Local { name: name.into(), is_captured: false });
        Ok(())
    }

    /// The index of the upvalue for `capture`, which is added if it is new.
    fn capture(&mut self, capture: Capture) -> Result<u8, Stop> {
        if !self.captures.contains(&capture) {
            self.captures.push(capture);
        }
        as_operand(self.captures.iter().take_while(|other| **other != capture).count())
    }
}

/// Where `name` lives for `unit`, which is inside the `outer` ones. A local of one of those becomes an upvalue of each
/// function on the way.
pub(super) fn home(name: &str, unit: &mut Unit, outer: &mut [Unit]) -> Result<Home, Stop> {
    if let Some(slot) = unit.locals.iter().rposition(|local| &*local.name == name) {
        return as_operand(slot).map(Home::Local);
    }
    let Some((around, further)) = outer.split_last_mut() else { return Ok(Home::Global) };
    let capture = match home(name, around, further)? {
        Home::Global => return Ok(Home::Global),
        Home::Upvalue(index) => Capture { is_local: false, index },
        Home::Local(slot) => {
            around.locals[usize::from(slot)].is_captured = true;
            Capture { is_local: true, index: slot }
        }
    };
    unit.capture(capture).map(Home::Upvalue)
}
