//! A JIT-compiling runtime for five small languages.

mod front;
mod interp;
mod ir;
mod jit;
mod source;
mod vm;
