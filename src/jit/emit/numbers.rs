//! Values that are objects in the heap but plain words in registers: integers of up to 128 bits,
//! short decimals and characters.
//!
//! Taking one apart that was just put together gives its parts back, so a chain of operations
//! leaves only its last result to escape analysis.

use cranelift::prelude::IntCC;
use dvr_runtime::arith::fixed_point;
use dvr_runtime::{Tag, TagSet};

use super::{Emitter, Otherwise};
use crate::jit::graph::{Division, IntOp, NodeId, ObjectOp, Op, Val};

impl Emitter {
    /// The integer with a low and a high half.
    pub fn new_integer(&mut self, [low, high]: [NodeId; 2]) -> Val {
        let fits = self.fits_in_word([low, high]);
        if self.constant(fits) == Some(1) {
            return self.val(Tag::Int, low);
        }
        self.int_or(Tag::Big, fits, ObjectOp::NewInteger, &[low, high])
    }

    pub fn fits_in_word(&mut self, [low, high]: [NodeId; 2]) -> NodeId {
        let sign = self.int_with(IntOp::ShiftRight, low, 63);
        self.compare(IntCC::Equal, high, sign)
    }

    /// Requires an integer of up to 128 bits, and gives its low and its high half.
    pub fn halves(&mut self, val: Val) -> [NodeId; 2] {
        if let Some(&[low, high]) = self.parts_of(val, ObjectOp::NewInteger) {
            return [low, high];
        }
        if val.is(Tag::Int) {
            return [val.bits, self.int_with(IntOp::ShiftRight, val.bits, 63)];
        }
        let words = self.words(val);
        let halves = self.object(ObjectOp::Halves, &words);
        [halves.tag, halves.bits]
    }

    /// The decimal that a count of units stands for.
    pub fn new_decimal(&mut self, units: NodeId, scale: u8) -> Val {
        if scale == 0 {
            return self.val(Tag::Int, units);
        }
        let is_whole = self.is_whole(units, scale);
        self.int_or(Tag::Decimal, is_whole, ObjectOp::NewDecimal { scale }, &[units])
    }

    pub fn is_whole(&mut self, units: NodeId, scale: u8) -> NodeId {
        let one = self.word(fixed_point::one(scale));
        let fraction = self.node(Op::Divide(Division::new(true, 64)), &[units, one]);
        self.compare_with(IntCC::Equal, fraction, 0)
    }

    /// The scale of a decimal that was just put together, and else 0.
    pub fn known_scale(&self, val: Val) -> u8 {
        match self.graph[val.bits].op {
            Op::Object(ObjectOp::NewDecimal { scale }) if !val.is(Tag::Int) => scale,
            _ => 0,
        }
    }

    /// Requires an integer or a decimal that is a count of units of a scale, and gives the count.
    pub fn units(&mut self, val: Val, scale: u8) -> NodeId {
        let own = self.known_scale(val);
        match self.parts_of(val, ObjectOp::NewDecimal { scale: own }) {
            Some(&[units]) if own <= scale => self.rescale(units, scale - own),
            _ if val.is(Tag::Int) => self.rescale(val.bits, scale),
            _ => {
                let words = self.words(val);
                self.object(ObjectOp::Units { scale }, &words).bits
            }
        }
    }

    /// A count in units with so many more places.
    pub fn rescale(&mut self, units: NodeId, places: u8) -> NodeId {
        let factor = self.word(fixed_point::one(places));
        self.exact_int(IntOp::Mul, units, factor, Otherwise::Exit)
    }

    /// Requires a string of one character, and gives its code point.
    pub fn code_point(&mut self, text: Val) -> NodeId {
        if let Some(&[code]) = self.parts_of(text, ObjectOp::NewCharacter) {
            return code;
        }
        let text = self.payload(text, Tag::Text, Otherwise::Exit);
        self.object(ObjectOp::CodePoint, &[text]).bits
    }

    /// The operands from which a value was made, if it was by this operation.
    pub fn parts_of(&self, val: Val, op: ObjectOp) -> Option<&[NodeId]> {
        let node = &self.graph[val.bits];
        (node.op == Op::Object(op)).then_some(&node.args)
    }

    /// A number that is an `Int` if a condition holds, and else an object with another tag.
    fn int_or(&mut self, other: Tag, is_int: NodeId, op: ObjectOp, parts: &[NodeId]) -> Val {
        let [if_int, otherwise] = [Tag::Int, other].map(|tag| self.word(tag as i64));
        let tag = self.select(is_int, if_int, otherwise);
        Val { tags: TagSet::of(&[Tag::Int, other]), tag, bits: self.object(op, parts).bits }
    }
}
