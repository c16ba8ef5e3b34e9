//! Tells a failure that stands alone from one that needs earlier programs or comes and goes.

use bigstep_spec::Expr;

use super::probe::Prober;
use crate::answer::{Reply, Trouble};
use crate::interrupt;
use crate::run::judge::Observation;
use crate::run::plan::Plan;
use crate::target::{Exchange, Pace};

pub(super) enum Steadiness {
    Solid(Observation, Box<Exchange>),
    Unsteady(Box<Unsteady>),
    /// A time-out that did not happen again. The machine was busy, for all we know.
    Vanished,
}

pub(super) struct Unsteady {
    pub witness: Observation,
    pub exchange: Exchange,
    /// What has to run before it. If nothing does, the failure comes and goes.
    pub earlier: Vec<Expr>,
    /// What the target says at other times.
    pub otherwise: Reply,
}

pub(super) fn examine(prober: &mut Prober, plan: &Plan, seen: &Observation) -> Steadiness {
    let (alone, exchange) = prober.fresh(&[], seen);
    let unsteady = |witness: &Observation, exchange, earlier, otherwise: &Reply| {
        Steadiness::Unsteady(Box::new(Unsteady {
            witness: witness.clone(),
            exchange,
            earlier,
            otherwise: otherwise.clone(),
        }))
    };
    let hung = seen.reply.trouble() == Some(Trouble::Hang);
    if alone.reply == Reply::Unsent {
        // Interrupted. A wrong answer was still seen, and must not be lost.
        return if hung {
            Steadiness::Vanished
        } else {
            Steadiness::Solid(seen.clone(), Box::new(seen.reply.clone().into()))
        };
    } else if !alone.passed {
        // Repeats in one process are cheap, and a fresh one settles any doubt that they raise.
        let count = if hung {
            0
        } else if prober.is_slow() {
            3
        } else {
            12
        };
        let varies = prober
            .ask(vec![seen.trial(); count], seen.style)
            .iter()
            .any(|again| !again.reply.repeats(&alone.reply));
        let mut repeats = (0..if varies || !alone.reply.repeats(&seen.reply) { 6 } else { 0 })
            .map(|_| prober.fresh(&[], seen).0);
        return match repeats.find(|again| again.reply != Reply::Unsent && !again.reply.repeats(&alone.reply))
        {
            Some(other) => unsteady(&alone, exchange, Vec::new(), &other.reply),
            None => Steadiness::Solid(alone, Box::new(exchange)),
        };
    }
    if let Some((earlier, witness, exchange)) = history(prober, plan, seen) {
        unsteady(&witness, exchange, earlier, &alone.reply)
    } else if hung {
        Steadiness::Vanished
    } else {
        unsteady(seen, exchange, Vec::new(), &alone.reply)
    }
}

/// The fewest earlier programs after which `seen` fails again, as far as a bounded search finds them.
fn history(
    prober: &mut Prober,
    plan: &Plan,
    seen: &Observation,
) -> Option<(Vec<Expr>, Observation, Exchange)> {
    if prober.target.pace() == Pace::Each {
        return None;
    }
    // The probes of the set-up came first, and may have left something behind too.
    let place = seen.place.unwrap_or(prober.after).min(plan.places());
    let probes = prober.working.iter().flat_map(crate::run::setup::probes);
    let planned = (place.saturating_sub(4096)..place)
        .filter_map(|place| plan.trial(plan.number(place), prober.contract, |_| {}));
    let mut earlier: Vec<Expr> =
        probes.chain(planned.map(|trial| trial.program)).filter(|e| prober.admit(e).is_some()).collect();
    let (mut budget, repeats) = if seen.reply.trouble() == Some(Trouble::Hang) { (3, 1) } else { (44, 5) };
    let mut fails_after = |earlier: &[Expr]| {
        budget -= 1;
        (budget > 0 && !interrupt::requested())
            .then(|| prober.fresh(earlier, seen))
            .filter(|(again, _)| !again.passed)
    };
    let mut found = fails_after(&earlier).or_else(|| {
        // The process also saw sentinels and probes, so one that wears out needs a longer past than this.
        earlier = [&earlier[..]; 3].concat();
        (seen.reply.trouble() == Some(Trouble::Crash)).then(|| fails_after(&earlier))?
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
