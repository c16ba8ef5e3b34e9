//! The syntax of one language: what its readers and writers are asked for.

use std::sync::Arc;

use super::annotations::Annotations;
use super::phrases::Pattern;
use super::precedence::Precedence;
use super::reading::Reader;
use super::template::{Template, Templates};
use super::tokens::Lexicon;
use super::writing::Writing;
use crate::signature::{Kind, Signature};
use crate::text::Source;
use crate::{Construct, Error, Expr, Grammar, Item, Limits, Name};

/// What a text in a construct file is meant for.
#[derive(Clone, Copy)]
pub(crate) enum Quoted {
    Program,
    Value,
    /// Statements, an expression, or trees of another sort.
    Phrase,
}

pub struct Concrete {
    pub lexicon: Lexicon,
    pub templates: Templates,
    pub precedence: Arc<Precedence>,
    patterns: Vec<Pattern>,
    /// The constructs that hold a text as it was written.
    holders: Vec<&'static Signature>,
    /// Each sort with those that hold it, and `expr` first.
    sorts: Vec<Vec<Name>>,
    /// Those of some expressions only.
    narrow: Vec<Name>,
    /// That of a whole program.
    sort: Name,
}

impl Concrete {
    pub(crate) fn new(
        (mut lexicon, mut templates, mut precedence): (Lexicon, Templates, Precedence),
        grammar: &Grammar,
        sorts: &[Vec<Name>],
        sort: Name,
    ) -> Concrete {
        lexicon.learn(templates.values().flat_map(Template::texts));
        precedence.symbols = Some(lexicon.symbols.iter().chain([&lexicon.comment]).cloned().collect());
        let precedence = Arc::new(precedence);
        templates.iter_mut().for_each(|(key, template)| template.rank(key, &precedence, false));
        let narrow: Vec<Name> = sorts[1..]
            .iter()
            .filter(|holders| holders.contains(&sorts[0][0]))
            .map(|holders| holders[0])
            .collect();
        let pattern = |signature: &'static Signature| {
            Some(Pattern::new(signature, templates.get(signature.name.as_str())?, &lexicon, &narrow))
        };
        let patterns = grammar.declared().filter_map(pattern).collect();
        let holders = grammar.declared().filter(|signature| signature.has(Kind::Source)).collect();
        Concrete { lexicon, templates, precedence, patterns, holders, sorts: sorts.to_vec(), narrow, sort }
    }

    /// A `lenient` reader takes the constructs that are wrong on purpose.
    fn reader<'r>(
        &'r self,
        source: &'r Source,
        limits: &'r Limits,
        lenient: bool,
        has_holes: bool,
    ) -> Reader<'r> {
        let patterns =
            self.patterns.iter().filter(|pattern| lenient || !pattern.signature.is_wrong).collect();
        let mut reader =
            Reader::new((&self.lexicon, patterns, &self.precedence.brackets), source, limits, has_holes);
        reader.value_sorts = &self.sorts[0];
        reader.narrow_sorts = &self.narrow;
        reader
    }

    pub fn read(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        self.reader(source, limits, false, false).whole(self.sort)
    }

    /// A program that is written exactly as `source` is, even if that does not parse, as far as the language has
    /// constructs for that.
    pub fn read_exactly(&self, source: &Source, limits: &Limits) -> Result<Expr, Error> {
        let mut strict = self.reader(source, limits, false, false);
        let tree = strict.whole(self.sort);
        if strict.is_too_deep() {
            return tree;
        }
        let tree =
            tree.or_else(|error| self.reader(source, limits, true, false).whole(self.sort).or(Err(error)));
        let holder = self.holders.iter().find(|holder| holder.parts.len() == 1 + usize::from(tree.is_ok()));
        match (holder, &tree) {
            (_, Ok(program)) if self.write(program).is_some_and(|text| text == source.text()) => tree,
            (None, _) => tree,
            (Some(holder), _) => {
                let text = || Item::String(Name::new(source.text()));
                let item =
                    |is_tree: bool| tree.clone().ok().filter(|_| is_tree).map_or_else(text, Item::Tree);
                Ok(Construct::node(
                    holder,
                    holder.parts.iter().map(|part| vec![item(part.is_tree())]).collect(),
                ))
            }
        }
    }

    /// A program on one line of a construct file, where `\n` is a line end. Its layout counts only if it has one.
    pub(crate) fn read_quoted(&self, text: &str) -> Result<Expr, Error> {
        let exact = || self.read_exactly(&Source::raw("", &text.replace("\\n", "\n")), &Limits::DEFAULT);
        if text.contains("\\n") {
            return exact();
        }
        self.read_with_holes(text, Quoted::Program).map(|(mut trees, _)| trees.remove(0))
    }

    /// The trees of a production and the texts of its holes. Each hole is the literal that gives its index.
    pub(crate) fn read_with_holes(
        &self,
        text: &str,
        quoted: Quoted,
    ) -> Result<(Vec<Expr>, Vec<String>), Error> {
        let source = Source::raw("", text);
        let limits = Limits { nesting: 100, ..Limits::DEFAULT };
        let attempt = |lenient| {
            let mut reader = self.reader(&source, &limits, lenient, true);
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
                    // The first holds statements, and one of those may look like an expression.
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

    pub fn write(&self, e: &Expr) -> Option<String> {
        self.write_by(&self.templates, true, &Annotations::default(), e)
    }

    /// Writes with other templates. Unless it `keeps_source`, they are used even where the exact text is known.
    pub fn write_by(
        &self,
        templates: &Templates,
        keeps_source: bool,
        types: &Annotations,
        e: &Expr,
    ) -> Option<String> {
        Writing { lexicon: &self.lexicon, templates, keeps_source, types }.whole(e)
    }

    /// `text` with no line end, if it means the same so.
    pub fn on_one_line(&self, text: &str) -> Option<String> {
        let line = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let tokens = |text: &str| -> Vec<String> {
            self.lexicon.tokens(text, false).into_iter().map(|(_, span)| text[span].to_owned()).collect()
        };
        let tree = |text: &str| self.read(&Source::raw("", text), &Limits::DEFAULT).ok();
        (line == text.trim() || (tokens(text) == tokens(&line) && tree(text) == tree(&line))).then_some(line)
    }
}
