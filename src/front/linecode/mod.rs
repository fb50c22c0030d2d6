//! LineCode: a whole program on one line, with one character for each command and operation.
//!
//! [`syntax`] reads the line. [`commands`] and [`values`] turn it into the shared tree, checking
//! [`types`] as they go wherever those are known, and [`jumps`] does the same for labels.

mod commands;
mod jumps;
mod syntax;
mod types;
mod values;

use std::ops::Range;

use dvr_runtime::Model;
use dvr_runtime::format::Style;
use syntax::Reader;

use super::tree::Expr;
use super::{Context, FrontEnd, Highlight, Parsed, Purpose};
use crate::source::Source;

pub static FRONT_END: FrontEnd = FrontEnd {
    name: "linecode",
    title: "LineCode",
    extensions: &["linecode", "lcd"],
    model: Model::Exact,
    reads_fall_outward: false,
    builtins: &[],
    describe: |_| None,
    keywords: &[],
    style: Style::BRACKETS,
    parse,
    highlight,
    format: None,
    advise: |_| None,
};

fn parse(source: &str, context: &Context) -> Parsed<Expr> {
    let line = code_line(source);
    match Reader::new(source, line.clone()).commands() {
        Ok(commands) => Ok(commands::program(source, &commands, context)),
        // The language has no way to ask for a value, so a line that is just one is taken as that.
        Err(error) if context.purpose != Purpose::Program => {
            let value = Reader::new(source, line).only_value().ok_or(error)?;
            Ok(values::Variables::new(&[], context).value(&value).expr)
        }
        Err(error) => Err(error),
    }
}

/// Where the code is, without the spaces after it. Every other line is a comment.
fn code_line(source: &str) -> Range<usize> {
    let rest =
        source.strip_prefix(Source::BLANKED).map(|rest| rest.strip_prefix('\n').unwrap_or(rest));
    let start = source.len() - rest.unwrap_or(source).len();
    start..start + source[start..].lines().next().unwrap_or_default().trim_end().len()
}

fn highlight(source: &str) -> Vec<(Range<usize>, Highlight)> {
    let line = code_line(source);
    let mut parts = Reader::new(source, line.clone()).colours();
    parts.extend((line.end < source.len()).then_some((line.end..source.len(), Highlight::Comment)));
    parts
}
