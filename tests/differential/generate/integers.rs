//! Integer expressions, aimed at the edges where a check for overflow or sign matters.

use super::range::Range;
use super::{CLOCK, Content, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, name};

/// An expression and the values that it can take.
#[derive(Clone)]
pub struct Int {
    pub node: Node,
    pub range: Range,
}

impl From<i128> for Int {
    fn from(number: i128) -> Int {
        Int { node: number.into(), range: Range::new(number, number) }
    }
}

const LEAVES: &[Recipe<Int>] = &[
    (10, Generator::int_variable),
    (3, |g| Some(g.int_literal().into())),
    (2, Generator::ramp),
    (1, |g| {
        let measured = g.variable(|it| matches!(it.holds, Type::List(_) | Type::Text))?;
        Some(Int { node: name(&measured.name).pass_to("len"), range: Range::new(1, 9999) })
    }),
];

const BRANCHES: &[Recipe<Int>] = &[
    (10, |g| {
        let (operator, left, right) = (g.pick(&["+", "-", "*"]), g.int(), g.int());
        Some(g.combine(left, operator, right))
    }),
    (8, |g| {
        let (operator, left, right) =
            (g.word(&["%", "%", "//", "//", "///"])?, g.int(), g.divisor());
        Some(g.combine(left, operator, right))
    }),
    (5, |g| {
        let number = g.int();
        g.move_to_an_edge(number)
    }),
    (2, |g| {
        let (operator, left, right) = (g.word(&["min", "max"])?, g.int(), g.int());
        Some(g.combine(left, operator, right))
    }),
    (2, |g| {
        Some(g.int()).map(|it| Int { node: Kind::Negate.of([it.node]), range: it.range.negated() })
    }),
    (2, |g| g.word(&["abs"]).map(|_| magnitude(g.int()))),
    (2, |g| Some(Int { node: Kind::Bit.of([g.comparison()]), range: Range::BIT })),
    (1, Generator::power),
    (2, |g| {
        g.needs(Feature::Choose)?;
        let (condition, yes, no) = (g.condition(), g.int(), g.int());
        let node = Kind::Choose.of([condition, yes.node, no.node]);
        Some(Int { node, range: yes.range.join(no.range) })
    }),
    (6, |g| g.element(Content::Ints).map(wide)),
    (6, |g| g.element(Content::Bytes).map(wide)),
    (6, |g| g.call(&Type::Int(Range::WIDE)).map(wide)),
    (2, Generator::rounded),
    (1, |g| {
        Some(Int {
            node: g.word(&["ord"]).map(|it| g.character().pass_to(it))?,
            range: Range::new(0, 0x10ffff),
        })
    }),
    (1, |g| {
        // The operand that decides is the value in DVR alone.
        g.word(&["int"])?;
        let (operator, left, right) = (g.pick(&["ad", "or"]), g.int(), g.int());
        Some(Int { node: left.node.op(operator, right.node), range: left.range.join(right.range) })
    }),
    (1, |g| {
        let read = g.word(&["inpi"]).filter(|_| g.place.repeats < 300)?;
        Some(Int { node: Kind::Builtin(read).of([]), range: Range::new(-50, 50) })
    }),
];

fn wide(node: Node) -> Int {
    Int { node, range: Range::WIDE }
}

fn magnitude(number: Int) -> Int {
    Int { node: number.node.pass_to("abs"), range: Range::new(0, number.range.magnitude()) }
}

impl Generator {
    pub(super) fn int(&mut self) -> Int {
        self.expression(LEAVES, BRANCHES)
    }

    pub(super) fn int_variable(&mut self) -> Option<Int> {
        let variable = self.variable(|it| matches!(it.holds, Type::Int(_)))?;
        let Type::Int(range) = variable.holds else { return None };
        Some(Int { node: name(&variable.name), range })
    }

    pub(super) fn int_literal(&mut self) -> i128 {
        if self.chance(self.wildness) {
            return self.near_an_edge();
        }
        self.pick(&[0, 1, 1, 2, 2, 3, 4, 5, 7, 8, 10, 16, 31, 100, 255, 1000, -1, -1, -2, -3, -8])
    }

    /// A power of two, of either sign, past which some representation or shortcut fails.
    fn edge(&mut self) -> i128 {
        let last = if self.has(Feature::BigIntegers) { 63 } else { 53 };
        self.pick(&[1, 1, -1]) << self.pick(&[0, 30, 31, 32, 53, 62, 63, last, last, last, last])
    }

    pub(super) fn near_an_edge(&mut self) -> i128 {
        // The last two are the greatest numbers whose squares stay below 2^53 and 2^63.
        let edges = [self.edge(), self.edge(), self.edge(), self.edge(), 94_906_265, 3_037_000_499];
        self.pick(&edges) + self.pick(&[-2, -1, -1, 0, 0, 0, 1])
    }

    /// A function of the clock that crosses an edge on a late iteration.
    fn ramp(&mut self) -> Option<Int> {
        let clock = self
            .has_clock()
            .then(|| Int { node: name(CLOCK), range: Range::new(0, self.iterations) })?;
        let (edge, late) = (self.edge(), self.late_iteration());
        Some(match self.rng.u32(..6) {
            0 | 1 => self.combine(late.into(), "-", clock),
            2 => self.combine(clock, "*", (edge / late).into()),
            3 if edge > 0 => self.combine(clock, "+", (edge - late).into()),
            3 => self.combine((edge + late).into(), "-", clock),
            _ => {
                let is_late = Int { node: Kind::Bit.of([self.late()]), range: Range::BIT };
                let jump = self.near_an_edge();
                self.combine(is_late, "*", jump.into())
            }
        })
    }

    /// Moves or scales a value so that an end of its range lies on an edge, or just to either side.
    pub(super) fn move_to_an_edge(&mut self, number: Int) -> Option<Int> {
        let number = Some(number).filter(|it| it.range.magnitude() < 1 << 64)?;
        let edge = if self.chance(25) { 0 } else { self.edge() };
        let (end, miss) =
            (if edge > 0 { number.range.high } else { number.range.low }, self.rng.i128(-1..=1));
        Some(match self.rng.u32(..4) {
            0 if end != 0 => self.combine(number, "*", (edge / end + miss).into()),
            1 => self.combine(number, "-", (end - edge + miss).into()),
            2 => {
                let opposite = number.range.low + number.range.high - end;
                self.combine((edge + opposite + miss).into(), "-", number)
            }
            _ => self.combine(number, "+", (edge - end + miss).into()),
        })
    }

    fn power(&mut self) -> Option<Int> {
        self.needs(Feature::BigIntegers)?;
        let (base, exponent) = if self.chance(60) {
            (Some(self.int()).filter(|it| !it.range.is_huge())?, self.rng.i128(0..=3).into())
        } else {
            (self.pick(&[2, 2, -2, 3, -1, 0, 10]).into(), self.int_in(Range::new(0, 65)))
        };
        let most = base.range.magnitude().max(1).saturating_pow(exponent.range.high as u32);
        Some(Int { node: base.node.op("^", exponent.node), range: Range::new(-most, most) })
    }

    fn rounded(&mut self) -> Option<Int> {
        let rounding = self.word(&["floor", "ceil", "round", "int"])?;
        Some(wide(self.finite(|number| number.pass_to(rounding))))
    }

    /// Never 0, but for a planted error.
    pub(super) fn divisor(&mut self) -> Int {
        if self.hazard() {
            return Int {
                node: Node::from(self.late_iteration()).op("-", name(CLOCK)),
                range: Range::WIDE,
            };
        }
        let most = self.pick(&[3, 9, 1000, 1 << 33]);
        match self.rng.u32(..10) {
            0..=3 => {
                self.pick(&[1, 2, 2, 3, 4, 7, 8, 10, 64, 1000, 65_537, -1, -1, -2, -3, -8]).into()
            }
            4 => Some(self.near_an_edge()).filter(|&it| it != 0).unwrap_or(-1).into(),
            5 | 6 => self.int_in(Range::new(1, most)),
            7 => self.int_in(Range::new(-most, -1)),
            _ => {
                let half = self.int();
                let even = self.combine(half, "*", 2.into());
                self.combine(even, "+", 1.into())
            }
        }
    }

    pub(super) fn combine(&mut self, left: Int, operation: &'static str, right: Int) -> Int {
        let mut range =
            left.range.apply(operation, right.range, self.has(Feature::FlooredRemainder));
        if !self.has(Feature::BigIntegers) && range.magnitude() >= 1 << 53 {
            range = range.widened(range.magnitude() >> 50);
        }
        let is_builtin = matches!(operation, "min" | "max");
        let kind = if is_builtin { Kind::Builtin(operation) } else { Kind::Binary(operation) };
        Int { node: kind.of([left.node, right.node]), range }
    }

    pub(super) fn int_in(&mut self, wanted: Range) -> Int {
        let number = self.int();
        self.fit(number, wanted)
    }

    /// Brings a value into a range, by the least means.
    pub(super) fn fit(&mut self, number: Int, wanted: Range) -> Int {
        let range = number.range;
        if wanted.covers(range) {
            return number;
        }
        if range.width() <= wanted.width() {
            let shift = self.pick(&[wanted.low - range.low, wanted.high - range.high]);
            let moved = self.combine(number, "+", shift.into());
            return Int {
                range: if wanted.covers(moved.range) { moved.range } else { wanted },
                ..moved
            };
        }
        if wanted == Range::WIDE {
            let modulus = self.pick(&[1009, 65_536, 1_000_003, 1 << 31, 1 << 32, 1 << 53, 1 << 63]);
            return self.combine(number, "%", modulus.into());
        }
        if self.chance(20) && self.word(&["min"]).is_some() {
            let capped = self.combine(number, "min", wanted.high.into());
            return self.combine(capped, "max", wanted.low.into());
        }
        let natural = self.for_remainder(number);
        let remainder = self.combine(natural, "%", (wanted.width() + 1).into());
        self.fit(remainder, wanted)
    }

    /// A value whose remainder by a positive number is not negative.
    pub(super) fn for_remainder(&self, number: Int) -> Int {
        let is_ready = number.range.low >= 0 || self.has(Feature::FlooredRemainder);
        if is_ready { number } else { magnitude(number) }
    }
}
