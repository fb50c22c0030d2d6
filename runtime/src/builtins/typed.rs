//! What a language with declared types needs as it runs: input of one type, and errors whose
//! wording depends on a value.

use dashu_int::IBig;

use super::io;
use crate::arith::integer;
use crate::format::{self, Style};
use crate::{Effect, Fault, Operation, Result, Runtime, Tag, TagSet, Value, digits};

/// Defines an operation that writes its argument as a prompt, and reads a line that must have a
/// certain form. `$parse` gives its value if it has.
macro_rules! asks {
    ($($(#[$doc:meta])* $operation:ident $name:literal, $returns:expr, $wanted:literal, $parse:expr;)*) => {$(
        $(#[$doc])*
        pub static $operation: Operation = Operation {
            name: $name,
            arity: (1, 1),
            returns: $returns,
            effect: Effect::World,
            intrinsic: None,
            run: |runtime, arguments| ask(runtime, arguments[0], $wanted, $parse),
        };
    )*};
}

asks! {
    /// Prompts, and reads an integer.
    ASK_INTEGER "ask_integer", TagSet::INTEGER, "an integer", |runtime, line| {
        let number = integer::parse(&digits::to_ascii(line.trim()))?;
        number.map(|number| runtime.heap.integer(number)).transpose()
    };
    /// Prompts, and reads an integer of 0 or more.
    ASK_UNSIGNED "ask_unsigned", TagSet::INTEGER, "an unsigned integer", |runtime, line| {
        let number = integer::parse(&digits::to_ascii(line.trim()))?;
        let number = number.filter(|number| *number >= IBig::ZERO);
        number.map(|number| runtime.heap.integer(number)).transpose()
    };
    /// Prompts, and reads a finite float.
    ASK_FLOAT "ask_float", TagSet::of(&[Tag::Float]), "a decimal number", |_, line| {
        let number = digits::to_ascii(line.trim()).parse().ok();
        Ok(number.filter(|number: &f64| number.is_finite()).map(Value::float))
    };
    /// Prompts, and reads one character.
    ASK_CHARACTER "ask_character", TagSet::of(&[Tag::Text]), "one character", |runtime, line| {
        Ok(line.parse().ok().map(|character| runtime.heap.character(character).into()))
    };
}

/// For a prompt and a string of letters: prompts, and reads one of those letters.
pub static ASK_LETTER: Operation = Operation {
    name: "ask_letter",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let letters = joined(runtime, &arguments[1..])?;
        ask(runtime, arguments[0], &format!("one of the letters `{letters}`"), |runtime, line| {
            let letter = line.trim().parse().ok().filter(|&letter: &char| letters.contains(letter));
            Ok(letter.map(|letter| runtime.heap.character(letter).into()))
        })
    },
};

/// Raises an error. The first argument is its advice, and the rest spell its message.
pub static RAISE: Operation = Operation {
    name: "raise",
    arity: (2, usize::MAX),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let (help, message) = arguments.split_at(1);
        Err(Fault::with_help(joined(runtime, message)?, joined(runtime, help)?))
    },
};

fn ask(
    runtime: &mut Runtime,
    prompt: Value,
    wanted: &str,
    parse: impl FnOnce(&mut Runtime, &str) -> Result<Option<Value>>,
) -> Result<Value> {
    let prompt = joined(runtime, &[prompt])?;
    io::write(runtime, &prompt)?;
    let line = io::read_line(runtime)?;
    let unfit = |found: &str| Fault::error(format!("expected {wanted}, but found {found}"));
    let line = line.ok_or_else(|| unfit("the end of input"))?;
    parse(runtime, &line)?.ok_or_else(|| digits::blame_signs(unfit(&format::excerpt(&line)), &line))
}

fn joined(runtime: &Runtime, parts: &[Value]) -> Result<String> {
    let show = |&part: &Value| match format::number(part) {
        Some(number) => Ok(number),
        None => format::to_string(&runtime.heap, part, &Style::BRACKETS),
    };
    parts.iter().map(show).collect()
}
