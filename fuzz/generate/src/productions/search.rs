//! Chooses productions: backward from the type that is wanted, or forward from a variable.

use bigstep_spec::productions::{Filling, Production, is_phrase};
use bigstep_spec::{Construct, Expr, Item, deep};
use smallvec::{SmallVec, smallvec};

use super::expansion::Expansion;
use super::slips::Slip;
use super::terms::Type;
use super::writer::Writer;
use crate::choices::Urn;

/// The productions that are tried for one hole, and the variables.
const TRIES: usize = 6;
const VARIABLE_TRIES: usize = 4;
/// The uses in one chain, such as `f(1).x.m()`.
const LONGEST_CHAIN: usize = 9;
/// How often an open type is decided by a variable, and how often a chain goes on although any type would do.
const FORWARD_PERCENT: usize = 45;
const GOING_ON_PERCENT: usize = 65;

/// Uses, each with the first of its type variables.
type Links = SmallVec<[(&'static Production, Type); LONGEST_CHAIN]>;

/// Writes a phrase of the type `goal` and of about `size` nodes. If it fails, nothing has changed.
pub(super) fn fill(w: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    w.fuel = w.fuel.checked_sub(1)?;
    w.slips.count();
    let (mark, table) = (w.terms.mark(), w.table);
    if w.slips.traces(&mut w.choose)
        && w.terms.head(goal).is_none_or(|head| table.is_expression(head))
        && any_of(w, &table.tracers, goal, size, out).is_some()
    {
        return Some(());
    }
    if w.terms.head(goal).is_none()
        && w.choose.percent(FORWARD_PERCENT)
        && forward(w, goal, size, out).is_some()
    {
        return Some(());
    }
    let result = w
        .draw(goal)
        .and_then(|()| slip(w, goal, size, out).or_else(|| deep(|| backward(w, goal, size, false, out))));
    if result.is_none() {
        w.terms.undo(mark);
    }
    result
}

/// Writes the slip that is due, if there is one and it fits here.
fn slip(w: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let (table, head, slip) = (w.table, w.terms.head(goal)?, w.slips.take()?);
    let written = match slip {
        Slip::Error => backward(w, goal, size, true, out),
        Slip::AnyError => {
            let errors: Vec<usize> =
                table.making(head).iter().copied().filter(|index| table.all[*index].fails).collect();
            any_of(w, &errors, goal, size, out)
        }
        Slip::OtherType if table.is_expression(head) => {
            let other = w.terms.open(1);
            any_of(w, &table.values, other, size, out)
        }
        Slip::OtherType => None,
    };
    if written.is_none() {
        w.slips.put_off(slip);
    }
    written
}

/// Writes one of `candidates`, each as likely as the next, and gives it the room that it needs.
fn any_of(w: &mut Writer, candidates: &[usize], goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let mut allowed = Urn::of(candidates.iter().map(|index| usize::from(w.odds[*index].weight > 0)));
    (0..TRIES).find_map(|_| {
        let production = &w.table.all[candidates[allowed.take(&mut w.choose)?]];
        matches!(attempt(w, production, goal, size + production.size, out), Attempt::Written).then_some(())
    })
}

fn backward(w: &mut Writer, goal: Type, size: usize, fails: bool, out: &mut Vec<Expr>) -> Option<()> {
    let (table, head) = (w.table, w.terms.head(goal)?);
    let (candidates, room) = (table.making(head), size as u32);
    let weight = |index: &usize| {
        let odds = &w.odds[*index];
        // With no branch to guess, this is several times as fast.
        let band = usize::from(room >= odds.least_size) * (1 + usize::from(room >= odds.wasteful_from));
        (if fails { odds.weight * u32::from(odds.fails) } else { odds.by_room[band] }) as usize
    };
    let mut weights = Urn::of(candidates.iter().map(weight));
    let mut tries = 0;
    while let Some(index) = weights.take(&mut w.choose).filter(|_| tries < TRIES) {
        match attempt(w, &table.all[candidates[index]], goal, size, out) {
            Attempt::Written => return Some(()),
            Attempt::Failed => tries += 1,
            Attempt::Unfit => {}
        }
    }
    let rest = if fails { &[] } else { table.last_resorts(head) };
    rest.iter()
        .any(|other| {
            w.odds[*other].weight > 0
                && matches!(attempt(w, &table.all[*other], goal, 0, out), Attempt::Written)
        })
        .then_some(())
}

enum Attempt {
    Written,
    Failed,
    /// It gives another type.
    Unfit,
}

fn attempt(
    w: &mut Writer,
    production: &'static Production,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Attempt {
    let (mark, slips) = (w.terms.mark(), w.slips);
    let first = w.terms.open(production.variables);
    let result = match &production.holes[..] {
        _ if !w.terms.fit(&production.result, first, goal) => Attempt::Unfit,
        [only] if only.filling == Filling::It => {
            forward(w, goal, size, out).map_or(Attempt::Failed, |()| Attempt::Written)
        }
        _ => Expansion::new(production, first, None, size)
            .write(w, out)
            .map_or(Attempt::Failed, |()| Attempt::Written),
    };
    if !matches!(result, Attempt::Written) {
        w.terms.undo(mark);
        w.slips = slips;
    }
    result
}

fn forward(w: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let mut weights = w.entry_weights();
    (0..VARIABLE_TRIES)
        .find_map(|_| weights.take(&mut w.choose).and_then(|index| chain(w, index, goal, size, out)))
}

/// Uses the entry at `index`, and then what that gives, until the type is `goal`.
pub(super) fn chain(
    w: &mut Writer,
    index: usize,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let (mark, entry, mut links) = (w.terms.mark(), w.scope.entries[index].clone(), Links::new());
    let (reading, mut budget) = (w.reading, 4 * LONGEST_CHAIN);
    let read = || Some(Construct::of_items(reading?, vec![smallvec![Item::Name(entry.name)]]));
    let start =
        reach(w, entry.ty?, goal, &mut links, &mut budget).then(|| entry.offered.or_else(read)).flatten();
    let written = start.and_then(|start| {
        w.scope.entries[index].wanted = entry.wanted.saturating_sub(1);
        w.scope.mentions.push((entry.name, index));
        links.into_iter().try_fold(start, |it, (production, first)| {
            let (before, room) = (out.len(), size.saturating_sub(it.size()) + 1);
            Expansion::new(production, first, Some(it), room).write(w, out)?;
            out.drain(before..).next_back()
        })
    });
    if written.is_none() {
        w.terms.undo(mark);
    }
    written.map(|e| out.push(e))
}

/// Finds the uses that lead from `ty` to `goal`.
fn reach(w: &mut Writer, ty: Type, goal: Type, links: &mut Links, budget: &mut usize) -> bool {
    let (table, wanted) = (w.table, w.terms.head(goal));
    let Some(head) = w.terms.head(ty) else { return false };
    let arrives = |w: &mut Writer| {
        if wanted.is_some_and(|wanted| wanted != head) {
            return false;
        }
        let mark = w.terms.mark();
        (wanted.is_some() || !is_phrase(head)) && w.terms.unify(ty, goal) || {
            w.terms.undo(mark);
            false
        }
    };
    let goes_on = wanted.is_none() && w.choose.percent(GOING_ON_PERCENT);
    if !goes_on && arrives(w) {
        return true;
    } else if is_phrase(head) || links.len() == LONGEST_CHAIN {
        return false;
    }
    let candidates = table.using(head);
    // A use that makes a statement ends the chain, so it has to be the right one.
    let is_dead_end = |index: usize| {
        let phrase = w.odds[index].phrase;
        phrase.is_some() & (phrase != wanted)
    };
    let mut weights = Urn::of(
        candidates.iter().map(|index| usize::from(!is_dead_end(*index)) * w.odds[*index].weight as usize),
    );
    while let Some(index) = weights.take(&mut w.choose).filter(|_| *budget > 0) {
        let (production, mark) = (&table.all[candidates[index]], w.terms.mark());
        let first = w.terms.open(production.variables);
        if production.takes.as_ref().is_some_and(|takes| w.terms.fit(takes, first, ty)) {
            let result = w.terms.instance(&production.result, first);
            links.push((production, first));
            *budget -= 1;
            if reach(w, result, goal, links, budget) {
                return true;
            }
            links.pop();
        }
        w.terms.undo(mark);
    }
    goes_on && arrives(w)
}
