//! Running a string: as a shell command, as Python, or as more of the program.

use super::expected;
use crate::world::Runner;
use crate::{Effect, Evaluate, Fault, FaultKind, Operation, Result, Runtime, Tag, TagSet, Value};

/// Runs a command in the system's shell, and gives its exit code.
pub static RUN_SHELL: Operation = Operation {
    name: "run_shell",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| command(runtime, Runner::Shell, arguments[0]),
};

/// Runs code in Python, and gives its exit code.
pub static RUN_PYTHON: Operation = Operation {
    name: "run_python",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| command(runtime, Runner::Python, arguments[0]),
};

/// Has the engine run a string as code, in the global scope.
pub static RUN_TEXT: Operation = Operation {
    name: "run_text",
    arity: (1, 1),
    returns: TagSet::VALUE,
    effect: Effect::World,
    intrinsic: None,
    run: |_, arguments| Err(FaultKind::Evaluate(Evaluate::Text(code(arguments[0])?)).into()),
};

fn command(runtime: &mut Runtime, runner: Runner, text: Value) -> Result<Value> {
    let action = match runner {
        Runner::Shell => "run the shell",
        Runner::Python => "run Python",
    };
    let status = runtime.world.command(runner, &code(text)?);
    status.map(|status| Value::int(status.into())).map_err(|error| Fault::io(action, &error))
}

fn code(value: Value) -> Result<String> {
    value.as_text().map(|text| text.to_string()).ok_or_else(|| expected("a string to run", value))
}
