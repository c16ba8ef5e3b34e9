//! Puts witnesses into groups, one for each cause.
//!
//! A property is something that a program has or does, such as a rule or a construct. The essentials of a witness are
//! the properties that it cannot lose without passing, and two witnesses are close if they share their essentials.

use super::background::Background;
use super::closeness::{Analysis, WitnessFacts};
use super::needs::Needs;
use super::program_set::FailureMode;
use super::properties::{Properties, Property};
use crate::answer::Trouble;

/// Two witnesses have one cause if they are this close, on a scale from 0 to 1.
const LEAST_CLOSENESS: f64 = 0.47;
/// A failure resembles a cause if it has this much of what all the cause's witnesses cannot do without.
const LEAST_RESEMBLANCE: f64 = 0.75;
/// The needs of a cause are certain if at most this share of the passes has them, and there are enough passes
/// to tell.
const CERTAIN_SHARE: f64 = 0.01;
const FEWEST_PASSES: usize = 50;
/// Any needs fit a single failure, so certain needs must also cover this many failures, in the run or near
/// the witness.
const FEWEST_FAILURES: usize = 3;

/// A group of witnesses that probably show one fault.
pub(in crate::diagnosis) struct Cause {
    /// The indices of its witnesses, simplest first.
    pub members: Vec<usize>,
    /// How its programs fail: by a wrong answer, or by one kind of trouble.
    pub mode: FailureMode,
    pub needs: Needs,
    /// The essential properties of its first witness that all the others have too, rarest first.
    pub shared: Properties,
    /// Whether several programs with its needs have failed, and next to none has passed.
    pub is_certain: bool,
    /// For a cause of time-outs, the index of a cause of wrong answers that probably keeps its programs from ending.
    pub follows_from: Option<usize>,
}

impl Cause {
    /// Whether a failure with these properties has all that this cause needs, and fails in the same way.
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

    /// The cause with these `members`, which are indices of `analyses` in rising order.
    fn of(members: Vec<usize>, analyses: &[Analysis], background: Background) -> Cause {
        let lead = &analyses[members[0]];
        let mut shared = lead.essentials.clone();
        shared.retain(|property| {
            members.iter().all(|member| analyses[*member].facts.properties.contains(property))
        });
        let needs = lead.facts.needs_among(&shared, background.run);
        // `counts` counts the programs that have all the given properties, so with none it counts every program.
        let passes = background.run.counts(&[]).passes;
        let share = background.run.counts(&needs.0).passes as f64 / passes as f64;
        let in_run = background.run.failing_by(lead.facts.mode).counts(&needs.0);
        let failures = in_run.failures.max(lead.facts.nearby.counts(&needs.0).failures);
        let is_certain = passes >= FEWEST_PASSES && failures >= FEWEST_FAILURES && share <= CERTAIN_SHARE;
        Cause { members, mode: lead.facts.mode, needs, shared, is_certain, follows_from: None }
    }

    /// How close a further witness is to the nearest of its members.
    fn closeness(&self, newcomer: &Analysis, analyses: &[Analysis], background: Background) -> f64 {
        let to_member = |member: &usize| analyses[*member].closeness(newcomer, background);
        match self.needs.0[..] {
            _ if self.mode != newcomer.facts.mode => 0.0,
            // Only one cause is wanted for answers that are missing or unreadable, which have no needs, and only one
            // for time-outs on syntax errors. See `WitnessFacts::needs_among`.
            [] | [Property::SyntaxError] if self.needs.are_in(&newcomer.facts.properties) => 1.0,
            _ => self.members.iter().map(to_member).fold(0.0, f64::max),
        }
    }
}

/// The causes of `witnesses`, which come simplest first. Each witness joins the closest cause so far, if that is close
/// enough. If it is close to several, it may show that they are one.
pub(in crate::diagnosis) fn group(witnesses: &[WitnessFacts], background: Background) -> Vec<Cause> {
    let analyses: Vec<Analysis> = witnesses.iter().map(|facts| Analysis::of(facts, background)).collect();
    let mut causes: Vec<Cause> = Vec::new();
    for (index, newcomer) in analyses.iter().enumerate() {
        let joined_leads = leads_to_join(newcomer, &causes, &analyses, background);
        let joined = causes.extract_if(.., |cause| joined_leads.contains(&cause.members[0]));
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

/// The first witness of each of the `causes` that `newcomer` joins. It joins the nearest, and any other close cause
/// whose first witness is also near enough to that of the nearest.
fn leads_to_join(
    newcomer: &Analysis,
    causes: &[Cause],
    analyses: &[Analysis],
    background: Background,
) -> Vec<usize> {
    let scored =
        causes.iter().map(|cause| (cause.closeness(newcomer, analyses, background), cause.members[0]));
    let mut close: Vec<(f64, usize)> =
        scored.filter(|(closeness, _)| *closeness >= LEAST_CLOSENESS).collect();
    close.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let Some(&(_, nearest)) = close.first() else { return Vec::new() };
    let leads = close.into_iter().map(|(_, lead)| lead);
    leads
        .filter(|lead| *lead == nearest || analyses[*lead].may_be_bridged_to(&analyses[nearest], background))
        .collect()
}

/// The index of a cause of wrong answers that probably lies behind the time-outs of `hanging`. A wrong value
/// can keep a loop or a recursion from ending.
fn behind_time_outs(
    hanging: &Cause,
    causes: &[Cause],
    analyses: &[Analysis],
    background: Background,
) -> Option<usize> {
    let witnesses = || hanging.members.iter().map(|member| &analyses[*member]);
    if hanging.mode != FailureMode::NoAnswer(Trouble::Hang)
        || !witnesses().all(|witness| witness.facts.can_loop)
    {
        return None;
    }
    causes.iter().position(|cause| {
        let is_like = |witness: &Analysis| {
            cause.needs.are_in(&witness.facts.properties)
                || cause
                    .members
                    .iter()
                    .any(|member| analyses[*member].closeness(witness, background) >= LEAST_CLOSENESS)
        };
        cause.mode == FailureMode::WrongAnswer && witnesses().any(is_like)
    })
}
