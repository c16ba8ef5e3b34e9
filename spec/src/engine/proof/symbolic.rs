//! Values that are known only by how they came about, and the effects that led to them.

use super::effects::{OUTPUT, Parts};
use crate::engine::builtin::Builtin;
use crate::engine::constructors::Tag;
use crate::rules::notation::Constant;
use crate::{Failure, Int};

/// The index of a term among those of one path.
pub(super) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// The context, or a part of the subject.
    Given(usize),
    Int(Int),
    Constant(Constant),
    /// The kind of an error that is caught.
    Kind(Failure),
    Built(Tag, Vec<Id>),
    Part(Id, usize),
    /// What a function or a closed judgment gives. Where it makes something new each time, the number tells those apart.
    Result(Operation, usize),
    /// The signal that a closed judgment has raised.
    Raised(Id),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Operation {
    /// `None` for a judgment.
    pub builtin: Option<Builtin>,
    pub operands: Vec<Id>,
    /// The changes so far to those parts of the state that it reads.
    pub after: Effects,
}

/// For each part of the state, the operations that have changed it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Effects([Vec<Id>; 3]);

impl Effects {
    pub fn on(&self, parts: Parts) -> Effects {
        Effects(std::array::from_fn(|at| if parts >> at & 1 == 1 { self.0[at].clone() } else { Vec::new() }))
    }

    pub fn output(&self) -> Effects {
        self.on(OUTPUT)
    }

    /// Changes that `commute` are kept in one order, however they were made.
    pub fn add(&mut self, parts: Parts, new: Id, commute: impl Fn(Id) -> bool) {
        for (_, list) in self.0.iter_mut().enumerate().filter(|(at, _)| parts >> at & 1 == 1) {
            let later = list.iter().rev().take_while(|old| **old > new && commute(**old)).count();
            list.insert(list.len() - later, new);
        }
    }
}

#[derive(Default)]
pub(super) struct SymbolicValues(Vec<Term>);

impl std::ops::Index<Id> for SymbolicValues {
    type Output = Term;

    fn index(&self, id: Id) -> &Term {
        &self.0[id]
    }
}

impl SymbolicValues {
    pub fn find(&self, term: &Term) -> Option<Id> {
        self.0.iter().position(|known| known == term)
    }

    pub fn id(&mut self, term: Term) -> Id {
        self.find(&term).unwrap_or_else(|| {
            self.0.push(term);
            self.0.len() - 1
        })
    }

    pub fn part(&mut self, whole: Id, index: usize) -> Id {
        if let Term::Built(_, parts) = &self[whole] {
            parts[index]
        } else {
            self.id(Term::Part(whole, index))
        }
    }

    /// Whether `a` and `b` both define fixed names, and none of them the same.
    pub fn commute(&self, a: Id, b: Id) -> bool {
        self.defined(a).zip(self.defined(b)).is_some_and(|(a, b)| a.iter().all(|name| !b.contains(name)))
    }

    fn defined(&self, id: Id) -> Option<Vec<Id>> {
        let Term::Result(Operation { builtin: Some(Builtin::Define), operands, .. }, _) = &self[id] else {
            return None;
        };
        let mut names = Vec::new();
        let mut list = operands[1];
        loop {
            let Term::Built(_, parts) = &self[list] else { return None };
            match parts[..] {
                [name, rest] if matches!(self[name], Term::Constant(_)) => {
                    names.push(name);
                    list = rest;
                }
                [] => return Some(names),
                _ => return None,
            }
        }
    }
}
