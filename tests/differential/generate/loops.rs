//! The main loops, and the loops inside them: rising, falling, empty, by floats and at the edges.

use super::integers::Int;
use super::range::Range;
use super::{CLOCK, Change, Content, Generator, MAX_REPEATS, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

fn count(counter: String, numbers: [Node; 3], is_falling: bool, body: Vec<Node>) -> Node {
    let [from, to, step] = numbers;
    Kind::For { counter, is_falling }.of([from, to, step, block(body)])
}

impl Generator {
    /// The loop that runs the clock. It prints its sums now and then, as an error may end it.
    pub(super) fn main_loop(&mut self) -> Vec<Node> {
        self.with_clock(|g| {
            g.place.checksum = g.fresh_name("h");
            g.place.float_sum = g.has(Feature::Fractions).then(|| g.fresh_name("x"));
            g.place.repeats *= g.iterations;
            let checksum = name(&g.place.checksum);
            let mut start = vec![checksum.clone().set(0)];
            let mut report = vec![Kind::Print.of([checksum])];
            if let Some(sum) = g.place.float_sum.as_deref().map(name) {
                start.push(sum.clone().set(0.0));
                report.extend([Kind::Print.of([sum.clone()]), sum.set(0.0)]);
            }
            let mut body = g.statements(5);
            body.extend(g.nested_or_observed());
            if g.chance(70) {
                body.push(name(CLOCK).op("%", 8).op("==", 5).then(report.clone()));
            }
            let numbers = [0, g.iterations, 1].map(Node::from);
            [start, vec![count(CLOCK.into(), numbers, false, body)], report].concat()
        })
    }

    /// A main loop of few iterations needs an inner one to get hot.
    fn nested_or_observed(&mut self) -> Vec<Node> {
        let inner = (self.iterations < 200).then(|| self.scoped(Generator::inner_loop)).flatten();
        inner.unwrap_or_else(|| vec![self.observation()])
    }

    pub(super) fn inner_loop(&mut self) -> Option<Vec<Node>> {
        let room = Some(MAX_REPEATS / self.place.repeats).filter(|&room| room >= 3)?;
        let iterations =
            self.pick(&[3, 9, self.list_length, self.list_length, self.list_length + 3]).min(room);
        self.place.repeats *= iterations;
        self.place.in_inner_loop = true;
        self.place.nesting += u32::from(self.place.nesting == 0);
        match self.rng.u32(..12) {
            0..=4 => Some(self.counting_loop(iterations)),
            5 => self.loop_at_an_edge(iterations),
            6 => self.float_loop(iterations),
            7 | 8 => self.sweep(room),
            _ => self.conditional_loop(iterations),
        }
    }

    fn loop_body(&mut self) -> Vec<Node> {
        let mut body = self.statements(3);
        if self.chance(50) {
            body.push(self.observation());
        }
        body
    }

    /// Counts between two integers, upward or downward.
    fn count_between(&mut self, low: Int, high: Int) -> Vec<Node> {
        let is_falling = self.has(Feature::FreeLoops) && self.chance(30);
        let range = Range::new(low.range.low, high.range.high);
        let step = if self.chance(15) {
            self.int_in(Range::new(1, 3)).node
        } else {
            self.pick(&[1, 1, 1, 1, 2, 3]).into()
        };
        let [from, mut to, step] = match step.kind {
            Kind::Int(size) if is_falling => [high.node, low.node, (-size).into()],
            _ if is_falling => [high.node, low.node, Kind::Negate.of([step])],
            _ => [low.node, high.node, step],
        };
        if self.has(Feature::Fractions) && range.magnitude() < 1 << 40 && self.chance(10) {
            to = to.op(if is_falling { "-" } else { "+" }, self.pick(&[0.5, 0.0, -0.5]));
        }
        let counter = self.declare_name(Type::Int(range), Change::Never);
        let mut statements =
            vec![count(counter.clone(), [from, to, step], is_falling, self.loop_body())];
        if self.chance(20) {
            statements.insert(0, name(&counter).set(0));
            statements.push(self.observe(name(&counter), &Type::Int(range)));
        }
        statements
    }

    fn counting_loop(&mut self, iterations: i128) -> Vec<Node> {
        let first = self.pick(&[0, 0, 0, 1, -1, -iterations / 2]);
        let (last, bounds) =
            (first + iterations - 1, Range::new(first - 1, first + iterations - 1));
        let low = if self.chance(25) { self.int_in(Range::new(first, last)) } else { first.into() };
        let high = match self.rng.u32(..6) {
            0 | 1 => self.int_in(bounds),
            // It makes no iteration until late.
            2 => {
                let is_late = Int { node: Kind::Bit.of([self.late()]), range: Range::BIT };
                let length = self.combine(is_late, "*", iterations.into());
                self.combine(length, "+", bounds.low.into())
            }
            _ => last.into(),
        };
        self.count_between(low, high)
    }

    /// Its end comes nearer to an edge with each iteration of the main loop, and crosses it late.
    fn loop_at_an_edge(&mut self, iterations: i128) -> Option<Vec<Node>> {
        let edge = self.near_an_edge();
        (self.has(Feature::BigIntegers) || edge.abs() < 1 << 52).then_some(())?;
        let clock = Int { node: name(CLOCK), range: Range::new(0, self.iterations) };
        let start = edge - edge.signum() * (self.late_iteration() + iterations);
        let [low, high] = [start, start + iterations - 1]
            .map(|end| self.combine(end.into(), if edge > 0 { "+" } else { "-" }, clock.clone()));
        Some(self.count_between(low, high))
    }

    fn float_loop(&mut self, iterations: i128) -> Option<Vec<Node>> {
        self.needs(Feature::Fractions)?;
        let step: f64 = self.pick(&[0.5, 0.1, 1.0, -0.25, -1.0, 1.5]);
        let from =
            if self.has(Feature::Structures) && self.chance(50) { 0.into() } else { 0.0.into() };
        let to = self.int_in(Range::new(0, iterations - 1)).node.op("*", step);
        let counter = self.declare_name(Type::Number, Change::Never);
        Some(vec![count(counter, [from, to, step.into()], step < 0.0, self.loop_body())])
    }

    /// Reads or fills the whole of a list, however long it has become.
    fn sweep(&mut self, room: i128) -> Option<Vec<Node>> {
        let (list, holds) = self.some_list().filter(|_| room * 2 >= self.list_length)?;
        // A list of bytes may be far too long.
        (holds != Content::Bytes.element_type()).then_some(())?;
        let held = name(&self.fresh_name("a"));
        let mut last = held.clone().pass_to("len").op(
            "-",
            if self.hazard() { Kind::Bit.of([Kind::Not.of([self.late()])]) } else { 1.into() },
        );
        let mut statements = vec![held.clone().set(list)];
        // Virth reads the limit anew for each iteration, and a store past the end would keep it ahead.
        if self.has(Feature::Holes) && last.parts[1].kind == Kind::Bit || self.chance(30) {
            let limit = name(&self.fresh_name("n"));
            statements.push(limit.clone().set(std::mem::replace(&mut last, limit)));
        }
        let counter = self.declare_name(Type::Int(Range::new(0, 120)), Change::Never);
        let element = held.clone().at(name(&counter));
        let mut body = vec![if self.has(Feature::Store) && self.chance(50) {
            let kind = if holds == Type::Any {
                self.pick(&[Type::Number, Type::Int(Range::WIDE)])
            } else {
                holds
            };
            element.set(self.value(&kind))
        } else {
            self.observe(element, &holds)
        }];
        if self.chance(30) {
            body.extend(self.statement());
        }
        let is_falling = self.has(Feature::FreeLoops) && self.chance(30);
        let numbers =
            if is_falling { [last, 0.into(), (-1).into()] } else { [0.into(), last, 1.into()] };
        statements.push(count(counter, numbers, is_falling, body));
        Some(statements)
    }

    fn conditional_loop(&mut self, iterations: i128) -> Option<Vec<Node>> {
        self.needs(Feature::FreeLoops)?;
        let step = self.pick(&[1, 1, 2, -1]);
        let (start, end) = if step > 0 { (-step, iterations - 1 - step) } else { (iterations, 1) };
        let limit =
            if self.chance(40) { self.int_in(Range::new(start, end)).node } else { end.into() };
        let extra = self.chance(30).then(|| self.comparison());
        let counter = self.declare(Type::Int(Range::new(0, iterations - 1)), Change::Never);
        let goes_on = counter.clone().op(if step > 0 { "<=" } else { ">=" }, limit);
        let goes_on = extra.into_iter().fold(goes_on, |all, extra| all.op("ad", extra));
        // The counter moves first, so that `continue` cannot skip it.
        let mut body = vec![Kind::Increase.of([counter.clone(), step.into()])];
        let tests_first = self.chance(75);
        self.place.in_inner_loop = tests_first || !self.has(Feature::Continue);
        body.extend(self.loop_body());
        let repetition = if tests_first {
            Kind::While.of([goes_on, block(body)])
        } else {
            Kind::Repeat.of([block(body), Kind::Not.of([goes_on])])
        };
        Some(vec![counter.set(start), repetition])
    }
}
