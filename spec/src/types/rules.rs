//! A typing rule, in the form in which the solver runs it. `reading.rs` makes it from the text.
//!
//! In a rule, `types |- e : t` says that `e` has the type `t` in the context `types`, which gives each variable its
//! type. A variable of the rule that is used before it is known stands for a type that is still to be found.

use crate::Name;
use crate::rules::Rule;

/// A built-in function of typing rules. `docs/typing.md` says what each does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    /// Written `types(x)`.
    LookUp,
    Empty,
    Extend,
    Generalise,
    Instance,
    Unknowns,
    Length,
    Append,
    Reverse,
    Add,
    Subtract,
}

/// Each function that is called by its name, with its number of operands.
pub(super) const FUNCTIONS: [(&str, Function, usize); 9] = [
    ("empty", Function::Empty, 0),
    ("extend", Function::Extend, 3),
    ("generalise", Function::Generalise, 2),
    ("generalize", Function::Generalise, 2),
    ("instance", Function::Instance, 1),
    ("unknowns", Function::Unknowns, 1),
    ("length", Function::Length, 1),
    ("append", Function::Append, 2),
    ("reverse", Function::Reverse, 1),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// A variable of the rule, by its number.
    Variable(usize),
    Number(i64),
    /// A type, a construct, a helper, a list or any other data, with its parts.
    Data(Name, Vec<Term>),
    Call(Function, Vec<Term>),
}

/// How a judgment goes through its subject.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Walk {
    One,
    /// `each(es) : ts` gives each item of a list a type of its own.
    Each,
    /// `all(es) : t` gives all items the same type.
    All,
    /// `in_turn(ss) : inner` judges each item in the context that the item before it has given.
    InTurn,
}

pub(super) const WALKS: [(&str, Walk); 3] =
    [("each", Walk::Each), ("all", Walk::All), ("in_turn", Walk::InTurn)];

/// A premise. Where it has `holds`, the rule goes on if the test comes out that way.
#[derive(Clone, Debug)]
pub(super) enum Goal {
    Judge {
        context: Term,
        walk: Walk,
        subject: Term,
        result: Term,
    },
    /// `a = b`
    Equal(Term, Term),
    /// `a != b`
    Differ(Term, Term),
    /// `a := b`, which decides the unknown `a` with no occurs check.
    Assign(Term, Term),
    Less {
        left: Term,
        right: Term,
        holds: bool,
    },
    /// `x in types`
    Binds {
        name: Term,
        context: Term,
        holds: bool,
    },
    /// `t is NAME`. With no constructor it is `t is unknown`.
    Is {
        term: Term,
        constructor: Option<Name>,
        holds: bool,
    },
}

/// The variable that holds the context of the conclusion.
pub(super) const CONTEXT: Term = Term::Variable(0);

/// One typing rule.
#[derive(Clone, Debug)]
pub struct TypingRule {
    pub rule: Rule,
    /// The construct or the helper that it is about.
    pub(super) form: Name,
    /// The patterns for the parts of that.
    pub(super) parts: Vec<Term>,
    pub(super) goals: Vec<Goal>,
    /// The text of each goal, for messages.
    pub(super) goal_texts: Vec<String>,
    /// The type that it gives, or the reason why the program is unspecified.
    pub(super) result: Result<Term, Name>,
    /// How many variables it has.
    pub(super) variables: usize,
    /// Whether it begins with `otherwise`.
    pub(super) is_fallback: bool,
}

impl Term {
    /// Whether `holds` is true of it or of a term inside it.
    pub fn any(&self, holds: &impl Fn(&Term) -> bool) -> bool {
        match self {
            _ if holds(self) => true,
            Term::Data(_, parts) | Term::Call(_, parts) => parts.iter().any(|part| part.any(holds)),
            _ => false,
        }
    }
}

impl TypingRule {
    /// Whether it judges the part with this index as it stands, in the context of its conclusion.
    pub(super) fn judges_plainly(&self, part: usize) -> bool {
        let is_plain = |goal: &Goal| {
            matches!(goal, Goal::Judge { context, walk: Walk::One, subject, .. }
                if *context == CONTEXT && *subject == self.parts[part])
        };
        matches!(self.parts[part], Term::Variable(_)) && self.goals.iter().any(is_plain)
    }

    /// Whether `holds` is true of some term in it.
    pub(super) fn mentions(&self, holds: impl Fn(&Term) -> bool) -> bool {
        let mut terms: Vec<&Term> = self.parts.iter().chain(&self.result).collect();
        for goal in &self.goals {
            match goal {
                Goal::Judge { context, subject, result, .. } => terms.extend([context, subject, result]),
                Goal::Equal(a, b) | Goal::Differ(a, b) | Goal::Assign(a, b) => terms.extend([a, b]),
                Goal::Less { left, right, .. } => terms.extend([left, right]),
                Goal::Binds { name, context, .. } => terms.extend([name, context]),
                Goal::Is { term, .. } => terms.push(term),
            }
        }
        terms.into_iter().any(|term| term.any(&holds))
    }
}
