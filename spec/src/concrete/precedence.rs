//! The table `[precedence]` of a language or dialect: how tightly each template binds, and so where brackets
//! are needed.
//!
//! Here a level is one line of that table, and its rank is the index of that line. The key of a template is its
//! name, such as `add`, and a sign is a character of an operator.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::node_types::{Annotation, NodeTypes};
use super::type_notation::Tightness;
use crate::text::{Source, Strings, one_or_many};
use crate::{Error, Name};

/// Associativity: whether `a - b - c` means `(a - b) - c` or `a - (b - c)`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Grouping {
    Left,
    Right,
    /// Neither way, as comparisons in most languages.
    None,
    /// As `Right`, for a construct that starts with a keyword and reaches as far as it can. It is also read without
    /// brackets at the end of a tighter construct, as in `1 + let x = 2 in x`.
    Open,
}

const GROUPINGS: [(&str, Grouping); 4] = [
    ("left", Grouping::Left),
    ("right", Grouping::Right),
    ("none", Grouping::None),
    ("open", Grouping::Open),
];

/// One line of the table's `levels`. A higher rank binds more tightly.
#[derive(Clone, Copy, Debug)]
pub(super) struct PrecedenceLevel {
    pub rank: usize,
    grouping: Grouping,
}

impl PrecedenceLevel {
    pub fn is_open(self) -> bool {
        self.grouping == Grouping::Open
    }
}

/// Where a hole stands in its template, which decides what may stand in it without brackets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    /// At the start, as a left operand.
    First,
    /// At the end, as a right operand.
    Last,
    /// Between words that mark its ends, like the condition of an `if`. Anything may stand there.
    Enclosed,
    /// Written `$(part)`. Only what binds more tightly than the template itself may stand there.
    Tight,
    /// Written `$(part:key)`. It takes what the left operand of the template called `key` takes.
    Like(Name),
}

/// The text of a subtree, with what the template around it must know to decide on brackets.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub text: String,
    /// The level of its outermost template, if that is in the table.
    pub(super) level: Option<PrecedenceLevel>,
    /// Whether the text ends in a dangling template, which would take an `else` that follows.
    pub(super) is_open: bool,
    /// Its inferred type, for a template that writes types.
    pub(super) annotation: Option<Box<Annotation>>,
}

impl Phrase {
    /// The phrase for `name`, which is the binder at `index` of a node with these `types`.
    pub fn binder(name: String, types: &NodeTypes, index: usize) -> Phrase {
        Phrase { annotation: types.binders.get(index).cloned().flatten().map(Box::new), ..name.into() }
    }

    /// Attaches the type of the node that this phrase is the text of.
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
    /// The levels from the loosest to the tightest. Each is a grouping and then names of templates, as in
    /// `left add sub`.
    #[serde(deserialize_with = "one_or_many")]
    levels: Vec<Spanned<String>>,
    /// What stands around an operand that binds too loosely. The default is `($inner)`.
    brackets: Option<Spanned<String>>,
    /// The templates that would take an `else` that follows them, as an `if` with no `else` does.
    #[serde(default, deserialize_with = "one_or_many")]
    dangling: Vec<Spanned<String>>,
    /// What stands around such a template where an `else` follows. The default is `{ $inner }`.
    braces: Option<Spanned<String>>,
    /// By the key of a template, the tokens with which none of its parts may start.
    #[serde(default)]
    starts: BTreeMap<Spanned<String>, Strings>,
}

/// The text that opens, and the text that closes.
type Brackets = (String, String);

/// The table `[precedence]` once it has been checked. Its fields mean what those of `PrecedenceTable` do.
#[derive(Clone, Debug)]
pub struct Precedence {
    /// By the key of a template.
    levels: BTreeMap<&'static str, PrecedenceLevel>,
    pub(super) brackets: Brackets,
    dangling: Vec<&'static str>,
    braces: Brackets,
    starts: BTreeMap<&'static str, Vec<String>>,
    /// The symbols and comment marks of the language, to tell when two signs in a row would be read as one
    /// token. Where they are not known, that is assumed of any sign that is repeated.
    pub(super) symbols: Option<Vec<String>>,
}

const BRACKETS: (&str, &str) = ("(", ")");
const BRACES: (&str, &str) = ("{ ", " }");

/// That of a language with no table, in which brackets only group.
impl Default for Precedence {
    fn default() -> Precedence {
        let owned = |(open, close): (&str, &str)| (open.to_owned(), close.to_owned());
        Precedence {
            levels: BTreeMap::new(),
            brackets: owned(BRACKETS),
            dangling: Vec::new(),
            braces: owned(BRACES),
            starts: BTreeMap::new(),
            symbols: None,
        }
    }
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
                if levels.insert(key(word, line)?, PrecedenceLevel { rank, grouping }).is_some() {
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
            brackets: pair(&self.brackets, BRACKETS)?,
            dangling: self.dangling.iter().map(|word| key(word.get_ref(), word)).collect::<Result<_, _>>()?,
            braces: pair(&self.braces, BRACES)?,
            starts: (self.starts.iter())
                .map(|(word, tokens)| Ok((key(word.get_ref(), word)?, tokens.texts())))
                .collect::<Result<_, Error>>()?,
            symbols: None,
        })
    }
}

/// What one template knows of precedence, to put brackets around its parts.
#[derive(Clone, Debug)]
pub(super) struct Bracketing {
    /// `None` for a template that is in no line, which binds most tightly.
    pub level: Option<PrecedenceLevel>,
    /// Whether it would take an `else` that follows it.
    pub dangles: bool,
    /// The tokens with which a part would be read as something else, unless it is in brackets.
    pub ambiguous_starts: Vec<String>,
    /// Whether every part that has a level gets brackets, for a target whose precedence is not trusted.
    brackets_everywhere: bool,
    table: Arc<Precedence>,
}

impl Precedence {
    /// Gives a level to the template of a written type. Types are never operands of expressions, so their ranks need
    /// only be in order among themselves.
    pub(super) fn add_type(&mut self, key: &'static str, tightness: Tightness, starts_with_part: bool) {
        let grouping = match tightness {
            Tightness::Closed => return,
            Tightness::Infix => Grouping::None,
            Tightness::Affix if starts_with_part => Grouping::Left,
            _ => Grouping::Right,
        };
        self.levels.insert(key, PrecedenceLevel { rank: tightness as usize, grouping });
    }

    /// Whether the two characters, written side by side, could be read as one token.
    fn may_join(&self, first: char, second: char) -> bool {
        if !"+-*/<>=!&|".contains(first) {
            return false;
        }
        match &self.symbols {
            Some(symbols) => symbols.iter().any(|symbol| symbol.chars().take(2).eq([first, second])),
            None => first == second,
        }
    }
}

impl Bracketing {
    pub fn new(key: &str, table: &Arc<Precedence>, brackets_everywhere: bool) -> Bracketing {
        // `call_none` and `let_many` bind as `call` and `let` do.
        let base = key.strip_suffix("_none").or(key.strip_suffix("_many")).unwrap_or(key);
        let level = table.levels.get(key).or(table.levels.get(base)).copied();
        let ambiguous_starts = table.starts.get(key).cloned().unwrap_or_default();
        Bracketing {
            level,
            dangles: table.dangling.contains(&key),
            ambiguous_starts,
            brackets_everywhere,
            table: table.clone(),
        }
    }

    /// The loosest rank that may stand at `place` without brackets. With 0 anything may, and with `usize::MAX`
    /// only what has no level.
    pub fn least_rank(&self, place: Place) -> usize {
        let (level, place) = match place {
            _ if self.brackets_everywhere => return usize::MAX,
            Place::Enclosed => return 0,
            Place::Like(key) => (self.table.levels.get(key.as_str()).copied(), Place::First),
            _ => (self.level, place),
        };
        // The template's own rank may stand only on the side to which its level groups.
        level.map_or(usize::MAX, |PrecedenceLevel { rank, grouping }| {
            rank + usize::from(!matches!(
                (grouping, place),
                (Grouping::Left, Place::First) | (Grouping::Right | Grouping::Open, Place::Last)
            ))
        })
    }

    /// What has to stand around `part` in a hole at `place`, after the text `before`.
    pub fn brackets(&self, part: &Phrase, place: Place, before: &str) -> Option<&Brackets> {
        // Two signs in a row may be one operator, or start a comment.
        let joins = before
            .chars()
            .next_back()
            .zip(part.text.chars().next())
            .is_some_and(|(last, first)| self.table.may_join(last, first));
        // Braces keep a dangling part from taking the `else` after it. Where precedence is not trusted, the
        // last part of a dangling template always gets them.
        if (part.is_open && place == Place::Tight)
            || (self.brackets_everywhere && self.dangles && place == Place::Last)
        {
            return Some(&self.table.braces);
        }
        let misleads = self.ambiguous_starts.iter().any(|token| part.text.starts_with(token));
        (joins || misleads || part.level.is_some_and(|inner| inner.rank < self.least_rank(place)))
            .then_some(&self.table.brackets)
    }
}
