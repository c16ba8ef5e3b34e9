//! The needs of a cause: the few properties that a program must have in order to fail for it. A property is something
//! that a program has or does, such as a rule or a construct.

use super::program_set::ProgramSet;
use super::properties::{Properties, Property};

/// A further need has to raise the score by this factor, since each makes the needs cover fewer failures.
const LEAST_GAIN: f64 = 1.1;
/// A coarse property says only which rules and constructs a program has. Any other, as one about values, fits by
/// chance more often, so its score is multiplied by this.
const FINE_DISCOUNT: f64 = 0.97;

/// The most telling need comes first.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::diagnosis) struct Needs(pub Vec<Property>);

/// The two sets of programs by which the needs of one witness are judged.
#[derive(Clone, Copy)]
pub(in crate::diagnosis) struct WitnessSamples<'g> {
    /// The programs of the run, where other faults show too.
    pub run: &'g ProgramSet,
    /// The witness and the similar programs that were tried.
    pub nearby: &'g ProgramSet,
}

impl WitnessSamples<'_> {
    /// How surely a program with `needs` fails, from 0 to 1. The `precision` in each set is a cautious estimate of the
    /// share of such programs that fail.
    pub fn score(self, needs: &Needs) -> f64 {
        let mut in_run = self.run.counts(&needs.0);
        // The witness is counted as a failure of the run, since the run's own failures may lack some of its
        // properties.
        in_run.failures += 1;
        in_run.precision() * self.nearby.counts(&needs.0).precision()
    }

    /// The few of `candidates` that best tell failures from passes, chosen greedily. Of two that do so
    /// equally, the earlier is taken.
    pub fn needs_among(self, candidates: &[Property]) -> Needs {
        let mut needs = Needs::default();
        loop {
            let mut best = None;
            let mut to_beat = self.score(&needs) * LEAST_GAIN;
            for candidate in candidates {
                let narrower = needs.with(*candidate);
                let score = self.score(&narrower) * if candidate.is_coarse() { 1.0 } else { FINE_DISCOUNT };
                if score > to_beat {
                    best = Some(narrower);
                    to_beat = score;
                }
            }
            let Some(narrower) = best else { return needs };
            needs = narrower;
        }
    }
}

impl Needs {
    pub fn are_in(&self, properties: &Properties) -> bool {
        self.0.iter().all(|need| properties.contains(need))
    }

    pub fn with(&self, property: Property) -> Needs {
        Needs([&self.0[..], &[property]].concat())
    }
}
