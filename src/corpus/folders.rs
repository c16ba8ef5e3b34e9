//! Loads cases: the built-in ones, which are compiled into bigstep from `corpus/`, and those in folders on disk.

use std::path::{Path, PathBuf};

use bigstep_spec::text::Source;
use bigstep_spec::{Error, Language, Syntax};
use include_dir::{Dir, include_dir};

use super::case::Case;
use super::format::CaseFormat;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

/// The cases whose names hold one of `filters`, or all if there is none.
pub(crate) fn matching<'c>(cases: &'c [Case], filters: &[String]) -> Vec<&'c Case> {
    cases
        .iter()
        .filter(|case| filters.is_empty() || filters.iter().any(|filter| case.name.contains(filter)))
        .collect()
}

/// An error if the `filters` have left no case.
pub(crate) fn insist_on_some(count: usize, filters: &[String]) -> Result<(), Error> {
    let parts = filters.join("` or `");
    let none = || Error::new(format!("no case has `{parts}` in its name; `bigstep corpus` lists them"));
    if count == 0 && !filters.is_empty() { Err(none()) } else { Ok(()) }
}

fn name_of(path: &Path) -> String {
    path.with_extension("").to_string_lossy().replace('\\', "/")
}

fn folders(language: &Language) -> Vec<&Path> {
    CaseFormat::of(language).built_in_folders(language)
}

/// The lines of a list in the built-in corpus, such as `order.txt`.
fn listed(folder: &Path, file: &str) -> impl Iterator<Item = &'static str> + use<> {
    let text = BUILT_IN.get_file(folder.join(file)).and_then(|file| file.contents_utf8());
    text.unwrap_or("").lines().filter(|line| !line.starts_with('#'))
}

/// The names of the built-in cases that show most faults, the best first.
pub fn telling(language: &Language) -> Vec<&'static str> {
    folders(language).into_iter().flat_map(|folder| listed(folder, "telling.txt")).collect()
}

/// The built-in cases, in the order of each `order.txt`. Baselines count on that order.
pub fn built_in(language: &Language) -> Vec<Case> {
    let mut all = Vec::new();
    for folder in folders(language) {
        for path in listed(folder, "order.txt").map(Path::new) {
            let Some(file) = BUILT_IN.get_file(folder.join(path)) else { continue };
            let source = Source::exact(path.to_string_lossy(), &String::from_utf8_lossy(file.contents()));
            // A case that does not parse is left out, since a language may have changed the syntax that it inherits.
            all.extend(match Syntax::of_path(path) {
                Some(syntax) => Case::parse(&name_of(path), &source, syntax, Language::core()),
                None => Case::parse_marked(&name_of(path), &source, language, false),
            });
        }
    }
    all
}

/// The built-in cases, and then those in the folders of `language`.
pub(crate) fn of_language(language: &Language) -> Result<Vec<Case>, Error> {
    let on_disk = language.corpora().into_iter().map(|root| read_folder(&root, language, false));
    Ok([built_in(language), on_disk.collect::<Result<Vec<_>, _>>()?.concat()].concat())
}

pub(crate) fn load_all(roots: &[PathBuf], language: &Language) -> Result<Vec<Case>, Error> {
    Ok(roots.iter().map(|root| load(root, language)).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The cases in a folder and below it, or in one file. Hidden files, and those of no syntax, are left out.
pub fn load(root: &Path, language: &Language) -> Result<Vec<Case>, Error> {
    read_folder(root, language, true)
}

/// With `keeps_layout`, a case in a language's own syntax is sent with its author's spacing and comments, as a user's
/// cases are. Without it, the program is written anew from its tree, unless the case is marked `verbatim`.
fn read_folder(root: &Path, language: &Language, keeps_layout: bool) -> Result<Vec<Case>, Error> {
    let format = CaseFormat::of(language);
    let mut cases = Vec::new();
    for (name, path) in files(root)? {
        cases.extend(format.read(&name, &path, language, keeps_layout)?);
    }
    if cases.is_empty() {
        let ends = format.readable_extensions();
        return Err(Error::new(format!("{} holds no cases: their names end in .{ends}", root.display())));
    }
    Ok(cases)
}

/// The files in a folder and below it, or the one file `root`, each with its name as a case. Hidden files are left out.
pub(super) fn files(root: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut all = Vec::new();
    for entry in
        walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible)
    {
        let entry = entry.map_err(|cause| Error::new(format!("cannot read the folder: {cause}")))?;
        // A case is named by its path within the folder, or by its file's name if that was given alone.
        let inner = if entry.depth() > 0 { entry.path().strip_prefix(root).ok() } else { None };
        let name = name_of(inner.unwrap_or(Path::new(entry.file_name())));
        if entry.file_type().is_file() {
            all.push((name, entry.into_path()));
        }
    }
    Ok(all)
}
