//! The JIT.

use dvr_runtime::{Result, Value};

use crate::interp::Interpreter;

/// How the JIT decides what to compile.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The calls of a function, or passes of a loop, before it is compiled.
    pub threshold: u32,
    /// For tests: makes guards fail that would have held.
    pub fail_guards: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { threshold: 200, fail_guards: false }
    }
}

pub struct Jit {
    options: Options,
}

impl Jit {
    pub fn new(options: Options) -> Jit {
        Jit { options }
    }

    /// Goes on from an entry point. Gives the result if that ended the outermost call.
    pub fn enter(&mut self, interpreter: &mut Interpreter) -> Result<Option<Value>> {
        interpreter.stop_pausing_at(interpreter.site());
        interpreter.step()
    }
}
