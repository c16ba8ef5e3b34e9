//! The heap: it makes objects, and finds them by their handles. A handle of a freed object, or of one of the wrong
//! kind, is `Stop::Crash`, which only a planted fault can bring about.

use std::rc::Rc;

use super::code::Function;
use super::faults::{MachineFault, MachineFaults};
use super::object::{Handle, Object, Upvalue, Value};
use super::table::{Key, Table};
use crate::lox::value::Stop;

/// The first collection comes once so many bytes are in use.
const FIRST_COLLECTION: usize = 1 << 20;

pub(super) struct Heap {
    /// `None` is a free place.
    pub objects: Vec<Option<Object>>,
    pub free: Vec<Handle>,
    /// Every string, so that no text is made twice. This table alone keeps none alive.
    pub strings: Table,
    pub bytes: usize,
    pub next_collection: usize,
    pub faults: MachineFaults,
}

/// The FNV-1a hash.
fn hash_of(text: &str) -> u32 {
    text.bytes().fold(2_166_136_261, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619))
}

impl Heap {
    pub fn new(faults: MachineFaults) -> Heap {
        Heap {
            objects: Vec::new(),
            free: Vec::new(),
            strings: Table::default(),
            bytes: 0,
            next_collection: FIRST_COLLECTION,
            faults,
        }
    }

    /// It never collects. The machine does that between two instructions, when every live value is in a root.
    pub fn add(&mut self, object: Object) -> Handle {
        self.bytes += object.bytes();
        let handle = self.free.pop().unwrap_or_else(|| {
            self.objects.push(None);
            Handle(self.objects.len() - 1)
        });
        self.objects[handle.0] = Some(object);
        handle
    }

    /// The one string with this text.
    pub fn intern(&mut self, text: &str) -> Key {
        let hash = hash_of(text);
        let is_same = |string| {
            self.faults.has(MachineFault::StringsEqualByHash)
                || self.text(string).is_ok_and(|other| other == text)
        };
        self.strings.find_key(hash, is_same).unwrap_or_else(|| {
            let key = Key { string: self.add(Object::Text { text: text.into(), hash }), hash };
            self.strings.set(key, Value::Nil);
            key
        })
    }

    pub fn get(&self, handle: Handle) -> Result<&Object, Stop> {
        self.objects[handle.0].as_ref().ok_or(Stop::Crash)
    }

    pub fn get_mut(&mut self, handle: Handle) -> Result<&mut Object, Stop> {
        self.objects[handle.0].as_mut().ok_or(Stop::Crash)
    }

    /// The object that `value` refers to. `None` if it is no object.
    pub fn object(&self, value: Value) -> Result<Option<&Object>, Stop> {
        if let Value::Object(handle) = value { self.get(handle).map(Some) } else { Ok(None) }
    }

    pub fn text(&self, handle: Handle) -> Result<&str, Stop> {
        if let Object::Text { text, .. } = self.get(handle)? { Ok(text) } else { Err(Stop::Crash) }
    }

    pub fn key(&self, value: Value) -> Result<Key, Stop> {
        match (value, self.object(value)?) {
            (Value::Object(string), Some(Object::Text { hash, .. })) => Ok(Key { string, hash: *hash }),
            _ => Err(Stop::Crash),
        }
    }

    /// The function of a closure, or the one that `handle` is.
    pub fn function(&self, handle: Handle) -> Result<&Rc<Function>, Stop> {
        let handle =
            if let Object::Closure { function, .. } = self.get(handle)? { *function } else { handle };
        if let Object::Function(function) = self.get(handle)? { Ok(function) } else { Err(Stop::Crash) }
    }

    pub fn upvalue(&mut self, handle: Handle) -> Result<&mut Upvalue, Stop> {
        if let Object::Upvalue(upvalue) = self.get_mut(handle)? { Ok(upvalue) } else { Err(Stop::Crash) }
    }

    /// The name and the methods of a class.
    pub fn class(&self, handle: Handle) -> Result<(Handle, &Table), Stop> {
        if let Object::Class { name, methods } = self.get(handle)? {
            Ok((*name, methods))
        } else {
            Err(Stop::Crash)
        }
    }

    /// What `print` writes for `value`.
    pub fn show(&self, value: Value) -> Result<String, Stop> {
        let handle = match value {
            Value::Nil => return Ok("nil".into()),
            Value::Bool(truth) => return Ok(truth.to_string()),
            Value::Number(number) => return Ok(number.to_string()),
            Value::Clock => return Ok("<native fn>".into()),
            Value::Object(handle) => handle,
        };
        let show_function =
            |function: Handle| Ok(format!("<fn {}>", self.text(self.function(function)?.name)?));
        match self.get(handle)? {
            Object::Text { text, .. } => Ok(text.clone()),
            Object::Closure { .. } => show_function(handle),
            Object::BoundMethod { method, .. } => show_function(*method),
            Object::Class { name, .. } => Ok(self.text(*name)?.into()),
            Object::Instance { class, .. } => Ok(format!("{} instance", self.text(self.class(*class)?.0)?)),
            // No program can get hold of these.
            Object::Function(_) | Object::Upvalue(_) => Err(Stop::Crash),
        }
    }
}
