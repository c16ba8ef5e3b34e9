//! The built-in functions on doubles and strings, as `docs/constructs.md` describes them.

use super::builtin::Builtin::{self, *};
use super::value::{Heap, Value};
use crate::Int;

/// Calls `builtin` on the operands `a` and `b`, and gives `None` if it does not take such values. A function of
/// one operand ignores `b`. A `Decimal` is a double, and `Small` is an integer that fits a machine word.
pub(super) fn conversion<'a>(
    heap: &'a Heap<'a>,
    builtin: Builtin,
    a: Value<'a>,
    b: Value<'a>,
) -> Option<Value<'a>> {
    Some(match (builtin, a, b) {
        (Decimal, ..) => heap.decimal(a.int()?.to_f64().value()),
        // The significant digits of the shortest text that gives this double back.
        (Digits, Value::Decimal(x), _) => {
            let scientific = format!("{x:e}");
            Value::Small(
                scientific.bytes().take_while(|b| *b != b'e').filter(u8::is_ascii_digit).count() as i64
            )
        }
        // Rounded to a 32-bit float.
        (Single, Value::Decimal(x), _) => heap.decimal(f64::from(*x as f32)),
        (Whole, Value::Decimal(x), _) => heap.decimal(x.trunc()),
        (Floor, Value::Decimal(x), _) => heap.int(Int::try_from(x.floor()).ok()?),
        (Fmod, Value::Decimal(x), Value::Decimal(y)) => heap.decimal(x % y),
        (Bytes, Value::Text(text), _) => Value::Small(text.len() as i64),
        // A string for each character.
        (Letters, Value::Text(text), _) => {
            heap.list(text.chars().map(|c| heap.text(c.encode_utf8(&mut [0; 4]))))
        }
        (Quoted, Value::Text(text), _) => {
            heap.text(&format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n")))
        }
        // A list with the number that the string spells, or the empty list if it spells none.
        (Numeral, Value::Text(text), _) => heap.list(numeral(text).map(|x| heap.decimal(x)).into_iter()),
        _ => return None,
    })
}

/// The number that `text` spells. It takes only digits with perhaps a minus and a fraction, which every
/// language reads alike.
fn numeral(text: &str) -> Option<f64> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if text.trim_start_matches('-').split('.').all(is_digits) { text.parse().ok() } else { None }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_numeral_has_no_exponent_and_no_spaces() {
        assert_eq!(["12", "-0.5", "010"].map(super::numeral), [Some(12.0), Some(-0.5), Some(10.0)]);
        assert_eq!(["", "1e1", " 1", "1.", ".5", "--1", "+1", "inf", "1.2.3"].map(super::numeral), [None; 9]);
    }
}
