//! Cuts the text of a Lox program into tokens. A text that cannot be cut is a static error, `Stop::Static`.

use super::tree::Word;
use super::value::Stop;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A keyword or a symbol.
    Fixed(&'static str),
    Name(Word),
    Number(f64),
    /// A string literal, without its quotes.
    Text(Word),
    End,
}

#[rustfmt::skip]
pub(super) const KEYWORDS: [&str; 16] = [
    "and", "class", "else", "false", "for", "fun", "if", "nil", "or", "print", "return", "super", "this", "true", "var", "while",
];
/// The first symbol that matches is taken, so those of two characters come first.
#[rustfmt::skip]
const SYMBOLS: [&str; 19] = ["!=", "==", "<=", ">=", "(", ")", "{", "}", ",", ".", "-", "+", ";", "/", "*", "!", "=", "<", ">"];

/// The number of bytes at the start of `text` whose characters all satisfy `holds`.
fn span(text: &str, holds: impl Fn(char) -> bool) -> usize {
    text.find(|c| !holds(c)).unwrap_or(text.len())
}

pub(super) fn scan(mut text: &str) -> Result<Vec<Token>, Stop> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let (token, length) = match first {
            ' ' | '\t' | '\r' | '\n' => (None, 1),
            '/' if text.starts_with("//") => (None, span(text, |c| c != '\n')),
            '"' => {
                let (content, _) = text[1..].split_once('"').ok_or(Stop::Static)?;
                (Some(Token::Text(content.into())), content.len() + 2)
            }
            '0'..='9' => {
                let whole = span(text, |c| c.is_ascii_digit());
                let fraction =
                    text[whole..].strip_prefix('.').map_or(0, |rest| span(rest, |c| c.is_ascii_digit()));
                let length = if fraction > 0 { whole + 1 + fraction } else { whole };
                (text[..length].parse().ok().map(Token::Number), length)
            }
            'a'..='z' | 'A'..='Z' | '_' => {
                let word = &text[..span(text, |c| c.is_ascii_alphanumeric() || c == '_')];
                let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == word);
                (Some(keyword.map_or_else(|| Token::Name(word.into()), Token::Fixed)), word.len())
            }
            _ => {
                let symbol =
                    SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)).ok_or(Stop::Static)?;
                (Some(Token::Fixed(symbol)), symbol.len())
            }
        };
        tokens.extend(token);
        text = &text[length..];
    }
    tokens.push(Token::End);
    Ok(tokens)
}
