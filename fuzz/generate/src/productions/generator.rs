//! The state of generating one program from productions, and the choices that need no production: types, names
//! and labels. A type is open while nothing has decided it, and its head is its outermost name, as `list` is of
//! `list(num)`. Sizes and room are counts of nodes.

use bigstep_spec::productions::{ProductionVariable, Productions};
use bigstep_spec::signature::Signature;
use bigstep_spec::types::{Inferred, Pattern, Type, Typing, Unifier};
use bigstep_spec::{Construct, Expr, Grammar, Item, Limits, Name};

use super::extras::Extras;
use super::scope::Scope;
use crate::choices::{Choices, Urn};
use crate::names;

/// How much likelier a variable is to be picked while it is still to be used.
const UNUSED_WEIGHT: usize = 5;
/// In a repetitive program, how much likelier the variable is that has just been used, as in a test before a branch.
const LATEST_WEIGHT: usize = 20;
/// How often an open type becomes that of a variable in scope.
const LIKE_A_VARIABLE_PERCENT: usize = 30;
/// How often a declaration may repeat a name of its own scope, where the language allows that.
const REPEATS_PERCENT: usize = 10;

/// How likely a production is in this program. Each hole reads many of these, so they are kept small and together.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// It is 0 if the target lacks a feature that the production needs.
    pub weight: u32,
    /// Its weight where no error is wanted: with too little room, with enough, and with too much.
    pub by_room: [u32; 3],
    /// The fewest nodes in which the production can be written.
    pub least_size: u32,
    /// From this much room on, a production with no holes is too small. `u32::MAX` for a production with holes.
    pub wasteful_from: u32,
    /// Whether it raises an error on purpose.
    pub fails: bool,
    /// The kind of phrase that it gives, such as `Statement`. `None` if it gives a value.
    pub phrase: Option<Name>,
}

/// All that is known while one program is generated.
pub(super) struct Generator<'u, 'b> {
    pub choose: Choices<'u, 'b>,
    pub table: &'static Productions,
    pub typing: &'static Typing,
    pub grammar: &'static Grammar,
    /// The sort of a whole program.
    pub program: Name,
    /// The construct that reads a variable.
    pub reading: Option<&'static Signature>,
    /// The sorts of the places that take any expression.
    pub value_sorts: &'static [Name],
    pub unifier: Unifier,
    pub scope: Scope,
    /// For each production, by its index in `table`.
    pub weights_of: Vec<Weights>,
    /// The names that this program's variables take.
    pub pool: &'static [Name],
    /// The error that is to be planted, and whether values are wrapped in effects that show their order.
    pub extras: Extras,
    /// How many more holes may be tried. It ends a search that keeps failing.
    pub fuel: usize,
}

impl Generator<'_, '_> {
    /// For each entry of the scope, how likely it is to be picked.
    pub fn entry_weights(&self) -> Urn {
        // A variable that has just been used twice is not favoured, or calls of it would nest without end.
        let latest = match self.scope.mentions[..] {
            [.., (_, before), (_, last)] if before == last => None,
            [.., (_, last)] => Some(last),
            [] => None,
        };
        let weight = |index: usize| match self.scope.entries[index].wanted {
            _ if !self.scope.is_usable(index) => 0,
            _ if self.extras.is_repetitive && latest == Some(index) => LATEST_WEIGHT,
            0 => 1,
            _ => UNUSED_WEIGHT,
        };
        Urn::of((0..self.scope.entries.len()).map(weight))
    }

    /// If `ty` is still open, makes it one of the types on the language's `draw` lines. Those lines list, each
    /// with a weight, the types to choose from where any will do.
    pub fn draw(&mut self, ty: Type) -> Option<()> {
        if self.unifier.head(ty).is_some() {
            return Some(());
        }
        let table = self.table;
        let weights_of = &self.weights_of;
        let can_be_made = |drawn: &Pattern| {
            let makers = drawn.head().map_or(&[][..], |head| table.making(head));
            // An author puts the line first that a type cannot do without. Derived productions have no such order.
            let is_allowed = |index: &usize| weights_of[*index].weight > 0;
            match table.is_derived {
                true => {
                    makers.iter().any(|index| is_allowed(index) && table.all[*index].result.head().is_some())
                }
                false => makers.first().is_some_and(is_allowed),
            }
        };
        let weight = |index: usize| if can_be_made(&table.drawn[index].1) { table.drawn[index].0 } else { 0 };
        let (_, drawn) = &table.drawn[self.choose.weighted(table.drawn.len(), weight)?];
        let first = self.unifier.open(drawn.variables());
        self.unifier.fit(drawn, first, ty).then_some(())
    }

    /// The annotation that spells `ty`, once all that is open in that has been decided.
    pub fn annotation(&mut self, ty: Type) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(1)?;
        self.close(ty)?;
        let head = self.unifier.head(ty);
        let signature = self.grammar.declared().find(|signature| signature.written_type == head)?;
        let parts = self.unifier.parts(ty).to_vec();
        let parts = parts.into_iter().map(|part| Some(vec![Item::Tree(self.annotation(part)?)]));
        Some(Construct::node(signature, parts.collect::<Option<_>>()?))
    }

    /// Lets the variable at `index` in the scope be used at any type that `init` has, if it is bound to that. Whether
    /// its binder generalises is for the rules to say, so the program may come out ill typed.
    pub fn generalise(&mut self, index: usize, init: &Expr) {
        let entry = &mut self.scope.entries[index];
        if self.typing.is_polymorphic
            && let Ok(Inferred::Type(scheme)) = self.typing.infer(init, &Limits::DEFAULT)
            && scheme.has_variables()
            && scheme.head().is_some()
            && scheme.head() == entry.ty.and_then(|ty| self.unifier.head(ty))
        {
            entry.scheme = Some(scheme);
            entry.wanted += 2;
        }
    }

    /// The type of one use of the variable at `index` in the scope.
    pub fn type_of_use(&mut self, index: usize) -> Option<Type> {
        let entry = &self.scope.entries[index];
        let Some(scheme) = &entry.scheme else { return entry.ty };
        let first = self.unifier.open(scheme.variables());
        Some(self.unifier.instance(scheme, first))
    }

    /// The expression that reads the variable `name`.
    pub fn read(&self, name: Name) -> Option<Expr> {
        Expr::of_parts(self.reading?, vec![smallvec::smallvec![Item::Name(name)]])
    }

    /// As `draw`, but it may also be the type of a variable, so that functions and objects are passed around.
    pub fn close(&mut self, ty: Type) -> Option<()> {
        if self.unifier.head(ty).is_none() && self.choose.percent(LIKE_A_VARIABLE_PERCENT) {
            let index = self
                .entry_weights()
                .take(&mut self.choose)
                .filter(|index| self.scope.entries[*index].offered.is_none());
            if let Some(known) = index.and_then(|index| self.scope.entries[index].ty) {
                self.unifier.unify(ty, known);
            }
        }
        self.draw(ty)
    }

    /// A name for a new variable. It often hides another, but seldom one that is still to be used.
    /// The other variables of its production are among the reserved names, from the index `siblings` on.
    pub fn name(&mut self, new: &ProductionVariable, siblings: usize) -> Option<Name> {
        // A placeholder with a capital in the production's text gets the name of a class.
        let pool =
            if new.name.as_str().starts_with(char::is_uppercase) { names::capitals() } else { self.pool };
        let scope = &self.scope;
        let repeats = new.may_repeat && self.choose.percent(REPEATS_PERCENT);
        let is_taken = |name: Name| match new.may_hide {
            true => scope.reserved[siblings..].contains(&name),
            false => scope.is_taken(name, new, repeats),
        };
        let weight = |index: usize| match scope.find(pool[index]) {
            _ if is_taken(pool[index]) => 0,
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

    /// The name of a field or a method. Types carry such labels as constants, so `ty` may have decided it
    /// already. An open one becomes a label that none of the types `others` holds.
    pub fn label(&mut self, ty: Type, others: std::ops::Range<Type>) -> Option<Name> {
        if let Some(label) = self.unifier.head(ty) {
            return Some(label);
        }
        let labels = names::labels();
        let unifier = &self.unifier;
        let is_free = |label: Name| {
            others.clone().all(|other| unifier.size_unless(other, &|_, head| head == Some(label)).is_some())
        };
        // The search starts at one of the first three labels, so that few labels are in use and they often repeat.
        let start = self.choose.below(3);
        let label = labels[start..].iter().chain(labels).copied().find(|label| is_free(*label))?;
        let constant = self.unifier.constant(label);
        self.unifier.unify(ty, constant).then_some(label)
    }
}
