//! Text on its way in and out: decoding files as people save them, and making any text safe to show.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Limit, Limits};

/// A text with the name under which errors show it. Its lines end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Takes `text`, with what pasting from a PDF or a web page does to it undone.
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

    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Source {
        Source::new(name, &decode(bytes))
    }

    /// Reads a file, or standard input for `-`.
    pub fn open(path: &Path, limits: &Limits) -> Result<Source, Error> {
        Ok(Source::from_bytes(path.display().to_string(), &read_bytes(path, limits)?))
    }

    /// Reads a file whose strings are data, such as paths and patterns, so that only line ends change.
    pub fn open_exact(path: &Path, limits: &Limits) -> Result<Source, Error> {
        Ok(Source::exact(path.display().to_string(), &decode(&read_bytes(path, limits)?)))
    }

    pub fn exact(name: impl Into<String>, text: &str) -> Source {
        Source { name: name.into(), text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(message).at(self, span)
    }

    /// Each line without its end, after the place where it starts.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
    }
}

fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let most = limits.file_bytes.saturating_add(1);
    let read = if path == Path::new("-") {
        std::io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    match read {
        Err(cause) => Err(Error::new(format!("cannot read {}: {cause}", path.display()))),
        Ok(count) if count as u64 == most => {
            Err(Error::from(limits.reached(Limit::FileSize)).within(path.display()))
        }
        Ok(_) => Ok(bytes),
    }
}

fn decode(bytes: &[u8]) -> String {
    // Every file that we read starts with ASCII, so a zero byte there means UTF-16 with no mark.
    let guess: &Encoding = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess. DOS editors end a file with Ctrl-Z.
    guess.decode(bytes).0.trim_end_matches('\u{1a}').to_owned()
}

/// Spells out the characters that could move a cursor, reorder text or break XML. Line ends stay.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\t' => out.push(c),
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

/// Refuses a stored format that is newer than this program.
pub fn check_format(version: u64) -> Result<(), Error> {
    match version {
        1 => Ok(()),
        0 => Err(Error::new("there is no format 0; the first is 1")),
        _ => Err(Error::new(format!(
            "format {version} is newer than this bigstep, which reads format 1; upgrade it"
        ))),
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
