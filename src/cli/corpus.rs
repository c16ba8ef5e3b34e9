//! `corpus`: lists cases, grades them by the mistakes that they catch, and exports them.

use std::path::{Path, PathBuf};

use bigstep_spec::Error;
use clap::Args;

use super::options::{MistakeFlags, SettingFlags};
use super::terminal::say;
use crate::corpus::CaseFormat;
use crate::dialect::Writer;
use crate::suite::Suite;

#[derive(Args)]
pub(super) struct Corpus {
    /// Folders of cases [default: the built-in corpus]. `export DIR` is --export, and `grade DIR` leaves out the list
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The same, as `check` spells it
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Take only the cases with this in their names
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Show how many cases use each rule, not the cases
    #[arg(long)]
    coverage: bool,
    /// Grade the cases by mechanical changes of the rules too
    #[arg(long, conflicts_with_all = ["export", "json"])]
    mutants: bool,
    /// Write a case to this folder for each fault that is not caught
    #[arg(long, value_name = "DIR", conflicts_with_all = ["export", "json"])]
    save: Option<PathBuf>,
    /// Write the cases to this folder, one a file
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Write the cases to one JSON file; `-` is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// The syntax or dialect in which to write programs [default: simpl, or the language's own]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    #[command(flatten)]
    mistakes: MistakeFlags,
    #[command(flatten)]
    language: SettingFlags,
}

impl Corpus {
    /// Removes `word` if it is the first argument, and gives whether it was. A folder with that name is still a folder.
    fn take_word(&mut self, word: &str) -> bool {
        let is_word = self.folders.first().is_some_and(|first| first == Path::new(word) && !first.exists());
        if is_word {
            self.folders.remove(0);
        }
        is_word
    }

    pub fn run(mut self) -> Result<(), Error> {
        let exports = self.take_word("export");
        let grades = self.take_word("grade");
        if exports {
            self.export = Some(
                self.folders
                    .pop()
                    .ok_or_else(|| Error::new("`corpus export` takes the folder to write to"))?,
            );
        }
        let folders = [&self.folders[..], &self.corpus].concat();
        let settings = self.language.settings()?;
        let suite = Suite::select(
            &folders,
            &self.filter,
            Writer::named(
                self.syntax.as_deref().or(CaseFormat::of(settings.language()).usual_syntax()),
                settings.language(),
            )?,
            &settings,
        )?;
        if self.export.is_some() || self.json.is_some() {
            self.export.iter().try_for_each(|folder| suite.export(folder))?;
            return self.json.iter().try_for_each(|path| suite.export_json(path));
        }
        // The first argument asks for a line for each case, and the second for a line for each rule.
        say(&suite.listing(!grades && !self.coverage, self.coverage))?;
        say(&suite.grade(&self.mistakes.load()?, self.mutants, self.save.as_deref())?).map(drop)
    }
}
