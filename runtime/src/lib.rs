//! The values, heap and operations that both tiers of `dvr` share.
//!
//! **This crate is internal to `dvr`.** It has no stable API, and `dvr` pins its exact version.
//!
//! Each operation's meaning is written here once. The interpreter calls it; native code inlines
//! its common case and comes here for the rest. Nothing here knows a language: where languages
//! disagree, an operation takes a [`Model`] or an [`Indexing`] that names the meaning.

pub mod arith;
pub mod builtins;
pub mod compare;
mod fault;
pub mod format;
pub mod heap;
pub mod index;
mod model;
mod operation;
mod value;
pub mod world;

pub use fault::{Evaluate, Fault, FaultKind, Result};
pub use heap::{Gc, Heap};
pub use model::{Arith, Compare, Indexing, Model};
pub use operation::{Effect, Intrinsic, Operation, Rounding, Runtime};
pub use value::{Tag, TagSet, Value, View};
