//! How tightly templates bind, and so where brackets are needed.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::node_types::{Annotation, NodeTypes};
use crate::text::Source;
use crate::{Error, Name};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Grouping {
    Left,
    Right,
    /// Neither way, as comparisons in most languages.
    None,
}

const GROUPINGS: [(&str, Grouping); 3] =
    [("left", Grouping::Left), ("right", Grouping::Right), ("none", Grouping::None)];

/// A line of the table. A higher rank binds more tightly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub rank: usize,
    grouping: Grouping,
}

/// Where a hole stands in its template.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    First,
    Last,
    /// Between words that mark its ends.
    Enclosed,
    /// Between words, and yet an operand.
    Tight,
    /// As the first operand of the template with this key.
    Like(Name),
}

/// The text of a tree, with the level of its outermost template if that has one.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub text: String,
    pub(super) level: Option<Level>,
    /// Whether it ends in a dangling template, which would take an `else` that follows.
    pub(super) is_open: bool,
    pub(super) annotation: Option<Box<Annotation>>,
}

impl Phrase {
    /// The `name` that a node with these `types` binds at `index`.
    pub fn binder(name: String, types: &NodeTypes, index: usize) -> Phrase {
        Phrase { annotation: types.binders.get(index).cloned().flatten().map(Box::new), ..name.into() }
    }

    /// This text, as that of a node with these `types`.
    pub fn typed(self, types: &NodeTypes) -> Phrase {
        Phrase { annotation: types.of_node.clone().map(Box::new), ..self }
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Phrase {
        Phrase { text, level: None, is_open: false, annotation: None }
    }
}

/// The table `[precedence]` as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PrecedenceTable {
    /// Loosest first, each as a grouping and then keys of templates.
    levels: Vec<Spanned<String>>,
    brackets: Option<Spanned<String>>,
    #[serde(default)]
    dangling: Vec<Spanned<String>>,
    braces: Option<Spanned<String>>,
    /// By the key of a template, the tokens with which none of its parts may start.
    #[serde(default)]
    starts: BTreeMap<Spanned<String>, Vec<String>>,
}

type Pair = (String, String);

#[derive(Clone, Debug, Default)]
pub struct Precedence {
    /// By the key of a template.
    levels: BTreeMap<&'static str, Level>,
    pub(super) brackets: Pair,
    dangling: Vec<&'static str>,
    braces: Pair,
    starts: BTreeMap<&'static str, Vec<String>>,
    /// The symbols and comment marks of the language. Without them, any two equal signs may be one.
    pub(super) symbols: Option<Vec<String>>,
}

impl PrecedenceTable {
    /// `keys` are those that templates may have.
    pub fn read(&self, keys: &[&'static str], source: &Source) -> Result<Precedence, Error> {
        let key = |word: &str, line: &Spanned<String>| {
            let unknown = || Error::unknown("template", word, keys).at(source, line.span());
            keys.iter().copied().find(|key| *key == word).ok_or_else(unknown)
        };
        let mut levels = BTreeMap::new();
        for (rank, line) in self.levels.iter().enumerate() {
            let mut words = line.get_ref().split_whitespace();
            let first = words.next().unwrap_or_default();
            let unknown =
                || Error::unknown("grouping", first, GROUPINGS.map(|(name, _)| name)).at(source, line.span());
            let (_, grouping) = GROUPINGS.into_iter().find(|(name, _)| *name == first).ok_or_else(unknown)?;
            for word in words {
                if levels.insert(key(word, line)?, Level { rank, grouping }).is_some() {
                    return Err(source.error(line.span(), format!("`{word}` is in two levels")));
                }
            }
        }
        let pair = |text: &Option<Spanned<String>>, usual| {
            let wrong = |text: &Spanned<String>| {
                source.error(text.span(), "brackets stand around `$inner`, as in `($inner)`")
            };
            let both = text
                .as_ref()
                .map_or(Ok(usual), |text| text.get_ref().split_once("$inner").ok_or_else(|| wrong(text)));
            both.map(|(open, close): (&str, &str)| (open.to_owned(), close.to_owned()))
        };
        Ok(Precedence {
            levels,
            brackets: pair(&self.brackets, ("(", ")"))?,
            dangling: self.dangling.iter().map(|word| key(word.get_ref(), word)).collect::<Result<_, _>>()?,
            braces: pair(&self.braces, ("{ ", " }"))?,
            starts: (self.starts.iter())
                .map(|(word, tokens)| Ok((key(word.get_ref(), word)?, tokens.clone())))
                .collect::<Result<_, Error>>()?,
            symbols: None,
        })
    }
}

/// What a template in a syntax with precedence needs to know of it.
#[derive(Clone, Debug)]
pub(super) struct Bracketing {
    /// `None` for a template that is in no line, which binds most tightly.
    pub level: Option<Level>,
    pub dangles: bool,
    /// The tokens with which a part would be read as something else, unless it is in brackets.
    pub misleading: Vec<String>,
    /// Whether precedence is not relied on.
    everywhere: bool,
    table: Arc<Precedence>,
}

impl Bracketing {
    pub fn new(key: &str, table: &Arc<Precedence>, everywhere: bool) -> Bracketing {
        // `call_none` and `let_many` bind as `call` and `let` do.
        let base = key.strip_suffix("_none").or(key.strip_suffix("_many")).unwrap_or(key);
        let level = table.levels.get(key).or(table.levels.get(base)).copied();
        let misleading = table.starts.get(key).cloned().unwrap_or_default();
        Bracketing {
            level,
            dangles: table.dangling.contains(&key),
            misleading,
            everywhere,
            table: table.clone(),
        }
    }

    /// The loosest rank that may stand at `place` without brackets.
    pub fn least_rank(&self, place: Place) -> usize {
        let (level, place) = match place {
            _ if self.everywhere => return usize::MAX,
            Place::Enclosed => return 0,
            Place::Like(key) => (self.table.levels.get(key.as_str()).copied(), Place::First),
            _ => (self.level, place),
        };
        level.map_or(usize::MAX, |Level { rank, grouping }| {
            rank + usize::from(!matches!(
                (grouping, place),
                (Grouping::Left, Place::First) | (Grouping::Right, Place::Last)
            ))
        })
    }

    /// What has to stand around `part` in a hole at `place`, after the text `before`.
    pub fn brackets(&self, part: &Phrase, place: Place, before: &str) -> Option<&Pair> {
        // Two signs in a row may be one operator, or start a comment.
        let joins =
            before.chars().next_back().zip(part.text.chars().next()).is_some_and(|(last, first)| match &self
                .table
                .symbols
            {
                _ if !"+-*/<>=!&|".contains(last) => false,
                Some(symbols) => symbols.iter().any(|symbol| symbol.chars().take(2).eq([last, first])),
                None => last == first,
            });
        if (part.is_open && place == Place::Tight)
            || (self.everywhere && self.dangles && place == Place::Last)
        {
            return Some(&self.table.braces);
        }
        let misleads = self.misleading.iter().any(|token| part.text.starts_with(token));
        (joins || misleads || part.level.is_some_and(|inner| inner.rank < self.least_rank(place)))
            .then_some(&self.table.brackets)
    }
}
