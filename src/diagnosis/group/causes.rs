//! Puts witnesses together where the same needs account for them.

use super::needs::{Grounds, Needs};
use super::properties::{Properties, Property};
use super::sample::{Manner, Sample};
use crate::answer::Trouble;

/// Needs that a further witness shares have to keep this much of the score of a cause's own.
const KEPT_SCORE: f64 = 0.6;
/// In the run, they have to be at least this much as precise as that witness's own needs.
const KEPT_PRECISION: f64 = 0.5;
/// Needs are certain if at most this share of the passes has them, out of at least so many.
const CERTAIN_SHARE: f64 = 0.01;
const FEWEST_PASSES: usize = 50;

/// What grouping knows of a witness.
pub(in crate::diagnosis) struct Case<'c> {
    /// Those that should be preferred as needs come first.
    pub properties: Properties,
    pub manner: Manner,
    /// The witness itself, and the similar programs that were tried.
    pub nearby: &'c Sample,
}

pub(in crate::diagnosis) struct Cause {
    /// Indices of cases, simplest first.
    pub members: Vec<usize>,
    pub manner: Manner,
    pub needs: Needs,
    /// What all of its members have.
    pub shared: Properties,
    /// Whether next to no program with its needs has passed.
    pub is_certain: bool,
}

impl Cause {
    /// Whether it can make a program fail in this manner. A fault that gives wrong values can also keep a loop from ending.
    fn can_give(&self, manner: Manner) -> bool {
        manner == self.manner
            || (self.manner, manner) == (Manner::WrongAnswer, Manner::NoAnswer(Trouble::Hang))
    }

    pub fn covers(&self, properties: &Properties, manner: Manner) -> bool {
        self.can_give(manner) && self.needs.are_in(properties)
    }
}

impl Case<'_> {
    fn needs_among(&self, candidates: &[Property], run: &Sample) -> Needs {
        match self.manner {
            // A parser recovers from all its errors in one place, and each further kind would cost time-outs.
            Manner::NoAnswer(Trouble::Hang) if candidates.contains(&Property::SyntaxError) => {
                Needs(vec![Property::SyntaxError])
            }
            // Answers that are missing or cannot be read have one cure.
            Manner::NoAnswer(Trouble::Silence | Trouble::Unreadable) => Needs::default(),
            _ => Grounds { run, nearby: self.nearby }.needs_among(candidates),
        }
    }
}

/// A way for a case to join a cause.
struct Union {
    shared: Properties,
    needs: Needs,
    score: f64,
}

/// `None` unless what `case` shares with `cause` tells failures from passes about as well as the cause's own needs do.
fn union(cause: &Cause, first: &Case, case: &Case, run: &Sample) -> Option<Union> {
    if !cause.can_give(case.manner) {
        return None;
    }
    let of_case = run.failing_by(case.manner);
    let run = &run.failing_by(cause.manner);
    let grounds = Grounds { run, nearby: first.nearby };
    let shared: Properties =
        cause.shared.iter().copied().filter(|property| case.properties.contains(property)).collect();
    let needs = first.needs_among(&shared, run);
    let score = grounds.score(&needs);
    let best_score = grounds.score(&first.needs_among(&first.properties, run));
    let own_precision = of_case.counts(&case.needs_among(&case.properties, &of_case).0).precision();
    let is_union = score >= KEPT_SCORE * best_score
        && (needs.0.is_empty()
            || run.counts(&needs.0).precision() >= KEPT_PRECISION * own_precision
            || cause.manner != case.manner);
    is_union.then_some(Union { shared, needs, score: score / best_score })
}

/// The causes of `cases`, which come simplest first.
pub(in crate::diagnosis) fn group(cases: &[Case], run: &Sample) -> Vec<Cause> {
    let mut causes: Vec<Cause> = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let unions = causes
            .iter_mut()
            .filter_map(|cause| Some((union(cause, &cases[cause.members[0]], case, run)?, cause)));
        match unions.reduce(|best, other| if other.0.score > best.0.score { other } else { best }) {
            Some((Union { shared, needs, .. }, cause)) => {
                cause.members.push(index);
                cause.shared = shared;
                cause.needs = needs;
            }
            None => causes.push(Cause {
                members: vec![index],
                manner: case.manner,
                needs: case.needs_among(&case.properties, &run.failing_by(case.manner)),
                shared: case.properties.clone(),
                is_certain: false,
            }),
        }
    }
    let passes = run.counts(&[]).passes;
    for cause in &mut causes {
        let share = run.counts(&cause.needs.0).passes as f64 / passes as f64;
        cause.is_certain = passes >= FEWEST_PASSES && share <= CERTAIN_SHARE;
    }
    causes
}
