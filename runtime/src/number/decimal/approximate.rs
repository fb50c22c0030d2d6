//! Estimates of a power's magnitude, to as many digits as are asked for.
//!
//! Both methods work with enough spare digits that all their truncations together stay within
//! [`Estimate::ERROR`].

use dashu_base::{DivRemEuclid, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::magnitude::Magnitude;
use super::scaled::Scaled;
use crate::{Fault, Result};

/// The most bits before the point that the exponent of a base very near 1 may have.
const MAX_EXPONENT_BITS: i64 = 1024;
/// A base with no more digits than this is too far from 1 to survive a larger exponent.
const SHORT_BASE_DIGITS: i64 = 200;
/// A scale so large that no number survives it, in either direction.
const OUT_OF_RANGE: i64 = 1 << 40;

/// A number near `magnitude / 10^scale`.
pub struct Estimate {
    pub magnitude: UBig,
    pub scale: i64,
}

impl Estimate {
    /// How far the magnitude can be from the truth.
    pub const ERROR: u8 = 4;

    /// Drops digits from the end, until about `digits` are left: no fewer, and two more at most.
    fn truncated(self, digits: i64) -> Estimate {
        let fewest = ((self.magnitude.bits() - 1) as f64 * std::f64::consts::LOG10_2) as i64;
        match fewest - digits {
            excess if excess > 0 => Estimate {
                magnitude: self.magnitude / UBig::ten_to(excess),
                scale: self.scale - excess,
            },
            _ => self,
        }
    }

    fn times(&self, other: &Estimate) -> Estimate {
        Estimate { magnitude: &self.magnitude * &other.magnitude, scale: self.scale + other.scale }
    }
}

/// The error for a power that only thousands of digits could decide.
pub fn too_precise() -> Fault {
    Fault::limit("this power passes the limit on the digits that may be used to work it out")
}

/// The base to the power `times`, or its reciprocal. The exact power has more than `digits` digits
/// or is padded to that many.
pub fn by_squaring(base: &Scaled<UBig>, times: u32, is_inverse: bool, digits: i64) -> Estimate {
    // Each later squaring doubles a truncation's relative error, so they add up to `3 * times`.
    let working = digits + i64::from(times.ilog10()) + 5;
    let base = Estimate { magnitude: base.magnitude.clone(), scale: base.scale }.truncated(working);
    let mut power = Estimate { magnitude: base.magnitude.clone(), scale: base.scale };
    for bit in (0..times.ilog2()).rev() {
        power = power.times(&power);
        if times >> bit & 1 == 1 {
            power = power.times(&base);
        }
        power = power.truncated(working);
    }
    let Estimate { magnitude, scale } = power;
    let estimate = if is_inverse {
        Estimate {
            magnitude: UBig::ten_to(2 * working + 2) / magnitude,
            scale: 2 * working + 2 - scale,
        }
    } else {
        let padding = (working - magnitude.digits()).max(0);
        Estimate { magnitude: magnitude.shifted(padding), scale: scale + padding }
    };
    estimate.truncated(digits)
}

/// `e^(exponent * ln(base))`, for a base whose magnitude is not 1.
pub fn by_logarithm(base: &Scaled<UBig>, exponent: &Scaled<UBig>, digits: i64) -> Result<Estimate> {
    let out_of_range = |is_large: bool| {
        let scale = if is_large { -OUT_OF_RANGE } else { OUT_OF_RANGE };
        Ok(Estimate { magnitude: UBig::ten_to(digits), scale })
    };
    let exponent_bits = (exponent.magnitude.bits() - exponent.scale * 3321 / 1000).max(0);
    if exponent_bits > MAX_EXPONENT_BITS && exponent.whole_digits() > SHORT_BASE_DIGITS + 10 {
        if base.magnitude.digits() > SHORT_BASE_DIGITS && matches!(base.whole_digits(), 0 | 1) {
            return Err(too_precise());
        }
        return out_of_range((base.whole_digits() > 0) != exponent.is_negative);
    }
    let fixed = FixedPoint { bits: (digits * 10 / 3 + exponent_bits + 64) as usize };
    let ln_2 = fixed.ln_of_ratio(&2.into(), &IBig::ONE);
    let ln_10 = &ln_2 * 3 + fixed.ln_of_ratio(&5.into(), &4.into());

    let twos = base.magnitude.bits() as usize - 1;
    let leading = (base.magnitude.as_ibig() << fixed.bits) >> twos;
    let ln_base = fixed.ln_of_ratio(&leading, &fixed.one()) + ln_2 * twos - &ln_10 * base.scale;
    let ln_power: IBig = ln_base * &exponent.magnitude * Sign::from(exponent.is_negative)
        / UBig::ten_to(exponent.scale);

    let (tens, rest): (IBig, UBig) = ln_power.div_rem_euclid(ln_10);
    let Ok(tens) = i32::try_from(&tens) else {
        return out_of_range(tens > IBig::ZERO);
    };
    let magnitude = fixed.exp(rest.as_ibig()).unsigned_abs().shifted(digits) >> fixed.bits;
    Ok(Estimate { magnitude, scale: digits - i64::from(tens) })
}

/// Arithmetic on integers that count units of `2^-bits`.
struct FixedPoint {
    bits: usize,
}

impl FixedPoint {
    fn one(&self) -> IBig {
        IBig::ONE << self.bits
    }

    /// `ln(a / b)` for a ratio from 1 to 2, as `2 atanh((a - b) / (a + b))`.
    fn ln_of_ratio(&self, a: &IBig, b: &IBig) -> IBig {
        let mut power: IBig = ((a - b) << self.bits) / (a + b);
        let square = (&power * &power) >> self.bits;
        let (mut sum, mut odd) = (IBig::ZERO, 1_u32);
        while !power.is_zero() {
            sum += &power / odd;
            power = (power * &square) >> self.bits;
            odd += 2;
        }
        sum << 1
    }

    /// `e^x` for a small `x` that is not negative, by Taylor's series.
    fn exp(&self, x: &IBig) -> IBig {
        let (mut sum, mut term, mut index) = (IBig::ZERO, self.one(), 1_u32);
        while !term.is_zero() {
            sum += &term;
            term = ((term * x) >> self.bits) / index;
            index += 1;
        }
        sum
    }
}
