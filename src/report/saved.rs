//! Findings as corpus cases, kept up to date while a run goes on.

use std::path::{Path, PathBuf};

use bigstep_spec::{Error, Limits, Rules, Syntax};

use crate::campaign::Report;
use crate::corpus::{Case, outcome};
use crate::diagnosis::{Exhibit, Finding};
use crate::stored;
use crate::wording::inline;

const MOST_LINES: usize = 200;

pub(crate) struct Saved {
    folder: PathBuf,
    /// The files that this run made. It removes one whose finding a smaller program has replaced.
    made: Vec<PathBuf>,
}

fn shown(answer: &str) -> &str {
    if answer.is_empty() { "no output" } else { answer }
}

/// What a bug report needs beside the program and its right outcome.
fn notes(exhibit: &Exhibit) -> Vec<String> {
    let command = exhibit.through.as_ref().map_or("", |through| &through.command);
    let parts = [
        ("It gave:".to_owned(), Some(shown(&exhibit.example.actual))),
        (format!("`{command}` had turned it into:"), exhibit.compiled()),
        ("To run it again:".to_owned(), exhibit.call.as_deref().or(exhibit.repeat.as_deref())),
    ];
    let lines = |(label, text): (String, Option<&str>)| {
        let indented = text?.lines().take(MOST_LINES).map(|line| format!("    {line}"));
        Some(
            [String::new(), label]
                .into_iter()
                .chain(indented)
                .map(|line| inline(&line, 20_000))
                .collect::<Vec<_>>(),
        )
    };
    parts.into_iter().filter_map(lines).flatten().collect()
}

impl Saved {
    pub fn new(folder: &Path) -> Result<Saved, Error> {
        stored::check_folder(folder).map(|()| Saved { folder: folder.to_owned(), made: Vec::new() })
    }

    pub fn update(&mut self, reports: &[Report]) -> Result<(), Error> {
        let mut wanted = Vec::new();
        for report in reports {
            for finding in &report.findings {
                wanted.push(self.save(report, finding, finding.lead())?);
                for example in finding.further_witnesses() {
                    let exhibit = Exhibit { example: example.clone(), ..Exhibit::default() };
                    wanted.push(self.save(report, finding, &exhibit)?);
                }
            }
        }
        for stale in self.made.extract_if(.., |path| !wanted.contains(path)) {
            // One that stays is still a true failure.
            let _ = std::fs::remove_file(stale);
        }
        Ok(())
    }

    /// Writes the case for one witness of `finding`, unless it is there already.
    fn save(&mut self, report: &Report, finding: &Finding, exhibit: &Exhibit) -> Result<PathBuf, Error> {
        let example = &exhibit.example;
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
        let cause: String = finding.cause.chars().map(plain).take(60).collect();
        let name = format!("{cause}-{}", &stored::digest(&example.program)[8..]);
        let language = report.open_language()?;
        let extension = language.concrete.as_ref().map_or("simpl", |syntax| &syntax.lexicon.extension);
        let path = self.folder.join(format!("{name}.{extension}"));
        if path.exists() {
            return Ok(path);
        }
        // A further witness has no compiled text to show that there was a compiler.
        let compiler = report.through.as_ref().filter(|_| exhibit.through.is_none());
        let through = compiler.map_or(String::new(), |command| format!(" after `{}`", inline(command, 100)));
        let sentence = format!(
            "Found in {}{through} ({}), which gave {}.",
            inline(&report.target, 100),
            finding.title(),
            inline(shown(&example.actual), 100)
        );
        // A path with a space or a colon cannot stand in an `expect` line, and the oracle needs none.
        let rules = Some(report.rules.clone()).filter(|rules| !rules.contains([' ', ':']));
        let outcome = outcome(&example.expected, language).ok();
        let expected = rules.map(|rules| (rules, outcome)).into_iter().collect();
        let case = Case { name, sentence, program: language.parse(&example.program)?, expected };
        let text = match language.concrete {
            Some(_) => {
                let run = Rules::chosen(language, &report.rules)?.run(&case.program, &Limits::DEFAULT)?;
                case.to_marked(&run.outcome, &notes(exhibit), language)
            }
            None => case.to_text(Syntax::Simpl, language),
        };
        stored::write(&path, &text)?;
        self.made.push(path.clone());
        Ok(path)
    }
}
