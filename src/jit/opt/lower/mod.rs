//! Lowering: takes each operation on a list, a closure or a cell apart into loads, stores and
//! guards, and calls of the runtime for its rare cases.
//!
//! The later passes can then treat each piece by itself: a list's kind and the address of its
//! payloads leave a loop, while the load of the element stays.
//!
//! ```text
//! x = load_element.float list, i    ──▶    k = load.byte [list + kind]
//!                                          guard k == float
//!                                          p = load.word [list + payloads]
//!                                          x = load.float [p + i * 8]
//! ```

mod allocation;
mod closures;
mod elements;

use dvr_runtime::{Tag, TagSet};
use elements::Element;
use rustc_hash::FxHashMap;

use crate::jit::emit::Emitter;
use crate::jit::graph::{BlockId, Graph, NodeId, ObjectOp, Op, Rep, Val};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let blocks = (0..graph.blocks.len()).map(BlockId::new);
    let mut e = Emitter::new(std::mem::take(graph));
    blocks.for_each(|block| lower_block(&mut e, block));
    *graph = e.graph;
    graph.apply_replacements();
}

/// An operation with several cases splits its block, and the block's end moves to the last piece.
fn lower_block(e: &mut Emitter, id: BlockId) {
    let block = &mut e.graph[id];
    let (nodes, end) = (std::mem::take(&mut block.nodes), std::mem::take(&mut block.end));
    let state_at_end = block.state_at_end.take();
    let mut payloads = FxHashMap::default();
    e.block = id;
    for id in nodes {
        let node = e.graph[id].clone();
        match node.op {
            Op::Object(op) => {
                e.origin = node.check.map(Into::into);
                let result = lower(e, op, &node.args);
                if op.result().single().is_some() {
                    e.graph.replace(id, result.bits);
                } else {
                    let [tag, payload] = e.words(result);
                    e.graph.replace(id, tag);
                    payloads.insert(id, payload);
                }
            }
            Op::Payload if let Some(&payload) = payloads.get(&node.args[0]) => {
                e.graph.replace(id, payload);
            }
            _ => e.graph[e.block].nodes.push(id),
        }
    }
    let last = &mut e.graph[e.block];
    (last.end, last.state_at_end) = (end, state_at_end);
}

fn lower(e: &mut Emitter, op: ObjectOp, args: &[NodeId]) -> Val {
    let element = || Element { list: args[0], index: args[1], guard: args[2] };
    match op {
        ObjectOp::NewList => {
            let elements: Vec<_> = args.chunks(2).map(|each| value(e, each, TagSet::ANY)).collect();
            return allocation::new_list(e, &elements);
        }
        ObjectOp::Length => return elements::length(e, args[0]),
        ObjectOp::LoadElement(reading) => return elements::load(e, element(), reading),
        ObjectOp::Pop(kind) => return elements::pop(e, args[0], kind),
        ObjectOp::NewClosure { function, name } => {
            return closures::new_closure(e, function, name, args);
        }
        ObjectOp::FunctionOf => return closures::function_of(e, args[0]),
        ObjectOp::Capture(index) => return closures::capture(e, args[0], index),
        ObjectOp::NewCell => {
            let val = value(e, args, TagSet::ANY);
            return closures::new_cell(e, val);
        }
        ObjectOp::LoadCell(expected) => return e.load_value(closures::content(args[0]), expected),
        ObjectOp::StoreCell => {
            let val = value(e, &args[1..], TagSet::ANY);
            e.store_value(closures::content(args[0]), val, None);
        }
        ObjectOp::StoreElement(writing) => {
            let val = value(e, &args[3..], writing.tags);
            elements::store(e, element(), val, writing);
        }
        ObjectOp::Push(appending) => {
            let val = value(e, &args[1..], appending.tags);
            elements::push(e, args[0], val, appending);
        }
    }
    e.constant_val(Tag::None, 0)
}

/// The value that two operands stand for, which has one of `tags`.
fn value(e: &mut Emitter, operands: &[NodeId], tags: TagSet) -> Val {
    let (tag, bits) = (operands[0], operands[1]);
    match e.constant(tag).map(|number| Tag::ALL[number as usize]) {
        Some(known) if e.graph[bits].rep == Rep::Word => e.val_from_bits(known, bits),
        Some(known) => e.val(known, bits),
        None => Val { tags, tag, bits },
    }
}
