//! Writes cases for other tools to run.

use std::path::Path;

use bigstep_spec::{Error, Outcome, Syntax};
use serde_json::json;

use super::selection::Suite;
use crate::corpus::{Case, CaseFormat};
use crate::stored;

impl Suite {
    /// The syntax, if it has comments and so can hold a whole case.
    pub(super) fn syntax_with_comments(&self) -> Option<Syntax> {
        self.writer.dialect.native.filter(|syntax| *syntax != Syntax::Json)
    }

    /// Writes a file for each case. Where the syntax has no comments to state the outcome, that goes into a
    /// second file.
    pub fn export(&self, folder: &Path) -> Result<(), Error> {
        for (case, expected) in &self.cases {
            let path = folder.join(format!("{}.{}", case.name, self.writer.dialect.extension));
            stored::check_folder(path.parent().unwrap_or(folder))?;
            if let CaseFormat::Marks(_) = CaseFormat::of(self.contract.language()) {
                stored::write(&path, &case.to_marked(expected, &[], self.contract.language()))?;
            } else if let Some(syntax) = self.syntax_with_comments() {
                stored::write(&path, &case.to_text(syntax, self.contract.language()))?;
            } else if let Some(text) = self.writer.write(&case.program, 0) {
                stored::write(&path, &self.writer.dialect.wrap(&[&text], 0))?;
                stored::write(&path.with_extension("expected"), &format!("{expected}\n"))?;
            }
        }
        Ok(())
    }

    pub fn export_json(&self, path: &Path) -> Result<(), Error> {
        let one = |(case, expected): &(Case, Outcome)| {
            let features = case.program.features().intersection(self.contract.features);
            let features: Vec<&str> = features.iter().map(|feature| feature.name()).collect();
            let program = self.writer.write(&case.program, 0)?;
            let expected = expected.to_string();
            Some(
                json!({"name": case.name, "sentence": case.sentence, "program": program, "expected": expected, "features": features}),
            )
        };
        let cases = self.cases.iter().filter_map(one).collect::<Vec<_>>();
        let rules = self.contract.rules.name();
        let all = json!({"format": 1, "rules": rules, "syntax": self.writer.dialect.name, "cases": cases});
        stored::check_writable(path).and_then(|()| stored::write(path, &format!("{all:#}\n")))
    }
}
