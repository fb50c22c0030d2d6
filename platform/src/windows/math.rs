//! The functions of floats whose last digit depends on the system. MinGW's can be off by more, as in
//! a high power, so these come from the `libm` crate whichever toolchain builds dvr.

pub use libm::{
    acos, asin, atan, atan2, cos, cosh, log as ln, log2, log10, pow as powf, sin, sinh, tan, tanh,
};

/// `libm`'s is a last digit off for 1, where users know the answer.
pub fn exp(power: f64) -> f64 {
    if power == 1.0 { std::f64::consts::E } else { libm::exp(power) }
}
