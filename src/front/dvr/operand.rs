//! What operators work on: literals, names and brackets, with any calls and indexes after them.

use dvr_runtime::Indexing;
use dvr_runtime::arith::integer;

use super::operator::negated;
use super::parser::{Construct, Parser};
use super::token::Token;
use super::{names, sorting};
use crate::front::tree::{Expr, Kind, Literal, Step};
use crate::front::{Parsed, SyntaxError, typos};
use crate::source::Span;

impl Parser<'_> {
    pub fn operand(&mut self) -> Parsed<Expr> {
        let mut operand = self.primary()?;
        loop {
            operand = match self.tokens.peek() {
                Token::OpenParen => self.call(operand)?,
                Token::Dot | Token::DotInteger => {
                    let dot = self.tokens.span();
                    let index = self.index()?;
                    let span = dot.to(self.tokens.previous());
                    operand.then(Step::Index(Indexing::EitherEnd, index), span)
                }
                _ => return Ok(operand),
            };
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        match self.tokens.peek() {
            Token::Integer | Token::Float | Token::Text => self.literal(),
            Token::Name => self.name(),
            Token::OpenParen => self.nested(Construct::Group, Parser::group),
            Token::OpenBracket => self.nested(Construct::List, Parser::list),
            Token::If => self.nested(Construct::If, Parser::conditional),
            Token::For => self.nested(Construct::Loop, Parser::for_loop),
            Token::While => self.nested(Construct::Loop, Parser::while_loop),
            Token::Function => self.nested(Construct::Function, Parser::function),
            Token::UnclosedText => {
                Err(typos::unclosed_string(self.tokens.text(), self.tokens.span()))
            }
            _ => Err(self.unexpected("a value")),
        }
    }

    fn literal(&mut self) -> Parsed<Expr> {
        let (text, span) = (self.tokens.text(), self.tokens.span());
        let literal = match self.tokens.peek() {
            Token::Integer => integer_literal(text, span)?,
            Token::Float => Literal::Float(text.parse().expect("the lexer matched a float")),
            _ => Literal::Text(unescape(&text[1..text.len() - 1]).into()),
        };
        Ok(literal.at(self.advance()))
    }

    fn name(&mut self) -> Parsed<Expr> {
        let (text, span) = (self.tokens.text(), self.tokens.span());
        let kind = match names::predefined(text) {
            Some(literal) => Kind::Literal(literal),
            None => {
                names::check_spelling(text, span)?;
                Kind::Read(self.name_at(span))
            }
        };
        Ok(kind.at(self.advance()))
    }

    fn group(&mut self) -> Parsed<Expr> {
        let inner = self.inside_brackets(Token::CloseParen, "`)`", Parser::expression)?;
        self.advance();
        Ok(inner)
    }

    fn list(&mut self) -> Parsed<Expr> {
        let opener = self.tokens.span();
        let elements = self.items(Token::CloseBracket, Parser::expression)?;
        Ok(Kind::List(elements).at(opener.to(self.advance())))
    }

    /// A built-in that no program can rebind needs no call, if the arguments are right for it.
    fn call(&mut self, callee: Expr) -> Parsed<Expr> {
        let arguments = self.nested(Construct::Call, |parser| {
            parser.items(Token::CloseParen, Parser::expression)
        })?;
        let span = callee.span.to(self.advance());
        Ok(match callee.kind {
            Kind::Literal(Literal::Builtin(_, operation))
                if (operation.arity.0..=operation.arity.1).contains(&arguments.len()) =>
            {
                Kind::Primitive(operation, arguments).at(span)
            }
            _ if sorting::may_take_key(&callee, &arguments) => {
                sorting::call_with_key(callee, arguments, span)
            }
            _ => callee.then(Step::Call(arguments), span),
        })
    }

    /// Parses the dot at the current token, and the index after it.
    fn index(&mut self) -> Parsed<Expr> {
        let (token, text) = (self.tokens.peek(), self.tokens.text());
        let dot = self.advance();
        if token == Token::DotInteger {
            let digits = text.trim_start_matches(|character: char| !character.is_ascii_digit());
            let index = integer_literal(digits, dot)?.at(dot);
            return Ok(if text.contains('-') { negated(index, dot) } else { index });
        }
        let sign = self.tokens.span();
        let is_negative = self.eat(Token::Minus);
        let index = match self.tokens.peek() {
            Token::Integer | Token::OpenParen => self.primary()?,
            Token::Name => {
                let name = self.name()?;
                if self.tokens.at(Token::OpenParen) { self.call(name)? } else { name }
            }
            _ => return Err(self.unexpected("an index (a whole number, a name, a call or `(`)")),
        };
        Ok(if is_negative { negated(index, sign) } else { index })
    }
}

fn integer_literal(digits: &str, span: Span) -> Parsed<Literal> {
    if let Ok(small) = digits.parse() {
        return Ok(Literal::Int(small));
    }
    match integer::parse(digits) {
        Ok(Some(number)) => Ok(Literal::integer(number)),
        _ => Err(SyntaxError::new("this integer passes the limit of 2^24 bits", span)),
    }
}

/// The string that the text between two quotes stands for. An unknown escape stays as it is.
fn unescape(text: &str) -> String {
    let mut string = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => string.push(character),
            Some('n') => string.push('\n'),
            Some('t') => string.push('\t'),
            Some(escaped @ ('"' | '\\')) => string.push(escaped),
            Some(unknown) => string.extend(['\\', unknown]),
        }
    }
    string
}
