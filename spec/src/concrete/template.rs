//! Templates: text with holes, by which constructs are written.
//!
//! `$name` or `${name}` is a hole, and `$(name)` is one for an operand. `$[item|separator]` repeats. `$$` is
//! a dollar, and `${}` is no text at all. Inside a repetition, `$|` and `$]` are a bar and a bracket.
//! `$(name:key)` gets brackets as the left operand of the template `key` does. `${type of name}` writes the
//! inferred type of a part, and `${result of name}` the result of that type.
//!
//! What fills the holes is a tree of `Row`s, at most three levels deep. In `let $[$name = $init| and ] in
//! $body`, the hole `$body` is at level 0. `$name` and `$init` are at level 1, which has a row for each
//! binding. Level 2 is for a list within such a row, as the parameters of each function of a `letrec`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::node_types::NodeTypes;
use super::precedence::{Bracketing, Phrase, Place, Precedence};
use crate::signature::{Kind, Signature};
use crate::{Construct, Item, Name};

/// The templates of a language or dialect, by the name of the construct.
pub type Templates = BTreeMap<&'static str, Template>;

/// The names of the holes that one kind of template may have, for each of the three levels.
pub type Holes<'h> = [&'h [&'static str]; 3];

/// One stretch of a template. The `place` of a hole says whether it is an operand, and so may need brackets.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Hole {
        level: usize,
        name: &'static str,
        place: Place,
    },
    /// The type of what goes into the hole `name`, or only the result of that type.
    Type {
        level: usize,
        name: &'static str,
        is_result: bool,
    },
    /// A repetition: `item` is filled once for each row of this level.
    Each {
        level: usize,
        item: Vec<Piece>,
        separator: String,
    },
}

#[derive(Clone, Debug)]
pub struct Template {
    pub(super) pieces: Vec<Piece>,
    /// Only a template for an expression has this, and only in a dialect with precedence.
    pub(super) bracketing: Option<Bracketing>,
}

/// The texts for the holes of one level, and the rows of the next level.
#[derive(Default)]
pub struct Row {
    pub texts: Vec<(&'static str, Phrase)>,
    pub items: Vec<Row>,
}

impl Row {
    pub fn of<P: Into<Phrase>, const N: usize>(texts: [(&'static str, P); N]) -> Row {
        Row { texts: texts.map(|(hole, text)| (hole, text.into())).into(), items: Vec::new() }
    }

    /// The row for a declared construct, given the texts of its children and the spelling of its other items.
    pub fn of_construct(
        construct: &Construct,
        mut children: impl Iterator<Item = Phrase>,
        types: &NodeTypes,
        spell: impl Fn(&Item) -> Option<String>,
    ) -> Option<Row> {
        let mut row = Row::default();
        // How many names that it binds or declares have been met.
        let mut names = 0;
        for (part, items) in construct.signature().parts.iter().zip(construct.parts()) {
            if part.is_plural {
                row.items.resize_with(items.len().max(row.items.len()), Row::default);
            }
            for (index, item) in items.iter().enumerate() {
                let text = match part.kind {
                    Kind::Tree(_) => children.next()?,
                    Kind::Binder | Kind::Declared => {
                        names += 1;
                        Phrase::binder(spell(item)?, types, names - 1)
                    }
                    _ => spell(item)?.into(),
                };
                if part.is_plural { &mut row.items[index] } else { &mut row }
                    .texts
                    .push((part.name.as_str(), text));
            }
        }
        Some(row)
    }

    pub fn with(self, items: impl IntoIterator<Item = Row>) -> Row {
        Row { items: items.into_iter().collect(), ..self }
    }
}

/// The most bytes that filling may give. A template that repeats a hole can double the text at each level of
/// a program.
const LONGEST: usize = 16 << 20;

/// Calls `see` with the level and name of each hole.
fn visit(pieces: &[Piece], see: &mut impl FnMut(usize, &'static str)) {
    for piece in pieces {
        match piece {
            Piece::Text(_) | Piece::Type { .. } => {}
            Piece::Hole { level, name, .. } => see(*level, name),
            Piece::Each { item, .. } => visit(item, see),
        }
    }
}

/// Calls `see` with each stretch of fixed text.
fn visit_text(pieces: &[Piece], see: &mut impl FnMut(&str)) {
    for piece in pieces {
        match piece {
            Piece::Text(text) => see(text),
            Piece::Hole { .. } | Piece::Type { .. } => {}
            Piece::Each { item, separator, .. } => {
                visit_text(item, see);
                see(separator);
            }
        }
    }
}

/// Parses pieces off the front of `rest`: up to its end, or inside a repetition up to the `|` or `]`. `depth`
/// counts the repetitions around them.
fn pieces(rest: &mut &str, holes: &Holes, depth: usize) -> Result<Vec<Piece>, String> {
    let mut all = Vec::new();
    let mut text = String::new();
    let mut brackets = 0;
    while let Some(c) = rest.chars().next().filter(|c| depth == 0 || brackets > 0 || !matches!(c, '|' | ']'))
    {
        *rest = &rest[c.len_utf8()..];
        brackets += i32::from(c == '[') - i32::from(c == ']');
        if c != '$' {
            text.push(c);
        } else if let Some(after) = rest.strip_prefix("{}") {
            *rest = after;
        } else if rest.starts_with('$') || (depth > 0 && rest.starts_with(['|', ']'])) {
            text.push_str(&rest[..1]);
            *rest = &rest[1..];
        } else {
            all.push(Piece::Text(std::mem::take(&mut text)));
            all.push(if rest.starts_with('[') {
                repetition(rest, holes, depth)?
            } else {
                hole(rest, holes)?
            });
        }
    }
    all.push(Piece::Text(text));
    Ok(all)
}

/// Parses `[item|separator]`, after its dollar. It repeats over the outermost level that has a hole in it.
fn repetition(rest: &mut &str, holes: &Holes, depth: usize) -> Result<Piece, String> {
    *rest = &rest[1..];
    let item = if depth < 2 {
        pieces(rest, holes, depth + 1)?
    } else {
        return Err("`$[` is nested too deeply".into());
    };
    let (separator, after) = rest.split_once(']').ok_or("a `$[` has no `]`")?;
    *rest = after;
    let mut level = usize::MAX;
    visit(&item, &mut |item_depth, _| level = if item_depth > depth { level.min(item_depth) } else { level });
    if level == usize::MAX {
        return Err("a `$[…]` holds nothing that comes several times".into());
    }
    Ok(Piece::Each { level, item, separator: separator.strip_prefix('|').unwrap_or("").to_owned() })
}

/// Parses a hole, after its dollar.
fn hole(rest: &mut &str, holes: &Holes) -> Result<Piece, String> {
    let between = |open, close| rest.strip_prefix(open).and_then(|inner: &str| inner.split_once(close));
    let tight = between('(', ')');
    let place = if tight.is_some() { Place::Tight } else { Place::Enclosed };
    let (word, after) = between('{', '}').or(tight).unwrap_or_else(|| {
        rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()))
    });
    *rest = after;
    let (word, place) = match word.split_once(':') {
        Some((word, key)) if tight.is_some() => (word, Place::Like(Name::new(key))),
        _ => (word, place),
    };
    let aspect = word.split_once(" of ").filter(|(aspect, _)| ["type", "result"].contains(aspect));
    let word = aspect.map_or(word, |(_, part)| part);
    let known = (0..3).find_map(|level| {
        let name = holes[level].iter().find(|name| **name == word)?;
        Some(match aspect {
            Some((aspect, _)) => Piece::Type { level, name, is_result: aspect == "result" },
            None => Piece::Hole { level, name, place },
        })
    });
    known.ok_or_else(|| {
        format!(
            "unknown hole `${word}`; this template has: ${} (and `$$` is a dollar)",
            holes.concat().join(", $")
        )
    })
}

/// Marks the hole that stands at one end of `pieces`, if one does. A hole at both ends is an operand on both sides.
fn mark_edge(pieces: &mut [Piece], edge: Place) {
    let mut solid =
        pieces.iter_mut().filter(|piece| !matches!(piece, Piece::Text(text) if text.trim().is_empty()));
    match if edge == Place::First { solid.next() } else { solid.next_back() } {
        Some(Piece::Hole { place, .. }) => {
            *place = match *place {
                Place::Enclosed => edge,
                like @ Place::Like(_) => like,
                _ => Place::Tight,
            }
        }
        Some(Piece::Each { item, .. }) => mark_edge(item, edge),
        _ => {}
    }
}

/// Marks each hole for whose name `is_foreign` holds as enclosed, so that it gets no brackets. A hole written
/// `$(part:key)` keeps its place.
fn enclose(pieces: &mut [Piece], is_foreign: &impl Fn(&str) -> bool) {
    for piece in pieces {
        match piece {
            Piece::Hole { place: Place::Like(_), .. } => {}
            Piece::Hole { name, place, .. } if is_foreign(name) => *place = Place::Enclosed,
            Piece::Each { item, .. } => enclose(item, is_foreign),
            _ => {}
        }
    }
}

impl Template {
    /// The template for a declared construct, which needs a hole for each part.
    pub fn of_construct(signature: &Signature, text: &str) -> Result<Template, String> {
        let names = |is_plural: bool| -> Vec<&'static str> {
            signature
                .parts
                .iter()
                .filter(|part| part.is_plural == is_plural)
                .map(|part| part.name.as_str())
                .collect()
        };
        let mut template = Template::parse(text, &[&names(false), &names(true), &[]])?;
        // A part of another sort is no operand. An expression needs no brackets for standing at the end of a
        // statement.
        let is_foreign = |name: &str| {
            let mut named = signature.parts.iter().filter(|part| part.name.as_str() == name);
            named.any(|part| !matches!(part.kind, Kind::Tree(sort) if signature.is_of(sort)))
        };
        enclose(&mut template.pieces, &is_foreign);
        let group = |name: &str| {
            signature
                .parts
                .iter()
                .find(|part| part.is_plural && part.name.as_str() == name)
                .map(|part| part.group)
        };
        let mixes_groups = |piece: &Piece| {
            let mut groups = BTreeSet::new();
            visit(std::slice::from_ref(piece), &mut |_, name| groups.extend(group(name)));
            groups.len() > 1
        };
        if template.pieces.iter().any(mixes_groups) {
            return Err(format!("a list of `{}` that is `apart` needs a `$[…]` of its own", signature.name));
        }
        match signature.parts.iter().find(|part| !template.has(part.name.as_str())) {
            Some(part) => Err(format!("the template `{}` leaves out `${}`", signature.name, part.name)),
            None => Ok(template),
        }
    }

    /// Gives this template the precedence that the table has for `key`. With `everywhere`, each part whose own
    /// template is in the table gets brackets, needed or not.
    pub fn rank(&mut self, key: &str, precedence: &Arc<Precedence>, everywhere: bool) {
        self.bracketing = Some(Bracketing::new(key, precedence, everywhere));
    }

    /// Its text without the holes, piece by piece.
    pub(super) fn texts(&self) -> Vec<String> {
        let mut texts = Vec::new();
        visit_text(&self.pieces, &mut |text| texts.push(text.to_owned()));
        texts
    }

    pub fn parse(mut text: &str, holes: &Holes) -> Result<Template, String> {
        let mut pieces = pieces(&mut text, holes, 0)?;
        mark_edge(&mut pieces, Place::Last);
        mark_edge(&mut pieces, Place::First);
        Ok(Template { pieces, bracketing: None })
    }

    pub fn has(&self, hole: &str) -> bool {
        let mut found = false;
        visit(&self.pieces, &mut |_, name| found |= name == hole);
        found
    }

    /// Whether it writes a type.
    pub fn is_typed(&self) -> bool {
        fn has_type(pieces: &[Piece]) -> bool {
            pieces.iter().any(|piece| match piece {
                Piece::Each { item, .. } => has_type(item),
                other => matches!(other, Piece::Type { .. }),
            })
        }
        has_type(&self.pieces)
    }

    /// Whether it can be filled with any number of rows. It cannot if a hole of a deeper level stands outside
    /// its repetition.
    pub fn is_plural(&self) -> bool {
        self.pieces
            .iter()
            .all(|piece| !matches!(piece, Piece::Hole { level: 1.., .. } | Piece::Each { level: 2, .. }))
    }

    /// The words in its text, which a variable must not be called.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        visit_text(&self.pieces, &mut |text| {
            words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_').map(String::from));
        });
        words
    }

    /// The words and runs of symbols in its text, in order. Brackets, commas and quotes only separate them. A
    /// word may go on with some symbols, as `set!` and `let*` do.
    pub fn tokens(&self) -> Vec<String> {
        let mut tokens: Vec<String> = Vec::new();
        visit_text(&self.pieces, &mut |text| {
            let mut token = String::new();
            for c in text.chars().chain([' ']) {
                let is_word = c.is_alphanumeric() || c == '_';
                let in_word = token.starts_with(char::is_alphabetic);
                let is_separator = c.is_whitespace() || "(){}[],'\"".contains(c);
                let goes_on = match token.chars().next() {
                    Some(_) if in_word => is_word || "-?!*.".contains(c),
                    Some(first) => is_word == (first.is_alphanumeric() || first == '_'),
                    None => true,
                };
                if is_separator || !goes_on {
                    tokens.extend(Some(std::mem::take(&mut token)).filter(|token| !token.is_empty()));
                }
                if !is_separator {
                    token.push(c);
                }
            }
        });
        tokens
    }

    /// The text with `row` in the holes. `None` if the template has room for exactly one item, and `row` has
    /// more or none.
    pub fn fill(&self, row: &Row) -> Option<String> {
        self.phrase(row).map(|phrase| phrase.text)
    }

    /// As `fill`, for an expression that may go into another.
    pub fn phrase(&self, row: &Row) -> Option<Phrase> {
        let mut text = String::new();
        let bracketing = self.bracketing.as_ref();
        fill(&self.pieces, &[row], bracketing, &mut text)?;
        // A text is open if it would take an `else` that follows, as an `if` with no `else` does.
        let ends_open =
            match self.pieces.iter().rfind(|piece| !matches!(piece, Piece::Text(text) if text.is_empty())) {
                Some(Piece::Hole { name, .. }) => {
                    row.texts.iter().any(|(key, part)| key == name && part.is_open)
                }
                _ => false,
            };
        let is_open = ends_open || bracketing.is_some_and(|bracketing| bracketing.dangles);
        Some(Phrase {
            text,
            level: bracketing.and_then(|bracketing| bracketing.level),
            is_open,
            annotation: None,
        })
    }
}

/// Appends the filled `pieces` to `out`. `path` holds the present row of each level that a repetition has
/// entered. A hole of a deeper level can be filled only if that level has exactly one row.
fn fill(pieces: &[Piece], path: &[&Row], bracketing: Option<&Bracketing>, out: &mut String) -> Option<()> {
    let down_to = |level: usize| {
        let mut path = path[..path.len().min(level + 1)].to_vec();
        while path.len() <= level {
            let [only] = &path.last()?.items[..] else { return None };
            path.push(only);
        }
        Some(path)
    };
    let part = |level: usize, name: &str| {
        Some(&down_to(level)?[level].texts.iter().find(|(key, _)| *key == name)?.1)
    };
    for piece in pieces {
        match piece {
            Piece::Text(text) => out.push_str(text),
            Piece::Type { level, name, is_result } => {
                let annotation = part(*level, name)?.annotation.as_ref()?;
                out.push_str(if *is_result { annotation.result.as_ref()? } else { &annotation.whole });
            }
            Piece::Hole { level, name, place } => {
                let part = part(*level, name)?;
                let brackets = bracketing.and_then(|bracketing| bracketing.brackets(part, *place, out));
                let text = &part.text;
                out.extend(brackets.map(|(open, _)| open.as_str()));
                if text.contains('\n') {
                    // Later lines keep the indentation of the line that the hole is on.
                    let line = out.rsplit('\n').next().unwrap_or("");
                    let indent = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
                    out.push_str(&text.replace('\n', &indent));
                } else {
                    out.push_str(text);
                }
                out.extend(brackets.map(|(_, close)| close.as_str()));
            }
            Piece::Each { level, item, separator } => {
                let above = down_to(level - 1)?;
                // Lists of different lengths share their rows, so the later rows may have nothing for this one.
                let is_for_item = |row: &&Row| {
                    let mut is_whole = true;
                    visit(item, &mut |depth, name| {
                        is_whole &= depth != *level || row.texts.iter().any(|(key, _)| *key == name)
                    });
                    is_whole
                };
                for (index, row) in above[level - 1].items.iter().take_while(is_for_item).enumerate() {
                    out.push_str(if index == 0 { "" } else { separator });
                    fill(item, &[&above[..], &[row]].concat(), bracketing, out)?;
                }
            }
        }
        if out.len() > LONGEST {
            return None;
        }
    }
    Some(())
}
