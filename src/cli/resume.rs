//! Going on from the report of an earlier run.

use bigstep_spec::{Error, Expr};

use super::targets::Ready;
use crate::answer::Reply;
use crate::report::text::plural;
use crate::report::{Kind, Progress, Report};
use crate::target::Style;

fn never_began(earlier: &Report) -> bool {
    earlier.error.is_some() && earlier.run.done == 0
}

pub(super) fn same_run(report: &Report, earlier: &Report) -> Result<(), Error> {
    let (now, then) = (&report.run, &earlier.run);
    if never_began(earlier)
        || (&report.target, &now.fingerprint, now.shard) == (&earlier.target, &then.fingerprint, then.shard)
    {
        return Ok(());
    }
    Err(Error::new(
        "the report to resume is of another run: its target, seed, shard, options or version of bigstep differ",
    ))
}

/// Takes over the counts and findings of `earlier`, and gives the programs to ask again.
pub(super) fn resume(
    report: &mut Report,
    earlier: &Report,
    ready: &Ready,
) -> Result<Vec<(Expr, Style)>, Error> {
    if never_began(earlier) {
        return Ok(Vec::new());
    }
    for finding in earlier.findings.iter().filter(|finding| finding.kind == Kind::WrongAnswer) {
        let program: Expr = finding.witness.program.parse()?;
        let Ok(expected) = ready.contract.admit(&program) else { continue };
        let reply = ready.pool.alone(|target| {
            let style = finding.witness.style.min(target.styles() - 1);
            target.calibrate().map(|()| target.fresh(&[], &program, style).reply)
        })?;
        if reply != Reply::Unsent && ready.contract.accepts(&program, &expected, &reply) {
            return Err(Error::new(format!(
                "the target has changed since the report to resume: `{program}` passes now; remove the report to start again"
            )));
        }
    }
    let run = Progress { done: earlier.run.done, ..report.run.clone() };
    *report = Report { run, notes: Vec::new(), error: None, ..earlier.clone() };
    report.note(&format!(
        "The count includes {} from the report that was resumed.",
        plural(earlier.programs, "program")
    ));
    let steady = earlier.findings.iter().filter(|finding| !finding.kind.is_unsteady());
    let examples = steady.flat_map(|finding| finding.examples());
    Ok(examples.filter_map(|example| Some((example.program.parse().ok()?, example.style))).collect())
}
