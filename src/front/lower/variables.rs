//! Resolves names, and tracks which variables are surely assigned, so that reading those needs no
//! check.

use dvr_runtime::heap::Implementation;
use dvr_runtime::{FaultKind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Destination, Lowering};
use crate::front::tree::{self, Expr, Kind, Name};
use crate::ir::{Condition, Inst, Operand, Place, Reg, Static, Test};
use crate::source::Span;

/// A local variable, numbered in the order of declaration, which both lowerings share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariableId(usize);

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    Local(VariableId),
    Global(Static),
}

struct Local {
    /// How many functions enclose the one that it belongs to.
    depth: usize,
    reg: Reg,
}

/// What the first lowering learns too late.
#[derive(Default)]
pub struct Findings {
    /// The locals that closures share.
    shared: FxHashSet<VariableId>,
    /// The locals that may be read before they are assigned.
    read_early: FxHashSet<VariableId>,
}

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.shared.is_empty() && self.read_early.is_empty()
    }
}

#[derive(Default)]
pub struct Variables {
    pub findings: Findings,
    locals: Vec<Local>,
    /// The locals in scope under each name, from the outermost.
    in_scope: FxHashMap<Name, Vec<VariableId>>,
    assigned: FxHashSet<Binding>,
    /// The same, in the order of their assignment.
    trail: Vec<Binding>,
}

impl Variables {
    pub fn new(findings: Findings) -> Variables {
        Variables { findings, ..Variables::default() }
    }

    pub fn end_scope(&mut self, name: &Name) {
        self.in_scope.get_mut(name).and_then(Vec::pop);
    }

    pub fn mark_assigned(&mut self, binding: Binding) {
        if self.assigned.insert(binding) {
            self.trail.push(binding);
        }
    }

    /// A point to [`Variables::roll_back`] to, after code that may not run.
    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the assignments since a checkpoint.
    pub fn roll_back(&mut self, checkpoint: usize) {
        for binding in self.trail.drain(checkpoint..) {
            self.assigned.remove(&binding);
        }
    }

    pub fn assigned_since(&self, checkpoint: usize) -> Vec<Binding> {
        self.trail[checkpoint..].to_vec()
    }

    /// Of the bindings that other paths assigned, keeps those that this path has assigned too.
    pub fn keep_assigned(&self, bindings: &mut Vec<Binding>) {
        bindings.retain(|binding| self.assigned.contains(binding));
    }
}

impl Lowering<'_> {
    /// Declares a function's variables, and emits what prepares them.
    pub(super) fn declare_variables(&mut self, function: &tree::Function, span: Span) {
        for name in &function.parameters {
            let reg = self.code.take_register();
            self.declare_assigned(name, reg, span);
        }
        for name in &function.locals {
            let reg = self.code.take_register();
            let id = self.declare(name, reg);
            let unset = self.constant(Value::UNSET);
            if self.variables.findings.shared.contains(&id) {
                self.code.emit(Inst::NewCell { dst: reg, value: unset }, span);
            } else if self.variables.findings.read_early.contains(&id) {
                self.code.emit(Inst::Move { dst: reg.into(), src: unset }, span);
            }
        }
    }

    /// Declares a variable whose value is in its register already.
    pub(super) fn declare_assigned(&mut self, name: &Name, reg: Reg, span: Span) {
        let id = self.declare(name, reg);
        self.variables.mark_assigned(Binding::Local(id));
        if self.variables.findings.shared.contains(&id) {
            self.code.emit(Inst::NewCell { dst: reg, value: reg.into() }, span);
        }
    }

    fn declare(&mut self, name: &Name, reg: Reg) -> VariableId {
        let id = VariableId(self.variables.locals.len());
        self.variables.locals.push(Local { depth: self.enclosing.len(), reg });
        self.variables.in_scope.entry(name.clone()).or_default().push(id);
        id
    }

    /// What an assignment to a name writes.
    pub(super) fn resolve(&mut self, name: &Name) -> Binding {
        self.resolve_past(name, 0)
    }

    /// What a name stands for in the code around the current function.
    pub(super) fn resolve_outer(&mut self, name: &Name) -> Binding {
        let is_own = |id: &&VariableId| self.variables.locals[id.0].depth == self.enclosing.len();
        let declarations = self.variables.in_scope.get(name).into_iter().flatten();
        self.resolve_past(name, declarations.rev().take_while(is_own).count())
    }

    /// What a name stands for behind its `hidden` innermost declarations.
    fn resolve_past(&mut self, name: &Name, hidden: usize) -> Binding {
        let declarations = self.variables.in_scope.get(name);
        if let Some(&id) = declarations.and_then(|ids| ids.iter().rev().nth(hidden)) {
            if self.variables.locals[id.0].depth != self.enclosing.len() {
                self.variables.findings.shared.insert(id);
            }
            return Binding::Local(id);
        }
        let global = self.program.global(name);
        if self.program[global] == Value::UNSET
            && let Some((_, operation)) = self.front_end.builtins.iter().find(|it| it.0 == &**name)
        {
            let builtin = self.heap.builtin(name, Implementation::Operation(operation));
            self.program.predefine(global, builtin);
        }
        Binding::Global(global)
    }

    fn is_surely_assigned(&self, binding: Binding) -> bool {
        self.variables.assigned.contains(&binding)
            || matches!(binding, Binding::Global(global) if self.program[global] != Value::UNSET)
    }

    /// The place of a variable, or the local whose cell holds it.
    pub(super) fn place_of(&self, binding: Binding) -> Result<Place, VariableId> {
        match binding {
            Binding::Global(global) => Ok(Place::Global(global)),
            Binding::Local(id) if self.variables.findings.shared.contains(&id) => Err(id),
            Binding::Local(id) => Ok(self.variables.locals[id.0].reg.into()),
        }
    }

    /// A register that holds a shared variable's cell.
    pub(super) fn cell_of(&mut self, id: VariableId, span: Span) -> Reg {
        let local = &self.variables.locals[id.0];
        if local.depth == self.enclosing.len() {
            return local.reg;
        }
        let index = *self.code.capture_indexes.entry(id).or_insert_with(|| {
            self.code.captures.push(id);
            self.code.captures.len() as u32 - 1
        });
        let dst = self.code.take_register();
        self.code.emit(Inst::LoadCapture { dst, index }, span);
        dst
    }

    /// A variable's content, which may be unset.
    pub(super) fn peek(&mut self, binding: Binding, span: Span) -> Operand {
        if let Binding::Local(id) = binding
            && !self.is_surely_assigned(binding)
        {
            self.variables.findings.read_early.insert(id);
        }
        self.place_of(binding).map(Operand::from).unwrap_or_else(|id| {
            let (cell, dst) = (self.cell_of(id, span), self.code.take_register());
            self.code.emit(Inst::LoadCell { dst: dst.into(), cell }, span);
            dst.into()
        })
    }

    /// A variable's value, after any check that it needs.
    pub(super) fn read(&mut self, name: &Name, span: Span) -> Operand {
        let binding = self.resolve(name);
        if self.falls_outward(binding) {
            return self.read_outward(name, span);
        }
        let value = self.read_checked(binding, name, span);
        self.variables.mark_assigned(binding);
        value
    }

    fn falls_outward(&self, binding: Binding) -> bool {
        self.front_end.reads_fall_outward
            && matches!(binding, Binding::Local(_))
            && !self.is_surely_assigned(binding)
    }

    fn read_checked(&mut self, binding: Binding, name: &Name, span: Span) -> Operand {
        let value = self.peek(binding, span);
        if !self.is_surely_assigned(binding) {
            let fault = FaultKind::Undefined(name.to_string()).into();
            self.code.emit(Inst::Require { value, fault }, span);
        }
        value
    }

    /// The value of the innermost variable of this name that has one.
    fn read_outward(&mut self, name: &Name, span: Span) -> Operand {
        let (result, found) = (self.code.take_register(), self.code.new_label());
        for hidden in 0.. {
            let binding = self.resolve_past(name, hidden);
            if !self.falls_outward(binding) {
                let value = self.read_checked(binding, name, span);
                self.deliver(value, result.into(), span);
                break;
            }
            let content = self.peek(binding, span);
            self.deliver(content, result.into(), span);
            let test = Test::IsSet(result.into());
            let condition = Condition { model: self.front_end.model, test, expected: true };
            self.code.emit(Inst::Branch { condition, target: found }, span);
        }
        self.code.bind(found);
        result.into()
    }

    /// Assigns a variable, and gives where the value can be read.
    pub(super) fn assign(&mut self, name: &Name, value: &Expr, span: Span) -> Operand {
        let binding = self.resolve(name);
        if let Kind::Function(_) = value.kind {
            // No call of the function can come before its assignment.
            self.variables.mark_assigned(binding);
        }
        let result = match self.place_of(binding) {
            Ok(place) => {
                self.expression(value, Destination::Place(place));
                place.into()
            }
            Err(id) => {
                let value = self.value(value);
                self.store_shared(id, value, span);
                value
            }
        };
        self.variables.mark_assigned(binding);
        result
    }

    pub(super) fn store_shared(&mut self, id: VariableId, value: Operand, span: Span) {
        let cell = self.cell_of(id, span);
        self.code.emit(Inst::StoreCell { cell, value }, span);
    }
}
