//! Operations on lists.

use super::{expected, list};
use crate::{Effect, Fault, Indexing, Intrinsic, Operation, Tag, TagSet, Value, View, dict, index};

/// Appends a value to a list, even if the value is a list, and gives the value.
pub static PUSH: Operation = Operation {
    name: "push",
    arity: (2, 2),
    returns: TagSet::VALUE,
    effect: Effect::ChangesLists,
    intrinsic: Some(Intrinsic::Push),
    run: |runtime, arguments| {
        let list = arguments[0].as_list().ok_or_else(|| expected("a list", arguments[0]))?;
        list.push(&mut runtime.heap, arguments[1])?;
        Ok(arguments[1])
    },
};

/// As [`PUSH`], to the list of a loop's values, which nothing else sees until the loop ends.
pub static COLLECT: Operation = Operation { name: "collect", ..PUSH };

/// The number of a list's elements, a string's characters or a dictionary's entries.
pub static LEN: Operation = Operation {
    name: "len",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Len { of_text: true }),
    run: |_, arguments| match arguments[0].view() {
        View::List(list) => Ok(Value::int(list.len() as i64)),
        View::Text(text) => Ok(Value::int(text.len() as i64)),
        View::Dict(entries) => Ok(Value::int(entries.len() as i64)),
        _ => {
            let given = arguments[0].noun();
            Err(Fault::error(format!("`len` takes a list or a string, but was given {given}")))
        }
    },
};

/// Removes the element at an index, which may count from the end, or the value of a key. Gives it.
pub static POP_AT: Operation = Operation {
    name: "pop_at",
    arity: (2, 2),
    returns: TagSet::VALUE,
    effect: Effect::ChangesLists,
    intrinsic: Some(Intrinsic::Pop),
    run: |runtime, arguments| match arguments[0].as_dict() {
        Some(entries) => dict::remove(&runtime.heap, &entries, arguments[1]),
        None => index::remove(Indexing::EitherEnd, list("pop", arguments[0])?, arguments[1]),
    },
};

/// Appends the elements of the second list to the first.
pub static EXTEND: Operation = Operation {
    name: "extend",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| {
        let (target, more) = (list("extend", arguments[0])?, list("extend", arguments[1])?);
        target.extend(&mut runtime.heap, more, 1).map(|()| Value::NONE)
    },
};

/// Its argument, or "no value" for a list that has elements and only "no value" among them.
pub static UNLESS_ONLY_NONE: Operation = Operation {
    name: "unless_only_none",
    arity: (1, 1),
    returns: TagSet::VALUE,
    effect: Effect::Pure,
    intrinsic: None,
    run: |_, arguments| match arguments[0].as_list() {
        Some(list) if !list.is_empty() && list.iter().all(|it| it == Value::NONE) => {
            Ok(Value::NONE)
        }
        _ => Ok(arguments[0]),
    },
};
