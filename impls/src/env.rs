//! Environments that map names to cells and never change, so that closures can share them.

use std::collections::HashSet;
use std::rc::Rc;

use bigstep_spec::{ErrorKind, Name};

/// An index into an interpreter's store.
pub type Cell = usize;

/// A linked list of declarations, the latest first. `None` is the empty environment.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Entry>>);

struct Entry {
    name: Name,
    cell: Cell,
    outer: Env,
}

impl Env {
    /// A new environment in which `name` means `cell`, whatever it meant before.
    pub fn declare(self, name: Name, cell: Cell) -> Env {
        Env(Some(Rc::new(Entry { name, cell, outer: self })))
    }

    pub fn lookup(&self, name: Name) -> Result<Cell, ErrorKind> {
        self.entries()
            .find(|(declared, _)| *declared == name)
            .map(|(_, cell)| cell)
            .ok_or(ErrorKind::UnboundVariable)
    }

    pub fn declare_all(self, all: impl Iterator<Item = (Name, Cell)>) -> Env {
        all.fold(self, |env, (name, cell)| env.declare(name, cell))
    }

    /// The latest declaration of each name.
    pub fn visible(&self) -> impl Iterator<Item = (Name, Cell)> {
        let mut seen = HashSet::new();
        self.entries().filter(move |(name, _)| seen.insert(*name))
    }

    /// Every declaration, the latest first.
    fn entries(&self) -> impl Iterator<Item = (Name, Cell)> {
        std::iter::successors(self.0.as_deref(), |entry| entry.outer.0.as_deref())
            .map(|entry| (entry.name, entry.cell))
    }
}

impl Drop for Entry {
    /// Unlinks the chain in a loop; the default would recurse once for each entry.
    fn drop(&mut self) {
        while let Some(mut outer) = self.outer.0.take().and_then(Rc::into_inner) {
            self.outer.0 = outer.outer.0.take();
        }
    }
}

/// The axioms of environments, 2.1 to 2.6 in A. H. Bagge's *Evaluators & Dynamic Semantics*.
#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;

    /// One of only four names, so that names often repeat.
    fn name(n: u8) -> Name {
        Name::new(&format!("x{}", n % 4))
    }

    #[test]
    fn axioms_of_environments() {
        fn axioms(declarations: Vec<(u8, Cell)>, x: u8, y: u8, cell: Cell) -> bool {
            let env =
                declarations.into_iter().fold(Env::default(), |env, (x, cell)| env.declare(name(x), cell));
            let (x, y, larger) = (name(x), name(y), env.clone().declare(name(x), cell));
            Env::default().lookup(x).is_err()
                && larger.lookup(x) == Ok(cell)
                && (x == y || larger.lookup(y) == env.lookup(y))
        }
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(6, 1))
            .tests(500)
            .quickcheck(axioms as fn(_, _, _, _) -> bool);
    }
}
