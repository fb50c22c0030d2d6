//! Python's order of numbers, strings and lists, and stable sorting by it.

use std::cmp::Ordering;

use super::compare::{self, is_number, order_numbers};
use super::machine::is_exact_float;
use crate::heap::List;
use crate::{Compare, Fault, Model, Result, Tag, Value, View};

/// How deep the lists that are compared may nest.
const MAX_DEPTH: usize = 1000;
const SIGN: u64 = 1 << 63;

/// Which of two values comes first. `None` if a NaN decides.
#[inline]
pub fn order(lhs: Value, rhs: Value) -> Result<Option<Ordering>> {
    order_within(lhs, rhs, 0)
}

#[inline]
fn order_within(lhs: Value, rhs: Value, depth: usize) -> Result<Option<Ordering>> {
    match (lhs.view(), rhs.view()) {
        (View::Int(left), View::Int(right)) => Ok(Some(left.cmp(&right))),
        (View::Float(left), View::Float(right)) => Ok(left.partial_cmp(&right)),
        (View::Text(left), View::Text(right)) => Ok(left.partial_cmp(&right)),
        (View::List(left), View::List(right)) if left == right => Ok(Some(Ordering::Equal)),
        (View::List(left), View::List(right)) => order_lists(&left, &right, depth + 1),
        _ if is_number(lhs) && is_number(rhs) => Ok(order_numbers(lhs, rhs)),
        // Inside lists, only the first elements that differ need an order.
        _ if depth > 0 && compare::holds(Model::Exact, Compare::Eq, lhs, rhs)? => {
            Ok(Some(Ordering::Equal))
        }
        _ => Err(Fault::error(format!("cannot put {} and {} in order", lhs.noun(), rhs.noun()))),
    }
}

fn order_lists(left: &List, right: &List, depth: usize) -> Result<Option<Ordering>> {
    if depth > MAX_DEPTH {
        let problem = format!("hold themselves, or pass the nesting limit of {MAX_DEPTH} levels");
        return Err(Fault::limit(format!("cannot order lists that {problem}")));
    }
    for (lhs, rhs) in left.iter().zip(right.iter()) {
        match order_within(lhs, rhs, depth)? {
            Some(Ordering::Equal) => {}
            decided => return Ok(decided),
        }
    }
    Ok(Some(left.len().cmp(&right.len())))
}

/// Sorts a list by the keys that another, or itself, has at the same indexes. If that fails, the
/// list stays as it was.
pub fn sort(list: &List, keys: &List) -> Result<()> {
    if keys.iter().any(|key| key.as_float().is_some_and(f64::is_nan)) {
        return Err(unordered());
    }
    if std::ptr::eq(list, keys) && sort_payloads(list) {
        return Ok(());
    }
    let mut ranked = Vec::new();
    ranked.try_reserve_exact(keys.len())?;
    let ranks = Ranks::for_keys(keys);
    ranked.extend(keys.iter().zip(0_u32..).map(|(key, index)| (ranks.of(key), index)));
    ranked.sort_unstable();
    let (mut indexes, mut spare) = (Vec::new(), Vec::new());
    indexes.try_reserve_exact(keys.len())?;
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        let start = indexes.len();
        indexes.extend(tied.iter().map(|&(_, index)| index));
        if ranks != Ranks::Numbers && tied.len() > 1 {
            spare.clear();
            spare.try_reserve(tied.len() / 2)?;
            merge_sort(&mut indexes[start..], &mut spare, keys)?;
        }
    }
    list.permute(&indexes)
}

/// Sorts a list of integers or of floats where it lies, unless equal elements could be told apart.
fn sort_payloads(list: &List) -> bool {
    let of_floats = |payloads: &mut [u64]| {
        let has_negative_zero = payloads.contains(&SIGN);
        if !has_negative_zero {
            payloads.iter_mut().for_each(|bits| *bits = rank_of_float(*bits));
            payloads.sort_unstable();
            payloads.iter_mut().for_each(|rank| *rank = !rank_of_float(!*rank));
        }
        !has_negative_zero
    };
    let of_ints = |payloads: &mut [u64]| payloads.sort_unstable_by_key(|&bits| bits as i64);
    list.with_numbers(Tag::Int, of_ints).is_some()
        || list.with_numbers(Tag::Float, of_floats) == Some(true)
}

/// A word that orders as the float with these bits does.
fn rank_of_float(bits: u64) -> u64 {
    if bits & SIGN == 0 { bits | SIGN } else { !bits }
}

/// How keys are mapped to words, which sort far faster. A lower rank means a lesser key.
#[derive(Clone, Copy, PartialEq)]
enum Ranks {
    /// Keys of one rank are equal.
    Numbers,
    /// By the first characters.
    Strings,
    /// By the first element.
    ListsOfNumbers,
    ListsOfStrings,
    /// All keys have one rank.
    Tied,
}

impl Ranks {
    fn for_keys(keys: &List) -> Ranks {
        let kind = |key: Value| match key.view() {
            View::Int(number) if is_exact_float(number) => Ranks::Numbers,
            View::Float(number) if !number.is_nan() => Ranks::Numbers,
            View::Text(_) => Ranks::Strings,
            _ => Ranks::Tied,
        };
        let mut kinds =
            keys.iter().map(|key| match key.as_list().and_then(|list| list.get(0)).map(kind) {
                Some(Ranks::Numbers) => Ranks::ListsOfNumbers,
                Some(Ranks::Strings) => Ranks::ListsOfStrings,
                _ => kind(key),
            });
        kinds.next().filter(|&first| kinds.all(|each| each == first)).unwrap_or(Ranks::Tied)
    }

    fn of(self, key: Value) -> u64 {
        match key.as_list().and_then(|list| list.get(0)).unwrap_or(key).view() {
            _ if self == Ranks::Tied => 0,
            View::Int(number) => rank_of_float((number as f64).to_bits()),
            // Adding 0 makes one rank of both zeros.
            View::Float(number) => rank_of_float((number + 0.0).to_bits()),
            View::Text(text) => {
                let mut start = [0; 8];
                // UTF-8 orders as the code points do.
                let bytes = text.chars().flat_map(|character| {
                    let mut encoded = [0; 4];
                    let len = character.encode_utf8(&mut encoded).len();
                    encoded.into_iter().take(len)
                });
                start.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
                u64::from_be_bytes(start)
            }
            _ => 0,
        }
    }
}

/// The library's sorts cannot stop at a comparison that fails.
fn merge_sort(indexes: &mut [u32], spare: &mut Vec<u32>, keys: &List) -> Result<()> {
    let middle = indexes.len() / 2;
    if middle == 0 {
        return Ok(());
    }
    merge_sort(&mut indexes[..middle], spare, keys)?;
    merge_sort(&mut indexes[middle..], spare, keys)?;
    let key = |index: u32| keys.get(index as usize).unwrap_or(Value::NONE);
    let is_less = |a, b| order(key(a), key(b))?.map(Ordering::is_lt).ok_or_else(unordered);
    if !is_less(indexes[middle], indexes[middle - 1])? {
        return Ok(());
    }
    spare.clear();
    spare.extend_from_slice(&indexes[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_right = right < indexes.len() && is_less(indexes[right], spare[left])?;
        indexes[left + right - middle] = if takes_right { indexes[right] } else { spare[left] };
        *if takes_right { &mut right } else { &mut left } += 1;
    }
    Ok(())
}

#[cold]
fn unordered() -> Fault {
    Fault::error("cannot sort nan, which is neither less nor greater than any number")
}
