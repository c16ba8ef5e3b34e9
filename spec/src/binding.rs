//! Free variables, renaming, alpha-equivalence and capture-avoiding substitution.
//!
//! A node has names of three kinds. Its `binders`, such as parameters, are in scope in its children from the
//! index `scope_start` on. Its `declarations`, such as the `a` of `var a;`, are in scope in the node itself and
//! in its later siblings. Its `mention` is the name that it reads or assigns. `with_names` changes all three in
//! one node.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Expr, Form, Name, deep};

/// What each name stands for at the present point of a walk over a tree. Each name has a stack, whose top is
/// its innermost meaning.
pub struct Scopes<T>(FxHashMap<Name, Vec<T>>);

impl<T> Default for Scopes<T> {
    fn default() -> Scopes<T> {
        Scopes(FxHashMap::default())
    }
}

impl<T> Scopes<T> {
    /// Gives `name` a meaning, which hides its earlier ones.
    pub fn enter(&mut self, name: Name, meaning: T) {
        self.0.entry(name).or_default().push(meaning);
    }

    /// Takes back the innermost meaning of each of `names`.
    pub fn leave(&mut self, names: &[Name]) {
        for name in names {
            self.0.get_mut(name).and_then(Vec::pop);
        }
    }

    pub fn get(&self, name: Name) -> Option<&T> {
        self.0.get(&name)?.last()
    }
}

/// Calls `visit` on each node that reads or assigns a name, with the number of the binding that the name
/// refers to, or `None` if the name is free. Bindings are numbered in the order in which the walk meets them.
/// Returns the number of bindings.
pub fn resolve<'e>(e: &'e Expr, visit: &mut impl FnMut(&'e Expr, Option<usize>)) -> usize {
    fn walk<'e>(
        e: &'e Expr,
        scopes: &mut Scopes<usize>,
        count: &mut usize,
        visit: &mut impl FnMut(&'e Expr, Option<usize>),
    ) {
        if let Some(name) = e.mention() {
            visit(e, scopes.get(name).copied());
        }
        let binders = e.binders();
        let mut bound = Vec::new();
        for (index, child) in e.children().enumerate() {
            let bound_here = if index == e.scope_start() { &binders[..] } else { &[] };
            for name in bound_here.iter().copied().chain(e.declared_inside(index, child)) {
                scopes.enter(name, *count);
                bound.push(name);
                *count += 1;
            }
            deep(|| walk(child, scopes, count, visit));
        }
        scopes.leave(&bound);
    }
    let mut count = 0;
    walk(e, &mut Scopes::default(), &mut count, visit);
    count
}

/// The names that `e` reads or assigns and does not bind, in the order in which they first occur.
pub fn free_variables(e: &Expr) -> Vec<Name> {
    let mut free = Vec::new();
    let mut seen = FxHashSet::default();
    resolve(e, &mut |node, binding| {
        free.extend(node.mention().filter(|name| binding.is_none() && seen.insert(*name)));
    });
    free
}

/// Every name in `e`, bound or free, in the order in which they first occur.
pub fn names(e: &Expr) -> Vec<Name> {
    let mut seen = FxHashSet::default();
    let all = e.nodes().flat_map(|node| node.own_names());
    all.filter(|name| seen.insert(*name)).collect()
}

/// Changes names wherever they occur. A one-to-one change keeps the meaning under any scoping.
pub fn respell(e: &Expr, change: &impl Fn(Name) -> Name) -> Expr {
    e.map(|_, child| respell(child, change)).with_names(change)
}

/// Respells each name that is not `allowed`, as the first of its `stand_ins` that is allowed and unused.
/// Gives `None` if a name runs out of stand-ins.
pub fn respell_unless<I: Iterator<Item = String>>(
    e: &Expr,
    allowed: impl Fn(&str) -> bool,
    stand_ins: impl Fn(&str) -> I,
) -> Option<Expr> {
    let is_allowed = |node: &Expr| node.own_names().all(|x| allowed(x.as_str()));
    if e.nodes().all(is_allowed) {
        return Some(e.clone());
    }
    let all = names(e);
    let mut taken: FxHashSet<String> = all.iter().map(Name::to_string).collect();
    let mut changes = FxHashMap::default();
    for name in all.into_iter().filter(|name| !allowed(name.as_str())) {
        let new = stand_ins(name.as_str()).find(|new| allowed(new) && taken.insert(new.clone()))?;
        changes.insert(name, Name::new(&new));
    }
    Some(respell(e, &|name| changes.get(&name).copied().unwrap_or(name)))
}

/// Gives each binding the name that `choose` picks, and its uses with it. Free variables stay.
/// The meaning is kept if the chosen names differ from each other and from the free ones.
pub fn rename_bound(e: &Expr, choose: &mut impl FnMut(Name) -> Name) -> Expr {
    fn walk(e: &Expr, scopes: &mut Scopes<Name>, choose: &mut impl FnMut(Name) -> Name) -> Expr {
        let binders = e.binders();
        let mut inside = Vec::new();
        let rebuilt = e.map(|index, child| {
            if index == e.scope_start() {
                binders.iter().for_each(|name| scopes.enter(*name, choose(*name)));
            }
            let declared = e.declared_inside(index, child);
            declared.iter().for_each(|name| scopes.enter(*name, choose(*name)));
            inside.extend(declared);
            walk(child, scopes, choose)
        });
        scopes.leave(&inside);
        let renamed = rebuilt.with_names(|name| scopes.get(name).copied().unwrap_or(name));
        scopes.leave(&binders);
        renamed
    }
    walk(e, &mut Scopes::default(), choose)
}

/// Whether the two differ only in the names of their bound variables.
pub fn alpha_equivalent(a: &Expr, b: &Expr) -> bool {
    // No reader lets a name start with `#`, so these numbered names differ from every free variable.
    let numbered = |e| {
        let mut count = 0;
        rename_bound(e, &mut |_| {
            count += 1;
            Name::new(&format!("#{count}"))
        })
    };
    numbered(a) == numbered(b)
}

/// `e` with each free occurrence of a name replaced by its expression, all at once. A binder that would
/// capture is renamed. The variable of an assignment is replaced only by another variable.
pub fn substitute(e: &Expr, replacements: &[(Name, Expr)]) -> Expr {
    let mut capturable: Vec<Name> = replacements.iter().flat_map(|(_, new)| free_variables(new)).collect();
    replace(e, replacements, &mut capturable).unwrap_or_else(|| e.clone())
}

/// The recursion of `substitute`. It gives `None` where nothing changes, so that untouched subtrees stay
/// shared. `capturable` holds every name that is free in a replacement; a binder with such a name has to be
/// renamed.
fn replace(e: &Expr, replacements: &[(Name, Expr)], capturable: &mut Vec<Name>) -> Option<Expr> {
    if replacements.is_empty() || matches!(e.form(), Form::Num(_)) {
        return None;
    }
    if let Some(name) = e.bare_variable() {
        let new = find(replacements, name)?;
        // A renamed binder has a variable of the core for its replacement, whatever the language.
        return Some(new.bare_variable().map_or_else(|| new.clone(), |other| e.with_names(|_| other)));
    }
    let outer_capturable = capturable.len();
    // The replacements that apply to the present child, and those that apply to this node's own names.
    let mut inside = Cow::Borrowed(replacements);
    let mut of_node = None;
    let mut children = Vec::new();
    for (index, child) in e.children().enumerate() {
        if index == e.scope_start() {
            enter(e, &e.binders(), &mut inside, capturable)?;
            of_node = Some(inside.clone());
        }
        enter(e, &e.declared_inside(index, child), &mut inside, capturable)?;
        children.push(deep(|| replace(child, &inside, capturable)));
    }
    capturable.truncate(outer_capturable);
    let of_node = of_node.unwrap_or(Cow::Borrowed(replacements));
    let new_name = |name: Name| find(&of_node, name)?.bare_variable();
    let renames = e.own_names().any(|name| new_name(name).is_some());
    if !renames && children.iter().all(Option::is_none) {
        return None;
    }
    let rebuilt = e.map(|index, child| children[index].take().unwrap_or_else(|| child.clone()));
    Some(if renames { rebuilt.with_names(|name| new_name(name).unwrap_or(name)) } else { rebuilt })
}

fn find(replacements: &[(Name, Expr)], name: Name) -> Option<&Expr> {
    replacements.iter().find(|(replaced, _)| *replaced == name).map(|(_, new)| new)
}

/// Changes `replacements` to those that apply where `bound` are in scope, within `e`. Each of those names hides its
/// own replacement, and is renamed if it would capture a variable of another.
fn enter(
    e: &Expr,
    bound: &[Name],
    replacements: &mut Cow<[(Name, Expr)]>,
    capturable: &mut Vec<Name>,
) -> Option<()> {
    if replacements.iter().any(|(name, _)| bound.contains(name)) {
        replacements.to_mut().retain(|(name, _)| !bound.contains(name));
    }
    for binder in bound {
        if !replacements.is_empty() && capturable.contains(binder) {
            let taken = names(e);
            let mut candidates = (1..).map(|i| Name::new(&format!("{binder}{i}")));
            let fresh = candidates.find(|name| !capturable.contains(name) && !taken.contains(name))?;
            capturable.push(fresh);
            replacements.to_mut().push((*binder, Expr::var(fresh)));
        }
    }
    Some(())
}
