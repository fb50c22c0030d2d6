//! Integers of any size, which every model but [`Model::Double`](crate::Model::Double) shares.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{MAX_INTEGER_BITS, check_integer_bits, division_by_zero};
use crate::{Arith, Fault, Result};

/// Applies an operator. A true quotient truncates, and a negative exponent counts as 0.
pub fn binary(op: Arith, lhs: &IBig, rhs: &IBig) -> Result<IBig> {
    Ok(match op {
        Arith::Add => lhs + rhs,
        Arith::Sub => lhs - rhs,
        Arith::Mul => {
            check_integer_bits((lhs.bit_len() + rhs.bit_len()).saturating_sub(1) as u64)?;
            lhs * rhs
        }
        Arith::Pow => power(lhs, rhs)?,
        _ if rhs.is_zero() => return Err(division_by_zero()),
        Arith::Div | Arith::TruncDiv => lhs / rhs,
        Arith::TruncMod => lhs % rhs,
        Arith::FloorDiv => floor_div_mod(lhs, rhs).0,
        Arith::FloorMod => floor_div_mod(lhs, rhs).1,
        Arith::RoundDiv => {
            let (quotient, remainder) = floor_div_mod(lhs, rhs);
            let against_half = (remainder.unsigned_abs() << 1).cmp(&rhs.unsigned_abs());
            let rounds_up = against_half.is_gt() || (against_half.is_eq() && quotient.bit(0));
            quotient + u8::from(rounds_up)
        }
    })
}

fn floor_div_mod(lhs: &IBig, rhs: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = lhs.div_rem(rhs);
    if !remainder.is_zero() && remainder.sign() != rhs.sign() {
        return (quotient - 1, remainder + rhs);
    }
    (quotient, remainder)
}

fn power(base: &IBig, exponent: &IBig) -> Result<IBig> {
    if *exponent <= IBig::ZERO {
        return Ok(IBig::ONE);
    }
    if base.bit_len() <= 1 {
        return Ok(if exponent.bit(0) { base.clone() } else { base * base });
    }
    let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
    let dropped = base.bit_len().saturating_sub(64);
    let bits_per_factor =
        libm::log2((base.unsigned_abs() >> dropped).to_f64().value()) + dropped as f64;
    check_integer_bits((bits_per_factor * exponent as f64) as u64)?;
    Ok(base.pow(exponent))
}

/// The nearest float, which must be finite.
pub fn to_float(number: &IBig) -> Result<f64> {
    finite(number.to_f64().value())
}

fn finite(number: f64) -> Result<f64> {
    if number.is_infinite() {
        return Err(Fault::error("this number is too large for a float"));
    }
    Ok(number)
}

/// The integer that a finite, whole float equals.
pub fn from_whole_float(number: f64) -> IBig {
    if number.abs() < i64::MAX as f64 {
        return (number as i64).into();
    }
    let bits = number.to_bits();
    let mantissa = IBig::from(bits & ((1 << 52) - 1) | 1 << 52);
    let magnitude = mantissa << ((bits >> 52 & 0x7ff) as usize - 1075);
    if number < 0.0 { -magnitude } else { magnitude }
}

/// The float nearest to the exact quotient.
pub fn true_divide(lhs: &IBig, rhs: &IBig) -> Result<f64> {
    if rhs.is_zero() {
        return Err(division_by_zero());
    }
    let (dividend, divisor) = (lhs.unsigned_abs(), rhs.unsigned_abs());
    let scaled = |exponent: i64| -> (Cow<UBig>, Cow<UBig>) {
        match usize::try_from(exponent) {
            Ok(up) => (Cow::Borrowed(&dividend), Cow::Owned(&divisor << up)),
            Err(_) => (Cow::Owned(&dividend << -exponent as usize), Cow::Borrowed(&divisor)),
        }
    };
    // Find the weight of the result's last bit, and round once, there.
    let estimate = dividend.bit_len() as i64 - divisor.bit_len() as i64;
    let (numerator, denominator) = scaled(estimate);
    let last_bit = (estimate - 52 - i64::from(numerator < denominator)).max(-1074);
    let (numerator, denominator) = scaled(last_bit);
    let units = binary(Arith::RoundDiv, numerator.as_ibig(), denominator.as_ibig())?;
    let two_to = |exponent: i64| f64::from_bits(((exponent.min(1023) + 1023) as u64) << 52);
    let magnitude = units.to_f64().value() * two_to(last_bit / 2) * two_to(last_bit - last_bit / 2);
    finite(if lhs.sign() * rhs.sign() == Sign::Negative { -magnitude } else { magnitude })
}

/// Orders an integer and a float by their exact values.
pub fn compare_with_float(integer: &IBig, float: f64) -> Option<Ordering> {
    if !float.is_finite() {
        return 0.0.partial_cmp(&float);
    }
    Some(integer.cmp(&from_whole_float(float.trunc())).then(0.0.partial_cmp(&float.fract())?))
}

/// The integer that ASCII digits spell, after a sign if there is one. Fails past the limit.
pub fn parse(text: &str) -> Result<Option<IBig>> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    // Each digit after the first adds more than three bits, which spares parsing a huge text.
    check_integer_bits(
        (digits.trim_start_matches('0').len() as u64 * 3).min(MAX_INTEGER_BITS + 1),
    )?;
    let number = text.parse::<IBig>().ok();
    check_integer_bits(number.as_ref().map_or(0, BitTest::bit_len) as u64)?;
    Ok(number)
}
