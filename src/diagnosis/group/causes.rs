//! Puts witnesses together that cannot do without the same things.

use std::mem::{Discriminant, discriminant};

use super::needs::{Grounds, Needs};
use super::properties::{Properties, Property};
use super::sample::{Manner, Sample};
use crate::answer::Trouble;

/// Two witnesses have one cause if they are this close.
const LEAST_CLOSENESS: f64 = 0.49;
/// A failure resembles a cause if it has this much of what all the cause's witnesses cannot do without.
const LEAST_RESEMBLANCE: f64 = 0.75;
/// A neighbour that fails for another cause can clear a true need. The best needs among the rest then score this much lower.
const COLLAPSE: f64 = 0.2;
/// Needs are certain if at most this share of the passes has them, out of at least so many.
const CERTAIN_SHARE: f64 = 0.01;
const FEWEST_PASSES: usize = 50;

/// What grouping knows of a witness.
pub(in crate::diagnosis) struct Case {
    pub properties: Properties,
    pub manner: Manner,
    /// The witness itself, and the similar programs that were tried.
    pub nearby: Sample,
}

/// The programs that witnesses are held against.
#[derive(Clone, Copy)]
pub(in crate::diagnosis) struct Background<'b> {
    pub run: &'b Sample,
    /// Generated programs, whether or not the target has seen them. They say what is rare.
    pub usual: &'b Sample,
}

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

impl Background<'_> {
    /// How much it says of a program that it has `property`.
    fn rarity(self, property: Property) -> f64 {
        -self.usual.share(&[property]).ln()
    }

    /// The same for several. Properties of one kind mostly come together, so only the rarest of each kind counts. Every
    /// name is rare, and says nothing by that. An error counts by its rule.
    fn weight<'p>(self, properties: impl IntoIterator<Item = &'p Property>) -> f64 {
        let mut by_kind: Vec<(Discriminant<Property>, f64)> = Vec::new();
        let counts = |property: &&Property| !matches!(property, Property::Spelled(_) | Property::Raises);
        for property in properties.into_iter().filter(counts) {
            let rarity = self.rarity(*property);
            match by_kind.iter_mut().find(|(kind, _)| *kind == discriminant(property)) {
                Some((_, rarest)) => *rarest = rarest.max(rarity),
                None => by_kind.push((discriminant(property), rarity)),
            }
        }
        by_kind.iter().map(|(_, rarest)| rarest).sum()
    }

    /// How much of the weight of `part` is in `whole` too, from 0 to 1.
    fn containment(self, part: &Properties, whole: &Properties) -> f64 {
        let total = self.weight(part);
        if total > 0.0 {
            self.weight(part.iter().filter(|property| whole.contains(property))) / total
        } else {
            1.0
        }
    }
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

impl Case {
    fn needs_among(&self, candidates: &[Property], run: &Sample) -> Needs {
        match self.manner {
            // A parser recovers from all its errors in one place, and each further kind would cost time-outs.
            Manner::NoAnswer(Trouble::Hang) if candidates.contains(&Property::SyntaxError) => {
                Needs(vec![Property::SyntaxError])
            }
            // Answers that are missing or cannot be read have one cure.
            Manner::NoAnswer(Trouble::Silence | Trouble::Unreadable) => Needs::default(),
            _ => Grounds { run: &run.failing_by(self.manner), nearby: &self.nearby }.needs_among(candidates),
        }
    }

    /// How much of its `essentials` is kept in `shared`, which are some of them, from 0 to 1. Half of that is their weight,
    /// and half is how well they tell failures from passes.
    fn kept_in(&self, shared: &Properties, essentials: &Properties, background: Background) -> f64 {
        let grounds = Grounds { run: &background.run.failing_by(self.manner), nearby: &self.nearby };
        let best_score = |properties: &Properties| grounds.score(&grounds.needs_among(properties));
        let kept_score = (best_score(shared) / best_score(essentials)).min(1.0);
        (background.containment(essentials, shared) + kept_score) / 2.0
    }

    /// Its properties that no failure near it does without, rarest first.
    fn essentials(&self, background: Background) -> Properties {
        let mut all = self.properties.clone();
        all.sort_by(|a, b| background.rarity(*b).total_cmp(&background.rarity(*a)));
        let failures = self.nearby.counts(&[]).failures;
        let is_essential = |property: &Property| self.nearby.counts(&[*property]).failures == failures;
        let mut essentials: Properties = all.iter().copied().filter(is_essential).collect();
        let grounds = Grounds { run: &background.run.failing_by(self.manner), nearby: &self.nearby };
        let best = grounds.needs_among(&all);
        if grounds.score(&grounds.needs_among(&essentials)) < COLLAPSE * grounds.score(&best) {
            essentials = all
                .into_iter()
                .filter(|property| is_essential(property) || best.0.contains(property))
                .collect();
        }
        essentials
    }
}

/// The causes of `cases`, which come simplest first.
pub(in crate::diagnosis) fn group(cases: &[Case], background: Background) -> Vec<Cause> {
    let essentials: Vec<Properties> = cases.iter().map(|case| case.essentials(background)).collect();
    // A fault that turns on spelling has many names to show itself with, so the very names of two witnesses do not count.
    let compared = |case: usize| -> Properties {
        essentials[case]
            .iter()
            .copied()
            .filter(|property| !matches!(property, Property::Spelled(_)))
            .collect()
    };
    let closeness_of_cases = |a: usize, b: usize| {
        let (of_a, of_b) = (compared(a), compared(b));
        let shared: Properties = of_a.iter().copied().filter(|property| of_b.contains(property)).collect();
        (cases[a].kept_in(&shared, &of_a, background) + cases[b].kept_in(&shared, &of_b, background)) / 2.0
    };
    let mut causes: Vec<Cause> = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let closeness = |cause: &Cause| match cause.needs.0[..] {
            _ if !cause.can_give(case.manner) => 0.0,
            [] | [Property::SyntaxError] if cause.covers(&case.properties, case.manner) => 1.0,
            _ => cause.members.iter().map(|member| closeness_of_cases(*member, index)).fold(0.0, f64::max),
        };
        let nearest = causes.iter_mut().rev().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
        match nearest.filter(|cause| closeness(cause) >= LEAST_CLOSENESS) {
            Some(cause) => {
                cause.members.push(index);
                cause.shared.retain(|property| case.properties.contains(property));
                cause.needs = cases[cause.members[0]].needs_among(&cause.shared, background.run);
            }
            None => causes.push(Cause {
                members: vec![index],
                manner: case.manner,
                needs: case.needs_among(&essentials[index], background.run),
                shared: essentials[index].clone(),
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
