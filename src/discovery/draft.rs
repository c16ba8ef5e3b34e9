//! The target file that `init` is making. A draft is always tried by writing it as TOML and reading that back, so
//! the file that is written is the one that was tried. `docs/targets.md` describes the keys.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_spec::Error;
use bigstep_spec::text::{Source, is_path};

use crate::dialect::Writer;
use crate::settings::{Settings, names};
use crate::stored::toml_string;
use crate::targets::command::file::Description;
use crate::targets::command::launch::{Driver, LONGEST_PLAIN_ANSWER, Mode};

/// Many guesses are wrong, and some of those wait for more input.
const GUESS_TIMEOUT: Duration = Duration::from_secs(1);
/// A command that has been seen to start, and to loop at the end of its input, is not waited for longer than this.
const KNOWN_START: Duration = Duration::from_secs(1);

const OF_TYPE: &str = "type.";

/// The keys of a target file that `init` has been given, or has found so far.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    /// Where the file will be written.
    pub path: PathBuf,
    pub command: Vec<String>,
    /// The driver, and the user's file that it loads.
    pub driver: Option<(Driver, PathBuf)>,
    /// The driver's call that runs a program. This and the fields below are empty until they are given or found.
    pub call: String,
    pub syntax: String,
    /// The command of a compiler that each program goes through first.
    pub through: String,
    pub mode: Option<Mode>,
    pub timeout: Option<Duration>,
    pub startup_timeout: Option<Duration>,
    pub memory: Option<u64>,
    /// Whether the command is known to print for ever at the end of its input. This is no key of the file.
    pub loops: bool,
    pub settings: Settings,
    /// Text that is sent after each program, such as `;`.
    pub after: String,
    pub prompt: String,
    /// Templates that differ from those of the syntax. The key of one for a type starts with `OF_TYPE`.
    pub expressions: BTreeMap<String, String>,
    /// Regular expressions for reading replies, by stream and key, such as `("stdout", "value")`.
    pub patterns: BTreeMap<(&'static str, &'static str), String>,
}

/// `words` as a TOML array. `None` if there are none, so that the key is left out.
fn list<'w>(words: impl IntoIterator<Item = &'w str>) -> Option<String> {
    let all: Vec<String> = words.into_iter().map(toml_string).collect();
    (!all.is_empty()).then(|| format!("[{}]", all.join(", ")))
}

/// `text` as a TOML string. `None` if it is empty, so that the key is left out.
fn text(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| toml_string(text))
}

impl Draft {
    /// This draft with other templates.
    pub(super) fn spelled(&self, templates: &BTreeMap<String, String>) -> Draft {
        let mut other = self.clone();
        other.expressions.extend(templates.clone());
        other
    }

    /// This draft for a target that is held to the typing rules.
    pub(super) fn checking_types(&self) -> Draft {
        Draft { settings: Settings { types: true, ..self.settings.clone() }, ..self.clone() }
    }

    /// The name under which `spellings.toml` has the other spellings of its syntax.
    pub(super) fn family(&self) -> String {
        let language = self.settings.language();
        if language.has_core() { self.syntax.clone() } else { format!("{}-language", language.name) }
    }

    pub(super) fn with_pattern(&self, stream: &'static str, key: &'static str, pattern: String) -> Draft {
        let mut other = self.clone();
        other.patterns.insert((stream, key), pattern);
        other
    }

    /// Whether the command says where the program goes: `{}` stands for its file, and `{program}` for its text.
    pub(super) fn has_place(&self) -> bool {
        self.command.iter().any(|word| word.contains("{}") || word.contains("{program}"))
    }

    /// Whether the file will be in the working folder.
    fn is_here(&self) -> bool {
        self.path.parent().is_none_or(|folder| folder == Path::new("") || folder == Path::new("."))
    }

    /// A path from the working folder, as the target file has to give it.
    fn placed(&self, path: &Path) -> String {
        let absolute = if self.is_here() { None } else { std::path::absolute(path).ok() };
        absolute.as_deref().unwrap_or(path).to_string_lossy().into_owned()
    }

    /// A built-in name, or a path.
    fn named(&self, name: &str) -> String {
        if is_path(name) { self.placed(Path::new(name)) } else { name.to_owned() }
    }

    pub fn to_toml(&self) -> String {
        let settings = &self.settings;
        let seconds = |time: Option<Duration>| time.map(|time| time.as_secs_f64().to_string());
        let rules: Vec<String> = names(settings.rules.as_slice()).map(|name| self.named(name)).collect();
        let mut keys = match &self.driver {
            Some((driver, file)) => {
                vec![(driver.key(), text(&self.placed(file))), ("call", text(&self.call))]
            }
            None => vec![
                ("command", list(self.command.iter().map(String::as_str))),
                ("mode", text(&format!("{:?}", self.mode.unwrap_or_default()).to_lowercase())),
            ],
        };
        keys.extend([
            ("through", text(&self.through)),
            ("directory", if self.is_here() { None } else { text(&self.placed(Path::new("."))) }),
            ("language", settings.language.and_then(|language| text(&self.named(&language.name)))),
            ("syntax", text(&self.named(&self.syntax))),
            ("after", text(&self.after)),
            ("prompt", text(&self.prompt)),
            ("timeout", seconds(self.timeout)),
            ("startup_timeout", seconds(self.startup_timeout)),
            ("memory", self.memory.map(|megabytes| megabytes.to_string())),
            ("rules", list(rules.iter().map(String::as_str))),
            ("types", settings.types.then(|| "true".into())),
            ("strict_errors", settings.strict_errors.then(|| "true".into())),
            ("level", settings.level.as_deref().and_then(text)),
            ("with", list(names(&settings.with))),
        ]);
        let lines = keys.iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", value.as_ref()?)));
        let mut out = format!("format = 1\n{}", lines.collect::<String>());
        if let Some(without) = list(names(&settings.without)) {
            out += "# These are not checked. Take a feature off the list once the interpreter has it.\n";
            out += &format!("without = {without}\n");
        }
        let pair = |key: &str, text: &str| format!("{key} = {}\n", toml_string(text));
        let stream = |name| {
            let of_stream = self.patterns.iter().filter(|((stream, _), _)| *stream == name);
            of_stream.map(|((_, key), text)| pair(key, text)).collect::<String>()
        };
        let limits = toml::to_string(&settings.bounds).unwrap_or_default().replace("reserved = []\n", "");
        let of_expressions = self.expressions.iter().filter(|(key, _)| !key.starts_with(OF_TYPE));
        let annotations =
            self.expressions.iter().filter_map(|(key, text)| Some(pair(key.strip_prefix(OF_TYPE)?, text)));
        let tables = [
            ("limits", limits),
            ("expressions", of_expressions.map(|(key, text)| pair(key, text)).collect()),
            ("annotations", annotations.collect()),
            ("spellings", settings.spellings.iter().map(|(key, text)| pair(key, text)).collect()),
            ("stdout", stream("stdout")),
            ("stderr", stream("stderr")),
        ];
        for (name, lines) in tables.iter().filter(|(_, lines)| !lines.is_empty()) {
            out += &format!("\n[{name}]\n{lines}");
        }
        out
    }

    pub(super) fn writer(&self) -> Result<Writer, Error> {
        self.open().map(|description| Writer::new(description.dialect, &description.settings.bounds))
    }

    /// Reads the draft's own text, as `check` will.
    pub(super) fn open(&self) -> Result<Description, Error> {
        let mut description = Description::parse(
            &Source::exact("the target file", &self.to_toml()),
            &self.path,
            self.settings.language,
        )?;
        description.settings = description.settings.within(&description.dialect.bounds);
        description.launch.timeout = self.timeout.unwrap_or(GUESS_TIMEOUT);
        if self.loops {
            description.launch.startup_timeout = KNOWN_START;
            description.launch.most_output = Some(LONGEST_PLAIN_ANSWER);
        }
        Ok(description)
    }
}
