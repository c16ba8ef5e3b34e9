//! The arithmetic that rules can do. Integers are machine words while they fit, and unbounded beyond. Each
//! result's width is recorded, so that a program with wide numbers is not sent to a target with narrow ones.
//!
//! `spend(steps, bytes)` charges work and memory to the run's limits. `Stop::Misuse` says that a rule gave a
//! function operands that it does not take.

use dashu_int::ops::{BitTest, RemEuclid};

use super::builtin::Builtin::{self, *};
use super::machine::Machine;
use super::stop::Stop;
use super::trace::Trace;
use super::value::Value;
use crate::{Int, Limit};

/// The bits that `n` needs in two's complement.
pub fn signed_width(n: &Int) -> u64 {
    1 + if *n < Int::ZERO { (!n).bit_len() } else { n.bit_len() } as u64
}

/// The bits that the whole part of `x` needs, with a sign. An infinity has no whole part.
pub fn whole_width(x: f64) -> u64 {
    // A double stores its exponent with 1023 added. The whole part of 0.5 has no bits, and each doubling adds one.
    const EXPONENT_OF_A_HALF: u64 = 1022;
    let exponent = x.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1);
    if x.is_finite() { exponent.saturating_sub(EXPONENT_OF_A_HALF) + 1 } else { 0 }
}

impl<'a, T: Trace<'a>> Machine<'a, T> {
    #[inline(always)]
    pub(super) fn arithmetic(
        &mut self,
        builtin: Builtin,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Result<Value<'a>, Stop> {
        if let (&Value::Small(a), &Value::Small(b)) = (a, b)
            && let Some(n) = self.small_arithmetic(builtin, a, b)
        {
            return Ok(Value::Small(n));
        }
        self.large_arithmetic(builtin, *a, *b)
    }

    /// The quick path for `+`, `-`, `*` and `/`. Gives `None` if the result does not fit a word, or the
    /// divisor is zero.
    #[inline(always)]
    pub(super) fn small_arithmetic(&mut self, builtin: Builtin, a: i64, b: i64) -> Option<i64> {
        let n = match builtin {
            Add | Sub => a.checked_add(if builtin == Add { b } else { b.checked_neg()? }),
            Mul => a.checked_mul(b),
            _ => a.checked_div(b).inspect(|quotient| self.usage.inexact_division |= quotient * b != a),
        }?;
        // `n ^ (n >> 63)` is `n` for a positive number and `!n` for a negative one, so its highest bit gives
        // the width. `magnitudes` gathers those bits for all results.
        self.magnitudes |= n ^ (n >> 63);
        Some(n)
    }

    fn decimal_result(&mut self, x: f64) -> Value<'a> {
        self.usage.integer_bits = self.usage.integer_bits.max(whole_width(x));
        self.heap.decimal(x)
    }

    /// The general path: unbounded integers, doubles, and `+` on strings.
    #[inline(never)]
    pub(super) fn large_arithmetic(
        &mut self,
        builtin: Builtin,
        a: Value<'a>,
        b: Value<'a>,
    ) -> Result<Value<'a>, Stop> {
        match (builtin, a, b) {
            (Add, Value::Text(a), Value::Text(b)) => {
                // The new string must be within the limit on length, and each 16 bytes of it cost a step.
                self.allow_length(a.len() + b.len())?;
                self.spend((a.len() + b.len()) as u64 / 16, 0)?;
                return Ok(self.heap.text(&[*a, *b].concat()));
            }
            (Add, Value::Decimal(a), Value::Decimal(b)) => return Ok(self.decimal_result(a + b)),
            (Sub, Value::Decimal(a), Value::Decimal(b)) => return Ok(self.decimal_result(a - b)),
            (Mul, Value::Decimal(a), Value::Decimal(b)) => return Ok(self.decimal_result(a * b)),
            (Div, Value::Decimal(a), Value::Decimal(b)) => {
                let quotient = a / b;
                self.usage.inexact_division |= quotient.fract() != 0.0;
                return Ok(self.decimal_result(quotient));
            }
            // This division is the rule's own, as in `1.0 / x`, and so is not recorded as one by the program.
            (ConstantDiv, Value::Decimal(a), Value::Decimal(b)) => return Ok(self.heap.decimal(a / b)),
            (ConstantDiv, ..) => return Err(Stop::Misuse(Div)),
            _ => {}
        }
        let a = a.int().ok_or(Stop::Misuse(builtin))?;
        // `Double` rounds an integer as a double would hold it. It has one operand, so `b` is a dummy.
        let b = if builtin == Double { Int::ONE } else { b.int().ok_or(Stop::Misuse(builtin))? };
        let n = match builtin {
            Add => &a + &b,
            Sub => &a - &b,
            Mul => &a * &b,
            Div | Mod if b.is_zero() => return Err(Stop::Misuse(builtin)),
            // `/` rounds toward zero, and `mod` takes the sign of the divisor.
            Div | Mod => {
                let rest = &a % &b;
                self.usage.inexact_division |= !rest.is_zero();
                match builtin {
                    Div => &a / &b,
                    _ if !rest.is_zero() && rest.sign() != b.sign() => rest + &b,
                    _ => rest,
                }
            }
            // `a` as a signed integer of `b` bits would hold it.
            Wrap => {
                let bits =
                    u16::try_from(&b).ok().and_then(|bits| bits.checked_sub(1)).ok_or(Stop::Misuse(Wrap))?;
                let half = Int::ONE << usize::from(bits);
                Int::from((&a + &half).rem_euclid(&half * 2)) - half
            }
            _ => nearest_double(&a),
        };
        let width = signed_width(&n);
        if width > self.limits.integer_bits {
            return Err(Stop::Limit(Limit::IntegerSize));
        }
        self.usage.integer_bits = self.usage.integer_bits.max(width);
        // Long numbers are charged by their words of 64 bits: a sum is linear in them, and the rest quadratic.
        // The memory is the bytes of the result, and 32 for overhead.
        let a = signed_width(&a) / 64;
        let b = signed_width(&b) / 64;
        self.spend((a + b) / 8 + if matches!(builtin, Add | Sub) { 0 } else { a * b / 64 }, width / 8 + 32)?;
        Ok(self.heap.int(n))
    }
}

/// `n` rounded to the 53 significant bits of a double, with ties going to the even one.
fn nearest_double(n: &Int) -> Int {
    let magnitude = n * n.signum();
    let Some(excess @ 1..) = magnitude.bit_len().checked_sub(53) else {
        return n.clone();
    };
    // Half of the last kept bit is added before the cut, but one less if that bit is 0, so a tie rounds to even.
    let just_under_half = (Int::ONE << (excess - 1)) - Int::from(!magnitude.bit(excess));
    ((magnitude + just_under_half) >> excess << excess) * n.signum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_whole_part_of_a_double_is_as_wide_as_that_integer() {
        let numbers = [0.5, 1.0, -3.9, 2147483647.0, 2147483648.0, f64::INFINITY];
        assert_eq!(numbers.map(super::whole_width), [1, 2, 3, 32, 33, 0]);
    }
}
