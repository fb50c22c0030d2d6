//! Operands for [probes](super::probes): tame while a loop warms up, and then each odd value in turn.
//!
//! They come from a table and not from a branch, which would leave native code before the probe.

use super::{CLOCK, Generator};
use crate::dialect::Feature;
use crate::program::{Kind, Node, name};

/// The values that an operation can take without failing.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Int,
    NonzeroInt,
    Number,
    Nonzero,
    Finite,
    /// Integers around the last byte.
    Code,
    /// Numbers between which a loop makes few iterations.
    Bound,
    Step,
    Anything,
}

/// The statements that make a probe's tables, and those that read them in each iteration.
#[derive(Default)]
pub struct Tables {
    pub setup: Vec<Node>,
    pub reads: Vec<Node>,
}

/// The numbers of odd values in a probe's tables. They share no factor, so all pairs come up.
const ODD_COUNTS: [i128; 3] = [9, 8, 7];
const TAME_COUNT: i128 = 9;

impl Generator {
    /// A variable that runs through a domain, or now and then a constant from it.
    pub(super) fn operand(&mut self, tables: &mut Tables, domain: Domain) -> Node {
        if !tables.reads.is_empty() && self.chance(35) {
            let has_fractions = self.chance(50);
            return if self.chance(50) {
                self.odd(domain)
            } else {
                self.tame(domain, -3, has_fractions)
            };
        }
        let odd_count = ODD_COUNTS[tables.reads.len() % ODD_COUNTS.len()];
        let (least, fractions) = (self.pick(&[1, 0, -4]), self.pick(&[0, 50, 100, 100]));
        let mut values: Vec<_> = (0..TAME_COUNT)
            .map(|_| {
                let has_fraction = self.chance(fractions);
                self.tame(domain, least, has_fraction)
            })
            .collect();
        values.extend((0..odd_count).map(|_| self.odd(domain)));
        let (table, variable) = (name(&self.fresh_name("a")), name(&self.fresh_name("p")));
        // Some loops see all of the values from the start, and are compiled for them.
        let half = if self.chance(25) {
            name(CLOCK).op("//", 5).op("%", 2)
        } else {
            name(CLOCK).op("//", self.iterations * 3 / 4)
        };
        let index = half.op("*", TAME_COUNT).op("+", name(CLOCK).op("%", odd_count));
        tables.setup.push(table.clone().set(Kind::List.of(values)));
        tables.reads.push(variable.clone().set(table.at(index)));
        variable
    }

    fn tame(&mut self, domain: Domain, least: i128, has_fraction: bool) -> Node {
        let number = match (domain, self.rng.i128(least..8)) {
            (Domain::NonzeroInt | Domain::Nonzero | Domain::Step, 0) => 2,
            // Otherwise a loop with negative numbers would meet -0.0 while it warms up.
            (Domain::Int | Domain::Number, 0) if least < 0 => 11,
            (Domain::Code, number) => 100 + number,
            (_, number) => number,
        };
        let is_whole = matches!(domain, Domain::Int | Domain::NonzeroInt | Domain::Code);
        if has_fraction && !is_whole && self.has(Feature::Fractions) {
            return (number as f64 * self.pick(&[1.0, 0.5, 1.25])).into();
        }
        number.into()
    }

    fn odd(&mut self, domain: Domain) -> Node {
        let wants_fraction = self.has(Feature::Fractions) && self.chance(55);
        match domain {
            Domain::Int if self.chance(15) => 0.into(),
            Domain::Int | Domain::NonzeroInt => self.odd_int().into(),
            Domain::Code => self.pick(&[0x7e, 0x80, 254, 255, 256, 257, 0x3041, 0x1f600]).into(),
            Domain::Bound | Domain::Step => self.tame(domain, -7, wants_fraction),
            Domain::Anything if self.chance(50) => {
                let others = [
                    self.text_literal(),
                    Kind::Text("").of([]),
                    Kind::List.of([]),
                    Kind::List.of([1.into()]),
                ];
                self.pick(&others)
            }
            Domain::Nonzero if !wants_fraction => self.odd(Domain::NonzeroInt),
            _ if !wants_fraction => self.odd(Domain::Int),
            Domain::Number | Domain::Anything if self.chance(60) => self.odd_fraction(),
            Domain::Number | Domain::Finite if self.chance(25) => self.pick(&[0.0, -0.0]).into(),
            _ => {
                let edge = self.odd_int() as f64;
                self.pick(&[edge, edge, 0.5, -0.5, 1.5, 2.5, -2.5, -0.3, 1.0, -1.0, 2.0]).into()
            }
        }
    }

    /// Never 0.
    fn odd_int(&mut self) -> i128 {
        let last: i128 = if self.has(Feature::BigIntegers) { 1 << 63 } else { 1 << 53 };
        match self.rng.u32(..10) {
            0..=2 => self.pick(&[-1, -1, -1, 1, 2, -2, 3, -3, 5, -6]),
            3..=5 => self.pick(&[-last, -last, 1 - last, last - 1, last - 1, last, (1 << 53) + 1]),
            _ => Some(self.near_an_edge()).filter(|&it| it != 0).unwrap_or(-1),
        }
    }
}
