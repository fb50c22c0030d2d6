//! Expressions, with one function for each level of precedence, loosest first.

use dvr_runtime::arith::decimal::Number;
use dvr_runtime::{Arith, Indexing};

use super::{Nesting, Parser, Token};
use crate::front::build::At;
use crate::front::tree::{Expr, Kind, Link, Literal, Step};
use crate::front::{Parsed, SyntaxError, typos};
use crate::source::Span;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let target = self.logic()?;
        let op = match self.tokens.peek() {
            Token::Assign => None,
            Token::Update(op) => Some(op),
            _ => return Ok(target),
        };
        let operator = self.tokens.span();
        let value = self.nested(Nesting::Assignment, |parser| {
            parser.tokens.advance();
            parser.expression()
        })?;
        self.assignment(target, op, operator, value)
    }

    fn assignment(
        &mut self,
        target: Expr,
        op: Option<Arith>,
        operator: Span,
        value: Expr,
    ) -> Parsed<Expr> {
        let updated = |old: Expr| match op {
            Some(op) => old.then(Step::Arith(op, value), operator),
            None => value,
        };
        if let Kind::Read(name) = &target.kind {
            self.note_variable(name);
            return Ok(At(target.span).assign(name.clone(), updated(target)));
        }
        let whole = target.span;
        let Some((array, index, span)) = split_element(target) else {
            return Err(SyntaxError::new("only a variable or an element can be assigned", whole)
                .with_help("to compare two values, write `==`"));
        };
        let at = At(span);
        let store = |parts| Kind::SetIndex(Indexing::Strict, Box::new(parts)).at(span);
        let (held_array, held_index) = (at.read("the array"), at.read("the index"));
        let value = updated(at.element(held_array.clone(), held_index.clone()));
        if op.is_none() {
            return Ok(store([array, index, value]));
        }
        let update = store([held_array, held_index, value]);
        Ok(at.bind("the array", array, at.bind("the index", index, update)))
    }

    fn logic(&mut self) -> Parsed<Expr> {
        let (mut result, mut last_operator) = (self.comparison()?, None);
        while let token @ (Token::And | Token::Or) = self.tokens.peek() {
            let step = if token == Token::And { Step::And } else { Step::Or };
            let span = *last_operator.insert(self.tokens.advance());
            result = result.then(step(self.comparison()?), span);
        }
        Ok(match last_operator {
            Some(span) => result.then(Step::Truth, span),
            None => result,
        })
    }

    fn comparison(&mut self) -> Parsed<Expr> {
        let mut result = self.sum()?;
        while let Token::Comparison(op) = self.tokens.peek() {
            let span = self.tokens.advance();
            result = result.then(Step::Compare(op, self.sum()?), span);
        }
        Ok(result)
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let mut result = self.product()?;
        while let Token::Additive(op) = self.tokens.peek() {
            let span = self.tokens.advance();
            result = result.then(Step::Arith(op, self.product()?), span);
        }
        Ok(result)
    }

    fn product(&mut self) -> Parsed<Expr> {
        let mut result = self.prefixed()?;
        while let Token::Multiplicative(op) = self.tokens.peek() {
            let span = self.tokens.advance();
            result = result.then(Step::Arith(op, self.prefixed()?), span);
        }
        Ok(result)
    }

    /// `!` takes a whole comparison, although it can stand wherever a sign can.
    fn prefixed(&mut self) -> Parsed<Expr> {
        let token @ (Token::Not | Token::Additive(_)) = self.tokens.peek() else {
            return self.suffixed();
        };
        let before = self.tokens.text_at(self.tokens.previous());
        let starts_command = matches!(before, "" | ";" | "{" | "}" | ")" | "else");
        self.nested(Nesting::Prefix, |parser| {
            let span = parser.tokens.advance();
            if token == Token::Not {
                return Ok(Kind::Not(Box::new(parser.comparison()?)).at(span));
            }
            // `++i` as a command would quietly do nothing, where the user means to count.
            let is_doubled = parser.tokens.at(token) && parser.tokens.span().start == span.end;
            if starts_command && is_doubled && parser.tokens.peek_second() == Token::Name {
                return Err(parser.tokens.unexpected("a value"));
            }
            let operand = parser.prefixed()?;
            Ok(match (token, &operand.kind) {
                (Token::Additive(Arith::Add), _) => {
                    At(span).int(0).then(Step::Arith(Arith::Add, operand), span)
                }
                (_, Kind::Literal(Literal::Int(number))) => At(span.to(operand.span)).int(-number),
                _ => Kind::Negate(Box::new(operand)).at(span),
            })
        })
    }

    fn suffixed(&mut self) -> Parsed<Expr> {
        let mut result = self.primary()?;
        loop {
            let opener = self.tokens.span();
            let (step, start) = match self.tokens.peek() {
                Token::OpenParen => (self.nested(Nesting::Suffix, Self::arguments)?, result.span),
                Token::OpenBracket => (self.nested(Nesting::Suffix, Self::index)?, opener),
                _ => return Ok(result),
            };
            result = result.then(step, start.to(self.tokens.previous()));
        }
    }

    fn arguments(&mut self) -> Parsed<Step> {
        let opener = self.tokens.advance();
        self.items(Vec::new(), Token::CloseParen, "`,` or `)`", opener).map(Step::Call)
    }

    fn index(&mut self) -> Parsed<Step> {
        Ok(Step::Index(Indexing::Strict, self.enclosed(Token::CloseBracket, "`]`")?))
    }

    fn enclosed(&mut self, closer: Token, wanted: &str) -> Parsed<Expr> {
        let opener = self.tokens.advance();
        let inside = self.expression()?;
        self.tokens.expect_closing(closer, wanted, opener).map(|_| inside)
    }

    /// Adds to `items` the expressions up to `closer`, which may have a comma before it.
    fn items(
        &mut self,
        mut items: Vec<Expr>,
        closer: Token,
        wanted: &str,
        opener: Span,
    ) -> Parsed<Vec<Expr>> {
        while !self.tokens.at(closer) && !self.tokens.at(Token::End) {
            items.push(self.expression()?);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.tokens.expect_closing(closer, wanted, opener).map(|_| items)
    }

    pub(super) fn rest_of_array(&mut self, opener: Span, first: Vec<Expr>) -> Parsed<Expr> {
        let items = self.items(first, Token::CloseBrace, "`,` or `}`", opener)?;
        Ok(Kind::List(items).at(opener.to(self.tokens.previous())))
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let (text, span) = (self.tokens.text(), self.tokens.span());
        let kind = match self.tokens.peek() {
            Token::Name => Kind::Read(text.into()),
            Token::Number => Kind::Literal(number(text, span)?),
            Token::True => Kind::Literal(Literal::Int(1)),
            Token::False => Kind::Literal(Literal::Int(0)),
            Token::Text => Kind::Literal(Literal::Text(unescape(&text[1..text.len() - 1]).into())),
            Token::UnclosedText => return Err(typos::unclosed_string(text, span)),
            Token::OpenParen => {
                return self
                    .nested(Nesting::Parentheses, |it| it.enclosed(Token::CloseParen, "`)`"));
            }
            Token::OpenBrace => {
                return self.nested(Nesting::Array, |parser| {
                    parser.tokens.advance();
                    parser.rest_of_array(span, Vec::new())
                });
            }
            _ => return Err(self.tokens.unexpected("a value")),
        };
        Ok(kind.at(self.tokens.advance()))
    }
}

/// The array, the index and the place of an expression that reads an element.
fn split_element(target: Expr) -> Option<(Expr, Expr, Span)> {
    let Kind::Chain(first, mut links) = target.kind else { return None };
    let Link { step: Step::Index(_, index), span } = links.pop()? else { return None };
    let array = if links.is_empty() { *first } else { Kind::Chain(first, links).at(target.span) };
    Some((array, index, span))
}

fn number(text: &str, span: Span) -> Parsed<Literal> {
    if let Ok(small) = text.parse() {
        return Ok(Literal::Int(small));
    }
    match Number::parse(text) {
        Ok(Some(Number::Whole(number))) => Ok(Literal::integer(number)),
        Ok(Some(Number::Fraction(number))) => Ok(Literal::Decimal(Box::new(number))),
        _ => Err(SyntaxError::new("this number passes the limit on a number's digits", span)),
    }
}

/// A backslash before any other character stays, as in a Windows path or a regular expression.
fn unescape(spelling: &str) -> String {
    let (mut text, mut characters) = (String::with_capacity(spelling.len()), spelling.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some(escaped @ ('"' | '\'' | '\\')) => text.push(escaped),
            Some(other) => text.extend([character, other]),
        }
    }
    text
}
