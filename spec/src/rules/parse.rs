//! Reads the layout of a rule file: directives, comments, and rules between blank lines.

use super::notation::{Declaration, Heading, Mark, Purpose, Role, Rule, RuleFile, Span, TermKind};
use super::tokens::Tokens;
use crate::text::{Source, check_version};
use crate::{Error, Name};

#[rustfmt::skip]
const DIRECTIVES: [&str; 10] =
    ["format", "says", "look", "extends", "remove", "without", "literals", "data", "form", "helper"];

/// These count only in a block with no rule, since a premise may start with such a word.
const LONE_DIRECTIVES: [&str; 2] = ["purpose", "mark"];
/// Those of format 2, which count likewise.
const NEWER_DIRECTIVES: [&str; 5] = ["value", "signal", "type", "errors", "static"];
#[rustfmt::skip]
const HEADINGS: [(&str, Heading); 12] = [
    ("sort", Heading::Sort), ("feature", Heading::Feature), ("syntax", Heading::Syntax), ("probe", Heading::Probe),
    ("idiom", Heading::Idiom), ("make", Heading::Make), ("use", Heading::Use), ("draw", Heading::Draw),
    ("sign", Heading::Sign), ("spelling", Heading::Spelling), ("failure", Heading::Failure), ("pack", Heading::Pack),
];
const NEWEST_FORMAT: u64 = 2;

/// A line without its indentation, after the place where it starts.
type Line<'s> = (usize, &'s str);

fn span(line: &Line) -> Span {
    line.0..line.0 + line.1.len()
}

fn named<T: Copy>(what: &str, name: &str, all: &[(&str, T)]) -> Result<T, Error> {
    let found = all.iter().find(|(key, _)| *key == name).map(|(_, found)| *found);
    found.ok_or_else(|| Error::unknown(what, name, all.iter().map(|(key, _)| key)))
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
            format: 1,
            typing: Vec::new(),
            types: Vec::new(),
            errors: Vec::new(),
            static_errors: Vec::new(),
            headings: Vec::new(),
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
            let mut comments = Vec::new();
            let mut rule_lines = Vec::new();
            for line in block {
                let word = line.1.split_whitespace().next().unwrap_or_default();
                match line.1.strip_prefix('#') {
                    Some(comment) => comments.push(comment.trim()),
                    None if has_rule && file.is_stray(word, line.1) => {
                        return Err(source.error(
                            span(line),
                            format!("a blank line must stand between a `{word}` line and a rule"),
                        ));
                    }
                    None if has_rule && !DIRECTIVES.contains(&word) => rule_lines.push(*line),
                    None => file.directive(word, line)?,
                }
            }
            if has_rule {
                file.rule(comments.join(" "), &rule_lines)?;
            }
        }
        Ok(file)
    }

    /// Whether `line` can only be a directive, as no premise has a word after its first.
    fn is_stray(&self, word: &str, line: &str) -> bool {
        let is_known =
            HEADINGS.iter().any(|(keyword, _)| *keyword == word) || NEWER_DIRECTIVES.contains(&word);
        let second = line.split_whitespace().nth(1).unwrap_or("");
        self.format > 1
            && is_known
            && second.starts_with(|c: char| c.is_alphanumeric() || c == '@')
            && !["is", "in", "not"].contains(&second)
    }

    fn directive(&mut self, word: &str, line: &Line) -> Result<(), Error> {
        let rest = line.1[word.len()..].trim();
        let here = |error: Error| error.at(&self.source, span(line));
        let number = || rest.parse::<u32>().map_err(|_| here(Error::new(format!("`{word}` takes a number"))));
        let names = rest.split(',').map(|name| (name.trim().to_owned(), span(line)));
        let heading = HEADINGS.iter().find(|(keyword, _)| *keyword == word);
        if self.format < 2 && (heading.is_some() || NEWER_DIRECTIVES.contains(&word)) {
            return Err(here(Error::new(format!("`{word}` needs the line `format 2` before it"))));
        } else if let Some((_, heading)) = heading {
            self.headings.push((*heading, span(line).end - rest.len()..span(line).end));
            return Ok(());
        }
        let role = match word {
            "data" | "type" => Role::Data,
            "value" => Role::Value,
            "signal" => Role::Signal,
            "form" => Role::Form,
            "helper" => Role::Helper,
            _ => {
                match word {
                    "format" => {
                        self.format =
                            check_version(number()?.into(), NEWEST_FORMAT).map_err(here).and(number())?
                    }
                    "errors" => self.errors.extend(names.map(|(name, _)| Name::new(&name))),
                    "static" => self.static_errors.extend(names.map(|(name, _)| Name::new(&name))),
                    "literals" => self.literal_bits = Some(number()?),
                    "says" => self.says = rest.to_owned(),
                    "look" => self.look = Some(rest.to_owned()),
                    "extends" => self.extends.extend(names),
                    "remove" => self.removes.extend(names),
                    "purpose" => {
                        for (name, _) in names {
                            self.purposes.push(named("purpose", &name, &Purpose::NAMED).map_err(here)?);
                        }
                    }
                    "mark" => {
                        let (mark, forms) = rest.split_once(':').unwrap_or((rest, ""));
                        let mark = named("mark", mark.trim(), &Mark::NAMED).map_err(here)?;
                        let mut forms: Vec<&str> = forms.split(',').map(str::trim).collect();
                        if self.format > 1 && forms == [""] {
                            forms = self
                                .declarations
                                .iter()
                                .filter(|declaration| declaration.role.is_judged())
                                .map(|declaration| declaration.name.as_str())
                                .collect();
                        }
                        self.marks.extend(forms.into_iter().map(|form| (mark, form.to_owned(), span(line))));
                    }
                    "without" => self.without.extend(names),
                    _ => {
                        let known = DIRECTIVES
                            .into_iter()
                            .chain(LONE_DIRECTIVES)
                            .chain(NEWER_DIRECTIVES)
                            .chain(HEADINGS.map(|(keyword, _)| keyword));
                        let unknown = Error::unknown("directive", word, known);
                        return Err(here(unknown.within("this is no rule, as it has no line of dashes")));
                    }
                }
                return Ok(());
            }
        };
        let rest = line.0 + word.len()..span(line).end;
        for term in Tokens::new(&self.source, self.format, &[rest])?.terms()? {
            let (name, parts) = match term.kind {
                TermKind::Apply(name, parts) => (
                    name,
                    parts.iter().map(|part| self.source.text()[part.span.clone()].to_owned()).collect(),
                ),
                TermKind::Word(name) => (name, Vec::new()),
                _ => {
                    return Err(self
                        .source
                        .error(term.span, "expected a name and its parts, like `thunk(e, env)`"));
                }
            };
            let declaration =
                Declaration { role, name, arity: parts.len(), parts, format: self.format, span: term.span };
            if word == "type" { &mut self.types } else { &mut self.declarations }.push(declaration);
        }
        Ok(())
    }

    fn rule(&mut self, sentence: String, lines: &[Line]) -> Result<(), Error> {
        let is_bar = |line: &Line| line.1.starts_with("---");
        let at = lines.iter().position(is_bar).unwrap_or_default();
        let above = &lines[..at];
        let bar = &lines[at];
        let below = &lines[at + 1..];
        let fail = |line: &Line, message: &str| Err(self.source.error(span(line), message));
        let name = bar.1.trim_start_matches('-').trim();
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)) {
            return fail(bar, "a rule needs a name of one word after its line");
        } else if self.rules.iter().chain(&self.typing).any(|rule| rule.name == name) {
            return fail(bar, &format!("this file has a rule `{name}` already"));
        } else if let Some(second) = below.iter().find(|line| is_bar(line)) {
            return fail(second, "a blank line must stand between two rules");
        } else if below.is_empty() {
            return fail(bar, "a rule needs a conclusion under its line");
        }
        let tokens = |lines: &[Line]| {
            Tokens::new(&self.source, self.format, &lines.iter().map(span).collect::<Vec<_>>())
        };
        let rule = Rule {
            name: name.to_owned(),
            sentence,
            text: lines.iter().map(|line| line.1).collect::<Vec<_>>().join("\n"),
            name_span: span(bar).end - name.len()..span(bar).end,
            premises: tokens(above)?.premises()?,
            conclusion: tokens(below)?.conclusion()?,
        };
        if self.format > 1 && rule.conclusion.arrow == ":" { &mut self.typing } else { &mut self.rules }
            .push(rule);
        Ok(())
    }
}
