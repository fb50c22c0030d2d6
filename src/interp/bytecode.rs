//! The compact form of the IR that the dispatch loop runs: one [`Op`] for each instruction.

use dvr_runtime::{Arith, Compare, Effect, Indexing, Model, Operation, Value};

use super::profile::Feedback;
use crate::ir::{Block, Function, Inst, Operand, Pc, Place, Test};

/// How many instructions of a function are profiled before it gets its fast gear, besides a few
/// runs through the whole of it.
const OBSERVATIONS: usize = 50_000;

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

/// A row of operands, which lies in [`Code::operand_rows`].
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Row {
    pub first: *const Slot,
    pub len: u32,
}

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

/// Each stands for the [`Inst`] of that name.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Op {
    /// An instruction that is rare, or observed: the slow gear runs it.
    Step,
    /// As `Step`, after a pause.
    EntryPoint,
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
    Index {
        indexing: Indexing,
        dst: Slot,
        base: Slot,
        index: Slot,
    },
    SetIndex {
        indexing: Indexing,
        base: Slot,
        index: Slot,
        value: Slot,
    },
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
        operation: &'static Operation,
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
}

/// A function, as the interpreter runs it.
pub struct Code {
    /// Frames point into this, so it changes only in place.
    ops: Vec<Op>,
    pub parameter_count: usize,
    pub register_count: usize,
    operand_rows: Vec<Box<[Slot]>>,
    /// The feedback of each instruction, if the interpreter observes.
    pub profile: Vec<Feedback>,
    observations_left: usize,
}

impl Code {
    pub fn new(function: &Function, is_observed: bool) -> Code {
        let mut code = Code {
            ops: vec![Op::Step; function.insts.len()],
            parameter_count: function.parameter_count,
            register_count: function.register_count,
            operand_rows: Vec::new(),
            profile: Vec::new(),
            observations_left: 0,
        };
        if !is_observed {
            code.encode_all(function);
            return code;
        }
        code.profile = vec![Feedback::default(); function.insts.len()];
        let headers = function.loops.iter().map(|it| function.start_of(it.header));
        for pc in headers.chain((!function.is_script()).then_some(0)) {
            code.ops[pc] = Op::EntryPoint;
        }
        code.observe();
        code
    }

    #[inline]
    pub fn address_of(&self, pc: Pc) -> *const Op {
        debug_assert!(pc < self.ops.len());
        self.ops.as_ptr().wrapping_add(pc)
    }

    #[inline]
    pub fn pc_of(&self, ip: *const Op) -> Pc {
        (ip.addr() - self.ops.as_ptr().addr()) / size_of::<Op>()
    }

    #[inline]
    pub fn pauses_at(&self, pc: Pc) -> bool {
        matches!(self.ops[pc], Op::EntryPoint)
    }

    pub fn stop_pausing_at(&mut self, function: &Function, pc: Pc) {
        self.ops[pc] =
            if self.observations_left > 0 { Op::Step } else { self.encode(function, pc) };
    }

    /// Sends every instruction to the slow gear for a while.
    pub fn observe(&mut self) {
        if self.observations_left == 0 {
            let unpaused = self.ops.iter_mut().filter(|op| !matches!(op, Op::EntryPoint));
            unpaused.for_each(|op| *op = Op::Step);
            self.operand_rows.clear();
        }
        self.observations_left = OBSERVATIONS + 4 * self.ops.len();
    }

    pub fn record(&mut self, function: &Function, pc: Pc, feedback: Feedback) {
        self.profile[pc] = feedback;
        if self.observations_left == 1 {
            self.encode_all(function);
        }
        self.observations_left = self.observations_left.saturating_sub(1);
    }

    #[inline]
    pub fn note_result(&mut self, pc: Pc, result: Value) {
        if let Some(feedback) = self.profile.get_mut(pc) {
            feedback.result |= result.tag();
        }
    }

    pub fn note_run(&mut self, pc: Pc, is_taken: bool) {
        if let Some(feedback) = self.profile.get_mut(pc) {
            feedback.history.note(is_taken);
        }
    }

    fn encode_all(&mut self, function: &Function) {
        for pc in 0..self.ops.len() {
            if !self.pauses_at(pc) {
                self.ops[pc] = self.encode(function, pc);
            }
        }
    }

    fn row(&mut self, operands: &[Operand]) -> Row {
        let row = self.operand_rows.push_mut(operands.iter().copied().map(Slot::of).collect());
        Row { first: row.as_ptr(), len: operands.len() as u32 }
    }

    fn encode(&mut self, function: &Function, pc: Pc) -> Op {
        self.encode_if_common(function, pc).unwrap_or(Op::Step)
    }

    fn encode_if_common(&mut self, function: &Function, pc: Pc) -> Option<Op> {
        let distance = |target: Block| {
            let ops = function.start_of(target) as isize - pc as isize;
            i32::try_from(ops * size_of::<Op>() as isize).ok().map(Distance)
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
            Inst::Index { indexing, dst, base, index } => Op::Index {
                indexing,
                dst: dst.into(),
                base: Slot::of(base),
                index: Slot::of(index),
            },
            Inst::SetIndex { indexing, base, index, value } => {
                let [base, index, value] = [base, index, value].map(Slot::of);
                Op::SetIndex { indexing, base, index, value }
            }
            Inst::NewList { dst, ref elements } => {
                Op::NewList { dst: dst.into(), elements: self.row(elements) }
            }
            Inst::LoadCapture { dst, index } => Op::LoadCapture { dst: Slot::of(dst), index },
            Inst::LoadCell { dst, cell } => Op::LoadCell { dst: dst.into(), cell: Slot::of(cell) },
            Inst::StoreCell { cell, value } => {
                Op::StoreCell { cell: Slot::of(cell), value: Slot::of(value) }
            }
            Inst::Primitive { operation, dst, ref arguments }
                if operation.effect != Effect::World =>
            {
                Op::Primitive { dst: dst.into(), arguments: self.row(arguments), operation }
            }
            Inst::Call { dst, callee, ref arguments } => Op::Call {
                dst: dst.into(),
                callee: Slot::of(callee),
                frame_size: function.register_count as u32,
                arguments: self.row(arguments),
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
