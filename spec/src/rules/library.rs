//! Finds rule files: those built in, by name, and the user's, by path.

use std::path::Path;
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::RuleFile;
use crate::text::Source;
use crate::{Error, Limits};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/rules");

/// The built-in variants that are designs, not mistakes.
#[rustfmt::skip]
pub const DESIGNS: [&str; 10] = [
    "substitution", "dynamic", "self-call", "mixed", "by-name", "right-to-left", "floor-division", "wrap-32",
    "wrap-64", "early-checks",
];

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
                return Err(Error::unknown("rules", name, ["lexical"].iter().chain(&DESIGNS).chain(&others)));
            }
        };
        RuleFile::parse(name, &source).map(Arc::new)
    }

    pub fn is_built_in(&self) -> bool {
        !is_path(&self.name)
    }

    /// The file as it was read.
    pub fn text(&self) -> &str {
        self.source.text()
    }
}
