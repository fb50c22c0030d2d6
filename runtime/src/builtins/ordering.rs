//! The least, the greatest, and sorting, all by [`sorting::order`].

use std::cmp::Ordering;

use super::sequences::elements;
use super::{list, wrong_type};
use crate::arith::sorting;
use crate::bulk;
use crate::{
    Effect, Evaluate, Fault, FaultKind, Heap, Intrinsic, Model, Operation, Result, Tag, TagSet,
    Value,
};

const ORDERED: TagSet = TagSet::of(&[Tag::Int, Tag::Big, Tag::Float, Tag::Text, Tag::List]);
const LIST: TagSet = TagSet::of(&[Tag::List]);

/// The first of the least of its arguments, or of the elements of its only one.
pub static MIN: Operation = Operation {
    name: "min",
    arity: (1, usize::MAX),
    returns: ORDERED,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Min(Model::Exact)),
    run: |runtime, arguments| extreme(&mut runtime.heap, "min", Ordering::Less, arguments),
};

/// As [`MIN`], for the greatest.
pub static MAX: Operation = Operation {
    name: "max",
    arity: (1, usize::MAX),
    returns: ORDERED,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Max(Model::Exact)),
    run: |runtime, arguments| extreme(&mut runtime.heap, "max", Ordering::Greater, arguments),
};

/// Sorts a list, and gives it. A second argument is a function that gives each element's key.
///
/// The runtime cannot call that function. So the front end spells such a call as a loop over the keys
/// and [`SORT_BY_KEYS`], and one under another name is sent to a function that makes it by this name.
pub static SORT: Operation = Operation {
    name: "sort",
    arity: (1, 2),
    returns: LIST,
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |_, arguments| {
        let list = list("sort", arguments[0])?;
        match arguments.get(1).filter(|key| **key != Value::NONE) {
            None => sorting::sort(&list, &list).map(|()| arguments[0]),
            Some(&key) if is_function(key) => {
                Err(FaultKind::Evaluate(Evaluate::Call("fn (sort, list, key) -> sort(list, key)"))
                    .into())
            }
            Some(&key) => Err(wrong_type("sort", "a function as its key", key)),
        }
    },
};

/// 1 for [`SORT`], a list and a function, else 0.
pub static IS_SORT_BY_FUNCTION: Operation = Operation {
    name: "is_sort_by_function",
    arity: (3, 3),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |_, arguments| {
        let is_sort =
            arguments[0].as_builtin().is_some_and(|builtin| builtin.operation == Some(&SORT));
        Ok(Value::int(
            (is_sort && arguments[1].tag() == Tag::List && is_function(arguments[2])).into(),
        ))
    },
};

/// Sorts a list by a list of keys, and gives it.
pub static SORT_BY_KEYS: Operation = Operation {
    name: "sort_by_keys",
    arity: (2, 2),
    returns: LIST,
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |_, arguments| {
        let (elements, keys) = (list("sort", arguments[0])?, list("sort", arguments[1])?);
        if elements.len() != keys.len() {
            return Err(Fault::error("the key function has changed the length of the list"));
        }
        sorting::sort(&elements, &keys).map(|()| arguments[0])
    },
};

fn is_function(value: Value) -> bool {
    matches!(value.tag(), Tag::Closure | Tag::Builtin)
}

#[inline]
fn extreme(heap: &mut Heap, name: &str, wanted: Ordering, arguments: &[Value]) -> Result<Value> {
    match *arguments {
        [only]
            if !ORDERED.without(TagSet::NUMBER).contains(only.tag())
                && only.as_dict().is_none() =>
        {
            Err(wrong_type(name, "a list, or two or more values", only))
        }
        [only] => {
            let list = elements(heap, name, only)?;
            match list
                .with_numbers(Tag::Int, |all| bulk::extremes(all))
                .filter(|_| !list.is_empty())
            {
                Some((least, greatest)) => {
                    Ok(Value::int(if wanted.is_lt() { least } else { greatest }))
                }
                None => first_extreme(name, wanted, list.iter()),
            }
        }
        _ => first_extreme(name, wanted, arguments.iter().copied()),
    }
}

#[inline]
fn first_extreme(
    name: &str,
    wanted: Ordering,
    values: impl Iterator<Item = Value>,
) -> Result<Value> {
    let mut best = None;
    for value in values {
        if !ORDERED.contains(value.tag()) {
            return Err(wrong_type(name, "numbers or strings", value));
        }
        if best.map_or(Ok(Some(wanted)), |best| sorting::order(value, best))? == Some(wanted) {
            best = Some(value);
        }
    }
    best.ok_or_else(|| Fault::error(format!("`{name}` was given no elements to choose from")))
}
