//! `rules`: prints rules from their files.

use bigstep_spec::derivation::latex_document;
use bigstep_spec::rules::{Rule, RuleFile, base, designs, mistakes};
use bigstep_spec::text::printable;
use bigstep_spec::{Error, Rules, types};
use clap::{Args, ValueEnum};

use super::terminal::say;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Latex,
}

#[derive(Args)]
pub(super) struct Print {
    /// One rule, such as E-Apply; or a variant or mistake, to print its file
    name: Option<String>,
    /// Variants and rule files to lay over `lexical`, or `typing`
    #[arg(long, value_name = "NAME|FILE,…")]
    rules: Vec<String>,
    #[arg(long, default_value = "text")]
    format: Format,
    /// List the built-in variants and mistakes
    #[arg(long, conflicts_with_all = ["name", "rules"])]
    list: bool,
}

impl Print {
    pub fn run(self) -> Result<(), Error> {
        if self.list {
            return say(&list(self.format)?).map(drop);
        }
        let typing = self.rules == [types::rules().name()]
            || self
                .name
                .as_ref()
                .is_some_and(|name| self.rules.is_empty() && types::rules().find(name).is_ok());
        let own = if typing { None } else { Some(Rules::named(&self.rules.join(","))?) };
        let rules = own.as_ref().unwrap_or_else(|| types::rules());
        let text = match self.name.as_deref().map(|name| (name, rules.find(name))) {
            None => self.print(rules.iter()),
            Some((_, Ok(rule))) => self.print([rule].into_iter()),
            Some((name, Err(unknown))) => match RuleFile::load(name)
                .map_err(|error| if name.contains('.') { error } else { unknown })?
            {
                file if self.format == Format::Text => file.text().to_owned(),
                file => self.print(file.rules.iter()),
            },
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

fn list(format: Format) -> Result<String, Error> {
    let designs: Vec<&str> = [&*base().name].into_iter().chain(designs()).collect();
    let mut out = String::new();
    for (title, names) in [("Variant", designs), ("Mistake", mistakes())] {
        out += &if format == Format::Markdown {
            format!("| {title} | What happens |\n|---|---|\n")
        } else {
            format!("{title}s\n")
        };
        for name in names {
            let says = &RuleFile::load(name)?.says;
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
