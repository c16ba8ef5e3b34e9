//! The faults that need a size, at most one for each measure, and how the failure of an enlarged program is sorted out.

use bigstep_spec::productions::Measure;

use super::search::Search;
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::diagnosis::investigation::Withdrawn;
use crate::judge::{Capacity, Examiner, Folded, Observation, Skip};

/// A program that fails with a count up to this is an ordinary one, and a rule may be to blame.
const MOST_ORDINARY: usize = 8;
/// A fault of memory may not show each time, so a witness gets this many fresh processes in which to fail.
const CONFIRMATIONS: usize = 3;
/// A time-out is a hang only if the count just below takes less than this fraction of the time.
const SUDDEN: u32 = 4;

pub(in crate::diagnosis) struct SizeFault {
    pub measure: &'static Measure,
    pub shown: ConfirmedFailure,
    /// What the witness was unfolded from. `None` for the witness of an earlier run, of which only the text is stored.
    pub folded: Option<Folded>,
    /// Whether it has passed with a count that is less by one.
    pub is_at_threshold: bool,
}

/// The `cause` of the finding for a fault in this measure.
pub(in crate::diagnosis) fn cause_for(measure: &Measure) -> String {
    format!("size-{}", measure.name)
}

enum Conclusion {
    NeedsSize(Box<SizeFault>),
    /// This failure is one for the other stages: it is small, or it does not come in a fresh process.
    Ordinary(Box<Observation>),
    /// The program has timed out, and the time grows evenly with the count.
    TooSlow,
    /// It was a time-out or a kill, and the program has passed since.
    Vanished,
    /// It has timed out, and the run was stopped before a hang could be told from slowness.
    Undecided,
}

#[derive(Default)]
pub(in crate::diagnosis) struct Sizes {
    pub faults: Vec<SizeFault>,
    /// The measure of each program that has timed out only because the target is slow.
    pub too_slow: Vec<&'static Measure>,
    pub withdrawn: Vec<Withdrawn>,
}

impl Sizes {
    pub fn has_fault_in(&self, measure: &Measure) -> bool {
        self.faults.iter().any(|fault| fault.measure == measure)
    }

    /// The measures whose programs are not worth sending any more, each with the reason. A run with a baseline is
    /// `exhaustive`, and leaves out only those that would cost a time-out.
    pub fn avoided(&self, exhaustive: bool) -> Vec<(&'static Measure, Skip)> {
        let of_faults = self.faults.iter().filter_map(|fault| match fault.shown.seen.reply.is_hang() {
            true => Some((fault.measure, Skip::LikeTimeOut)),
            false => (!exhaustive).then_some((fault.measure, Skip::LikeFinding)),
        });
        of_faults.chain(self.too_slow.iter().map(|measure| (*measure, Skip::TooSlow))).collect()
    }

    /// Asks again about `unasked`, the witness of a fault in `measure` that an earlier run has found.
    pub fn recall(
        &mut self,
        examiner: &mut Examiner,
        measure: &'static Measure,
        unasked: &Observation,
    ) -> Observation {
        let shown = confirm(examiner, unasked);
        let seen = shown.seen.clone();
        if !seen.passed && !self.has_fault_in(measure) {
            self.faults.push(SizeFault { measure, shown, folded: None, is_at_threshold: false });
        }
        seen
    }

    /// Sorts out the failure `seen` of the program that `folded` stands for. Gives a failure for the other stages, if
    /// it has come to one.
    pub fn look_into(
        &mut self,
        examiner: &mut Examiner,
        capacity: &Capacity,
        folded: Folded,
        seen: Observation,
    ) -> Option<Observation> {
        match conclusion(Search::new(examiner, capacity, folded.clone(), seen.clone())) {
            Conclusion::Ordinary(failure) => return Some(*failure),
            Conclusion::NeedsSize(fault) => self.faults.push(*fault),
            Conclusion::TooSlow => self.too_slow.push(folded.measure),
            Conclusion::Vanished => self.withdrawn.push(Withdrawn { failure: seen, has_passed_since: true }),
            Conclusion::Undecided => {
                self.withdrawn.push(Withdrawn { failure: seen, has_passed_since: false })
            }
        }
        None
    }
}

/// What a fresh process says of the program of `seen`. It is a failure if one of a few tries gives that.
fn confirm(examiner: &mut Examiner, seen: &Observation) -> ConfirmedFailure {
    let mut shown = ConfirmedFailure::from(examiner.fresh(seen));
    for _ in 1..CONFIRMATIONS {
        if shown.seen.passed && !examiner.must_end() {
            shown = examiner.fresh(seen).into();
        }
    }
    shown
}

fn conclusion(mut search: Search) -> Conclusion {
    let first = search.best.clone();
    let ordinary = |seen: &Observation| Conclusion::Ordinary(seen.clone().into());
    match search.ask(&first.with_count(Folded::MINIATURE), None) {
        Some(small) if small.passed => {}
        Some(small) => return ordinary(&small),
        // The run has been stopped, and the other stages know what to make of a failure that is not confirmed.
        None => return ordinary(&search.seen),
    }
    let confirmed = confirm(search.examiner, &search.seen);
    if confirmed.seen.passed {
        let has_vanished = search.seen.reply.may_be_chance() && !confirmed.seen.reply.is_void();
        return if has_vanished { Conclusion::Vanished } else { ordinary(&search.seen) };
    }
    search.lower_count();
    if search.best.count > MOST_ORDINARY {
        search.shrink_tree(first.count);
        search.lower_count();
    }
    if search.best.count <= MOST_ORDINARY && !search.seen.reply.is_hang() {
        return ordinary(&search.seen);
    }
    fault_of(search, first, confirmed)
}

/// The fault that the best program of `search` shows with the whole time-out, or else the `first` program, which has
/// been `confirmed`.
fn fault_of(mut search: Search, first: Folded, confirmed: ConfirmedFailure) -> Conclusion {
    let mut shown = confirm(search.examiner, &search.seen);
    if shown.seen.reply.is_void() && !search.seen.reply.may_be_chance() {
        // The run has been stopped, and the search has seen this failure in a fresh process already.
        shown = ConfirmedFailure { seen: search.seen.clone(), exchange: search.seen.reply.clone().into() };
    }
    let (folded, shown) = if shown.seen.passed { (first, confirmed) } else { (search.best.clone(), shown) };
    let hangs = shown.seen.reply.is_hang();
    let short_timeout = hangs.then(|| search.examiner.timeout() / SUDDEN);
    let below = search.ask(&folded.with_count(folded.count - 1), short_timeout);
    let is_at_threshold = below.as_ref().is_some_and(|below| below.passed);
    if hangs && !is_at_threshold {
        match below {
            // The count has not been lowered to the end, so a time-out just below it says nothing.
            _ if search.examiner.must_end() => return Conclusion::Undecided,
            Some(below) if below.reply.is_hang() => return Conclusion::TooSlow,
            _ => {}
        }
    }
    Conclusion::NeedsSize(
        SizeFault { measure: folded.measure, shown, folded: Some(folded), is_at_threshold }.into(),
    )
}
