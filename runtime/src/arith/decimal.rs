//! [`Model::Decimal`]: integers of any size, and decimal fractions.
//!
//! This file takes values apart and puts results together. `number/decimal` has the arithmetic.

use std::cmp::Ordering;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use ethnum::U256;

use super::integer::{self, Integer};
use super::mismatch;
pub use crate::number::decimal::{Decimal, Number};
use crate::number::decimal::{FIXED_DIGITS, FIXED_LIMIT, Scaled};
use crate::{Arith, Fault, Heap, Model, Result, Tag, Value, View};

impl Number {
    /// The number as a value.
    #[inline]
    pub fn into_value(self, heap: &mut Heap) -> Result<Value> {
        match self {
            Number::Whole(number) => heap.integer(number),
            Number::Fraction(number) => Ok(heap.decimal(number)),
        }
    }
}

/// Orders two numbers of this model; `None` if either is no such number.
pub fn order(lhs: Value, rhs: Value) -> Option<Ordering> {
    Some(match fixed_pair(lhs, rhs) {
        Some((left, right)) => left.order(right),
        None => unbounded(lhs)?.order(unbounded(rhs)?),
    })
}

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    if !matches!(op, Arith::Div | Arith::Pow)
        && let (Some(left), Some(right)) = (Integer::of(lhs), Integer::of(rhs))
    {
        return heap.integer(integer::binary(op, &left, &right)?);
    }
    if let Some((left, right)) = fixed_pair(lhs, rhs) {
        return left.apply(op, right)?.into_value(heap);
    }
    match (unbounded(lhs), unbounded(rhs), lhs.as_text().zip(rhs.as_text())) {
        (Some(left), Some(right), _) => left.apply(op, right)?.into_value(heap),
        (.., Some((left, right))) if op == Arith::Add => Ok(heap.concat(left, right)?.into()),
        _ => Err(no_meaning(op, lhs, rhs)),
    }
}

pub(super) fn negate(heap: &mut Heap, operand: Value) -> Result<Value> {
    if !matches!(operand.tag(), Tag::Int | Tag::Big | Tag::Decimal) {
        return Err(Fault::error(format!("cannot apply `-` to {}", operand.tag().noun())));
    }
    binary(heap, Arith::Sub, Value::int(0), operand)
}

/// Two numbers in 256 bits, if they are short and near enough that no step can overflow those.
#[inline]
fn fixed_pair(lhs: Value, rhs: Value) -> Option<(Scaled<U256>, Scaled<U256>)> {
    let (left, right) = (fixed(lhs)?, fixed(rhs)?);
    ((left.scale - right.scale).abs() <= FIXED_DIGITS).then_some((left, right))
}

#[inline]
fn fixed(value: Value) -> Option<Scaled<U256>> {
    let (is_negative, magnitude, scale) = match value.view() {
        View::Int(number) => (number < 0, number.unsigned_abs().into(), 0),
        View::Decimal(number) => {
            let Scaled { is_negative, magnitude, scale } = &number.0;
            (*is_negative, u128::try_from(magnitude).ok()?, *scale)
        }
        _ => return None,
    };
    (magnitude < FIXED_LIMIT).then(|| Scaled { is_negative, magnitude: magnitude.into(), scale })
}

fn unbounded(value: Value) -> Option<Scaled<UBig>> {
    if let View::Decimal(number) = value.view() {
        return Some(number.0.clone());
    }
    let number = &*Integer::of(value)?;
    Some(Scaled { is_negative: *number < IBig::ZERO, magnitude: number.unsigned_abs(), scale: 0 })
}

#[cold]
fn no_meaning(op: Arith, lhs: Value, rhs: Value) -> Fault {
    let message = mismatch(Model::Decimal, op.symbol(), lhs, rhs);
    if (lhs.tag() == Tag::Text) == (rhs.tag() == Tag::Text) {
        return Fault::error(message);
    }
    if op == Arith::Add {
        return Fault::error(message + "; `str(x)` makes a string, and `num(s)` a number");
    }
    Fault::with_help(message, "`num(s)` reads a number from a string, and `str(x)` makes a string")
}
