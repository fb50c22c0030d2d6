//! Intervals of integers, and what the operations make of them.

use cranelift::prelude::IntCC;

use super::{Division, IntOp};

/// The words from `low` to `high`, inclusive. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const FULL: Interval = Interval::new(i64::MIN, i64::MAX);
    pub const FLAG: Interval = Interval::new(0, 1);
    pub const NATURAL: Interval = Interval::new(0, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Interval {
        Interval { low, high }
    }

    pub fn only(number: i64) -> Interval {
        Interval::new(number, number)
    }

    /// The words whose magnitude is at most this.
    pub const fn around_zero(magnitude: i64) -> Interval {
        Interval::new(-magnitude, magnitude)
    }

    pub fn magnitude(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The part within `other`. If there is none, the code cannot run, and this stays as it is.
    pub fn meet(self, other: Interval) -> Interval {
        let met = Interval::new(self.low.max(other.low), self.high.min(other.high));
        if met.low <= met.high { met } else { self }
    }

    /// As [`Interval::join`], but a bound that moves jumps to one of a few, so that a loop settles.
    pub fn widen(self, next: Interval) -> Interval {
        let below = [1, 0, -1].into_iter().find(|&bound| bound <= next.low).unwrap_or(i64::MIN);
        Interval::new(
            if next.low < self.low { below } else { self.low },
            if next.high > self.high { i64::MAX } else { self.high },
        )
    }

    /// Whether every word in it is true, or every one false.
    pub fn truth(self) -> Option<bool> {
        match self.single() {
            Some(0) => Some(false),
            _ => (self.low > 0 || self.high < 0).then_some(true),
        }
    }

    /// The results of an operation that do not overflow, and whether some others do.
    pub fn apply(self, op: IntOp, other: Interval) -> (Interval, bool) {
        let corners = |op: fn(i128, i128) -> i128| {
            let results = [self.low, self.high]
                .map(|a| [other.low, other.high].map(|b| op(a.into(), b.into())));
            let results = results.as_flattened().iter().copied();
            let (low, high) = (results.clone().min().unwrap_or(0), results.max().unwrap_or(0));
            let clamp = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            (
                Interval::new(clamp(low), clamp(high)),
                i64::try_from(low).and(i64::try_from(high)).is_err(),
            )
        };
        let naturals = [self, other].into_iter().filter(|each| each.low >= 0).map(|each| each.high);
        let is_shift = other.is_within(Interval::new(0, 63));
        let exact = match op {
            IntOp::Add => return corners(|a, b| a + b),
            IntOp::Sub => return corners(|a, b| a - b),
            IntOp::Mul => return corners(|a, b| a * b),
            IntOp::ShiftLeft if is_shift => return corners(|a, b| a << b),
            IntOp::ShiftRight if is_shift => return corners(|a, b| a >> b),
            IntOp::And => naturals.min().map(|high| Interval::new(0, high)),
            IntOp::Or | IntOp::Xor if self.low >= 0 && other.low >= 0 => Some(Interval::new(
                0,
                i64::MAX >> (self.high | other.high).leading_zeros().saturating_sub(1),
            )),
            _ => None,
        };
        (exact.unwrap_or(Interval::FULL), false)
    }

    pub fn divide(self, division: Division, divisor: Interval) -> Interval {
        match (self.low >= 0, divisor.low > 0, division.gives_remainder) {
            (true, true, false) => Interval::new(self.low / divisor.high, self.high / divisor.low),
            (true, true, true) => Interval::new(0, self.high.min(divisor.high - 1)),
            _ => Interval::FULL,
        }
    }

    /// The part of this that can compare so with some word of `other`.
    pub fn comparing(self, cc: IntCC, other: Interval) -> Interval {
        let (below, above) = (other.high.saturating_sub(1), other.low.saturating_add(1));
        self.meet(match cc {
            IntCC::Equal => other,
            IntCC::NotEqual if other.single() == Some(self.low) => Interval::new(above, i64::MAX),
            IntCC::NotEqual if other.single() == Some(self.high) => Interval::new(i64::MIN, below),
            IntCC::SignedLessThan => Interval::new(i64::MIN, below),
            IntCC::SignedLessThanOrEqual => Interval::new(i64::MIN, other.high),
            IntCC::SignedGreaterThan => Interval::new(above, i64::MAX),
            IntCC::SignedGreaterThanOrEqual => Interval::new(other.low, i64::MAX),
            IntCC::UnsignedLessThan if other.low >= 0 => Interval::new(0, below),
            IntCC::UnsignedLessThanOrEqual if other.low >= 0 => Interval::new(0, other.high),
            _ => Interval::FULL,
        })
    }

    /// Whether the comparison holds for every pair of words.
    pub fn always(self, cc: IntCC, other: Interval) -> bool {
        let are_natural = self.low >= 0 && other.low >= 0;
        match cc {
            IntCC::Equal => self.single().is_some() && self == other,
            IntCC::NotEqual => self.high < other.low || other.high < self.low,
            IntCC::SignedLessThan => self.high < other.low,
            IntCC::SignedLessThanOrEqual => self.high <= other.low,
            IntCC::SignedGreaterThan => self.low > other.high,
            IntCC::SignedGreaterThanOrEqual => self.low >= other.high,
            IntCC::UnsignedLessThan => are_natural && self.high < other.low,
            IntCC::UnsignedLessThanOrEqual => are_natural && self.high <= other.low,
            IntCC::UnsignedGreaterThan | IntCC::UnsignedGreaterThanOrEqual => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [i64; 11] =
        [i64::MIN, i64::MIN + 1, -(1 << 32), -2, -1, 0, 1, 3, 1 << 32, i64::MAX - 1, i64::MAX];

    /// Each interval between two edges, with each edge in it.
    fn samples() -> impl Iterator<Item = (Interval, i64)> + Clone {
        let intervals =
            EDGES.into_iter().flat_map(|low| EDGES.map(|high| Interval::new(low, high)));
        intervals
            .flat_map(|interval| EDGES.map(|word| (interval, word)))
            .filter(|(interval, word)| (interval.low..=interval.high).contains(word))
    }

    #[test]
    fn every_result_is_in_its_interval_or_is_reported_to_overflow() {
        for ((left, a), (right, b)) in
            samples().flat_map(|left| samples().map(move |right| (left, right)))
        {
            for op in [
                IntOp::Add,
                IntOp::Sub,
                IntOp::Mul,
                IntOp::And,
                IntOp::Or,
                IntOp::Xor,
                IntOp::ShiftRight,
            ] {
                let (results, may_overflow) = left.apply(op, right);
                let is_right = op
                    .checked(a, b)
                    .map_or(may_overflow, |result| Interval::only(result).is_within(results));
                assert!(is_right, "{a} in {left:?} {op:?} {b} in {right:?}");
            }
        }
    }
}
