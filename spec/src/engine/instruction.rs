//! The instructions that rules are compiled to.

use super::builtin::Builtin;
use super::constructors::{MOST_PARTS, Tag};

pub(super) type Slot = u8;
pub(super) type Parts = [Slot; MOST_PARTS];

/// A frame uses fewer slots than this.
pub(super) const FRAME: usize = 100;

/// The leaves whose rules are so plain that a premise about one needs no frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Leaves {
    /// A literal gives its integer.
    pub literals: bool,
    /// A variable that is bound gives what is in its cell.
    pub variables: bool,
}

/// The tests jump to `skip` unless they come out as `holds` says.
/// `open` indexes `Code::open`: the rules to name if a premise raises an error.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Small {
        to: Slot,
        value: i32,
    },
    Large {
        to: Slot,
        index: u32,
    },
    Atom {
        to: Slot,
        tag: Tag,
    },
    Cons {
        to: Slot,
        first: Slot,
        rest: Slot,
    },
    Data {
        to: Slot,
        tag: Tag,
        parts: Parts,
    },
    Syntax {
        to: Slot,
        tag: Tag,
        parts: Parts,
    },
    Unpack {
        to: Slot,
        from: Slot,
    },
    /// `Is` for a list with items, and then `Unpack`.
    Split {
        to: Slot,
        list: Slot,
        skip: u32,
    },
    /// The built-in functions that nearly every rule calls have instructions of their own.
    Find {
        to: Slot,
        env: Slot,
        name: Slot,
    },
    /// `Find`, and then `IsAtom` for a name that is missing.
    Look {
        to: Slot,
        env: Slot,
        name: Slot,
        holds: bool,
        skip: u32,
    },
    Read {
        to: Slot,
        cell: Slot,
    },
    New {
        to: Slot,
        value: Slot,
    },
    Arithmetic {
        to: Slot,
        builtin: Builtin,
        a: Slot,
        b: Slot,
    },
    Compute {
        to: Slot,
        builtin: Builtin,
        operands: Parts,
    },
    /// Jumps by the tag of a value. `table` is where its row of `Code::jumps` starts.
    Switch {
        value: Slot,
        table: u32,
    },
    IsInteger {
        value: Slot,
        holds: bool,
        skip: u32,
    },
    /// `IsInteger` for `a`, and then for `b`. With a `builtin`, the rule goes on to give its result for them.
    Operands {
        a: Slot,
        b: Slot,
        builtin: Option<Builtin>,
        skip: u32,
    },
    IsAtom {
        value: Slot,
        tag: Tag,
        holds: bool,
        skip: u32,
    },
    Is {
        value: Slot,
        tag: Tag,
        holds: bool,
        skip: u32,
    },
    Equal {
        a: Slot,
        b: Slot,
        holds: bool,
        skip: u32,
    },
    Less {
        a: Slot,
        b: Slot,
        holds: bool,
        skip: u32,
    },
    /// A premise whose form is known only from its subject.
    Judge {
        to: Slot,
        context: Slot,
        subject: Slot,
        open: u32,
    },
    /// A premise about a form that the rule names.
    Call {
        to: Slot,
        context: Slot,
        form: Tag,
        parts: Parts,
        open: u32,
        /// A part for which the empty list gives the empty list, with no more work.
        list: Option<Slot>,
    },
    Return {
        from: Slot,
        rule: u16,
    },
    /// `Atom`, and then `Return`.
    Give {
        tag: Tag,
    },
    /// A last premise about a form that the rule names, in the present frame. Unless it is a `tail` one, it `deepens`.
    Jump {
        context: Slot,
        form: Tag,
        parts: Parts,
        deepens: bool,
    },
    Constant {
        to: Slot,
        index: u32,
    },
    /// A premise that takes over the present frame.
    Tail {
        context: Slot,
        subject: Slot,
    },
    Signal {
        from: Slot,
        rule: u16,
    },
    Fail {
        index: u32,
        rule: u16,
    },
    Stuck {
        form: Tag,
    },
}
