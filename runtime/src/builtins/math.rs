//! The functions of numbers under [`Model::Exact`], with Python's results.
//!
//! Where Python raises an error, so do these: a NaN or an infinity comes out only if one went in.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::wrong_type;
use crate::arith::integer::{self, Integer};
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
                number.$function()
            }
            Operation {
                name: stringify!($function),
                arity: (1, 1),
                returns: FLOAT,
                effect: Effect::Pure,
                intrinsic: Some(Intrinsic::Math($function)),
                run: |_, arguments| apply(stringify!($function), arguments[0], f64::$function),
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
        let natural = logarithm(arguments[0])?;
        match arguments.get(1).map(|&base| logarithm(base)).transpose()? {
            None => Ok(Value::float(natural)),
            Some(0.0) => Err(arith::division_by_zero()),
            Some(of_base) => Ok(Value::float(natural / of_base)),
        }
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

/// The second of two numbers if it is less, else the first.
pub static MIN: Operation = Operation {
    name: "min",
    arity: (2, 2),
    returns: REAL,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Min(Model::Exact)),
    run: |_, arguments| choose("min", Compare::Lt, arguments),
};

/// The second of two numbers if it is greater, else the first.
pub static MAX: Operation = Operation {
    name: "max",
    arity: (2, 2),
    returns: REAL,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Max(Model::Exact)),
    run: |_, arguments| choose("max", Compare::Gt, arguments),
};

extern "C" fn ln(number: f64) -> f64 {
    number.ln()
}

extern "C" fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

/// The argument of the function `name`, which must be a number.
#[inline]
pub(super) fn real(name: &str, value: Value) -> Result<Value> {
    if REAL.contains(value.tag()) { Ok(value) } else { Err(wrong_type(name, "a number", value)) }
}

#[inline]
fn float(name: &str, value: Value) -> Result<f64> {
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

fn logarithm(argument: Value) -> Result<f64> {
    if compare::holds(Model::Exact, Compare::Le, real("log", argument)?, Value::int(0))? {
        return Err(outside_domain("log", argument));
    }
    match (exact::to_float(argument), Integer::of(argument)) {
        // An integer too large for a float is a fraction times a power of two.
        (Err(_), Some(huge)) => {
            let exponent = huge.bit_len();
            let fraction = integer::true_divide(&huge, &(IBig::ONE << exponent))?;
            let (fraction, exponent) =
                if fraction == 1.0 { (0.5, exponent + 1) } else { (fraction, exponent) };
            Ok(ln(fraction) + std::f64::consts::LN_2 * exponent as f64)
        }
        (number, _) => Ok(ln(number?)),
    }
}

#[inline]
fn choose(name: &str, prefers: Compare, arguments: &[Value]) -> Result<Value> {
    let (first, second) = (real(name, arguments[0])?, real(name, arguments[1])?);
    Ok(if compare::holds(Model::Exact, prefers, second, first)? { second } else { first })
}

#[cold]
fn outside_domain(name: &str, argument: Value) -> Fault {
    let number = format::number(argument).unwrap_or_default();
    Fault::error(format!("`{name}` has no real result for {number}"))
}
