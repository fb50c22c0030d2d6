//! A function under construction: its instructions, labels and registers.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::variables::VariableId;
use crate::ir::{Block, Body, Function, Inst, Pc, Reg};
use crate::source::{Source, Span};

/// A place to jump to. Until [`Code::finish`], a jump's block is the number of its label.
pub type Label = Block;

/// Where `Break` and `Continue` go.
#[derive(Clone, Copy)]
pub struct LoopLabels {
    pub next_iteration: Label,
    pub exit: Label,
}

#[derive(Clone, Copy, Default)]
struct LabelState {
    position: Option<Pc>,
    is_jumped_to: bool,
}

#[derive(Default)]
pub struct Code {
    insts: Vec<Inst>,
    spans: Vec<Span>,
    labels: Vec<LabelState>,
    is_unreachable: bool,
    /// Where the last loop header is. The entry counts as one.
    last_header: Pc,
    /// The registers in use besides the closure's. They are taken and freed like a stack.
    pub registers_in_use: usize,
    most_registers: usize,
    /// The loops around the code that is being lowered, from the outermost.
    pub loops: Vec<LoopLabels>,
    /// The labels of the tree, by their numbers.
    named_labels: FxHashMap<u32, Label>,
    /// The variables of enclosing functions that the function needs.
    pub captures: Vec<VariableId>,
    pub capture_indexes: FxHashMap<VariableId, u32>,
}

impl Code {
    /// Appends an instruction, unless nothing can reach it.
    pub fn emit(&mut self, inst: Inst, span: Span) {
        if self.is_unreachable {
            return;
        }
        if let Some(label) = inst.target() {
            self.labels[label.index()].is_jumped_to = true;
        }
        self.is_unreachable = !inst.falls_through();
        self.insts.push(inst);
        self.spans.push(span);
    }

    pub fn jump(&mut self, target: Label, span: Span) {
        self.emit(Inst::Jump { target }, span);
    }

    pub fn is_reachable(&self) -> bool {
        !self.is_unreachable
    }

    pub fn take_register(&mut self) -> Reg {
        self.registers_in_use += 1;
        self.most_registers = self.most_registers.max(self.registers_in_use);
        Reg::new(self.registers_in_use)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(LabelState::default());
        Label::new(self.labels.len() - 1)
    }

    pub fn named_label(&mut self, number: u32) -> Label {
        self.named_labels.get(&number).copied().unwrap_or_else(|| {
            let label = self.new_label();
            self.named_labels.insert(number, label);
            label
        })
    }

    /// Puts a label that only earlier code jumps to before the next instruction.
    pub fn bind(&mut self, label: Label) {
        let state = &mut self.labels[label.index()];
        state.position = Some(self.insts.len());
        self.is_unreachable &= !state.is_jumped_to;
    }

    /// Puts a label that later code may jump to. No two loops share a header, and none starts the
    /// function, so that each entry into native code has a position of its own.
    pub fn bind_header(&mut self, label: Label, span: Span) {
        if self.last_header == self.insts.len() {
            self.jump(label, span);
        }
        self.bind(label);
        self.last_header = self.insts.len();
    }

    /// As [`Code::bind_header`], for a label that later code may be the first to reach.
    pub fn bind_named(&mut self, number: u32, span: Span) {
        let label = self.named_label(number);
        self.bind_header(label, span);
        self.is_unreachable = false;
    }

    /// The finished code with no names, and its labels turned into blocks.
    pub fn finish(mut self, source: Rc<Source>, span: Span, parameter_count: usize) -> Function {
        let position = |label: &LabelState| label.position.expect("a label in use is bound");
        let targets = self.labels.iter().filter(|label| label.is_jumped_to).map(position);
        let after_jumps = (1..self.insts.len()).filter(|&pc| self.insts[pc - 1].ends_block());
        let mut block_starts: Vec<Pc> = [0].into_iter().chain(targets).chain(after_jumps).collect();
        block_starts.sort_unstable();
        block_starts.dedup();
        for inst in &mut self.insts {
            inst.retarget(|label| {
                let target = position(&self.labels[label.index()]);
                Block::new(block_starts.partition_point(|&start| start < target))
            });
        }
        let mut body = Body::new(self.insts, block_starts, self.most_registers + 1);
        (body.parameter_count, body.capture_count) = (parameter_count, self.captures.len());
        let (body, spans) = (Arc::new(body), self.spans);
        Function { name: None, source, span, variable_names: Vec::new(), spans, body }
    }
}
