//! Limits how many requests the diagnosis sends, so that most of a run's time still goes to new programs. A request
//! is one program that is put to the target.

/// Refinements make a known finding better, as by a smaller witness. They may always take this many requests,
/// so that a short run has small witnesses too.
const LEAST_REQUESTS: u64 = 900;
/// In a long run, refinements may take one request for this many programs of the run.
const PROGRAMS_PER_REQUEST: u64 = 5;
/// Failures with no known cause may take this many requests, and one more for each program of the run.
const LEAST_FOR_NEW_CAUSES: u64 = 300;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The requests of the diagnosis so far.
    pub spent: u64,
    /// The programs that the run has judged.
    pub judged: u64,
}

impl Budget {
    /// Whether the diagnosis may start on a failure that has no known cause.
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
