//! Finds `b = a + [x]` where `a` is read later. The `+` appends to `a` itself, and gives that list.

use dvr_runtime::builtins::lists::COLLECT;
use dvr_runtime::{Arith, Fault, Model, Tag, TagSet};
use rustc_hash::FxHashSet;

use super::{Subject, Warning};
use crate::ir::{Function, Inst, Operand, Pc, Place, Program, Site};

/// The most instructions that are searched from one operator, which keeps the time linear.
const REACH: usize = 1000;

pub fn unmeant(subject: &Subject) -> Vec<Warning> {
    let check = |(site, inst): (Site, &Inst)| {
        let &Inst::Arith { model: Model::Exact, op: Arith::Add, lhs, .. } = inst else {
            return None;
        };
        let tags: Vec<TagSet> = subject.types.operands(site).map(|ty| ty.values()).collect();
        let is_append = tags.first()?.contains(Tag::List) && tags.contains(&Tag::List.into());
        let code = Code { program: subject.program, function: &subject.program[site.function] };
        let list = code.variable_behind(lhs.place().filter(|_| is_append)?, site.pc)?;
        (code.is_kept_apart(list, site.pc) && code.is_read_after(list, site.pc)).then_some(())?;
        let name = code.name_of(list)?;
        let message = format!("this `+` appends to `{name}` itself, which is read again");
        let help = format!("for a new list, start from a copy: `copy({name}) + ...`");
        Some(subject.warning(site, Fault::with_help(message, help)))
    };
    subject.insts().filter_map(check).collect()
}

struct Code<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Code<'_> {
    fn name_of(&self, place: Place) -> Option<&str> {
        match place {
            Place::Reg(reg) => self.function.variable_name(reg),
            Place::Global(global) => self.program.name_of(global),
        }
    }

    /// The variable that a place is at an instruction, or has been copied from.
    fn variable_behind(&self, place: Place, pc: Pc) -> Option<Place> {
        if self.name_of(place).is_some() {
            return Some(place);
        }
        let earlier = &self.function.insts[self.function.start_of(self.function.block_at(pc))..pc];
        match earlier.iter().rev().take(REACH).find(|inst| inst.destination() == Some(place))? {
            Inst::Move { src, .. } => src.place().filter(|&source| self.name_of(source).is_some()),
            _ => None,
        }
    }

    /// Whether an instruction's result is treated as a new list: given another name, passed, or listed.
    fn is_kept_apart(&self, list: Place, pc: Pc) -> bool {
        let block_end = self.function.pcs(self.function.block_at(pc)).end;
        let mut result = self.function.insts[pc].destination();
        for inst in self.function.insts[pc + 1..block_end].iter().take(REACH) {
            let Some(temporary) = result.filter(|&place| self.name_of(place).is_none()) else {
                break;
            };
            match *inst {
                _ if !reads(inst, temporary) && inst.destination() == result => return false,
                _ if !reads(inst, temporary) => {}
                Inst::Move { dst, .. } => result = Some(dst),
                Inst::Arith { dst, lhs, .. } if lhs == temporary.into() => result = Some(dst),
                Inst::Primitive { operation, .. } => return *operation != COLLECT,
                _ => return matches!(inst, Inst::Call { .. } | Inst::NewList { .. }),
            }
        }
        result.is_some_and(|place| place != list && self.name_of(place).is_some())
    }

    /// Whether what follows an instruction may read a variable before it is assigned anew.
    fn is_read_after(&self, variable: Place, start: Pc) -> bool {
        let is_read_by_calls = matches!(variable, Place::Global(global) if self.program.usage(global).is_read_by_function);
        let (mut pending, mut seen) = (vec![start + 1], FxHashSet::default());
        while let Some(pc) = pending.pop().filter(|_| seen.len() < REACH) {
            let inst = &self.function.insts[pc];
            let calls_function =
                matches!(*inst, Inst::Call { callee, .. } if !self.is_builtin(callee));
            if reads(inst, variable) || (is_read_by_calls && calls_function) {
                return true;
            } else if inst.destination() != Some(variable) && seen.insert(pc) {
                pending.extend(inst.target().map(|target| self.function.start_of(target)));
                pending.extend(inst.falls_through().then_some(pc + 1));
            }
        }
        false
    }

    fn is_builtin(&self, callee: Operand) -> bool {
        matches!(callee, Operand::Global(global) if self.program.usage(global).is_predefined)
    }
}

fn reads(inst: &Inst, place: Place) -> bool {
    let mut is_read = false;
    inst.for_each_read(|operand| is_read |= operand == place.into());
    is_read
}
