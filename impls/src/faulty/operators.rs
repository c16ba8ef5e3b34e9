//! The faults of the tree walker in literals, truth and arithmetic. `Slips` is the set of faults that are
//! switched on, and `operate` gives the right result.

use bigstep_spec::{Expr, Form, Int, Op};

use super::slip::Slip::*;
use super::slip::Slips;
use crate::runtime::{Stop, operate};

/// The low `bits` bits of `n`, in two's complement.
pub(super) fn cut(n: &Int, bits: usize) -> Int {
    let half = Int::ONE << (bits - 1);
    ((n + &half) & ((&half << 1) - 1u8)) - half
}

/// `n` rounded to the nearest double. An `n` that is too large for a double stays as it is.
fn through_double(n: Int) -> Int {
    Int::try_from(n.to_f64().value()).unwrap_or(n)
}

/// The value of the literal `n`. With `ByteImmediate`, one from 128 to 255 is read back as a signed byte.
pub(super) fn literal(n: &Int, slips: Slips) -> Int {
    if slips.has(Doubles) {
        through_double(n.clone())
    } else if slips.has(ByteImmediate) && u8::try_from(n).is_ok() {
        cut(n, 8)
    } else {
        n.clone()
    }
}

pub(super) fn is_true(n: &Int, slips: Slips) -> bool {
    let truth = match () {
        () if slips.has(NegativeIsFalse) => *n > Int::ZERO,
        () if slips.has(OnlyOneIsTrue) => *n == Int::ONE,
        () if slips.has(TruthFromLowWord) => !cut(n, 32).is_zero(),
        () => !n.is_zero(),
    };
    truth != slips.has(BranchesSwapped)
}

/// The value of `a op b`. `right` is the expression that gave `b`, since some faults need a literal there.
pub(super) fn apply(op: Op, a: Int, b: Int, right: &Expr, slips: Slips) -> Result<Int, Stop> {
    let one_swapped = (op == Op::Sub && slips.has(SubSwapped)) || (op == Op::Div && slips.has(DivSwapped));
    let (a, b) = if one_swapped != slips.has(OperandsSwapped) { (b, a) } else { (a, b) };
    let is_literal = matches!(right.form(), Form::Num(_));
    // A compiler may turn a division by a literal power of two into a shift, which rounds down.
    let is_shift = is_literal && b > Int::ZERO && (&b & (&b - 1u8)).is_zero();
    // The operands as 32-bit integers, where they fit.
    let words = [&a, &b].map(|n| i32::try_from(n).ok());
    let n = match (op, words) {
        (Op::Div, _) if b.is_zero() && slips.has(DivZeroIsZero) => Int::ZERO,
        (Op::Div, _) if b.is_zero() || (&a % &b).is_zero() && !slips.has(MostNegativeOverMinusOne) => {
            operate(op, a, b)?
        }
        (Op::Div, _) if slips.has(Floor) || (slips.has(Shift) && is_shift) => {
            &a / &b - u8::from(a.sign() != b.sign())
        }
        (Op::Div, _) if slips.has(Euclid) && a < Int::ZERO => &a / &b - b.signum(),
        (Op::Div, [Some(a), Some(b)]) if slips.has(MostNegativeOverMinusOne) => a.wrapping_div(b).into(),
        (Op::Mul, _) if slips.has(RoundedProducts) => through_double(operate(op, a, b)?),
        (Op::Lt, _) if slips.has(LessOrEqual) => (a <= b).into(),
        (Op::Gt, _) if slips.has(GreaterOrEqual) => (a >= b).into(),
        (Op::Lt, [Some(a), Some(b)]) if slips.has(CompareBySubtraction) => (a.wrapping_sub(b) < 0).into(),
        (Op::Gt, [Some(a), Some(b)]) if slips.has(NegativeLiteralsCompareUnsigned) && is_literal => {
            (a as u32 > b as u32).into()
        }
        // Integers beyond 64 bits are taken to be objects, which are compared by their addresses.
        (Op::Eq, _) if slips.has(EqualByIdentity) => (a == b && i64::try_from(&a).is_ok()).into(),
        (Op::Eq | Op::Lt | Op::Gt, _) if slips.has(CompareAsDoubles) => {
            operate(op, through_double(a), through_double(b))?
        }
        _ => operate(op, a, b)?,
    };
    Ok(match () {
        () if slips.has(Wrap32) => cut(&n, 32),
        () if slips.has(Wrap64) => cut(&n, 64),
        () if slips.has(Doubles) => through_double(n),
        () => n,
    })
}
