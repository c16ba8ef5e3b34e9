//! Cuts a text into tokens. A language's keywords and symbols are learned from its templates, and the rest is
//! in its table `[tokens]`.

use std::ops::Range;

use serde::Deserialize;

use crate::Item;
use crate::text::{texts, words};

/// Stands for a line end inside a string while the text is being indented. It is no character of any text.
pub(super) const KEPT_LINE_END: &str = "\u{fffe}";

/// Templates end a statement with `END`, and put `OPEN` and `CLOSE` around a block that is indented.
pub(super) const END: &str = ";";
pub(super) const OPEN: &str = "«";
pub(super) const CLOSE: &str = "»";

/// What becomes of the `;` with which a template ends a statement.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    /// Each `;` is written, and has to be there.
    #[default]
    Semicolons,
    /// Each `;` is written. In a text that is read, one may be missing at the end of a line or before a `}`,
    /// as in JavaScript.
    OptionalSemicolons,
    /// A `;` is written only before a `(`, and any may be missing, as in Lua.
    Free,
    /// A `;` is written only between two statements, and any may be missing.
    Separators,
    /// The end of a line stands for a `;`, and indentation for `«` and `»`, as in Python.
    Indented,
}

/// The letter after a backslash, and the character that it stands for. All the languages with escapes agree
/// on these.
const ESCAPES: [(char, char); 5] = [('\\', '\\'), ('"', '"'), ('n', '\n'), ('t', '\t'), ('\'', '\'')];

/// The table `[tokens]`: what templates cannot say of a syntax.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lexicon {
    /// The extension of its files.
    pub extension: String,
    /// What starts a comment, which ends with its line.
    pub comment: String,
    /// What starts and ends a comment that may span lines.
    pub long_comment: Option<[String; 2]>,
    /// Whether a backslash in a string starts one of the `ESCAPES`.
    pub escapes: bool,
    /// Whether a string may stand in single quotes too.
    pub single_quotes: bool,
    /// Whether a decimal must be written with a decimal point, as `1.0`. That is so in Python, where `1` is an integer.
    pub points: bool,
    /// Whether a number may start with a zero that it does not need.
    pub leading_zeros: bool,
    /// Whether a minus sign before a number is part of it.
    pub signs: bool,
    /// The characters besides letters that may start a name. The default is `_`.
    pub initials: Option<String>,
    /// The characters besides letters that may continue a name. The default is digits and `_`.
    pub letters: Option<String>,
    /// Words beyond those of the templates that cannot name a variable.
    #[serde(deserialize_with = "words")]
    pub reserved: Vec<String>,
    /// Whether a word that starts with a capital is no variable, as in ML.
    pub reserves_capitals: bool,
    pub layout: Layout,
    /// The statement that stands in an indented block that has none.
    pub filler: String,
    /// Unusual white space and comments, which some generated programs have between all their tokens to test
    /// a scanner.
    #[serde(deserialize_with = "texts")]
    pub gaps: Vec<String>,
    /// A block of at most this many characters is written on one line.
    pub fold: usize,
    #[serde(skip)]
    pub(super) keywords: Vec<String>,
    /// The operators and punctuation, longest first, so that `==` is tried before `=`.
    #[serde(skip)]
    pub(super) symbols: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TokenClass {
    Name,
    Number,
    String,
    /// A keyword, a symbol, or a character that means nothing.
    Fixed,
    /// `$word` or `${…}`, in a production. A `*` after it asks for as many items as there is room for, and a
    /// `!` for one item for each variable that is still unused.
    Hole,
    /// A mark of layout that is not in the text, but that a line end or indentation stands for.
    Implied(&'static str),
    /// The end of the text. The constant `END` is another thing: the `;` that ends a statement.
    End,
}

/// In the text of an enlarger, these two stand around the items of a list that are repeated.
pub(super) const REPEAT: &str = "$[";
pub(super) const END_REPEAT: &str = "]";

/// A token's class and its bytes in the text.
pub(super) type Token = (TokenClass, Range<usize>);

/// The bytes at the start of `text` whose characters all satisfy `holds`.
fn prefix_length(text: &str, holds: impl Fn(char) -> bool) -> usize {
    text.find(|c| !holds(c)).unwrap_or(text.len())
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl Lexicon {
    fn starts_name(&self, c: char) -> bool {
        c.is_ascii_alphabetic() || self.initials.as_deref().unwrap_or("_").contains(c)
    }

    fn in_name(&self, c: char) -> bool {
        self.letters.as_ref().map_or(in_word(c), |letters| c.is_ascii_alphabetic() || letters.contains(c))
    }

    /// The length of the name or keyword at the start of `text`.
    fn word_length(&self, text: &str) -> Option<usize> {
        let first = text.chars().next().filter(|c| self.starts_name(*c))?.len_utf8();
        Some(first + prefix_length(&text[first..], |c| self.in_name(c)))
    }

    /// Whether `word` is read as one name, if it is no keyword.
    pub fn is_word(&self, word: &str) -> bool {
        self.word_length(word) == Some(word.len()) && self.number_length(word).is_none()
    }

    fn number_length(&self, text: &str) -> Option<usize> {
        let digits = |text: &str| prefix_length(text, |c| c.is_ascii_digit());
        let sign = usize::from(self.signs && text.starts_with('-'));
        let whole = Some(sign + digits(&text[sign..])).filter(|whole| *whole > sign)?;
        let fraction = text[whole..].strip_prefix('.').map_or(0, digits);
        // `fraction.min(1)` counts the point, which belongs to the number only if digits follow it.
        Some(whole + fraction + fraction.min(1))
    }

    /// The words and symbols in the text of a template. A bracket or a separator is a symbol by itself.
    pub(super) fn fixed(&self, text: &str) -> Vec<String> {
        let stands_alone = |c: char| ["()[]{},;.\"", OPEN, CLOSE].iter().any(|all| all.contains(c));
        let mut rest = text.trim_start();
        let mut all = Vec::new();
        while let Some(first) = rest.chars().next() {
            let length = self.word_length(rest).unwrap_or_else(|| match first {
                _ if in_word(first) => prefix_length(rest, in_word),
                _ if stands_alone(first) => first.len_utf8(),
                _ => prefix_length(rest, |c| !in_word(c) && !stands_alone(c) && !c.is_whitespace()),
            });
            all.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
        all
    }

    /// Takes the keywords and symbols from the fixed `texts` of the templates.
    pub(super) fn learn(&mut self, texts: impl Iterator<Item = String>) {
        let mut all: Vec<String> = self.reserved.clone();
        for tokens in texts.map(|text| self.fixed(&text)) {
            // A word after a point names a member, and so is free to name a variable too.
            let is_member = |at: usize| at > 0 && tokens[at - 1] == "." && tokens[at].starts_with(in_word);
            all.extend((0..tokens.len()).filter(|at| !is_member(*at)).map(|at| tokens[at].clone()));
        }
        all.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        all.dedup();
        (self.keywords, self.symbols) = all.into_iter().partition(|token| self.is_word(token));
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.iter().any(|keyword| keyword == word)
            || (self.reserves_capitals && word.starts_with(char::is_uppercase))
    }

    /// The tokens of `text`, without comments. The last has the class `End`. With `has_holes` the text is that
    /// of a production, in which `$` starts a hole.
    pub(super) fn tokens(&self, text: &str, has_holes: bool) -> Vec<Token> {
        let mut rest = text;
        let mut all = Vec::new();
        loop {
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n']);
            let long =
                |[open, close]: &[String; 2]| rest.strip_prefix(open.as_str())?.split_once(close.as_str());
            if let Some((_, after)) =
                self.long_comment.as_ref().filter(|[open, _]| !open.is_empty()).and_then(long)
            {
                rest = after;
                continue;
            } else if !self.comment.is_empty() && rest.starts_with(&self.comment) {
                rest = &rest[prefix_length(rest, |c| c != '\n')..];
                continue;
            }
            let start = text.len() - rest.len();
            let (class, length) = self.first(rest, has_holes);
            all.push((class, start..start + length));
            rest = &rest[length..];
            if class == TokenClass::End {
                return all;
            }
        }
    }

    /// The class and the length of the token that `text` starts with.
    fn first(&self, text: &str, has_holes: bool) -> (TokenClass, usize) {
        let Some(first) = text.chars().next() else { return (TokenClass::End, 0) };
        if let Some(length) = self.number_length(text) {
            return (TokenClass::Number, length);
        } else if let Some(length) = self.word_length(text) {
            return (
                if self.is_keyword(&text[..length]) { TokenClass::Fixed } else { TokenClass::Name },
                length,
            );
        }
        let found = match first {
            '"' | '\'' if first == '"' || self.single_quotes => {
                self.string_length(text, first).map(|length| (TokenClass::String, length))
            }
            '$' if has_holes && text.starts_with(REPEAT) => Some((TokenClass::Fixed, REPEAT.len())),
            '$' if has_holes => {
                let braced = text.starts_with("${").then(|| text.find('}')).flatten();
                let length = braced.map_or(1 + prefix_length(&text[1..], in_word), |end| end + 1);
                Some((TokenClass::Hole, length + usize::from(text[length..].starts_with(['*', '!']))))
            }
            _ => self
                .symbols
                .iter()
                .find(|symbol| text.starts_with(*symbol))
                .map(|symbol| (TokenClass::Fixed, symbol.len())),
        };
        found.unwrap_or((TokenClass::Fixed, first.len_utf8()))
    }

    fn string_length(&self, text: &str, quote: char) -> Option<usize> {
        let mut is_escaped = false;
        let end = text[1..].find(|c| {
            let ends = c == quote && !is_escaped;
            is_escaped = self.escapes && c == '\\' && !is_escaped;
            ends
        });
        // The length includes both quotes.
        end.map(|inside| inside + 2)
    }

    /// The string that a quoted token stands for. `None` if it has an unknown escape or a raw control
    /// character.
    pub(super) fn content(&self, token: &str) -> Option<String> {
        let mut inside = token[1..token.len() - 1].chars();
        let mut content = String::new();
        while let Some(c) = inside.next() {
            content.push(match c {
                '\\' if self.escapes => {
                    let letter = inside.next()?;
                    ESCAPES.iter().find(|(escape, _)| *escape == letter)?.1
                }
                _ if self.escapes && c.is_control() && c != '\t' => return None,
                _ => c,
            });
        }
        Some(content)
    }

    /// `content` as a string literal. `None` if the language has no way to write it.
    pub(super) fn quoted(&self, content: &str) -> Option<String> {
        let mut token = String::from('"');
        for c in content.chars() {
            match ESCAPES.iter().find(|(_, meaning)| self.escapes && *meaning == c && c != '\'') {
                Some((letter, _)) => token.extend(['\\', *letter]),
                None if c == '"' || (self.escapes && c.is_control()) => return None,
                None => token.push(c),
            }
        }
        Some(token + "\"")
    }

    /// The token for a name or a literal. `None` if the language cannot spell it.
    pub(super) fn spell(&self, item: &Item) -> Option<String> {
        match item {
            Item::String(text) => Some(self.quoted(text.as_str())?.replace('\n', KEPT_LINE_END)),
            // A decimal holds the bits of its double, and its spelling. That gets `.0` if the language needs a point.
            Item::Decimal(_, digits) if !self.is_number(digits.as_str(), true) => Some(format!("{digits}.0")),
            Item::Name(name) if !self.is_word(name.as_str()) => None,
            _ => item.spelling(),
        }
    }

    /// Whether the language allows this spelling of a number. A needless zero at the start takes
    /// `leading_zeros`. With `is_decimal`, the token must also have a point if the language has `points`.
    pub(super) fn is_number(&self, token: &str, is_decimal: bool) -> bool {
        let token = token.trim_start_matches('-');
        let is_padded = token.starts_with('0') && token[1..].starts_with(|c: char| c.is_ascii_digit());
        (self.leading_zeros || !is_padded) && (!is_decimal || !self.points || token.contains('.'))
    }

    /// `text` with `gap` after each token. Where that would make two tokens into one, a space goes first.
    pub(super) fn spaced(&self, text: &str, gap: &str) -> String {
        let tokens: Vec<&str> = self.tokens(text, false).into_iter().map(|(_, span)| &text[span]).collect();
        let mut out = String::new();
        for pair in tokens.windows(2) {
            let together = [pair[0], gap, pair[1]].concat();
            let apart = self.tokens(&together, false).into_iter().map(|(_, span)| &together[span]);
            let stays_apart = apart.take(2).eq(pair.iter().copied());
            out.extend([pair[0], if stays_apart { "" } else { " " }, gap]);
        }
        // The end of a file needs no line end, not even after a comment.
        out.trim_end_matches(['\r', '\n']).to_owned()
    }
}
