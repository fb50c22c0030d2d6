//! The operations that have no instruction of their own, in files by topic.
//!
//! To add a built-in, write one [`Operation`](crate::Operation) here, and give it its name in the
//! table of the front end that wants it.

pub mod commands;
pub mod convert;
pub mod digits;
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

use crate::{Fault, Result, Value};

/// Fails unless a call of the function `name` has a number of arguments within `arity`.
#[inline]
pub fn check_arity(name: &str, arity: (usize, usize), given: usize) -> Result<()> {
    if (arity.0..=arity.1).contains(&given) { Ok(()) } else { Err(wrong_arity(name, arity, given)) }
}

#[cold]
fn wrong_arity(name: &str, (least, most): (usize, usize), given: usize) -> Fault {
    let wanted = match (least, most) {
        (0, 0) => "no arguments".to_owned(),
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{least} arguments"),
        (_, usize::MAX) => format!("{least} or more arguments"),
        _ if least + 1 == most => format!("{least} or {most} arguments"),
        _ => format!("{least} to {most} arguments"),
    };
    Fault::error(format!("`{name}` takes {wanted}, but was given {given}"))
}

/// The error for an argument of the wrong type, as in "expected *a list*, but found a float".
#[cold]
pub fn expected(wanted: &str, found: Value) -> Fault {
    Fault::error(format!("expected {wanted}, but found {}", found.tag().noun()))
}

/// As [`expected`], for a function whose name is the same wherever it is offered.
#[cold]
pub fn wrong_type(name: &str, wanted: &str, found: Value) -> Fault {
    Fault::error(format!("`{name}` takes {wanted}, but was given {}", found.tag().noun()))
}
