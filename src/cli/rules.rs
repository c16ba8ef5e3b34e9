//! `rules`: prints rules from their files.

use bigstep_spec::derivation::latex_document;
use bigstep_spec::rules::Rule;
use bigstep_spec::text::printable;
use bigstep_spec::{Error, Language, Rules};
use clap::{Args, ValueEnum};

use super::options::Named;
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
    language: Named,
}

impl Print {
    pub fn run(self) -> Result<(), Error> {
        let language = self.language.open()?;
        if self.list {
            return say(&printable(&list(language, self.format)?)).map(drop);
        }
        let typing = language.typing.rules().iter().map(|typing_rule| &typing_rule.rule);
        let name = self.name.as_deref();
        let wants_typing = self.rules == [TYPING] || name == Some(TYPING);
        let rules =
            Rules::chosen(language, &if wants_typing { String::new() } else { self.rules.join(",") })?;
        let named = rules
            .iter()
            .chain(typing.clone())
            .find(|rule| name.is_some_and(|name| rule.name.eq_ignore_ascii_case(name)));
        let text = match (named, name.filter(|name| *name != TYPING && *name != language.rules_name())) {
            (Some(rule), _) => self.print([rule].into_iter()),
            (_, None) if wants_typing => self.print(typing),
            (_, None) => self.print(rules.iter()),
            (_, Some(name)) => {
                let unknown = Error::unknown("rule", name, rules.iter().map(|rule| &rule.name));
                let of_form = || rules.iter().filter(|rule| rule.form() == name);
                match language.rule_file(name) {
                    Ok(file) if self.format == Format::Text => file.text().to_owned(),
                    Ok(file) => self.print(file.rules.iter()),
                    Err(_) if of_form().next().is_some() => self.print(of_form()),
                    Err(error) => return Err(if name.contains('.') { error } else { unknown }),
                }
            }
        };
        say(&printable(&text)).map(drop)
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

fn list(language: &Language, format: Format) -> Result<String, Error> {
    let designs: Vec<String> =
        [language.rules_name().to_owned()].into_iter().chain(language.designs.clone()).collect();
    let mut out = String::new();
    for (title, names) in [("Variant", designs), ("Mistake", language.mistakes())] {
        out += &if format == Format::Markdown {
            format!("| {title} | What happens |\n|---|---|\n")
        } else {
            format!("{title}s\n")
        };
        for name in names {
            let says = &language.rule_file(&name).map_or(language.says.clone(), |file| file.says.clone());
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
