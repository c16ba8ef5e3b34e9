//! The concrete syntaxes that are both read and written.

mod abt;
mod json;
mod plai;
mod reader;
mod simpl;

use std::ops::Range;
use std::path::Path;

use crate::binding::respell_unless;
use crate::text::Source;
use crate::{Error, Expr, Int, Limits};
use reader::Reader;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Simpl,
    Plai,
    Abt,
    Json,
}

impl Syntax {
    pub const ALL: [Syntax; 4] = [Syntax::Simpl, Syntax::Plai, Syntax::Abt, Syntax::Json];

    pub fn name(self) -> &'static str {
        ["simpl", "plai", "abt", "json"][self as usize]
    }

    pub fn named(name: &str) -> Result<Syntax, Error> {
        let known = Syntax::ALL.into_iter().find(|syntax| syntax.name() == name);
        known.ok_or_else(|| Error::unknown("readable syntax", name, Syntax::ALL.map(Syntax::name)))
    }

    /// The syntax that a file's extension stands for, in any case of letters.
    pub fn of_path(path: &Path) -> Option<Syntax> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "rkt" => Some(Syntax::Plai),
            other => Syntax::named(other).ok(),
        }
    }

    /// The syntax of a text that has no extension to say.
    pub fn of_text(text: &str) -> Syntax {
        let text = text.trim_start();
        match text.strip_prefix('{') {
            Some(rest) if rest.trim_start().starts_with('"') => Syntax::Json,
            Some(_) => Syntax::Plai,
            None if ["#lang", ";", "'"].iter().any(|start| text.starts_with(start)) => Syntax::Plai,
            None => Syntax::Simpl,
        }
    }

    pub fn read(self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.read_from(source, 0, limits)
    }

    /// Reads the program that starts at byte `start`, after a header of some other kind.
    pub fn read_from(self, source: &Source, start: usize, limits: &Limits) -> Result<Expr, Error> {
        self.read_with(&mut Reader::new(self, source, start, limits))
    }

    /// The place of the node that `Expr::nodes` gives at `index`. Reading again spares all other
    /// reading the cost of keeping places.
    pub fn locate(self, source: &Source, index: usize, limits: &Limits) -> Option<Range<usize>> {
        let mut reader = Reader::new(self, source, 0, limits);
        reader.places = Some(Vec::new());
        let program = self.read_with(&mut reader).ok()?;
        let node = program.nodes().nth(index)?;
        reader.places?.into_iter().find(|(e, _)| e.is(node)).map(|(_, span)| span)
    }

    fn read_with(self, reader: &mut Reader) -> Result<Expr, Error> {
        if reader.peek().is_empty() {
            return Err(reader.error("there is no program here"));
        }
        let program = match self {
            Syntax::Simpl => simpl::read(reader),
            Syntax::Plai => plai::read(reader),
            Syntax::Abt => abt::read(reader),
            Syntax::Json => return json::read(reader),
        }?;
        if reader.peek().is_empty() { Ok(program) } else { Err(reader.expected("the end of the program")) }
    }

    /// The program on one line. A name that this syntax cannot spell gets a stand-in throughout.
    pub fn write(self, e: &Expr) -> String {
        let stand_ins = |name: &str| {
            let stem: String =
                name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
            let stem =
                if stem.starts_with(|c: char| c.is_ascii_alphabetic()) { stem } else { format!("v{stem}") };
            (0..).map(move |i| if i == 0 { stem.clone() } else { format!("{stem}{i}") })
        };
        let spelled = respell_unless(e, |name| self.spells(name), stand_ins);
        let (e, mut out) = (spelled.as_ref().unwrap_or(e), String::new());
        match self {
            Syntax::Simpl => simpl::write(e, 0, &mut out),
            Syntax::Plai => plai::write(e, &mut out),
            Syntax::Abt => abt::write(e, &mut out),
            Syntax::Json => json::write(e, &mut out),
        }
        out
    }

    /// Whether `name` can be a variable in this syntax.
    pub fn spells(self, name: &str) -> bool {
        let word = || name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(in_word);
        match self {
            Syntax::Simpl => word() && !simpl::KEYWORDS.contains(&name),
            Syntax::Abt => word(),
            Syntax::Plai => plai::is_name(name),
            Syntax::Json => !name.is_empty() && !name.starts_with('#'),
        }
    }
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// The integer that `text` spells in decimal digits, with or without a minus.
pub fn integer(text: &str) -> Option<Int> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.bytes().all(|b| b.is_ascii_digit()) { text.parse().ok() } else { None }
}

/// Writes each of `items`, with `separator` between them.
fn write_all<T>(items: &[T], separator: &str, out: &mut String, mut write: impl FnMut(&T, &mut String)) {
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push_str(separator);
        }
        write(item, out);
    }
}
