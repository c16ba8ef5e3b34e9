//! The templates of one dialect, and the file that they make around programs.

use std::sync::Arc;

use bigstep_spec::concrete::{Annotations, Concrete, Precedence, Row, Template, Templates, TypeNotation};
use bigstep_spec::{Expr, Language, Syntax};

use crate::bounds::Bounds;

/// One of a dialect's two ways to write a program of the core. Style 0 is one nested expression. Style 1 uses
/// the declarations and statements of the target's language, where the dialect has templates for those.
pub(crate) type Style = usize;

/// How programs are written for a target. The fields with templates are the tables of a dialect file, which
/// `docs/dialects.md` describes.
#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub name: String,
    pub extension: String,
    pub bounds: Bounds,
    /// One of the core's four syntaxes, which has a writer in Rust and needs no templates.
    pub native: Option<Syntax>,
    /// The language whose constructs it may have templates for. `None` means `simpl`.
    pub(super) language: Option<&'static Language>,
    pub(super) expressions: Templates,
    /// The keys of the expression templates that a file has taken away, by giving an empty template. That is
    /// a sign that the target may lack those features.
    pub(super) removed: Vec<&'static str>,
    /// Templates that style 1 uses in place of those for expressions, where there are no statements.
    pub(super) alternatives: Templates,
    pub(super) statements: Templates,
    /// What stands before, around and after the programs in a file.
    pub(super) wrapper: Templates,
    /// How each type is written.
    pub types: TypeNotation,
    pub(super) precedence: Option<Arc<Precedence>>,
    /// Whether its templates are the language's own, so that a program can be sent as its author wrote it.
    pub(super) keeps_source: bool,
}

/// `text` inside the template `item`, which makes one program print its answer, if there is such a template. Its hole
/// `$program` takes the text as it is, and `$quoted` takes it as a JSON string.
fn item(template: Option<&Template>, text: &str) -> String {
    let row =
        || Row::of([("program", text.to_owned()), ("quoted", serde_json::Value::from(text).to_string())]);
    template.and_then(|template| template.fill(&row())).unwrap_or_else(|| text.to_owned())
}

impl Dialect {
    /// The dialect for one of the core's syntaxes. A language that has a syntax of its own gets that one instead.
    pub fn of_syntax(syntax: Syntax, language: &'static Language) -> Dialect {
        if let Some(dialect) = Dialect::of_language(language) {
            return dialect;
        }
        let name = syntax.name();
        Dialect {
            native: Some(syntax),
            language: Some(language),
            types: language.type_notation.clone(),
            name: name.into(),
            extension: name.into(),
            ..Dialect::default()
        }
    }

    /// The syntax of `language`, if it has its own.
    pub(super) fn of_language(language: &'static Language) -> Option<Dialect> {
        let concrete = language.concrete.as_ref()?;
        let extension = &concrete.lexicon.extension;
        let limits = language.implementations.limits;
        Some(Dialect {
            // The name of the nearest built-in language: this one, or one that it extends.
            name: language.ancestors().next().unwrap_or(&language.name).into(),
            extension: if extension.is_empty() { "txt".into() } else { extension.clone() },
            language: Some(language),
            expressions: concrete.templates.clone(),
            precedence: Some(concrete.precedence.clone()),
            types: language.type_notation.clone(),
            keeps_source: true,
            bounds: Bounds { integers: limits.integers, any_order: limits.any_order, ..Bounds::default() },
            ..Dialect::default()
        })
    }

    /// The tokens and the layout that its templates go with, in a language with its own syntax. A dialect of the core
    /// has none, and has templates for the core's forms instead.
    pub fn base_syntax(&self) -> Option<&'static Concrete> {
        self.language().concrete.as_ref()
    }

    pub fn language(&self) -> &'static Language {
        self.language.unwrap_or_else(Language::core)
    }

    /// Gives each template for an expression its level of precedence. With `everywhere`, each part that has such a
    /// level gets brackets, whether or not it needs them.
    pub(super) fn apply_precedence(&mut self, everywhere: bool) {
        let Some(precedence) = &self.precedence else { return };
        for (key, template) in self.expressions.iter_mut().chain(&mut self.alternatives) {
            template.rank(key, precedence, everywhere);
        }
    }

    /// Whether some template writes a type.
    pub fn is_typed(&self) -> bool {
        self.expressions.values().chain(self.alternatives.values()).any(Template::is_typed)
    }

    /// The types that its templates need for `program`.
    pub(super) fn annotations(&self, program: &Expr) -> Annotations {
        match self.is_typed() {
            true => Annotations::of(&self.language().typing, &self.types, program),
            false => Annotations::default(),
        }
    }

    /// The names of its styles, in order.
    pub fn styles(&self) -> &'static [&'static str] {
        match (self.statements.is_empty(), self.alternatives.is_empty()) {
            (false, _) => &["expressions", "statements"],
            (_, false) => &["expressions", "declarations"],
            _ => &["expressions"],
        }
    }

    /// Whether its arithmetic is valid Racket (as in `plai`) or Python (as in `simpl`). If a driver's call
    /// forgot to quote the program, the host language would then work out the right answer by itself.
    pub fn looks_like_code(&self) -> bool {
        matches!(self.native, Some(Syntax::Plai | Syntax::Simpl))
    }

    pub fn has_wrapper(&self) -> bool {
        !self.wrapper.is_empty() || self.has_statement_item()
    }

    pub fn has_statement_item(&self) -> bool {
        self.statements.contains_key("item")
    }

    /// `text` as it is sent on a line, where there is no file to wrap. Statements still get their own `item`
    /// template.
    pub fn bare(&self, text: String, style: Style) -> String {
        match self.statements.get("item") {
            template @ Some(_) if style > 0 => item(template, &text),
            _ => text,
        }
    }

    /// `texts` in one file, inside the wrapper.
    pub fn wrap(&self, texts: &[&str], style: Style) -> String {
        let part = |key| {
            self.wrapper.get(key).and_then(|template| template.fill(&Row::default())).unwrap_or_default()
        };
        let for_statements = if style > 0 { self.statements.get("item") } else { None };
        let template = for_statements.or(self.wrapper.get("item"));
        let mut out = part("before");
        for text in texts {
            out.push_str(if out.is_empty() || out.ends_with('\n') { "" } else { "\n" });
            out += &item(template, text);
            out.push('\n');
        }
        out + &part("after")
    }
}
