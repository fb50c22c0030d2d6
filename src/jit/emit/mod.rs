//! Appends to a graph: the vocabulary that specialising and lowering share.
//!
//! An [`Emitter`] knows the block that it is filling, and the [`Origin`] that its checks exit to.
//! It knows nothing of the IR or the profile. This file has the plain nodes; [`guards`] has the
//! tests that can fail, [`values`] the tagged values, [`numbers`] and [`floated`] those
//! that are boxed only in the heap, [`joins`] the control flow, and [`calls`] the
//! calls of the runtime.

mod calls;
mod floated;
mod guards;
mod joins;
mod numbers;
mod values;

use cranelift::prelude::{FloatCC, IntCC};
pub use floated::{EXACT_BITS, Floated};
pub use guards::{Origin, Otherwise};
pub use joins::Case;
use rustc_hash::FxHashSet;
pub use values::Location;

use super::graph::{Access, BlockId, FloatOp, Graph, IntOp, NodeId, Op};

pub struct Emitter {
    pub graph: Graph,
    /// Where nodes are appended.
    pub block: BlockId,
    /// The instruction that checks are made for. It must be set before the first.
    pub origin: Option<Origin>,
    /// The blocks of cases that are yet to be built, and that some failed test jumps to.
    tried_cases: FxHashSet<BlockId>,
}

impl Emitter {
    pub fn new(graph: Graph) -> Emitter {
        Emitter { graph, block: Graph::ENTRY, origin: None, tried_cases: FxHashSet::default() }
    }

    /// Goes through a block's nodes again. `replace` may emit something in place of one, and says
    /// whether it has. If that splits the block, its end moves to the last piece.
    pub fn refill(&mut self, id: BlockId, mut replace: impl FnMut(&mut Emitter, NodeId) -> bool) {
        let block = &mut self.graph[id];
        let (nodes, end) = (std::mem::take(&mut block.nodes), std::mem::take(&mut block.end));
        let (state_at_end, fallback) = (block.state_at_end.take(), block.fallback.take());
        self.block = id;
        for node in nodes {
            self.graph.credit(self.graph.site_of(node));
            if !replace(self, node) {
                self.graph[self.block].nodes.push(node);
            }
        }
        let last = &mut self.graph[self.block];
        (last.end, last.state_at_end, last.fallback) = (end, state_at_end, fallback);
    }

    pub fn node(&mut self, op: Op, args: &[NodeId]) -> NodeId {
        self.graph.append(self.block, op, args, None)
    }

    pub fn word(&mut self, number: i64) -> NodeId {
        self.graph.word(number)
    }

    pub fn address(&mut self, address: usize) -> NodeId {
        self.word(address as i64)
    }

    /// An address that listings show by a name.
    pub fn named_address(&mut self, address: usize, name: &'static str) -> NodeId {
        self.graph.labels.push((address, name));
        self.address(address)
    }

    pub fn float(&mut self, number: f64) -> NodeId {
        self.node(Op::Float(number.to_bits()), &[])
    }

    pub fn constant(&self, node: NodeId) -> Option<i64> {
        self.graph.constant(node)
    }

    pub fn int(&mut self, op: IntOp, lhs: NodeId, rhs: NodeId) -> NodeId {
        self.node(Op::Int(op), &[lhs, rhs])
    }

    pub fn int_with(&mut self, op: IntOp, lhs: NodeId, rhs: i64) -> NodeId {
        let rhs = self.word(rhs);
        self.int(op, lhs, rhs)
    }

    pub fn real(&mut self, op: FloatOp, args: &[NodeId]) -> NodeId {
        self.node(Op::Real(op), args)
    }

    pub fn int_to_float(&mut self, number: NodeId) -> NodeId {
        match self.constant(number) {
            Some(constant) => self.float(constant as f64),
            None => self.node(Op::IntToFloat, &[number]),
        }
    }

    pub fn compare(&mut self, cc: IntCC, lhs: NodeId, rhs: NodeId) -> NodeId {
        self.node(Op::CompareInts(cc), &[lhs, rhs])
    }

    pub fn compare_with(&mut self, cc: IntCC, lhs: NodeId, rhs: i64) -> NodeId {
        let rhs = self.word(rhs);
        self.compare(cc, lhs, rhs)
    }

    pub fn compare_float_with(&mut self, cc: FloatCC, lhs: NodeId, rhs: f64) -> NodeId {
        let rhs = self.float(rhs);
        self.node(Op::CompareFloats(cc), &[lhs, rhs])
    }

    pub fn select(&mut self, condition: NodeId, if_true: NodeId, if_false: NodeId) -> NodeId {
        self.node(Op::Select, &[condition, if_true, if_false])
    }

    pub fn load_field(&mut self, access: Access, object: NodeId) -> NodeId {
        let zero = self.word(0);
        self.node(Op::Load(access), &[object, zero])
    }

    pub fn store_field(&mut self, access: Access, object: NodeId, content: NodeId) {
        let zero = self.word(0);
        self.node(Op::Store(access), &[object, zero, content]);
    }
}
