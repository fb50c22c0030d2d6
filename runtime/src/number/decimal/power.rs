//! Powers: exact where they are whole, and rightly rounded where they are not.
//!
//! Every power that is whole, or that could lie halfway between two results, is worked out
//! exactly. Any other is [approximated](super::approximate), more and more closely, until both
//! ends of the estimate round to the same number.

use dashu_base::{Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::approximate::{self, Estimate};
use super::magnitude::Magnitude;
use super::scaled::Scaled;
use super::{Number, PRECISION};
use crate::number::{division_by_zero, integer};
use crate::{Arith, Fault, Result};

/// A power whose digits take at most this many bits is cheap to work out exactly. One with more
/// cannot be a tie, nor can its reciprocal.
const EXACT_BITS: i64 = 1024;
/// The digits of the estimates to try.
const ATTEMPTS: [i64; 4] = [36, 120, 600, 3000];

type Big = Scaled<UBig>;

pub fn power(base: Big, exponent: Big) -> Result<Number> {
    if exponent.magnitude.is_zero() {
        return Ok(Number::Whole(IBig::ONE));
    }
    if base.magnitude.is_zero() {
        return if exponent.is_negative { Err(division_by_zero()) } else { base.into_number() };
    }
    if exponent.scale == 0 {
        return whole_power(base, exponent.signed(0));
    }
    if base.is_negative {
        return Err(Fault::error("a negative number has no real power with a fractional exponent"));
    }
    let base = without_zeros(base);
    if let Some((root, times)) = exact_root(&base, &exponent) {
        return whole_power(root, times);
    }
    if exponent == (Scaled { is_negative: false, magnitude: 5_u8.into(), scale: 1 }) {
        return irrational_square_root(base);
    }
    refine(false, |digits| approximate::by_logarithm(&base, &exponent, digits))
}

/// `exponent` is not 0. The base may have a negative scale.
fn whole_power(base: Big, exponent: IBig) -> Result<Number> {
    let (is_inverse, times) = (exponent < IBig::ZERO, exponent.unsigned_abs());
    let whole_base = if is_inverse { whole_reciprocal(&base) } else { as_whole(&base) };
    if let Some(base) = whole_base {
        return integer::binary(Arith::Pow, &base, times.as_ibig()).map(Number::Whole);
    }
    let is_negative = base.is_negative && !times.has_twos(1);
    let base = without_zeros(base);
    let Ok(small) = u32::try_from(&times) else {
        let exponent = Scaled { is_negative: is_inverse, magnitude: times, scale: 0 };
        return refine(is_negative, |digits| approximate::by_logarithm(&base, &exponent, digits));
    };
    let scale = base.scale * i64::from(small);
    if (base.magnitude.bits() - 1) * i64::from(small) > EXACT_BITS {
        return refine(is_negative, |digits| {
            Ok(approximate::by_squaring(&base, small, is_inverse, digits))
        });
    }
    let magnitude = base.magnitude.pow(small as usize);
    if !is_inverse {
        return Scaled { is_negative, magnitude, scale }.round(false).into_number();
    }
    let places = PRECISION + 1 + magnitude.digits();
    let (magnitude, remainder) = UBig::ten_to(places).divide(&magnitude);
    let inverse = Scaled { is_negative, magnitude, scale: places - scale };
    inverse.round(!remainder.is_zero()).into_number()
}

fn as_whole(number: &Big) -> Option<IBig> {
    (number.scale <= 0).then(|| number.clone().signed(0))
}

fn whole_reciprocal(number: &Big) -> Option<IBig> {
    let one = (number.scale >= 0).then(|| UBig::ten_to(number.scale))?;
    let (magnitude, remainder) = one.divide(&number.magnitude);
    let reciprocal = Scaled { is_negative: number.is_negative, magnitude, scale: 0 };
    remainder.is_zero().then(|| reciprocal.signed(0))
}

/// The same number, with its trailing zeros moved into the scale.
fn without_zeros(mut number: Big) -> Big {
    if number.scale == 0 {
        number.scale = -(number.magnitude.remove(&UBig::from(10_u8)).unwrap_or(0) as i64);
    }
    number
}

/// For an exponent `p/q` in lowest terms: the base's root of degree `q`, and `p`, if that root
/// is rational. The base has no trailing zeros, so its digits and its scale each have the root.
fn exact_root(base: &Big, exponent: &Big) -> Option<(Big, IBig)> {
    if base.magnitude.is_one() && base.scale == 0 {
        return Some((base.clone(), IBig::ONE));
    }
    // The degree is at least 2^scale, and no other base has a root of a degree past its size.
    let largest_degree = base.magnitude.bits().max(base.scale.abs());
    if exponent.scale > i64::from(largest_degree.ilog2()) {
        return None;
    }
    let unit = UBig::ten_to(exponent.scale);
    let common = (&exponent.magnitude).gcd(&unit);
    let degree = i64::try_from(unit / &common).ok().filter(|degree| base.scale % degree == 0)?;
    let magnitude = root(&base.magnitude, degree as usize)?;
    let times = Scaled { magnitude: &exponent.magnitude / common, scale: 0, ..*exponent };
    Some((Scaled { is_negative: false, magnitude, scale: base.scale / degree }, times.signed(0)))
}

/// The exact root, of a degree that divides a power of ten. Newton's method is slow to start on
/// a high degree, so this takes square roots and fifth roots in turn.
fn root(number: &UBig, mut degree: usize) -> Option<UBig> {
    let mut number = number.clone();
    while degree > 1 {
        let factor = if degree.is_multiple_of(2) { 2 } else { 5 };
        number = Some(number.nth_root(factor)).filter(|root| root.pow(factor) == number)?;
        degree /= factor;
    }
    Some(number)
}

fn irrational_square_root(base: Big) -> Result<Number> {
    let places = (2 * (PRECISION + 1) - base.magnitude.digits()).max(0);
    let places = places + (places + base.scale).rem_euclid(2);
    let (magnitude, scale) = (base.magnitude.shifted(places).sqrt(), (base.scale + places) / 2);
    Scaled { is_negative: false, magnitude, scale }.round(true).into_number()
}

/// Asks for estimates with more and more digits, until one is close enough to round.
fn refine(is_negative: bool, estimate: impl Fn(i64) -> Result<Estimate>) -> Result<Number> {
    for digits in ATTEMPTS {
        let Estimate { magnitude, scale } = estimate(digits)?;
        let [low, high] = [&magnitude - Estimate::ERROR, &magnitude + Estimate::ERROR]
            .map(|magnitude| Scaled { is_negative, magnitude, scale }.round(false));
        if low == high {
            return low.into_number();
        }
    }
    Err(approximate::too_precise())
}
