//! Measures how likely it is that two witnesses have one cause.
//!
//! A property is something that a program has or does, such as a rule or a construct. The essentials of a witness are
//! the properties that it cannot lose without passing, as far as the similar programs that were tried (its neighbours)
//! show. Two witnesses are close if they share their essentials.
//!
//! The score of some needs says how surely a program with them fails. The weight of properties says how rare they are.

use super::background::Background;
use super::needs::{Needs, WitnessSamples};
use super::program_set::{FailureMode, ProgramSet};
use super::properties::{Properties, Property};
use crate::answer::Trouble;

/// A neighbour that fails for another cause can make a true need look inessential. That is assumed if the
/// best needs among the essentials score less than this share of the best needs among all properties.
const COLLAPSE: f64 = 0.2;
/// If the first need of each witness is a rule that the other does not use at all, their closeness is
/// multiplied by this.
const WITH_RULES_APART: f64 = 0.75;
/// Two witnesses that are both close to a third are joined only if they are at least this close to each
/// other.
const LEAST_BRIDGED: f64 = 0.3;
/// This share of the closeness comes from how rare the shared properties are. The rest comes from how well
/// those tell failures from passes.
const SHARE_OF_WEIGHT: f64 = 0.6;
/// With more needs than this, a witness can be told from every pass by chance.
const MOST_NEEDS_COMPARED: usize = 3;

/// What grouping knows of a witness.
pub(in crate::diagnosis) struct WitnessFacts {
    pub properties: Properties,
    /// How it fails: by a wrong answer, or by one kind of trouble.
    pub mode: FailureMode,
    /// Whether it has a loop or a function.
    pub can_loop: bool,
    /// The witness itself, and the similar programs that were tried.
    pub nearby: ProgramSet,
}

impl WitnessFacts {
    /// The needs of this witness, chosen among `candidates`. `run` holds the programs of the run.
    pub(super) fn needs_among(&self, candidates: &[Property], run: &ProgramSet) -> Needs {
        match self.mode {
            // A parser that hangs on syntax errors mostly does so in its one place of recovery. Telling the
            // kinds of syntax error apart would cost a time-out each.
            FailureMode::NoAnswer(Trouble::Hang) if candidates.contains(&Property::SyntaxError) => {
                Needs(vec![Property::SyntaxError])
            }
            // Answers that are missing or cannot be read are all cured in the set-up, so they have one cause
            // with no needs.
            FailureMode::NoAnswer(Trouble::Silence | Trouble::Unreadable) => Needs::default(),
            _ => WitnessSamples { run: &run.failing_by(self.mode), nearby: &self.nearby }
                .needs_among(candidates),
        }
    }

    /// The properties of the witness that all its failing neighbours have too, rarest first.
    fn essentials(&self, background: Background) -> Properties {
        let mut all = self.properties.clone();
        all.sort_by(|a, b| background.rarity(*b).total_cmp(&background.rarity(*a)));
        // `counts` counts the programs that have all the given properties, so with none it counts every program.
        let failures = self.nearby.counts(&[]).failures;
        let is_essential = |property: &Property| {
            matches!(property, Property::Breaks(..)) || self.nearby.counts(&[*property]).failures == failures
        };
        let mut essentials: Properties = all.iter().copied().filter(is_essential).collect();
        let samples = WitnessSamples { run: &background.run.failing_by(self.mode), nearby: &self.nearby };
        let best = samples.needs_among(&all);
        if samples.score(&samples.needs_among(&essentials)) < COLLAPSE * samples.score(&best) {
            essentials = all
                .into_iter()
                .filter(|property| is_essential(property) || best.0.contains(property))
                .collect();
        }
        essentials
    }
}

/// A witness, with its essentials and its needs.
pub(super) struct Analysis<'c> {
    pub facts: &'c WitnessFacts,
    pub essentials: Properties,
    pub needs: Needs,
}

impl<'c> Analysis<'c> {
    pub fn of(facts: &'c WitnessFacts, background: Background) -> Analysis<'c> {
        let essentials = facts.essentials(background);
        Analysis { needs: facts.needs_among(&essentials, background.run), essentials, facts }
    }

    /// How likely it is that the two have one cause, from 0 to 1.
    pub fn closeness(&self, other: &Analysis, background: Background) -> f64 {
        if self.beside_spelling() == other.beside_spelling() || self.breaks_same_premise(other) {
            return 1.0;
        }
        let kept = (self.kept_by(other, background) + other.kept_by(self, background)) / 2.0;
        if self.has_rules_apart_from(other) { kept * WITH_RULES_APART } else { kept }
    }

    /// Whether the two may be joined because a third witness is close to both. That alone is not enough, as
    /// the third may have two faults in it.
    pub fn may_be_bridged_to(&self, other: &Analysis, background: Background) -> bool {
        !self.has_rules_apart_from(other) && self.closeness(other, background) >= LEAST_BRIDGED
    }

    /// Any type can be the wrong one in a premise that is not checked, so such witnesses may have little else in common.
    fn breaks_same_premise(&self, other: &Analysis) -> bool {
        let mut broken = self.essentials.iter().filter(|property| matches!(property, Property::Breaks(..)));
        broken.any(|property| other.essentials.contains(property))
    }

    fn has_rules_apart_from(&self, other: &Analysis) -> bool {
        self.needs_rule_beyond(other) && other.needs_rule_beyond(self)
    }

    /// All its properties, but for how its names are spelled.
    fn beside_spelling(&self) -> Properties {
        let is_spelling = |property: &Property| {
            matches!(property, Property::Word | Property::OddName | Property::Spelled(_))
        };
        self.facts.properties.iter().copied().filter(|property| !is_spelling(property)).collect()
    }

    /// How much of this witness's essentials is among those of `other` too, from 0 to 1.
    fn kept_by(&self, other: &Analysis, background: Background) -> f64 {
        // A fault that turns on spelling has many names to show itself with, so the very names do not count.
        let mut essentials = self.essentials.clone();
        essentials.retain(|property| !matches!(property, Property::Spelled(_)));
        let mut shared = essentials.clone();
        shared.retain(|property| other.essentials.contains(property));
        let samples =
            WitnessSamples { run: &background.run.failing_by(self.facts.mode), nearby: &self.facts.nearby };
        let best_score = |properties: &Properties| {
            let mut needs = samples.needs_among(properties);
            needs.0.truncate(MOST_NEEDS_COMPARED);
            samples.score(&needs)
        };
        let kept_score = (best_score(&shared) / best_score(&essentials)).min(1.0);
        let kept_weight = background.containment(&essentials, &shared).unwrap_or(1.0);
        SHARE_OF_WEIGHT * kept_weight + (1.0 - SHARE_OF_WEIGHT) * kept_score
    }

    /// Whether the first need of this witness is a rule that `other` does not use.
    fn needs_rule_beyond(&self, other: &Analysis) -> bool {
        let main_need = self.needs.0.first();
        main_need
            .is_some_and(|need| matches!(need, Property::Rule(_)) && !other.facts.properties.contains(need))
    }
}
