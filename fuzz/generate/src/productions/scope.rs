//! What can be used at one point of a program, and which names a new variable has to avoid there.

use bigstep_spec::productions::{Home, Named};
use bigstep_spec::signature::Reach;
use bigstep_spec::{Expr, Name};

use super::unifier::Type;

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
    /// Whether a second declaration of its name beside it is an error.
    pub is_exclusive: bool,
}

/// The lengths of the lists of a `Scope` at some point.
#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub entries: usize,
    pub guarded: usize,
    pub facts: usize,
    pub mentions: usize,
    pub hoisted: usize,
}

/// Where the scopes around a point begin.
#[derive(Clone, Copy, Default)]
pub(super) struct Frames {
    /// The innermost list of statements, with the parameters that belong to it.
    pub list: Point,
    pub function: Point,
    /// The entries before the outermost function, if there is one.
    pub globals: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub entries: Vec<Entry>,
    pub frames: Frames,
    /// Whether the next list is the body of the parameters that have just been bound.
    pub awaits_body: bool,
    /// The names that open productions will declare, each with the number of entries that it hides until then.
    pub coming: Vec<(Name, usize)>,
    /// The names of open productions. Nothing else in the list where those stand may declare them.
    pub guarded: Vec<Name>,
    pub facts: Vec<Type>,
    /// Each use of a variable so far, with the index of its entry.
    pub mentions: Vec<(Name, usize)>,
    /// The names that are in force in the whole of an open function.
    pub hoisted: Vec<Name>,
}

impl Scope {
    pub fn here(&self) -> Point {
        Point {
            entries: self.entries.len(),
            guarded: self.guarded.len(),
            facts: self.facts.len(),
            mentions: self.mentions.len(),
            hoisted: self.hoisted.len(),
        }
    }

    /// Forgets the variables that have been declared and used since `point`.
    pub fn undo(&mut self, point: Point) {
        self.entries.truncate(point.entries);
        self.mentions.truncate(point.mentions);
        self.hoisted.truncate(point.hoisted);
    }

    pub fn is_usable(&self, index: usize) -> bool {
        let Entry { name, ty, .. } = &self.entries[index];
        ty.is_some()
            && self.entries[index + 1..].iter().all(|later| later.name != *name)
            && self.coming.iter().all(|(coming, hidden)| coming != name || *hidden <= index)
    }

    pub fn is_at(&self, index: usize, home: Home) -> bool {
        let Frames { function, globals, .. } = self.frames;
        match home {
            Home::Any => true,
            Home::Own => index >= function.entries,
            Home::Outer => index < function.entries && globals.is_some_and(|count| index >= count),
            Home::Global => globals.is_some_and(|count| index < count),
        }
    }

    pub fn find(&self, name: Name) -> Option<usize> {
        self.entries.iter().rposition(|entry| entry.name == name)
    }

    /// Whether a new variable here would clash with another called `name`. One that `repeats` minds only those that
    /// forbid it.
    pub fn is_taken(&self, name: Name, new: &Named, repeats: bool) -> bool {
        let from = if new.reach == Reach::Function { self.frames.function } else { self.frames.list };
        // An open production minds less once its name is declared, unless it counts on the value.
        let is_loose = || {
            self.entries[from.entries..]
                .iter()
                .any(|entry| entry.name == name && entry.ty.is_some() && !entry.is_constant)
        };
        if self.guarded[from.guarded..].contains(&name) && !(repeats && is_loose()) {
            return true;
        }
        // A name that is in force before its declaration would catch the earlier uses of an outer variable.
        let catches = || {
            self.mentions[from.mentions..]
                .iter()
                .any(|(mentioned, entry)| *mentioned == name && *entry < from.entries)
                || (!repeats && self.hoisted[self.frames.function.hoisted..].contains(&name))
        };
        let clashes = |entry: &Entry| entry.name == name && (entry.is_exclusive || !repeats);
        !new.is_inner
            && (self.entries[from.entries..].iter().any(clashes) || (new.reach != Reach::Onward && catches()))
    }
}
