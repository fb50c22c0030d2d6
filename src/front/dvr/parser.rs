//! The parser's state, and what every rule needs: line ends, brackets and the count of nesting.
//!
//! A line end separates statements, but directly inside brackets it is only space. So the parser
//! decides whether to skip line ends as it moves past each token: a rule that opens or closes a
//! bracket or a block changes `in_brackets` first, and moves on after that.

use rustc_hash::FxHashMap;

use super::token::Token;
use crate::front::tokens::Tokens;
use crate::front::tree::Name;
use crate::front::{Nesting, Parsed, Purpose, SyntaxError};
use crate::source::Span;

/// The constructs that nest, each up to its own limit.
#[derive(Clone, Copy)]
pub enum Construct {
    Group,
    List,
    Call,
    Prefix,
    Power,
    Assignment,
    If,
    Loop,
    Function,
    Return,
}

/// What encloses the code, up to the nearest function: where a jump can go.
#[derive(Clone, Copy, Default)]
pub struct Enclosure {
    pub in_function: bool,
    pub in_loop: bool,
}

pub struct Parser<'s> {
    pub tokens: Tokens<'s, Token>,
    pub purpose: Purpose,
    pub enclosure: Enclosure,
    /// Whether a bracket is open, with no block open inside it.
    pub in_brackets: bool,
    /// The first token of the latest statement.
    pub statement_start: Span,
    /// For each block so far, the token before it and the one that ends it.
    pub blocks: Vec<[Span; 2]>,
    nesting: Nesting,
    names: FxHashMap<&'s str, Name>,
}

impl<'s> Parser<'s> {
    pub fn new(source: &'s str, purpose: Purpose) -> Parser<'s> {
        Parser {
            tokens: Tokens::new(source),
            purpose,
            enclosure: Enclosure::default(),
            in_brackets: false,
            statement_start: Span::default(),
            blocks: Vec::new(),
            nesting: Nesting::default(),
            names: FxHashMap::default(),
        }
    }

    /// Moves past the current token, and past line ends where they are space. Gives its place.
    pub fn advance(&mut self) -> Span {
        let span = self.tokens.advance();
        while self.in_brackets && self.tokens.eat(Token::LineEnd) {}
        span
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let is_there = self.tokens.at(token);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, token: Token, wanted: &str) -> Parsed<Span> {
        if self.tokens.at(token) { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    /// The error for the current token. Only inside brackets could another line put it right.
    pub fn unexpected(&self, wanted: &str) -> Box<SyntaxError> {
        self.tokens.unexpected(wanted).incomplete_if(self.could_continue())
    }

    /// Fails unless the current token is one that the construct at `opener` needs. Stays on it.
    pub fn require(&self, token: Token, wanted: &str, opener: Span) -> Parsed<()> {
        if self.tokens.at(token) {
            return Ok(());
        }
        Err(self.tokens.unclosed(wanted, opener).incomplete_if(self.could_continue()))
    }

    fn could_continue(&self) -> bool {
        self.in_brackets && self.tokens.at(Token::EndOfSource)
    }

    /// Parses a construct that opens at the current token, one level deeper.
    pub fn nested<T>(
        &mut self,
        construct: Construct,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.nesting.enter(construct as usize, self.tokens.span())?;
        let parsed = parse(self)?;
        self.nesting.leave(construct as usize);
        Ok(parsed)
    }

    /// Parses what follows the opening bracket at the current token, and stops on `closer`.
    pub fn inside_brackets<T>(
        &mut self,
        closer: Token,
        wanted: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let was_in_brackets = std::mem::replace(&mut self.in_brackets, true);
        let opener = self.advance();
        let parsed = parse(self)?;
        self.require(closer, wanted, opener)?;
        self.in_brackets = was_in_brackets;
        Ok(parsed)
    }

    /// As [`Parser::inside_brackets`], for items with a comma after each but perhaps the last.
    pub fn items<T>(
        &mut self,
        closer: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let wanted = if closer == Token::CloseParen { "`,` or `)`" } else { "`,` or `]`" };
        self.inside_brackets(closer, wanted, |parser| {
            let mut items = Vec::new();
            while !parser.tokens.at(closer) && !parser.tokens.at(Token::EndOfSource) {
                items.push(item(parser)?);
                if !parser.eat(Token::Comma) {
                    break;
                }
            }
            items.shrink_to_fit();
            Ok(items)
        })
    }

    /// Whether the source has used a name before now.
    pub fn has_met(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Whether the parser is inside any construct.
    pub fn is_nested(&self) -> bool {
        self.nesting.is_inside_any()
    }

    /// The name at a place. All uses of one name share its text.
    pub fn name_at(&mut self, span: Span) -> Name {
        let text = self.tokens.text_at(span);
        self.names.entry(text).or_insert_with(|| text.into()).clone()
    }
}
