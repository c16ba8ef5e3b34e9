//! The faults that can be planted in the machine. Most show only in a program that is large in some way.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MachineFault {
    // The collector misses one kind of root, or one kind of reference from an object to another.
    GlobalsNotMarked,
    OpenUpvaluesNotMarked,
    ClosedUpvalueNotMarked,
    FieldsNotMarked,
    ReceiverNotMarked,
    // Tables.
    /// A deleted entry becomes an empty one, at which later searches end.
    NoTombstones,
    /// Two strings with one hash are taken for the same string.
    StringsEqualByHash,
    // Encodings.
    JumpLosesHighByte,
    SlotIsSigned,
    ConstantIsSigned,
    // Captured variables.
    /// The list of open upvalues is in the order of capture, and not in that of the slots.
    OpenUpvaluesUnordered,
    /// A new open upvalue drops those below it from the list.
    OpenUpvaluesLoseTail,
    /// The stack has room for the locals of one function, and nothing checks that.
    SmallStack,
    /// A `+` that has added many numbers no longer looks at the kinds of its operands.
    HotAddUnguarded,
}

impl MachineFault {
    /// Each with its name after `faulty:`.
    pub const ALL: [(&str, MachineFault); 14] = [
        ("globals-not-marked", MachineFault::GlobalsNotMarked),
        ("open-upvalues-not-marked", MachineFault::OpenUpvaluesNotMarked),
        ("closed-upvalue-not-marked", MachineFault::ClosedUpvalueNotMarked),
        ("fields-not-marked", MachineFault::FieldsNotMarked),
        ("receiver-not-marked", MachineFault::ReceiverNotMarked),
        ("no-tombstones", MachineFault::NoTombstones),
        ("strings-equal-by-hash", MachineFault::StringsEqualByHash),
        ("jump-loses-high-byte", MachineFault::JumpLosesHighByte),
        ("slot-is-signed", MachineFault::SlotIsSigned),
        ("constant-is-signed", MachineFault::ConstantIsSigned),
        ("open-upvalues-unordered", MachineFault::OpenUpvaluesUnordered),
        ("open-upvalues-lose-tail", MachineFault::OpenUpvaluesLoseTail),
        ("small-stack", MachineFault::SmallStack),
        ("hot-add-unguarded", MachineFault::HotAddUnguarded),
    ];

    pub fn named(name: &str) -> Option<MachineFault> {
        MachineFault::ALL.into_iter().find(|(known, _)| *known == name).map(|(_, fault)| fault)
    }
}

/// A set of faults, with a bit for each. The empty set gives the right machine.
#[derive(Clone, Copy, Default)]
pub struct MachineFaults(u32);

impl MachineFaults {
    pub fn of(faults: &[MachineFault]) -> MachineFaults {
        MachineFaults(faults.iter().fold(0, |bits, fault| bits | 1 << *fault as u32))
    }

    pub(super) fn has(self, fault: MachineFault) -> bool {
        self.0 >> fault as u32 & 1 == 1
    }
}
