//! A text that is read, and the name under which errors show it.

/// A text with the name under which errors show it. Its lines end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Takes `text`, and undoes what pasting from a PDF or a web page does: typographic line ends, dashes,
    /// single quotes, stars and spaces become plain ones, and invisible characters are dropped.
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        if text.is_ascii() && !text.contains('\r') {
            return Source { name: name.into(), text: text.to_owned() };
        }
        let plain = |c: char| match c {
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
            '\u{2212}' | '\u{2010}'..='\u{2013}' => Some('-'),
            '\u{2018}' | '\u{2019}' => Some('\''),
            '\u{2217}' => Some('*'),
            '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' => None,
            c if !c.is_ascii() && c.is_whitespace() => Some(' '),
            c => Some(c),
        };
        Source { name: name.into(), text: text.replace("\r\n", "\n").chars().filter_map(plain).collect() }
    }

    /// Takes `text` as it is.
    pub fn raw(name: impl Into<String>, text: &str) -> Source {
        Source { name: name.into(), text: text.to_owned() }
    }

    /// Takes `text` with only its line ends changed, since its strings are data.
    pub fn exact(name: impl Into<String>, text: &str) -> Source {
        Source { name: name.into(), text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// For each line, the byte offset at which it starts, and its text without the line end.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
    }
}
