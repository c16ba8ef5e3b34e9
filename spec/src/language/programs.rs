//! Reads and stores the programs of a language: in its own syntax if it has one, and otherwise in a syntax of
//! the core.

use std::path::Path;

use super::definition::Language;
use super::quotes::without_sign;
use crate::binding::free_variables;
use crate::text::Source;
use crate::{Construct, Error, Expr, Limits, Name, Observed, Outcome, Syntax};

impl Language {
    /// `text` as the source of a program. In the core's syntaxes, which have no strings, the typographic dashes
    /// and quotes that come with pasting from a PDF are made plain. In a language's own syntax, strings stay as
    /// they are typed.
    pub fn source(&self, name: &str, text: &str) -> Source {
        if self.concrete.is_some() { Source::exact(name, text) } else { Source::new(name, text) }
    }

    /// The file at `path` as the source of a program, treated as `source` treats a text.
    pub fn open_source(&self, path: &Path, limits: &Limits) -> Result<Source, Error> {
        if self.concrete.is_some() { Source::open_exact(path, limits) } else { Source::open(path, limits) }
    }

    /// The syntax of the core that the user has `named` for a program, or else the one that the extension of its file
    /// names. `None` if neither names one, as they never do in a language with its own syntax.
    pub fn chosen_syntax(&self, named: Option<&str>, path: Option<&Path>) -> Result<Option<Syntax>, Error> {
        match named {
            None if self.concrete.is_some() => Ok(None),
            None => Ok(path.and_then(Syntax::of_path)),
            Some(name) if self.concrete.is_none() => Syntax::named(name).map(Some),
            Some(name) if name == self.name => Ok(None),
            Some(name) => {
                Err(Error::new(format!("`{}` is read in its own syntax only, not in `{name}`", self.name)))
            }
        }
    }

    /// The syntax of the core in which `source` is read: the `chosen` one, or else the one that it looks like. `None` in a
    /// language with its own syntax.
    pub fn syntax_for(&self, chosen: Option<Syntax>, source: &Source) -> Option<Syntax> {
        self.concrete.is_none().then(|| chosen.unwrap_or_else(|| Syntax::of_text(source.text())))
    }

    /// Reads a program in one of the core's syntaxes.
    pub fn read(&self, syntax: Syntax, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.well_formed(syntax.read_in(&self.grammar, source, limits)?, source)
    }

    /// Reads a program that the user gives. It is in the `given` syntax, or else in the language's own, or else
    /// in the one of the core that it looks like.
    pub fn read_any(&self, given: Option<Syntax>, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        if let (Some(concrete), None) = (&self.concrete, given) {
            return self.well_formed(concrete.read(source, limits)?, source);
        }
        let program = self.read(given.unwrap_or_else(|| Syntax::of_text(source.text())), source, limits)?;
        self.without_bare_constructs(program).map_err(|error| error.within(source.name()))
    }

    /// Refuses `fst(p)` where `@fst(p)` is meant, as the `simpl` syntax writes a declared construct with an
    /// `@`. A finding shows a program as the target gets it, with no `@`, and read back that would be a call of
    /// a free variable.
    fn without_bare_constructs(&self, program: Expr) -> Result<Expr, Error> {
        let names: Vec<Name> = self.grammar.declared().map(|signature| signature.name).collect();
        if names.is_empty() {
            return Ok(program);
        }
        match free_variables(&program).into_iter().find(|name| names.contains(name)) {
            Some(name) => Err(without_sign(name)),
            None => Ok(program),
        }
    }

    /// Reads a program that is to be sent as it is written, even if it does not parse.
    pub fn read_exactly(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        match &self.concrete {
            Some(concrete) => self.well_formed(concrete.read_exactly(source, limits)?, source),
            None => self.read_any(None, source, limits),
        }
    }

    fn well_formed(&self, program: Expr, source: &Source) -> Result<Expr, Error> {
        self.grammar.check(&program, self.sort).map_err(|error| error.within(source.name()))?;
        Ok(program)
    }

    /// The text in which reports and baselines store `program`.
    pub fn store(&self, program: &Expr) -> String {
        self.concrete
            .as_ref()
            .and_then(|concrete| concrete.write(program))
            .unwrap_or_else(|| program.to_string())
    }

    /// Reads what `store` has written.
    pub fn parse(&self, text: &str) -> Result<Expr, Error> {
        match self.concrete {
            Some(_) => self.read_exactly(&Source::raw("program", text), &Limits::DEFAULT),
            None => self.read(Syntax::Simpl, &Source::new("program", text), &Limits::DEFAULT),
        }
    }

    /// The output in `outcome`, if this language's replies are compared line by line.
    pub fn output_of<'o>(&self, outcome: &'o Outcome) -> Option<&'o Observed> {
        if self.prints { outcome.observed() } else { None }
    }

    /// One program with the statements of all `programs`, if each is a plain list of them.
    pub fn joined(&self, programs: &[Expr]) -> Option<Expr> {
        let signature = programs.first()?.construct()?.signature();
        if !matches!(&signature.parts[..], [only] if only.is_plural) {
            return None;
        }
        let mut statements = Vec::new();
        for program in programs {
            let construct = program.construct().filter(|construct| construct.signature() == signature)?;
            statements.extend_from_slice(&construct.parts()[0]);
        }
        Some(Construct::node(signature, vec![statements]))
    }
}
