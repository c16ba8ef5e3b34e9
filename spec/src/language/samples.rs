//! Reads the programs that construct files quote: probes, and idioms with typed holes.

use std::sync::Arc;

use super::headings::{Line, lines};
use crate::rules::RuleFile;
use crate::rules::notation::Heading;
use crate::text::Source;
use crate::types::{Pattern, Typing};
use crate::{Error, Expr, Feature, Features, Grammar, Limits, Name, Syntax};

/// A piece of program that the generator writes whole, since rule by rule it would seldom or never come about.
#[derive(Debug)]
pub struct Idiom {
    /// With a variable for each hole.
    pub body: Expr,
    /// Each hole with its type, or with none if it is for a small literal.
    pub holes: Vec<(Name, Option<Pattern>)>,
    pub result: Pattern,
}

fn read(line: &Line, text: &str, grammar: &Grammar) -> Result<Expr, Error> {
    let read =
        Syntax::Simpl.read_in(grammar, &Source::new("", text), &Limits { nesting: 100, ..Limits::DEFAULT });
    read.map_err(|error| line.error(error))
}

pub(super) fn probes(
    files: &[Arc<RuleFile>],
    features: Features,
    grammar: &Grammar,
    sort: Name,
) -> Result<Vec<(Feature, Expr)>, Error> {
    let probe = |line: &Line| {
        let (feature, program) = (
            features.named(line.feature.unwrap_or("")).map_err(|error| line.error(error))?,
            read(line, line.text, grammar)?,
        );
        // One of a built-in file may need what this language leaves out, and is then never sent.
        if !line.file.is_built_in() {
            grammar.check(&program, sort).map_err(|error| line.error(error))?;
        }
        Ok((feature, program))
    };
    let all: Vec<(Feature, Expr)> =
        lines(files, Heading::Probe).iter().map(probe).collect::<Result<_, Error>>()?;
    let is_probed = |line: &&Line| {
        all.iter().any(|(feature, program)| {
            line.feature == Some(feature.name()) && program.features().has(*feature)
        })
    };
    match lines(files, Heading::Feature).iter().find(|line| !is_probed(line)) {
        Some(line) => {
            line.refuse("a feature needs a `probe` line after it, with a program that uses the feature")
        }
        None => Ok(all),
    }
}

pub(super) fn idioms(
    files: &[Arc<RuleFile>],
    grammar: &Grammar,
    typing: &Typing,
) -> Result<Vec<Idiom>, Error> {
    lines(files, Heading::Idiom).iter().map(|line| idiom(line, grammar, typing)).collect()
}

fn idiom(line: &Line, grammar: &Grammar, typing: &Typing) -> Result<Idiom, Error> {
    let mut after_dollars = line.text.split('$');
    let (mut text, mut holes) = (after_dollars.next().unwrap_or_default().to_owned(), Vec::new());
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
    let (body, int) = (read(line, &text, grammar)?, Pattern::Apply(Name::new("int"), Vec::new()));
    let given: Vec<(Name, Pattern)> =
        holes.iter().map(|(name, ty)| (*name, ty.clone().unwrap_or(int.clone()))).collect();
    match typing.pattern_of(&body, &given) {
        Ok(result) => Ok(Idiom { body, holes, result }),
        Err(wrong) => line
            .refuse(format!("this idiom has no type; of one part, the typing rules say: {}", wrong.message)),
    }
}
