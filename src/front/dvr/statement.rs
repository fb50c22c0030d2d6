//! Programs and blocks, and the constructs that have a body: `if`, `fr`, `wl` and `fn`.
//!
//! A body is a block if a separator opens it, and else one expression. A block gives "no value".

use dvr_runtime::builtins::{io, text};
use rustc_hash::FxHashSet;

use super::parser::{Construct, Enclosure, Parser};
use super::token::Token;
use super::{names, prompt};
use crate::front::tree::{Control, Expr, Function, Kind, Literal, Loop, Name};
use crate::front::{Parsed, Purpose, SyntaxError};
use crate::source::Span;

/// A body, and whether it is a block, which the parser has read up to the word that ends it.
struct Body {
    expr: Expr,
    is_block: bool,
}

impl Parser<'_> {
    pub fn program(&mut self) -> Parsed<Expr> {
        let mut statements = self.statements()?;
        let end = self.tokens.span();
        if !self.tokens.at(Token::EndOfSource) {
            return Err(self.unmatched_word());
        }
        if self.purpose == Purpose::Prompt {
            prompt::adapt(&mut statements);
        }
        if self.purpose == Purpose::Program || statements.is_empty() {
            statements.push(Literal::None.at(end));
        }
        Ok(Kind::Sequence(statements).at(Span::default().to(end)))
    }

    fn statements(&mut self) -> Parsed<Vec<Expr>> {
        let mut statements = Vec::new();
        loop {
            while self.tokens.peek().is_separator() {
                self.advance();
            }
            if self.tokens.peek().is_keyword() && self.tokens.peek_second() == Token::Assign {
                return Err(names::keyword_as_name(self.tokens.text(), self.tokens.span()));
            }
            if self.tokens.peek().ends_block() {
                return Ok(statements);
            }
            statements.push(self.statement()?);
            if !self.tokens.peek().is_separator() && !self.tokens.peek().ends_block() {
                return Err(self.unexpected("an operator, `;` or the end of the line"));
            }
        }
    }

    fn statement(&mut self) -> Parsed<Expr> {
        self.statement_start = self.tokens.span();
        self.check_for_foreign_block_word()?;
        let mut statement = self.expression()?;
        print_unused_text(&mut statement);
        Ok(statement)
    }

    /// The error for an `end`, `el` or `ef` that belongs to nothing.
    fn unmatched_word(&self) -> Box<SyntaxError> {
        let (problem, help) = if self.tokens.at(Token::End) {
            ("no block to close", "code on the same line as its `tn`, `el` or `->` takes no `end`")
        } else {
            (
                "no `if` to continue",
                "put it on the line of a one-line `if`, or before a block's `end`",
            )
        };
        let message = format!("this `{}` has {problem}", self.tokens.text());
        SyntaxError::new(message, self.tokens.span()).with_help(help)
    }

    /// Parses the body after the current token, which is `tn`, `el` or the `)` of parameters.
    fn body(&mut self) -> Parsed<Body> {
        let start = self.tokens.advance();
        if !self.tokens.peek().opens_block() {
            return Ok(Body { expr: self.expression()?, is_block: false });
        }
        let was_in_brackets = std::mem::replace(&mut self.in_brackets, false);
        let mut statements = self.statements()?;
        self.in_brackets = was_in_brackets;
        let end = self.tokens.span();
        self.blocks.push([start, end]);
        statements.push(Literal::None.at(end));
        Ok(Body { expr: Kind::Sequence(statements).at(start.to(end)), is_block: true })
    }

    /// Moves past the `end` of the construct at `opener`, if its last body is a block.
    fn close(&mut self, is_block: bool, opener: Span) -> Parsed<()> {
        if is_block {
            if !self.tokens.at(Token::End) {
                return Err(self.tokens.unclosed("`end`", opener));
            }
            self.advance();
        }
        Ok(())
    }

    /// Parses a condition, and stops on its `tn`. An assignment there is surely a slip for `==`.
    fn condition(&mut self, opener: Span) -> Parsed<Expr> {
        let condition = self.logic()?;
        self.require(Token::Then, "`tn`", opener)?;
        Ok(condition)
    }

    pub fn conditional(&mut self) -> Parsed<Expr> {
        let opener = self.tokens.span();
        let mut arms = Vec::new();
        let mut is_block = false;
        while arms.is_empty() || self.tokens.at(Token::ElseIf) {
            let keyword = self.advance();
            let (condition, body) = (self.condition(keyword)?, self.body()?);
            arms.push((condition, body.expr));
            is_block = body.is_block;
        }
        let mut otherwise = None;
        if self.tokens.at(Token::Else) {
            let body = self.body()?;
            (otherwise, is_block) = (Some(Box::new(body.expr)), body.is_block);
        }
        let may_lack_end = self.tokens.at(Token::EndOfSource) && self.purpose != Purpose::Prompt;
        self.close(is_block && !may_lack_end, opener)?;
        Ok(Kind::If { arms, otherwise }.at(opener))
    }

    pub fn while_loop(&mut self) -> Parsed<Expr> {
        let opener = self.advance();
        let condition = self.condition(opener)?;
        self.loop_body(Control::While { condition, afterthought: None }, opener)
    }

    pub fn for_loop(&mut self) -> Parsed<Expr> {
        let opener = self.advance();
        let variable = self.new_variable("the loop's variable")?;
        if self.tokens.text() == "in" {
            self.advance();
            let sequence = self.condition(opener)?;
            return self.loop_body(Control::Each { variable, sequence }, opener);
        }
        self.expect(Token::Assign, "`=` or `in`")?;
        let start = self.logic()?;
        self.require(Token::To, "`to`", opener)?;
        self.advance();
        let end = self.logic()?;
        let step = if self.eat(Token::Step) { self.logic()? } else { Literal::Int(1).at(opener) };
        self.require(Token::Then, "`tn`", opener)?;
        self.loop_body(Control::Count { variable, start, end, step }, opener)
    }

    fn loop_body(&mut self, control: Control, opener: Span) -> Parsed<Expr> {
        let was_in_loop = std::mem::replace(&mut self.enclosure.in_loop, true);
        let Body { expr: body, is_block } = self.body()?;
        self.enclosure.in_loop = was_in_loop;
        self.close(is_block, opener)?;
        Ok(Kind::Loop(Box::new(Loop { control, body, collects: !is_block })).at(opener))
    }

    pub fn function(&mut self) -> Parsed<Expr> {
        let opener = self.advance();
        let is_named = !self.tokens.at(Token::OpenParen);
        let name =
            if is_named { self.new_variable("a function's name")? } else { "<anonymous>".into() };
        self.require(Token::OpenParen, "`(`", opener)?;
        let parameters = self.parameters()?;

        let inside = Enclosure { in_function: true, in_loop: false };
        let outside = std::mem::replace(&mut self.enclosure, inside);
        let body = self.function_body(opener)?;
        self.enclosure = outside;

        let function = Function { name: name.clone(), parameters, locals: Vec::new(), body };
        let closure = Kind::Function(Box::new(function)).at(opener);
        Ok(if is_named { Kind::Assign(name, Box::new(closure)).at(opener) } else { closure })
    }

    fn parameters(&mut self) -> Parsed<Vec<Name>> {
        let mut seen = FxHashSet::default();
        self.items(Token::CloseParen, |parser| {
            let span = parser.tokens.span();
            let name = parser.new_variable("a parameter's name")?;
            if !seen.insert(name.clone()) {
                return Err(SyntaxError::new(format!("two parameters are named `{name}`"), span));
            }
            Ok(name)
        })
    }

    /// Parses what follows the `)` of a function's parameters, which is the current token.
    fn function_body(&mut self, opener: Span) -> Parsed<Expr> {
        let mut ahead = self.tokens.clone();
        ahead.advance();
        let opens_block = ahead.peek().opens_block();
        while self.in_brackets && ahead.eat(Token::LineEnd) {}
        if opens_block && !ahead.at(Token::Arrow) {
            let body = self.body()?;
            self.close(body.is_block, opener)?;
            return Ok(body.expr);
        }
        self.advance();
        self.expect(Token::Arrow, "`->`, or a new line for the function's body")?;
        self.expression()
    }

    /// Parses `ret`, `brk` or `con`.
    pub fn jump(&mut self) -> Parsed<Expr> {
        let (token, span) = (self.tokens.peek(), self.tokens.span());
        let (is_allowed, place) = match token {
            Token::Return => (self.enclosure.in_function, "a function"),
            _ if self.enclosure.in_function => (self.enclosure.in_loop, "a loop of its function"),
            _ => (self.enclosure.in_loop, "a loop"),
        };
        if !is_allowed {
            let message = format!("`{}` is outside {place}", self.tokens.text());
            return Err(SyntaxError::new(message, span));
        }
        if token == Token::Return {
            let value = self.nested(Construct::Return, Parser::returned_value)?;
            return Ok(Kind::Return(Box::new(value)).at(span));
        }
        self.advance();
        Ok(if token == Token::Break { Kind::Break } else { Kind::Continue }.at(span))
    }

    fn returned_value(&mut self) -> Parsed<Expr> {
        let keyword = self.advance();
        let next = self.tokens.peek();
        let ends_item = matches!(next, Token::Comma | Token::CloseParen | Token::CloseBracket);
        if next.is_separator() || next.ends_block() || ends_item {
            return Ok(Literal::None.at(keyword));
        }
        self.expression()
    }
}

/// Makes a `ptr` print, if it is the statement or the one-line body of one.
fn print_unused_text(statement: &mut Expr) {
    match &mut statement.kind {
        Kind::Primitive(operation, _) if std::ptr::eq(*operation, &text::TO_FLAT_TEXT) => {
            *operation = &io::PRINT_FLAT;
        }
        Kind::If { arms, otherwise } => {
            let bodies = arms.iter_mut().map(|(_, body)| body).chain(otherwise.as_deref_mut());
            bodies.for_each(print_unused_text);
        }
        Kind::Loop(it) => print_unused_text(&mut it.body),
        _ => {}
    }
}
