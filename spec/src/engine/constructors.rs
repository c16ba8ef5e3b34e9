//! The constructors that rules can build and match, by number.

use super::builtin::Builtin;
use crate::Error;
use crate::rules::notation::{Declaration, Role, RuleFile};

/// An index into `Constructors`. Every value has one.
pub(crate) type Tag = u16;

/// A value holds at most this many parts.
pub(crate) const MOST_PARTS: usize = 4;

pub(crate) const NUM: Tag = 0;
pub(crate) const VAR: Tag = 1;
/// The operators follow in the order of `Op::ALL`.
pub(crate) const FIRST_OPERATOR: Tag = 2;
pub(crate) const IF: Tag = 9;
pub(crate) const LET: Tag = 10;
pub(crate) const LETREC: Tag = 11;
pub(crate) const FUN: Tag = 12;
pub(crate) const CALL: Tag = 13;
pub(crate) const ASSIGN: Tag = 14;
/// The last tag of the syntax.
pub(crate) const SEQ: Tag = 15;
pub(crate) const INTEGER: Tag = 16;
pub(crate) const UNSET: Tag = 17;
pub(crate) const INT_TYPE: Tag = 18;
pub(crate) const ARROW_TYPE: Tag = 19;
pub(crate) const NIL: Tag = 20;
pub(crate) const CONS: Tag = 21;
pub(crate) const PAIR: Tag = 22;
/// What a failed lookup gives.
pub(crate) const MISSING: Tag = 23;
/// Names, cells and environments, which no pattern takes apart.
pub(crate) const OPAQUE: Tag = 24;

#[rustfmt::skip]
const BUILT_IN: [(&str, usize); 25] = [
    ("num", 1), ("var", 1), ("add", 2), ("sub", 2), ("mul", 2), ("div", 2), ("eq", 2), ("lt", 2), ("gt", 2),
    ("if", 3), ("let", 3), ("letrec", 3), ("fun", 2), ("call", 2), ("assign", 2), ("seq", 2),
    ("integer", 0), ("unset", 0), ("int", 0), ("arrow", 2),
    ("[]", 0), ("::", 2), ("(,)", 2), ("(missing)", 0), ("(opaque)", 0),
];

#[derive(Debug)]
pub(crate) struct Constructors(pub Vec<Declaration>);

impl Constructors {
    pub fn new() -> Constructors {
        let declare = |(tag, (name, arity)): (Tag, (&str, usize))| {
            let role = if tag <= SEQ { Role::Form } else { Role::Data };
            Declaration { role, name: name.to_owned(), arity, span: 0..0 }
        };
        Constructors((0..).zip(BUILT_IN).map(declare).collect())
    }

    pub fn declare(&mut self, file: &RuleFile, new: &Declaration) -> Result<(), Error> {
        let fail = |message: String| Err(file.source.error(new.span.clone(), message));
        match self.find(&new.name).map(|tag| &self[tag]) {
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

    pub fn find(&self, name: &str) -> Option<Tag> {
        self.0.iter().position(|declared| declared.name == name).map(|index| index as Tag)
    }

    /// The names that a rule can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|declared| &*declared.name).filter(|name| name.starts_with(char::is_alphabetic))
    }
}

impl std::ops::Index<Tag> for Constructors {
    type Output = Declaration;

    fn index(&self, tag: Tag) -> &Declaration {
        &self.0[usize::from(tag)]
    }
}
