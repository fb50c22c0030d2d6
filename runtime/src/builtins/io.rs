//! The program's output and its input.

use super::convert::parse_integer;
use crate::format::{self, Style};
use crate::{Effect, Fault, Operation, Result, Runtime, Tag, TagSet, Value};

const NONE: TagSet = TagSet::of(&[Tag::None]);

/// Prints values in [`Style::FLAT`] with spaces between them, and ends the line.
pub static PRINT_FLAT: Operation = Operation {
    name: "print_flat",
    arity: (0, usize::MAX),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| print_flat(runtime, arguments, "\n"),
};

/// As [`PRINT_FLAT`], with no line end.
pub static WRITE_FLAT: Operation = Operation {
    name: "write_flat",
    arity: (1, usize::MAX),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| print_flat(runtime, arguments, ""),
};

/// 1 if no line of input is left, else 0.
pub static IS_AT_END: Operation = Operation {
    name: "is_at_end",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| {
        let has_line =
            runtime.world.has_line().map_err(|error| Fault::io("read the input", &error))?;
        Ok(Value::int((!has_line).into()))
    },
};

/// The next line of input, without its end, after any question. It is an error if there is none.
pub static READ_LINE: Operation = Operation {
    name: "read_line",
    arity: (0, 1),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, question| {
        let line = answer(runtime, question)?;
        Ok(runtime.heap.receive(|heap| heap.text(&line))?.into())
    },
};

/// Reads lines until one spells an integer, and complains of each that does not.
pub static READ_INTEGER: Operation = Operation {
    name: "read_integer",
    arity: (0, 1),
    returns: TagSet::INTEGER,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, question| loop {
        let line = answer(runtime, question)?;
        match parse_integer(&line)? {
            Some(number) => return runtime.heap.integer(number),
            None => {
                let line = format::printable(&line);
                write(runtime, &format!("'{line}' must be an integer. Try again!\n"))?;
            }
        }
    },
};

/// Clears the screen, if the output is a terminal.
pub static CLEAR_SCREEN: Operation = Operation {
    name: "clear_screen",
    arity: (0, 0),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| {
        const HOME_AND_ERASE: &str = "\x1b[H\x1b[2J";
        if runtime.world.output_is_terminal() {
            write(runtime, HOME_AND_ERASE)?;
            runtime.world.flush().map_err(|error| Fault::io("write the output", &error))?;
        }
        Ok(Value::NONE)
    },
};

/// Writes text to the program's output.
pub fn write(runtime: &mut Runtime, text: &str) -> Result<()> {
    runtime.world.write(text).map_err(|error| Fault::io("write the output", &error))
}

/// Prints a value and a line end, and gives "no value".
pub fn print_line(runtime: &mut Runtime, value: Value, style: &Style) -> Result<Value> {
    let mut line = String::with_capacity(64);
    format::write(&mut line, &runtime.heap, value, style)?;
    line.push('\n');
    write(runtime, &line).map(|()| Value::NONE)
}

/// The next line of input, or `None` at its end.
pub fn read_line(runtime: &mut Runtime) -> Result<Option<String>> {
    runtime.world.read_line().map_err(|error| Fault::io("read the input", &error))
}

fn print_flat(runtime: &mut Runtime, values: &[Value], end: &str) -> Result<Value> {
    let mut line = String::with_capacity(64);
    for (index, &value) in values.iter().enumerate() {
        line.extend((index > 0).then_some(' '));
        format::write(&mut line, &runtime.heap, value, &Style::FLAT)?;
    }
    line.push_str(end);
    write(runtime, &line).map(|()| Value::NONE)
}

fn answer(runtime: &mut Runtime, question: &[Value]) -> Result<String> {
    if !question.is_empty() {
        print_flat(runtime, question, "")?;
    }
    read_line(runtime)?.ok_or_else(|| Fault::error("cannot read past the end of input"))
}
