//! Finds rule files: those built in, by name, and the user's, by path.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};

use super::notation::{Purpose, RuleFile};
use crate::text::Source;
use crate::{Error, Limits};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/rules");

const CHECKED: &str = "the built-in rules are checked by the tests";

/// The rules of evaluation, over which variants are laid.
pub fn base() -> &'static Arc<RuleFile> {
    static BASE: LazyLock<Arc<RuleFile>> = LazyLock::new(|| RuleFile::load("lexical").expect(CHECKED));
    &BASE
}

/// The built-in variants that are designs, not mistakes, with the commonest first.
pub fn designs() -> impl Iterator<Item = &'static str> {
    base().designs.iter().map(String::as_str)
}

/// The names of the built-in mistakes, in alphabetical order.
pub fn mistakes() -> Vec<&'static str> {
    let files = BUILT_IN.get_dir("mistakes").into_iter().flat_map(Dir::files);
    let mut names: Vec<_> = files.filter_map(|file| file.path().file_stem()?.to_str()).collect();
    names.sort_unstable();
    names
}

fn is_path(name: &str) -> bool {
    name.contains(['.', '/', '\\'])
}

impl RuleFile {
    /// The built-in file called `name`, or else the file at that path.
    pub fn load(name: &str) -> Result<Arc<RuleFile>, Error> {
        let built_in =
            ["", "mistakes/"].iter().find_map(|dir| BUILT_IN.get_file(format!("{dir}{name}.rules")));
        let source = match built_in {
            _ if is_path(name) => Source::open(Path::new(name), &Limits::DEFAULT)?,
            Some(file) => Source::from_bytes(format!("{name}.rules"), file.contents()),
            None => {
                let others = ["a mistake (see `bigstep rules --list`)", "a path such as ./mine.rules"];
                return Err(Error::unknown(
                    "rules",
                    name,
                    [&*base().name].into_iter().chain(designs()).chain(others),
                ));
            }
        };
        RuleFile::parse(name, &source).map(Arc::new)
    }

    /// The built-in design that declares `purpose`.
    pub fn serving(purpose: Purpose) -> Option<Arc<RuleFile>> {
        designs().filter_map(|name| RuleFile::load(name).ok()).find(|file| file.purposes.contains(&purpose))
    }

    pub fn is_built_in(&self) -> bool {
        !is_path(&self.name)
    }

    /// The file as it was read.
    pub fn text(&self) -> &str {
        self.source.text()
    }
}
