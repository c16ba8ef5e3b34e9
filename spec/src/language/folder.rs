//! Finds and reads the files of a language. Those of a built-in language are compiled into bigstep, and a
//! user's are on the disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use crate::rules::RuleFile;
use crate::text::{Source, is_path};
use crate::{Error, Limits};

static CONSTRUCTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/constructs");
static MISTAKES: Dir = include_dir!("$CARGO_MANIFEST_DIR/mistakes");
static LANGUAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/languages");

/// The language whose constructs are the core.
pub(super) const CORE: &str = "simpl";
pub(super) const MANIFEST: &str = "language.toml";

/// Where the files of one language are.
#[derive(Clone)]
pub(super) enum Folder {
    BuiltIn(&'static Dir<'static>),
    Disk(PathBuf),
}

/// The file names without their extensions, sorted.
fn stems(paths: impl Iterator<Item = impl AsRef<Path>>) -> Vec<String> {
    let mut all: Vec<String> =
        paths.filter_map(|path| Some(path.as_ref().file_stem()?.to_str()?.to_owned())).collect();
    all.sort_unstable();
    all
}

pub(super) fn built_in_languages() -> Vec<String> {
    stems(LANGUAGES.dirs().map(Dir::path))
}

/// A rule file of the user's, which goes by its path.
pub(super) fn open_rules(path: &Path) -> Result<Arc<RuleFile>, Error> {
    RuleFile::parse(&path.to_string_lossy(), &Source::open(path, &Limits::DEFAULT)?).map(Arc::new)
}

fn built_in_rules(name: &str, file: &include_dir::File) -> Result<Arc<RuleFile>, Error> {
    RuleFile::parse(name, &Source::from_bytes(format!("{name}.rules"), file.contents())).map(Arc::new)
}

/// The file called `name` in `spec/mistakes`. Such a mistake changes the rules of a built-in construct file, so
/// any language with that construct file may list it.
pub(super) fn shared_mistake(name: &str) -> Option<Result<Arc<RuleFile>, Error>> {
    Some(built_in_rules(name, MISTAKES.get_file(format!("{name}.rules"))?))
}

pub(super) fn is_shared_mistake(name: &str) -> bool {
    MISTAKES.contains(format!("{name}.rules"))
}

impl Folder {
    /// The built-in language called `name`, or the folder at that path from `from`.
    pub fn find(name: &str, from: &Path) -> Result<Folder, Error> {
        let path = from.join(name);
        let built_in = if is_path(name) { None } else { LANGUAGES.get_dir(name) };
        match built_in {
            Some(folder) => Ok(Folder::BuiltIn(folder)),
            None if path.ends_with(MANIFEST) => Folder::find(".", path.parent().unwrap_or(from)),
            None if path.join(MANIFEST).is_file() => Ok(Folder::Disk(path)),
            None if is_path(name) => {
                Err(Error::new(format!("{} is no language, as it has no {MANIFEST}", path.display())))
            }
            None => Err(Error::unknown(
                "language",
                name,
                built_in_languages().into_iter().chain(["a folder such as ./mine".into()]),
            )),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Folder::Disk(path) = self { Some(path) } else { None }
    }

    pub fn built_in_name(&self) -> Option<&str> {
        if let Folder::BuiltIn(folder) = self { folder.path().to_str() } else { None }
    }

    /// The file called `name` in this folder. In a built-in folder, a missing file reads as empty.
    pub fn text(&self, name: &str) -> Result<Source, Error> {
        match self {
            Folder::Disk(path) => Source::open_exact(&path.join(name), &Limits::DEFAULT),
            Folder::BuiltIn(folder) => {
                let file = folder.get_file(folder.path().join(name));
                Ok(Source::from_bytes(name, file.map_or(&[], |file| file.contents())))
            }
        }
    }

    /// The construct file at the path `name` from this folder. A plain name is one in its `constructs`, or else a built-in one.
    pub fn constructs(&self, name: &str) -> Result<Arc<RuleFile>, Error> {
        let built_in = self
            .built_in_name()
            .and_then(|language| LANGUAGES.get_file(format!("{language}/constructs/{name}.rules")));
        let on_disk = self.path().and_then(|path| match is_path(name) {
            true => Some(path.join(name)),
            false => Some(path.join(format!("constructs/{name}.rules"))).filter(|file| file.is_file()),
        });
        match (on_disk, built_in.or(CONSTRUCTS.get_file(format!("{name}.rules")))) {
            (Some(path), _) => open_rules(&path),
            (_, Some(file)) => built_in_rules(name, file),
            _ => {
                let known = stems(CONSTRUCTS.files().map(|file| file.path()));
                Err(Error::unknown(
                    "construct file",
                    name,
                    known.into_iter().chain(["a path such as mine.rules".into()]),
                ))
            }
        }
    }

    /// The variant or mistake called `name`, if this folder has one.
    pub fn variant(&self, name: &str) -> Option<Result<Arc<RuleFile>, Error>> {
        let mut places = ["", "mistakes/"].into_iter().map(|inside| format!("{inside}{name}.rules"));
        places.find_map(|place| match self {
            Folder::BuiltIn(folder) => {
                Some(built_in_rules(name, folder.get_file(folder.path().join(place))?))
            }
            Folder::Disk(path) => {
                Some(path.join(place)).filter(|path| path.is_file()).map(|path| open_rules(&path))
            }
        })
    }

    /// The names of its mistakes, in alphabetical order.
    pub fn mistakes(&self) -> Vec<String> {
        match self {
            Folder::BuiltIn(folder) => stems(
                folder
                    .get_dir(folder.path().join("mistakes"))
                    .into_iter()
                    .flat_map(Dir::files)
                    .map(|file| file.path()),
            ),
            Folder::Disk(path) => {
                let paths = std::fs::read_dir(path.join("mistakes"))
                    .into_iter()
                    .flatten()
                    .flatten()
                    .map(|entry| entry.path());
                let is_hidden = |path: &PathBuf| {
                    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'))
                };
                stems(
                    paths.filter(|path| {
                        path.extension().is_some_and(|end| end == "rules") && !is_hidden(path)
                    }),
                )
            }
        }
    }
}
