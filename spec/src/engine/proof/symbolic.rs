//! The unknown values of a proof. Each is known only by how it came about, so two are equal if they came
//! about in the same way.

use super::effects::{OUTPUT, StateParts};
use crate::engine::builtin::Builtin;
use crate::engine::constructors::Tag;
use crate::rules::notation::Constant;
use crate::{Failure, Int};

/// The index of a value among those of one path.
pub(super) type SymbolId = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum SymbolicValue {
    /// An input of the judgment that is compared: 0 is its context, and the parts of its subject count from 1.
    Given(usize),
    Int(Int),
    Constant(Constant),
    /// The kind of an error that is caught.
    Kind(Failure),
    /// A record or a list whose constructor and parts are known.
    Built(Tag, Vec<SymbolId>),
    /// The part with this index of an unknown record.
    Part(SymbolId, usize),
    /// What a function gives, or a judgment that is not followed into its rules. If it makes something new
    /// each time, the number counts the earlier times.
    Result(Operation, usize),
    /// The signal that a judgment has raised without being followed into its rules. The id is that of the
    /// judgment's `Result`.
    Raised(SymbolId),
}

/// A call of a built-in function, or a judgment.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Operation {
    /// `None` for a judgment.
    pub builtin: Option<Builtin>,
    pub operands: Vec<SymbolId>,
    /// The changes so far to those parts of the state that it reads.
    pub after: Effects,
}

/// For each part of the state (cells, scopes and output), the operations that have changed it, in order. The
/// list at index `n` is for bit `n` of `StateParts`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Effects([Vec<SymbolId>; 3]);

impl Effects {
    /// The changes to `parts` alone.
    pub fn on(&self, parts: StateParts) -> Effects {
        Effects(std::array::from_fn(|at| if parts >> at & 1 == 1 { self.0[at].clone() } else { Vec::new() }))
    }

    pub fn output(&self) -> Effects {
        self.on(OUTPUT)
    }

    /// Records that the operation `new` changes `parts`. Changes that `commute` are kept sorted, so that the
    /// order in which they were made does not show.
    pub fn add(&mut self, parts: StateParts, new: SymbolId, commute: impl Fn(SymbolId) -> bool) {
        for (_, list) in self.0.iter_mut().enumerate().filter(|(at, _)| parts >> at & 1 == 1) {
            let later = list.iter().rev().take_while(|old| **old > new && commute(**old)).count();
            list.insert(list.len() - later, new);
        }
    }
}

/// The values of one path, each stored once.
#[derive(Default)]
pub(super) struct SymbolicValues(Vec<SymbolicValue>);

impl std::ops::Index<SymbolId> for SymbolicValues {
    type Output = SymbolicValue;

    fn index(&self, id: SymbolId) -> &SymbolicValue {
        &self.0[id]
    }
}

impl SymbolicValues {
    pub fn find(&self, term: &SymbolicValue) -> Option<SymbolId> {
        self.0.iter().position(|known| known == term)
    }

    /// The id of `term`, which is added if it is new.
    pub fn id(&mut self, term: SymbolicValue) -> SymbolId {
        self.find(&term).unwrap_or_else(|| {
            self.0.push(term);
            self.0.len() - 1
        })
    }

    pub fn part(&mut self, whole: SymbolId, index: usize) -> SymbolId {
        if let SymbolicValue::Built(_, parts) = &self[whole] {
            parts[index]
        } else {
            self.id(SymbolicValue::Part(whole, index))
        }
    }

    /// Whether the operations `a` and `b` can change places. They can if both are calls of `define` with
    /// constant names, and no name is in both.
    pub fn commute(&self, a: SymbolId, b: SymbolId) -> bool {
        self.defined(a).zip(self.defined(b)).is_some_and(|(a, b)| a.iter().all(|name| !b.contains(name)))
    }

    /// The names that `id` defines, if it is a call `define(env, names, values)` whose names are all constants.
    fn defined(&self, id: SymbolId) -> Option<Vec<SymbolId>> {
        let SymbolicValue::Result(Operation { builtin: Some(Builtin::Define), operands, .. }, _) = &self[id]
        else {
            return None;
        };
        let mut names = Vec::new();
        let mut list = operands[1];
        loop {
            let SymbolicValue::Built(_, parts) = &self[list] else { return None };
            // A list is a first item with a rest, or is empty and has no parts.
            match parts[..] {
                [name, rest] if matches!(self[name], SymbolicValue::Constant(_)) => {
                    names.push(name);
                    list = rest;
                }
                [] => return Some(names),
                _ => return None,
            }
        }
    }
}
