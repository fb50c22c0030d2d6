//! Parsing expressions.

use dvr_runtime::{Arith, Compare};

use super::{Construct, Parser};
use crate::front::virth::ast::{Expr, ExprKind, Operand, Operator};
use crate::front::virth::lexer::{Keyword, Token};
use crate::front::{Parsed, SyntaxError, check_nesting, typos};
use crate::source::Span;

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Lowest,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
}

fn operator(token: Token) -> Option<(Operator, Level)> {
    Some(match token {
        Token::Keyword(Keyword::Or) => (Operator::Or, Level::Or),
        Token::Keyword(Keyword::And) => (Operator::And, Level::And),
        Token::Equal => (Operator::Compare(Compare::Eq), Level::Equality),
        Token::NotEqual => (Operator::Compare(Compare::Ne), Level::Equality),
        Token::Less => (Operator::Compare(Compare::Lt), Level::Order),
        Token::LessOrEqual => (Operator::Compare(Compare::Le), Level::Order),
        Token::Greater => (Operator::Compare(Compare::Gt), Level::Order),
        Token::GreaterOrEqual => (Operator::Compare(Compare::Ge), Level::Order),
        Token::Plus => (Operator::Arith(Arith::Add), Level::Sum),
        Token::Minus => (Operator::Arith(Arith::Sub), Level::Sum),
        Token::Star => (Operator::Arith(Arith::Mul), Level::Product),
        Token::Slash => (Operator::Arith(Arith::Div), Level::Product),
        Token::DoubleSlash => (Operator::Arith(Arith::FloorDiv), Level::Product),
        Token::Percent => (Operator::Arith(Arith::TruncMod), Level::Product),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn at_value(&self) -> bool {
        use Token::{Minus, Name, Number, OpenBracket, OpenParen, OpenText, Text};
        let token = self.tokens.peek();
        matches!(token, Minus | Name | Number | OpenBracket | OpenParen | OpenText | Text)
            || matches!(token, Token::Keyword(Keyword::Not | Keyword::Input))
    }

    pub(super) fn value(&mut self) -> Parsed<Expr> {
        self.tighter_than(Level::Lowest)
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn tighter_than(&mut self, floor: Level) -> Parsed<Expr> {
        let mut left = if floor <= Level::And && self.tokens.at(Token::Keyword(Keyword::Not)) {
            self.prefixed(ExprKind::Not, |parser| parser.tighter_than(Level::And))?
        } else {
            self.signed()?
        };
        while let Some((_, level)) = operator(self.tokens.peek()).filter(|it| it.1 > floor) {
            let mut operands = Vec::new();
            while let Some((operator, _)) = operator(self.tokens.peek()).filter(|it| it.1 == level)
            {
                let span = self.tokens.advance();
                operands.push(Operand { operator, span, value: self.tighter_than(level)? });
            }
            let start = left.span;
            left = self.spanning(start, ExprKind::Operators(left.into(), operands));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed<Expr> {
        if !self.tokens.at(Token::Minus) {
            return self.suffixed();
        }
        let negate = |operand: Box<Expr>| match operand.kind {
            ExprKind::Number(number) => ExprKind::Number(-number),
            _ => ExprKind::Negate(operand),
        };
        self.prefixed(negate, Self::signed)
    }

    fn prefixed(
        &mut self,
        apply: fn(Box<Expr>) -> ExprKind,
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        self.nested(Construct::Prefix, |parser, start| {
            let kind = apply(operand(parser)?.into());
            Ok(parser.spanning(start, kind))
        })
    }

    fn suffixed(&mut self) -> Parsed<Expr> {
        let beside = std::mem::take(&mut self.call_height);
        let mut expr = self.primary()?;
        let start = expr.span;
        loop {
            let kind = match self.tokens.peek() {
                Token::OpenBracket => ExprKind::Index(expr.into(), self.indexes()?),
                Token::OpenParen => {
                    let arguments = self.nested(Construct::Call, |parser, opener| {
                        parser.list(opener, Token::CloseParen, "`,` or `)`")
                    })?;
                    self.call_height += 1;
                    check_nesting(self.call_height, self.tokens.previous())?;
                    ExprKind::Call(expr.into(), arguments)
                }
                _ => break,
            };
            expr = self.spanning(start, kind);
        }
        self.call_height = self.call_height.max(beside);
        Ok(expr)
    }

    fn indexes(&mut self) -> Parsed<Vec<Expr>> {
        let mut indexes = Vec::new();
        while self.tokens.at(Token::OpenBracket) {
            indexes.push(self.nested(Construct::Index, |parser, opener| {
                parser.enclosed(opener, Token::CloseBracket, "`]`", "write `m[i][j]`")
            })?);
        }
        Ok(indexes)
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let (start, text) = (self.tokens.span(), self.tokens.text());
        let kind = match self.tokens.peek() {
            Token::Number => ExprKind::Number(text.parse().expect("the lexer matched a decimal")),
            Token::Text => ExprKind::Text(text[1..text.len() - 1].into()),
            Token::Name => ExprKind::Variable(self.variable_at(start)),
            Token::Keyword(Keyword::Input) if self.tokens.peek_second() == Token::OpenParen => {
                ExprKind::Variable(self.variable_at(start))
            }
            Token::Keyword(Keyword::Input) => {
                return Err(SyntaxError::new("`input` needs its parentheses", start)
                    .with_help("write `x = input()`"));
            }
            Token::OpenText => return Err(open_string(text, start)),
            Token::OpenParen => {
                let comma_help = "`print a, b` has no parentheses, and an array is `[a, b]`";
                let inner = self.nested(Construct::Group, |parser, opener| {
                    parser.enclosed(opener, Token::CloseParen, "`)`", comma_help)
                })?;
                return Ok(self.spanning(start, inner.kind));
            }
            Token::OpenBracket => {
                let items = self.nested(Construct::Array, |parser, opener| {
                    parser.list(opener, Token::CloseBracket, "`,` or `]`")
                })?;
                return Ok(self.spanning(start, ExprKind::Array(items)));
            }
            _ => return Err(self.tokens.unexpected("a value")),
        };
        Ok(Expr { kind, span: self.tokens.advance() })
    }

    /// One value between `opener` and `closer`.
    fn enclosed(
        &mut self,
        opener: Span,
        closer: Token,
        wanted: &str,
        comma_help: &str,
    ) -> Parsed<Expr> {
        let inner = self.value()?;
        if self.tokens.at(Token::Comma) {
            return Err(self.tokens.unclosed(wanted, opener).with_help(comma_help));
        }
        self.tokens.expect_closing(closer, wanted, opener)?;
        Ok(inner)
    }

    /// Values with commas, between `opener` and `closer`.
    fn list(&mut self, opener: Span, closer: Token, wanted: &str) -> Parsed<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.tokens.at(closer) && !self.tokens.at(Token::EndOfSource) {
            items.push(self.value()?);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.tokens.expect_closing(closer, wanted, opener)?;
        Ok(items)
    }

    /// An expression from `start` to the last token that was taken.
    fn spanning(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.tokens.previous()) }
    }
}

/// The error for a string with no closing quote, which may be there in a curly form.
fn open_string(text: &str, span: Span) -> Box<SyntaxError> {
    let curly = text.char_indices().rfind(|&(_, it)| matches!(it, '“' | '”' | '＂'));
    let place = |at: usize| Span { start: span.start + at as u32, ..span };
    curly.and_then(|(at, quote)| typos::look_alike(quote, place(at))).unwrap_or_else(|| {
        SyntaxError::new("this string has no closing `\"`", span)
            .with_help("a string ends on its own line, and has no escapes")
    })
}
