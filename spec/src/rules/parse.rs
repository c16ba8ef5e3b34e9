//! Reads the layout of a rule file: directives, comments, and rules between blank lines.

use super::notation::{Declaration, Mark, Purpose, Role, Rule, RuleFile, Span, TermKind};
use super::tokens::Tokens;
use crate::text::{Source, check_format};
use crate::{Error, Feature};

#[rustfmt::skip]
const DIRECTIVES: [&str; 10] =
    ["format", "says", "look", "extends", "remove", "without", "literals", "data", "form", "helper"];

/// These count only in a block with no rule, since a premise may start with such a word.
const LONE_DIRECTIVES: [&str; 3] = ["purpose", "designs", "mark"];

/// A line without its indentation, after the place where it starts.
type Line<'s> = (usize, &'s str);

fn span(line: &Line) -> Span {
    line.0..line.0 + line.1.len()
}

fn named<T: Copy>(what: &str, name: &str, all: &[(&str, T)]) -> Result<T, Error> {
    let found = all.iter().find(|(own, _)| *own == name).map(|(_, found)| *found);
    found.ok_or_else(|| Error::unknown(what, name, all.iter().map(|(own, _)| own)))
}

impl RuleFile {
    pub fn parse(name: &str, source: &Source) -> Result<RuleFile, Error> {
        let mut file = RuleFile {
            name: name.to_owned(),
            says: String::new(),
            look: None,
            rules: Vec::new(),
            without: Vec::new(),
            purposes: Vec::new(),
            designs: Vec::new(),
            marks: Vec::new(),
            literal_bits: None,
            extends: Vec::new(),
            removes: Vec::new(),
            declarations: Vec::new(),
            source: source.clone(),
        };
        let trimmed =
            source.lines().map(|(at, line)| (at + line.len() - line.trim_start().len(), line.trim()));
        for block in trimmed.collect::<Vec<Line>>().split(|(_, line)| line.is_empty()) {
            let has_rule = block.iter().any(|(_, line)| line.starts_with("---"));
            let (mut comments, mut rule_lines) = (Vec::new(), Vec::new());
            for line in block {
                let word = line.1.split_whitespace().next().unwrap_or_default();
                match line.1.strip_prefix('#') {
                    Some(comment) => comments.push(comment.trim()),
                    None if has_rule && !DIRECTIVES.contains(&word) => rule_lines.push(*line),
                    None => file.directive(word, line)?,
                }
            }
            if has_rule {
                file.rule(comments.join(" "), &rule_lines)?;
            }
        }
        if file.rules.is_empty() && file.removes.is_empty() && file.extends.is_empty() {
            return Err(Error::new(format!("{} holds no rule", source.name())));
        }
        Ok(file)
    }

    fn directive(&mut self, word: &str, line: &Line) -> Result<(), Error> {
        let rest = line.1[word.len()..].trim();
        let here = |error: Error| error.at(&self.source, span(line));
        let number = || rest.parse::<u32>().map_err(|_| here(Error::new(format!("`{word}` takes a number"))));
        let names = rest.split(',').map(|name| (name.trim().to_owned(), span(line)));
        let role = match word {
            "data" => Role::Data,
            "form" => Role::Form,
            "helper" => Role::Helper,
            _ => {
                match word {
                    "format" => check_format(number()?.into()).map_err(here)?,
                    "literals" => self.literal_bits = Some(number()?),
                    "says" => self.says = rest.to_owned(),
                    "look" => self.look = Some(rest.to_owned()),
                    "extends" => self.extends.extend(names),
                    "remove" => self.removes.extend(names),
                    "designs" => self.designs.extend(names.map(|(name, _)| name)),
                    "purpose" => {
                        for (name, _) in names {
                            self.purposes.push(named("purpose", &name, &Purpose::NAMED).map_err(here)?);
                        }
                    }
                    "mark" => {
                        let (mark, forms) = rest.split_once(':').unwrap_or((rest, ""));
                        let mark = named("mark", mark.trim(), &Mark::NAMED).map_err(here)?;
                        self.marks
                            .extend(forms.split(',').map(|form| (mark, form.trim().to_owned(), span(line))));
                    }
                    "without" => {
                        for name in rest.split(',') {
                            self.without.push(Feature::named(name).map_err(here)?);
                        }
                    }
                    _ => {
                        let unknown =
                            Error::unknown("directive", word, DIRECTIVES.iter().chain(&LONE_DIRECTIVES));
                        return Err(here(unknown.within("this is no rule, as it has no line of dashes")));
                    }
                }
                return Ok(());
            }
        };
        let rest = line.0 + word.len()..span(line).end;
        for term in Tokens::new(&self.source, &[rest])?.terms()? {
            let (name, arity) = match term.kind {
                TermKind::Apply(name, parts) => (name, parts.len()),
                TermKind::Word(name) => (name, 0),
                _ => {
                    return Err(self
                        .source
                        .error(term.span, "expected a name and its parts, like `thunk(e, env)`"));
                }
            };
            self.declarations.push(Declaration { role, name, arity, span: term.span });
        }
        Ok(())
    }

    fn rule(&mut self, sentence: String, lines: &[Line]) -> Result<(), Error> {
        let is_bar = |line: &Line| line.1.starts_with("---");
        let at = lines.iter().position(is_bar).unwrap_or_default();
        let (above, bar, below) = (&lines[..at], &lines[at], &lines[at + 1..]);
        let fail = |line: &Line, message: &str| Err(self.source.error(span(line), message));
        let name = bar.1.trim_start_matches('-').trim();
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)) {
            return fail(bar, "a rule needs a name of one word after its line");
        } else if self.rules.iter().any(|rule| rule.name == name) {
            return fail(bar, &format!("this file has a rule `{name}` already"));
        } else if let Some(second) = below.iter().find(|line| is_bar(line)) {
            return fail(second, "a blank line must stand between two rules");
        } else if below.is_empty() {
            return fail(bar, "a rule needs a conclusion under its line");
        }
        let tokens = |lines: &[Line]| Tokens::new(&self.source, &lines.iter().map(span).collect::<Vec<_>>());
        let rule = Rule {
            name: name.to_owned(),
            sentence,
            text: lines.iter().map(|line| line.1).collect::<Vec<_>>().join("\n"),
            name_span: span(bar).end - name.len()..span(bar).end,
            premises: tokens(above)?.premises()?,
            conclusion: tokens(below)?.conclusion()?,
        };
        self.rules.push(rule);
        Ok(())
    }
}
