//! The compact form of the IR that the dispatch loop runs: one [`Op`] for each instruction.

use dvr_runtime::{Arith, Compare, Effect, Indexing, Model, Operation, Tag, Value};
use rustc_hash::FxHashMap;

use super::code::Instruction;
use crate::ir::{Block, Body, Fact, Inst, Operand, Pc, Place, Test};

/// An operand as a byte offset: from the call's registers, or from the statics if it is negative.
#[derive(Clone, Copy)]
pub struct Slot(pub i32);

impl Slot {
    pub const UNUSED: Slot = Slot(0);
    /// What is added to the offset of a static.
    pub const STATIC_BIAS: i32 = i32::MIN;

    fn of(operand: impl Into<Operand>) -> Slot {
        let offset =
            |index| i32::try_from(index * size_of::<Value>()).expect("sources are smaller");
        match operand.into() {
            Operand::Reg(reg) => Slot(offset(reg.index())),
            Operand::Global(place) | Operand::Const(place) => {
                Slot(offset(place.index()) + Slot::STATIC_BIAS)
            }
        }
    }
}

impl From<Place> for Slot {
    fn from(place: Place) -> Slot {
        Slot::of(place)
    }
}

/// A jump, as a distance in bytes.
#[derive(Clone, Copy)]
pub struct Distance(pub i32);

/// A row of operands, which lies in [`Encoder::rows`].
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Row {
    pub first: *const Slot,
    pub len: u32,
}

/// Packs a pointer as tightly as the other operands.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Unaligned<T>(pub T);

#[derive(Clone, Copy)]
pub struct Binary {
    pub model: Model,
    pub dst: Slot,
    pub lhs: Slot,
    pub rhs: Slot,
}

/// Jumps if a comparison's answer is the expected one.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub model: Model,
    pub expected: bool,
    pub lhs: Slot,
    pub rhs: Slot,
    pub jump: Distance,
}

/// A counting loop. Its limit is in the register after the counter.
#[derive(Clone, Copy)]
pub struct Counting {
    pub counter: Slot,
    pub step: Slot,
    pub variable: Slot,
    pub jump: Distance,
}

/// An access to a list or a dictionary. The `element` is where it goes, or where it comes from.
#[derive(Clone, Copy)]
pub struct Access {
    pub indexing: Indexing,
    pub base: Slot,
    pub index: Slot,
    pub element: Slot,
}

/// Each stands for the [`Inst`] of that name. The *typed* ones, which come last, rely on a [`Fact`].
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Op {
    /// An instruction that is rare, or observed: the slow gear runs it.
    Step,
    Move {
        dst: Slot,
        src: Slot,
    },
    Require {
        value: Slot,
    },
    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    Div(Binary),
    FloorDiv(Binary),
    FloorMod(Binary),
    TruncMod(Binary),
    Arith(Arith, Binary),
    Negate {
        model: Model,
        dst: Slot,
        src: Slot,
    },
    Index(Access),
    SetIndex(Access),
    NewList {
        dst: Slot,
        elements: Row,
    },
    LoadCapture {
        dst: Slot,
        index: u32,
    },
    LoadCell {
        dst: Slot,
        cell: Slot,
    },
    StoreCell {
        cell: Slot,
        value: Slot,
    },
    Primitive {
        dst: Slot,
        arguments: Row,
        operation: Unaligned<&'static Operation>,
    },
    Call {
        dst: Slot,
        callee: Slot,
        frame_size: u32,
        arguments: Row,
    },
    Jump(Distance),
    JumpIfLess(Comparison),
    JumpIfLessOrEqual(Comparison),
    JumpIfEqual(Comparison),
    JumpIfTrue {
        model: Model,
        expected: bool,
        value: Slot,
        jump: Distance,
    },
    JumpIfSet {
        expected: bool,
        value: Slot,
        jump: Distance,
    },
    CountFrom(Counting),
    CountNext(Counting),
    Return {
        value: Slot,
    },
    AddFloats(Binary),
    SubFloats(Binary),
    MulFloats(Binary),
    DivFloats(Binary),
    JumpIfLessFloats(Comparison),
    JumpIfLessOrEqualFloats(Comparison),
    /// Of a list whose elements all have this tag.
    IndexUniform(Tag, Access),
    /// As `IndexUniform`, and the value has their tag too.
    SetIndexUniform(Access),
}

/// Encodes the instructions of one function, and owns what its ops point at.
#[derive(Default)]
pub struct Encoder {
    rows: FxHashMap<Pc, Box<[Slot]>>,
    /// One for each instruction, once types have been inferred.
    pub facts: Box<[Fact]>,
}

impl Encoder {
    pub fn encode(&mut self, function: &Body, pc: Pc) -> Op {
        let op = self.encode_if_common(function, pc).unwrap_or(Op::Step);
        self.facts.get(pc).and_then(|&fact| typed(op, fact)).unwrap_or(op)
    }

    fn row(&mut self, pc: Pc, operands: &[Operand]) -> Row {
        let slots = || operands.iter().copied().map(Slot::of).collect();
        Row {
            first: self.rows.entry(pc).or_insert_with(slots).as_ptr(),
            len: operands.len() as u32,
        }
    }

    fn encode_if_common(&mut self, function: &Body, pc: Pc) -> Option<Op> {
        let distance = |target: Block| {
            let ops = function.start_of(target) as isize - pc as isize;
            i32::try_from(ops * size_of::<Instruction>() as isize).ok().map(Distance)
        };
        let counting = |count: crate::ir::Count, jump| Counting {
            counter: Slot::of(count.counter),
            step: Slot::of(count.step),
            variable: count.variable.into(),
            jump,
        };
        Some(match function.insts[pc] {
            Inst::Move { dst, src } => Op::Move { dst: dst.into(), src: Slot::of(src) },
            Inst::Require { value, .. } => Op::Require { value: Slot::of(value) },
            Inst::Arith { model, op, dst, lhs, rhs } => {
                arith(op, Binary { model, dst: dst.into(), lhs: Slot::of(lhs), rhs: Slot::of(rhs) })
            }
            Inst::Negate { model, dst, src } => {
                Op::Negate { model, dst: dst.into(), src: Slot::of(src) }
            }
            Inst::Index { indexing, dst, base, index } => {
                let [base, index, element] = [base, index, dst.into()].map(Slot::of);
                Op::Index(Access { indexing, base, index, element })
            }
            Inst::SetIndex { indexing, base, index, value } => {
                let [base, index, element] = [base, index, value].map(Slot::of);
                Op::SetIndex(Access { indexing, base, index, element })
            }
            Inst::NewList { dst, ref elements } => {
                Op::NewList { dst: dst.into(), elements: self.row(pc, elements) }
            }
            Inst::LoadCapture { dst, index } => Op::LoadCapture { dst: Slot::of(dst), index },
            Inst::LoadCell { dst, cell } => Op::LoadCell { dst: dst.into(), cell: Slot::of(cell) },
            Inst::StoreCell { cell, value } => {
                Op::StoreCell { cell: Slot::of(cell), value: Slot::of(value) }
            }
            Inst::Primitive { operation, dst, ref arguments }
                if operation.effect != Effect::World =>
            {
                Op::Primitive {
                    dst: dst.into(),
                    arguments: self.row(pc, arguments),
                    operation: Unaligned(operation),
                }
            }
            Inst::Call { dst, callee, ref arguments } => Op::Call {
                dst: dst.into(),
                callee: Slot::of(callee),
                frame_size: function.register_count as u32,
                arguments: self.row(pc, arguments),
            },
            Inst::Jump { target } => Op::Jump(distance(target)?),
            Inst::Branch { condition, target } => {
                branch(condition.model, condition.test, condition.expected, distance(target)?)
            }
            Inst::CountFrom { count, exit } => Op::CountFrom(counting(count, distance(exit)?)),
            Inst::CountNext { count, body } => Op::CountNext(counting(count, distance(body)?)),
            Inst::Return { value } => Op::Return { value: Slot::of(value) },
            _ => return None,
        })
    }
}

/// The typed form of an op, if a fact allows one. Integers have none: any may outgrow its register,
/// so its tag is tested all the same.
fn typed(op: Op, fact: Fact) -> Option<Op> {
    Some(match op {
        Op::Index(access) => Op::IndexUniform(fact.elements?, access),
        Op::SetIndex(access) => fact.elements.map(|_| Op::SetIndexUniform(access))?,
        _ if fact.operands != [Tag::Float.into(); 2] => return None,
        Op::Add(operands) => Op::AddFloats(operands),
        Op::Sub(operands) => Op::SubFloats(operands),
        Op::Mul(operands) => Op::MulFloats(operands),
        Op::Div(operands) => Op::DivFloats(operands),
        Op::JumpIfLess(comparison) => Op::JumpIfLessFloats(comparison),
        Op::JumpIfLessOrEqual(comparison) => Op::JumpIfLessOrEqualFloats(comparison),
        _ => return None,
    })
}

fn arith(op: Arith, operands: Binary) -> Op {
    match op {
        Arith::Add => Op::Add(operands),
        Arith::Sub => Op::Sub(operands),
        Arith::Mul => Op::Mul(operands),
        Arith::Div => Op::Div(operands),
        Arith::FloorDiv => Op::FloorDiv(operands),
        Arith::FloorMod => Op::FloorMod(operands),
        Arith::TruncMod => Op::TruncMod(operands),
        _ => Op::Arith(op, operands),
    }
}

fn branch(model: Model, test: Test, expected: bool, jump: Distance) -> Op {
    let comparison = |lhs, rhs, expected| Comparison {
        model,
        expected,
        lhs: Slot::of(lhs),
        rhs: Slot::of(rhs),
        jump,
    };
    match test {
        Test::IsTrue(value) => Op::JumpIfTrue { model, expected, value: Slot::of(value), jump },
        Test::IsSet(value) => Op::JumpIfSet { expected, value: Slot::of(value), jump },
        Test::Compare(op, lhs, rhs) => match op {
            Compare::Lt => Op::JumpIfLess(comparison(lhs, rhs, expected)),
            Compare::Gt => Op::JumpIfLess(comparison(rhs, lhs, expected)),
            Compare::Le => Op::JumpIfLessOrEqual(comparison(lhs, rhs, expected)),
            Compare::Ge => Op::JumpIfLessOrEqual(comparison(rhs, lhs, expected)),
            Compare::Eq => Op::JumpIfEqual(comparison(lhs, rhs, expected)),
            Compare::Ne => Op::JumpIfEqual(comparison(lhs, rhs, !expected)),
        },
    }
}
