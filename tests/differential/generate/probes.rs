//! Probes: small loops that each put one operation through many edges, and print every result.
//!
//! In a long loop the first guard to fail sends the rest of the iteration to the interpreter, and so
//! hides any guard that is missing after it. A probe has nothing in front of its operation.

use super::integers::Int;
use super::operands::{Domain, Tables};
use super::{CLOCK, Change, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

/// The statements before a probe's loop, and those in it.
pub type Probe = (Vec<Node>, Vec<Node>);

const PROBES: &[Recipe<Probe>] = &[
    (8, Generator::operator_probe),
    (4, Generator::builtin_probe),
    (5, Generator::range_probe),
    (4, Generator::memory_probe),
    (5, Generator::escape_probe),
    (3, Generator::wide_probe),
    (2, Generator::fraction_sum_probe),
    (2, Generator::filling_probe),
    (2, Generator::short_loop_probe),
    (1, Generator::queue_probe),
    (1, Generator::text_probe),
    (2, Generator::choice_probe),
    (2, Generator::tested_type_probe),
    (2, Generator::call_probe),
    (2, Generator::index_probe),
    (1, Generator::loop_probe),
    (1, Generator::store_probe),
    (1, |g| {
        g.scoped(|g| {
            let state = g.state();
            g.place.repeats = g.iterations;
            Some((state, g.small_branch()?))
        })
    }),
];

impl Generator {
    /// A probe, over globals or over a function's variables.
    pub(super) fn probe(&mut self) -> Vec<Node> {
        let statements = self.with_clock(|g| {
            g.place.checksum = g.fresh_name("h");
            let checksum = name(&g.place.checksum);
            let (setup, body) = g.one_of_evenly(PROBES);
            let count = Kind::For { counter: CLOCK.into(), is_falling: false };
            let count = count.of([0.into(), g.iterations.into(), 1.into(), block(body)]);
            let start = vec![name(CLOCK).set(0), checksum.clone().set(0)];
            [start, setup, vec![count, Kind::Print.of([checksum])]].concat()
        });
        if !self.has(Feature::Structures) || self.chance(50) {
            return statements;
        }
        let function = self.fresh_name("probe");
        let call = Kind::Call.of([name(&function)]);
        vec![Kind::Define { name: function, parameters: Vec::new() }.of([block(statements)]), call]
    }

    /// Prints an expression of operands from some domains.
    fn print_of<const N: usize>(
        &mut self,
        domains: [Domain; N],
        make: impl FnOnce([Node; N]) -> Node,
    ) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let (mut tables, is_swapped) = (Tables::default(), self.chance(25));
        // The first operand to be made is never a constant.
        let mut operands = [(); N].map(|()| Node::from(0));
        for index in (0..N).map(|index| if is_swapped { N - 1 - index } else { index }) {
            operands[index] = self.operand(&mut tables, domains[index]);
        }
        let (result, value) = (name(&self.fresh_name("v")), make(operands));
        let is_number = !matches!(value.kind, Kind::Not | Kind::Bit | Kind::Builtin("str"));
        tables.reads.extend([result.clone().set(value), Kind::Print.of([result.clone()])]);
        if is_number && self.has(Feature::TotalArithmetic) {
            tables.reads.push(sign_of_zero(result));
        }
        Some((tables.setup, tables.reads))
    }

    fn operator_probe(&mut self) -> Option<Probe> {
        let (any, divisor) =
            self.pick(&[(Domain::Int, Domain::NonzeroInt), (Domain::Number, Domain::Nonzero)]);
        let divisor = if self.has(Feature::TotalArithmetic) { any } else { divisor };
        match self.rng.u32(..12) {
            0..=2 => {
                let operator = self.pick(&["+", "-", "*"]);
                self.print_of([any, any], |[a, b]| a.op(operator, b))
            }
            3..=6 => {
                let operator = self.word(&["/", "//", "///", "%"])?;
                let is_float = any == Domain::Number && operator == "///";
                self.print_of([if is_float { Domain::Finite } else { any }, divisor], |[a, b]| {
                    a.op(operator, b)
                })
            }
            7..=9 => {
                let relation = self.relation();
                let is_equality = matches!(relation, "==" | "!=");
                let any =
                    if is_equality && self.chance(30) { Domain::Anything } else { Domain::Number };
                self.print_of([any, any], |[a, b]| Kind::Bit.of([a.op(relation, b)]))
            }
            10 => self.print_of([any], |[a]| Kind::Negate.of([a])),
            _ if self.chance(50) => self.print_of([Domain::Anything], |[a]| Kind::Not.of([a])),
            _ => {
                let exponent = self.rng.i128(0..=4);
                self.print_of([Domain::Finite], |[a]| a.op("^", exponent))
            }
        }
    }

    fn builtin_probe(&mut self) -> Option<Probe> {
        let builtin = self.word(&[
            "abs", "abs", "min", "min", "max", "max", "floor", "floor", "ceil", "ceil", "round",
            "int", "float", "sqrt", "sin", "atan2", "chr", "str",
        ])?;
        let any = self.pick(&[Domain::Int, Domain::Number, Domain::Number]);
        match builtin {
            "min" | "max" | "atan2" => {
                self.print_of([any, any], |both| Kind::Builtin(builtin).of(both))
            }
            "chr" => self.print_of([Domain::Code], |[code]| code.pass_to("chr").pass_to("ord")),
            "abs" | "float" | "str" => self.print_of([any], |[a]| a.pass_to(builtin)),
            _ if self.has(Feature::TotalArithmetic) => {
                self.print_of([Domain::Number], |[a]| a.pass_to(builtin))
            }
            "sqrt" if self.has(Feature::Structures) => {
                self.print_of([any], |[a]| a.pass_to("abs").pass_to("sqrt"))
            }
            _ => self.print_of([Domain::Finite], |[a]| a.pass_to(builtin)),
        }
    }

    /// A chain of operations on the clock, whose ranges the JIT can work out, with each result held
    /// against the ends of its range.
    fn range_probe(&mut self) -> Option<Probe> {
        let mut number = self.int_variable()?;
        self.place.repeats = self.iterations;
        let mut body = Vec::new();
        for _ in 0..self.rng.u32(2..=4) {
            let next =
                self.next_in_chain(number.clone()).filter(|it| it.range.magnitude() < 1 << 65);
            let Some(Int { node, range }) = next else { continue };
            let variable = self.declare(Type::Int(range), Change::Never);
            let end = self.pick(&[range.low, range.low + 1, range.high - 1, range.high]);
            let test = Kind::Bit.of([variable.clone().op(self.relation(), end)]);
            body.extend([
                variable.clone().set(node),
                Kind::Print.of([variable.clone()]),
                Kind::Print.of([test]),
            ]);
            number = Int { node: variable, range };
        }
        if self.chance(40)
            && let Some(branch) = self.narrowing_branch()
        {
            body.extend(branch);
        }
        Some((Vec::new(), body))
    }

    fn next_in_chain(&mut self, number: Int) -> Option<Int> {
        let (operation, other) = match self.rng.u32(..10) {
            0..=2 => return self.move_to_an_edge(number),
            3 => {
                let most = (1 << self.pick(&[31, 32, 32, 33, 63])) - 1;
                ("*", (most / number.range.magnitude().max(1)).into())
            }
            4..=6 => (
                self.word(&["%", "%", "//", "///"])?,
                self.pick(&[2, 3, 4, 7, 7, 10, 16, 31, 100, -1, -3]).into(),
            ),
            7 => (self.word(&["%", "//"])?, self.divisor()),
            _ => (self.word(&["+", "-", "*", "min", "max"])?, self.int_variable()?),
        };
        Some(self.combine(number, operation, other))
    }

    /// One call, whose callee becomes another closure, function or built-in on a late iteration.
    fn call_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let mut setup = self.callbacks();
        let (table, callee) = (name(&self.fresh_name("a")), name(&self.fresh_name("g")));
        setup.push(table.clone().set(Kind::List.of([(); 3].map(|()| self.callback()))));
        let index = Kind::Bit.of([self.late()]).op("*", name(CLOCK).op("%", 3));
        let call = Kind::Call.of([callee.clone(), name(CLOCK), self.int_literal().into()]);
        Some((setup, vec![callee.set(table.at(index)), Kind::Print.of([call])]))
    }

    /// An index that drifts out of a list at either end, after one that has shown the list's length.
    fn index_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let (list, late) = (name(&self.fresh_name("a")), self.late_iteration());
        let setup = vec![list.clone().set(Kind::List.of([5, 6, 7, 8].map(Node::from)))];
        // Most stay where the language allows, since an error ends the program.
        let least = if self.has(Feature::NegativeIndexes) { -4 } else { 0 };
        let (least, most) = if self.chance(15) { (least - 1, 4) } else { (least, 3) };
        let (drift, low, high) = self.pick(&[
            (Node::from(late).op("-", name(CLOCK)), least, 2),
            (name(CLOCK).op("-", late), 0, most),
        ]);
        let index =
            Kind::Builtin("max").of([Kind::Builtin("min").of([drift, high.into()]), low.into()]);
        Some((setup, [3.into(), index].map(|at| Kind::Print.of([list.clone().at(at)])).into()))
    }
}

/// Tells the two zeros apart, in a language that prints them alike.
pub fn sign_of_zero(number: Node) -> Node {
    Kind::Print.of([Node::from(1).op("/", number)])
}
