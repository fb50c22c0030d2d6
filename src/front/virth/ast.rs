//! A Virth program as it is written.
//!
//! Virth has a tree of its own because two things are made from it: the shared tree, in
//! [`super::desugar`], and JavaScript that keeps the program's shape, in [`super::javascript`].

use dvr_runtime::{Arith, Compare, Operation};
use rustc_hash::FxHashSet;

use super::library;
use crate::front::tree::Name;
use crate::source::Span;

#[derive(Default)]
pub struct Program {
    /// A file is one block, and a page has one for each of its scripts.
    pub blocks: Vec<Block>,
    /// The names of built-ins that are a variable or a parameter somewhere.
    pub reused_names: FxHashSet<Name>,
    /// The names of built-ins that a function at the top level replaces.
    pub replaced_names: FxHashSet<Name>,
}

pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Print(Vec<Expr>),
    Assign(Variable, Expr),
    SetElement(Box<SetElement>),
    /// A call; or any expression, where the program has a value.
    Evaluate(Expr),
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    For(Box<For>),
    While(Expr, Vec<Statement>),
    DoUntil(Vec<Statement>, Expr),
    Break,
    Function(Box<Function>),
    Return(Option<Expr>),
}

/// `variable[path]…[index] = value`.
pub struct SetElement {
    pub variable: Variable,
    pub path: Vec<Expr>,
    pub index: Expr,
    pub value: Expr,
}

pub struct For {
    pub counter: Variable,
    pub start: Expr,
    pub end: Expr,
    pub step: ForStep,
    pub body: Vec<Statement>,
}

pub enum ForStep {
    /// A number other than 0, so the loop's direction is known.
    Fixed(f64),
    Computed(Expr),
}

pub struct Function {
    pub name: Variable,
    pub parameters: Vec<Name>,
    pub body: Vec<Statement>,
}

/// One mention of a name.
pub struct Variable {
    pub name: Name,
    pub span: Span,
    /// Whether every path to this place has assigned the variable. If not, it still may have.
    pub is_surely_set: bool,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Number(f64),
    Text(Name),
    Variable(Variable),
    Array(Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, applied from left to right.
    Operators(Box<Expr>, Vec<Operand>),
    /// A value and the indexes after it.
    Index(Box<Expr>, Vec<Expr>),
    Call(Box<Expr>, Vec<Expr>),
}

/// An operator, its place, and its right side.
pub struct Operand {
    pub operator: Operator,
    pub span: Span,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Arith(Arith),
    Compare(Compare),
    And,
    Or,
}

/// What reading a name gives.
#[derive(Clone, Copy)]
pub enum Meaning {
    Variable,
    Builtin(&'static str, &'static Operation),
    /// The variable if it has a value by then, and else the built-in.
    Either(&'static str, &'static Operation),
}

impl Program {
    pub fn meaning(&self, variable: &Variable) -> Meaning {
        if variable.is_surely_set || self.replaced_names.contains(&variable.name) {
            return Meaning::Variable;
        }
        match library::find(&variable.name) {
            Some((name, op)) if self.reused_names.contains(name) => Meaning::Either(name, op),
            Some((name, op)) => Meaning::Builtin(name, op),
            None => Meaning::Variable,
        }
    }

    /// The built-in that an expression is sure to be.
    pub fn builtin(&self, expr: &Expr) -> Option<(&'static str, &'static Operation)> {
        match self.meaning(expr.as_variable()?) {
            Meaning::Builtin(name, operation) => Some((name, operation)),
            _ => None,
        }
    }
}

impl Variable {
    /// Whether the name allows only one assignment.
    pub fn is_constant(&self) -> bool {
        self.name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
    }
}

impl SetElement {
    /// Whether this can be what makes the array. It cannot if it needs something from the array.
    pub fn may_create(&self) -> bool {
        let name = &self.variable.name;
        !self.variable.is_surely_set
            && self.path.is_empty()
            && !self.index.mentions(name)
            && !self.value.mentions(name)
    }
}

impl Expr {
    pub fn as_variable(&self) -> Option<&Variable> {
        match &self.kind {
            ExprKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Visits the direct parts, in the order of the text.
    pub fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Variable(_) => {}
            ExprKind::Array(items) => items.iter().for_each(visit),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => visit(operand),
            ExprKind::Operators(first, rest) => {
                visit(first);
                rest.iter().for_each(|operand| visit(&operand.value));
            }
            ExprKind::Index(first, rest) | ExprKind::Call(first, rest) => {
                visit(first);
                rest.iter().for_each(visit);
            }
        }
    }

    fn mentions(&self, name: &str) -> bool {
        let mut is_found = self.as_variable().is_some_and(|variable| &*variable.name == name);
        self.for_each_part(|part| is_found = is_found || part.mentions(name));
        is_found
    }
}
