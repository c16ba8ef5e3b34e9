//! How many requests the diagnosis may take from the run's new programs.

/// What the diagnosis may always spend on refinements, so that a short run has small witnesses too.
const LEAST_REQUESTS: u64 = 900;
/// Beyond that, refinements stop at one request for so many new programs.
const PROGRAMS_PER_REQUEST: u64 = 5;
/// What it may always spend on failures with no known cause. Beyond that, those get one request for each new program.
const LEAST_FOR_NEW_CAUSES: u64 = 300;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The requests of the diagnosis so far.
    pub spent: u64,
    /// The programs that the run has judged.
    pub judged: u64,
}

impl Budget {
    /// Whether it may start on a failure that has no known cause.
    pub fn allows_new_cause(self) -> bool {
        self.spent < LEAST_FOR_NEW_CAUSES + self.judged
    }

    /// The requests that are left for smaller witnesses, and for second causes among failures that seem known.
    pub fn left_for_refinement(self) -> u64 {
        (self.judged / PROGRAMS_PER_REQUEST).max(LEAST_REQUESTS).saturating_sub(self.spent)
    }
}

#[cfg(test)]
mod tests {
    use super::Budget;

    #[test]
    fn a_new_cause_comes_before_refinements() {
        let budget = Budget { spent: 2000, judged: 6000 };
        assert!(budget.allows_new_cause());
        assert_eq!(budget.left_for_refinement(), 0);
        assert_eq!(Budget { judged: 15_000, ..budget }.left_for_refinement(), 1000);
        assert!(!Budget { judged: 1000, ..budget }.allows_new_cause());
    }
}
