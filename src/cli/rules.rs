//! `rules`: prints rules from their files.

use bigstep_spec::derivation::latex_document;
use bigstep_spec::rules::Rule;
use bigstep_spec::text::printable;
use bigstep_spec::{Error, Language, Rules};
use clap::{Args, ValueEnum};

use super::options::LanguageFlag;
use super::terminal::say;

/// What `--rules` calls the typing rules.
const TYPING: &str = "typing";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Latex,
}

#[derive(Args)]
pub(super) struct Print {
    /// One rule, such as E-Apply; a variant or mistake, to print its file; or a helper, to print its rules
    name: Option<String>,
    /// Variants and rule files to lay over the language's rules, or `typing`
    #[arg(long, value_name = "NAME|FILE,…")]
    rules: Vec<String>,
    #[arg(long, default_value = "text")]
    format: Format,
    /// List the built-in variants and mistakes
    #[arg(long, conflicts_with_all = ["name", "rules"])]
    list: bool,
    #[command(flatten)]
    language: LanguageFlag,
}

impl Print {
    pub fn run(self) -> Result<(), Error> {
        let language = self.language.open_unfinished()?;
        if self.list {
            return say(&printable(&list(language, self.format)?)).map(drop);
        }
        let name = self.name.as_deref();
        let wants_typing = self.rules == [TYPING] || name == Some(TYPING);
        // `typing` is no variant, so the empty list chooses the language's own rules.
        let rules =
            Rules::chosen(language, &if wants_typing { String::new() } else { self.rules.join(",") })?;
        let typing = rules.typing().rules().iter().map(|typing_rule| &typing_rule.rule);
        let is_named = |rule: &&Rule| name.is_some_and(|name| rule.name.eq_ignore_ascii_case(name));
        // `base_name` is what the language calls its rules with no variant, such as `lexical`.
        let names_whole_set = |name: &str| name == TYPING || name == language.variants.base_name.as_str();
        let text = if let Some(rule) = rules.iter().chain(typing.clone()).find(is_named) {
            self.print([rule].into_iter())
        } else if let Some(name) = name.filter(|name| !names_whole_set(name)) {
            self.print_file_or_form(name, language, &rules)?
        } else if wants_typing || !language.is_run {
            self.print(typing)
        } else {
            self.print(rules.iter())
        };
        say(&printable(&text)).map(drop)
    }

    /// The variant or mistake `name`, or else those of `rules` that are for the construct or helper `name`.
    fn print_file_or_form(&self, name: &str, language: &Language, rules: &Rules) -> Result<String, Error> {
        let of_form = || rules.iter().filter(|rule| rule.form() == name);
        match language.variants.open(name) {
            Ok(file) if self.format == Format::Text => Ok(file.text().to_owned()),
            Ok(file) => Ok(self.print(file.rules.iter())),
            Err(_) if of_form().next().is_some() => Ok(self.print(of_form())),
            // A name with a dot was meant as a path.
            Err(error) if name.contains('.') => Err(error),
            Err(_) => Err(Error::unknown("rule", name, rules.iter().map(|rule| &rule.name))),
        }
    }

    fn print<'r>(&self, rules: impl Iterator<Item = &'r Rule>) -> String {
        let one = match self.format {
            Format::Text => Rule::to_text,
            Format::Markdown => Rule::to_markdown,
            Format::Latex => Rule::to_latex,
        };
        let body = rules.map(one).collect::<Vec<_>>().join("\n");
        if self.format == Format::Latex { latex_document(&body) } else { body }
    }
}

/// The tables of `--list`: each built-in variant and mistake of `language`, with what it does.
fn list(language: &Language, format: Format) -> Result<String, Error> {
    let designs: Vec<String> = [language.variants.base_name.as_str().to_owned()]
        .into_iter()
        .chain(language.variants.designs.clone())
        .collect();
    let mut out = String::new();
    for (title, names) in [("Variant", designs), ("Mistake", language.variants.mistakes())] {
        out += &if format == Format::Markdown {
            format!("| {title} | What happens |\n|---|---|\n")
        } else {
            format!("{title}s\n")
        };
        for name in names {
            // The base rules may have no file of their own, and the language's own sentence then describes them.
            let says = &language.variants.open(&name).map_or(language.says.clone(), |file| file.says.clone());
            out += &if format == Format::Markdown {
                format!("| `{name}` | {says} |\n")
            } else {
                format!("  {name:33} {says}\n")
            };
        }
        out.push('\n');
    }
    Ok(out.trim_end().to_owned() + "\n")
}
