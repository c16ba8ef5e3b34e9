//! Tells a failure that stands alone from one that needs earlier programs or comes and goes.
//!
//! The history of a failure is the programs that have to run before it in the same process. A void reply says nothing
//! of the target, as when the program was not sent. A reply that may be chance is a time-out or a kill.

use std::ops::Range;

use bigstep_spec::Expr;

use crate::answer::{Reply, Trouble};
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::judge::{Examiner, Observation, Plan};
use crate::targets::{Exchange, Pace};

/// How many places of the plan before a failure, and after it, are searched for the programs that have to run
/// first.
const HISTORY_PLACES: u64 = 4096;
/// How often a failure is repeated in one process, to see whether its answer varies.
const REPEATS: usize = 8;
/// How often it is first repeated in fresh processes, for a target that needs a process for each program.
const QUICK_FRESH_REPEATS: usize = 2;
/// How often it is repeated in fresh processes once some answer has differed.
const FRESH_REPEATS: usize = 6;
/// How many fresh processes the search for a history may start, and how many of them only repeat its first result. A
/// failure that is a time-out gets fewer, since each try waits for the time limit.
const HISTORY_TRIES: usize = 43;
const HISTORY_REPEATS: usize = 5;
const HISTORY_TRIES_FOR_HANG: usize = 2;
const HISTORY_REPEATS_FOR_HANG: usize = 1;

/// How many parts of a program that needs history are tried in its place.
const MOST_PARTS: usize = 32;

pub(in crate::diagnosis) enum Steadiness {
    /// The program fails in a fresh process too, and always in the same way.
    Solid(Box<ConfirmedFailure>),
    Unsteady(Box<Unsteady>),
    /// A time-out or a kill that did not happen again. The machine was busy, for all we know.
    Vanished,
    /// The run was stopped before it was confirmed, and may have been what stopped the target.
    Unconfirmed,
}

pub(in crate::diagnosis) struct Unsteady {
    pub shown: ConfirmedFailure,
    /// What has to run before it. If nothing does, the failure comes and goes.
    pub earlier: Vec<Expr>,
    /// What the target says at other times.
    pub otherwise: Reply,
}

/// Sends the program of the failure `seen` to fresh processes, to find out how steady the failure is.
pub(in crate::diagnosis) fn examine(examiner: &mut Examiner, plan: &Plan, seen: &Observation) -> Steadiness {
    let (alone, exchange) = examiner.fresh(seen);
    let unsteady = |seen: &Observation, exchange, earlier, otherwise: &Reply| {
        let shown = ConfirmedFailure { seen: seen.clone(), exchange };
        let otherwise = otherwise.clone();
        Steadiness::Unsteady(Box::new(Unsteady { shown, earlier, otherwise }))
    };
    if alone.reply.is_void() {
        // The run was stopped, so there is no second answer. The signal may have caused a crash, but not a
        // wrong value, so that is kept.
        let kept = ConfirmedFailure { seen: seen.clone(), exchange: seen.reply.clone().into() };
        return if seen.reply.is_value() { Steadiness::Solid(kept.into()) } else { Steadiness::Unconfirmed };
    } else if !alone.passed {
        return match other_reply(examiner, seen, &alone) {
            Some(other) => unsteady(&alone, exchange, Vec::new(), &other),
            None => Steadiness::Solid(ConfirmedFailure { seen: alone, exchange }.into()),
        };
    }
    match history(examiner, plan, seen) {
        Some((earlier, witness, exchange)) => {
            let alone = if witness.program == seen.program { alone } else { examiner.fresh(&witness).0 };
            unsteady(&witness, exchange, earlier, &alone.reply)
        }
        None if examiner.must_end() && !seen.reply.is_value() => Steadiness::Unconfirmed,
        None if seen.reply.may_be_chance() => Steadiness::Vanished,
        None => unsteady(seen, exchange, Vec::new(), &alone.reply),
    }
}

/// A reply that differs from the one in `alone`, if some fresh process gives one. A time-out does not count
/// as different.
fn other_reply(examiner: &mut Examiner, seen: &Observation, alone: &Observation) -> Option<Reply> {
    let differs = |again: &Reply| !again.is_void() && !again.may_be_chance() && !again.repeats(&alone.reply);
    // Repeats in one process are cheap, and a fresh one settles any doubt that they raise.
    let varies = match examiner.pace() {
        _ if alone.reply.is_hang() => false,
        Pace::Each => (0..QUICK_FRESH_REPEATS).any(|_| differs(&examiner.fresh(alone).0.reply)),
        _ => examiner.repeat(seen, REPEATS).iter().any(differs),
    };
    let is_in_doubt = varies || (differs(&seen.reply) && !alone.reply.is_hang());
    if !is_in_doubt {
        return None;
    }
    (0..FRESH_REPEATS).map(|_| examiner.fresh(alone).0.reply).find(differs)
}

/// The fewest earlier programs after which `seen` fails again, as far as a bounded search finds them. With them come
/// the smallest part of its program that fails after them, and all that the process was sent and has answered.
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
    let contract = examiner.contract;
    let planned = |places: Range<u64>| {
        places.filter_map(|place| plan.trial(place, contract, |_, _| {})).map(|trial| trial.program)
    };
    let mut earlier: Vec<Expr> = probes
        .chain(planned(place.saturating_sub(HISTORY_PLACES)..place))
        .filter(|program| contract.trial(program).is_some())
        .collect();
    let (mut tries_left, repeats) = if seen.reply.is_hang() {
        (HISTORY_TRIES_FOR_HANG, HISTORY_REPEATS_FOR_HANG)
    } else {
        (HISTORY_TRIES, HISTORY_REPEATS)
    };
    let mut fails_after = |earlier: &[Expr]| {
        if tries_left == 0 || examiner.must_end() {
            return None;
        }
        tries_left -= 1;
        Some(examiner.fresh_after(earlier, seen)).filter(|(again, _)| !again.passed)
    };
    let mut found = fails_after(&earlier).or_else(|| {
        if matches!(seen.reply.trouble(), Some(Trouble::Crash | Trouble::Killed)) {
            // The process had also run control programs. A target that runs out of memory or stack may thus need a
            // longer history, so the same programs are run three times over.
            earlier = [&earlier[..]; 3].concat();
        } else if seen.reply.is_hang() {
            return None;
        } else {
            // With several workers, a later part of the plan may have reached the process first.
            earlier.extend(planned(place + 1..plan.places().min(place + HISTORY_PLACES)));
        }
        fails_after(&earlier)
    })?;
    // History gives the same answer every time, and chance does not.
    for _ in 0..repeats {
        fails_after(&earlier).filter(|(again, _)| again.reply.repeats(&found.0.reply))?;
    }
    // Drops runs of `width` programs from the history for as long as the failure stays, and then tries
    // shorter runs. Only the first four runs of each width are tried, since each try costs a process.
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
    let (witness, exchange) = smallest_part(examiner, &earlier, found);
    Some((earlier, witness, exchange))
}

/// Goes down into the parts of a failing program, while one fails after `earlier` too and passes alone.
fn smallest_part(
    examiner: &mut Examiner,
    earlier: &[Expr],
    mut found: (Observation, Exchange),
) -> (Observation, Exchange) {
    if found.0.reply.is_hang() {
        return found;
    }
    let mut parts: Vec<Expr> = found.0.program.children().cloned().collect();
    for _ in 0..MOST_PARTS {
        if examiner.must_end() {
            break;
        }
        let Some(part) = parts.pop() else { break };
        let Some(trial) = examiner.contract.trial(&part) else { continue };
        let again = examiner.fresh_after(earlier, &Observation::unasked(trial, found.0.style));
        if !again.0.passed && !again.0.reply.is_void() && examiner.fresh(&again.0).0.passed {
            parts = part.children().cloned().collect();
            found = (Observation { place: found.0.place, after: found.0.after, ..again.0 }, again.1);
        } else {
            // The wrong answer may be right for this part by chance, and still show in a smaller one.
            parts.splice(0..0, part.children().filter(|child| child.size() > 1).cloned());
        }
    }
    found
}
