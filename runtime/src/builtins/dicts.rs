//! Operations on dictionaries. Their entries are read and written as a list's elements are.

use super::wrong_type;
use crate::heap::{Boxed, Dict};
use crate::{Effect, Fault, Gc, Intrinsic, Operation, Result, Tag, TagSet, Value, dict};

/// A new dictionary with no entries.
pub static NEW: Operation = Operation {
    name: "new_dict",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Dict]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, _| Ok(runtime.heap.dict().into()),
};

/// 1 if a key has a value, else 0.
pub static HAS: Operation = Operation {
    name: "has",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::HasKey),
    run: |_, arguments| {
        let found = dict::find(&*entries("has", arguments[0])?, arguments[1])?;
        Ok(Value::int(found.is_some().into()))
    },
};

/// The value of a key, or else a default, which is "no value" unless it is given.
pub static GET: Operation = Operation {
    name: "get",
    arity: (2, 3),
    returns: TagSet::VALUE,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ValueOr),
    run: |_, arguments| {
        let found = dict::find(&*entries("get", arguments[0])?, arguments[1])?;
        Ok(found.or(arguments.get(2).copied()).unwrap_or(Value::NONE))
    },
};

/// A new list of the keys.
pub static KEYS: Operation = Operation {
    name: "keys",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(dict::keys(&mut runtime.heap, &*entries("keys", arguments[0])?)?.into())
    },
};

/// A new list of the values.
pub static VALUES: Operation = Operation {
    name: "values",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let entries = entries("values", arguments[0])?;
        Ok(runtime.heap.list_from(entries.len(), entries.iter().map(|(_, value)| value))?.into())
    },
};

#[inline]
fn entries(name: &str, value: Value) -> Result<Gc<Boxed<Dict>>> {
    value.as_dict().ok_or_else(|| match value.tag() {
        Tag::List | Tag::Text if name == "has" => Fault::with_help(
            format!("`has` takes a dictionary, but was given {}", value.noun()),
            "to search a list or a string, write `find(a, x) >= 0`",
        ),
        _ => wrong_type(name, "a dictionary", value),
    })
}
