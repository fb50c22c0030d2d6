//! The operators. From the loosest to the tightest:
//!
//! | Operators | Grouping |
//! |---|---|
//! | `ad` `or` | from the left |
//! | `nt` | prefix |
//! | `<` `<=` `>` `>=` `==` `!=` | from the left |
//! | `+` `-` | from the left |
//! | `*` `/` `//` `///` `%` | from the left |
//! | `+` `-` | prefix |
//! | `^` | from the right |

use dashu_int::IBig;
use dvr_runtime::builtins::convert;
use dvr_runtime::{Arith, Compare, TagSet};

use super::parser::{Construct, Parser};
use super::token::Token;
use crate::front::Parsed;
use crate::front::tree::{Expr, Kind, Literal, Step};
use crate::source::Span;

/// How tightly an operator between `nt` and the signs binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Logic,
    Comparison,
    Sum,
    Product,
}

enum Infix {
    Compare(Compare),
    Arith(Arith),
}

fn infix(token: Token) -> Option<(Level, Infix)> {
    Some(match token {
        Token::Less => (Level::Comparison, Infix::Compare(Compare::Lt)),
        Token::LessOrEqual => (Level::Comparison, Infix::Compare(Compare::Le)),
        Token::Greater => (Level::Comparison, Infix::Compare(Compare::Gt)),
        Token::GreaterOrEqual => (Level::Comparison, Infix::Compare(Compare::Ge)),
        Token::Equal => (Level::Comparison, Infix::Compare(Compare::Eq)),
        Token::NotEqual => (Level::Comparison, Infix::Compare(Compare::Ne)),
        Token::Plus => (Level::Sum, Infix::Arith(Arith::Add)),
        Token::Minus => (Level::Sum, Infix::Arith(Arith::Sub)),
        Token::Star => (Level::Product, Infix::Arith(Arith::Mul)),
        Token::Slash => (Level::Product, Infix::Arith(Arith::Div)),
        Token::TwoSlashes => (Level::Product, Infix::Arith(Arith::FloorDiv)),
        Token::ThreeSlashes => (Level::Product, Infix::Arith(Arith::RoundDiv)),
        Token::Percent => (Level::Product, Infix::Arith(Arith::FloorMod)),
        _ => return None,
    })
}

impl Parser<'_> {
    /// Parses an expression that is no assignment and no jump.
    pub fn logic(&mut self) -> Parsed<Expr> {
        let mut left = self.negation()?;
        loop {
            let join = match self.tokens.peek() {
                Token::And => both,
                Token::Or => either,
                _ => return Ok(left),
            };
            let span = self.advance();
            left = join(left, self.negation()?, span);
        }
    }

    fn negation(&mut self) -> Parsed<Expr> {
        if !self.tokens.at(Token::Not) {
            return self.tighter_than(Level::Logic);
        }
        self.nested(Construct::Prefix, |parser| {
            let span = parser.advance();
            Ok(Kind::Not(Box::new(parser.negation()?)).at(span))
        })
    }

    fn tighter_than(&mut self, floor: Level) -> Parsed<Expr> {
        let mut left = self.signed()?;
        while let Some((level, operator)) = infix(self.tokens.peek())
            && level > floor
        {
            let span = self.advance();
            let right = self.tighter_than(level)?;
            let step = match operator {
                Infix::Compare(comparison) => Step::Compare(comparison, right),
                Infix::Arith(operator) => Step::Arith(operator, right),
            };
            left = left.then(step, span);
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let sign = self.tokens.peek();
        if sign != Token::Minus && sign != Token::Plus {
            return self.power();
        }
        self.nested(Construct::Prefix, |parser| {
            let span = parser.advance();
            let operand = parser.signed()?;
            Ok(if sign == Token::Minus { negated(operand, span) } else { operand })
        })
    }

    fn power(&mut self) -> Parsed<Expr> {
        let base = self.operand()?;
        if !self.tokens.at(Token::Caret) {
            return Ok(base);
        }
        self.nested(Construct::Power, |parser| {
            let span = parser.advance();
            Ok(base.then(Step::Arith(Arith::Pow, parser.signed()?), span))
        })
    }
}

/// An operand after a minus sign. A literal stays a literal.
pub fn negated(operand: Expr, sign: Span) -> Expr {
    let literal = match &operand.kind {
        Kind::Literal(Literal::Int(number)) => Literal::integer(-IBig::from(*number)),
        Kind::Literal(Literal::Big(number)) => Literal::integer(-&**number),
        Kind::Literal(Literal::Float(number)) => Literal::Float(-number),
        _ => return Kind::Negate(Box::new(operand)).at(sign),
    };
    literal.at(sign.to(operand.span))
}

/// `ad`. A left side that decides is false, so cutting it to an integer always gives 0.
fn both(left: Expr, right: Expr, span: Span) -> Expr {
    let left = if is_integer(&left) { left } else { left.then(Step::Truth, span) };
    left.then(Step::And(cut_to_integer(right, span)), span)
}

/// `or`. A left side such as 0.5 decides before it is cut to 0.
fn either(left: Expr, right: Expr, span: Span) -> Expr {
    if is_integer(&left) {
        return left.then(Step::Or(cut_to_integer(right, span)), span);
    }
    left.then(Step::Or(right), span).then(Step::Apply(&convert::TRUNCATE_OR_TRUTH), span)
}

fn cut_to_integer(operand: Expr, span: Span) -> Expr {
    if is_integer(&operand) {
        return operand;
    }
    operand.then(Step::Apply(&convert::TRUNCATE_OR_TRUTH), span)
}

/// Whether an expression surely gives an integer. Conditions made of such stay plain branches.
fn is_integer(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Not(_) | Kind::Literal(Literal::Int(_)) => true,
        Kind::Primitive(operation, _) => operation.returns.is_within(TagSet::INTEGER),
        Kind::Chain(_, links) => links.last().is_some_and(|link| match link.step {
            Step::Compare(..) | Step::And(_) | Step::Or(_) | Step::Truth => true,
            Step::Apply(operation) => operation.returns.is_within(TagSet::INTEGER),
            Step::Arith(..) | Step::Index(..) | Step::Call(_) => false,
        }),
        _ => false,
    }
}
