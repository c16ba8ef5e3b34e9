//! The state of one program's generation, and the choices that need no production.

use bigstep_spec::productions::{Production, Productions};
use bigstep_spec::signature::Signature;
use bigstep_spec::{Expr, Features, Name};

use super::scope::Scope;
use super::terms::{Terms, Type};
use crate::choices::Choices;
use crate::names;

/// How much likelier a variable is to be picked while it is still to be used.
const WANTED: usize = 5;
/// How often an open type becomes that of a variable in scope.
const LIKE_A_VARIABLE: usize = 30;

pub(super) struct Writer<'u, 'b> {
    pub choose: Choices<'u, 'b>,
    pub table: &'static Productions,
    pub features: Features,
    /// The construct that reads a variable.
    pub reading: Option<&'static Signature>,
    pub terms: Terms,
    pub scope: Scope,
    /// Decides which productions this program favours.
    pub taste: u64,
    pub pool: &'static [Name],
    /// How many more holes come before the error, if one is still to be planted.
    pub error: Option<usize>,
    /// How many more holes may be tried.
    pub fuel: usize,
    /// Holes are filled with productions, and productions have holes. This unties the two.
    pub fill: fn(&mut Writer, Type, usize, &mut Vec<Expr>) -> Option<()>,
}

impl Writer<'_, '_> {
    /// The weight of the production at `index` in this program. Making some far likelier lets them meet each other.
    pub fn weight(&self, index: usize) -> usize {
        let own: &Production = &self.table.all[index];
        let liking = (self.taste ^ index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61;
        if self.features.allows(own.features.beyond(Features::NONE)) {
            own.weight * [4, 4, 4, 4, 4, 1, 1, 16][liking as usize]
        } else {
            0
        }
    }

    /// An index into `weights`, whose weight is then zero so that it does not come again.
    pub fn take(&mut self, weights: &mut [usize]) -> Option<usize> {
        let index = self.choose.weighted(weights.len(), |index| weights[index])?;
        weights[index] = 0;
        Some(index)
    }

    /// For each entry of the scope, how likely it is to be picked.
    pub fn entry_weights(&self) -> Vec<usize> {
        let weight = |index: usize| match self.scope.entries[index].wanted {
            _ if !self.scope.is_usable(index) => 0,
            0 => 1,
            _ => WANTED,
        };
        (0..self.scope.entries.len()).map(weight).collect()
    }

    /// Gives `ty` one of the types that the language draws, if it is open.
    pub fn draw(&mut self, ty: Type) -> Option<()> {
        if self.terms.head(ty).is_some() {
            return Some(());
        }
        let (table, features) = (self.table, self.features);
        let can_be_made = |name: Name| {
            table
                .making(name)
                .first()
                .is_some_and(|own| features.allows(table.all[*own].features.beyond(Features::NONE)))
        };
        let weight = |index: usize| if can_be_made(table.drawn[index].1) { table.drawn[index].0 } else { 0 };
        let index = self.choose.weighted(table.drawn.len(), weight)?;
        let drawn = self.terms.constant(table.drawn[index].1);
        self.terms.unify(ty, drawn).then_some(())
    }

    /// As `draw`, but it may also be the type of a variable, so that functions and objects are passed around.
    pub fn close(&mut self, ty: Type) -> Option<()> {
        if self.terms.head(ty).is_none() && self.choose.percent(LIKE_A_VARIABLE) {
            let index = self
                .take(&mut self.entry_weights())
                .filter(|index| self.scope.entries[*index].offered.is_none());
            index
                .and_then(|index| self.scope.entries[index].ty)
                .inspect(|own| _ = self.terms.unify(ty, *own));
        }
        self.draw(ty)
    }

    /// A name for a new variable. It often hides another, but seldom one that is still to be used.
    pub fn name(&mut self, model: Name) -> Option<Name> {
        let pool = if model.as_str().starts_with(char::is_uppercase) { names::capitals() } else { self.pool };
        let scope = &self.scope;
        let weight = |index: usize| match scope.find(pool[index]) {
            _ if scope.is_taken(pool[index]) => 0,
            Some(hidden) if scope.entries[hidden].wanted > 0 => 1,
            _ => 4,
        };
        let spare = || {
            names::spare().iter().copied().find(|name| !scope.is_taken(*name) && scope.find(*name).is_none())
        };
        self.choose.weighted(pool.len(), weight).map(|index| pool[index]).or_else(spare)
    }

    /// The label that `ty` stands for. An open one becomes a label that none of `others` holds.
    pub fn label(&mut self, ty: Type, others: std::ops::Range<Type>) -> Option<Name> {
        if let Some(label) = self.terms.head(ty) {
            return Some(label);
        }
        let (labels, terms) = (names::labels(), &self.terms);
        let is_free = |label: Name| {
            others.clone().all(|other| terms.size_unless(other, &|_, head| head == Some(label)).is_some())
        };
        let start = self.choose.below(3);
        let label = labels[start..].iter().chain(labels).copied().find(|label| is_free(*label))?;
        let constant = self.terms.constant(label);
        self.terms.unify(ty, constant).then_some(label)
    }
}
