//! Output that adds no line end, input that never runs out, and the text of lists in braces.

use super::{expected, io};
use crate::arith::decimal::Number;
use crate::format::{self, Style};
use crate::{Effect, Fault, Operation, Tag, TagSet, Value, digits};

/// Writes a value in [`Style::BRACES`], with nothing after it.
pub static WRITE: Operation = Operation {
    name: "write",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let text = format::to_string(&runtime.heap, arguments[0], &Style::BRACES)?;
        io::write(runtime, &text).map(|()| Value::NONE)
    },
};

/// The next line of input without its end, or the empty string if there is none.
pub static READ_LINE_OR_EMPTY: Operation = Operation {
    name: "read_line_or_empty",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| {
        let line = io::read_line(runtime)?.unwrap_or_default();
        Ok(runtime.heap.receive(|heap| heap.text(&line))?.into())
    },
};

/// A value's text in [`Style::BRACES`].
pub static TO_BRACED_TEXT: Operation = Operation {
    name: "to_braced_text",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(format::to_text(&mut runtime.heap, arguments[0], &Style::BRACES)?.into())
    },
};

const DECIMAL_NUMBER: TagSet = TagSet::of(&[Tag::Int, Tag::Big, Tag::Decimal]);

/// An integer or a decimal fraction as it is, or the one that a string spells.
pub static TO_DECIMAL: Operation = Operation {
    name: "to_decimal",
    arity: (1, 1),
    returns: DECIMAL_NUMBER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let value = arguments[0];
        if DECIMAL_NUMBER.contains(value.tag()) {
            return Ok(value);
        }
        let text = value.as_text().ok_or_else(|| expected("a string or a number", value))?;
        let text = text.to_string();
        match Number::parse(&digits::to_ascii(text.trim()))? {
            Some(number) => number.into_value(&mut runtime.heap),
            None => {
                let message = format!("{} is not a number", format::excerpt(&text));
                Err(digits::blame_signs(Fault::error(message), &text))
            }
        }
    },
};
