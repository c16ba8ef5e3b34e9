//! The state of one program's generation, and the choices that need no production.

use bigstep_spec::Name;
use bigstep_spec::productions::{Named, Productions};
use bigstep_spec::signature::Signature;

use super::scope::Scope;
use super::slips::Slips;
use super::unifier::{Type, Unifier};
use crate::choices::{Choices, Urn};
use crate::names;

/// How much likelier a variable is to be picked while it is still to be used.
const WANTED: usize = 5;
/// How often an open type becomes that of a variable in scope.
const LIKE_A_VARIABLE: usize = 30;
/// How often a declaration that may repeat a name is free to.
const REPEATS: usize = 10;

/// How likely a production is in this program. Each hole reads many of these, so they are kept small and together.
#[derive(Clone, Copy)]
pub(super) struct Odds {
    pub weight: u32,
    /// Its weight where no error is wanted: with too little room, with enough, and with too much.
    pub by_room: [u32; 3],
    pub least_size: u32,
    /// Where there is this much room, a literal would waste it.
    pub wasteful_from: u32,
    pub fails: bool,
    pub phrase: Option<Name>,
}

pub(super) struct Writer<'u, 'b> {
    pub choose: Choices<'u, 'b>,
    pub table: &'static Productions,
    /// The construct that reads a variable.
    pub reading: Option<&'static Signature>,
    pub unifier: Unifier,
    pub scope: Scope,
    /// For each production.
    pub odds: Vec<Odds>,
    pub pool: &'static [Name],
    pub slips: Slips,
    /// How many more holes may be tried.
    pub fuel: usize,
}

impl Writer<'_, '_> {
    /// For each entry of the scope, how likely it is to be picked.
    pub fn entry_weights(&self) -> Urn {
        let weight = |index: usize| match self.scope.entries[index].wanted {
            _ if !self.scope.is_usable(index) => 0,
            0 => 1,
            _ => WANTED,
        };
        Urn::of((0..self.scope.entries.len()).map(weight))
    }

    /// Gives `ty` one of the types that the language draws, if it is open.
    pub fn draw(&mut self, ty: Type) -> Option<()> {
        if self.unifier.head(ty).is_some() {
            return Some(());
        }
        let table = self.table;
        let odds = &self.odds;
        let can_be_made =
            |name: Name| table.making(name).first().is_some_and(|first| odds[*first].weight > 0);
        let weight = |index: usize| if can_be_made(table.drawn[index].1) { table.drawn[index].0 } else { 0 };
        let index = self.choose.weighted(table.drawn.len(), weight)?;
        let drawn = self.unifier.constant(table.drawn[index].1);
        self.unifier.unify(ty, drawn).then_some(())
    }

    /// As `draw`, but it may also be the type of a variable, so that functions and objects are passed around.
    pub fn close(&mut self, ty: Type) -> Option<()> {
        if self.unifier.head(ty).is_none() && self.choose.percent(LIKE_A_VARIABLE) {
            let index = self
                .entry_weights()
                .take(&mut self.choose)
                .filter(|index| self.scope.entries[*index].offered.is_none());
            index
                .and_then(|index| self.scope.entries[index].ty)
                .inspect(|known| _ = self.unifier.unify(ty, *known));
        }
        self.draw(ty)
    }

    /// A name for a new variable. It often hides another, but seldom one that is still to be used.
    pub fn name(&mut self, new: &Named) -> Option<Name> {
        let pool =
            if new.name.as_str().starts_with(char::is_uppercase) { names::capitals() } else { self.pool };
        let scope = &self.scope;
        let repeats = new.may_repeat && self.choose.percent(REPEATS);
        let weight = |index: usize| match scope.find(pool[index]) {
            _ if scope.is_taken(pool[index], new, repeats) => 0,
            Some(hidden) if scope.entries[hidden].wanted > 0 => 1,
            _ => 4,
        };
        let spare = || {
            names::spare()
                .iter()
                .copied()
                .find(|name| !scope.is_taken(*name, new, false) && scope.find(*name).is_none())
        };
        self.choose.weighted(pool.len(), weight).map(|index| pool[index]).or_else(spare)
    }

    /// The label that `ty` stands for. An open one becomes a label that none of `others` holds.
    pub fn label(&mut self, ty: Type, others: std::ops::Range<Type>) -> Option<Name> {
        if let Some(label) = self.unifier.head(ty) {
            return Some(label);
        }
        let labels = names::labels();
        let unifier = &self.unifier;
        let is_free = |label: Name| {
            others.clone().all(|other| unifier.size_unless(other, &|_, head| head == Some(label)).is_some())
        };
        let start = self.choose.below(3);
        let label = labels[start..].iter().chain(labels).copied().find(|label| is_free(*label))?;
        let constant = self.unifier.constant(label);
        self.unifier.unify(ty, constant).then_some(label)
    }
}
