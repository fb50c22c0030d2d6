//! Virth's built-in functions. Each also has a definition of its name in `javascript/support.js`.
//!
//! They are not globals: a program may use their names for its own variables and functions, and
//! a name means the built-in only where it means nothing else.

use dvr_runtime::Operation;
use dvr_runtime::builtins::{doubles, lists, random};

use super::lexer::Keyword;

const BUILTINS: [(&str, &Operation); 14] = [
    ("input", &doubles::READ),
    ("rnd", &random::RANDOM),
    ("len", &lists::LEN),
    ("sqrt", &doubles::SQRT),
    ("floor", &doubles::FLOOR),
    ("ceil", &doubles::CEIL),
    ("abs", &doubles::ABS),
    ("min", &doubles::MIN),
    ("max", &doubles::MAX),
    ("sin", &doubles::SIN),
    ("cos", &doubles::COS),
    ("tan", &doubles::TAN),
    ("exp", &doubles::EXP),
    ("log", &doubles::LOG),
];

/// The keywords, then the names of the built-ins but `input`, which is a keyword.
pub static PREDEFINED_NAMES: [&str; Keyword::SPELLINGS.len() + BUILTINS.len() - 1] = {
    let (mut names, keywords) = ([""; _], Keyword::SPELLINGS);
    let mut at = 0;
    while at < names.len() {
        names[at] =
            if at < keywords.len() { keywords[at] } else { BUILTINS[at - keywords.len() + 1].0 };
        at += 1;
    }
    names
};

/// The built-in of this name.
pub fn find(name: &str) -> Option<(&'static str, &'static Operation)> {
    BUILTINS.into_iter().find(|(builtin, _)| *builtin == name)
}
