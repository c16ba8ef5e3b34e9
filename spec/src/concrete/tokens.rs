//! Cuts a text into tokens. The keywords and symbols are those that the templates hold.

use std::ops::Range;

use serde::Deserialize;

/// Templates end a statement with the first, and put the others around a block that is indented.
pub(super) const END: &str = ";";
pub(super) const OPEN: &str = "«";
pub(super) const CLOSE: &str = "»";

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    /// Each `;` is written, and has to be there.
    #[default]
    Semicolons,
    /// Each is written. One may be missing at the end of a line or before a `}`.
    OptionalSemicolons,
    /// One is written only before a `(`, and any may be missing.
    Free,
    /// One is written only between two statements, and any may be missing.
    Separators,
    /// The end of a line stands for one, and indentation for `«` and `»`.
    Indented,
}

/// Those on which all the languages with escapes agree.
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
    /// Whether a decimal always has a point, since a number without one is an integer.
    pub points: bool,
    /// Whether a number may start with a zero that it does not need.
    pub leading_zeros: bool,
    /// Whether a minus sign before a number is part of it.
    pub signs: bool,
    /// What may start a name, and what may continue one, besides the letters from a to z.
    pub initials: Option<String>,
    pub letters: Option<String>,
    /// Words beyond those of the templates that cannot name a variable.
    pub reserved: String,
    pub layout: Layout,
    /// The statement that stands in an indented block that has none.
    pub filler: String,
    /// What else the generator puts between tokens.
    pub gaps: Vec<String>,
    /// A part of a program that is at most this long goes on one line.
    pub fold: usize,
    #[serde(skip)]
    pub(super) keywords: Vec<String>,
    /// Longest first.
    #[serde(skip)]
    pub(super) symbols: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Name,
    Number,
    String,
    /// A keyword, a symbol, or a character that means nothing.
    Fixed,
    /// `$word` or `${…}`, in a production.
    Hole,
    /// This token, which is not in the text.
    Implied(&'static str),
    End,
}

pub(super) type Token = (Class, Range<usize>);

fn run(text: &str, holds: impl Fn(char) -> bool) -> usize {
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
        Some(first + run(&text[first..], |c| self.in_name(c)))
    }

    /// Whether `word` is read as one name, if it is no keyword.
    pub fn is_word(&self, word: &str) -> bool {
        self.word_length(word) == Some(word.len()) && self.number_length(word).is_none()
    }

    fn number_length(&self, text: &str) -> Option<usize> {
        let digits = |text: &str| run(text, |c| c.is_ascii_digit());
        let sign = usize::from(self.signs && text.starts_with('-'));
        let whole = Some(sign + digits(&text[sign..])).filter(|whole| *whole > sign)?;
        let fraction = text[whole..].strip_prefix('.').map_or(0, digits);
        Some(whole + fraction + fraction.min(1))
    }

    /// The words and symbols in the text of a template. A bracket or a separator is a symbol by itself.
    pub(super) fn fixed(&self, text: &str) -> Vec<String> {
        let stands_alone = |c: char| ["()[]{},;.\"", OPEN, CLOSE].iter().any(|all| all.contains(c));
        let mut rest = text.trim_start();
        let mut all = Vec::new();
        while let Some(first) = rest.chars().next() {
            let length = self.word_length(rest).unwrap_or_else(|| match first {
                _ if in_word(first) => run(rest, in_word),
                _ if stands_alone(first) => first.len_utf8(),
                _ => run(rest, |c| !in_word(c) && !stands_alone(c) && !c.is_whitespace()),
            });
            all.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
        all
    }

    pub(super) fn learn(&mut self, texts: impl Iterator<Item = String>) {
        let mut all: Vec<String> = self.reserved.split_whitespace().map(String::from).collect();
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
    }

    /// The last token is the end.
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
                rest = &rest[run(rest, |c| c != '\n')..];
                continue;
            }
            let start = text.len() - rest.len();
            let (class, length) = self.first(rest, has_holes);
            all.push((class, start..start + length));
            rest = &rest[length..];
            if class == Class::End {
                return all;
            }
        }
    }

    fn first(&self, text: &str, has_holes: bool) -> (Class, usize) {
        let Some(first) = text.chars().next() else { return (Class::End, 0) };
        if let Some(length) = self.number_length(text) {
            return (Class::Number, length);
        } else if let Some(length) = self.word_length(text) {
            return (if self.is_keyword(&text[..length]) { Class::Fixed } else { Class::Name }, length);
        }
        let found = match first {
            '"' | '\'' if first == '"' || self.single_quotes => {
                self.string_length(text, first).map(|length| (Class::String, length))
            }
            '$' if has_holes => {
                let braced = text.starts_with("${").then(|| text.find('}')).flatten();
                let length = braced.map_or(1 + run(&text[1..], in_word), |end| end + 1);
                Some((Class::Hole, length + usize::from(text[length..].starts_with(['*', '!']))))
            }
            _ => self
                .symbols
                .iter()
                .find(|symbol| text.starts_with(*symbol))
                .map(|symbol| (Class::Fixed, symbol.len())),
        };
        found.unwrap_or((Class::Fixed, first.len_utf8()))
    }

    fn string_length(&self, text: &str, quote: char) -> Option<usize> {
        let mut is_escaped = false;
        let end = text[1..].find(|c| {
            let ends = c == quote && !is_escaped;
            is_escaped = self.escapes && c == '\\' && !is_escaped;
            ends
        });
        end.map(|inside| inside + 2)
    }

    /// What the token of a string stands for.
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

    /// `None` if no token stands for `content`.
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

    /// Whether `token` is a number that means what its digits say, with a point or without as `is_decimal` needs.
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
