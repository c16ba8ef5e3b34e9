//! The state of one run by the rules, and its accounts of steps and memory. `execute.rs` has the loop that
//! runs it.

use super::closures::Closures;
use super::compile::Compiled;
use super::env::Shortcuts;
use super::spelling::Spellings;
use super::stop::Stop;
use super::value::{Heap, Value};
use crate::{Limit, Limits};

/// What a run needed. The harness compares this with a target's limits, to decide whether the program may be
/// sent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The judgments of the run, with a charge for slow built-in functions.
    pub steps: u64,
    /// The most judgments that were open at once.
    pub depth: u64,
    /// The width in two's complement of the widest result of arithmetic. Of a double, the whole part counts.
    pub integer_bits: u64,
    /// Whether some division had a remainder.
    pub inexact_division: bool,
    /// Whether a rule raised an error that another caught.
    pub caught_error: bool,
}

/// The limits on steps and memory are checked only this often, since asking the arena for its size is slow.
const STEPS_BETWEEN_CHECKS: u64 = 1024;

/// One run. `T` is the `Trace` that watches it, or `()` if nothing does.
pub(crate) struct Machine<'a, T> {
    /// The arena that holds the values of this run.
    pub(super) heap: &'a Heap<'a>,
    pub limits: &'a Limits,
    /// Speeds up the search for a name in a long environment.
    pub(super) shortcuts: Shortcuts<'a, Value<'a>>,
    /// How the language writes its values.
    pub(super) spellings: &'a Spellings,
    /// Tells which records are closures.
    pub(super) closures: &'a Closures,
    /// The lines that the program has printed.
    pub output: Vec<String>,
    output_bytes: u64,
    pub trace: T,
    pub(super) usage: Usage,
    /// The bitwise or of the magnitudes of all results of arithmetic that fit an `i64`. Its highest bit gives
    /// their greatest width, at less cost than keeping a maximum.
    pub(super) magnitudes: i64,
    /// Bytes held outside the bump arena.
    pub(super) other_bytes: u64,
    /// The count of steps at which the limits are checked next.
    pub(super) next_check: u64,
}

impl<'a, T> Machine<'a, T> {
    pub fn new(heap: &'a Heap<'a>, limits: &'a Limits, compiled: &'a Compiled, trace: T) -> Machine<'a, T> {
        let next_check = limits.steps.min(STEPS_BETWEEN_CHECKS);
        Machine {
            heap,
            limits,
            spellings: &compiled.spellings,
            closures: &compiled.closures,
            shortcuts: Shortcuts::default(),
            output: Vec::new(),
            trace,
            usage: Usage::default(),
            output_bytes: 0,
            magnitudes: 0,
            other_bytes: 0,
            next_check,
        }
    }

    pub fn usage(&self) -> Usage {
        // One more bit is for the sign.
        let small = u64::from(i64::BITS - self.magnitudes.leading_zeros() + 1);
        Usage { integer_bits: self.usage.integer_bits.max(small), ..self.usage }
    }

    /// Checks the length of a string or a list that is about to be made.
    pub(super) fn allow_length(&self, length: usize) -> Result<(), Stop> {
        if length as u64 > self.limits.length { Err(Stop::Limit(Limit::Length)) } else { Ok(()) }
    }

    pub(super) fn print(&mut self, text: &str) -> Result<(), Stop> {
        // One more byte is for the line end.
        self.output_bytes += text.len() as u64 + 1;
        if self.output_bytes > self.limits.output_bytes {
            return Err(Stop::Limit(Limit::Output));
        }
        self.output.extend(text.split('\n').map(String::from));
        Ok(())
    }

    /// Accounts for work and memory, and checks both limits. The shift by 20 turns bytes into megabytes.
    #[inline(never)]
    pub(super) fn spend(&mut self, steps: u64, bytes: u64) -> Result<(), Stop> {
        self.usage.steps = self.usage.steps.saturating_add(steps);
        self.other_bytes += bytes;
        self.next_check = self.limits.steps.min(self.usage.steps.saturating_add(STEPS_BETWEEN_CHECKS));
        if self.usage.steps > self.limits.steps {
            Err(Stop::Limit(Limit::Steps))
        } else if (self.heap.bump.allocated_bytes() as u64 + self.other_bytes) >> 20
            > self.limits.heap_megabytes
        {
            Err(Stop::Limit(Limit::Heap))
        } else {
            Ok(())
        }
    }

    /// Accounts for one judgment, and checks the limits now and then.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<(), Stop> {
        self.usage.steps += 1;
        if self.usage.steps > self.next_check { self.spend(0, 0) } else { Ok(()) }
    }

    /// Accounts for a premise that has `depth` open rules around it.
    #[inline(always)]
    pub(super) fn descend(&mut self, depth: u64) -> Result<(), Stop> {
        self.step()?;
        self.usage.depth = self.usage.depth.max(depth);
        if depth > self.limits.depth { Err(Stop::Limit(Limit::Depth)) } else { Ok(()) }
    }

    /// Accounts for a walk along a list. Up to 16 items are free, and a longer list costs a step for every four.
    #[inline(always)]
    pub(super) fn spend_little(&mut self, items: usize) -> Result<(), Stop> {
        if items > 16 { self.spend(items as u64 / 4, 0) } else { Ok(()) }
    }
}
