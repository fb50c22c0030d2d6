//! The two kinds of unsigned integer that hold a decimal number's digits while it is worked on.

use std::iter::successors;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use dashu_base::{BitTest, DivRem};
use dashu_int::UBig;
use ethnum::U256;

/// The most digits of an operand in 256 bits. Those hold twice as many, and a carry.
pub const FIXED_DIGITS: i64 = 38;
/// The least magnitude with more than [`FIXED_DIGITS`] digits.
pub const FIXED_LIMIT: u128 = 10_u128.pow(FIXED_DIGITS as u32);

/// An unsigned integer.
pub trait Magnitude:
    Clone + Ord + From<u128> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn ten_to(exponent: i64) -> Self;
    fn bits(&self) -> i64;
    /// Whether 2 to this power divides the number.
    fn has_twos(&self, count: i64) -> bool;
    fn divide(&self, divisor: &Self) -> (Self, Self);
    fn to_u128(&self) -> Option<u128>;
    fn into_big(self) -> UBig;

    #[inline]
    fn is_nothing(&self) -> bool {
        self.to_u128() == Some(0)
    }

    /// The number of decimal digits, of which 0 has none.
    #[inline]
    fn digits(&self) -> i64 {
        const LOG10_OF_2: u128 = 0x4d10_4d42_7de7_fbcc; // in units of 2^-64
        let at_least = ((self.bits() as u128 * LOG10_OF_2) >> 64) as i64;
        at_least + i64::from(*self >= Self::ten_to(at_least))
    }

    /// The number with this many zeros after it.
    #[inline]
    fn shifted(self, places: i64) -> Self {
        if places == 0 { self } else { self * Self::ten_to(places) }
    }
}

/// Every power of ten that fits in 256 bits.
static POWERS_OF_TEN: [U256; 78] = {
    let mut powers = [U256::ONE; 78];
    let mut exponent = 1;
    while exponent < powers.len() {
        let (high, low) = powers[exponent - 1].into_words();
        let carry = ((low >> 64) * 10 + ((low as u64 as u128 * 10) >> 64)) >> 64;
        powers[exponent] = U256::from_words(high * 10 + carry, low.wrapping_mul(10));
        exponent += 1;
    }
    powers
};

impl Magnitude for U256 {
    #[inline]
    fn ten_to(exponent: i64) -> U256 {
        POWERS_OF_TEN[exponent as usize]
    }

    #[inline]
    fn bits(&self) -> i64 {
        (U256::BITS - self.leading_zeros()).into()
    }

    #[inline]
    fn has_twos(&self, count: i64) -> bool {
        i64::from(self.trailing_zeros()) >= count
    }

    #[inline]
    fn divide(&self, divisor: &U256) -> (U256, U256) {
        self.div_rem(*divisor)
    }

    #[inline]
    fn to_u128(&self) -> Option<u128> {
        (*self.high() == 0).then(|| *self.low())
    }

    fn into_big(self) -> UBig {
        self.to_u128().map_or_else(|| UBig::from_le_bytes(&self.to_le_bytes()), UBig::from)
    }
}

impl Magnitude for UBig {
    fn ten_to(exponent: i64) -> UBig {
        /// Those that the rounding of a power mostly needs.
        static KEPT: LazyLock<Vec<UBig>> = LazyLock::new(|| {
            successors(Some(UBig::ONE), |it| Some(it * 10_u8)).take(400).collect()
        });
        match KEPT.get(exponent as usize) {
            Some(power) => power.clone(),
            None => UBig::from(10_u8).pow(exponent as usize),
        }
    }

    fn bits(&self) -> i64 {
        self.bit_len() as i64
    }

    fn has_twos(&self, count: i64) -> bool {
        self.trailing_zeros().is_none_or(|twos| twos as i64 >= count)
    }

    fn divide(&self, divisor: &UBig) -> (UBig, UBig) {
        self.div_rem(divisor)
    }

    fn to_u128(&self) -> Option<u128> {
        self.try_into().ok()
    }

    fn into_big(self) -> UBig {
        self
    }
}
