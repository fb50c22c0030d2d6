//! A JIT-compiling runtime for five small languages.

mod front;
mod source;
