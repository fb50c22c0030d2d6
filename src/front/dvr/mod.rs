//! DVR: a small language of two-letter keywords, with Python's numbers.
//!
//! The parser is recursive descent, and builds the shared tree directly:
//!
//! | File | Job |
//! |---|---|
//! | `token` | the lexer |
//! | `parser` | the parser's state, line ends, brackets and nesting |
//! | `statement` | programs, blocks, `if`, the loops and `fn` |
//! | `assignment` | `=`, `+=` and its kin, `va` and `co` |
//! | `operator` | the operators, by precedence |
//! | `operand` | literals, names, calls and indexes |
//! | `names` | the reserved names, and the rules for a name |
//! | `library`, `help` | the built-ins, and what is told about them |
//! | `sorting` | the call of `sort` with a key |
//! | `habits` | advice for what other languages spell differently |
//! | `spacing` | what each token is to the formatter |
//! | `prompt` | what an entry at the prompt shows |

mod assignment;
mod habits;
mod help;
mod library;
mod names;
mod operand;
mod operator;
mod parser;
mod prompt;
mod sorting;
mod spacing;
mod statement;
mod token;

use std::ops::Range;

use dvr_runtime::Model;
use dvr_runtime::format::Style;

use super::tree::Expr;
use super::{Context, FrontEnd, Highlight, Highlights, Parsed, scope, tokens};

pub static FRONT_END: FrontEnd = FrontEnd {
    name: "dvr",
    title: "DVR",
    extensions: &["dvr", "txt"],
    model: Model::Exact,
    reads_fall_outward: true,
    builtins: library::BUILTINS,
    describe: library::describe,
    keywords: names::RESERVED,
    style: Style { quotes_text: true, ..Style::BRACKETS },
    parse,
    highlight,
    format: Some(spacing::format),
    advise: habits::advise,
};

fn parse(source: &str, context: &Context) -> Parsed<Expr> {
    let mut parser = parser::Parser::new(source, context.purpose);
    let mut program = parser.program().map_err(|error| parser.with_advice(error))?;
    scope::declare_by_assignment(&mut program);
    Ok(program)
}

/// `in` is a name, except after `fr` and its variable.
fn highlight(source: &str) -> Highlights {
    let mut parts = tokens::highlight::<token::Token>(source);
    let its_in = |(place, _): &(Range<usize>, Highlight)| {
        let variable = source[place.start..].strip_prefix("fr ")?.trim_start_matches(' ');
        let rest = variable.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let start = source.len() - rest.trim_start_matches(' ').len();
        source[start..].starts_with("in ").then_some((start..start + 2, Highlight::Keyword))
    };
    parts.extend(parts.iter().filter_map(its_in).collect::<Vec<_>>());
    parts.sort_by_key(|(place, _)| place.start);
    parts
}
