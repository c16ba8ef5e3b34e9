//! The switches of the faulty tree walker. `list.rs` has a program that shows each.

#[rustfmt::skip]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    // Operators.
    SubSwapped, DivSwapped, OperandsSwapped, Floor, Shift, Euclid, DivZeroIsZero, Wrap32, Wrap64, Doubles,
    RoundedProducts, LessOrEqual, GreaterOrEqual, CompareBySubtraction, EqualByIdentity, CompareAsDoubles,
    MostNegativeOverMinusOne, ByteImmediate, TruthFromLowWord, NegativeLiteralsCompareUnsigned,
    // Conditionals and sequences.
    NegativeIsFalse, OnlyOneIsTrue, BranchesSwapped, BothBranches, FunctionIsTrue, SeqGivesFirst, SeqSkipsFirst,
    // Order.
    RightToLeft, OperandsRightToLeft, ArgumentsRightToLeft, CalleeLast, LeftReadLate,
    // Variables and `let`.
    UnboundIsZero, OutermostWins, InitialiserSeesNothing, RecursiveLet, LazyLet, ByName, SequentialLet, LetLeaks, Flat,
    BindingAliases, LetrecIsLet, LetrecSequential, OneCellForEachLet,
    // Environments as tables that each scope copies, but for one.
    LetWritesTable, ParametersWriteTable, AssignWritesTable,
    // Functions.
    Dynamic, ParametersOnly, CallerShadows, ClosureThenCaller, ClosureShadowsParameters, ParametersLeak,
    SharedParameters, ArgumentsReversed, ArgumentsSeeParameters, ArgumentsInClosure, ArityUnchecked,
    ExtraArguments, ClosureCopies, CaptureSkipsMiddle, ParameterAliases, OneClosureForEachFun, FourRegisters,
    // Assignment.
    AssignMakesLocal, AssignStaysLocal, AssignGivesOld, AssignGivesZero,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Slips(u128);

impl Slips {
    pub fn with(self, slip: Slip) -> Slips {
        Slips(self.0 | 1 << slip as u32)
    }

    pub fn has(self, slip: Slip) -> bool {
        self.0 & 1 << slip as u32 != 0
    }
}
