//! Keeps users' existing rule files working when a helper that they use has been renamed.
//!
//! A construct file records such a change with a line `renamed OLD: NEW`. A file of format 1 or 2 was written
//! before any helper was renamed, so it is read with the new names put in.

use std::sync::Arc;

use super::notation::RuleFile;
use crate::Error;
use crate::text::Source;

/// `file`, with the new name for each helper that the files of its `language` have renamed.
pub(crate) fn with_new_names(
    file: &Arc<RuleFile>,
    language: &[Arc<RuleFile>],
) -> Result<Arc<RuleFile>, Error> {
    let renamed: Vec<&(String, String)> = language.iter().flat_map(|file| &file.renamed).collect();
    if file.format >= 3 || renamed.is_empty() {
        return Ok(file.clone());
    }
    let mut lines = Vec::new();
    for (start, line) in file.source.lines() {
        // A probe or a production is in the syntax of the language, and names no helper.
        let is_quoted =
            file.headings.iter().any(|(_, span)| (start..=start + line.len()).contains(&span.start));
        lines.push(if is_quoted { line.to_owned() } else { rename_in(line, &renamed) });
    }
    let mut migrated = RuleFile::parse(&file.name, &Source::raw(file.source.name(), &lines.join("\n")))?;
    // Stored reports and baselines know a user's rules by their text.
    for (new, old) in migrated.rules.iter_mut().zip(&file.rules) {
        new.text.clone_from(&old.text);
    }
    Ok(Arc::new(migrated))
}

/// A helper's name stands before a bracket, or on a `mark` line. Anywhere else the word is a variable.
fn rename_in(line: &str, renamed: &[&(String, String)]) -> String {
    let is_mark = line.split_whitespace().next() == Some("mark");
    let ends_word = |c: char| !c.is_alphanumeric() && c != '_' && c != '\'';
    let mut out = String::new();
    for piece in line.split_inclusive(ends_word) {
        let word = piece.trim_end_matches(ends_word);
        let after = &piece[word.len()..];
        let new = renamed.iter().find(|(old, _)| old == word && (is_mark || after == "("));
        out.extend([new.map_or(word, |(_, new)| new), after]);
    }
    out
}
