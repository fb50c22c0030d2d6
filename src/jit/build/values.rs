//! Values in the graph: reading and writing places, and guarding and converting types.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::arith::machine::EXACT_FLOAT_LIMIT;
use dvr_runtime::{Tag, TagSet, Value};

use super::Builder;
use crate::ir::{FunctionId, Operand, Place, Static};
use crate::jit::cause::Cause;
use crate::jit::graph::{Access, IntOp, NodeId, Op, Regions, Val, Width};

/// An operand, with what the profile says about it.
#[derive(Clone, Copy)]
pub struct Input {
    pub val: Val,
    /// The tags to write code for. They are among those that it can have.
    pub seen: TagSet,
    pub was_negative: bool,
    pub was_large: bool,
}

impl Input {
    pub fn was(&self, tag: Tag) -> bool {
        self.seen.contains(tag)
    }

    pub fn was_only(&self, tags: impl Into<TagSet>) -> bool {
        self.seen.is_within(tags.into())
    }

    pub fn was_machine_number(&self) -> bool {
        self.was(Tag::Int) || self.was(Tag::Float)
    }
}

impl Builder<'_> {
    pub fn val(&mut self, tag: Tag, bits: NodeId) -> Val {
        Val { tags: tag.into(), tag: self.word(tag as i64), bits }
    }

    /// A value of a known tag, from its payload as a word.
    pub fn val_from_bits(&mut self, tag: Tag, bits: NodeId) -> Val {
        let bits = if tag == Tag::Float { self.node(Op::BitsToFloat, &[bits]) } else { bits };
        self.val(tag, bits)
    }

    pub fn constant_val(&mut self, value: Value) -> Val {
        let bits = match value.as_float() {
            Some(number) => self.float(number),
            None => self.word(value.bits() as i64),
        };
        if value.tag().is_object() {
            self.objects.insert(bits, value);
        }
        self.val(value.tag(), bits)
    }

    /// The object that a value is, if it is a constant one.
    pub fn constant_object(&self, val: Val) -> Option<Value> {
        self.objects.get(&val.bits).copied().filter(|object| val.is(object.tag()))
    }

    /// The function that a value is known to be a closure of.
    pub fn known_function(&self, val: Val) -> Option<FunctionId> {
        let constant = self.constant_object(val).and_then(Value::as_closure);
        let noted = self.functions.get(&val.bits).copied().filter(|_| val.is(Tag::Closure));
        noted.or(constant.map(|closure| FunctionId(closure.function)))
    }

    /// A value's tag and payload as two words.
    pub fn words(&mut self, val: Val) -> [NodeId; 2] {
        [
            val.tag,
            if val.is(Tag::Float) { self.node(Op::FloatToBits, &[val.bits]) } else { val.bits },
        ]
    }

    /// The operand at a position among those of the current instruction.
    pub fn input(&mut self, operand: impl Into<Operand>, position: usize) -> Input {
        let feedback = self.at.feedback;
        let profiled = feedback.operands.get(position).copied().filter(|_| !self.at.is_generic);
        let val = self.read(operand.into(), profiled.unwrap_or_default());
        let seen = profiled.unwrap_or_default() & val.tags;
        let flag =
            |flags: [bool; 3]| self.at.is_generic || flags.get(position).is_none_or(|&it| it);
        let constant = self.constant(val.bits).filter(|_| val.is(Tag::Int));
        Input {
            val,
            seen: if seen.is_empty() { val.tags } else { seen },
            was_negative: constant.map_or(flag(feedback.was_negative), |number| number < 0),
            was_large: flag(feedback.was_large),
        }
    }

    /// The values of operands that start at a position, with no more guards than reading takes.
    pub fn read_all(&mut self, operands: &[Operand], first_position: usize) -> Vec<Val> {
        (first_position..)
            .zip(operands)
            .map(|(position, &each)| self.input(each, position).val)
            .collect()
    }

    /// As [`Builder::read_all`], with each tag required that has been the only one.
    pub fn narrow_all(&mut self, operands: &[Operand], first_position: usize) -> Vec<Val> {
        let narrowed = (first_position..).zip(operands).map(|(position, &operand)| {
            let input = self.input(operand, position);
            self.narrow(input).val
        });
        narrowed.collect()
    }

    /// An operand that was computed on the way, and has no profile.
    pub fn derived(&self, val: Val) -> Input {
        let was_negative = self.constant(val.bits).is_none_or(|number| number < 0);
        Input { val, seen: val.tags, was_negative, was_large: true }
    }

    fn read(&mut self, operand: Operand, seen: TagSet) -> Val {
        let program = &self.request.interpreter.program;
        match operand {
            Operand::Reg(reg) => self.state[&reg.into()],
            Operand::Const(constant) => self.constant_val(program[constant]),
            Operand::Global(global) => {
                if let Some(value) = self.knowledge.constant_global(program, global) {
                    self.built.constants.insert(global, value);
                    return self.constant_val(value);
                }
                self.state.get(&Place::Global(global)).copied().unwrap_or_else(|| {
                    let (regions, base, offset) = self.locate(global);
                    let val = self.load_expecting(regions, base, offset, seen.single());
                    self.state.insert(Place::Global(global), val);
                    val
                })
            }
        }
    }

    pub fn write(&mut self, place: Place, val: Val) {
        let old = self.state.insert(place, val);
        if let Place::Global(global) = place {
            let (regions, base, offset) = self.locate(global);
            self.store_value(regions, base, offset, val, old);
        }
    }

    /// A global's kind of memory, and its address as a base and an offset.
    pub fn locate(&mut self, global: Static) -> (Regions, NodeId, i32) {
        let program = &self.request.interpreter.program;
        let is_shared = program.usage(global).is_written_by_function;
        let base = self.word(program.statics.as_ptr().expose_provenance() as i64);
        let regions = if is_shared { Regions::SHARED_GLOBALS } else { Regions::PRIVATE };
        (regions, base, (global.index() * size_of::<Value>()) as i32)
    }

    /// Loads a whole value, which is required to have the `expected` tag if there is one.
    pub fn load_expecting(
        &mut self,
        regions: Regions,
        base: NodeId,
        offset: i32,
        expected: Option<Tag>,
    ) -> Val {
        let tag =
            self.load_field(Access::field(regions, Width::Byte, offset + Value::TAG_OFFSET), base);
        let payload = |width| Access::field(regions, width, offset + Value::BITS_OFFSET);
        let Some(expected) = expected else {
            return Val {
                tags: TagSet::ANY,
                tag,
                bits: self.load_field(payload(Width::Word), base),
            };
        };
        let bits = self.load_field(payload(Width::of_payload(expected.into())), base);
        let bits = self.guard_tag(tag, expected, bits, Cause::Type);
        self.val(expected, bits)
    }

    /// Requires a tag, and gives the payload that goes with it.
    pub fn guard_tag(&mut self, tag: NodeId, expected: Tag, bits: NodeId, cause: Cause) -> NodeId {
        let is_expected = self.compare_with(IntCC::Equal, tag, expected as i64);
        if expected.is_object() {
            // What follows the pointer must stay behind the guard.
            return self.require_for(bits, is_expected, true, cause);
        }
        self.require(is_expected, cause);
        bits
    }

    /// Requires a value to have a tag, and gives its payload: a float, if the tag is a float's.
    pub fn payload(&mut self, val: Val, tag: Tag) -> NodeId {
        if val.is(tag) {
            return val.bits;
        }
        let [actual, bits] = self.words(val);
        let bits = self.guard_tag(actual, tag, bits, Cause::Type);
        self.val_from_bits(tag, bits).bits
    }

    /// An input with its tag required, if it has had only one.
    pub fn narrow(&mut self, input: Input) -> Input {
        let Some(tag) = input.seen.single() else {
            return input;
        };
        let bits = self.payload(input.val, tag);
        Input { val: self.val(tag, bits), ..input }
    }

    /// Whether a value has one of these tags.
    pub fn has_tag(&mut self, val: Val, tags: impl Into<TagSet>) -> NodeId {
        let wanted = tags.into() & val.tags;
        match (wanted.single(), val.tags.without(wanted).single()) {
            _ if wanted.is_empty() || wanted == val.tags => self.word((!wanted.is_empty()).into()),
            (Some(tag), _) => self.compare_with(IntCC::Equal, val.tag, tag as i64),
            (_, Some(other)) => self.compare_with(IntCC::NotEqual, val.tag, other as i64),
            _ => {
                let mask = self.word(wanted.mask().into());
                let shifted = self.int(IntOp::ShiftRight, mask, val.tag);
                self.int_with(IntOp::And, shifted, 1)
            }
        }
    }

    pub fn require_tags(&mut self, val: Val, tags: TagSet) {
        let has_one = self.has_tag(val, tags);
        self.require(has_one, Cause::Type);
    }

    pub fn int_to_float(&mut self, number: NodeId) -> NodeId {
        match self.constant(number) {
            Some(constant) => self.float(constant as f64),
            None => self.node(Op::IntToFloat, &[number]),
        }
    }

    /// Requires an integer or a float, and gives it as a float. With `is_exact`, also requires that
    /// this rounds nothing.
    pub fn as_float(&mut self, input: Input, is_exact: bool) -> NodeId {
        let from_float = |b: &mut Self| {
            let number = b.payload(input.val, Tag::Float);
            b.val(Tag::Float, number)
        };
        let from_int = |b: &mut Self| {
            let number = b.payload(input.val, Tag::Int);
            if is_exact {
                b.require_range(number, -EXACT_FLOAT_LIMIT, EXACT_FLOAT_LIMIT, Cause::Number);
            }
            let number = b.int_to_float(number);
            b.val(Tag::Float, number)
        };
        let was_int = input.was(Tag::Int);
        self.cases(&[(input.was(Tag::Float) || !was_int, &from_float), (was_int, &from_int)]).bits
    }

    /// Requires a float that has no fraction and is at most `limit` in magnitude, and gives the integer.
    pub fn whole_float_to_int(&mut self, number: NodeId, limit: i64) -> NodeId {
        let truncated = self.node(Op::FloatToInt, &[number]);
        let back = self.int_to_float(truncated);
        let is_whole = self.node(Op::CompareFloats(FloatCC::Equal), &[back, number]);
        self.require(is_whole, Cause::Number);
        self.require_range(truncated, -limit, limit, Cause::Overflow);
        truncated
    }
}
