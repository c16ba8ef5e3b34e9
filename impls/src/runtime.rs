//! What every interpreter here needs: arithmetic, errors and fuel.

use bigstep_spec::{ErrorKind, Int, Op, Outcome};

/// Why evaluation ended with no value.
pub enum Stop {
    Error(ErrorKind),
    OutOfFuel,
}

impl From<ErrorKind> for Stop {
    fn from(kind: ErrorKind) -> Stop {
        Stop::Error(kind)
    }
}

/// The outcome of a run that ended with an integer, with a function (`Ok(None)`), or by stopping. A run that is
/// out of fuel has no outcome.
pub fn outcome(result: Result<Option<Int>, Stop>) -> Option<Outcome> {
    match result {
        Ok(value) => Some(value.map_or(Outcome::Function, Outcome::Int)),
        Err(Stop::Error(kind)) => Some(Outcome::Error(kind)),
        Err(Stop::OutOfFuel) => None,
    }
}

/// The work that a run may still do.
pub struct Fuel(pub u64);

impl Default for Fuel {
    /// Far more than any program that the harness sends can need.
    fn default() -> Fuel {
        Fuel(2_000_000)
    }
}

impl Fuel {
    #[inline]
    pub fn burn(&mut self, amount: usize) -> Result<(), Stop> {
        self.0 = self.0.checked_sub(amount as u64).ok_or(Stop::OutOfFuel)?;
        Ok(())
    }
}

#[inline]
pub fn operate(op: Op, a: Int, b: Int) -> Result<Int, Stop> {
    Ok(match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        // Squaring in a loop would fill the memory long before the fuel ran out, so the two factors may have at
        // most 1024 machine words together.
        Op::Mul if a.as_sign_words().1.len() + b.as_sign_words().1.len() > 1024 => {
            return Err(Stop::OutOfFuel);
        }
        Op::Mul => a * b,
        Op::Div if b.is_zero() => return Err(ErrorKind::DivisionByZero.into()),
        Op::Div => a / b,
        Op::Eq => Int::from(a == b),
        Op::Lt => Int::from(a < b),
        Op::Gt => Int::from(a > b),
        _ => unreachable!("{UNKNOWN}"),
    })
}

/// The message for the last arm of a `match` on `Form` or `Op`. No program of the core reaches that arm, but
/// the compiler demands it, since both enums are `non_exhaustive`.
pub const UNKNOWN: &str = "the interpreters know every construct";
