//! A cursor over the tokens of any `logos` lexer: what the parsers have in common.
//!
//! The cursor holds one token and lexes the next on demand, so it takes no memory for the rest,
//! and looking further ahead is a cheap clone. It skips every kind of space but `\n` itself.
//! Lexing never fails: what the lexer does not match becomes [`Token::STRAY`], which no rule of
//! a grammar accepts, and [`Tokens::unexpected`] then explains it.

use std::ops::Range;

use logos::{Lexer, Logos};

use super::{Highlight, Parsed, SyntaxError, check_nesting, typos};
use crate::source::Span;

/// The kinds of a language's tokens. A token's text comes from [`Tokens::text`].
pub trait Token: for<'s> Logos<'s, Source = str, Extras = ()> + Copy + PartialEq {
    /// The end of the source. It has no pattern.
    const END: Self;
    /// What the lexer does not match. It has no pattern.
    const STRAY: Self;

    /// Whether the parser never sees it: a comment, or a line end that means nothing.
    fn is_skipped(self) -> bool;

    /// Its colour at the prompt.
    fn highlight(self) -> Option<Highlight>;
}

/// A place in a source's tokens, and how deeply the parser is nested there.
#[derive(Clone)]
pub struct Tokens<'s, T: Token> {
    lexer: Lexer<'s, T>,
    current: T,
    span: Span,
    previous: Span,
    depth: usize,
}

impl<'s, T: Token> Tokens<'s, T> {
    pub fn new(source: &'s str) -> Tokens<'s, T> {
        Tokens::starting_at(source, 0)
    }

    /// The tokens from an offset on. Their places still count from the start of the source.
    pub fn starting_at(source: &'s str, offset: usize) -> Tokens<'s, T> {
        let span = Span::from(offset..offset);
        let mut tokens =
            Tokens { lexer: Lexer::new(source), current: T::END, span, previous: span, depth: 0 };
        tokens.lexer.bump(offset);
        tokens.advance();
        tokens
    }

    /// The current token.
    pub fn peek(&self) -> T {
        self.current
    }

    /// The token after the current one.
    pub fn peek_second(&self) -> T {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.current
    }

    /// Whether the current token is this one.
    pub fn at(&self, token: T) -> bool {
        self.current == token
    }

    /// Where the current token is. The end of the source is just after its last visible character.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Where the token before the current one is.
    pub fn previous(&self) -> Span {
        self.previous
    }

    /// The current token's text.
    pub fn text(&self) -> &'s str {
        self.text_at(self.span)
    }

    /// The text of any part of the source.
    pub fn text_at(&self, span: Span) -> &'s str {
        &self.lexer.source()[span.range()]
    }

    /// All the source before a place.
    pub fn text_before(&self, span: Span) -> &'s str {
        &self.lexer.source()[..span.start as usize]
    }

    /// All the source from a place on.
    pub fn text_from(&self, span: Span) -> &'s str {
        &self.lexer.source()[span.start as usize..]
    }

    /// Moves past the current token, and gives its place.
    pub fn advance(&mut self) -> Span {
        self.previous = self.span;
        loop {
            let (token, range) = next_token(&mut self.lexer);
            if !token.is_skipped() {
                (self.current, self.span) = (token, range.into());
                return self.previous;
            }
        }
    }

    /// Moves past the current token if it is this one, and says whether it was.
    pub fn eat(&mut self, token: T) -> bool {
        let is_there = self.at(token);
        if is_there {
            self.advance();
        }
        is_there
    }

    /// Moves past a token that must come next, and gives its place. `wanted` names it, as in "`=`".
    pub fn expect(&mut self, token: T, wanted: &str) -> Parsed<Span> {
        if self.at(token) { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    /// As [`Tokens::expect`], for a token that closes the bracket or the block at `opener`.
    pub fn expect_closing(&mut self, token: T, wanted: &str, opener: Span) -> Parsed<Span> {
        if self.at(token) { Ok(self.advance()) } else { Err(self.unclosed(wanted, opener)) }
    }

    /// The error "expected *wanted*, but found ..." at the current token, with the cause and the
    /// fix if that is a stray character. It is incomplete at the end of the source.
    pub fn unexpected(&self, wanted: &str) -> Box<SyntaxError> {
        let first = self.text().chars().next();
        if let Some(error) = first.and_then(|first| typos::look_alike(first, self.span)) {
            return error;
        }
        let found = match first {
            None => "the end of the program".to_owned(),
            Some('\n') => "the end of the line".to_owned(),
            Some(first) if self.at(T::STRAY) => typos::describe(first),
            Some(_) => typos::quote(self.text()),
        };
        let mut error =
            SyntaxError::new(format!("expected {wanted}, but found {found}"), self.span);
        error.patch = self.patch(wanted);
        error.incomplete_if(self.at(T::END))
    }

    /// Something that would do for what is `wanted`, if the line has ended without it.
    fn patch(&self, wanted: &str) -> Option<(usize, String)> {
        let source = self.lexer.source();
        let end = source[..self.previous.end as usize].trim_end().len();
        let ends_line = self.at(T::END) || source.get(end..self.span.end as usize)?.contains('\n');
        // The last of the tokens that it quotes.
        let text = match wanted.rsplit('`').nth(1) {
            Some("end") => "\nend".to_owned(),
            token => format!(" {}", token.or((wanted == "a value").then_some("0"))?),
        };
        ends_line.then_some((end, text))
    }

    /// As [`Tokens::unexpected`], and it points at the bracket or the keyword that is still open.
    pub fn unclosed(&self, wanted: &str, opener: Span) -> Box<SyntaxError> {
        let label = format!("this {} is still open", typos::quote(self.text_at(opener)));
        self.unexpected(wanted).with_related(opener, label)
    }

    /// Counts one more level of nesting, which opens at the current token. Fails past the limit.
    pub fn enter(&mut self) -> Parsed<()> {
        self.depth += 1;
        check_nesting(self.depth, self.span)
    }

    /// Undoes [`Tokens::enter`].
    pub fn leave(&mut self) {
        self.depth -= 1;
    }
}

fn next_token<T: Token>(lexer: &mut Lexer<'_, T>) -> (T, Range<usize>) {
    let rest = lexer.remainder();
    lexer.bump(rest.len() - rest.trim_start_matches(is_space).len());
    match lexer.next() {
        Some(token) => (token.unwrap_or(T::STRAY), lexer.span()),
        None => {
            let end = lexer.source().trim_end().len();
            (T::END, end..end)
        }
    }
}

/// Whether a character only parts tokens. That includes the invisible ones that pasting brings.
pub fn is_space(character: char) -> bool {
    character != '\n' && (character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}'))
}

/// Every token of any text with its place, comments and line ends too.
pub fn all<T: Token>(source: &str) -> impl Iterator<Item = (T, Range<usize>)> {
    let mut lexer = Lexer::<T>::new(source);
    std::iter::repeat_with(move || next_token(&mut lexer)).take_while(|(token, _)| *token != T::END)
}

/// The coloured parts of any text: a [`FrontEnd::highlight`](super::FrontEnd::highlight).
pub fn highlight<T: Token>(source: &str) -> Vec<(Range<usize>, Highlight)> {
    all::<T>(source).filter_map(|(token, range)| Some((range, token.highlight()?))).collect()
}

/// A lexer's callback that extends a token, such as a comment's marker, to the end of its line.
///
/// A pattern would do the same, but unoptimised it takes stack for each character past ASCII.
pub fn rest_of_line<T: Token>(lexer: &mut Lexer<'_, T>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

/// Extends an opening quote over its string, in which a backslash escapes the next character.
/// Says whether the closing quote came; if not, the token takes the rest of the source.
pub fn rest_of_string<T: Token>(lexer: &mut Lexer<'_, T>, quote: u8) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut length = 0;
    while length < rest.len() && rest[length] != quote {
        length += if rest[length] == b'\\' { 2 } else { 1 };
    }
    lexer.bump(rest.len().min(length + 1));
    length < rest.len()
}
