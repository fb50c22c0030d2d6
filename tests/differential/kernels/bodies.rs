//! The loop of a kernel, and its statements.

use super::{FACTORS, Kernel, MATRICES, count};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

impl Kernel {
    pub(super) fn main_loop(&mut self) -> Node {
        if self.has(Feature::Collect) && self.chance(6) {
            let (term, other) = (self.term(2), self.term(1));
            let element = match self.rng.u32(..3) {
                0 => Kind::Choose.of([self.condition(), term, other]),
                _ => term,
            };
            // A loop with no call is taken to be too quick to gain.
            let element = element.op("+", name("i").op("-", 9).pass_to("abs"));
            return name("seen").set(Kind::Collect("i".into()).of([self.height.into(), element]));
        }
        let body: Vec<Node> =
            (0..self.pick(&[1, 1, 2, 2, 3])).flat_map(|_| self.statement()).collect();
        let (first, last) = (Node::from(1), Node::from(self.height));
        match self.rng.u32(..12) {
            0 => count("i", [last, first, (-1).into()], body),
            1 => count("i", [first, last, self.pick(&[2, 3]).into()], body),
            // The indexes start from a list's end, and come round to its start.
            2 if self.has(Feature::NegativeIndexes) => {
                count("i", [(-3).into(), last, 1.into()], body)
            }
            3 | 4 => {
                let (advance, test) = (
                    name("i").set(name("i").op("+", 1)),
                    name("i").op(self.pick(&["<", "<="]), last),
                );
                let body =
                    if self.chance(70) { [body, vec![advance]] } else { [vec![advance], body] };
                block([name("i").set(first), Kind::While.of([test, block(body.concat())])])
            }
            _ => count("i", [first, last, 1.into()], body),
        }
    }

    fn statement(&mut self) -> Vec<Node> {
        match self.rng.u32(..24) {
            0..6 => vec![self.store()],
            6..10 if !self.is_nested => self.inner_loop(),
            10..12 if !self.is_nested => self.product(),
            12..15 => {
                let (test, yes) = (self.condition(), self.plain_statement());
                let no = if self.chance(40) { self.plain_statement() } else { Vec::new() };
                vec![Kind::If.of([test, block(yes), block(no)])]
            }
            15 => {
                let (test, place) = (self.condition(), self.own_element());
                let [yes, no] = [(); 2].map(|()| block([place.clone().set(self.term(1))]));
                vec![Kind::If.of([test, yes, no])]
            }
            16 => {
                let is_late = name("i")
                    .op(self.pick(&["==", ">"]), self.rng.i128(self.height / 2..self.height));
                let test = if self.chance(60) {
                    is_late
                } else {
                    self.element().op("==", self.pick(&[22, 250, 256]))
                };
                vec![test.then([Kind::Break.of([])])]
            }
            _ => self.plain_statement(),
        }
    }

    fn plain_statement(&mut self) -> Vec<Node> {
        let (term, sign) = (self.term(2), self.pick(&["+", "+", "-"]));
        let update = |variable: &str, operator, term: Node| {
            name(variable).set(name(variable).op(operator, term))
        };
        vec![match self.rng.u32(..15) {
            0..3 => self.store(),
            3 => update("sum", "+", 1.into()),
            4 => update("sum", sign, term),
            5 => name("sum").set(term.op("+", name("sum")).op(sign, self.term(1))),
            6 => update("real", sign, term.op("*", 0.1)),
            7 if self.chance(30) => update("real", "*", name("i").op("%", 3).op("+", 0.75)),
            7 => update("real", sign, term),
            8 => {
                let mut pair = [name("best"), term];
                self.rng.shuffle(&mut pair);
                name("best").set(Kind::Builtin(self.pick(&["min", "max"])).of(pair))
            }
            9 | 10 => self.record(term),
            11 => name("seen").set(term),
            14 => self.condition().then([name(self.pick(&["seen", "spot"])).set(name("best"))]),
            12 if self.is_reckless() => {
                name("seen").set(name(self.pick(&["seen", "sum", "best", "spot"])).op("+", term))
            }
            12 => name("residue").set(name("residue").op("*", name("i").op("+", 1)).op("%", 1009)),
            _ => name("residue").set(name("residue").op(sign, term).op("%", 1009)),
        }]
    }

    fn record(&mut self, candidate: Node) -> Node {
        let (operator, best) = (self.pick(&["<", "<=", ">", ">="]), name("best"));
        let new = if self.is_reckless() { self.term(1) } else { candidate.clone() };
        let mut arm = vec![
            best.clone().set(new),
            name("spot").set(name(if self.is_nested { "j" } else { "i" })),
        ];
        if self.is_reckless() {
            arm.extend(self.plain_statement());
        }
        if self.chance(15) {
            arm = vec![self.condition().then(arm)];
        }
        if self.chance(70) { candidate.op(operator, best) } else { best.op(operator, candidate) }
            .then(arm)
    }

    fn store(&mut self) -> Node {
        let place = if self.is_reckless() { self.element() } else { self.own_element() };
        let term = if self.chance(10) { self.pick(&[0, 1, 255]).into() } else { self.term(2) };
        match self.rng.u32(..8) {
            0 | 1 => Kind::Increase.of([place, term]),
            2 => place.set(term.op("%", 256)),
            _ => place.set(term),
        }
    }

    fn nested<T>(&mut self, make: impl FnOnce(&mut Kernel) -> T) -> T {
        self.is_nested = true;
        let made = make(self);
        self.is_nested = false;
        made
    }

    fn inner_loop(&mut self) -> Vec<Node> {
        let body =
            self.nested(|it| (0..it.pick(&[1, 1, 2])).flat_map(|_| it.statement()).collect());
        let beyond = if self.is_reckless() { 1 } else { -1 };
        let last =
            if self.chance(50) { name("w").op("+", beyond) } else { (self.width + beyond).into() };
        vec![count("j", [self.pick(&[0, 1]).into(), last, 1.into()], body)]
    }

    /// A sum for each iteration, as in a matrix product.
    fn product(&mut self) -> Vec<Node> {
        let (i, j, matrix) = (name("i"), name("j"), name(self.pick(&MATRICES)));
        let factor = match self.rng.u32(..3) {
            0 => name(FACTORS[0]).at(j.clone()),
            1 => name(FACTORS[1]).at(j.clone()).at(i.clone()),
            _ => 0.3.into(),
        };
        let term = match self.rng.u32(..4) {
            0 => matrix.at(i).at(j),
            1 => self.nested(|it| it.term(1)),
            _ => matrix.at(j).at(i),
        };
        let target = match self.rng.u32(..3) {
            0 => name(self.pick(&MATRICES)).at(self.rng.i128(0..self.width)).at(name("i")),
            _ => self.own_element(),
        };
        let start: Node = if self.chance(70) { 0.0.into() } else { 0.into() };
        let is_in_place = self.chance(35);
        let total = if is_in_place { target.clone() } else { name("total") };
        let add = Kind::Increase.of([total.clone(), term.op("*", factor)]);
        let sum = count("j", [0.into(), name("w").op("-", 1), 1.into()], vec![add]);
        match is_in_place {
            true if self.chance(50) => vec![sum],
            true => vec![total.set(start), sum],
            false => vec![total.clone().set(start), sum, target.set(total)],
        }
    }
}
