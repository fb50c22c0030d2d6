//! The functions that Cranelift calls where an old processor lacks an instruction.
//!
//! It would look for them in the C library, which need not export them, and fail with a panic.

use dvr_runtime::arith::machine::fused_multiply_add;

macro_rules! rounding {
    ($method:ident) => {{
        extern "C" fn round(number: f64) -> f64 {
            number.$method()
        }
        round as *const u8
    }};
}

/// Each by its name in C.
pub fn symbols() -> [(&'static str, *const u8); 5] {
    [
        ("fma", fused_multiply_add as *const u8),
        ("floor", rounding!(floor)),
        ("ceil", rounding!(ceil)),
        ("trunc", rounding!(trunc)),
        ("nearbyint", rounding!(round_ties_even)),
    ]
}
