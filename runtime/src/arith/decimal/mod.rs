//! [`Model::Decimal`](crate::Model::Decimal): integers of any size, and decimal fractions.
//!
//! A result is worked out exactly. If it is whole it stays exact, as an `Int` or a `Big`. If it has
//! a fraction it is rounded to 28 significant digits, ties to even, and is a [`Decimal`] unless
//! that made it whole. As in Python's `decimal`, no digit lies past [`MAX_SCALE`] places, so a
//! number that keeps shrinking ends as 0.
//!
//! This file takes values apart and puts results together. [`scaled`] has the arithmetic, written
//! once for both kinds of [`magnitude`]: 256 bits, which allocate nothing, and any size.

mod approximate;
mod magnitude;
mod power;
mod rounding;
mod scaled;

use std::cmp::Ordering;
use std::fmt;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use ethnum::U256;
use magnitude::{FIXED_DIGITS, FIXED_LIMIT};
use scaled::Scaled;

use super::integer::{self, Integer};
use super::mismatch;
use crate::{Arith, Fault, Heap, Model, Result, Tag, Value, View};

/// The significant digits that a result with a fraction keeps.
const PRECISION: i64 = 28;
/// The most places after the point.
const MAX_SCALE: i64 = 999_999 + PRECISION - 1;

/// A number with a fraction. Its last digit is not 0, so equal numbers have equal parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Scaled<UBig>);

impl Decimal {
    /// What the number owns outside itself, if anything.
    pub fn outside_bytes(&self) -> Option<usize> {
        Some(size_of_val(self.0.magnitude.as_words())).filter(|&bytes| bytes > size_of::<u128>())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (digits, scale) = (self.0.magnitude.to_string(), self.0.scale as usize);
        let sign = if self.0.is_negative { "-" } else { "" };
        match digits.split_at(digits.len().saturating_sub(scale)) {
            ("", fraction) => write!(f, "{sign}0.{}{fraction}", "0".repeat(scale - fraction.len())),
            (whole, fraction) => write!(f, "{sign}{whole}.{fraction}"),
        }
    }
}

/// A number of this model that is not in the heap yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    /// One with no fraction.
    Whole(IBig),
    /// One with a fraction.
    Fraction(Decimal),
}

impl Number {
    /// The number that text spells, with all its digits: a sign at most, digits with a point at
    /// most, and an exponent at most. Fails past a limit.
    pub fn parse(text: &str) -> Result<Option<Number>> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let is_spelled = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let Some(exponent) = integer::parse(exponent)?.filter(|_| is_spelled) else {
            return Ok(None);
        };
        let significant = digits.trim_end_matches('0');
        let Some(magnitude) = integer::parse(significant)?.map(IBig::unsigned_abs) else {
            return Ok(Some(Number::Whole(IBig::ZERO)));
        };
        let exponent = exponent.clamp(i32::MIN.into(), i32::MAX.into()).to_f64().value() as i64;
        let scale = significant.len() as i64 - whole.len() as i64 - exponent;
        if scale > MAX_SCALE {
            let message = format!("this number passes the limit of {MAX_SCALE} decimal places");
            return Err(Fault::limit(message));
        }
        Scaled { is_negative: mantissa.starts_with('-'), magnitude, scale }.into_number().map(Some)
    }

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
