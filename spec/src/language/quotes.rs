//! Reads the pieces of program that construct files quote: the samples with which a target is first tried,
//! and the idioms and productions from which programs are generated.

use std::sync::Arc;

use super::headings::{HeadingLine, lines};
use super::samples::{Sample, Samples};
use crate::binding::free_variables;
use crate::concrete::Concrete;
use crate::productions::{Measure, Productions, draw, enlargers, has_repetition, productions};
use crate::rules::RuleFile;
use crate::rules::notation::Heading;
use crate::text::Source;
use crate::types::{Pattern, Typing};
use crate::{Error, Expr, Feature, Features, Grammar, Limits, Name, Syntax};

/// A piece of program that the generator writes whole, since rule by rule it would seldom or never come about.
#[derive(Debug)]
pub struct Idiom {
    /// The piece of program, with a variable in place of each hole.
    pub body: Expr,
    /// The variable of each hole with its type, or with `None` for `$small`, which is a small literal.
    pub holes: Vec<(Name, Option<Pattern>)>,
    /// The type of the whole piece.
    pub result: Pattern,
}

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

    /// The `probe` lines. Each feature must have one that uses it.
    fn probes(&self) -> Result<Vec<(Feature, Expr)>, Error> {
        let probe = |line: &HeadingLine| {
            let feature =
                self.features.named(line.feature.unwrap_or("")).map_err(|error| line.error(error))?;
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
        let is_probed = |line: &&HeadingLine| {
            all.iter()
                .any(|(feature, program)| line.feature == Some(feature.name()) && uses(program, *feature))
        };
        match lines(self.files, Heading::Feature).iter().find(|line| !is_probed(line)) {
            Some(line) => {
                line.refuse("a feature needs a `probe` line after it, with a program that uses the feature")
            }
            None => Ok(all),
        }
    }

    pub fn idioms(&self, typing: &Typing) -> Result<Vec<Idiom>, Error> {
        lines(self.files, Heading::Idiom).iter().map(|line| idiom(line, self.grammar, typing)).collect()
    }

    pub fn productions(&self) -> Result<Productions, Error> {
        let mut all = Vec::new();
        // The line of each production, for error messages. One line may give several productions.
        let mut places = Vec::new();
        let mut drawn = Vec::new();
        let read_measure = |line: &HeadingLine| Measure::read(line.text).map_err(|error| line.error(error));
        let measures: Vec<Measure> =
            lines(self.files, Heading::Measure).iter().map(read_measure).collect::<Result<_, _>>()?;
        let written = [Heading::Make, Heading::Use, Heading::Enlarge]
            .map(|heading| (heading, lines(self.files, heading)));
        for (heading, line) in
            written.iter().flat_map(|(heading, all)| all.iter().map(move |line| (*heading, line)))
        {
            let Some(concrete) = self.concrete else {
                return line.refuse(
                    "a language that extends `simpl` is generated from typing rules and `idiom` lines",
                );
            };
            let language = (concrete, self.sort, self.features);
            let read = match heading {
                Heading::Enlarge => enlargers(line.text, &measures, language),
                _ => productions(line.text, heading == Heading::Use, language),
            };
            let read = read.map_err(|error| line.error(error))?;
            if heading != Heading::Enlarge
                && read.iter().flat_map(|production| &production.body).any(has_repetition)
            {
                return line.refuse("only an `enlarge` line can repeat something with `$[ … ]`");
            }
            all.extend(read);
            places.resize(all.len(), line);
        }
        for line in lines(self.files, Heading::Draw) {
            drawn.extend(draw(line.text).map_err(|error| line.error(error))?);
        }
        let table = Productions::new(all, drawn, measures, self.sort);
        for index in &table.enlargers {
            if let Some(phrase) =
                table.all[*index].result.head().filter(|head| table.making(*head).is_empty())
            {
                return places[*index]
                    .refuse(format!("no `make` line gives `{phrase}`, so nothing asks for it"));
            }
        }
        match table
            .all
            .iter()
            .zip(places)
            .find_map(|(production, line)| Some((table.lacking(production)?, line)))
        {
            Some((phrase, line)) => line.refuse(format!("no `make` or `use` line gives `{phrase}`")),
            None => Ok(table),
        }
    }
}

/// Reads an `idiom` line, in which a hole is written as `$` and a type. Each hole becomes a variable, so that
/// the text can be read and typed as a program.
fn idiom(line: &HeadingLine, grammar: &Grammar, typing: &Typing) -> Result<Idiom, Error> {
    let mut after_dollars = line.text.split('$');
    let mut text = after_dollars.next().unwrap_or_default().to_owned();
    let mut holes = Vec::new();
    for rest in after_dollars {
        let (word, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len()));
        let ty = match typing.arity(word) {
            Some(0) => Some(Pattern::Apply(Name::new(word), Vec::new())),
            _ if word == "small" => None,
            _ => {
                return line.refuse(format!(
                    "`${word}` is no hole; write `$small`, or a type with no parts such as `$int`"
                ));
            }
        };
        let name = Name::new(&format!("hole'{}", holes.len()));
        text.extend([name.as_str(), after]);
        holes.push((name, ty));
    }
    let body = read(line, &text, grammar)?;
    let int = Pattern::Apply(Name::new("int"), Vec::new());
    let given: Vec<(Name, Pattern)> =
        holes.iter().map(|(name, ty)| (*name, ty.clone().unwrap_or(int.clone()))).collect();
    match typing.pattern_of(&body, &given) {
        Ok(result) => Ok(Idiom { body, holes, result }),
        Err(wrong) => line
            .refuse(format!("this idiom has no type; of one part, the typing rules say: {}", wrong.message)),
    }
}
