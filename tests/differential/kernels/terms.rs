//! The expressions of a kernel.

use super::{FACTORS, Kernel, LISTS, MATRICES, call, count, define};
use crate::dialect::Feature;
use crate::program::{Kind, Node, name};

/// The functions that a term may call, by name: one that is inlined, one with a loop, one that is
/// really called, and one of those that reads a list.
pub fn functions() -> [(&'static str, Node); 4] {
    let (n, give) = (name("n"), |value: Node| Kind::Return.of([value]));
    let add = Kind::Increase.of([name("s"), name("k").op("%", 4)]);
    let looping = vec![
        name("s").set(0),
        count("k", [1.into(), n.clone(), 1.into()], vec![add]),
        give(name("s")),
    ];
    let less = |function| call(function, [n.clone().op("-", 1)]);
    let recursive = |function, base| {
        vec![n.clone().op("<", 1).then([give(base)]), give(less(function).op("+", n.clone()))]
    };
    let peeks = vec![
        n.clone().op("<", 1).then([give(name("list").at(name("at")))]),
        give(call("peek", [n.clone().op("-", 1), name("list"), name("at")]).op("+", 1)),
    ];
    [
        ("twice", define("twice", &["n"], vec![give(n.clone().op("*", 2))])),
        ("steps", define("steps", &["n"], looping)),
        ("deep", define("deep", &["n"], recursive("deep", 1.into()))),
        ("peek", define("peek", &["n", "list", "at"], peeks)),
    ]
}

impl Kernel {
    /// An element that no other iteration stores, if lists are what they seem.
    pub(super) fn own_element(&mut self) -> Node {
        let (list, matrix) = (name(self.pick(&LISTS[..2])), name(self.pick(&MATRICES[..2])));
        match (self.is_nested, self.rng.u32(..4)) {
            (true, 0 | 1) => matrix.at(name("i")).at(name("j")),
            (true, 2) => list.at(name("i").op("*", name("w")).op("+", name("j"))),
            (true, _) => list.at(name("i").op("*", self.width).op("+", name("j"))),
            (false, 0) => matrix.at(name("i")).at(self.rng.i128(0..2)),
            (false, 1) if self.chance(30) => {
                list.at(name("i").op("*", 2).op("+", self.rng.i128(0..2)))
            }
            (false, _) => list.at(name("i")),
        }
    }

    /// Any element. It is mostly one of a list that is not stored into.
    pub(super) fn element(&mut self) -> Node {
        if self.chance(25) {
            return self.own_element();
        }
        let which = if self.is_reckless() { self.rng.usize(..2) } else { 2 };
        let inner = if self.is_nested { "j" } else { "i" };
        if self.chance(if self.is_nested { 70 } else { 15 }) {
            let [row, column] = if self.chance(85) { ["i", inner] } else { [inner, "i"] };
            return name(MATRICES[which]).at(self.index(row)).at(self.index(column));
        }
        name(LISTS[which]).at(self.index(inner))
    }

    fn index(&mut self, counter: &str) -> Node {
        let may_be_negative = counter == "i" || self.has(Feature::NegativeIndexes);
        match self.rng.u32(..12) {
            0 if may_be_negative => name(counter).op("-", 1),
            1 => name(counter).op("+", self.pick(&[1, 1, 2])),
            2 => self.rng.i128(0..self.width).into(),
            3 => name(counter).op("+", self.width - 1).op("%", self.width),
            4 if self.chance(30) => name(counter).op("+", 1).op("%", name("w")),
            _ => name(counter),
        }
    }

    pub(super) fn condition(&mut self) -> Node {
        let operator = self.pick(&["<", ">", ">=", "==", "!="]);
        match self.rng.u32(..4) {
            0 => name("i").op("%", self.pick(&[2, 3, 20])).op(operator, 1),
            1 => self.element().op(operator, self.element()),
            _ => self.term(1).op(operator, self.pick(&[0, 1, 5, 20])),
        }
    }

    pub(super) fn term(&mut self, depth: u32) -> Node {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.u32(..10) {
                0 => name(if self.is_nested { "j" } else { "i" }),
                1 => self.rng.i128(0..9).into(),
                _ => self.element(),
            };
        };
        let first = self.term(depth);
        match self.rng.u32(..24) {
            0..5 => first.op(self.pick(&["+", "-"]), self.term(depth)),
            5 => first.op("*", self.pick(&[2, 3, 7, -1])),
            6 => first.op("*", name(FACTORS[0]).at(name("i"))),
            7 if self.has(Feature::Floats) => first.op("*", 0.5),
            8 => first.op(self.pick(&["%", "//"]), self.pick(&[2, 7, 10])),
            // The divisor comes to 0 late, or never.
            9 if self.chance(50) => first.op(
                self.pick(&["/", "%"]),
                name("i").op("-", self.height + self.pick(&[-2, 9, 9, 9])),
            ),
            10 => first.pass_to("abs"),
            11 => Kind::Builtin(self.pick(&["min", "max"])).of([first, self.term(depth)]),
            12 if self.has(Feature::Floats) => {
                if self.chance(80) { first.pass_to("abs") } else { first }.pass_to("sqrt")
            }
            13 => call("twice", [first]),
            14 if self.chance(50) => {
                first.op("+", call(self.pick(&["steps", "deep"]), [name("i").op("%", 9)]))
            }
            15 if self.chance(30) => {
                let list = name(self.pick(&LISTS));
                call(
                    "peek",
                    [name("i").op("%", 9), list, name("i").op("+", self.pick(&[-1, 0, 1]))],
                )
            }
            16 => first.op("+", Kind::Bit.of([self.condition()])),
            _ => first,
        }
    }
}
