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

/// The error for a divisor of zero.
#[cold]
pub fn division_by_zero() -> Fault {
    Fault::error("division by zero")
}
