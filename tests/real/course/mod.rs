//! Course interpreters, and copies of them with edits.

use serde_json::Value;

use crate::support::Folder;

pub const PLAI: &str = include_str!("plai.py");
pub const EOPL: &str = include_str!("eopl.py");
pub const MONKEY: &str = include_str!("monkey.py");
pub const MAL: &str = include_str!("mal.py");

/// Runs `mine.py` with one program on each line.
pub const LINES: &str = "--syntax plai --mode lines --level fae --with if,mul -- python3 mine.py";

pub type Edit<'e> = (&'e str, &'e str);

pub const DYNAMIC: Edit = ("] + callee.env", "] + env");

impl Folder {
    /// Writes `source` to `mine.py`, with each old text replaced by the new one.
    #[track_caller]
    pub fn interpreter(&self, source: &str, edits: &[Edit]) -> &Folder {
        let mut text = source.to_owned();
        for (old, new) in edits {
            assert!(text.contains(old), "the interpreter has no `{old}`");
            text = text.replace(old, new);
        }
        self.write("mine.py", text)
    }

    /// What `init` says, and the report of the bare `check` after it, which must end with `code`.
    #[track_caller]
    pub fn init_and_check(&self, how: &str, code: i32) -> (String, Value) {
        let said = self.run(&format!("init --force {how}")).exits(0).stdout;
        (said, self.report("check --programs 400 --timeout 2", code))
    }
}

#[track_caller]
pub fn edited(source: &str, edits: &[Edit]) -> Folder {
    let folder = Folder::new();
    folder.interpreter(source, edits);
    folder
}

/// The line of `text` that starts with `label`, without that.
#[track_caller]
pub fn line<'t>(text: &'t str, label: &str) -> &'t str {
    let found = text.lines().find_map(|line| line.strip_prefix(label));
    found.unwrap_or_else(|| panic!("no line starts with `{label}` in:\n{text}"))
}
