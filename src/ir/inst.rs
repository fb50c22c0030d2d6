//! The instructions. Each reads all of its operands before it writes, and one that faults has
//! written nothing, so the interpreter can always take over from native code just before one.

use dvr_runtime::{Arith, Compare, Fault, Indexing, Model, Operation, Value};

use super::{Block, FunctionId, Reg, Static};

/// Where an instruction reads a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg),
    Global(Static),
    Const(Static),
}

/// Where an instruction writes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Reg(Reg),
    Global(Static),
}

impl Operand {
    /// The variable that it is, unless it is a constant.
    pub fn place(self) -> Option<Place> {
        match self {
            Operand::Reg(reg) => Some(Place::Reg(reg)),
            Operand::Global(global) => Some(Place::Global(global)),
            Operand::Const(_) => None,
        }
    }
}

impl From<Place> for Operand {
    fn from(place: Place) -> Operand {
        match place {
            Place::Reg(reg) => Operand::Reg(reg),
            Place::Global(global) => Operand::Global(global),
        }
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::Reg(reg)
    }
}

impl From<Reg> for Place {
    fn from(reg: Reg) -> Place {
        Place::Reg(reg)
    }
}

/// A question about values.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    IsTrue(Operand),
    IsSet(Operand),
    Compare(Compare, Operand, Operand),
}

/// Holds when a test, under a model, has the expected answer.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub model: Model,
    pub test: Test,
    pub expected: bool,
}

impl Condition {
    /// The value that stands for an answer under the condition's model.
    pub fn value(&self, holds: bool) -> Value {
        if self.model == Model::Double { Value::bool(holds) } else { Value::int(holds.into()) }
    }
}

/// The state of a counting loop.
#[derive(Clone, Copy, Debug)]
pub struct Count {
    pub counter: Reg,
    pub step: Operand,
    /// Gets the counter before each iteration.
    pub variable: Place,
}

impl Count {
    /// The register of the inclusive limit.
    pub fn limit(&self) -> Reg {
        Reg(self.counter.0 + 1)
    }
}

#[derive(Clone, Debug)]
pub enum Inst {
    Move {
        dst: Place,
        src: Operand,
    },
    /// Raises the fault if the value is unset.
    Require {
        value: Operand,
        fault: Fault,
    },
    Arith {
        model: Model,
        op: Arith,
        dst: Place,
        lhs: Operand,
        rhs: Operand,
    },
    Negate {
        model: Model,
        dst: Place,
        src: Operand,
    },
    /// Stores whether the condition holds.
    Decide {
        dst: Place,
        condition: Condition,
    },
    Index {
        indexing: Indexing,
        dst: Place,
        base: Operand,
        index: Operand,
    },
    SetIndex {
        indexing: Indexing,
        base: Operand,
        index: Operand,
        value: Operand,
    },
    NewList {
        dst: Place,
        elements: Box<[Operand]>,
    },
    NewClosure {
        dst: Place,
        function: FunctionId,
        cells: Box<[Operand]>,
    },
    NewCell {
        dst: Reg,
        value: Operand,
    },
    /// Fetches a cell that the running closure captured.
    LoadCapture {
        dst: Reg,
        index: u32,
    },
    LoadCell {
        dst: Place,
        cell: Reg,
    },
    StoreCell {
        cell: Reg,
        value: Operand,
    },
    Primitive {
        operation: &'static Operation,
        dst: Place,
        arguments: Box<[Operand]>,
    },
    Call {
        dst: Place,
        callee: Operand,
        arguments: Box<[Operand]>,
    },
    Jump {
        target: Block,
    },
    Branch {
        condition: Condition,
        target: Block,
    },
    /// Checks a loop's numbers, and begins its first iteration or goes to `exit`.
    CountFrom {
        count: Count,
        exit: Block,
    },
    /// Adds the step, and goes to `body` if there is another iteration.
    CountNext {
        count: Count,
        body: Block,
    },
    Return {
        value: Operand,
    },
    Fail {
        fault: Fault,
    },
}

impl Inst {
    /// Visits each operand that the instruction reads.
    pub fn for_each_read(&self, mut visit: impl FnMut(Operand)) {
        let mut all = |operands: &[Operand]| operands.iter().copied().for_each(&mut visit);
        match *self {
            Inst::Move { src: value, .. }
            | Inst::Negate { src: value, .. }
            | Inst::Require { value, .. }
            | Inst::NewCell { value, .. }
            | Inst::Return { value } => all(&[value]),
            Inst::Arith { lhs, rhs, .. } => all(&[lhs, rhs]),
            Inst::Decide { condition, .. } | Inst::Branch { condition, .. } => match condition.test
            {
                Test::IsTrue(value) | Test::IsSet(value) => all(&[value]),
                Test::Compare(_, lhs, rhs) => all(&[lhs, rhs]),
            },
            Inst::Index { base, index, .. } => all(&[base, index]),
            Inst::SetIndex { base, index, value, .. } => all(&[base, index, value]),
            Inst::NewList { elements: ref operands, .. }
            | Inst::NewClosure { cells: ref operands, .. }
            | Inst::Primitive { arguments: ref operands, .. } => all(operands),
            Inst::LoadCapture { .. } => all(&[Reg::CLOSURE.into()]),
            Inst::LoadCell { cell, .. } => all(&[cell.into()]),
            Inst::StoreCell { cell, value } => all(&[cell.into(), value]),
            Inst::Call { callee, ref arguments, .. } => {
                all(&[callee]);
                all(arguments);
            }
            Inst::CountFrom { count, .. } | Inst::CountNext { count, .. } => {
                all(&[count.counter.into(), count.limit().into(), count.step]);
            }
            Inst::Jump { .. } | Inst::Fail { .. } => {}
        }
    }

    /// Where the instruction always puts its result.
    pub fn destination(&self) -> Option<Place> {
        match *self {
            Inst::Move { dst, .. }
            | Inst::Arith { dst, .. }
            | Inst::Negate { dst, .. }
            | Inst::Decide { dst, .. }
            | Inst::Index { dst, .. }
            | Inst::NewList { dst, .. }
            | Inst::NewClosure { dst, .. }
            | Inst::LoadCell { dst, .. }
            | Inst::Primitive { dst, .. }
            | Inst::Call { dst, .. } => Some(dst),
            Inst::NewCell { dst, .. } | Inst::LoadCapture { dst, .. } => Some(dst.into()),
            _ => None,
        }
    }

    /// Visits each place that the instruction may write.
    pub fn for_each_write(&self, visit: impl FnMut(Place)) {
        let places = match *self {
            Inst::CountFrom { count, .. } => [Some(count.limit().into()), Some(count.variable)],
            Inst::CountNext { count, .. } => [Some(count.counter.into()), Some(count.variable)],
            _ => [self.destination(), None],
        };
        places.into_iter().flatten().for_each(visit);
    }

    pub fn reads(&self, place: Place) -> bool {
        let mut is_read = false;
        self.for_each_read(|operand| is_read |= operand == place.into());
        is_read
    }

    pub fn may_write(&self, place: Place) -> bool {
        let mut is_written = false;
        self.for_each_write(|other| is_written |= other == place);
        is_written
    }

    /// The block that the instruction may jump to.
    pub fn target(&self) -> Option<Block> {
        match *self {
            Inst::Jump { target }
            | Inst::Branch { target, .. }
            | Inst::CountFrom { exit: target, .. }
            | Inst::CountNext { body: target, .. } => Some(target),
            _ => None,
        }
    }

    /// Changes the block that the instruction may jump to.
    pub fn retarget(&mut self, map: impl FnOnce(Block) -> Block) {
        if let Inst::Jump { target }
        | Inst::Branch { target, .. }
        | Inst::CountFrom { exit: target, .. }
        | Inst::CountNext { body: target, .. } = self
        {
            *target = map(*target);
        }
    }

    /// Whether the next instruction may run after this one.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Inst::Jump { .. } | Inst::Return { .. } | Inst::Fail { .. })
    }

    /// Whether the instruction must be the last of its block.
    pub fn ends_block(&self) -> bool {
        !self.falls_through() || self.target().is_some()
    }
}
