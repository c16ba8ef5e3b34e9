//! A type with variables, as a rule or a production writes it and as inference gives it.

use std::sync::LazyLock;

use crate::Name;

/// The constructors that every language has. Those in brackets cannot be written as words, so no language can have
/// another by such a name.
pub struct Words {
    pub int: Name,
    /// The type of the core's functions: a list of the parameters' types, and the result's type.
    pub arrow: Name,
    /// A type scheme: a list of variables, and the type in which they stand for any type.
    pub forall: Name,
    pub nil: Name,
    pub cons: Name,
    pub pair: Name,
    /// A context with no names.
    pub empty: Name,
    /// A context: a name, its type, and the context around it.
    pub binding: Name,
    /// The helper whose rules, if there are any, take the place of unification.
    pub unify: Name,
}

pub static WORDS: LazyLock<Words> = LazyLock::new(|| Words {
    int: Name::new("int"),
    arrow: Name::new("arrow"),
    forall: Name::new("forall"),
    nil: Name::new("[]"),
    cons: Name::new("(::)"),
    pair: Name::new("(,)"),
    empty: Name::new("(empty)"),
    binding: Name::new("(binding)"),
    unify: Name::new(crate::rules::UNIFY),
});

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// A type variable, by its number from 0.
    Variable(usize),
    /// A constructor with its parts. A list of types is a type too, made of `cons` and `nil`.
    Apply(Name, Vec<Pattern>),
}

impl Pattern {
    pub fn constant(name: Name) -> Pattern {
        Pattern::Apply(name, Vec::new())
    }

    pub fn list(items: impl DoubleEndedIterator<Item = Pattern>) -> Pattern {
        items.rfold(Pattern::constant(WORDS.nil), |rest, item| Pattern::Apply(WORDS.cons, vec![item, rest]))
    }

    /// The constructor at its top.
    pub fn head(&self) -> Option<Name> {
        if let Pattern::Apply(name, _) = self { Some(*name) } else { None }
    }

    pub fn parts(&self) -> &[Pattern] {
        if let Pattern::Apply(_, parts) = self { parts } else { &[] }
    }

    pub fn is_list(&self) -> bool {
        self.head().is_some_and(|head| head == WORDS.nil || head == WORDS.cons)
    }

    /// Its parts, with the items of a list in place of the list: `arrow([a, b], c)` gives `a`, `b` and `c`.
    pub fn flat_parts(&self) -> Vec<&Pattern> {
        let mut all = Vec::new();
        for part in self.parts() {
            if part.is_list() { all.extend(part.flat_parts()) } else { all.push(part) }
        }
        all
    }

    /// It and all the types inside it.
    pub fn nodes(&self) -> Vec<&Pattern> {
        std::iter::once(self).chain(self.parts().iter().flat_map(Pattern::nodes)).collect()
    }

    /// One more than the highest number of a variable in it.
    pub fn variables(&self) -> usize {
        match self {
            Pattern::Variable(index) => index + 1,
            Pattern::Apply(_, parts) => parts.iter().map(Pattern::variables).max().unwrap_or(0),
        }
    }

    pub fn has_variables(&self) -> bool {
        self.variables() > 0
    }

    /// This type with the constant `name` for each variable.
    pub fn with_default(&self, name: Name) -> Pattern {
        match self {
            Pattern::Variable(_) => Pattern::constant(name),
            Pattern::Apply(head, parts) => {
                Pattern::Apply(*head, parts.iter().map(|part| part.with_default(name)).collect())
            }
        }
    }
}

/// A way to write types, which messages and derivations need.
pub trait ShowsTypes {
    fn show(&self, ty: &Pattern) -> String;
}
