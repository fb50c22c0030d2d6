//! Tagged values: making them, testing their tags, and moving them to and from memory.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::SLOT_SIZE;
use dvr_runtime::{Tag, TagSet, Value};

use super::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, NodeId, ObjectOp, Op, Regions, Rep, Val, Width};

/// Where a whole value lies in memory.
#[derive(Clone, Copy)]
pub struct Location {
    pub regions: Regions,
    pub base: NodeId,
    pub offset: i32,
}

impl Location {
    fn tag(self) -> Access {
        Access::field(self.regions, Width::Byte, self.offset + Value::TAG_OFFSET)
    }

    /// The payload of a value with these tags.
    pub fn payload(self, tags: TagSet) -> Access {
        Access::field(self.regions, Width::of_payload(tags), self.offset + Value::BITS_OFFSET)
    }
}

impl Emitter {
    pub fn val(&mut self, tag: Tag, bits: NodeId) -> Val {
        Val { tags: tag.into(), tag: self.word(tag as i64), bits }
    }

    /// A value of a known tag, from its payload as a word.
    pub fn val_from_bits(&mut self, tag: Tag, bits: NodeId) -> Val {
        let bits = if tag == Tag::Float { self.node(Op::BitsToFloat, &[bits]) } else { bits };
        self.val(tag, bits)
    }

    pub fn constant_val(&mut self, tag: Tag, bits: u64) -> Val {
        let bits = match tag {
            Tag::Float => self.float(f64::from_bits(bits)),
            _ => self.word(bits as i64),
        };
        self.val(tag, bits)
    }

    /// The value that two operands stand for, which has one of `tags`.
    pub fn value_of(&mut self, operands: &[NodeId], tags: TagSet) -> Val {
        let (tag, bits) = (operands[0], operands[1]);
        match self.constant(tag).map(|number| Tag::ALL[number as usize]) {
            Some(known) if self.graph[bits].rep == Rep::Word => self.val_from_bits(known, bits),
            Some(known) => self.val(known, bits),
            None => Val { tags, tag, bits },
        }
    }

    /// The string of a code point that a guard has found to be from 0 to 255.
    pub fn narrow_character(&mut self, code: NodeId, guard: NodeId) -> Val {
        let offset = self.int_with(IntOp::ShiftLeft, code, SLOT_SIZE.trailing_zeros().into());
        let text = self.int_with(IntOp::Add, offset, self.graph.addresses.characters as i64);
        // What follows the pointer must stay behind the guard.
        let text = if guard == code { text } else { self.node(Op::Pin, &[text, guard]) };
        self.val(Tag::Text, text)
    }

    /// The code point that a string was just made from, if it was.
    pub fn code_of_narrow_character(&self, text: NodeId) -> Option<NodeId> {
        let (sum, table) = (&self.graph[text], self.graph.addresses.characters as i64);
        let is_in_table =
            sum.op == Op::Int(IntOp::Add) && self.constant(sum.args[1]) == Some(table);
        let offset = &self.graph[*sum.args.first().filter(|_| is_in_table)?];
        (offset.op == Op::Int(IntOp::ShiftLeft)).then(|| offset.args[0])
    }

    /// The number, if a value is a constant integer.
    pub fn constant_int(&self, val: Val) -> Option<i64> {
        self.constant(val.bits).filter(|_| val.is(Tag::Int))
    }

    /// A value's tag and payload as two words.
    pub fn words(&mut self, val: Val) -> [NodeId; 2] {
        let is_float = val.is(Tag::Float);
        [val.tag, if is_float { self.node(Op::FloatToBits, &[val.bits]) } else { val.bits }]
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

    pub fn require_tags(&mut self, val: Val, tags: TagSet, otherwise: Otherwise) {
        let has_one = self.has_tag(val, tags);
        self.require(has_one, Cause::Type, otherwise);
    }

    /// Requires a tag, and gives the payload that goes with it.
    pub fn guard_tag(
        &mut self,
        [tag, bits]: [NodeId; 2],
        expected: Tag,
        cause: Cause,
        otherwise: Otherwise,
    ) -> NodeId {
        let is_expected = self.compare_with(IntCC::Equal, tag, expected as i64);
        if expected.is_object() {
            // What follows the pointer must stay behind the guard.
            return self.require_for(bits, (is_expected, true), cause, otherwise);
        }
        self.require(is_expected, cause, otherwise);
        bits
    }

    /// Requires a value to have a tag, and gives it as one that is known to.
    pub fn unbox(&mut self, val: Val, tag: Tag, otherwise: Otherwise) -> Val {
        if val.is(tag) {
            return val;
        }
        if let Some(number) = self.floated(val).filter(|_| TagSet::MACHINE_NUMBER.contains(tag)) {
            self.require_tags(val, tag.into(), otherwise);
            let bits = if tag == Tag::Int {
                self.node(Op::FloatToInt, &[number.float])
            } else {
                number.float
            };
            return self.val(tag, bits);
        }
        let words = self.words(val);
        let bits = self.guard_tag(words, tag, Cause::Type, otherwise);
        self.val_from_bits(tag, bits)
    }

    /// As [`Emitter::unbox`], for the payload alone: a float, if the tag is a float's.
    pub fn payload(&mut self, val: Val, tag: Tag, otherwise: Otherwise) -> NodeId {
        self.unbox(val, tag, otherwise).bits
    }

    /// Loads a whole value, and exits unless it has the `expected` tag, if there is one.
    pub fn load_value(&mut self, location: Location, expected: Option<Tag>) -> Val {
        let tags = expected.map_or(TagSet::ANY, TagSet::from);
        let tag = self.load_field(location.tag(), location.base);
        let bits = self.load_field(location.payload(tags), location.base);
        let Some(expected) = expected else { return Val { tags, tag, bits } };
        let bits = self.guard_tag([tag, bits], expected, Cause::Type, Otherwise::Exit);
        self.val(expected, bits)
    }

    /// Loads a value that is known to have a tag.
    pub fn load_proven(&mut self, location: Location, tag: Tag) -> Val {
        let bits = self.load_field(location.payload(tag.into()), location.base);
        self.val(tag, bits)
    }

    /// Stores a whole value, or only its payload if the `old` one is known to have the same tag.
    pub fn store_value(&mut self, location: Location, val: Val, old: Option<Val>) {
        if old.is_none_or(|old| old.tag != val.tag) {
            self.store_field(location.tag(), location.base, val.tag);
        }
        self.store_field(location.payload(val.tags), location.base, val.bits);
    }

    /// Appends an operation on a list, a closure or a cell, and gives its result.
    pub fn object(&mut self, op: ObjectOp, args: &[NodeId]) -> Val {
        self.object_guarded_for(Cause::Elements, op, args)
    }

    /// As [`Emitter::object`], with the cause of a list's being of another kind than expected.
    pub fn object_guarded_for(&mut self, cause: Cause, op: ObjectOp, args: &[NodeId]) -> Val {
        let check = op.may_exit().then(|| self.check(cause));
        let node = self.graph.append(self.block, Op::Object(op), args, check);
        match op.result().single() {
            Some(tag) => self.val(tag, node),
            None => Val { tags: op.result(), tag: node, bits: self.node(Op::Payload, &[node]) },
        }
    }
}
