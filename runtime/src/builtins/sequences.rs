//! Operations that walk a list, and a string or a dictionary where Python's do.

use dashu_int::IBig;

use super::{list, string, wrong_type};
use crate::arith::integer::Integer;
use crate::bulk;
use crate::float_sum::add_in_order;
use crate::heap::List;
use crate::{
    Arith, Compare, Effect, Fault, Gc, Heap, Indexing, Intrinsic, Model, Operation, Result, Tag,
    TagSet, Value, View, arith, compare, dict, index, table,
};

const SEQUENCE: TagSet = TagSet::of(&[Tag::List, Tag::Text]);

/// What a loop over a value indexes: a list or a string itself, or a dictionary's keys.
pub static ITEMS: Operation = Operation {
    name: "items",
    arity: (1, 1),
    returns: SEQUENCE,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Identity(SEQUENCE)),
    run: |runtime, arguments| match arguments[0].view() {
        View::List(_) | View::Text(_) => Ok(arguments[0]),
        View::Dict(entries) => Ok(dict::keys(&mut runtime.heap, &entries)?.into()),
        _ => {
            let help = crate::format::unassigned_name(arguments, "[]").unwrap_or_else(|| {
                "`in` takes a list, a string or a dictionary; to count, write `fr i = 1 to n`"
                    .into()
            });
            Err(Fault::with_help(format!("cannot loop over {}", arguments[0].noun()), help))
        }
    },
};

/// The sum of the elements, added from the left to 0.
pub static SUM: Operation = Operation {
    name: "sum",
    arity: (1, 1),
    returns: super::math::REAL,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let terms = elements(&mut runtime.heap, "sum", arguments[0])?;
        sum(&mut runtime.heap, &terms)
    },
};

/// Turns a list around and gives it, or gives a string backwards.
pub static REVERSE: Operation = Operation {
    name: "reverse",
    arity: (1, 1),
    returns: SEQUENCE,
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| match arguments[0].view() {
        View::List(list) => {
            list.reverse();
            Ok(arguments[0])
        }
        View::Text(text) => {
            Ok(runtime.heap.text(&text.to_str().chars().rev().collect::<String>())?.into())
        }
        _ => Err(wrong_type("reverse", "a list or a string", arguments[0])),
    },
};

/// A copy of a list or a string from one index up to, but not including, another or the end.
pub static SLICE: Operation = Operation {
    name: "slice",
    arity: (2, 3),
    returns: SEQUENCE,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let stretch = |len| {
            let start = bound(arguments[1], len)?.unwrap_or(0);
            let stop = bound(arguments.get(2).copied().unwrap_or(Value::NONE), len)?;
            Ok::<_, Fault>(start..stop.unwrap_or(len))
        };
        Ok(match arguments[0].view() {
            View::List(list) => runtime.heap.part_of_list(list, stretch(list.len())?)?.into(),
            View::Text(text) => {
                let part: String = stretch(text.len())?.filter_map(|at| text.get(at)).collect();
                runtime.heap.text(&part)?.into()
            }
            _ => return Err(wrong_type("slice", "a list or a string", arguments[0])),
        })
    },
};

/// A new list or dictionary with the same elements. Any other value never changes, and is its own copy.
pub static COPY: Operation = Operation {
    name: "copy",
    arity: (1, 1),
    returns: TagSet::VALUE,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| match arguments[0].view() {
        View::List(list) => Ok(runtime.heap.repeat_list(list, 1)?.into()),
        View::Dict(entries) => {
            let copy = runtime.heap.dict();
            entries
                .iter()
                .try_for_each(|(key, value)| dict::set(&mut runtime.heap, &copy, key, value))?;
            Ok(copy.into())
        }
        _ => Ok(arguments[0]),
    },
};

/// Puts a value into a list before an index, and gives the list.
pub static INSERT: Operation = Operation {
    name: "insert",
    arity: (3, 3),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| {
        let list = list("insert", arguments[0])?;
        let at = clamped(index::whole(Indexing::EitherEnd, arguments[1])?, list.len());
        list.push(&mut runtime.heap, arguments[2])?;
        list.move_last_to(at);
        Ok(arguments[0])
    },
};

/// The first index of an element or of a substring, or -1.
pub static FIND: Operation = Operation {
    name: "find",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |_, arguments| {
        let found = match arguments[0].view() {
            View::List(list) => position(&list, arguments[1])?,
            View::Text(text) => {
                let (text, part) = (text.to_str(), string("find", arguments[1])?);
                text.find(&*part.to_str()).map(|at| text[..at].chars().count())
            }
            _ => return Err(wrong_type("find", "a list or a string", arguments[0])),
        };
        Ok(Value::int(found.map_or(-1, |at| at as i64)))
    },
};

/// What a loop over an argument of the function `name` would meet.
pub(super) fn elements(heap: &mut Heap, name: &str, value: Value) -> Result<Gc<List>> {
    match value.view() {
        View::Dict(entries) => dict::keys(heap, &entries),
        View::Text(text) => {
            let characters = heap.list_with_room(text.len())?;
            for character in text.chars() {
                let character = heap.character(character);
                characters.push(heap, character.into())?;
                heap.check_growth(characters.len())?;
            }
            Ok(characters)
        }
        _ => list(name, value),
    }
}

fn sum(heap: &mut Heap, terms: &List) -> Result<Value> {
    if let Some(total) = terms.with_numbers(Tag::Int, |all| bulk::sum(all)) {
        return Ok(heap.wide_integer(total));
    }
    let of_floats = |all: &mut [u64]| add_in_order(0.0, all);
    if let Some(total) = terms.with_numbers(Tag::Float, of_floats).filter(|_| !terms.is_empty()) {
        return Ok(Value::float(total));
    }
    // The integers before the first float are added off the heap, which cannot collect meanwhile.
    let (mut whole, mut count) = (IBig::ZERO, 0);
    for term in terms.iter().map_while(Integer::of) {
        (whole, count) = (whole + &*term, count + 1);
    }
    terms.iter().enumerate().skip(count).try_fold(heap.integer(whole)?, |total, (index, term)| {
        if !TagSet::NUMBER.contains(term.tag()) {
            return Err(not_all_numbers("`sum` adds", terms, index));
        }
        arith::binary(heap, Model::Exact, Arith::Add, total, term)
    })
}

/// The error for a list with something else at an index, where `action` takes numbers.
#[cold]
pub(super) fn not_all_numbers(action: &str, list: &List, index: usize) -> Fault {
    let noun = list.get(index).unwrap_or(Value::NONE).noun();
    let message = format!("{action} numbers, but element {index} is {noun}");
    match table::why_strings(list) {
        Some(help) => Fault::with_help(message, help),
        None => Fault::error(message),
    }
}

fn position(list: &List, wanted: Value) -> Result<Option<usize>> {
    if wanted.tag() == Tag::Int
        && let Some(found) = list.with_numbers(Tag::Int, |all| bulk::position(all, wanted.bits()))
    {
        return Ok(found);
    }
    for (index, element) in list.iter().enumerate() {
        if compare::holds(Model::Exact, Compare::Eq, element, wanted)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// An end of a slice, unless it is left open.
fn bound(index: Value, len: usize) -> Result<Option<usize>> {
    let given =
        (index != Value::NONE).then(|| index::whole(Indexing::EitherEnd, index)).transpose()?;
    Ok(given.map(|index| clamped(index, len)))
}

fn clamped(index: i64, len: usize) -> usize {
    let len = len as i64;
    (if index < 0 { index + len } else { index }).clamp(0, len) as usize
}
