//! The built-ins of [`Model::Double`], with JavaScript's results: NaN where there is no real one.
//!
//! The transcendental functions come from `libm`, a relative of the library in Node.js. JavaScript
//! leaves their last digit open, and the system's library differs from Node.js there more often.

use std::cmp::Ordering;

use dvr_platform::portable_math;

use super::{io, wrong_type};
use crate::arith::double;
use crate::digits::blame_digits;
use crate::format::{self, Style};
use crate::{Effect, Fault, Intrinsic, Model, Operation, Result, Rounding, Tag, TagSet, Value};

const FLOAT: TagSet = TagSet::of(&[Tag::Float]);

/// Prints any number of values in [`Style::COMMAS`], with spaces between them, and ends the line.
pub static PRINT: Operation = Operation {
    name: "print_spaced",
    arity: (0, usize::MAX),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let mut line = String::with_capacity(64);
        for (index, &value) in arguments.iter().enumerate() {
            line.push_str(if index == 0 { "" } else { " " });
            format::write(&mut line, &runtime.heap, value, &Style::COMMAS)?;
        }
        line.push('\n');
        io::write(runtime, &line).map(|()| Value::NONE)
    },
};

/// The next line of input, which is empty at the end: a number if it spells one with no leading
/// zeros, else text. The argument is a question, which only a person at a terminal sees.
pub static READ: Operation = Operation {
    name: "read_number_or_text",
    arity: (0, 1),
    returns: TagSet::of(&[Tag::Int, Tag::Float, Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        if let Some(&question) = arguments.first().filter(|_| runtime.world.input_is_terminal()) {
            io::write(runtime, &format::to_string(&runtime.heap, question, &Style::COMMAS)?)?;
        }
        let line = io::read_line(runtime)?.unwrap_or_default();
        let digits = line.trim_start_matches([' ', '-']).as_bytes();
        match double::parse(&line) {
            Some(number) if !matches!(digits, [b'0', b'0'..=b'9', ..]) => Ok(number),
            _ => Ok(runtime.heap.receive(|heap| heap.text(&line))?.into()),
        }
    },
};

/// Defines pure operations of one number.
macro_rules! of_one_number {
    ($(
        $(#[$doc:meta])*
        $operation:ident: $name:literal, $returns:expr, $intrinsic:expr, $result:expr;
    )*) => {$(
        $(#[$doc])*
        pub static $operation: Operation = Operation {
            name: concat!("double_", $name),
            arity: (1, 1),
            returns: $returns,
            effect: Effect::Pure,
            intrinsic: Some($intrinsic),
            run: |_, arguments| number($name, arguments[0]).map($result),
        };
    )*};
}

of_one_number! {
    /// The square root.
    SQRT: "sqrt", FLOAT, Intrinsic::Sqrt, |x| Value::float(x.sqrt());
    /// The greatest whole number that is not above a number.
    FLOOR: "floor", TagSet::MACHINE_NUMBER, Intrinsic::ToInt(Rounding::Floor, Model::Double),
        |x| double::number(x.floor());
    /// The least whole number that is not below a number.
    CEIL: "ceil", TagSet::MACHINE_NUMBER, Intrinsic::ToInt(Rounding::Ceil, Model::Double),
        |x| double::number(x.ceil());
    /// The sine of an angle in radians.
    SIN: "sin", FLOAT, Intrinsic::Math(sin), |x| Value::float(sin(x));
    /// The cosine of an angle in radians.
    COS: "cos", FLOAT, Intrinsic::Math(cos), |x| Value::float(cos(x));
    /// The tangent of an angle in radians.
    TAN: "tan", FLOAT, Intrinsic::Math(tan), |x| Value::float(tan(x));
    /// A power of e.
    EXP: "exp", FLOAT, Intrinsic::Math(exp), |x| Value::float(exp(x));
    /// The natural logarithm.
    LOG: "log", FLOAT, Intrinsic::Math(log), |x| Value::float(log(x));
}

/// The magnitude.
pub static ABS: Operation = Operation {
    name: "double_abs",
    arity: (1, 1),
    returns: TagSet::MACHINE_NUMBER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Abs),
    run: |_, arguments| match arguments[0].as_int().and_then(i64::checked_abs) {
        Some(magnitude) => Ok(Value::int(magnitude)),
        None => Ok(Value::float(number("abs", arguments[0])?.abs())),
    },
};

/// The least of some numbers, or of one list of them.
pub static MIN: Operation = Operation {
    name: "double_min",
    arity: (1, usize::MAX),
    returns: TagSet::MACHINE_NUMBER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Min(Model::Double)),
    run: |_, arguments| extreme("min", Ordering::Less, arguments),
};

/// The greatest of some numbers, or of one list of them.
pub static MAX: Operation = Operation {
    name: "double_max",
    arity: (1, usize::MAX),
    returns: TagSet::MACHINE_NUMBER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Max(Model::Double)),
    run: |_, arguments| extreme("max", Ordering::Greater, arguments),
};

extern "C" fn sin(angle: f64) -> f64 {
    portable_math::sin(angle)
}

extern "C" fn cos(angle: f64) -> f64 {
    portable_math::cos(angle)
}

extern "C" fn tan(angle: f64) -> f64 {
    portable_math::tan(angle)
}

extern "C" fn exp(power: f64) -> f64 {
    portable_math::exp(power)
}

extern "C" fn log(number: f64) -> f64 {
    portable_math::ln(number)
}

fn number(name: &str, value: Value) -> Result<f64> {
    value
        .as_machine_number()
        .ok_or_else(|| blame_digits(wrong_type(name, "a number", value), &[value]))
}

fn extreme(name: &str, preferred: Ordering, arguments: &[Value]) -> Result<Value> {
    let choose = |best: Option<Value>, next: Value| {
        let held = best.unwrap_or(next);
        let (old, new) = (number(name, held)?, number(name, next)?);
        let is_better = !old.is_nan() && (new.is_nan() || new.total_cmp(&old) == preferred);
        Ok::<_, Fault>(Some(if is_better { next } else { held }))
    };
    let best = match (arguments[0].as_list(), arguments.len()) {
        (Some(list), 1) => list.iter().try_fold(None, choose)?,
        _ => arguments.iter().copied().try_fold(None, choose)?,
    };
    best.ok_or_else(|| Fault::error(format!("`{name}` has no result for an empty list")))
}
