//! The names of the functions that rules can call.

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Add, Sub, Mul, Div, Mod, Wrap, Double,
    /// A division of a decimal that the rule itself writes, as in `1.0 / x` for the sign of a zero. It is not the program's.
    ConstantDiv,
    Same, Length, Take, Reverse,
    Find, Empty, Extend, Reserve, Define, Overlay, Functions, Copy, Keep,
    New, Read, Write,
    Subst, Uses,
    Decimal, Text, Print, Digits, Single, Whole, Depth, Children, Leaves,
    Drop, Append, Floor, Fmod, Letters, Bytes, Numeral, Quoted, Frames,
}

use Builtin::*;

impl Builtin {
    /// Each name with its function and number of operands. The others have a notation of their own.
    #[rustfmt::skip]
    const NAMED: [(&str, Builtin, usize); 17] = [
        ("mod", Mod, 2), ("wrap", Wrap, 2), ("double", Double, 1),
        ("length", Length, 1), ("take", Take, 2), ("reverse", Reverse, 1),
        ("empty", Empty, 0), ("extend", Extend, 3), ("reserve", Reserve, 2), ("define", Define, 3),
        ("overlay", Overlay, 2), ("functions", Functions, 1), ("copy", Copy, 1), ("keep", Keep, 2), ("new", New, 1),
        ("subst", Subst, 3), ("uses", Uses, 1),
    ];

    /// Those of format 2.
    #[rustfmt::skip]
    const NEWER: [(&str, Builtin, usize); 18] = [
        ("decimal", Decimal, 1), ("text", Text, 1), ("print", Print, 1), ("digits", Digits, 1), ("single", Single, 1),
        ("whole", Whole, 1), ("depth", Depth, 1), ("children", Children, 1), ("leaves", Leaves, 1),
        ("drop", Drop, 2), ("append", Append, 2), ("floor", Floor, 1), ("fmod", Fmod, 2), ("letters", Letters, 1),
        ("bytes", Bytes, 1), ("numeral", Numeral, 1), ("quoted", Quoted, 1), ("frames", Frames, 2),
    ];

    pub fn all(format: u32) -> impl Iterator<Item = &'static (&'static str, Builtin, usize)> {
        Builtin::NAMED.iter().chain(Builtin::NEWER.iter().filter(move |_| format > 1))
    }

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

    /// Whether a second call gives the same value, as long as no premise has run in between.
    pub fn is_pure(self) -> bool {
        matches!(self, Add | Sub | Mul | Div | Mod | Wrap | Double | Length | Find | Read | Digits | Depth)
            || matches!(self, ConstantDiv | Floor | Fmod | Bytes)
    }
}
