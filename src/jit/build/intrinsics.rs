//! Built-in operations: inline where an [`Intrinsic`] allows that, and else a call of the runtime.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Compare, Effect, Intrinsic, Model, Operation, Rounding, Tag, TagSet};

use super::Builder;
use super::emit::helper;
use super::values::Input;
use crate::ir::Operand;
use crate::jit::cause::Cause;
use crate::jit::graph::{FloatOp, IntOp, NodeId, Op, Regions, Val};

impl Builder<'_> {
    /// Applies an operation to as many arguments as it takes, which are the current instruction's
    /// operands from `first_position` on.
    pub(super) fn primitive(
        &mut self,
        operation: &'static Operation,
        arguments: &[Operand],
        first_position: usize,
    ) -> Val {
        let inputs: Vec<Input> = (first_position..)
            .zip(arguments)
            .map(|(position, &each)| self.input(each, position))
            .collect();
        let had_big_result = self.at.feedback.result.contains(Tag::Big);
        if let Some(intrinsic) =
            operation.intrinsic.filter(|_| !self.at.is_generic && !had_big_result)
            && let Some(result) = self.intrinsic(intrinsic, &inputs)
        {
            return result;
        }
        let values: Vec<Val> = inputs.iter().map(|input| input.val).collect();
        let words = [
            self.pass_operands(&values),
            self.word(std::ptr::from_ref(operation).expose_provenance() as i64),
        ];
        let writes =
            if operation.effect == Effect::ChangesLists { Regions::LISTS } else { Regions::NONE };
        // An operation that never returns has no tags, but its result needs some.
        let tags = if operation.returns.is_empty() { TagSet::VALUE } else { operation.returns };
        self.finish_with_helper(helper!(primitive, writes), &words, tags)
    }

    /// Builds an intrinsic's common case, if the arguments have been of that kind.
    fn intrinsic(&mut self, intrinsic: Intrinsic, inputs: &[Input]) -> Option<Val> {
        let were_numbers = inputs.iter().all(|input| input.was_only(TagSet::MACHINE_NUMBER));
        Some(match (intrinsic, inputs) {
            (Intrinsic::HasTag(tags), &[value]) => {
                let answer = self.has_tag(value.val, tags);
                self.val(Tag::Int, answer)
            }
            (Intrinsic::Len { of_text }, &[value]) => {
                let tag = value
                    .seen
                    .single()
                    .filter(|&tag| tag == Tag::List || (of_text && tag == Tag::Text))?;
                let object = self.payload(value.val, tag);
                let len = self.length(tag, object);
                self.val(Tag::Int, len)
            }
            (Intrinsic::Ord, &[text]) if text.was_only(Tag::Text) && !text.was_large => {
                let text = self.payload(text.val, Tag::Text);
                let code = self.character_code(text);
                self.val(Tag::Int, code)
            }
            (Intrinsic::Chr, &[code]) if code.was_only(Tag::Int) => {
                let code = self.payload(code.val, Tag::Int);
                let guard = self.require_range(code, 0, 255, Cause::Number);
                let text = self.character(code);
                // What follows the pointer must stay behind the guard.
                Val { bits: self.node(Op::Pin, &[text.bits, guard]), ..text }
            }
            (Intrinsic::Push, &[list, value]) if list.was_only(Tag::List) => {
                let (list, value) = (self.payload(list.val, Tag::List), self.narrow(value));
                self.push(list, value.val)
            }
            (Intrinsic::Pop, &[list, ref index @ ..]) if list.was_only(Tag::List) => {
                let is_last = |index: &Input| {
                    index.val.is(Tag::Int) && self.constant(index.val.bits) == Some(-1)
                };
                index.iter().all(is_last).then_some(())?;
                let kind =
                    self.expected_kind().filter(|_| !self.at.feedback.packing.expects(true))?;
                let list = self.payload(list.val, Tag::List);
                self.pop(list, kind)
            }
            _ if were_numbers => self.numeric_intrinsic(intrinsic, inputs)?,
            _ => return None,
        })
    }

    fn numeric_intrinsic(&mut self, intrinsic: Intrinsic, inputs: &[Input]) -> Option<Val> {
        let inputs: Vec<Input> = inputs.iter().map(|&input| self.narrow(input)).collect();
        let result = match (intrinsic, &inputs[..]) {
            (Intrinsic::Abs, &[number]) => return Some(self.magnitude(number)),
            (Intrinsic::ToInt(rounding, model), &[number]) => {
                return Some(self.rounded(rounding, model, number));
            }
            (Intrinsic::Min(model), &[a, b]) => {
                return Some(self.extreme(model, Compare::Lt, a, b));
            }
            (Intrinsic::Max(model), &[a, b]) => {
                return Some(self.extreme(model, Compare::Gt, a, b));
            }
            (Intrinsic::ToFloat, &[number]) => self.as_float(number, false),
            (Intrinsic::Sqrt, &[number]) => {
                let number = self.as_float(number, false);
                let is_negative = self.compare_float_with(FloatCC::LessThan, number, 0.0);
                self.require_not(is_negative, Cause::Number);
                self.real(FloatOp::Sqrt, &[number])
            }
            (Intrinsic::Math(function), [_]) => self.math(function as usize, &inputs),
            (Intrinsic::Math2(function), [_, _]) => self.math(function as usize, &inputs),
            _ => return None,
        };
        Some(self.val(Tag::Float, result))
    }

    fn math(&mut self, address: usize, inputs: &[Input]) -> NodeId {
        let numbers: Vec<NodeId> =
            inputs.iter().map(|&input| self.as_float(input, false)).collect();
        let result = self.node(Op::Math(address), &numbers);
        self.require_finite(result);
        result
    }

    fn magnitude(&mut self, number: Input) -> Val {
        let of_int = |b: &mut Self| {
            let (zero, number) = (b.word(0), b.payload(number.val, Tag::Int));
            let negated = b.exact_int(IntOp::Sub, zero, number);
            let is_negative = b.compare(IntCC::SignedLessThan, number, zero);
            let magnitude = b.select(is_negative, negated, number);
            b.val(Tag::Int, magnitude)
        };
        let of_float = |b: &mut Self| {
            let number = b.payload(number.val, Tag::Float);
            let magnitude = b.real(FloatOp::Abs, &[number]);
            b.val(Tag::Float, magnitude)
        };
        self.cases(&[(number.was(Tag::Float), &of_float), (number.was(Tag::Int), &of_int)])
    }

    /// Rounds an integer or a float to an integer.
    pub(super) fn rounded(&mut self, rounding: Rounding, model: Model, number: Input) -> Val {
        let of_int = |b: &mut Self| {
            let number = b.payload(number.val, Tag::Int);
            b.val(Tag::Int, number)
        };
        let of_float = |b: &mut Self| {
            let number = b.payload(number.val, Tag::Float);
            b.round_to_int(rounding, model, number)
        };
        self.cases(&[(number.was(Tag::Float), &of_float), (number.was(Tag::Int), &of_int)])
    }

    /// Rounds a float to an integer, which is required to be one that the model keeps as such.
    pub(super) fn round_to_int(&mut self, rounding: Rounding, model: Model, number: NodeId) -> Val {
        let is_double = model == Model::Double;
        let limit = if is_double { Model::DOUBLE_INT_LIMIT + 1 } else { i64::MAX };
        let magnitude = self.real(FloatOp::Abs, &[number]);
        let fits = self.compare_float_with(FloatCC::LessThan, magnitude, limit as f64);
        self.require(fits, Cause::Overflow);
        let is_implied = rounding == Rounding::Truncate && !is_double;
        let rounded =
            if is_implied { number } else { self.real(FloatOp::Round(rounding), &[number]) };
        if is_double {
            let bits = self.node(Op::FloatToBits, &[rounded]);
            let is_negative_zero = self.compare_with(IntCC::Equal, bits, i64::MIN);
            self.require_not(is_negative_zero, Cause::Number);
        }
        let whole = self.node(Op::FloatToInt, &[rounded]);
        self.val(Tag::Int, whole)
    }

    /// The second number if it compares so with the first, else the first.
    fn extreme(&mut self, model: Model, op: Compare, first: Input, second: Input) -> Val {
        if model == Model::Double && !(first.val.is(Tag::Int) && second.val.is(Tag::Int)) {
            let numbers = [first, second].map(|number| self.as_float(number, false));
            let result =
                self.real(if op == Compare::Lt { FloatOp::Min } else { FloatOp::Max }, &numbers);
            return self.val(Tag::Float, result);
        }
        let takes_second = self.comparison(Model::Exact, op, [second, first]);
        let (first, second) = (first.val, second.val);
        if let Some(tag) = (first.tags | second.tags).single() {
            let bits = self.select(takes_second, second.bits, first.bits);
            return self.val(tag, bits);
        }
        let ([first_tag, first_bits], [second_tag, second_bits]) =
            (self.words(first), self.words(second));
        Val {
            tags: TagSet::MACHINE_NUMBER,
            tag: self.select(takes_second, second_tag, first_tag),
            bits: self.select(takes_second, second_bits, first_bits),
        }
    }
}
