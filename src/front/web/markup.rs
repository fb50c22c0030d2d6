//! The tags of a page, as a browser reads them.
//!
//! A tokenizer alone cannot tell a tag from text, nor a script that runs from one that does not:
//! both depend on the elements around it. A whole tree would lose the tags' places. So this keeps
//! only the open elements that matter: templates, SVG and MathML.

use std::ops::Range;

use html5gum::{DefaultEmitter, StartTag, State, StringReader, Token, Tokenizer};

/// How far out an end tag looks for its element. Browsers nest no deeper.
const DEEPEST: usize = 512;

/// The elements of SVG and MathML whose content is HTML again.
const HOLD_HTML: &str = "foreignobject desc title mi mo mn ms mtext";

/// The elements of HTML that end SVG or MathML that was left open.
const END_FOREIGN: &str = "b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 \
    h5 h6 head hr i img li listing menu meta nobr ol p pre ruby s small span strike strong sub sup \
    table tt u ul var";

/// A start tag.
pub struct Tag {
    tag: StartTag<usize>,
    /// Where it is in the page.
    pub span: Range<usize>,
    /// Whether a browser would not run a script here.
    pub is_inert: bool,
}

impl Tag {
    pub fn is(&self, name: &str) -> bool {
        *self.tag.name == name.as_bytes()
    }

    /// An attribute's value, trimmed and in lower case. It is empty if the tag lacks it.
    pub fn attribute(&self, name: &str) -> String {
        let value = self.tag.attributes.get(name.as_bytes());
        value.map_or_else(String::new, |value| String::from_utf8_lossy(value).trim().to_lowercase())
    }
}

/// The start tags of a page, in any encoding that keeps ASCII as it is.
pub struct Tags<'a> {
    page: &'a [u8],
    /// Where in the page the tokenizer started.
    offset: usize,
    tokenizer: Tokenizer<StringReader<'a>, DefaultEmitter<usize>>,
    open: Vec<Element>,
    is_in_raw_text: bool,
    layout: Layout,
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Undecided,
    Body,
    /// Frames take the place of the body, and a browser drops every script after them.
    Frames,
}

#[derive(Clone, Copy, PartialEq)]
enum Vocabulary {
    Html,
    Svg,
    MathMl,
}

struct Element {
    name: Vec<u8>,
    content: Vocabulary,
    is_in_template: bool,
}

impl<'a> Tags<'a> {
    pub fn new(page: &'a [u8]) -> Tags<'a> {
        let (tokenizer, open, layout) = (tokenize(page), Vec::new(), Layout::Undecided);
        Tags { page, offset: 0, tokenizer, open, is_in_raw_text: false, layout }
    }

    /// Goes on after the script that has just opened, which the caller says ends at `end`.
    pub fn skip_script_to(&mut self, end: usize) {
        (self.offset, self.tokenizer) = (end, tokenize(&self.page[end..]));
        self.close(b"script");
    }

    /// Goes on after the script that has just opened, and gives its end if it has one.
    pub fn skip_script(&mut self) -> Option<usize> {
        let end = self.tokenizer.find_map(|Ok(token)| match token {
            Token::EndTag(tag) => Some(tag.span.end),
            _ => None,
        });
        self.close(b"script");
        Some(self.offset + end?)
    }

    fn vocabulary(&self) -> Vocabulary {
        self.open.last().map_or(Vocabulary::Html, |element| element.content)
    }

    fn enter(&mut self, tag: StartTag<usize>) -> Tag {
        if self.vocabulary() != Vocabulary::Html && is_among(END_FOREIGN, &tag.name) {
            self.leave_foreign();
        }
        let around = self.vocabulary();
        let is_in_template = self.open.last().is_some_and(|element| element.is_in_template);
        let mut open = |content, is_in_template| {
            self.open.push(Element { name: tag.name.to_vec(), content, is_in_template });
        };
        match (around, &tag.name[..]) {
            (Vocabulary::Html, b"template") => open(Vocabulary::Html, true),
            (Vocabulary::Html, b"svg" | b"math") if tag.self_closing => {}
            (Vocabulary::Html, b"svg") => open(Vocabulary::Svg, is_in_template),
            (Vocabulary::Html, b"math") => open(Vocabulary::MathMl, is_in_template),
            (Vocabulary::Html, b"body") => self.decide(Layout::Body),
            (Vocabulary::Html, b"frameset") => self.decide(Layout::Frames),
            (Vocabulary::Html, name) => {
                if let Some(state) = raw_text_state(name) {
                    self.tokenizer.set_state(state);
                    self.is_in_raw_text = true;
                }
            }
            _ if tag.self_closing => {}
            (_, name) if is_among(HOLD_HTML, name) => open(Vocabulary::Html, is_in_template),
            _ => open(around, is_in_template),
        }
        let is_inert =
            is_in_template || around == Vocabulary::MathMl || self.layout == Layout::Frames;
        Tag { span: self.offset + tag.span.start..self.offset + tag.span.end, tag, is_inert }
    }

    fn close(&mut self, name: &[u8]) {
        if std::mem::take(&mut self.is_in_raw_text) {
            return;
        }
        // No end tag reaches out of a template.
        let stops = |element: &Element| element.name == name || element.name == b"template";
        let depth = self.open.iter().rev().take(DEEPEST).position(stops);
        match depth.map(|depth| self.open.len() - 1 - depth) {
            Some(index) if self.open[index].name == name => self.open.truncate(index),
            _ => self.leave_foreign(),
        }
    }

    fn leave_foreign(&mut self) {
        while self.open.pop_if(|element| element.content != Vocabulary::Html).is_some() {}
    }

    fn decide(&mut self, layout: Layout) {
        if self.layout == Layout::Undecided && self.open.is_empty() {
            self.layout = layout;
        }
    }
}

impl Iterator for Tags<'_> {
    type Item = Tag;

    fn next(&mut self) -> Option<Tag> {
        loop {
            let Ok(token) = self.tokenizer.next()?;
            match token {
                Token::StartTag(tag) => return Some(self.enter(tag)),
                Token::EndTag(tag) => self.close(&tag.name),
                Token::String(text) if !self.is_in_raw_text && !text.trim_ascii().is_empty() => {
                    self.decide(Layout::Body);
                }
                _ => {}
            }
        }
    }
}

fn tokenize(markup: &[u8]) -> Tokenizer<StringReader<'_>, DefaultEmitter<usize>> {
    Tokenizer::new_with_emitter(markup, DefaultEmitter::new_with_span())
}

fn is_among(names: &str, name: &[u8]) -> bool {
    names.split(' ').any(|known| known.as_bytes() == name)
}

/// How an element's content is read, if it is text. The tokenizer's own table lacks `noframes`.
fn raw_text_state(name: &[u8]) -> Option<State> {
    Some(match name {
        b"script" => State::ScriptData,
        b"textarea" | b"title" => State::RcData,
        b"iframe" | b"noembed" | b"noframes" | b"noscript" | b"style" | b"xmp" => State::RawText,
        b"plaintext" => State::PlainText,
        _ => return None,
    })
}
