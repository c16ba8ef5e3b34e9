//! How much a program may ask of a target. A right interpreter could time out or overflow its stack on a program
//! that needs more, so such a program is not sent.

use bigstep_spec::{Expr, Halt, Limit, Limits, Rules, Run, deep};

use super::skip::Skip;
use crate::bounds::Bounds;
use crate::settings::Capabilities;

/// The limits within which the rules have to run a program. Their `depth` counts the judgments that are open at once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub limits: Limits,
    /// The most levels of the program's tree.
    pub nesting: usize,
}

/// What every allowance starts from: 256 KiB of output. A target that prints four times this much is taken to print
/// without end.
const SENT: Limits = Limits { output_bytes: 256 << 10, ..Limits::DEFAULT };

impl Allowance {
    /// A plain recursive interpreter in Python can run this.
    pub(super) const MODEST: Allowance =
        Allowance { limits: Limits { steps: 20_000, depth: 160, integer_bits: 256, ..SENT }, nesting: 48 };
    /// Rules for statements go through a list by recursion, so they need more depth for the same work of a target.
    pub(super) const STATEMENTS: Allowance = Allowance {
        limits: Limits { steps: 40_000, depth: 600, ..Allowance::MODEST.limits },
        ..Allowance::MODEST
    };
    /// For `--stress`.
    pub(super) const STRESS: Allowance = Allowance {
        limits: Limits { steps: 200_000, depth: 20_000, integer_bits: 8192, ..SENT },
        nesting: 700,
    };
    /// For an enlarged program. The rules go through its long lists by recursion, and a language's own limits keep its
    /// calls shallow.
    pub(super) const ENLARGED: Allowance = Allowance {
        limits: Limits { steps: 600_000, depth: 20_000, heap_megabytes: 64, ..Allowance::MODEST.limits },
        ..Allowance::MODEST
    };
    pub(super) const ENLARGED_UNDER_STRESS: Allowance = Allowance {
        limits: Limits { steps: 4_000_000, heap_megabytes: 256, ..Allowance::ENLARGED.limits },
        ..Allowance::ENLARGED
    };
    /// For the programs that the user gives.
    pub const GIVEN: Allowance = Allowance {
        limits: Limits { steps: 10_000_000, depth: 20_000, integer_bits: 1 << 16, ..SENT },
        nesting: 700,
    };

    /// This allowance, cut down to the limits of one target.
    pub(super) fn within(mut self, bounds: &Bounds, capabilities: &Capabilities) -> Allowance {
        self.limits.depth = self.limits.depth.min(bounds.max_depth.unwrap_or(u64::MAX));
        self.limits.steps = self.limits.steps.min(capabilities.most_steps);
        Allowance { nesting: self.nesting.min(bounds.max_nesting.unwrap_or(usize::MAX)), ..self }
    }

    /// Runs `program` by the `rules`, or says why it does not fit.
    pub fn run(&self, rules: &Rules, program: &Expr) -> Result<Run, Skip> {
        if is_deeper(program, self.nesting) {
            return Err(Skip::TooDeep);
        }
        rules.run(program, &self.limits).map_err(|halt| match halt {
            Halt::Limit(Limit::Depth, _) => Skip::TooDeep,
            Halt::Limit(Limit::IntegerSize, _) => Skip::TooWide,
            Halt::Limit(Limit::Output, _) => Skip::TooMuchOutput,
            Halt::Limit(..) => Skip::TooManySteps,
            Halt::Unclaimed(_) => Skip::Unclaimed,
            // A language with types need not say what an ill-typed program does.
            Halt::Stuck(_) if rules.is_excused(program) => Skip::IllTyped,
            Halt::Stuck(_) => Skip::Stuck,
        })
    }
}

/// Whether `tree` has more than `most` levels. A tree has no more levels than nodes, so a small one is not walked.
fn is_deeper(tree: &Expr, most: usize) -> bool {
    tree.size() > most && (most == 0 || tree.children().any(|child| deep(|| is_deeper(child, most - 1))))
}
