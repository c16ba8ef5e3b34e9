//! Reads the `sort`, `feature` and `syntax` lines of construct files, and makes a language's grammar of them.
//! `docs/constructs.md` describes the lines. `Signature` and `Part` say what each word of a `syntax` line
//! means.

use std::sync::Arc;

use super::written_types::{writes_types, written_types};
use crate::feature::FeatureTable;
use crate::grammar::expression_sort;
use crate::rules::RuleFile;
use crate::rules::notation::{Heading, Span};
use crate::signature::{CORE, FIRST_DECLARED, Kind, NUM, NameReach, Part, Signature, Tag, VAR, type_sort};
use crate::{Error, Feature, Features, Grammar, Name};

/// A line of a construct file that starts with a heading such as `syntax`. Its `text` is what follows that
/// word.
pub(super) struct HeadingLine<'f> {
    pub file: &'f RuleFile,
    pub span: Span,
    pub text: &'f str,
    /// The name on the last `feature` line before it in its file.
    pub feature: Option<&'f str>,
}

impl HeadingLine<'_> {
    pub fn error(&self, error: Error) -> Error {
        error.at(&self.file.source, self.span.clone())
    }

    pub fn refuse<T>(&self, message: impl Into<String>) -> Result<T, Error> {
        Err(self.error(Error::new(message)))
    }
}

/// All lines of `files` with the heading `wanted`, in order.
pub(super) fn lines(files: &[Arc<RuleFile>], wanted: Heading) -> Vec<HeadingLine<'_>> {
    let mut all = Vec::new();
    for file in files {
        let mut feature = None;
        for (heading, span) in &file.headings {
            let text = &file.text()[span.clone()];
            feature = if *heading == Heading::Feature { text.split_whitespace().next() } else { feature };
            all.extend((*heading == wanted).then(|| HeadingLine { file, span: span.clone(), text, feature }));
        }
    }
    all
}

/// Whether `text` is a letter followed by letters, digits and the character `also`.
fn is_word(text: &str, also: char) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == also)
}

/// Whether the files have the core's integers, and so extend `simpl`.
pub(super) fn has_core(files: &[Arc<RuleFile>]) -> bool {
    files.iter().any(|file| file.is_built_in() && file.syntax_line(CORE[usize::from(NUM)].0).is_some())
}

/// The feature of the constructs and probes that follow no `feature` line.
pub(super) const BASE: &str = "base";

/// The features that the files name.
pub(super) fn features(files: &[Arc<RuleFile>]) -> Result<Features, Error> {
    let lines = lines(files, Heading::Feature);
    let mut table = FeatureTable::new(has_core(files));
    for line in &lines {
        // `else VARIANT` names the rules that hold without the feature. `sources.rs` reads that part.
        let before = line.text.split_once(" else ").map_or(line.text, |(head, _)| head);
        match before.split_whitespace().collect::<Vec<_>>()[..] {
            [name] if is_word(name, '-') => table.declare(name, None),
            [name, "needs", base] if is_word(name, '-') => table.declare(name, Some(base)),
            _ => {
                Err(Error::new("expected `feature NAME`, and then perhaps `needs OTHER` and `else VARIANT`"))
            }
        }
        .map_err(|error| line.error(error))?;
    }
    let has_base = self::lines(files, Heading::Syntax)
        .iter()
        .any(|line| line.feature.is_none() && !line.file.is_built_in());
    if has_base {
        table.declare(BASE, None)?;
    }
    let is_named = |feature: &Feature| {
        (has_base && feature.name() == BASE) || lines.iter().any(|line| line.feature == Some(feature.name()))
    };
    // Every set of features refers to the table, so it lives as long as the process.
    Ok(Box::leak(Box::new(table)).all().iter().filter(is_named).collect())
}

/// For each sort, a list of itself and then the wider sorts that hold it. The first is that of `expr`.
pub(super) type Sorts = Vec<Vec<Name>>;

/// Reads the `sort` lines. `sort NAME is OTHER` lets a tree of the first sort stand wherever the second is needed.
pub(super) fn sorts(files: &[Arc<RuleFile>]) -> Result<Sorts, Error> {
    let mut all = vec![vec![expression_sort()]];
    for line in lines(files, Heading::Sort) {
        let (name, wider) = line.text.split_once(" is ").unwrap_or((line.text, ""));
        if !is_word(name, '_') {
            return line.refuse("expected `sort NAME` or `sort NAME is OTHER, …`");
        }
        let name = Name::new(name);
        let mut holders = Vec::new();
        for wider in wider.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            holders.extend(sort(&line, wider, &all)?);
        }
        if all.iter().all(|holders| holders[0] != name) {
            all.push(vec![name]);
        }
        // The wider sorts now hold this sort, and so also each sort that this one holds.
        for of_sort in all.iter_mut().filter(|of_sort| of_sort.contains(&name)) {
            let new: Vec<Name> = holders.iter().copied().filter(|holder| !of_sort.contains(holder)).collect();
            of_sort.extend(new);
        }
    }
    if writes_types(files) {
        all.push(vec![type_sort()]);
    }
    Ok(all)
}

/// The constructs of the `syntax` lines, but for those that are `lacking`. In a language with its own syntax, a
/// later line with the same name and parts replaces an earlier one.
pub(super) fn grammar(
    files: &[Arc<RuleFile>],
    features: Features,
    sorts: &Sorts,
    lacking: Vec<Name>,
) -> Result<Grammar, Error> {
    let mut grammar = Grammar::default();
    let mut all = Vec::<Signature>::new();
    let has_core = has_core(files);
    for line in lines(files, Heading::Syntax) {
        let tag = FIRST_DECLARED + all.iter().filter(|signature| signature.is_declared()).count() as Tag;
        let new = signature(&line, features, sorts, tag, has_core)?;
        let parts = |signature: &Signature| signature.parts.iter().map(|part| part.name).collect::<Vec<_>>();
        match all.iter_mut().find(|old| old.name == new.name) {
            Some(old) if !has_core && parts(old) == parts(&new) => *old = Signature { tag: old.tag, ..new },
            Some(_) => return line.refuse(format!("the language has a construct `{}` already", new.name)),
            None if tag == FIRST_DECLARED + MOST_CONSTRUCTS => {
                return line.refuse(format!("a language has a limit of {MOST_CONSTRUCTS} constructs"));
            }
            None => all.extend(Some(new).filter(|new| !lacking.contains(&new.name))),
        }
    }
    if writes_types(files) {
        all.extend(written_types(files, &all));
    }
    all.into_iter().for_each(|signature| grammar.add(signature));
    grammar.lacking = lacking;
    Ok(grammar)
}

const MOST_CONSTRUCTS: Tag = 200;
const MOST_PARTS: usize = 12;
const USAGE: &str = "expected a line like `syntax name(part: expr, other: expr)`";

/// Reads a `syntax` line. A construct that is not of the core gets the tag `next_tag`.
fn signature(
    line: &HeadingLine,
    features: Features,
    sorts: &Sorts,
    next_tag: Tag,
    has_core: bool,
) -> Result<Signature, Error> {
    let (name, rest) = line.text.split_at(line.text.find(['(', ' ', ':']).unwrap_or(line.text.len()));
    let (inside, after) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or(("", rest));
    let part_texts = if inside.trim().is_empty() { Vec::new() } else { inside.split(',').collect() };
    // A construct's index in `CORE` is its tag.
    let core = CORE.iter().position(|(form, _)| has_core && *form == name).map(|tag| tag as Tag);
    let features = match (core, line.feature) {
        _ if !is_word(name, '_') => return line.refuse(USAGE),
        (Some(_), _) if !line.file.is_built_in() => {
            return line.refuse(format!("`{name}` is a construct of the core; choose another name"));
        }
        (Some(NUM), _) => Features::NONE,
        (Some(VAR), _) => Features::VARIABLES,
        (_, feature) => features.named(feature.unwrap_or(BASE)).map_err(|error| line.error(error))?.into(),
    };
    let name = Name::new(name);
    let tag = core.unwrap_or(next_tag);
    let mut parts: Vec<Part> = Vec::new();
    for text in part_texts {
        let group = parts.iter().rfind(|part| part.is_plural).map(|part| part.group);
        parts.push(part(line, text, sorts, group)?);
    }
    let mut signature = Signature { features, ..Signature::plain(name, tag, parts, sorts[0].clone()) };
    // After the parts, `: SORT` gives the construct's sort in place of `expr`, and `needs` names a context.
    let after = after.replace(':', " : ");
    let mut words = after.split_whitespace();
    while let Some(word) = words.next() {
        match word {
            ":" => signature.sorts = sort(line, words.next().unwrap_or(""), sorts)?.to_vec(),
            "needs" => signature.needs.extend(words.next().map(Name::new)),
            "endless" => signature.is_endless = true,
            "wrong" => signature.is_wrong = true,
            "function" => signature.is_function = true,
            "hoisted" => signature.is_hoisted = true,
            "class" => signature.is_class = true,
            _ => {
                let known = [":", "needs", "endless", "wrong", "function", "hoisted", "class"];
                return Err(line.error(Error::unknown("word", word, known)));
            }
        }
    }
    if line.file.is_older() {
        // Formats 1 and 2 had no word for a class. There it is whatever holds a list of trees other than expressions.
        let holds_members =
            |part: &Part| part.is_plural && part.is_tree() && part.kind != Kind::Tree(expression_sort());
        signature.is_class = signature.parts.iter().any(holds_members);
    }
    check(&signature).map_or(Ok(signature), |message| line.refuse(message))
}

/// What is wrong with its parts, if anything.
fn check(Signature { parts, .. }: &Signature) -> Option<String> {
    let count = |kind| parts.iter().filter(|part| part.kind == kind).count();
    let mut after_scope = parts.iter().filter(|part| part.is_tree()).skip_while(|part| !part.is_scoped);
    Some(match after_scope.next() {
        _ if parts.len() > MOST_PARTS => format!("a construct has a limit of {MOST_PARTS} parts"),
        _ if (1..parts.len()).any(|at| parts[..at].iter().any(|part| part.name == parts[at].name)) => {
            "two parts have the same name".into()
        }
        _ if count(Kind::Variable) > usize::from(count(Kind::Binder) == 0) => {
            "a construct has at most one part that is a variable, and then no binder".into()
        }
        _ if parts
            .iter()
            .any(|part| matches!(part.kind, Kind::Variable | Kind::Source | Kind::Gap) && part.is_plural) =>
        {
            "a variable, a source or a gap cannot be a list".into()
        }
        first if first.is_some() != (count(Kind::Binder) > 0) => {
            "a binder and a `scoped` part go together".into()
        }
        _ if after_scope.any(|part| !part.is_scoped) => {
            "the `scoped` parts must come after the other trees".into()
        }
        _ => return None,
    })
}

/// The sort called `name`, and then the wider ones that hold it.
fn sort<'s>(line: &HeadingLine, name: &str, sorts: &'s Sorts) -> Result<&'s [Name], Error> {
    let unknown =
        || line.error(Error::unknown("sort", name, sorts.iter().map(|holders| holders[0].as_str())));
    sorts.iter().find(|holders| holders[0].as_str() == name).map(Vec::as_slice).ok_or_else(unknown)
}

/// Reads one part of a `syntax` line, such as `body: expr scoped`. `group` is that of the list before it, if there is one.
fn part(line: &HeadingLine, text: &str, sorts: &Sorts, group: Option<usize>) -> Result<Part, Error> {
    let Some((name, rest)) = text
        .trim()
        .split_once(':')
        .filter(|(name, _)| name.chars().all(|c| c.is_ascii_alphabetic()) && !name.is_empty())
    else {
        return line.refuse(format!("{USAGE}, where the name of a part is letters"));
    };
    let mut words = rest.split_whitespace();
    let kind = words.next().unwrap_or("");
    // A `*` after the kind makes the part a list.
    let is_plural = kind.ends_with('*');
    let kind = kind.trim_end_matches('*');
    let kind = match kind {
        "binder" => Kind::Binder,
        "declared" => Kind::Declared,
        "source" => Kind::Source,
        "gap" => Kind::Gap,
        "variable" => Kind::Variable,
        "label" => Kind::Label,
        "integer" => Kind::Integer,
        "decimal" => Kind::Decimal,
        "string" => Kind::String,
        _ => Kind::Tree(sort(line, kind, sorts)?[0]),
    };

    let mut part = Part { group: group.unwrap_or(0), ..Part::plain(Name::new(name), kind, is_plural) };
    while let Some(word) = words.next() {
        match word {
            "scoped" => part.is_scoped = true,
            "unordered" => part.is_unordered = true,
            "provides" => part.provides.extend(words.next().map(Name::new)),
            "cuts" => part.cuts.extend(words.next().map(Name::new)),
            "apart" if is_plural => part.group = group.map_or(0, |before| before + 1),
            "apart" => return line.refuse("only a list can be `apart`"),
            "exported" if part.is_tree() => part.is_exported = true,
            "exported" => return line.refuse("only a tree can be `exported`"),
            "assigned" => part.is_assigned = true,
            "in" => {
                part.reach = match words.next() {
                    Some("block") => NameReach::Block,
                    Some("function") => NameReach::Function,
                    _ => return line.refuse("expected `in block` or `in function`"),
                }
            }
            _ => {
                let known =
                    ["scoped", "unordered", "provides", "cuts", "apart", "exported", "assigned", "in"];
                return Err(line.error(Error::unknown("word", word, known)));
            }
        }
    }
    Ok(part)
}
