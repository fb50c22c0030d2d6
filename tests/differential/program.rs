//! A program in no particular language.
//!
//! Expressions and statements share one type of node, so that the shrinker needs to know little
//! about either.

/// An expression or a statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub kind: Kind,
    pub parts: Vec<Node>,
}

/// What a node does. The comments name its parts. Operators and built-ins are spelled as in DVR.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Int(i128),
    Float(f64),
    Text(&'static str),
    Name(String),
    Negate,
    Not,
    /// A condition, as 1 or 0.
    Bit,
    Binary(&'static str),
    /// A condition and two values, of which only one is evaluated.
    Choose,
    List,
    /// The length of a new list, and the value to fill it with.
    Filled,
    /// The last value of a counter that starts at 1, and the element to make in each iteration.
    Collect(String),
    /// A list or a string, and an index.
    Element,
    Builtin(&'static str),
    /// A function, then its arguments.
    Call,

    Block,
    /// A name or an element, and its value.
    Assign,
    /// A name or an element, and what to add to it.
    Increase,
    /// A list and its new last element.
    Push,
    /// A list and an index. A language that cannot choose removes the last element.
    Pop,
    /// A condition and two blocks.
    If,
    /// The first value, the inclusive limit, the step and a block.
    For {
        counter: String,
        is_falling: bool,
    },
    /// A condition and a block.
    While,
    /// A block, and the condition that ends its repetition.
    Repeat,
    Break,
    Continue,
    Return,
    /// A block.
    Define {
        name: String,
        parameters: Vec<String>,
    },
    Print,
    /// An assignment to a global, run from a string.
    Execute,
}

impl Kind {
    pub fn of(self, parts: impl Into<Vec<Node>>) -> Node {
        Node { kind: self, parts: parts.into() }
    }
}

impl Node {
    pub fn op(self, operator: &'static str, right: impl Into<Node>) -> Node {
        Kind::Binary(operator).of([self, right.into()])
    }

    pub fn at(self, index: impl Into<Node>) -> Node {
        Kind::Element.of([self, index.into()])
    }

    pub fn set(self, value: impl Into<Node>) -> Node {
        Kind::Assign.of([self, value.into()])
    }

    pub fn pass_to(self, builtin: &'static str) -> Node {
        Kind::Builtin(builtin).of([self])
    }

    /// The statement that runs others if this condition holds.
    pub fn then(self, statements: impl Into<Vec<Node>>) -> Node {
        Kind::If.of([self, block(statements), block([])])
    }
}

impl From<i128> for Node {
    fn from(number: i128) -> Node {
        Kind::Int(number).of([])
    }
}

impl From<f64> for Node {
    fn from(number: f64) -> Node {
        Kind::Float(number).of([])
    }
}

pub fn name(name: &str) -> Node {
    Kind::Name(name.to_owned()).of([])
}

pub fn block(statements: impl Into<Vec<Node>>) -> Node {
    Kind::Block.of(statements)
}
