//! The loop that runs the instructions, with one arm for each.

use super::code::Op;
use super::faults::MachineFault;
use super::object::{Handle, Object, Value};
use super::state::Machine;
use super::table::Table;
use crate::lox::MOST_STEPS;
use crate::lox::value::Stop;

/// The most instructions of a run. Beyond this limit or the next, the run ends with `Stop::Fuel`.
const FUEL: u64 = 4 * MOST_STEPS;
/// The most bytes of a string, and of the output.
const MOST_BYTES: usize = 4 << 20;
/// A `+` that has added numbers this often in a row is hot, and is expected to get numbers again.
const HOT: u16 = 500;

impl Machine {
    pub fn run(&mut self, script: Handle) -> Result<(), Stop> {
        let closure = self.heap.add(Object::Closure { function: script, upvalues: Vec::new() });
        self.push(Value::Object(closure))?;
        self.call(0)?;
        for _ in 0..FUEL {
            if self.frames.is_empty() {
                return Ok(());
            }
            self.collect_if_due();
            let op = Op::ALL.get(usize::from(self.read_byte()?)).ok_or(Stop::Crash)?;
            if let Some(result) = self.execute(*op)? {
                self.push(result)?;
            }
        }
        Err(Stop::Fuel)
    }

    /// Runs one instruction, and gives the value that it pushes, if any.
    fn execute(&mut self, op: Op) -> Result<Option<Value>, Stop> {
        let result = match op {
            Op::Constant => self.read_constant()?,
            Op::Nil => Value::Nil,
            Op::True => Value::Bool(true),
            Op::False => Value::Bool(false),
            Op::GetLocal => {
                let index = self.read_slot()?;
                *self.at(index)?
            }
            Op::GetUpvalue => *self.read_captured()?,
            Op::GetGlobal => {
                let name = self.read_name()?;
                self.globals.get(name).ok_or(Stop::Runtime)?
            }
            Op::GetProperty => {
                let name = self.read_name()?;
                let object = self.pop()?;
                self.property(object, name)?
            }
            Op::SetProperty => {
                let name = self.read_name()?;
                let value = self.pop()?;
                let object = self.pop()?;
                self.fields(object)?.set(name, value);
                value
            }
            Op::GetSuper => {
                let name = self.read_name()?;
                let Value::Object(superclass) = self.pop()? else { return Err(Stop::Crash) };
                let this = self.pop()?;
                self.bound_method(this, superclass, name)?
            }
            Op::Add => self.add()?,
            Op::Subtract => self.on_numbers(|a, b| Value::Number(a - b))?,
            Op::Multiply => self.on_numbers(|a, b| Value::Number(a * b))?,
            Op::Divide => self.on_numbers(|a, b| Value::Number(a / b))?,
            Op::Less => self.on_numbers(|a, b| Value::Bool(a < b))?,
            Op::LessEqual => self.on_numbers(|a, b| Value::Bool(a <= b))?,
            Op::Greater => self.on_numbers(|a, b| Value::Bool(a > b))?,
            Op::GreaterEqual => self.on_numbers(|a, b| Value::Bool(a >= b))?,
            Op::Equal => Value::Bool(self.pop()? == self.pop()?),
            Op::Not => Value::Bool(!self.pop()?.is_true()),
            Op::Negate => Value::Number(-self.pop_number()?),
            Op::Class => {
                let name = self.read_name()?.string;
                Value::Object(self.heap.add(Object::Class { name, methods: Table::default() }))
            }
            _ => return self.execute_for_effect(op).map(|()| None),
        };
        Ok(Some(result))
    }

    /// Runs an instruction that has no result. An assignment leaves its value where it is, on top of the stack.
    fn execute_for_effect(&mut self, op: Op) -> Result<(), Stop> {
        match op {
            Op::Pop => {
                self.pop()?;
            }
            Op::SetLocal => {
                let index = self.read_slot()?;
                *self.at(index)? = self.peek(0)?;
            }
            Op::SetUpvalue => *self.read_captured()? = self.peek(0)?,
            Op::SetGlobal => {
                let name = self.read_name()?;
                self.globals.get(name).ok_or(Stop::Runtime)?;
                self.globals.set(name, self.peek(0)?);
            }
            Op::DefineGlobal => {
                let name = self.read_name()?;
                let value = self.pop()?;
                self.globals.set(name, value);
            }
            Op::Print => self.print()?,
            Op::Jump | Op::JumpIfFalse => {
                let distance = self.read_distance()?;
                if op == Op::Jump || !self.peek(0)?.is_true() {
                    self.frame()?.next += distance;
                }
            }
            Op::JumpBack => {
                let distance = self.read_distance()?;
                let frame = self.frame()?;
                frame.next = frame.next.checked_sub(distance).ok_or(Stop::Crash)?;
            }
            Op::Call => {
                let count = self.read_byte()?;
                self.call(count.into())?;
            }
            Op::Closure => self.make_closure()?,
            Op::CloseUpvalue => {
                self.close_upvalues(self.stack.len().saturating_sub(1))?;
                self.pop()?;
            }
            Op::Return => self.leave()?,
            Op::Method => {
                let name = self.read_name()?;
                let method = self.pop()?;
                self.methods(self.peek(0)?)?.set(name, method);
            }
            // A class starts with a copy of the methods of its superclass, which lies under it.
            Op::Inherit => *self.methods(self.peek(0)?)? = self.methods(self.peek(1)?)?.clone(),
            _ => return Err(Stop::Crash),
        }
        Ok(())
    }

    fn print(&mut self) -> Result<(), Stop> {
        let value = self.pop()?;
        self.output += &(self.heap.show(value)? + "\n");
        if self.output.len() > MOST_BYTES { Err(Stop::Fuel) } else { Ok(()) }
    }

    fn pop_number(&mut self) -> Result<f64, Stop> {
        if let Value::Number(number) = self.pop()? { Ok(number) } else { Err(Stop::Runtime) }
    }

    fn on_numbers(&mut self, operation: fn(f64, f64) -> Value) -> Result<Value, Stop> {
        let right = self.pop_number()?;
        Ok(operation(self.pop_number()?, right))
    }

    /// Each `+` counts how often it has had numbers, as a machine does that specialises its hot code. The test of the
    /// operands is the guard that such code must keep.
    fn add(&mut self) -> Result<Value, Stop> {
        let are_numbers = matches!((self.peek(1)?, self.peek(0)?), (Value::Number(_), Value::Number(_)));
        let is_unguarded = self.faults.has(MachineFault::HotAddUnguarded);
        let frame = self.frame()?;
        let heat = &frame.function.heat[frame.next - 1];
        let is_hot = heat.get() >= HOT;
        heat.set(if are_numbers { heat.get().saturating_add(1) } else { 0 });
        if are_numbers || (is_hot && is_unguarded) {
            return self.on_numbers(|a, b| Value::Number(a + b));
        }
        let right = self.pop()?;
        let left = self.pop()?;
        let joined = match (self.heap.object(left)?, self.heap.object(right)?) {
            (Some(Object::Text { text: left, .. }), Some(Object::Text { text: right, .. })) => {
                [&**left, right].concat()
            }
            _ => return Err(Stop::Runtime),
        };
        if joined.len() > MOST_BYTES {
            Err(Stop::Fuel)
        } else {
            Ok(Value::Object(self.heap.intern(&joined).string))
        }
    }
}
