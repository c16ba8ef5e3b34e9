//! What the builder knows at one point of a program: types, and the variables in scope.

use bigstep_spec::Name;

/// A type of the core's generator: `INT`, or one more than an index into `Types`.
pub(super) type Type = usize;
pub(super) const INT: Type = 0;

/// Function types, interned, so that equal ones have one number.
pub(super) struct Types {
    /// For each type in turn, its parameters and then its result.
    parts: Vec<Type>,
    /// For each type, the range of `parts` that has its parameters.
    parameters: Vec<std::ops::Range<usize>>,
}

/// Room for what most programs need, since growing step by step costs a few percent of a run.
const ROOM: usize = 24;

impl Default for Types {
    fn default() -> Types {
        Types { parts: Vec::with_capacity(2 * ROOM), parameters: Vec::with_capacity(ROOM) }
    }
}

impl Default for Scope {
    fn default() -> Scope {
        Scope { variables: Vec::with_capacity(ROOM / 2), too_new: Vec::new() }
    }
}

impl Types {
    pub fn function(&mut self, params: &[Type], result: Type) -> Type {
        let is_same = |t: &Type| self.result(*t) == result && self.params(*t) == params;
        (1..=self.parameters.len()).find(is_same).unwrap_or_else(|| {
            self.parameters.push(self.parts.len()..self.parts.len() + params.len());
            self.parts.extend(params.iter().chain([&result]));
            self.parameters.len()
        })
    }

    pub fn params(&self, function: Type) -> &[Type] {
        &self.parts[self.parameters[function - 1].clone()]
    }

    pub fn result(&self, function: Type) -> Type {
        self.parts[self.parameters[function - 1].end]
    }

    /// Whether one call or more leads from `from` to `wanted`.
    pub fn yields(&self, from: Type, wanted: Type) -> bool {
        from != INT
            && (wanted == INT || self.result(from) == wanted || self.yields(self.result(from), wanted))
    }
}

/// How a variable may be used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Plain,
    /// The parameter that a recursion counts down. It is never assigned.
    Counter,
    /// A recursive function. It is only ever called, and with a counter that is sure to end as its argument
    /// at `position`.
    Recursive {
        /// Which parameter is the counter.
        position: usize,
        /// Whether the function gets itself as an extra first argument, which `position` does not count.
        passes_itself: bool,
        from: Caller,
    },
    /// A variable that must not be used here. It still hides others of its name.
    Barred,
}

/// Where a recursive function is being called from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    /// Outside the bodies of the recursive functions, where it is called with a small literal.
    Outside,
    /// In the branch that ends the recursion, where it must not be called.
    BaseCase,
    /// In the branch that goes on, where it is called with one less than the counter at this index of the
    /// scope.
    Step(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: Name,
    pub ty: Type,
    pub role: Role,
    /// Not read since it was bound or assigned.
    pub unread: bool,
    /// Whether an inner variable has its name.
    pub hidden: bool,
    /// The index of the outer variable that it hides.
    hides: Option<usize>,
}

/// The variables in scope, outermost first.
pub(super) struct Scope {
    pub variables: Vec<Variable>,
    /// Function variables at these indices are off limits. The value assigned to a function variable
    /// may use only older ones, or it could call itself through the store for ever.
    pub too_new: Vec<std::ops::Range<usize>>,
}

impl Scope {
    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn find(&self, name: Name) -> Option<usize> {
        self.variables.iter().rposition(|variable| variable.name == name)
    }

    /// Brings a new variable into scope, as an unread one.
    pub fn bind(&mut self, name: Name, ty: Type) {
        let hides = self.find(name);
        if let Some(index) = hides {
            self.variables[index].hidden = true;
        }
        self.variables.push(Variable { name, ty, role: Role::Plain, unread: true, hidden: false, hides });
    }

    /// Ends the scope of all but the first `length` variables.
    pub fn leave(&mut self, length: usize) {
        while self.len() > length {
            if let Some(index) = self.variables.pop().and_then(|variable| variable.hides) {
                self.variables[index].hidden = false;
            }
        }
    }

    #[inline]
    pub fn is_usable(&self, index: usize) -> bool {
        let variable = &self.variables[index];
        let in_role = match variable.role {
            Role::Recursive { from: Caller::BaseCase, .. } | Role::Barred => false,
            Role::Recursive { from: Caller::Step(counter), .. } => !self.variables[counter].hidden,
            _ => true,
        };
        in_role
            && !variable.hidden
            && (variable.ty == INT || !self.too_new.iter().any(|range| range.contains(&index)))
    }

    /// Marks the variable at `index` as read, and gives its name.
    pub fn read(&mut self, index: usize) -> Name {
        self.variables[index].unread = false;
        self.variables[index].name
    }
}

impl Variable {
    /// A recursive function may be assigned too, since the new value cannot call the variable that holds it.
    pub fn can_be_assigned(&self) -> bool {
        matches!(self.role, Role::Plain | Role::Recursive { passes_itself: false, .. })
    }

    /// Whether it can stand alone as an expression.
    pub fn is_value(&self) -> bool {
        matches!(self.role, Role::Plain | Role::Counter)
    }
}
