//! The numbers that do not fit in a register: big integers and decimal fractions.
//!
//! They are plain Rust values here, which know nothing of the heap. So the heap can hold them, and
//! [`crate::arith`] applies them to values.

pub mod decimal;
pub mod integer;

use crate::{Fault, Result};

/// The most bits that one integer may have.
pub const MAX_INTEGER_BITS: u64 = 1 << 24;

/// Fails if an integer of this many bits is past the limit.
pub fn check_integer_bits(bits: u64) -> Result<()> {
    if bits > MAX_INTEGER_BITS {
        return Err(Fault::limit("this integer would pass the limit of 2^24 bits"));
    }
    Ok(())
}

/// The float that text spells in decimal, with spaces around it at most. Whatever a float but NaN
/// prints as in JavaScript is such text.
pub fn parse_double(text: &str) -> Option<f64> {
    let text = text.trim_matches(' ');
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_decimal = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    (is_decimal || unsigned == "Infinity").then(|| text.parse().ok())?
}

/// A magnitude in units of a few decimal places, rounded, and the units in 1. `None` where one
/// product does not tell: it may be rounded, but never across a half.
#[inline]
pub fn scaled_to_whole(magnitude: f64, places: usize) -> Option<(f64, f64)> {
    /// From here on, floats are whole numbers. Adding it therefore rounds.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let scale = 10_u64.checked_pow(places.try_into().ok()?)? as f64;
    let scaled = magnitude * scale;
    let nearest = scaled + WHOLE - WHOLE;
    (scaled < WHOLE && (scaled - nearest).abs() != 0.5).then_some((nearest, scale))
}

/// The error for a divisor of zero.
#[cold]
pub fn division_by_zero() -> Fault {
    Fault::error("division by zero")
}
