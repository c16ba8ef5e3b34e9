//! Finds a new fault in a rule that has a known one. Such a fault would be grouped with the known finding, so
//! it is told by programs that passed when the baseline was written and fail now.
//!
//! A program's number says which program of the plan it is, and its place says when a run asks it. A baseline
//! lists numbers. The user's cases have the first numbers, and the built-in cases follow.

use std::collections::BTreeSet;

use super::baseline::{Baseline, Failing, could_hide_another};
use super::fingerprint::Fingerprint;
use super::record::{Report, Verdict};
use super::scope::Aspect;
use crate::diagnosis::{ConfirmedFailure, Example, Finding, FindingKind};
use crate::judge::{Effort, Examiner, Observation, Plan};
use crate::wording::inline;

/// The characters of a program that a hint shows.
const LONGEST_HINTED: usize = 300;

/// The programs that this run shares with the one that wrote the baseline.
struct Overlap<'p> {
    /// For a place of this run, the number that its program had then, if it was asked.
    places: Box<dyn Fn(u64) -> Option<u64> + 'p>,
    /// Whether every program of this run is shared.
    is_whole: bool,
}

/// The programs that this run shares with the run that `then` tells of, or `None` if none is sure to be shared.
fn overlap<'p>(then: &Failing, plan: &'p Plan, report: &Report) -> Option<Overlap<'p>> {
    let old = Fingerprint::read(&then.fingerprint);
    let new = Fingerprint::read(&report.run.fingerprint);
    let done = then.done;
    if old == new {
        let is_whole = report.run.done == 0 || plan.number(report.run.done - 1) < done;
        return Some(Overlap {
            places: Box::new(move |place| Some(plan.number(place)).filter(|n| *n < done)),
            is_whole,
        });
    } else if old.options.is_some() && old.options != new.options {
        return None;
    }
    // The generated programs differ, but the built-in cases keep their order from release to release.
    let given = plan.listed.given.len() as u64;
    let shared = old.built_in.min(new.built_in) as u64;
    let given_then = old.given.map_or(given, |count| count as u64);
    let number_then = move |place: u64| {
        let case = plan.number(place).checked_sub(given).filter(|case| *case < shared)?;
        Some(case + given_then).filter(|number| *number < done)
    };
    // A fingerprint with no `options` does not say whether its run began with the built-in cases. It is taken
    // to have done so if the cases that it then lists as failing all fail now.
    let listed = (0..report.run.done.min(plan.order.len() as u64))
        .filter(|place| number_then(*place).is_some_and(|n| then.failing.contains(&n)));
    let listed: BTreeSet<u64> = listed.collect();
    let is_sure = old.options.is_some() || (!listed.is_empty() && listed.is_subset(&report.failed_places));
    is_sure.then(|| Overlap { places: Box::new(number_then), is_whole: false })
}

/// Compares the report with the list of programs that failed when the baseline was written. The grouping of
/// failures is a guess, and that list is not. `was_resumed` says that the report does not know which of its
/// first programs failed.
pub(super) fn look(
    examiner: &mut Examiner,
    plan: &Plan,
    baseline: &Baseline,
    was_resumed: bool,
    report: &mut Report,
) {
    let of_size = report.findings.iter().filter(|finding| finding.known && finding.threshold.is_some());
    for cause in of_size.map(|finding| finding.cause.clone()).collect::<Vec<_>>() {
        let why = "a baseline knows a finding of size by its measure alone";
        report.scope.omit(Aspect::Baseline, &format!("a second fault like {cause}"), why);
    }
    let hiding = report.findings.iter().filter(|finding| finding.known && could_hide_another(finding));
    let hiding: Vec<String> = hiding.map(|finding| finding.cause.clone()).collect();
    if hiding.is_empty() {
        return;
    }
    let mut newly_failing = Vec::new();
    let mut is_whole = false;
    if let Some(then) = &baseline.run
        && let Some(overlap) = overlap(then, plan, report)
    {
        let passed_then =
            |place: &u64| (overlap.places)(*place).is_some_and(|number| !then.failing.contains(&number));
        let (unsure, sure): (Vec<u64>, Vec<u64>) = report
            .failed_places
            .iter()
            .copied()
            .filter(passed_then)
            .partition(|place| plan.depends_on_speed(*place));
        newly_failing = sure;
        is_whole = overlap.is_whole && !was_resumed && unsure.is_empty();
    }
    if is_whole && newly_failing.is_empty() {
        baseline.accept_regrouped(report);
    }
    let new_failure = smallest_failure(examiner, plan, newly_failing);
    if report.verdict != Verdict::Pass {
        // The witness of a new finding may be a known fault in a new shape, so a program that is sure to be new is shown too.
        let doubtful =
            report.findings.iter_mut().find(|finding| !finding.known && could_hide_another(finding));
        if let Some((finding, seen)) = doubtful.zip(new_failure) {
            let example = Example::of(&seen, examiner.writer());
            let program = inline(example.text().trim_end(), LONGEST_HINTED);
            finding.hints.push(format!(
                "This program passed when the baseline was written, and fails now: `{program}`"
            ));
        }
    } else if let Some(finding) = new_failure.and_then(|seen| beside_known(examiner, baseline, &seen)) {
        report.findings.push(Finding { found_after: report.ledger.programs, ..finding });
        report.verdict = Verdict::Fail;
    } else if !is_whole {
        let why = "this run has programs that the baseline does not know; renew it with --write-baseline";
        for cause in hiding {
            report.scope.omit(Aspect::Baseline, &format!("a second fault like {cause}"), why);
        }
    }
}

/// The smallest program at one of `places`, if it fails in a fresh process too.
fn smallest_failure(examiner: &mut Examiner, plan: &Plan, places: Vec<u64>) -> Option<Observation> {
    let contract = examiner.contract;
    let trials = places.into_iter().filter_map(|place| plan.trial(place, contract, |_, _| {}));
    let trial = trials.min_by_key(|trial| trial.program.size())?;
    let mut answers =
        (0..examiner.styles()).map(|style| examiner.fresh(&Observation::unasked(trial.clone(), style)).0);
    // A time-out proves nothing new, since the baseline's run may have skipped this program for being like
    // one that timed out.
    answers.find(|seen| !seen.passed && !seen.reply.is_hang() && !seen.reply.is_void())
}

/// The finding for a failure that is new, although it was grouped with a known one.
fn beside_known(examiner: &mut Examiner, baseline: &Baseline, seen: &Observation) -> Option<Finding> {
    let is_alike = |other: &Observation| !other.passed && other.reply.trouble() == seen.reply.trouble();
    // Shrinking keeps the kind of failure, and avoids the programs that the baseline lists.
    let smaller =
        examiner.shrink(seen, Effort::Quick, &|trial| !baseline.lists(&trial.program), &is_alike).smallest;
    let shown = Some(ConfirmedFailure::from(examiner.fresh(&smaller))).filter(|shown| !shown.seen.passed)?;
    let mut new = shown.finding(FindingKind::WrongAnswer, Finding::BESIDE_KNOWN, examiner.writer());
    // Shrinking can slip into the known fault, so the program that is sure to be new is shown too.
    new.others.extend((smaller.program != seen.program).then(|| Example::of(seen, examiner.writer())));
    new.sentence = "A program fails that passed when the baseline was written.".into();
    Some(new)
}
