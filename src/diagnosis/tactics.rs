//! The choices of the diagnosis that depend on what a reply holds: one value, or lines of output.
//!
//! A named fault is one that a known variant or mistake explains. A question is a program that is sent to test such
//! an explanation.

use bigstep_spec::Language;

/// How the diagnosis goes about its work in one language.
pub(super) struct Tactics {
    /// How many generated programs the questions about a named fault are chosen from.
    pub pool_size: u64,
    /// How many programs the shrinker may run under the rules, to find the witness of a named fault.
    pub offline_tries: usize,
    /// Whether pairs and triples of mistakes are tried at once. Otherwise mistakes are added one at a time.
    pub tries_combinations: bool,
    /// Whether a named fault is taken back when a fault with no name is blamed on the same form.
    pub contests_names: bool,
    /// Whether a rejected mistake that predicts a witness is mentioned as a close match.
    pub mentions_lookalikes: bool,
    /// Whether a parser's refusal looks like the error that a mistake predicts, so that its words must be compared.
    pub refusal_looks_like_error: bool,
    /// Whether a part of a program can be sent alone, to find the step that goes wrong.
    pub can_ask_parts: bool,
    /// Whether a reply shows the line at which the target goes wrong. A finding then says so, and needs no second
    /// program to be clear.
    pub shows_wrong_line: bool,
    /// Whether a rule that raises an error is blamed before the other rules that a named fault changes.
    pub blames_error_rules_first: bool,
    /// Whether every witness is tried again with names of one letter. Otherwise only a refused witness is.
    pub always_tries_plain_names: bool,
}

/// Programs that give one value are small and quick to run, and have few rules.
const ONE_VALUE: Tactics = Tactics {
    pool_size: 4000,
    offline_tries: 30_000,
    tries_combinations: true,
    contests_names: true,
    mentions_lookalikes: false,
    refusal_looks_like_error: true,
    can_ask_parts: true,
    shows_wrong_line: false,
    blames_error_rules_first: false,
    always_tries_plain_names: false,
};

/// Programs that print are larger, and their many rules take long to compile. Most of them use most forms, so one
/// form may well have two faults.
const PRINTED_LINES: Tactics = Tactics {
    pool_size: 1500,
    offline_tries: 4000,
    tries_combinations: false,
    contests_names: false,
    mentions_lookalikes: true,
    refusal_looks_like_error: false,
    can_ask_parts: false,
    shows_wrong_line: true,
    blames_error_rules_first: true,
    always_tries_plain_names: true,
};

impl Tactics {
    pub fn of(language: &Language) -> &'static Tactics {
        if language.prints { &PRINTED_LINES } else { &ONE_VALUE }
    }
}
