//! Virth in a web page: finding its blocks, and putting their translation in their place.
//!
//! The blocks of a page are one program. Spans count from the start of the page, so that errors
//! point at its own lines.

use std::ops::Range;

use encoding_rs::UTF_8;

use super::{lexer, wirth};
use crate::front::web::declared_encoding;
use crate::front::web::markup::{Tag, Tags};
use crate::front::{Parsed, SyntaxError};

/// Opens the element that marks where a block stood, and so where its output goes.
const BLOCK_MARKER: &str = "<script data-virth-block>";
const SCRIPT_END: &str = "</script";
/// How far into a page a browser is sure to look for its encoding.
const DECLARATION_BYTES: usize = 1024;

/// What Virth has in a page.
pub struct Page<'a> {
    text: &'a str,
    scripts: Vec<Script>,
}

struct Script {
    /// The whole element, with its tags.
    element: Range<usize>,
    /// Its Virth code. The element that loads Virth's original interpreter has none.
    code: Option<Range<usize>>,
}

impl<'a> Page<'a> {
    pub fn read(text: &'a str) -> Parsed<Page<'a>> {
        let mut page = Page { text, scripts: Vec::new() };
        let (mut tags, mut first_of_wirth) = (Tags::new(text.as_bytes()), None);
        while let Some(tag) = tags.find(|tag| tag.is("script") && !tag.is_inert) {
            match tag.attribute("type").split(';').next().map(str::trim_end) {
                Some("text/virth") => {
                    let script = page.block(&tag)?;
                    tags.skip_script_to(script.element.end);
                    page.scripts.push(script);
                }
                Some("text/wirth") => _ = first_of_wirth.get_or_insert(tag.span),
                _ if is_loader(&tag.attribute("src")) => {
                    let loader = |end| Script { element: tag.span.start..end, code: None };
                    page.scripts.extend(tags.skip_script().map(loader));
                }
                _ => {}
            }
        }
        if page.blocks().next().is_none() {
            return Err(no_virth(text, first_of_wirth));
        }
        Ok(page)
    }

    /// Where each block's code is.
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.scripts.iter().filter_map(|script| script.code.clone())
    }

    /// The page with JavaScript for all its blocks in the place of the last one.
    pub fn with_translation(&self, javascript: &str) -> String {
        let mut out = String::new();
        let last_block = self.blocks().last();
        let mut position = 0;
        for Script { element, code } in &self.scripts {
            out.push_str(&self.text[position..element.start]);
            position = element.end;
            if code.is_some() {
                out.push_str(BLOCK_MARKER);
                if *code == last_block {
                    out.extend(["\n", javascript]);
                }
                out.push_str("</script>");
            }
        }
        out.push_str(&self.text[position..]);
        // The result is UTF-8 whatever the page was, and a browser trusts this mark above all else.
        let start = &out.as_bytes()[..out.len().min(DECLARATION_BYTES)];
        if !out.is_ascii() && declared_encoding(start) != Some(UTF_8) {
            out.insert(0, '\u{feff}');
        }
        out
    }

    fn block(&self, tag: &Tag) -> Parsed<Script> {
        let opening = tag.span.clone();
        if !tag.attribute("src").is_empty() {
            return Err(SyntaxError::new("a Virth block cannot load a file", opening.into())
                .with_help("remove `src`, and put the program between the tags"));
        }
        let ends = self
            .end_of_code(opening.end)
            .and_then(|code_end| Some((code_end, code_end + self.text[code_end..].find('>')? + 1)));
        let Some((code_end, end)) = ends else {
            return Err(SyntaxError::new("this block has no end tag", opening.into())
                .with_help("end it with `</script>`"));
        };
        Ok(Script { element: opening.start..end, code: Some(opening.end..code_end) })
    }

    /// Where the first end tag starts that is not inside one of Virth's strings.
    fn end_of_code(&self, start: usize) -> Option<usize> {
        let rest = &self.text[start..];
        let mut tokens = lexer::scan(rest).peekable();
        let end = rest.match_indices("</").map(|(at, _)| at).find(|&at| {
            while tokens.next_if(|(_, span)| span.end <= at).is_some() {}
            is_script_end(&rest[at..]) && !matches!(tokens.peek(), Some((lexer::Token::Text, _)))
        });
        end.map(|end| start + end)
    }
}

/// The error for a page with no block to run. It points at what was probably meant as one.
fn no_virth(text: &str, first_of_wirth: Option<Range<usize>>) -> Box<SyntaxError> {
    const TYPE: &str = "text/virth";
    let (span, help) = match (first_of_wirth, text.to_ascii_lowercase().find(TYPE)) {
        (Some(tag), _) => (tag, wirth::FOR_BLOCK),
        (_, Some(start)) => (
            start..start + TYPE.len(),
            "as in a browser, a `<script>` does not run inside a comment, `<template>`, \
             `<noscript>`, `<noframes>` or the like",
        ),
        _ => (0..0, "put the program between `<script type=\"text/virth\">` and `</script>`"),
    };
    SyntaxError::new("this page has no Virth in it", span.into()).with_help(help)
}

/// Whether an address is that of Virth's `web.js`: in a folder of Virth's, or beside the page.
fn is_loader(address: &str) -> bool {
    let path = address.split(['?', '#']).next().unwrap_or(address);
    let (folder, file) = path.rsplit_once('/').unwrap_or((".", path));
    let is_virths = |part: &str| part == "virth" || part.starts_with("virth@");
    file == "web.js" && (folder == "." || folder.rsplit('/').next().is_some_and(is_virths))
}

fn is_script_end(text: &str) -> bool {
    text.split_at_checked(SCRIPT_END.len()).is_some_and(|(name, rest)| {
        name.eq_ignore_ascii_case(SCRIPT_END)
            && rest
                .starts_with(|next: char| next.is_ascii_whitespace() || next == '>' || next == '/')
    })
}
