//! Where a graph starts: at a function's first instruction, or at a loop's header, where it
//! replaces the interpreter's frame on the stack.

use std::ops::Range;

use dvr_runtime::{TagSet, Value};

use super::{MAX_INSTRUCTIONS, Refusal, Walker, too_large};
use crate::ir::{Block, Body, Loop, Place};
use crate::jit::emit::{Location, Origin};
use crate::jit::graph::{Cause, Check, Graph, NodeId, Op, Regions, Rep, Val};
use crate::jit::signature::Shape;

/// The time to compile grows steeply with the depth of loops, and each level would pay it.
const MAX_LOOP_DEPTH: usize = 64;

/// How deep the loops in a region nest. Loops with one end, which a computed jump makes, are one.
fn loop_depth(function: &Body, region: &Range<Block>) -> usize {
    let first = function.loops.partition_point(|each| each.header < region.start);
    let (mut open_ends, mut deepest) = (Vec::new(), 0);
    for inner in function.loops[first..].iter().take_while(|each| each.header < region.end) {
        while open_ends.pop_if(|end| *end <= inner.end).is_some() {}
        open_ends.push(inner.end);
        deepest = deepest.max(open_ends.len());
    }
    deepest
}

impl Walker<'_> {
    pub(super) fn walk(&mut self) -> Result<(), Refusal> {
        let (signature, function) = (&self.request.signature, self.frame.function);
        let entered_loop = function.loop_from(signature.site.pc);
        if let Some(Loop { header, end }) = entered_loop {
            self.frame.region = header..end;
        }
        let region = self.frame.region.clone();
        if function.start_of(region.end) - function.start_of(region.start) > MAX_INSTRUCTIONS {
            return Err(too_large());
        }
        if loop_depth(function, &region) > MAX_LOOP_DEPTH {
            return Err(format!("its loops nest more than {MAX_LOOP_DEPTH} deep"));
        }
        let registers = entered_loop.map(|_| self.emitter.graph.add_param(Graph::ENTRY, Rep::Word));
        if self.chunk_plan().is_some() {
            self.emitter.graph.add_param(Graph::ENTRY, Rep::Word);
        }
        for &(place, shape) in &signature.inputs {
            let val = match registers {
                Some(registers) => self.fetch_input(registers, place, shape),
                None => self.receive_input(shape),
            };
            if let Shape::Function(id) = shape {
                self.variables.note_function(val.bits, id);
            }
            self.variables.state.insert(place, val);
        }
        match entered_loop {
            Some(entered) => self.enter_loop(entered),
            None => self.enter_function(),
        }
    }

    fn enter_loop(&mut self, entered: Loop) -> Result<(), Refusal> {
        self.variables.unsaved = self.variables.state.clone();
        self.chunk_plan().into_iter().for_each(|plan| self.start_chunk(plan));
        self.move_to_start_of(entered.header);
        if let Some(count) = self.count_of(entered) {
            // The loop is already running, so these are the guesses that its start would have made.
            let at_header = self.emitter.check(Cause::Number);
            self.move_to(self.frame.function.pcs_of_loop(entered).end - 1, self.at.live.clone());
            self.emitter.origin = Some(Origin::from(Check { site: self.at.site, ..at_header }));
            self.count_numbers(count).guess_small(&mut self.emitter, &self.at.hints);
        }
        let edge = self.variables.take_edge(&self.emitter);
        self.frame.pending.insert(entered.header, vec![edge]);
        self.build_blocks(entered.header..entered.end)
    }

    fn enter_function(&mut self) -> Result<(), Refusal> {
        self.move_to_start_of(Block(0));
        let poll = self.emitter.poll(Some(self.frame.room));
        self.build_function()?;
        let graph = &mut self.emitter.graph;
        if !graph.nodes.iter().any(|node| matches!(node.op, Op::Call(_))) {
            // The caller's check has left room for all that is inlined here.
            graph[Graph::ENTRY].nodes.retain(|&node| node != poll);
        }
        Ok(())
    }

    fn receive_input(&mut self, shape: Shape) -> Val {
        let tags = shape.tag().map_or(TagSet::ANY, TagSet::from);
        self.emitter.add_value_param(Graph::ENTRY, tags)
    }

    fn fetch_input(&mut self, registers: NodeId, place: Place, shape: Shape) -> Val {
        let e = &mut self.emitter;
        let location = match place {
            Place::Reg(reg) => {
                let offset = (reg.index() * size_of::<Value>()) as i32;
                Location { regions: Regions::NONE, base: registers, offset }
            }
            Place::Global(global) => self.variables.locate(e, global),
        };
        let Some(tag) = shape.tag() else { return e.load_value(location, None) };
        let bits = e.load_field(location.payload(tag.into()), location.base);
        e.val(tag, bits)
    }
}
