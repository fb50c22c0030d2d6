//! The functions of floats whose last digit depends on the system. MinGW's can be off by more, as in
//! a high power, so these come from the `libm` crate whichever toolchain builds dvr.

pub use libm::{
    acos, asin, atan, atan2, cos, cosh, exp, log as ln, log2, log10, pow as powf, sin, sinh, tan,
    tanh,
};
