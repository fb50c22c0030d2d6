//! [`Model::Double`]: every number behaves as a 64-bit float, as in JavaScript.

use super::mismatch;
use crate::digits::blame_digits;
use crate::format::{self, Style};
use crate::number::parse_double;
use crate::{Arith, Fault, Heap, Model, Result, Tag, Value};

/// A number, stored as an integer if that loses nothing.
pub fn number(number: f64) -> Value {
    Value::double(number)
}

/// The remainder with the sign of the dividend.
pub extern "C" fn trunc_mod(lhs: f64, rhs: f64) -> f64 {
    // A generator of random numbers passes 2^53 with whole numbers, for which `fmod` is slow.
    let (left, right) = (lhs.abs() as i64, rhs.abs() as i64);
    let are_whole = left as f64 == lhs.abs() && right as f64 == rhs.abs();
    if are_whole && right != 0 && left.max(right) < i64::MAX {
        return ((left % right) as f64).copysign(lhs);
    }
    let (dividend, divisor) = (lhs as i64, rhs as i64);
    let is_whole = |float: f64, whole: i64| whole as f64 == float && whole != i64::MAX;
    // Dividing integers is many times faster than the library's `fmod`.
    if divisor > 0 && is_whole(lhs, dividend) && is_whole(rhs, divisor) {
        return ((dividend % divisor) as f64).copysign(lhs);
    }
    lhs % rhs
}

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    let (Some(left), Some(right)) = (lhs.as_machine_number(), rhs.as_machine_number()) else {
        return join(heap, op, lhs, rhs);
    };
    Ok(match op {
        Arith::Add => Value::float(left + right),
        Arith::Sub => Value::float(left - right),
        Arith::Mul => Value::float(left * right),
        Arith::Div => Value::float(left / right),
        Arith::Pow => Value::float(super::machine::power(left, right)),
        Arith::FloorDiv => number((left / right).floor()),
        Arith::RoundDiv => number((left / right).round_ties_even()),
        Arith::TruncDiv => number((left / right).trunc()),
        Arith::FloorMod => Value::float(super::exact::floor_mod(left, right)),
        Arith::TruncMod => Value::float(trunc_mod(left, right)),
    })
}

pub(super) fn negate(operand: Value) -> Result<Value> {
    match (operand.as_int(), operand.as_machine_number()) {
        (Some(whole), _) if whole != 0 => Ok(Value::int(whole.wrapping_neg())),
        (_, Some(number)) => Ok(Value::float(-number)),
        _ => {
            let message = format!("cannot apply `-` to {}", operand.tag().noun());
            Err(blame_digits(Fault::error(message), &[operand]))
        }
    }
}

/// `+` with a string on either side joins the printed forms.
fn join(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    if op != Arith::Add || (lhs.tag() != Tag::Text && rhs.tag() != Tag::Text) {
        let message = mismatch(Model::Double, op.symbol(), lhs, rhs);
        if lhs.tag() == Tag::None || rhs.tag() == Tag::None {
            return Err(Fault::with_help(message, "an element that was never set has no value"));
        }
        return Err(blame_digits(Fault::error(message), &[lhs, rhs]));
    }
    let left = format::to_text(heap, lhs, &Style::COMMAS)?;
    let right = format::to_text(heap, rhs, &Style::COMMAS)?;
    Ok(heap.concat(left, right)?.into())
}

/// The number that text spells, as [`parse_double`] reads it.
pub fn parse(text: &str) -> Option<Value> {
    parse_double(text).map(number)
}
