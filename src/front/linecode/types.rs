//! The five types, and the code that stands for one while the program runs.
//!
//! A value does not tell its type: `n` and `u` are both integers, and `c` and `t` both strings of
//! one character. Nearly always the type is known beforehand. Where it is not, a [`Code`] is
//! computed beside the value.

use dvr_runtime::builtins::typed;

use crate::front::build::At;
use crate::front::tree::{Expr, Kind, Name};

/// The numbers come first, in an order such that a sum has the greater type of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Unsigned,
    Integer,
    Decimal,
    Character,
    Letter,
}

impl Type {
    pub const ALL: [Type; 5] =
        [Type::Unsigned, Type::Integer, Type::Decimal, Type::Character, Type::Letter];
    /// The letters of [`Type::ALL`].
    pub const LETTERS: &str = "undct";

    pub fn of_letter(letter: char) -> Option<Type> {
        Type::LETTERS.find(letter).map(|index| Type::ALL[index])
    }

    pub fn letter(self) -> &'static str {
        &Type::LETTERS[self as usize..][..1]
    }

    pub fn is_number(self) -> bool {
        self <= Type::Decimal
    }

    fn noun(self) -> &'static str {
        match self {
            Type::Unsigned => "an unsigned integer (`u`)",
            Type::Integer => "an integer (`n`)",
            Type::Decimal => "a decimal number (`d`)",
            Type::Character => "a character (`c`)",
            Type::Letter => "a type (`t`)",
        }
    }
}

/// A type, as far as it is known before the program runs.
#[derive(Clone)]
pub enum Code {
    Known(Type),
    /// This hidden variable holds the type's index in [`Type::ALL`].
    Held(Name),
}

impl Code {
    pub fn known(&self) -> Option<Type> {
        if let Code::Known(known) = *self { Some(known) } else { None }
    }

    pub fn index(&self, at: At) -> Expr {
        match self {
            Code::Known(known) => at.int(*known as i64),
            Code::Held(name) => at.read(name.clone()),
        }
    }

    pub fn letter(&self, at: At) -> Expr {
        match self {
            Code::Known(known) => at.text(known.letter()),
            Code::Held(_) => at.element(at.text(Type::LETTERS), self.index(at)),
        }
    }

    /// How a message names the type.
    pub fn noun(&self, at: At) -> Expr {
        match self {
            Code::Known(known) => at.text(known.noun()),
            Code::Held(_) => {
                let nouns = Kind::List(Type::ALL.map(|it| at.text(it.noun())).into());
                at.element(nouns.at(at.0), self.index(at))
            }
        }
    }
}

/// Raises the error whose message is these parts in a row.
pub fn raise(at: At, message: impl IntoIterator<Item = Expr>, help: &str) -> Expr {
    at.primitive(&typed::RAISE, Vec::from_iter([at.text(help)].into_iter().chain(message)))
}
