//! What a witness cannot do without, and how much of that two witnesses share.

use super::background::Background;
use super::needs::{Grounds, Needs};
use super::properties::{Properties, Property};
use super::sample::{FailureMode, Sample};
use crate::answer::Trouble;

/// A neighbour that fails for another cause can clear a true need. The best needs among the rest then score this much lower.
const COLLAPSE: f64 = 0.2;
/// If the main need of each is a rule that the other does not use at all, only this much of their closeness counts.
const WITH_RULES_APART: f64 = 0.75;
/// Two witnesses that a third is close to have to be this close themselves.
const LEAST_BRIDGED: f64 = 0.3;
/// How much of closeness goes by the weight of what is shared.
const SHARE_OF_WEIGHT: f64 = 0.6;
/// With more needs than this, a witness can be told from every pass by chance.
const MOST_NEEDS_COMPARED: usize = 3;

/// What grouping knows of a witness.
pub(in crate::diagnosis) struct Case {
    pub properties: Properties,
    pub mode: FailureMode,
    /// Whether it has a loop or a function.
    pub can_loop: bool,
    /// The witness itself, and the similar programs that were tried.
    pub nearby: Sample,
}

impl Case {
    pub(super) fn needs_among(&self, candidates: &[Property], run: &Sample) -> Needs {
        match self.mode {
            // A parser recovers from all its errors in one place, and each further kind would cost time-outs.
            FailureMode::NoAnswer(Trouble::Hang) if candidates.contains(&Property::SyntaxError) => {
                Needs(vec![Property::SyntaxError])
            }
            // Answers that are missing or cannot be read have one cure.
            FailureMode::NoAnswer(Trouble::Silence | Trouble::Unreadable) => Needs::default(),
            _ => Grounds { run: &run.failing_by(self.mode), nearby: &self.nearby }.needs_among(candidates),
        }
    }

    /// Its properties that no failure near it does without, rarest first.
    fn essentials(&self, background: Background) -> Properties {
        let mut all = self.properties.clone();
        all.sort_by(|a, b| background.rarity(*b).total_cmp(&background.rarity(*a)));
        let failures = self.nearby.counts(&[]).failures;
        let is_essential = |property: &Property| self.nearby.counts(&[*property]).failures == failures;
        let mut essentials: Properties = all.iter().copied().filter(is_essential).collect();
        let grounds = Grounds { run: &background.run.failing_by(self.mode), nearby: &self.nearby };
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

/// A case with what follows from its evidence.
pub(super) struct Analysis<'c> {
    pub case: &'c Case,
    pub essentials: Properties,
    pub needs: Needs,
}

impl<'c> Analysis<'c> {
    pub fn of(case: &'c Case, background: Background) -> Analysis<'c> {
        let essentials = case.essentials(background);
        Analysis { needs: case.needs_among(&essentials, background.run), essentials, case }
    }

    /// How likely it is that the two have one cause, from 0 to 1.
    pub fn closeness(&self, other: &Analysis, background: Background) -> f64 {
        if self.beside_spelling() == other.beside_spelling() {
            return 1.0;
        }
        let kept = (self.kept_by(other, background) + other.kept_by(self, background)) / 2.0;
        if self.has_rules_apart_from(other) { kept * WITH_RULES_APART } else { kept }
    }

    /// Whether the two have one cause if a third witness is close to both. That one may just have two faults in it.
    pub fn may_be_bridged_to(&self, other: &Analysis, background: Background) -> bool {
        !self.has_rules_apart_from(other) && self.closeness(other, background) >= LEAST_BRIDGED
    }

    fn has_rules_apart_from(&self, other: &Analysis) -> bool {
        self.needs_rule_beyond(other) && other.needs_rule_beyond(self)
    }

    /// All its properties, but for how its names are spelled.
    fn beside_spelling(&self) -> Properties {
        let is_spelling = |property: &Property| {
            matches!(property, Property::Word | Property::OddName | Property::Spelled(_))
        };
        self.case.properties.iter().copied().filter(|property| !is_spelling(property)).collect()
    }

    /// How much of its essentials `other` has among its own, from 0 to 1. That goes by their weight, and by how well
    /// they tell failures from passes.
    fn kept_by(&self, other: &Analysis, background: Background) -> f64 {
        // A fault that turns on spelling has many names to show itself with, so the very names do not count.
        let mut essentials = self.essentials.clone();
        essentials.retain(|property| !matches!(property, Property::Spelled(_)));
        let mut shared = essentials.clone();
        shared.retain(|property| other.essentials.contains(property));
        let grounds = Grounds { run: &background.run.failing_by(self.case.mode), nearby: &self.case.nearby };
        let best_score = |properties: &Properties| {
            let mut needs = grounds.needs_among(properties);
            needs.0.truncate(MOST_NEEDS_COMPARED);
            grounds.score(&needs)
        };
        let kept_score = (best_score(&shared) / best_score(&essentials)).min(1.0);
        let kept_weight = background.containment(&essentials, &shared).unwrap_or(1.0);
        SHARE_OF_WEIGHT * kept_weight + (1.0 - SHARE_OF_WEIGHT) * kept_score
    }

    fn needs_rule_beyond(&self, other: &Analysis) -> bool {
        let main_need = self.needs.0.first();
        main_need
            .is_some_and(|need| matches!(need, Property::Rule(_)) && !other.case.properties.contains(need))
    }
}
