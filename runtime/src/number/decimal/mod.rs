//! Decimal fractions, and how their results are rounded.
//!
//! A result is worked out exactly. If it is whole it stays exact, as an `Int` or a `Big`. If it has
//! a fraction it is rounded to 28 significant digits, ties to even, and is a [`Decimal`] unless
//! that made it whole. As in Python's `decimal`, no digit lies past [`MAX_SCALE`] places, so a
//! number that keeps shrinking ends as 0.
//!
//! [`scaled`] has the arithmetic, written once for both kinds of [`magnitude`]: 256 bits, which
//! allocate nothing, and any size.

mod approximate;
mod magnitude;
mod power;
mod rounding;
mod scaled;

use std::fmt;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
pub use magnitude::{FIXED_DIGITS, FIXED_LIMIT};
pub use scaled::Scaled;

use super::integer;
use crate::{Fault, Result};

/// The significant digits that a result with a fraction keeps.
const PRECISION: i64 = 28;
/// The most places after the point.
const MAX_SCALE: i64 = 999_999 + PRECISION - 1;

/// A number with a fraction. Its last digit is not 0, so equal numbers have equal parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(pub(crate) Scaled<UBig>);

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

/// A result that is not in the heap yet.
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
}
