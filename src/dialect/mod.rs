//! Dialects: syntaxes that are only written, each from a file of templates.

mod expressions;
pub(crate) mod file;
mod statements;
mod template;

use std::collections::BTreeMap;

use bigstep_spec::binding::{free_variables, respell_unless};
use bigstep_spec::{Expr, Feature, Features, Name, Syntax};
use rustc_hash::FxHashSet;

use crate::bounds::{Bounds, Names};
use crate::target::Style;
use template::{Row, Template};

type Templates = BTreeMap<&'static str, Template>;

#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub name: String,
    pub extension: String,
    pub bounds: Bounds,
    /// A syntax with a writer of its own needs no templates.
    native: Option<Syntax>,
    expressions: Templates,
    alternatives: Templates,
    statements: Templates,
    wrapper: Templates,
}

impl Dialect {
    /// The features for which it has templates.
    pub fn features(&self) -> Features {
        let plural = |base: &str, count| expressions::choose(&self.expressions, base, count).is_some();
        let writes = |feature: &Feature| match feature {
            Feature::Fun => plural("fun", 1) && plural("call", 1),
            Feature::MultiArg => [0, 2].iter().all(|count| plural("fun", *count) && plural("call", *count)),
            Feature::MultiLet => plural("let", 2),
            Feature::MultiRec => plural("letrec", 2),
            other => self.expressions.contains_key(other.name()),
        };
        Feature::ALL
            .into_iter()
            .filter(|feature| self.native.is_none() && !writes(feature))
            .fold(Features::ALL, Features::disable)
    }

    /// Whether Racket or Python could take its arithmetic for their own.
    pub fn looks_like_code(&self) -> bool {
        matches!(self.native, Some(Syntax::Plai | Syntax::Simpl))
    }

    pub fn has_wrapper(&self) -> bool {
        !self.wrapper.is_empty()
    }

    /// `texts` in one file, inside the wrapper.
    pub fn wrap(&self, texts: &[&str], style: Style) -> String {
        let part = |key| {
            self.wrapper.get(key).and_then(|template| template.fill(&Row::default())).unwrap_or_default()
        };
        let item = self.statements.get("item").filter(|_| style > 0).or(self.wrapper.get("item"));
        let mut out = part("before");
        for text in texts {
            let row = || {
                Row::of([
                    ("program", (*text).to_owned()),
                    ("quoted", serde_json::Value::from(*text).to_string()),
                ])
            };
            out.push_str(if out.is_empty() || out.ends_with('\n') { "" } else { "\n" });
            out += &item.and_then(|item| item.fill(&row())).unwrap_or_else(|| (*text).to_owned());
            out.push('\n');
        }
        out + &part("after")
    }
}

/// A dialect, with the names that one target can take.
#[derive(Clone)]
pub(crate) struct Writer {
    pub dialect: Dialect,
    pub names: Option<Names>,
    reserved: FxHashSet<String>,
    library: bool,
}

impl Writer {
    /// `bounds` are the target's, laid over the dialect's own.
    pub fn new(dialect: Dialect, bounds: &Bounds) -> Writer {
        let templates = [&dialect.expressions, &dialect.alternatives, &dialect.statements];
        let words = templates.into_iter().flat_map(BTreeMap::values).flat_map(Template::words);
        let reserved: FxHashSet<String> = words.chain(bounds.reserved.iter().cloned()).collect();
        let library = bounds.library == Some(true);
        let names = bounds.names.or((!reserved.is_empty() || library).then_some(Names::Any));
        Writer { dialect, names, reserved, library }
    }

    /// For `simpl`, a writer that relies on no precedence.
    pub fn bracketed(&self) -> Option<Writer> {
        let templates = || Dialect::from_file("simpl", std::path::Path::new(""), 0).ok();
        Some(Writer {
            dialect: (self.dialect.native == Some(Syntax::Simpl)).then(templates)??,
            ..self.clone()
        })
    }

    /// How many styles it has. A `bare` program has to be an expression on one line.
    pub fn styles(&self, bare: bool) -> usize {
        let Dialect { statements, alternatives, .. } = &self.dialect;
        let fits = !bare || (!statements.contains_key("item") && statements.contains_key("separator"));
        1 + usize::from(if statements.is_empty() { !alternatives.is_empty() } else { fits })
    }

    /// `None` if the templates or the names do not reach.
    pub fn write(&self, program: &Expr, style: Style) -> Option<String> {
        let respelled = match self.names {
            None => program.clone(),
            Some(names) => {
                // A long name that the program leaves free could mean something in the language's library.
                let free = if self.library { free_variables(program) } else { Vec::new() };
                let is_free = |name: &str| {
                    name.len() > 1 && free.iter().copied().map(Name::as_str).any(|other| other == name)
                };
                let allowed =
                    |name: &str| names.allow(name) && !self.reserved.contains(name) && !is_free(name);
                respell_unless(program, allowed, |name| names.stand_ins(name))?
            }
        };
        match self.dialect.native {
            Some(syntax) => Some(syntax.write(&respelled)),
            None if style > 0 && !self.dialect.statements.is_empty() => {
                statements::write(&self.dialect, &respelled)
            }
            None => expressions::write(&self.dialect, &respelled, style > 0),
        }
    }
}
