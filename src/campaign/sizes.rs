//! The part of a run's scope that says how large its programs were, and in which measures none was large.

use serde::{Deserialize, Serialize};

use super::scope::{Aspect, RunScope};
use crate::judge::{Contract, Folded, measures};

const UNREACHED: &str = "no program of this run was large in that way";

/// The largest count that a judged program had in one measure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Size {
    pub measure: String,
    pub count: u64,
    /// What is counted, such as "locals in one function".
    pub unit: String,
}

impl Size {
    pub(super) fn of(folded: &Folded) -> Size {
        Size {
            measure: folded.measure.name.to_string(),
            count: folded.count as u64,
            unit: folded.measure.unit.clone(),
        }
    }
}

impl RunScope {
    /// Names each measure as unreached, as it is before any program is sent.
    pub(super) fn omit_sizes(&mut self, contract: &Contract) {
        for measure in measures(contract) {
            self.omit(Aspect::Sizes, measure.name.as_str(), UNREACHED);
        }
    }

    pub(super) fn add_size(&mut self, size: Size) {
        for omission in self.not_checked.iter_mut().filter(|omission| omission.why == UNREACHED) {
            omission.what.retain(|measure| *measure != size.measure);
        }
        self.not_checked.retain(|omission| !omission.what.is_empty());
        match self.sizes.iter_mut().find(|known| known.measure == size.measure) {
            Some(known) => known.count = known.count.max(size.count),
            None => self.sizes.push(size),
        }
    }
}
