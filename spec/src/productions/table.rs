//! All productions of a language, indexed by the type that they give or take. A `make` line gives a value or a
//! phrase, such as a statement, and a `use` line does so from a value that it takes. The head of a type is its
//! outermost name, as `list` is of `list(num)`. A type variable has no head.

use rustc_hash::FxHashMap;

use super::deriving::Derived;
use super::measure::Measure;
use super::production::{Filling, Hole, Production, is_phrase};
use crate::types::Pattern;
use crate::{Expr, Features, Name};

#[derive(Debug, Default)]
pub struct Productions {
    /// The other fields refer to a production by its index here.
    pub all: Vec<Production>,
    /// The types that are drawn where any will do, with their weights.
    pub drawn: Vec<(usize, Pattern)>,
    /// Whether most of them follow from the signatures and typing rules, and the language's own lines only add to those.
    pub is_derived: bool,
    /// Whether variables are used without being declared.
    pub has_free_variables: bool,
    /// The indices of the `make` lines that wrap a value in an effect, to show the order of evaluation.
    pub tracers: Vec<usize>,
    /// The indices of the other `make` lines that can wrap a value of any type, as a conditional can.
    pub wrappers: Vec<usize>,
    /// The indices of the `enlarge` lines. No hole asks for one.
    pub enlargers: Vec<usize>,
    pub measures: Vec<Measure>,
    /// The indices of the `make` lines that give a value of one fixed type without an error.
    pub values: Vec<usize>,
    /// The indices of the `make` lines, by the head of the type that they give.
    makers: FxHashMap<Name, Vec<usize>>,
    /// The indices of the `use` lines, by the head of the type that they take.
    users: FxHashMap<Name, Vec<usize>>,
    /// At 0 the `make` lines that give a value of any type, and at 1 the `use` lines that take one.
    general: [Vec<usize>; 2],
    /// The smallest `make` lines for each head, smallest first. Those under `None` are for a type that has no
    /// line of its own.
    last_resorts: FxHashMap<Option<Name>, Vec<usize>>,
}

/// Stands for the least size of a phrase whose productions all need that phrase again.
const ENDLESS: usize = 10_000;

impl Productions {
    /// The table of a language whose own lines make whole programs. `program` is the sort of those, which counts as
    /// a phrase.
    pub(crate) fn written(
        all: Vec<Production>,
        drawn: Vec<(usize, Pattern)>,
        measures: Vec<Measure>,
        program: Name,
    ) -> Productions {
        Productions { drawn, measures, ..Productions::default() }.indexed(all, program)
    }

    /// The table of the `written` productions and then the `derived` ones. The language's `draw` lines, if it has any,
    /// take the place of the derived types.
    pub(crate) fn derived(
        mut written: Vec<Production>,
        derived: Derived,
        drawn: Vec<(usize, Pattern)>,
        measures: Vec<Measure>,
        program: Name,
    ) -> Productions {
        let Derived { productions, types, has_free_variables } = derived;
        written.extend(productions);
        for production in &mut written {
            let binders: Vec<Name> =
                production.body.iter().flat_map(Expr::nodes).flat_map(Expr::binders).collect();
            for variable in &mut production.names {
                variable.may_hide = variable.ty.is_some() && binders.contains(&variable.name);
            }
        }
        let drawn = if drawn.is_empty() { types } else { drawn };
        Productions { drawn, measures, is_derived: true, has_free_variables, ..Productions::default() }
            .indexed(written, program)
    }

    /// This table, which has no productions yet, with `all`.
    fn indexed(self, all: Vec<Production>, program: Name) -> Productions {
        let mut table = self;
        for (index, production) in all.iter().enumerate() {
            if production.measure.is_some() {
                table.enlargers.push(index);
                continue;
            }
            let head = production.result.head();
            let is_value = head.is_none_or(|head| !is_phrase(head) && head != program);
            if production.takes.is_none() && is_value && !production.fails {
                if production.traces {
                    table.tracers.push(index);
                } else if head.is_some() {
                    table.values.push(index);
                } else if production.wrapping_holes().next().is_some() {
                    table.wrappers.push(index);
                }
            }
            let by_head = if production.takes.is_some() { &mut table.users } else { &mut table.makers };
            match production.takes.as_ref().unwrap_or(&production.result).head() {
                Some(name) => by_head.entry(name).or_default().push(index),
                None => table.general[usize::from(production.takes.is_some())].push(index),
            }
        }
        // A line for any type also serves each particular type of values, but no phrase.
        for (by_head, general) in [&mut table.makers, &mut table.users].into_iter().zip(&table.general) {
            let of_values = by_head.iter_mut().filter(|(name, _)| !is_phrase(**name) && **name != program);
            of_values.for_each(|(_, makers)| makers.extend(general));
        }
        table.all = all;
        // Productions refer to each other, so sizes and features are worked out in rounds until nothing changes.
        table.all.iter_mut().for_each(|production| production.least_size = ENDLESS);
        while table.work_out_sizes() {}
        while table.spread_features() {}
        let by_head =
            table.makers.iter().map(|(head, all)| (Some(*head), table.smallest_first(all, is_phrase(*head))));
        table.last_resorts =
            by_head.chain([(None, table.smallest_first(&table.general[0], false))]).collect();
        table
    }

    /// The measure of the enlarger with this index.
    pub fn measure_of(&self, enlarger: usize) -> Option<&Measure> {
        self.measures.iter().find(|measure| Some(measure.name) == self.all[enlarger].measure)
    }

    /// The indices of the `make` lines that may give a type with this head.
    pub fn making(&self, head: Name) -> &[usize] {
        self.makers.get(&head).map_or(if is_phrase(head) { &[] } else { &self.general[0] }, Vec::as_slice)
    }

    /// Whether a type with this head stands for an expression. A type of values does, and so does a phrase
    /// whose productions are each one expression with no holes.
    pub fn is_expression(&self, head: Name) -> bool {
        let is_fixed = |production: &Production| match (&production.body[..], &production.holes[..]) {
            ([only], []) => only
                .construct()
                .is_some_and(|construct| construct.signature().is_of(crate::expression_sort())),
            _ => false,
        };
        !is_phrase(head) || self.making(head).iter().all(|index| is_fixed(&self.all[*index]))
    }

    /// The `make` lines to try when no other has fitted. For a phrase these are all of them, since one has to
    /// be written even where there is no room. For a value they are its literals and variables.
    pub fn last_resorts(&self, head: Name) -> &[usize] {
        let general = || if is_phrase(head) { None } else { self.last_resorts.get(&None) };
        self.last_resorts.get(&Some(head)).or_else(general).map_or(&[], Vec::as_slice)
    }

    /// Those of `makers` that raise no error, smallest first. Unless they are for a phrase, only single nodes stay,
    /// and in a derived table those whose holes have smaller types.
    fn smallest_first(&self, makers: &[usize], of_phrase: bool) -> Vec<usize> {
        let mut all = makers.to_vec();
        let ends = |production: &Production| {
            of_phrase || production.least_size <= 1 || (self.is_derived && production.is_introduction())
        };
        all.retain(|index| !self.all[*index].fails && ends(&self.all[*index]));
        all.sort_by_key(|index| self.all[*index].least_size);
        all
    }

    /// The indices of the `use` lines that may take a type with this head.
    pub fn using(&self, head: Name) -> &[usize] {
        self.users.get(&head).unwrap_or(&self.general[1])
    }

    /// The productions that can fill `hole`, if it is for a phrase.
    fn fillers(&self, hole: &Hole) -> Option<impl Iterator<Item = &Production>> {
        let phrase = hole.ty.head().filter(|name| is_phrase(*name) && hole.filling != Filling::It)?;
        Some(self.making(phrase).iter().map(|index| &self.all[*index]))
    }

    /// One round of working out the least sizes and the large holes. Gives whether anything changed.
    fn work_out_sizes(&mut self) -> bool {
        let mut changed = false;
        for index in 0..self.all.len() {
            let is_enlarger = self.all[index].measure.is_some();
            let least = |hole: &Hole| match (hole.filling, self.fillers(hole)) {
                (Filling::Many | Filling::Unused, _) => 0,
                // An enlarger is rare, so its hole has room for any line of a phrase that does not grow.
                (_, Some(all)) if is_enlarger && !hole.is_large => {
                    all.map(|production| production.least_size).max().unwrap_or(ENDLESS)
                }
                (_, Some(all)) => all.map(|production| production.least_size).min().unwrap_or(ENDLESS),
                _ => 1,
            };
            let is_large = |hole: &Hole| {
                let grows = |production: &Production| {
                    production.holes.iter().any(|inner| inner.is_large || inner.ty.head() == hole.ty.head())
                };
                // Where programs are derived from expressions, an expression is what makes one large.
                let is_operand = self.is_derived && self.all[index].phrase.is_none();
                hole.filling == Filling::Many
                    || (hole.filling == Filling::One
                        && self.fillers(hole).map_or(is_operand, |mut all| all.any(grows)))
            };
            let production = &self.all[index];
            let size = (production.size + production.holes.iter().map(least).sum::<usize>()).min(ENDLESS);
            let large: Vec<bool> = production.holes.iter().map(is_large).collect();
            let sizes: Vec<usize> = production.holes.iter().map(least).collect();
            let production = &mut self.all[index];
            production.holes.iter_mut().zip(sizes).for_each(|(hole, size)| hole.least_size = size);
            changed |= std::mem::replace(&mut production.least_size, size) != size;
            for (hole, is_large) in production.holes.iter_mut().zip(large) {
                changed |= std::mem::replace(&mut hole.is_large, is_large) != is_large;
            }
        }
        changed
    }

    /// Adds to each production the features without which one of its holes cannot be filled. The generator can
    /// then pass it over at once, which spares a long search that has to fail. Returns whether anything
    /// changed.
    fn spread_features(&mut self) -> bool {
        let with_bases =
            |production: &Production| production.features.iter().fold(Features::NONE, Features::enable);
        let needed = |head: Name| {
            let makers = self
                .all
                .iter()
                .filter(|production| production.takes.is_none() && production.measure.is_none())
                .filter(|production| production.result.head() == Some(head));
            makers.map(with_bases).reduce(Features::intersection).unwrap_or_default()
        };
        let by_head: FxHashMap<Name, Features> =
            self.makers.keys().map(|head| (*head, needed(*head))).collect();
        let mut changed = false;
        for production in &mut self.all {
            let heads = production
                .holes
                .iter()
                .filter(|hole| hole.filling == Filling::One)
                .filter_map(|hole| hole.ty.head());
            let all = heads
                .filter_map(|head| by_head.get(&head))
                .fold(production.features, |all, more| all.union(*more));
            changed |= std::mem::replace(&mut production.features, all) != all;
        }
        changed
    }

    /// A phrase that `production` asks for, and that no production gives.
    pub(crate) fn lacking(&self, production: &Production) -> Option<Name> {
        let is_used_for =
            |name: Name| self.all.iter().any(|production| production.result.head() == Some(name));
        production
            .holes
            .iter()
            .filter_map(|hole| hole.ty.head())
            .find(|name| is_phrase(*name) && !is_used_for(*name))
    }
}
