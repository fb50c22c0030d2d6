//! Loops that each rest on one of the compiler's tests, with the hazard that only this test sees. By
//! chance alone, a loop and its hazard would seldom meet.

use super::{Content, Kernel, count};
use crate::program::{Kind, Node, name};

pub struct Trap {
    pub body: Vec<Node>,
    /// What is done before the last run, when the loop has been compiled.
    pub hazard: Vec<Node>,
}

impl Kernel {
    pub(super) fn trap(&mut self) -> Trap {
        self.height = self.rng.i128(30..60);
        self.content = self.pick(&[Content::Ints, Content::Floats]);
        let late = self.rng.i128(self.height / 3..self.height - 10);
        let [own, other] = ["a", "b"].map(|list| name(list).at(name("i")));
        let alias = vec![name("b").set(name("a"))];
        let (body, hazard) = match self.rng.u32(..9) {
            // A neighbour in another list, which then is the same one.
            0 => {
                let neighbour = name("i").op("+", self.pick(&[-1, -1, 1, 2]));
                (vec![own.set(name("b").at(neighbour).op("+", 1))], alias)
            }
            // One element for all iterations, which one of them then stores.
            1 => (vec![own.clone().set(own.op("+", name("b").at(late)))], alias),
            2 => {
                let place = name("w").op("+", self.height + 1 - self.width);
                let store = own.clone().set(own.op("+", name("a").at(place)).op("+", 1));
                let store = name("i").op("%", 5).op("!=", 0).then([store]);
                (vec![store], vec![name("w").set(self.width - self.rng.i128(2..20))])
            }
            3 => self.overflow(late),
            4 => self.inexact_sum(late),
            5 => self.copied_record(late),
            // An inner loop that has always had one length.
            6 => {
                self.content = Content::Floats;
                let last = Kind::Builtin("min")
                    .of([2.into(), name("w").op("+", name("lengths").at(name("i")))]);
                let step = name("total").set(name("total").op("*", 0.5).op("+", 1.0));
                let inner = count("j", [0.into(), last, 1.into()], vec![step]);
                let shorter = name("lengths").at(late).set(self.rng.i128(0..2) - self.width);
                (vec![name("total").set(other), inner, own.set(name("total"))], vec![shorter])
            }
            // A sum in an element, whose list then is a row of its factor.
            7 => {
                self.content = Content::Floats;
                let factor = name("m").at(name("j")).at(name("i").op("-", self.pick(&[0, 1])));
                let add = Kind::Increase.of([own, factor.op("*", 0.3)]);
                let inner = count("j", [0.into(), name("w"), 1.into()], vec![add]);
                (vec![inner], vec![name("a").set(name("m").at(1))])
            }
            // A row for each iteration, two of which then are one.
            _ => {
                let element = name("m").at(name("i")).at(name("j"));
                let step = element.clone().set(element.op("*", 0.5).op("+", name("i")));
                let inner = count("j", [0.into(), name("w"), 1.into()], vec![step]);
                let next = late + self.rng.i128(1..4);
                (vec![inner], vec![name("m").at(late).set(name("m").at(next))])
            }
        };
        Trap { body, hazard }
    }

    /// Integer arithmetic, and a late element that makes it outgrow its lane.
    fn overflow(&mut self, late: i128) -> (Vec<Node>, Vec<Node>) {
        self.content = Content::Ints;
        let [own, other] = ["a", "b"].map(|list| name(list).at(name("i")));
        let statement = match self.rng.u32(..3) {
            0 => own.set(other.op(self.pick(&["+", "-", "*"]), name("i"))),
            1 => own.set(other.clone().op("+", other)),
            _ => name("sum").set(name("sum").op("+", other)),
        };
        let huge = self.pick(&[(1 << 63) - 1, -(1 << 63), 1 << 62, (1 << 53) - 1]);
        (vec![statement], (0..4).map(|next| name("b").at(late + 2 * next).set(huge)).collect())
    }

    /// A sum that starts just short of where doubles are rounded, or comes there and is soon back.
    fn inexact_sum(&mut self, late: i128) -> (Vec<Node>, Vec<Node>) {
        self.content = Content::Ints;
        let (step, element) = ((1 << 51) - 1, |index: i128| name("b").at(index));
        let rise = (0..5).map(|next| element(3 * next + 1).set(step));
        let fall = (0..5).map(|next| element(late.max(16) + 3 * next).set(-step));
        let add = name("sum").set(name("sum").op("+", name("b").at(name("i"))));
        if self.chance(50) {
            let limit: i128 = self.pick(&[1 << 53, 1 << 53, 1 << 63]);
            return (vec![add], vec![name("base").set(limit - self.rng.i128(2..20))]);
        }
        (vec![add], rise.chain(fall).collect())
    }

    /// One carried variable is chosen for another, in a stretch of iterations and then never again.
    fn copied_record(&mut self, late: i128) -> (Vec<Node>, Vec<Node>) {
        let [own, other] = ["a", "b"].map(|list| name(list).at(name("i")));
        let improve = own.clone().op(">", name("best")).then([name("best").set(own)]);
        let copy = name(self.pick(&["sum", "seen"])).set(name("best"));
        let copy = other.op(">", 0).then([copy]);
        let is_marked = |index| i128::from(index <= late / 8 * 8);
        let reset =
            |index: i128| [name("a").at(index).set(0), name("b").at(index).set(is_marked(index))];
        self.content = Content::Ints;
        (vec![improve, copy], (0..=self.height).flat_map(reset).collect())
    }
}
