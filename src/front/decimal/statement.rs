//! Statements: blocks, `if`, the three loops, `define`, and the jumps out of them.

use std::mem::replace;

use rustc_hash::FxHashSet;

use super::{Nesting, Parser, Token, default_function};
use crate::front::build::At;
use crate::front::tree::{Control, Expr, Function, Kind, Literal, Loop, Name};
use crate::front::{Parsed, SyntaxError};
use crate::source::Span;

impl Parser<'_> {
    /// With `has_value`, a last statement that only computes gives the program its value.
    pub(super) fn program(&mut self, has_value: bool) -> Parsed<Expr> {
        let (mut statements, mut ends_in_value) = (Vec::new(), false);
        while !self.tokens.at(Token::End) {
            let is_expression = self.at_expression();
            let statement = self.statement()?;
            let assigns =
                matches!(statement.kind, Kind::Assign(..) | Kind::SetIndex(..) | Kind::Let { .. });
            ends_in_value = (is_expression && !assigns) || matches!(statement.kind, Kind::List(_));
            statements.push(statement);
        }
        let span = self.tokens.span();
        if !(has_value && ends_in_value) {
            statements.push(Literal::None.at(span));
        }
        Ok(At(span).sequence(statements))
    }

    fn at_expression(&self) -> bool {
        use Token::*;
        !matches!(
            self.tokens.peek(),
            Semicolon
                | OpenBrace
                | If
                | Else
                | While
                | Until
                | For
                | Break
                | Continue
                | Define
                | Return
        )
    }

    fn statement(&mut self) -> Parsed<Expr> {
        let start = self.tokens.span();
        let parse = match self.tokens.peek() {
            Token::OpenBrace => return self.nested(Nesting::Statement, Self::block),
            Token::If => Self::conditional,
            Token::While | Token::Until => Self::while_loop,
            Token::For => Self::for_loop,
            Token::Define => Self::definition,
            _ => return self.simple_statement().map_err(|error| self.advise(error, start)),
        };
        self.nested(Nesting::Statement, parse)
    }

    /// What an `if`, a loop or a function runs. Its braces are no further level of nesting.
    fn body(&mut self, owner: Span) -> Parsed<Expr> {
        match self.tokens.peek() {
            Token::OpenBrace => self.block(),
            Token::End | Token::CloseBrace => Err(self.tokens.unclosed("a command", owner)),
            _ => self.statement(),
        }
    }

    fn block(&mut self) -> Parsed<Expr> {
        let (opener, mut statements) = (self.tokens.advance(), Vec::new());
        while !matches!(self.tokens.peek(), Token::CloseBrace | Token::End) {
            if !statements.is_empty() || !self.at_expression() {
                statements.push(self.statement()?);
                continue;
            }
            // No block goes on with a comma here, so that can only be an array.
            let start = self.tokens.span();
            let first = self.expression().map_err(|error| self.advise(error, start))?;
            let is_array = self.tokens.eat(Token::Comma);
            let statement = if is_array { self.rest_of_array(opener, vec![first])? } else { first };
            self.end_statement().map_err(|error| self.advise(error, start))?;
            if is_array {
                return Ok(statement);
            }
            statements.push(statement);
        }
        let closer = self.tokens.expect_closing(Token::CloseBrace, "`}`", opener)?;
        Ok(At(opener.to(closer)).sequence(statements))
    }

    fn simple_statement(&mut self) -> Parsed<Expr> {
        let (token, span) = (self.tokens.peek(), self.tokens.span());
        let misplaced = |place: &str| {
            SyntaxError::new(format!("`{}` is outside {place}", self.tokens.text()), span)
        };
        let statement = match token {
            Token::Semicolon => Literal::None.at(span),
            Token::Else => {
                return Err(SyntaxError::new("this `else` follows no `if`", span).with_help(
                    "an `if` runs one command: put several in braces, with no `;` after",
                ));
            }
            Token::Break | Token::Continue if !self.is_in_loop => return Err(misplaced("a loop")),
            Token::Return if !self.is_in_function => return Err(misplaced("a function")),
            Token::Break => Kind::Break.at(self.tokens.advance()),
            Token::Continue => Kind::Continue.at(self.tokens.advance()),
            Token::Return => self.return_statement()?,
            _ => self.expression()?,
        };
        self.end_statement().map(|()| statement)
    }

    /// The last statement of a source may do without its `;`.
    fn end_statement(&mut self) -> Parsed<()> {
        if self.tokens.eat(Token::Semicolon) || self.tokens.at(Token::End) {
            return Ok(());
        }
        let error = self.tokens.unexpected("`;`");
        Err(match error.help {
            None => error.with_related(self.tokens.previous(), "a `;` may be missing after this"),
            Some(_) => error,
        })
    }

    fn return_statement(&mut self) -> Parsed<Expr> {
        let span = self.tokens.advance();
        let is_empty_pair =
            self.tokens.at(Token::OpenParen) && self.tokens.peek_second() == Token::CloseParen;
        if is_empty_pair {
            self.tokens.advance();
            self.tokens.advance();
        }
        let is_bare =
            is_empty_pair || matches!(self.tokens.peek(), Token::Semicolon | Token::CloseBrace);
        let value = if is_bare { At(span).int(0) } else { self.expression()? };
        Ok(Kind::Return(Box::new(value)).at(span))
    }

    /// Parses what stands in parentheses after a keyword.
    fn header<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let keyword = self.tokens.previous();
        let wanted = format!("`(` after `{}`", self.tokens.text_at(keyword));
        let parsed = self.tokens.expect(Token::OpenParen, &wanted).and_then(|opener| {
            let parsed = inside(self)?;
            self.tokens.expect_closing(Token::CloseParen, "`)`", opener).map(|_| parsed)
        });
        parsed.map_err(|error| self.advise(error, keyword))
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let (span, mut arms) = (self.tokens.span(), Vec::new());
        let otherwise = loop {
            let keyword = self.tokens.advance();
            arms.push((self.header(Self::expression)?, self.body(keyword)?));
            if !self.tokens.eat(Token::Else) {
                break None;
            }
            if !self.tokens.at(Token::If) {
                break Some(Box::new(self.body(self.tokens.previous())?));
            }
        };
        Ok(Kind::If { arms, otherwise }.at(span))
    }

    fn while_loop(&mut self) -> Parsed<Expr> {
        let is_until = self.tokens.at(Token::Until);
        let keyword = self.tokens.advance();
        let mut condition = self.header(Self::expression)?;
        if is_until {
            condition = Kind::Not(Box::new(condition)).at(keyword);
        }
        self.loop_around(Control::While { condition, afterthought: None }, keyword)
    }

    fn for_loop(&mut self) -> Parsed<Expr> {
        let keyword = self.tokens.advance();
        let (start, condition, afterthought) = self.header(|parser| {
            let start = parser.header_part(Token::Semicolon)?;
            let condition = parser.header_part(Token::Semicolon)?;
            Ok((start, condition, parser.header_part(Token::CloseParen)?))
        })?;
        let condition = condition.unwrap_or_else(|| At(keyword).int(1));
        let repetition = self.loop_around(Control::While { condition, afterthought }, keyword)?;
        Ok(At(keyword).sequence(start.into_iter().chain([repetition]).collect::<Vec<_>>()))
    }

    fn header_part(&mut self, end: Token) -> Parsed<Option<Expr>> {
        let start = self.tokens.span();
        let part = if self.tokens.at(end) { None } else { Some(self.expression()?) };
        if end == Token::Semicolon && !self.tokens.eat(end) {
            return Err(self.advise(self.tokens.unexpected("`;` in the header of `for`"), start));
        }
        Ok(part)
    }

    fn loop_around(&mut self, control: Control, keyword: Span) -> Parsed<Expr> {
        let was_in_loop = replace(&mut self.is_in_loop, true);
        let body = self.body(keyword)?;
        self.is_in_loop = was_in_loop;
        Ok(Kind::Loop(Box::new(Loop { control, body, collects: false })).at(keyword))
    }

    fn definition(&mut self) -> Parsed<Expr> {
        let keyword = self.tokens.advance();
        let span = self.tokens.expect(Token::Name, "the function's name after `define`")?;
        let name: Name = self.tokens.text_at(span).into();
        self.redefined.extend(default_function(&name).map(|(name, _)| name));
        let parameters = self.header(Self::parameters)?;
        let outer = (replace(&mut self.is_in_loop, false), replace(&mut self.is_in_function, true));
        let body = At(span).sequence([self.body(keyword)?, At(span).int(0)]);
        (self.is_in_loop, self.is_in_function) = outer;
        let function = Function { name: name.clone(), parameters, locals: Vec::new(), body };
        Ok(At(span).assign(name, Kind::Function(Box::new(function)).at(span)))
    }

    fn parameters(&mut self) -> Parsed<Vec<Name>> {
        let (mut parameters, mut seen) = (Vec::new(), FxHashSet::default());
        while !self.tokens.at(Token::CloseParen) {
            let span = self.tokens.expect(Token::Name, "a parameter's name")?;
            let name = self.tokens.text_at(span);
            if !seen.insert(name) {
                return Err(SyntaxError::new(format!("two parameters are named `{name}`"), span));
            }
            self.note_variable(name);
            parameters.push(name.into());
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        Ok(parameters)
    }
}
