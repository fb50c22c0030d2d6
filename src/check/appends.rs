//! Finds `b = a + [x]` where `a` is read later. The `+` appends to `a` itself, and gives that list.

use dvr_runtime::builtins::lists::{COLLECT, POP_AT};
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
        let fate = code.fate_of_result(list, site.pc)?;
        (code.is_read_after(list, site.pc, fate) == Some(true)).then_some(())?;
        let name = code.name_of(list)?;
        let message = format!("this `+` appends to `{name}` itself, which is read again");
        let help = format!("for a new list, start from a copy: `copy({name}) + ...`");
        Some(subject.warning(site, Fault::with_help(message, help)))
    };
    subject.insts().filter_map(check).collect()
}

/// How a result is treated as a new list.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    /// It gets another name, or becomes an element.
    Kept,
    Passed,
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

    fn fate_of_result(&self, list: Place, pc: Pc) -> Option<Fate> {
        let block_end = self.function.pcs(self.function.block_at(pc)).end;
        let mut result = self.function.insts[pc].destination()?;
        for later in (pc + 1..block_end).take(REACH) {
            match self.function.insts[later] {
                _ if self.name_of(result).is_some() => break,
                ref inst if !inst.reads(result) && inst.destination() == Some(result) => {
                    return None;
                }
                ref inst if !inst.reads(result) => {}
                Inst::Move { dst, .. } => result = dst,
                Inst::Arith { dst, lhs, .. } if lhs == result.into() => result = dst,
                Inst::Primitive { operation, ref arguments, .. } if *operation == COLLECT => {
                    // A function that is one loop gives the loop's values, whether or not they are wanted.
                    let mut rest = self.function.insts[later + 1..].iter().take(REACH);
                    let user = rest
                        .find(|inst| arguments[0].place().is_some_and(|values| inst.reads(values)));
                    return (!matches!(user?, Inst::Return { .. })).then_some(Fate::Kept);
                }
                Inst::NewList { .. } => return Some(Fate::Kept),
                Inst::Call { .. } | Inst::Primitive { .. } => return Some(Fate::Passed),
                _ => return None,
            }
        }
        (result != list && self.name_of(result).is_some()).then_some(Fate::Kept)
    }

    /// Whether what follows an instruction may read a variable before it is assigned anew. `None` if that
    /// removes an element, and so reckons with the change.
    fn is_read_after(&self, variable: Place, start: Pc, fate: Fate) -> Option<bool> {
        let usage = if let Place::Global(global) = variable {
            Some(self.program.usage(global))
        } else {
            None
        };
        let (mut pending, mut seen, mut is_read) = (vec![start + 1], FxHashSet::default(), false);
        while let Some(pc) = pending.pop().filter(|_| seen.len() < REACH) {
            let inst = &self.function.insts[pc];
            is_read |= match *inst {
                Inst::Primitive { operation, .. }
                    if *operation == POP_AT && inst.reads(variable) =>
                {
                    return None;
                }
                Inst::Arith { op: Arith::Sub, lhs, .. } if lhs == variable.into() => return None,
                // A list that is passed on and then returned is meant to gather what the calls add.
                Inst::Return { .. } if fate == Fate::Passed => false,
                Inst::Return { .. } if usage.is_some() && !self.function.is_script() => true,
                Inst::Call { callee, .. }
                    if !self.is_builtin(callee)
                        && usage.is_some_and(|usage| usage.is_read_by_function) =>
                {
                    true
                }
                _ => inst.reads(variable),
            };
            if inst.destination() != Some(variable) && seen.insert(pc) {
                pending.extend(inst.target().map(|target| self.function.start_of(target)));
                pending.extend(inst.falls_through().then_some(pc + 1));
            }
        }
        Some(is_read)
    }

    fn is_builtin(&self, callee: Operand) -> bool {
        matches!(callee, Operand::Global(global) if self.program.usage(global).is_predefined)
    }
}
