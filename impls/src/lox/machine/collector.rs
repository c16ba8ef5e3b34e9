//! The collector. It marks each object that the roots lead to, and then frees all the others.

use super::faults::MachineFault;
use super::heap::Heap;
use super::object::{Handle, Object, Upvalue, Value};
use super::state::Machine;
use super::table::Table;

/// The next collection comes when the heap is this many times what the last one has left.
const GROWTH: usize = 2;

fn keys_and_values(table: &Table) -> impl Iterator<Item = Value> {
    table.iter().flat_map(|(key, value)| [Value::Object(key.string), value])
}

impl Machine {
    pub(super) fn collect_if_due(&mut self) {
        if self.heap.bytes > self.heap.next_collection {
            let is_marked = self.heap.mark(self.roots());
            self.heap.sweep(&is_marked);
        }
    }

    /// The values that the machine can reach without going through an object.
    fn roots(&self) -> Vec<Value> {
        let mut roots = self.stack.clone();
        roots.extend(self.frames.iter().map(|frame| Value::Object(frame.closure)));
        roots.push(Value::Object(self.init.string));
        if !self.faults.has(MachineFault::GlobalsNotMarked) {
            roots.extend(keys_and_values(&self.globals));
        }
        if !self.faults.has(MachineFault::OpenUpvaluesNotMarked) {
            roots.extend(self.open_upvalues.iter().map(|(_, upvalue)| Value::Object(*upvalue)));
        }
        roots
    }
}

impl Heap {
    /// For each place of the heap, whether one of the `pending` values leads to it. A list of work takes the place of
    /// recursion, since a chain of objects may be very long.
    fn mark(&self, mut pending: Vec<Value>) -> Vec<bool> {
        let mut is_marked = vec![false; self.objects.len()];
        while let Some(value) = pending.pop() {
            if let Value::Object(Handle(place)) = value
                && !std::mem::replace(&mut is_marked[place], true)
                && let Some(object) = &self.objects[place]
            {
                self.add_references(object, &mut pending);
            }
        }
        is_marked
    }

    fn add_references(&self, object: &Object, pending: &mut Vec<Value>) {
        match object {
            Object::Text { .. } => {}
            Object::Function(function) => {
                pending.push(Value::Object(function.name));
                pending.extend(&function.constants);
            }
            Object::Closure { function, upvalues } => {
                pending.push(Value::Object(*function));
                pending.extend(upvalues.iter().copied().map(Value::Object));
            }
            // Its value is on the stack, which is a root.
            Object::Upvalue(Upvalue::Open(_)) => {}
            Object::Upvalue(Upvalue::Closed(value)) => {
                if !self.faults.has(MachineFault::ClosedUpvalueNotMarked) {
                    pending.push(*value);
                }
            }
            Object::Class { name, methods } => {
                pending.push(Value::Object(*name));
                pending.extend(keys_and_values(methods));
            }
            Object::Instance { class, fields } => {
                pending.push(Value::Object(*class));
                if !self.faults.has(MachineFault::FieldsNotMarked) {
                    pending.extend(keys_and_values(fields));
                }
            }
            Object::BoundMethod { receiver, method } => {
                pending.push(Value::Object(*method));
                if !self.faults.has(MachineFault::ReceiverNotMarked) {
                    pending.push(*receiver);
                }
            }
        }
    }

    fn sweep(&mut self, is_marked: &[bool]) {
        self.strings.delete(|string| !is_marked[string.0], !self.faults.has(MachineFault::NoTombstones));
        for (place, object) in self.objects.iter_mut().enumerate() {
            if let Some(garbage) = object.take_if(|_| !is_marked[place]) {
                self.bytes -= garbage.bytes();
                self.free.push(Handle(place));
            }
        }
        self.next_collection = self.bytes * GROWTH;
    }
}
