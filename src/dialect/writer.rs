//! Writes programs for one target: in its dialect, and with the names that it takes.
//!
//! A dialect writes in one of three ways. With a `base_syntax`, its templates are laid over a language's own
//! syntax. A `native` dialect is one of the core's four syntaxes, which have writers in Rust. Any other writes the
//! core from templates, as one expression (style 0) or with statements or declarations (style 1).

use std::path::Path;

use bigstep_spec::binding::{free_variables, respell_unless};
use bigstep_spec::concrete::{Annotations, Layout, Template, TemplateWriter};
use bigstep_spec::{Error, Expr, Features, Language, Name, Syntax};
use rustc_hash::FxHashSet;

use super::definition::{Dialect, Style};
use super::statements;
use crate::bounds::{Bounds, NameClass};
use crate::settings::Capabilities;

/// A dialect, with the names that one target takes. Any other name in a program is replaced.
#[derive(Clone)]
pub(crate) struct Writer {
    pub dialect: Dialect,
    /// The form of name that the target takes, such as one letter only. `None` if every name is sent as it is.
    names: Option<NameClass>,
    /// The words that cannot name a variable: those in the templates, and those that the bounds list.
    reserved: FxHashSet<String>,
    /// Whether the target predefines more names than `reserved` lists.
    library: bool,
}

impl Writer {
    /// `bounds` are the target's, laid over the dialect's own.
    pub fn new(dialect: Dialect, bounds: &Bounds) -> Writer {
        let templates = [&dialect.expressions, &dialect.alternatives, &dialect.statements];
        let words = templates.into_iter().flat_map(|table| table.values()).flat_map(Template::words);
        let reserved: FxHashSet<String> = words.chain(bounds.reserved.iter().cloned()).collect();
        let library = bounds.library == Some(true);
        // A generated program avoids the keywords of its own language, but not those of a dialect of the core.
        let may_clash =
            !bounds.reserved.is_empty() || (dialect.base_syntax().is_none() && !reserved.is_empty());
        let names = bounds.names.or((may_clash || library).then_some(NameClass::Any));
        Writer { dialect, names, reserved, library }
    }

    pub fn of_syntax(syntax: Syntax, language: &'static Language) -> Writer {
        Writer::new(Dialect::of_syntax(syntax, language), &Bounds::default())
    }

    /// The writer for the syntax, built-in dialect or dialect file called `name`, with that dialect's own bounds.
    /// With no `name`, it is the language's usual one.
    pub fn named(name: Option<&str>, language: &'static Language) -> Result<Writer, Error> {
        let dialect = name.map_or_else(
            || Dialect::usual(language, "simpl"),
            |name| Dialect::load(name, Path::new(""), language),
        )?;
        Ok(Writer::new(dialect.clone(), &dialect.bounds))
    }

    /// Keeps to `names` from now on, unless an earlier class is narrower. The classes are ordered from the fewest
    /// names to the most.
    pub fn narrow(&mut self, names: NameClass) {
        self.names = Some(self.names.map_or(names, |earlier| earlier.min(names)));
    }

    /// A writer that puts brackets around every operand, if this one relies on precedence.
    pub fn bracketed(&self) -> Option<Writer> {
        let mut dialect = match self.dialect.native {
            Some(Syntax::Simpl) => self.dialect.as_templates(Syntax::Simpl).ok()?,
            _ => self.dialect.precedence.is_some().then(|| self.dialect.clone())?,
        };
        // `true` asks for brackets everywhere. A program's original text lacks those, so it is no longer sent.
        dialect.apply_precedence(true);
        dialect.keeps_source = false;
        Some(Writer { dialect, ..self.clone() })
    }

    fn allows(&self, name: &str) -> bool {
        self.names.is_none_or(|names| names.allow(name)) && !self.reserved.contains(name)
    }

    /// `program` with the names that the target gets. `None` if they run out.
    pub fn respelled(&self, program: &Expr) -> Option<Expr> {
        let Some(names) = self.names else { return Some(program.clone()) };
        // A long name that the program leaves free could mean something in the language's library.
        let free = if self.library { free_variables(program) } else { Vec::new() };
        let is_free = |name: &str| {
            name.len() > 1 && free.iter().copied().map(Name::as_str).any(|unbound| unbound == name)
        };
        let respelled =
            respell_unless(program, |name| self.allows(name) && !is_free(name), |name| names.stand_ins(name));
        // A name can show in what a program prints, so such a program is sent with its names or not at all.
        respelled.filter(|respelled| !self.dialect.language().prints || respelled == program)
    }

    /// The text of `program`. `None` if a template is missing, or the names run out.
    pub fn write(&self, program: &Expr, style: Style) -> Option<String> {
        let program = self.respelled(program)?;
        if let Some(concrete) = self.dialect.base_syntax() {
            return concrete.write_by(
                &self.dialect.expressions,
                self.dialect.keeps_source,
                &self.dialect.annotations(&program),
                &program,
            );
        }
        match self.dialect.native {
            // `Features::ALL` holds the core's features only. These two syntaxes cannot write a declared construct.
            Some(Syntax::Plai | Syntax::Abt) if !Features::ALL.allows(program.features()) => None,
            Some(syntax) => Some(syntax.write(&program)),
            None if style > 0 && !self.dialect.statements.is_empty() => self.flattener().program(&program),
            None => self.as_expression(&program, style > 0),
        }
    }

    /// As `write`, with the reason if it cannot.
    pub fn write_or_explain(&self, program: &Expr, style: Style) -> Result<String, Error> {
        let name = &self.dialect.name;
        let writable = |capabilities: Capabilities| {
            capabilities.writable.beyond(if style == 0 {
                capabilities.statements_only
            } else {
                Features::NONE
            })
        };
        let why = || match program.features().beyond(writable(self.dialect.capabilities())) {
            _ if style >= self.dialect.styles().len() => "has no statements".to_owned(),
            lacking if lacking.is_empty() => {
                "runs out of names, of templates, or of the 16 MB that a program may take".into()
            }
            lacking => format!("has no `{lacking}`"),
        };
        let text = if style < self.dialect.styles().len() { self.write(program, style) } else { None };
        text.ok_or_else(|| Error::new(format!("`{name}` {}", why())))
    }

    /// `program` in the first style that can write it.
    pub fn write_somehow(&self, program: &Expr) -> Option<(String, Style)> {
        (0..self.dialect.styles().len()).find_map(|style| Some((self.write(program, style)?, style)))
    }

    /// `program` as one nested expression. With `prefers_alternatives`, the dialect's `[alternatives]` come first.
    fn as_expression(&self, program: &Expr, prefers_alternatives: bool) -> Option<String> {
        let alternatives = prefers_alternatives.then_some(&self.dialect.alternatives);
        let types = self.dialect.annotations(program);
        Some(
            TemplateWriter::for_dialect(&self.dialect.expressions, alternatives, &types, program)
                .phrase(program)?
                .text,
        )
    }

    fn flattener(&self) -> statements::Flattener<'_> {
        let names = self.names.unwrap_or(NameClass::Any);
        statements::Flattener::new(&self.dialect, names, Box::new(|name| self.allows(name)))
    }

    /// `program` for a person to read. Nobody reads `json`, which is shown as `simpl`.
    pub fn show(&self, program: &Expr, style: Style) -> String {
        let written =
            if self.dialect.native == Some(Syntax::Json) { None } else { self.write(program, style) };
        written.unwrap_or_else(|| {
            self.dialect.language().store(self.respelled(program).as_ref().unwrap_or(program))
        })
    }

    /// A part of a program that is respelled already, on one line, for a derivation.
    pub fn show_part(&self, part: &Expr, style: Style) -> String {
        let as_statements =
            || if self.dialect.statements.is_empty() { None } else { self.flattener().fragment(part) };
        if let Some(concrete) = self.dialect.base_syntax() {
            // A part has no type by itself, and is written from the templates and never as its original text (`false`).
            let by = |templates| concrete.write_by(templates, false, &Annotations::default(), part);
            let text = by(&self.dialect.expressions)
                .or_else(|| by(&concrete.templates))
                .unwrap_or_else(|| part.to_string());
            let separator = if concrete.lexicon.layout == Layout::Indented { " ↵ " } else { " " };
            return text.lines().map(str::trim).collect::<Vec<_>>().join(separator);
        }
        let text = match self.dialect.native {
            Some(Syntax::Json) => None,
            Some(syntax) => Some(syntax.write(part)),
            None if style > 0 => as_statements().or_else(|| self.as_expression(part, true)),
            None => self.as_expression(part, false).or_else(as_statements),
        };
        text.map_or_else(
            || part.to_string(),
            |text| text.lines().map(str::trim).collect::<Vec<_>>().join(" ↵ "),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn temporaries_keep_to_the_names_of_the_target() {
        let bounds = Bounds { names: Some(NameClass::Letters), ..Bounds::default() };
        let writer = Writer::new(Dialect::load("python", Path::new(""), Language::core()).unwrap(), &bounds);
        let program = "let x = 1 in x + let x = 2 in (fun y => y)(x) end end".parse().unwrap();
        let text = writer.write(&program, 1).unwrap();
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        assert!(
            words.all(|word| word.parse::<u8>().is_ok() || word.bytes().all(|b| b.is_ascii_lowercase())),
            "{text}"
        );
    }
}
