//! Writes out one production: it chooses its names and labels, and fills its holes, in the order of its text.
//! Each function gives `None` if the production does not fit after all.
//!
//! Room is a count of nodes. A fact is something that holds at a place, such as being in a loop: a production
//! may need facts, and give facts to its holes. It may also offer expressions such as `this`, which its holes
//! use like variables. A hoisted declaration is in force before the place where it is written.

use bigstep_spec::productions::{Filling, Production};
use bigstep_spec::signature::{Kind, NameReach, Signature, type_sort};
use bigstep_spec::types::{Pattern, Type};
use bigstep_spec::{Expr, Form, Item, Items, Name, expression_sort};
use smallvec::SmallVec;

use super::generator::Generator;
use super::scope::{Checkpoint, Entry, ScopeStarts};
use super::search::{chain, fill, wrap};

/// The most nodes of an expression that holds no statements. Larger ones are harder to read and show no more.
const LARGEST_EXPRESSION: usize = 9;
/// How often a variable that nothing has read yet gets a statement that reads it. The others stay unused,
/// since an optimiser treats those in its own way.
const USED_PERCENT: usize = 90;
/// How often a variable that belongs to its whole function, such as JavaScript's `var`, is still used after
/// its block.
const OUTLIVES_PERCENT: usize = 40;
/// How often a hoisted declaration is moved to another place in its list.
const MOVED_PERCENT: usize = 35;

/// A variable is to be used once for each of these sizes that its type exceeds. The size of `list(num)` is 2.
const SIZES_FOR_ANOTHER_USE: [usize; 3] = [0, 3, 8];

/// One use of a production, while it is being written.
pub(super) struct Expansion {
    production: &'static Production,
    /// The first of the unknown types that stand for its type variables.
    first: Type,
    /// The name that has been chosen for each of its variables.
    names: SmallVec<[Name; 8]>,
    /// The expression that a `use` line is applied to, which its text calls `$it`.
    it: Option<Expr>,
    /// The index of the hole that `it` goes into, where a `make` line wraps an expression.
    wrapping_hole: Option<usize>,
    /// The latest hole that has been filled with one tree: its type, and that tree.
    latest: Option<(&'static Pattern, Expr)>,
    /// The nodes that its holes may still take, beyond the least that they need.
    room: usize,
    /// How many of the holes that can take any amount of room are left.
    large: usize,
    /// How many facts were known before this production gave its own.
    facts: usize,
}

impl Expansion {
    pub fn new(production: &'static Production, first: Type, it: Option<Expr>, size: usize) -> Expansion {
        let large = production.holes.iter().filter(|hole| hole.is_large).count();
        Expansion {
            production,
            first,
            names: SmallVec::new(),
            it,
            wrapping_hole: None,
            latest: None,
            room: size.saturating_sub(production.least_size),
            large,
            facts: 0,
        }
    }

    /// This expansion, with its expression `it` in the hole with this index.
    pub fn wrapping(self, hole: usize) -> Expansion {
        Expansion { wrapping_hole: Some(hole), ..self }
    }

    /// Appends the production's trees to `out`. If that fails the scope is as it was, but the caller has to
    /// undo the types.
    pub fn write(mut self, generator: &mut Generator, out: &mut Vec<Expr>) -> Option<()> {
        let start = generator.scope.here();
        let starts = generator.scope.starts;
        let undeclared = generator.scope.undeclared.len();
        let written = out.len();
        let entries = start.entries;
        self.facts = start.facts;
        let production = self.production;
        let result = self
            .prepare(generator)
            .and_then(|()| production.body.iter().try_for_each(|e| self.node(generator, e, out)));
        let scope = &mut generator.scope;
        scope.undeclared.truncate(undeclared);
        scope.reserved.truncate(start.reserved);
        scope.facts.truncate(start.facts);
        scope.starts = starts;
        if result.is_none() {
            scope.undo(start);
            out.truncate(written);
            return None;
        }
        // The offered expressions end with the production, but the variables that it has declared stay.
        if !production.offers.is_empty() {
            scope.entries.drain(entries..entries + production.offers.len());
        }
        // A `late` variable gets its type only now, so that the production's own holes could not use it.
        for (named, name) in production.names.iter().zip(&self.names).filter(|(named, _)| named.is_late) {
            if let Some((index, ty)) =
                generator.scope.find(*name).filter(|index| *index >= entries).zip(named.ty.as_ref())
            {
                let ty = generator.unifier.instance(ty, self.first);
                let is_exclusive = generator.scope.entries[index].is_exclusive;
                generator.scope.entries[index] =
                    Entry { is_exclusive, ..new_entry(generator, *name, Some(ty), false) };
            }
        }
        result
    }

    /// Checks the facts that the production needs, chooses its names, and adds the facts and expressions that
    /// it gives to its holes.
    fn prepare(&mut self, generator: &mut Generator) -> Option<()> {
        let Production { needs, gives, offers, names, .. } = self.production;
        // Each need has to match the innermost fact of its name in the present function.
        for need in needs {
            let need = generator.unifier.instance(need, self.first);
            let facts = &generator.scope.facts[generator.scope.starts.function.facts..];
            let fact =
                *facts.iter().rfind(|fact| generator.unifier.head(**fact) == generator.unifier.head(need))?;
            generator.unifier.unify(need, fact).then_some(())?;
        }
        let reserved = generator.scope.reserved.len();
        // The placeholders of the text stand in until the two loops below have chosen the real names.
        names.iter().for_each(|named| self.names.push(named.name));
        for (index, named) in names.iter().enumerate().filter(|(_, named)| !named.is_new) {
            self.names[index] = self.existing_variable(generator, index)?;
            if named.ty.is_some() {
                generator.scope.reserved.push(self.names[index]);
            }
        }
        for (index, named) in names.iter().enumerate().filter(|(_, named)| named.is_new) {
            self.names[index] = generator.name(named, reserved)?;
            generator.scope.reserved.push(self.names[index]);
            if !named.may_hide {
                generator.scope.undeclared.push((self.names[index], generator.scope.entries.len()));
            }
        }
        for given in gives {
            let fact = generator.unifier.instance(given, self.first);
            generator.scope.facts.push(fact);
        }
        for (e, ty) in offers {
            let mut offered = Vec::new();
            let ty = generator.unifier.instance(ty, self.first);
            self.node(generator, e, &mut offered)?;
            let name = e.construct()?.signature().name;
            generator
                .scope
                .entries
                .push(Entry { offered: offered.pop(), ..new_entry(generator, name, Some(ty), true) });
        }
        Some(())
    }

    /// Picks a variable in scope for the production's variable at `index`. It has the right type, and no
    /// earlier variable of the production stands for it.
    fn existing_variable(&mut self, generator: &mut Generator, index: usize) -> Option<Name> {
        let named = &self.production.names[index];
        let mut weights = generator.entry_weights();
        let changes = named.is_changed;
        loop {
            let at = weights.take(&mut generator.choose)?;
            let candidate = &generator.scope.entries[at];
            if candidate.offered.is_none()
                && !(changes && candidate.is_constant)
                && generator.scope.is_at(at, named.home)
                && !(0..index)
                    .any(|other| !self.production.names[other].is_new && self.names[other] == candidate.name)
                && generator.unifier.fit(named.ty.as_ref()?, self.first, candidate.ty?)
            {
                // A variable that is assigned should be read again, and one that is read has had one of its
                // uses.
                let wanted = &mut generator.scope.entries[at].wanted;
                *wanted = if changes { (*wanted).max(1) } else { wanted.saturating_sub(1) };
                let name = generator.scope.entries[at].name;
                generator.scope.mentions.push((name, at));
                return Some(name);
            }
        }
    }

    /// What the `name` in the production's text is called in the program.
    fn chosen_name(&self, name: Name) -> Name {
        self.production
            .names
            .iter()
            .position(|local| local.name == name)
            .map_or(name, |index| self.names[index])
    }

    /// Brings the production's variable `name` into scope.
    fn bind(&mut self, generator: &mut Generator, name: Name) -> Option<()> {
        let named = self.production.names.iter().find(|local| local.name == name);
        let ty = named
            .filter(|local| !local.is_late)
            .and_then(|local| local.ty.as_ref())
            .map(|ty| generator.unifier.instance(ty, self.first));
        ty.map_or(Some(()), |ty| generator.close(ty))?;
        let new =
            new_entry(generator, self.chosen_name(name), ty, named.is_some_and(|local| local.is_constant));
        let reach = named.map_or(NameReach::Onward, |local| local.reach);
        generator.scope.hoisted.extend((reach == NameReach::Function).then_some(new.name));
        let is_exclusive = reach == NameReach::Block && named.is_some_and(|local| !local.may_repeat);
        generator.scope.entries.push(Entry { is_exclusive, ..new });
        Some(())
    }

    /// Writes the node `e` of the production's text. A `Form::Num` there is no literal, but the index of a hole.
    fn node(&mut self, generator: &mut Generator, e: &Expr, out: &mut Vec<Expr>) -> Option<()> {
        let construct = match e.form() {
            Form::Num(index) => return self.hole(generator, usize::try_from(index).ok()?, out),
            _ => e.construct()?,
        };
        let signature = construct.signature();
        let is_named = |kind| matches!(kind, Kind::Binder | Kind::Declared | Kind::Variable | Kind::Label);
        if e.size() == 1 && !signature.parts.iter().any(|part| is_named(part.kind)) {
            out.push(if signature.is_declared() {
                e.clone()
            } else {
                Expr::of_parts(signature, e.parts().to_vec())?
            });
            return Some(());
        }
        let start = generator.scope.here();
        let starts = generator.scope.starts;
        self.enter(generator, e, signature);
        let mut parts = Vec::with_capacity(signature.parts.len());
        let mut binders = construct.names(Kind::Binder);
        for (part, items) in signature.parts.iter().zip(construct.parts()) {
            if part.is_scoped {
                let outer = generator.scope.entries.len();
                binders.try_for_each(|name| self.bind(generator, name))?;
                if let (true, Some([Item::Tree(init)])) =
                    (generator.scope.entries.len() == outer + 1, parts.last().map(|items: &Items| &items[..]))
                {
                    generator.generalise(outer, init);
                }
            }
            if signature.is_function && parts.len() + 1 == signature.parts.len() {
                // What the parameters use is not hidden by the variables of the body.
                let scope = &mut generator.scope;
                scope.awaits_body = true;
                scope.starts.list.mentions = scope.mentions.len();
                scope.starts.function.mentions = scope.mentions.len();
            }
            let mut written = Items::new();
            let before = out.len();
            for item in items {
                match item {
                    Item::Tree(child) => self.child(generator, child, part.kind, out)?,
                    Item::Name(name) => written.push(Item::Name(self.name(generator, part.kind, *name)?)),
                    literal => written.push(literal.clone()),
                }
            }
            if out.len() == before + 1 {
                written.extend(out.pop().map(Item::Tree));
            } else if out.len() > before {
                move_hoisted(generator, &mut out[before..]);
                written.extend(out.drain(before..).map(Item::Tree));
            }
            // A block that comes right after binders shares their scope.
            generator.scope.awaits_body = part.kind == Kind::Binder;
            if !part.is_plural && written.len() != 1 {
                return None;
            }
            parts.push(written);
        }
        let node = Expr::of_parts(signature, parts)?;
        let exported: Vec<Entry> = node
            .declarations()
            .skip(node.declared_here().count())
            .filter_map(|name| Some(generator.scope.entries[generator.scope.find(name)?].clone()))
            .collect();
        leave(generator, signature, start, starts);
        generator.scope.entries.extend(exported);
        e.declared_here().try_for_each(|name| self.bind(generator, name))?;
        out.push(node);
        Some(())
    }

    /// Writes `child`, which stands in a part of this `kind`. In a traced program, an expression of the fixed text may
    /// get an effect, as a hole may.
    fn child(
        &mut self,
        generator: &mut Generator,
        child: &Expr,
        kind: Kind,
        out: &mut Vec<Expr>,
    ) -> Option<()> {
        if let Form::Num(index) = child.form()
            && kind == Kind::Tree(type_sort())
        {
            let ty = generator
                .unifier
                .instance(&self.production.holes[usize::try_from(index).ok()?].ty, self.first);
            self.large = self.large.saturating_sub(1);
            out.push(generator.annotation(ty)?);
            return Some(());
        }
        self.node(generator, child, out)?;
        let is_fixed_value = || {
            matches!(kind, Kind::Tree(sort) if generator.value_sorts.contains(&sort))
                && child.construct().is_some_and(|construct| construct.signature().is_of(expression_sort()))
        };
        if generator.extras.is_traced
            && is_fixed_value()
            && generator.extras.traces_fixed(self.production, &mut generator.choose)
        {
            let plain = out.pop()?;
            let any_type = generator.unifier.open(1);
            out.push(wrap(generator, &generator.table.tracers, plain, any_type));
        }
        Some(())
    }

    /// Starts the scope of a node. A block, a loop or a function may declare variables in its parts, and they
    /// end with it.
    fn enter(&self, generator: &mut Generator, e: &Expr, signature: &Signature) {
        let here = generator.scope.here();
        let scope = &mut generator.scope;
        let is_body = std::mem::take(&mut scope.awaits_body);
        if signature.is_function {
            scope.starts.function = Checkpoint { facts: self.facts, ..here };
            scope.starts.globals.get_or_insert(here.entries);
        }
        if signature.is_function || (e.size() > 1 && !is_body && !signature.is_of(expression_sort())) {
            scope.starts.list = here;
            // A new list of statements starts here, and its holes must not declare the production's names.
            scope.reserved.extend(&self.names);
        }
    }

    /// The name to write for a part of this kind.
    fn name(&mut self, generator: &mut Generator, kind: Kind, name: Name) -> Option<Name> {
        // A label that is a placeholder has a type variable, which holds the label that is chosen.
        match kind {
            Kind::Label => match self.production.labels.iter().find(|(label, _)| *label == name) {
                Some((_, variable)) => {
                    generator.label(self.first + variable, self.first..self.first + self.production.variables)
                }
                None => Some(name),
            },
            _ => Some(self.chosen_name(name)),
        }
    }

    /// Fills the hole with this index, and gives it a share of the room that is left.
    fn hole(&mut self, generator: &mut Generator, index: usize, out: &mut Vec<Expr>) -> Option<()> {
        let hole = &self.production.holes[index];
        let written = out.len();
        if hole.filling == Filling::It || self.wrapping_hole == Some(index) {
            return self.it.clone().map(|it| out.push(it));
        }
        let ty = generator.unifier.instance(&hole.ty, self.first);
        // The last large hole takes all the room, and an earlier one about half. Any other hole gets at most
        // the size of an expression.
        let share = match (hole.is_large, self.large) {
            (true, 0 | 1) => self.room,
            (true, _) => generator.choose.between(self.room / 4, self.room * 3 / 4),
            _ if index + 1 == self.production.holes.len() => self.room.min(LARGEST_EXPRESSION),
            _ => generator.choose.below(1 + self.room.min(LARGEST_EXPRESSION)),
        };
        self.large = self.large.saturating_sub(usize::from(hole.is_large));
        match hole.filling {
            Filling::Many => many(generator, ty, share, out),
            Filling::Unused => self.unused(generator, ty, out),
            _ => self.single(generator, &hole.ty, ty, share + hole.least_size, out)?,
        }
        self.room = self.room.saturating_sub(size(&out[written..]).saturating_sub(hole.least_size));
        Some(())
    }

    /// Fills a hole that takes one thing, with about `size` nodes. `ty` is the instance of the hole's `pattern`.
    fn single(
        &mut self,
        generator: &mut Generator,
        pattern: &'static Pattern,
        ty: Type,
        size: usize,
        out: &mut Vec<Expr>,
    ) -> Option<()> {
        let sibling = self.latest.as_ref().filter(|(earlier, _)| *earlier == pattern);
        if let Some(copy) = sibling.and_then(|(_, tree)| generator.like_sibling(tree)) {
            out.push(copy);
            return Some(());
        }
        let written = out.len();
        generator.extras.come_to(self.production, &mut generator.choose);
        fill(generator, ty, size, out)?;
        generator.remember(&out[written..], ty);
        if let [tree] = &out[written..] {
            self.latest = Some((pattern, tree.clone()));
        }
        Some(())
    }

    /// Writes statements that read the variables of the innermost scope that are still to be used. The latest
    /// come first, since calling a function may change an earlier variable.
    fn unused(&mut self, generator: &mut Generator, ty: Type, out: &mut Vec<Expr>) {
        for index in (generator.scope.starts.list.entries..generator.scope.entries.len()).rev() {
            for _ in 0..generator.scope.entries[index].wanted {
                if generator.scope.is_usable(index) && generator.choose.percent(USED_PERCENT) {
                    chain(generator, index, ty, 1, out);
                }
            }
        }
    }
}

/// Ends the variables of a node that began at `start`, and restores the `starts` of the scopes around it. Some
/// of the variables that belong to the whole function stay, and are to be used at least once more.
fn leave(generator: &mut Generator, signature: &Signature, start: Checkpoint, starts: ScopeStarts) {
    let scope = &mut generator.scope;
    let choose = &mut generator.choose;
    if signature.is_function {
        scope.hoisted.truncate(start.hoisted);
    }
    // An expression from inside may need a variable that ends here, or the function around it.
    if signature.is_function || scope.entries.len() > start.entries {
        scope.expressions.truncate(start.expressions);
    }
    let hoisted_names = &scope.hoisted[start.hoisted..];
    let mut index = 0;
    if hoisted_names.is_empty() || !choose.percent(OUTLIVES_PERCENT) {
        scope.entries.truncate(start.entries);
    } else {
        scope.entries.retain_mut(|entry| {
            index += 1;
            entry.wanted += usize::from(index > start.entries && entry.ty.is_some() && entry.wanted == 0);
            index <= start.entries || hoisted_names.contains(&entry.name)
        });
    }
    scope.reserved.truncate(start.reserved);
    scope.starts = starts;
}

/// Puts some of the declarations that are hoisted at another place of their `list`.
fn move_hoisted(generator: &mut Generator, list: &mut [Expr]) {
    for from in (0..list.len()).rev() {
        if list[from].construct().is_some_and(|construct| construct.signature().is_hoisted)
            && generator.choose.percent(MOVED_PERCENT)
        {
            // The end of the list is three times as likely as any other place.
            match generator.choose.below(list.len() + 2).min(list.len() - 1) {
                to if to < from => list[to..=from].rotate_right(1),
                to => list[from..=to].rotate_left(1),
            }
        }
    }
}

fn size(trees: &[Expr]) -> usize {
    trees.iter().map(Expr::size).sum()
}

/// The entry for a new variable. It is to be used up to three times, since a value with many parts takes
/// several uses to show.
pub(super) fn new_entry(generator: &Generator, name: Name, ty: Option<Type>, is_constant: bool) -> Entry {
    let parts = ty.and_then(|ty| generator.unifier.size_unless(ty, &|_, _| false)).unwrap_or(0);
    Entry {
        scheme: None,
        name,
        offered: None,
        ty,
        is_constant,
        is_exclusive: false,
        wanted: SIZES_FOR_ANOTHER_USE.iter().filter(|least| parts > **least).count(),
    }
}

/// Fills a list with phrases of the type `ty` until its `room` is used up.
fn many(generator: &mut Generator, ty: Type, mut room: usize, out: &mut Vec<Expr>) {
    while room > 1 {
        let written = out.len();
        let share = generator.choose.between(room.min(3), room.min(8).max(room * 2 / 3));
        fill(generator, ty, share, out);
        if let [statement] = &out[written..] {
            out.extend(generator.again(statement));
        }
        room = room.saturating_sub(size(&out[written..]).max(1));
    }
}
