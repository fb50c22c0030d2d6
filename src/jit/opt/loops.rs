//! The loop analysis that hoisting, predication and the vectoriser all read: what is invariant, what
//! is linear in the induction variable, and which accesses may depend on one another.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::counter::Counter;
use crate::jit::graph::{Cfg, Graph, IntOp, NaturalLoop, Node, NodeId, Op};

/// How a value moves when the counter moves by one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stride {
    /// By one too: it is the counter, give or take an invariant.
    Unit,
    /// By some invariant.
    Other,
}

pub struct Loop<'a> {
    pub shape: &'a NaturalLoop,
    /// Its induction variable, if it counts.
    pub counter: Option<Counter>,
    /// The values that are defined in it.
    varying: FixedBitSet,
    /// Its nodes that may change memory.
    writers: Vec<NodeId>,
    strides: FxHashMap<NodeId, Stride>,
}

impl<'a> Loop<'a> {
    pub fn analyze(graph: &Graph, cfg: &Cfg, shape: &'a NaturalLoop) -> Loop<'a> {
        let varying = shape.definitions(graph);
        let counter = Counter::of(graph, cfg, shape, &varying);
        let writers = shape.nodes(graph).filter(|&node| graph[node].op.has_effect()).collect();
        let strides = counter.iter().map(|counter| (counter.param, Stride::Unit)).collect();
        let mut analysis = Loop { shape, counter, varying, writers, strides };
        for id in shape.nodes(graph) {
            if let Some(stride) = analysis.derive_stride(&graph[id]) {
                analysis.strides.insert(id, stride);
            }
        }
        analysis
    }

    /// Whether a value is defined outside the loop.
    pub fn is_invariant(&self, node: NodeId) -> bool {
        !self.varying.contains(node.index())
    }

    /// Whether a node of the loop gives the same value in every iteration.
    pub fn repeats_itself(&self, graph: &Graph, node: &Node) -> bool {
        let is_unchanged =
            || self.writers.iter().all(|&writer| !graph.may_change(&graph[writer], node));
        node.args.iter().all(|&arg| self.is_invariant(arg))
            && (node.op.is_pure() || (matches!(node.op, Op::Load(_)) && is_unchanged()))
    }

    /// Notes that a node has been moved out of the loop.
    pub fn note_hoisted(&mut self, node: NodeId) {
        self.varying.remove(node.index());
    }

    /// A value's stride, if it is linear in the counter.
    pub fn stride(&self, node: NodeId) -> Option<Stride> {
        self.strides.get(&node).copied()
    }

    /// For accesses with invariant bases and indexes of unit stride: the pairs of bases that must
    /// differ, for no iteration to touch what another stores. Two rows are one or do not overlap.
    pub fn dependences(&self, graph: &Graph, accesses: &[NodeId]) -> Vec<[NodeId; 2]> {
        let accesses = accesses.iter().map(|&id| &graph[id]);
        let stores = accesses.clone().filter(|access| matches!(access.op, Op::Store(_)));
        let pairs = stores.flat_map(|store| accesses.clone().map(move |other| (store, other)));
        let shifted = pairs.filter(|(store, other)| store.args[1] != other.args[1]);
        let mut bases: Vec<_> =
            shifted.map(|(store, other)| [store.args[0], other.args[0]]).collect();
        bases.sort_unstable();
        bases.dedup();
        bases
    }

    fn derive_stride(&self, node: &Node) -> Option<Stride> {
        let Op::Int(op @ (IntOp::Add | IntOp::Sub | IntOp::Mul)) = node.op else { return None };
        let moving = (0..2).find(|&position| self.is_invariant(node.args[1 - position]))?;
        let stride = self.stride(node.args[moving])?;
        Some(if matches!((op, moving), (IntOp::Add, _) | (IntOp::Sub, 0)) {
            stride
        } else {
            Stride::Other
        })
    }
}
