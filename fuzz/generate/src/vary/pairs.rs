//! Pairs of a part and a construct that stands in it, such as a conditional as the callee of a call.

use std::fmt;

use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Expr, Features, Grammar, Language};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pair {
    pub parent: &'static Signature,
    /// The index of the part in the parent's signature.
    pub part: usize,
    pub child: &'static Signature,
}

impl Pair {
    /// All pairs that the signatures of `language` allow within `features`. The constructs that only lay a program
    /// out, and the deliberate syntax errors, are in none.
    pub fn legal(language: &Language, features: Features) -> Vec<Pair> {
        let is_plain = |signature: &&Signature| {
            features.allows(signature.features) && !signature.is_layout() && !signature.is_wrong
        };
        let constructs = language.grammar.iter().filter(is_plain);
        let mut all = Vec::new();
        for parent in constructs.clone() {
            for part in 0..parent.parts.len() {
                all.extend(
                    constructs.clone().map(|child| Pair { parent, part, child }).filter(Pair::is_legal),
                );
            }
        }
        all
    }

    fn is_legal(&self) -> bool {
        let part = &self.parent.parts[self.part];
        let Kind::Tree(sort) = part.kind else { return false };
        // No context reaches into a function.
        let is_cut = |context| {
            !part.provides.contains(context) && (self.parent.is_function || part.cuts.contains(context))
        };
        // The core's readers take only a `fun` as an initialiser of a `letrec`.
        let is_unreadable = !self.parent.is_declared()
            && self.parent.name.as_str() == "letrec"
            && part.is_plural
            && self.child.name.as_str() != "fun";
        self.child.is_of(sort) && !self.child.needs.iter().any(is_cut) && !is_unreadable
    }

    /// The pairs that `program` has, with repeats.
    pub fn all_in<'p>(program: &'p Expr, grammar: &'p Grammar) -> impl Iterator<Item = Pair> + 'p {
        let parents = program.nodes().filter_map(|node| Some((node, grammar.of(node)?)));
        parents.flat_map(move |(node, parent)| {
            let children = node.children().zip(parent.places(node));
            children
                .filter_map(move |(child, (part, _))| Some(Pair { parent, part, child: grammar.of(child)? }))
        })
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}: {})", self.parent.name, self.parent.parts[self.part].name, self.child.name)
    }
}
