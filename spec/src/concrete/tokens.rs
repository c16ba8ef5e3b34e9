//! Cuts a text into tokens. The keywords and symbols are those that the templates hold.

use std::ops::Range;

use serde::Deserialize;

/// The table `[tokens]`: what templates cannot say of a syntax.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lexicon {
    /// The extension of its files.
    pub extension: String,
    /// What starts a comment, which ends with its line.
    pub comment: String,
    /// Whether a backslash in a string works as in JSON.
    pub escapes: bool,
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
    End,
}

pub(super) type Token = (Class, Range<usize>);

fn run(text: &str, holds: impl Fn(char) -> bool) -> usize {
    text.find(|c| !holds(c)).unwrap_or(text.len())
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The words and symbols in the text of a template. A bracket or a separator is a symbol by itself.
pub(super) fn fixed(text: &str) -> Vec<String> {
    let stands_alone = |c: char| "()[]{},;.\"".contains(c);
    let (mut rest, mut all) = (text.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if in_word(first) => run(rest, in_word),
            _ if stands_alone(first) => 1,
            _ => run(rest, |c| !in_word(c) && !stands_alone(c) && !c.is_whitespace()),
        };
        all.push(rest[..length].to_owned());
        rest = rest[length..].trim_start();
    }
    all
}

impl Lexicon {
    pub(super) fn learn(&mut self, texts: impl Iterator<Item = String>) {
        let mut all: Vec<String> = texts.flat_map(|text| fixed(&text)).collect();
        all.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        all.dedup();
        (self.keywords, self.symbols) = all.into_iter().partition(|token| token.starts_with(in_word));
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.iter().any(|own| own == word)
    }

    /// The last token is the end.
    pub(super) fn tokens(&self, text: &str, has_holes: bool) -> Vec<Token> {
        let (mut rest, mut all) = (text, Vec::new());
        loop {
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n']);
            if !self.comment.is_empty() && rest.starts_with(&self.comment) {
                rest = &rest[run(rest, |c| c != '\n')..];
                continue;
            }
            let (start, (class, length)) = (text.len() - rest.len(), self.first(rest, has_holes));
            all.push((class, start..start + length));
            rest = &rest[length..];
            if class == Class::End {
                return all;
            }
        }
    }

    fn first(&self, text: &str, has_holes: bool) -> (Class, usize) {
        let digits = |text: &str| run(text, |c| c.is_ascii_digit());
        let Some(first) = text.chars().next() else { return (Class::End, 0) };
        let found = match first {
            '0'..='9' => {
                let fraction = text[digits(text)..].strip_prefix('.').map_or(0, digits);
                Some((Class::Number, digits(text) + fraction + fraction.min(1)))
            }
            '"' => self.string_length(text).map(|length| (Class::String, length)),
            '$' if has_holes => {
                let braced = text.starts_with("${").then(|| text.find('}')).flatten();
                let length = braced.map_or(1 + run(&text[1..], in_word), |end| end + 1);
                Some((Class::Hole, length + usize::from(text[length..].starts_with(['*', '!']))))
            }
            _ if in_word(first) => {
                let word = &text[..run(text, in_word)];
                Some((if self.is_keyword(word) { Class::Fixed } else { Class::Name }, word.len()))
            }
            _ => self.symbols.iter().find(|own| text.starts_with(*own)).map(|own| (Class::Fixed, own.len())),
        };
        found.unwrap_or((Class::Fixed, first.len_utf8()))
    }

    fn string_length(&self, text: &str) -> Option<usize> {
        let mut is_escaped = false;
        let end = text[1..].find(|c| {
            let ends = c == '"' && !is_escaped;
            is_escaped = self.escapes && c == '\\' && !is_escaped;
            ends
        });
        end.map(|inside| inside + 2)
    }

    /// What the token of a string stands for.
    pub(super) fn content(&self, token: &str) -> Option<String> {
        if self.escapes {
            serde_json::from_str(token).ok()
        } else {
            Some(token[1..token.len() - 1].to_owned())
        }
    }

    /// `None` if no token stands for `content`.
    pub(super) fn quoted(&self, content: &str) -> Option<String> {
        if self.escapes {
            return Some(serde_json::Value::from(content).to_string());
        }
        (!content.contains('"')).then(|| format!("\"{content}\""))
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
