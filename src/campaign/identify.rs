//! `bigstep identify`: a short check, and then a profile of the design choices that the target has made.

use bigstep_spec::Error;

use super::prepare::Ready;
use super::record::Report;
use super::run::Watcher;
use super::steering::Campaign;
use crate::diagnosis::profile::profile;
use crate::judge::{Examiner, Plan};
use crate::targets::Pace;

pub(crate) fn identify<W: Watcher>(
    campaign: &Campaign,
    ready: &Ready,
    watch: impl FnOnce(&Plan) -> W,
) -> Result<Report, Error> {
    // The number of generated programs. A target that needs a process for each gets few.
    let count = if ready.pool.take(0).pace() == Pace::Each { 50 } else { 2000 };
    // The plan has no cases of the user's, no filters, and the seed 0.
    let plan = Plan::conformance(&ready.contract, &[], &[], count, 0)?;
    let mut report = Report::new(&ready.name);
    let contract = campaign.run(ready, &mut report, &mut watch(&plan), plan)?;
    // The 0 says that no programs come from a resumed report.
    if let Some(doubt) = report.ledger.doubt(0)
        && report.findings.is_empty()
        && report.run.complete
    {
        return Err(Error::new(doubt));
    }
    // A finding has `instead` if a variant or a mistake explains it.
    let named = report.findings.iter().filter(|finding| finding.instead.is_some());
    // The variants that the check has found the target to follow.
    let known: Vec<&str> = match &report.rules_that_fit {
        Some(rules) => rules.split(',').collect(),
        None => named.map(|finding| finding.cause.as_str()).collect(),
    };
    // The examiner's count of judged programs starts at 0.
    report.profile = ready.pool.alone(|target| profile(&mut Examiner::new(&contract, target, 0), &known));
    Ok(report)
}
