//! Finds the instructions that fail whenever they are reached.

use dvr_runtime::arith::{self, counting};
use dvr_runtime::builtins::ordering::IS_SORT_BY_FUNCTION;
use dvr_runtime::builtins::{self, check_arity};
use dvr_runtime::{Arith, Effect, Fault, Operation, Runtime, Tag, TagSet, Value, compare, index};
use rustc_hash::FxHashSet;

use super::samples::{self, Range};
use super::{Subject, Warning};
use crate::ir::infer::{Callee, Type};
use crate::ir::{Inst, Operand, Site, Test};

pub fn certain(subject: &Subject, runtime: &mut Runtime) -> Vec<Warning> {
    let mut finder = Finder { subject, runtime };
    // `sort(a, key)` is spelled out as a loop, which does not run if the program has its own `sort`.
    let is_own_sort = |&(site, inst): &(Site, &Inst)| {
        matches!(inst, Inst::Primitive { operation, .. } if **operation == IS_SORT_BY_FUNCTION)
            && subject.types.first_operand(site).tags.contains(Tag::Closure)
    };
    let spared: FxHashSet<_> =
        subject.insts().filter(is_own_sort).map(|(site, _)| subject.span(site)).collect();
    let insts = subject
        .insts()
        .filter(|&(site, _)| subject.reaches(site) && !spared.contains(&subject.span(site)));
    insts
        .filter_map(|(site, inst)| Some(subject.warning(site, finder.fault_of(site, inst)?)))
        .collect()
}

struct Finder<'a> {
    subject: &'a Subject<'a>,
    runtime: &'a mut Runtime,
}

impl Finder<'_> {
    fn fault_of(&mut self, site: Site, inst: &Inst) -> Option<Fault> {
        let types: Vec<Type> = self.subject.types.operands(site).collect();
        let mut ranges: Vec<Range> = types.iter().copied().map(Range::Any).collect();
        match *inst {
            Inst::Arith { model, op, rhs, .. } => {
                let divides = !matches!(op, Arith::Add | Arith::Sub | Arith::Mul | Arith::Pow);
                ranges[1] = self.zero(rhs).filter(|_| divides).unwrap_or(ranges[1]);
                self.try_out(&ranges, &|it, sides| {
                    arith::binary(&mut it.heap, model, op, sides[0], sides[1])
                })
            }
            Inst::Negate { model, .. } => self
                .try_out(&ranges, &|it, operands| arith::negate(&mut it.heap, model, operands[0])),
            Inst::Decide { condition, .. } | Inst::Branch { condition, .. } => {
                let Test::Compare(op, ..) = condition.test else { return None };
                self.try_out(&ranges, &|_, sides| {
                    compare::holds(condition.model, op, sides[0], sides[1]).map(Value::bool)
                })
            }
            // A sample dictionary has no keys.
            Inst::Index { indexing, .. } if !types[0].tags.contains(Tag::Dict) => self
                .try_out(&ranges, &|it, parts| {
                    index::get(&mut it.heap, indexing, parts[0], parts[1])
                }),
            Inst::SetIndex { indexing, .. } => self.try_out(&ranges[..2], &|it, parts| {
                index::set(&mut it.heap, indexing, parts[0], parts[1], Value::NONE)
                    .map(|()| Value::NONE)
            }),
            Inst::CountFrom { count, .. } => {
                ranges[2] = self.zero(count.step).unwrap_or(ranges[2]);
                self.try_out(&ranges, &|_, parts| counting::prepare(parts[0], parts[1], parts[2]))
            }
            Inst::Primitive { operation, .. } => self.builtin_fault(operation, &ranges),
            Inst::Call { .. } => self.call_fault(types[0], &ranges[1..]),
            _ => None,
        }
    }

    fn try_out(&mut self, ranges: &[Range], operation: samples::Operation) -> Option<Fault> {
        samples::certain_fault(self.subject, self.runtime, ranges, operation)
    }

    fn zero(&self, operand: Operand) -> Option<Range> {
        let Operand::Const(constant) = operand else { return None };
        let value = self.subject.program[constant];
        (value.as_machine_number() == Some(0.0)).then_some(Range::Only(value))
    }

    fn builtin_fault(&mut self, operation: &Operation, arguments: &[Range]) -> Option<Fault> {
        // The others serve a front end, which gives them only what they expect.
        let is_for_users = operation.intrinsic.is_some()
            || self.subject.front_end.builtins.iter().any(|(_, named)| *named == operation);
        (is_for_users && operation.effect != Effect::World).then_some(())?;
        self.try_out(arguments, &operation.run)
    }

    fn call_fault(&mut self, callee: Type, arguments: &[Range]) -> Option<Fault> {
        let Subject { program, types, .. } = *self.subject;
        if (callee.tags & TagSet::of(&[Tag::Closure, Tag::Builtin])).is_empty() {
            let refuse = |_: &mut Runtime, callee: &[Value]| Err(builtins::not_callable(callee[0]));
            return self.try_out(&[Range::Any(callee)], &refuse);
        }
        let fault = |callee: &Callee| match *callee {
            Callee::Function(id) => {
                let count = program[id].parameter_count;
                check_arity(&program[id].title(), (count, count), arguments.len()).err()
            }
            Callee::Builtin(place) => {
                let builtin = program[place].as_builtin()?;
                let operation = builtin.operation?;
                let wrong_count =
                    check_arity(&builtin.name, operation.arity, arguments.len()).err();
                wrong_count.or_else(|| self.builtin_fault(operation, arguments))
            }
        };
        // A program's own function comes after the built-in whose name it has taken.
        types.callees(callee)?.iter().map(fault).collect::<Option<Vec<Fault>>>()?.pop()
    }
}
