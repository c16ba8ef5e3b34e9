//! Reads and writes whole programs, in whichever syntax.

use std::fmt;
use std::ops::Range;

use super::kind::Syntax;
use super::reader::Reader;
use super::{abt, json, plai, simpl};
use crate::binding::respell_unless;
use crate::grammar::Grammar;
use crate::text::Source;
use crate::{Error, Expr, Limits};

impl Syntax {
    /// Reads a program of the core.
    pub fn read(self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.read_with(&mut Reader::new(self, None, source, limits))
    }

    /// Reads a tree that may hold the constructs of `grammar`. Only `simpl` can spell those.
    pub(crate) fn read_in(self, grammar: &Grammar, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.read_with(&mut Reader::new(self, Some(grammar), source, limits))
    }

    /// The bytes of `source` that hold the node which `Expr::nodes` gives at `index`. Trees do not store
    /// their positions, as that would slow all reading, so this reads the text again.
    pub fn locate(
        self,
        grammar: &Grammar,
        source: &Source,
        index: usize,
        limits: &Limits,
    ) -> Option<Range<usize>> {
        let mut reader = Reader::new(self, Some(grammar), source, limits);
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
        // For `a-b`, the names to try are `a_b`, `a_b1`, `a_b2` and so on.
        let stand_ins = |name: &str| {
            let stem: String =
                name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
            let stem =
                if stem.starts_with(|c: char| c.is_ascii_alphabetic()) { stem } else { format!("v{stem}") };
            (0..).map(move |i| if i == 0 { stem.clone() } else { format!("{stem}{i}") })
        };
        let spelled = respell_unless(e, |name| self.spells(name), stand_ins);
        let e = spelled.as_ref().unwrap_or(e);
        let mut out = String::new();
        match self {
            // 0 is the loosest precedence, so the whole program gets no brackets.
            Syntax::Simpl => simpl::write(e, 0, &mut out),
            Syntax::Plai => plai::write(e, &mut out),
            Syntax::Abt => abt::write(e, &mut out),
            Syntax::Json => json::write(e, &mut out),
        }
        out
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Syntax::Simpl.write(self))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::str::FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Expr, Error> {
        Syntax::Simpl.read(&Source::new("program", text), &Limits::default())
    }
}
