//! Where a loop of the IR reads and writes each variable.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use dvr_runtime::Intrinsic;
use dvr_runtime::builtins::lists::COLLECT;

use crate::interp::Interpreter;
use crate::interp::profile::{Callee, Feedback};
use crate::ir::{Block, Body, FunctionId, Inst, Loop, Operand, Pc, Place, Site, Static};

pub struct Survey<'a> {
    interpreter: &'a Interpreter,
    pub function: FunctionId,
    pub body: &'a Body,
    pub shape: Loop,
    pub pcs: Range<Pc>,
    reads: BTreeMap<Place, Vec<Pc>>,
    writes: BTreeMap<Place, Vec<Pc>>,
    /// The variables that it writes, and that an iteration may read before it has written them.
    pub carried: BTreeSet<Place>,
    /// Those that every iteration writes.
    pub always_written: BTreeSet<Place>,
}

impl<'a> Survey<'a> {
    pub fn of(interpreter: &'a Interpreter, header: Site) -> Option<Survey<'a>> {
        let body = &*interpreter.program[header.function].body;
        let shape = body.loop_from(header.pc)?;
        let mut survey = Survey {
            interpreter,
            function: header.function,
            body,
            shape,
            pcs: body.pcs_of_loop(shape),
            reads: BTreeMap::new(),
            writes: BTreeMap::new(),
            carried: BTreeSet::new(),
            always_written: BTreeSet::new(),
        };
        for (pc, inst) in survey.insts() {
            inst.for_each_read(|operand| {
                operand
                    .place()
                    .into_iter()
                    .for_each(|place| survey.reads.entry(place).or_default().push(pc));
            });
            let mut note_write = |place| survey.writes.entry(place).or_default().push(pc);
            inst.for_each_write(&mut note_write);
            // Nothing else sees that list, so an append is like an assignment.
            list_of_results(inst).into_iter().for_each(note_write);
        }
        survey.follow_iteration();
        Some(survey)
    }

    /// Takes the blocks in order, each with the variables that every path to it has written.
    fn follow_iteration(&mut self) {
        let Loop { header, end } = self.shape;
        let at_header = match self.body.insts[self.pcs.end - 1] {
            Inst::CountNext { count, .. } => BTreeSet::from([count.variable]),
            _ => BTreeSet::new(),
        };
        let mut pending = BTreeMap::from([(header, at_header)]);
        while let Some((block, mut written)) = pending.pop_first() {
            let mut when_jumping = BTreeSet::new();
            for inst in &self.body.insts[self.body.pcs(block)] {
                inst.for_each_read(|operand| {
                    let is_carried =
                        |place: &Place| self.writes.contains_key(place) && !written.contains(place);
                    self.carried.extend(operand.place().filter(is_carried));
                });
                if inst.target().is_some() {
                    when_jumping = written.clone();
                }
                // Only the jump back gets what `CountNext` writes.
                if !matches!(inst, Inst::CountNext { .. }) {
                    inst.for_each_write(|place| _ = written.insert(place));
                }
            }
            let (last, next) = (self.body.last_of(block), Block(block.0 + 1));
            if next == end {
                return self.always_written = written;
            }
            let edges =
                [(last.target(), when_jumping), (last.falls_through().then_some(next), written)];
            for (target, written) in edges {
                if let Some(target) = target.filter(|&target| block < target && target < end) {
                    let known = pending.entry(target).or_insert_with(|| written.clone());
                    known.retain(|place| written.contains(place));
                }
            }
        }
    }

    pub fn insts(&self) -> impl Iterator<Item = (Pc, &'a Inst)> + use<'a> {
        self.pcs.clone().zip(&self.body.insts[self.pcs.clone()])
    }

    pub fn written(&self) -> impl Iterator<Item = Place> {
        self.writes.keys().copied()
    }

    /// In order. An instruction that reads it twice is there twice.
    pub fn reads(&self, place: Place) -> &[Pc] {
        self.reads.get(&place).map_or(&[], Vec::as_slice)
    }

    pub fn writes(&self, place: Place) -> &[Pc] {
        self.writes.get(&place).map_or(&[], Vec::as_slice)
    }

    /// The one instruction, later in the same block, that reads what this one gives to a register.
    pub fn consumer(&self, pc: Pc) -> Option<Pc> {
        let result = self.body.insts[pc].destination().filter(|it| matches!(it, Place::Reg(_)))?;
        let block_end = self.body.pcs(self.body.block_at(pc)).end;
        let mut later = self.reads(result).iter().copied().filter(|&read| pc < read);
        let next = later.next().filter(|&next| next < block_end && later.next() != Some(next))?;
        let is_intact = !self.writes(result).iter().any(|&write| pc < write && write < next);
        let inst = &self.body.insts[next];
        let mut after =
            inst.target().map(|to| self.body.start_of(to)).into_iter().chain([next + 1]);
        let is_last =
            inst.destination() == Some(result) || !after.any(|pc| self.is_needed(result, pc));
        (is_intact && is_last).then_some(next)
    }

    /// The instructions that use a variable, each with the operand by which it does. An operand that
    /// comes before a call is copied first, since the call could change it.
    pub fn uses(&self, variable: Place) -> Option<Vec<(Pc, Operand)>> {
        let use_at = |&pc: &Pc| match self.body.insts[pc] {
            Inst::Move { dst, .. } => {
                let user = self.consumer(pc)?;
                let is_current =
                    !self.writes(variable).iter().any(|&write| pc < write && write < user);
                is_current.then_some((user, dst.into()))
            }
            _ => Some((pc, variable.into())),
        };
        self.reads(variable).iter().map(use_at).collect()
    }

    /// Whether the code from an instruction on may read a variable. Any global may be read.
    pub fn is_needed(&self, place: Place, pc: Pc) -> bool {
        let (Place::Reg(reg), Some(liveness)) = (place, self.body.liveness()) else { return true };
        liveness.before(self.body, pc).contains(reg.index())
    }

    pub fn feedback(&self, pc: Pc) -> &Feedback {
        self.interpreter.feedback(Site { function: self.function, pc })
    }

    /// The number, if an operand is a constant integer.
    pub fn constant(&self, operand: Operand) -> Option<i64> {
        self.interpreter.read(Some(operand).filter(|it| it.place().is_none())?).as_int()
    }

    /// The intrinsic and the arguments of an instruction that applies a built-in. Native code for
    /// it either does that or exits.
    pub fn builtin_at(&self, pc: Pc) -> Option<(Option<Intrinsic>, &'a [Operand])> {
        match self.body.insts[pc] {
            Inst::Primitive { operation, ref arguments, .. } => {
                Some((operation.intrinsic, arguments))
            }
            Inst::Call { callee, ref arguments, .. } => {
                let name = self.global_behind(callee, pc)?;
                let callee = Callee::of(self.interpreter.program[name]);
                let Callee::Operation(operation) = callee else { return None };
                let is_steady = [Callee::Unknown, callee].contains(&self.feedback(pc).callee)
                    && self.writes(Place::Global(name)).is_empty();
                is_steady.then_some((operation.intrinsic, arguments))
            }
            _ => None,
        }
    }

    /// The global that an operand is, or has just been copied from.
    fn global_behind(&self, operand: Operand, pc: Pc) -> Option<Static> {
        let copied = || {
            let &copy = self.writes(operand.place()?).iter().rfind(|&&write| write < pc)?;
            match self.body.insts[copy] {
                Inst::Move { src, .. } if self.consumer(copy) == Some(pc) => Some(src),
                _ => None,
            }
        };
        if let Operand::Global(global) = copied().unwrap_or(operand) { Some(global) } else { None }
    }
}

/// The variable with the list of a loop's values, if an instruction appends to that.
pub fn list_of_results(inst: &Inst) -> Option<Place> {
    match inst {
        Inst::Primitive { operation, arguments, .. } if **operation == COLLECT => {
            arguments[0].place()
        }
        _ => None,
    }
}
