//! The common case of each operator: operands and result all fit in a register.
//!
//! The interpreter inlines these, and native code does the same in machine instructions. `None`
//! means only that the model's own file must decide.

use crate::{Arith, Model, Tag, Value};

/// Integers up to this magnitude are floats exactly.
pub const EXACT_FLOAT_LIMIT: i64 = 1 << 53;

/// Applies an operator, if this is its common case.
#[inline(always)]
pub fn binary(model: Model, op: Arith, lhs: Value, rhs: Value) -> Option<Value> {
    if lhs.tag() == Tag::Int && rhs.tag() == Tag::Int {
        return ints(model, op, lhs.bits() as i64, rhs.bits() as i64);
    }
    floats(op, lhs.as_machine_number()?, rhs.as_machine_number()?).map(Value::float)
}

/// As [`binary`], for two floats.
#[inline(always)]
pub fn floats(op: Arith, lhs: f64, rhs: f64) -> Option<f64> {
    match op {
        Arith::Add => Some(lhs + rhs),
        Arith::Sub => Some(lhs - rhs),
        Arith::Mul => Some(lhs * rhs),
        Arith::Div if rhs != 0.0 => Some(lhs / rhs),
        _ => None,
    }
}

#[inline(always)]
fn ints(model: Model, op: Arith, lhs: i64, rhs: i64) -> Option<Value> {
    let result = match op {
        Arith::Add => lhs.checked_add(rhs)?,
        Arith::Sub => lhs.checked_sub(rhs)?,
        Arith::Mul => lhs.checked_mul(rhs)?,
        Arith::Div if model == Model::Decimal => (lhs.checked_rem(rhs)? == 0).then(|| lhs / rhs)?,
        Arith::Div => {
            let are_exact = is_exact_float(lhs) && is_exact_float(rhs);
            return floats(op, lhs as f64, rhs as f64).filter(|_| are_exact).map(Value::float);
        }
        Arith::FloorDiv => lhs.checked_div(rhs)? - i64::from(is_rounded_up(lhs % rhs, rhs)),
        Arith::FloorMod => {
            let remainder = lhs.checked_rem(rhs)?;
            if is_rounded_up(remainder, rhs) { remainder + rhs } else { remainder }
        }
        Arith::TruncDiv => lhs.checked_div(rhs)?,
        Arith::TruncMod => lhs.checked_rem(rhs)?,
        Arith::Pow if model != Model::Double => lhs.checked_pow(rhs.try_into().ok()?)?,
        Arith::RoundDiv | Arith::Pow => return None,
    };
    if model == Model::Double {
        let is_sum = matches!(op, Arith::Add | Arith::Sub);
        let may_be_negative_zero = !is_sum && result == 0 && (lhs | rhs) < 0;
        if may_be_negative_zero || result.unsigned_abs() > Model::DOUBLE_INT_LIMIT as u64 {
            return None;
        }
    }
    Some(Value::int(result))
}

/// Whether a division that truncated, and left this remainder, gave more than its floor.
#[inline(always)]
fn is_rounded_up(remainder: i64, divisor: i64) -> bool {
    remainder != 0 && (remainder ^ divisor) < 0
}

/// Whether an integer is small enough that it surely is a float exactly.
#[inline(always)]
pub fn is_exact_float(number: i64) -> bool {
    (-EXACT_FLOAT_LIMIT..=EXACT_FLOAT_LIMIT).contains(&number)
}

/// A power of floats. Every model that has floats gives this, where it and both operands are
/// finite. Squares and square roots are correctly rounded, which the library's `pow` is not.
pub extern "C" fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        0.5 if base > 0.0 => base.sqrt(),
        _ => dvr_platform::math::powf(base, exponent),
    }
}

/// `a * b + c`, rounded once. MinGW's C library rounds it twice.
pub extern "C" fn fused_multiply_add(a: f64, b: f64, c: f64) -> f64 {
    libm::fma(a, b, c)
}
