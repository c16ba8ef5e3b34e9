//! Puts witnesses together that cannot do without the same things.

use super::background::Background;
use super::closeness::{Analysis, Case};
use super::needs::Needs;
use super::properties::{Properties, Property};
use super::sample::FailureMode;
use crate::answer::Trouble;

/// Two witnesses have one cause if they are this close.
const LEAST_CLOSENESS: f64 = 0.47;
/// A failure resembles a cause if it has this much of what all the cause's witnesses cannot do without.
const LEAST_RESEMBLANCE: f64 = 0.75;
/// Needs are certain if at most this share of the passes has them, out of at least so many.
const CERTAIN_SHARE: f64 = 0.01;
const FEWEST_PASSES: usize = 50;
/// Any needs fit a lone failure, so certain ones also have so many failures, in the run or near the witness.
const FEWEST_FAILURES: usize = 3;

pub(in crate::diagnosis) struct Cause {
    /// Indices of cases, simplest first.
    pub members: Vec<usize>,
    pub mode: FailureMode,
    pub needs: Needs,
    /// What none of its members can do without, rarest first.
    pub shared: Properties,
    /// Whether several programs with its needs have failed, and next to none has passed.
    pub is_certain: bool,
    /// For a cause of time-outs, the index of a cause of wrong answers that probably keeps its programs from ending.
    pub follows_from: Option<usize>,
}

impl Cause {
    pub fn covers(&self, properties: &Properties, mode: FailureMode) -> bool {
        mode == self.mode && self.needs.are_in(properties)
    }

    /// How much a program has of what the cause's witnesses cannot do without, from 0 to 1.
    pub fn resemblance(&self, properties: &Properties, background: Background) -> f64 {
        background.containment(&self.shared, properties).unwrap_or(0.0)
    }

    /// Whether a failure probably has this cause, even if it lacks a need.
    pub fn resembles(&self, properties: &Properties, mode: FailureMode, background: Background) -> bool {
        mode == self.mode && self.resemblance(properties, background) >= LEAST_RESEMBLANCE
    }

    /// `members` are indices of `analyses`, in order.
    fn of(members: Vec<usize>, analyses: &[Analysis], background: Background) -> Cause {
        let lead = &analyses[members[0]];
        let mut shared = lead.essentials.clone();
        shared.retain(|property| {
            members.iter().all(|member| analyses[*member].case.properties.contains(property))
        });
        let needs = lead.case.needs_among(&shared, background.run);
        let passes = background.run.counts(&[]).passes;
        let share = background.run.counts(&needs.0).passes as f64 / passes as f64;
        let in_run = background.run.failing_by(lead.case.mode).counts(&needs.0);
        let failures = in_run.failures.max(lead.case.nearby.counts(&needs.0).failures);
        let is_certain = passes >= FEWEST_PASSES && failures >= FEWEST_FAILURES && share <= CERTAIN_SHARE;
        Cause { members, mode: lead.case.mode, needs, shared, is_certain, follows_from: None }
    }

    /// How close a further witness is to the nearest of its members.
    fn closeness(&self, newcomer: &Analysis, analyses: &[Analysis], background: Background) -> f64 {
        let to_member = |member: &usize| analyses[*member].closeness(newcomer, background);
        match self.needs.0[..] {
            _ if self.mode != newcomer.case.mode => 0.0,
            [] | [Property::SyntaxError] if self.needs.are_in(&newcomer.case.properties) => 1.0,
            _ => self.members.iter().map(to_member).fold(0.0, f64::max),
        }
    }
}

/// The causes of `cases`, which come simplest first.
pub(in crate::diagnosis) fn group(cases: &[Case], background: Background) -> Vec<Cause> {
    let analyses: Vec<Analysis> = cases.iter().map(|case| Analysis::of(case, background)).collect();
    let mut causes: Vec<Cause> = Vec::new();
    for (index, newcomer) in analyses.iter().enumerate() {
        let scored =
            causes.iter().map(|cause| (cause.closeness(newcomer, &analyses, background), cause.members[0]));
        let mut close: Vec<(f64, usize)> =
            scored.filter(|(closeness, _)| *closeness >= LEAST_CLOSENESS).collect();
        close.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let is_joined = |lead: usize| {
            let nearest = || &analyses[close[0].1];
            close.iter().any(|(_, close_lead)| *close_lead == lead)
                && (lead == close[0].1 || analyses[lead].may_be_bridged_to(nearest(), background))
        };
        let joined = causes.extract_if(.., |cause| is_joined(cause.members[0]));
        let mut members: Vec<usize> = joined.flat_map(|cause| cause.members).chain([index]).collect();
        members.sort_unstable();
        causes.push(Cause::of(members, &analyses, background));
        causes.sort_by_key(|cause| cause.members[0]);
    }
    for index in 0..causes.len() {
        causes[index].follows_from = behind_time_outs(&causes[index], &causes, &analyses, background);
    }
    causes
}

/// A wrong value can keep a loop or a recursion from ending.
fn behind_time_outs(
    hanging: &Cause,
    causes: &[Cause],
    analyses: &[Analysis],
    background: Background,
) -> Option<usize> {
    let witnesses = || hanging.members.iter().map(|member| &analyses[*member]);
    if hanging.mode != FailureMode::NoAnswer(Trouble::Hang)
        || !witnesses().all(|witness| witness.case.can_loop)
    {
        return None;
    }
    causes.iter().position(|cause| {
        let is_like = |witness: &Analysis| {
            cause.needs.are_in(&witness.case.properties)
                || cause
                    .members
                    .iter()
                    .any(|member| analyses[*member].closeness(witness, background) >= LEAST_CLOSENESS)
        };
        cause.mode == FailureMode::WrongAnswer && witnesses().any(is_like)
    })
}
