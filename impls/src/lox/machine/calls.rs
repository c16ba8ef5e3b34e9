//! Calls and returns, the variables that closures capture, and methods.

use super::faults::MachineFault;
use super::object::{Handle, Object, Upvalue, Value};
use super::state::{Frame, Machine};
use super::table::{Key, Table};
use crate::lox::value::Stop;

/// A deeper recursion ends with `Stop::Fuel`.
const MOST_FRAMES: usize = 200;

/// Calls.
impl Machine {
    /// Calls the value that lies under `count` arguments. Its place becomes slot 0 of the new frame.
    pub(super) fn call(&mut self, count: usize) -> Result<(), Stop> {
        let base = self.stack.len().checked_sub(count + 1).ok_or(Stop::Crash)?;
        let callee = match self.stack[base] {
            Value::Object(callee) => callee,
            // The clock stands still, so that a program's output is the same in every run.
            Value::Clock if count == 0 => {
                self.stack[base] = Value::Number(0.0);
                return Ok(());
            }
            _ => return Err(Stop::Runtime),
        };
        match self.heap.get(callee)? {
            Object::Closure { .. } => self.enter(callee, base),
            &Object::BoundMethod { receiver, method } => {
                self.stack[base] = receiver;
                self.enter(method, base)
            }
            Object::Class { methods, .. } => {
                let initialiser = methods.get(self.init);
                let instance = self.heap.add(Object::Instance { class: callee, fields: Table::default() });
                self.stack[base] = Value::Object(instance);
                match initialiser {
                    Some(Value::Object(method)) => self.enter(method, base),
                    _ if count == 0 => Ok(()),
                    _ => Err(Stop::Runtime),
                }
            }
            _ => Err(Stop::Runtime),
        }
    }

    fn enter(&mut self, closure: Handle, base: usize) -> Result<(), Stop> {
        let function = self.heap.function(closure)?.clone();
        if base + 1 + function.arity != self.stack.len() {
            return Err(Stop::Runtime);
        }
        if self.frames.len() == MOST_FRAMES {
            return Err(Stop::Fuel);
        }
        self.frames.push(Frame { closure, function, next: 0, base });
        Ok(())
    }

    /// Ends the present call, and leaves its result in the callee's place.
    pub(super) fn leave(&mut self) -> Result<(), Stop> {
        let result = self.pop()?;
        let frame = self.frames.pop().ok_or(Stop::Crash)?;
        self.close_upvalues(frame.base)?;
        self.stack.truncate(frame.base);
        self.push(result)
    }
}

/// Captured variables.
impl Machine {
    /// Reads the operands of `Op::Closure`, and pushes the closure.
    pub(super) fn make_closure(&mut self) -> Result<(), Stop> {
        let Value::Object(function) = self.read_constant()? else { return Err(Stop::Crash) };
        let mut upvalues = Vec::new();
        for _ in 0..self.heap.function(function)?.upvalue_count {
            let is_local = self.read_byte()? == 1;
            upvalues.push(if is_local {
                self.read_slot().map(|index| self.capture(index))
            } else {
                self.read_upvalue()
            }?);
        }
        let closure = self.heap.add(Object::Closure { function, upvalues });
        self.push(Value::Object(closure))
    }

    /// The upvalue for the variable at this `index` of the stack. All closures share one, and so see each other's
    /// assignments.
    fn capture(&mut self, index: usize) -> Handle {
        if let Some((_, shared)) = self.open_upvalues.iter().find(|(open, _)| *open == index) {
            return *shared;
        }
        let upvalue = self.heap.add(Object::Upvalue(Upvalue::Open(index)));
        let mut position = self.open_upvalues.partition_point(|(open, _)| *open < index);
        if self.faults.has(MachineFault::OpenUpvaluesUnordered) {
            position = self.open_upvalues.len();
        }
        self.open_upvalues.insert(position, (index, upvalue));
        if self.faults.has(MachineFault::OpenUpvaluesLoseTail) {
            self.open_upvalues.drain(..position);
        }
        upvalue
    }

    /// Moves the captured variables from the index `first` of the stack on to the heap.
    pub(super) fn close_upvalues(&mut self, first: usize) -> Result<(), Stop> {
        while let Some((index, upvalue)) = self.open_upvalues.pop_if(|(index, _)| *index >= first) {
            let value = *self.at(index)?;
            *self.heap.upvalue(upvalue)? = Upvalue::Closed(value);
        }
        Ok(())
    }

    /// Reads the index of an upvalue of the running closure.
    fn read_upvalue(&mut self) -> Result<Handle, Stop> {
        let index = usize::from(self.read_byte()?);
        let closure = self.frame()?.closure;
        let Object::Closure { upvalues, .. } = self.heap.get(closure)? else { return Err(Stop::Crash) };
        upvalues.get(index).copied().ok_or(Stop::Crash)
    }

    /// Reads the index of an upvalue, and gives its variable, wherever that is by now.
    pub(super) fn read_captured(&mut self) -> Result<&mut Value, Stop> {
        let upvalue = self.read_upvalue()?;
        match self.heap.upvalue(upvalue)? {
            Upvalue::Open(index) => self.stack.get_mut(*index).ok_or(Stop::Crash),
            Upvalue::Closed(value) => Ok(value),
        }
    }
}

/// Classes.
impl Machine {
    /// The field `name` of `object`, or else its method of that name.
    pub(super) fn property(&mut self, object: Value, name: Key) -> Result<Value, Stop> {
        let Some(Object::Instance { class, fields }) = self.heap.object(object)? else {
            return Err(Stop::Runtime);
        };
        match fields.get(name) {
            Some(value) => Ok(value),
            None => self.bound_method(object, *class, name),
        }
    }

    pub(super) fn bound_method(&mut self, receiver: Value, class: Handle, name: Key) -> Result<Value, Stop> {
        let (_, methods) = self.heap.class(class)?;
        let Some(Value::Object(method)) = methods.get(name) else { return Err(Stop::Runtime) };
        Ok(Value::Object(self.heap.add(Object::BoundMethod { receiver, method })))
    }

    pub(super) fn fields(&mut self, object: Value) -> Result<&mut Table, Stop> {
        let Value::Object(handle) = object else { return Err(Stop::Runtime) };
        if let Object::Instance { fields, .. } = self.heap.get_mut(handle)? {
            Ok(fields)
        } else {
            Err(Stop::Runtime)
        }
    }

    pub(super) fn methods(&mut self, class: Value) -> Result<&mut Table, Stop> {
        let Value::Object(handle) = class else { return Err(Stop::Runtime) };
        if let Object::Class { methods, .. } = self.heap.get_mut(handle)? {
            Ok(methods)
        } else {
            Err(Stop::Runtime)
        }
    }
}
