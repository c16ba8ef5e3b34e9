//! Reads the types that a target prints, and learns a way to write one from an example.
//!
//! Spaces, the case of letters and needless brackets do not count, and nor do the names of type variables. A type that
//! is read has no lists: a function of two parameters is `arrow(a, b, result)`.

use rustc_hash::FxHashMap;

use super::type_notation::{Tightness, TypeForm, TypeNotation, TypePiece, among_others};
use crate::deep;
use crate::types::Pattern;

/// A longer text is not taken for a type.
const MOST_TOKENS: usize = 8000;

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || "_'?#".contains(c)
}

/// The words and the single symbols of `text`, each with the index of its first byte.
fn placed_tokens(text: &str) -> Vec<(usize, String)> {
    let mut all: Vec<(usize, String)> = Vec::new();
    let mut is_in_word = false;
    for (start, c) in text.char_indices() {
        match all.last_mut() {
            Some((_, word)) if is_in_word && in_word(c) => word.push(c),
            _ if c.is_whitespace() => {}
            _ if c == '→' => all.extend([(start, "-".into()), (start, ">".into())]),
            _ if c == '×' => all.push((start, "*".into())),
            _ => all.push((start, c.into())),
        }
        is_in_word = in_word(c);
    }
    all
}

fn tokens(text: &str) -> Vec<String> {
    placed_tokens(text).into_iter().map(|(_, token)| token).collect()
}

fn is_same(token: &str, other: &str) -> bool {
    token.eq_ignore_ascii_case(other)
}

/// Whether `word` looks as type variables do: `'a`, `'_weak1`, `?3`, `a`, `α` or `tvar12`. A plain number or a word
/// such as `error` does not.
fn is_variable(word: &str) -> bool {
    let is_marked = word.starts_with(['\'', '?', '_', '#']) && word.len() > 1 && !word.ends_with("''");
    let is_name = word.starts_with(char::is_alphabetic);
    is_marked
        || (is_name
            && (word.chars().count() <= 2 || word.ends_with(|c: char| c.is_ascii_digit() || c == '\'')))
}

/// A type that has been read, how tightly it binds, and the index of the token after it.
#[derive(Clone)]
struct Match {
    ty: Pattern,
    tightness: Tightness,
    end: usize,
}

struct TypeReader<'r> {
    forms: &'r [TypeForm],
    tokens: Vec<String>,
    /// Without it, forms that all start with a bracket would take exponential time.
    memo: FxHashMap<(usize, Tightness), Option<Match>>,
}

impl TypeReader<'_> {
    /// The index after `text`, if that stands at `at`.
    fn skip(&self, at: usize, text: &str) -> Option<usize> {
        tokens(text).iter().try_fold(at, |at, token| is_same(self.tokens.get(at)?, token).then_some(at + 1))
    }

    /// The longest type that starts at `at`, and binds at least as tightly as `loosest`.
    fn read(&mut self, at: usize, loosest: Tightness) -> Option<Match> {
        if let Some(known) = self.memo.get(&(at, loosest)) {
            return known.clone();
        }
        self.memo.insert((at, loosest), None);
        let mut best = deep(|| self.longest(at, loosest, None));
        if let Some(grouped) = deep(|| self.grouped(at)) {
            best = best.filter(|other| other.end >= grouped.end).or(Some(grouped));
        }
        let mut best = best.or_else(|| self.variable(at))?;
        while let Some(longer) =
            deep(|| self.longest(best.end, loosest, Some(&best))).filter(|longer| longer.end > best.end)
        {
            best = longer;
        }
        self.memo.insert((at, loosest), Some(best.clone()));
        Some(best)
    }

    /// A variable has the index of its first token for its number, until the whole type has been read.
    fn variable(&self, at: usize) -> Option<Match> {
        let word = self.tokens.get(at).filter(|word| is_variable(word))?;
        let first = self.tokens.iter().position(|token| token == word)?;
        Some(Match { ty: Pattern::Variable(first), tightness: Tightness::Closed, end: at + 1 })
    }

    fn grouped(&mut self, at: usize) -> Option<Match> {
        let inner = self.read(self.skip(at, "(")?, Tightness::Arrow)?;
        Some(Match { end: self.skip(inner.end, ")")?, tightness: Tightness::Closed, ..inner })
    }

    /// The longest match among the forms. With a type on the `left`, those are the forms that start with a part.
    fn longest(&mut self, at: usize, loosest: Tightness, left: Option<&Match>) -> Option<Match> {
        let forms = self
            .forms
            .iter()
            .filter(|form| form.starts_with_part() == left.is_some() && form.tightness() >= loosest);
        forms.rev().filter_map(|form| self.follow(form, at, left)).max_by_key(|found| found.end)
    }

    fn follow(&mut self, form: &TypeForm, mut at: usize, mut left: Option<&Match>) -> Option<Match> {
        // A chain such as `a * b * c` groups to the left.
        if left.is_some_and(|left| {
            left.tightness < form.loosest_at(0).min(form.tightness().max(Tightness::Infix))
        }) {
            return None;
        }
        // Each part with the number that its piece gives it, which is the greatest of all for the last part.
        let mut parts: Vec<(usize, Pattern)> = Vec::new();
        for (index, piece) in form.pieces.iter().enumerate() {
            let loosest = form.loosest_at(index);
            let number = match piece {
                TypePiece::Text(text) => {
                    at = self.skip(at, text)?;
                    continue;
                }
                TypePiece::Others { before, after, separator } => {
                    at = self.others(at, loosest, [before, after, separator], left.take(), &mut parts)?;
                    continue;
                }
                TypePiece::Part(number) => *number,
                TypePiece::Last => usize::MAX,
            };
            let found = left.take().cloned().or_else(|| self.read(at, loosest))?;
            at = found.end;
            parts.push((number, found.ty));
        }
        parts.sort_by_key(|(number, _)| *number);
        let ty = Pattern::Apply(form.name, parts.into_iter().map(|(_, part)| part).collect());
        Some(Match { ty, tightness: form.tightness(), end: at })
    }

    /// Reads as many parts as there are, from the one on the `left` on, and gives the index after them.
    fn others(
        &mut self,
        mut at: usize,
        loosest: Tightness,
        [before, after, separator]: [&String; 3],
        left: Option<&Match>,
        parts: &mut Vec<(usize, Pattern)>,
    ) -> Option<usize> {
        if let Some(left) = left {
            parts.push((0, left.ty.clone()));
            at = self.skip(at, after)?;
        }
        let loosest = among_others(loosest, [after, separator]);
        loop {
            let start = self
                .skip(at, if parts.is_empty() { "" } else { separator })
                .and_then(|at| self.skip(at, before));
            let found = start.and_then(|start| self.read(start, loosest));
            let Some((end, found)) = found.and_then(|found| Some((self.skip(found.end, after)?, found)))
            else {
                return Some(at);
            };
            parts.push((parts.len(), found.ty));
            at = end;
        }
    }
}

/// The index after the quantifier that `tokens` start with, as in `forall a b.` or `'a.`, or else 0.
fn after_quantifier(tokens: &[String]) -> usize {
    let keyword = usize::from(tokens.first().is_some_and(|first| is_same(first, "forall") || first == "∀"));
    let is_listed = |token: &&String| is_variable(token) || ["[", "]", ","].contains(&token.as_str());
    let end = keyword + tokens[keyword..].iter().take_while(is_listed).count();
    match tokens.get(end) {
        Some(point) if end > keyword && point == "." => end + 1,
        _ if keyword == 1 && end > 1 && tokens[1] == "[" => {
            tokens.iter().take_while(|token| *token != "]").count() + 1
        }
        _ => 0,
    }
}

impl TypeNotation {
    /// The type that all of `text` spells. Its variables are numbered as inference numbers them.
    pub fn read(&self, text: &str) -> Option<Pattern> {
        let tokens = tokens(text);
        if tokens.len() > MOST_TOKENS {
            return None;
        }
        let start = after_quantifier(&tokens);
        let mut reader = TypeReader { forms: &self.forms, tokens, memo: FxHashMap::default() };
        let found = reader.read(start, Tightness::Arrow).filter(|found| found.end == reader.tokens.len())?;
        Some(renumbered(&found.ty, &mut Vec::new()))
    }

    /// Whether `word` is part of the way to write some type.
    pub fn has_word(&self, word: &str) -> bool {
        let pieces = self.forms.iter().flat_map(|form| &form.pieces);
        let texts =
            pieces.filter_map(|piece| if let TypePiece::Text(text) = piece { Some(text) } else { None });
        texts.flat_map(|text| tokens(text)).any(|token| is_same(&token, word))
    }

    /// Learns from `text` how a target writes types like `example`, whose parts it can read already. Gives whether
    /// `text` has those parts, in their order.
    pub fn learn(&mut self, example: &Pattern, text: &str) -> bool {
        let Some(name) = example.head() else { return false };
        let mut rest = text.trim();
        let mut pieces = Vec::new();
        for (number, part) in example.flat_parts().into_iter().enumerate() {
            let wanted = tokens(&self.show(part));
            let is_part = |window: &&[(usize, String)]| match part {
                Pattern::Variable(_) => is_variable(&window[0].1),
                _ => window.iter().zip(&wanted).all(|((_, token), other)| is_same(token, other)),
            };
            let all = placed_tokens(rest);
            let Some([(start, _), ..]) = all.windows(wanted.len().max(1)).find(is_part) else { return false };
            let after = all.iter().skip_while(|(place, _)| place < start).nth(wanted.len());
            let end = rest[..after.map_or(rest.len(), |(place, _)| *place)].trim_end().len();
            pieces.extend([TypePiece::Text(rest[..*start].to_owned()), TypePiece::Part(number)]);
            rest = &rest[end..];
        }
        pieces.push(TypePiece::Text(rest.to_owned()));
        let form = TypeForm::new(name, pieces, true);
        let has_text = form.pieces.iter().any(|piece| matches!(piece, TypePiece::Text(_)));
        if has_text {
            self.forms.insert(0, form);
        }
        has_text
    }
}

/// `ty` with its variables numbered from 0 in the order in which they first stand. `seen` has their old numbers.
fn renumbered(ty: &Pattern, seen: &mut Vec<usize>) -> Pattern {
    match ty {
        Pattern::Apply(name, parts) => {
            Pattern::Apply(*name, parts.iter().map(|part| deep(|| renumbered(part, seen))).collect())
        }
        Pattern::Variable(number) => {
            if !seen.contains(number) {
                seen.push(*number);
            }
            Pattern::Variable(seen.iter().take_while(|other| *other != number).count())
        }
    }
}
