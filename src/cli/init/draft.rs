//! A target file in the making. Each trial goes through its text, so what is written is what was tried.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_spec::Error;
use bigstep_spec::text::Source;

use crate::command::Command;
use crate::command::file::Description;
use crate::command::launch::{Driver, Mode};
use crate::contract::{Contract, Terms};
use crate::dialect::Writer;
use crate::stored::toml_string;
use crate::target::Target;

#[derive(Clone, Default)]
pub(super) struct Draft {
    pub path: PathBuf,
    pub command: Vec<String>,
    pub driver: Option<(Driver, PathBuf)>,
    pub call: String,
    pub mode: Mode,
    pub syntax: String,
    pub after: String,
    pub prompt: String,
    pub without: Vec<&'static str>,
    pub limits: Vec<String>,
    pub expressions: Vec<(&'static str, &'static str)>,
    /// The stream, the key and the pattern.
    pub patterns: Vec<(&'static str, &'static str, String)>,
    pub notes: Vec<String>,
}

impl Draft {
    pub fn new(command: Vec<String>, driver: Option<(Driver, PathBuf)>, path: &Path) -> Draft {
        Draft { command, driver, path: path.to_owned(), ..Draft::default() }
    }

    fn is_here(&self) -> bool {
        self.path.parent().is_none_or(|folder| folder == Path::new("") || folder == Path::new("."))
    }

    /// A path from the working folder, as the target file has to give it.
    fn placed(&self, path: &Path) -> String {
        let path = if self.is_here() {
            path.to_owned()
        } else {
            std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
        };
        toml_string(&path.to_string_lossy())
    }

    pub fn to_toml(&self) -> String {
        let list = |words: &mut dyn Iterator<Item = &str>| {
            format!("[{}]", words.map(toml_string).collect::<Vec<_>>().join(", "))
        };
        let mut out = String::from("format = 1\n");
        match &self.driver {
            Some((driver, file)) => {
                let key = format!("{driver:?}").to_lowercase();
                out += &format!("{key} = {}\ncall = {}\n", self.placed(file), toml_string(&self.call));
            }
            None => {
                out += &format!("command = {}\n", list(&mut self.command.iter().map(String::as_str)));
                out += &format!("mode = \"{}\"\n", format!("{:?}", self.mode).to_lowercase());
            }
        }
        if !self.is_here() {
            out += &format!("directory = {}\n", self.placed(Path::new(".")));
        }
        let syntax = if self.syntax.contains(['.', '/']) {
            self.placed(Path::new(&self.syntax))
        } else {
            toml_string(&self.syntax)
        };
        out += &format!("syntax = {syntax}\n");
        for (key, text) in [("after", &self.after), ("prompt", &self.prompt)]
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
        {
            out += &format!("{key} = {}\n", toml_string(text));
        }
        if !self.without.is_empty() {
            out += "# Every program with one of these failed. Take a feature off the list once it should work.\n";
            out += &format!("without = {}\n", list(&mut self.without.iter().copied()));
        }
        let pair = |key: &str, text: &str| format!("{key} = {}", toml_string(text));
        let stream = |name| {
            self.patterns
                .iter()
                .filter(|(own, ..)| *own == name)
                .map(|(_, key, text)| pair(key, text))
                .collect()
        };
        let expressions = self.expressions.iter().map(|(key, text)| pair(key, text)).collect();
        let tables = [
            ("limits", self.limits.clone()),
            ("expressions", expressions),
            ("stdout", stream("stdout")),
            ("stderr", stream("stderr")),
        ];
        for (name, lines) in tables.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            out += &format!("\n[{name}]\n{}\n", lines.join("\n"));
        }
        out
    }

    pub fn open(&self) -> Result<Description, Error> {
        let mut description =
            Description::parse(&Source::exact("the target file", &self.to_toml()), &self.path)?;
        description.terms =
            Terms { bounds: description.terms.bounds.over(&description.dialect.bounds), ..description.terms };
        // Many guesses are wrong, and some of those wait for more input.
        description.launch.timeout = Duration::from_secs(1);
        Ok(description)
    }

    pub fn contract(&self) -> Result<Contract, Error> {
        self.open().and_then(|description| Contract::new(&description.terms, description.dialect.features()))
    }

    /// The target, not yet started.
    pub fn target(&self) -> Result<Command, Error> {
        let Description { launch, dialect, terms, .. } = self.open()?;
        Command::new(launch, Writer::new(dialect, &terms.bounds), Default::default())
    }

    pub fn start(&self) -> Result<(Contract, Command), Error> {
        let mut target = self.target()?;
        target.calibrate()?;
        Ok((self.contract()?, target))
    }
}
