//! Reads the layout of a rule file. Blank lines cut it into blocks. A block with a line of dashes is a rule,
//! with its comment above it. Any other line is a directive, which starts with a keyword.

use super::notation::{Declaration, Heading, Mark, Purpose, Role, Rule, RuleFile, Span, TermKind};
use super::tokens::Tokens;
use crate::text::{Source, check_version};
use crate::{Error, Name};

/// These are directives wherever they stand.
#[rustfmt::skip]
const DIRECTIVES: [&str; 10] =
    ["format", "says", "look", "extends", "remove", "without", "literals", "data", "form", "helper"];

/// These are directives only in a block with no rule, since a premise may start with such a word.
const LONE_DIRECTIVES: [&str; 3] = ["purpose", "mark", "renamed"];
/// The directives of format 2. Like the headings, they count only in a block with no rule.
const NEWER_DIRECTIVES: [&str; 5] = ["value", "signal", "type", "errors", "static"];
#[rustfmt::skip]
const HEADINGS: [(&str, Heading); 16] = [
    ("sort", Heading::Sort), ("feature", Heading::Feature), ("syntax", Heading::Syntax), ("probe", Heading::Probe),
    ("idiom", Heading::Idiom), ("make", Heading::Make), ("use", Heading::Use), ("draw", Heading::Draw),
    ("sign", Heading::Sign), ("spelling", Heading::Spelling), ("failure", Heading::Failure), ("pack", Heading::Pack),
    ("printer", Heading::Printer), ("sample", Heading::Sample), ("measure", Heading::Measure), ("enlarge", Heading::Enlarge),
];
const NEWEST_FORMAT: u64 = 3;

/// The byte offset at which a line's text starts, and that text without its indentation.
type Line<'s> = (usize, &'s str);

fn span(line: &Line) -> Span {
    line.0..line.0 + line.1.len()
}

/// The entry of `all` called `name`. `what` says in an error what kind of word was expected.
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
            types: Vec::new(),
            errors: Vec::new(),
            static_errors: Vec::new(),
            headings: Vec::new(),
            marks: Vec::new(),
            literal_bits: None,
            extends: Vec::new(),
            renamed: Vec::new(),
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

    /// Whether `line`, which starts with `word` and stands in the block of a rule, can only be a directive.
    /// No premise has a second word right after its first, but for a relation such as `in`.
    fn is_stray(&self, word: &str, line: &str) -> bool {
        let is_known =
            HEADINGS.iter().any(|(keyword, _)| *keyword == word) || NEWER_DIRECTIVES.contains(&word);
        let second = line.split_whitespace().nth(1).unwrap_or("");
        self.format > 1
            && is_known
            && second.starts_with(|c: char| c.is_alphanumeric() || c == '@')
            && !["is", "in", "not"].contains(&second)
    }

    /// Reads one directive, whose first word is `word`.
    fn directive(&mut self, word: &str, line: &Line) -> Result<(), Error> {
        let rest = line.1[word.len()..].trim();
        let heading = HEADINGS.iter().find(|(keyword, _)| *keyword == word);
        // The first format that has this directive.
        let since = match word {
            "printer" | "renamed" | "sample" | "measure" | "enlarge" => 3,
            _ if heading.is_some() || NEWER_DIRECTIVES.contains(&word) => 2,
            _ => 1,
        };
        if self.format < since {
            return Err(self
                .source
                .error(span(line), format!("`{word}` needs the line `format {since}` before it")));
        }
        // A heading starts a line of a construct file. The rest is read later, when the language is built.
        if let Some((_, heading)) = heading {
            self.headings.push((*heading, span(line).end - rest.len()..span(line).end));
            return Ok(());
        }
        match word {
            "data" | "type" => self.declare(word, Role::Data, line),
            "value" => self.declare(word, Role::Value, line),
            "signal" => self.declare(word, Role::Signal, line),
            "form" => self.declare(word, Role::Form, line),
            "helper" => self.declare(word, Role::Helper, line),
            _ => self.setting(word, rest, span(line)).map_err(|error| error.at(&self.source, span(line))),
        }
    }

    /// Reads a directive that declares no constructor. `rest` follows its first word, and `place` is its line.
    fn setting(&mut self, word: &str, rest: &str, place: Span) -> Result<(), Error> {
        let number = || rest.parse::<u32>().map_err(|_| Error::new(format!("`{word}` takes a number")));
        let names = rest.split(',').map(str::trim);
        let placed = |name: &str| (name.to_owned(), place.clone());
        match word {
            "format" => {
                check_version(number()?.into(), NEWEST_FORMAT)?;
                self.format = number()?;
            }
            "errors" => self.errors.extend(names.map(Name::new)),
            "static" => self.static_errors.extend(names.map(Name::new)),
            "literals" => self.literal_bits = Some(number()?),
            "says" => self.says = rest.to_owned(),
            "look" => self.look = Some(rest.to_owned()),
            "extends" => self.extends.extend(names.map(placed)),
            "remove" => self.removes.extend(names.map(placed)),
            "without" => self.without.extend(names.map(placed)),
            "purpose" => {
                for name in names {
                    self.purposes.push(named("purpose", name, &Purpose::NAMED)?);
                }
            }
            "mark" => self.mark(rest, place)?,
            "renamed" => {
                let (old, new) =
                    rest.split_once(':').ok_or_else(|| Error::new("expected `renamed OLD: NEW`"))?;
                self.renamed.push((old.trim().to_owned(), new.trim().to_owned()));
            }
            _ => {
                let known = DIRECTIVES
                    .into_iter()
                    .chain(LONE_DIRECTIVES)
                    .chain(NEWER_DIRECTIVES)
                    .chain(HEADINGS.map(|(keyword, _)| keyword));
                return Err(Error::unknown("directive", word, known)
                    .within("this is no rule, as it has no line of dashes"));
            }
        }
        Ok(())
    }

    /// Reads `MARK: form, …`. From format 2 on, a mark with no forms is for all the forms and helpers that the
    /// file has declared so far.
    fn mark(&mut self, text: &str, place: Span) -> Result<(), Error> {
        let (mark, forms) = text.split_once(':').unwrap_or((text, ""));
        let mark = named("mark", mark.trim(), &Mark::NAMED)?;
        let mut forms: Vec<&str> = forms.split(',').map(str::trim).collect();
        if self.format > 1 && forms == [""] {
            let judged = self.declarations.iter().filter(|declaration| declaration.role.is_judged());
            forms = judged.map(|declaration| declaration.name.as_str()).collect();
        }
        self.marks.extend(forms.into_iter().map(|form| (mark, form.to_owned(), place.clone())));
        Ok(())
    }

    /// Reads a list of constructors with their parts, such as `data thunk(e, env), unset`.
    fn declare(&mut self, word: &str, role: Role, line: &Line) -> Result<(), Error> {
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
            let declaration = Declaration {
                role,
                name,
                arity: parts.len(),
                parts,
                format: self.notation(),
                span: term.span,
            };
            if word == "type" { &mut self.types } else { &mut self.declarations }.push(declaration);
        }
        Ok(())
    }

    /// Reads the `lines` of one rule: its premises, the line of dashes with its name, and its conclusion.
    fn rule(&mut self, sentence: String, lines: &[Line]) -> Result<(), Error> {
        let is_bar = |line: &Line| line.1.starts_with("---");
        let at = lines.iter().position(is_bar).unwrap_or_default();
        let above = &lines[..at];
        let bar = &lines[at];
        let below = &lines[at + 1..];
        let fail = |line: &Line, message: &str| Err(self.source.error(span(line), message));
        let label = bar.1.trim_start_matches('-').trim();
        let name = label.strip_prefix("replaces ").map_or(label, str::trim_start);
        // The bar in the rule's text leaves out `replaces`, which would only puzzle the reader of a report.
        let plain_bar = format!("{}{name}", &bar.1[..bar.1.len() - label.len()]);
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)) {
            return fail(bar, "a rule needs a name of one word after its line");
        } else if self.rules.iter().any(|rule| rule.name == name) {
            return fail(bar, &format!("this file has a rule `{name}` already"));
        } else if let Some(second) = below.iter().find(|line| is_bar(line)) {
            return fail(second, "a blank line must stand between two rules");
        } else if below.is_empty() {
            return fail(bar, "a rule needs a conclusion under its line");
        }
        let tokens = |lines: &[Line]| {
            Tokens::new(&self.source, self.format, &lines.iter().map(span).collect::<Vec<_>>())
        };
        let premises = tokens(above)?.premises()?;
        let conclusion = tokens(below)?.conclusion()?;
        let rule = Rule {
            // From format 2 on, a conclusion with `:` in place of `=>` makes a typing rule.
            is_typing: self.format > 1 && conclusion.arrow == ":",
            name: name.to_owned(),
            sentence,
            replaces: name != label,
            text: lines
                .iter()
                .map(|line| if line == bar { &plain_bar } else { line.1 })
                .collect::<Vec<_>>()
                .join("\n"),
            name_span: span(bar).end - name.len()..span(bar).end,
            premises,
            conclusion,
        };
        self.rules.push(rule);
        Ok(())
    }
}
