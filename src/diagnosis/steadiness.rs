//! Tells a failure that stands alone from one that needs earlier programs or comes and goes.

use bigstep_spec::Expr;

use super::shown::Shown;
use crate::answer::{Reply, Trouble};
use crate::interrupt;
use crate::judge::{Examiner, Observation, Plan};
use crate::target::{Exchange, Pace};

pub(super) enum Steadiness {
    Solid(Box<Shown>),
    Unsteady(Box<Unsteady>),
    /// A time-out or a kill that did not happen again. The machine was busy, for all we know.
    Vanished,
    /// The run was stopped before it was confirmed, and may have been what stopped the target.
    Unconfirmed,
}

pub(super) struct Unsteady {
    pub shown: Shown,
    /// What has to run before it. If nothing does, the failure comes and goes.
    pub earlier: Vec<Expr>,
    /// What the target says at other times.
    pub otherwise: Reply,
}

pub(super) fn examine(examiner: &mut Examiner, plan: &Plan, seen: &Observation) -> Steadiness {
    let (alone, exchange) = examiner.fresh(seen);
    let unsteady = |seen: &Observation, exchange, earlier, otherwise: &Reply| {
        let (shown, otherwise) = (Shown { seen: seen.clone(), exchange }, otherwise.clone());
        Steadiness::Unsteady(Box::new(Unsteady { shown, earlier, otherwise }))
    };
    if alone.reply.is_void() {
        // No signal makes a target give a wrong value, so that one must not be lost.
        let kept = Shown { seen: seen.clone(), exchange: seen.reply.clone().into() };
        return if seen.reply.is_value() { Steadiness::Solid(kept.into()) } else { Steadiness::Unconfirmed };
    } else if !alone.passed {
        return match other_reply(examiner, seen, &alone) {
            Some(other) => unsteady(&alone, exchange, Vec::new(), &other),
            None => Steadiness::Solid(Shown { seen: alone, exchange }.into()),
        };
    }
    match history(examiner, plan, seen) {
        Some((earlier, witness, exchange)) => unsteady(&witness, exchange, earlier, &alone.reply),
        None if interrupt::requested() && !seen.reply.is_value() => Steadiness::Unconfirmed,
        None if seen.reply.may_be_chance() => Steadiness::Vanished,
        None => unsteady(seen, exchange, Vec::new(), &alone.reply),
    }
}

/// Another reply than that of `alone`, if a fresh process gives one. A time-out is no other reply.
fn other_reply(examiner: &mut Examiner, seen: &Observation, alone: &Observation) -> Option<Reply> {
    let differs = |again: &Reply| !again.is_void() && !again.may_be_chance() && !again.repeats(&alone.reply);
    // Repeats in one process are cheap, and a fresh one settles any doubt that they raise.
    let varies = match examiner.pace() {
        _ if alone.reply.is_hang() => false,
        Pace::Each => (0..2).any(|_| differs(&examiner.fresh(alone).0.reply)),
        _ => examiner.ask(vec![seen.trial(); 12], seen.style).iter().any(|again| differs(&again.reply)),
    };
    let repeats = if varies || (differs(&seen.reply) && !alone.reply.is_hang()) { 6 } else { 0 };
    (0..repeats).map(|_| examiner.fresh(alone).0.reply).find(differs)
}

/// The fewest earlier programs after which `seen` fails again, as far as a bounded search finds them.
fn history(
    examiner: &mut Examiner,
    plan: &Plan,
    seen: &Observation,
) -> Option<(Vec<Expr>, Observation, Exchange)> {
    if examiner.pace() == Pace::Each {
        return None;
    }
    // The probes of the set-up came first, and may have left something behind too.
    let place = seen.place.unwrap_or(examiner.after).min(plan.places());
    let probes =
        examiner.contract.working.iter().flat_map(|feature| examiner.contract.language().probes(feature));
    let planned = (place.saturating_sub(4096)..place)
        .filter_map(|place| plan.trial(place, examiner.contract, |_, _| {}));
    let mut earlier: Vec<Expr> = probes
        .chain(planned.map(|trial| trial.program))
        .filter(|e| examiner.contract.trial(e).is_some())
        .collect();
    let (mut budget, repeats) = if seen.reply.is_hang() { (3, 1) } else { (44, 5) };
    let mut fails_after = |earlier: &[Expr]| {
        budget -= 1;
        (budget > 0 && !interrupt::requested())
            .then(|| examiner.fresh_after(earlier, seen))
            .filter(|(again, _)| !again.passed)
    };
    let mut found = fails_after(&earlier).or_else(|| {
        // The process also saw sentinels and probes, so one that wears out needs a longer past than this.
        earlier = [&earlier[..]; 3].concat();
        matches!(seen.reply.trouble(), Some(Trouble::Crash | Trouble::Killed))
            .then(|| fails_after(&earlier))?
    })?;
    // History gives the same answer every time, and chance does not.
    for _ in 0..repeats {
        fails_after(&earlier).filter(|(again, _)| again.reply.repeats(&found.0.reply))?;
    }
    let mut width = earlier.len().div_ceil(2);
    while width > 0 && earlier.len() > 1 {
        let shorter = (0..earlier.len()).step_by(width).take(4).find_map(|start| {
            let rest = [&earlier[..start], &earlier[(start + width).min(earlier.len())..]].concat();
            fails_after(&rest).map(|found| (rest, found))
        });
        match shorter {
            Some(better) => (earlier, found) = better,
            None => width /= 2,
        }
        width = width.min(earlier.len().div_ceil(2));
    }
    Some((earlier, found.0, found.1))
}
