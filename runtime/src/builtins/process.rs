//! The running program itself: its arguments and its clock, its imports and its end.

use super::wrong_type;
use crate::{Effect, Evaluate, Fault, FaultKind, Operation, Result, Tag, TagSet, Value, View};

/// The seconds since a fixed moment.
pub static CLOCK: Operation = Operation {
    name: "clock",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Float]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| Ok(Value::float(runtime.world.clock())),
};

/// A new list of the words after the program's name.
pub static ARGUMENTS: Operation = Operation {
    name: "arguments",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| {
        let words = runtime.world.arguments();
        runtime.heap.receive(|heap| {
            let words = words.iter().map(|word| heap.text(word).map(Value::from));
            let words = words.collect::<Result<Vec<_>>>()?;
            Ok(heap.list(&words)?.into())
        })
    },
};

/// Ends the program with an exit code, which is 0 if none is given. A string is an error's message.
pub static EXIT: Operation = Operation {
    name: "exit",
    arity: (0, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |_, arguments| {
        let status = arguments.first().copied().unwrap_or(Value::NONE);
        Err(match status.view() {
            View::None => FaultKind::Exit(0).into(),
            // The system keeps only the low bits of a code.
            View::Int(code) => FaultKind::Exit(code as i32).into(),
            View::Text(message) => Fault::error(message.to_string()),
            _ => super::expected("an exit code or a message", status),
        })
    },
};

/// Has the engine run the file at a path, in the global scope.
pub static RUN_FILE: Operation = Operation {
    name: "run_file",
    arity: (1, 1),
    returns: TagSet::VALUE,
    effect: Effect::World,
    intrinsic: None,
    run: |_, arguments| match arguments[0].as_text() {
        Some(path) => Err(FaultKind::Evaluate(Evaluate::File(path.to_string())).into()),
        None => Err(wrong_type("run", "a string", arguments[0])),
    },
};
