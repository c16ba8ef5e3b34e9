//! One case, and the format in which a header of comments states its outcomes. That is the format of `simpl`
//! and the languages that extend it.

use bigstep_spec::text::{Source, check_format};
use bigstep_spec::{Error, Expr, Halt, Language, Limits, Observed, Outcome, Rules, Syntax};

use super::format::CaseFormat;
use crate::wording::inline;

/// A program that someone has written as a test.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its path within its corpus, without the extension.
    pub name: String,
    /// What it tests.
    pub sentence: String,
    pub program: Expr,
    /// Each stated outcome, after the name by which `--rules` chooses its rules, such as `lexical` or `dynamic`.
    /// `None` is written `none`, and says that the program does not end under those rules.
    pub expected: Vec<(String, Option<Outcome>)>,
}

fn comment_mark(syntax: Syntax) -> &'static str {
    if syntax == Syntax::Plai { ";" } else { "//" }
}

/// Reads an outcome as a case or a flag states it. `simpl` has only integers, functions and its errors. In
/// any other language, any text may be a value.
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
        let mut sentence = Vec::new();
        let mut expected = Vec::<(String, Option<Outcome>)>::new();
        // A Racket file has a `#lang` line ahead of its comments.
        let lines = source.lines().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with("#lang"));
        for (start, line) in lines {
            let Some(comment) = line.trim().strip_prefix(comment_mark(syntax)) else { break };
            let comment = comment.trim_start_matches([';', '/']).trim();
            let place = start..start + line.len();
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
                    // A bare `expect:` is about the language's plain rules, with no variant.
                    if all.is_empty() {
                        all.push(language.variants.base_name.as_str());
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

    /// The text of the case's file, which `parse` reads back.
    pub fn to_text(&self, syntax: Syntax, language: &Language) -> String {
        // A sentence must not be read back as a header line.
        let start = self.sentence.trim_start().to_lowercase();
        let dash = if start.starts_with("expect") || start.starts_with("format") { "- " } else { "" };
        let mut header =
            vec!["format: 1".to_owned(), format!("{dash}{}", self.sentence.replace(['\n', '\r'], " "))];
        for (rules, outcome) in &self.expected {
            let rules = if rules == language.variants.base_name.as_str() {
                String::new()
            } else {
                format!(" {rules}")
            };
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
        let Some((_, Some(stated))) = self.expected.iter().find(|(rules_name, _)| *rules_name == name) else {
            return Ok(());
        };
        let given = match rules.run(&self.program, &Limits::DEFAULT) {
            Ok(run) if CaseFormat::of(rules.language()).is_stated(&run.outcome, stated) => return Ok(()),
            Ok(run) => run.outcome.to_string(),
            // The rules have reached a limit or do not cover the program, so they contradict nothing.
            Err(Halt::Limit(..) | Halt::Unclaimed(_)) => return Ok(()),
            Err(stuck) => stuck.to_string(),
        };
        Err(Error::new(format!(
            "the case `{}` expects {}, but the rules `{name}` give {}",
            self.name,
            inline(&stated.to_string(), 200),
            inline(&given, 200)
        )))
    }
}
