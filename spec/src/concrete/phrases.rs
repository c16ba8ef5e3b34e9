//! A template as a reader follows it.

use super::template::{Piece, Template};
use super::tokens::Lexicon;
use crate::signature::{Kind, Signature};
use crate::{Name, expression_sort};

#[derive(Debug)]
pub(super) enum Step {
    Token(String),
    /// One item of the part with this index. If it is a tree, it needs at least this rank.
    Item(usize, usize),
    /// Any number of these, with the others between them.
    Each(Vec<Step>, Vec<Step>),
}

#[derive(Debug)]
pub(super) struct Pattern {
    pub signature: &'static Signature,
    pub steps: Vec<Step>,
    pub rank: usize,
    /// Whether it starts with a tree of its own sort or a narrower one, as an infix operator or a call does.
    pub continues: bool,
    /// The tokens with which none of its parts may start.
    pub misleading: Vec<String>,
}

impl Pattern {
    /// `narrow` holds the sorts of some expressions only.
    pub fn new(
        signature: &'static Signature,
        template: &Template,
        lexicon: &Lexicon,
        narrow: &[Name],
    ) -> Pattern {
        let is_same_sort =
            |sort| signature.is_of(if narrow.contains(&sort) { expression_sort() } else { sort });
        let steps = steps(signature, template, lexicon, &template.pieces);
        let continues = matches!(steps.first(), Some(Step::Item(part, _))
            if matches!(signature.parts[*part].kind, Kind::Tree(sort) if is_same_sort(sort)));
        let level = template.bracketing.as_ref().and_then(|bracketing| bracketing.level);
        let misleading =
            template.bracketing.iter().flat_map(|bracketing| bracketing.misleading.clone()).collect();
        Pattern {
            signature,
            steps,
            rank: level.map_or(usize::MAX, |level| level.rank),
            continues,
            misleading,
        }
    }

    /// Whether it is a list with nothing around it.
    pub fn is_bare_list(&self) -> bool {
        matches!(self.steps[..], [Step::Each(..)])
    }
}

fn steps(signature: &Signature, template: &Template, lexicon: &Lexicon, pieces: &[Piece]) -> Vec<Step> {
    let tokens = |text: &str| lexicon.fixed(text).into_iter().map(Step::Token).collect::<Vec<_>>();
    let convert = |piece: &Piece| match piece {
        Piece::Text(text) => tokens(text),
        Piece::Type { .. } => Vec::new(),
        Piece::Each { item, separator, .. } => {
            vec![Step::Each(steps(signature, template, lexicon, item), tokens(separator))]
        }
        Piece::Hole { name, place, .. } => {
            let rank = template.bracketing.as_ref().map_or(0, |bracketing| bracketing.least_rank(*place));
            let part = signature.parts.iter().position(|part| part.name.as_str() == *name);
            part.map(|part| Step::Item(part, rank)).into_iter().collect()
        }
    };
    pieces.iter().flat_map(convert).collect()
}
