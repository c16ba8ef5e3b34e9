//! The constructors that rules can build and match, by number.

use super::notation::{Declaration, Role, RuleFile};
use crate::Error;
use crate::engine::Builtin;

/// An index into `Shapes`. Every value has one.
pub(crate) type Shape = u16;

/// A value holds at most this many parts.
pub(crate) const MOST_PARTS: usize = 4;

pub(crate) const NUM: Shape = 0;
pub(crate) const VAR: Shape = 1;
/// The operators follow in the order of `Op::ALL`.
pub(crate) const FIRST_OPERATOR: Shape = 2;
pub(crate) const IF: Shape = 9;
pub(crate) const LET: Shape = 10;
pub(crate) const LETREC: Shape = 11;
pub(crate) const FUN: Shape = 12;
pub(crate) const CALL: Shape = 13;
pub(crate) const ASSIGN: Shape = 14;
/// The last shape of the syntax.
pub(crate) const SEQ: Shape = 15;
pub(crate) const INTEGER: Shape = 16;
pub(crate) const UNSET: Shape = 17;
pub(crate) const INT_TYPE: Shape = 18;
pub(crate) const ARROW_TYPE: Shape = 19;
pub(crate) const NIL: Shape = 20;
pub(crate) const CONS: Shape = 21;
pub(crate) const PAIR: Shape = 22;
/// What a failed lookup gives.
pub(crate) const MISSING: Shape = 23;
/// Names, cells and environments, which no pattern takes apart.
pub(crate) const OPAQUE: Shape = 24;

#[rustfmt::skip]
const BUILT_IN: [(&str, usize); 25] = [
    ("num", 1), ("var", 1), ("add", 2), ("sub", 2), ("mul", 2), ("div", 2), ("eq", 2), ("lt", 2), ("gt", 2),
    ("if", 3), ("let", 3), ("letrec", 3), ("fun", 2), ("call", 2), ("assign", 2), ("seq", 2),
    ("integer", 0), ("unset", 0), ("int", 0), ("arrow", 2),
    ("[]", 0), ("::", 2), ("(,)", 2), ("(missing)", 0), ("(opaque)", 0),
];

#[derive(Debug)]
pub(crate) struct Shapes(pub Vec<Declaration>);

impl Shapes {
    pub fn new() -> Shapes {
        let declare = |(shape, (name, arity)): (Shape, (&str, usize))| {
            let role = if shape <= SEQ { Role::Form } else { Role::Data };
            Declaration { role, name: name.to_owned(), arity, span: 0..0 }
        };
        Shapes((0..).zip(BUILT_IN).map(declare).collect())
    }

    pub fn declare(&mut self, file: &RuleFile, new: &Declaration) -> Result<(), Error> {
        let fail = |message: String| Err(file.source.error(new.span.clone(), message));
        match self.find(&new.name).map(|shape| &self[shape]) {
            Some(old) if (old.role, old.arity) == (new.role, new.arity) => Ok(()),
            Some(_) => fail(format!("`{}` is declared already, in another way", new.name)),
            None if Builtin::named(&new.name).is_some() => {
                fail(format!("`{}` is a built-in function", new.name))
            }
            None if new.arity > MOST_PARTS => fail(format!("a form has a limit of {MOST_PARTS} parts")),
            None if self.0.len() == 1000 => fail("rules have a limit of 1000 forms".into()),
            None => {
                self.0.push(new.clone());
                Ok(())
            }
        }
    }

    pub fn find(&self, name: &str) -> Option<Shape> {
        self.0.iter().position(|declared| declared.name == name).map(|index| index as Shape)
    }

    /// The names that a rule can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|declared| &*declared.name).filter(|name| name.starts_with(char::is_alphabetic))
    }
}

impl std::ops::Index<Shape> for Shapes {
    type Output = Declaration;

    fn index(&self, shape: Shape) -> &Declaration {
        &self.0[usize::from(shape)]
    }
}
