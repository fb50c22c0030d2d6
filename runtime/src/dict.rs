//! Reading and writing a dictionary's entries, and what makes two keys the same.
//!
//! A key is a number, a string, or a list of keys. Numbers that are equal are one key, whatever
//! their types. A list is copied on its way in and on its way out, so nothing can change a key.

use std::hash::Hasher;

use crate::format::{self, Style};
use crate::heap::{Dict, List};
use crate::number::integer::compare_with_float;
use crate::{Fault, Gc, Heap, Result, Tag, Value, View};

/// How deep the lists of a key may nest.
const MAX_DEPTH: usize = 100;
/// The most elements in a key. Lists that share their parts could otherwise take for ever to walk.
const MAX_PARTS: usize = 1 << 24;

/// The value of a key, if there is one.
#[inline]
pub fn find(dict: &Dict, key: Value) -> Result<Option<Value>> {
    Ok(locate(dict, key)?.ok().map(|(_, value)| value))
}

/// The value of a key, which must have one.
#[inline]
pub fn get(heap: &Heap, dict: &Dict, key: Value) -> Result<Value> {
    find(dict, key)?.ok_or_else(|| missing(heap, dict, key))
}

/// Gives a key a value. A new key goes last.
#[inline]
pub fn set(heap: &mut Heap, dict: &Dict, key: Value, value: Value) -> Result<()> {
    match locate(dict, key)? {
        Ok((position, _)) => dict.replace(position, value),
        Err(hash) => {
            let key = copy_of_key(heap, key)?;
            dict.add(heap, hash, key, value)?;
        }
    }
    Ok(())
}

/// Removes a key, which must be there, and gives its value.
pub fn remove(heap: &Heap, dict: &Dict, key: Value) -> Result<Value> {
    let (position, value) = locate(dict, key)?.map_err(|_| missing(heap, dict, key))?;
    dict.remove(position);
    Ok(value)
}

/// A new list of the keys.
pub fn keys(heap: &mut Heap, dict: &Dict) -> Result<Gc<List>> {
    let list = heap.list_with_room(dict.len())?;
    for (key, _) in dict.iter() {
        let key = copy_of_key(heap, key)?;
        list.push(heap, key)?;
        heap.check_growth(list.len())?;
    }
    Ok(list)
}

/// A key's position and value, or else its hash.
type Place = std::result::Result<(usize, Value), u32>;

#[inline(always)]
fn locate(dict: &Dict, key: Value) -> Result<Place> {
    match key.view() {
        View::Int(whole) => Ok(locate_integer(dict, whole)),
        View::Text(text) => Ok(dict
            .locate(dict.hash(|hasher| hasher.write(text.bytes())), |known| {
                known.as_text().is_some_and(|known| *known == *text)
            })),
        _ => locate_other(dict, key),
    }
}

/// Neighbouring integers get neighbouring places, which spares most misses of the cache.
#[inline(always)]
fn locate_integer(dict: &Dict, whole: i64) -> Place {
    const NEIGHBOURS: i64 = 8;
    // The table picks a place by the low bits, and tells keys apart by the high ones.
    const STRIDE: u32 = 1 << 28 | 1;
    let first = dict.hash(|hasher| hasher.write_i64(whole.div_euclid(NEIGHBOURS)));
    let hash = first.wrapping_add(whole.rem_euclid(NEIGHBOURS) as u32 * STRIDE);
    dict.locate(hash, |known| known.as_int().or_else(|| as_whole(known.as_float()?)) == Some(whole))
}

#[inline(never)]
fn locate_other(dict: &Dict, key: Value) -> Result<Place> {
    if let Some(whole) = key.as_float().and_then(as_whole) {
        return Ok(locate_integer(dict, whole));
    }
    let mut fed = Ok(());
    let hash = dict.hash(|hasher| fed = feed(hasher, key, 0, &mut 0));
    fed.map(|()| dict.locate(hash, |known| are_same(known, key)))
}

/// Writes a key to a hasher, the same way for all that equal it. Fails if it is no key.
fn feed(hasher: &mut impl Hasher, key: Value, depth: usize, parts: &mut usize) -> Result<()> {
    match key.view() {
        View::Int(number) => hasher.write_i64(number),
        View::Float(number) if let Some(whole) = as_whole(number) => hasher.write_i64(whole),
        View::Float(number) if !number.is_nan() => hasher.write_u64(number.to_bits()),
        View::Big(number) => match number.to_f64() {
            dashu_base::Approximation::Exact(float) => hasher.write_u64(float.to_bits()),
            _ => std::hash::Hash::hash(&***number, hasher),
        },
        View::Text(text) => {
            hasher.write(text.bytes());
            hasher.write_usize(text.len());
        }
        View::List(list) => {
            *parts += list.len();
            if depth == MAX_DEPTH || *parts > MAX_PARTS {
                let limits = format!("{MAX_DEPTH} levels or {MAX_PARTS} elements");
                return Err(Fault::limit(format!(
                    "this key holds itself, or passes the limit of {limits}"
                )));
            }
            // Each element says what it is, or `[0]` and `[[]]` could be made to collide.
            hasher.write_usize(list.len());
            for element in list.iter() {
                let is_number = !matches!(element.tag(), Tag::List | Tag::Text);
                hasher.write_u8(if is_number { 0 } else { element.tag() as u8 });
                let is_integer =
                    element.as_int().or_else(|| as_whole(element.as_float()?)).is_some();
                hasher.write_u8(is_integer.into());
                feed(hasher, element, depth + 1, parts)?;
            }
        }
        _ => return Err(no_key(key)),
    }
    Ok(())
}

fn as_whole(number: f64) -> Option<i64> {
    (number as i64 as f64 == number && number < i64::MAX as f64).then_some(number as i64)
}

fn are_same(left: Value, right: Value) -> bool {
    match (left.view(), right.view()) {
        (View::Text(left), View::Text(right)) => *left == *right,
        (View::List(left), View::List(right)) => {
            left.len() == right.len() && left.iter().zip(right.iter()).all(|(a, b)| are_same(a, b))
        }
        (View::Big(left), View::Big(right)) => ***left == ***right,
        (View::Float(left), View::Float(right)) => left == right,
        (View::Float(float), View::Int(whole)) | (View::Int(whole), View::Float(float)) => {
            as_whole(float) == Some(whole)
        }
        (View::Float(float), View::Big(whole)) | (View::Big(whole), View::Float(float)) => {
            compare_with_float(&whole, float).is_some_and(|order| order.is_eq())
        }
        _ => left == right,
    }
}

#[inline]
fn copy_of_key(heap: &mut Heap, key: Value) -> Result<Value> {
    key.as_list().map_or(Ok(key), |list| deep_copy(heap, list))
}

fn deep_copy(heap: &mut Heap, list: Gc<List>) -> Result<Value> {
    let copy = heap.list_with_room(list.len())?;
    for element in list.iter() {
        let element = copy_of_key(heap, element)?;
        copy.push(heap, element)?;
        heap.check_growth(copy.len())?;
    }
    Ok(copy.into())
}

#[cold]
fn no_key(key: Value) -> Fault {
    let what = if key.tag() == Tag::Float { "nan" } else { key.noun() };
    let help = match key.as_builtin() {
        Some(builtin) => {
            format!("`{0}` is a built-in function; for the word, write `.(\"{0}\")`", builtin.name)
        }
        None => "a key is a number, a string, or a list of these".to_owned(),
    };
    Fault::with_help(format!("cannot use {what} as a key"), help)
}

#[cold]
fn missing(heap: &Heap, dict: &Dict, key: Value) -> Fault {
    const MOST_LISTED: usize = 8;
    let show = |key| {
        let style = Style { quotes_text: true, ..Style::BRACKETS };
        format::excerpt(&format::to_string(heap, key, &style).unwrap_or_default())
    };
    let advice = "`has(d, k)` tests for a key, and `get(d, k, 0)` gives a default";
    let help = match dict.len() {
        1..=MOST_LISTED => {
            let keys: Vec<_> = dict.iter().map(|(key, _)| show(key)).collect();
            format!("it has {}\n{advice}", keys.join(", "))
        }
        _ => advice.to_owned(),
    };
    Fault::with_help(format!("the dictionary has no key {}", show(key)), help)
}
