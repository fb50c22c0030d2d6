//! The front ends: all that knows a language.
//!
//! Each language is a folder that parses source into the shared [`tree`], and one line in
//! [`FRONT_ENDS`]. Name resolution and building the IR happen once, in [`lower`].

mod build;
mod decimal;
mod dpl;
mod dvr;
mod layout;
mod linecode;
pub mod lower;
pub mod scope;
pub mod symbols;
mod syntax_error;
mod tokens;
pub mod tree;
mod typos;
mod virth;
pub mod web;

use std::ops::Range;

use dvr_runtime::format::Style;
use dvr_runtime::{Model, Operation};
pub use syntax_error::{Nesting, Parsed, SyntaxError, check_nesting};

/// Every language. The first is the one for a file with an unknown extension.
pub static FRONT_ENDS: &[&FrontEnd] = &[
    &dvr::FRONT_END,
    &virth::FRONT_END,
    &dpl::FRONT_END,
    &linecode::FRONT_END,
    &decimal::FRONT_END,
];

/// All that the rest of the program knows about a language.
pub struct FrontEnd {
    /// Its name after `--lang`.
    pub name: &'static str,
    /// Its name in a sentence.
    pub title: &'static str,
    /// The extensions of its files, in lower case.
    pub extensions: &'static [&'static str],
    /// What its operators mean.
    pub model: Model,
    /// Whether reading a local that is not assigned yet reads the outer variable of that name.
    pub reads_fall_outward: bool,
    /// The globals that hold a built-in function until a program assigns them.
    pub builtins: &'static [(&'static str, &'static Operation)],
    /// What the prompt tells about the built-in function of a name.
    pub describe: fn(&str) -> Option<&'static Description>,
    /// Its reserved words and other predefined names, for completion and suggestions.
    pub keywords: &'static [&'static str],
    /// How the prompt shows a value.
    pub style: Style,
    /// Parses a whole source, and decides its functions' locals. The expression's value is the
    /// program's: "no value" unless the context wants one.
    pub parse: fn(&str, &Context) -> Parsed<tree::Expr>,
    /// The parts of a source that the prompt colours, in order. It takes any text.
    pub highlight: fn(&str) -> Highlights,
    /// Its formatter, if it has one.
    pub format: Option<Format>,
    /// The advice for an undefined name that is a habit from another language, such as `print`.
    pub advise: fn(&str) -> Option<&'static str>,
}

/// Gives a program with tidy indentation and spaces, and the same lines and tokens.
pub type Format = fn(&str) -> Parsed<String>;

/// A built-in function, as the user is told about it.
pub struct Description {
    pub name: &'static str,
    /// The ways to call it.
    pub signature: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
}

/// What a parser may know besides its source.
pub struct Context<'a> {
    /// Why the source is run.
    pub purpose: Purpose,
    /// Whether an earlier program, or the host, has assigned a global.
    pub is_global: &'a dyn Fn(&str) -> bool,
}

/// Why a source is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// For its effects alone, as a file is.
    Program,
    /// For its effects, and for the value of its last statement, which a host receives.
    Value,
    /// As an entry at the prompt, which shows the program's value unless that is "no value".
    Prompt,
}

/// Ranges of bytes in a source, and what each is.
pub type Highlights = Vec<(Range<usize>, Highlight)>;

/// What a part of the source is, for its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    Number,
    Text,
    Comment,
}
