//! Turns the marks with which templates end statements and blocks into the layout of a language, and back.

use std::ops::Range;

use super::tokens::{CLOSE, Class, END, Layout, OPEN, Token};

const INDENT: &str = "    ";

impl Layout {
    /// Whether a statement may end between `gap` and the `next` token with no `;`.
    pub(super) fn ends_at(self, gap: &str, next: &str) -> bool {
        match self {
            Layout::Semicolons => false,
            Layout::OptionalSemicolons => gap.contains('\n') || ["", "}"].contains(&next),
            Layout::Free | Layout::Separators => true,
            Layout::Indented => ["", CLOSE].contains(&next),
        }
    }

    /// The text for `flat`, which the templates have made. An indented block that is empty gets the `filler`.
    pub(super) fn write(self, flat: String, tokens: impl Fn(&str) -> Vec<Token>, filler: &str) -> String {
        match self {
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

/// `tokens` with those that the line ends and the indentation of `text` stand for. Inside brackets neither counts.
pub(super) fn with_indentation(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let mut all = Vec::new();
    let mut widths = vec![0];
    let mut brackets = 0usize;
    let mut last: Option<Range<usize>> = None;
    for (class, span) in tokens {
        let end = last.as_ref().map_or(0, |last| last.end);
        let gap = &text[end..span.start];
        let width = gap.rfind('\n').map(|at| if class == Class::End { 0 } else { gap.len() - at - 1 });
        let implied = |mark| (Class::Implied(mark), span.start..span.start);
        let top = widths[widths.len() - 1];
        match (width.filter(|_| brackets == 0), &last) {
            (Some(width), Some(_)) if width > top => {
                all.push(implied(OPEN));
                widths.push(width);
            }
            (Some(_), Some(last)) if &text[last.clone()] != END => all.push((Class::Implied(END), end..end)),
            _ => {}
        }
        let width = if class == Class::End { Some(0) } else { width.filter(|_| brackets == 0) };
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
pub(super) fn described(token: &str) -> Option<&'static str> {
    match token {
        OPEN => Some("an indented line"),
        CLOSE => Some("the end of a block"),
        _ => None,
    }
}
