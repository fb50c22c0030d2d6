//! The operations of the graph.

use std::hash::{Hash, Hasher};

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Rounding, Tag};

use super::{Access, ObjectOp, Regions, Width};

/// The kind of register that a node's value takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rep {
    Word,
    Float,
    /// Two floats, or two words.
    Pair,
}

/// An operation. A *flag* is a word that is 0 or 1. A guard that passes no value on gives a word
/// that means nothing, which only orders other nodes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A parameter of a block.
    Param,
    Word(i64),
    /// A constant with these bits.
    Float(u64),
    /// On two words. It wraps, unless the node has a check, which then exits on overflow.
    Int(IntOp),
    /// Whether a sum, a difference or a product of two words overflows.
    Overflows(IntOp),
    /// The high half of the product of two words.
    MulHigh {
        is_signed: bool,
    },
    /// On a dividend and a divisor, for which a guard has ruled out a trap.
    Divide(Division),
    /// On as many floats, or pairs of them, as it takes.
    Real(FloatOp),
    CompareInts(IntCC),
    CompareFloats(FloatCC),
    /// The second operand if the first is not 0, else the third.
    Select,
    IntToFloat,
    /// Truncates, and saturates.
    FloatToInt,
    BitsToFloat,
    FloatToBits,
    /// A pure function of one or two floats, at this address.
    Math(usize),
    /// A pure function of words, at this address.
    WordMath(usize),
    /// From a base and an index.
    Load(Access),
    /// To a base and an index, of the third operand.
    Store(Access),
    /// As a store, to a new object, which no earlier load can have read.
    Init(Access),
    Pair(PairOp),
    /// The address of so many bytes of the function's own stack.
    Scratch(u32),
    /// An operation on a list, a closure or a cell, until lowering takes it apart.
    Object(ObjectOp),
    /// The object that this operation would make. Only snapshots and other such objects name it.
    Virtual(ObjectOp),

    /// Exits unless the first operand's truth is this. Gives the second.
    Guard(bool),
    /// Exits unless a word is between these two, inclusive.
    GuardRange(i64, i64),
    /// Exits unless an index is at least 0, and below a length.
    GuardIndex,
    /// Gives its operand, and stays below the branch that it follows, as a guard would.
    Pin,
    /// Gives a word in a register of its own.
    Copy,
    /// Exits if the interrupt word, at the address of the first operand, is set. With a second
    /// operand, the room for calls, it also exits if there is none.
    Poll,

    /// Calls the runtime with words, and gives the tag of the result.
    Helper(Helper),
    /// Calls a compiled function, and gives the tag of the result.
    Call(Target),
    /// The payload of the result of the call, or the object operation, that is its operand.
    Payload,
    /// Takes a result's tag and payload, and gives the payload. Exits if the call did not finish,
    /// or gave another tag than this one.
    GuardResult(Option<Tag>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
}

/// What makes a pair, works on its two *lanes* alike, or takes it apart. A *mask* is a pair whose
/// lanes are all ones or all zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PairOp {
    /// Of one word or float, for both lanes.
    Splat,
    /// Of two.
    Pack,
    Lane(u8, Rep),
    /// It wraps. A shift takes a word as its second operand.
    Int(IntOp),
    ShiftRightUnsigned,
    /// The bits of the first that the second lacks.
    AndNot,
    /// These two give a mask.
    CompareInts(IntCC),
    CompareFloats(FloatCC),
    /// The second operand where a mask is set, else the third.
    Blend,
    /// A word that is not 0 if either lane has its highest bit set.
    Signs,
}

/// A truncating division.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Division {
    pub gives_remainder: bool,
    /// How many bits hold both operands: 64 if either may be negative, else 63 or 31.
    pub bits: u8,
    /// Whether it is a remainder whose dividend has been below twice the divisor.
    pub is_near: bool,
}

impl Division {
    pub fn new(gives_remainder: bool, bits: u8) -> Division {
        Division { gives_remainder, bits, is_near: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    /// NaN if either operand is, and -0 is less than 0.
    Min,
    Max,
    Negate,
    Abs,
    Sqrt,
    Round(Rounding),
    /// `a * b + c`, rounded once. It measures a rounding error; no program's arithmetic is fused.
    MulAdd,
}

/// A function that native code can call. It takes the context and then so many words.
#[derive(Debug)]
pub struct Routine {
    pub name: &'static str,
    pub arity: usize,
    pub address: fn() -> usize,
}

impl Routine {
    /// The most words that one takes. With the context, they all go in registers.
    pub const MAX_ARITY: usize = 5;

    /// A call of it that may change this memory.
    pub fn writing(&'static self, writes: Regions) -> Helper {
        Helper { routine: self, writes, is_rare: false }
    }
}

impl PartialEq for Routine {
    fn eq(&self, other: &Routine) -> bool {
        self.name == other.name
    }
}

impl Eq for Routine {}

impl Hash for Routine {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl From<&'static Routine> for Helper {
    fn from(routine: &'static Routine) -> Helper {
        routine.writing(Regions::NONE)
    }
}

/// A call of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Helper {
    pub routine: &'static Routine,
    pub writes: Regions,
    /// Whether the call saves every register, so that the code around it need not.
    pub is_rare: bool,
}

/// The compiled function that a call goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// The version that is being compiled.
    Own,
    /// The version with this index among those that the graph asks for.
    Version(usize),
    /// The code at the address that is the last operand.
    Address,
}

impl Op {
    /// The representation of the result, given those of the operands.
    pub fn rep(self, operand: impl Fn(usize) -> Rep) -> Rep {
        match self {
            Op::Float(_) | Op::IntToFloat | Op::BitsToFloat | Op::Math(_) => Rep::Float,
            Op::Object(op) if op.result() == Tag::Float.into() => Rep::Float,
            Op::Load(access) if access.width == Width::Float => Rep::Float,
            Op::Load(access) if access.width == Width::Pair => Rep::Pair,
            Op::Pair(PairOp::Lane(_, rep)) => rep,
            Op::Pair(PairOp::Signs) => Rep::Word,
            Op::Pair(_) => Rep::Pair,
            Op::Real(_) => operand(0),
            Op::Select => operand(1),
            _ => Rep::Word,
        }
    }

    /// Whether the result depends on the operands alone, so that equal nodes can be merged or moved.
    pub fn is_pure(self) -> bool {
        let is_memory = self.access().is_some() || matches!(self, Op::Object(_) | Op::Virtual(_));
        let is_call =
            matches!(self, Op::Helper(_) | Op::Call(_) | Op::Payload | Op::GuardResult(_));
        !(is_memory
            || is_call
            || matches!(self, Op::Param | Op::Pin | Op::Copy | Op::Poll | Op::Scratch(_)))
    }

    /// Whether it must run even if nothing uses its result. So must any node with a check.
    pub fn has_effect(self) -> bool {
        matches!(self, Op::Store(_) | Op::Init(_) | Op::Object(_) | Op::Helper(_) | Op::Call(_))
    }

    /// Whether it runs code that is not the graph's, which may take any time.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Helper(_) | Op::Call(_) | Op::Math(_) | Op::WordMath(_))
    }

    /// The memory that it loads or stores.
    pub fn access(self) -> Option<Access> {
        match self {
            Op::Load(access) | Op::Store(access) | Op::Init(access) => Some(access),
            _ => None,
        }
    }

    /// The memory that it may change.
    pub fn writes(self) -> Regions {
        match self {
            Op::Store(access) => access.regions,
            Op::Helper(helper) => helper.writes | Regions::FREE_RUN,
            Op::Call(_) | Op::Object(_) => Regions::ANY_CALLEE | Regions::FREE_RUN,
            _ => Regions::NONE,
        }
    }
}
