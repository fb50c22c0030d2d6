//! The values that an integer expression can take.
//!
//! With these the generator keeps an index in bounds and a divisor from zero without a test in the
//! program, and puts a result just on or just past an edge. A wrong range makes a program fail
//! early or run to its [bound](crate::bound), and no test wrong.

/// Both ends are included. A range that reaches [`Range::HUGE`] stands for any integer.
#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    const HUGE: i128 = 1 << 120;
    /// What a variable holds that may pass every edge.
    pub const WIDE: Range = Range { low: -(1 << 66), high: 1 << 66 };
    pub const BIT: Range = Range { low: 0, high: 1 };

    pub fn new(one_end: i128, other_end: i128) -> Range {
        let (low, high) = (one_end.min(other_end), one_end.max(other_end));
        if low <= -Range::HUGE || high >= Range::HUGE {
            return Range { low: -Range::HUGE, high: Range::HUGE };
        }
        Range { low, high }
    }

    pub fn width(self) -> i128 {
        self.high - self.low
    }

    pub fn magnitude(self) -> i128 {
        self.high.max(-self.low)
    }

    pub fn is_huge(self) -> bool {
        self.magnitude() == Range::HUGE
    }

    pub fn covers(self, other: Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn join(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn widened(self, margin: i128) -> Range {
        Range::new(self.low - margin, self.high + margin)
    }

    pub fn negated(self) -> Range {
        Range::new(-self.low, -self.high)
    }

    /// The range of an operation's result. A divisor's range does not hold 0.
    pub fn apply(self, operation: &str, other: Range, floors_remainder: bool) -> Range {
        let corners = |f: fn(i128, i128) -> i128| {
            let side = |a| Range::new(f(a, other.low), f(a, other.high));
            side(self.low).join(side(self.high))
        };
        let is_natural = self.low >= 0 && other.low > 0;
        let most = other.magnitude() - 1;
        match operation {
            "+" => corners(|a, b| a + b),
            "-" => corners(|a, b| a - b),
            "*" => corners(i128::saturating_mul),
            "min" => corners(i128::min),
            "max" => corners(i128::max),
            "//" | "///" if other.low <= 0 && other.high >= 0 => self.join(self.negated()),
            "//" if is_natural => corners(|a, b| a / b),
            "//" | "///" => corners(|a, b| a / b).widened(1),
            "%" if is_natural => Range::new(0, most.min(self.high)),
            "%" if floors_remainder && other.low > 0 => Range::new(0, most),
            "%" if floors_remainder && other.high < 0 => Range::new(-most, 0),
            "%" => Range::new(-most, most),
            _ => unreachable!("`{operation}` has no range"),
        }
    }
}
