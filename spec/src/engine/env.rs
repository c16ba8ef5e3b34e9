//! Environments at run time. An environment is a linked list of bindings, innermost first, and shares its
//! tail with the environment that it extends. Each link holds at most one binding, and lives in the run's
//! arena, `Bump`.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Name;

/// How many links are searched one by one before `Shortcuts` takes over.
const NEAR: usize = 64;
/// A stretch of links gets a table once this many searches have passed it.
const PASSES_FOR_TABLE: u32 = 8;

/// One binding and the environment around it. The fields change only in `define`.
#[derive(Clone)]
pub(crate) struct Environment<'a, V: Copy> {
    /// `None` at the root, and for a new scope that binds nothing yet.
    name: Cell<Option<Name>>,
    value: Cell<V>,
    outer: Cell<Option<&'a Environment<'a, V>>>,
    /// How many links lead to the root. What `define` adds does not count.
    pub depth: usize,
}

impl<'a, V: Copy + Default> Environment<'a, V> {
    #[inline(always)]
    pub fn new(
        bump: &'a Bump,
        outer: Option<&'a Environment<'a, V>>,
        name: Option<Name>,
        value: V,
    ) -> &'a Environment<'a, V> {
        let depth = outer.map_or(0, |outer| outer.depth + 1);
        bump.alloc(Environment {
            name: Cell::new(name),
            value: Cell::new(value),
            outer: Cell::new(outer),
            depth,
        })
    }

    pub fn empty(bump: &'a Bump) -> &'a Environment<'a, V> {
        Environment::new(bump, None, None, V::default())
    }

    /// Adds a binding in place, so that everything that holds this environment sees it.
    pub fn define(&self, bump: &'a Bump, name: Name, value: V) {
        self.outer.set(Some(bump.alloc(self.clone())));
        self.name.set(Some(name));
        self.value.set(value);
    }

    fn chain(&'a self) -> impl Iterator<Item = &'a Environment<'a, V>> {
        std::iter::successors(Some(self), |scope| scope.outer.get())
    }

    /// All bindings, innermost first, hidden ones too.
    pub fn bindings(&'a self) -> impl Iterator<Item = (Name, V)> {
        self.innermost(usize::MAX)
    }

    /// The bindings of the `count` innermost links, with all that `define` has added to them.
    pub fn innermost(&'a self, count: usize) -> impl Iterator<Item = (Name, V)> {
        let near = self.chain().take_while(move |scope| self.depth - scope.depth < count);
        near.filter_map(|scope| Some((scope.name.get()?, scope.value.get())))
    }

    /// The innermost binding of each name among the first `most` bindings.
    pub fn visible(&'a self, most: usize) -> impl Iterator<Item = (Name, V)> {
        let mut seen = FxHashSet::default();
        self.bindings().take(most).filter(move |(name, _)| seen.insert(*name))
    }

    /// Searches the nearest bindings, which is enough for nearly every program. If `name` is not among them,
    /// the error is the link at which to go on, or `None` at the end of the list.
    #[inline(always)]
    pub fn find_near(&'a self, name: Name) -> Result<V, Option<&'a Environment<'a, V>>> {
        let mut scope = self;
        for _ in 0..NEAR {
            if scope.name.get() == Some(name) {
                return Ok(scope.value.get());
            }
            scope = scope.outer.get().ok_or(None)?;
        }
        Err(Some(scope))
    }
}

/// Keeps searches in long chains from making a run quadratic. As in a skip list, a link whose depth is a
/// multiple of 8^k stands for the stretch of 8^k links from it outward. A stretch that is passed often gets a
/// table of its bindings.
#[derive(Default)]
pub(super) struct Shortcuts<'a, V: Copy> {
    tables: FxHashMap<*const Environment<'a, V>, Shortcut<'a, V>>,
    /// Set once `define` has changed a chain, which makes depths and tables stale.
    pub unusable: bool,
}

/// What is known of one stretch of links.
#[derive(Default)]
struct Shortcut<'a, V: Copy> {
    /// How many searches have come to the stretch.
    passes: u32,
    table: FxHashMap<Name, V>,
    /// The link after the stretch. It is set together with the table.
    beyond: Option<&'a Environment<'a, V>>,
}

impl<'a, V: Copy + Default> Shortcuts<'a, V> {
    /// Finds `name` from the link `from` on. For the limits on steps and memory, it adds the links visited to
    /// `work`, and the bindings put into a table to `stored`.
    pub fn find(
        &mut self,
        from: &'a Environment<'a, V>,
        name: Name,
        work: &mut u64,
        stored: &mut u64,
    ) -> Option<V> {
        let mut scope = from;
        loop {
            *work += 1;
            // The largest power of 8 that divides the depth.
            let span = if scope.depth == 0 { 1 } else { 1usize << (scope.depth.trailing_zeros() / 3 * 3) };
            if span > 1 && !self.unusable {
                let shortcut = self.tables.entry(scope).or_default();
                shortcut.passes += 1;
                if shortcut.passes == PASSES_FOR_TABLE {
                    for inner in scope.chain().take(span) {
                        if let Some(name) = inner.name.get() {
                            shortcut.table.entry(name).or_insert(inner.value.get());
                        }
                        shortcut.beyond = inner.outer.get();
                    }
                    // The table itself is charged as two more bindings.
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
