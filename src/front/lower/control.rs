//! Lowers choices and loops.
//!
//! Loops are rotated: the test stands once before the loop and again at its end. An iteration then takes
//! one jump, and the code before the header runs only if the body does, so the JIT can hoist there.

use dvr_runtime::builtins::lists::{COLLECT, LEN};
use dvr_runtime::builtins::sequences::ITEMS;
use dvr_runtime::{Arith, Compare, Indexing, Value};

use super::code::LoopLabels;
use super::expressions::Writes;
use super::variables::Binding;
use super::{Destination, Label, Lowering};
use crate::front::tree::{Control, Expr, Kind, Loop, Name};
use crate::ir::{Condition, Count, Inst, Operand, Reg, Test};
use crate::source::Span;

impl Lowering<'_> {
    pub(super) fn choice(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        to: Destination,
        span: Span,
    ) {
        let (end, before) = (self.code.new_label(), self.variables.checkpoint());
        let has_last_path = otherwise.is_some() || to != Destination::Discard;
        let mut assigned_on_all = None;
        for (index, (condition, body)) in arms.iter().enumerate() {
            if let Some(label) = self.target_of_jump(body) {
                self.branch(condition, true, label);
                continue;
            }
            let next = self.code.new_label();
            self.branch(condition, false, next);
            let before_body = self.variables.checkpoint();
            self.expression(body, to);
            self.end_path(&mut assigned_on_all, before, before_body);
            if has_last_path || index + 1 < arms.len() {
                self.code.jump(end, span);
            }
            self.code.bind(next);
        }
        match otherwise {
            Some(body) => self.expression(body, to),
            None => self.deliver_none(to, span),
        }
        self.end_path(&mut assigned_on_all, before, before);
        assigned_on_all.into_iter().flatten().for_each(|each| self.variables.mark_assigned(each));
        self.code.bind(end);
    }

    /// Where a body that is only a jump goes.
    fn target_of_jump(&mut self, body: &Expr) -> Option<Label> {
        match &body.kind {
            Kind::Goto(number) => Some(self.code.named_label(*number)),
            Kind::Break => Some(self.code.loops.last()?.exit),
            Kind::Continue => Some(self.code.loops.last()?.next_iteration),
            Kind::Sequence(parts) if parts.len() == 1 => self.target_of_jump(&parts[0]),
            _ => None,
        }
    }

    /// Narrows what all paths of a choice assign by the path that ends here, then forgets what
    /// the path assigned since `own_start`.
    fn end_path(
        &mut self,
        on_all: &mut Option<Vec<Binding>>,
        choice_start: usize,
        own_start: usize,
    ) {
        if self.code.is_reachable() {
            let on_all = on_all.get_or_insert_with(|| self.variables.assigned_since(choice_start));
            self.variables.keep_assigned(on_all);
        }
        self.variables.roll_back(own_start);
    }

    pub(super) fn repetition(&mut self, it: &Loop, to: Destination, span: Span) {
        let results = (it.collects && to != Destination::Discard).then(|| {
            let list = self.code.take_register();
            self.code.emit(Inst::NewList { dst: list.into(), elements: [].into() }, span);
            list
        });
        let header = self.code.new_label();
        let labels =
            LoopLabels { next_iteration: self.code.new_label(), exit: self.code.new_label() };
        let iteration = Iteration { body: &it.body, results, header, labels, span };
        match &it.control {
            Control::While { condition, afterthought } => {
                self.while_loop(&iteration, condition, afterthought.as_ref());
            }
            Control::DoWhile { condition } => {
                let before = self.variables.checkpoint();
                self.code.bind_header(header, span);
                self.iteration(&iteration);
                self.branch(condition, true, header);
                self.variables.roll_back(before);
            }
            Control::Count { variable, start, end, step } => {
                self.counting_loop(&iteration, variable, [start, end, step]);
            }
            Control::Each { variable, sequence } => self.loop_over(&iteration, variable, sequence),
        }
        self.code.bind(labels.exit);
        match results {
            Some(list) => self.deliver(list.into(), to, span),
            None => self.deliver_none(to, span),
        }
    }

    fn while_loop(&mut self, iteration: &Iteration, condition: &Expr, afterthought: Option<&Expr>) {
        let is_rotated = Writes::of(condition) != Writes::Anything;
        if !is_rotated {
            self.code.bind_header(iteration.header, iteration.span);
        }
        self.branch(condition, false, iteration.labels.exit);
        let before = self.variables.checkpoint();
        if is_rotated {
            self.code.bind_header(iteration.header, iteration.span);
        }
        self.iteration(iteration);
        if let Some(afterthought) = afterthought {
            self.expression(afterthought, Destination::Discard);
        }
        if is_rotated {
            self.branch(condition, true, iteration.header);
        } else {
            self.code.jump(iteration.header, iteration.span);
        }
        self.variables.roll_back(before);
    }

    fn counting_loop(
        &mut self,
        iteration: &Iteration,
        name: &Name,
        [start, end, step]: [&Expr; 3],
    ) {
        let (counter, limit) = (self.code.take_register(), self.code.take_register());
        self.expression(start, counter.into());
        self.expression(end, limit.into());
        let (first_free, step) = (self.code.registers_in_use + 1, self.value(step));
        let step = self.protect(step, first_free, Writes::Anything, iteration.span);
        let binding = self.resolve(name);
        let place = self.place_of(binding);
        let variable = place.unwrap_or_else(|_| self.code.take_register().into());
        let count = Count { counter, step, variable };
        self.code.emit(Inst::CountFrom { count, exit: iteration.labels.exit }, iteration.span);

        let before = self.variables.checkpoint();
        self.code.bind_header(iteration.header, iteration.span);
        if let Err(shared) = place {
            self.store_shared(shared, Operand::from(variable), iteration.span);
        }
        self.variables.mark_assigned(binding);
        self.iteration(iteration);
        self.code.emit(Inst::CountNext { count, body: iteration.header }, iteration.span);
        self.variables.roll_back(before);
    }

    fn loop_over(&mut self, iteration: &Iteration, name: &Name, sequence: &Expr) {
        let (model, span) = (self.front_end.model, iteration.span);
        let [items, position, len] = [(); 3].map(|()| self.code.take_register());
        let [zero, one] = [0, 1].map(|number| self.constant(Value::int(number)));
        let apply = |operation, dst: Reg| Inst::Primitive {
            operation,
            dst: dst.into(),
            arguments: [items.into()].into(),
        };
        let jump_if_within = |expected, target| {
            let test = Test::Compare(Compare::Lt, position.into(), len.into());
            Inst::Branch { condition: Condition { model, test, expected }, target }
        };
        self.expression(sequence, items.into());
        self.code.emit(apply(&ITEMS, items), sequence.span);
        self.code.emit(Inst::Move { dst: position.into(), src: zero }, span);
        self.code.emit(apply(&LEN, len), span);
        self.code.emit(jump_if_within(false, iteration.labels.exit), span);

        let (before, binding) = (self.variables.checkpoint(), self.resolve(name));
        let place = self.place_of(binding);
        let (dst, indexing) = (place.unwrap_or(len.into()), Indexing::Strict);
        self.code.bind_header(iteration.header, span);
        self.code
            .emit(Inst::Index { indexing, dst, base: items.into(), index: position.into() }, span);
        if let Err(shared) = place {
            self.store_shared(shared, dst.into(), span);
        }
        self.variables.mark_assigned(binding);
        self.iteration(iteration);
        let (dst, lhs) = (position.into(), position.into());
        self.code.emit(Inst::Arith { model, op: Arith::Add, dst, lhs, rhs: one }, span);
        self.code.emit(apply(&LEN, len), span);
        self.code.emit(jump_if_within(true, iteration.header), span);
        self.variables.roll_back(before);
    }

    /// A loop's body, up to where `Continue` goes.
    fn iteration(&mut self, iteration: &Iteration) {
        let before = self.variables.checkpoint();
        self.code.loops.push(iteration.labels);
        if let Some(list) = iteration.results {
            let dst = self.code.take_register();
            self.expression(iteration.body, dst.into());
            let arguments = [list.into(), dst.into()].into();
            self.code.emit(
                Inst::Primitive { operation: &COLLECT, dst: dst.into(), arguments },
                iteration.span,
            );
        } else {
            self.expression(iteration.body, Destination::Discard);
        }
        self.code.loops.pop();
        self.variables.roll_back(before);
        self.code.bind(iteration.labels.next_iteration);
    }
}

/// What all kinds of loop have.
struct Iteration<'a> {
    body: &'a Expr,
    /// The list of the body's values, if that is wanted.
    results: Option<Reg>,
    header: Label,
    labels: LoopLabels,
    span: Span,
}
