//! Flags that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::text::{Source, printable};
use bigstep_spec::{Error, Language, Limits};
use clap::Args;

use super::terminal::remark;
use crate::bounds::Bounds;
use crate::campaign::prepare::USUAL_FILE;
use crate::diagnosis::load_mistakes;
use crate::languages::{self, Unfinished};
use crate::settings::Settings;
use crate::targets::command::shell::quote;
use crate::wording::inline;

/// Reads the value of a flag that is a time. A text that is no number gets the same error as 0, which is refused.
pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    crate::targets::command::file::seconds(text.parse().unwrap_or(0.0))
}

pub(super) fn size(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|size| (1..=1_000_000).contains(size))
        .ok_or("a size is from 1 to 1000000 nodes".into())
}

#[derive(Args, Clone)]
pub(super) struct LanguageFlag {
    /// A built-in language or a folder; `bigstep languages` lists them [default: simpl]
    #[arg(long, value_name = "NAME|PATH")]
    language: Option<String>,
}

impl LanguageFlag {
    fn chosen(&self) -> Result<Option<&'static Language>, Error> {
        // The empty path makes a folder's name relative to the current folder.
        self.language.as_ref().map(|name| languages::open(name, Path::new(""))).transpose()
    }

    /// For a command that gives no verdict: a rule that no program uses gets a warning, and no error.
    pub fn open_unfinished(&self) -> Result<&'static Language, Error> {
        let Some(name) = &self.language else { return Ok(Language::core()) };
        let Unfinished { language, unused_rules } = languages::open_unfinished(name, Path::new(""))?;
        unused_rules
            .iter()
            .for_each(|unused| remark(&format!("warning: {}\n", printable(&unused.to_string()))));
        Ok(language)
    }
}

/// Prints a note if `bigstep.toml` in the current folder is for another language than `simpl`. A call that
/// does not read that file, and has no `--language`, is about `simpl`, which may surprise the user.
pub(super) fn note_unread_language() {
    let file = Source::open_exact(Path::new(USUAL_FILE), &Limits::DEFAULT).ok();
    let table = file.and_then(|file| file.text().parse::<toml::Table>().ok());
    let name = table.as_ref().and_then(|table| table.get("language")?.as_str());
    if let Some(name) = name.filter(|name| *name != Language::core().name) {
        let name = inline(&quote(name), 200);
        remark(&format!(
            "note: this call does not read {USUAL_FILE}; for the language that it names, pass --language {name}\n"
        ));
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Language")]
pub(super) struct SettingFlags {
    #[command(flatten)]
    language: LanguageFlag,
    /// A set of features; `bigstep languages NAME` lists them [default: all that the syntax can write]
    #[arg(long)]
    level: Option<String>,
    /// Add features to the level
    #[arg(long, value_name = "FEATURE,…")]
    with: Vec<String>,
    /// Leave features out
    #[arg(long, value_name = "FEATURE,…")]
    without: Vec<String>,
    /// Variants and rule files to lay over the language's rules; `bigstep rules --list` names them
    #[arg(long, value_name = "NAME|FILE,…")]
    rules: Vec<String>,
    /// Send only programs whose integers fit this width, such as 32, 53 or 64
    #[arg(long, value_name = "BITS")]
    integers: Option<u32>,
    /// Send only divisions that leave no remainder
    #[arg(long)]
    exact_division: bool,
    /// Send no program that depends on the order of evaluation
    #[arg(long)]
    any_order: bool,
    /// Send no program that ends in an error, or that catches one of the language
    #[arg(long)]
    no_errors: bool,
    /// Send only well-typed programs
    #[arg(long)]
    well_typed: bool,
    /// Hold the target to the typing rules: it must refuse ill-typed programs, and the types that it prints are compared
    #[arg(long, conflicts_with = "well_typed")]
    types: bool,
    /// Compare the kinds of errors too; in Lox, the exit statuses 65 and 70
    #[arg(long)]
    strict_errors: bool,
    /// Send more and larger programs with many variables, long bodies, deep recursion and much garbage
    #[arg(long)]
    stress: bool,
}

impl SettingFlags {
    pub fn settings(&self) -> Result<Settings, Error> {
        Ok(self.settings_in(self.language.chosen()?))
    }

    /// As `settings`, for a language that may have unused rules.
    pub fn unfinished_settings(&self) -> Result<Settings, Error> {
        Ok(self.settings_in(Some(self.language.open_unfinished()?)))
    }

    fn settings_in(&self, language: Option<&'static Language>) -> Settings {
        // A flag that is not given leaves the choice to the target file.
        let given = |flag: bool| flag.then_some(true);
        Settings {
            language,
            rules: Some(self.rules.join(",")).filter(|list| !list.is_empty()),
            level: self.level.clone(),
            with: self.with.clone(),
            without: self.without.clone(),
            strict_errors: self.strict_errors,
            types: self.types,
            stress: self.stress,
            bounds: Bounds {
                integers: self.integers,
                exact_division: given(self.exact_division),
                any_order: given(self.any_order),
                no_errors: given(self.no_errors),
                well_typed: given(self.well_typed),
                ..Bounds::default()
            },
            ..Settings::default()
        }
    }
}

#[derive(Args, Clone, Default)]
pub(super) struct MistakeFlags {
    /// A folder of rule files with more mistakes to look for
    #[arg(long, value_name = "DIR")]
    mistakes: Vec<PathBuf>,
}

impl MistakeFlags {
    pub fn load(&self) -> Result<Vec<Arc<RuleFile>>, Error> {
        load_mistakes(&self.mistakes)
    }
}
