//! Comparisons and truth, as [`dvr_runtime::compare`] has them.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::heap::SLOT_SIZE;
use dvr_runtime::{Compare, Model, Tag, TagSet};

use super::Builder;
use super::emit::helper;
use super::values::Input;
use crate::ir::{Condition, Test};
use crate::jit::cause::Cause;
use crate::jit::graph::{FloatOp, IntOp, NodeId, Op, Val};
use crate::jit::native::helpers;

/// The values that equal only themselves, under every model.
const UNIQUE: TagSet = TagSet::of(&[Tag::None, Tag::Bool, Tag::Closure, Tag::Builtin]);
/// The values that are true unless their payload is 0.
const TRUE_BY_PAYLOAD: TagSet =
    TagSet::of(&[Tag::None, Tag::Bool, Tag::Int, Tag::Closure, Tag::Builtin]);

impl Builder<'_> {
    /// Whether a condition holds, as a value.
    pub(super) fn decide(&mut self, condition: Condition) -> Val {
        let answer = self.test(condition);
        let holds = self.int_with(IntOp::Xor, answer, (!condition.expected).into());
        self.val(condition.value(true).tag(), holds)
    }

    /// The answer to a condition's test, as a flag.
    pub(super) fn test(&mut self, condition: Condition) -> NodeId {
        match condition.test {
            Test::IsSet(operand) => {
                let val = self.input(operand, 0).val;
                self.has_tag(val, TagSet::ANY.without(Tag::Unset.into()))
            }
            Test::IsTrue(operand) => {
                let operand = self.input(operand, 0);
                self.truth(condition.model, operand)
            }
            Test::Compare(op, lhs, rhs) => {
                let operands = [self.input(lhs, 0), self.input(rhs, 1)];
                self.comparison(condition.model, op, operands)
            }
        }
    }

    pub(super) fn comparison(&mut self, model: Model, op: Compare, operands: [Input; 2]) -> NodeId {
        if op.is_equality() && operands.iter().any(|operand| operand.val.tags.is_within(UNIQUE)) {
            return self.identity(op, operands.map(|operand| operand.val));
        }
        let [lhs, rhs] = operands.map(|operand| self.narrow(operand));
        let were_numbers = lhs.was_machine_number() && rhs.was_machine_number();
        let ints = lhs.was(Tag::Int) && rhs.was(Tag::Int);
        let floats =
            were_numbers && (lhs.was(Tag::Float) || rhs.was(Tag::Float)) && model != Model::Whole;
        let characters =
            op.is_equality() && lhs.was(Tag::Text) && rhs.was(Tag::Text) && model != Model::Whole;
        let were_all = |tags: TagSet| lhs.was_only(tags) && rhs.was_only(tags);
        let is_covered = were_all(if floats { TagSet::MACHINE_NUMBER } else { Tag::Int.into() })
            || (characters && were_all(Tag::Text.into()) && !(lhs.was_large && rhs.was_large));
        let on_ints = |b: &mut Self| {
            let [left, right] = [lhs, rhs].map(|operand| b.payload(operand.val, Tag::Int));
            let answer = b.compare(int_condition(op), left, right);
            b.val(Tag::Bool, answer)
        };
        let on_floats = |b: &mut Self| {
            let numbers = [lhs, rhs].map(|operand| b.as_float(operand, true));
            let answer = b.node(Op::CompareFloats(float_condition(op)), &numbers);
            b.val(Tag::Bool, answer)
        };
        let on_characters = |b: &mut Self| {
            let [left, right] = [lhs, rhs].map(|operand| b.payload(operand.val, Tag::Text));
            let is_right_known = b.constant(right).is_some() && !rhs.was_large;
            b.character_code(if is_right_known || lhs.was_large { right } else { left });
            let answer = b.compare(int_condition(op), left, right);
            b.val(Tag::Bool, answer)
        };
        let in_runtime = |b: &mut Self| {
            let operator = [b.word(helpers::operator(model, op as u8))];
            let words = [&operator[..], &b.words(lhs.val), &b.words(rhs.val)].concat();
            b.call_helper(helper!(holds), &words, Tag::Bool)
        };
        let runtime = !is_covered || self.at.is_generic;
        self.cases(&[
            (ints, &on_ints),
            (floats, &on_floats),
            (characters, &on_characters),
            (runtime, &in_runtime),
        ])
        .bits
    }

    /// Requires a string to be one Latin-1 character, of which there is one object each, and gives
    /// its code point.
    pub(super) fn character_code(&mut self, text: NodeId) -> NodeId {
        let offset = self.int_with(IntOp::Sub, text, self.character_table());
        self.require_range(offset, 0, 255 * SLOT_SIZE as i64, Cause::Type);
        self.int_with(IntOp::ShiftRight, offset, SLOT_SIZE.trailing_zeros().into())
    }

    /// The string of the character with a code point from 0 to 255.
    pub(super) fn character(&mut self, code: NodeId) -> Val {
        let offset = self.int_with(IntOp::ShiftLeft, code, SLOT_SIZE.trailing_zeros().into());
        let text = self.int_with(IntOp::Add, offset, self.character_table());
        self.val(Tag::Text, text)
    }

    fn character_table(&self) -> i64 {
        self.request.interpreter.runtime.heap.character_table() as i64
    }

    fn identity(&mut self, op: Compare, operands: [Val; 2]) -> NodeId {
        let [[left_tag, left], [right_tag, right]] = operands.map(|operand| self.words(operand));
        let cc = int_condition(op);
        if operands.iter().any(|operand| operand.is(Tag::None)) {
            return self.compare(cc, left_tag, right_tag);
        }
        let (tags, payloads) =
            (self.int(IntOp::Xor, left_tag, right_tag), self.int(IntOp::Xor, left, right));
        let difference = self.int(IntOp::Or, tags, payloads);
        self.compare_with(cc, difference, 0)
    }

    fn truth(&mut self, model: Model, operand: Input) -> NodeId {
        let operand = self.narrow(operand);
        let val = operand.val;
        match val.tags.single() {
            Some(Tag::Int) if model == Model::Whole => self.compare_with(IntCC::Equal, val.bits, 1),
            _ if model == Model::Whole => self.truth_in_runtime(model, val),
            Some(Tag::Float) if model == Model::Double => {
                let magnitude = self.real(FloatOp::Abs, &[val.bits]);
                self.compare_float_with(FloatCC::GreaterThan, magnitude, 0.0)
            }
            Some(Tag::Float) => self.compare_float_with(FloatCC::NotEqual, val.bits, 0.0),
            Some(Tag::List) if model == Model::Double => self.word(1),
            Some(tag @ (Tag::List | Tag::Text)) => {
                let len = self.length(tag, val.bits);
                self.compare_with(IntCC::NotEqual, len, 0)
            }
            _ if operand.was_only(TRUE_BY_PAYLOAD) => {
                self.require_tags(val, TRUE_BY_PAYLOAD);
                self.compare_with(IntCC::NotEqual, val.bits, 0)
            }
            _ => self.truth_in_runtime(model, val),
        }
    }

    fn truth_in_runtime(&mut self, model: Model, val: Val) -> NodeId {
        let words = [&[self.word(model as i64)][..], &self.words(val)].concat();
        self.call_helper(helper!(is_true), &words, Tag::Bool).bits
    }
}

pub fn int_condition(op: Compare) -> IntCC {
    match op {
        Compare::Lt => IntCC::SignedLessThan,
        Compare::Le => IntCC::SignedLessThanOrEqual,
        Compare::Gt => IntCC::SignedGreaterThan,
        Compare::Ge => IntCC::SignedGreaterThanOrEqual,
        Compare::Eq => IntCC::Equal,
        Compare::Ne => IntCC::NotEqual,
    }
}

fn float_condition(op: Compare) -> FloatCC {
    match op {
        Compare::Lt => FloatCC::LessThan,
        Compare::Le => FloatCC::LessThanOrEqual,
        Compare::Gt => FloatCC::GreaterThan,
        Compare::Ge => FloatCC::GreaterThanOrEqual,
        Compare::Eq => FloatCC::Equal,
        Compare::Ne => FloatCC::NotEqual,
    }
}
