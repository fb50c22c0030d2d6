//! The numbers of counting loops, as [`dvr_runtime::arith::counting`] has them.

use dvr_runtime::{Arith, Compare, Model, Rounding, Tag, TagSet};

use super::arithmetic::{self, Binary};
use super::{Hints, Input, conditions, intrinsics};
use crate::interp::profile::SMALL_INT_LIMIT;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Cause, NodeId};
use crate::jit::native::helpers;

#[derive(Clone, Copy)]
pub struct Numbers {
    pub counter: Input,
    pub limit: Input,
    pub step: Input,
}

impl Numbers {
    fn all(self) -> [Input; 3] {
        [self.counter, self.limit, self.step]
    }

    /// Guards once that the integers are as small as they have been. Range analysis can then remove
    /// the overflow checks from most of what the loop computes from its counter.
    pub fn guess_small(self, e: &mut Emitter, hints: &Hints) {
        for number in self.all() {
            let largest = if number.was_large { i64::MAX } else { SMALL_INT_LIMIT - 1 };
            let least = if number.was_negative { -largest } else { 0 };
            let is_bounded = hints.feedback.has_run && !(number.was_large && number.was_negative);
            if is_bounded && number.val.is(Tag::Int) && e.constant(number.val.bits).is_none() {
                e.require_range(number.val.bits, (least, largest), Cause::Number, Otherwise::Exit);
            }
        }
    }

    /// Checks the numbers before the loop starts, and gives them with the limit to count to.
    pub fn prepare(self, e: &mut Emitter, hints: &Hints) -> Numbers {
        let Numbers { counter, limit, step } = self;
        let were_plain = self.all().iter().all(|number| number.was_only(TagSet::MACHINE_NUMBER));
        if hints.is_generic || !were_plain {
            e.pass_operands(&self.all().map(|number| number.val));
            let prepared = e.call_helper(&helpers::PREPARE_COUNT, &[], TagSet::NUMBER);
            return Numbers { limit: Input::derived(e, prepared), ..self };
        }
        for number in self.all() {
            e.require_tags(number.val, TagSet::MACHINE_NUMBER, Otherwise::Exit);
        }
        let is_zero = compare_with_zero(e, hints, Compare::Eq, step);
        e.require_not(is_zero, Cause::Service, Otherwise::Exit);
        if !(counter.val.is(Tag::Int) && step.val.is(Tag::Int) && limit.was(Tag::Float)) {
            return self;
        }
        let rounding = match e.constant(step.val.bits) {
            Some(..0) => Rounding::Ceil,
            Some(_) => Rounding::Floor,
            None if step.was_negative => return self,
            None => {
                e.require_range(step.val.bits, (1, i64::MAX), Cause::Number, Otherwise::Exit);
                Rounding::Floor
            }
        };
        let rounded = intrinsics::rounded(e, rounding, Model::Exact, limit);
        Numbers { limit: Input { val: rounded, seen: rounded.tags, ..limit }, ..self }
    }

    /// The numbers with the step added to the counter.
    pub fn advance(self, e: &mut Emitter, hints: &Hints) -> Numbers {
        let sum = Binary { model: Model::Exact, op: Arith::Add, lhs: self.counter, rhs: self.step };
        let next = arithmetic::apply(e, hints, sum, false);
        Numbers { counter: Input::derived(e, next), ..self }
    }

    /// Whether the loop makes an iteration with this counter.
    pub fn is_within(self, e: &mut Emitter, hints: &Hints) -> NodeId {
        let Numbers { counter, limit, step } = self;
        let compare =
            |e: &mut Emitter, op| conditions::compare(e, hints, Model::Exact, op, [counter, limit]);
        let is_falling = match e.graph.float_constant(step.val.bits) {
            Some(constant) => e.word((constant < 0.0).into()),
            None => compare_with_zero(e, hints, Compare::Lt, step),
        };
        match e.constant(is_falling) {
            Some(0) => compare(e, Compare::Le),
            Some(_) => compare(e, Compare::Ge),
            None if step.was_negative => {
                let (falling, rising) = (compare(e, Compare::Ge), compare(e, Compare::Le));
                e.select(is_falling, falling, rising)
            }
            None => {
                e.require_not(is_falling, Cause::Number, Otherwise::Exit);
                compare(e, Compare::Le)
            }
        }
    }
}

fn compare_with_zero(e: &mut Emitter, hints: &Hints, op: Compare, number: Input) -> NodeId {
    let zero = e.constant_val(Tag::Int, 0);
    conditions::compare(e, hints, Model::Exact, op, [number, Input::derived(e, zero)])
}
