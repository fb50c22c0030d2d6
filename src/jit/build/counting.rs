//! Counting loops, as [`dvr_runtime::arith::counting`] has them.

use dvr_runtime::{Arith, Compare, Model, Rounding, Tag, TagSet, Value};

use super::Builder;
use super::emit::helper;
use super::values::Input;
use crate::interp::profile::SMALL_INT_LIMIT;
use crate::ir::{Block, Count};
use crate::jit::cause::Cause;
use crate::jit::graph::{NodeId, Val};

impl Builder<'_> {
    /// A loop's counter, limit and step.
    pub(super) fn count_inputs(&mut self, count: Count) -> [Input; 3] {
        let inputs =
            [self.input(count.counter, 0), self.input(count.limit(), 1), self.input(count.step, 2)];
        inputs.map(|input| self.narrow(input))
    }

    /// Guards once that a loop's integers are as small as they have been. Range analysis can then
    /// remove the overflow checks from most of what the loop computes from its counter.
    pub(super) fn guess_small(&mut self, numbers: &[Input]) {
        let has_run = self.at.feedback.has_run;
        for number in numbers.iter().filter(|it| has_run && it.val.is(Tag::Int)) {
            let largest = if number.was_large { i64::MAX } else { SMALL_INT_LIMIT - 1 };
            let least = if number.was_negative { -largest } else { 0 };
            if !(number.was_large && number.was_negative)
                && self.constant(number.val.bits).is_none()
            {
                self.require_range(number.val.bits, least, largest, Cause::Number);
            }
        }
    }

    pub(super) fn count_from(&mut self, count: Count, body: Block, exit: Block) {
        let [start, limit, step] = self.count_inputs(count);
        let limit = self.prepared_limit([start, limit, step]);
        self.guess_small(&[start, limit, step]);
        let has_pass = self.is_within([start, limit, step]);
        self.write(count.limit().into(), limit.val);
        self.write(count.counter.into(), start.val);
        self.branch(has_pass, |b, has_pass| {
            if has_pass {
                b.write(count.variable, start.val);
            }
            b.go_to(if has_pass { body } else { exit });
        });
    }

    pub(super) fn count_next(&mut self, count: Count, body: Block, exit: Block) {
        let [counter, limit, step] = self.count_inputs(count);
        let next = self.arithmetic(Model::Exact, Arith::Add, [counter, step], false);
        let has_pass = self.is_within([self.derived(next), limit, step]);
        self.branch(has_pass, |b, has_pass| {
            if has_pass {
                b.write(count.counter.into(), next);
                b.write(count.variable, next);
            }
            b.go_to(if has_pass { body } else { exit });
        });
    }

    /// Checks a loop's numbers, and gives the limit to count to.
    fn prepared_limit(&mut self, numbers @ [start, limit, step]: [Input; 3]) -> Input {
        if self.at.is_generic
            || !numbers.iter().all(|number| number.was_only(TagSet::MACHINE_NUMBER))
        {
            self.pass_operands(&numbers.map(|number| number.val));
            let prepared = self.call_helper(helper!(prepare_count), &[], TagSet::NUMBER);
            return self.derived(prepared);
        }
        numbers.iter().for_each(|number| self.require_tags(number.val, TagSet::MACHINE_NUMBER));
        let is_zero = self.compare_with_zero(Compare::Eq, step);
        self.require_not(is_zero, Cause::Service);
        if !(start.val.is(Tag::Int) && step.val.is(Tag::Int) && limit.was(Tag::Float)) {
            return limit;
        }
        let rounding = match self.constant(step.val.bits) {
            Some(..0) => Rounding::Ceil,
            Some(_) => Rounding::Floor,
            None if step.was_negative => return limit,
            None => {
                self.require_range(step.val.bits, 1, i64::MAX, Cause::Number);
                Rounding::Floor
            }
        };
        let rounded: Val = self.rounded(rounding, Model::Exact, limit);
        Input { val: rounded, seen: rounded.tags, ..limit }
    }

    /// Whether the loop makes a pass with this counter.
    fn is_within(&mut self, [counter, limit, step]: [Input; 3]) -> NodeId {
        let compare = |b: &mut Self, op| b.comparison(Model::Exact, op, [counter, limit]);
        let constant = self.float_constant(step.val.bits).map(|it| it < 0.0);
        let is_falling = match constant {
            Some(is_falling) => self.word(is_falling.into()),
            None => self.compare_with_zero(Compare::Lt, step),
        };
        match self.constant(is_falling) {
            Some(0) => compare(self, Compare::Le),
            Some(_) => compare(self, Compare::Ge),
            None if step.was_negative => {
                let (falling, rising) = (compare(self, Compare::Ge), compare(self, Compare::Le));
                self.select(is_falling, falling, rising)
            }
            None => {
                self.require_not(is_falling, Cause::Number);
                compare(self, Compare::Le)
            }
        }
    }

    fn compare_with_zero(&mut self, op: Compare, number: Input) -> NodeId {
        let zero = self.constant_val(Value::int(0));
        self.comparison(Model::Exact, op, [number, self.derived(zero)])
    }
}
