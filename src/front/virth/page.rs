//! Virth in a web page: finding its blocks, and putting their translation in their place.
//!
//! The blocks of a page are one program. Spans count from the start of the page, so that errors
//! point at its own lines.

use std::ops::Range;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::lexer;
use crate::front::{Parsed, SyntaxError};

/// Opens the element that marks where a block stood, and so where its output goes.
const BLOCK_MARKER: &str = "<script data-virth-block>";
const SCRIPT_END: &str = "</script";

/// What Virth has in a page.
pub struct Page<'a> {
    text: &'a str,
    scripts: Vec<Script>,
    declares_utf8: bool,
}

struct Script {
    /// The whole element, with its tags.
    element: Range<usize>,
    /// Its Virth code. The element that loads Virth's original interpreter has none.
    code: Option<Range<usize>>,
}

impl<'a> Page<'a> {
    pub fn read(text: &'a str) -> Parsed<Page<'a>> {
        let mut page = Page { text, scripts: Vec::new(), declares_utf8: false };
        let mut position = 0;
        while let Some(script) = page.next_script(position)? {
            position = script.element.end;
            page.scripts.push(script);
        }
        if page.blocks().next().is_none() {
            return Err(SyntaxError::new("this page has no Virth in it", (0..0).into()).with_help(
                "put the program between `<script type=\"text/virth\">` and `</script>`",
            ));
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
        // The result is UTF-8 whatever the page was, and a browser trusts this mark above all else.
        if !self.declares_utf8 && !self.text.is_ascii() {
            out.push('\u{feff}');
        }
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
        out + &self.text[position..]
    }

    /// The first of Virth's scripts after a place that is outside every tag.
    fn next_script(&mut self, from: usize) -> Parsed<Option<Script>> {
        let mut emitter = DefaultEmitter::<usize>::new_with_span();
        emitter.naively_switch_states(true);
        let mut loader_start = None;
        for Ok(token) in Tokenizer::new_with_emitter(&self.text[from..], emitter) {
            match (token, loader_start) {
                (Token::StartTag(tag), _) if tag.name == b"meta" => {
                    let values = [attribute(&tag, "charset"), attribute(&tag, "content")];
                    self.declares_utf8 |=
                        values[0] == "utf-8" || values[1].contains("charset=utf-8");
                }
                (Token::StartTag(tag), _) if tag.name == b"script" => {
                    let opening = from + tag.span.start..from + tag.span.end;
                    let source = attribute(&tag, "src");
                    if attribute(&tag, "type").split(';').next() == Some("text/virth") {
                        return self.block(opening, &source).map(Some);
                    }
                    loader_start = is_loader(&source).then_some(opening.start);
                }
                (Token::EndTag(tag), Some(start)) => {
                    return Ok(Some(Script { element: start..from + tag.span.end, code: None }));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn block(&self, opening: Range<usize>, source: &str) -> Parsed<Script> {
        if !source.is_empty() {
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

/// An attribute's value, trimmed and in lower case. It is empty if the tag lacks it.
fn attribute(tag: &StartTag<usize>, name: &str) -> String {
    let value = tag.attributes.get(name.as_bytes());
    value.map_or_else(String::new, |value| String::from_utf8_lossy(value).trim().to_lowercase())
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
