//! Reads the programs that construct files quote, with which a target is first tried.

use std::sync::Arc;

use super::headings::{BASE, HeadingLine, lines};
use super::samples::{Sample, Samples};
use crate::binding::free_variables;
use crate::concrete::Concrete;
use crate::rules::RuleFile;
use crate::rules::notation::Heading;
use crate::text::Source;
use crate::{Error, Expr, Feature, Features, Grammar, Limits, Name, Syntax};

/// What it takes to read the programs in construct files.
pub(super) struct QuoteReader<'q> {
    pub files: &'q [Arc<RuleFile>],
    pub features: Features,
    pub grammar: &'q Grammar,
    /// The sort of a whole program.
    pub sort: Name,
    /// The language's own syntax, or `None` if it extends `simpl`.
    pub concrete: Option<&'q Concrete>,
}

const QUOTED: Limits = Limits { nesting: 100, ..Limits::DEFAULT };

fn read(line: &HeadingLine, text: &str, grammar: &Grammar) -> Result<Expr, Error> {
    Syntax::Simpl.read_in(grammar, &Source::new("", text), &QUOTED).map_err(|error| line.error(error))
}

/// The error for a name that may be meant for a construct.
pub(super) fn without_sign(name: Name) -> Error {
    Error::new(format!("`{name}` is a free variable here; a declared construct is written `@{name}`"))
}

impl QuoteReader<'_> {
    fn program(&self, line: &HeadingLine, text: &str) -> Result<Expr, Error> {
        // An `@` starts a declared construct in the `simpl` syntax, which any language may use for a quote.
        let program = match self.concrete {
            Some(concrete) if !text.starts_with('@') => {
                concrete.read_quoted(text).map_err(|error| line.error(error))?
            }
            _ => read(line, text, self.grammar)?,
        };
        // A program in a built-in file may need a construct that this language leaves out. It is then never
        // sent, and no error.
        if !line.file.is_built_in() {
            self.grammar.check(&program, self.sort).map_err(|error| line.error(error))?;
            if let Some(name) = free_variables(&program).first()
                && self.concrete.is_none()
            {
                return Err(line.error(without_sign(*name)));
            }
        }
        Ok(program)
    }

    pub fn samples(&self) -> Result<Samples, Error> {
        let programs = |heading| -> Result<Vec<Expr>, Error> {
            lines(self.files, heading)
                .iter()
                .map(|line| self.program(line, line.text))
                .collect::<Result<_, _>>()
        };
        let spelling = |line: &HeadingLine| match line.text.split_once(':') {
            Some((name, text)) => Ok((name.trim().to_owned(), self.program(line, text.trim())?)),
            None => line.refuse("expected `spelling NAME: PROGRAM`"),
        };
        Ok(Samples {
            probes: self.probes()?,
            found_probes: Default::default(),
            signs: programs(Heading::Sign)?,
            spellings: lines(self.files, Heading::Spelling).iter().map(spelling).collect::<Result<_, _>>()?,
            failures: programs(Heading::Failure)?,
            printer: programs(Heading::Printer)?.pop(),
            others: lines(self.files, Heading::Sample)
                .iter()
                .map(|line| self.sample(line))
                .collect::<Result<_, _>>()?,
        })
    }

    /// Reads `sample PURPOSE: PROGRAM`. Its placeholders are free variables, and only a program of the core has those.
    fn sample(&self, line: &HeadingLine) -> Result<(Sample, Expr), Error> {
        let Some((name, text)) = line.text.split_once(':') else {
            return line.refuse("expected `sample PURPOSE: PROGRAM`");
        };
        if self.concrete.is_some() {
            return line.refuse("a `sample` line is for a language that extends `simpl`; write `sign`, `spelling` and `failure` lines");
        }
        let known = Sample::NAMED.iter().find(|(word, _)| *word == name.trim());
        let unknown =
            || line.error(Error::unknown("purpose", name.trim(), Sample::NAMED.iter().map(|(word, _)| word)));
        Ok((known.ok_or_else(unknown)?.1, read(line, text.trim(), self.grammar)?))
    }

    /// The `probe` lines. If a feature has any, one of them must use it.
    fn probes(&self) -> Result<Vec<(Feature, Expr)>, Error> {
        let probe = |line: &HeadingLine| {
            let feature =
                self.features.named(line.feature.unwrap_or(BASE)).map_err(|error| line.error(error))?;
            Ok((feature, self.program(line, line.text)?))
        };
        let all: Vec<(Feature, Expr)> =
            lines(self.files, Heading::Probe).iter().map(probe).collect::<Result<_, Error>>()?;
        // A feature with no construct, such as a built-in function, cannot show in a tree, so any probe counts.
        let uses = |program: &Expr, feature: Feature| {
            let has_constructs = self.grammar.has_core()
                || self.grammar.iter().any(|signature| signature.features.has(feature));
            !has_constructs || program.features().has(feature)
        };
        let is_probed_in_vain = |line: &&HeadingLine| {
            let mut probes =
                all.iter().filter(|(feature, _)| line.feature == Some(feature.name())).peekable();
            probes.peek().is_some() && !probes.any(|(feature, program)| uses(program, *feature))
        };
        match lines(self.files, Heading::Feature).iter().find(is_probed_in_vain) {
            Some(line) => line.refuse("no `probe` line after this has a program that uses the feature"),
            None => Ok(all),
        }
    }
}
