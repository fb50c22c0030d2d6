//! Short decimals as a count of *units* of `10^-scale`, which is how native code keeps them.
//!
//! A count has at most 19 digits, so nothing that fits in one is ever rounded.

use crate::number::decimal::{Decimal, Scaled};
use crate::{Heap, Value, View};

/// The most places that a unit can have.
pub const MAX_SCALE: u8 = 18;

/// How many units of this scale make 1.
#[inline]
pub fn one(scale: u8) -> i64 {
    10_i64.pow(scale.into())
}

/// The places of a decimal fraction that fits in a count.
pub fn scale_of(value: Value) -> Option<u8> {
    let View::Decimal(number) = value.view() else { return None };
    u8::try_from(number.0.scale)
        .ok()
        .filter(|&scale| scale <= MAX_SCALE && units(value, scale).is_some())
}

/// A decimal fraction as a count, if it is one that fits.
#[inline]
pub fn units(value: Value, scale: u8) -> Option<i64> {
    let View::Decimal(number) = value.view() else { return None };
    let Scaled { is_negative, ref magnitude, scale: own_scale } = number.0;
    let factor = one(scale.checked_sub(own_scale.try_into().ok()?)?);
    i64::try_from(magnitude).ok()?.checked_mul(if is_negative { -factor } else { factor })
}

/// The number that a count stands for.
pub fn value(heap: &mut Heap, mut units: i64, mut scale: u8) -> Value {
    while scale > 0 && units % 10 == 0 {
        (units, scale) = (units / 10, scale - 1);
    }
    if scale == 0 {
        return Value::int(units);
    }
    let magnitude = units.unsigned_abs().into();
    heap.decimal(Decimal(Scaled { is_negative: units < 0, magnitude, scale: scale.into() }))
}
