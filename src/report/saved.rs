//! Findings as corpus cases, kept up to date while a run goes on.

use std::path::{Path, PathBuf};

use bigstep_spec::{Error, Limits, Rules, Syntax};

use crate::campaign::Report;
use crate::corpus::{Case, outcome};
use crate::stored;
use crate::wording::inline;

pub(crate) struct Saved {
    folder: PathBuf,
    /// The files that this run made. It removes one whose finding a smaller program has replaced.
    made: Vec<PathBuf>,
}

impl Saved {
    pub fn new(folder: &Path) -> Result<Saved, Error> {
        stored::check_folder(folder).map(|()| Saved { folder: folder.to_owned(), made: Vec::new() })
    }

    pub fn update(&mut self, reports: &[Report]) -> Result<(), Error> {
        let mut wanted = Vec::new();
        for (report, finding) in
            reports.iter().flat_map(|report| report.findings.iter().map(move |f| (report, f)))
        {
            let cause: String = finding
                .cause
                .chars()
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .take(60)
                .collect();
            let name = format!("{cause}-{}", &stored::digest(&finding.witness().program)[8..]);
            let language = report.open_language()?;
            let path = self.folder.join(format!(
                "{name}.{}",
                language.concrete.as_ref().map_or("simpl", |own| &own.lexicon.extension)
            ));
            if !path.exists() {
                let sentence = format!(
                    "Found in {} ({}), which gave {}.",
                    inline(&report.target, 100),
                    finding.title(),
                    inline(&finding.witness().actual, 100)
                );
                // A path with a space or a colon cannot stand in an `expect` line, and the oracle needs none.
                let rules = Some(report.rules.clone()).filter(|rules| !rules.contains([' ', ':']));
                let outcome = outcome(&finding.witness().expected, language).ok();
                let expected = rules.map(|rules| (rules, outcome)).into_iter().collect();
                let case =
                    Case { name, sentence, program: language.parse(&finding.witness().program)?, expected };
                let text = match language.concrete {
                    Some(_) => case.to_marked(
                        &Rules::chosen(language, &report.rules)?
                            .run(&case.program, &Limits::DEFAULT)?
                            .outcome,
                        language,
                    ),
                    None => case.to_text(Syntax::Simpl, language),
                };
                stored::write(&path, &text)?;
                self.made.push(path.clone());
            }
            wanted.push(path);
        }
        for stale in self.made.extract_if(.., |path| !wanted.contains(path)) {
            // One that stays is still a true failure.
            let _ = std::fs::remove_file(stale);
        }
        Ok(())
    }
}
