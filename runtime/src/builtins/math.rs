//! The functions of numbers under [`Model::Exact`], with Python's results.
//!
//! Where Python raises an error, so do these: a NaN or an infinity comes out only if one went in.

use dashu_base::BitTest;
use dashu_int::IBig;
use dvr_platform::math as system;

use super::wrong_type;
use crate::arith::integer::{self, Integer};
use crate::arith::machine::fused_multiply_add;
use crate::arith::{self, exact};
use crate::{
    Compare, Effect, Fault, Intrinsic, Model, Operation, Result, Tag, TagSet, Value, compare,
    format,
};

/// The tags of the numbers of [`Model::Exact`].
pub const REAL: TagSet = TagSet::of(&[Tag::Int, Tag::Big, Tag::Float]);
const FLOAT: TagSet = TagSet::of(&[Tag::Float]);

/// Defines an operation that is a function from a float to a float.
macro_rules! float_function {
    ($(#[$doc:meta])* $operation:ident, $function:ident) => {
        $(#[$doc])*
        pub static $operation: Operation = {
            extern "C" fn $function(number: f64) -> f64 {
                system::$function(number)
            }
            Operation {
                name: stringify!($function),
                arity: (1, 1),
                returns: FLOAT,
                effect: Effect::Pure,
                intrinsic: Some(Intrinsic::Math($function)),
                run: |_, arguments| apply(stringify!($function), arguments[0], system::$function),
            }
        };
    };
}

float_function! {
    /// The sine of an angle in radians.
    SIN, sin
}
float_function! {
    /// The cosine of an angle in radians.
    COS, cos
}
float_function! {
    /// The tangent of an angle in radians.
    TAN, tan
}
float_function! {
    /// A power of e.
    EXP, exp
}
float_function! {
    /// The angle with a sine.
    ASIN, asin
}
float_function! {
    /// The angle with a cosine.
    ACOS, acos
}
float_function! {
    /// The angle with a tangent.
    ATAN, atan
}
float_function! {
    /// The hyperbolic sine.
    SINH, sinh
}
float_function! {
    /// The hyperbolic cosine.
    COSH, cosh
}
float_function! {
    /// The hyperbolic tangent.
    TANH, tanh
}

/// The square root.
pub static SQRT: Operation = Operation {
    name: "sqrt",
    arity: (1, 1),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Sqrt),
    run: |_, arguments| apply("sqrt", arguments[0], f64::sqrt),
};

/// The natural logarithm, or the one to the base that a second argument gives.
pub static LOG: Operation = Operation {
    name: "log",
    arity: (1, 2),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Log(ln)),
    run: |_, arguments| {
        let natural = logarithm("log", arguments[0], ln)?;
        match arguments.get(1).map(|&base| logarithm("log", base, ln)).transpose()? {
            None => Ok(Value::float(natural)),
            Some(0.0) => Err(arith::division_by_zero()),
            Some(of_base) => Ok(Value::float(natural / of_base)),
        }
    },
};

/// The logarithm to the base 2.
pub static LOG2: Operation = Operation {
    name: "log2",
    arity: (1, 1),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Math(log2)),
    run: |_, arguments| logarithm("log2", arguments[0], log2).map(Value::float),
};

/// The logarithm to the base 10.
pub static LOG10: Operation = Operation {
    name: "log10",
    arity: (1, 1),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Math(log10)),
    run: |_, arguments| logarithm("log10", arguments[0], log10).map(Value::float),
};

/// The distance of a point from the origin.
pub static HYPOT: Operation = Operation {
    name: "hypot",
    arity: (2, 2),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Math2(hypot)),
    run: |_, arguments| {
        Ok(Value::float(hypot(float("hypot", arguments[0])?, float("hypot", arguments[1])?)))
    },
};

/// The angle of the point whose y and x are given, in that order.
pub static ATAN2: Operation = Operation {
    name: "atan2",
    arity: (2, 2),
    returns: FLOAT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Math2(atan2)),
    run: |_, arguments| {
        Ok(Value::float(atan2(float("atan2", arguments[0])?, float("atan2", arguments[1])?)))
    },
};

/// The magnitude.
pub static ABS: Operation = Operation {
    name: "abs",
    arity: (1, 1),
    returns: REAL,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Abs),
    run: |runtime, arguments| match (arguments[0].as_float(), Integer::of(arguments[0])) {
        (Some(number), _) => Ok(Value::float(number.abs())),
        (_, Some(number)) if *number < IBig::ZERO => runtime.heap.integer(-&*number),
        _ => real("abs", arguments[0]),
    },
};

extern "C" fn ln(number: f64) -> f64 {
    system::ln(number)
}

extern "C" fn log2(number: f64) -> f64 {
    system::log2(number)
}

extern "C" fn log10(number: f64) -> f64 {
    system::log10(number)
}

/// The C library's is often a last digit off Python's. Like that, this corrects a first root by
/// what its square lacks, which fused products give exactly.
extern "C" fn hypot(x: f64, y: f64) -> f64 {
    let (long, short) = (x.abs().max(y.abs()), x.abs().min(y.abs()));
    if !x.is_finite() || !y.is_finite() || short == 0.0 || long < f64::MIN_POSITIVE {
        return libm::hypot(x, y);
    }
    let unit = f64::from_bits(long.to_bits() & f64::INFINITY.to_bits());
    let (long, short) = (long / unit, short / unit);
    let root = fused_multiply_add(long, long, short * short).sqrt();
    let square =
        |number: f64| (number * number, fused_multiply_add(number, number, -(number * number)));
    let [long, short, both] = [long, short, root].map(square);
    let lack = (long.0 - both.0) + short.0 + (long.1 + short.1 - both.1);
    (root + lack / (2.0 * root)) * unit
}

extern "C" fn atan2(y: f64, x: f64) -> f64 {
    system::atan2(y, x)
}

/// The argument of the function `name`, which must be a number.
#[inline]
pub(super) fn real(name: &str, value: Value) -> Result<Value> {
    if REAL.contains(value.tag()) { Ok(value) } else { Err(wrong_type(name, "a number", value)) }
}

#[inline]
pub(super) fn float(name: &str, value: Value) -> Result<f64> {
    exact::to_float(real(name, value)?)
}

#[inline]
fn apply(name: &str, argument: Value, function: fn(f64) -> f64) -> Result<Value> {
    let number = float(name, argument)?;
    let result = function(number);
    if result.is_nan() && !number.is_nan() {
        Err(outside_domain(name, argument))
    } else if result.is_infinite() && number.is_finite() {
        Err(Fault::error(format!("the result of `{name}` is too large for a float")))
    } else {
        Ok(Value::float(result))
    }
}

fn logarithm(name: &str, argument: Value, log: extern "C" fn(f64) -> f64) -> Result<f64> {
    if compare::holds(Model::Exact, Compare::Le, real(name, argument)?, Value::int(0))? {
        return Err(outside_domain(name, argument));
    }
    match (exact::to_float(argument), Integer::of(argument)) {
        // An integer too large for a float is a fraction times a power of two.
        (Err(_), Some(huge)) => {
            let exponent = huge.bit_len();
            let fraction = integer::true_divide(&huge, &(IBig::ONE << exponent))?;
            let (fraction, exponent) =
                if fraction == 1.0 { (0.5, exponent + 1) } else { (fraction, exponent) };
            Ok(log(fraction) + log(2.0) * exponent as f64)
        }
        (number, _) => Ok(log(number?)),
    }
}

#[cold]
fn outside_domain(name: &str, argument: Value) -> Fault {
    let number = format::number(argument).unwrap_or_default();
    Fault::error(format!("`{name}` has no real result for {number}"))
}
