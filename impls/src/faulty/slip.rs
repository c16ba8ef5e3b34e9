//! The switches of the faulty tree walker, which is the interpreter in `walker.rs`. Each switch, or slip, turns
//! on one planted fault. `list.rs` has a program that shows each.

#[rustfmt::skip]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    // Operators. `Floor`, `Shift` and `Euclid` round a division wrongly. `ByteImmediate` reads a literal from
    // 128 to 255 as a signed byte, and `TruthFromLowWord` tests only the low 32 bits of a condition.
    SubSwapped, DivSwapped, OperandsSwapped, Floor, Shift, Euclid, DivZeroIsZero, Wrap32, Wrap64, Doubles,
    RoundedProducts, LessOrEqual, GreaterOrEqual, CompareBySubtraction, EqualByIdentity, CompareAsDoubles,
    MostNegativeOverMinusOne, ByteImmediate, TruthFromLowWord, NegativeLiteralsCompareUnsigned,
    // Conditionals and sequences.
    NegativeIsFalse, OnlyOneIsTrue, BranchesSwapped, BothBranches, FunctionIsTrue, SeqGivesFirst, SeqSkipsFirst,
    // The order of evaluation. `LeftReadLate` reads a variable on the left of an operator after the right operand.
    RightToLeft, OperandsRightToLeft, ArgumentsRightToLeft, CalleeLast, LeftReadLate,
    // Variables and `let`. `Flat` has one scope for all variables. `ByName` evaluates an initialiser or an
    // argument at each read. With `BindingAliases`, `let y = x` gives y the cell of x.
    UnboundIsZero, OutermostWins, InitialiserSeesNothing, RecursiveLet, LazyLet, ByName, SequentialLet, LetLeaks, Flat,
    BindingAliases, LetrecIsLet, LetrecSequential, OneCellForEachLet,
    // The environment is a table that each new scope copies, but the named construct writes into the table that
    // it finds.
    LetWritesTable, ParametersWriteTable, AssignWritesTable,
    // Functions. The first five change which variables a body sees. With `SharedParameters`, all calls of a
    // closure share the cells of its parameters. `CaptureSkipsMiddle` does not capture a variable that only an
    // inner function uses, and `FourRegisters` reverses the arguments after the fourth.
    Dynamic, ParametersOnly, CallerShadows, ClosureThenCaller, ClosureShadowsParameters, ParametersLeak,
    SharedParameters, ArgumentsReversed, ArgumentsSeeParameters, ArgumentsInClosure, ArityUnchecked,
    ExtraArguments, ClosureCopies, CaptureSkipsMiddle, ParameterAliases, OneClosureForEachFun, FourRegisters,
    // Assignment.
    AssignMakesLocal, AssignStaysLocal, AssignGivesOld, AssignGivesZero,
}

/// A set of slips, with a bit for each. So there can be at most 128 slips.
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
