//! Virth: a structured language for teaching, with JavaScript's numbers.
//!
//! [`parser`] builds Virth's own tree, [`ast`]. From that, [`desugar`] makes the shared tree and
//! [`javascript`] a translation. [`page`] finds the blocks of a program that stands in a web page.

mod advice;
mod ast;
mod desugar;
mod javascript;
mod lexer;
mod library;
mod page;
mod parser;
mod spacing;
mod wirth;

use std::iter::once;

use dvr_runtime::Model;
use dvr_runtime::format::Style;
use javascript::Setting;
use page::Page;

use super::web::Web;
use super::{Context, FrontEnd, Parsed, tokens, tree};

pub static FRONT_END: FrontEnd = FrontEnd {
    name: "virth",
    title: "Virth",
    extensions: &["virth"],
    model: Model::Double,
    reads_fall_outward: false,
    builtins: &[],
    describe: library::describe,
    keywords: &library::PREDEFINED_NAMES,
    style: Style::COMMAS,
    parse,
    highlight: tokens::highlight::<lexer::Token>,
    format: Some(spacing::format),
    advise: advice::for_word,
};

pub static WEB: Web = Web {
    front_end: &FRONT_END,
    parse_page,
    translate,
    translate_page,
    advise_on_dialect: wirth::advise_on_file,
};

fn parse(source: &str, context: &Context) -> Parsed<tree::Expr> {
    Ok(desugar::program(&parser::parse(source, once(0..source.len()), context)?, context))
}

fn parse_page(source: &str, context: &Context) -> Parsed<tree::Expr> {
    Ok(desugar::program(&parser::parse(source, Page::read(source)?.blocks(), context)?, context))
}

fn translate(source: &str, context: &Context) -> Parsed<String> {
    let program = parser::parse(source, once(0..source.len()), context)?;
    Ok(javascript::translate(source, &program, context, Setting::Alone))
}

fn translate_page(source: &str, context: &Context) -> Parsed<String> {
    let page = Page::read(source)?;
    let program = parser::parse(source, page.blocks(), context)?;
    Ok(page.with_translation(&javascript::translate(source, &program, context, Setting::Page)))
}
