//! A JIT-compiling runtime for five small languages: DVR, Virth, dpl, LineCode and Decimal script.
//!
//! An [`Engine`] runs scripts in one [`Language`]. It never prints and never exits the process:
//! output is captured, and every failure is an [`Error`]. By default it is a sandbox, in which
//! scripts reach no file and no command. A [`Builder`] changes that, and sets limits.
//!
//! ```
//! use dvr::{Engine, Value};
//!
//! let mut engine = Engine::new();
//! engine.run("fn fib(n) -> if n < 2 tn n el fib(n - 1) + fib(n - 2)")?;
//! assert_eq!(engine.call("fib", &[20.into()])?, Value::Int(6765));
//!
//! engine.run("pt(2^100)")?;
//! assert_eq!(engine.take_output(), "1267650600228229401496703205376\n");
//! # Ok::<(), dvr::Error>(())
//! ```

// Each layer has parts that only the command uses. A whole build finds what is really unused.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod check;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod front;
mod interp;
mod ir;
mod jit;
mod sampling;
mod source;
mod vm;
mod world;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command_line;
pub use engine::{Builder, Engine, Error, ErrorKind, Interrupter, Language, Mode, Place, Value};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
