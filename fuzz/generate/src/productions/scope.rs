//! What can be used at one point of a program that is being generated, and which names a new variable has to
//! avoid there. All its lists are stacks, with the innermost item last.

use bigstep_spec::productions::{Home, ProductionVariable};
use bigstep_spec::signature::NameReach;
use bigstep_spec::types::{Pattern, Type};
use bigstep_spec::{Expr, Name};

/// A variable, or an expression such as `this` that a production offers to its holes.
#[derive(Clone)]
pub(super) struct Entry {
    /// It hides earlier entries of the same name. An expression goes by the name of its construct.
    pub name: Name,
    /// The offered expression. `None` for a variable.
    pub offered: Option<Expr>,
    /// Without a type it cannot be used, and only hides others.
    pub ty: Option<Type>,
    /// The most general type of its value, if that has variables. Each use then takes an instance of its own.
    pub scheme: Option<Pattern>,
    /// Whether holes may only read it.
    pub is_constant: bool,
    /// How many more times it should be used before its scope ends.
    pub wanted: usize,
    /// Whether a second declaration of its name in the same list of statements is an error.
    pub is_exclusive: bool,
}

/// The lengths of the lists of a `Scope` at some point, to which they can be cut back.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    pub entries: usize,
    pub reserved: usize,
    pub facts: usize,
    pub mentions: usize,
    pub hoisted: usize,
    pub expressions: usize,
}

/// Where the scopes around a point begin.
#[derive(Clone, Copy, Default)]
pub(super) struct ScopeStarts {
    /// The innermost list of statements, with the parameters that belong to it.
    pub list: Checkpoint,
    /// The innermost function, or the start of the program where there is none.
    pub function: Checkpoint,
    /// Inside a function: how many entries are global, since they came before the outermost function.
    pub globals: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub entries: Vec<Entry>,
    pub starts: ScopeStarts,
    /// Whether the next list of statements is the body of the parameters that have just been bound, and so
    /// shares their scope.
    pub awaits_body: bool,
    /// The names that unfinished productions are going to declare, each with the number of entries at that
    /// time. An outer variable of such a name must not be used, as in `var x = x;`.
    pub undeclared: Vec<(Name, usize)>,
    /// The names that unfinished productions use. Their holes must not declare these in the same list of
    /// statements.
    pub reserved: Vec<Name>,
    /// What the productions around have said of this place with `gives`, such as that it is in a loop.
    pub facts: Vec<Type>,
    /// Each use of a variable so far, with the index of its entry.
    pub mentions: Vec<(Name, usize)>,
    /// The names that belong to the whole of an unfinished function, such as JavaScript's `var`.
    pub hoisted: Vec<Name>,
    /// Earlier expressions that could stand here again, each with the name of its type.
    pub expressions: Vec<(Expr, Name)>,
}

impl Scope {
    pub fn here(&self) -> Checkpoint {
        Checkpoint {
            entries: self.entries.len(),
            reserved: self.reserved.len(),
            facts: self.facts.len(),
            mentions: self.mentions.len(),
            hoisted: self.hoisted.len(),
            expressions: self.expressions.len(),
        }
    }

    /// Forgets the variables that have been declared and used since `point`.
    pub fn undo(&mut self, point: Checkpoint) {
        self.entries.truncate(point.entries);
        self.mentions.truncate(point.mentions);
        self.hoisted.truncate(point.hoisted);
        self.expressions.truncate(point.expressions);
    }

    /// Whether the entry at `index` has a type, and nothing hides it.
    pub fn is_usable(&self, index: usize) -> bool {
        let Entry { name, ty, .. } = &self.entries[index];
        ty.is_some()
            && self.entries[index + 1..].iter().all(|later| later.name != *name)
            && self.undeclared.iter().all(|(undeclared, hidden)| undeclared != name || *hidden <= index)
    }

    /// Whether the entry at `index` belongs to the function that `home` asks for: any, the innermost, one
    /// around that, or the top level as seen from inside a function.
    pub fn is_at(&self, index: usize, home: Home) -> bool {
        let ScopeStarts { function, globals, .. } = self.starts;
        match home {
            Home::Any => true,
            Home::Innermost => index >= function.entries,
            Home::Outer => index < function.entries && globals.is_some_and(|count| index >= count),
            Home::Global => globals.is_some_and(|count| index < count),
        }
    }

    pub fn find(&self, name: Name) -> Option<usize> {
        self.entries.iter().rposition(|entry| entry.name == name)
    }

    /// Whether the `new` variable must not be called `name` here. With `repeats` it may declare a name of its
    /// own scope again, unless that variable forbids it.
    pub fn is_taken(&self, name: Name, new: &ProductionVariable, repeats: bool) -> bool {
        // The reach says where the new name is in force: in its whole function, in its whole list of
        // statements, or only `Onward` from its declaration.
        let from = if new.reach == NameReach::Function { self.starts.function } else { self.starts.list };
        // A reserved name may be declared again once its production has declared it, unless the variable is
        // constant or has no type. The production then relies on the variable's value.
        let may_be_redeclared = || {
            self.entries[from.entries..]
                .iter()
                .any(|entry| entry.name == name && entry.ty.is_some() && !entry.is_constant)
        };
        if self.reserved[from.reserved..].contains(&name) && !(repeats && may_be_redeclared()) {
            return true;
        }
        // A name that is in force before its declaration would catch the earlier uses of an outer variable.
        let catches = || {
            self.mentions[from.mentions..]
                .iter()
                .any(|(mentioned, entry)| *mentioned == name && *entry < from.entries)
                || (!repeats && self.hoisted[self.starts.function.hoisted..].contains(&name))
        };
        let clashes = |entry: &Entry| entry.name == name && (entry.is_exclusive || !repeats);
        // An inner variable belongs to a function in the production's own text, and so clashes with nothing here.
        !new.is_inner
            && (self.entries[from.entries..].iter().any(clashes)
                || (new.reach != NameReach::Onward && catches()))
    }
}
