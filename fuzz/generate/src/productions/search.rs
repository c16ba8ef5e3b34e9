//! Chooses productions: backward from the type that is wanted, or forward from a variable.

use bigstep_spec::productions::{Filling, Production, is_phrase};
use bigstep_spec::{Construct, Expr, Item, deep};
use smallvec::{SmallVec, smallvec};

use super::expansion::Expansion;
use super::slips::Slip;
use super::unifier::Type;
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
pub(super) fn fill(writer: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    writer.fuel = writer.fuel.checked_sub(1)?;
    writer.slips.count();
    let mark = writer.unifier.mark();
    let table = writer.table;
    if writer.slips.traces(&mut writer.choose)
        && writer.unifier.head(goal).is_none_or(|head| table.is_expression(head))
        && any_of(writer, &table.tracers, goal, size, out).is_some()
    {
        return Some(());
    }
    if writer.unifier.head(goal).is_none()
        && writer.choose.percent(FORWARD_PERCENT)
        && forward(writer, goal, size, out).is_some()
    {
        return Some(());
    }
    let result = writer.draw(goal).and_then(|()| {
        slip(writer, goal, size, out).or_else(|| deep(|| backward(writer, goal, size, false, out)))
    });
    if result.is_none() {
        writer.unifier.undo(mark);
    }
    result
}

/// Writes the slip that is due, if there is one and it fits here.
fn slip(writer: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let table = writer.table;
    let head = writer.unifier.head(goal)?;
    let slip = writer.slips.take()?;
    let written = match slip {
        Slip::Error => backward(writer, goal, size, true, out),
        Slip::AnyError => {
            let errors: Vec<usize> =
                table.making(head).iter().copied().filter(|index| table.all[*index].fails).collect();
            any_of(writer, &errors, goal, size, out)
        }
        Slip::OtherType if table.is_expression(head) => {
            let other = writer.unifier.open(1);
            any_of(writer, &table.values, other, size, out)
        }
        Slip::OtherType => None,
    };
    if written.is_none() {
        writer.slips.put_off(slip);
    }
    written
}

/// Writes one of `candidates`, each as likely as the next, and gives it the room that it needs.
fn any_of(
    writer: &mut Writer,
    candidates: &[usize],
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let mut allowed = Urn::of(candidates.iter().map(|index| usize::from(writer.odds[*index].weight > 0)));
    (0..TRIES).find_map(|_| {
        let production = &writer.table.all[candidates[allowed.take(&mut writer.choose)?]];
        matches!(attempt(writer, production, goal, size + production.size, out), Attempt::Written)
            .then_some(())
    })
}

fn backward(writer: &mut Writer, goal: Type, size: usize, fails: bool, out: &mut Vec<Expr>) -> Option<()> {
    let table = writer.table;
    let head = writer.unifier.head(goal)?;
    let candidates = table.making(head);
    let room = size as u32;
    let weight = |index: &usize| {
        let odds = &writer.odds[*index];
        // With no branch to guess, this is several times as fast.
        let band = usize::from(room >= odds.least_size) * (1 + usize::from(room >= odds.wasteful_from));
        (if fails { odds.weight * u32::from(odds.fails) } else { odds.by_room[band] }) as usize
    };
    let mut weights = Urn::of(candidates.iter().map(weight));
    let mut tries = 0;
    while let Some(index) = weights.take(&mut writer.choose)
        && tries < TRIES
    {
        match attempt(writer, &table.all[candidates[index]], goal, size, out) {
            Attempt::Written => return Some(()),
            Attempt::Failed => tries += 1,
            Attempt::Unfit => {}
        }
    }
    let rest = if fails { &[] } else { table.last_resorts(head) };
    rest.iter()
        .any(|other| {
            writer.odds[*other].weight > 0
                && matches!(attempt(writer, &table.all[*other], goal, 0, out), Attempt::Written)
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
    writer: &mut Writer,
    production: &'static Production,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Attempt {
    let mark = writer.unifier.mark();
    let slips = writer.slips;
    let first = writer.unifier.open(production.variables);
    let result = match &production.holes[..] {
        _ if !writer.unifier.fit(&production.result, first, goal) => Attempt::Unfit,
        [only] if only.filling == Filling::It => {
            forward(writer, goal, size, out).map_or(Attempt::Failed, |()| Attempt::Written)
        }
        _ => Expansion::new(production, first, None, size)
            .write(writer, out)
            .map_or(Attempt::Failed, |()| Attempt::Written),
    };
    if !matches!(result, Attempt::Written) {
        writer.unifier.undo(mark);
        writer.slips = slips;
    }
    result
}

fn forward(writer: &mut Writer, goal: Type, size: usize, out: &mut Vec<Expr>) -> Option<()> {
    let mut weights = writer.entry_weights();
    (0..VARIABLE_TRIES).find_map(|_| {
        weights.take(&mut writer.choose).and_then(|index| chain(writer, index, goal, size, out))
    })
}

/// Uses the entry at `index`, and then what that gives, until the type is `goal`.
pub(super) fn chain(
    writer: &mut Writer,
    index: usize,
    goal: Type,
    size: usize,
    out: &mut Vec<Expr>,
) -> Option<()> {
    let mark = writer.unifier.mark();
    let entry = writer.scope.entries[index].clone();
    let mut links = Links::new();
    let reading = writer.reading;
    let mut budget = 4 * LONGEST_CHAIN;
    let read = || Some(Construct::of_items(reading?, vec![smallvec![Item::Name(entry.name)]]));
    let start = reach(writer, entry.ty?, goal, &mut links, &mut budget)
        .then(|| entry.offered.or_else(read))
        .flatten();
    let written = start.and_then(|start| {
        writer.scope.entries[index].wanted = entry.wanted.saturating_sub(1);
        writer.scope.mentions.push((entry.name, index));
        links.into_iter().try_fold(start, |it, (production, first)| {
            let before = out.len();
            let room = size.saturating_sub(it.size()) + 1;
            Expansion::new(production, first, Some(it), room).write(writer, out)?;
            out.drain(before..).next_back()
        })
    });
    if written.is_none() {
        writer.unifier.undo(mark);
    }
    written.map(|e| out.push(e))
}

/// Finds the uses that lead from `ty` to `goal`.
fn reach(writer: &mut Writer, ty: Type, goal: Type, links: &mut Links, budget: &mut usize) -> bool {
    let table = writer.table;
    let wanted = writer.unifier.head(goal);
    let Some(head) = writer.unifier.head(ty) else { return false };
    let arrives = |writer: &mut Writer| {
        if wanted.is_some_and(|wanted| wanted != head) {
            return false;
        }
        let mark = writer.unifier.mark();
        (wanted.is_some() || !is_phrase(head)) && writer.unifier.unify(ty, goal) || {
            writer.unifier.undo(mark);
            false
        }
    };
    let goes_on = wanted.is_none() && writer.choose.percent(GOING_ON_PERCENT);
    if !goes_on && arrives(writer) {
        return true;
    } else if is_phrase(head) || links.len() == LONGEST_CHAIN {
        return false;
    }
    let candidates = table.using(head);
    // A use that makes a statement ends the chain, so it has to be the right one.
    let is_dead_end = |index: usize| {
        let phrase = writer.odds[index].phrase;
        phrase.is_some() & (phrase != wanted)
    };
    let mut weights = Urn::of(
        candidates
            .iter()
            .map(|index| usize::from(!is_dead_end(*index)) * writer.odds[*index].weight as usize),
    );
    while let Some(index) = weights.take(&mut writer.choose)
        && *budget > 0
    {
        let production = &table.all[candidates[index]];
        let mark = writer.unifier.mark();
        let first = writer.unifier.open(production.variables);
        if production.takes.as_ref().is_some_and(|takes| writer.unifier.fit(takes, first, ty)) {
            let result = writer.unifier.instance(&production.result, first);
            links.push((production, first));
            *budget -= 1;
            if reach(writer, result, goal, links, budget) {
                return true;
            }
            links.pop();
        }
        writer.unifier.undo(mark);
    }
    goes_on && arrives(writer)
}
