//! A set of programs that have passed or failed, indexed so that those with some properties are quick to
//! count. A property is something that a program has or does, such as a rule or a construct.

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
    /// lower end of Wilson's score interval with z = 1, in which 0.25 is z²/4, 0.5 is z²/2 and 1.0 is z².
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

/// The programs are numbered, and each bit set has a bit for each program.
#[derive(Clone, Default)]
pub(in crate::diagnosis) struct ProgramSet {
    /// For each property, the programs that have it.
    having: Rc<FxHashMap<Property, FixedBitSet>>,
    /// For each program, the way in which it has failed, or `None` if it has passed.
    modes: Rc<[Option<FailureMode>]>,
    /// The programs that count as passes. A program in neither `passes` nor `failures` has been left out of the set.
    passes: FixedBitSet,
    failures: FixedBitSet,
}

impl ProgramSet {
    /// Each program is given by its properties and the way in which it has failed, or `None` if it has
    /// passed.
    pub fn new(programs: &[(Rc<Properties>, Option<FailureMode>)]) -> ProgramSet {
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
        ProgramSet { having: having.into(), modes, passes, failures }
    }

    /// The programs that have all of `properties`. With no properties, that is every program of the set.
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

    /// How many of the programs that have all of `properties` have failed, and how many have passed.
    pub fn counts(&self, properties: &[Property]) -> Counts {
        let programs = self.programs_with(properties);
        Counts {
            failures: programs.intersection_count(&self.failures),
            passes: programs.intersection_count(&self.passes),
        }
    }

    /// The share of the programs that have all of `properties`. One more such program is assumed, so that the
    /// share is never 0.
    pub fn share(&self, properties: &[Property]) -> f64 {
        (self.programs_with(properties).count_ones(..) + 1) as f64
            / (self.programs_with(&[]).count_ones(..) + 1) as f64
    }

    /// The same set with all its passes, but only the failures of this mode.
    pub fn failing_by(&self, mode: FailureMode) -> ProgramSet {
        let mut sample = self.clone();
        self.failures.ones().for_each(|index| sample.failures.set(index, self.modes[index] == Some(mode)));
        sample
    }

    /// The same set with all its passes, but only the failures that have all of `properties`.
    pub fn failing_with(&self, properties: &[Property]) -> ProgramSet {
        ProgramSet { failures: &self.failures & &self.programs_with(properties), ..self.clone() }
    }

    /// The same set without the programs that have all of `properties`.
    pub fn without(&self, properties: &[Property]) -> ProgramSet {
        let mut sample = self.clone();
        let programs = self.programs_with(properties);
        sample.passes.difference_with(&programs);
        sample.failures.difference_with(&programs);
        sample
    }
}
