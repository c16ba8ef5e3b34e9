//! Reads dialect files, and lays each over the one that it extends.

use std::collections::BTreeMap;
use std::path::Path;

use bigstep_spec::signature::Signature;
use bigstep_spec::text::{Source, is_path};
use bigstep_spec::{Error, Language, Limits, Syntax};
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use toml::Spanned;

use super::precedence::{Grouping, Level};
use super::table::{Dialect, Precedence, Templates};
use super::template::{Holes, Template};
use crate::bounds::Bounds;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/dialect/built-in");

pub(crate) type Table = BTreeMap<Spanned<String>, Spanned<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u64>,
    extends: Option<Spanned<String>>,
    extension: Option<Spanned<String>>,
    /// Whether to use the tables `statements` and `alternatives`, where they are inherited.
    other_styles: Option<bool>,
    #[serde(default)]
    limits: Bounds,
    #[serde(default)]
    expressions: Table,
    #[serde(default)]
    alternatives: Table,
    #[serde(default)]
    statements: Table,
    #[serde(default)]
    wrapper: Table,
    precedence: Option<PrecedenceTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PrecedenceTable {
    /// Loosest first, each as a grouping and then keys of templates.
    levels: Vec<Spanned<String>>,
    brackets: Option<Spanned<String>>,
}

const GROUPINGS: [(&str, Grouping); 3] =
    [("left", Grouping::Left), ("right", Grouping::Right), ("none", Grouping::None)];

impl PrecedenceTable {
    fn read(&self, known: &[Key], source: &Source) -> Result<Precedence, Error> {
        let mut levels = BTreeMap::new();
        for (rank, line) in self.levels.iter().enumerate() {
            let (here, mut words) =
                (|error: Error| error.at(source, line.span()), line.get_ref().split_whitespace());
            let first = words.next().unwrap_or_default();
            let grouping = GROUPINGS.iter().find(|(name, _)| *name == first).map(|(_, grouping)| *grouping);
            let grouping = grouping
                .ok_or_else(|| here(Error::unknown("grouping", first, GROUPINGS.map(|(name, _)| name))))?;
            for word in words {
                let mut keys = known.iter().map(|(key, ..)| *key);
                let unknown = here(Error::unknown("template", word, keys.clone()));
                if levels
                    .insert(keys.find(|key| *key == word).ok_or(unknown)?, Level { rank, grouping })
                    .is_some()
                {
                    return Err(here(Error::new(format!("`{word}` is in two levels"))));
                }
            }
        }
        let (open, close) = match &self.brackets {
            None => ("(", ")"),
            Some(text) => text.get_ref().split_once("$inner").ok_or_else(|| {
                source.error(text.span(), "brackets stand around `$inner`, as in `($inner)`")
            })?,
        };
        Ok(Precedence { levels, brackets: (open.to_owned(), close.to_owned()) })
    }
}

/// A template's key, its holes, and those of them that it must have.
type Key = (&'static str, Holes, &'static [&'static str]);

const fn plain(key: &'static str, holes: &'static [&'static str]) -> Key {
    (key, [holes, &[], &[]], holes)
}

const OPERANDS: &[&str] = &["left", "right"];
const LET: Holes = [&["body"], &["name", "init"], &[]];
const LETREC: Holes = [&["body"], &["name", "init", "result"], &["param"]];
const FUN: Holes = [&["body"], &["param"], &[]];
const CALL: Holes = [&["callee"], &["arg"], &[]];

#[rustfmt::skip]
const EXPRESSIONS: &[Key] = &[
    plain("num", &["value"]), ("negative", [&["value", "digits"], &[], &[]], &[]), plain("var", &["name"]),
    plain("add", OPERANDS), plain("sub", OPERANDS), plain("mul", OPERANDS), plain("div", OPERANDS),
    plain("eq", OPERANDS), plain("lt", OPERANDS), plain("gt", OPERANDS),
    plain("if", &["cond", "then", "else"]), plain("assign", &["name", "value"]), plain("seq", &["first", "second"]),
    ("let", LET, &["name", "init", "body"]), ("let_many", LET, &["name", "init", "body"]),
    ("letrec", LETREC, &["name", "body"]), ("letrec_many", LETREC, &["name", "body"]),
    ("fun", FUN, &["param", "body"]), ("fun_many", FUN, &["param", "body"]), ("fun_none", FUN, &["body"]),
    ("call", CALL, &["callee", "arg"]), ("call_many", CALL, &["callee", "arg"]), ("call_none", CALL, &["callee"]),
    plain("cell", &["value"]), plain("read", &["name"]),
];

#[rustfmt::skip]
const STATEMENTS: &[Key] = &[
    plain("program", &["body"]), plain("declare", &["name", "init"]), plain("assign", &["name", "value"]),
    plain("discard", &["value"]), plain("return", &["value"]), plain("if", &["cond", "then", "else"]),
    ("function", [&["name", "body"], &["param"], &[]], &["name", "body", "param"]),
    // The rest are optional.
    plain("block", &["body"]), plain("reserve", &["name"]), plain("forward", &["name"]), plain("outer", &["name"]),
    ("fun", FUN, &["param", "body"]), plain("assign_value", &["name", "value"]), plain("separator", &[]), ITEM,
];
const NEEDED_STATEMENTS: usize = 7;

const ITEM: Key = ("item", [&["program", "quoted"], &[], &[]], &[]);
const WRAPPER: &[Key] = &[plain("before", &[]), ITEM, plain("after", &[])];

/// A declared construct has a hole for each part. The lists are kept as long as the language is.
fn declared(signature: &Signature) -> Key {
    let holes = |wanted: &dyn Fn(bool) -> bool| {
        &*signature
            .parts
            .iter()
            .filter(|part| wanted(part.is_plural))
            .map(|part| part.name.as_str())
            .collect::<Vec<_>>()
            .leak()
    };
    (
        signature.name.as_str(),
        [holes(&|is_plural| !is_plural), holes(&|is_plural| is_plural), &[]],
        holes(&|_| true),
    )
}

/// An empty template takes the inherited one away.
fn overlay(templates: &mut Templates, table: &Table, keys: &[Key], source: &Source) -> Result<(), Error> {
    for (name, text) in table {
        let unknown = || {
            Error::unknown("template", name.get_ref(), keys.iter().map(|key| key.0)).at(source, name.span())
        };
        let (key, holes, needed) = keys.iter().find(|(key, ..)| key == name.get_ref()).ok_or_else(unknown)?;
        // The special cases of an inherited template would not match its replacement. Keys come in order,
        // so those of this table are added after this.
        templates.retain(|other, _| {
            other != key && !["_many", "_none"].iter().any(|end| other.strip_suffix(end) == Some(key))
        });
        if text.get_ref().is_empty() {
            continue;
        }
        let template =
            Template::parse(text.get_ref(), holes).map_err(|message| source.error(text.span(), message))?;
        let either: &[&str] = match *key {
            "negative" => &["value", "digits"],
            "item" => &["program", "quoted"],
            "letrec" | "letrec_many" => &["init", "result"],
            _ => &[],
        };
        let neither = either.first().filter(|_| !either.iter().any(|hole| template.has(hole)));
        if let Some(hole) = needed.iter().find(|hole| !template.has(hole)).or(neither) {
            return Err(source.error(text.span(), format!("the template `{key}` leaves out `${hole}`")));
        }
        templates.insert(key, template);
    }
    Ok(())
}

pub(crate) fn built_in_names() -> Vec<&'static str> {
    let mut names: Vec<&str> =
        BUILT_IN.files().filter_map(|file| file.path().file_stem()?.to_str()).chain(["json"]).collect();
    names.sort_unstable();
    names
}

impl Dialect {
    /// A syntax or a built-in dialect by its name, or a file by its path from `folder`.
    pub fn load(name: &str, folder: &Path, language: &'static Language) -> Result<Dialect, Error> {
        Syntax::named(name)
            .map(|syntax| Dialect::of_syntax(syntax, language))
            .or_else(|_| Dialect::from_file(name, folder, language, 0))
    }

    /// The dialect that `language` names as its own, or else the one called `otherwise`.
    pub fn usual(language: &'static Language, otherwise: &str) -> Result<Dialect, Error> {
        Dialect::load(language.syntax.as_deref().unwrap_or(otherwise), Path::new(""), language)
    }

    /// The templates of a syntax that has a writer of its own.
    pub(super) fn as_templates(&self, syntax: Syntax) -> Result<Dialect, Error> {
        Dialect::from_file(syntax.name(), Path::new(""), self.language(), 0)
    }

    /// The keys of expressions: those of the core, and one for each declared construct.
    fn keys(&self) -> Vec<Key> {
        EXPRESSIONS.iter().cloned().chain(self.language().grammar.declared().map(declared)).collect()
    }

    /// This dialect with other templates for some expressions, as a target file gives them.
    pub fn with_expressions(self, table: &Table, source: &Source) -> Result<Dialect, Error> {
        if table.is_empty() {
            return Ok(self);
        }
        let mut dialect = if let Some(syntax) = self.native { self.as_templates(syntax)? } else { self };
        dialect.overlay_expressions(table, source)?;
        dialect.apply_precedence(false);
        Ok(dialect)
    }

    fn overlay_expressions(&mut self, table: &Table, source: &Source) -> Result<(), Error> {
        let is_removed =
            |key: &&str| table.iter().any(|(own, text)| own.get_ref() == key && text.get_ref().is_empty());
        let keys = self.keys();
        self.removed.extend(keys.iter().map(|(key, ..)| *key).filter(is_removed));
        overlay(&mut self.expressions, table, &keys, source)
    }

    fn from_file(
        name: &str,
        folder: &Path,
        language: &'static Language,
        depth: usize,
    ) -> Result<Dialect, Error> {
        let path = folder.join(name);
        let source = match BUILT_IN.get_file(format!("{name}.toml")) {
            Some(file) => Source::from_bytes(format!("{name}.toml"), file.contents()),
            None if name == "json" => return Err(Error::new("`json` has no templates to change")),
            None if is_path(name) => Source::open_exact(&path, &Limits::DEFAULT)?,
            None => {
                return Err(Error::unknown(
                    "syntax",
                    name,
                    built_in_names().into_iter().chain(["a path such as ./mine.toml"]),
                ));
            }
        };
        let file: File = bigstep_spec::text::from_toml(&source)?;
        let mut dialect = match &file.extends {
            Some(parent) if depth >= 16 => {
                return Err(source.error(parent.span(), "these dialects extend each other in a circle"));
            }
            Some(parent) => {
                Dialect::from_file(parent.get_ref(), path.parent().unwrap_or(folder), language, depth + 1)
                    .map_err(|error| if depth == 0 { error.within(source.name()) } else { error })?
            }
            None => Dialect { extension: "txt".into(), language: Some(language), ..Dialect::default() },
        };
        if let Some(extension) = &file.extension {
            dialect.extension = extension.get_ref().trim_start_matches('.').to_owned();
            if !dialect.extension.chars().all(|c| c.is_ascii_alphanumeric() || c == '.') {
                return Err(source.error(extension.span(), "an extension is letters and digits"));
            }
        }
        (dialect.name, dialect.bounds) = (name.to_owned(), file.limits.over(&dialect.bounds));
        if file.other_styles == Some(false) {
            (dialect.statements, dialect.alternatives) = Default::default();
        }
        dialect.overlay_expressions(&file.expressions, &source)?;
        let keys = dialect.keys();
        overlay(&mut dialect.alternatives, &file.alternatives, &keys, &source)?;
        overlay(&mut dialect.statements, &file.statements, STATEMENTS, &source)?;
        overlay(&mut dialect.wrapper, &file.wrapper, WRAPPER, &source)?;
        if let Some(table) = &file.precedence {
            dialect.precedence = Some(table.read(&keys, &source)?);
        }
        dialect.apply_precedence(false);
        dialect.check().map_err(|error| error.within(source.name())).map(|()| dialect)
    }

    fn check(&self) -> Result<(), Error> {
        let has = |key| self.expressions.contains_key(key);
        let lacking =
            STATEMENTS[..NEEDED_STATEMENTS].iter().find(|(key, ..)| !self.statements.contains_key(key));
        Err(Error::new(match lacking {
            _ if !has("num") => {
                "a dialect needs the template `num` under [expressions], or `extends`".to_owned()
            }
            _ if (has("let") || has("fun")) && !has("var") => {
                "a dialect with variables needs the template `var`".into()
            }
            _ if has("cell") != has("read") => "the templates `cell` and `read` go together".into(),
            Some((key, ..)) if !self.statements.is_empty() => {
                format!("[statements] needs the template `{key}`")
            }
            _ => return self.bounds.signed_bits().map(drop),
        }))
    }
}
