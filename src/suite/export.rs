//! `bigstep corpus --export`: writes the cases of a `Suite` for other tools to run. A case is a test program that
//! someone has written, with a name and a `sentence` that says what it tests.

use std::path::Path;

use bigstep_spec::{Error, Outcome, Syntax};
use serde_json::json;

use super::selection::Suite;
use crate::corpus::{Case, CaseFormat};
use crate::stored;

impl Suite {
    /// The dialect's syntax, if that has comments and so can hold a case with its outcome. A dialect is `native`
    /// if it is one of the core's four syntaxes, which need no templates. Of those, only JSON has no comments.
    pub(super) fn syntax_with_comments(&self) -> Option<Syntax> {
        self.writer.dialect.native.filter(|syntax| *syntax != Syntax::Json)
    }

    /// Writes a file for each case. Where the syntax has no comments to state the outcome, that goes into a
    /// second file.
    pub fn export(&self, folder: &Path) -> Result<(), Error> {
        for (case, expected) in &self.cases {
            let path = folder.join(format!("{}.{}", case.name, self.writer.dialect.extension));
            // A case's name may have subfolders. This makes the folder, and checks that it can be written to.
            stored::check_folder(path.parent().unwrap_or(folder))?;
            if let CaseFormat::Marks(_) = CaseFormat::of(self.contract.language()) {
                // Marks are comments such as `// expect: 3`. The empty list adds no further comments.
                stored::write(&path, &case.to_marked(expected, &[], self.contract.language()))?;
            } else if let Some(syntax) = self.syntax_with_comments() {
                // A header of comments states the outcome.
                stored::write(&path, &case.to_text(syntax, self.contract.language()))?;
            } else if let Some(text) = self.writer.write(&case.program, 0) {
                // Both zeros are the style for expressions. `wrap` adds the text that the dialect needs
                // around a program in a file.
                stored::write(&path, &self.writer.dialect.wrap(&[&text], 0))?;
                stored::write(&path.with_extension("expected"), &format!("{expected}\n"))?;
            }
        }
        Ok(())
    }

    /// Writes all the cases into one JSON file, in version 1 of its format. A case that the dialect cannot write
    /// is left out.
    pub fn export_json(&self, path: &Path) -> Result<(), Error> {
        let one = |(case, expected): &(Case, Outcome)| {
            // `Suite::select` has kept only cases that the contract allows, so this drops none of their features.
            let features = case.program.features().intersection(self.contract.features);
            let features: Vec<&str> = features.iter().map(|feature| feature.name()).collect();
            // Style 0 is expressions.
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
