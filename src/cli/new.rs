//! `new`: writes the folder of a small language that works, to start from.

use std::path::PathBuf;

use bigstep_spec::Error;
use bigstep_spec::text::{is_path, printable};
use clap::Args;

use super::terminal::say;
use crate::stored;
use crate::targets::command::shell::quote;

const FILES: [(&str, &str); 2] = [
    ("language.toml", include_str!("../starter/language.toml")),
    ("language.rules", include_str!("../starter/language.rules")),
];

#[derive(Args)]
pub(super) struct New {
    /// The folder to make
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl New {
    pub fn run(self) -> Result<(), Error> {
        let name = self.folder.to_string_lossy();
        if let Some(path) = FILES.iter().map(|(file, _)| self.folder.join(file)).find(|path| path.exists()) {
            return Err(Error::new(format!("{} exists already; name another folder", path.display())));
        }
        std::fs::create_dir_all(&self.folder)
            .map_err(|error| Error::new(format!("cannot make {name}: {error}")))?;
        FILES.iter().try_for_each(|(file, text)| stored::write(&self.folder.join(file), text))?;
        // A bare name would be taken for that of a built-in language.
        let path = quote(&if is_path(&name) { name.to_string() } else { format!("./{name}") });
        let text = format!(
            "Wrote language.toml and language.rules in {name}. Change them, and try:\n  \
             bigstep eval --language {path} -e 'let x = 1 in x + 2'\n  \
             bigstep gen --language {path}\n  \
             bigstep init --language {path} -- COMMAND\n"
        );
        say(&printable(&text)).map(drop)
    }
}
