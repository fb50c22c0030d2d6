//! The names of the operators, and of the meanings that they can have.

/// What numbers are, and what operators do with values that are not numbers.
///
/// All models agree on the sum, difference and product of small integers, and all compare
/// integers and floats by their exact values. Both tiers rely on that for their fast paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Model {
    /// Integers of any size beside floats. `+`, `-` and `*` also work on strings and lists.
    Exact,
    /// Every number behaves as a 64-bit float. A whole one may be stored as an integer if it is
    /// within [`Model::DOUBLE_INT_LIMIT`] and is not -0. Comparisons give truth values.
    Double,
    /// Integers of any size, and decimal fractions of 28 significant digits.
    Decimal,
    /// Integers of any size alone. Text that spells an integer counts as one, and only 1 is true.
    Whole,
}

impl Model {
    /// The largest magnitude that [`Model::Double`] stores as an integer.
    pub const DOUBLE_INT_LIMIT: i64 = (1 << 53) - 1;
}

/// An arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Arith {
    /// The sum.
    Add,
    /// The difference.
    Sub,
    /// The product.
    Mul,
    /// The true quotient.
    Div,
    /// The quotient rounded down.
    FloorDiv,
    /// The quotient rounded to the nearest whole number, ties to even.
    RoundDiv,
    /// The quotient rounded toward zero.
    TruncDiv,
    /// The remainder with the divisor's sign.
    FloorMod,
    /// The remainder with the dividend's sign.
    TruncMod,
    /// The power.
    Pow,
}

impl Arith {
    /// How a message spells the operator.
    pub const fn symbol(self) -> &'static str {
        match self {
            Arith::Add => "+",
            Arith::Sub => "-",
            Arith::Mul => "*",
            Arith::Div | Arith::TruncDiv => "/",
            Arith::FloorDiv => "//",
            Arith::RoundDiv => "///",
            Arith::FloorMod | Arith::TruncMod => "%",
            Arith::Pow => "^",
        }
    }
}

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Compare {
    /// Less.
    Lt,
    /// Less or equal.
    Le,
    /// Greater.
    Gt,
    /// Greater or equal.
    Ge,
    /// Equal.
    Eq,
    /// Not equal.
    Ne,
}

impl Compare {
    /// How a message spells the comparison.
    pub const fn symbol(self) -> &'static str {
        match self {
            Compare::Lt => "<",
            Compare::Le => "<=",
            Compare::Gt => ">",
            Compare::Ge => ">=",
            Compare::Eq => "==",
            Compare::Ne => "!=",
        }
    }

    /// The comparison that gives the same result for the operands in the other order.
    pub const fn mirrored(self) -> Compare {
        match self {
            Compare::Lt => Compare::Gt,
            Compare::Le => Compare::Ge,
            Compare::Gt => Compare::Lt,
            Compare::Ge => Compare::Le,
            Compare::Eq | Compare::Ne => self,
        }
    }

    /// Whether this asks only about equality, which needs no order.
    pub const fn is_equality(self) -> bool {
        matches!(self, Compare::Eq | Compare::Ne)
    }

    /// The comparison's result for two operands in this order; `None` is a NaN's.
    #[inline]
    pub fn accepts(self, order: Option<std::cmp::Ordering>) -> bool {
        let Some(order) = order else {
            return self == Compare::Ne;
        };
        match self {
            Compare::Lt => order.is_lt(),
            Compare::Le => order.is_le(),
            Compare::Gt => order.is_gt(),
            Compare::Ge => order.is_ge(),
            Compare::Eq => order.is_eq(),
            Compare::Ne => order.is_ne(),
        }
    }
}

/// What an index outside `0..len` means. All agree on the indexes inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Indexing {
    /// A negative index counts from the end; any other is an error.
    EitherEnd,
    /// It is an error.
    Strict,
    /// Past the end, a list reads as a hole and grows when written; a string reads as empty.
    Sparse,
}
