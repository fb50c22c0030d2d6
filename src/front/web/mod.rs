//! The languages that reach the web: they stand in HTML pages, and translate to JavaScript.

mod charset;
pub(super) mod markup;

use std::path::Path;

pub use charset::declared_encoding;

use super::{Context, FrontEnd, Parsed, tree, virth};
use crate::source::Source;

/// The language of a page, and the only one with a translator.
pub static WEB: &Web = &virth::WEB;

/// What such a language has besides its [`FrontEnd`].
pub struct Web {
    pub front_end: &'static FrontEnd,
    /// As [`FrontEnd::parse`], for the blocks of a page.
    pub parse_page: fn(&str, &Context) -> Parsed<tree::Expr>,
    /// A program as JavaScript that stands alone.
    pub translate: fn(&str, &Context) -> Parsed<String>,
    /// A page with its blocks as JavaScript.
    pub translate_page: fn(&str, &Context) -> Parsed<String>,
    /// The advice for an error in a file whose name is that of a dialect which dvr does not run.
    pub advise_on_dialect: fn(&str) -> Option<&'static str>,
}

impl FrontEnd {
    /// What this language has for the web, if anything.
    pub fn web(&self) -> Option<&'static Web> {
        std::ptr::eq(self, WEB.front_end).then_some(WEB)
    }

    /// Parses a program, or the blocks of a page if the source is named like one.
    pub fn parse_source(&self, source: &Source, context: &Context) -> Parsed<tree::Expr> {
        let web = self.web().filter(|_| is_page(&source.name));
        web.map_or(self.parse, |web| web.parse_page)(&source.text, context)
    }
}

impl Web {
    /// Translates a program, or a page if the source is named like one.
    pub fn translate_source(&self, source: &Source, context: &Context) -> Parsed<String> {
        let translate = if is_page(&source.name) { self.translate_page } else { self.translate };
        translate(&source.text, context)
    }
}

/// Whether a file's extension, in any case, is that of a web page.
pub fn is_page(path: impl AsRef<Path>) -> bool {
    path.as_ref()
        .extension()
        .is_some_and(|it| ["html", "htm"].iter().any(|page| it.eq_ignore_ascii_case(page)))
}
