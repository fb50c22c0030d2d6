//! The languages that reach the web: they stand in HTML pages, and translate to JavaScript.

use std::path::Path;

use super::{Context, FrontEnd, Parsed, tree, virth};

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
}

impl FrontEnd {
    /// What this language has for the web, if anything.
    pub fn web(&self) -> Option<&'static Web> {
        std::ptr::eq(self, WEB.front_end).then_some(WEB)
    }
}

/// Whether a file's extension, in any case, is that of a web page.
pub fn is_page(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| ["html", "htm"].iter().any(|page| it.eq_ignore_ascii_case(page)))
}
