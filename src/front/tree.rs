//! The tree that every front end builds, and that [`super::lower`] turns into IR.
//!
//! Everything is an expression; one with nothing to give gives "no value". Parts are evaluated in
//! the order in which they are listed here. Names are still text: lowering resolves them.
//!
//! The tree is only as deep as the source is nested. What a program can repeat without nesting
//! (`a + b + c`, `f(x)(y)`, else-if) is flat here, so nothing that walks it can run out of stack.

use std::rc::Rc;

use dashu_int::IBig;
use dvr_runtime::arith::Decimal;
use dvr_runtime::{Arith, Compare, Fault, Indexing, Operation};

use crate::source::Span;

/// The name of a variable. One that a front end makes up should hold a space, as no user's can.
pub type Name = Rc<str>;

/// An expression, and the place where its errors point.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Literal(Literal),
    /// A variable's value. It is an error if there is none.
    Read(Name),
    /// A variable's content with no check: it may be [`Literal::Unset`]. The front end must see
    /// to it that an unset one is only assigned, returned, or given to [`Kind::Require`].
    Peek(Name),
    /// As [`Kind::Peek`], but past the current function's own variable of this name.
    PeekOuter(Name),
    /// Whether the variable that an assignment to this name would write has a value.
    IsAssigned(Name),
    /// Assigns a variable, and gives the value.
    Assign(Name, Box<Expr>),
    /// Gives the value of the expression, or raises the fault if that is unset.
    Require(Box<Expr>, Fault),
    /// Raises the fault.
    Fail(Fault),
    /// A new variable that only `body` sees. Gives the value of `body`. If `value` may be unset,
    /// `body` must ask [`Kind::IsAssigned`] before it reads the variable.
    Let {
        name: Name,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    /// A value, and what is done to it from left to right. Build it with [`Expr::then`].
    Chain(Box<Expr>, Vec<Link>),
    Negate(Box<Expr>),
    /// Whether the value is false, as a comparison would give that.
    Not(Box<Expr>),
    List(Vec<Expr>),
    /// Assigns an element: the parts are the list, the index and the value. Gives the value.
    SetIndex(Indexing, Box<[Expr; 3]>),
    /// An operation of the runtime, with a number of arguments that it takes.
    Primitive(&'static Operation, Vec<Expr>),
    /// Makes a closure.
    Function(Box<Function>),
    /// Gives the value of the last part.
    Sequence(Vec<Expr>),
    /// Gives the value of the first arm whose condition holds, or else of `otherwise`.
    If {
        arms: Vec<(Expr, Expr)>,
        otherwise: Option<Box<Expr>>,
    },
    Loop(Box<Loop>),
    /// Leaves the innermost loop whose body it is in. The parser must check that there is one.
    Break,
    /// Ends this iteration of that loop.
    Continue,
    Return(Box<Expr>),
    /// A place that [`Kind::Goto`] in the same function can name. Code with labels must use
    /// [`Kind::Peek`] for a variable that a jump may leave unassigned, and must not jump into
    /// a `Loop` or a `Let`.
    Label(u32),
    Goto(u32),
}

#[derive(Clone, Debug)]
pub enum Literal {
    /// What a variable holds before it is assigned. See [`Kind::Peek`].
    Unset,
    None,
    Int(i64),
    /// An integer of any size within the limit.
    Big(Box<IBig>),
    Float(f64),
    Decimal(Box<Decimal>),
    Text(Rc<str>),
    /// A built-in function as a value, with its name.
    Builtin(&'static str, &'static Operation),
}

/// One step of a [`Kind::Chain`], and the place where its errors point.
#[derive(Clone, Debug)]
pub struct Link {
    pub step: Step,
    pub span: Span,
}

/// What is done to the value so far.
#[derive(Clone, Debug)]
pub enum Step {
    Arith(Arith, Expr),
    /// Gives a truth value under `Model::Double`, and 1 or 0 under the other models.
    Compare(Compare, Expr),
    /// Keeps the value if it is false; else evaluates this in its place.
    And(Expr),
    /// Keeps the value if it is true; else evaluates this in its place.
    Or(Expr),
    /// Whether the value is true, as a comparison would give that. It costs nothing in a condition.
    Truth,
    Index(Indexing, Expr),
    Call(Vec<Expr>),
    /// An operation of the runtime that takes one argument.
    Apply(&'static Operation),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The other variables of each call. [`super::scope`] finds them by either of its rules.
    pub locals: Vec<Name>,
    /// Its value is the result of a call that meets no `Return`.
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub control: Control,
    pub body: Expr,
    /// Whether the loop gives the list of its body's values. That is built only where it is used.
    pub collects: bool,
}

#[derive(Clone, Debug)]
pub enum Control {
    /// Tests before each iteration. `afterthought` runs after each one, also after `Continue`.
    While { condition: Expr, afterthought: Option<Expr> },
    /// Tests after each iteration.
    DoWhile { condition: Expr },
    /// Counts in a hidden counter from `start` to `end` inclusive, both evaluated once like `step`,
    /// and assigns the variable before each iteration. It adds as `Model::Exact` does.
    Count { variable: Name, start: Expr, end: Expr, step: Expr },
    /// Assigns the variable each of the `ITEMS` of `sequence`, up to their number at that moment.
    Each { variable: Name, sequence: Expr },
}

impl Kind {
    /// The expression of this kind at a place.
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

impl Literal {
    /// The expression of this literal at a place.
    pub fn at(self, span: Span) -> Expr {
        Kind::Literal(self).at(span)
    }

    pub fn integer(number: IBig) -> Literal {
        i64::try_from(&number).map_or_else(|_| Literal::Big(Box::new(number)), Literal::Int)
    }
}

impl Expr {
    /// This expression with one more step done to its value. `span` is where that step's errors point.
    pub fn then(self, step: Step, span: Span) -> Expr {
        let (link, whole) = (Link { step, span }, self.span.to(span));
        match self.kind {
            Kind::Chain(first, mut links) => {
                links.push(link);
                Kind::Chain(first, links).at(whole)
            }
            _ => Kind::Chain(Box::new(self), vec![link]).at(whole),
        }
    }
}

/// Writes a walk over the parts of an expression once, for shared and for unique references.
macro_rules! parts {
    ($(#[$doc:meta])* $name:ident $(, $unique:tt)?) => {
        $(#[$doc])*
        pub fn $name<'a>(&'a $($unique)? self, visit: &mut dyn FnMut(&'a $($unique)? Expr)) {
            match &$($unique)? self.kind {
                Kind::Literal(_) | Kind::Read(_) | Kind::Peek(_) | Kind::IsAssigned(_)
                | Kind::Fail(_) | Kind::Function(_) | Kind::Break | Kind::Continue
                | Kind::PeekOuter(_) | Kind::Label(_) | Kind::Goto(_) => {}
                Kind::Assign(_, part) | Kind::Require(part, _) | Kind::Negate(part)
                | Kind::Not(part) | Kind::Return(part) => visit(part),
                Kind::Let { value, body, .. } => {
                    visit(value);
                    visit(body);
                }
                Kind::Chain(first, links) => {
                    visit(first);
                    for link in links {
                        match &$($unique)? link.step {
                            Step::Arith(_, part) | Step::Compare(_, part) | Step::And(part)
                            | Step::Or(part) | Step::Index(_, part) => visit(part),
                            Step::Call(parts) => for part in parts { visit(part) },
                            Step::Truth | Step::Apply(_) => {}
                        }
                    }
                }
                Kind::List(parts) | Kind::Primitive(_, parts) | Kind::Sequence(parts) => {
                    for part in parts { visit(part) }
                }
                Kind::SetIndex(_, parts) => for part in &$($unique)? **parts { visit(part) },
                Kind::If { arms, otherwise } => {
                    for (condition, body) in arms {
                        visit(condition);
                        visit(body);
                    }
                    if let Some(otherwise) = otherwise { visit(otherwise) }
                }
                Kind::Loop(it) => {
                    let Loop { control, body, .. } = &$($unique)? **it;
                    match control {
                        Control::While { condition, afterthought } => {
                            visit(condition);
                            if let Some(afterthought) = afterthought { visit(afterthought) }
                            visit(body);
                        }
                        Control::DoWhile { condition } => {
                            visit(body);
                            visit(condition);
                        }
                        Control::Each { sequence, .. } => {
                            visit(sequence);
                            visit(body);
                        }
                        Control::Count { start, end, step, .. } => {
                            for part in [start, end, step, body] { visit(part) }
                        }
                    }
                }
            }
        }
    };
}

impl Expr {
    parts! {
        /// Visits the direct parts, in the order of the text. A function's body is not one.
        for_each_part
    }
    parts! {
        /// As [`Expr::for_each_part`], to change them.
        for_each_part_mut, mut
    }
}
