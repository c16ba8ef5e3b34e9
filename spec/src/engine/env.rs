//! Environments: chains of bindings that share their tails.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Name;

/// One binding and the environment around it. The fields change only in `define`.
#[derive(Clone)]
pub(crate) struct Scope<'a, V: Copy> {
    /// `None` at the root, and for a scope that binds nothing.
    name: Cell<Option<Name>>,
    value: Cell<V>,
    outer: Cell<Option<&'a Scope<'a, V>>>,
    /// How many scopes are around it.
    pub depth: usize,
}

impl<'a, V: Copy + Default> Scope<'a, V> {
    #[inline(always)]
    pub fn new(
        bump: &'a Bump,
        outer: Option<&'a Scope<'a, V>>,
        name: Option<Name>,
        value: V,
    ) -> &'a Scope<'a, V> {
        let depth = outer.map_or(0, |outer| outer.depth + 1);
        bump.alloc(Scope { name: Cell::new(name), value: Cell::new(value), outer: Cell::new(outer), depth })
    }

    pub fn empty(bump: &'a Bump) -> &'a Scope<'a, V> {
        Scope::new(bump, None, None, V::default())
    }

    /// Adds a binding in place, so that everything that holds this environment sees it.
    pub fn define(&self, bump: &'a Bump, name: Name, value: V) {
        self.outer.set(Some(bump.alloc(self.clone())));
        self.name.set(Some(name));
        self.value.set(value);
    }

    fn chain(&'a self) -> impl Iterator<Item = &'a Scope<'a, V>> {
        std::iter::successors(Some(self), |scope| scope.outer.get())
    }

    /// All bindings, innermost first, hidden ones too.
    pub fn bindings(&'a self) -> impl Iterator<Item = (Name, V)> {
        self.innermost(usize::MAX)
    }

    /// Those of the `count` innermost scopes, with all that `define` has added to them.
    pub fn innermost(&'a self, count: usize) -> impl Iterator<Item = (Name, V)> {
        let near = self.chain().take_while(move |scope| self.depth - scope.depth < count);
        near.filter_map(|scope| Some((scope.name.get()?, scope.value.get())))
    }

    /// The innermost binding of each name among the first `most` bindings.
    pub fn visible(&'a self, most: usize) -> impl Iterator<Item = (Name, V)> {
        let mut seen = FxHashSet::default();
        self.bindings().take(most).filter(move |(name, _)| seen.insert(*name))
    }

    /// Searches the nearest bindings. On failure it gives the place from which to go on, if any is left.
    #[inline(always)]
    pub fn find_near(&'a self, name: Name) -> Result<V, Option<&'a Scope<'a, V>>> {
        let mut scope = self;
        for _ in 0..64 {
            if scope.name.get() == Some(name) {
                return Ok(scope.value.get());
            }
            scope = scope.outer.get().ok_or(None)?;
        }
        Err(Some(scope))
    }
}

/// Keeps searches in long chains from making a run quadratic. As in a skip list, a scope whose depth is a
/// multiple of 8^k stands for the 8^k bindings that end with it; one that is passed often gets a table of them.
#[derive(Default)]
pub(super) struct Shortcuts<'a, V: Copy> {
    tables: FxHashMap<*const Scope<'a, V>, Shortcut<'a, V>>,
    /// Set once `define` has changed a chain, which makes depths and tables stale.
    pub unusable: bool,
}

#[derive(Default)]
struct Shortcut<'a, V: Copy> {
    passes: u32,
    table: FxHashMap<Name, V>,
    beyond: Option<&'a Scope<'a, V>>,
}

impl<'a, V: Copy + Default> Shortcuts<'a, V> {
    /// Adds the scopes visited to `work`, and those put into a table to `stored`.
    pub fn find(
        &mut self,
        from: &'a Scope<'a, V>,
        name: Name,
        work: &mut u64,
        stored: &mut u64,
    ) -> Option<V> {
        let mut scope = from;
        loop {
            *work += 1;
            let span = if scope.depth == 0 { 1 } else { 1usize << (scope.depth.trailing_zeros() / 3 * 3) };
            if span > 1 && !self.unusable {
                let shortcut = self.tables.entry(scope).or_default();
                shortcut.passes += 1;
                if shortcut.passes == 8 {
                    for inner in scope.chain().take(span) {
                        if let Some(name) = inner.name.get() {
                            shortcut.table.entry(name).or_insert(inner.value.get());
                        }
                        shortcut.beyond = inner.outer.get();
                    }
                    *stored += shortcut.table.len() as u64 + 2;
                }
                if let Some(beyond) = shortcut.beyond {
                    if let Some(value) = shortcut.table.get(&name) {
                        return Some(*value);
                    }
                    scope = beyond;
                    continue;
                }
            }
            if scope.name.get() == Some(name) {
                return Some(scope.value.get());
            }
            scope = scope.outer.get()?;
        }
    }
}
