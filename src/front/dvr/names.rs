//! The names that DVR reserves, and the rules for those that a program defines.

use super::habits;
use super::library::BUILTINS;
use crate::front::tree::Literal;
use crate::front::{Parsed, SyntaxError, typos};
use crate::source::Span;

/// Lists the reserved names once, for completion and for the advice on each in the wrong case.
macro_rules! reserved {
    (keywords: $($keyword:literal)*; predefined: $($name:literal)*) => {
        /// The keywords, and the predefined names that no program can bind.
        pub static RESERVED: &[&str] = &[$($keyword,)* $($name,)*];

        static CASE_ADVICE: &[&str] = &[
            $(concat!("keywords are lower case: write `", $keyword, "`"),)*
            $(concat!("upper and lower case differ: write `", $name, "`"),)*
        ];
    };
}

reserved! {
    keywords: "va" "co" "ad" "or" "nt" "if" "tn" "ef" "el" "fr" "to" "sp" "wl" "fn" "end" "ret"
        "con" "brk";
    predefined: "None" "TRUE" "FALSE" "pi" "pt" "ptr" "inp" "inpi" "clr" "cls" "IS_NUM" "IS_STR"
        "IS_LT" "IS_FN" "pop" "extend" "len" "run"
}

/// The rule that every name follows.
pub const SPELLING_RULE: &str = "a variable's name is all lower case (`[a-z][a-z0-9_]*`), \
    and a constant's is all upper case (`[A-Z][A-Z0-9_]*`)";

/// What a name is bound as.
#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Variable,
    Constant,
}

/// The value of a name that no program can bind.
pub fn predefined(name: &str) -> Option<Literal> {
    Some(match name {
        "None" => Literal::None,
        "TRUE" => Literal::Int(1),
        "FALSE" => Literal::Int(0),
        "pi" => Literal::Float(std::f64::consts::PI),
        _ if !RESERVED.contains(&name) => return None,
        _ => {
            let (name, operation) = BUILTINS.iter().find(|(fixed, _)| *fixed == name)?;
            Literal::Builtin(name, operation)
        }
    })
}

/// The advice for a word that is a reserved name but for its case.
pub fn advise_on_case(word: &str) -> Option<&'static str> {
    let at = RESERVED.iter().position(|name| name.eq_ignore_ascii_case(word) && *name != word)?;
    Some(CASE_ADVICE[at])
}

/// Says whether a name is a variable's or a constant's, and fails if it is neither.
pub fn check_spelling(name: &str, span: Span) -> Parsed<Binding> {
    let has_upper = name.bytes().any(|byte| byte.is_ascii_uppercase());
    let problem = if name.starts_with('_') {
        "starts with `_`"
    } else if has_upper && name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        "mixes upper and lower case"
    } else {
        return Ok(if has_upper { Binding::Constant } else { Binding::Variable });
    };
    let help = match habits::advise(name) {
        Some(advice) => format!("{advice}\n{SPELLING_RULE}"),
        None => SPELLING_RULE.to_owned(),
    };
    Err(SyntaxError::new(format!("the name {} {problem}", typos::quote(name)), span)
        .with_help(help))
}

/// Fails unless a program may bind a name in this way.
pub fn check_binding(name: &str, binding: Binding, span: Span) -> Parsed<()> {
    let shown = || typos::quote(name);
    if predefined(name).is_some() {
        let message = format!("{} is built in, and cannot be given another value", shown());
        return Err(SyntaxError::new(message, span).with_help("choose another name"));
    }
    let (message, help) = match (check_spelling(name, span)?, binding) {
        (Binding::Constant, Binding::Variable) => (
            format!("{} is a constant's name, which only `co` can set, and only once", shown()),
            "the name of a variable, a function or a parameter is lower case",
        ),
        (Binding::Variable, Binding::Constant) => (
            format!("{} is a variable's name, but `co` sets a constant", shown()),
            "a constant's name is upper case",
        ),
        _ => return Ok(()),
    };
    Err(SyntaxError::new(message, span).with_help(help))
}

pub fn keyword_as_name(keyword: &str, span: Span) -> Box<SyntaxError> {
    SyntaxError::new(format!("`{keyword}` is a keyword, and cannot be a name"), span)
        .with_help("choose another name")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front::dvr::token::Token;
    use crate::front::tokens::Tokens;

    #[test]
    fn the_reserved_names_agree_with_the_lexer_and_the_table() {
        for name in RESERVED {
            let is_keyword = Tokens::<Token>::new(name).peek().is_keyword();
            assert_ne!(is_keyword, predefined(name).is_some(), "{name}");
        }
    }
}
