//! Loads the programs that `fuzz --seeds` varies. They need state no outcome, since the rules judge what is made of them.

use std::path::{Path, PathBuf};

use bigstep_spec::{Error, Expr, Language, Limits};

use super::folders::files;
use super::format::CaseFormat;

#[derive(Default)]
pub(crate) struct Seeds {
    /// Each with its name.
    pub programs: Vec<(String, Expr)>,
    /// The name of each file that could not be read, with the reason.
    pub unreadable: Vec<(String, String)>,
}

fn read(path: &Path, language: &Language) -> Result<Expr, Error> {
    let source = language.open_source(path, &Limits::DEFAULT)?;
    language.read_any(language.chosen_syntax(None, Some(path))?, &source, &Limits::DEFAULT)
}

impl Seeds {
    /// The programs in `folders`. A folder with none that can be read is an error.
    pub fn load(folders: &[PathBuf], language: &Language) -> Result<Seeds, Error> {
        let format = CaseFormat::of(language);
        let mut seeds = Seeds::default();
        for folder in folders {
            let programs_before = seeds.programs.len();
            let mut first_error = None;
            for (name, path) in files(folder)?.into_iter().filter(|(_, path)| format.is_for(path)) {
                match read(&path, language) {
                    Ok(program) => seeds.programs.push((name, program)),
                    Err(error) => {
                        seeds.unreadable.push((name, "it cannot be read; `bigstep eval` says why".into()));
                        first_error.get_or_insert(error);
                    }
                }
            }
            if seeds.programs.len() == programs_before {
                let folder = folder.display();
                return Err(Error::new(match first_error {
                    Some(error) => format!("no seed in {folder} can be read. The first gives: {error}"),
                    None => format!(
                        "{folder} holds no seeds: their names end in .{}",
                        format.readable_extensions()
                    ),
                }));
            }
        }
        Ok(seeds)
    }
}
