//! A stock of programs, from which pieces are taken by their outermost construct.

use bigstep_spec::signature::Signature;
use bigstep_spec::{Expr, Features, Language};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pairs::Pair;

/// For each construct, this many of its smallest pieces are kept. A small piece needs little of its surroundings.
const MOST_PIECES: usize = 40;

type ByConstruct = FxHashMap<&'static Signature, Vec<Expr>>;

pub struct Stock {
    pieces: ByConstruct,
    /// For each construct, the programs that have it.
    holders: ByConstruct,
    /// The legal pairs that none of the generated programs has. They are in an order in which neighbours have little in common.
    pub missing_pairs: Vec<Pair>,
}

impl Stock {
    /// The stock of the `generated` programs and of the `cases`, which must all be within `features`.
    pub fn new(language: &'static Language, features: Features, generated: &[Expr], cases: &[Expr]) -> Stock {
        let grammar = &language.grammar;
        let mut pieces = ByConstruct::default();
        let mut holders = ByConstruct::default();
        let present: FxHashSet<Pair> =
            generated.iter().flat_map(|program| Pair::all_in(program, grammar)).collect();
        for program in generated.iter().chain(cases) {
            for (node, signature) in program.nodes().filter_map(|node| Some((node, grammar.of(node)?))) {
                pieces.entry(signature).or_default().push(node.clone());
                let holding = holders.entry(signature).or_default();
                if !holding.last().is_some_and(|last| last.is(program)) {
                    holding.push(program.clone());
                }
            }
        }
        for all in pieces.values_mut() {
            all.sort_by_key(Expr::size);
            let mut distinct = FxHashSet::default();
            all.retain(|piece| distinct.len() < MOST_PIECES && distinct.insert(piece.clone()));
        }
        let is_missing = |pair: &Pair| {
            !present.contains(pair) && pieces.contains_key(pair.parent) && pieces.contains_key(pair.child)
        };
        let mut missing_pairs: Vec<Pair> =
            Pair::legal(language, features).into_iter().filter(is_missing).collect();
        let mut random = oorandom::Rand32::new(0);
        missing_pairs.sort_by_cached_key(|_| random.rand_u32());
        Stock { pieces, holders, missing_pairs }
    }

    pub(super) fn pieces(&self, construct: &'static Signature) -> &[Expr] {
        self.pieces.get(construct).map_or(&[], Vec::as_slice)
    }

    pub(super) fn holders(&self, construct: &'static Signature) -> &[Expr] {
        self.holders.get(construct).map_or(&[], Vec::as_slice)
    }
}
