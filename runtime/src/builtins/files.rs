//! Files: whole ones, and those that a program opens by name and then knows by an integer, their
//! handle.

use super::{expected, string};
use crate::format::{self, Style};
use crate::world::OpenMode;
use crate::{Effect, Fault, Operation, Result, Runtime, Tag, TagSet, Value, table};

/// The text of the file at a path.
pub static READ_FILE: Operation = Operation {
    name: "read_file",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| file_text(runtime, &string("read_file", arguments[0])?.to_str()),
};

/// Makes a string the whole of the file at a path.
pub static WRITE_FILE: Operation = Operation {
    name: "write_file",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let (path, text) =
            (string("write_file", arguments[0])?, string("write_file", arguments[1])?);
        let written = runtime.world.write_file(&path.to_str(), &text.to_str());
        written
            .map(|()| Value::NONE)
            .map_err(|error| Fault::file("write", &path.to_string(), &error))
    },
};

/// The columns of the table at a path, by their headers. A second argument is the decimal mark.
pub static READ_CSV: Operation = Operation {
    name: "read_csv",
    arity: (1, 2),
    returns: TagSet::of(&[Tag::Dict]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let mark = arguments.get(1).map(|&mark| decimal_mark(mark)).transpose()?;
        let path = string("read_csv", arguments[0])?.to_string();
        let text = read(runtime, &path)?;
        runtime.heap.receive(|heap| table::read(heap, &path, &text, mark))
    },
};

/// Opens the file at a path in the mode `"r"`, `"w"` or `"a"`, and gives its handle.
pub static OPEN: Operation = Operation {
    name: "open_file",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let path = arguments[0].as_text().ok_or_else(|| expected("a file's name", arguments[0]))?;
        let handle = runtime.world.open(&path.to_string(), open_mode(arguments[1])?);
        handle.map(Value::int).map_err(|error| Fault::file("open", &path.to_string(), &error))
    },
};

/// The rest of an open file.
pub static READ_REST: Operation = Operation {
    name: "read_rest",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let rest = runtime.world.read_rest(handle(arguments[0])?);
        let rest = rest.map_err(|error| Fault::io("read the file", &error))?;
        Ok(runtime.heap.receive(|heap| heap.text(&rest))?.into())
    },
};

/// Writes a value in [`Style::BRACES`] to an open file.
pub static WRITE_TO: Operation = Operation {
    name: "write_to",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let text = format::to_string(&runtime.heap, arguments[1], &Style::BRACES)?;
        let written = runtime.world.write_to(handle(arguments[0])?, &text);
        written.map(|()| Value::NONE).map_err(|error| Fault::io("write to the file", &error))
    },
};

/// Closes a file.
pub static CLOSE: Operation = Operation {
    name: "close_file",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let closed = runtime.world.close(handle(arguments[0])?);
        closed.map(|()| Value::NONE).map_err(|error| Fault::io("close the file", &error))
    },
};

/// The whole of a file, as a string in the heap.
pub(super) fn file_text(runtime: &mut Runtime, path: &str) -> Result<Value> {
    let text = read(runtime, path)?;
    Ok(runtime.heap.receive(|heap| heap.text(&text))?.into())
}

fn read(runtime: &mut Runtime, path: &str) -> Result<String> {
    runtime.world.read_file(path).map_err(|error| Fault::file("read", path, &error))
}

fn decimal_mark(value: Value) -> Result<table::Mark> {
    match value.as_text().as_ref().and_then(|mark| mark.as_ascii()) {
        Some(".") => Ok(table::Mark::Point),
        Some(",") => Ok(table::Mark::Comma),
        _ => Err(Fault::with_help(
            "the decimal mark is \".\" or \",\"",
            "what stands between the cells need not be named",
        )),
    }
}

fn handle(value: Value) -> Result<i64> {
    value.as_int().ok_or_else(|| expected("the code of an open file", value))
}

fn open_mode(value: Value) -> Result<OpenMode> {
    let mode = value.as_text().ok_or_else(|| expected("a mode such as \"r\"", value))?;
    match mode.as_ascii() {
        Some("r") => Ok(OpenMode::Read),
        Some("w") => Ok(OpenMode::Write),
        Some("a") => Ok(OpenMode::Append),
        _ => Err(Fault::with_help(
            format!("{} is not a mode to open a file in", format::excerpt(&mode.to_string())),
            "\"r\" reads, \"w\" writes from empty, and \"a\" writes at the end",
        )),
    }
}
