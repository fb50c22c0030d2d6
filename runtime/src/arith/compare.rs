//! Comparisons, and what counts as true in a condition.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::integer::{Integer, compare_with_float};
use super::machine::is_exact_float;
use super::{decimal, double, mismatch, whole};
use crate::digits::blame_digits;
use crate::{Compare, Fault, Model, Result, Tag, TagSet, Value, View, dict, format};

/// Whether a condition with this value holds.
#[inline]
pub fn is_true(model: Model, value: Value) -> bool {
    if model == Model::Whole {
        return holds(model, Compare::Eq, value, Value::int(1)).unwrap_or(false);
    }
    match value.view() {
        View::Unset | View::None => false,
        View::Bool(truth) => truth,
        View::Int(number) => number != 0,
        View::Float(number) => number != 0.0 && !(model == Model::Double && number.is_nan()),
        View::Text(text) => !text.is_empty(),
        View::List(list) => model == Model::Double || !list.is_empty(),
        View::Dict(dict) => !dict.is_empty(),
        _ => true,
    }
}

/// A comparison's common case, which all models share: two numbers that fit in registers.
#[inline(always)]
pub fn machine(op: Compare, lhs: Value, rhs: Value) -> Option<bool> {
    fn apply<T: PartialOrd>(op: Compare, lhs: T, rhs: T) -> bool {
        match op {
            Compare::Lt => lhs < rhs,
            Compare::Le => lhs <= rhs,
            Compare::Gt => lhs > rhs,
            Compare::Ge => lhs >= rhs,
            Compare::Eq => lhs == rhs,
            Compare::Ne => lhs != rhs,
        }
    }
    if lhs.tag() == Tag::Int && rhs.tag() == Tag::Int {
        return Some(apply(op, lhs.bits() as i64, rhs.bits() as i64));
    }
    let exact_float = |value: Value| {
        value.as_float().or_else(|| Some(value.as_int().filter(|&n| is_exact_float(n))? as f64))
    };
    Some(apply(op, exact_float(lhs)?, exact_float(rhs)?))
}

/// Whether a comparison holds.
#[inline]
pub fn holds(model: Model, op: Compare, lhs: Value, rhs: Value) -> Result<bool> {
    match machine(op, lhs, rhs) {
        Some(truth) => Ok(truth),
        None => holds_in_general(model, op, lhs, rhs),
    }
}

fn holds_in_general(model: Model, op: Compare, lhs: Value, rhs: Value) -> Result<bool> {
    if model == Model::Whole {
        return Ok(op.accepts(whole::order(lhs, rhs)?));
    }
    if let Some((left, right)) = lhs.as_wide_integer().zip(rhs.as_wide_integer()) {
        return Ok(op.accepts(Some(left.cmp(&right))));
    }
    if op.is_equality() {
        return Ok(are_equal(model, lhs, rhs)? == (op == Compare::Eq));
    }
    match (lhs.as_text(), rhs.as_text()) {
        (Some(left), Some(right)) if model != Model::Double => {
            Ok(op.accepts(left.partial_cmp(&right)))
        }
        _ if is_number(lhs) && is_number(rhs) => Ok(op.accepts(order_numbers(lhs, rhs))),
        _ if model == Model::Double => {
            Err(blame_digits(Fault::error(mismatch(model, op.symbol(), lhs, rhs)), &[lhs, rhs]))
        }
        _ => {
            let message = mismatch(model, op.symbol(), lhs, rhs);
            Err(match format::unassigned_name(&[lhs, rhs], "0") {
                Some(help) => Fault::with_help(message, help),
                None => Fault::error(message),
            })
        }
    }
}

pub(super) fn is_number(value: Value) -> bool {
    TagSet::NUMBER.contains(value.tag())
}

pub(super) fn order_numbers(lhs: Value, rhs: Value) -> Option<Ordering> {
    match (Integer::of(lhs), Integer::of(rhs), lhs.as_float(), rhs.as_float()) {
        (Some(left), Some(right), ..) => Some(left.cmp(&right)),
        (Some(left), _, _, Some(right)) => compare_with_float(&left, right),
        (_, Some(right), Some(left), _) => compare_with_float(&right, left).map(Ordering::reverse),
        (.., Some(left), Some(right)) => left.partial_cmp(&right),
        _ => decimal::order(lhs, rhs),
    }
}

fn are_equal(model: Model, lhs: Value, rhs: Value) -> Result<bool> {
    let spells = |text: Value, number: Value| {
        let spelled = text.as_text().and_then(|text| double::parse(text.as_ascii()?));
        spelled.is_some_and(|spelled| machine(Compare::Eq, spelled, number) == Some(true))
    };
    Ok(match (lhs.view(), rhs.view()) {
        (View::Text(left), View::Text(right)) => *left == *right,
        (View::List(left), View::List(right)) if model != Model::Double => left
            .has_same_payloads(&right)
            .map_or_else(|| have_equal_content(model, lhs, rhs), Ok)?,
        (View::Dict(_), View::Dict(_)) => have_equal_content(model, lhs, rhs)?,
        _ if is_number(lhs) && is_number(rhs) => machine(Compare::Eq, lhs, rhs)
            .unwrap_or_else(|| order_numbers(lhs, rhs) == Some(Ordering::Equal)),
        _ => lhs == rhs || (model == Model::Double && (spells(lhs, rhs) || spells(rhs, lhs))),
    })
}

/// Compares two lists, or two dictionaries. It does not recurse, and takes each pair once, so that
/// depth and cycles do no harm.
fn have_equal_content(model: Model, left: Value, right: Value) -> Result<bool> {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = Some((left, right));
    while let Some((left, right)) = next {
        let mut may_be_equal = |lhs: Value, rhs: Value| {
            if lhs.tag() != rhs.tag() || !matches!(lhs.tag(), Tag::List | Tag::Dict) {
                return are_equal(model, lhs, rhs);
            }
            seen.try_reserve(1)?;
            pending.try_reserve(1)?;
            if seen.insert((lhs.bits(), rhs.bits())) {
                pending.push((lhs, rhs));
            }
            Ok(true)
        };
        match (left.view(), right.view()) {
            _ if left == right => {}
            (View::List(left), View::List(right)) if left.len() == right.len() => {
                for (lhs, rhs) in left.iter().zip(right.iter()) {
                    if !may_be_equal(lhs, rhs)? {
                        return Ok(false);
                    }
                }
            }
            (View::Dict(left), View::Dict(right)) if left.len() == right.len() => {
                for (key, lhs) in left.iter() {
                    match dict::find(&right, key)? {
                        Some(rhs) if may_be_equal(lhs, rhs)? => {}
                        _ => return Ok(false),
                    }
                }
            }
            _ => return Ok(false),
        }
        next = pending.pop();
    }
    Ok(true)
}
