//! Turns the template of a construct into the steps by which a reader recognises that construct.

use super::template::{Piece, Template};
use super::tokens::Lexicon;
use crate::signature::{Kind, Signature};
use crate::{Name, expression_sort};

/// What a reader has to find next.
#[derive(Debug)]
pub(super) enum Expectation {
    /// Exactly this keyword or symbol.
    Token(String),
    /// One item of a part: the index of that part in the signature, and the least rank that a tree may have
    /// there without brackets. Rank 0 admits any tree.
    Item(usize, usize),
    /// Any number of repetitions of the first list, with the second list as the separator between them.
    Each(Vec<Expectation>, Vec<Expectation>),
}

/// How one construct looks in the text.
#[derive(Debug)]
pub(super) struct ConstructPattern {
    pub signature: &'static Signature,
    pub steps: Vec<Expectation>,
    /// Its precedence. A higher rank binds more tightly, and `usize::MAX` never needs brackets.
    pub rank: usize,
    /// Whether it starts with a tree of its own sort or a narrower one, as an infix operator or a call does.
    pub is_left_recursive: bool,
    /// Whether it may end a construct of any rank.
    pub is_open: bool,
    /// The tokens with which none of the construct's parts may start, as `{` may not start an expression
    /// statement in JavaScript.
    pub ambiguous_starts: Vec<String>,
}

impl ConstructPattern {
    /// `narrow` lists the sorts that hold only some of the expressions, such as those that can be assigned
    /// to.
    pub fn new(
        signature: &'static Signature,
        template: &Template,
        lexicon: &Lexicon,
        narrow: &[Name],
    ) -> ConstructPattern {
        let is_same_sort =
            |sort| signature.is_of(if narrow.contains(&sort) { expression_sort() } else { sort });
        let steps = steps(signature, template, lexicon, &template.pieces);
        let is_left_recursive = matches!(steps.first(), Some(Expectation::Item(part, _))
            if matches!(signature.parts[*part].kind, Kind::Tree(sort) if is_same_sort(sort)));
        let level = template.bracketing.as_ref().and_then(|bracketing| bracketing.level);
        let ambiguous_starts =
            template.bracketing.iter().flat_map(|bracketing| bracketing.ambiguous_starts.clone()).collect();
        ConstructPattern {
            signature,
            steps,
            rank: level.map_or(usize::MAX, |level| level.rank),
            is_left_recursive,
            is_open: !is_left_recursive && level.is_some_and(|level| level.is_open()),
            ambiguous_starts,
        }
    }

    /// Whether the template is only a repetition, with no brackets or keywords around it.
    pub fn is_bare_list(&self) -> bool {
        matches!(self.steps[..], [Expectation::Each(..)])
    }
}

fn steps(
    signature: &Signature,
    template: &Template,
    lexicon: &Lexicon,
    pieces: &[Piece],
) -> Vec<Expectation> {
    let tokens = |text: &str| lexicon.fixed(text).into_iter().map(Expectation::Token).collect::<Vec<_>>();
    let convert = |piece: &Piece| match piece {
        Piece::Text(text) => tokens(text),
        // An inferred type is only written, and never read.
        Piece::Type { .. } => Vec::new(),
        Piece::Each { item, separator, .. } => {
            vec![Expectation::Each(steps(signature, template, lexicon, item), tokens(separator))]
        }
        Piece::Hole { name, place, .. } => {
            let rank = template.bracketing.as_ref().map_or(0, |bracketing| bracketing.least_rank(*place));
            let part = signature.parts.iter().position(|part| part.name.as_str() == *name);
            part.map(|part| Expectation::Item(part, rank)).into_iter().collect()
        }
    };
    pieces.iter().flat_map(convert).collect()
}
