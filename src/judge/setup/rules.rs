//! Finds faults in the rules themselves, before a run. Rules get stuck on a program if none of them applies. Rules
//! that loop or get stuck would have programs skipped, and so pass any target.

use bigstep_spec::{Error, Expr, Halt, Limits};

use crate::judge::contract::Contract;
use crate::judge::shrinking::shrink_offline;

/// Far more than a probe needs, so a run that reaches these limits is taken to be endless.
const AMPLE: Limits = Limits { steps: 100_000, depth: 10_000, ..Limits::DEFAULT };

fn no_outcome(contract: &Contract, program: &Expr, why: &str) -> Error {
    let program = contract.language().store(program);
    Error::new(format!(
        "the rules `{}` give no outcome for `{}`: {why}",
        contract.rules.name(),
        program.trim_end()
    ))
}

/// An error if the rules give no outcome for some probe of the contract's features.
pub(super) fn try_rules(contract: &Contract) -> Result<(), Error> {
    let all = contract.features.iter().flat_map(|feature| contract.language().probes(feature));
    for probe in all.filter(|probe| contract.features.allows(probe.features())) {
        match contract.rules.run(&probe, &AMPLE) {
            Err(Halt::Limit(..)) => return Err(no_outcome(contract, &probe, "its derivation does not end")),
            Err(Halt::Stuck(_)) if !contract.rules.is_excused(&probe) => return Err(gap(contract, &probe)),
            _ => {}
        }
    }
    Ok(())
}

/// The error for rules that get stuck on `program`, with the smallest program found to show it.
pub(crate) fn gap(contract: &Contract, program: &Expr) -> Error {
    let is_stuck = |e: &Expr| {
        matches!(contract.rules.run(e, &AMPLE), Err(Halt::Stuck(_))) && !contract.rules.is_excused(e)
    };
    // The shrinker may try 3000 programs, and asks no target.
    let smallest = shrink_offline(contract, program, 3000, &is_stuck);
    let why =
        contract.rules.run(&smallest, &contract.given_allowance().limits).err().map(|halt| halt.to_string());
    no_outcome(contract, &smallest, &format!("{}. That is a gap in the rules", why.unwrap_or_default()))
}
