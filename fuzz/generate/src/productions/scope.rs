//! What can be used at one point of a program.

use bigstep_spec::{Expr, Name};

use super::terms::Type;

/// A variable, or an expression that a production offers.
#[derive(Clone)]
pub(super) struct Entry {
    /// It hides earlier entries of the same name. An expression goes by the name of its construct.
    pub name: Name,
    pub offered: Option<Expr>,
    /// Without a type it cannot be used, and only hides others.
    pub ty: Option<Type>,
    pub is_constant: bool,
    /// How many more times it should be used before its scope ends.
    pub wanted: usize,
}

#[derive(Default)]
pub(super) struct Scope {
    pub entries: Vec<Entry>,
    /// Where the innermost list of statements begins, with the parameters that belong to it.
    pub frame: usize,
    /// Whether the next list is the body of the parameters that have just been bound.
    pub awaits_body: bool,
    /// The names that open productions will declare, each with the number of entries that it hides until then.
    pub coming: Vec<(Name, usize)>,
    /// The names of open productions. Those from `guarded_from` on stand in the innermost list, and nothing else there
    /// may declare them.
    pub guarded: Vec<Name>,
    pub guarded_from: usize,
    pub facts: Vec<Type>,
}

impl Scope {
    pub fn is_usable(&self, index: usize) -> bool {
        let Entry { name, ty, .. } = &self.entries[index];
        ty.is_some()
            && self.entries[index + 1..].iter().all(|later| later.name != *name)
            && self.coming.iter().all(|(own, hidden)| own != name || *hidden <= index)
    }

    pub fn find(&self, name: Name) -> Option<usize> {
        self.entries.iter().rposition(|entry| entry.name == name)
    }

    /// Whether a new variable here would clash with another of this name.
    pub fn is_taken(&self, name: Name) -> bool {
        self.entries[self.frame..].iter().any(|entry| entry.name == name)
            || self.guarded[self.guarded_from..].contains(&name)
    }
}
