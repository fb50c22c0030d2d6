//! [`Model::Whole`](crate::Model::Whole): integers alone, and text that spells one.

use super::integer::{self, Integer};
use super::mismatch;
use crate::{Arith, Fault, Heap, Result, Value};

/// The integer that a value is or spells.
pub fn integer_of(value: Value) -> Result<Option<Integer>> {
    match value.as_text() {
        Some(text) => Ok(integer::parse(text.as_ascii().unwrap_or(""))?.map(Integer::Owned)),
        None => Ok(Integer::of(value)),
    }
}

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    match (integer_of(lhs)?, integer_of(rhs)?) {
        (Some(left), Some(right)) => heap.integer(integer::binary(op, &left, &right)?),
        _ => Err(Fault::with_help(mismatch(op.symbol(), lhs, rhs), "arithmetic takes integers")),
    }
}

pub(super) fn negate(heap: &mut Heap, operand: Value) -> Result<Value> {
    binary(heap, Arith::Sub, Value::int(0), operand)
}
