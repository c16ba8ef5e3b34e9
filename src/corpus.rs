//! Cases: programs in files, each with a sentence and the outcomes that its author expects.

use std::path::Path;

use bigstep_spec::text::{Source, check_format};
use bigstep_spec::{Error, Expr, Halt, Language, Limits, Observed, Outcome, Rules, Syntax};
use include_dir::{Dir, include_dir};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

#[derive(Clone, Debug)]
pub struct Case {
    /// Its path within its corpus, without the extension.
    pub name: String,
    pub sentence: String,
    pub program: Expr,
    /// Outcomes by the name of the rules. `None` says that the program has no outcome there.
    pub expected: Vec<(String, Option<Outcome>)>,
}

fn comment_mark(syntax: Syntax) -> &'static str {
    if syntax == Syntax::Plai { ";" } else { "//" }
}

/// In a language with values and errors of its own, any text may be an outcome.
pub(crate) fn outcome(text: &str, language: &Language) -> Result<Outcome, Error> {
    text.parse().or_else(|error| {
        if language.is_core() {
            Err(error)
        } else {
            Ok(Outcome::Other(Observed::new(Vec::new(), Ok(text.into()))))
        }
    })
}

impl Case {
    /// Reads the comments ahead of the program: `format: N`, `expect RULES…: OUTCOME`, and the sentence.
    pub fn parse(name: &str, source: &Source, syntax: Syntax, language: &Language) -> Result<Case, Error> {
        let (mut sentence, mut expected) = (Vec::new(), Vec::<(String, Option<Outcome>)>::new());
        let lines = source.lines().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with("#lang"));
        for (start, line) in lines {
            let Some(comment) = line.trim().strip_prefix(comment_mark(syntax)) else { break };
            let (comment, place) = (comment.trim_start_matches([';', '/']).trim(), start..start + line.len());
            let (head, value) =
                comment.split_once(':').map_or(("", ""), |(head, value)| (head, value.trim()));
            let mut words = head.split_whitespace();
            let here = |error: Error| error.at(source, place.clone());
            match words.next() {
                Some("format") if head.trim() == "format" => {
                    let version = value.parse().map_err(|_| Error::new("a format is a whole number"));
                    version.and_then(check_format).map_err(here)?;
                }
                Some(word) if word == "expect" || head.trim().eq_ignore_ascii_case("expect") => {
                    let outcome =
                        if value == "none" { None } else { Some(outcome(value, language).map_err(here)?) };
                    let mut all: Vec<&str> = words
                        .map(|rules| rules.trim_end_matches(','))
                        .filter(|rules| !rules.is_empty())
                        .collect();
                    if all.is_empty() {
                        all.push(language.rules_name());
                    }
                    for rules in all {
                        if expected.iter().any(|(known, _)| known == rules) {
                            return Err(here(Error::new(format!(
                                "there is an outcome for `{rules}` already"
                            ))));
                        }
                        expected.push((rules.to_owned(), outcome.clone()));
                    }
                }
                _ => sentence.push(comment),
            }
        }
        let program = language.read(syntax, source, &Limits::DEFAULT)?;
        Ok(Case { name: name.to_owned(), sentence: sentence.join(" ").trim().to_owned(), program, expected })
    }

    pub fn to_text(&self, syntax: Syntax, language: &Language) -> String {
        // A sentence must not be read back as a header line.
        let start = self.sentence.trim_start().to_lowercase();
        let dash = if start.starts_with("expect") || start.starts_with("format") { "- " } else { "" };
        let mut header =
            vec!["format: 1".to_owned(), format!("{dash}{}", self.sentence.replace(['\n', '\r'], " "))];
        for (rules, outcome) in &self.expected {
            let rules = if rules == language.rules_name() { String::new() } else { format!(" {rules}") };
            header.push(format!(
                "expect{rules}: {}",
                outcome.as_ref().map_or("none".into(), Outcome::to_string)
            ));
        }
        let header: String = header.iter().map(|line| format!("{} {line}\n", comment_mark(syntax))).collect();
        format!("{header}{}\n", syntax.write(&self.program))
    }

    /// Whether it states that it has no outcome under `rules`.
    pub(crate) fn is_endless(&self, rules: &Rules) -> bool {
        self.expected.contains(&(rules.name(), None))
    }

    /// Refuses a case that states another outcome than `rules` give, since one of the two is wrong.
    pub fn agrees_with(&self, rules: &Rules) -> Result<(), Error> {
        let name = rules.name();
        let Some((_, Some(stated))) = self.expected.iter().find(|(own, _)| *own == name) else {
            return Ok(());
        };
        let given = match rules.run(&self.program, &Limits::DEFAULT) {
            Ok(run) if run.outcome.to_string() == stated.to_string() => return Ok(()),
            Ok(run) => run.outcome.to_string(),
            Err(Halt::Limit(..) | Halt::Unclaimed(_)) => return Ok(()),
            Err(stuck) => stuck.to_string(),
        };
        Err(Error::new(format!(
            "the case `{}` expects {stated}, but the rules `{name}` give {given}",
            self.name
        )))
    }
}

/// The cases whose names hold one of `filters`, or all if there is none.
pub(crate) fn matching<'c>(cases: &'c [Case], filters: &[String]) -> Vec<&'c Case> {
    cases
        .iter()
        .filter(|case| filters.is_empty() || filters.iter().any(|filter| case.name.contains(filter)))
        .collect()
}

pub(crate) fn insist_on_some(count: usize, filters: &[String]) -> Result<(), Error> {
    let filters = filters.join("` or `");
    let none = || Error::new(format!("no case has `{filters}` in its name; `bigstep corpus` lists them"));
    if count == 0 { Err(none()) } else { Ok(()) }
}

fn name_of(path: &Path) -> String {
    path.with_extension("").to_string_lossy().replace('\\', "/")
}

/// The cases inside the program, in the order of `corpus/order.txt`. Baselines count on that order.
pub fn built_in() -> Vec<Case> {
    let order = BUILT_IN.get_file("order.txt").and_then(|file| file.contents_utf8()).unwrap_or("");
    let files =
        order.lines().filter(|line| !line.starts_with('#')).filter_map(|path| BUILT_IN.get_file(path));
    let read = |file: &include_dir::File| {
        let source = Source::from_bytes(file.path().to_string_lossy(), file.contents());
        let case =
            Case::parse(&name_of(file.path()), &source, Syntax::of_path(file.path())?, Language::core());
        Some(case.expect("the built-in cases are read by the tests"))
    };
    files.filter_map(read).collect()
}

/// The built-in cases, and then those in the folders of `language`.
pub(crate) fn of_language(language: &Language) -> Result<Vec<Case>, Error> {
    Ok([built_in(), load_all(&language.corpora(), language)?].concat())
}

pub(crate) fn load_all(roots: &[std::path::PathBuf], language: &Language) -> Result<Vec<Case>, Error> {
    Ok(roots.iter().map(|root| load(root, language)).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The cases in a folder and below it, or in one file. Hidden files, and those of no syntax, are left out.
pub fn load(root: &Path, language: &Language) -> Result<Vec<Case>, Error> {
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut cases = Vec::new();
    for entry in
        walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible)
    {
        let entry = entry.map_err(|cause| Error::new(format!("cannot read the corpus: {cause}")))?;
        if let Some(syntax) = Syntax::of_path(entry.path()).filter(|_| entry.file_type().is_file()) {
            let inner = entry.path().strip_prefix(root).ok().filter(|_| entry.depth() > 0);
            let name = name_of(inner.unwrap_or(Path::new(entry.file_name())));
            cases.push(Case::parse(&name, &Source::open(entry.path(), &Limits::DEFAULT)?, syntax, language)?);
        }
    }
    if cases.is_empty() {
        let root = root.display();
        return Err(Error::new(format!(
            "{root} holds no cases: their names end in .simpl, .plai, .rkt, .abt or .json"
        )));
    }
    Ok(cases)
}
