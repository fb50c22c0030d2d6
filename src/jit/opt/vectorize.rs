//! Vectorising: runs an element-wise loop over floats several iterations at a time, two to an
//! instruction.
//!
//! ```text
//! loop i:                                loop i by 8, while 10 are left:
//!     x = load.float [a + i * 8]             x = load.pair [a + i * 8]
//!     y = fmul x, k              ──▶         y = fmul x, splat k
//!     store.float [b + i * 8], y             store.pair [b + i * 8], y      and three more times
//!                                        the loop as it was, for the rest
//! ```
//!
//! The loop must have lost all its guards to the earlier passes. Each element gets the same
//! operations as before, so no result changes.

use cranelift::prelude::IntCC;
use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::loops::{Loop, Stride};
use crate::jit::graph::{
    Access, BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, NodeId, Op, Regions, Rep, Width,
};
use crate::jit::lessons::Lessons;

const LANES: i64 = 2;
/// The copies of the body in one iteration of the vector loop.
const UNROLLING: i64 = 4;
/// The iterations left to the scalar loop: one to end, and one before it that sets the counter.
const LEFT_OVER: i64 = 2;
const MAX_NODES: usize = 64;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        if let Some(body) = Body::of(graph, &Loop::analyze(graph, &cfg, shape)) {
            body.add_vector_loop(graph, shape);
        }
    }
}

/// What a node of the loop is to the vector loop.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The counter, give or take an invariant.
    Index,
    /// It works on one float of each iteration.
    Lanes,
    /// A store to a global, which only the last iteration needs to make.
    LastOnly,
    /// The scalar loop sees to it.
    Skipped,
}

/// The copy of each node of the loop, for one counter.
type Copies = FxHashMap<NodeId, NodeId>;

struct Body {
    counter: Counter,
    roles: FxHashMap<NodeId, Role>,
    nodes: Vec<NodeId>,
    /// The pairs of lists that must be different ones.
    distinct: Vec<[NodeId; 2]>,
}

impl Body {
    fn of(graph: &Graph, analysis: &Loop) -> Option<Body> {
        let counter = analysis.counter.filter(|counter| counter.is_unit && counter.rises())?;
        let blocks = analysis.shape.blocks.iter().map(|&block| &graph[block]);
        let branches = blocks.clone().filter(|block| !matches!(block.end, End::Jump(..))).count();
        let params = blocks.map(|block| block.params.len()).sum::<usize>();
        let nodes: Vec<NodeId> = analysis.shape.nodes(graph).collect();
        if branches != 1 || params != 1 || nodes.len() > MAX_NODES {
            return None;
        }
        let mut roles = FxHashMap::from_iter([(counter.param, Role::Index)]);
        for &id in &nodes {
            let role = role_of(graph, analysis, id, |arg| roles.get(&arg).copied())?;
            roles.insert(id, role);
        }
        let is_access = |id: &NodeId| roles[id] == Role::Lanes && graph[*id].op.access().is_some();
        let accesses: Vec<_> = nodes.iter().copied().filter(is_access).collect();
        let distinct = analysis.dependences(graph, &accesses);
        let stores = accesses.iter().any(|&id| graph[id].op.has_effect());
        (stores && distinct.iter().all(|[a, b]| a != b)).then_some(Body {
            counter,
            roles,
            nodes,
            distinct,
        })
    }

    fn add_vector_loop(&self, graph: &mut Graph, shape: &NaturalLoop) {
        let [skip, enter, header, again, done, joint] = std::array::from_fn(|_| graph.add_block());
        let Counter { start, limit, .. } = self.counter;
        let mut is_fit = graph.append(
            shape.preheader,
            Op::CompareInts(IntCC::SignedLessThan),
            &[start, limit],
            None,
        );
        let has_room = self.has_room(graph, shape.preheader, start);
        let apart = self.distinct.iter().map(|pair| {
            graph.append(shape.preheader, Op::CompareInts(IntCC::NotEqual), pair, None)
        });
        for condition in apart.collect::<Vec<_>>().into_iter().chain([has_room]) {
            is_fit = graph.append(shape.preheader, Op::Int(IntOp::And), &[is_fit, condition], None);
        }
        graph[shape.preheader].end = End::Branch(is_fit, [enter, skip]);
        graph[skip].end = End::Jump(joint, vec![start]);
        graph[enter].end = End::Jump(header, vec![start]);

        let first = graph.add_param(header, Rep::Word);
        let (mut splats, mut copies) = (Copies::default(), Copies::default());
        for round in 0..UNROLLING {
            copies = Copies::from_iter([(
                self.counter.param,
                plus(graph, header, first, round * LANES),
            )]);
            self.copy(graph, [enter, header], Role::Lanes, &mut copies, &mut splats);
        }
        let next = plus(graph, header, first, UNROLLING * LANES);
        graph[header].end = End::Branch(self.has_room(graph, header, next), [again, done]);
        graph[again].end = End::Jump(header, vec![next]);
        // The scalar loop may exit at once, so the globals must be as the last iteration left them.
        copies.insert(self.counter.param, plus(graph, done, next, -1));
        self.copy(graph, [enter, done], Role::LastOnly, &mut copies, &mut splats);
        graph[done].end = End::Jump(joint, vec![next]);
        graph[joint].end = End::Jump(shape.header, vec![graph.add_param(joint, Rep::Word)]);
    }

    /// Whether the vector loop can make an iteration from a counter.
    fn has_room(&self, graph: &mut Graph, block: BlockId, counter: NodeId) -> NodeId {
        let distance =
            graph.append(block, Op::Int(IntOp::Sub), &[self.counter.limit, counter], None);
        let needed = graph.word(UNROLLING * LANES + LEFT_OVER);
        graph.append(
            block,
            Op::CompareInts(IntCC::SignedGreaterThanOrEqual),
            &[distance, needed],
            None,
        )
    }

    /// Copies the indexes, and the nodes with a role. Splats go before the loop.
    fn copy(
        &self,
        graph: &mut Graph,
        [before, block]: [BlockId; 2],
        wanted: Role,
        copies: &mut Copies,
        splats: &mut Copies,
    ) {
        for &id in self.nodes.iter().filter(|id| [Role::Index, wanted].contains(&self.roles[id])) {
            let (node, is_vector) = (graph[id].clone(), self.roles[&id] == Role::Lanes);
            let widen =
                |access| if is_vector { Access { width: Width::Pair, ..access } } else { access };
            let (op, operands) = match node.op {
                Op::Load(access) => (Op::Load(widen(access)), &node.args[..2]),
                Op::Store(access) => (Op::Store(widen(access)), &node.args[..]),
                op => (op, &node.args[..]),
            };
            let args: Vec<NodeId> = (operands.iter())
                .map(|&arg| match copies.get(&arg) {
                    Some(&pair) if !is_vector && graph[pair].rep == Rep::Pair => {
                        graph.append(block, Op::LastLane, &[pair], None)
                    }
                    Some(&copied) => copied,
                    None if is_vector && graph[arg].rep == Rep::Float => *splats
                        .entry(arg)
                        .or_insert_with(|| graph.append(before, Op::Splat, &[arg], None)),
                    None => arg,
                })
                .collect();
            copies.insert(id, graph.append(block, op, &args, None));
        }
    }
}

/// A node's role, given those of the nodes before it; `None` if it keeps the loop as it is.
fn role_of(
    graph: &Graph,
    analysis: &Loop,
    id: NodeId,
    earlier: impl Fn(NodeId) -> Option<Role>,
) -> Option<Role> {
    let node = &graph[id];
    let is_fixed = |position: usize| analysis.is_invariant(node.args[position]);
    let is = |position: usize, role| earlier(node.args[position]) == Some(role);
    let is_float = |position| is_fixed(position) || is(position, Role::Lanes);
    let is_element = |access: Access| {
        access == Access::item(access.regions, Width::Float) && is_fixed(0) && is(1, Role::Index)
    };
    let is_global = |access: Access| access.regions.overlaps(Regions::VARIABLES);
    match node.op {
        // The iterations are as few as a list's elements, so they end soon enough.
        Op::Poll if node.args.len() == 1 => Some(Role::Skipped),
        _ if node.check.is_some() => None,
        Op::CompareInts(_) => Some(Role::Skipped),
        _ if analysis.stride(id) == Some(Stride::Unit) => Some(Role::Index),
        Op::Load(access) if is_element(access) => Some(Role::Lanes),
        Op::Store(access) if is_element(access) && is_float(2) => Some(Role::Lanes),
        // No iteration reads what an earlier one stored here, or that would be a parameter.
        Op::Store(access) if is_global(access) && (is_float(2) || is(2, Role::Index)) => {
            Some(Role::LastOnly)
        }
        Op::Real(
            FloatOp::Add
            | FloatOp::Sub
            | FloatOp::Mul
            | FloatOp::Div
            | FloatOp::Negate
            | FloatOp::Abs,
        ) if (0..node.args.len()).all(is_float) => Some(Role::Lanes),
        _ => None,
    }
}

fn plus(graph: &mut Graph, block: BlockId, number: NodeId, constant: i64) -> NodeId {
    let constant = graph.word(constant);
    graph.append(block, Op::Int(IntOp::Add), &[number, constant], None)
}
