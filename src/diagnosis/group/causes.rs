//! Puts witnesses together that cannot do without the same things.

use super::background::Background;
use super::closeness::{Analysis, Case};
use super::needs::Needs;
use super::properties::{Properties, Property};
use super::sample::Manner;
use crate::answer::Trouble;

/// Two witnesses have one cause if they are this close.
const LEAST_CLOSENESS: f64 = 0.49;
/// A failure resembles a cause if it has this much of what all the cause's witnesses cannot do without.
const LEAST_RESEMBLANCE: f64 = 0.75;
/// Needs are certain if at most this share of the passes has them, out of at least so many.
const CERTAIN_SHARE: f64 = 0.01;
const FEWEST_PASSES: usize = 50;

pub(in crate::diagnosis) struct Cause {
    /// Indices of cases, simplest first.
    pub members: Vec<usize>,
    pub manner: Manner,
    pub needs: Needs,
    /// What none of its members can do without, rarest first.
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

    /// How much a program has of what the cause's witnesses cannot do without, from 0 to 1.
    pub fn resemblance(&self, properties: &Properties, background: Background) -> f64 {
        background.containment(&self.shared, properties)
    }

    /// Whether a failure probably has this cause, even if it lacks a need.
    pub fn resembles(&self, properties: &Properties, manner: Manner, background: Background) -> bool {
        manner == self.manner && self.resemblance(properties, background) >= LEAST_RESEMBLANCE
    }
}

/// The causes of `cases`, which come simplest first.
pub(in crate::diagnosis) fn group(cases: &[Case], background: Background) -> Vec<Cause> {
    let analyses: Vec<Analysis> = cases.iter().map(|case| Analysis::of(case, background)).collect();
    let mut causes: Vec<Cause> = Vec::new();
    for (index, analysis) in analyses.iter().enumerate() {
        let case = analysis.case;
        let to_member = |member: &usize| analyses[*member].closeness(analysis, background);
        let closeness = |cause: &Cause| match cause.needs.0[..] {
            _ if !cause.can_give(case.manner) => 0.0,
            [] | [Property::SyntaxError] if cause.covers(&case.properties, case.manner) => 1.0,
            _ => cause.members.iter().map(to_member).fold(0.0, f64::max),
        };
        let close = causes
            .iter_mut()
            .rev()
            .map(|cause| (closeness(cause), cause))
            .filter(|(how, _)| *how >= LEAST_CLOSENESS);
        match close.max_by(|(a, _), (b, _)| a.total_cmp(b)) {
            Some((_, cause)) => {
                cause.members.push(index);
                cause.shared.retain(|property| case.properties.contains(property));
                cause.needs = cases[cause.members[0]].needs_among(&cause.shared, background.run);
            }
            None => causes.push(Cause {
                members: vec![index],
                manner: case.manner,
                needs: analysis.needs.clone(),
                shared: analysis.essentials.clone(),
                is_certain: false,
            }),
        }
    }
    let passes = background.run.counts(&[]).passes;
    for cause in &mut causes {
        let share = background.run.counts(&cause.needs.0).passes as f64 / passes as f64;
        cause.is_certain = passes >= FEWEST_PASSES && share <= CERTAIN_SHARE;
    }
    causes
}
