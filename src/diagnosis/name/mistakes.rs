//! Reads the mistakes that a user adds with `--mistakes` to the catalogue, from which the diagnosis names faults.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Error, Language, Rules};

/// Refuses a mistake that does not combine with the rules of `language`.
pub(crate) fn check_mistakes(language: &'static Language, mistakes: &[Arc<RuleFile>]) -> Result<(), Error> {
    mistakes.iter().try_for_each(|file| Rules::compose(language, std::slice::from_ref(file)).map(drop))
}

/// The rule files in some folders.
pub(crate) fn load_mistakes(folders: &[PathBuf]) -> Result<Vec<Arc<RuleFile>>, Error> {
    Ok(folders.iter().map(|folder| load_folder(folder)).collect::<Result<Vec<_>, _>>()?.concat())
}

fn load_folder(folder: &Path) -> Result<Vec<Arc<RuleFile>>, Error> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|cause| Error::new(format!("cannot read the mistakes: {cause}")))?;
        let hidden = entry.file_name().to_string_lossy().starts_with('.');
        if !hidden && entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("rules")) {
            // A path is opened alike in every language, so the core serves here.
            let file = Language::core().variants.open(&entry.path().to_string_lossy())?;
            files.push(file);
        }
    }
    if files.is_empty() {
        return Err(Error::new(format!("{} holds no .rules file", folder.display())));
    }
    Ok(files)
}
