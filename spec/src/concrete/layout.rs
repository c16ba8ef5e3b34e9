//! Statement ends and blocks, as each language lays them out.
//!
//! Every template ends a statement with `;`, and puts `«` and `»` around an indented block. Writing turns
//! these marks into the language's real layout. Reading does the opposite, and adds tokens for the marks that
//! line ends and indentation stand for.
//!
//! The three marks are `END`, `OPEN` and `CLOSE`. A `Token` is a class and a range of bytes. `tokens.rs` says
//! what each `Layout` means.

use std::ops::Range;

use super::precedence::Phrase;
use super::tokens::{CLOSE, END, Layout, Lexicon, OPEN, Token, TokenClass};

const INDENT: &str = "    ";

impl Layout {
    /// Whether a statement may end without a `;`, when it is followed by the white space `gap` and then by
    /// the token `next`. An empty `next` is the end of the text.
    pub(super) fn ends_at(self, gap: &str, next: &str) -> bool {
        match self {
            Layout::Semicolons => false,
            Layout::OptionalSemicolons => gap.contains('\n') || ["", "}"].contains(&next),
            Layout::Free | Layout::Separators => true,
            Layout::Indented => ["", CLOSE].contains(&next),
        }
    }

    /// Lays out `flat`, which is the text with all its marks as the templates have made it. `tokens` cuts a
    /// text into tokens. An indented block that is empty gets the statement `filler`, such as Python's
    /// `pass`.
    pub(super) fn write(self, flat: String, tokens: impl Fn(&str) -> Vec<Token>, filler: &str) -> String {
        match self {
            // Without its `;`, a statement before a `(` would be read as the start of a call.
            Layout::Free => without_ends(&flat, &tokens(&flat), |next| next != "("),
            Layout::Separators => without_ends(&flat, &tokens(&flat), |next| ["", "}"].contains(&next)),
            Layout::Indented => indented(&flat, &tokens(&flat), filler),
            _ => flat,
        }
    }
}

/// Drops each `;` for which `is_needless` holds of the next token.
fn without_ends(flat: &str, tokens: &[Token], is_needless: impl Fn(&str) -> bool) -> String {
    let mut out = String::new();
    let mut done = 0;
    for pair in tokens
        .windows(2)
        .filter(|pair| &flat[pair[0].1.clone()] == END && is_needless(&flat[pair[1].1.clone()]))
    {
        out += &flat[done..pair[0].1.start];
        done = pair[0].1.end;
    }
    out += &flat[done..];
    // An empty block leaves an empty line.
    out.split_inclusive('\n').filter(|line| !line.trim().is_empty()).collect()
}

/// Puts each statement of `flat` on a line, indented by the number of blocks around it.
fn indented(flat: &str, tokens: &[Token], filler: &str) -> String {
    let mut out = String::new();
    let mut done = 0;
    let mut depth = 0usize;
    let mut last = "";
    for (_, span) in tokens {
        let token = &flat[span.clone()];
        if [END, OPEN, CLOSE].contains(&token) {
            let line = if (last, token) == (OPEN, CLOSE) { filler } else { flat[done..span.start].trim() };
            if !line.is_empty() {
                out.extend([&INDENT.repeat(depth), line, "\n"]);
            }
            depth = (depth + usize::from(token == OPEN)).saturating_sub(usize::from(token == CLOSE));
            done = span.end;
        }
        last = token;
    }
    out + flat[done..].trim()
}

/// `tokens`, with a `;`, `«` or `»` added wherever a line end or the indentation of `text` stands for one.
/// Inside brackets, line ends and indentation mean nothing.
pub(super) fn with_indentation(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let mut all = Vec::new();
    // The indentation of each block that is open, innermost last.
    let mut widths = vec![0];
    let mut brackets = 0usize;
    let mut last: Option<Range<usize>> = None;
    for (class, span) in tokens {
        let end = last.as_ref().map_or(0, |last| last.end);
        let gap = &text[end..span.start];
        // The indentation of this token, if it is the first on its line.
        let width = gap.rfind('\n').map(|at| if class == TokenClass::End { 0 } else { gap.len() - at - 1 });
        let width = if brackets == 0 { width } else { None };
        let implied = |mark| (TokenClass::Implied(mark), span.start..span.start);
        let top = widths[widths.len() - 1];
        match (width, &last) {
            (Some(width), Some(_)) if width > top => {
                all.push(implied(OPEN));
                widths.push(width);
            }
            (Some(_), Some(last)) if &text[last.clone()] != END => {
                all.push((TokenClass::Implied(END), end..end))
            }
            _ => {}
        }
        let width = if class == TokenClass::End { Some(0) } else { width };
        while let Some(width) = width
            && widths.pop_if(|top| *top > width).is_some()
        {
            // A line that matches no earlier indentation opens a block, which the reader refuses.
            all.push(implied(if widths[widths.len() - 1] < width { OPEN } else { CLOSE }));
        }
        match &text[span.clone()] {
            "(" | "[" | "{" => brackets += 1,
            ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        last = Some(span.clone());
        all.push((class, span));
    }
    all
}

/// What an error calls a token that stands for layout.
pub(super) fn layout_description(token: &str) -> Option<&'static str> {
    match token {
        OPEN => Some("an indented line"),
        CLOSE => Some("the end of a block"),
        _ => None,
    }
}

impl Lexicon {
    /// `phrase` on one line, if it is a block and that line has at most `fold` bytes.
    pub(super) fn folded(&self, mut phrase: Phrase) -> Phrase {
        // A block has an opening line, indented lines and a closing line. A mere list of statements is not folded.
        let is_enclosed = |text: &str| {
            let second = text.lines().nth(1).unwrap_or("");
            let last = text.lines().next_back().unwrap_or("");
            // A second line of one character is the closing bracket of an empty block.
            !last.starts_with(' ') && (second.starts_with(' ') || second.len() == 1)
        };
        // Joining drops the indentation, so a text of up to twice the width is worth a try.
        if phrase.text.len() <= 2 * self.fold && phrase.text.contains('\n') && is_enclosed(&phrase.text) {
            let lines: Vec<&str> =
                phrase.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
            let is_empty = matches!(lines[..], [_, end] if end.len() == 1);
            let line = lines.join(if is_empty { "" } else { " " });
            if line.len() <= self.fold {
                phrase.text = line;
            }
        }
        phrase
    }
}
