//! Interned variable names.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

/// A variable's name, or another short text such as a sort or a kind of error. It is interned: each spelling is
/// stored once for the life of the process, so a name is copied, compared and hashed as one pointer.
#[derive(Clone, Copy)]
pub struct Name(&'static String);

static INTERNED: LazyLock<Mutex<HashMap<&'static str, Name>>> = LazyLock::new(Mutex::default);

impl Name {
    /// The name spelled `text`.
    pub fn new(text: &str) -> Name {
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(name) = interned.get(text) {
            return *name;
        }
        let name = Name(Box::leak(Box::new(text.to_owned())));
        interned.insert(name.as_str(), name);
        name
    }

    /// Its spelling.
    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
