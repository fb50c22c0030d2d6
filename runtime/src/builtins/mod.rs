//! The operations that have no instruction of their own, in files by topic.
//!
//! To add a built-in, write one [`Operation`](crate::Operation) here, and give it its name in the
//! table of the front end that wants it.

pub mod commands;
pub mod convert;
pub mod dicts;
pub mod doubles;
pub mod files;
pub mod integers;
pub mod io;
pub mod labels;
pub mod lists;
pub mod math;
pub mod ordering;
pub mod pictures;
pub mod plain_io;
pub mod process;
pub mod random;
pub mod sequences;
pub mod stacks;
pub mod strings;
pub mod text;
pub mod typed;
pub mod words;

pub use crate::fault::check_arity;
use crate::heap::{List, Text};
use crate::{Fault, Gc, Result, Value};

/// The error for an argument of the wrong type, as in "expected *a list*, but found a float".
#[cold]
pub fn expected(wanted: &str, found: Value) -> Fault {
    Fault::expected(wanted, found.tag())
}

/// The error for a call of something that is no function.
#[cold]
pub fn not_callable(callee: Value) -> Fault {
    Fault::error(format!("cannot call {}", callee.noun()))
}

/// As [`expected`], for a function whose name is the same wherever it is offered.
#[cold]
pub fn wrong_type(name: &str, wanted: &str, found: Value) -> Fault {
    let message = format!("`{name}` takes {wanted}, but was given {}", found.tag().noun());
    match crate::format::unassigned_name(
        &[found],
        if wanted.starts_with("a list") { "[]" } else { "0" },
    ) {
        Some(help) => Fault::with_help(message, help),
        None => Fault::error(message),
    }
}

/// An argument of the function `name` that must be a list.
#[inline]
fn list(name: &str, value: Value) -> Result<Gc<List>> {
    value.as_list().ok_or_else(|| wrong_type(name, "a list", value))
}

/// An argument of the function `name` that must be a string.
#[inline]
fn string(name: &str, value: Value) -> Result<Gc<Text>> {
    value.as_text().ok_or_else(|| wrong_type(name, "a string", value))
}
