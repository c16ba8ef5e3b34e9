//! The instructions that rules are compiled to.
//!
//! They work on the slots of the present judgment's frame. `to` is the slot that gets the result, and `tag`
//! or `form` is the number of a constructor. In the judgment `env |- add(e1, e2) => v`, the `context` is `env`
//! and the `subject` is `add(e1, e2)`. A fused instruction does the work of a common sequence of others;
//! `fusion.rs` puts those in.

use super::builtin::Builtin;
use super::constructors::{MOST_PARTS, Tag};

/// The index of a value in a frame.
pub(super) type Slot = u8;
/// The slots with the parts of a record, or with the operands of a function. Unused ones are 0.
pub(super) type PartSlots = [Slot; MOST_PARTS];

/// A frame uses fewer slots than this.
pub(super) const FRAME_SLOTS: usize = 100;

/// Which leaves of a program have rules so plain that a premise about one needs no frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Leaves {
    /// A literal gives its integer.
    pub literals: bool,
    /// A variable that is bound gives what is in its cell.
    pub variables: bool,
}

/// One step of a rule. A test goes on with the next instruction if its result equals `holds`, and otherwise
/// jumps to the address `skip`. `open` is an index into `Code::open`, which has the rules to name if a
/// premise raises an error.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    /// Loads a small integer.
    Small { to: Slot, value: i32 },
    /// Loads an integer from `Code::integers`.
    Large { to: Slot, index: u32 },
    /// Loads a constructor with no parts, such as `true` or the empty list.
    Atom { to: Slot, tag: Tag },
    /// Puts an item in front of a list.
    Cons { to: Slot, first: Slot, rest: Slot },
    /// Builds a record.
    Data { to: Slot, tag: Tag, parts: PartSlots },
    /// Builds a piece of program.
    Syntax { to: Slot, tag: Tag, parts: PartSlots },
    /// Copies the parts of a record or a piece of program to the slots from `to` on.
    Unpack { to: Slot, from: Slot },
    /// Fused: `Is` for a list with items, and then `Unpack`.
    Split { to: Slot, list: Slot, skip: u32 },
    /// Looks a name up in an environment.
    Find { to: Slot, env: Slot, name: Slot },
    /// Fused: `Find`, and then a test of whether the name is missing.
    Look { to: Slot, env: Slot, name: Slot, holds: bool, skip: u32 },
    /// Reads a cell.
    Read { to: Slot, cell: Slot },
    /// Makes a cell.
    New { to: Slot, value: Slot },
    /// `+`, `-`, `*` or `/`.
    Arithmetic { to: Slot, builtin: Builtin, a: Slot, b: Slot },
    /// Calls any other built-in function.
    Compute { to: Slot, builtin: Builtin, operands: PartSlots },
    /// Jumps by the tag of a value. `table` is where its row of `Code::jumps` starts.
    Switch { value: Slot, table: u32 },
    /// Tests for an integer.
    IsInteger { value: Slot, holds: bool, skip: u32 },
    /// Fused: `IsInteger` for `a`, and then for `b`. With a `builtin`, it also stands for the `Arithmetic` on
    /// `a` and `b` and the `Return` that follow.
    Operands { a: Slot, b: Slot, builtin: Option<Builtin>, skip: u32 },
    /// Tests for a constructor with no parts.
    IsAtom { value: Slot, tag: Tag, holds: bool, skip: u32 },
    /// Tests for any constructor.
    Is { value: Slot, tag: Tag, holds: bool, skip: u32 },
    /// Tests `a = b`.
    Equal { a: Slot, b: Slot, holds: bool, skip: u32 },
    /// Tests `a < b`.
    Less { a: Slot, b: Slot, holds: bool, skip: u32 },
    /// A premise whose form is known only from its subject.
    Judge { to: Slot, context: Slot, subject: Slot, open: u32 },
    /// A premise about a form that the rule names.
    Call {
        to: Slot,
        context: Slot,
        form: Tag,
        parts: PartSlots,
        open: u32,
        /// For a helper that maps over a list, the slot of that list. If it is empty, so is the result, and
        /// no frame is needed.
        list: Option<Slot>,
    },
    /// Concludes by the rule with this index, with a value.
    Return { from: Slot, rule: u16 },
    /// Fused: `Atom`, and then `Return`.
    Give { tag: Tag },
    /// Fused: a last premise about a form that the rule names, which reuses the present frame. Unless the
    /// premise is marked `tail`, it `deepens` the derivation, and so counts toward the limit on depth.
    Jump { context: Slot, form: Tag, parts: PartSlots, deepens: bool },
    /// Loads a string, a name or a decimal from `Code::constants`.
    Constant { to: Slot, index: u32 },
    /// A premise marked `tail`. It is the last one and its result is the rule's, so it reuses the present frame.
    Tail { context: Slot, subject: Slot },
    /// Concludes by raising a signal.
    Signal { from: Slot, rule: u16 },
    /// Concludes with an error, or as unspecified. `index` is into `Code::failures`.
    Fail { index: u32, rule: u16 },
    /// Ends the run, since no rule for `form` applies.
    Stuck { form: Tag },
}
