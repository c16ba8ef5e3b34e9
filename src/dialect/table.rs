//! The templates of one dialect, and the file that they make around programs.

use std::sync::Arc;

use bigstep_spec::concrete::{Annotations, Concrete, Precedence, Row, Template, Templates};
use bigstep_spec::{Expr, Language, Syntax};

use crate::bounds::Bounds;

/// A way of writing a program: 0 for nested expressions, and 1 for the language's own declarations.
pub(crate) type Style = usize;

#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub name: String,
    pub extension: String,
    pub bounds: Bounds,
    /// A syntax with a writer of its own needs no templates.
    pub native: Option<Syntax>,
    /// The language whose constructs it may have templates for. `None` means the core.
    pub(super) language: Option<&'static Language>,
    pub(super) expressions: Templates,
    /// The keys of expression templates that were taken away.
    pub(super) removed: Vec<&'static str>,
    pub(super) alternatives: Templates,
    pub(super) statements: Templates,
    pub(super) wrapper: Templates,
    pub(super) types: Templates,
    pub(super) precedence: Option<Arc<Precedence>>,
    /// Whether its templates are the language's own, so that a program can be sent as its author wrote it.
    pub(super) is_native: bool,
}

/// The template for a construct with `count` bindings, parameters or arguments.
pub(super) fn choose<'t>(templates: &'t Templates, base: &str, count: usize) -> Option<&'t Template> {
    let special = |end: &str| templates.get(&*format!("{base}_{end}"));
    match count {
        1 => templates.get(base),
        0 if special("none").is_some() => special("none"),
        _ => special("many").or(templates.get(base)).filter(|template| template.is_plural()),
    }
}

fn item(template: Option<&Template>, text: &str) -> String {
    let row =
        || Row::of([("program", text.to_owned()), ("quoted", serde_json::Value::from(text).to_string())]);
    template.and_then(|template| template.fill(&row())).unwrap_or_else(|| text.to_owned())
}

impl Dialect {
    /// A language that has a syntax of its own is written in that one instead.
    pub fn of_syntax(syntax: Syntax, language: &'static Language) -> Dialect {
        if let Some(concrete) = &language.concrete {
            return Dialect::of_language(language, concrete);
        }
        let name = syntax.name();
        Dialect {
            native: Some(syntax),
            language: Some(language),
            name: name.into(),
            extension: name.into(),
            ..Dialect::default()
        }
    }

    /// The syntax of a language that has its own.
    pub(super) fn of_language(language: &'static Language, concrete: &Concrete) -> Dialect {
        Dialect {
            name: language.ancestors().next().unwrap_or(&language.name).into(),
            extension: if concrete.lexicon.extension.is_empty() {
                "txt".into()
            } else {
                concrete.lexicon.extension.clone()
            },
            language: Some(language),
            expressions: concrete.templates.clone(),
            precedence: Some(concrete.precedence.clone()),
            is_native: true,
            ..Dialect::default()
        }
    }

    pub fn language(&self) -> &'static Language {
        self.language.unwrap_or_else(Language::core)
    }

    /// Tells each template for an expression its level. With `everywhere`, each part with a level gets brackets.
    pub(super) fn apply_precedence(&mut self, everywhere: bool) {
        let Some(precedence) = &self.precedence else { return };
        for (key, template) in self.expressions.iter_mut().chain(&mut self.alternatives) {
            template.rank(key, precedence, everywhere);
        }
    }

    /// Whether some template writes a type.
    pub(super) fn is_typed(&self) -> bool {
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

    /// Whether Racket or Python could take its arithmetic for their own.
    pub fn looks_like_code(&self) -> bool {
        matches!(self.native, Some(Syntax::Plai | Syntax::Simpl))
    }

    pub fn has_wrapper(&self) -> bool {
        !self.wrapper.is_empty() || self.has_statement_item()
    }

    pub fn has_statement_item(&self) -> bool {
        self.statements.contains_key("item")
    }

    /// `text` as it is sent where there is no file to wrap. Statements keep an `item` of their own.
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
        let template = self.statements.get("item").filter(|_| style > 0).or(self.wrapper.get("item"));
        let mut out = part("before");
        for text in texts {
            out.push_str(if out.is_empty() || out.ends_with('\n') { "" } else { "\n" });
            out += &item(template, text);
            out.push('\n');
        }
        out + &part("after")
    }
}
