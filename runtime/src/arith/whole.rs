//! [`Model::Whole`](crate::Model::Whole): integers alone, and text that spells one.

use std::cmp::Ordering;

use super::integer::{self, Integer};
use super::mismatch;
use crate::{Arith, Fault, Heap, Model, Result, Value, View, digits, format};

/// The integer that a value is or spells.
pub fn integer_of(value: Value) -> Result<Option<Integer>> {
    match value.as_text() {
        Some(text) => {
            let number = match text.as_ascii() {
                Some(word) => integer::parse(word)?,
                None => integer::parse(&digits::word_to_ascii(&text).unwrap_or_default())?,
            };
            Ok(number.map(Integer::Owned))
        }
        None => Ok(Integer::of(value)),
    }
}

/// A string's content, or the name of a built-in function, which is a word like any other.
pub fn spelling(value: Value) -> Option<String> {
    match value.view() {
        View::Text(text) => Some(text.to_string()),
        View::Builtin(builtin) => Some(builtin.name.to_string()),
        _ => None,
    }
}

/// How a message names a value: a word by its spelling, and anything else by its type.
pub fn describe(value: Value) -> String {
    spelling(value).map_or_else(|| value.tag().noun().to_owned(), |word| format::excerpt(&word))
}

/// Integers by value and words by code point. Other values have no order, and equal themselves.
pub fn order(lhs: Value, rhs: Value) -> Result<Option<Ordering>> {
    Ok(match (integer_of(lhs)?, integer_of(rhs)?, lhs.as_text().zip(rhs.as_text())) {
        (Some(left), Some(right), _) => Some(left.cmp(&right)),
        (Some(_), ..) | (_, Some(_), _) => None,
        (.., Some((left, right))) => left.partial_cmp(&right),
        _ => match spelling(lhs).zip(spelling(rhs)) {
            Some((left, right)) => Some(left.cmp(&right)),
            None => (lhs == rhs).then_some(Ordering::Equal),
        },
    })
}

pub(super) fn binary(heap: &mut Heap, op: Arith, lhs: Value, rhs: Value) -> Result<Value> {
    match (integer_of(lhs)?, integer_of(rhs)?) {
        (Some(left), Some(right)) => heap.integer(integer::binary(op, &left, &right)?),
        (None, _) => Err(not_integer(mismatch(Model::Whole, op.symbol(), lhs, rhs), lhs)),
        (_, None) => Err(not_integer(mismatch(Model::Whole, op.symbol(), lhs, rhs), rhs)),
    }
}

pub(super) fn negate(heap: &mut Heap, operand: Value) -> Result<Value> {
    match integer_of(operand)? {
        Some(number) => heap.integer(-&*number),
        None => Err(not_integer(format!("cannot apply `-` to {}", operand.tag().noun()), operand)),
    }
}

#[cold]
fn not_integer(message: String, culprit: Value) -> Fault {
    let help = match spelling(culprit) {
        Some(word) if word.starts_with('"') => {
            "quotes are part of a string, so it is never a number"
        }
        _ => &format!("arithmetic takes integers, and {} is not one", describe(culprit)),
    };
    Fault::with_help(message, help)
}
