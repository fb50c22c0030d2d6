//! Spells a [program](crate::program) in each language.
//!
//! The five texts need not mean the same: each is compared only with itself, in other modes.

mod infix;
mod labels;
mod lisp;

pub use infix::{decimal, dvr, virth};
pub use labels::linecode;
pub use lisp::dpl;

/// A number's digits, with a point and with no sign or exponent.
fn plain_digits(number: f64) -> String {
    let digits = number.abs().to_string();
    if digits.contains('.') { digits } else { digits + ".0" }
}

/// Puts a definition before a program if the program holds the text that calls it.
fn with_definitions(program: String, definitions: &[(&str, &str)]) -> String {
    let used = definitions.iter().filter(|(call, _)| program.contains(call));
    used.flat_map(|(_, definition)| [definition, "\n"]).chain([program.as_str()]).collect()
}

fn indent(lines: &str) -> String {
    lines.lines().flat_map(|line| ["    ", line, "\n"]).collect()
}
