//! Functions of floats that give the same digits on every platform, from the `libm` crate.

pub use libm::{
    acos, asin, atan, atan2, cbrt, cos, cosh, log as ln, log2, log10, pow as powf, sin, sinh, tan,
    tanh,
};

/// A power of e. `libm`'s is a last digit off for 1, where users know the answer.
#[inline]
pub fn exp(power: f64) -> f64 {
    if power == 1.0 { std::f64::consts::E } else { libm::exp(power) }
}
