//! Short ways to build pieces of the [`tree`](super::tree), for front ends that spell one
//! construct of their language as several.

use dvr_runtime::{Compare, Indexing, Operation};

use super::tree::{Expr, Kind, Literal, Name, Step};
use crate::source::Span;

/// Builds expressions whose errors all point at one place.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn int(self, number: i64) -> Expr {
        Literal::Int(number).at(self.0)
    }

    pub fn text(self, text: &str) -> Expr {
        Literal::Text(text.into()).at(self.0)
    }

    pub fn read(self, name: impl Into<Name>) -> Expr {
        Kind::Read(name.into()).at(self.0)
    }

    pub fn assign(self, name: impl Into<Name>, value: Expr) -> Expr {
        Kind::Assign(name.into(), Box::new(value)).at(self.0)
    }

    /// `body`, with a new variable that holds `value`.
    pub fn bind(self, name: impl Into<Name>, value: Expr, body: Expr) -> Expr {
        Kind::Let { name: name.into(), value: Box::new(value), body: Box::new(body) }.at(self.0)
    }

    pub fn sequence(self, parts: impl Into<Vec<Expr>>) -> Expr {
        Kind::Sequence(parts.into()).at(self.0)
    }

    pub fn primitive(self, operation: &'static Operation, arguments: impl Into<Vec<Expr>>) -> Expr {
        Kind::Primitive(operation, arguments.into()).at(self.0)
    }

    pub fn compare(self, lhs: Expr, op: Compare, rhs: Expr) -> Expr {
        lhs.then(Step::Compare(op, rhs), self.0)
    }

    /// The element at an index that must be in range.
    pub fn element(self, list: Expr, index: Expr) -> Expr {
        list.then(Step::Index(Indexing::Strict, index), self.0)
    }

    pub fn choose(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        Kind::If { arms: vec![(condition, then)], otherwise: Some(Box::new(otherwise)) }.at(self.0)
    }

    pub fn when(self, condition: Expr, then: Expr) -> Expr {
        Kind::If { arms: vec![(condition, then)], otherwise: None }.at(self.0)
    }
}
