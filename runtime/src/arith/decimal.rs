//! [`Model::Decimal`](crate::Model::Decimal): integers of any size, and decimal fractions.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::IBig;

use super::integer::{self, Integer};
use super::mismatch;
use crate::{Arith, Fault, Heap, Result, Value};

/// A number with a fraction: `coefficient / 10^scale`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    coefficient: IBig,
    scale: u32,
}

impl Decimal {
    /// What the number owns outside itself, if anything.
    pub fn outside_bytes(&self) -> Option<usize> {
        Some(self.coefficient.as_sign_words().1.len() * 8).filter(|&bytes| bytes > 16)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}e-{}", self.coefficient, self.scale)
    }
}

/// Orders two numbers of this model; `None` if either is no such number.
pub fn order(lhs: Value, rhs: Value) -> Option<Ordering> {
    Some(Integer::of(lhs)?.cmp(&*Integer::of(rhs)?))
}

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    match (Integer::of(lhs), Integer::of(rhs)) {
        (Some(left), Some(right)) => heap.integer(integer::binary(op, &left, &right)?),
        _ => Err(Fault::error(mismatch(op.symbol(), lhs, rhs))),
    }
}

pub(super) fn negate(heap: &mut Heap, operand: Value) -> Result<Value> {
    binary(heap, Arith::Sub, Value::int(0), operand)
}
