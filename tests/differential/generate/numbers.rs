//! Expressions that may have a fraction, or be -0.0, infinite or NaN.

use super::range::Range;
use super::{Content, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node};

const LEAVES: &[Recipe<Node>] = &[
    (6, |g| g.read(&Type::Number)),
    (3, |g| Some(g.fraction_literal())),
    (3, |g| Some(g.int().node)),
    (1, |g| {
        let (factor, number) = (g.pick(&[0.5, 0.25, -0.5, 1.0, 0.0, -0.0, 0.1]), g.int());
        Some(number.node.op("*", factor))
    }),
];

const BRANCHES: &[Recipe<Node>] = &[
    (10, |g| Some(g.number().op(g.pick(&["+", "-", "*"]), g.number()))),
    (5, |g| {
        let operator = g.word(&["/", "/", "/", "%", "//"])?;
        Some(g.number().op(operator, g.nonzero()))
    }),
    (2, |g| Some(g.int().node.op("/", g.divisor().node))),
    (2, |g| Some(Kind::Negate.of([g.number()]))),
    (3, |g| {
        Some(
            Kind::Builtin(g.word(&["min", "max", "min", "max", "atan2"])?)
                .of([g.number(), g.number()]),
        )
    }),
    (2, |g| g.word(&["abs", "float"]).map(|it| g.number().pass_to(it))),
    (3, Generator::mathematics),
    (1, |g| {
        g.needs(Feature::FlooredRemainder)?;
        let exponent: Node =
            g.pick(&[2.into(), 3.into(), (-1).into(), 0.5.into(), 2.0.into(), 0.into()]);
        Some(g.finite(|it| it.op("%", 64.0).op("+", 0.25).op("^", exponent)))
    }),
    (1, |g| {
        let (operator, divisor) = (g.word(&["///"])?, g.pick(&[2.0, -0.5, 3.0, 1.0]));
        Some(g.finite(|it| it.op(operator, divisor)))
    }),
    (2, |g| {
        g.needs(Feature::Choose).map(|()| Kind::Choose.of([g.condition(), g.number(), g.number()]))
    }),
    (5, |g| g.element(Content::Numbers)),
    (4, |g| g.call(&Type::Number)),
];

impl Generator {
    pub(super) fn number(&mut self) -> Node {
        if self.has(Feature::Fractions) {
            self.expression(LEAVES, BRANCHES)
        } else {
            self.int().node
        }
    }

    pub(super) fn fraction_literal(&mut self) -> Node {
        if self.chance(self.wildness) {
            return self.odd_fraction();
        }
        self.pick(&[0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 0.1, 0.25, 3.75, 100.0, -0.5, -1.0, -2.5]).into()
    }

    pub(super) fn odd_fraction(&mut self) -> Node {
        let infinity = Node::from(1e308).op("*", 10.0);
        match self.rng.u32(if self.has(Feature::Floats) { 0..9 } else { 0..3 }) {
            0 => (self.near_an_edge() as f64).into(),
            1 => (self.near_an_edge() as f64 + 0.5).into(),
            2 => self.pick(&[1e-18, 1e18, 0.499_999_999_999_999_94, 1e-9, -0.3]).into(),
            3 | 4 => (-0.0).into(),
            5 => self.pick(&[5e-324, 1e308, -1e308, 1e-200]).into(),
            6 => infinity,
            7 => Kind::Negate.of([infinity]),
            _ => infinity.clone().op("-", infinity),
        }
    }

    /// A value to keep in a variable: one that cannot grow for ever by being fed back.
    pub(super) fn lasting_number(&mut self) -> Node {
        if !self.has(Feature::Fractions) || (self.has(Feature::Structures) && self.chance(20)) {
            return self.int_in(Range::WIDE).node;
        }
        let number = self.number();
        if !self.has(Feature::Floats) {
            return number.op("+", 0.125).op("%", self.pick(&[1000.0, 64.5]));
        }
        let is_leaf = matches!(number.kind, Kind::Name(_) | Kind::Element | Kind::Float(_));
        match self.rng.u32(..5) {
            _ if is_leaf && self.has(Feature::Structures) => number,
            0 | 1 if self.has(Feature::TotalArithmetic) => number,
            0 => number.op("*", 1.0),
            1 => number.op("-", 0.0),
            2 => number.op("%", 1000.5),
            _ => number.op("*", self.pick(&[0.5, -0.25, 0.001])),
        }
    }

    /// Applies something that fails for infinity and NaN to a number that is neither.
    pub(super) fn finite(&mut self, apply: impl FnOnce(Node) -> Node) -> Node {
        if self.hazard() {
            return apply(self.number());
        }
        if self.has(Feature::Choose)
            && self.chance(60)
            && let Some(variable) = self.read(&Type::Number)
        {
            let is_finite = variable.clone().pass_to("abs").op("<", 1e20);
            return Kind::Choose.of([is_finite, apply(variable), 0.into()]);
        }
        let (whole, divisor) =
            (self.int_in(Range::WIDE), self.pick(&[2.0, 4.0, -2.0, 1.0, 3.0, 0.5]));
        apply(whole.node.op("/", divisor))
    }

    fn nonzero(&mut self) -> Node {
        match self.rng.u32(..4) {
            0 | 1 if self.has(Feature::TotalArithmetic) => self.number(),
            0 if self.word(&["abs"]).is_some() => self.number().pass_to("abs").op("+", 0.5),
            1 => self.divisor().node,
            2 => self.int_in(Range::new(-9, 9)).node.op("+", 0.5),
            _ => self.pick(&[2.0, 0.5, -4.0, 3.0, 0.1, 1.0, -1.0, 10.0]).into(),
        }
    }

    fn mathematics(&mut self) -> Option<Node> {
        let function =
            self.word(&["sqrt", "sqrt", "sin", "cos", "tan", "exp", "log", "floor", "ceil"])?;
        Some(match function {
            _ if self.has(Feature::TotalArithmetic) || self.hazard() => {
                self.number().pass_to(function)
            }
            "sqrt" if self.word(&["abs"]).is_some() => {
                self.number().pass_to("abs").pass_to(function)
            }
            "sqrt" | "log" => self.int_in(Range::new(1, 1 << 40)).node.pass_to(function),
            "exp" => self.finite(|it| it.op("%", 9.5).pass_to(function)),
            _ => self.finite(|it| it.pass_to(function)),
        })
    }
}
