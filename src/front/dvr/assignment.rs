//! Whole expressions, of which the loosest kind is an assignment.
//!
//! An assignment gives "no value", except to another assignment: `a = b = 3` sets both.

use dvr_runtime::{Arith, Fault, Indexing};

use super::names::{self, Binding};
use super::parser::{Construct, Parser};
use super::token::Token;
use crate::front::tree::{Expr, Kind, Link, Literal, Name, Step};
use crate::front::{Parsed, SyntaxError};
use crate::source::Span;

/// An expression, and whether it is an assignment that still gives the value that it assigns.
struct Assigned {
    expr: Expr,
    is_assignment: bool,
}

/// The operator of an update such as `+=`, and its place.
type Update = Option<(Arith, Span)>;

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let Assigned { expr, is_assignment } = self.assignment_or_value()?;
        let span = expr.span;
        Ok(if is_assignment {
            Kind::Sequence(vec![expr, Literal::None.at(span)]).at(span)
        } else {
            expr
        })
    }

    fn assignment_or_value(&mut self) -> Parsed<Assigned> {
        let (first, start) = (self.tokens.peek(), self.tokens.span());
        let (expr, is_assignment) = match first {
            Token::Return | Token::Break | Token::Continue => (self.jump()?, false),
            Token::Variable => (self.variable_declaration()?, true),
            Token::Constant => (self.constant_declaration()?, true),
            _ => {
                let expr = self.logic()?;
                match self.update() {
                    None if !self.tokens.at(Token::Assign) => (expr, false),
                    update if first == Token::Name && expr.span == start && is_atom(&expr) => {
                        (self.name_assignment(start, update)?, true)
                    }
                    update => (self.element_assignment(expr, update)?, true),
                }
            }
        };
        Ok(Assigned { expr, is_assignment })
    }

    fn update(&self) -> Update {
        let operator = match self.tokens.peek() {
            Token::PlusAssign => Arith::Add,
            Token::MinusAssign => Arith::Sub,
            Token::StarAssign => Arith::Mul,
            Token::SlashAssign => Arith::Div,
            Token::TwoSlashesAssign => Arith::FloorDiv,
            Token::PercentAssign => Arith::FloorMod,
            _ => return None,
        };
        Some((operator, self.tokens.span()))
    }

    /// Parses the value after the assignment's sign, which is the current token.
    fn assigned_value(&mut self) -> Parsed<Expr> {
        self.nested(Construct::Assignment, |parser| {
            parser.advance();
            Ok(parser.assignment_or_value()?.expr)
        })
    }

    /// Parses the name of a variable that is given a value here. `wanted` says what it is for.
    pub fn new_variable(&mut self, wanted: &str) -> Parsed<Name> {
        self.new_name(Binding::Variable, wanted)
    }

    fn new_name(&mut self, binding: Binding, wanted: &str) -> Parsed<Name> {
        if self.tokens.peek().is_keyword() {
            return Err(names::keyword_as_name(self.tokens.text(), self.tokens.span()));
        }
        let span = self.expect(Token::Name, wanted)?;
        names::check_binding(self.tokens.text_at(span), binding, span)?;
        Ok(self.name_at(span))
    }

    fn declaration(&mut self, binding: Binding) -> Parsed<(Name, Span, Expr)> {
        self.advance();
        let span = self.tokens.span();
        let name = self.new_name(binding, "a name")?;
        if !self.tokens.at(Token::Assign) {
            return Err(self.unexpected("`=` and a value"));
        }
        Ok((name, span, self.assigned_value()?))
    }

    fn variable_declaration(&mut self) -> Parsed<Expr> {
        let (name, span, value) = self.declaration(Binding::Variable)?;
        Ok(Kind::Assign(name, Box::new(value)).at(span))
    }

    fn constant_declaration(&mut self) -> Parsed<Expr> {
        let (name, span, value) = self.declaration(Binding::Constant)?;
        let fault = Fault::with_help(
            format!("the constant `{name}` is already set"),
            "a constant is set once; a name in lower case is a variable, which can change",
        );
        let arms = vec![(Kind::IsAssigned(name.clone()).at(span), Kind::Fail(fault).at(span))];
        let check = Kind::If { arms, otherwise: None }.at(span);
        Ok(evaluated_once("constant value", value, |value| {
            Kind::Sequence(vec![check, Kind::Assign(name, Box::new(value)).at(span)]).at(span)
        }))
    }

    fn name_assignment(&mut self, span: Span, update: Update) -> Parsed<Expr> {
        names::check_binding(self.tokens.text_at(span), Binding::Variable, span)?;
        let (name, mut value) = (self.name_at(span), self.assigned_value()?);
        if let Some((operator, sign)) = update {
            value = Kind::Read(name.clone()).at(span).then(Step::Arith(operator, value), sign);
        }
        Ok(Kind::Assign(name, Box::new(value)).at(span))
    }

    fn element_assignment(&mut self, target: Expr, update: Update) -> Parsed<Expr> {
        let Some((list, index, span)) = split_element(target) else {
            let message = "only a name or an element can be assigned";
            return Err(SyntaxError::new(message, self.tokens.span())
                .with_help("to compare two values, write `==`"));
        };
        let value = self.assigned_value()?;
        let store = |parts| Kind::SetIndex(Indexing::EitherEnd, Box::new(parts)).at(span);
        let Some((operator, sign)) = update else {
            return Ok(store([list, index, value]));
        };
        let update = |list: Expr, index: Expr| {
            let old = list.clone().then(Step::Index(Indexing::EitherEnd, index.clone()), span);
            store([list, index, old.then(Step::Arith(operator, value), sign)])
        };
        if is_atom(&index) {
            return Ok(evaluated_once("target list", list, |list| update(list, index)));
        }
        // Even a plain name is held here, since the index may assign it.
        Ok(held("target list", list, |list| held("target index", index, |at| update(list, at))))
    }
}

/// The list, the index and the index's place, if the expression reads an element.
fn split_element(target: Expr) -> Option<(Expr, Expr, Span)> {
    let Kind::Chain(first, mut links) = target.kind else {
        return None;
    };
    let Link { step: Step::Index(_, index), span } = links.pop()? else {
        return None;
    };
    let list = if links.is_empty() { *first } else { Kind::Chain(first, links).at(target.span) };
    Some((list, index, span))
}

/// Whether evaluating an expression twice in a row is the same as evaluating it once.
fn is_atom(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Read(_) | Kind::Literal(_))
}

/// Evaluates `value` once, for the code that `body` builds from a stand-in for it.
fn evaluated_once(name: &str, value: Expr, body: impl FnOnce(Expr) -> Expr) -> Expr {
    if is_atom(&value) { body(value) } else { held(name, value, body) }
}

/// As [`evaluated_once`], and the stand-in is always a new variable.
fn held(name: &str, value: Expr, body: impl FnOnce(Expr) -> Expr) -> Expr {
    let (name, span) = (Name::from(name), value.span);
    let body = Box::new(body(Kind::Read(name.clone()).at(span)));
    Kind::Let { name, value: Box::new(value), body }.at(span)
}
