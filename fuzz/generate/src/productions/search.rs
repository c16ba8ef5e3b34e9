//! Chooses the productions for a hole. The search goes backward from the type that is wanted, by `make` lines,
//! or forward from a variable, by `use` lines. Each function that gives `None` has written nothing.
//!
//! A `make` line writes something of a type, and a `use` line applies to an expression of a type, as a call or
//! a field access does. A type is that of a value, or a kind of phrase such as `Statement`. Its head is its
//! outermost name, and is `None` while the type is open, that is, undecided.

use bigstep_spec::productions::{Filling, Production, is_phrase};
use bigstep_spec::types::Type;
use bigstep_spec::{Expr, deep};
use smallvec::SmallVec;

use super::expansion::Expansion;
use super::generator::Generator;
use super::slips::planted_error;
use crate::choices::Urn;

/// How many productions are tried for one hole, and how many variables.
const TRIES: usize = 6;
const VARIABLE_TRIES: usize = 4;
/// The most `use` lines in one chain, such as `f(1).x.m()`.
const LONGEST_CHAIN: usize = 9;
/// Where any type will do: how often the search starts from a variable.
const FORWARD_PERCENT: usize = 45;
/// Where any type will do: how often a chain gets one more use.
const GOING_ON_PERCENT: usize = 65;
/// How often the subject of a `use` line is wrapped in another expression first, as in `(c ? f : g)()`.
const WRAPPED_PERCENT: usize = 6;
/// The nodes that the other holes of a wrapper may take.
const WRAPPER_ROOM: usize = 3;
/// The least nodes that the holes of an enlarger may take, however small its own hole is.
const ENLARGER_ROOM: usize = 14;

/// The `use` lines of a chain, each with the first of the unknown types for its type variables.
type Links = SmallVec<[(&'static Production, Type); LONGEST_CHAIN]>;

/// Appends to `out` a piece of program of the type `goal` and of about `size` nodes. If it fails, nothing has
/// changed.
pub(super) fn fill(generator: &mut Generator, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    generator.fuel = generator.fuel.checked_sub(1)?;
    generator.extras.count();
    let mark = generator.unifier.mark();
    let table = generator.table;
    if enlarger(generator, goal, size, out).is_some() {
        return Some(());
    }
    if let Some(copy) = generator.like_earlier(goal) {
        out.push(copy);
        return Some(());
    }
    // In a traced program, wrap the value in an effect that shows when it is evaluated.
    if generator.extras.traces(&mut generator.choose)
        && generator.unifier.head(goal).is_none_or(|head| table.is_expression(head))
        && any_of(generator, &table.tracers, goal, size, out).is_some()
    {
        return Some(());
    }
    if generator.unifier.head(goal).is_none()
        && generator.choose.percent(FORWARD_PERCENT)
        && forward(generator, goal, size, out).is_some()
    {
        return Some(());
    }
    // A goal that is still open gets a random type. The `false` asks for a production that raises no error.
    let result = generator.draw(goal).and_then(|()| {
        planted_error(generator, goal, size, out)
            .or_else(|| deep(|| backward(generator, goal, size, false, out)))
    });
    if result.is_none() {
        generator.unifier.undo(mark);
    }
    result
}

/// Writes the program's enlarger, if that is due and fits here.
fn enlarger(generator: &mut Generator, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let production = &generator.table.all[generator.extras.due_enlarger()?];
    // An open goal stands for a value, and must not become a kind of phrase.
    if production.result.head() != generator.unifier.head(goal) {
        return None;
    }
    let extras = generator.extras;
    generator.extras.drop_enlarger();
    let room = production.least_size + size.max(ENLARGER_ROOM);
    if matches!(attempt(generator, production, goal, room, out), Attempt::Written) {
        return Some(());
    }
    generator.extras = extras;
    None
}

/// `inner` inside one of the `wrappers`, which are indices of productions, or as it is if none fits. `ty` is its type.
pub(super) fn wrap(generator: &mut Generator, wrappers: &[usize], inner: Expr, ty: Type) -> Expr {
    let mut weights = Urn::of(wrappers.iter().map(|index| generator.weights_of[*index].weight as usize));
    while let Some(index) = weights.take(&mut generator.choose) {
        let production = &generator.table.all[wrappers[index]];
        let holes: Vec<usize> = production.wrapping_holes().collect();
        let mark = generator.unifier.mark();
        let first = generator.unifier.open(production.variables);
        let mut out = Vec::new();
        if let Some(hole) = holes.get(generator.choose.below(holes.len()))
            && generator.unifier.fit(&production.result, first, ty)
            && Expansion::new(production, first, Some(inner.clone()), production.least_size + WRAPPER_ROOM)
                .wrapping(*hole)
                .write(generator, &mut out)
                .is_some()
            && let Some(wrapped) = out.pop()
        {
            return wrapped;
        }
        generator.unifier.undo(mark);
    }
    inner
}

/// Writes one of `candidates`, each as likely as the next, and gives it the room that it needs. The candidates
/// are indices of productions.
pub(super) fn any_of(
    generator: &mut Generator,
    candidates: &[usize],
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let mut allowed =
        Urn::of(candidates.iter().map(|index| usize::from(generator.weights_of[*index].weight > 0)));
    (0..TRIES).find_map(|_| {
        let production = &generator.table.all[candidates[allowed.take(&mut generator.choose)?]];
        matches!(attempt(generator, production, goal, size + production.size, out), Attempt::Written)
            .then_some(())
    })
}

/// Writes a `make` line that gives `goal`, chosen by weight. With `fails` it is one that raises an error.
pub(super) fn backward(
    generator: &mut Generator,
    goal: Type,
    size: usize,
    fails: bool,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let table = generator.table;
    let head = generator.unifier.head(goal)?;
    let candidates = table.making(head);
    let room = size as u32;
    let weight = |index: &usize| {
        let weights_of = &generator.weights_of[*index];
        // The band is 0 for too little room, 1 for enough and 2 for too much. Arithmetic is several times as
        // fast here as a branch.
        let band =
            usize::from(room >= weights_of.least_size) * (1 + usize::from(room >= weights_of.wasteful_from));
        (if fails { weights_of.weight * u32::from(weights_of.fails) } else { weights_of.by_room[band] })
            as usize
    };
    let mut weights = Urn::of(candidates.iter().map(weight));
    let mut tries = 0;
    while let Some(index) = weights.take(&mut generator.choose)
        && tries < TRIES
    {
        match attempt(generator, &table.all[candidates[index]], goal, size, out) {
            Attempt::Written => return Some(()),
            Attempt::Failed => tries += 1,
            Attempt::Unfit => {}
        }
    }
    // Nothing has fitted, so the smallest productions are tried in turn, with no room to spare.
    let rest = if fails { &[] } else { table.last_resorts(head) };
    rest.iter()
        .any(|other| {
            generator.weights_of[*other].weight > 0
                && matches!(attempt(generator, &table.all[*other], goal, 0, out), Attempt::Written)
        })
        .then_some(())
}

/// How trying one production has ended.
enum Attempt {
    Written,
    /// It gives the right type, but a hole could not be filled.
    Failed,
    /// It gives another type.
    Unfit,
}

fn attempt(
    generator: &mut Generator,
    production: &'static Production,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Attempt {
    let mark = generator.unifier.mark();
    let extras = generator.extras;
    let first = generator.unifier.open(production.variables);
    let result = match &production.holes[..] {
        _ if !generator.unifier.fit(&production.result, first, goal) => Attempt::Unfit,
        // A `make` line whose text is just `$it` asks for a chain of uses from some variable.
        [only] if only.filling == Filling::It => {
            forward(generator, goal, size, out).map_or(Attempt::Failed, |()| Attempt::Written)
        }
        _ => Expansion::new(production, first, None, size)
            .write(generator, out)
            .map_or(Attempt::Failed, |()| Attempt::Written),
    };
    if !matches!(result, Attempt::Written) {
        generator.unifier.undo(mark);
        generator.extras = extras;
    }
    result
}

/// Picks a variable, and writes a chain of uses from it to `goal`.
fn forward(generator: &mut Generator, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let mut weights = generator.entry_weights();
    (0..VARIABLE_TRIES).find_map(|_| {
        weights.take(&mut generator.choose).and_then(|index| chain(generator, index, goal, size, out))
    })
}

/// Reads the variable at `index` in the scope, and applies `use` lines to it until the type is `goal`.
pub(super) fn chain(
    generator: &mut Generator,
    index: usize,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let mark = generator.unifier.mark();
    let entry = generator.scope.entries[index].clone();
    let mut links = Links::new();
    let mut budget = 4 * LONGEST_CHAIN;
    let ty = generator.type_of_use(index)?;
    let start = find_chain(generator, ty, goal, &mut links, &mut budget)
        .then(|| entry.offered.or_else(|| generator.read(entry.name)))
        .flatten();
    let written = start.and_then(|start| {
        generator.scope.entries[index].wanted = entry.wanted.saturating_sub(1);
        generator.scope.mentions.push((entry.name, index));
        links.into_iter().try_fold(start, |mut it, (production, first)| {
            if let Some(takes) = &production.takes
                && generator.choose.percent(WRAPPED_PERCENT)
            {
                let ty = generator.unifier.instance(takes, first);
                it = wrap(generator, &generator.table.wrappers, it, ty);
            }
            let before = out.len();
            let room = size.saturating_sub(it.size()) + 1;
            Expansion::new(production, first, Some(it), room).write(generator, out)?;
            out.drain(before..).next_back()
        })
    });
    if written.is_none() {
        generator.unifier.undo(mark);
    }
    written.map(|e| out.push(e))
}

/// Searches depth first for `use` lines that lead from `ty` to `goal`, and adds them to `links`. `budget`
/// bounds the lines that are tried.
fn find_chain(
    generator: &mut Generator,
    ty: Type,
    goal: Type,
    links: &mut Links,
    budget: &mut usize,
) -> bool {
    let table = generator.table;
    let wanted = generator.unifier.head(goal);
    let Some(head) = generator.unifier.head(ty) else { return false };
    let arrives = |generator: &mut Generator| {
        if wanted.is_some_and(|wanted| wanted != head) {
            return false;
        }
        let mark = generator.unifier.mark();
        let fits = (wanted.is_some() || !is_phrase(head)) && generator.unifier.unify(ty, goal);
        if !fits {
            generator.unifier.undo(mark);
        }
        fits
    };
    // Where any type will do, the chain may grow although it could end here. It ends here after all if no use fits.
    let goes_on = wanted.is_none() && generator.choose.percent(GOING_ON_PERCENT);
    if !goes_on && arrives(generator) {
        return true;
    } else if is_phrase(head) || links.len() == LONGEST_CHAIN {
        return false;
    }
    let candidates = table.using(head);
    // A use that makes a statement ends the chain, so it has to be the right one.
    let is_dead_end = |index: usize| {
        let phrase = generator.weights_of[index].phrase;
        phrase.is_some() & (phrase != wanted)
    };
    let mut weights = Urn::of(
        candidates
            .iter()
            .map(|index| usize::from(!is_dead_end(*index)) * generator.weights_of[*index].weight as usize),
    );
    while let Some(index) = weights.take(&mut generator.choose)
        && *budget > 0
    {
        let production = &table.all[candidates[index]];
        let mark = generator.unifier.mark();
        let first = generator.unifier.open(production.variables);
        if production.takes.as_ref().is_some_and(|takes| generator.unifier.fit(takes, first, ty)) {
            let result = generator.unifier.instance(&production.result, first);
            links.push((production, first));
            *budget -= 1;
            if find_chain(generator, result, goal, links, budget) {
                return true;
            }
            links.pop();
        }
        generator.unifier.undo(mark);
    }
    goes_on && arrives(generator)
}
