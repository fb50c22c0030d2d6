//! The boundary between Rust and native code: the way in, the way out, and the calls back.
//!
//! Native code never calls the interpreter and never collects. When it cannot go on, *every* native
//! frame notes its state and returns [`UNFINISHED`], and the interpreter takes over all of them.
//! So whenever the interpreter runs, no native frame exists, and code can be replaced or freed.

mod code;
mod exits;
pub mod helpers;
mod isolated;
mod objects;

use std::cell::UnsafeCell;
use std::mem::{MaybeUninit, offset_of};

pub use code::{Code, Executable, Tables};
use dvr_runtime::{Fault, Value};
use exits::Unwound;
pub use exits::{Exit, FrameLayout, Reason, Taken, note_exit};
pub use isolated::{ChunkCode, Stop};
pub use objects::{Part, VirtualObject};

use crate::interp::Interpreter;
use crate::ir::FunctionId;

/// The tag of the result of a call that failed, or that the interpreter must finish.
pub const UNFINISHED: u64 = 0xff;
/// The most values that one call of the runtime can take.
pub const MAX_ARGUMENTS: usize = 4096;
/// The most words that one exit can save.
pub const MAX_SAVED: usize = 16384;

/// A value, or [`UNFINISHED`], in two registers.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Raw {
    tag: u64,
    bits: u64,
}

impl Raw {
    const UNFINISHED: Raw = Raw { tag: UNFINISHED, bits: 0 };

    /// # Safety
    /// Unless it is unfinished, the two parts must be those of one live value.
    unsafe fn value(self) -> Option<Value> {
        // SAFETY: the caller vouches for the parts.
        (self.tag != UNFINISHED).then(|| unsafe { self.finished() })
    }

    /// # Safety
    /// The two parts must be those of one live value.
    #[inline]
    unsafe fn finished(self) -> Value {
        debug_assert!((self.tag as usize) < dvr_runtime::Tag::ALL.len());
        // SAFETY: the caller vouches for the parts.
        unsafe {
            Value::from_parts(
                std::mem::transmute::<u8, dvr_runtime::Tag>(self.tag as u8),
                self.bits,
            )
        }
    }
}

impl From<Value> for Raw {
    #[inline]
    fn from(value: Value) -> Raw {
        Raw { tag: value.tag() as u64, bits: value.bits() }
    }
}

/// What native code shares with Rust. Its address is compiled in.
pub struct Context {
    /// Valid while native code runs.
    interpreter: *mut Interpreter,
    /// The operands of a helper that takes any number.
    arguments: [MaybeUninit<Value>; MAX_ARGUMENTS],
    /// What an exit saves. The first two words are the result of the call that it follows.
    saved: [MaybeUninit<u64>; MAX_SAVED],
    /// The checks left until one is forced to fail, in the mode that tests exits.
    fuse: i64,
    unwound: Unwound,
    /// The fault of an operation that cannot be run again to get it.
    fault: Option<Fault>,
    /// For each function with a generic version: its number of parameters, and that code's address.
    generic_code: Vec<Option<(usize, usize)>>,
    /// The function whose generic version a call found missing.
    pub missing_callee: Option<FunctionId>,
}

impl Context {
    pub const ARGUMENTS_OFFSET: usize = offset_of!(Context, arguments);
    pub const SAVED_OFFSET: usize = offset_of!(Context, saved);
    pub const FUSE_OFFSET: usize = offset_of!(Context, fuse);

    /// Sets all the code that calls by address can reach: each function, its number of parameters,
    /// and its generic version.
    pub fn set_generic_code<'a>(
        &mut self,
        all: impl Iterator<Item = (FunctionId, usize, &'a Code)>,
    ) {
        self.generic_code.clear();
        for (function, parameter_count, code) in all {
            self.generic_code.resize(self.generic_code.len().max(function.index() + 1), None);
            self.generic_code[function.index()] = Some((parameter_count, code.body.address));
        }
    }

    pub fn set_fuse(&mut self, checks: i64) {
        self.fuse = checks;
    }
}

/// How a run of native code ended.
pub enum Outcome {
    /// The function that was entered gave this value. Its frame is still the innermost.
    Returned(Value),
    /// The interpreter's frames now stand where native code stopped.
    Left(Taken),
}

// The signature of an entry stub: the room for calls, the registers, and the code to run.
dvr_platform::in_registers!(type Stub = fn(i64, *mut Value, usize) -> Raw);

/// Owns a [`Context`], which never moves.
pub struct Boundary(Box<UnsafeCell<Context>>);

impl Boundary {
    pub fn new() -> Boundary {
        // Made in place, so that only the pages in use are ever touched.
        let mut memory = Box::<UnsafeCell<Context>>::new_uninit();
        let context = memory.as_mut_ptr().cast::<Context>();
        // SAFETY: this writes every field but the two arrays, which may be uninitialised.
        unsafe {
            (&raw mut (*context).interpreter).write(std::ptr::null_mut());
            (&raw mut (*context).fuse).write(1);
            (&raw mut (*context).unwound).write(Unwound::default());
            (&raw mut (*context).fault).write(None);
            (&raw mut (*context).generic_code).write(Vec::new());
            (&raw mut (*context).missing_callee).write(None);
            Boundary(memory.assume_init())
        }
    }

    pub fn address(&self) -> usize {
        self.0.get().expose_provenance()
    }

    pub fn context(&mut self) -> &mut Context {
        self.0.get_mut()
    }

    /// Runs native code on the interpreter's innermost frame.
    ///
    /// # Safety
    /// The code must have been compiled for this boundary and this interpreter, be linked to live
    /// code throughout, and match the frame. All that it assumes must hold, and
    /// the native stack must have space for `room` nested calls.
    pub unsafe fn run(&mut self, interpreter: &mut Interpreter, code: &Code, room: i64) -> Outcome {
        let registers = interpreter.registers().as_mut_ptr();
        self.context().interpreter = interpreter;
        let (stub, code) =
            (code.entry_stub.as_deref().unwrap_or(&code.body).address, code.body.address);
        // SAFETY: the caller vouches for the code, which gives a live value or leaves by an exit.
        let result =
            unsafe { std::mem::transmute::<usize, Stub>(stub)(room, registers, code).value() };
        interpreter.interrupt.reach_safepoint();
        result.map_or_else(
            || Outcome::Left(self.context().restore_frames(interpreter)),
            Outcome::Returned,
        )
    }
}
