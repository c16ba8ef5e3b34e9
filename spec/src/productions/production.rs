//! One production: a `make` or `use` line of a construct file, from which the generator writes a piece of
//! program.
//!
//! `make num: $num + $num` says how to make a number. `use num => Statement: print $it;` says how to use one.
//! Each `$…` is a hole, which is filled by another production of that type. A type with a capital is a kind
//! of phrase, which is a piece of program with no value, such as a statement. Any other is a type of values.

use crate::signature::NameReach;
use crate::types::Pattern;
use crate::{Expr, Features, Name};

/// Whether a type is a kind of phrase, such as `Statement`. The others are types of values.
#[inline]
pub fn is_phrase(head: Name) -> bool {
    head.as_str().starts_with(char::is_uppercase)
}

/// How many things go into a hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    One,
    /// Written `$Statement*`: as many as there is room for.
    Many,
    /// Written `$Statement!`: a `use` line for each variable of the innermost scope that nothing has read
    /// yet.
    Unused,
    /// Written `$it`. In a `use` line it is the expression that is used. In a `make` line it is a variable in
    /// scope, to which `use` lines are applied until it has the type.
    It,
}

/// A place in a production that another production fills.
#[derive(Clone, Debug)]
pub struct Hole {
    pub ty: Pattern,
    pub filling: Filling,
    /// Whether it can take up any number of nodes, since it holds a list or a phrase that can hold a list or itself.
    pub is_large: bool,
    /// The fewest nodes that can fill it.
    pub least_size: usize,
}

impl Hole {
    /// The table of all productions works out `is_large` and `least_size` later.
    pub(super) fn new(ty: Pattern, filling: Filling) -> Hole {
        Hole { ty, filling, is_large: false, least_size: 0 }
    }
}

/// The function to which a variable in scope has to belong.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Home {
    #[default]
    Any,
    /// The innermost function, or the top level where there is none. The clause is `own`.
    Innermost,
    /// A function around the innermost one. The clause is `outer`.
    Outer,
    /// The top level, seen from a function. The clause is `global`.
    Global,
}

/// A variable in the text of a production, such as the `x` of `var x = $t;`. It stands for a name that is
/// chosen anew each time.
#[derive(Clone, Debug)]
pub struct ProductionVariable {
    pub name: Name,
    /// Its type. A variable with none is never read by a hole.
    pub ty: Option<Pattern>,
    /// Whether it gets a new name, and is not a variable that is there already.
    pub is_new: bool,
    /// Whether the production declares it or gives it a value.
    pub is_changed: bool,
    /// Whether holes may only read it.
    pub is_constant: bool,
    /// Whether it has its type only once the whole production has run, so that the production's own holes
    /// cannot use it.
    pub is_late: bool,
    pub home: Home,
    /// Where it is in force, if the production declares it.
    pub reach: NameReach,
    /// Whether the language lets it be declared again in a scope that has its name.
    pub may_repeat: bool,
    /// Whether it is a parameter or a local variable of a function in the text, and so clashes with no
    /// variable outside.
    pub is_inner: bool,
    /// Whether it may take the name of any variable in scope, as a binder of an expression may.
    pub may_hide: bool,
}

/// One alternative of a `make` or `use` line, with its `where` clauses.
#[derive(Clone, Debug)]
pub struct Production {
    /// How often it is chosen, relative to the others that fit.
    pub weight: usize,
    /// The type of what it gives.
    pub result: Pattern,
    /// The kind of phrase that it gives, unless it gives a value.
    pub phrase: Option<Name>,
    /// The type of `$it`, for a `use` line.
    pub takes: Option<Pattern>,
    /// Its trees. In them each hole is the core's `Form::Num`, which gives its index in `holes`. The
    /// language's own literals are declared constructs, so the two cannot be confused.
    pub body: Vec<Expr>,
    pub holes: Vec<Hole>,
    pub names: Vec<ProductionVariable>,
    /// Each placeholder for the name of a field or a method, with the type variable that holds the name that
    /// is chosen. A name is unified like a type with no parts, so that an object's type can say which fields
    /// it has.
    pub labels: Vec<(Name, usize)>,
    /// The facts that must hold at its place, such as being in a loop. These are its `in` clauses. A fact is
    /// a pattern because it may mention a type, as `returns(r)` does.
    pub needs: Vec<Pattern>,
    /// The facts that hold in its holes.
    pub gives: Vec<Pattern>,
    /// Expressions such as `this`, each with its type, that its holes may use as they use variables.
    pub offers: Vec<(Expr, Pattern)>,
    /// Whether it raises an error on purpose. A program gets at most one such production.
    pub fails: bool,
    /// Whether it gives the value of its hole after an effect, such as printing, which shows the order of
    /// evaluation. Some programs wrap many of their values in such a production, and the other programs use
    /// none. A phrase with this mark is written only in those programs, to declare what the effects need.
    pub traces: bool,
    /// For an enlarger, the name of the measure in which it makes a program large.
    pub measure: Option<Name>,
    /// The features that a target must have for it to be used.
    pub features: Features,
    /// How many type variables it has. A single letter in a type, such as `t`, is one, and stands for any type.
    pub variables: usize,
    /// Its nodes, without the holes.
    pub size: usize,
    /// Its nodes, with the fewest that can fill the holes.
    pub least_size: usize,
}

impl Production {
    /// Whether a target with these `features` can be sent it.
    pub fn is_within(&self, features: Features) -> bool {
        // `beyond` drops the mark for using variables, which are no feature of their own.
        features.allows(self.features.beyond(Features::NONE))
    }

    /// Whether it makes a value of a type from values of the types inside that one, as a pair or a function does.
    pub(super) fn is_introduction(&self) -> bool {
        let inside = &self.result.nodes()[1..];
        self.result.head().is_some()
            && self.takes.is_none()
            && self.holes.iter().all(|hole| inside.contains(&&hole.ty))
    }

    /// The indices of the holes that have the very type of the whole, where that may be any type. An expression can
    /// be wrapped in the production by putting it into one of them.
    pub fn wrapping_holes(&self) -> impl Iterator<Item = usize> {
        let has_whole_type = |hole: &Hole| match (&hole.ty, &self.result) {
            (Pattern::Variable(of_hole), Pattern::Variable(of_whole)) => of_hole == of_whole,
            _ => false,
        };
        let holes = self.holes.iter().enumerate();
        holes
            .filter(move |(_, hole)| hole.filling == Filling::One && has_whole_type(hole))
            .map(|(index, _)| index)
    }
}
