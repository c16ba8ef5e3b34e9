//! The sizes of a run that depend on which of the two generators makes its programs: the core's, or the one that
//! follows a language's productions.

use bigstep_spec::Language;

use super::allowance::Allowance;

/// What suits the programs of one generator.
pub(crate) struct Sizing {
    pub allowance: Allowance,
    /// One in so many of the generated programs of `check` is taken from the smallest ones.
    pub smallest_one_in: u64,
    /// Whether the generator has special programs for `--stress` that need no enlargers.
    pub has_stress_programs: bool,
    /// Whether a very large program is made as a sum of smaller ones.
    pub sums_large_programs: bool,
    /// Whether its programs are closed and well typed, unless errors are asked for.
    pub follows_typing_rules: bool,
    /// A built-in interpreter gives up on a long run. It is sure to finish a program that takes this many steps of
    /// the rules.
    pub built_in_steps: u64,
    /// Whether a program that has no `letrec` is all but sure to end, even in a faulty interpreter.
    pub loops_only_by_letrec: bool,
}

/// The core's generator makes expressions.
const EXPRESSIONS: Sizing = Sizing {
    allowance: Allowance::MODEST,
    smallest_one_in: 5,
    has_stress_programs: true,
    sums_large_programs: true,
    follows_typing_rules: true,
    built_in_steps: 500_000,
    loops_only_by_letrec: true,
};

/// Productions mostly make statements, and the smallest programs of those do next to nothing.
const PRODUCTIONS: Sizing = Sizing {
    allowance: Allowance::STATEMENTS,
    smallest_one_in: 50,
    has_stress_programs: false,
    sums_large_programs: false,
    follows_typing_rules: false,
    built_in_steps: 100_000,
    loops_only_by_letrec: false,
};

/// Productions that follow from signatures mostly make expressions, of which even the smallest show faults.
const DERIVED: Sizing = Sizing { smallest_one_in: 10, ..PRODUCTIONS };

impl Sizing {
    pub fn of(language: &Language) -> &'static Sizing {
        match language.generation.productions.is_derived {
            _ if language.has_core() => &EXPRESSIONS,
            true => &DERIVED,
            false => &PRODUCTIONS,
        }
    }
}
