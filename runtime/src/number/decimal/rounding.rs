//! From an exact result to a [`Number`]: whole ones as they are, and others to 28 digits.

use std::cmp::Ordering;
use std::f64::consts::LOG2_10;

use dashu_int::UBig;

use super::magnitude::Magnitude;
use super::scaled::Scaled;
use super::{Decimal, MAX_SCALE, Number, PRECISION};
use crate::Result;
use crate::number::check_integer_bits;

impl<M: Magnitude> Scaled<M> {
    /// The number that an exact result becomes. The scale is not negative.
    #[inline]
    pub fn finish(self) -> Result<Number> {
        let is_short =
            self.magnitude.to_u128().is_some_and(|it| it < 10_u128.pow(PRECISION as u32));
        let may_be_whole = || self.magnitude.has_twos(self.scale) && self.whole_digits() > 0;
        if !is_short && may_be_whole() {
            let (magnitude, fraction) = self.magnitude.divide(&M::ten_to(self.scale));
            if fraction.is_nothing() {
                return Scaled { magnitude, scale: 0, ..self }.into_big().into_number();
            }
        }
        self.round(false).into_number()
    }

    /// Rounds, ties to even, and drops trailing zeros. If `is_truncated`, the true magnitude is a
    /// little more than this one, which has more digits than are kept.
    #[inline]
    pub fn round(self, is_truncated: bool) -> Scaled<UBig> {
        let digits = self.magnitude.digits();
        let excess = (digits - PRECISION).max(self.scale - MAX_SCALE).max(0);
        let narrow = |kept: &M| kept.to_u128().expect("28 digits fit in 128 bits");
        let kept = match excess {
            0 => narrow(&self.magnitude),
            _ if excess > digits => 0,
            _ => {
                let unit = M::ten_to(excess);
                let (kept, dropped) = self.magnitude.divide(&unit);
                let rounds_up = match dropped.cmp(&(unit - dropped.clone())) {
                    Ordering::Equal => is_truncated || narrow(&kept) % 2 == 1,
                    against_half => against_half.is_gt(),
                };
                narrow(&kept) + u128::from(rounds_up)
            }
        };
        if kept == 0 {
            return Scaled { is_negative: false, magnitude: UBig::ZERO, scale: 0 };
        }
        let (magnitude, zeros) = strip_zeros(kept);
        let scale = self.scale - excess - zeros;
        Scaled { is_negative: self.is_negative, magnitude: magnitude.into(), scale }
    }
}

impl Scaled<UBig> {
    /// This very number. If the scale is positive, the last digit is not 0.
    #[inline]
    pub fn into_number(self) -> Result<Number> {
        if self.scale > 0 {
            return Ok(Number::Fraction(Decimal(self)));
        }
        let added_bits = (-self.scale as f64 * LOG2_10) as u64;
        check_integer_bits(added_bits.saturating_add(self.magnitude.bits() as u64))?;

        Ok(Number::Whole(self.signed(0)))
    }
}

/// A number of at most 31 digits that is not 0, less its trailing zeros, and how many those were.
#[inline]
fn strip_zeros(mut number: u128) -> (u128, i64) {
    /// The inverse of 5, modulo 2^128.
    const FIFTH: u128 = 0xcccc_cccc_cccc_cccc_cccc_cccc_cccc_cccd;

    /// Divides by `10^ZEROS` if that leaves no remainder, with one multiplication: multiples of
    /// the divisor, and nothing else, map onto their quotients.
    #[inline(always)]
    fn strip<const ZEROS: u32>(number: &mut u128) -> i64 {
        let quotient = number.wrapping_mul(const { FIFTH.wrapping_pow(ZEROS) }).rotate_right(ZEROS);
        if quotient > const { u128::MAX / 10_u128.pow(ZEROS) } {
            return 0;
        }
        *number = quotient;
        ZEROS.into()
    }

    let rest = &mut number;
    let zeros = match strip::<1>(rest) {
        0 => 0,
        _ => {
            let many = strip::<16>(rest) + strip::<8>(rest) + strip::<4>(rest);
            1 + many + strip::<2>(rest) + strip::<1>(rest)
        }
    };
    (number, zeros)
}
