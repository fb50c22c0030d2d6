//! Asking a value's type, and making a number of another type from it, with Python's results.

use std::borrow::Cow;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::math::{REAL, real};
use super::wrong_type;
use crate::arith::exact;
use crate::arith::integer::{self, Integer};
use crate::number::scaled_to_whole;
use crate::{
    Arith, Effect, Fault, Heap, Intrinsic, Model, Operation, Result, Rounding, Tag, TagSet, Value,
    compare, digits,
};

/// Defines an operation that gives 1 for a value with one of some tags, and else 0.
macro_rules! type_test {
    ($(#[$doc:meta])* $operation:ident, $name:literal, $tags:expr) => {
        $(#[$doc])*
        pub static $operation: Operation = Operation {
            name: $name,
            arity: (1, 1),
            returns: TagSet::of(&[Tag::Int]),
            effect: Effect::Pure,
            intrinsic: Some(Intrinsic::HasTag($tags)),
            run: |_, arguments| Ok(Value::int($tags.contains(arguments[0].tag()).into())),
        };
    };
}

type_test! {
    /// 1 for a number, else 0.
    IS_NUMBER, "is_number", TagSet::NUMBER
}
type_test! {
    /// 1 for a string, else 0.
    IS_TEXT, "is_text", TagSet::of(&[Tag::Text])
}
type_test! {
    /// 1 for a list, else 0.
    IS_LIST, "is_list", TagSet::of(&[Tag::List])
}
type_test! {
    /// 1 for a function, else 0.
    IS_FUNCTION, "is_function", TagSet::of(&[Tag::Closure, Tag::Builtin])
}

/// The greatest integer that is not above a number.
pub static FLOOR: Operation = Operation {
    name: "floor",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToInt(Rounding::Floor, Model::Exact)),
    run: |runtime, arguments| {
        rounded(&mut runtime.heap, Rounding::Floor, real("floor", arguments[0])?)
    },
};

/// The least integer that is not below a number.
pub static CEIL: Operation = Operation {
    name: "ceil",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToInt(Rounding::Ceil, Model::Exact)),
    run: |runtime, arguments| {
        rounded(&mut runtime.heap, Rounding::Ceil, real("ceil", arguments[0])?)
    },
};

/// The nearest integer, ties to even. With a count of decimal places, the number keeps its type.
pub static ROUND: Operation = Operation {
    name: "round",
    arity: (1, 2),
    returns: REAL,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToInt(Rounding::Nearest, Model::Exact)),
    run: |runtime, arguments| {
        let number = real("round", arguments[0])?;
        match arguments.get(1) {
            None => rounded(&mut runtime.heap, Rounding::Nearest, number),
            Some(&places) => rounded_to_places(&mut runtime.heap, number, places),
        }
    },
};

/// A number without its fraction, or the integer that a string spells.
pub static TO_INTEGER: Operation = Operation {
    name: "to_integer",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ParseInt),
    run: |runtime, arguments| {
        if REAL.contains(arguments[0].tag()) {
            return rounded(&mut runtime.heap, Rounding::Truncate, arguments[0]);
        }
        if let Some(number) = arguments[0].as_text().and_then(|text| text.as_ascii()?.parse().ok())
        {
            return Ok(Value::int(number));
        }
        let text = spelling("int", arguments[0])?;
        runtime.heap.integer(parse_integer(&text)?.ok_or_else(|| unreadable(&text, "an integer"))?)
    },
};

/// The float nearest to a number, or to the one that a string spells.
pub static TO_FLOAT: Operation = Operation {
    name: "to_float",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Float]),
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToFloat),
    run: |_, arguments| {
        if REAL.contains(arguments[0].tag()) {
            return exact::to_float(arguments[0]).map(Value::float);
        }
        let text = spelling("float", arguments[0])?;
        bare_number(&text).parse().map(Value::float).map_err(|_| unreadable(&text, "a number"))
    },
};

/// A number without its fraction; for any other value, 1 if it is true and else 0.
pub static TRUNCATE_OR_TRUTH: Operation = Operation {
    name: "truncate_or_truth",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToInt(Rounding::Truncate, Model::Exact)),
    run: |runtime, arguments| {
        if REAL.contains(arguments[0].tag()) {
            return rounded(&mut runtime.heap, Rounding::Truncate, arguments[0]);
        }
        Ok(Value::int(compare::is_true(Model::Exact, arguments[0]).into()))
    },
};

/// The integer that text spells, with any space around it and `_` between its digits.
pub fn parse_integer(text: &str) -> Result<Option<IBig>> {
    integer::parse(&bare_number(text))
}

#[inline]
fn rounded(heap: &mut Heap, rounding: Rounding, number: Value) -> Result<Value> {
    match number.as_float().map(|number| rounding.apply(number)) {
        Some(whole) if whole.abs() < i64::MAX as f64 => Ok(Value::int(whole as i64)),
        Some(whole) => exact::whole_to_integer(heap, whole),
        None => Ok(number),
    }
}

fn rounded_to_places(heap: &mut Heap, number: Value, places: Value) -> Result<Value> {
    /// No float has a digit further right than this.
    const MOST_PLACES: i64 = 1074;
    let count = Integer::of(places)
        .ok_or_else(|| wrong_type("round", "a whole count of places", places))?;
    // No number has as many digits as the largest count that fits, so a larger one does the same.
    let places = places.as_int().unwrap_or(if *count < IBig::ZERO { i64::MIN } else { i64::MAX });
    let zeros = places.unsigned_abs();
    match (Integer::of(number), number.as_float().filter(|number| number.is_finite())) {
        (Some(whole), _) if places < 0 => heap.integer(rounded_to_zeros(&whole, zeros)?),
        (_, Some(float)) if places < 0 => {
            // A fraction matters only to break a tie, so one more digit can stand for it.
            let fraction = if float.fract() == 0.0 { 0 } else { float.signum() as i8 };
            let tenths = integer::from_whole_float(float.trunc()) * 10 + fraction;
            let whole = rounded_to_zeros(&tenths, zeros + 1)? / 10;
            Ok(Value::float(integer::to_float(&whole)?.copysign(float)))
        }
        (_, Some(float))
            if let Some((units, scale)) = scaled_to_whole(float.abs(), zeros as usize) =>
        {
            Ok(Value::float((units / scale).copysign(float)))
        }
        (_, Some(float)) if places < MOST_PLACES => {
            let digits = format!("{float:.*}", places as usize);
            Ok(digits.parse().map_or(number, Value::float))
        }
        _ => Ok(number),
    }
}

/// The nearest integer that ends in so many zeros, ties to even.
fn rounded_to_zeros(number: &IBig, zeros: u64) -> Result<IBig> {
    if zeros > number.bit_len() as u64 {
        return Ok(IBig::ZERO);
    }
    let unit = integer::binary(Arith::Pow, &10.into(), &zeros.into())?;
    Ok(integer::binary(Arith::RoundDiv, number, &unit)? * unit)
}

fn spelling(name: &str, value: Value) -> Result<String> {
    let text = value.as_text().ok_or_else(|| wrong_type(name, "a number or a string", value))?;
    Ok(text.to_string())
}

/// A number's text in ASCII digits, without the space around it or each `_` that parts two digits.
fn bare_number(text: &str) -> Cow<'_, str> {
    let text = digits::to_ascii(text.trim());
    let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let parts_digits = |(at, _)| at > 0 && is_digit(at - 1) && is_digit(at + 1);
    if text.contains('_') && text.match_indices('_').all(parts_digits) {
        return text.replace('_', "").into();
    }
    text
}

#[cold]
fn unreadable(text: &str, wanted: &str) -> Fault {
    const LONGEST: usize = 40;
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    let more = if shown.len() < text.len() { "..." } else { "" };
    digits::blame_signs(Fault::error(format!("cannot read {shown:?}{more} as {wanted}")), text)
}
