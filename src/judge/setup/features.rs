//! Finds out whether a feature ever works, by sending its probes until one passes.

use bigstep_spec::Expr;

use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;

/// What came of the probes for one thing.
pub(super) enum Probed {
    /// None of them could be sent.
    Untried,
    Works,
    /// All failed, in these ways.
    Fails(Vec<Observation>),
}

/// Sends `programs` until one passes.
pub(super) fn probe(examiner: &mut Examiner, programs: &[Expr]) -> Probed {
    let mut failures = Vec::new();
    for seen in programs.iter().filter_map(|program| examiner.ask_one(program)) {
        if seen.passed {
            return Probed::Works;
        }
        // One program that hangs could be a fault like any other. After an earlier failure, though, a hang ends the
        // probing, since each costs a time-out.
        let enough = seen.reply.is_hang() && !failures.is_empty();
        failures.push(seen);
        if enough {
            break;
        }
    }
    if failures.is_empty() { Probed::Untried } else { Probed::Fails(failures) }
}
