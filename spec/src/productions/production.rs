//! One production.

use crate::signature::Reach;
use crate::types::Pattern;
use crate::{Expr, Features, Name};

/// Whether a type is a kind of phrase, such as `Statement`. The others are types of values.
#[inline]
pub fn is_phrase(head: Name) -> bool {
    head.as_str().starts_with(char::is_uppercase)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    One,
    /// As many as there is room for.
    Many,
    /// One for each variable of the innermost scope that is still to be used.
    Unused,
    /// The expression that a `use` line is about. In a `make` line, a variable that is used until it has the type.
    It,
}

#[derive(Clone, Debug)]
pub struct Hole {
    pub ty: Pattern,
    pub filling: Filling,
    /// Whether it can hold lists or itself, and so take up any amount of room.
    pub is_large: bool,
    pub least_size: usize,
}

/// The function to which a variable in scope has to belong.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Home {
    #[default]
    Any,
    /// The innermost one, or the top level where there is none.
    Own,
    /// One around the innermost.
    Outer,
    /// The top level, seen from a function.
    Global,
}

/// A variable in the text of a production.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: Name,
    /// Without a type, no hole uses it.
    pub ty: Option<Pattern>,
    /// Whether it gets a new name, and is not a variable that is there already.
    pub is_new: bool,
    /// Whether the production declares it or gives it a value.
    pub is_changed: bool,
    /// Whether holes may only read it.
    pub is_constant: bool,
    /// Whether it has its type only once the whole production has run.
    pub is_late: bool,
    pub home: Home,
    /// Where it is in force, if the production declares it.
    pub reach: Reach,
    /// Whether it may be declared where another of its name is in force, unless that forbids it.
    pub may_repeat: bool,
    /// Whether it belongs to a function in the text, and so meets no variable outside.
    pub is_inner: bool,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub weight: usize,
    pub result: Pattern,
    /// The kind of phrase that it gives, unless it gives a value.
    pub phrase: Option<Name>,
    /// The type of `$it`, for a `use` line.
    pub takes: Option<Pattern>,
    /// Each hole is the literal that gives its index.
    pub body: Vec<Expr>,
    pub holes: Vec<Hole>,
    pub names: Vec<Named>,
    /// Each label that stands for another, with its type variable.
    pub labels: Vec<(Name, usize)>,
    /// Facts about its place that must hold, and those that hold in its holes.
    pub needs: Vec<Pattern>,
    pub gives: Vec<Pattern>,
    /// Expressions that its holes may use as they use variables.
    pub offers: Vec<(Expr, Pattern)>,
    /// Whether it is the one error that some programs get.
    pub fails: bool,
    /// Whether it gives the value of a hole after an effect. Some programs have it around many values, and no others have it.
    pub traces: bool,
    pub features: Features,
    /// How many type variables it has.
    pub variables: usize,
    /// Its nodes without the holes, and with the least that can fill them.
    pub size: usize,
    pub least_size: usize,
}
