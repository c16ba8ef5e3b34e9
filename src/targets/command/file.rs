//! Target files: all that the flags can say about a command, and what they cannot.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_spec::text::{Source, is_path};
use bigstep_spec::{Error, Language, Limits};
use regex::Regex;
use serde::Deserialize;
use toml::Spanned;

use super::launch::{Driver, Launch, Mode};
use super::patterns::{Patterns, StreamPatterns};
use crate::bounds::Bounds;
use crate::dialect::Dialect;
use crate::dialect::file::TemplateTable;
use crate::languages;
use crate::settings::Settings;

/// One string, or a list of them.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
enum Words {
    One(String),
    Many(Vec<String>),
}

fn list(words: Option<Words>) -> Vec<String> {
    match words {
        None => Vec::new(),
        Some(Words::One(word)) => vec![word],
        Some(Words::Many(words)) => words,
    }
}

/// The table `[stdout]` or `[stderr]`. Each key is a regular expression.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct StreamKeys {
    value: Option<Spanned<String>>,
    function: Option<Spanned<String>>,
    error: Option<Spanned<String>>,
    ignore: Option<Spanned<String>>,
}

/// A target file as it is written. `docs/targets.md` describes each key.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TargetFile {
    /// The version of the file's format. `from_toml` has checked it, so the key is only allowed here.
    #[serde(rename = "format")]
    _format: Option<u64>,
    name: Option<String>,
    command: Option<Spanned<Words>>,
    through: Option<Spanned<Words>>,
    racket: Option<PathBuf>,
    python: Option<PathBuf>,
    node: Option<PathBuf>,
    call: Option<String>,
    directory: Option<PathBuf>,
    #[serde(default)]
    environment: BTreeMap<String, String>,
    mode: Option<Mode>,
    language: Option<Spanned<String>>,
    syntax: Option<Spanned<String>>,
    level: Option<String>,
    with: Option<Words>,
    without: Option<Words>,
    rules: Option<Words>,
    #[serde(default)]
    strict_errors: bool,
    #[serde(default)]
    types: bool,
    timeout: Option<Spanned<f64>>,
    startup_timeout: Option<Spanned<f64>>,
    memory: Option<u64>,
    #[serde(default)]
    after: String,
    #[serde(default)]
    prompt: String,
    #[serde(default)]
    limits: Bounds,
    #[serde(default)]
    expressions: TemplateTable,
    #[serde(default)]
    annotations: TemplateTable,
    #[serde(default)]
    spellings: TemplateTable,
    #[serde(default)]
    stdout: StreamKeys,
    #[serde(default)]
    stderr: StreamKeys,
}

/// A command, how to talk to it, and what to hold it to.
#[derive(Clone)]
pub(crate) struct Description {
    pub name: String,
    pub launch: Launch,
    pub dialect: Dialect,
    pub settings: Settings,
}

/// A time that the user has given in seconds. It has to be above zero and below a thousand million.
pub(crate) fn seconds(value: f64) -> Result<Duration, String> {
    if value > 0.0 && value < 1e9 {
        Ok(Duration::from_secs_f64(value))
    } else {
        Err("a time is a number of seconds above zero".into())
    }
}

impl Description {
    /// The description of a bare command, with the default time-outs and syntax.
    pub fn of_command(command: Vec<String>, language: &'static Language) -> Result<Description, Error> {
        let timeout = Duration::from_secs(5);
        let startup_timeout = Duration::from_secs(15);
        Ok(Description {
            name: command.join(" "),
            launch: Launch { command, timeout, startup_timeout, ..Launch::default() },
            dialect: Dialect::usual(language, "simpl")?,
            settings: Settings::default(),
        })
    }

    /// The description of a module, `file`, that a driver loads. `call` is the expression that runs one program.
    pub fn of_driver(
        driver: Driver,
        file: &Path,
        call: &str,
        language: &'static Language,
    ) -> Result<Description, Error> {
        let command = if driver == Driver::Python && !cfg!(windows) { "python3" } else { driver.key() };
        let syntax = driver.usual_syntax();
        let mut description = Description::of_command(vec![command.into()], language)?;
        description.name = file.display().to_string();
        description.dialect = Dialect::usual(language, syntax)?;
        description.launch.driver = Some((driver, file.into(), call.into()));
        description.launch.mode = Mode::Lines;
        Ok(description)
    }

    pub fn open(path: &Path, chosen: Option<&'static Language>) -> Result<Description, Error> {
        Description::parse(&Source::open_exact(path, &Limits::DEFAULT)?, path, chosen)
    }

    /// Paths in the file start from its own folder, and so does the command. A `chosen` language beats the file's.
    pub fn parse(
        source: &Source,
        path: &Path,
        chosen: Option<&'static Language>,
    ) -> Result<Description, Error> {
        let file: TargetFile = bigstep_spec::text::from_toml(source)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let named = if chosen.is_none() { file.language } else { None };
        let opened = named.map(|name| {
            languages::open(name.get_ref(), folder).map_err(|error| error.unless_placed(source, name.span()))
        });
        let chosen = chosen.or(opened.transpose()?);
        let language = chosen.unwrap_or_else(Language::core);
        let words = |words: Spanned<Words>| match (words.span(), words.into_inner()) {
            (_, Words::Many(words)) => Ok(words),
            (span, Words::One(line)) => split(&line).map_err(|why| source.error(span, why)),
        };
        let command = file.command.map(words);
        let drivers =
            [(Driver::Racket, &file.racket), (Driver::Python, &file.python), (Driver::Node, &file.node)];
        let drivers: Vec<(Driver, &PathBuf)> =
            drivers.into_iter().filter_map(|(driver, file)| Some((driver, file.as_ref()?))).collect();
        let mut description = match (command.transpose()?, &drivers[..], &file.call) {
            (Some(command), [], None) => Description::of_command(command, language)?,
            (command, [(driver, file)], Some(call)) => {
                let mut description = Description::of_driver(*driver, &folder.join(file), call, language)?;
                description.launch.command = command.unwrap_or(description.launch.command);
                description
            }
            _ => {
                return Err(Error::new(
                    "give `command`, or `call` with one of `racket`, `python` and `node`",
                )
                .within(source.name()));
            }
        };
        let time = |given: Option<Spanned<f64>>, usual| {
            given.map_or(Ok(usual), |time| {
                seconds(*time.get_ref()).map_err(|why| source.error(time.span(), why))
            })
        };
        description.name = file.name.unwrap_or_else(|| path.display().to_string());
        description.launch = Launch {
            directory: Some(file.directory.map_or(folder.into(), |directory| folder.join(directory))),
            environment: file.environment,
            mode: file.mode.unwrap_or(description.launch.mode),
            through: file.through.map(words).transpose()?,
            after: file.after,
            patterns: Patterns {
                prompt: file.prompt,
                stdout: patterns(file.stdout, source)?,
                stderr: patterns(file.stderr, source)?,
            },
            timeout: time(file.timeout, description.launch.timeout)?,
            startup_timeout: time(file.startup_timeout, description.launch.startup_timeout)?,
            memory_megabytes: file.memory,
            ..description.launch
        };
        if let Some(syntax) = file.syntax {
            description.dialect = Dialect::load(syntax.get_ref(), folder, language)
                .map_err(|error| error.within(source.name()))?;
        }
        description.dialect =
            description.dialect.with_templates(&file.expressions, &file.annotations, source)?;
        // A rule file of the user's is found from the target file's folder.
        let beside = |name: &str| {
            if is_path(name) { folder.join(name.trim()).display().to_string() } else { name.into() }
        };
        let rules: Vec<String> =
            list(file.rules).iter().flat_map(|names| names.split(',')).map(beside).collect();
        description.settings = Settings {
            language: chosen,
            rules: (!rules.is_empty()).then(|| rules.join(",")),
            level: file.level,
            with: list(file.with),
            without: list(file.without),
            strict_errors: file.strict_errors,
            types: file.types,
            stress: false,
            bounds: file.limits,
            spellings: spellings(file.spellings, language, source)?,
        };
        // This only checks that the names of the level and the features exist.
        description.settings.wanted().map_err(|error| error.within(source.name()))?;
        Ok(description)
    }
}

/// The table `[spellings]`, whose keys must be kinds of value that the language has.
fn spellings(
    table: TemplateTable,
    language: &Language,
    source: &Source,
) -> Result<BTreeMap<String, String>, Error> {
    let mut kinds: Vec<&String> = language.samples.spellings.iter().map(|(kind, _)| kind).collect();
    kinds.dedup();
    if let Some(key) = table.keys().find(|key| !kinds.contains(&key.get_ref())) {
        return Err(Error::unknown("kind of value", key.get_ref(), kinds).at(source, key.span()));
    }
    Ok(table.into_iter().map(|(key, text)| (key.into_inner(), text.into_inner())).collect())
}

/// The words of a command. A backslash is a plain character, as in a Windows path, except before a space or a
/// quote that would end the word.
pub(crate) fn split(line: &str) -> Result<Vec<String>, String> {
    // `shlex` takes every backslash outside single quotes for an escape, so the plain ones are doubled first.
    let mut escaped = String::new();
    let mut quote = None;
    let mut letters = line.chars().peekable();
    while let Some(c) = letters.next() {
        match (c, quote, letters.peek()) {
            ('\\', None, Some(' ' | '\'' | '"')) | ('\\', Some('"'), Some('"')) => {
                escaped.extend([c].into_iter().chain(letters.next()));
                continue;
            }
            ('\\', None | Some('"'), _) => escaped.push('\\'),
            ('\'' | '"', None, _) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => {}
        }
        escaped.push(c);
    }
    shlex::split(&escaped).ok_or_else(|| "a quote is not closed".into())
}

fn patterns(stream: StreamKeys, source: &Source) -> Result<StreamPatterns, Error> {
    let compile = |text: Option<Spanned<String>>| {
        let refuse = |text: &Spanned<String>, cause: regex::Error| {
            let cause = cause.to_string();
            source.error(
                text.span(),
                format!("this is no regular expression: {}", cause.lines().last().unwrap_or("")),
            )
        };
        text.map(|text| Regex::new(text.get_ref()).map_err(|cause| refuse(&text, cause))).transpose()
    };
    Ok(StreamPatterns {
        value: compile(stream.value)?,
        function: compile(stream.function)?,
        error: compile(stream.error)?,
        ignore: compile(stream.ignore)?,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_backslash_is_kept_unless_it_guards_a_space_or_a_quote() {
        let words =
            super::split(r#"C:\tools\run.exe "my dir\a.py" 's/\./x/' a\ b "say \"x\"" \\host"#).unwrap();
        assert_eq!(words, [r"C:\tools\run.exe", r"my dir\a.py", r"s/\./x/", "a b", "say \"x\"", r"\\host"]);
    }
}
