//! Gathers a language's productions: those of its `make`, `use`, `idiom` and `enlarge` lines, and those that follow
//! from its signatures and typing rules.

use super::headings::{HeadingLine, lines};
use super::quotes::QuoteReader;
use crate::Error;
use crate::productions::{
    Deriver, Measure, Production, ProductionReader, Productions, Quotation, draw, has_repetition,
};
use crate::rules::notation::Heading;
use crate::signature::Signature;
use crate::types::Typing;

impl QuoteReader<'_> {
    /// `variable` is the construct that reads a variable.
    pub fn productions(
        &self,
        typing: &Typing,
        variable: Option<&'static Signature>,
    ) -> Result<Productions, Error> {
        let read_measure = |line: &HeadingLine| Measure::read(line.text).map_err(|error| line.error(error));
        let mut measures: Vec<Measure> = Vec::new();
        for line in lines(self.files, Heading::Measure) {
            let measure = read_measure(&line)?;
            // A later line for a measure takes the place of an earlier one.
            match measures.iter_mut().find(|earlier| earlier.name == measure.name) {
                Some(earlier) => *earlier = measure,
                None => measures.push(measure),
            }
        }
        let reader = ProductionReader {
            quotation: self.concrete.map_or(Quotation::Core(self.grammar), Quotation::Concrete),
            program: self.sort,
            features: self.features,
        };
        let mut written: Vec<Production> = Vec::new();
        // The line of each production, for error messages. One line may give several productions.
        let mut places = Vec::new();
        let headings = [Heading::Make, Heading::Use, Heading::Idiom, Heading::Enlarge];
        let all_lines = headings.map(|heading| (heading, lines(self.files, heading)));
        for (heading, line) in
            all_lines.iter().flat_map(|(heading, all)| all.iter().map(move |line| (*heading, line)))
        {
            let read = match heading {
                Heading::Idiom => reader.idiom(line.text, typing).map(|idiom| vec![idiom]),
                Heading::Enlarge => reader.enlargers(line.text, &measures),
                _ => reader.productions(line.text, heading == Heading::Use),
            };
            // A line of a built-in file may need a construct that this language leaves out.
            if read.is_err() && line.file.is_built_in() && self.concrete.is_none() {
                continue;
            }
            let read = read.map_err(|error| line.error(error))?;
            if heading != Heading::Enlarge
                && read.iter().flat_map(|production| &production.body).any(has_repetition)
            {
                return line.refuse("only an `enlarge` line can repeat something with `$[ … ]`");
            }
            written.extend(read);
            places.resize(written.len(), line);
        }
        let mut drawn = Vec::new();
        for line in lines(self.files, Heading::Draw) {
            drawn.extend(draw(line.text).map_err(|error| line.error(error))?);
        }

        let makes_programs = |production: &Production| {
            production.result.head() == Some(self.sort) && production.measure.is_none()
        };
        let table = if written.iter().any(makes_programs) {
            Productions::written(written, drawn, measures, self.sort)
        } else {
            let derived = Deriver { grammar: self.grammar, typing, variable, program: self.sort }.derive();
            Productions::derived(written, derived, drawn, measures, self.sort)
        };
        check_phrases(&table, &places)?;
        Ok(table)
    }
}

/// Refuses a phrase that is asked for and never given, and an enlarger that nothing asks for. `places` has the lines
/// of the first productions of `table`.
fn check_phrases(table: &Productions, places: &[&HeadingLine]) -> Result<(), Error> {
    for index in &table.enlargers {
        if let Some(phrase) = table.all[*index].result.head().filter(|head| table.making(*head).is_empty()) {
            return places[*index].refuse(format!("no `make` line gives `{phrase}`, so nothing asks for it"));
        }
    }
    match table.all.iter().zip(places).find_map(|(production, line)| Some((table.lacking(production)?, line)))
    {
        Some((phrase, line)) => line.refuse(format!("no `make` or `use` line gives `{phrase}`")),
        None => Ok(()),
    }
}
