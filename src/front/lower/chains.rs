//! Lowers chains of operators, for their value and as conditions.

use dvr_runtime::{Arith, arith};

use super::expressions::Writes;
use super::{Destination, Label, Lowering};
use crate::front::tree::{Expr, Kind, Link, Literal, Step};
use crate::ir::{Condition, Inst, Operand, Reg, Test};
use crate::source::Span;

impl Lowering<'_> {
    pub(super) fn chain(&mut self, first: &Expr, links: &[Link], to: Destination) {
        let Some((last, earlier)) = links.split_last() else {
            return self.expression(first, to);
        };
        let (value, so_far) = self.chain_value(first, earlier);
        self.link(value, so_far, last, to);
    }

    /// Evaluates a chain. Gives where its value is, and the register that it is built up in.
    fn chain_value(&mut self, first: &Expr, links: &[Link]) -> (Operand, Reg) {
        let so_far = Reg::new(self.code.registers_in_use + 1);
        let mut value = self.value(first);
        if self.code.registers_in_use < so_far.index() {
            self.code.take_register();
        }
        for link in links {
            self.link(value, so_far, link, so_far.into());
            self.code.registers_in_use = so_far.index();
            value = so_far.into();
        }
        (value, so_far)
    }

    fn link(&mut self, value: Operand, so_far: Reg, link: &Link, to: Destination) {
        let (model, span) = (self.front_end.model, link.span);
        match link.step {
            Step::Arith(op, ref right) => {
                let (lhs, rhs) = self.pair(value, so_far, right);
                match self.fold(op, lhs, rhs) {
                    Some(constant) => self.deliver(constant, to, span),
                    None => self.produce(to, span, |dst| Inst::Arith { model, op, dst, lhs, rhs }),
                }
            }
            Step::Compare(op, ref right) => {
                let (lhs, rhs) = self.pair(value, so_far, right);
                self.decide(Test::Compare(op, lhs, rhs), true, to, span);
            }
            Step::Index(indexing, ref index) => {
                let (base, index) = self.pair(value, so_far, index);
                self.produce(to, span, |dst| Inst::Index { indexing, dst, base, index });
            }
            Step::Call(ref arguments) => {
                let later = arguments.iter().map(Writes::of).max().unwrap_or(Writes::Nothing);
                let callee = self.protect(value, so_far.index(), later, span);
                let arguments = self.values(arguments).into();
                self.produce(to, span, |dst| Inst::Call { dst, callee, arguments });
            }
            Step::Apply(operation) => {
                let arguments = [value].into();
                self.produce(to, span, |dst| Inst::Primitive { operation, dst, arguments });
            }
            Step::Truth => self.decide(Test::IsTrue(value), true, to, span),
            Step::And(ref right) | Step::Or(ref right) => {
                let (decided, assigned) = (self.code.new_label(), self.variables.checkpoint());
                self.deliver(value, so_far.into(), span);
                let is_or = matches!(link.step, Step::Or(_));
                self.branch_on(Test::IsTrue(so_far.into()), is_or, decided, span);
                self.expression(right, so_far.into());
                self.variables.roll_back(assigned);
                self.code.bind(decided);
                self.deliver(so_far.into(), to, span);
            }
        }
    }

    /// The value of a power of two constants, such as `2^64`, which a loop should not work out anew.
    fn fold(&mut self, op: Arith, lhs: Operand, rhs: Operand) -> Option<Operand> {
        const MAX_EXPONENT: i64 = 256;
        let (Arith::Pow, Operand::Const(base), Operand::Const(exponent)) = (op, lhs, rhs) else {
            return None;
        };
        let (base, exponent) = (self.program[base], self.program[exponent]);
        base.as_int().and(exponent.as_int()).filter(|it| (0..=MAX_EXPONENT).contains(it))?;
        let power = arith::binary(self.heap, self.front_end.model, op, base, exponent).ok()?;
        Some(self.constant(power))
    }

    /// Evaluates the right operand of a value.
    fn pair(&mut self, left: Operand, so_far: Reg, right: &Expr) -> (Operand, Operand) {
        (self.protect(left, so_far.index(), Writes::of(right), right.span), self.value(right))
    }

    /// Jumps if a condition's truth is the expected one, and else goes on.
    pub(super) fn branch(&mut self, condition: &Expr, expected: bool, target: Label) {
        let (registers_in_use, span) = (self.code.registers_in_use, condition.span);
        match &condition.kind {
            Kind::Not(operand) => self.branch(operand, !expected, target),
            Kind::Chain(first, links) => self.branch_on_chain(first, links, expected, target),
            Kind::Let { name, value, body } => {
                self.with_variable(name, value, span, |it| it.branch(body, expected, target));
            }
            Kind::IsAssigned(name) => {
                let binding = self.resolve(name);
                let content = self.peek(binding, span);
                self.branch_on(Test::IsSet(content), expected, target, span);
            }
            Kind::Literal(Literal::Int(1)) if expected => self.code.jump(target, span),
            Kind::Literal(Literal::Int(1)) => {}
            _ => {
                let value = self.value(condition);
                self.branch_on(Test::IsTrue(value), expected, target, span);
            }
        }
        self.code.registers_in_use = registers_in_use;
    }

    /// Turns the `And`s and `Or`s at a chain's end into jumps. A term that decides skips to the
    /// next term that follows the other operator.
    fn branch_on_chain(&mut self, first: &Expr, links: &[Link], expected: bool, target: Label) {
        let is_logic = |link: &Link| matches!(link.step, Step::And(_) | Step::Or(_) | Step::Truth);
        let (head, logic) =
            links.split_at(links.iter().rposition(|it| !is_logic(it)).map_or(0, |at| at + 1));
        let terms: Vec<(bool, &Expr)> = logic
            .iter()
            .filter_map(|link| match &link.step {
                Step::And(term) => Some((false, term)),
                Step::Or(term) => Some((true, term)),
                _ => None,
            })
            .collect();
        let fall_through = self.code.new_label();
        // Where to go when all so far is false, and when it is true.
        let mut outcomes = if expected { [fall_through, target] } else { [target, fall_through] };
        let (mut jumps, mut starts) = (vec![(expected, target)], Vec::new());
        for &(is_or, _) in terms.iter().rev() {
            let start = self.code.new_label();
            jumps.push((is_or, outcomes[usize::from(is_or)]));
            outcomes[usize::from(!is_or)] = start;
            starts.push(start);
        }
        let (when, destination) = jumps.pop().expect("there is a jump for each term");
        self.branch_on_head(first, head, when, destination);
        let assigned = self.variables.checkpoint();
        for ((&(_, term), start), (when, destination)) in
            terms.iter().zip(starts.into_iter().rev()).zip(jumps.into_iter().rev())
        {
            self.code.bind(start);
            self.branch(term, when, destination);
            self.variables.roll_back(assigned);
        }
        self.code.bind(fall_through);
    }

    fn branch_on_head(&mut self, first: &Expr, links: &[Link], expected: bool, target: Label) {
        match links.split_last() {
            None => self.branch(first, expected, target),
            Some((Link { step: Step::Compare(op, right), span }, earlier)) => {
                let (value, so_far) = self.chain_value(first, earlier);
                let (lhs, rhs) = self.pair(value, so_far, right);
                self.branch_on(Test::Compare(*op, lhs, rhs), expected, target, *span);
            }
            Some((last, _)) => {
                let (value, _) = self.chain_value(first, links);
                self.branch_on(Test::IsTrue(value), expected, target, last.span);
            }
        }
    }

    fn branch_on(&mut self, test: Test, expected: bool, target: Label, span: Span) {
        let condition = Condition { model: self.front_end.model, test, expected };
        self.code.emit(Inst::Branch { condition, target }, span);
    }
}
