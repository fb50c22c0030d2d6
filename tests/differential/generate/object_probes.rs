//! [Probes](super::probes) of what native code keeps out of the heap, or in a layout of its own:
//! virtual lists, wide integers, short decimals, mixed numbers, queues and strings.

use super::operands::{Domain, Tables};
use super::probes::Probe;
use super::{CLOCK, Generator};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

fn print(value: Node) -> Node {
    Kind::Print.of([value])
}

fn count(counter: &str, last: i128, body: Vec<Node>) -> Node {
    let kind = Kind::For { counter: counter.to_owned(), is_falling: false };
    kind.of([0.into(), last.into(), 1.into(), block(body)])
}

impl Generator {
    /// A condition that holds in every other iteration, in a few, or only late.
    fn now_and_then(&mut self) -> Node {
        let (late, period) = (self.late(), self.pick(&[2, 3, 50]));
        self.pick(&[late, name(CLOCK).op("%", period).op("==", 1)])
    }

    /// Pairs that are made, copied, carried around loops, and on rare paths kept or changed.
    pub(super) fn escape_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let (mut tables, domain) = (Tables::default(), self.pick(&[Domain::Int, Domain::Number]));
        let odd = self.operand(&mut tables, domain);
        let pairs = [(); 3].map(|()| name(&self.fresh_name("a")));
        let (holder, flip, own) =
            (name(&self.fresh_name("a")), self.fresh_name("f"), self.fresh_name("a"));
        let flipped = Kind::Return.of([Kind::List.of([name(&own).at(1), name(&own).at(0)])]);
        tables.setup.push(
            Kind::Define { name: flip.clone(), parameters: vec![own] }.of([block([flipped])]),
        );
        tables
            .setup
            .extend(pairs.clone().map(|pair| pair.set(Kind::List.of([1.into(), 2.into()]))));
        tables.setup.push(holder.clone().set(Kind::List.of([pairs[0].clone()])));
        for _ in 0..self.rng.u32(2..=6) {
            let [target, source] = [(); 2].map(|()| self.pick(&pairs));
            let parts =
                [odd.clone(), name(CLOCK), source.clone().at(0), source.clone().at(1), 7.into()];
            let new = Kind::List.of([(); 2].map(|()| self.pick(&parts)));
            let can_store = self.has(Feature::Store);
            let statement = match self.rng.u32(..12) {
                0..=3 => target.set(new),
                4 => target.set(source),
                5 => target.set(Kind::Call.of([name(&flip), source])),
                6 => target.set(Kind::List.of([new, source]).at(self.pick(&[0, 1]))),
                7 => print(Kind::List.of([4, 5, 6].map(Node::from)).at(name(CLOCK).op("%", 3))),
                8 if can_store => self.now_and_then().then([holder.clone().at(0).set(source)]),
                9 if can_store => {
                    let changed = self.pick(&[source, holder.clone().at(0)]);
                    self.now_and_then().then([changed.at(0).set(name(CLOCK).op("+", 1000))])
                }
                10 if self.has(Feature::Pop) => {
                    let longer = Kind::List.of([1.into(), odd.clone(), name(CLOCK), 0.5.into()]);
                    let (index, end) = (
                        name(CLOCK).op("//", self.late_iteration()),
                        target.clone().pass_to("len"),
                    );
                    let shortening = self
                        .now_and_then()
                        .then([Kind::Pop.of([target.clone(), index]), print(end)]);
                    block([
                        target.set(if self.has(Feature::Fractions) {
                            longer
                        } else {
                            Kind::List.of([1, 2, 3].map(Node::from))
                        }),
                        shortening,
                    ])
                }
                _ => print(source.at(self.pick(&[0, 1])).op("+", odd.clone())),
            };
            tables.reads.push(match self.rng.u32(..6) {
                0 => self.now_and_then().then([statement]),
                1 => count(&self.fresh_name("n"), 2, vec![statement]),
                _ => statement,
            });
        }
        let shown = pairs.into_iter().chain([holder.at(0)]).filter(|_| self.chance(70));
        let shown: Vec<_> =
            shown.flat_map(|pair| [0, 1].map(|at| print(pair.clone().at(at)))).collect();
        tables.reads.push(self.now_and_then().then(shown));
        Some((tables.setup, tables.reads))
    }

    /// Sums, products and remainders on both sides of 64 and of 128 bits.
    pub(super) fn wide_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures).and(self.needs(Feature::BigIntegers))?;
        let (mut tables, total) = (Tables::default(), name(&self.fresh_name("v")));
        let [a, divisor] =
            [Domain::Int, Domain::NonzeroInt].map(|domain| self.operand(&mut tables, domain));
        let edges = [
            1 << 62,
            (1 << 63) - 1,
            -(1 << 63),
            1 << 64,
            (1 << 64) - 59,
            1 << 120,
            i128::MAX - 500,
            500 - i128::MAX,
        ];
        let [edge, start] = [(); 2].map(|()| Node::from(self.pick(&edges)));
        let drifting = edge.clone().op(self.pick(&["+", "-"]), name(CLOCK));
        let term = match self.rng.u32(..5) {
            0 => drifting.op("*", a),
            1 => a.op("*", drifting).op("+", edge.clone()),
            2 => a.op("*", 1 << 18).op("^", self.pick(&[2, 3])),
            3 => total.clone().op("%", 1 << 64).op("*", 6_364_136_223_846_793_005),
            _ => a,
        };
        let divisor = self.pick(&[
            divisor,
            (1 << 64).into(),
            (1 << 70).into(),
            (1 << 33).into(),
            ((1 << 61) - 1).into(),
        ]);
        let operator = self.word(&["%", "%", "//"])?;
        let term = self.pick(&[term.clone(), term.op(operator, divisor)]);
        let update = total.clone().set(total.clone().op(self.pick(&["+", "-"]), term));
        tables.setup.push(total.clone().set(self.pick(&[start, 0.into()])));
        tables.reads.push(if self.chance(30) {
            self.now_and_then().then([update])
        } else {
            update
        });
        tables.reads.push(print(Kind::Bit.of([total.clone().op(self.relation(), edge)])));
        tables.reads.push(self.now_and_then().then([print(total)]));
        Some((tables.setup, tables.reads))
    }

    /// A running sum of quotients that are exact as decimals.
    pub(super) fn fraction_sum_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures).and(self.needs(Feature::Fractions))?;
        let (mut tables, total) = (Tables::default(), name(&self.fresh_name("v")));
        let domain = self.pick(&[Domain::Int, Domain::Finite]);
        let odd = self.operand(&mut tables, domain);
        let quotient =
            self.pick(&[name(CLOCK), odd.clone()]).op("/", self.pick(&[2, 4, 5, 8, 10, 1000, 3]));
        let term = self.pick(&[
            quotient.clone(),
            quotient.clone().op("*", 1.25),
            quotient.clone().op("*", odd),
        ]);
        tables.setup.push(total.clone().set(0));
        tables.reads.push(total.clone().set(total.clone().op(self.pick(&["+", "-"]), term)));
        tables.reads.push(print(
            Kind::Bit.of([self.pick(&[total.clone(), 60.into()]).op(self.relation(), quotient)]),
        ));
        tables.reads.push(self.now_and_then().then([print(total.clone()), total.set(0)]));
        Some((tables.setup, tables.reads))
    }

    /// Inner loops over lists that start as integers, fill with floats, and now and then get one back.
    pub(super) fn filling_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Store).and(self.needs(Feature::Floats))?;
        let (len, counter, sum) =
            (self.pick(&[4, 14, 30, 30, 101]), self.fresh_name("n"), name(&self.fresh_name("v")));
        let lists = [(); 2].map(|()| name(&self.fresh_name("a")));
        let filled = |list: Node| list.set(Kind::Filled.of([len.into(), 1.into()]));
        let [to, from] = [(); 2].map(|()| self.pick(&lists).at(name(&counter)));
        let (other, factor) = (
            self.pick(&lists).at(name(&counter)),
            self.pick(&[0.5.into(), 0.5.into(), Node::from(-1), 0.into()]),
        );
        let mut body = vec![
            to.set(from.clone().op("*", factor).op("+", self.pick(&[1.into(), name(&counter)]))),
        ];
        body.extend(self.chance(50).then(|| {
            sum.clone().set(sum.clone().op("+", from.op(self.pick(&["*", "-", "+"]), other)))
        }));
        let changed = self.pick(&lists);
        let (whole, float) = (
            self.pick(&[5, 0, -3, (1 << 40) - 1, 1 << 40, 1 << 27]),
            self.pick(&[0.5, -0.0, 1e15]),
        );
        let change = self.pick(&[
            filled(changed.clone()),
            changed.clone().at(2).set(whole),
            changed.at(3).set(float),
            lists[0].clone().set(lists[1].clone()),
        ]);
        let reads = vec![
            sum.clone().set(0),
            count(&counter, len - self.pick(&[1, 1, 2]), body),
            print(sum),
            print(self.pick(&lists).at(name(CLOCK).op("%", len))),
            self.now_and_then().then([change]),
        ];
        let edge = lists[0].clone().at(0).set(self.pick(&[0.5.into(), Node::from(1)]));
        Some(([Vec::from(lists.map(filled)), vec![edge]].concat(), reads))
    }

    /// An inner loop over a short list, whose few iterations become more or fewer late in the run.
    pub(super) fn short_loop_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let (mut tables, counter) = (Tables::default(), self.fresh_name("n"));
        let odd = self.operand(&mut tables, Domain::Number);
        let (vector, sum) = (name(&self.fresh_name("a")), name(&self.fresh_name("v")));
        let parts = [odd, name(CLOCK), 3.into()];
        let element = vector.clone().at(name(&counter));
        let mut body = vec![sum.clone().set(sum.clone().op("+", element.clone()))];
        if self.has(Feature::Store) && self.chance(40) {
            body.push(self.now_and_then().then([element.set(sum.clone())]));
        }
        let last = Node::from(2).op(self.pick(&["+", "-"]), Kind::Bit.of([self.late()]));
        let (last, step) = (self.pick(&[last, 2.into()]), self.pick(&[1, 1, 2]));
        tables.reads.extend([
            vector.clone().set(Kind::List.of([(); 4].map(|()| self.pick(&parts)))),
            sum.clone().set(0),
            Kind::For { counter, is_falling: false }.of([0.into(), last, step.into(), block(body)]),
            print(sum),
            print(vector.at(2)),
        ]);
        Some((tables.setup, tables.reads))
    }

    /// A list that grows at its end and shrinks at either, as its elements change type.
    pub(super) fn queue_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Pop)?;
        let (mut tables, queue) = (Tables::default(), name(&self.fresh_name("a")));
        let odd = self.operand(&mut tables, Domain::Number);
        let len = self.pick(&[2, 8, 24, 26, 60]);
        tables
            .setup
            .push(queue.clone().set(Kind::List.of(Vec::from_iter((0..len).map(Node::from)))));
        let index =
            self.pick(&[0.into(), 0.into(), 1.into(), queue.clone().pass_to("len").op("-", 1)]);
        tables.reads.extend([
            Kind::Push.of([queue.clone(), self.pick(&[odd, name(CLOCK)])]),
            print(queue.clone().at(1)),
            Kind::Pop.of([queue.clone(), index]),
            print(queue.clone().at(0)),
            print(queue.at(len - 1)),
        ]);
        Some((tables.setup, tables.reads))
    }

    /// Strings that agree in their lengths or their first bytes, and characters of both widths.
    pub(super) fn text_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Strings)?;
        const WORDS: [&str; 10] =
            ["a", "b", "é", "я", "ab", "яя", "push", "abcdefgh", "abcdefghi", "abcdefghj"];
        let (table, most) = (name(&self.fresh_name("a")), self.pick(&[3, 4, 10]));
        let setup =
            vec![table.clone().set(Kind::List.of(WORDS.map(|word| Kind::Text(word).of([]))))];
        let [left, right] =
            [1, 7].map(|pace| table.clone().at(name(CLOCK).op("//", pace).op("%", most)));
        let constant = Kind::Text(self.pick(&WORDS)).of([]);
        let left =
            self.pick(&[left.clone(), left.clone().at(0), left.op("+", Kind::Text("b").of([]))]);
        let relation = if self.has(Feature::TotalArithmetic) { "==" } else { self.relation() };
        Some((setup, vec![print(Kind::Bit.of([left.op(relation, self.pick(&[right, constant]))]))]))
    }
}
