//! The values, heap and operations that both tiers of `dvr` share.
//!
//! **This crate is internal to `dvr`.** It has no stable API, and `dvr` pins its exact version.
//!
//! Each operation's meaning is written here once. The interpreter calls it; native code inlines
//! its common case and comes here for the rest. Nothing here knows a language: where languages
//! disagree, an operation takes a [`Model`] or an [`Indexing`] that names the meaning.
//!
//! The modules are layers, listed here from the lowest. Each uses only those of earlier rows, and
//! `tests/layers.rs` holds them to that.
//!
//! | Modules | What they hold |
//! |---|---|
//! | `model`, `tag`, [`picture`], [`random`], `bulk` | the names of operators and of types, what a picture shows, random numbers, and loops with wide vectors |
//! | [`float_sum`] | sums of floats in order, with wide vectors |
//! | [`world`] | the interface to the outside |
//! | `fault` | why an operation stopped |
//! | `number` | big integers and decimal fractions, apart from any heap |
//! | [`heap`] | values, the objects that they point at, and the collector |
//! | [`mod@format`] | values as text |
//! | `digits` | numbers typed in other digits than ASCII's |
//! | [`dict`] | the entries of dictionaries |
//! | [`index`], `table` | the elements of lists, strings and dictionaries; tables in text |
//! | [`arith`] | operators, comparisons and counting, under each model |
//! | [`builtins`] | the operations that have no instruction |

pub mod arith;
pub mod builtins;
mod bulk;
pub mod dict;
mod digits;
mod fault;
pub mod float_sum;
pub mod format;
pub mod heap;
pub mod index;
mod model;
mod number;
pub mod picture;
pub mod random;
mod table;
mod tag;
pub mod world;

pub use arith::compare;
pub use fault::{Evaluate, Fault, FaultKind, Result};
pub use heap::{Bitwise, Effect, Gc, Heap, Intrinsic, Operation, Rounding, Runtime, Value, View};
pub use model::{Arith, Compare, Indexing, Model};
pub use tag::{Tag, TagSet};
