//! The constructors that rules can build and match: constructs, helpers, records and the engine's own kinds
//! of value. Each has a number, its tag. The messages here say "form" for a constructor of any kind.

use super::builtin::Builtin;
use crate::Error;
use crate::grammar::Grammar;
use crate::rules::notation::{Declaration, Role, RuleFile};
pub(crate) use crate::signature::*;

/// The tag of every integer. It is the first tag after those of the core's constructs.
pub(crate) const INTEGER: Tag = 16;
/// What a cell holds before its variable has a value.
pub(crate) const UNSET: Tag = 17;
/// The empty list. Tags 18 and 19 are `int` and `arrow`, which need no constants.
pub(crate) const NIL: Tag = 20;
/// A list with a first item and a rest, written `a :: rest`.
pub(crate) const CONS: Tag = 21;
pub(crate) const PAIR: Tag = 22;
/// What a failed lookup gives.
pub(crate) const MISSING: Tag = 23;
/// Names, cells and environments, which no pattern takes apart.
pub(crate) const OPAQUE: Tag = 24;

pub(crate) const STRING: Tag = 25;
pub(crate) const DECIMAL: Tag = 26;

/// The name and the number of parts for each tag from `INTEGER` to `DECIMAL`, in the order of the tags. A name
/// in round brackets, such as `(missing)`, is no word, and so cannot clash with a name in a rule. `int` and
/// `arrow` are the types of integers and of functions. Format 1 reads a typing rule as an ordinary rule, which
/// builds these as data.
#[rustfmt::skip]
const BUILT_IN: [(&str, usize); (FIRST_DECLARED - INTEGER) as usize] = [
    ("integer", 0), ("unset", 0), ("int", 0), ("arrow", 2),
    ("[]", 0), ("::", 2), ("(,)", 2), ("(missing)", 0), ("(opaque)", 0), ("(string)", 0), ("(decimal)", 0),
];

const MOST_CONSTRUCTORS: usize = 1000;

/// All the constructors of a set of rules.
#[derive(Debug)]
pub(crate) struct Constructors {
    /// The declaration of each constructor, at the index of its tag.
    pub all: Vec<Declaration>,
    /// The signatures of the declared constructs, whose tags start at `FIRST_DECLARED`.
    declared: Vec<&'static Signature>,
    pub grammar: Grammar,
}

impl Constructors {
    pub fn new(grammar: &Grammar) -> Constructors {
        // `format` is the first format of rule file that has the constructor: 1 for the core and the engine's
        // own, and 2 for declared constructs. `parts` and `span` are the names of the parts and the place in a
        // line such as `data closure(xs, body, env)`. These constructors have no such line, so both stay empty.
        let declare = |role, format| {
            move |(name, arity): (&str, usize)| Declaration {
                role,
                name: name.to_owned(),
                arity,
                parts: Vec::new(),
                format,
                span: 0..0,
            }
        };
        let declared: Vec<&Signature> = grammar.declared().collect();
        let more = declared
            .iter()
            .map(|signature| (signature.name.as_str(), signature.parts.len()))
            .map(declare(Role::Form, 2));
        // A language without the core may use the core's names for its own constructs, so those tags get a
        // name that no rule can write.
        let all = CORE
            .map(|form| if grammar.has_core() { form } else { ("(core)", form.1) })
            .map(declare(Role::Form, 1))
            .into_iter()
            .chain(BUILT_IN.map(declare(Role::Data, 1)))
            .chain(more);
        Constructors { all: all.collect(), declared, grammar: grammar.clone() }
    }

    #[inline(always)]
    pub fn signature(&self, tag: Tag) -> Option<&'static Signature> {
        self.declared.get(usize::from(tag.wrapping_sub(FIRST_DECLARED))).copied()
    }

    /// Whether `tag` is that of a construct, whose values are trees. `SEQ` is the last tag of the core.
    #[inline(always)]
    pub fn is_syntax(&self, tag: Tag) -> bool {
        tag <= SEQ || self.signature(tag).is_some()
    }

    /// How many slots the parts of `tag` take. A construct with more parts than there are slots has all the later
    /// ones in its last slot, as nested pairs.
    pub fn slots(&self, tag: Tag) -> usize {
        self[tag].arity.min(MOST_PARTS)
    }

    /// Whether `tag` has one value alone, as `[]` has.
    pub fn is_atom(&self, tag: Tag) -> bool {
        self[tag].arity == 0 && !self.is_syntax(tag) && ![INTEGER, OPAQUE, STRING, DECIMAL].contains(&tag)
    }

    /// Adds what a `data`, `value`, `signal`, `form` or `helper` line declares. The first three declare
    /// records: `data` is any that rules build and match, a `value` also has a template by which it is printed,
    /// and a `signal` can be raised. The other two declare subjects for judgments. Two files may declare the
    /// same thing alike.
    pub fn declare(&mut self, file: &RuleFile, new: &Declaration) -> Result<(), Error> {
        let fail = |message: String| Err(file.source.error(new.span.clone(), message));
        match self.find(&new.name).map(|tag| &self[tag]) {
            Some(old) if (old.role, old.arity) == (new.role, new.arity) => Ok(()),
            Some(_) => fail(format!("`{}` is declared already, in another way", new.name)),
            None if Builtin::named(&new.name, new.format).is_some() => {
                fail(format!("`{}` is a built-in function", new.name))
            }
            None if new.arity > MOST_PARTS => fail(format!("a form has a limit of {MOST_PARTS} parts")),
            None if self.all.len() == MOST_CONSTRUCTORS => {
                fail(format!("rules have a limit of {MOST_CONSTRUCTORS} forms"))
            }
            None => {
                self.all.push(new.clone());
                Ok(())
            }
        }
    }

    pub fn find(&self, name: &str) -> Option<Tag> {
        self.all.iter().position(|declared| declared.name == name).map(|index| index as Tag)
    }

    pub fn signals(&self) -> impl Iterator<Item = Tag> {
        (0..).zip(&self.all).filter(|(_, constructor)| constructor.role == Role::Signal).map(|(tag, _)| tag)
    }

    /// The names that a rule can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|declared| &*declared.name).filter(|name| name.starts_with(char::is_alphabetic))
    }
}

impl std::ops::Index<Tag> for Constructors {
    type Output = Declaration;

    fn index(&self, tag: Tag) -> &Declaration {
        &self.all[usize::from(tag)]
    }
}
