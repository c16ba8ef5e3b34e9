//! How a language writes its values, by the templates under `[values]` in `language.toml`. It also tells
//! whether a target's answer has the shape of such a value.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::constructors::{Constructors, Tag};
use super::value::Value;
use crate::rules::notation::Role;
use crate::{Error, Failure, Name, deep};

/// Fixed text, or the part of the value with this index.
#[derive(Clone, Debug)]
enum SpellingPiece {
    Text(String),
    Part(usize),
    /// The items of a part that is a list, with this text between them.
    Items(usize, String),
    /// Implementations write such a value as they like.
    Anything,
}

/// The template of each declared value, by its tag.
#[derive(Clone, Debug, Default)]
pub struct Spellings(Vec<(Tag, Vec<SpellingPiece>)>);

/// The most parts that one written value may have. Without a limit, writing a value that holds itself would never end.
const LONGEST: usize = 2000;
/// What stands for any function in a target's answer.
const FUNCTION: &str = "<fun>";

/// The template of a value that may be written in any way.
const ANYTHING: &str = "_";

const HUGE: &str = "how a huge or circular value is written";
const HAS_FUNCTION: &str = "how a function is written";
const HAS_ANYTHING: &str = "how such a value is written";

fn unspecified(why: &str) -> Failure {
    Failure::Unspecified(Name::new(why))
}

/// Whether `failure` says only that a value has no one spelling. The program has then ended well.
pub(crate) fn is_unspelled(failure: &Failure) -> bool {
    [HUGE, HAS_FUNCTION, HAS_ANYTHING].into_iter().any(|why| *failure == unspecified(why))
}

/// The pieces of `template`, for a value with these `parts`.
fn pieces(template: &str, parts: &[String]) -> Result<Vec<SpellingPiece>, Error> {
    if template == ANYTHING {
        return Ok(vec![SpellingPiece::Anything]);
    }
    let index = |hole: &str| {
        parts.iter().position(|name| name == hole).ok_or_else(|| Error::unknown("part", hole, parts))
    };
    let mut after_dollars = template.split('$');
    let mut pieces = vec![SpellingPiece::Text(after_dollars.next().unwrap_or_default().into())];
    for rest in after_dollars {
        let (piece, text) = if let Some(inside) = rest.strip_prefix('[') {
            let list = inside.split_once('|').and_then(|(hole, rest)| Some((hole, rest.split_once(']')?)));
            let (hole, (separator, text)) =
                list.ok_or(Error::new("a list is written `$[PART|SEPARATOR]`"))?;
            (SpellingPiece::Items(index(hole)?, separator.into()), text)
        } else {
            let (hole, text) =
                rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()));
            (SpellingPiece::Part(index(hole)?), text)
        };
        pieces.extend([piece, SpellingPiece::Text(text.into())]);
    }
    Ok(pieces)
}

impl Spellings {
    /// Adds the `template` for the value called `name`, with `$part` for each part.
    pub(super) fn add(
        &mut self,
        constructors: &Constructors,
        name: &str,
        template: &str,
    ) -> Result<(), Error> {
        let values = constructors
            .all
            .iter()
            .filter(|constructor| constructor.role == Role::Value)
            .map(|constructor| &constructor.name);
        let tag = constructors.find(name).filter(|tag| constructors[*tag].role == Role::Value);
        let tag = tag.ok_or_else(|| Error::unknown("value", name, values))?;
        let pieces = pieces(template, &constructors[tag].parts)?;
        self.0.retain(|(spelled, _)| *spelled != tag);
        self.0.push((tag, pieces));
        Ok(())
    }

    /// Whether the values with this tag have a template.
    pub(crate) fn has(&self, tag: Tag) -> bool {
        self.0.iter().any(|(spelled, _)| *spelled == tag)
    }

    /// `value` as the language prints it. For a function or a huge value, that is unspecified.
    pub(crate) fn write(&self, value: Value) -> Result<String, Failure> {
        let mut out = String::new();
        self.write_into(value, &mut { LONGEST }, &mut out).map(|()| out)
    }

    /// Appends `value` to `out`. `budget` is the number of parts that may still be written.
    fn write_into(&self, value: Value, budget: &mut usize, out: &mut String) -> Result<(), Failure> {
        *budget = budget.checked_sub(1).ok_or_else(|| unspecified(HUGE))?;
        let parts = if let Value::Data(record) = value { &record.parts[..] } else { &[] };
        match (value, self.0.iter().find(|(tag, _)| *tag == value.tag())) {
            (Value::Cell(cell), _) => return deep(|| self.write_into(cell.get(), budget, out)),
            (Value::Text(text), _) => out.push_str(text),
            (Value::Name(name), _) => out.push_str(name.as_str()),
            (Value::Decimal(x), _) => _ = write!(out, "{x}"),
            (_, Some((_, pieces))) => {
                for piece in pieces {
                    match piece {
                        SpellingPiece::Text(text) => out.push_str(text),
                        SpellingPiece::Part(index) => deep(|| self.write_into(parts[*index], budget, out))?,
                        SpellingPiece::Items(index, separator) => {
                            for (position, item) in parts[*index].items().enumerate() {
                                out.push_str(if position == 0 { "" } else { separator });
                                deep(|| self.write_into(item, budget, out))?;
                            }
                        }
                        SpellingPiece::Anything => return Err(unspecified(HAS_ANYTHING)),
                    }
                }
            }
            _ => out.push_str(&value.int().ok_or_else(|| unspecified(HAS_FUNCTION))?.to_string()),
        }
        Ok(())
    }

    /// Whether `text` fits the template of a declared value, with other such values, integers and functions for
    /// its parts. Spaces do not count. A lone integer or function does not fit, and nor does a very long text.
    pub fn recognise(&self, text: &str) -> bool {
        if self.0.is_empty()
            || text.len() > 10 * LONGEST
            || crate::text::integer(text).is_some()
            || text == FUNCTION
        {
            return false;
        }
        let text: String = text.split_whitespace().collect();
        self.ends(&text, 0, &mut FxHashMap::default()).contains(&text.len())
    }

    /// The byte offsets in `text` at which a value that starts at `start` can end. `known` remembers the answer
    /// for each start.
    fn ends(&self, text: &str, start: usize, known: &mut KnownEnds) -> Vec<usize> {
        if let Some(ends) = known.get(&start) {
            return ends.clone();
        }
        let unsigned = text[start..].strip_prefix('-').unwrap_or(&text[start..]);
        let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut all: Vec<usize> =
            (rest.len() < unsigned.len()).then(|| text.len() - rest.len()).into_iter().collect();
        all.extend(text[start..].starts_with(FUNCTION).then_some(start + FUNCTION.len()));
        // A template that starts with a part asks about this same start. This entry ends that recursion, with
        // the ends of an integer or a function as its answer.
        known.insert(start, all.clone());
        for (_, pieces) in &self.0 {
            let mut places = vec![start];
            for piece in pieces {
                places = match piece {
                    SpellingPiece::Part(_) => self.after_value(text, &places, known),
                    SpellingPiece::Text(literal) => after_literal(text, &places, literal),
                    SpellingPiece::Items(_, separator) => self.after_items(text, places, separator, known),
                    SpellingPiece::Anything => Vec::new(),
                };
                places.sort_unstable();
                places.dedup();
            }
            all.extend(places);
        }
        known.insert(start, all.clone());
        all
    }

    fn after_value(&self, text: &str, starts: &[usize], known: &mut KnownEnds) -> Vec<usize> {
        starts.iter().flat_map(|start| deep(|| self.ends(text, *start, known))).collect()
    }

    /// Where any number of values can end, with `separator` between them.
    fn after_items(
        &self,
        text: &str,
        starts: Vec<usize>,
        separator: &str,
        known: &mut KnownEnds,
    ) -> Vec<usize> {
        let mut newest = self.after_value(text, &starts, known);
        let mut seen = BTreeSet::new();
        loop {
            newest.retain(|end| seen.insert(*end));
            if newest.is_empty() {
                return starts.into_iter().chain(seen).collect();
            }
            newest = self.after_value(text, &after_literal(text, &newest, separator), known);
        }
    }
}

/// For each start in a text, the offsets at which a value can end.
type KnownEnds = FxHashMap<usize, Vec<usize>>;

/// Where `literal` ends in `text`, which has no spaces, if it begins at one of `starts`.
fn after_literal(text: &str, starts: &[usize], literal: &str) -> Vec<usize> {
    let literal: String = literal.split_whitespace().collect();
    starts
        .iter()
        .filter(|start| text[**start..].starts_with(&literal))
        .map(|start| start + literal.len())
        .collect()
}
