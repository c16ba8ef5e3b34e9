//! Bounds on reading and running, and the ways in which a run can end with no outcome.

use std::fmt;

/// How much a program may ask of the reader and the engine.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub file_bytes: u64,
    /// How deeply the text of a program may nest.
    pub nesting: u64,
    /// The judgments of one run, with a charge for slow built-in functions.
    pub steps: u64,
    /// The judgments that may be open at once.
    pub depth: u64,
    /// The width of one integer.
    pub integer_bits: u64,
    /// The bytes of one string, or the items of one list.
    pub length: u64,
    pub output_bytes: u64,
    pub heap_megabytes: u64,
    /// The steps of a derivation that is recorded.
    pub derivation_steps: u64,
}

impl Limits {
    pub const DEFAULT: Limits = Limits {
        file_bytes: 64 << 20,
        nesting: 200_000,
        steps: 100_000_000,
        depth: 1_000_000,
        integer_bits: 1 << 20,
        length: 1 << 22,
        output_bytes: 1 << 20,
        heap_megabytes: 512,
        derivation_steps: 10_000,
    };

    /// The `Halt` which says that `limit` was reached, with the value that the limit has here.
    pub fn reached(&self, limit: Limit) -> Halt {
        let value = match limit {
            Limit::FileSize => self.file_bytes,
            Limit::Nesting => self.nesting,
            Limit::Steps => self.steps,
            Limit::Depth => self.depth,
            Limit::IntegerSize => self.integer_bits,
            Limit::Length => self.length,
            Limit::Output => self.output_bytes,
            Limit::Heap => self.heap_megabytes,
            Limit::Derivation => self.derivation_steps,
        };
        Halt::Limit(limit, value)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::DEFAULT
    }
}

/// One of the fields of `Limits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    FileSize,
    Nesting,
    Steps,
    Depth,
    IntegerSize,
    Length,
    Output,
    Heap,
    Derivation,
}

/// Why a program has no outcome. None of these is ever held against a target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// This limit was reached, and had this value.
    Limit(Limit, u64),
    /// The rules say that they do not cover the program.
    Unclaimed(String),
    /// The rules have a gap: none of them applies.
    Stuck(String),
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Halt::Unclaimed(why) => write!(f, "the rules claim nothing for this program: {why}"),
            Halt::Stuck(what) => write!(f, "no rule applies: {what}"),
            Halt::Limit(limit, value) => {
                let (name, unit, flag) = match limit {
                    Limit::FileSize => ("file size", "bytes", "file-size"),
                    Limit::Nesting => ("nesting", "levels", "nesting"),
                    Limit::Steps => ("step", "steps", "steps"),
                    Limit::Depth => ("depth", "nested judgments", "depth"),
                    Limit::IntegerSize => ("integer size", "bits", "integer-bits"),
                    Limit::Length => ("length", "bytes for a string, or items for a list,", "length"),
                    Limit::Output => ("output", "bytes", "output"),
                    Limit::Heap => ("heap", "MB", "heap"),
                    Limit::Derivation => ("derivation", "steps", "derivation"),
                };
                let is_endless = matches!(limit, Limit::Steps | Limit::Depth | Limit::Output | Limit::Heap);
                let guess =
                    if is_endless { ", perhaps by a loop or a recursion that never ends" } else { "" };
                write!(f, "the {name} limit of {value} {unit} is reached{guess}; --max-{flag} raises it")
            }
        }
    }
}
