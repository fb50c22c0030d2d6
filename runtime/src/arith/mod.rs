//! Arithmetic on values, with one file for each [`Model`], comparisons, and the counting of a loop.

pub mod compare;
pub mod counting;
pub mod decimal;
pub mod double;
pub mod exact;
pub mod fixed_point;
pub mod integer;
pub mod machine;
pub mod sorting;
pub mod whole;
pub mod wide;

pub use crate::number::decimal::Decimal;
pub use crate::number::{MAX_INTEGER_BITS, check_integer_bits, division_by_zero};
use crate::{Arith, Heap, Model, Result, Value};

/// Applies an operator to two values.
#[inline]
pub fn binary(heap: &mut Heap, model: Model, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    if let Some(result) = machine::binary(model, op, lhs, rhs) {
        return Ok(result);
    }
    if model != Model::Double
        && let Some((lhs, rhs)) = lhs.as_wide_integer().zip(rhs.as_wide_integer())
        && let Some(result) = wide::binary(op, lhs, rhs)
    {
        return Ok(heap.wide_integer(result));
    }
    match model {
        Model::Exact => exact::binary(heap, op, lhs, rhs),
        Model::Double => double::binary(heap, op, lhs, rhs),
        Model::Decimal => decimal::binary(heap, op, lhs, rhs),
        Model::Whole => whole::binary(heap, op, lhs, rhs),
    }
}

/// Changes a number's sign.
pub fn negate(heap: &mut Heap, model: Model, operand: Value) -> Result<Value> {
    match model {
        Model::Exact => exact::negate(heap, operand),
        Model::Double => double::negate(operand),
        Model::Decimal => decimal::negate(heap, operand),
        Model::Whole => whole::negate(heap, operand),
    }
}

/// The error for an operator that has no meaning for these operands.
#[cold]
pub fn mismatch(model: Model, symbol: &str, lhs: Value, rhs: Value) -> String {
    let noun = |it: Value| if model == Model::Double { it.noun() } else { it.tag().noun() };
    format!("cannot apply `{symbol}` to {} and {}", noun(lhs), noun(rhs))
}
