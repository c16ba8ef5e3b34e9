//! The values of the machine, and the objects on its heap that they refer to.

use std::rc::Rc;

use super::code::Function;
use super::table::Table;

/// The address of an object. Once the object is freed, another may get it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Handle(pub usize);

/// Two strings with the same text are one object, so any two values can be compared with `==`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Nil,
    Bool(bool),
    Number(f64),
    /// The one function that is built in.
    Clock,
    Object(Handle),
}

impl Value {
    pub fn is_true(self) -> bool {
        !matches!(self, Value::Nil | Value::Bool(false))
    }
}

/// A variable that a closure has captured.
#[derive(Clone, Copy)]
pub(super) enum Upvalue {
    /// It is still on the stack, at this index.
    Open(usize),
    /// Its scope has ended, and its value has moved here.
    Closed(Value),
}

pub(super) enum Object {
    Text {
        text: String,
        hash: u32,
    },
    Function(Rc<Function>),
    Closure {
        function: Handle,
        upvalues: Vec<Handle>,
    },
    Upvalue(Upvalue),
    Class {
        name: Handle,
        methods: Table,
    },
    Instance {
        class: Handle,
        fields: Table,
    },
    /// A method that has been taken from its `receiver`, which it has as `this`.
    BoundMethod {
        receiver: Value,
        method: Handle,
    },
}

impl Object {
    /// About how much memory it takes when it is made.
    pub fn bytes(&self) -> usize {
        size_of::<Object>() + if let Object::Text { text, .. } = self { text.len() } else { 0 }
    }
}
