//! Operations that make strings, or take them apart.

use super::{string, wrong_type};
use crate::format::{self, Style};
use crate::{Effect, Fault, Intrinsic, Operation, Tag, TagSet, Value};

const TEXT: TagSet = TagSet::of(&[Tag::Text]);

/// A value's text in [`Style::BRACKETS`].
pub static TO_TEXT: Operation = Operation {
    name: "to_text",
    arity: (1, 1),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(format::to_text(&mut runtime.heap, arguments[0], &Style::BRACKETS)?.into())
    },
};

/// A value's text in [`Style::FLAT`].
pub static TO_FLAT_TEXT: Operation = Operation {
    name: "to_flat_text",
    arity: (1, 1),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(format::to_text(&mut runtime.heap, arguments[0], &Style::FLAT)?.into())
    },
};

/// The code point of a string of one character.
pub static ORD: Operation = Operation {
    name: "ord",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Ord),
    run: |_, arguments| {
        let text = string("ord", arguments[0])?;
        match (text.get(0), text.len()) {
            (Some(character), 1) => Ok(Value::int(u32::from(character).into())),
            (_, length) => Err(Fault::error(format!(
                "`ord` takes one character, but was given a string of length {length}"
            ))),
        }
    },
};

/// The string of the character with a code point.
pub static CHR: Operation = Operation {
    name: "chr",
    arity: (1, 1),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Chr),
    run: |runtime, arguments| {
        let code = arguments[0];
        if !TagSet::INTEGER.contains(code.tag()) {
            return Err(wrong_type("chr", "an integer", code));
        }
        match code.as_int().and_then(|code| char::from_u32(code.try_into().ok()?)) {
            Some(character) => Ok(runtime.heap.character(character).into()),
            None => Err(Fault::with_help(
                format!("no character has the code {}", format::number(code).unwrap_or_default()),
                "codes run from 0 to 55295, and from 57344 to 1114111",
            )),
        }
    },
};
