//! Reading and writing the elements of lists, strings and dictionaries.

use crate::digits::blame_digits;
use crate::heap::List;
use crate::{Fault, Gc, Heap, Indexing, Result, Tag, Value, View, dict, format};

/// The element of a list or the character of a string.
pub fn get(heap: &mut Heap, indexing: Indexing, base: Value, index: Value) -> Result<Value> {
    let is_sparse = indexing == Indexing::Sparse;
    match base.view() {
        View::List(list) => {
            let at = position(indexing, base.tag(), list.len(), index)?;
            Ok(list.get(at).unwrap_or(Value::NONE))
        }
        View::Text(_) if is_sparse && whole(indexing, index)? < 0 => Ok(heap.text("")?.into()),
        View::Text(text) => match text.get(position(indexing, base.tag(), text.len(), index)?) {
            Some(character) => Ok(heap.character(character).into()),
            None => Ok(heap.text("")?.into()),
        },
        View::Dict(entries) => dict::get(heap, &entries, index),
        _ => Err(Fault::with_help(
            format!("cannot index {}", base.noun()),
            format::unassigned_name(&[base], "[]")
                .unwrap_or_else(|| "only lists and strings have elements".to_owned()),
        )),
    }
}

/// Replaces an element of a list.
pub fn set(
    heap: &mut Heap,
    indexing: Indexing,
    base: Value,
    index: Value,
    value: Value,
) -> Result<()> {
    let Some(list) = base.as_list() else {
        if let Some(entries) = base.as_dict() {
            return dict::set(heap, &entries, index, value);
        }
        let message = format!("cannot assign to an element of {}", base.noun());
        return Err(match base.tag() {
            _ if let Some(help) = format::unassigned_name(&[base], "[]") => {
                Fault::with_help(message, help)
            }
            Tag::Text => Fault::with_help(message, "a string never changes; build a new one"),
            Tag::None => Fault::with_help(message, "it was never set; assign a list to it first"),
            _ => Fault::with_help(message, "only a list has elements to assign"),
        });
    };
    let at = position(indexing, Tag::List, list.len(), index)?;
    if at < list.len() {
        return list.set(heap, at, value);
    }
    let holes = at - list.len();
    if holes > 0 {
        list.reserve(heap, holes.saturating_add(1))?;
        let hole = heap.list(&[Value::NONE])?;
        list.extend(heap, hole, holes)?;
    }
    list.push(heap, value)
}

/// Removes an element of a list, and gives it.
pub fn remove(indexing: Indexing, list: Gc<List>, index: Value) -> Result<Value> {
    let at = position(indexing, Tag::List, list.len(), index)?;
    Ok(list.remove(at).unwrap_or(Value::NONE))
}

/// Where an index points. It is below `len` unless the indexing is sparse.
#[inline]
fn position(indexing: Indexing, container: Tag, len: usize, index: Value) -> Result<usize> {
    let given = whole(indexing, index)?;
    let from_end = given < 0 && indexing == Indexing::EitherEnd;
    match usize::try_from(if from_end { given + len as i64 } else { given }) {
        Ok(at) if at < len || indexing == Indexing::Sparse => Ok(at),
        _ => Err(out_of_range(indexing, container, len, index)),
    }
}

/// An index as an integer. One that is too large for that becomes the largest of its sign.
#[inline]
pub(crate) fn whole(indexing: Indexing, index: Value) -> Result<i64> {
    match index.view() {
        View::Int(number) => Ok(number),
        View::Float(number) if number.fract() == 0.0 => Ok(number as i64),
        View::Big(number) => Ok(if ***number < 0.into() { i64::MIN } else { i64::MAX }),
        _ if indexing == Indexing::Sparse => Err(blame_digits(not_whole(index), &[index])),
        _ => Err(not_whole(index)),
    }
}

#[cold]
fn not_whole(index: Value) -> Fault {
    let found = format::number(index).unwrap_or_else(|| index.tag().noun().to_owned());
    let message = format!("an index must be a whole number, not {found}");
    match format::unassigned_name(&[index], "0") {
        Some(help) => Fault::with_help(message, help),
        None => Fault::error(message),
    }
}

#[cold]
fn out_of_range(indexing: Indexing, container: Tag, len: usize, index: Value) -> Fault {
    // A whole number must read the same whether a tier has kept it as an integer or as a float.
    let index = index.as_float().map_or(index, Value::double);
    let index = format::number(index).unwrap_or_default();
    let message = format!("index {index} is out of range for {} of length {len}", container.noun());
    let help = match (indexing, len.checked_sub(1)) {
        (Indexing::Sparse, _) => "indexes start at 0".to_owned(),
        (_, None) => return Fault::error(message),
        (Indexing::Strict, Some(0)) => "its only index is 0".to_owned(),
        (Indexing::EitherEnd, Some(0)) => "its only index is 0, or -1 from the end".to_owned(),
        (Indexing::Strict, Some(last)) => format!("its indexes run from 0 to {last}"),
        (Indexing::EitherEnd, Some(last)) => {
            format!("its indexes run from 0 to {last}, or from -{len} to -1")
        }
    };
    Fault::with_help(message, help)
}
