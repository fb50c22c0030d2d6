//! Sums, products, quotients, remainders and order of decimal numbers.
//!
//! Each works out the exact result, or enough of it to round rightly, and leaves the rest to
//! [`rounding`](super::rounding).

use std::cmp::Ordering;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::magnitude::{FIXED_DIGITS, Magnitude};
use super::{Number, PRECISION, power};
use crate::number::{division_by_zero, integer};
use crate::{Arith, Result};

/// The number `magnitude / 10^scale`, with a sign.
///
/// An operand has a scale of 0, or else a positive scale and a last digit that is not 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scaled<M> {
    pub is_negative: bool,
    pub magnitude: M,
    pub scale: i64,
}

impl<M: Magnitude> Scaled<M> {
    #[inline]
    pub fn apply(self, op: Arith, other: Self) -> Result<Number> {
        match op {
            Arith::Add => self.add(other),
            Arith::Sub => self.add(Scaled { is_negative: !other.is_negative, ..other }),
            Arith::Mul => self.multiply(other),
            Arith::Pow if other.is_two() => self.clone().multiply(self),
            Arith::Pow => power::power(self.into_big(), other.into_big()),
            _ if other.magnitude.is_nothing() => Err(division_by_zero()),
            Arith::Div => self.divide(other),
            _ => self.into_big().divide_in_wholes(op, other.into_big()),
        }
    }

    #[inline]
    pub fn order(self, other: Self) -> Ordering {
        let (sign, other_sign) = (self.sign(), other.sign());
        if sign != other_sign || sign.is_eq() {
            return sign.cmp(&other_sign);
        }
        let is_far = (self.scale - other.scale).abs() > FIXED_DIGITS;
        let by_size = if is_far && self.whole_digits() != other.whole_digits() {
            self.whole_digits().cmp(&other.whole_digits())
        } else {
            let scale = self.scale.max(other.scale);
            self.units(scale).cmp(&other.units(scale))
        };
        if sign.is_lt() { by_size.reverse() } else { by_size }
    }

    /// The digits before the point, or minus the zeros between the point and the first digit.
    pub fn whole_digits(&self) -> i64 {
        self.magnitude.digits() - self.scale
    }

    pub fn into_big(self) -> Scaled<UBig> {
        let Scaled { is_negative, magnitude, scale } = self;
        Scaled { is_negative, magnitude: magnitude.into_big(), scale }
    }

    #[inline]
    fn add(self, other: Self) -> Result<Number> {
        let (coarse, mut fine) =
            if self.scale <= other.scale { (self, other) } else { (other, self) };
        if fine.scale - coarse.scale > FIXED_DIGITS {
            if coarse.magnitude.is_nothing() {
                return fine.finish();
            }
            // All numbers that lie wholly below the digits that decide the rounding round alike.
            let below = (coarse.scale + 1).max(PRECISION + 2 - coarse.whole_digits());
            if fine.whole_digits() <= -below {
                fine = Scaled { magnitude: M::from(1), scale: below, ..fine };
            }
        }
        let (scale, signs) = (fine.scale, (coarse.is_negative, fine.is_negative));
        let (left, right) = (coarse.units(scale), fine.magnitude);
        let (is_negative, magnitude) = match signs {
            (left_sign, right_sign) if left_sign == right_sign => (left_sign, left + right),
            (left_sign, _) if left >= right => (left_sign, left - right),
            (_, right_sign) => (right_sign, right - left),
        };
        Scaled { is_negative, magnitude, scale }.finish()
    }

    #[inline]
    fn multiply(self, other: Self) -> Result<Number> {
        let (is_negative, scale) =
            (self.is_negative != other.is_negative, self.scale + other.scale);
        if scale == 0 {
            let (left, right) = (self.into_big().signed(0), other.into_big().signed(0));
            return integer::binary(Arith::Mul, &left, &right).map(Number::Whole);
        }
        Scaled { is_negative, magnitude: self.magnitude * other.magnitude, scale }.finish()
    }

    /// Divides far enough to see a digit that rounding drops, and whether the quotient is whole.
    #[inline]
    pub fn divide(self, other: Self) -> Result<Number> {
        let to_round = PRECISION + 1 + other.magnitude.digits() - self.magnitude.digits();
        let places = to_round.max(other.scale - self.scale).max(0);
        let is_negative = self.is_negative != other.is_negative;
        let scale = self.scale - other.scale + places;
        let (magnitude, remainder) = self.magnitude.shifted(places).divide(&other.magnitude);
        let quotient = Scaled { is_negative, magnitude, scale };
        if remainder.is_nothing() { quotient.finish() } else { quotient.round(true).into_number() }
    }

    fn is_two(&self) -> bool {
        !self.is_negative && self.scale == 0 && self.magnitude.to_u128() == Some(2)
    }

    fn sign(&self) -> Ordering {
        if self.is_negative { Ordering::Less } else { self.magnitude.cmp(&M::from(0)) }
    }

    /// The magnitude in units of a scale that is no less than this number's.
    #[inline]
    fn units(self, scale: i64) -> M {
        self.magnitude.shifted(scale - self.scale)
    }
}

impl Scaled<UBig> {
    /// The number in units of a scale that is no less than its own.
    pub fn signed(self, scale: i64) -> IBig {
        IBig::from_parts(Sign::from(self.is_negative), self.units(scale))
    }

    /// A whole quotient or its remainder: those of the two numbers in a common unit.
    fn divide_in_wholes(self, op: Arith, other: Self) -> Result<Number> {
        let scale = self.scale.max(other.scale);
        let result = integer::binary(op, &self.signed(scale), &other.signed(scale))?;
        if !matches!(op, Arith::FloorMod | Arith::TruncMod) {
            return Ok(Number::Whole(result));
        }
        let (sign, magnitude) = result.into_parts();
        Scaled { is_negative: sign == Sign::Negative, magnitude, scale }.finish()
    }
}
