//! Writes findings as corpus cases, for `--save`, and keeps them up to date while a run goes on. An exhibit is a
//! witness with what was sent and received. A number passed to `inline` is the most characters that are kept.

use std::path::{Path, PathBuf};

use bigstep_spec::{Error, Limits, Rules, Syntax};

use crate::campaign::Report;
use crate::corpus::{Case, CaseFormat, outcome};
use crate::diagnosis::{Exhibit, Finding};
use crate::stored;
use crate::wording::inline;

/// A note in a case quotes at most this many lines.
const MOST_LINES: usize = 200;

pub(crate) struct Saved {
    folder: PathBuf,
    /// The files that this run has made. One of them is removed again when a smaller program replaces its
    /// witness.
    made: Vec<PathBuf>,
}

fn shown(answer: &str) -> &str {
    if answer.is_empty() { "no output" } else { answer }
}

/// Lines of comment with what a bug report needs beside the program and its right outcome.
fn notes(exhibit: &Exhibit) -> Vec<String> {
    let command = exhibit.through.as_ref().map_or("", |through| &through.command);
    let sections = [
        ("It gave:".to_owned(), Some(shown(&exhibit.example.actual))),
        (format!("`{command}` had turned it into:"), exhibit.compiled()),
        ("To run it again:".to_owned(), exhibit.call.as_deref().or(exhibit.repeat.as_deref())),
    ];
    let mut lines = Vec::new();
    for (label, text) in sections {
        let Some(text) = text else { continue };
        lines.extend([String::new(), label]);
        lines.extend(text.lines().take(MOST_LINES).map(|line| format!("    {line}")));
    }
    lines.iter().map(|line| inline(line, 20_000)).collect()
}

impl Saved {
    pub fn new(folder: &Path) -> Result<Saved, Error> {
        stored::check_folder(folder).map(|()| Saved { folder: folder.to_owned(), made: Vec::new() })
    }

    /// Saves each witness of each finding, and removes the files of this run whose witnesses are gone.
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
            // If the file cannot be removed, it still holds a true failure.
            let _ = std::fs::remove_file(stale);
        }
        Ok(())
    }

    /// Writes the case for one witness of `finding`, unless it is there already.
    fn save(&mut self, report: &Report, finding: &Finding, exhibit: &Exhibit) -> Result<PathBuf, Error> {
        let example = &exhibit.example;
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
        let cause: String = finding.cause.chars().map(plain).take(60).collect();
        // The last 8 of the digest's 16 digits tell the witnesses of one cause apart.
        let name = format!("{cause}-{}", &stored::digest(&example.program)[8..]);
        let language = report.open_language()?;
        let extension = CaseFormat::of(language).extension();
        let path = self.folder.join(format!("{name}.{extension}"));
        if path.exists() {
            return Ok(path);
        }
        let through = match (&report.through, &exhibit.through) {
            // A further witness has no notes to show that there was a compiler, so the sentence says it.
            (Some(command), None) => format!(" after `{}`", inline(command, 100)),
            _ => String::new(),
        };
        let sentence = format!(
            "Found in {}{through} ({}), which gave {}.",
            inline(&report.target, 100),
            finding.title(),
            inline(shown(&example.actual), 100)
        );
        // A case names the rules on its `expect` line, where a path with a space or a colon cannot stand. Such a
        // case gets no `expect` line, and the oracle works out its outcome.
        let rules = Some(report.rules.clone()).filter(|rules| !rules.contains([' ', ':']));
        let outcome = outcome(&example.expected, language).ok();
        let expected = rules.map(|rules| (rules, outcome)).into_iter().collect();
        let case = Case { name, sentence, program: language.parse(&example.program)?, expected };
        // A case states its outcome in comments such as `// expect:`, which are its marks, or else in a header.
        let text = match CaseFormat::of(language) {
            CaseFormat::Marks(_) => {
                let run = Rules::chosen(language, &report.rules)?.run(&case.program, &Limits::DEFAULT)?;
                case.to_marked(&run.outcome, &notes(exhibit), language)
            }
            CaseFormat::Header => case.to_text(Syntax::Simpl, language),
        };
        stored::write(&path, &text)?;
        self.made.push(path.clone());
        Ok(path)
    }
}
