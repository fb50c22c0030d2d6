//! Arithmetic, with one file for each [`Model`], and the counting of a loop.

pub mod counting;
pub mod decimal;
pub mod double;
pub mod exact;
pub mod integer;
pub mod machine;
pub mod whole;

pub use decimal::Decimal;

use crate::{Arith, Fault, Heap, Model, Result, Value};

/// The most bits that one integer may have.
pub const MAX_INTEGER_BITS: u64 = 1 << 24;

/// Applies an operator to two values.
#[inline]
pub fn binary(heap: &mut Heap, model: Model, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    if let Some(result) = machine::binary(model, op, lhs, rhs) {
        return Ok(result);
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

/// Fails if an integer of this many bits is past the limit.
pub fn check_integer_bits(bits: u64) -> Result<()> {
    if bits > MAX_INTEGER_BITS {
        return Err(Fault::limit("this integer would pass the limit of 2^24 bits"));
    }
    Ok(())
}

/// The error for an operator that has no meaning for these operands.
#[cold]
pub fn mismatch(model: Model, symbol: &str, lhs: Value, rhs: Value) -> String {
    let noun = |it: Value| if model == Model::Double { it.noun() } else { it.tag().noun() };
    format!("cannot apply `{symbol}` to {} and {}", noun(lhs), noun(rhs))
}

/// The error for a divisor of zero.
#[cold]
pub fn division_by_zero() -> Fault {
    Fault::error("division by zero")
}
