//! Writes out one production: its names, its labels and its holes, in the order of its text.

use bigstep_spec::productions::{Filling, Production};
use bigstep_spec::signature::{Kind, Reach, Signature};
use bigstep_spec::{Construct, Expr, Form, Item, Items, Name};
use smallvec::SmallVec;

use super::scope::{Entry, Frames, Point};
use super::search::{chain, fill};
use super::unifier::Type;
use super::writer::Writer;

/// The most nodes of an expression that holds no statements. Larger ones are harder to read and show no more.
const LARGEST_EXPRESSION: usize = 9;
/// How often a variable that is still to be used gets a statement for that. An optimiser treats the others in its own way.
const USED_PERCENT: usize = 90;
/// How often a variable of the whole function is used beyond its block, and how often a hoisted declaration is moved.
const OUTLIVES_PERCENT: usize = 40;
const MOVED_PERCENT: usize = 35;

pub(super) struct Expansion {
    production: &'static Production,
    /// The first of its type variables.
    first: Type,
    /// What each of its names is called.
    names: SmallVec<[Name; 8]>,
    it: Option<Expr>,
    /// The nodes that its holes may take beyond the least, and how many large ones are left to share them.
    room: usize,
    large: usize,
    /// The facts that were known before it.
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
            room: size.saturating_sub(production.least_size),
            large,
            facts: 0,
        }
    }

    /// If it fails, the scope is as it was, but the caller has to undo the types.
    pub fn write(mut self, writer: &mut Writer, out: &mut Vec<Expr>) -> Option<()> {
        let start = writer.scope.here();
        let frames = writer.scope.frames;
        let coming = writer.scope.coming.len();
        let written = out.len();
        let entries = start.entries;
        self.facts = start.facts;
        let production = self.production;
        let result = self
            .prepare(writer)
            .and_then(|()| production.body.iter().try_for_each(|e| self.node(writer, e, out)));
        let scope = &mut writer.scope;
        scope.coming.truncate(coming);
        scope.guarded.truncate(start.guarded);
        scope.facts.truncate(start.facts);
        scope.frames = frames;
        if result.is_none() {
            scope.undo(start);
            out.truncate(written);
            return None;
        }
        if !production.offers.is_empty() {
            scope.entries.drain(entries..entries + production.offers.len());
        }
        for (named, name) in production.names.iter().zip(&self.names).filter(|(named, _)| named.is_late) {
            if let Some((index, ty)) =
                writer.scope.find(*name).filter(|index| *index >= entries).zip(named.ty.as_ref())
            {
                let ty = writer.unifier.instance(ty, self.first);
                let is_exclusive = writer.scope.entries[index].is_exclusive;
                writer.scope.entries[index] = Entry { is_exclusive, ..entry(writer, *name, Some(ty), false) };
            }
        }
        result
    }

    fn prepare(&mut self, writer: &mut Writer) -> Option<()> {
        let Production { needs, gives, offers, names, .. } = self.production;
        for need in needs {
            let need = writer.unifier.instance(need, self.first);
            let facts = &writer.scope.facts[writer.scope.frames.function.facts..];
            let fact =
                *facts.iter().rfind(|fact| writer.unifier.head(**fact) == writer.unifier.head(need))?;
            writer.unifier.unify(need, fact).then_some(())?;
        }
        names.iter().for_each(|named| self.names.push(named.name));
        for (index, named) in names.iter().enumerate().filter(|(_, named)| !named.is_new) {
            self.names[index] = self.old(writer, index)?;
            writer.scope.guarded.extend(Some(self.names[index]).filter(|_| named.ty.is_some()));
        }
        for (index, named) in names.iter().enumerate().filter(|(_, named)| named.is_new) {
            self.names[index] = writer.name(named)?;
            writer.scope.guarded.push(self.names[index]);
            writer.scope.coming.push((self.names[index], writer.scope.entries.len()));
        }
        for given in gives {
            let fact = writer.unifier.instance(given, self.first);
            writer.scope.facts.push(fact);
        }
        for (e, ty) in offers {
            let mut offered = Vec::new();
            let ty = writer.unifier.instance(ty, self.first);
            self.node(writer, e, &mut offered)?;
            let name = e.construct()?.signature().name;
            writer
                .scope
                .entries
                .push(Entry { offered: offered.pop(), ..entry(writer, name, Some(ty), true) });
        }
        Some(())
    }

    /// A variable in scope that has the type of the name at `index`, and that no earlier name stands for.
    fn old(&mut self, writer: &mut Writer, index: usize) -> Option<Name> {
        let named = &self.production.names[index];
        let mut weights = writer.entry_weights();
        let changes = named.is_changed;
        loop {
            let at = weights.take(&mut writer.choose)?;
            let candidate = &writer.scope.entries[at];
            if candidate.offered.is_none()
                && !(changes && candidate.is_constant)
                && writer.scope.is_at(at, named.home)
                && !(0..index)
                    .any(|other| !self.production.names[other].is_new && self.names[other] == candidate.name)
                && writer.unifier.fit(named.ty.as_ref()?, self.first, candidate.ty?)
            {
                let wanted = &mut writer.scope.entries[at].wanted;
                *wanted = if changes { (*wanted).max(1) } else { wanted.saturating_sub(1) };
                let name = writer.scope.entries[at].name;
                writer.scope.mentions.push((name, at));
                return Some(name);
            }
        }
    }

    fn spelled(&self, name: Name) -> Name {
        self.production
            .names
            .iter()
            .position(|local| local.name == name)
            .map_or(name, |index| self.names[index])
    }

    fn bind(&mut self, writer: &mut Writer, name: Name) -> Option<()> {
        let named = self.production.names.iter().find(|local| local.name == name);
        let ty = named
            .filter(|local| !local.is_late)
            .and_then(|local| local.ty.as_ref())
            .map(|ty| writer.unifier.instance(ty, self.first));
        ty.map_or(Some(()), |ty| writer.close(ty))?;
        let new = entry(writer, self.spelled(name), ty, named.is_some_and(|local| local.is_constant));
        let reach = named.map_or(Reach::Onward, |local| local.reach);
        writer.scope.hoisted.extend((reach == Reach::Function).then_some(new.name));
        let is_exclusive = reach == Reach::Block && named.is_some_and(|local| !local.may_repeat);
        writer.scope.entries.push(Entry { is_exclusive, ..new });
        Some(())
    }

    fn node(&mut self, writer: &mut Writer, e: &Expr, out: &mut Vec<Expr>) -> Option<()> {
        let construct = match e.form() {
            Form::Num(index) => return self.hole(writer, usize::try_from(index).ok()?, out),
            _ => e.construct()?,
        };
        let signature = construct.signature();
        let is_named = |kind| matches!(kind, Kind::Binder | Kind::Declared | Kind::Variable | Kind::Label);
        if e.size() == 1 && !signature.parts.iter().any(|part| is_named(part.kind)) {
            out.push(e.clone());
            return Some(());
        }
        let start = writer.scope.here();
        let frames = writer.scope.frames;
        self.enter(writer, e, signature);
        let mut parts = Vec::with_capacity(signature.parts.len());
        let mut binders = construct.names(Kind::Binder);
        for (part, items) in signature.parts.iter().zip(construct.parts()) {
            if part.is_scoped {
                binders.try_for_each(|name| self.bind(writer, name))?;
            }
            if signature.is_function && parts.len() + 1 == signature.parts.len() {
                // What the parameters use is not hidden by the variables of the body.
                let scope = &mut writer.scope;
                scope.awaits_body = true;
                (scope.frames.list.mentions, scope.frames.function.mentions) =
                    (scope.mentions.len(), scope.mentions.len());
            }
            let mut written = Items::new();
            let before = out.len();
            for item in items {
                match item {
                    Item::Tree(child) => self.node(writer, child, out)?,
                    Item::Name(name) => written.push(Item::Name(self.name(writer, part.kind, *name)?)),
                    literal => written.push(literal.clone()),
                }
            }
            if out.len() == before + 1 {
                written.extend(out.pop().map(Item::Tree));
            } else if out.len() > before {
                move_hoisted(writer, &mut out[before..]);
                written.extend(out.drain(before..).map(Item::Tree));
            }
            writer.scope.awaits_body = part.kind == Kind::Binder;
            parts.push(Some(written).filter(|items| part.is_plural || items.len() == 1)?);
        }
        leave(writer, signature, start, frames);
        e.declarations().try_for_each(|name| self.bind(writer, name))?;
        out.push(Construct::of_items(signature, parts));
        Some(())
    }

    /// A node may declare things in its parts, as a block or a loop does, and they end with it.
    fn enter(&self, writer: &mut Writer, e: &Expr, signature: &Signature) {
        let here = writer.scope.here();
        let scope = &mut writer.scope;
        let is_body = std::mem::take(&mut scope.awaits_body);
        if signature.is_function {
            scope.frames.function = Point { facts: self.facts, ..here };
            scope.frames.globals.get_or_insert(here.entries);
        }
        if signature.is_function
            || (e.size() > 1 && !is_body && !signature.is_of(bigstep_spec::expression_sort()))
        {
            scope.frames.list = here;
            scope.guarded.extend(&self.names);
        }
    }

    fn name(&mut self, writer: &mut Writer, kind: Kind, name: Name) -> Option<Name> {
        match kind {
            Kind::Label => match self.production.labels.iter().find(|(label, _)| *label == name) {
                Some((_, variable)) => {
                    writer.label(self.first + variable, self.first..self.first + self.production.variables)
                }
                None => Some(name),
            },
            _ => Some(self.spelled(name)),
        }
    }

    fn hole(&mut self, writer: &mut Writer, index: usize, out: &mut Vec<Expr>) -> Option<()> {
        let hole = &self.production.holes[index];
        let written = out.len();
        if hole.filling == Filling::It {
            return self.it.clone().map(|it| out.push(it));
        }
        let ty = writer.unifier.instance(&hole.ty, self.first);
        let share = match (hole.is_large, self.large) {
            (true, 0 | 1) => self.room,
            (true, _) => writer.choose.between(self.room / 4, self.room * 3 / 4),
            _ if index + 1 == self.production.holes.len() => self.room.min(LARGEST_EXPRESSION),
            _ => writer.choose.below(1 + self.room.min(LARGEST_EXPRESSION)),
        };
        self.large -= usize::from(hole.is_large);
        match hole.filling {
            Filling::Many => many(writer, ty, share, out),
            Filling::Unused => self.unused(writer, ty, out),
            _ => {
                writer.slips.come_to(self.production, &mut writer.choose);
                fill(writer, ty, share + hole.least_size, out)?
            }
        }
        self.room = self.room.saturating_sub(size(&out[written..]).saturating_sub(hole.least_size));
        Some(())
    }

    /// The latest come first, since a function may change an earlier variable.
    fn unused(&mut self, writer: &mut Writer, ty: Type, out: &mut Vec<Expr>) {
        for index in (writer.scope.frames.list.entries..writer.scope.entries.len()).rev() {
            for _ in 0..writer.scope.entries[index].wanted {
                if writer.scope.is_usable(index) && writer.choose.percent(USED_PERCENT) {
                    chain(writer, index, ty, 1, out);
                }
            }
        }
    }
}

/// Ends the variables of a node that began at `start`. Some of those that belong to the whole function stay in use.
fn leave(writer: &mut Writer, signature: &Signature, start: Point, frames: Frames) {
    let scope = &mut writer.scope;
    let choose = &mut writer.choose;
    if signature.is_function {
        scope.hoisted.truncate(start.hoisted);
    }
    let wide = &scope.hoisted[start.hoisted..];
    let mut index = 0;
    if wide.is_empty() || !choose.percent(OUTLIVES_PERCENT) {
        scope.entries.truncate(start.entries);
    } else {
        scope.entries.retain_mut(|entry| {
            index += 1;
            entry.wanted += usize::from(index > start.entries && entry.ty.is_some() && entry.wanted == 0);
            index <= start.entries || wide.contains(&entry.name)
        });
    }
    scope.guarded.truncate(start.guarded);
    scope.frames = frames;
}

/// Puts some of the declarations that are hoisted at another place of their `list`.
fn move_hoisted(writer: &mut Writer, list: &mut [Expr]) {
    for from in (0..list.len()).rev() {
        if list[from].construct().is_some_and(|construct| construct.signature().is_hoisted)
            && writer.choose.percent(MOVED_PERCENT)
        {
            match writer.choose.below(list.len() + 2).min(list.len() - 1) {
                to if to < from => list[to..=from].rotate_right(1),
                to => list[from..=to].rotate_left(1),
            }
        }
    }
}

fn size(trees: &[Expr]) -> usize {
    trees.iter().map(Expr::size).sum()
}

/// A value with many parts takes several uses to show.
fn entry(writer: &Writer, name: Name, ty: Option<Type>, is_constant: bool) -> Entry {
    let parts = ty.and_then(|ty| writer.unifier.size_unless(ty, &|_, _| false)).unwrap_or(0);
    Entry {
        name,
        offered: None,
        ty,
        is_constant,
        is_exclusive: false,
        wanted: [0, 3, 8].iter().filter(|least| parts > **least).count(),
    }
}

fn many(writer: &mut Writer, ty: Type, mut room: usize, out: &mut Vec<Expr>) {
    while room > 1 {
        let written = out.len();
        let share = writer.choose.between(room.min(3), room.min(8).max(room * 2 / 3));
        fill(writer, ty, share, out);
        room = room.saturating_sub(size(&out[written..]).max(1));
    }
}
