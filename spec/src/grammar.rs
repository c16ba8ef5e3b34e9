//! The constructs of one language, and which trees they allow.

use std::sync::LazyLock;

use crate::signature::{Kind, Signature, Tag};
use crate::{Error, Expr, Name, deep};

/// The signatures of a language's constructs.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Indexed by tag. A tag that the language does not use has `None`.
    by_tag: Vec<Option<&'static Signature>>,
    /// Whether a tree can be ill formed at all. It cannot if every construct is an expression that may stand
    /// anywhere.
    is_strict: bool,
    /// The constructs that its construct files declare, and that `lacks` in `language.toml` leaves out.
    pub(crate) lacking: Vec<Name>,
}

/// The sort of the core's constructs.
pub fn expression_sort() -> Name {
    static SORT: LazyLock<Name> = LazyLock::new(|| Name::new("expr"));
    *SORT
}

impl Grammar {
    /// The signature lives as long as the process, since every node of every program refers to one.
    pub(crate) fn add(&mut self, signature: Signature) {
        let tag = usize::from(signature.tag);
        let expr = expression_sort();
        let is_other = |kind: Kind| matches!(kind, Kind::Tree(sort) if sort != expr);
        self.is_strict |= signature.sorts[0] != expr
            || !signature.needs.is_empty()
            || signature.parts.iter().any(|part| is_other(part.kind));
        self.by_tag.resize(self.by_tag.len().max(tag + 1), None);
        self.by_tag[tag] = Some(Box::leak(Box::new(signature)));
    }

    pub fn iter(&self) -> impl Iterator<Item = &'static Signature> + Clone {
        self.by_tag.iter().flatten().copied()
    }

    /// The constructs beyond the core's.
    pub fn declared(&self) -> impl Iterator<Item = &'static Signature> + Clone {
        self.iter().filter(|signature| signature.is_declared())
    }

    /// Whether the language is `simpl` or extends it. Tag 0 is the core's integer literal, which only those have.
    pub fn has_core(&self) -> bool {
        matches!(self.by_tag.first(), Some(Some(_)))
    }

    pub fn find(&self, name: &str) -> Option<&'static Signature> {
        self.iter().find(|signature| signature.name.as_str() == name)
    }

    /// The signature of the outermost construct of `e`.
    pub fn of(&self, e: &Expr) -> Option<&'static Signature> {
        self.with_tag(e.tag())
    }

    pub(crate) fn with_tag(&self, tag: Tag) -> Option<&'static Signature> {
        *self.by_tag.get(usize::from(tag))?
    }

    /// Refuses a tree with a part of the wrong sort, or with a construct outside the context that it needs,
    /// such as a `break` outside a loop. `sort` is the sort that the whole tree must have.
    pub fn check(&self, e: &Expr, sort: Name) -> Result<(), Error> {
        if self.is_strict { self.check_within(e, sort, &[]) } else { Ok(()) }
    }

    /// As `check`, for a tree that stands inside `contexts`.
    fn check_within(&self, e: &Expr, sort: Name, contexts: &[Name]) -> Result<(), Error> {
        let signature =
            self.of(e).ok_or_else(|| Error::new("the program has a construct that the language lacks"))?;
        let name = signature.name;
        if !signature.is_of(sort) {
            return Err(Error::new(format!(
                "`{name}` is of the sort `{}`, and stands where `{sort}` is needed",
                signature.sorts[0]
            )));
        } else if let Some(context) = signature.needs.iter().find(|context| !contexts.contains(context)) {
            return Err(Error::new(format!("`{name}` stands outside any `{context}`")));
        }
        // No context reaches into a function.
        let contexts = if signature.is_function { &[] } else { contexts };
        e.children().zip(signature.places(e)).try_for_each(|(child, (part, _))| {
            let part = &signature.parts[part];
            let Kind::Tree(sort) = part.kind else { return Ok(()) };
            let check = || self.check_within(child, sort, &part.inside(contexts));
            // A small tree cannot fill the stack.
            if child.size() > 64 { deep(check) } else { check() }
        })
    }
}
