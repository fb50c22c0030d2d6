//! Where a graph starts: at a function's first instruction, or at a loop's header.

use std::collections::BTreeSet;
use std::ops::Range;

use dvr_runtime::{Tag, TagSet, Value};

use super::{Builder, MAX_INSTRUCTIONS, Refusal, too_large};
use crate::interp::{Interpreter, Site};
use crate::ir::{Block, Function, Loop, Operand, Place, Reg};
use crate::jit::cause::Cause;
use crate::jit::graph::{Access, Graph, NodeId, Op, Regions, Rep, Val, Width};
use crate::jit::knowledge::Knowledge;
use crate::jit::versions::{Shape, Signature};

/// The time to compile grows steeply with the depth of loops, and each level would pay it.
const MAX_LOOP_DEPTH: usize = 64;

/// The signature that fits the interpreter's state at an entry point exactly.
///
/// A loop's inputs are its live registers, and the globals that it names.
pub fn wanted_signature(
    interpreter: &Interpreter,
    knowledge: &mut Knowledge,
    site: Site,
) -> Result<Signature, Refusal> {
    let (program, function) = (&interpreter.program, &interpreter.program[site.function]);
    let shape = |place: Place| Shape::of(interpreter.read(place));
    let Some(it) = loop_from(function, site) else {
        let parameters = (1..=function.parameter_count).map(|index| shape(Reg::new(index).into()));
        return Ok(Signature::of_function(site.function, parameters, function.capture_count > 0));
    };
    let insts = &function.insts[function.pcs_of_loop(it)];
    if insts.len() > MAX_INSTRUCTIONS {
        return Err(too_large());
    }
    let liveness = knowledge.liveness(program, site.function).ok_or_else(too_large)?;
    let live = liveness.at_start(it.header).ones().map(|index| Place::Reg(Reg::new(index)));
    let mut places: BTreeSet<Place> = live.collect();
    let mut note = |operand| match operand {
        Operand::Global(global) if knowledge.constant_global(program, global).is_none() => {
            places.insert(Place::Global(global));
        }
        _ => {}
    };
    for inst in insts {
        inst.for_each_read(&mut note);
        inst.for_each_write(|place| note(place.into()));
    }
    Ok(Signature { site, inputs: places.into_iter().map(|place| (place, shape(place))).collect() })
}

fn loop_from(function: &Function, site: Site) -> Option<Loop> {
    function.loop_at(function.block_at(site.pc))
}

/// How deep the loops in a region nest. Loops with one end, which a computed jump makes, are one.
fn loop_depth(function: &Function, region: &Range<Block>) -> usize {
    let first = function.loops.partition_point(|it| it.header < region.start);
    let (mut open_ends, mut deepest) = (Vec::new(), 0);
    for it in function.loops[first..].iter().take_while(|it| it.header < region.end) {
        while open_ends.pop_if(|end| *end <= it.end).is_some() {}
        open_ends.push(it.end);
        deepest = deepest.max(open_ends.len());
    }
    deepest
}

impl Builder<'_> {
    pub(super) fn build(&mut self) -> Result<(), Refusal> {
        let (signature, function) = (self.request.signature, self.frame.function.clone());
        let entered_loop = loop_from(&function, signature.site);
        if let Some(it) = entered_loop {
            self.frame.region = it.header..it.end;
        }
        let region = self.frame.region.clone();
        if function.start_of(region.end) - function.start_of(region.start) > MAX_INSTRUCTIONS {
            return Err(too_large());
        }
        if loop_depth(&function, &region) > MAX_LOOP_DEPTH {
            return Err(format!("its loops nest more than {MAX_LOOP_DEPTH} deep"));
        }
        let registers = entered_loop.map(|_| self.built.graph.add_param(Graph::ENTRY, Rep::Word));
        for &(place, shape) in &signature.inputs {
            let val = match registers {
                Some(registers) => self.fetch_input(registers, place, shape),
                None => self.receive_input(shape),
            };
            if let Shape::Function(id) = shape {
                self.functions.insert(val.bits, id);
            }
            self.state.insert(place, val);
        }
        self.move_to_start_of(region.start);
        if let Some(it) = entered_loop {
            self.unsaved = self.state.clone();
            self.guess_count_of(it);
            self.frame.pending.insert(region.start, vec![(self.block, self.state.clone())]);
            return self.build_blocks(region);
        }
        let polls_in_loop = self.tail_call_of(self.frame.id).is_some();
        let poll = (!polls_in_loop).then(|| self.poll(Some(self.frame.room)));
        self.build_function()?;
        let graph = &mut self.built.graph;
        if !graph.nodes.iter().any(|node| matches!(node.op, Op::Call(_))) {
            // The caller's check has left room for all that is inlined here.
            graph[Graph::ENTRY].nodes.retain(|&node| Some(node) != poll);
        }
        Ok(())
    }

    /// Leaves if the run is interrupted, or if there is no `room` for calls.
    pub(super) fn poll(&mut self, room: Option<NodeId>) -> NodeId {
        let word = self.request.interpreter.interrupt.word().as_ptr().expose_provenance();
        let args: Vec<_> = [self.word(word as i64)].into_iter().chain(room).collect();
        self.checked(Op::Poll, &args, Cause::Service)
    }

    fn receive_input(&mut self, shape: Shape) -> Val {
        let graph = &mut self.built.graph;
        let params: Vec<_> =
            shape.reps().iter().map(|&rep| graph.add_param(Graph::ENTRY, rep)).collect();
        match tag_of(shape) {
            Some(tag) => self.val(tag, params[0]),
            None => Val { tags: TagSet::ANY, tag: params[0], bits: params[1] },
        }
    }

    fn fetch_input(&mut self, registers: NodeId, place: Place, shape: Shape) -> Val {
        let (regions, base, offset) = match place {
            Place::Reg(reg) => {
                (Regions::NONE, registers, (reg.index() * size_of::<Value>()) as i32)
            }
            Place::Global(global) => self.locate(global),
        };
        let Some(tag) = tag_of(shape) else {
            return self.load_expecting(regions, base, offset, None);
        };
        let access =
            Access::field(regions, Width::of_payload(tag.into()), offset + Value::BITS_OFFSET);
        let bits = self.load_field(access, base);
        self.val(tag, bits)
    }

    /// Makes the guesses about a running counting loop that its start would have made.
    fn guess_count_of(&mut self, it: Loop) {
        if let Some(count) = self.count_of(it) {
            let at_header = Some(self.snapshot_before());
            self.move_to(self.frame.function.pcs_of_loop(it).end - 1, self.at.live.clone());
            self.at.snapshot = at_header;
            let numbers = self.count_inputs(count);
            self.guess_small(&numbers);
        }
    }
}

fn tag_of(shape: Shape) -> Option<Tag> {
    match shape {
        Shape::Tagged(tag) => Some(tag),
        Shape::Function(_) => Some(Tag::Closure),
        Shape::Any => None,
    }
}
