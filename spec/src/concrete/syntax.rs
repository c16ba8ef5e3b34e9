//! The syntax of a language that is defined by templates. It reads and writes that language's programs.

use std::sync::Arc;

use super::annotations::Annotations;
use super::phrases::ConstructPattern;
use super::precedence::Precedence;
use super::reading::TemplateReader;
use super::template::{Template, Templates};
use super::tokens::{KEPT_LINE_END, Lexicon};
use super::type_notation::TypeNotation;
use super::writing::TemplateWriter;
use crate::signature::{Kind, Part, Signature};
use crate::text::Source;
use crate::{Construct, Error, Expr, Grammar, Item, Limits, Name};

/// What a piece of program in a construct file is to be read as.
#[derive(Clone, Copy)]
pub(crate) enum Quoted {
    Program,
    /// One expression.
    Value,
    /// Statements, an expression, or trees of another sort.
    Phrase,
}

/// A language's concrete syntax: its tokens, a template for each construct, and their precedence.
pub struct Concrete {
    pub lexicon: Lexicon,
    pub templates: Templates,
    pub precedence: Arc<Precedence>,
    /// The templates, in the form that a reader follows.
    patterns: Vec<ConstructPattern>,
    /// The constructs that keep a program's exact text, with or without its tree. They let a case be sent as
    /// it was written.
    source_holders: Vec<&'static Signature>,
    /// For each sort, a list of itself and then the wider sorts that hold it. The first list is that of `expr`,
    /// so `sorts[0][0]` is `expr` itself.
    sorts: Vec<Vec<Name>>,
    /// The sorts that hold only some of the expressions, such as those that can be assigned to.
    narrow_sorts: Vec<Name>,
    /// The sort of a whole program.
    sort: Name,
}

impl Concrete {
    pub(crate) fn new(
        (mut lexicon, mut templates, mut precedence): (Lexicon, Templates, Precedence),
        grammar: &Grammar,
        sorts: &[Vec<Name>],
        sort: Name,
        types: &TypeNotation,
    ) -> Concrete {
        for signature in grammar.declared() {
            let parts: Vec<Name> = signature.parts.iter().map(|part| part.name).collect();
            if let Some((text, tightness)) =
                signature.written_type.and_then(|name| types.as_template(name, &parts))
                && let Ok(template) = Template::of_construct(signature, &text)
            {
                precedence.add_type(signature.name.as_str(), tightness, text.starts_with("${"));
                templates.insert(signature.name.as_str(), template);
            }
        }
        // The keywords and symbols of the language are those in the fixed text of its templates.
        lexicon.learn(templates.values().flat_map(Template::texts));
        precedence.symbols = Some(lexicon.symbols.iter().chain([&lexicon.comment]).cloned().collect());
        let precedence = Arc::new(precedence);
        // Each template learns its precedence. With `false`, it writes only the brackets that are needed.
        templates.iter_mut().for_each(|(key, template)| template.rank(key, &precedence, false));
        let narrow_sorts: Vec<Name> =
            sorts[1..].iter().filter(|wider| wider.contains(&sorts[0][0])).map(|wider| wider[0]).collect();
        let pattern = |signature: &'static Signature| {
            Some(ConstructPattern::new(
                signature,
                templates.get(signature.name.as_str())?,
                &lexicon,
                &narrow_sorts,
            ))
        };
        let patterns = grammar.declared().filter_map(pattern).collect();
        let source_holders = grammar.declared().filter(|signature| signature.has(Kind::Source)).collect();
        Concrete {
            lexicon,
            templates,
            precedence,
            patterns,
            source_holders,
            sorts: sorts.to_vec(),
            narrow_sorts,
            sort,
        }
    }

    /// A `lenient` reader also takes the constructs marked `wrong`, which are syntax errors written on purpose.
    /// With `has_holes`, the text is that of a production, and may have holes such as `$num`.
    fn reader<'r>(
        &'r self,
        source: &'r Source,
        limits: &'r Limits,
        lenient: bool,
        has_holes: bool,
    ) -> TemplateReader<'r> {
        let patterns =
            self.patterns.iter().filter(|pattern| lenient || !pattern.signature.is_wrong).collect();
        let mut reader = TemplateReader::new(
            (&self.lexicon, patterns, &self.precedence.brackets),
            source,
            limits,
            has_holes,
        );
        reader.value_sorts = &self.sorts[0];
        reader.narrow_sorts = &self.narrow_sorts;
        reader
    }

    /// Reads a whole program. The reader is not lenient, and takes no holes.
    pub fn read(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.reader(source, limits, false, false).whole(self.sort)
    }

    /// Reads a program so that writing it gives `source` again, with its comments and layout, and even if it
    /// does not parse. That takes a construct that holds the text. In a language with none, this is plain
    /// reading.
    pub fn read_exactly(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        let mut strict = self.reader(source, limits, false, false);
        let tree = strict.whole(self.sort);
        if strict.is_too_deep() {
            return tree;
        }
        let tree =
            tree.or_else(|error| self.reader(source, limits, true, false).whole(self.sort).or(Err(error)));
        // One construct holds a text with its tree, and another a text alone.
        let holder =
            self.source_holders.iter().find(|holder| holder.parts.len() == 1 + usize::from(tree.is_ok()));
        match (holder, &tree) {
            (_, Ok(program)) if self.write(program).is_some_and(|text| text == source.text()) => tree,
            (None, _) => tree,
            (Some(holder), _) => {
                let item = |part: &Part| match &tree {
                    Ok(program) if part.is_tree() => vec![Item::Tree(program.clone())],
                    _ => vec![Item::String(Name::new(source.text()))],
                };
                Ok(Construct::node(holder, holder.parts.iter().map(item).collect()))
            }
        }
    }

    /// Reads a program that a construct file quotes on one line. If it has a `\n`, that is a line end, and
    /// its exact layout is kept.
    pub(crate) fn read_quoted(&self, text: &str) -> Result<Expr, Error> {
        let exact = || self.read_exactly(&Source::raw("", &text.replace("\\n", "\n")), &Limits::DEFAULT);
        if text.contains("\\n") {
            return exact();
        }
        self.read_with_holes(text, Quoted::Program).map(|(mut trees, _)| trees.remove(0))
    }

    /// Reads the text of a production. Gives its trees, and the texts of its holes. In the trees, each hole
    /// is an integer literal that gives its index among those texts.
    pub(crate) fn read_with_holes(
        &self,
        text: &str,
        quoted: Quoted,
    ) -> Result<(Vec<Expr>, Vec<String>), Error> {
        let source = Source::raw("", text);
        let limits = Limits { nesting: 100, ..Limits::DEFAULT };
        let attempt = |lenient| {
            let mut reader = self.reader(&source, &limits, lenient, true);
            // `several` takes a sort, and the most trees of that sort that may stand in a row.
            let expression = (self.sorts[0][0], 1);
            let trees = match quoted {
                Quoted::Program => reader.whole(self.sort).map(|tree| vec![tree]),
                Quoted::Value => reader.several(expression),
                Quoted::Phrase => {
                    let holds_programs = |sorts: &&Vec<Name>| sorts.contains(&self.sort);
                    let mut others = self.sorts[1..]
                        .iter()
                        .filter(|sorts| !holds_programs(sorts))
                        .map(|sorts| (sorts[0], usize::MAX));
                    // The first of the other sorts is that of statements. It is tried before expressions,
                    // since a statement may look like one.
                    let first = others.next().map_or(Err(Error::new("")), |sort| reader.several(sort));
                    [expression]
                        .into_iter()
                        .chain(others)
                        .fold(first, |found, sort| found.or_else(|_| reader.several(sort)))
                }
            };
            Ok((trees?, reader.holes().into_iter().map(String::from).collect()))
        };
        attempt(false).or_else(|error: Error| attempt(true).or(Err(error)))
    }

    /// Writes with the language's own templates and no types. A program that holds its exact text is written as
    /// that text.
    pub fn write(&self, e: &Expr) -> Option<String> {
        self.write_by(&self.templates, true, &Annotations::default(), e)
    }

    /// Writes with the `templates` of a dialect. With `keeps_source`, a program that holds its exact text is
    /// written as that text.
    pub fn write_by(
        &self,
        templates: &Templates,
        keeps_source: bool,
        types: &Annotations,
        e: &Expr,
    ) -> Option<String> {
        let Some(layout) = e.construct().filter(|construct| construct.signature().is_layout()) else {
            // The templates give a text with marks for statement ends and blocks, which the layout then turns
            // into the language's own. Line ends inside strings are disguised until then, so that they get no
            // indentation.
            let flat = TemplateWriter::for_language(templates, &self.lexicon, types).phrase(e)?.text;
            let text = self.lexicon.layout.write(
                flat,
                |flat| self.lexicon.tokens(flat, false),
                &self.lexicon.filler,
            );
            return Some(text.replace(KEPT_LINE_END, "\n"));
        };
        // This node only gives a layout: an exact text to use, or a gap to put between all tokens.
        let source = layout.text(Kind::Source).map(String::from);
        if keeps_source && source.is_some() {
            return source;
        }
        let Some(inner) = e.children().next() else { return source };
        let text = crate::deep(|| self.write_by(templates, keeps_source, types, inner))?;
        match layout.text(Kind::Gap) {
            Some(gap) => Some(self.lexicon.spaced(&text, gap)),
            None => Some(text),
        }
    }

    /// `text` joined into one line, unless that changes its tokens or its tree.
    pub fn on_one_line(&self, text: &str) -> Option<String> {
        let line = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let tokens = |text: &str| -> Vec<String> {
            self.lexicon.tokens(text, false).into_iter().map(|(_, span)| text[span].to_owned()).collect()
        };
        let tree = |text: &str| self.read(&Source::raw("", text), &Limits::DEFAULT).ok();
        (line == text.trim() || (tokens(text) == tokens(&line) && tree(text) == tree(&line))).then_some(line)
    }
}
