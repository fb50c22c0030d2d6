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
mod floated;
mod numbers;

use dvr_runtime::{Tag, TagSet};
use elements::Element;
use rustc_hash::FxHashMap;

use crate::jit::emit::{EXACT_BITS, Emitter, Floated, Otherwise};
use crate::jit::graph::{BlockId, Cause, Graph, NodeId, ObjectOp, Op, Val};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let blocks = (0..graph.blocks.len()).map(BlockId::new);
    let mut e = Emitter::new(std::mem::take(graph));
    blocks.for_each(|block| lower_block(&mut e, block));
    *graph = e.graph;
    graph.apply_replacements();
}

fn lower_block(e: &mut Emitter, block: BlockId) {
    let mut payloads = FxHashMap::default();
    e.refill(block, |e, id| {
        let node = e.graph[id].clone();
        let replacement = match node.op {
            Op::Object(op) => {
                e.origin = node.check.map(Into::into);
                let result = lower(
                    e,
                    op,
                    &node.args,
                    node.check.map_or(Cause::Elements, |check| check.cause),
                );
                if op.result().single().is_some() {
                    result.bits
                } else {
                    let [tag, payload] = e.words(result);
                    payloads.insert(id, payload);
                    tag
                }
            }
            Op::Payload if let Some(&payload) = payloads.get(&node.args[0]) => payload,
            _ => return false,
        };
        e.graph.replace(id, replacement);
        true
    });
}

fn lower(e: &mut Emitter, op: ObjectOp, args: &[NodeId], cause: Cause) -> Val {
    let element = || Element { list: args[0], index: args[1], guard: args[2], cause };
    match op {
        ObjectOp::NewList => {
            let elements = values(e, args);
            return allocation::new_list(e, &elements);
        }
        ObjectOp::Length => return elements::length(e, args[0]),
        ObjectOp::LoadElement(reading) => return elements::load(e, element(), reading),
        ObjectOp::Remove(removing) => return elements::remove(e, args[0], args[1], removing),
        ObjectOp::ListUnlessMade => {
            let elements = values(e, &args[1..]);
            return allocation::list_unless_made(e, args[0], &elements);
        }
        ObjectOp::NewInteger => return numbers::new_integer(e, [args[0], args[1]]),
        ObjectOp::Halves => {
            let [tag, bits] =
                numbers::halves(e, Val { tags: TagSet::ANY, tag: args[0], bits: args[1] });
            return Val { tags: TagSet::ANY, tag, bits };
        }
        ObjectOp::NewDecimal { scale } => return numbers::new_decimal(e, args[0], scale),
        ObjectOp::Units { scale } => {
            return numbers::units(
                e,
                Val { tags: TagSet::ANY, tag: args[0], bits: args[1] },
                scale,
            );
        }
        ObjectOp::NewNumber => {
            let payload =
                floated::to_value(e, Floated { tag: args[0], float: args[1], bits: EXACT_BITS })
                    .bits;
            return e.val(Tag::Int, payload);
        }
        ObjectOp::AsFloat { bits } => {
            let val = e.value_of(args, TagSet::ANY);
            let float = floated::from_value(e, val, bits, Otherwise::Exit).float;
            return e.val(Tag::Float, float);
        }
        ObjectOp::LoadFloated => {
            let Floated { tag, float, .. } = floated::load(e, element(), Otherwise::Exit);
            return Val { tags: TagSet::ANY, tag, bits: e.node(Op::FloatToBits, &[float]) };
        }
        ObjectOp::StoreFloated { bits, is_long } => {
            floated::store(
                e,
                element(),
                Floated { tag: args[3], float: args[4], bits },
                is_long,
                Otherwise::Exit,
            );
        }
        ObjectOp::NewCharacter => return numbers::new_character(e, args[0]),
        ObjectOp::CodePoint => return numbers::code_point(e, args[0]),
        ObjectOp::NewClosure { function, name } => {
            return closures::new_closure(e, function, name, args);
        }
        ObjectOp::FunctionOf => return closures::function_of(e, args[0]),
        ObjectOp::Capture(index) => return closures::capture(e, args[0], index),
        ObjectOp::NewCell => {
            let val = e.value_of(args, TagSet::ANY);
            return closures::new_cell(e, val);
        }
        ObjectOp::LoadCell(expected) => return e.load_value(closures::content(args[0]), expected),
        ObjectOp::StoreCell => {
            let val = e.value_of(&args[1..], TagSet::ANY);
            e.store_value(closures::content(args[0]), val, None);
        }
        ObjectOp::StoreElement(writing) => {
            let val = e.value_of(&args[3..], writing.tags);
            elements::store(e, element(), val, writing);
        }
        ObjectOp::Push(appending) => {
            let val = e.value_of(&args[1..], appending.tags);
            elements::push(e, args[0], val, appending);
        }
    }
    e.constant_val(Tag::None, 0)
}

fn values(e: &mut Emitter, operands: &[NodeId]) -> Vec<Val> {
    operands.chunks(2).map(|each| e.value_of(each, TagSet::ANY)).collect()
}
