//! The IR as text, for `--emit ir`.

use std::fmt::{self, Display, Write};

use dvr_runtime::format::{self, Style};
use dvr_runtime::{Heap, Value};

use super::infer::Types;
use super::{Condition, Count, Function, FunctionId, Inst, Operand, Program, Site, Test};
use crate::source::LineIndex;

impl Program {
    /// A function's name and types, with a `sigil` before each parameter.
    pub fn signature(&self, types: &Types, id: FunctionId, sigil: &str) -> String {
        let names = self[id].variable_names.iter().take(self[id].parameter_count).enumerate();
        let typed = names.map(|(index, name)| {
            format!("{sigil}{name}: {}", types.show(types.parameter(id, index)))
        });
        let (parameters, result) =
            (typed.collect::<Vec<_>>().join(", "), types.show(types.returned(id)));
        format!("{}({parameters}) -> {result}", self[id].title())
    }

    /// Lists the functions from `first` on: each block, and each instruction with the type that it
    /// gives and its source line.
    pub fn listing(&self, heap: &Heap, types: &Types, first: FunctionId) -> String {
        let mut out = String::new();
        let mut lines = None;
        for id in (first.index()..self.function_count()).map(FunctionId::new) {
            let function = &self[id];
            let lines = LineIndex::reuse(&mut lines, &function.source);
            let printer = Printer { program: self, heap, types, function };
            printer.function(&mut out, id, lines).expect("a string takes any text");
        }
        out
    }
}

struct Printer<'a> {
    program: &'a Program,
    heap: &'a Heap,
    types: &'a Types,
    function: &'a Function,
}

impl Printer<'_> {
    fn function(&self, out: &mut String, id: FunctionId, lines: &LineIndex) -> fmt::Result {
        let (function, types) = (self.function, self.types);
        let gap = if out.is_empty() { "" } else { "\n" };
        writeln!(out, "{gap}function {id} {}", self.program.signature(types, id, "%"))?;
        for block in function.blocks() {
            let remark = function.loop_at(block).map_or("", |_| " (loop)");
            writeln!(out, "  {block}:{remark}")?;
            for pc in function.pcs(block) {
                let inst = &function.insts[pc];
                let result = inst.destination().map_or_else(String::new, |place| {
                    let ty = types.show(types.result(Site { function: id, pc }));
                    format!("{}: {ty} = ", self.operand(place))
                });
                let line = lines.line(function.spans[pc].start);
                writeln!(out, "    {:<60} ; line {line}", result + &self.inst(inst))?;
            }
        }
        Ok(())
    }

    fn inst(&self, inst: &Inst) -> String {
        let mut read = Vec::new();
        inst.for_each_read(|operand| read.push(operand));
        let operands = self.operands(&read);
        match inst {
            Inst::Move { .. } => operands,
            Inst::Require { .. } => format!("require {operands}"),
            Inst::Arith { model, op, .. } => {
                format!("{}.{} {operands}", snake_case(model), snake_case(op))
            }
            Inst::Negate { model, .. } => format!("{}.negate {operands}", snake_case(model)),
            Inst::Decide { condition, .. } => condition_text(condition, &operands),
            Inst::Index { indexing, .. } => format!("{}.index {operands}", snake_case(indexing)),
            Inst::SetIndex { indexing, .. } => {
                format!("{}.set_index {operands}", snake_case(indexing))
            }
            Inst::NewList { .. } => format!("list [{operands}]"),
            Inst::NewClosure { function, .. } => format!("closure {function} [{operands}]"),
            Inst::NewCell { .. } => format!("cell {operands}"),
            Inst::LoadCapture { index, .. } => format!("capture {index}"),
            Inst::LoadCell { .. } => format!("load_cell {operands}"),
            Inst::StoreCell { .. } => format!("store_cell {operands}"),
            Inst::Primitive { operation, .. } => format!("{}({operands})", operation.name),
            Inst::Call { callee, arguments, .. } => {
                format!("call {}({})", self.operand(*callee), self.operands(arguments))
            }
            Inst::Jump { target } => format!("jump {target}"),
            Inst::Branch { condition, target } => {
                format!("jump {target} if {}", condition_text(condition, &operands))
            }
            Inst::CountFrom { count, exit } => {
                format!("count_from {} else {exit}", self.count(count))
            }
            Inst::CountNext { count, body } => {
                format!("count_next {} then {body}", self.count(count))
            }
            Inst::Return { .. } => format!("return {operands}"),
            Inst::Fail { .. } => "fail".to_owned(),
        }
    }

    fn count(&self, count: &Count) -> String {
        let (variable, step) = (self.operand(count.variable), self.operand(count.step));
        format!("{variable} = {} to {} by {step}", count.counter, count.limit())
    }

    fn operands(&self, operands: &[Operand]) -> String {
        operands.iter().map(|&operand| self.operand(operand)).collect::<Vec<_>>().join(", ")
    }

    fn operand(&self, operand: impl Into<Operand>) -> String {
        let quoted = Style { quotes_text: true, ..Style::BRACKETS };
        match operand.into() {
            Operand::Reg(reg) => {
                self.function.variable_name(reg).map_or(reg.to_string(), |name| format!("%{name}"))
            }
            Operand::Global(global) => format!("@{}", self.program.usage(global).name),
            Operand::Const(constant) if self.program[constant] == Value::UNSET => {
                "unset".to_owned()
            }
            Operand::Const(constant) => {
                format::to_string(self.heap, self.program[constant], &quoted)
                    .unwrap_or_else(|_| constant.to_string())
            }
        }
    }
}

fn condition_text(condition: &Condition, operands: &str) -> String {
    let (model, negation) =
        (snake_case(&condition.model), if condition.expected { "" } else { "not " });
    match condition.test {
        Test::IsTrue(_) => format!("{negation}{model}.is_true {operands}"),
        Test::IsSet(_) => format!("{negation}is_set {operands}"),
        Test::Compare(op, ..) => format!("{negation}{model}.{} {operands}", snake_case(&op)),
    }
}

/// A variant's name in snake case.
pub fn snake_case(variant: &impl fmt::Debug) -> impl Display {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !word.is_empty() {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}
