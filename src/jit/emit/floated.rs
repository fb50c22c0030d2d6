//! Numbers that are floats in a register, with a tag beside them that may say "integer".

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Tag, TagSet};

use super::{Emitter, Otherwise};
use crate::jit::graph::{Cause, FloatOp, IntOp, NodeId, ObjectOp, Val};

/// A float holds any integer of so many bits exactly.
pub const EXACT_BITS: u32 = f64::MANTISSA_DIGITS;

#[derive(Clone, Copy)]
pub struct Floated {
    /// `Int` or `Float`.
    pub tag: NodeId,
    pub float: NodeId,
    /// If it is an integer, its magnitude has at most so many bits.
    pub bits: u32,
}

impl Emitter {
    pub fn new_number(&mut self, Floated { tag, float, bits }: Floated) -> Val {
        let payload = self.object(ObjectOp::NewNumber, &[tag, float]).bits;
        self.graph.integer_bits.insert(payload, bits);
        Val { tags: TagSet::MACHINE_NUMBER, tag, bits: payload }
    }

    /// The parts of a number that was just put together.
    pub fn floated(&self, val: Val) -> Option<Floated> {
        let &[tag, float] = self.parts_of(val, ObjectOp::NewNumber)? else { return None };
        Some(Floated { tag, float, bits: self.integer_bits(val.bits) })
    }

    /// The most bits that a floated number has if it is an integer.
    pub fn integer_bits(&self, number: NodeId) -> u32 {
        self.graph.integer_bits.get(&number).copied().unwrap_or(EXACT_BITS)
    }

    /// Requires a float, or an integer that a float holds exactly.
    pub fn require_floated(&mut self, val: Val) -> Floated {
        self.require_floated_within(val, EXACT_BITS)
    }

    /// As [`Emitter::require_floated`], with a bound for an integer whose size is not known.
    pub fn require_floated_within(&mut self, val: Val, bits: u32) -> Floated {
        let (float, bits) = match (self.floated(val), self.constant_int(val)) {
            (Some(number), _) => return number,
            _ if val.is(Tag::Float) => (val.bits, 0),
            (_, Some(constant)) if constant.unsigned_abs() >> EXACT_BITS == 0 => {
                (self.float(constant as f64), u64::BITS - constant.unsigned_abs().leading_zeros())
            }
            _ => {
                let words = self.words(val);
                (self.object(ObjectOp::AsFloat { bits }, &words).bits, bits)
            }
        };
        Floated { tag: val.tag, float, bits }
    }

    pub fn is_int(&mut self, number: Floated) -> NodeId {
        self.compare_with(IntCC::Equal, number.tag, Tag::Int as i64)
    }

    /// Requires a number, if it is an integer, to have at most so many bits.
    pub fn require_bits(&mut self, number: Floated, bits: u32, otherwise: Otherwise) -> Floated {
        if number.bits <= bits {
            return number;
        }
        // A square takes fewer instructions than a magnitude, and no integer's rounds up to this.
        let square = self.real(FloatOp::Mul, &[number.float; 2]);
        let limit = (1_u128 << (2 * bits)) as f64;
        let is_large = self.compare_float_with(FloatCC::GreaterThanOrEqual, square, limit);
        let is_int = self.is_int(number);
        let is_too_large = self.int(IntOp::And, is_large, is_int);
        self.require_not(is_too_large, Cause::Overflow, otherwise);
        Floated { bits, ..number }
    }
}
