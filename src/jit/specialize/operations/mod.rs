//! What each operation becomes, given the profile: its common cases inline, and a call of the
//! runtime for the others that have been seen.
//!
//! These are plain functions from [`Input`]s to a value. They know nothing of frames, variables or
//! the IR's control flow.

pub mod arithmetic;
pub mod conditions;
pub mod counting;
mod decimals;
mod dicts;
mod division;
mod floats;
pub mod intrinsics;
pub mod lists;
mod mixed;
mod strings;
mod wide;

use dvr_runtime::arith::machine::EXACT_FLOAT_LIMIT;
use dvr_runtime::{Tag, TagSet};

use crate::interp::profile::Feedback;
use crate::ir::Fact;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Cause, NodeId, Val};
use crate::jit::request::Known;

/// The lists that a copy of a loop is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assumed {
    Floats,
    /// Of floats, or floated.
    Floated,
}

/// What is expected of one instruction.
#[derive(Clone, Copy, Default)]
pub struct Hints {
    pub feedback: Feedback,
    /// Whether it must handle every case without an exit, since guessing has failed here.
    pub is_generic: bool,
    /// What its list is taken to hold, whatever the profile says.
    pub assumed: Option<Assumed>,
    /// What inference has proved, which needs no guard.
    pub fact: Fact,
    /// Whether its result goes straight to a branch.
    pub decides_branch: bool,
    /// Whether its function is compiled by itself or inlined into that, as a recursive one is.
    pub is_recursive: bool,
}

impl Hints {
    /// The one tag, out of several that it could have, that the result has had.
    pub fn expected_result(&self, possible: TagSet) -> Option<Tag> {
        let is_open = possible.single().is_none() && !self.is_generic;
        self.feedback.result.single().filter(|&tag| is_open && possible.contains(tag))
    }
}

/// An operand, with what the profile says about it.
#[derive(Clone, Copy)]
pub struct Input {
    pub val: Val,
    /// The tags to write code for. They are among those that it can have.
    pub seen: TagSet,
    pub was_negative: bool,
    pub was_large: bool,
    pub known: Known,
}

impl Input {
    /// An operand that was computed on the way, and has no profile.
    pub fn derived(e: &Emitter, val: Val) -> Input {
        let was_negative = e.constant(val.bits).is_none_or(|number| number < 0);
        Input { val, seen: val.tags, was_negative, was_large: true, known: Known::Nothing }
    }

    pub fn was(&self, tag: Tag) -> bool {
        self.seen.contains(tag)
    }

    pub fn was_only(&self, tags: impl Into<TagSet>) -> bool {
        self.seen.is_within(tags.into())
    }

    pub fn was_machine_number(&self) -> bool {
        self.was(Tag::Int) || self.was(Tag::Float)
    }

    /// This operand with its tag guarded, if it has had only one.
    pub fn narrow(self, e: &mut Emitter) -> Input {
        let val =
            self.seen.single().map_or(self.val, |tag| e.unbox(self.val, tag, Otherwise::Exit));
        Input { val, ..self }
    }

    /// Its value, [narrowed](Input::narrow) unless it is a floated number, which serves as it is.
    pub fn narrow_unless_floated(self, e: &mut Emitter) -> Val {
        if e.floated(self.val).is_some() { self.val } else { self.narrow(e).val }
    }

    /// Requires an integer or a float, and gives it as a float.
    pub fn to_float(self, e: &mut Emitter, otherwise: Otherwise) -> NodeId {
        self.to_float_within(e, (i64::MIN, i64::MAX), otherwise)
    }

    /// As [`Input::to_float`], and requires that this rounds nothing.
    fn to_exact_float(self, e: &mut Emitter, otherwise: Otherwise) -> NodeId {
        self.to_float_within(e, (-EXACT_FLOAT_LIMIT, EXACT_FLOAT_LIMIT), otherwise)
    }

    fn to_float_within(self, e: &mut Emitter, ints: (i64, i64), otherwise: Otherwise) -> NodeId {
        if let Some(number) = e.floated(self.val) {
            return number.float;
        }
        let from_float = |e: &mut Emitter, otherwise| e.unbox(self.val, Tag::Float, otherwise);
        let from_int = |e: &mut Emitter, otherwise| {
            let number = e.payload(self.val, Tag::Int, otherwise);
            if ints != (i64::MIN, i64::MAX) {
                e.require_range(number, ints, Cause::Number, otherwise);
            }
            let number = e.int_to_float(number);
            e.val(Tag::Float, number)
        };
        let was_int = self.was(Tag::Int);
        let was_float = self.was(Tag::Float) || !was_int;
        e.cases(otherwise, &[(was_float, &from_float), (was_int, &from_int)]).bits
    }
}
