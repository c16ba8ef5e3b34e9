//! Makes any text safe to show.

/// Spells out the characters that could move a cursor, reorder text or break XML. Line ends and tabs stay.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\t' => out.push(c),
            // Unicode's line and paragraph separators, its controls of text direction, and two codes that XML forbids.
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                out.extend(c.escape_unicode());
            }
            c if c.is_control() => out.extend(c.escape_default()),
            c => out.push(c),
        }
    }
    out
}

/// At most `most` characters of `text`, with `…` where it is cut.
pub fn clip(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `text` for LaTeX's typewriter font, where it stays text whatever it holds.
pub(crate) fn latex(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' => {
                out += &format!("\\symbol{{{}}}", c as u32)
            }
            '…' => out += "...",
            ' '..='~' => out.push(c),
            _ => out += &format!("<U+{:04X}>", c as u32),
        }
    }
    out
}
