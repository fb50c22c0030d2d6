//! Virth's built-in functions. Each also has a definition of its name in `javascript/support.js`.
//!
//! They are not globals: a program may use their names for its own variables and functions, and
//! a name means the built-in only where it means nothing else.

use dvr_runtime::Operation;
use dvr_runtime::builtins::{doubles, lists, random};

use super::lexer::Keyword;
use crate::front::Description;

const fn builtin(
    name: &'static str,
    operation: &'static Operation,
    signature: &'static str,
    summary: &'static str,
) -> (Description, &'static Operation) {
    (Description { name, signature, summary }, operation)
}

static BUILTINS: [(Description, &Operation); 14] = [
    builtin(
        "input",
        &doubles::READ,
        "input(), input(question)",
        "the next line, as a number or as text",
    ),
    builtin("rnd", &random::RANDOM, "rnd()", "a random number that is at least 0 and below 1"),
    builtin("len", &lists::LEN, "len(x)", "the length of an array or a string"),
    builtin("sqrt", &doubles::SQRT, "sqrt(x)", "the square root"),
    builtin("floor", &doubles::FLOOR, "floor(x)", "the nearest whole number that is not above x"),
    builtin("ceil", &doubles::CEIL, "ceil(x)", "the nearest whole number that is not below x"),
    builtin("abs", &doubles::ABS, "abs(x)", "the magnitude"),
    builtin(
        "min",
        &doubles::MIN,
        "min(x, y, ...), min(a)",
        "the least of some numbers, or of an array",
    ),
    builtin(
        "max",
        &doubles::MAX,
        "max(x, y, ...), max(a)",
        "the greatest of some numbers, or of an array",
    ),
    builtin("sin", &doubles::SIN, "sin(x)", "the sine of an angle in radians"),
    builtin("cos", &doubles::COS, "cos(x)", "the cosine of an angle in radians"),
    builtin("tan", &doubles::TAN, "tan(x)", "the tangent of an angle in radians"),
    builtin("exp", &doubles::EXP, "exp(x)", "e to the power x"),
    builtin("log", &doubles::LOG, "log(x)", "the natural logarithm"),
];

/// The keywords, then the names of the built-ins but `input`, which is a keyword.
pub static PREDEFINED_NAMES: [&str; Keyword::SPELLINGS.len() + BUILTINS.len() - 1] = {
    let (mut names, keywords) = ([""; _], Keyword::SPELLINGS);
    let mut at = 0;
    while at < names.len() {
        names[at] = if at < keywords.len() {
            keywords[at]
        } else {
            BUILTINS[at - keywords.len() + 1].0.name
        };
        at += 1;
    }
    names
};

/// The built-in of this name.
pub fn find(name: &str) -> Option<(&'static str, &'static Operation)> {
    BUILTINS.iter().map(|(about, operation)| (about.name, *operation)).find(|found| found.0 == name)
}

pub fn describe(name: &str) -> Option<&'static Description> {
    BUILTINS.iter().map(|(about, _)| about).find(|about| about.name == name)
}
