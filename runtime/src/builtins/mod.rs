//! The operations that have no instruction of their own, in files by topic.
//!
//! To add a built-in, write one [`Operation`](crate::Operation) here, and give it its name in the
//! table of the front end that wants it.

pub mod commands;
pub mod convert;
pub mod doubles;
pub mod files;
pub mod io;
pub mod labels;
pub mod lists;
pub mod math;
pub mod plain_io;
pub mod process;
pub mod stacks;
pub mod text;
pub mod typed;
pub mod words;

pub use crate::fault::check_arity;
use crate::{Fault, Value};

/// The error for an argument of the wrong type, as in "expected *a list*, but found a float".
#[cold]
pub fn expected(wanted: &str, found: Value) -> Fault {
    Fault::expected(wanted, found.tag())
}

/// As [`expected`], for a function whose name is the same wherever it is offered.
#[cold]
pub fn wrong_type(name: &str, wanted: &str, found: Value) -> Fault {
    Fault::error(format!("`{name}` takes {wanted}, but was given {}", found.tag().noun()))
}
