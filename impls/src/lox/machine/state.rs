//! The state of a running program, and the small steps on it that the instructions share. Reading beyond the stack or
//! the code is `Stop::Crash`, which only a planted fault can bring about.

use std::rc::Rc;

use super::code::Function;
use super::faults::{MachineFault, MachineFaults};
use super::heap::Heap;
use super::object::{Handle, Value};
use super::table::{Key, Table};
use crate::lox::value::Stop;

/// The slots of one frame.
const FRAME_SLOTS: usize = 256;

/// One call that has not returned yet.
pub(super) struct Frame {
    pub closure: Handle,
    pub function: Rc<Function>,
    /// The address of its next byte of code.
    pub next: usize,
    /// The index in the stack of its slot 0.
    pub base: usize,
}

pub(super) struct Machine {
    pub heap: Heap,
    pub faults: MachineFaults,
    pub stack: Vec<Value>,
    pub frames: Vec<Frame>,
    pub globals: Table,
    /// The upvalues whose variables are still on the stack, each after its index there, in rising order.
    pub open_upvalues: Vec<(usize, Handle)>,
    /// The name of an initialiser.
    pub init: Key,
    pub output: String,
}

impl Machine {
    pub fn new(mut heap: Heap, faults: MachineFaults) -> Machine {
        let mut globals = Table::default();
        globals.set(heap.intern("clock"), Value::Clock);
        let init = heap.intern("init");
        Machine {
            heap,
            faults,
            stack: Vec::new(),
            frames: Vec::new(),
            globals,
            open_upvalues: Vec::new(),
            init,
            output: String::new(),
        }
    }

    pub fn frame(&mut self) -> Result<&mut Frame, Stop> {
        self.frames.last_mut().ok_or(Stop::Crash)
    }

    pub fn push(&mut self, value: Value) -> Result<(), Stop> {
        if self.faults.has(MachineFault::SmallStack) && self.stack.len() == FRAME_SLOTS {
            return Err(Stop::Crash);
        }
        self.stack.push(value);
        Ok(())
    }

    pub fn pop(&mut self) -> Result<Value, Stop> {
        self.stack.pop().ok_or(Stop::Crash)
    }

    /// The value with so many others `above` it on the stack.
    pub fn peek(&self, above: usize) -> Result<Value, Stop> {
        self.stack.iter().rev().nth(above).copied().ok_or(Stop::Crash)
    }

    pub fn at(&mut self, index: usize) -> Result<&mut Value, Stop> {
        self.stack.get_mut(index).ok_or(Stop::Crash)
    }

    pub fn read_byte(&mut self) -> Result<u8, Stop> {
        let frame = self.frame()?;
        frame.next += 1;
        frame.function.code.get(frame.next - 1).copied().ok_or(Stop::Crash)
    }

    pub fn read_distance(&mut self) -> Result<usize, Stop> {
        Ok(u16::from_be_bytes([self.read_byte()?, self.read_byte()?]).into())
    }

    /// Reads an operand that counts from `base`. With the fault `signed`, one of 128 or more counts backward.
    fn read_index(&mut self, base: usize, signed: MachineFault) -> Result<usize, Stop> {
        let byte = self.read_byte()?;
        let offset =
            if self.faults.has(signed) { isize::from(byte.cast_signed()) } else { isize::from(byte) };
        base.checked_add_signed(offset).ok_or(Stop::Crash)
    }

    /// Reads a slot, and gives its index in the stack.
    pub fn read_slot(&mut self) -> Result<usize, Stop> {
        let base = self.frame()?.base;
        self.read_index(base, MachineFault::SlotIsSigned)
    }

    pub fn read_constant(&mut self) -> Result<Value, Stop> {
        let index = self.read_index(0, MachineFault::ConstantIsSigned)?;
        self.frame()?.function.constants.get(index).copied().ok_or(Stop::Crash)
    }

    pub fn read_name(&mut self) -> Result<Key, Stop> {
        let constant = self.read_constant()?;
        self.heap.key(constant)
    }
}
