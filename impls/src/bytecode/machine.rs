//! The stack machine that runs the compiler's instructions. A variable lives in a slot of the stack until a
//! closure captures it. It then moves into a cell, which outlives the call.

use std::rc::Rc;

use bigstep_spec::{ErrorKind, Int, Outcome};

use super::code::Instruction::*;
use super::code::{Function, Place};
use crate::runtime::{Fuel, Stop, operate, outcome};

#[derive(Clone)]
enum Value {
    Int(Int),
    /// A function's index, and the indices of the cells that it captured.
    Closure(usize, Rc<[usize]>),
    /// In the slot of a variable that was captured: the index of its cell.
    Cell(usize),
}

impl Value {
    fn int(self) -> Result<Int, ErrorKind> {
        if let Value::Int(n) = self { Ok(n) } else { Err(ErrorKind::NotANumber) }
    }
}

/// One call in progress.
struct Frame {
    function: usize,
    /// The indices of the cells that the closure has captured.
    captured: Rc<[usize]>,
    /// The index of the next instruction.
    next: usize,
    /// Where its slots start on the stack. Slot 0 holds the closure, and the arguments follow.
    base: usize,
}

#[derive(Default)]
struct Machine {
    stack: Vec<Value>,
    cells: Vec<Value>,
    callers: Vec<Frame>,
}

/// The error for code that reaches outside the stack, its captures or its instructions. The compiler emits no
/// such code, but the faults in `faulty/bytecode.rs` do.
const BAD_CODE: ErrorKind = ErrorKind::UnboundVariable;

/// Runs the last of `functions`, which is the program. Gives `None` if it runs out of fuel.
pub fn run(functions: &[Function], fuel: Fuel) -> Option<Outcome> {
    // `outcome` takes a result that is no integer for a function.
    outcome(Machine::default().execute(functions, fuel).map(|value| value.int().ok()))
}

impl Machine {
    fn pop(&mut self) -> Result<Value, ErrorKind> {
        self.stack.pop().ok_or(BAD_CODE)
    }

    /// The cell of a variable, if it has one.
    fn cell(&self, frame: &Frame, place: Place) -> Option<usize> {
        match place {
            Place::Captured(index) => frame.captured.get(index).copied(),
            Place::Local(slot) => match self.stack.get(frame.base + slot) {
                Some(Value::Cell(cell)) => Some(*cell),
                _ => None,
            },
        }
    }

    fn variable(&mut self, frame: &Frame, place: Place) -> Result<&mut Value, ErrorKind> {
        match (self.cell(frame, place), place) {
            (Some(cell), _) => Ok(&mut self.cells[cell]),
            (None, Place::Local(slot)) => self.stack.get_mut(frame.base + slot).ok_or(BAD_CODE),
            (None, Place::Captured(_)) => Err(BAD_CODE),
        }
    }

    /// Moves a variable into a cell, unless it is in one already.
    fn capture(&mut self, frame: &Frame, place: Place) -> Result<usize, ErrorKind> {
        if let Some(cell) = self.cell(frame, place) {
            return Ok(cell);
        }
        let cell = self.cells.len();
        let value = std::mem::replace(self.variable(frame, place)?, Value::Cell(cell));
        self.cells.push(value);
        Ok(cell)
    }

    /// The frame for a call whose callee and `count` arguments are on top of the stack.
    fn frame(&self, functions: &[Function], count: usize) -> Result<Frame, ErrorKind> {
        let base = self.stack.len().checked_sub(count + 1).ok_or(BAD_CODE)?;
        match &self.stack[base] {
            Value::Closure(function, _) if functions[*function].arity != count => {
                Err(ErrorKind::ArityMismatch)
            }
            Value::Closure(function, captured) => {
                Ok(Frame { function: *function, captured: captured.clone(), next: 0, base })
            }
            _ => Err(ErrorKind::NotAFunction),
        }
    }

    fn execute(&mut self, functions: &[Function], mut fuel: Fuel) -> Result<Value, Stop> {
        self.stack.push(Value::Closure(functions.len() - 1, Rc::new([])));
        let mut frame = self.frame(functions, 0)?;
        loop {
            fuel.burn(1)?;
            let instruction = functions[frame.function].code.get(frame.next).ok_or(BAD_CODE)?;
            frame.next += 1;
            match instruction {
                Push(n) => self.stack.push(Value::Int(n.clone())),
                Load(place) => {
                    let value = self.variable(&frame, *place)?.clone();
                    self.stack.push(value);
                }
                Store(place) => *self.variable(&frame, *place)? = self.stack.last().ok_or(BAD_CODE)?.clone(),
                Unbound => return Err(ErrorKind::UnboundVariable.into()),
                Operate(op) => {
                    let right = self.pop()?;
                    let left = self.pop()?;
                    self.stack.push(Value::Int(operate(*op, left.int()?, right.int()?)?));
                }
                Jump(target) => frame.next = *target,
                JumpIfZero(target) => {
                    if self.pop()?.int()?.is_zero() {
                        frame.next = *target;
                    }
                }
                Close(function, places) => {
                    let captured =
                        places.iter().map(|place| self.capture(&frame, *place)).collect::<Result<_, _>>()?;
                    self.stack.push(Value::Closure(*function, captured));
                }
                Call(count) => {
                    let callee = self.frame(functions, *count)?;
                    self.callers.push(std::mem::replace(&mut frame, callee));
                }
                TailCall(count) => {
                    let callee = self.frame(functions, *count)?;
                    // The callee and its arguments move down over the slots of the present call.
                    self.stack.drain(frame.base.min(callee.base)..callee.base);
                    frame = Frame { base: frame.base, ..callee };
                }
                Pop => drop(self.pop()?),
                Slide(count) => {
                    let top = self.pop()?;
                    self.stack.truncate(self.stack.len().saturating_sub(*count));
                    self.stack.push(top);
                }
                Return => {
                    let result = self.pop()?;
                    let Some(caller) = self.callers.pop() else { return Ok(result) };
                    self.stack.truncate(frame.base);
                    self.stack.push(result);
                    frame = caller;
                }
            }
        }
    }
}
