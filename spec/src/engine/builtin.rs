//! The built-in functions that rules can call, and their names. `docs/rules.md` and `docs/constructs.md` say
//! what each does.

/// A built-in function. `arithmetic.rs`, `functions.rs` and `conversions.rs` implement them.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    // Arithmetic.
    Add, Sub, Mul, Div, Mod, Wrap, Double,
    /// A division of a decimal that the rule itself writes, as in `1.0 / x` for the sign of a zero. It does
    /// not count as a division by the program.
    ConstantDiv,
    /// Gives its operand. No rule can write it. `lower.rs` adds it where a rule names a record, so that the
    /// record is built once and not at each use of the name.
    Same,
    // Lists.
    Length, Take, Reverse, Drop, Append,
    // Environments. `Find` is written `env(x)` or `x in env`.
    Find, Empty, Extend, Reserve, Define, Overlay, Functions, Copy, Keep, Depth, Frames,
    // Cells. `Read` is written `store[c]`, and `Write` is `store[c] := v`.
    New, Read, Write,
    // Pieces of program.
    Subst, Uses, Children, Leaves,
    // Doubles, strings and output.
    Decimal, Digits, Single, Whole, Floor, Fmod, Text, Print, Letters, Bytes, Numeral, Quoted,
}

use Builtin::*;

impl Builtin {
    /// The functions that every format of rule file has: the name, the function, and its number of operands.
    #[rustfmt::skip]
    const NAMED: [(&str, Builtin, usize); 17] = [
        ("mod", Mod, 2), ("wrap", Wrap, 2), ("double", Double, 1),
        ("length", Length, 1), ("take", Take, 2), ("reverse", Reverse, 1),
        ("empty", Empty, 0), ("extend", Extend, 3), ("reserve", Reserve, 2), ("define", Define, 3),
        ("overlay", Overlay, 2), ("functions", Functions, 1), ("copy", Copy, 1), ("keep", Keep, 2), ("new", New, 1),
        ("subst", Subst, 3), ("uses", Uses, 1),
    ];

    /// The functions that came with format 2. In an older file these words are free for other uses.
    #[rustfmt::skip]
    const SINCE_FORMAT_2: [(&str, Builtin, usize); 18] = [
        ("decimal", Decimal, 1), ("text", Text, 1), ("print", Print, 1), ("digits", Digits, 1), ("single", Single, 1),
        ("whole", Whole, 1), ("depth", Depth, 1), ("children", Children, 1), ("leaves", Leaves, 1),
        ("drop", Drop, 2), ("append", Append, 2), ("floor", Floor, 1), ("fmod", Fmod, 2), ("letters", Letters, 1),
        ("bytes", Bytes, 1), ("numeral", Numeral, 1), ("quoted", Quoted, 1), ("frames", Frames, 2),
    ];

    /// The named functions that a rule file of this `format` can call.
    pub fn all(format: u32) -> impl Iterator<Item = &'static (&'static str, Builtin, usize)> {
        let newer = if format > 1 { &Builtin::SINCE_FORMAT_2[..] } else { &[] };
        Builtin::NAMED.iter().chain(newer)
    }

    /// The function called `name`, with its number of operands.
    pub fn named(name: &str, format: u32) -> Option<(Builtin, usize)> {
        Builtin::all(format).find(|(known, ..)| *known == name).map(|(_, builtin, arity)| (*builtin, *arity))
    }

    pub fn operator(symbol: &str) -> Builtin {
        match symbol {
            "+" => Add,
            "-" => Sub,
            "*" => Mul,
            _ => Div,
        }
    }

    /// Whether a second call may reuse the result of the first, as long as only such calls have come in between.
    pub fn is_pure(self) -> bool {
        matches!(self, Add | Sub | Mul | Div | Mod | Wrap | Double | Length | Find | Read | Digits | Depth)
            || matches!(self, ConstantDiv | Floor | Fmod | Bytes)
    }
}
