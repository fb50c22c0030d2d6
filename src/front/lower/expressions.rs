//! Lowers an expression to a destination, and keeps operands as they were when evaluated.

use dvr_runtime::{Effect, Value};

use super::{Destination, Lowering};
use crate::front::tree::{Expr, Kind, Name, Step};
use crate::ir::{Condition, Inst, Operand, Place, Test};
use crate::source::Span;

impl Lowering<'_> {
    /// Evaluates an expression, and frees the registers that this took.
    pub(super) fn expression(&mut self, expr: &Expr, to: Destination) {
        let (registers_in_use, span) = (self.code.registers_in_use, expr.span);
        match &expr.kind {
            Kind::Literal(_) if to == Destination::Discard => {}
            Kind::Literal(_)
            | Kind::Read(_)
            | Kind::Peek(_)
            | Kind::PeekOuter(_)
            | Kind::Assign(..)
            | Kind::Require(..)
            | Kind::SetIndex(..) => {
                let value = self.value(expr);
                self.deliver(value, to, span);
            }
            Kind::IsAssigned(name) => {
                let binding = self.resolve(name);
                let content = self.peek(binding, span);
                self.decide(Test::IsSet(content), true, to, span);
            }
            Kind::Not(operand) => {
                let operand = self.value(operand);
                self.decide(Test::IsTrue(operand), false, to, span);
            }
            Kind::Negate(operand) => {
                let (model, src) = (self.front_end.model, self.value(operand));
                self.produce(to, span, |dst| Inst::Negate { model, dst, src });
            }
            Kind::List(elements) => {
                let elements = self.values(elements).into();
                self.produce(to, span, |dst| Inst::NewList { dst, elements });
            }
            Kind::Primitive(operation, arguments) => {
                let arguments = self.values(arguments).into();
                self.produce(to, span, |dst| Inst::Primitive { operation, dst, arguments });
            }
            Kind::Function(function) => {
                let dst = self.place_for(to);
                self.closure(function, dst, span);
                self.deliver(dst.into(), to, span);
            }
            Kind::Chain(first, links) => self.chain(first, links, to),
            Kind::Let { name, value, body } => {
                self.with_variable(name, value, span, |it| it.expression(body, to));
            }
            Kind::Sequence(parts) => match parts.split_last() {
                Some((last, earlier)) => {
                    earlier.iter().for_each(|part| self.expression(part, Destination::Discard));
                    self.expression(last, to);
                }
                None => self.deliver_none(to, span),
            },
            Kind::If { arms, otherwise } => self.choice(arms, otherwise.as_deref(), to, span),
            Kind::Loop(it) => self.repetition(it, to, span),
            Kind::Break | Kind::Continue => {
                let labels = *self.code.loops.last().expect("the parser checks for a loop");
                let is_break = matches!(expr.kind, Kind::Break);
                self.code.jump(if is_break { labels.exit } else { labels.next_iteration }, span);
            }
            Kind::Return(value) => self.expression(value, Destination::Return),
            Kind::Fail(fault) => self.code.emit(Inst::Fail { fault: fault.clone() }, span),
            Kind::Label(number) => {
                self.code.bind_named(*number, span);
                self.deliver_none(to, span);
            }
            Kind::Goto(number) => {
                let label = self.code.named_label(*number);
                self.code.jump(label, span);
            }
        }
        self.code.registers_in_use = registers_in_use;
    }

    /// Lowers `body` with a new variable that holds `value`.
    pub(super) fn with_variable(
        &mut self,
        name: &Name,
        value: &Expr,
        span: Span,
        body: impl FnOnce(&mut Self),
    ) {
        let reg = self.code.take_register();
        self.expression(value, reg.into());
        self.declare_assigned(name, reg, span);
        body(self);
        self.variables.end_scope(name);
    }

    /// Evaluates an expression, and gives where its value is. That may be a variable, which later
    /// code can change: see [`Lowering::protect`].
    pub(super) fn value(&mut self, expr: &Expr) -> Operand {
        let span = expr.span;
        match &expr.kind {
            Kind::Literal(literal) => self.literal(literal, span),
            Kind::Read(name) => self.read(name, span),
            Kind::Peek(name) => {
                let binding = self.resolve(name);
                self.peek(binding, span)
            }
            Kind::PeekOuter(name) => {
                let binding = self.resolve_outer(name);
                self.peek(binding, span)
            }
            Kind::Assign(name, value) => self.assign(name, value, span),
            Kind::Require(value, fault) => {
                let value = self.value(value);
                self.code.emit(Inst::Require { value, fault: fault.clone() }, span);
                value
            }
            &Kind::SetIndex(indexing, ref parts) => {
                let parts = self.values(&**parts);
                let (base, index, value) = (parts[0], parts[1], parts[2]);
                self.code.emit(Inst::SetIndex { indexing, base, index, value }, span);
                value
            }
            _ => {
                let reg = self.code.take_register();
                self.expression(expr, reg.into());
                reg.into()
            }
        }
    }

    /// Evaluates expressions in order, and gives where their values are when all are done.
    pub(super) fn values(&mut self, exprs: &[Expr]) -> Vec<Operand> {
        let mut later = vec![Writes::Nothing; exprs.len()];
        for index in (1..exprs.len()).rev() {
            later[index - 1] = later[index].max(Writes::of(&exprs[index]));
        }
        let protected = exprs.iter().zip(later).map(|(expr, later)| {
            let (first_free, value) = (self.code.registers_in_use + 1, self.value(expr));
            self.protect(value, first_free, later, expr.span)
        });
        protected.collect()
    }

    /// Copies a value if it is in a variable that may be written before the value is used.
    /// Registers from `first_temporary` on are no variables.
    pub(super) fn protect(
        &mut self,
        value: Operand,
        first_temporary: usize,
        later: Writes,
        span: Span,
    ) -> Operand {
        let is_at_risk = match value {
            Operand::Reg(reg) => reg.index() < first_temporary && later == Writes::Anything,
            Operand::Global(_) => later >= Writes::Globals,
            Operand::Const(_) => false,
        };
        if !is_at_risk {
            return value;
        }
        let copy = self.code.take_register();
        self.deliver(value, copy.into(), span);
        copy.into()
    }

    /// Sends a value that is at hand to a destination.
    pub(super) fn deliver(&mut self, value: Operand, to: Destination, span: Span) {
        match to {
            Destination::Place(dst) if value != dst.into() => {
                self.code.emit(Inst::Move { dst, src: value }, span);
            }
            Destination::Return => self.code.emit(Inst::Return { value }, span),
            _ => {}
        }
    }

    pub(super) fn deliver_none(&mut self, to: Destination, span: Span) {
        let none = self.constant(Value::NONE);
        self.deliver(none, to, span);
    }

    /// Emits an instruction whose result goes to a destination.
    pub(super) fn produce(
        &mut self,
        to: Destination,
        span: Span,
        inst: impl FnOnce(Place) -> Inst,
    ) {
        let dst = self.place_for(to);
        self.code.emit(inst(dst), span);
        self.deliver(dst.into(), to, span);
    }

    pub(super) fn decide(&mut self, test: Test, expected: bool, to: Destination, span: Span) {
        let condition = Condition { model: self.front_end.model, test, expected };
        self.produce(to, span, |dst| Inst::Decide { dst, condition });
    }

    fn place_for(&mut self, to: Destination) -> Place {
        match to {
            Destination::Place(place) => place,
            _ => self.code.take_register().into(),
        }
    }
}

/// The variables that evaluating an expression may write.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Writes {
    Nothing,
    /// It calls, or runs other code.
    Globals,
    /// It assigns, has control flow of its own, or is too large to look through.
    Anything,
}

impl Writes {
    pub fn of(expr: &Expr) -> Writes {
        // The bound keeps lowering linear in the size of the source.
        const MAX_PARTS: usize = 64;
        let mut budget = MAX_PARTS;
        Writes::within(expr, &mut budget)
    }

    fn within(expr: &Expr, budget: &mut usize) -> Writes {
        let runs_code = |step: &Step| match step {
            Step::Apply(operation) => operation.effect == Effect::World,
            _ => matches!(step, Step::Call(_)),
        };
        let mut writes = match &expr.kind {
            _ if *budget == 0 => return Writes::Anything,
            Kind::Assign(..) | Kind::Loop(_) | Kind::Function(_) | Kind::Label(_) => {
                return Writes::Anything;
            }
            Kind::Break | Kind::Continue => return Writes::Anything,
            Kind::Chain(_, links) if links.len() > *budget => return Writes::Anything,
            Kind::Chain(_, links) if links.iter().any(|link| runs_code(&link.step)) => {
                Writes::Globals
            }
            Kind::Primitive(operation, _) if operation.effect == Effect::World => Writes::Globals,
            _ => Writes::Nothing,
        };
        *budget -= 1;
        expr.for_each_part(&mut |part| writes = writes.max(Writes::within(part, budget)));
        writes
    }
}
