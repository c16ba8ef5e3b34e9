//! The constructs and constants that edits of a program may bring in, for a language with its own syntax.

use bigstep_spec::signature::{Kind, Part, Signature};
use bigstep_spec::{Construct, Expr, Features, Int, Item, Language, Name, expression_sort};

/// The constructs and constants that a target's features allow.
pub(super) struct Vocabulary {
    pub signatures: Vec<&'static Signature>,
    /// Expressions of one node that need no variable, plainest first.
    pub constants: Vec<Expr>,
    /// The plainest statement that prints. Its last node is the literal that it prints.
    pub printer: Option<Expr>,
    /// The construct that reads a variable.
    pub variable: Option<&'static Signature>,
}

impl Vocabulary {
    pub fn new(language: &'static Language, features: Features) -> Vocabulary {
        // Left out are the constructs that only lay out a program's text, and the deliberate syntax errors.
        let is_plain = |signature: &&Signature| {
            features.allows(signature.features) && !signature.is_layout() && !signature.is_wrong
        };
        let signatures: Vec<&Signature> = language.grammar.declared().filter(is_plain).collect();
        let has_integers = signatures.iter().any(|signature| signature.has(Kind::Integer));
        let number = |n: u8| if has_integers { Item::Integer(n.into()) } else { Item::decimal(n.into()) };
        let literals = [number(1), number(0), number(2), Item::String(Name::new("a"))];
        // Such as `true` and `nil`.
        let keywords: Vec<Expr> = signatures
            .iter()
            .filter(|signature| signature.parts.is_empty() && signature.is_of(expression_sort()))
            .map(|signature| Construct::node(signature, Vec::new()))
            .collect();
        let variable = language.roles.variable.filter(|variable| signatures.contains(variable));
        let mut vocabulary = Vocabulary {
            signatures,
            variable,
            constants: Vec::new(),
            printer: language.roles.printer.clone(),
        };
        vocabulary.constants =
            literals.iter().filter_map(|item| vocabulary.literal(item)).chain(keywords).collect();
        vocabulary
    }

    /// The literal that holds `item`, if the language has one.
    pub fn literal(&self, item: &Item) -> Option<Expr> {
        let kind = match item {
            // A minus is an operator, and no part of a literal.
            Item::Integer(n) if *n < Int::ZERO => return None,
            Item::Integer(_) => Kind::Integer,
            Item::Decimal(..) => Kind::Decimal,
            _ => Kind::String,
        };
        self.holding(kind).map(|signature| Construct::node(signature, vec![vec![item.clone()]]))
    }

    /// The first construct whose only part is of this kind.
    fn holding(&self, kind: Kind) -> Option<&'static Signature> {
        self.signatures
            .iter()
            .copied()
            .find(|signature| matches!(&signature.parts[..], [only] if only.kind == kind && !only.is_plural))
    }

    /// The other constructs of this sort that can be made of the parts of `construct`, as `a + b` can be made
    /// of `a * b`. Parts are matched by their names in the signatures.
    pub fn relatives(&self, construct: &Construct, sort: Name) -> Vec<Expr> {
        let signature = construct.signature();
        let items_for = |wanted: &Part| {
            let index = signature.parts.iter().position(|part| {
                part.name == wanted.name && part.kind == wanted.kind && part.is_plural == wanted.is_plural
            })?;
            Some(construct.parts()[index].to_vec())
        };
        let relative = |other: &&'static Signature| {
            Some(Construct::node(other, other.parts.iter().map(items_for).collect::<Option<_>>()?))
        };
        self.signatures
            .iter()
            .filter(|other| **other != signature && other.is_of(sort))
            .filter_map(relative)
            .collect()
    }
}
