//! Writes a tree of declared constructs by their templates.

use super::annotations::Annotations;
use super::precedence::Phrase;
use super::template::{Row, Templates};
use super::tokens::Lexicon;
use crate::signature::Kind;
use crate::{Expr, Item, deep};

/// Stands for a line end inside a string while the text is being indented. It is no character of any text.
const KEPT_LINE_END: &str = "\u{fffe}";

pub(super) struct Writing<'w> {
    pub lexicon: &'w Lexicon,
    pub templates: &'w Templates,
    /// Whether a node that has its exact text is written as that.
    pub keeps_source: bool,
    pub types: &'w Annotations,
}

impl Writing<'_> {
    pub fn whole(&self, e: &Expr) -> Option<String> {
        let construct = e.construct().filter(|construct| construct.signature().is_layout());
        let Some(construct) = construct else {
            let Lexicon { layout, filler, .. } = self.lexicon;
            let text = layout.write(self.phrase(e)?.text, |flat| self.lexicon.tokens(flat, false), filler);
            return Some(text.replace(KEPT_LINE_END, "\n"));
        };
        let source = construct.text(Kind::Source).map(String::from);
        match (
            e.children().next().filter(|_| source.is_none() || !self.keeps_source),
            construct.text(Kind::Gap),
        ) {
            (Some(inner), Some(gap)) => Some(self.lexicon.spaced(&deep(|| self.whole(inner))?, gap)),
            (Some(inner), None) => deep(|| self.whole(inner)),
            (None, _) => source,
        }
    }

    fn phrase(&self, e: &Expr) -> Option<Phrase> {
        // A rule's own variables stand for parts where a legend is written.
        let Some(construct) = e.construct() else { return Some(e.mention()?.to_string().into()) };
        let types = self.types.next_node();
        let child = |child: &Expr| deep(|| self.phrase(child)).map(|phrase| self.folded(phrase));
        let children: Vec<Phrase> = e.children().map(child).collect::<Option<_>>()?;
        let spell = |item: &Item| match item {
            Item::String(text) => Some(self.lexicon.quoted(text.as_str())?.replace('\n', KEPT_LINE_END)),
            Item::Decimal(_, digits) if !self.lexicon.is_number(digits.as_str(), true) => {
                Some(format!("{digits}.0"))
            }
            Item::Name(name) if !self.lexicon.is_word(name.as_str()) => None,
            _ => item.spelling(),
        };
        let row = Row::of_construct(construct, children.into_iter(), &types, spell)?;
        Some(self.templates.get(construct.signature().name.as_str())?.phrase(&row)?.typed(&types))
    }

    fn folded(&self, mut phrase: Phrase) -> Phrase {
        // Only a part that something encloses is folded, and so no mere list of statements.
        let is_enclosed = |text: &str| {
            let second = text.lines().nth(1).unwrap_or("");
            let last = text.lines().next_back().unwrap_or("");
            !last.starts_with(' ') && (second.starts_with(' ') || second.len() == 1)
        };
        if phrase.text.len() <= 2 * self.lexicon.fold
            && phrase.text.contains('\n')
            && is_enclosed(&phrase.text)
        {
            let lines: Vec<&str> =
                phrase.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
            let is_empty = matches!(lines[..], [_, end] if end.len() == 1);
            let line = lines.join(if is_empty { "" } else { " " });
            if line.len() <= self.lexicon.fold {
                phrase.text = line;
            }
        }
        phrase
    }
}
