//! Parses the terms, the premises and the conclusion of one rule, by recursive descent. `parse.rs` finds the
//! lines, and `notation.rs` says what each piece means. A judgment is written `context |- subject => result`.

use super::notation::{Constant, Flow, Judgment, Premise, Span, Term, TermKind};
use crate::text::{Source, clip};
use crate::{Error, Failure, Name};

/// Longer symbols come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: [&str; 20] =
    ["|-", "=>", "::", ":=", "!=", "<=", ">=", "=", "<", ">", ":", "+", "-", "*", "/", "(", ")", "[", "]", ","];

/// This bounds the depth of every recursion over a rule, here and in the compiler.
const MOST_TOKENS: usize = 400;

/// The length in bytes of the string, the name in backticks or the decimal that `text` starts with.
fn constant_length(text: &str) -> Option<usize> {
    if let Some(quote) = text.chars().next().filter(|c| matches!(c, '"' | '`')) {
        return text[1..].find(quote).map(|inside| inside + 2);
    }
    let digits =
        |text: &str| Some(text.bytes().take_while(u8::is_ascii_digit).count()).filter(|count| *count > 0);
    let whole = digits(text)?;
    Some(whole + 1 + digits(text[whole..].strip_prefix('.')?)?)
}

/// The tokens of some lines of a rule file, and how far they have been read.
pub(super) struct Tokens<'s> {
    source: &'s Source,
    spans: Vec<Span>,
    next: usize,
    /// Whether words such as `tail` and `otherwise` are keywords. In format 1 they are plain names.
    has_format_2: bool,
}

impl<'s> Tokens<'s> {
    pub fn new(source: &'s Source, format: u32, lines: &[Span]) -> Result<Tokens<'s>, Error> {
        let text = source.text();
        let mut spans = Vec::<Span>::new();
        for line in lines {
            let mut rest = text[line.clone()].trim_start();
            // A `#` starts a comment.
            while let Some(first) = rest.chars().next().filter(|c| *c != '#') {
                // Only the kind of an error has hyphens in it, as in `error not-a-number`. Elsewhere `-` is a minus.
                let kind = spans.last().is_some_and(|last| &text[last.clone()] == "error");
                let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'' || (kind && c == '-');
                let word = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
                let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
                let length = if word > 0 { word } else { symbol.map_or(first.len_utf8(), |s| s.len()) };
                // Format 1 has no strings, names in backticks or decimals.
                let constant = if format > 1 { constant_length(rest) } else { None };
                let length = constant.unwrap_or(length);
                let start = line.end - rest.len();
                if spans.len() == MOST_TOKENS {
                    let message = format!("a rule has a limit of {MOST_TOKENS} words and symbols; split it");
                    return Err(source.error(start..start + length, message));
                }
                spans.push(start..start + length);
                rest = rest[length..].trim_start();
            }
        }
        // An empty token marks the end, so that `peek` always has one to give.
        let end = lines.last().map_or(0, |line| line.end);
        spans.push(end..end);
        Ok(Tokens { source, spans, next: 0, has_format_2: format > 1 })
    }

    fn span(&self) -> Span {
        self.spans[self.next].clone()
    }

    fn peek(&self) -> &'s str {
        &self.source.text()[self.span()]
    }

    /// Takes the next token if it is one of `options`.
    fn eat(&mut self, options: &[&'static str]) -> Option<&'static str> {
        let found = options.iter().find(|option| **option == self.peek())?;
        self.next += 1;
        Some(found)
    }

    /// Takes the next token if it is this keyword of format 2.
    fn eat_keyword(&mut self, word: &'static str) -> bool {
        self.has_format_2 && self.eat(&[word]).is_some()
    }

    fn string(&mut self) -> Option<Name> {
        let text = self.peek().strip_prefix('"')?.strip_suffix('"')?;
        self.next += 1;
        Some(Name::new(text))
    }

    fn expected(&self, what: &str) -> Error {
        let found =
            if self.peek().is_empty() { "nothing".into() } else { format!("`{}`", clip(self.peek(), 30)) };
        self.source.error(self.span(), format!("expected {what}, found {found}"))
    }

    fn expect(&mut self, options: &[&'static str]) -> Result<&'static str, Error> {
        self.eat(options).ok_or_else(|| self.expected(&format!("`{}`", options.join("` or `"))))
    }

    fn finish<T>(&self, read: T) -> Result<T, Error> {
        if self.peek().is_empty() { Ok(read) } else { Err(self.expected("the end of the line")) }
    }

    pub fn terms(mut self) -> Result<Vec<Term>, Error> {
        let terms = self.separated()?;
        self.finish(terms)
    }

    pub fn premises(mut self) -> Result<Vec<Premise>, Error> {
        let mut premises = Vec::new();
        while !self.peek().is_empty() {
            premises.push(self.premise()?);
        }
        Ok(premises)
    }

    pub fn conclusion(mut self) -> Result<Judgment<Result<Term, Failure>>, Error> {
        let first = self.term()?;
        let mut flow = Flow::Plain;
        let judgment = self.judgment(first, |tokens| {
            if tokens.eat_keyword("unspecified") {
                let why = tokens.string().ok_or_else(|| tokens.expected("the reason, in double quotes"))?;
                return Ok(Err(Failure::Unspecified(why)));
            } else if tokens.eat_keyword("raise") {
                flow = Flow::Raising;
            }
            if tokens.eat(&["error"]).is_none() {
                return tokens.term().map(Ok);
            }
            // A word that names none of the core's kinds of error is one that the language declares.
            let kind = match tokens.peek().parse() {
                Ok(kind) => Failure::Error(kind),
                Err(_) if tokens.has_format_2 && !tokens.peek().is_empty() => {
                    Failure::Declared(Name::new(tokens.peek()))
                }
                Err(error) => return Err(error.at(tokens.source, tokens.span())),
            };
            tokens.next += 1;
            Ok(Err(kind))
        })?;
        self.finish(Judgment { flow, ..judgment })
    }

    /// Reads the rest of a judgment, whose `first` term is either its context or its subject.
    fn judgment<R>(
        &mut self,
        first: Term,
        result: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<Judgment<R>, Error> {
        let (context, subject) =
            if self.eat(&["|-"]).is_some() { (Some(first), self.term()?) } else { (None, first) };
        Ok(Judgment {
            context,
            subject,
            arrow: self.expect(&["=>", ":"])?,
            result: result(self)?,
            flow: Flow::Plain,
        })
    }

    fn premise(&mut self) -> Result<Premise, Error> {
        let place = self.span();
        if self.eat_keyword("otherwise") {
            return Ok(Premise::Otherwise(place));
        }
        let is_tail = self.eat_keyword("tail");
        let first = self.term()?;
        if is_tail || matches!(self.peek(), "|-" | "=>" | ":") {
            let judgment = self.judgment(first, Self::term)?;
            let flow = match is_tail {
                true => Flow::Tail,
                false if self.eat_keyword("catching") => Flow::Catching(self.separated()?),
                false => Flow::Plain,
            };
            return Ok(Premise::Judgment(Judgment { flow, ..judgment }));
        }
        let relation = match self.eat(&["=", "!=", "<", "<=", ">", ">=", ":=", "in", "is", "not"]) {
            Some("not") => self.expect(&["in"]).map(|_| "not in")?,
            Some("is") if self.eat(&["not"]).is_some() => "is not",
            Some(relation) => relation,
            None if matches!(&first.kind, TermKind::Apply(name, _) if name == "define" || (self.has_format_2 && name == "print")) =>
            {
                return Ok(Premise::Effect(first));
            }
            None => return Err(self.expected("`|-`, `=>` or a relation such as `=`")),
        };
        Ok(Premise::Relation(first, relation, self.term()?))
    }

    /// Reads one or more terms with commas between them.
    fn separated(&mut self) -> Result<Vec<Term>, Error> {
        let mut terms = vec![self.term()?];
        while self.eat(&[","]).is_some() {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    fn bracketed(&mut self, close: &'static str) -> Result<Vec<Term>, Error> {
        let terms = if self.peek() == close { Vec::new() } else { self.separated()? };
        self.expect(&[close])?;
        Ok(terms)
    }

    fn term(&mut self) -> Result<Term, Error> {
        crate::deep(|| self.infix(0))
    }

    /// Reads operators from this `level` of precedence up: `::`, then `+` and `-`, then `*` and `/`.
    fn infix(&mut self, level: usize) -> Result<Term, Error> {
        let Some(operators) = [&["::"][..], &["+", "-"], &["*", "/"]].get(level).copied() else {
            return self.atom();
        };
        let mut left = self.infix(level + 1)?;
        while let Some(op) = self.eat(operators) {
            let right = if op == "::" { self.term()? } else { self.infix(level + 1)? };
            let span = left.span.start..right.span.end;
            left = Term { kind: TermKind::Infix(op, left.into(), right.into()), span };
        }
        Ok(left)
    }

    fn atom(&mut self) -> Result<Term, Error> {
        let start = self.span();
        let word = self.peek();
        let kind = if self.eat(&["["]).is_some() {
            TermKind::List(self.bracketed("]")?)
        } else if self.eat(&["("]).is_some() {
            let first = self.term()?;
            let paired = self.eat(&[","]).is_some();
            let kind = if paired { TermKind::Pair(first.into(), self.term()?.into()) } else { first.kind };
            self.expect(&[")"])?;
            kind
        } else if self.eat(&["store"]).is_some() {
            self.expect(&["["])?;
            let cell = self.term()?;
            self.expect(&["]"])?;
            TermKind::Store(cell.into())
        } else if let Some(text) = self.string() {
            TermKind::Constant(Constant::Text(text.as_str()))
        } else if let Some(name) = word.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
            self.next += 1;
            TermKind::Constant(Constant::Name(Name::new(name)))
        } else if word == "error" {
            let message = "only a conclusion can be an error; an error in a premise ends the rule by itself";
            return Err(self.source.error(start, message));
        } else if word.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.next += 1;
            // With a space before it, a bracket starts the next premise.
            if self.span().start == start.end && self.eat(&["("]).is_some() {
                TermKind::Apply(word.to_owned(), self.bracketed(")")?)
            } else {
                TermKind::Word(word.to_owned())
            }
        } else {
            let minus = self.eat(&["-"]).is_some();
            let decimal = if self.peek().contains('.') { self.peek().parse::<f64>().ok() } else { None };
            let decimal = decimal.map(|x| TermKind::Constant(Constant::Decimal(if minus { -x } else { x })));
            let integer =
                crate::text::integer(self.peek()).map(|n| TermKind::Int(if minus { -n } else { n }));
            let number = decimal.or(integer).ok_or_else(|| self.expected("a term"))?;
            self.next += 1;
            number
        };
        Ok(Term { kind, span: start.start..self.spans[self.next - 1].end })
    }
}
