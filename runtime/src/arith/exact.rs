//! [`Model::Exact`](crate::Model::Exact): integers of any size beside floats, with Python's
//! results, and the operators of strings and lists.

use dashu_int::IBig;

use super::double::trunc_mod;
use super::integer::{self, Integer};
use super::{division_by_zero, machine, mismatch, wide};
use crate::{Arith, Fault, Heap, Indexing, Model, Result, Tag, TagSet, Value, View, index};

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    if !TagSet::NUMBER.contains(lhs.tag()) || !TagSet::NUMBER.contains(rhs.tag()) {
        return sequences(heap, op, lhs, rhs);
    }
    if op == Arith::Div
        && let Some((lhs, rhs)) = lhs.as_wide_integer().zip(rhs.as_wide_integer())
    {
        return wide::true_divide(lhs, rhs).map(Value::float).ok_or_else(division_by_zero);
    }
    if let (Some(lhs), Some(rhs)) = (Integer::of(lhs), Integer::of(rhs)) {
        match op {
            Arith::Div => return integer::true_divide(&lhs, &rhs).map(Value::float),
            Arith::Pow if *rhs < IBig::ZERO => {}
            _ => return heap.integer(integer::binary(op, &lhs, &rhs)?),
        }
    }
    let result = floats(op, to_float(lhs)?, to_float(rhs)?)?;
    if op == Arith::RoundDiv { whole_to_integer(heap, result) } else { Ok(Value::float(result)) }
}

pub(super) fn negate(heap: &mut Heap, operand: Value) -> Result<Value> {
    match (operand.as_float(), Integer::of(operand)) {
        (Some(number), _) => Ok(Value::float(-number)),
        (_, Some(number)) => heap.integer(-&*number),
        _ => Err(Fault::error(format!("cannot apply `-` to {}", operand.tag().noun()))),
    }
}

/// A number as the nearest float.
pub fn to_float(value: Value) -> Result<f64> {
    match (value.as_machine_number(), value.view()) {
        (Some(number), _) => Ok(number),
        (_, View::Big(number)) => integer::to_float(&number),
        _ => Err(Fault::expected("a number", value.tag())),
    }
}

/// The integer that a float with no fraction equals. Infinity and NaN are errors.
pub fn whole_to_integer(heap: &mut Heap, number: f64) -> Result<Value> {
    if !number.is_finite() {
        let name = crate::format::number(Value::float(number)).unwrap_or_default();
        return Err(Fault::error(format!("cannot turn {name} into an integer")));
    }
    heap.integer(integer::from_whole_float(number))
}

fn floats(op: Arith, lhs: f64, rhs: f64) -> Result<f64> {
    Ok(match op {
        Arith::Add => lhs + rhs,
        Arith::Sub => lhs - rhs,
        Arith::Mul => lhs * rhs,
        Arith::Pow => power(lhs, rhs)?,
        _ if rhs == 0.0 => return Err(division_by_zero()),
        Arith::Div => lhs / rhs,
        Arith::FloorDiv => floor_div(lhs, rhs),
        Arith::FloorMod => floor_mod(lhs, rhs),
        Arith::RoundDiv => (lhs / rhs).round_ties_even(),
        Arith::TruncDiv => (lhs / rhs).trunc(),
        Arith::TruncMod => lhs % rhs,
    })
}

/// The remainder with the sign of the divisor, which is not 0.
pub extern "C" fn floor_mod(lhs: f64, rhs: f64) -> f64 {
    match trunc_mod(lhs, rhs) {
        0.0 => 0.0_f64.copysign(rhs),
        remainder if (remainder < 0.0) != (rhs < 0.0) => remainder + rhs,
        remainder => remainder,
    }
}

/// The quotient that goes with [`floor_mod`], which is not always the floor of `lhs / rhs`.
pub extern "C" fn floor_div(lhs: f64, rhs: f64) -> f64 {
    let remainder = trunc_mod(lhs, rhs);
    let is_rounded_up = remainder != 0.0 && (remainder < 0.0) != (rhs < 0.0);
    let nearly_whole = (lhs - remainder) / rhs - f64::from(u8::from(is_rounded_up));
    if nearly_whole == 0.0 {
        return 0.0_f64.copysign(lhs / rhs);
    }
    let floor = nearly_whole.floor();
    if nearly_whole - floor > 0.5 { floor + 1.0 } else { floor }
}

fn power(base: f64, exponent: f64) -> Result<f64> {
    let result = machine::power(base, exponent);
    if result.is_finite() || !base.is_finite() || !exponent.is_finite() {
        Ok(result)
    } else if base == 0.0 {
        Err(division_by_zero())
    } else if result.is_nan() {
        Err(Fault::error("a negative number has no real power with a fractional exponent"))
    } else {
        Err(Fault::error("this power is too large for a float"))
    }
}

fn sequences(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    let times = || Integer::of(rhs).map(|count| repetitions(&count));
    match (op, lhs.view(), rhs.view()) {
        (Arith::Add, View::Text(left), View::Text(right)) => Ok(heap.concat(left, right)?.into()),
        (Arith::Add, View::List(list), View::List(more)) => {
            list.extend(heap, more, 1).map(|()| lhs)
        }
        (Arith::Add, View::List(list), _) => list.push(heap, rhs).map(|()| lhs),
        (Arith::Sub, View::List(list), _) if TagSet::NUMBER.contains(rhs.tag()) => {
            index::remove(Indexing::EitherEnd, list, rhs).map(|_| lhs)
        }
        (Arith::Mul, View::Text(text), _) if let Some(times) = times() => {
            Ok(heap.repeat_text(text, times)?.into())
        }
        (Arith::Mul, View::List(list), _) if let Some(times) = times() => {
            Ok(heap.repeat_list(list, times)?.into())
        }
        _ => Err(no_meaning(op, lhs, rhs)),
    }
}

fn repetitions(count: &IBig) -> usize {
    usize::try_from(count).unwrap_or(if *count < IBig::ZERO { 0 } else { usize::MAX })
}

#[cold]
fn no_meaning(op: Arith, lhs: Value, rhs: Value) -> Fault {
    let message = mismatch(Model::Exact, op.symbol(), lhs, rhs);
    let first_value = match rhs.tag() {
        Tag::List => "[]",
        Tag::Text => "\"\"",
        _ => "0",
    };
    if let Some(help) = crate::format::unassigned_name(&[lhs, rhs], first_value) {
        return Fault::with_help(message, help);
    }
    let help = match (op, lhs.tag(), rhs.tag()) {
        (Arith::Add, Tag::Dict, _) => "to add an entry, write `d.k = v`",
        (_, Tag::None, _) | (_, _, Tag::None) => "a function that returns nothing gives no value",
        (Arith::Add, _, Tag::List) => "to append, put the list first",
        (Arith::Add, Tag::Text, _) | (Arith::Add, _, Tag::Text) => {
            "`str(x)` turns a value into a string, and `int(s)` reads a number"
        }
        (Arith::Mul, Tag::Int, Tag::Text | Tag::List) => "to repeat, put the count last",
        (Arith::Mul, Tag::Text | Tag::List, Tag::Float) => "the count must be an integer",
        _ => return Fault::error(message),
    };
    Fault::with_help(message, help)
}
