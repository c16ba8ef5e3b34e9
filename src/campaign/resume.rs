//! `--resume`: going on from the report of an earlier run. `steering.rs` calls this before the run starts.

use std::collections::BTreeSet;

use bigstep_spec::Error;

use super::fingerprint::Fingerprint;
use super::prepare::Ready;
use super::record::{Progress, Report};
use crate::diagnosis::{EarlierFailure, Example, Finding, FindingKind};
use crate::judge::{Examiner, Observation, Plan, controls};
use crate::wording::{inline, plural};

/// Takes over the counts and findings of `earlier`, and gives the programs to ask again. If there is nothing to go on
/// from, `report` stays empty and the run starts again.
pub(super) fn resume(
    report: &mut Report,
    earlier: &Report,
    ready: &Ready,
    plan: &Plan,
) -> Result<Vec<EarlierFailure>, Error> {
    if earlier.error.is_some() && earlier.run.done == 0 {
        return Ok(Vec::new());
    }
    let now = Fingerprint::read(&report.run.fingerprint);
    let then = Fingerprint::read(&earlier.run.fingerprint);
    if !is_same_run(report, earlier, ready) || (then.options.is_some() && then.options != now.options) {
        return Err(Error::new(
            "the report to resume is of another run: its target, compiler, seed, shard or options differ",
        ));
    }
    // With nothing left to ask, the old answers would speak for a target that may have changed.
    if earlier.run.done >= plan.places() {
        report.note("The report to resume was finished, so the run was made again.");
        return Ok(Vec::new());
    } else if now != then && !plan.listed.programs.is_empty() {
        // Other listed programs would shift the places, so the old count of places would mean nothing.
        report.note("The report to resume had other cases, so the check was made again.");
        return Ok(Vec::new());
    }
    refuse_if_mended(earlier, ready)?;
    let run = Progress { done: earlier.run.done, ..report.run.clone() };
    let through = report.through.take();
    let judged_before = earlier.ledger.programs;
    *report = Report { run, through, judged_before, notes: Vec::new(), error: None, ..earlier.clone() };
    // The unresolved programs are asked again, so they are no longer listed.
    report.ledger.unresolved.clear();
    // The new run works out its omissions again, but does not come back to the cases that were left out.
    report.scope.not_checked.retain(|omission| omission.kind == super::scope::Aspect::Cases);
    report.note(&format!(
        "The count includes {} from the report that was resumed.",
        plural(earlier.ledger.programs, "program")
    ));
    // Only a failure that shows when its program is sent alone can be asked again.
    let steady = earlier.findings.iter().filter(|finding| finding.kind.is_recalled());
    let examples = steady.flat_map(|finding| finding.examples().map(move |example| (finding, example)));
    let recall = |(finding, example): (&Finding, &Example)| {
        let program = ready.contract.language().parse(&example.program).ok()?;
        Some(EarlierFailure { program, style: example.style, cause: finding.cause.clone() })
    };
    Ok(examples.filter_map(recall).collect())
}

fn is_same_run(report: &Report, earlier: &Report, ready: &Ready) -> bool {
    let now = &report.run;
    let then = &earlier.run;
    let contract = &ready.contract;
    // The features that only statements can write are not compared, since a report of the first release lacks them.
    let is_for_all = |name: &&str| contract.capabilities.statements_only.named(name).is_err();
    let features = contract.features.to_string();
    let features: BTreeSet<&str> = features.split(',').collect();
    // A report with no level is from a release that did not record the compiler either.
    let has_same_compiler = earlier.through == report.through || earlier.scope.level.is_none();
    (&report.target, &now.command, now.seed, now.shard)
        == (&earlier.target, &then.command, then.seed, then.shard)
        && has_same_compiler
        && earlier.rules == contract.rules.name()
        && earlier.feature_set().into_iter().filter(is_for_all).eq(features.into_iter().filter(is_for_all))
}

/// An error if the witness of a wrong answer in `earlier` passes now. The old counts would then speak for
/// another target.
fn refuse_if_mended(earlier: &Report, Ready { contract, pool, .. }: &Ready) -> Result<(), Error> {
    for witness in earlier
        .findings
        .iter()
        .filter(|finding| finding.kind == FindingKind::WrongAnswer)
        .map(|finding| finding.witness())
    {
        let Some(trial) = contract.trial(&contract.language().parse(&witness.program)?) else { continue };
        let (seen, _) = pool.alone(|target| {
            target.calibrate(&controls(contract))?;
            // The target may now take fewer styles than when the witness was found.
            let unasked = Observation::unasked(trial, witness.style.min(target.styles() - 1));
            Ok::<_, Error>(Examiner::new(contract, target, 0).fresh(&unasked))
        })?;
        if seen.passed && !seen.reply.is_void() {
            return Err(Error::new(format!(
                "the target has changed since the report to resume: `{}` passes now; remove the report to start again",
                inline(witness.text(), 300)
            )));
        }
    }
    Ok(())
}
