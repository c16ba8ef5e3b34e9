//! What the readers of the core's syntaxes share: tokens, the nesting limit and the checks on binders. A
//! place is here a range of bytes in the text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::atoms::in_atom;
use super::kind::{Syntax, in_word};
use crate::grammar::Grammar;
use crate::text::{Source, clip, integer};
use crate::{Error, Expr, Form, Int, Limit, Limits, Name, deep};

/// A cursor over the text of one program, which looks one token ahead.
pub(super) struct Reader<'s> {
    syntax: Syntax,
    /// The constructs that may follow an `@`.
    pub grammar: Option<&'s Grammar>,
    pub source: &'s Source,
    pub limits: &'s Limits,
    /// The next token, which is empty at the end of the text.
    pub token: Range<usize>,
    /// The offset at which the last token taken ends.
    previous_end: usize,
    nesting: u64,
    /// Each node with its place in the text, if the caller has asked for those.
    pub places: Option<Vec<(Expr, Range<usize>)>>,
}

impl<'s> Reader<'s> {
    pub fn new(
        syntax: Syntax,
        grammar: Option<&'s Grammar>,
        source: &'s Source,
        limits: &'s Limits,
    ) -> Reader<'s> {
        let token = 0..0;
        // Only `simpl` can spell declared constructs, and only those can hold strings.
        let grammar =
            grammar.filter(|grammar| syntax == Syntax::Simpl && grammar.declared().next().is_some());
        let mut reader =
            Reader { syntax, grammar, source, limits, token, previous_end: 0, nesting: 0, places: None };
        reader.advance();
        reader
    }

    pub fn peek(&self) -> &'s str {
        &self.source.text()[self.token.clone()]
    }

    /// The text after the next token.
    pub fn ahead(&self) -> &'s str {
        &self.source.text()[self.token.end..]
    }

    /// Takes the next token, and moves on past white space and comments to the one after it.
    pub fn advance(&mut self) -> &'s str {
        let taken = self.peek();
        let comments: &[&str] = if self.syntax == Syntax::Plai { &[";", "#lang"] } else { &["//"] };
        let mut rest = self.ahead().trim_start();
        while comments.iter().any(|start| rest.starts_with(start)) {
            rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
        let run = |part: fn(char) -> bool| rest.find(|c| !part(c)).unwrap_or(rest.len());
        let length = match rest.chars().next() {
            None => 0,
            Some(c) if self.syntax == Syntax::Plai => run(in_atom).max(c.len_utf8()),
            Some('"') if self.grammar.is_some() => string_length(rest),
            // All of `1.5` or `2x` is one token, so that the error can quote it.
            Some('0'..='9') => run(|c| in_word(c) || c == '.'),
            Some(c) if in_word(c) => run(in_word),
            Some(_) if ["==", "=>", ":=", "<=", ">=", "!="].iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(c) => c.len_utf8(),
        };
        let start = self.source.text().len() - rest.len();
        self.previous_end = self.token.end;
        self.token = start..start + length;
        taken
    }

    /// Takes the next token if it is `token`, and gives whether it was.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(self.token.clone(), message)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.error(match self.peek() {
            "" => format!("expected {what}, but the program ends here"),
            op @ ("<=" | ">=" | "!=" | "%" | "^") => format!("the language has no operator `{op}`"),
            "\"" => "the language has no strings".to_owned(),
            found => format!("expected {what}, found `{}`", clip(found, 30)),
        })
    }

    /// Reads one level deeper.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.nesting > self.limits.nesting {
            return Err(self.error(self.limits.reached(Limit::Nesting).to_string()));
        }
        self.nesting += 1;
        let result = deep(|| read(self));
        self.nesting -= 1;
        result
    }

    /// Makes the node whose text began at `start` and ends with the last token taken.
    pub fn node(&mut self, start: usize, form: Form) -> Expr {
        let e = Expr::from(form);
        if let Some(places) = &mut self.places {
            places.push((e.clone(), start..self.previous_end));
        }
        e
    }

    /// An integer. A minus belongs to it only if the digits follow at once.
    pub fn integer(&mut self) -> Result<Int, Error> {
        let minus = self.peek() == "-";
        if minus && !self.ahead().starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.error("the language has no unary minus; subtract from 0"));
        }
        if minus {
            self.advance();
        }
        let n = literal(self.peek(), self.limits).map_err(|message| self.error(message))?;
        self.advance();
        Ok(if minus { -n } else { n })
    }

    pub fn name(&mut self) -> Result<Name, Error> {
        if self.syntax.spells(self.peek()) {
            Ok(Name::new(self.advance()))
        } else {
            Err(self.expected("a name"))
        }
    }

    /// Reads a name that a construct binds. `seen` collects the names of that construct, which must all differ.
    pub fn binder(&mut self, seen: &mut FxHashSet<Name>) -> Result<Name, Error> {
        let place = self.token.clone();
        let name = self.name()?;
        if seen.insert(name) { Ok(name) } else { Err(self.source.error(place, bound_twice(name))) }
    }

    /// Refuses an initialiser of a `letrec`, begun at `start`, that is no function.
    pub fn recursive(&self, start: usize, init: Expr) -> Result<Expr, Error> {
        match init.form() {
            Form::Fun(..) => Ok(init),
            _ => Err(self.source.error(start..self.previous_end, ONLY_FUNCTIONS)),
        }
    }
}

/// The length in bytes of the JSON string that `text` starts with. If it is malformed, the token is the
/// opening quote alone.
fn string_length(text: &str) -> usize {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    if matches!(strings.next(), Some(Ok(_))) { strings.byte_offset() } else { 1 }
}

pub(super) const ONLY_FUNCTIONS: &str = "a recursive binding must be a function";

pub(super) fn bound_twice(name: Name) -> String {
    format!("`{name}` is bound twice in one binder")
}

pub(super) fn literal(text: &str, limits: &Limits) -> Result<Int, String> {
    // Each digit carries more than three bits, so a longer text is surely too large, and is not worth parsing.
    if text.len() as u64 > limits.integer_bits / 3 + 2 {
        return Err(limits.reached(Limit::IntegerSize).to_string());
    }
    integer(text).ok_or_else(|| match clip(text, 30) {
        text if text.contains('.') => format!("`{text}` is a decimal, and the language has only integers"),
        text if text.contains('/') => format!("`{text}` is a fraction, and the language has only integers"),
        text => format!("expected an integer in decimal digits, found `{text}`"),
    })
}
