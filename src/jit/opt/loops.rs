//! The loop analysis that the loop passes read: what is invariant, what is linear in the induction
//! variable, and which stores may change a load.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::counter::Counter;
use crate::jit::graph::{BlockId, Cfg, Graph, IntOp, NaturalLoop, Node, NodeId, Op};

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
        let is_unchanged = || self.writers_of(graph, node).next().is_none();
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

    /// A value of unit stride as it is for some counter, computed with no check at a block's end.
    pub fn at_counter(
        &self,
        graph: &mut Graph,
        block: BlockId,
        node: NodeId,
        counter: NodeId,
    ) -> NodeId {
        match graph[node].op {
            _ if self.is_invariant(node) => node,
            Op::Param => counter,
            op => {
                let args =
                    [0, 1].map(|at| self.at_counter(graph, block, graph[node].args[at], counter));
                graph.append(block, op, &args, None)
            }
        }
    }

    /// Its nodes that may change what a load finds.
    pub fn writers_of<'g>(&self, graph: &'g Graph, load: &'g Node) -> impl Iterator<Item = NodeId> {
        self.writers.iter().copied().filter(|&writer| graph.may_change(&graph[writer], load))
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
