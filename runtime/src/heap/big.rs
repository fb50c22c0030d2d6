//! Integers that do not fit in a register.
//!
//! Most are only just too large. One that fits in 128 bits also has its two halves where native code
//! can load them, and owns no memory.

use std::mem::offset_of;
use std::ops::Deref;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::{Boxed, Heap};
use crate::number::check_integer_bits;
use crate::{Result, Value};

/// An integer that needs more than 64 bits.
pub struct Big {
    number: IBig,
    is_wide: bool,
    halves: [u64; 2],
}

impl Big {
    /// Where native code finds whether the integer fits in 128 bits, a byte.
    pub const IS_WIDE_OFFSET: i32 = offset_of!(Boxed<Big>, content.is_wide) as i32;
    /// Where it then finds the low half, which the high half follows.
    pub const HALVES_OFFSET: i32 = offset_of!(Boxed<Big>, content.halves) as i32;

    /// The bytes that it owns outside its slot.
    pub(super) fn outside_bytes(&self) -> usize {
        if self.is_wide { 0 } else { self.number.bit_len() / 8 }
    }
}

impl Deref for Big {
    type Target = IBig;

    #[inline]
    fn deref(&self) -> &IBig {
        &self.number
    }
}

impl Value {
    /// The integer, if this is one that fits in 128 bits.
    #[inline]
    pub fn as_wide_integer(self) -> Option<i128> {
        self.as_int().map(i128::from).or_else(|| {
            let big = self.as_object::<Boxed<Big>>().filter(|big| big.is_wide)?;
            Some(i128::from(big.halves[0]) | i128::from(big.halves[1]) << 64)
        })
    }
}

impl Heap {
    /// An integer of any size up to the limit: an `Int` if it fits, else a `Big`.
    pub fn integer(&mut self, number: IBig) -> Result<Value> {
        if let Ok(wide) = i128::try_from(&number) {
            return Ok(self.wide_integer(wide));
        }
        check_integer_bits(number.bit_len() as u64)?;
        let big = Big { number, is_wide: false, halves: [0; 2] };
        let bytes = big.outside_bytes();
        Ok(self.boxed(big, Some(bytes)).into())
    }

    /// An `Int` if the number fits, else a `Big`.
    #[inline]
    pub fn wide_integer(&mut self, number: i128) -> Value {
        if let Ok(small) = i64::try_from(number) {
            return Value::int(small);
        }
        let halves = [number as u64, (number >> 64) as u64];
        // An `IBig` keeps two words in itself, so there is nothing to drop.
        self.boxed(Big { number: number.into(), is_wide: true, halves }, None).into()
    }
}
