//! Makes objects virtual: answers their reads, passes their parts along jumps, and allocates them
//! where they escape.

use std::sync::Arc;

use dvr_runtime::{Tag, TagSet};
use rustc_hash::FxHashMap;

use super::decide::{fits, needs_parts};
use super::uses::{Kind, Object, Objects, constant_table, kind_of_use};
use crate::jit::emit::{Emitter, Floated, Otherwise};
use crate::jit::graph::{
    Access, Args, BlockId, Cause, Cfg, Check, End, Graph, Layouts, Motion, Node, NodeId, ObjectOp,
    Op, Reading, Regions, Rep, Val, Width,
};

pub fn apply(graph: &mut Graph, cfg: &Cfg, objects: &Objects) {
    let mut rewriter = Rewriter {
        e: Emitter::new(std::mem::take(graph)),
        objects,
        virtuals: FxHashMap::default(),
    };
    let params = || objects.iter().filter(|&(&id, object)| id != object.model);
    params().for_each(|(&id, param)| rewriter.split_param(id, param));
    cfg.order.iter().for_each(|&block| rewriter.block(block));
    *graph = rewriter.e.graph;
    params().for_each(|(&id, _)| graph.replace(id, rewriter.virtuals[&id]));
    graph.retain_params(|param| !objects.contains_key(&param));
    graph.apply_replacements();
    // Deoptimisation finds the tag as it builds the object, so native code need not compute it.
    let unknown = graph.word(Tag::Unset as i64);
    for (_, val) in graph.snapshots.iter_mut().flat_map(|snapshot| &mut snapshot.places) {
        if val.tags.single().is_none() && matches!(graph.nodes[val.bits.index()].op, Op::Virtual(_))
        {
            val.tag = unknown;
        }
    }
}

struct Rewriter<'a> {
    e: Emitter,
    objects: &'a Objects,
    /// The virtual object that stands for each parameter.
    virtuals: FxHashMap<NodeId, NodeId>,
}

impl Rewriter<'_> {
    /// Gives a block a parameter for each part of an object, and starts it with the virtual one.
    fn split_param(&mut self, id: NodeId, param: &Object) {
        let (graph, block) = (&mut self.e.graph, param.block);
        let (model, is_list) = (graph[param.model].args.clone(), param.op == ObjectOp::NewList);
        let mut args: Args =
            is_list.then(|| graph.add_param(block, Rep::Word)).into_iter().collect();
        for (index, &part) in model.iter().enumerate() {
            args.push(if is_list && index % 2 == 0 {
                part
            } else {
                graph.add_param(block, graph[part].rep)
            });
        }
        let op = Op::Virtual(if is_list { ObjectOp::ListUnlessMade } else { param.op });
        self.virtuals.insert(id, graph.append(block, op, &args, None));
        graph[block].nodes.rotate_right(1);
    }

    fn block(&mut self, block: BlockId) {
        self.e.block = block;
        let mut payloads = FxHashMap::default();
        for id in std::mem::take(&mut self.e.graph[block].nodes) {
            let mut node = self.e.graph[id].clone();
            let kind =
                |arg: NodeId| Some(kind_of_use(&self.e.graph, &node, arg, self.objects.get(&arg)?));
            if let Some(&subject) = node.args.iter().find(|&&arg| kind(arg) == Some(Kind::Read)) {
                let (result, payload) = self.read(&node, subject);
                self.e.graph.replace(id, result);
                payloads.extend(payload.map(|payload| (id, payload)));
            } else if node.op == Op::Payload
                && let Some(&payload) = payloads.get(&node.args[0])
            {
                self.e.graph.replace(id, payload);
            } else {
                if !matches!(node.op, Op::Virtual(_)) {
                    self.allocate_among(&mut node.args);
                }
                if let Some(object) = self.objects.get(&id) {
                    (node.op, node.check) = (Op::Virtual(object.op), None);
                }
                self.e.graph[id] = node;
                self.e.graph[block].nodes.push(id);
            }
        }
        self.end(block);
    }

    fn end(&mut self, block: BlockId) {
        let mut end = self.e.graph[block].end.clone();
        if let End::Jump(target, args) = &mut end {
            // Parameters were split in the order of their numbers.
            let objects = self.objects;
            for (&id, param) in
                objects.iter().filter(|&(&id, each)| each.block == *target && id != each.model)
            {
                let position = self.e.graph[*target].params.iter().position(|&each| each == id);
                let parts = self.parts_for(id, param);
                args[position.expect("it is a parameter of its block")] = self.e.word(0);
                args.extend(parts);
            }
        }
        self.allocate_among(end.operands_mut());
        self.e.graph[block].end = end;
    }

    /// Allocates the virtual objects among some operands, and puts the real ones in their places.
    fn allocate_among(&mut self, operands: &mut [NodeId]) {
        for position in 0..operands.len() {
            let id = operands[position];
            if self.objects.contains_key(&id) {
                let real = self.allocate(id);
                operands
                    .iter_mut()
                    .filter(|operand| **operand == id)
                    .for_each(|operand| *operand = real);
            }
        }
    }

    /// There is no snapshot here, so this allocation leaves it to the next poll to collect.
    fn allocate(&mut self, id: NodeId) -> NodeId {
        let (op, args) = self.recipe(id);
        self.e.node(Op::Object(op), &args)
    }

    fn recipe(&self, id: NodeId) -> (ObjectOp, Args) {
        let node = &self.e.graph[self.virtuals.get(&id).copied().unwrap_or(id)];
        let (Op::Virtual(op) | Op::Object(op)) = node.op else { unreachable!("it is an object") };
        (op, node.args.clone())
    }

    /// The arguments that the current block's jump passes in place of an object.
    fn parts_for(&mut self, id: NodeId, param: &Object) -> Vec<NodeId> {
        let arg = self.e.graph.argument(self.e.block, id);
        if !fits(&self.e.graph, self.objects, arg, param) {
            return self.take_apart(id, param, arg);
        }
        let (op, args) = self.recipe(arg);
        let (made, elements) = match op {
            ObjectOp::NewList => (self.e.word(0), &args[..]),
            ObjectOp::ListUnlessMade => (args[0], &args[1..]),
            _ => return args.to_vec(),
        };
        [made].into_iter().chain(elements.iter().copied().skip(1).step_by(2)).collect()
    }

    /// The parts of a real object, which guards require to be like the parameter's model.
    fn take_apart(&mut self, id: NodeId, param: &Object, arg: NodeId) -> Vec<NodeId> {
        let bits = if self.objects.contains_key(&arg) { self.allocate(arg) } else { arg };
        let e = &mut self.e;
        let (model, from) = (e.graph[param.model].clone(), e.block);
        let check = param.check.zip(e.graph[from].state_at_end);
        e.origin = check.map(|(check, snapshot)| {
            Check { snapshot, motion: Motion::Hoisted(1), ..check }.into()
        });
        if let Some(&tag) = e.graph.tag_params.get(&id) {
            let tag = e.graph.argument(from, tag);
            let number = e.value_of(&[tag, bits], TagSet::ANY);
            return match param.op {
                ObjectOp::NewDecimal { scale } => vec![e.units(number, scale)],
                ObjectOp::NewNumber => vec![tag, e.require_floated(number).float],
                _ => e.halves(number).to_vec(),
            };
        }
        if !needs_parts(param) {
            let blank =
                |e: &mut Emitter, rep| if rep == Rep::Float { e.float(0.0) } else { e.word(0) };
            let reps: Vec<Rep> =
                model.args.iter().skip(1).step_by(2).map(|&part| e.graph[part].rep).collect();
            return [bits].into_iter().chain(reps.into_iter().map(|rep| blank(e, rep))).collect();
        }
        let (len, count) = (e.object(ObjectOp::Length, &[bits]).bits, model.args.len() as i64 / 2);
        let guard = e.require_range(len, (count, count), Cause::Index, Otherwise::Exit);
        let element = |(index, parts): (i64, &[NodeId])| {
            let tag = e.constant(parts[0]).map(|number| Tag::ALL[number as usize]);
            let reading =
                Reading { layouts: Layouts::WORDS, tag, is_uniform: false, is_proven: false };
            let index = e.word(index);
            e.object(ObjectOp::LoadElement(reading), &[bits, index, guard]).bits
        };
        [bits].into_iter().chain((0..).zip(model.args.chunks(2)).map(element)).collect()
    }

    /// What a read of a virtual object gives, and its `Payload` if it has one.
    fn read(&mut self, node: &Node, subject: NodeId) -> (NodeId, Option<NodeId>) {
        let Op::Object(read) = node.op else { unreachable!("a read is an object operation") };
        let ((made, args), e) = (self.recipe(subject), &mut self.e);
        let parts = &args[usize::from(made == ObjectOp::ListUnlessMade)..];
        e.origin = node.check.map(Into::into);
        let val = match (read, made) {
            (ObjectOp::Length, _) => return (e.word(parts.len() as i64 / 2), None),
            (ObjectOp::FunctionOf, ObjectOp::NewClosure { function, .. }) => {
                return (e.word(function.0.into()), None);
            }
            (ObjectOp::Capture(index), _) => return (parts[index as usize], None),
            (ObjectOp::Halves, _) => return (parts[0], Some(parts[1])),
            (ObjectOp::Units { scale }, ObjectOp::NewDecimal { scale: own }) => {
                return (e.rescale(parts[0], scale - own), None);
            }
            (ObjectOp::AsFloat { bits }, _) => {
                let number =
                    Floated { tag: parts[0], float: parts[1], bits: e.integer_bits(subject) };
                return (e.require_bits(number, bits, Otherwise::Exit).float, None);
            }
            (ObjectOp::CodePoint, _) => return (parts[0], None),
            (ObjectOp::LoadCell(_), _) => e.value_of(parts, TagSet::ANY),
            _ => match e.constant(node.args[1]) {
                Some(index) => e.value_of(&parts[2 * index as usize..], TagSet::ANY),
                None => load_from_table(e, parts, &node.args[1..]),
            },
        };
        if let Some(tag) = read.result().single() {
            return (e.payload(val, tag, Otherwise::Exit), None);
        }
        if read.result() != TagSet::ANY {
            e.require_tags(val, read.result(), Otherwise::Exit);
        }
        let [tag, payload] = e.words(val);
        (tag, Some(payload))
    }
}

/// An element of a list of constants, from a table that the code keeps.
fn load_from_table(e: &mut Emitter, parts: &[NodeId], index_and_guard: &[NodeId]) -> Val {
    let table: Arc<[u64]> = constant_table(&e.graph, parts).expect("the use is a read").into();
    let base = e.named_address(table.as_ptr().expose_provenance(), "table");
    e.graph.tables.push(table);
    let tags = e.value_of(parts, TagSet::ANY).tags;
    let access = Access::item(Regions::NONE, Width::of_payload(tags));
    Val {
        tags,
        tag: parts[0],
        bits: e.node(Op::Load(access), &[&[base], index_and_guard].concat()),
    }
}
