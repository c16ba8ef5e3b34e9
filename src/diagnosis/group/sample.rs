//! Programs that have passed or failed, and how many of them have some properties.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::properties::{Properties, Property};
use crate::answer::Trouble;

/// The way in which a program fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::diagnosis) enum FailureMode {
    WrongAnswer,
    NoAnswer(Trouble),
}

impl From<Option<Trouble>> for FailureMode {
    fn from(trouble: Option<Trouble>) -> FailureMode {
        trouble.map_or(FailureMode::WrongAnswer, FailureMode::NoAnswer)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::diagnosis) struct Counts {
    pub failures: usize,
    pub passes: usize,
}

impl Counts {
    /// The share of the programs that fail, less one standard error, so that a few programs prove little. This is the
    /// lower end of Wilson's interval.
    pub fn precision(self) -> f64 {
        let failures = self.failures as f64;
        let all = (self.failures + self.passes) as f64;
        if self.failures == 0 {
            return 0.0;
        }
        let spread = (failures * (all - failures) / all + 0.25).sqrt();
        (failures + 0.5 - spread) / (all + 1.0)
    }
}

/// Each program is a bit of these sets.
#[derive(Clone, Default)]
pub(in crate::diagnosis) struct Sample {
    having: Rc<FxHashMap<Property, FixedBitSet>>,
    modes: Rc<[Option<FailureMode>]>,
    passes: FixedBitSet,
    failures: FixedBitSet,
}

impl Sample {
    /// A program with no mode of failure has passed.
    pub fn new(programs: &[(Rc<Properties>, Option<FailureMode>)]) -> Sample {
        let empty = || FixedBitSet::with_capacity(programs.len());
        let mut having: FxHashMap<Property, FixedBitSet> = FxHashMap::default();
        let mut passes = empty();
        let mut failures = empty();
        for (index, (properties, mode)) in programs.iter().enumerate() {
            properties
                .iter()
                .for_each(|property| having.entry(*property).or_insert_with(empty).insert(index));
            passes.set(index, mode.is_none());
            failures.set(index, mode.is_some());
        }
        let modes = programs.iter().map(|(_, mode)| *mode).collect();
        Sample { having: having.into(), modes, passes, failures }
    }

    fn programs_with(&self, properties: &[Property]) -> FixedBitSet {
        let mut programs = &self.passes | &self.failures;
        for property in properties {
            match self.having.get(property) {
                Some(having) => programs.intersect_with(having),
                None => programs.clear(),
            }
        }
        programs
    }

    /// Of the programs that have all of `properties`.
    pub fn counts(&self, properties: &[Property]) -> Counts {
        let programs = self.programs_with(properties);
        Counts {
            failures: programs.intersection_count(&self.failures),
            passes: programs.intersection_count(&self.passes),
        }
    }

    /// The share of its programs that have all of `properties`, as if there were one more that has.
    pub fn share(&self, properties: &[Property]) -> f64 {
        (self.programs_with(properties).count_ones(..) + 1) as f64
            / (self.programs_with(&[]).count_ones(..) + 1) as f64
    }

    /// With only those of its failures that are of this mode.
    pub fn failing_by(&self, mode: FailureMode) -> Sample {
        let mut sample = self.clone();
        self.failures.ones().for_each(|index| sample.failures.set(index, self.modes[index] == Some(mode)));
        sample
    }

    /// With only those of its failures that have all of `properties`.
    pub fn failing_with(&self, properties: &[Property]) -> Sample {
        Sample { failures: &self.failures & &self.programs_with(properties), ..self.clone() }
    }

    /// Without the programs that have all of `properties`.
    pub fn without(&self, properties: &[Property]) -> Sample {
        let mut sample = self.clone();
        let programs = self.programs_with(properties);
        sample.passes.difference_with(&programs);
        sample.failures.difference_with(&programs);
        sample
    }
}
