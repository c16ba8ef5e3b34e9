//! Reads dialect files, and lays each over the one that it extends.

use std::collections::BTreeMap;
use std::path::Path;

use bigstep_spec::concrete::{Holes, PrecedenceTable, Template, Templates};
use bigstep_spec::signature::Signature;
use bigstep_spec::text::{Source, is_path};
use bigstep_spec::{Error, Language, Limits, Syntax};
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use toml::Spanned;

use super::definition::Dialect;
use crate::bounds::Bounds;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/dialect/built-in");

/// The texts of templates by their keys, with their places in the file.
pub(crate) type TemplateTable = BTreeMap<Spanned<String>, Spanned<String>>;

/// A dialect file as it is written. `docs/dialects.md` describes each key.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DialectFile {
    #[serde(rename = "format")]
    _format: Option<u64>,
    extends: Option<Spanned<String>>,
    extension: Option<Spanned<String>>,
    /// Whether to use the tables `statements` and `alternatives`, where they are inherited.
    other_styles: Option<bool>,
    #[serde(default)]
    limits: Bounds,
    #[serde(default)]
    expressions: TemplateTable,
    #[serde(default)]
    alternatives: TemplateTable,
    #[serde(default)]
    statements: TemplateTable,
    #[serde(default)]
    wrapper: TemplateTable,
    #[serde(default)]
    types: TemplateTable,
    precedence: Option<PrecedenceTable>,
}

/// A template's key, its holes, and those of them that it must have. A hole, written `$name`, is where a part goes.
/// The holes come in three lists: those that are filled once, those that `$[…]` repeats for each binding, parameter or
/// argument, and those that repeat within such an item, as the parameters of each function of a `letrec` do.
type Key = (&'static str, Holes<'static>, &'static [&'static str]);

/// The key of a template that has no lists, and must have all its holes.
const fn plain(key: &'static str, holes: &'static [&'static str]) -> Key {
    (key, [holes, &[], &[]], holes)
}

/// A longer chain of `extends` is taken for a circle.
const LONGEST_EXTENSION_CHAIN: usize = 16;

const OPERANDS: &[&str] = &["left", "right"];
const LET: Holes = [&["body"], &["name", "init"], &[]];
const LETREC: Holes = [&["body"], &["name", "init", "result"], &["param"]];
const FUN: Holes = [&["body"], &["param"], &[]];
const CALL: Holes = [&["callee"], &["arg"], &[]];

/// The templates of the table `[expressions]`. A key that ends in `_many` or `_none` is a special case, for several
/// bindings, parameters or arguments, or for none.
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
/// So many of the first `STATEMENTS` must be there, if any is.
const NEEDED_STATEMENTS: usize = 7;

const ITEM: Key = ("item", [&["program", "quoted"], &[], &[]], &[]);
const WRAPPER: &[Key] = &[plain("before", &[]), ITEM, plain("after", &[])];

/// The templates that one table may have: some fixed ones, and one for each of some declared constructs.
struct Keys<'k>(&'k [Key], Vec<&'static Signature>);

impl Keys<'_> {
    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|key| key.0).chain(self.1.iter().map(|signature| signature.name.as_str())).collect()
    }

    fn template(&self, key: &str, text: &str) -> Result<Template, String> {
        if let Some(signature) = self.1.iter().find(|signature| signature.name.as_str() == key) {
            return Template::of_construct(signature, text);
        }
        let (_, holes, needed) = self.0.iter().find(|entry| entry.0 == key).ok_or("unknown template")?;
        let template = Template::parse(text, holes)?;
        // Of these two holes, the template must have one.
        let either: &[&str] = match key {
            "negative" => &["value", "digits"],
            "item" => &["program", "quoted"],
            "letrec" | "letrec_many" => &["init", "result"],
            _ => &[],
        };
        let neither = if either.iter().any(|hole| template.has(hole)) { None } else { either.first() };
        match needed.iter().find(|hole| !template.has(hole)).or(neither) {
            Some(hole) => Err(format!("the template `{key}` leaves out `${hole}`")),
            None => Ok(template),
        }
    }
}

/// Lays the templates of `table` over the inherited `templates`. An empty one takes the inherited one away.
fn overlay(
    templates: &mut Templates,
    table: &TemplateTable,
    keys: &Keys,
    source: &Source,
) -> Result<(), Error> {
    let names = keys.names();
    for (name, text) in table {
        let unknown = || Error::unknown("template", name.get_ref(), &names).at(source, name.span());
        let key = names.iter().find(|key| *key == name.get_ref()).ok_or_else(unknown)?;
        // The special cases of an inherited template would not match its replacement. Keys come in order,
        // so those of this table are added after this.
        templates.retain(|other, _| {
            other != key && !["_many", "_none"].iter().any(|end| other.strip_suffix(end) == Some(key))
        });
        if !text.get_ref().is_empty() {
            templates.insert(
                key,
                keys.template(key, text.get_ref()).map_err(|message| source.error(text.span(), message))?,
            );
        }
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
        match (Syntax::named(name), Dialect::of_language(language)) {
            (Ok(syntax), None) => Ok(Dialect::of_syntax(syntax, language)),
            _ => Dialect::from_file(name, folder, language, 0),
        }
    }

    /// The syntax or the dialect that `language` has as its own, or else the one called `otherwise`.
    pub fn usual(language: &'static Language, otherwise: &str) -> Result<Dialect, Error> {
        match (&language.dialects.usual, Dialect::of_language(language)) {
            (None, Some(dialect)) => Ok(dialect),
            (name, _) => Dialect::load(name.as_deref().unwrap_or(otherwise), Path::new(""), language),
        }
    }

    /// The templates of a syntax that has a writer of its own.
    pub(super) fn as_templates(&self, syntax: Syntax) -> Result<Dialect, Error> {
        Dialect::from_file(syntax.name(), Path::new(""), self.language(), 0)
    }

    /// The keys of expressions: those of the core, and one for each declared construct.
    fn keys(&self) -> Keys<'static> {
        let language = self.language();
        let declared = language.grammar.declared().filter(|signature| !signature.is_layout());
        Keys(if self.base_syntax().is_none() { EXPRESSIONS } else { &[] }, declared.collect())
    }

    /// This dialect with other templates for some `expressions` and `types`, as a target file gives them.
    pub fn with_templates(
        self,
        expressions: &TemplateTable,
        types: &TemplateTable,
        source: &Source,
    ) -> Result<Dialect, Error> {
        if expressions.is_empty() && types.is_empty() {
            return Ok(self);
        }
        let mut dialect = if let Some(syntax) = self.native { self.as_templates(syntax)? } else { self };
        dialect.overlay_expressions(expressions, source)?;
        dialect.overlay_types(types, source)?;
        // With `false`, only the brackets that are needed are written.
        dialect.apply_precedence(false);
        Ok(dialect)
    }

    fn overlay_types(&mut self, table: &TemplateTable, source: &Source) -> Result<(), Error> {
        let language = self.language();
        self.types.overlay(table, language.typing.constructors(), source)?;
        self.keeps_source &= table.is_empty();
        // The types that a program itself holds are written as the inferred ones are.
        let written = language
            .grammar
            .declared()
            .filter_map(|signature| Some((signature.name.as_str(), self.types.template_of(signature)?)));
        self.expressions.extend(written);
        Ok(())
    }

    fn overlay_expressions(&mut self, table: &TemplateTable, source: &Source) -> Result<(), Error> {
        let is_removed =
            |key: &&str| table.iter().any(|(name, text)| name.get_ref() == key && text.get_ref().is_empty());
        let keys = self.keys();
        self.removed.extend(keys.names().into_iter().filter(is_removed));
        self.keeps_source &= table.is_empty();
        overlay(&mut self.expressions, table, &keys, source)?;
        // Only a program that has a type can be written with types.
        if self.is_typed() {
            self.bounds.well_typed = Some(true);
        }
        Ok(())
    }

    /// Reads the dialect called `name`, after the one that it extends. `depth` counts the `extends` keys that
    /// have led here, and is 0 for the dialect that was asked for.
    fn from_file(
        name: &str,
        folder: &Path,
        language: &'static Language,
        depth: usize,
    ) -> Result<Dialect, Error> {
        let included = language
            .dialects
            .others
            .iter()
            .find(|(included, _)| included == name)
            .map(|(_, file)| file.clone());
        // A language with its own syntax has that syntax and the dialects that come with it, but no built-in dialect.
        if !is_path(name)
            && included.is_none()
            && let Some(dialect) = Dialect::of_language(language)
        {
            let others = language
                .dialects
                .others
                .iter()
                .map(|(included, _)| included.as_str())
                .chain(["a path such as ./mine.toml"]);
            let unknown = Error::unknown("syntax", name, [&*dialect.name].into_iter().chain(others));
            return if dialect.name == name { Ok(dialect) } else { Err(unknown) };
        }
        let path = folder.join(name);
        if is_path(name) && path.is_dir() {
            return Dialect::of_folder(&path, language, depth);
        }
        let built_in = BUILT_IN.get_file(format!("{name}.toml"));
        let source = match included
            .or(built_in.map(|file| Source::from_bytes(format!("{name}.toml"), file.contents())))
        {
            Some(source) => source,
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
        let file: DialectFile = bigstep_spec::text::from_toml(&source)?;
        let mut dialect = match &file.extends {
            Some(parent) if depth >= LONGEST_EXTENSION_CHAIN => {
                return Err(source.error(parent.span(), "these dialects extend each other in a circle"));
            }
            Some(parent) => {
                Dialect::from_file(parent.get_ref(), path.parent().unwrap_or(folder), language, depth + 1)
                    .map_err(|error| if depth == 0 { error.within(source.name()) } else { error })?
            }
            None => Dialect {
                extension: "txt".into(),
                language: Some(language),
                types: language.type_notation.clone(),
                ..Dialect::default()
            },
        };
        if let Some(extension) = &file.extension {
            dialect.extension = extension.get_ref().trim_start_matches('.').to_owned();
            if !dialect.extension.chars().all(|c| c.is_ascii_alphanumeric() || c == '.') {
                return Err(source.error(extension.span(), "an extension is letters and digits"));
            }
        }
        dialect.name = name.to_owned();
        dialect.bounds = file.limits.over(&dialect.bounds);
        if file.other_styles == Some(false) {
            dialect.statements.clear();
            dialect.alternatives.clear();
        }
        dialect.overlay_expressions(&file.expressions, &source)?;
        let keys = dialect.keys();
        overlay(&mut dialect.alternatives, &file.alternatives, &keys, &source)?;
        overlay(&mut dialect.statements, &file.statements, &Keys(STATEMENTS, Vec::new()), &source)?;
        overlay(&mut dialect.wrapper, &file.wrapper, &Keys(WRAPPER, Vec::new()), &source)?;
        dialect.overlay_types(&file.types, &source)?;
        if let Some(table) = &file.precedence {
            dialect.precedence = Some(table.read(&keys.names(), &source)?.into());
        }
        dialect.apply_precedence(false);
        dialect.check().map_err(|error| error.within(source.name())).map(|()| dialect)
    }

    /// The dialect in which the language in `folder` is usually written. That must be `language`, or one that it extends.
    fn of_folder(folder: &Path, language: &'static Language, depth: usize) -> Result<Dialect, Error> {
        let is_same = |other: &Path| other.canonicalize().ok() == folder.canonicalize().ok();
        if !language.folders().any(is_same) {
            let name = folder.display();
            return Err(Error::new(format!(
                "{name} is a folder; to use the language in it, pass --language {name}"
            )));
        }
        // The language's usual dialect may itself extend the folder, and then means its plain syntax.
        match (Dialect::of_language(language), &language.dialects.usual) {
            (Some(plain), _) => Ok(plain),
            (None, Some(usual)) if depth < LONGEST_EXTENSION_CHAIN => {
                Dialect::from_file(usual, Path::new(""), language, depth + 1)
            }
            (None, _) => Dialect::from_file("simpl", folder, language, depth + 1),
        }
    }

    /// Checks that the templates go together.
    fn check(&self) -> Result<(), Error> {
        if self.is_typed() && !self.language().has_types() {
            return Err(Error::new("a template writes a type, and the language has none"));
        }
        if self.statements.values().chain(self.wrapper.values()).any(Template::is_typed) {
            return Err(Error::new("only a template for an expression can write a type"));
        }
        match self.base_syntax() {
            None => self.check_core_templates(),
            Some(_) if self.styles().len() > 1 => Err(Error::new(
                "a language with statements of its own takes neither [statements] nor [alternatives]",
            )),
            Some(_) => Ok(()),
        }
    }

    fn check_core_templates(&self) -> Result<(), Error> {
        let has = |key| self.expressions.contains_key(key);
        if !has("num") {
            return Err(Error::new("a dialect needs the template `num` under [expressions], or `extends`"));
        }
        if (has("let") || has("fun")) && !has("var") {
            return Err(Error::new("a dialect with variables needs the template `var`"));
        }
        if has("cell") != has("read") {
            return Err(Error::new("the templates `cell` and `read` go together"));
        }
        let mut needed = STATEMENTS[..NEEDED_STATEMENTS].iter().map(|(key, ..)| key);
        if !self.statements.is_empty()
            && let Some(key) = needed.find(|key| !self.statements.contains_key(*key))
        {
            return Err(Error::new(format!("[statements] needs the template `{key}`")));
        }
        // This refuses a width of integers that is not valid.
        self.bounds.signed_bits().map(drop)
    }
}
